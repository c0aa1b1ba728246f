"""A table with its header found, and its numbers read without guessing."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from coverlife.errors import Place, StudyError
from coverlife.reading.tables.headers import fits, narrow, simple_name, unit_in, unit_of
from coverlife.reading.tables.rows import Row, Stored, readings_of
from coverlife.reading.units import Number, read_number, spelling

_HEADER_ROWS = 200  # searched for the header
_SEPARATED = re.compile(r"[-+−]?(\d*)([.,])(\d+)(?![.,\d])")
# Thousands marks that cannot be decimal marks: 1 200, 1,200.5 and 1.200,5.
_GROUPED = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>\d{1,3}(?:(?:[ ']\d{3})+|(?:,\d{3})+(?=\.)|(?:\.\d{3})+(?=,)))"
    r"(?:[.,](?P<part>\d+))?(?![.,\d])"
)
_STARTS_AS_NUMBER = re.compile(r"[-+−<>]? ?[.,]?\d")
_A_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|%.*|-|[cmk]?m|kg/m.*|[cm]?m[2²^].*|years?|yrs?|days?|°c|degc|[mg]pa|kn"
)
_SUMMARY = re.compile(
    r"(?i)(total|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd"
    r"|std|st(d|andard)?\.? ?dev\w*)\.?:?"
)


@dataclass(frozen=True)
class Column:
    index: int
    unit: str


@dataclass
class Table:
    path: Path
    delimiter: str
    header: Row
    rows: list[Row]
    notes: list[str] = field(default_factory=list)  # what was skipped

    def place(self, row: Row, column: int) -> Place:
        return Place(
            self.path, row.number, f"row {row.number}, column '{self.header.cell(column)}'"
        )

    def error(self, message: str) -> StudyError:
        return Place(self.path, self.header.number).error(message)

    def part(self, rows: list[Row]) -> "Table":
        """Some of the rows, read with what the whole table shows of its decimal mark."""
        part = replace(self, rows=rows)
        vars(part)["_sure_marks"] = self._sure_marks
        return part

    def skipped(self, numbers: list[int], why: str) -> None:
        if numbers:
            self.notes.append(Place(self.path).warning(f"skipped {row_list(numbers)}: {why}."))

    def skip(self, unwanted: Callable[[Row], object], why: str) -> None:
        self.skipped([row.number for row in self.rows if unwanted(row)], why)
        self.rows = [row for row in self.rows if not unwanted(row)]

    def skip_summaries(self) -> None:
        """A row of means or totals under the measurements is not one more measurement."""
        self.skip(lambda row: any(map(_SUMMARY.fullmatch, row.cells)), "a summary, not a reading")

    def column(self, names: tuple[str, ...], working: str) -> Column | None:
        found = [
            Column(index, unit)
            for index, header in enumerate(self.header.cells)
            if (unit := unit_of(header, names, working)) is not None
        ]
        if len(found) > 1:
            headers = " and ".join(f"'{self.header.cells[column.index]}'" for column in found)
            raise self.error(f"{headers} could each be {names[0]}. Rename or remove all but one.")
        return found[0] if found else None

    def with_unit(self, column: Column, stated: str | None, working: str) -> Column:
        """The column with a unit that the user gave elsewhere, which must not contradict it."""
        if not stated:
            return column
        unit = spelling(stated)
        if not fits(unit, working):
            raise self.error(
                f"the unit given for it, '{stated}', does not fit. Check its spelling."
            )
        vague = not column.unit or (column.unit == "%" and unit.startswith("%"))
        if not vague and fits(column.unit, working):
            one, other = (read_number(f"1 {text}", working) for text in (unit, column.unit))
            if (one.value, one.basis) != (other.value, other.basis):
                raise self.error(
                    f"the header '{self.header.cells[column.index]}' says {column.unit}, but the "
                    f"unit is given as {stated}. Correct one of them."
                )
        return Column(column.index, unit)

    def numbers(self, column: Column, working: str) -> list[Number]:
        found = []
        for row in self.rows:
            text = self.text(row, column)
            with self.place(row, column.index).blamed():
                try:
                    found.append(read_number(text, working))
                except ValueError as problem:
                    raise ValueError(explained(problem, row.cell(column.index))) from None
        if len({number.basis for number in found}) > 1:
            raise self.error(f"'{self.header.cells[column.index]}' mixes chloride units. Use one.")
        return found

    def text(self, row: Row, column: Column) -> str:
        """A cell as a study file would have it: with a decimal point, and with its unit."""
        text = cell = row.cell(column.index)
        if not cell.isascii():
            text = narrow(cell)
        if grouped := _GROUPED.match(text):
            digits = re.sub(r"\D", "", grouped["whole"]) + "." + (grouped["part"] or "0")
            text = grouped["sign"] + digits + text[grouped.end() :]
        elif not isinstance(cell, Stored) and (found := _SEPARATED.match(text)):
            if found[2] not in self._decimal_marks(column.index, _may_be_thousands(found)):
                raise self.place(row, column.index).error(
                    f"'{text}' is ambiguous: its '{found[2]}' may mark decimals or thousands. "
                    "Write all numbers with one decimal mark and no thousands mark."
                )
            text = text.replace(",", ".", 1)
        if column.unit.startswith("%") and text.endswith("%"):
            text = text.removesuffix("%").rstrip()
        return f"{text} {column.unit}".strip() if text[-1:].isdigit() and _is_bare(text) else text

    def _decimal_marks(self, column: int, doubtful: bool) -> set[str]:
        if not doubtful:
            return {".", ","}
        # Files with semicolons come from countries that write 1.234,5.
        usual = {","} if self.delimiter == ";" else {"."}
        marks = self._sure_marks[column] or set().union(*self._sure_marks) or usual
        return marks if len(marks) == 1 else set()

    @cached_property
    def _sure_marks(self) -> list[set[str]]:
        """For each column, the marks that stand where no thousands mark could."""
        marks: list[set[str]] = [set() for _ in self.header.cells]
        for row in self.rows:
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


def explained(problem: ValueError, cell: str) -> str:
    """A number's error, with the cure that suits a table."""
    if "is not a number" in str(problem):
        return f"'{cell}' is not a number. Put the value to use in its place, or empty the cell."
    if "has no unit" in str(problem):
        return f"{problem} A unit in the header, as in `depth (mm)`, serves the whole column."
    return str(problem)


def row_list(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 8:,} more" if len(numbers) > 8 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], wanted: str, sheet: str | None = None
) -> Table:
    """`is_header` knows the header row by its cells; `wanted` says in words what it looks for."""
    failure: StudyError | None = None
    first: list[Row] = []
    notes: list[str] = []
    for delimiter, rows in readings_of(path, sheet, notes):
        first = first or rows
        if (start := _header_position(rows, is_header)) is None:
            continue
        try:
            table = _table(path, delimiter, rows, start, is_header)
            return replace(table, notes=notes + table.notes)
        except StudyError as problem:
            # One column with decimal commas looks like rows wider than their header.
            if delimiter != "," or len(rows[start].cells) > 1:
                raise
            failure = failure or problem
    if not first:
        raise Place(path).error("is empty. It needs a header row and rows of values.")
    widest = max(first[:20], key=lambda row: len(row.cells))
    raise failure or Place(path, widest.number).error(
        f"no header row has {wanted}. This row reads: {' | '.join(widest.cells)[:200]}. "
        "Name the columns in one row, with commas, semicolons or tabs between them."
    )


def _header_position(rows: list[Row], is_header: Callable[[list[str]], bool]) -> int | None:
    """A title may look like a header, so a later match wins until values have been seen."""
    found = None
    for position, row in enumerate(rows[:_HEADER_ROWS]):
        if is_header(row.cells):
            found = position
        elif found is not None and _has_values(row, rows[found]):
            break
    return found


def _has_values(row: Row, header: Row) -> bool:
    return any(map(_STARTS_AS_NUMBER.match, row.cells[: len(header.cells)]))


def _table(
    path: Path, delimiter: str, rows: list[Row], start: int, is_header: Callable[[list[str]], bool]
) -> Table:
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows[start:])
    header, *body = (Row(row.number, row.cells[margin:]) for row in rows[start:])
    table = Table(path, delimiter, header, body)
    if delimiter == "," and len(header.cells) == 2 and unit_in(header.cells[1], "mm"):
        raise table.error(
            f"'{', '.join(header.cells)}' may be two columns, or one with its unit and decimal "
            f"commas. Write `{header.cells[0]} ({header.cells[1]})`."
        )
    if body and all(not cell or _A_UNIT.fullmatch(cell) for cell in body[0].cells):
        table.header, table.rows = Row(header.number, list(_with_units(header, body[0]))), body[1:]
        if not is_header(table.header.cells) or ") (" in "".join(table.header.cells):
            raise Place(path, body[0].number).error(
                "these units differ from those in the header. Give each unit once."
            )
    table.skipped([row.number for row in rows[:start]], "above the header")
    numbers = {row.number for row in rows}
    last = rows[-1].number
    table.skipped([n for n in range(header.number, last) if n not in numbers], "empty")
    table.skip(lambda row: row.cells == header.cells, "the header again")
    table.skip(lambda row: re.match("#( |$)", row.cells[0]), "a comment")
    for row in table.rows:
        if len(row.cells) > len(header.cells):
            raise Place(path, row.number).error(
                f"row {row.number} has {len(row.cells)} cells, and the header {len(header.cells)}. "
                "Name every column; with decimal commas, put semicolons between the columns."
            )
    if not table.rows:
        raise table.error("has a header but no rows of values. Add them.")
    return table


def _with_units(header: Row, units: Row) -> Iterator[str]:
    for index, name in enumerate(header.cells):
        unit = units.cell(index).strip("()[]")
        words = [simple_name(text.replace("%", " pct ")) for text in (name, unit)]
        said = f"_{words[1]}_" in f"{words[0]}_"
        yield f"{name} ({unit})" if unit.strip("-") and not said else name
