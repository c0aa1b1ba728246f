"""Readings of one quantity, from one or several columns of a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from coverlife.reading.tables.cells import (
    Row,
    are_codes,
    lettered,
    letters,
    magnitude,
    plural,
    starts_as_number,
)
from coverlife.reading.tables.headers import header_unit, simple_name, splits, unit_of
from coverlife.reading.tables.layout import each_sheet, read_table
from coverlife.reading.tables.options import TableOptions
from coverlife.reading.tables.selection import keep_where
from coverlife.reading.tables.summaries import (
    magnitudes,
    skip_summaries,
    warn_of_derived,
    without_derived,
)
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import Number, in_unit


@dataclass(frozen=True, kw_only=True)
class SurveyOptions(TableOptions):
    column: tuple[str, ...] = ()
    unit: str | None = None
    date: str | None = None


@dataclass(frozen=True)
class Survey:
    """The readings of one sheet, row by row."""

    table: Table
    cells: list[tuple[Row, Column]]
    numbers: list[Number]
    working: str

    @property
    def columns(self) -> list[int]:
        return sorted({column.index for _, column in self.cells})

    def summary(self) -> str:
        unit, values = self.numbers[0].unit, [number.value for number in self.numbers]
        low, high = (in_unit(end(values), self.working, unit) for end in (min, max))
        count = f"{len(values):,} reading{plural(values)}"
        return f"{self.table.titles(self.columns)}: {count}, {low:g} to {high:g} {unit}".strip()


def read_surveys(path: Path, quantity: str, working: str, options: SurveyOptions) -> list[Survey]:
    return [_read(path, sheet, quantity, working, options) for sheet in each_sheet(options)]


def _read(
    path: Path, sheet: str | None, quantity: str, working: str, options: SurveyOptions
) -> Survey:
    names = options.column or (quantity,)

    def alone(row: Row, below: Sequence[Row]) -> list[int]:
        """A file of nothing but one column of numbers needs no header."""
        bare = below and all(len(r.cells) == 1 and magnitude(r.cells[0]) for r in below)
        return [0] if bare and not row.cells and not options.column else []

    def cure(header: Row) -> str:
        likely = [cell for cell in header.cells if header_unit(cell, working)]
        example = options.cite("column", *(list(dict.fromkeys(likely))[:6] or header.cells[-1:]))
        return (
            f"Name the readings' column, as in {example}, or by its letter, as in B:B. For a grid "
            f"or a row of readings, give {options.cite('column', 'B:F')} and "
            f"{options.cite('rows', '2-9')}."
        )

    def named(row: Row, below: Sequence[Row]) -> list[int]:
        found = locate_named(row, below, names, working, options)
        beside = row.cells[found[-1] + 1 :] if found else []
        lying = len(beside) > 2 and all(map(magnitude, beside))
        return [] if lying and not any(magnitude(r.cell(found[0])) for r in below) else found

    table = read_table(path, options, sheet, [named, alone], f"a column '{names[0]}'", cure)
    keep_where(table)
    indices = _columns(table, names, working) if table.header.cells or options.column else [0]
    _skip_rows_without_readings(table, indices, quantity)
    skip_summaries(table, indices, pooled=True)
    indices, derived = without_derived(table, indices)
    warn_of_derived(table, derived)
    _refuse_counters(table, indices, names)
    columns = [table.column(index, working, options.unit, names) for index in indices]
    if len(units := {column.unit for column in columns} - {""}) == 1 and not options.unit:
        # Where a merged header was saved as text, only its first column has the unit.
        (unit,) = units
        columns = [
            c if table.header.cell(c.index) and c.unit else Column(c.index, unit) for c in columns
        ]
    cells = [
        (row, column)
        for row in table.rows
        for column in columns
        if row.cell(column.index) and column.index not in row.copies
    ]
    if not cells:
        raise table.error(f"has no readings of {quantity}. Add them.")
    return Survey(table, cells, table.numbers(cells, working), working)


def locate_named(
    row: Row, below: Sequence[Row], names: Sequence[str], working: str, options: TableOptions
) -> list[int]:
    """The columns with these names, if this row heads them."""
    simple = tuple(simple_name(name) for name in names if not lettered(name))
    if simple:
        found = [i for i, c in enumerate(row.cells) if unit_of(c, simple, working) is not None]
        # A name may join two lines of a header, as `Cover top (mm)` does.
        return found or [
            i
            for i, cell in enumerate(row.cells)
            if cell
            and below
            and below[0].cell(i)
            and simple_name(f"{cell.partition('(')[0]} {below[0].cell(i).partition('(')[0]}")
            in [simple_name(name.partition("(")[0]) for name in names]
        ]
    columns = [column for name in names for column in lettered(name) or ()]
    if not row.cells:
        return columns if options.rows else []
    cells = [row.cell(column) for column in columns]
    return columns if any(cells) and not any(map(starts_as_number, cells)) else []


def _columns(table: Table, names: tuple[str, ...], working: str) -> list[int]:
    found: list[int] = []
    for name in names:
        columns = table.chosen("column", name, working)
        merged = all(b == a + 1 and b in table.header.copies for a, b in pairwise(columns))
        alike = merged and are_codes(
            table.header.cell(column) for column in without_derived(table, columns)[0]
        )
        if len(columns) > 1 and not alike and not lettered(name):
            each = list(map(table.option_name, columns))
            raise table.error(
                f"{table.titles(columns)} could each be {name}. Name one, as in "
                f"{table.options.cite('column', each[0])}, or all that hold readings: "
                f"{table.options.cite('column', *each)}."
            )
        found += columns
    found = sorted(set(found))
    if len(names) == 1 and not lettered(names[0]):
        _refuse_siblings(table, found, working)
    return found


def _refuse_siblings(table: Table, found: list[int], working: str) -> None:
    """More readings may stand beside, under no header or under `Cover 2`."""
    name = next(splits(table.header.cell(found[0]), working))[0]
    siblings = [
        column
        for column, header in enumerate(table.header.cells)
        if column not in found
        and re.fullmatch(rf"{re.escape(name)}_?\d+", next(splits(header, working))[0])
    ]
    beside = found[-1] + 1
    while not table.header.cell(beside) and beside in table.filled and table.is_numeric(beside):
        siblings.append(beside)
        beside += 1
    if siblings and not name[-1:].isdigit():
        everything = sorted(found + siblings)
        whole = everything == list(range(everything[0], everything[-1] + 1))
        wide = (
            [letters(everything[0], everything[-1])]
            if whole
            else [letters(i, i) for i in everything]
        )
        raise table.error(
            f"{table.titles(siblings)} may hold more readings of {table.title(found[0])}. Say "
            "which "
            f"to read: {table.options.cite('column', *wide)}, or only "
            f"{table.options.cite('column', letters(found[0], found[-1]))}."
        )


def _skip_rows_without_readings(table: Table, columns: list[int], quantity: str) -> None:
    def own(row: Row) -> list[str]:
        return [row.cell(i) for i in columns if row.cell(i) and i not in row.copies]

    table.skip(lambda row: not own(row), f"no value of {quantity}", warn=True)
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


def _refuse_counters(table: Table, columns: list[int], names: tuple[str, ...]) -> None:
    """A title over the whole table may make the points' numbers look like readings."""
    for column in columns:
        values = magnitudes(table.rows, [column])[0][:, 0]
        if (
            len(values) > 4
            and values[0] in (0, 1)
            and (np.diff(values) == 1).all()
            and letters(column, column) not in names
        ):
            raise table.error(
                f"column {table.title(column)} counts the rows, so it may hold no readings. Name "
                "the readings' columns by letter, as in "
                f"{table.options.cite('column', letters(column + 1, column + 1))}."
            )
