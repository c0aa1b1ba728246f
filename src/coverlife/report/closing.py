"""What a run ends with: one study's summary.txt, or the answers of several, cut to fit."""

from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from coverlife.console import wrapped
from coverlife.report.ledger import Ledger
from coverlife.report.pages import ANSWER, WARNING

_ANSWER_LINES, _WARNING_LINES, _LINES_OF_A_WARNING = 21, 10, 4
_LIST_LINES, _LINES_OF_AN_ANSWER = 66, 4


def closing_lines(results: Path, names: list[str], shown_in: Path, width: int) -> Iterator[str]:
    """The answers of these studies. Paths are shown as they lead from the folder `shown_in`."""
    room = max(_LIST_LINES // max(len(names), 1), 1)
    for name in names:
        summary = (results / name / "summary.txt").read_text("utf-8", "replace").splitlines()
        if len(names) == 1:
            yield from shortened(summary, width)
        else:
            yield from wrapped(_headline(name, summary), width, min(room, _LINES_OF_AN_ANSWER))
        yield from Ledger(results / name).kept_lines(shown_in)
        if room > _LINES_OF_AN_ANSWER:
            yield f"Report: {shown_in / results / name / 'report.html'}"
    if len(names) > 1 and (results / "index.html").exists():
        yield f"All reports: {shown_in / results / 'index.html'}"


def _counted(count: int, more: str = "") -> str:
    return f"{count} {more}warning{'' if count == 1 else 's'}"


def _headline(name: str, summary: list[str]) -> str:
    warnings = sum(line.startswith(WARNING) for line in summary)
    answer = "".join(summary[1:2]).removeprefix(ANSWER)
    return f"{name} ({_counted(warnings)}): {answer}" if warnings else f"{name}: {answer}"


def shortened(summary: list[str], width: int) -> list[str]:
    answer = [line for line in summary if not line.startswith(WARNING)]
    lines, left = _first(answer, width, _ANSWER_LINES, 8)
    notes = ["more results"] if left else []
    warnings = [line for line in summary if line.startswith(WARNING)]
    shown, left = _first(warnings, width, _WARNING_LINES, _LINES_OF_A_WARNING)
    if left:
        notes.append(_counted(left, "more " if shown else ""))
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
