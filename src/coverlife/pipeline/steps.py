"""What each rule does. A step takes the rule's inputs and outputs, by the names they have there.

Only the workers import this module, so that planning and dry runs stay quick.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

from coverlife.answers.answer import open_answer
from coverlife.answers.decision import find_decision
from coverlife.answers.optimum import find_optimum
from coverlife.engine.netcdf import merge_jobs, open_cube, write_dataset, write_job
from coverlife.engine.run import run_region
from coverlife.files import write_text
from coverlife.pipeline.plan import FIGURE_LISTS, Plan
from coverlife.pipeline.publish import publish as publish
from coverlife.report.figures.render import write_figures
from coverlife.report.pages import write_index
from coverlife.report.report import compose, telling_of
from coverlife.report.summary import summary as summary_of
from coverlife.report.tables.catalogue import tables_of, write_table
from coverlife.report.web_page import web_page
from coverlife.report.word.file import write_word_file
from coverlife.validation.page import write_validation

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


def simulate(plan: Plan, cube: Path) -> None:
    if not (job := plan.jobs_by_name.get(cube.stem)):
        raise plan.changed_during_run()
    write_job(run_region(plan.study, job.region, _progress(f"{plan.study.name} {job.label}")), cube)


def merge(plan: Plan, jobs: list[Path], cube: Path) -> None:
    regions = {path: plan.jobs_by_name[path.stem].region for path in jobs}
    merge_jobs(plan.study, regions, cube, _progress(f"{plan.study.name} merge"))


def optimum(plan: Plan, cube: Path, optimum: Path) -> None:
    with open_cube(cube) as opened:
        write_dataset(find_optimum(plan.study, opened), optimum)


def decision(plan: Plan, cube: Path, decision: Path) -> None:
    with open_cube(cube) as opened:
        write_dataset(find_decision(plan.study, opened), decision)


def tables(plan: Plan, cubes: list[Path], folder: Path) -> None:
    with open_answer(plan.study, cubes) as answer:
        notes = [write_table(answer, name, folder) for name in tables_of(plan.study)]
    write_text(folder / "notes.txt", "\n".join([*notes, ""]))


def figures(plan: Plan, cubes: list[Path], drawn: Path) -> None:
    """Draw one share of the figures, beside the file that lists them."""
    share = slice(FIGURE_LISTS.index(drawn.name), None, len(FIGURE_LISTS))
    with open_answer(plan.study, cubes) as answer:
        write_text(drawn, "\n".join(write_figures(answer, drawn.parent, share)))


def report(
    plan: Plan,
    cubes: list[Path],
    drawn: list[Path],
    page: Path,
    word: Path,
    summary: Path,
    answer_file: Path,
) -> None:
    with open_answer(plan.study, cubes) as answer:
        write_text(
            answer_file, json.dumps(answer.to_dict(), ensure_ascii=False, allow_nan=False, indent=1)
        )
        telling = telling_of(answer)
        write_text(summary, summary_of(answer, telling))
        content = compose(answer, telling, drawn[0].parent)
    write_text(page, web_page(content))
    write_word_file(content, word)


def validation(cubes: list[Path], table: Path, page: Path) -> None:
    write_validation(cubes, table, page)


def index(reports: list[Path], page: Path) -> None:
    write_index(page)
