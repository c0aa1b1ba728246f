"""Rows of text, and what a cell looks like before its meaning is known."""

import re
from collections.abc import Collection, Iterable, Sized
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from unicodedata import normalize

from coverlife.notices import Place, StudyError
from coverlife.reading import limits
from coverlife.reading.units import plain_signs

DITTO = "〃"
_DITTOS = {DITTO, '"', "''", "”", "“", "„", '-"-', "-//-"}
_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?=[.,]?\d)\d*(?:[.,](?P<part>\d*))?)(?:[eE](?P<power>[-+]?\d\d?))?"
    r'(?P<unit> ?(?:[^\W\d]|[%°"])\S*)?',
    re.ASCII,
)
_FRACTION = re.compile(r"(?<![\d.,/])(?:([1-9]\d?)(?: +|- ?))?(\d\d?)/(2|4|8|16|32|64)(?![\d/])")
SEPARATED = re.compile(r"[-+−]?(\d*)([.,])(\d+)(?![.,\d])")
_DATE = re.compile(r"\d{4}([-/.])\d\d?(\1\d\d?)?\b|\d\d?([-/.])\d\d?\3\d\d(\d\d)?\b")


class Stored(str):
    """A number that a workbook held as a number, so its point is surely a decimal point."""

    suffix = ""  # that its format shows after it, which may be its unit


class Aggregate(Stored):
    """The result of a formula over other rows of its own column, such as their mean."""


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as a spreadsheet counts it
    cells: list[str]  # trimmed, without empty ones at the end
    copies: frozenset[int] = frozenset()  # the cells that repeat a merged one

    def cell(self, column: int) -> str:
        return self.cells[column] if 0 <= column < len(self.cells) else ""

    def with_cell(self, column: int, text: str) -> "Row":
        cells = self.cells + [""] * (column + 1 - len(self.cells))
        cells[column] = text
        return Row(self.number, cells, self.copies)

    @property
    def start(self) -> int:
        return next((column for column, cell in enumerate(self.cells) if cell), 0)


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    name: str = ""  # in a workbook
    delimiter: str = ""  # in a text file
    hidden: frozenset[int] = frozenset()  # row numbers
    struck: set[tuple[int, int]] = field(default_factory=set)  # cells, by row number and column
    even: bool = True  # all lines have as many cells, as when a spreadsheet saved them


def collect(numbered: Iterable[tuple[int, list[str]]], path: Path) -> list[Row]:
    """The rows that hold anything. A ditto mark becomes the cell above it."""
    rows: list[Row] = []
    for number, raw in numbered:
        cells = [
            c if isinstance(c, Stored) else " ".join(c.split()).strip("\ufeff\u200b") for c in raw
        ]
        if rows and not _DITTOS.isdisjoint(cells):
            cells = [rows[-1].cell(i) or c if c in _DITTOS else c for i, c in enumerate(cells)]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > limits.TABLE_COLUMNS or (cells and number > limits.TABLE_ROWS):
            raise too_large(Place(path, number))
        if cells:
            rows.append(Row(number, cells))
    return rows


def too_large(place: Place) -> StudyError:
    return place.error(
        f"is past the limit of {limits.TABLE_ROWS:,} rows and {limits.TABLE_COLUMNS:,} "
        "columns. Split the table."
    )


@lru_cache(maxsize=10_000)
def magnitude(cell: str) -> tuple[float, float] | None:
    """The cell's number, roughly read, and the step of its last digit. It serves only to find a
    table's structure: values are read by `Numbers`, which does not guess."""
    found = _NUMBER.fullmatch(
        plain_signs(without_fractions(cell.partition("±")[0].strip())).lstrip("<≤ ")
    )
    if not found or len(found["digits"]) > 40:
        return None
    power = int(found["power"] or 0)
    value = float(f"{found['digits'].replace(',', '.')}e{power}")
    return value, 10.0 ** (power - len(found["part"] or ""))


def without_fractions(text: str) -> str:
    """Inches as they are written on site: `1 1/2`, `1-1/2` and `1½` are 1.5."""
    if not text.isascii():
        text = re.sub("[¼-¾⅛-⅞]", lambda found: " " + normalize("NFKC", found[0]), text).strip()

    def decimal(found: re.Match[str]) -> str:
        whole, above, below = (int(part or 0) for part in found.groups())
        return f"{whole + above / below:.10g}" if above < below else found[0]

    return _FRACTION.sub(decimal, text.replace("⁄", "/")) if re.search("[/⁄]", text) else text


def starts_as_number(cell: str) -> bool:
    return bool(re.match(r"[-+−<>≤≥]?=? ?[.,]?[\d¼-¾⅛-⅞]", cell))


def may_be_thousands(found: re.Match[str]) -> bool:
    """Of a match of SEPARATED."""
    exponent = re.match(r"[eE][-+−]?\d", found.string[found.end() :])
    return bool(re.fullmatch(r"[1-9]\d{0,2}", found[1])) and len(found[3]) == 3 and not exponent


def is_date(cell: str) -> bool:
    return bool(_DATE.match(cell))


def are_codes(labels: Iterable[str]) -> bool:
    """Whether labels differ only as `Core A`, `Core B` or `K1`, `K2` do, and not by a word."""
    words = [re.findall(r"[^\W_]+", label) for label in labels]
    shared = set.intersection(*({word.casefold() for word in own} for own in words))
    rest = {word for own in words for word in own if word.casefold() not in shared}
    capitals = sorted(word for word in rest if not re.search(r"\d", word))
    if not all(len(word) == 1 and word.isupper() for word in capitals):
        return False
    # T and F, unlike A and C, may stand for words.
    return (
        not capitals or capitals[0] == "A" or ord(capitals[-1]) - ord(capitals[0]) < len(capitals)
    )


def letter(column: int) -> str:
    """As a spreadsheet names it."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def letters(first: int, last: int) -> str:
    return f"{letter(first)}:{letter(last)}"


def lettered(text: str) -> range | None:
    """The columns of `B:D`."""
    if not re.fullmatch("[A-Z]{1,2}:[A-Z]{1,2}", text):
        return None
    names = [letter(column) for column in range(27 * 26)]
    first, last = sorted(map(names.index, text.split(":")))
    return range(first, last + 1)


def spans(numbers: Iterable[int]) -> list[str]:
    """2, 3, 4, 7 as `2-4` and `7`."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return [str(first) if first == last else f"{first}-{last}" for first, last in runs]


def plural(items: Sized) -> str:
    return "s" if len(items) > 1 else ""


def row_list(numbers: Collection[int]) -> str:
    return f"row{plural(set(numbers))} {some(spans(numbers))}"


def some(texts: list[str], most: int = 8) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
