"""What a run ends with: each study's summary.txt, cut to fit a screen."""

from collections.abc import Iterator
from pathlib import Path

from coverlife.pipeline.console import wrapped
from coverlife.pipeline.workspace import Workspace

_WARNING = "Warning:"
_ANSWER_LINES, _WARNING_LINES, _LINES_OF_A_WARNING = 19, 10, 4
_HEADLINE_LINES = 5


def answers(workspace: Workspace, width: int) -> Iterator[str]:
    """Of the studies whose results are up to date. An old answer is never shown."""
    alone = len(workspace.plans) == 1
    for name in workspace.plans:
        folder = workspace.results / name
        if Path(workspace.receipt(name)).exists() and (folder / "summary.txt").exists():
            summary = (folder / "summary.txt").read_text("utf-8", "replace").splitlines()
            yield from shortened(summary, width, alone)
            yield f"Report: {folder / 'report.html'}"
            yield from [""] * (not alone)
    if not alone and (workspace.results / "index.html").exists():
        yield f"All reports: {workspace.results / 'index.html'}"


def shortened(summary: list[str], width: int, alone: bool) -> list[str]:
    warnings = [line for line in summary if line.lstrip().startswith(_WARNING)]
    answer = [line for line in summary if not line.lstrip().startswith(_WARNING)]
    lines, left = _first(answer, width, _ANSWER_LINES if alone else _HEADLINE_LINES, 4)
    notes = ["more results"] * bool(left)
    shown, left = _first(warnings, width, _WARNING_LINES * alone, _LINES_OF_A_WARNING)
    if left:
        notes.append(f"{left} {'more ' * bool(shown)}warning{'s' * (left > 1)}")
    return [*lines, *shown, *[f"  See the report for {' and '.join(notes)}."] * bool(notes)]


def _first(items: list[str], width: int, room: int, most_each: int) -> tuple[list[str], int]:
    """The lines of the first items that fit in the room, and the count of the others."""
    lines: list[str] = []
    for number, item in enumerate(items):
        own = wrapped(item, width, most_each)
        if len(lines) + len(own) > room:
            return lines, len(items) - number
        lines += own
    return lines, 0
