"""How a table is declared: its name, when it applies, and its lines."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from coverlife.output.results import Results
from coverlife.study.study import Study


@dataclass(frozen=True)
class Content:
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    thinned_to: str = ""


@dataclass(frozen=True)
class TableKind:
    name: str
    applies: Callable[[Study], object]
    content: Callable[[Results], Content]
    caption: str


def table(
    name: str, when: Callable[[Study], object] = lambda study: True, caption: str = ""
) -> Callable[[Callable[[Results], Content]], TableKind]:
    """Declare `tables/<name>.csv` by the function that gives its content.

    With a `caption`, the report shows it too.
    """
    return lambda content: TableKind(name, when, content, caption)
