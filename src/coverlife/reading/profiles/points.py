"""The readings of a table of profiles: each with its row, its depth and its age."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.profiles.chloride_columns import AGE_IN_TITLE
from coverlife.reading.profiles.columns import Series
from coverlife.reading.profiles.depths import depth_in
from coverlife.reading.tables.cells import Row, magnitude, row_list, starts_as_number
from coverlife.reading.tables.constants import Constant
from coverlife.reading.tables.numbers import numbers
from coverlife.reading.tables.table import Table
from coverlife.reading.units import Number, read_number


@dataclass(frozen=True, slots=True)
class Point:
    row: Row
    series: Series
    depth: Number
    chloride: Number
    age: Number | None = None


def skip_rows_without_points(table: Table, depths: list[int], chlorides: list[int]) -> None:
    def lacks_depth(row: Row) -> bool:
        # Beside a reading, `about 5` is meant as a depth. Alone, `Core 5` is a heading.
        depth = r"\b\d|^=|[¼-¾⅛-⅞]" if has_number(row) else r"^\W{0,2}\d|^=|^[¼-¾]"
        return bool(depths) and not any(re.search(depth, row.cell(i)) for i in depths)

    def has_number(row: Row) -> bool:
        return any(starts_as_number(row.cell(i)) for i in chlorides)

    if skipped := table.skip(lambda row: lacks_depth(row) and has_number(row), "no depth"):
        table.warn("rows_without_depth", rows=row_list(skipped))
    table.skip(lacks_depth, "no depth or chloride")
    table.skip(
        lambda row: not any(row.cell(i) and i not in row.copies for i in chlorides), "no chloride"
    )


def fill_down(table: Table, depths: list[int], columns: list[int]) -> None:
    """A label that is written only where the depths start again holds for the rows under it."""
    firsts = [re.match(r"[\d.,]*", row.cell(depths[0]) if depths else "") for row in table.rows]
    at = [(magnitude(first[0]) or (0.0,))[0] if first else 0.0 for first in firsts]
    starts = [True, *(b < a or not depths for a, b in pairwise(at))]
    for column in columns:
        cells = [row.cell(column) for row in table.rows]
        if (
            any(cells[:1])
            and not all(cells)
            and all(start for cell, start in zip(cells, starts, strict=True) if cell)
        ):
            for index, row in enumerate(table.rows):
                if not cells[index]:
                    table.rows[index] = row.with_cell(column, table.rows[index - 1].cell(column))
            table.aside.append(f"took each empty cell of {table.title(column)} for the one above")


def read_points(table: Table, series: list[Series], age: Constant) -> list[Point]:
    cells = [
        (row, one)
        for one in series
        for row in table.rows
        if row.cell(one.column.index) and one.column.index not in row.copies
    ]
    if not cells:
        raise table.error("has no values of chloride. Add them.")
    if isinstance(series[0].depths, Number):
        cells.sort(key=lambda cell: cell[0].number)
    values = numbers(table, [(row, one.column) for row, one in cells], CHLORIDE, bounds="<")
    in_titles = {one.title: AGE_IN_TITLE.search(one.title) for one in series}
    ages = {row.number: None if all(in_titles.values()) else age.of(row) for row in table.rows}
    if all(in_titles.values()) and age.given:
        raise table.error(
            f"its headers give the ages. Remove {table.options.cite('age', age.text or '')}."
        )
    points = []
    for position, (row, one) in enumerate(cells):
        depth = one.depths if isinstance(one.depths, Number) else depth_in(table, row, one.depths)
        if not (value := values.get(position)) or not depth:
            continue
        if value.value < 0:
            cure = table.options.cite("missing", row.cell(one.column.index))
            table.doubt(
                f"is negative. Correct it, or say {cure}.", table.place(row, one.column.index)
            )
        own_age = ages[row.number]
        if all(in_titles.values()) and (stated := in_titles[one.title]):
            own_age = read_number(f"{stated[1]} {stated[2].lower()}", "yr")
            one = replace(one, title=AGE_IN_TITLE.sub("", one.title).strip(" ,_"))
        points.append(Point(row, one, depth, value, own_age))
    return points
