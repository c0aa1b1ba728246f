"""A table with its header found: its columns, its numbers, and what was left aside."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from coverlife.errors import Place, StudyError
from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS
from coverlife.reading.account import Account
from coverlife.reading.tables.cells import (
    Row,
    Sheet,
    Stored,
    letter,
    lettered,
    letters,
    magnitude,
    plural,
    row_list,
    some,
)
from coverlife.reading.tables.headers import fits, narrow, simple_name, splits, unit_of
from coverlife.reading.tables.options import TableOptions
from coverlife.reading.units import (
    PERCENT_IN,
    USUAL_UNITS,
    Number,
    conversion,
    read_number,
    spelling,
)

_SEPARATED = re.compile(r"[-+−]?(\d*)([.,])(\d+)(?![.,\d])")
# Thousands marks that cannot be decimal marks: 1 200, 1,200.5 and 1.200,5.
_GROUPED = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>\d{1,3}(?:(?:[ ']\d{3})+|(?:,\d{3})+(?=\.)|(?:\.\d{3})+(?=,)))"
    r"(?:[.,](?P<part>\d+))?(?![.,\d])"
)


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
    notes: list[str] = field(default_factory=list)  # warnings
    aside: list[str] = field(default_factory=list)  # for the account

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

    def warn(self, message: str) -> None:
        self.notes.append(Place(self.path).warning(message))

    def skipped(self, numbers: list[int], why: str, *, warn: bool = False) -> None:
        if numbers:
            self.aside.append(f"left aside {row_list(numbers)}: {why}")
            if warn:
                self.warn(f"skipped {row_list(numbers)}: {why}.")

    def skip(self, unwanted: Callable[[Row], object], why: str, *, warn: bool = False) -> None:
        numbers = {row.number for row in self.rows if unwanted(row)}
        self.skipped(list(numbers), why, warn=warn)
        self.rows = [row for row in self.rows if row.number not in numbers]

    def account(self, used: Collection[int], *lines: str) -> Account:
        """`lines` say what was taken from the columns that were used."""
        numbers = [row.number for row in self.rows]
        if hidden := [number for number in numbers if number in self.sheet.hidden]:
            self.warn(
                f"read the hidden {row_list(hidden)} too. To leave rows out, use "
                f"{self.options.cite('where', 'COLUMN=VALUE')} or "
                f"{self.options.cite('rows', '2-21')}."
            )
        unused = [column for column in self.filled if column not in used]
        sheet = f"sheet '{self.sheet.name}', " if self.sheet.name else ""
        rest = [f"left aside {self.titles(unused)}: not asked for"] if unused else []
        return Account(self.path.name, (sheet + row_list(numbers), *lines, *self.aside, *rest))

    @cached_property
    def filled(self) -> list[int]:
        return sorted({i for row in self.body for i, cell in enumerate(row.cells) if cell})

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
            raise self.error(
                f"{self.titles(columns)} could each be {what}. Name one, as in "
                f"{self.options.cite(option, self.option_name(columns[0]))}."
            )
        return columns[0]

    def column(
        self, index: int, working: str, stated: str | None = None, named: Sequence[str] = ()
    ) -> Column:
        """The column with its unit. One that the user `stated` must not contradict the header.

        A unit in the header that is not understood is overruled only where the user has `named`
        the column by its whole header, and so has seen it.
        """
        header = self.header.cell(index)
        own = next(splits(header, working))[1]
        if not stated:
            return Column(index, own)
        unit = spelling(stated)
        if not own and (unknown := re.search(r"(?<=[\s_,])\S+/\S+$|[%‰].*|pp[bt]$", header)):
            own = unknown[0]
        if not fits(unit, working):
            raise self.error(
                f"the unit given for it, '{stated}', does not fit. Check its spelling."
            )
        if not own or (own == "%" and unit.startswith("%")):
            return Column(index, unit)
        if working == CHLORIDE and unit in CHLORIDE_UNITS[1:] and own in PERCENT_IN:
            return Column(index, f"{own} {unit[1:]}")  # the header's ppm, of what the user says
        if re.fullmatch("×10\\S+", own) and not unit.startswith("×"):
            return Column(index, f"{own} {unit}")
        clash = f"the header '{header}' says {own}, but the unit is given as {stated}."
        if fits(own, working):
            one, other = (read_number(f"1 {text}", working) for text in (unit, own))
            if (one.value, one.basis) != (other.value, other.basis):
                raise self.error(f"{clash} Correct one of them.")
        elif header.casefold() not in map(str.casefold, named):
            if not ("%" in own and unit.startswith("%")) and _may_be_unit(own):
                raise self.error(
                    f"{clash} If they are the same, name the column by its whole header as well."
                )
            self.warn(f"'{own}' in the header '{header}' is no known unit; {stated} is used.")
        return Column(index, unit)

    def numbers(self, cells: Sequence[tuple[Row, Column]], working: str) -> list[Number]:
        known: dict[str, Number] = {}
        found = []
        for row, column in cells:
            if (text := self.text(row, column)) not in known:
                known[text] = self.number(text, row, column, working)
            found.append(known[text])
        if len({number.basis for number in known.values()}) > 1:
            titles = self.titles({column.index for _, column in cells})
            raise self.error(f"the {titles} mixes chloride units. Use one.")
        return found

    def number(self, text: str, row: Row, column: Column, working: str) -> Number:
        try:
            return read_number(text, working)
        except ValueError as problem:
            message = self._explained(str(problem), row, column, working)
            raise self.place(row, column.index).error(message) from None

    def _explained(self, problem: str, row: Row, column: Column, working: str) -> str:
        """A number's error, with the cure that suits a table."""
        cell, cite, first = row.cell(column.index), self.options.cite, self.body[0].number
        if cell.startswith("="):
            return (
                f"'{cell}' is not a number, but a formula that was never calculated. Open the "
                "workbook in a spreadsheet program, recalculate it and save it."
            )
        if "is not a number" in problem:
            return (
                f"'{cell}' is not a number. If it stands for no reading, say "
                f"{cite('missing', cell)}; if the table has ended, give its rows, as in "
                f"{cite('rows', f'{first}-{max(row.number - 1, first)}')}."
            )
        if _is_bare(cell.replace(",", ".")) and not fits(column.unit, working):
            reason = problem.partition(". Give")[0]
            return f"{reason}. {self.unit_cure(working)}"
        return problem

    def unit_cure(self, working: str) -> str:
        units = USUAL_UNITS.get(working, (working,))
        return (
            f"Give {' or '.join(filter(None, units))} in the header, as in `name ({units[0]})`, or "
            f"with {self.options.unit_option(working, units[0])}."
        )

    def text(self, row: Row, column: Column) -> str:
        """A cell as a study file would have it: with a decimal point, and with its unit."""
        text = cell = row.cell(column.index)
        if not cell.isascii():
            text = narrow(cell)
        if self.options.decimal and not isinstance(cell, Stored):
            thousands = "." if self.options.decimal == "comma" else ","
            if re.match(rf"[-+−]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(?!\d)", text):
                text = text.replace(thousands, "")
        if grouped := _GROUPED.match(text):
            digits = re.sub(r"\D", "", grouped["whole"]) + "." + (grouped["part"] or "0")
            text = grouped["sign"] + digits + text[grouped.end() :]
        elif not isinstance(cell, Stored) and (found := _SEPARATED.match(text)):
            if found[2] not in self._decimal_marks(column.index, _may_be_thousands(found)):
                raise self.place(row, column.index).error(
                    f"'{text}' is ambiguous: its '{found[2]}' may mark decimals or thousands. "
                    f"Say which is the decimal mark, with {self.options.cite('decimal', 'comma')} "
                    f"or {self.options.cite('decimal', 'point')}."
                )
            text = text.replace(",", ".", 1)
        if column.unit.startswith("%") and text.endswith("%"):
            text = text.removesuffix("%").rstrip()
        return f"{text} {column.unit}".strip() if text[-1:].isdigit() and _is_bare(text) else text

    def _decimal_marks(self, column: int, doubtful: bool) -> set[str]:
        if not doubtful or self.options.decimal:
            return {".", ","}
        # Files with semicolons come from countries that write 1.234,5.
        usual = {","} if self.sheet.delimiter == ";" else {"."}
        marks = self._sure_marks[column] or set().union(*self._sure_marks) or usual
        return marks if len(marks) == 1 else set()

    @cached_property
    def _sure_marks(self) -> list[set[str]]:
        """For each column, the marks that stand where no thousands mark could."""
        marks: list[set[str]] = [set() for _ in range(self.filled[-1] + 1)]
        for row in self.body:
            for own, text in zip(marks, row.cells, strict=False):
                found = None if isinstance(text, Stored) else _SEPARATED.match(text)
                if found and not _may_be_thousands(found):
                    own.add(found[2])
        return marks


def _is_bare(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d.]+([eE][-+−]?\d+)?", text))


def _may_be_thousands(found: re.Match[str]) -> bool:
    exponent = re.match(r"[eE][-+−]?\d", found.string[found.end() :])
    return bool(re.fullmatch(r"[1-9]\d{0,2}", found[1])) and len(found[3]) == 3 and not exponent


def _may_be_unit(text: str) -> bool:
    """As against a remark such as `(north face)`."""
    try:
        conversion(text, "mm")
    except ValueError as problem:
        return bool(re.search("[/%‰^×]|^pp.$", text)) or (
            " " not in text and text.isalpha() and "unknown" not in str(problem)
        )
    return True
