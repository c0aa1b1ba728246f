"""What a report holds, before it is set as a web page or as a Word file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from typing import Any, Literal

from coverlife.notices import printable

Cell = str | Sequence[str]  # a text, or its lines

APPENDIX_HEADING = "Appendix: record of the calculation"

_NUMBER = re.compile(
    r"""((at\ most|at\ least|about|over|under|(more|less)\ than|before|after|[<>≤≥])\s?)?
    [-−+]?\d[\d,.]*(e[-−+]?\d+)?
    (\s?(%|mm|yr|years?))?
    (\s\([^a-z]+\sto\s[^a-z]+\))?  # its range""",
    re.VERBOSE | re.IGNORECASE,
)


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
    chosen: int | None = None  # the row that is set in bold, counted from 0

    @property
    def numeric(self) -> list[bool]:
        """Whether each column holds only numbers, and so is aligned to the right."""
        columns = (
            [line for cell in column for line in lines_of(cell) if line]
            for column in zip(*self.rows, strict=True)
        )
        return [bool(lines) and all(map(_NUMBER.fullmatch, lines)) for lines in columns]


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

    @property
    def texts(self) -> list[list[str]]:
        return [[entry.text for entry in row] for row in self.rows]


@dataclass(frozen=True)
class Explorer:
    """Any cell of the grid, picked on a screen."""

    data: Mapping[str, Any]


@dataclass(frozen=True)
class Signatures:
    names: Mapping[str, str]  # by role; empty where it is to be filled in by hand


Block = Text | Bullets | Code | Table | Picture | Listing | Explorer | Signatures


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
    main: Sequence[Section]
    appendix: Sequence[Section]
    figures: Path
    template: Path | None = None  # a firm's Word file, whose looks the report takes
    author: str = ""

    @property
    def blocks(self) -> Iterator[Block]:
        return (block for section in (*self.main, *self.appendix) for block in section.blocks)


def lines_of(cell: Cell) -> Sequence[str]:
    return [cell] if isinstance(cell, str) else cell


def writable(text: str) -> str:
    """The text with "?" for each character that has no place in a Word, HTML or CSV file."""
    return re.sub("[\ud800-\udfff\ufffe\uffff]", "?", printable(text.replace("\r\n", "\n")))


def cut(text: str, most: int) -> str:
    """Users' text may be of any length."""
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"
