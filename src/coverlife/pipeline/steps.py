"""What each rule does. A step imports what it needs, so that planning and dry runs stay quick."""

import json
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path

from coverlife.output.files import write_text
from coverlife.pipeline.plan import Plan
from coverlife.pipeline.publish import JOB_LIST

_PROGRESS_SECONDS = 2.0


def _progress(what: str) -> Callable[[float], None]:
    start = last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if (now := time.monotonic()) - last > _PROGRESS_SECONDS and 0 < share < 1:
            last = now
            left = (now - start) * (1 - share) / share
            print(f"{what}: {share:.0%} done, about {left:.0f} s left", file=sys.stderr, flush=True)

    return report


def share_done(log: Path) -> float:
    """How far a running job has come, by the last note in its log."""
    try:
        notes = re.findall(r"(\d+)% done, ", log.read_text("utf-8", "replace"))
    except OSError:
        return 0.0
    return int(notes[-1]) / 100 if notes else 0.0


def _staging(plan: Plan, output: Path) -> Path:
    """The output's folder, whose name is the digest that this run began with."""
    if output.parent.name != plan.digest:
        raise plan.changed_during_run()
    return output.parent


def simulate(plan: Plan, output: Path) -> None:
    from coverlife.engine.run import run_region
    from coverlife.output.netcdf import write_job

    job = plan.job(output.stem)
    write_job(
        run_region(plan.study, job.region, _progress(f"{plan.study.name} {job.label}")), output
    )


def merge(plan: Plan, output: Path) -> None:
    from coverlife.output.netcdf import merge_jobs

    folder = _staging(plan, output).parents[1] / "jobs"
    jobs = {folder / f"{job.name}.nc": job.region for job in plan.jobs}
    merge_jobs(plan.study, jobs, output, _progress(f"{plan.study.name} merge"))
    write_text(output.with_name(JOB_LIST), json.dumps([job.name for job in plan.jobs]))


def optimum(plan: Plan, output: Path) -> None:
    from coverlife.analysis.optimum import find_optimum
    from coverlife.output.netcdf import open_cube, write_dataset

    with open_cube(_staging(plan, output) / "cube.nc") as cube:
        write_dataset(find_optimum(plan.study, cube), output)


def decision(plan: Plan, output: Path) -> None:
    from coverlife.analysis.decision import find_decision
    from coverlife.output.netcdf import open_cube, write_dataset

    with open_cube(_staging(plan, output) / "cube.nc") as cube:
        write_dataset(find_decision(plan.study, cube), output)


def tables(plan: Plan, output: Path) -> None:
    from coverlife.output.results import open_results
    from coverlife.output.tables.catalogue import write_table

    with open_results(plan.study, _staging(plan, output)) as results:
        notes = [write_table(results, name, output) for name in plan.tables]
    write_text(output / "notes.txt", "\n".join([*notes, ""]))


def figures(plan: Plan, output: Path) -> None:
    from coverlife.output.figures.render import write_figures
    from coverlife.output.results import open_results

    with open_results(plan.study, _staging(plan, output)) as results:
        write_figures(results, output)


def report(plan: Plan, output: Path) -> None:
    from coverlife.output.report.report import write_report
    from coverlife.output.report.word_file import write_word_file
    from coverlife.output.results import open_results

    with open_results(plan.study, _staging(plan, output)) as results:
        content = write_report(results, output.parent, output)
    write_word_file(content, output.with_suffix(".docx"))


def validation(output: Path) -> None:
    from coverlife.output.report.validation import write_validation

    write_validation(output)
