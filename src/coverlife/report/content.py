"""What a report holds, before it is set as a web page or as a Word file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any, Literal

Cell = str | Sequence[str]  # a text, or its lines


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "lead", "quiet", "notice"] = "plain"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    name: str = ""  # for a link or a style


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Cards:
    cards: Sequence[Card]


@dataclass(frozen=True)
class Picture:
    name: str  # of a file in figures/
    caption: str


@dataclass(frozen=True)
class Entry:
    text: str
    number: float | None = None  # to sort by. None for words, and NaN where there is none

    @property
    def key(self) -> str:
        return f"{self.number:.6g}" if self.number is not None and isfinite(self.number) else ""


@dataclass(frozen=True)
class Listing:
    """A table that sorts and filters on a screen."""

    caption: str
    header: list[str]
    rows: list[list[Entry]]
    unknown: int  # the first so many rows have no answer, and stay on top however it is sorted

    @property
    def numeric(self) -> list[bool]:
        return [entry.number is not None for entry in self.rows[0]]


@dataclass(frozen=True)
class Explorer:
    """Any cell of the grid, picked on a screen."""

    data: Mapping[str, Any]


@dataclass(frozen=True)
class Terms:
    meanings: Mapping[str, str]


@dataclass(frozen=True)
class Signatures:
    names: Mapping[str, str]  # by role; empty where it is to be filled in by hand


Block = Text | Bullets | Code | Table | Cards | Picture | Listing | Explorer | Terms | Signatures


@dataclass(frozen=True)
class Section:
    name: str
    heading: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    project: Mapping[str, str]  # by the label that is shown
    answer: str  # in a sentence
    warnings: int
    client: Sequence[Section]
    appendix: Sequence[Section]
    figures: Path
    appendix_heading: str = field(default="Appendix for the checker", init=False)

    @property
    def blocks(self) -> Iterator[Block]:
        return (block for section in (*self.client, *self.appendix) for block in section.blocks)


def lines_of(cell: Cell) -> Sequence[str]:
    return [cell] if isinstance(cell, str) else cell


def texts_of(block: Block) -> Sequence[str]:
    match block:
        case Text():
            return [block.text]
        case Bullets():
            return block.items
        case Picture():
            return [block.caption]
        case Terms():
            return [" ".join(f"{term}: {meaning}." for term, meaning in block.meanings.items())]
        case Table():
            rows = (block.header, *block.rows)
            lines = (" ".join(line for cell in row for line in lines_of(cell)) for row in rows)
            return [block.caption, *lines]
    return []


def cut(text: str, most: int) -> str:
    """Users' text may be of any length."""
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def picture_size(path: Path) -> tuple[int, int] | None:
    """Of a PNG file, in pixels."""
    with path.open("rb") as file:
        head = file.read(24)
    if not head.startswith(b"\x89PNG") or len(head) < 24:
        return None
    return int.from_bytes(head[16:20]), int.from_bytes(head[20:24])
