"""Which columns hold the depths and the chloride."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.profiles.depths import DEPTH_UNITS, are_slices, depths_across, header_depth
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.survey import locate_named
from coverlife.reading.tables.cells import Row, are_codes, letter
from coverlife.reading.tables.headers import (
    bracketed,
    header_unit,
    unit_in,
    unit_of,
    without_brackets,
)
from coverlife.reading.tables.layout import Locate, read_table
from coverlife.reading.tables.summaries import magnitudes, warn_of_derived, without_derived
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import Number, read_number, spelling

_DEPTH = ("depth", "mid_depth", "mean_depth", "x")
_CHLORIDE = ("chloride", "chlorides", "chloride_content", "cl", "concentration", "c")
AGE_IN_TITLE = re.compile(
    r"(?i)(?<![\w.,])(\d+(?:\.\d+)?)[ _]?(y|yr|year|(?-i:d)|day|week|month)s?(?![a-z])"
)


@dataclass(frozen=True)
class Series:
    """A column of chloride. Its depths are in one or two other columns, or in its header."""

    column: Column
    depths: tuple[Column, ...] | Number
    title: str = ""  # what tells it from the other series


def read_profile_table(path: Path, options: ProfileOptions, sheet: str | None) -> Table:
    def by_name(row: Row, _: Sequence[Row]) -> list[int]:
        found = [i for i, cell in enumerate(row.cells) if unit_of(cell, _DEPTH, "mm") is not None]
        return found if len(set(row.cells) - {""}) > 1 else []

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

    locators: list[Locate] = [as_named] if options.depth else [depths_across, by_name, by_unit]
    wanted = f"a column '{(options.depth or _DEPTH)[0]}' and one of chloride"
    return read_table(path, options, sheet, locators, wanted, cure)


def find_series(table: Table, options: ProfileOptions, taken: set[int]) -> list[Series]:
    """`taken` are the columns that are known to hold something else."""
    if not options.depth and (
        across := depths_across(table.header, table.body[:20]) or _across_lines(table)
    ):
        return _series_across(table, options, across)
    depths = _depth_columns(table, options, taken)
    chlorides = _chloride_columns(
        table, options, taken | {i for own in depths for i in own}, len(depths)
    )
    found = []
    for index in chlorides:
        own = next((own for own in reversed(depths) if own[0] < index), depths[0])
        columns = [table.column(i, "mm", options.depth_unit, options.depth) for i in own]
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
    column = table.column(index, CHLORIDE, options.unit, options.chloride)
    return column if column.unit else Column(index, _unit_around(table, CHLORIDE, []) or "")


def _unit_around(table: Table, working: str, texts: list[str]) -> str | None:
    """The one unit of this kind that stands in `texts`, or in the row above the header."""
    texts = texts + [cell for row in _above(table)[:1] for cell in row.cells]
    units = {header_unit(text, working) for text in texts}
    units |= {unit_in(part, working) for text in texts for part in bracketed(text)}
    found = {unit for unit in units if unit and (working != "mm" or unit in DEPTH_UNITS)}
    return found.pop() if len(found) == 1 else None


def _series_across(table: Table, options: ProfileOptions, columns: list[int]) -> list[Series]:
    headers = [text for column in columns for text in table.names_of(column)]
    corner = [table.header.cell(i) for i in range(columns[0]) if not table.is_numeric(i)]
    labels = [cell for row in table.rows[:20] for cell in row.cells[: columns[0]]]
    own = _unit_around(table, CHLORIDE, headers + corner + labels) or ""
    if options.unit and own.strip("%") and spelling(options.unit) != own:
        raise table.error(
            f"says {own}, but the unit is given as {options.unit}. Correct one of them."
        )
    found = []
    for column in columns:
        value, unit = next(filter(None, map(header_depth, table.names_of(column)[::-1])))
        unit = unit or options.depth_unit or _unit_around(table, "mm", corner + headers) or ""
        if not unit:
            raise table.error(
                "has depths across the top, with no unit. Give it, as in "
                f"{options.cite('depth_unit', 'mm')}."
            )
        with table.place(table.header, column).blamed():
            depth = read_number(f"{value} {unit}", "mm")
        found.append(Series(Column(column, spelling(options.unit or own)), depth))
    return found


def _depth_columns(table: Table, options: ProfileOptions, taken: set[int]) -> list[tuple[int, ...]]:
    """For each block of columns side by side, its depth or the two ends of its slices."""
    if options.depth:
        found = [i for name in options.depth for i in table.chosen("depth", name, "mm")]
    else:
        named = table.matching(_DEPTH, "mm")
        lengths = [
            i
            for i, header in enumerate(table.header.cells)
            if header_unit(header, "mm") in DEPTH_UNITS and i not in taken and i in table.filled
        ]
        for a, b in pairwise(table.filled):
            known = [i in lengths + named for i in (a, b)]
            fitting = all(known) or (known[0] and not header_unit(table.header.cell(b), CHLORIDE))
            if (
                b == a + 1
                and fitting
                and (not named or {a, b} & {*named})
                and are_slices(table.rows, a, b, touching=b not in table.header.copies)
            ):
                return [(a, b)]
        varying = [i for i in lengths if len({row.cell(i) for row in table.rows} - {""}) > 1]
        found = named or varying or lengths
        if len(found) == 1 and found[0] + 1 in varying and found[0] - 1 not in varying:
            pair = [found[0], found[0] + 1]
            found = pair if are_slices(table.rows, pair[0], pair[1], touching=False) else found
        if len(found) == 2 and found[1] == found[0] + 1:
            both = list(map(table.option_name, found))
            raise table.error(
                f"{table.titles(found)} could each be the depth. Name one, as in "
                f"{options.cite('depth', both[0])}, or the two ends of each slice: "
                f"{options.cite('depth', *both)}."
            )
    if len(found) == 2 and found[1] == found[0] + 1:
        return [tuple(found)]
    if not found:
        raise table.error(
            f"has no column of depths. Name it, as in {options.cite('depth', 'A:A')}."
        )
    in_blocks = all(b > a + 1 for a, b in pairwise(found)) and (
        options.depth or len({table.names_of(i)[-1].casefold() for i in found}) == 1
    )
    return [(i,) for i in found] if in_blocks else [(table.only(found, "the depth", "depth"),)]


def _chloride_columns(
    table: Table, options: ProfileOptions, taken: set[int], blocks: int
) -> list[int]:
    if options.chloride:
        return list(
            dict.fromkeys(
                i for name in options.chloride for i in table.chosen("chloride", name, CHLORIDE)
            )
        )
    free = [i for i in table.filled if i not in taken]
    named = [i for i in table.matching(_CHLORIDE, CHLORIDE) if i in free]
    units = {i: unit for i in free if (unit := header_unit(table.header.cell(i), CHLORIDE))}
    # A bare percentage may be of anything, such as moisture.
    sure = [i for i, unit in units.items() if unit != "%"]
    numeric = [
        i
        for i in free
        if i > min(taken, default=-1) and table.is_numeric(i) and table.header.cell(i)
    ]
    if not units and not named:
        numeric = [
            i
            for i in numeric
            if not header_unit(table.header.cell(i), "mm")
            and not header_unit(table.header.cell(i), "yr")
        ]
    found = sorted({*named, *sure}) or list(units) or numeric
    if not found:
        raise table.error(
            "has no column of chloride. Head it as in `chloride (%concrete)`, or name it, as in "
            f"{options.cite('chloride', 'B:B')}."
        )
    if (
        len(named) == 1
        and named == found
        and are_codes(table.header.cell(i) for i in numeric or found)
    ):
        found = sorted({*named, *numeric})  # the cores A, B and C
    if not _are_cores(table, found, units, blocks):
        found = _cores_among(table, found, units, blocks) or found
    unnamed = found[-1] + 1
    if not table.header.cell(unnamed) and unnamed in free and table.is_numeric(unnamed):
        found.append(unnamed)
    elif len(found) == 1 or _are_cores(table, found, units, blocks):
        return found
    elif len(named) == 1 and _outweighs(table, named[0], found, units):
        others = [i for i in found if i not in named]
        table.warn(
            f"read the chloride from {table.title(named[0])}, and skipped {table.titles(others)}. "
            "To read others, name each, as in "
            f"{options.cite('chloride', table.option_name(others[0]))}."
        )
        return named
    each = list(map(table.option_name, found))
    raise table.error(
        f"{table.titles(found)} could each be the chloride. Name one, as in "
        f"{options.cite('chloride', each[0])}. If each is a core of the same concrete, name all: "
        f"{options.cite('chloride', *each[:12])} and {options.cite('pool')}."
    )


def _cores_among(table: Table, columns: list[int], units: dict[int, str], blocks: int) -> list[int]:
    """The columns of cores, if all the others are their mean, sd or the like."""
    rest, derived = without_derived(table, columns)
    if not derived or not _are_cores(table, rest, units, blocks):
        return []
    warn_of_derived(table, derived)
    return rest


def _outweighs(table: Table, named: int, columns: list[int], units: dict[int, str]) -> bool:
    """Total chloride exceeds the free, and a reading its sd."""
    totals = np.nansum(magnitudes(table.rows, columns)[0], axis=0)
    return len(set(units.values())) == 1 and columns[totals.argmax()] == named


def _are_cores(table: Table, columns: list[int], units: dict[int, str], blocks: int) -> bool:
    """Columns that differ by a word may be total and free chloride, or a mean and its sd."""
    titles = [without_brackets(table.header.cell(column)) for column in columns]
    if len({units.get(column) for column in columns} - {None}) > 1:
        return False
    if blocks == len(columns) or all(map(AGE_IN_TITLE.search, titles)):
        return True
    amounts = any(re.search(r"(?:^| )\d[\d.,]* [^\W\d]{2}", title) for title in titles)  # 3 Jahre
    return len(set(titles)) == len(titles) and are_codes(titles) and not amounts


def _title(table: Table, column: int, depth: int, others: list[int]) -> str:
    header = table.header.cell(column)
    title = header.split("(")[0].strip()
    if title and sum(table.header.cell(i).split("(")[0].strip() == title for i in others) == 1:
        return title
    if table.header.cells.count(header) == 1 and header:
        return header
    above = [row.cell(i) for row in _above(table)[:1] for i in (column, depth) if row.cell(i)]
    return above[0] if above else f"column {letter(column)}"
