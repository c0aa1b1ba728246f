"""What a run ends with: each study's summary.txt, cut to fit a screen."""

from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from coverlife.pipeline.console import wrapped
from coverlife.pipeline.workspace import Workspace

_WARNING = "Warning:"
_ANSWER_LINES, _WARNING_LINES, _LINES_OF_A_WARNING = 19, 10, 4
_HEADLINE_LINES = 5


def answers(workspace: Workspace, shown_in: Path, width: int) -> Iterator[str]:
    """Of the studies whose results are up to date. An old answer is never shown."""
    alone = len(workspace.plans) == 1
    for name in workspace.plans:
        folder = workspace.results / name
        if Path(workspace.receipt(name)).exists() and (folder / "summary.txt").exists():
            summary = (folder / "summary.txt").read_text("utf-8", "replace").splitlines()
            yield from shortened(summary, width, alone)
            yield f"Report: {shown_in / folder / 'report.html'}"
            if not alone:
                yield ""
    if not alone and (workspace.results / "index.html").exists():
        yield f"All reports: {shown_in / workspace.results / 'index.html'}"


def shortened(summary: list[str], width: int, alone: bool) -> list[str]:
    warnings = [line for line in summary if line.lstrip().startswith(_WARNING)]
    answer = [line for line in summary if not line.lstrip().startswith(_WARNING)]
    room, each = (_ANSWER_LINES, 8) if alone else (_HEADLINE_LINES, 4)
    lines, left = _first(answer, width, room, each)
    notes = ["more results"] if left else []
    shown, left = _first(warnings, width, _WARNING_LINES if alone else 0, _LINES_OF_A_WARNING)
    if left:
        count = f"{left} more" if shown else f"{left}"
        notes.append(f"{count} warning" if left == 1 else f"{count} warnings")
    if notes:
        shown.append(f"  See the report for {' and '.join(notes)}.")
    return lines + shown


def _first(items: list[str], width: int, room: int, most_each: int) -> tuple[list[str], int]:
    """The lines of the items that fit, and how many items did not."""
    blocks = [wrapped(item, width, most_each) for item in items]
    count = sum(used <= room for used in accumulate(map(len, blocks)))
    # A heading is followed by an indented line, and is not shown without it. The title stays.
    while 1 < count < len(items) and _indent(items[count]) > _indent(items[count - 1]):
        count -= 1
    return [line for block in blocks[:count] for line in block], len(items) - count


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
