"""What the user may give once for a whole table, or leave to a column: an age, for one."""

from dataclasses import dataclass

from coverlife.errors import Place, StudyError
from coverlife.reading.tables.cells import Row, starts_as_number
from coverlife.reading.tables.headers import bracketed, header_unit, without_brackets
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import Number, read_number

_AGE = ("age", "exposure_time")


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

    def of(self, row: Row, bare_unit: str | None = None) -> Number | None:
        """Its value in this row, if there is one. A bare number takes `bare_unit`."""
        table = self.table
        if self.column and row.cell(self.column.index):
            column = Column(self.column.index, self.column.unit or bare_unit or "")
            place = table.place(row, column.index)
            number = table.number(table.text(row, column), row, column, self.working)
        elif self.text is not None:
            with (
                place := Place(table.path, None, table.options.cite(self.option, self.text))
            ).blamed():
                number = read_number(self.text, self.working, bare_unit=bare_unit)
        else:
            return None
        if number.value < 0:
            raise place.error("is negative. Give 0 or more.")
        return number

    def lacking(self, row: Row) -> StudyError:
        """The error for a row that has no age."""
        table, cite = self.table, self.table.options.cite
        if self.column:
            return table.place(row, self.column.index).error(
                "needs the time of exposure. Fill it in."
            )
        times = [header for header in table.header.cells if header_unit(header, "yr")]
        return table.error(
            f"needs the time of exposure. Give it, as in {cite('age', '12 yr')}, or name its "
            f"column, as in {cite('age', times[0] if times else 'COLUMN (yr)')}."
        )


def find_constant(
    table: Table, option: str, text: str | None, names: tuple[str, ...], working: str
) -> Constant:
    """`text` is a value, or names a column, with its unit if the header lacks a known one."""
    own = table.matching(names, working)
    if text is None or (starts_as_number(text) and text not in table.header.cells):
        if own and text is not None:
            raise table.error(
                f"has a column for what {table.options.cite(option, text)} gives too. Keep one of "
                "them."
            )
        column = table.column(table.only(own, f"the {option}", option), working) if own else None
        return Constant(table, option, working, text, column)
    unit = None
    if not table.named(text, working) and bracketed(text):
        text, unit = (
            text[: text.rindex("(")].strip() if "(" in text else without_brackets(text),
            bracketed(text)[-1],
        )
    index = table.only(table.chosen(option, text, working), f"the {option}", option)
    return Constant(table, option, working, column=table.column(index, working, unit, [text]))


def find_age(table: Table, text: str | None) -> Constant:
    return find_constant(table, "age", text, _AGE, "yr")
