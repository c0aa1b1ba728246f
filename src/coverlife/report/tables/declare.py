"""How a table is declared: its name, when it applies, and its lines."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from coverlife.answers.answer import Answer
from coverlife.study.study import Study

Workbook = Callable[[Answer, Path], None]


@dataclass(frozen=True)
class Content:
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    thinned_to: str = ""


@dataclass(frozen=True)
class TableKind:
    name: str
    applies: Callable[[Study], object]
    content: Callable[[Answer], Content]
    caption: str
    workbook: Workbook | None

    @property
    def files(self) -> list[str]:
        return [f"{self.name}.csv", *([f"{self.name}.xlsx"] if self.workbook else [])]


def table(
    name: str,
    when: Callable[[Study], object] = lambda study: True,
    caption: str = "",
    workbook: Workbook | None = None,
) -> Callable[[Callable[[Answer], Content]], TableKind]:
    """Declare `tables/<name>.csv` by the function that gives its content.

    With a `caption`, the report shows it too. A `workbook` writes `<name>.xlsx` beside it.
    """
    return lambda content: TableKind(name, when, content, caption, workbook)
