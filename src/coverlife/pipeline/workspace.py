"""What the Snakefile knows: the studies of a run, and where their files go."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coverlife.analysis.papers import CLAIMS
from coverlife.api import load_study
from coverlife.errors import Place, StudyError
from coverlife.output.files import writing
from coverlife.output.report.pages import title_of
from coverlife.pipeline.plan import Plan
from coverlife.pipeline.publish import STAGING


@dataclass(frozen=True)
class Workspace:
    results: Path
    plans: Mapping[str, Plan]

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Workspace":
        listed = config.get("studies")
        if not listed:
            raise StudyError("no study is listed. Run `snakemake --config studies=my.yaml`.")
        if not isinstance(listed, list):
            listed = [listed] if Path(str(listed)).exists() else str(listed).split(",")
        return cls.of(
            [Path(str(path)) for path in listed], Path(str(config.get("results") or "results"))
        )

    @classmethod
    def of(cls, paths: list[Path], results: Path) -> "Workspace":
        plans: dict[str, Plan] = {}
        for path in paths:
            if {"{", "}"} & set(f"{results}{path.stem}"):
                raise Place(results / path.stem).error(
                    "Snakemake reads { and } in a path as a wildcard. Choose a name without them."
                )
            if path.stem in plans and not path.samefile(plans[path.stem].study.path):
                raise Place(path).error(
                    f"has the same name as {plans[path.stem].study.path}, so they would share "
                    "one results folder. Rename one."
                )
            plans[path.stem] = Plan(load_study(path))
        index = results / "index.html"
        if index.is_file() and index.stat().st_size and title_of(index) is None:
            raise Place(index).error(
                "is not coverlife's, and would be replaced. Choose another results folder."
            )
        return cls(results, plans)

    @property
    def validated(self) -> bool:
        """Whether this run holds all the studies that the validation reads."""
        return self.plans.keys() >= CLAIMS.keys()

    def job_files(self, study: str) -> list[str]:
        return [f"{self.results}/{study}/jobs/{job.name}.nc" for job in self.plans[study].jobs]

    def staged(self, study: str, *names: str) -> list[str]:
        return [f"{self.results}/{study}/{STAGING}/{self.plans[study].digest}/{n}" for n in names]

    def staged_cubes(self, study: str) -> list[str]:
        return self.staged(study, *self.plans[study].study.cube_files)

    def published(self, study: str, *names: str) -> list[str]:
        return [f"{self.results}/{study}/{name}" for name in names]

    def receipt(self, study: str) -> str:
        return f"{self.results}/{study}/{STAGING}/{self.plans[study].digest}.json"

    def outdated(self, study: str, locked: bool) -> list[str]:
        """A file newer than the study's results, if they are of another version of it.

        Without one, Snakemake would hand an old cube.nc to a rule that asks for that file alone.
        """
        folder = self.results / study
        if Path(self.receipt(study)).exists() or not any(folder.glob("[!.]*")):
            return []
        # Best beside the results, by their file system's clock. But a dry run may not write there.
        mark = folder / STAGING / "outdated" if locked else Path(".snakemake/outdated")
        with writing(mark):
            mark.parent.mkdir(exist_ok=True)
            mark.touch()
        return [str(mark)]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other runs out of these studies' folders.

        Unlike Snakemake's own lock, this one ends with the process, so a killed run resumes.
        """
        from filelock import FileLock, Timeout

        with ExitStack() as locks:
            for study in self.plans:
                path = self.results / study / STAGING / "lock"
                with writing(path):
                    path.parent.mkdir(parents=True, exist_ok=True)
                try:
                    locks.enter_context(FileLock(path, timeout=0, thread_local=False))
                except Timeout:
                    raise Place(self.results / study).error(
                        "another run is writing here. "
                        "Wait for it, or choose another results folder."
                    ) from None
                except (OSError, NotImplementedError):
                    pass  # some shared file systems have no locks
            yield
