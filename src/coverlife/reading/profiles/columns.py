"""Finds a table of profiles, and pairs each column of chloride with its depths."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS
from coverlife.reading.profiles.chloride_columns import chloride_columns
from coverlife.reading.profiles.depth_columns import DEPTH_NAMES, depth_columns
from coverlife.reading.profiles.depths import DEPTH_UNITS, depths_across, header_depth
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.tables.cells import Row, letter, starts_as_number
from coverlife.reading.tables.column_roles import Claim, claim_of
from coverlife.reading.tables.column_units import header_unit_with_basis, with_unit
from coverlife.reading.tables.headers import (
    bracketed,
    header_unit,
    unit_in,
    unit_of,
)
from coverlife.reading.tables.layout import Locate, locate_named, read_table
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import PERCENT_IN, Number, read_number, spelling, with_basis
from coverlife.reading.vocabulary import meaning


@dataclass(frozen=True)
class Series:
    """A column of chloride. Its depths are in one or two other columns, or in its header."""

    column: Column
    depths: tuple[Column, ...] | Number
    title: str = ""  # what tells it from the other series


def read_profile_table(path: Path, options: ProfileOptions, sheet: str | None) -> Table:
    def by_name(row: Row, _: Sequence[Row]) -> list[int]:
        found = [
            i for i, cell in enumerate(row.cells) if unit_of(cell, DEPTH_NAMES, "mm") is not None
        ]
        return found if len(set(row.cells) - {""}) > 1 else []

    def by_word(row: Row, below: Sequence[Row]) -> list[int]:
        found = [
            i for i, cell in enumerate(row.cells) if claim_of(cell, "depth", "mm") >= Claim.NAMED
        ]
        numeric = [i for i in found if any(starts_as_number(r.cell(i)) for r in below[:3])]
        return numeric if len(set(row.cells) - {""}) > 1 else []

    def by_unit(row: Row, below: Sequence[Row]) -> list[int]:
        found = [
            i
            for i, cell in enumerate(row.cells)
            if cell
            and (header_unit(cell, "mm") or (below and unit_in(below[0].cell(i), "mm")))
            in DEPTH_UNITS
            and not header_depth(cell)
        ]
        return found if len(set(row.cells) - {""}) > 1 else []

    def as_named(row: Row, below: Sequence[Row]) -> list[int]:
        return locate_named(row, below, options.depth, "mm", options)

    def cure(header: Row) -> str:
        names = [cell for cell in header.cells if cell]
        depth, chloride = options.cite("depth", names[0]), options.cite("chloride", names[-1])
        return f"Name the columns, as in {depth} and {chloride}."

    locators: list[Locate] = (
        [as_named] if options.depth else [depths_across, by_name, by_unit, by_word]
    )
    wanted = f"a column '{(options.depth or DEPTH_NAMES)[0]}' and one of chloride"
    return read_table(path, options, sheet, locators, wanted, cure)


def find_series(table: Table, options: ProfileOptions, taken: set[int]) -> list[Series]:
    """`taken` are the columns that are known to hold something else."""
    if not options.depth and (
        across := depths_across(table.header, table.body[:20]) or _across_lines(table)
    ):
        return _series_across(table, options, across)
    depths = depth_columns(table, options, taken)
    chlorides = chloride_columns(
        table, options, taken | {i for own in depths for i in own}, len(depths)
    )
    found = []
    for index in chlorides:
        own = next((own for own in reversed(depths) if own[0] < index), depths[0])
        columns = [with_unit(table, i, "mm", options.depth_unit, options.depth) for i in own]
        unit = next((column.unit for column in columns if column.unit), "")
        columns = [Column(column.index, column.unit or unit) for column in columns]
        title = _title(table, index, own[0], chlorides) if len(chlorides) > 1 else ""
        found.append(Series(_chloride(table, options, index), tuple(columns), title))
    return found


def _across_lines(table: Table) -> list[int]:
    """Depths in one line of a header that has several."""
    cells = [
        next(filter(header_depth, table.names_of(i)[::-1]), cell)
        for i, cell in enumerate(table.header.cells)
    ]
    return depths_across(Row(0, cells), table.body[:20])


def _above(table: Table) -> list[Row]:
    return [row for row in table.sheet.rows[:200] if row.number < table.header.number][::-1]


def _chloride(table: Table, options: ProfileOptions, index: int) -> Column:
    column = with_unit(table, index, CHLORIDE, options.unit, options.chloride)
    return column if column.unit else Column(index, _unit_around(table, CHLORIDE, []) or "")


def _unit_around(table: Table, working: str, texts: list[str]) -> str | None:
    """The one unit of this kind that stands in `texts`, or in the row above the header."""
    texts = texts + [cell for row in _above(table)[:1] for cell in row.cells]
    own = [header_unit_with_basis(text, working) for text in texts if header_unit(text, working)]
    units: set[str | None] = {*own} or {
        unit_in(part, working) for text in texts for part in bracketed(text)
    }
    found = {unit for unit in units if unit and (working != "mm" or unit in DEPTH_UNITS)}
    return found.pop() if len(found) == 1 else None


def _series_across(table: Table, options: ProfileOptions, columns: list[int]) -> list[Series]:
    headers = [text for column in columns for text in table.names_of(column)]
    corner = [table.header.cell(i) for i in range(columns[0]) if not table.is_numeric(i)]
    labels = [cell for row in table.rows[:20] for cell in row.cells[: columns[0]]]
    own = _unit_around(table, CHLORIDE, headers + corner + labels) or ""
    unit = spelling(options.unit or own)
    if own in PERCENT_IN and unit in CHLORIDE_UNITS[1:]:
        own = unit = with_basis(own, unit[1:])
    if odd := [text for text in headers + corner if meaning(text).roles & {"salt", "foreign"}]:
        table.doubt(
            f"'{odd[0]}' may not be chloride. Give the values of chloride, and head them so."
        )
    if own.strip("%") and unit != own:
        raise table.error(
            f"says {own}, but the unit is given as {options.unit}. Correct one of them."
        )
    found = []
    for column in columns:
        value, length = next(filter(None, map(header_depth, table.names_of(column)[::-1])))
        length = length or options.depth_unit or _unit_around(table, "mm", corner + headers) or ""
        if not length:
            raise table.error(
                "has depths across the top, with no unit. Give it, as in "
                f"{options.cite('depth_unit', 'mm')}."
            )
        with table.place(table.header, column).blamed():
            depth = read_number(f"{value} {length}", "mm")
        found.append(Series(Column(column, unit), depth))
    return found


def _title(table: Table, column: int, depth: int, others: list[int]) -> str:
    header = table.header.cell(column)
    title = header.split("(")[0].strip()
    if title and sum(table.header.cell(i).split("(")[0].strip() == title for i in others) == 1:
        return title
    if table.header.cells.count(header) == 1 and header:
        return header
    above = [row.cell(i) for row in _above(table)[:1] for i in (column, depth) if row.cell(i)]
    return above[0] if above else f"column {letter(column)}"
