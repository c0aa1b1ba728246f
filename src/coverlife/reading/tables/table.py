"""A table with its header found: its columns, what was left aside, and what is in doubt."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from coverlife.notices import Notice, Place, StudyError
from coverlife.physics.declare import Array
from coverlife.reading.account import Account
from coverlife.reading.tables.cells import (
    SEPARATED,
    Row,
    Sheet,
    Stored,
    letter,
    lettered,
    letters,
    magnitude,
    may_be_thousands,
    plural,
    row_list,
    some,
    spans,
)
from coverlife.reading.tables.headers import header_unit, simple_name, unit_of
from coverlife.reading.tables.options import TableOptions, yaml_text

_MOST_DOUBTS = 30


@dataclass(frozen=True)
class Column:
    index: int
    unit: str


@dataclass
class Table:
    path: Path
    options: TableOptions
    sheet: Sheet
    header: Row  # one cell for each column, made of all the header's lines
    aliases: dict[int, tuple[str, ...]]  # those lines one by one, where there are several
    body: list[Row]  # all that lies under the header
    rows: list[Row]  # what is still to be read of it
    notices: list[Notice] = field(default_factory=list)
    aside: list[str] = field(default_factory=list)  # for the account
    units: dict[tuple[int, int], str] = field(default_factory=dict)  # of single cells
    doubts: list[StudyError] = field(default_factory=list)
    doubted_rows: list[tuple[list[int], str]] = field(default_factory=list)
    not_numbers: dict[str, Place] = field(default_factory=dict)  # each where it first stands

    def title(self, column: int) -> str:
        return f"'{self.header.cell(column)}'" if self.header.cell(column) else letter(column)

    def titles(self, columns: Collection[int]) -> str:
        return f"column{plural(columns)} {some(list(map(self.title, columns)))}"

    def option_name(self, column: int) -> str:
        """What an option must say to mean this column and no other."""
        name = self.header.cell(column)
        alone = name and self.named(name, "1") == [column]
        return name if alone else letters(column, column)

    def place(self, row: Row, column: int) -> Place:
        return Place(self.path, row.number, f"row {row.number}, column {self.title(column)}")

    def error(self, message: str) -> StudyError:
        return Place(self.path, self.header.number or None).error(message)

    def warn(self, code: str, /, **values: object) -> None:
        self.notices.append(Place(self.path).notice(code, **values))

    def skipped(self, numbers: Collection[int], why: str) -> None:
        if numbers:
            self.aside.append(f"left aside {row_list(numbers)}: {why}")

    def skip(self, unwanted: Callable[[Row], object], why: str) -> set[int]:
        """Leave rows aside, with the reason for the account. Returns their numbers."""
        numbers = {row.number for row in self.rows if unwanted(row)}
        self.skipped(numbers, why)
        self.rows = [row for row in self.rows if row.number not in numbers]
        return numbers

    def account(self, used: Collection[int | None], *lines: str) -> Account:
        """`lines` say what was taken from the columns that were used."""
        numbers = [row.number for row in self.rows]
        unused = [column for column in self.filled if column not in used]
        sheet = f"sheet '{self.sheet.name}', " if self.sheet.name else ""
        rest = [f"left aside {self.titles(unused)}: not asked for"] if unused else []
        return Account(self.path.name, (sheet + row_list(numbers), *lines, *self.aside, *rest))

    @cached_property
    def filled(self) -> list[int]:
        return sorted({i for row in self.body for i, cell in enumerate(row.cells) if cell})

    def unit(self, column: int, working: str) -> str | None:
        """That of its header, if it suits the working unit."""
        return header_unit(self.header.cell(column), working)

    def values(self, column: int) -> Array:
        """Roughly read, to see what kind of column it is. NaN where there is no number."""
        return np.array([(magnitude(row.cell(column)) or (np.nan,))[0] for row in self.rows])

    def is_numeric(self, column: int) -> bool:
        cells = [cell for row in self.rows[:200] if (cell := row.cell(column))]
        return 2 * sum(magnitude(cell) is not None for cell in cells) > len(cells)

    def names_of(self, column: int) -> tuple[str, ...]:
        return (self.header.cell(column), *self.aliases.get(column, ()))

    def matching(self, names: tuple[str, ...], working: str) -> list[int]:
        """The columns that have one of these simple names, with any unit."""
        return [
            column
            for column in range(len(self.header.cells))
            if any(unit_of(text, names, working) is not None for text in self.names_of(column))
        ]

    def named(self, name: str, working: str) -> list[int]:
        """The columns that a user's name may mean: a header, with or without its unit, or B:D."""
        whole = [
            i for i, text in enumerate(self.header.cells) if text.casefold() == name.casefold()
        ]
        return whole or list(lettered(name) or self.matching((simple_name(name),), working))

    def chosen(self, option: str, name: str, working: str = "1") -> list[int]:
        if found := self.named(name, working):
            return found
        headers = some([self.title(column) for column in self.filled], 20)
        raise self.error(
            f"has no column '{name}'. Its columns are {headers}. "
            f"Correct {self.options.cite(option, name)}."
        )

    def only(self, columns: list[int], what: str, option: str) -> int:
        if len(columns) > 1:
            self.doubt(
                f"{self.titles(columns)} could each be {what}. Name one, as in "
                f"{self.each_of(option, columns)}."
            )
        return columns[0]

    def cite_column(self, column: int, key: str = "skip") -> str:
        """The line that makes a register's column set this key, or skips the column."""
        return f"`columns: {{{yaml_text(self.option_name(column))}: {key}}}`"

    def each_of(self, option: str, columns: list[int]) -> str:
        return " or ".join(self.options.cite(option, self.option_name(i)) for i in columns[:4])

    @cached_property
    def sure_marks(self) -> list[set[str]]:
        """For each column, the marks that stand where no thousands mark could."""
        marks: list[set[str]] = [set() for _ in range(self.filled[-1] + 1)]
        for row in self.body:
            for own, text in zip(marks, row.cells, strict=False):
                found = None if isinstance(text, Stored) else SEPARATED.match(text)
                if found and not may_be_thousands(found):
                    own.add(found[2])
        return marks

    def doubt(self, message: str, place: Place | None = None) -> None:
        """Reading goes on with a guess, to find the other doubts. Its result is never used."""
        self.doubts.append(place.error(message) if place else self.error(message))

    def doubt_rows(self, rows: Collection[Row], why: str) -> None:
        """Rows that may or may not be meant. A `rows` with an end has settled that."""
        if rows and not self.options.has_closed_rows:
            self.doubted_rows.append(([row.number for row in rows], why))

    @contextmanager
    def gathering_doubts(self) -> Iterator[None]:
        """At its end, all the doubts are raised as one error."""
        try:
            yield
        except StudyError as problem:
            self.doubts.append(problem)
        doubts = [*self._of_rows(), *self._of_cells(), *self.doubts]
        if problems := list(dict.fromkeys(each for doubt in doubts for each in doubt.problems)):
            if untold := problems[_MOST_DOUBTS:]:
                problems[_MOST_DOUBTS:] = [Place(self.path).problem(f"and {len(untold):,} more.")]
            raise StudyError(*problems)

    def _of_rows(self) -> Iterator[StudyError]:
        if self.doubted_rows:
            doubted = {number for numbers, _ in self.doubted_rows for number in numbers}
            read = {row.number for row in self.rows} | doubted
            reasons = "; ".join(f"{row_list(numbers)} {why}" for numbers, why in self.doubted_rows)
            without, all_of_them = (self.cite_rows(own) for own in (read - doubted, read))
            them = "them" if len(doubted) > 1 else "it"
            yield Place(self.path, min(doubted)).error(
                f"{reasons}. Say which rows to read: {without} without {them}, or {all_of_them} "
                f"with {them}."
            )

    def cite_rows(self, numbers: Collection[int]) -> str:
        return self.options.cite("rows", *spans(numbers))

    def _of_cells(self) -> Iterator[StudyError]:
        if self.not_numbers:
            (first, place), *others = self.not_numbers.items()
            also = some([f"'{text}' in row {own.line}" for text, own in others], _MOST_DOUBTS)
            texts = [*self.options.missing, *list(self.not_numbers)[: 10 * _MOST_DOUBTS]]
            yield place.error(
                f"'{first}' is not a number{f', nor is {also}' if also else ''}. Correct each, or "
                f"if it stands for no reading, say {self.options.cite('missing', *texts)}."
            )
