"""The studies of a run, and the state of their results on disk."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, SoftFileLock, Timeout

from coverlife.api import load_study
from coverlife.files import writing
from coverlife.notices import Place, StudyError
from coverlife.pipeline.plan import STAGING, Plan
from coverlife.report.ledger import refuse_to_replace_others


def listed_studies(config: Mapping[str, Any]) -> list[Path]:
    """The study files that a workflow's configuration lists."""
    if not (listed := config.get("studies")):
        raise StudyError("no study is listed. Run `snakemake --config studies=my.yaml`.")
    if not isinstance(listed, list):
        listed = [listed] if Path(str(listed)).exists() else str(listed).split(",")
    return [Path(str(path)) for path in listed]


@dataclass(frozen=True)
class Workspace:
    results: Path
    plans: Mapping[str, Plan]  # by their working folders

    @classmethod
    def of(cls, paths: list[Path], results: Path) -> "Workspace":
        by_name: dict[str, Path] = {}
        for path in paths:
            if {"{", "}"} & set(f"{results}{path.stem}"):
                raise Place(results / path.stem).error(
                    "Snakemake reads { and } in a path as a wildcard. Choose a name without them."
                )
            # Windows and macOS take Quay and quay for one folder.
            first = by_name.setdefault(path.stem.casefold(), path)
            if first.resolve() != path.resolve():
                raise Place(path).error(
                    f"has the same name as {first}, so they would share one results folder. "
                    "Rename one, by more than its capitals."
                )
        refuse_to_replace_others(results, by_name.values())
        plans = (Plan(load_study(path)) for path in by_name.values())
        return cls(results, {plan.working_folder: plan for plan in plans})

    def outdated(self) -> list[Plan]:
        """The studies whose results are of another version of them, or are not all there."""
        return [
            plan
            for plan in self.plans.values()
            if not all((self.results / file).exists() for file in (plan.receipt, *plan.results))
        ]

    @contextmanager
    def up_to_date(self) -> Iterator[None]:
        for plan in self.outdated():
            raise Place(plan.study.path).error(
                "its results are missing or out of date. Run it first, or add --report-after-run."
            )
        yield

    def refuse_read_only(self) -> None:
        """Before any work is done, name a result that the run would have to replace but may not."""
        for file in (self.results / name for plan in self.outdated() for name in plan.results):
            if file.exists() and not os.access(file, os.W_OK):
                raise Place(file).error(
                    "is read-only, so the earlier results were left as they are. "
                    "Make it writable or move it away, then run again."
                )

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other runs out of these studies' folders.

        Unlike Snakemake's own lock, this one ends with the process, so a killed run resumes.
        """
        with ExitStack() as locks:
            for folder in self.plans:
                with writing(self.results / folder):
                    _lock(self.results / folder, locks)
            yield


def _lock(folder: Path, locks: ExitStack) -> None:
    path, cure = folder / STAGING / "lock", "Wait for it, or choose another results folder."
    try:
        try:
            locks.enter_context(FileLock(path, timeout=0, fallback_to_soft=False))
        except Timeout:
            raise
        except OSError:
            # Some shared file systems have no flock. This file holds the run's host and process
            # instead, and a later run on that host clears it if the process is gone.
            path = path.with_suffix(".pid")
            cure += f" If it was killed on another machine, delete {path}."
            locks.enter_context(SoftFileLock(path, timeout=0.5))
    except Timeout:
        raise Place(folder).error(f"another run is writing here. {cure}") from None
