"""The jobs and files of a study, named by digests of everything that they depend on.

Snakemake does not see an edit to the package, or to a study once .snakemake/ is gone. With the
digest in a file's name, a file that exists is up to date.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from coverlife.api import load_study
from coverlife.engine.split import split
from coverlife.engine.work import Work, Workload
from coverlife.files import safe_name
from coverlife.notices import Place, StudyError
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.tables.catalogue import tables_of
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.regions import Region
from coverlife.study.study import Study

STAGING = ".staging"
DIGEST = "[0-9a-f]{16}"
# Drawing is the slowest step of a small study, so two jobs share it. Each lists what it drew.
FIGURE_LISTS = ("drawn-1.txt", "drawn-2.txt")
_REPORT_FILES = ("report.html", "report.docx", "summary.txt", "answer.json")
_PACKAGE = Path(__file__).parents[1]
_SIMULATION_CODE = ("physics", "study", "engine")


def _digest(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        digest.update(b"%d:%b" % (len(data), data))
    return digest.hexdigest()[:16]


@cache
def _code_digest(*parts: str) -> str:
    files = (file for part in parts for file in (_PACKAGE / part).rglob("*"))
    sources = sorted(
        file for file in files if file.suffix in (".py", ".j2", ".js", ".css", ".toml")
    )
    libraries = map(version, ("coverlife", "numpy", "scipy"))
    return _digest([*libraries, *(file.read_bytes() for file in sources)])


@dataclass(frozen=True)
class Job:
    workload: Workload
    region: Region

    @cached_property
    def label(self) -> str:
        """The readable part of the name: where the job starts along the dimensions that are cut."""
        starts = (
            (d.key.rpartition(".")[2], d.values[part.start])
            for d, part in zip(self.workload.study.grid.dimensions, self.region, strict=True)
            if part.stop - part.start < len(d) or d.name in (self.workload.study.fan_out or ())
        )
        text = "_".join(f"{k}-{v}" if isinstance(v, str) else f"{k}-{v:g}" for k, v in starts)
        return safe_name(text) or "all"

    @cached_property
    def name(self) -> str:
        return f"{self.label}-{_digest(self._dependencies())}"

    @cached_property
    def work(self) -> Work:
        return self.workload.within(self.region)

    def _dependencies(self) -> Iterator[object]:
        study = self.workload.study
        yield _code_digest(*_SIMULATION_CODE)
        yield study.limit_states, study.ages, study.sensitivity, study.copula
        yield study.source.plugin_digests
        yield from study.sampled_by(self.region)
        for d, part in zip(study.grid.dimensions, self.region, strict=True):
            yield d.name, d.unit, d.values[part]
        parts: dict[str, PerCell[Any]] = {**study.inputs, "sampling": study.sampling}
        for name, per_cell in parts.items():
            in_region = per_cell.within(self.region)
            if in_region.distinct != (None,):
                yield name, in_region.distinct, in_region.ids.shape
                yield in_region.ids.astype("<i8").tobytes()


class Plan:
    """Its paths lead from the results folder, and have forward slashes, as Snakemake needs."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.workload = Workload.of(study)
        self.jobs = [Job(self.workload, region) for region in split(self.workload)]
        # It holds the jobs and logs, and is a wildcard of theirs. Snakemake cannot hand a cluster
        # one with a comma, and Slurm reads % as a pattern.
        self.working_folder = study.name
        if {",", "%"} & set(study.name):
            self.working_folder = f".{safe_name(study.name)}-{_digest([study.name])[:6]}"

    @cached_property
    def jobs_by_name(self) -> dict[str, Job]:
        return {job.name: job for job in self.jobs}

    def changed_during_run(self) -> StudyError:
        return Place(self.study.path).error(
            "the study, its files or coverlife itself changed after this run began. Run again: "
            "finished jobs that still apply are kept."
        )

    def refuse_if_changed(self) -> None:
        """As by a rule of the user's own, or by an editor."""
        if Plan(load_study(self.study.path)).digest != self.digest:
            raise self.changed_during_run()

    @cached_property
    def digest(self) -> str:
        """Of everything that the merged cube and what follows it depend on."""
        study = self.study
        # The text lacks the comments, which move the lines that notices point at.
        lines = [(notice.code, notice.line) for notice in study.notices]
        described = [study.path.name, study.source.text, study.source.files, lines]
        return _digest([_code_digest("."), *described, *self.jobs_by_name])

    @cached_property
    def work(self) -> Work:
        return self.workload.within(self.study.grid.whole)

    @property
    def receipt(self) -> str:
        """The file that exists once the results of this version of the study are in place."""
        return f"{self.working_folder}/{STAGING}/{self.digest}.json"

    @property
    def staged(self) -> list[str]:
        """The files and folders in which the results wait until all are done."""
        names = [*self.study.cube_files, *_REPORT_FILES, "tables"]
        names += (f"figures/{name}" for name in FIGURE_LISTS)
        return [f"{self.working_folder}/{STAGING}/{self.digest}/{name}" for name in names]

    @cached_property
    def result_names(self) -> list[str]:
        """Each file of the results, within the study's folder."""
        study, formats = self.study, self.study.presentation.figure_formats
        return [
            *study.cube_files,
            *_REPORT_FILES,
            *(f"tables/{file}" for kind in tables_of(study).values() for file in kind.files),
            "tables/notes.txt",
            *(f"figures/{name}.{kind}" for name in figures_of(study) for kind in formats),
        ]

    @property
    def results(self) -> list[str]:
        return [f"{self.study.name}/{name}" for name in self.result_names]
