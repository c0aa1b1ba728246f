"""Readings of one quantity, from one or several columns of a table."""

from dataclasses import dataclass
from pathlib import Path

from coverlife.reading.frequencies import frequencies
from coverlife.reading.survey_columns import SurveyOptions, doubt_counters, find_columns, find_table
from coverlife.reading.tables.cells import (
    Row,
    plural,
    starts_as_number,
)
from coverlife.reading.tables.column_units import Read, with_unit
from coverlife.reading.tables.explain import explain
from coverlife.reading.tables.labels import names_a_statistic
from coverlife.reading.tables.layout import each_sheet
from coverlife.reading.tables.numbers import numbers
from coverlife.reading.tables.selection import keep_where
from coverlife.reading.tables.summaries import (
    skip_summaries,
    warn_of_derived,
    without_derived,
)
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import Number, in_unit

__all__ = ["Survey", "SurveyOptions", "read_surveys"]


@dataclass(frozen=True)
class Survey:
    """The readings of one sheet, row by row."""

    table: Table
    cells: list[tuple[Row, Column]]
    numbers: list[Number]
    working: str
    counts: int | None = None  # the column that says how often each value was read

    @property
    def columns(self) -> list[int]:
        return sorted({column.index for _, column in self.cells})

    def summary(self) -> str:
        unit, values = self.numbers[0].unit, [number.value for number in self.numbers]
        low, high = (in_unit(end(values), self.working, unit) for end in (min, max))
        count = f"{len(values):,} reading{plural(values)}"
        if self.counts is not None:
            count += f" by the counts in {self.table.title(self.counts)}"
        return f"{self.table.titles(self.columns)}: {count}, {low:g} to {high:g} {unit}".strip()


def read_surveys(
    path: Path, quantity: str, working: str, options: SurveyOptions, bounds: str = ""
) -> list[Survey]:
    """`bounds` are the signs, < or >, that a reading may have."""
    found = []
    for sheet in each_sheet(options):
        table = find_table(path, sheet, quantity, working, options)
        with table.gathering_doubts():
            found.append(_read(table, quantity, working, options, bounds))
    return found


def _read(table: Table, quantity: str, working: str, options: SurveyOptions, bounds: str) -> Survey:
    names = options.column or (quantity,)
    keep_where(table)
    indices = find_columns(table, quantity, working, options)
    columns = [with_unit(table, index, working, options.unit, names) for index in indices]
    if len(units := {column.unit for column in columns} - {""}) == 1 and not options.unit:
        # Where a merged header was saved as text, only its first column has the unit.
        (unit,) = units
        columns = [
            c if table.header.cell(c.index) and c.unit else Column(c.index, unit) for c in columns
        ]
    explain(table, [Read(column, quantity, working) for column in columns], pooled=True)
    _skip_rows_without_readings(table, indices, quantity)
    skip_summaries(table, indices, pooled=True)
    indices, derived = without_derived(table, indices)
    warn_of_derived(table, derived)
    doubt_counters(table, indices, names)
    cells = [
        (row, column)
        for row in table.rows
        for column in columns
        if column.index in indices and row.cell(column.index) and column.index not in row.copies
    ]
    if not cells:
        raise table.error(f"has no readings of {quantity}. Add them.")
    found = numbers(table, cells, working, bounds)
    repeats, counts = frequencies(table, cells, options.counts)
    kept = [i for i in found for _ in range(repeats[i])]
    return Survey(table, [cells[i] for i in kept], [found[i] for i in kept], working, counts)


def _skip_rows_without_readings(table: Table, columns: list[int], quantity: str) -> None:
    def own(row: Row) -> list[str]:
        return [row.cell(i) for i in columns if row.cell(i) and i not in row.copies]

    if columns == [0]:  # where labels would stand, as `Total` does under a column of classes
        table.skip(lambda row: row.cell(1) and names_a_statistic(row.cell(0)), "a summary")
    table.skip(lambda row: not own(row), f"no value of {quantity}")
    last = max(
        (i for i, row in enumerate(table.rows) if any(map(starts_as_number, own(row)))),
        default=len(table.rows),
    )
    tail = table.rows[last : last + 2]
    if (
        len(tail) == 2
        and tail[1].number > tail[0].number + 1
        and not any(cell.startswith("=") for row in table.rows[last:] for cell in own(row))
    ):
        table.skip(lambda row: row.number > tail[0].number, "text under the table")
