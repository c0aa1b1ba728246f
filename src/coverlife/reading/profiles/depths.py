"""Depths as laboratories write them: a number, a slice's range, or a row across the top."""

import re
from collections.abc import Sequence
from itertools import pairwise

from coverlife.reading.tables.cells import Row, Stored, is_date, magnitude, without_fractions
from coverlife.reading.tables.headers import header_unit, narrow, unit_in
from coverlife.reading.tables.numbers import number, unit_at
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import Number, tidy

DEPTH_UNITS = ("mm", "cm", "in", "inch", "inches")
_END = r"\d+(?:[.,]\d+)?|\.\d+"
_UNIT = r'mm|cm|inch(?:es)?|in\b\.?|"'
# The word between the ends may be of any language: 5 to 25, 5 bis 25, 5 à 25.
_BETWEEN = r" ?(?:[-–—−~〜…÷]|\.\.\.?) ?| [^\W\dxX]{1,4} "
_RANGE = re.compile(rf"(?i)({_END}) ?({_UNIT})?(?:{_BETWEEN})({_END}) ?({_UNIT})?")
_IN_HEADER = re.compile(
    rf"(?i)(?<![\d.,])({_END})(?: ?(?:{_UNIT})?(?:{_BETWEEN}|_)({_END}))?"
    rf"[ _]?[(\[]?({_UNIT})(?![a-z\d²])"
)


def depth_in(table: Table, row: Row, columns: Sequence[Column]) -> Number | None:
    """The middle of the row's range, or of its two columns. None if that is in doubt."""
    ends = []
    for column in columns:
        cell = row.cell(column.index)
        if is_date(cell):
            table.doubt(
                f"'{cell}' is a date. A spreadsheet makes one of a range such as 5-10: format "
                "the column as text, and type the range again.",
                table.place(row, column.index),
            )
            return None
        inches = unit_at(table, row, column, "mm").startswith("in") or re.search('in|"', cell)
        rows = [row]
        if span := _RANGE.fullmatch(narrow(without_fractions(cell) if inches else cell)):
            texts = (
                f"{span[1]} {span[2] or span[4] or ''}",
                f"{span[3]} {span[4] or span[2] or ''}",
            )
            kind = Stored if inches and "/" in cell else str  # its point is then a decimal point
            rows = [row.with_cell(column.index, kind(text.strip())) for text in texts]
        ends += [number(table, own, column, "mm") for own in rows]
    values = [end.value for end in ends if end]
    if not ends[0] or len(values) < len(ends):
        return None
    if values[0] < 0 or values[-1] < values[0]:
        problem = "is negative" if values[0] < 0 else "ends before it begins"
        table.doubt(f"{problem}. Correct it, or empty it.", table.place(row, columns[0].index))
    return Number(tidy(sum(values) / len(values)), ends[0].unit)


def starts_at_surface(text: str) -> bool:
    """Whether a depth, a slice or a header of one begins with 0."""
    first = re.search(rf"(?<![\w.,])(?:{_END})", narrow(text))
    return first is not None and not first[0].strip("0.,")


def header_depth(cell: str) -> tuple[float, str] | None:
    """The depth that a header such as `5`, `0-10` or `Cl 15 mm` stands for, and its unit."""
    cell = narrow(without_fractions(cell) if re.search('in|"', cell) else cell)
    if found := _IN_HEADER.search(cell):
        if cell[: found.start()].endswith("/"):
            return None
        ends, unit = found.group(1, 2), unit_in(found[3], "mm") or ""
    elif bare := re.fullmatch(rf"({_END})(?:(?:{_BETWEEN})({_END}))?(?: \(.*\))?", cell):
        ends, unit = bare.groups(), ""
    else:
        return None
    values = [float(end.replace(",", ".")) for end in ends if end]
    return sum(values) / len(values), unit


def depths_across(row: Row, below: Sequence[Row]) -> list[int]:
    """The columns of a row of depths with a profile in each row under it."""
    depths = {i: found for i, cell in enumerate(row.cells) if (found := header_depth(cell))}
    if len(depths) < 3 or any(a[0] >= b[0] for a, b in pairwise(depths.values())):
        return []
    if any(_runs_down(row, below, column, min(depths)) for column in range(min(depths))):
        return []  # the numbers across the top name cores
    if all(unit for _, unit in depths.values()):
        return list(depths)
    # Bare numbers head a table only if what lies under them falls where they rise.
    steps = [
        b[0] - a[0]
        for other in below
        for a, b in pairwise(filter(None, (magnitude(other.cell(column)) for column in depths)))
    ]
    return list(depths) if steps and 3 * sum(step <= 0 for step in steps) >= 2 * len(steps) else []


def _runs_down(header: Row, below: Sequence[Row], column: int, chloride: int) -> bool:
    """Whether a column of lengths rises from row to row while the chloride falls."""
    pairs = [(magnitude(row.cell(column)), magnitude(row.cell(chloride))) for row in below]
    points = [(x[0], y[0]) for x, y in pairs if x and y]
    rises = len(points) > 2 and all(a[0] < b[0] for a, b in pairwise(points))
    return (
        rises
        and points[-1][1] < points[0][1] / 2
        and header_unit(header.cell(column), "mm") in DEPTH_UNITS
    )


def are_slices(rows: Sequence[Row], first: int, second: int, touching: bool) -> bool:
    """Whether two columns are the start and the end of each slice."""
    pairs = [(magnitude(row.cell(first)), magnitude(row.cell(second))) for row in rows]
    ends = [(a[0], b[0]) for a, b in pairs if a and b]
    if len(ends) < 2 or any(a >= b for a, b in ends):
        return False
    gaps = [following[0] - one[1] for one, following in pairwise(ends)]
    return 2 * sum(gap == 0 if touching else gap >= 0 for gap in gaps) >= len(gaps)
