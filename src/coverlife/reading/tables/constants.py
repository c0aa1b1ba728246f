"""What the user may give once for a whole table, or leave to a column: an age, for one."""

from dataclasses import dataclass, replace

from coverlife.notices import Place, StudyError
from coverlife.reading.tables.cells import Row, starts_as_number
from coverlife.reading.tables.column_roles import Claim, claims
from coverlife.reading.tables.column_units import Read, with_unit
from coverlife.reading.tables.headers import bracketed, header_unit, heading, without_brackets
from coverlife.reading.tables.numbers import number
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import Number, read_number

_ROUNDING = 0.05  # within which a column and the value given for it agree


@dataclass(frozen=True)
class Constant:
    table: Table
    option: str
    working: str
    text: str | None = None
    column: Column | None = None

    @property
    def given(self) -> bool:
        return self.column is not None or self.text is not None

    @property
    def columns(self) -> list[int]:
        """Those from which it is taken."""
        return [self.column.index] if self.column else []

    @property
    def read(self) -> list[Read]:
        return [Read(self.column, self.option, self.working)] if self.column else []

    def of(self, row: Row, bare_unit: str | None = None) -> Number | None:
        """Its value in this row, if there is one. A bare number takes `bare_unit`."""
        table = self.table
        if self.column and row.cell(self.column.index):
            column = Column(self.column.index, self.column.unit or bare_unit or "")
            place, found = table.place(row, column.index), number(table, row, column, self.working)
        elif self.text is not None:
            place = Place(table.path, None, table.options.cite(self.option, self.text))
            with place.blamed():
                found = read_number(self.text, self.working, bare_unit=bare_unit)
        else:
            return None
        if found and found.value < 0:
            raise place.error("is negative. Give 0 or more.")
        return found

    def lacking(self, row: Row) -> StudyError:
        """The error for a row that has no age."""
        table, cite = self.table, self.table.options.cite
        if self.columns and (self.column or table.options.style == "key"):
            place = table.place(row, self.columns[0])
            return place.error("needs the time of exposure. Fill it in.")
        times = [header for header in table.header.cells if header_unit(header, "yr")]
        return table.error(
            f"needs the time of exposure. Give it, as in {cite('age', '12 yr')}, or name its "
            f"column, as in {cite('age', times[0] if times else 'COLUMN (yr)')}."
        )


def find_constant(
    table: Table, option: str, text: str | None, own: list[int], working: str
) -> Constant:
    """`text` is a value, or names a column, with its unit if the header lacks a known one.

    `own` are the columns whose headers say that they hold it.
    """
    if text is None:
        column = own and with_unit(table, table.only(own, f"the {option}", option), working)
        return Constant(table, option, working, None, column or None)
    if starts_as_number(text) and text not in table.header.cells:
        given = Constant(table, option, working, text)
        if own:
            _hold_against(given, own[0])
        return given
    unit = None
    if not table.named(text, working) and bracketed(text):
        unit = bracketed(text)[-1]
        text = text[: text.rindex("(")].strip() if "(" in text else without_brackets(text)
    index = table.only(table.chosen(option, text, working), f"the {option}", option)
    return Constant(table, option, working, column=with_unit(table, index, working, unit, [text]))


def _hold_against(given: Constant, index: int) -> None:
    """A value that is given beside a column for it must agree with that."""
    table, header = given.table, given.table.header.cell(index)
    unit = header_unit(header, given.working) or ("yr" if given.working == "yr" else "%binder")
    trial = replace(table, doubts=[], not_numbers={})
    column, value = Column(index, unit), given.of(table.rows[0], unit)
    rows = {row.cell(index): row for row in table.rows if starts_as_number(row.cell(index))}
    values = [
        own.value for row in rows.values() if (own := number(trial, row, column, given.working))
    ]
    if not value or all(abs(own - value.value) <= _ROUNDING * value.value for own in values):
        return
    option = table.options.cite(given.option, str(given.text))
    said = f"column {table.title(index)} differs from {option}"
    # A specimen is older than its exposure. A study's `age` is the structure's own.
    is_older = len(values) == 1 and values[0] > value.value and table.options.style != "key"
    if is_older and heading(header, "yr")[0].subject == "age":
        table.aside.append(f"{said}, which is used")
    else:
        table.doubt(f"{said}. Keep one of them, as with {table.each_of(given.option, [index])}.")


def named_columns(table: Table, subject: str, working: str, exact: tuple[str, ...]) -> list[int]:
    """Those that plainly hold it, with a unit; or that have its very name."""
    found = {i for i, own in claims(table, subject, working).items() if own == Claim.PLAIN}
    with_units = {i for i in found if table.unit(i, working)}
    return sorted({*filter(table.is_numeric, with_units), *table.matching(exact, working)})
