"""Which cells of a sheet are half-cell potentials, and which only label them."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from coverlife.physics.declare import Array
from coverlife.reading.tables.cells import Aggregate, Row, are_codes, letters, magnitude
from coverlife.reading.tables.labels import names_a_statistic
from coverlife.reading.tables.table import Table

_POTENTIAL = re.compile(r"(?i:poten[tzc]|half.?cell|e.?corr|hcp|volt|\bmv\b|_mv\b)|[(\[_]V\b")


def _numbers(cells: Sequence[str]) -> Array:
    return np.array([found[0] for cell in cells if (found := magnitude(cell))])


def has_readings(row: Row, below: Sequence[Row]) -> list[int]:
    """Takes the sheet whole, since a map's header may be numbers too."""
    if row.cells:
        return []
    numeric = [own for own in below if len(_numbers(own.cells))]
    unsplit = [own for own in below if re.search(r"\d[;\t|]", " ".join(own.cells))]
    return [0] if len(numeric) > max(1, len(unsplit)) else []


def lay_out(table: Table, named: tuple[str, ...]) -> list[int]:
    """Gives the table its header, and leaves it the rows of readings. Returns their columns."""
    _take_header(table)
    table.skip(_is_a_summary, "a summary, not readings")
    if named:
        return sorted({i for name in named for i in table.chosen("column", name, "mV")})
    used = [i for i in table.filled if any(row.cell(i) for row in table.rows)]
    used = [i for i in used if not _sums_up(table, i)]
    numeric = [i for i in used if table.is_numeric(i)]
    if not numeric:
        raise table.error("has no column of numbers. Give the potentials as numbers.")
    worded = [i for i in numeric if _POTENTIAL.search(table.header.cell(i))]
    if worded == numeric[:1] and len(numeric) > 2 and _are_lines(table, numeric[1:]):
        worded = []  # the corner of a matrix
    columns = worded or [i for i in numeric if not _is_of_labels(table, i, numeric)]
    # Many a `n/a` must not hide a column of a matrix.
    between = [i for i in used if columns[0] < i < columns[-1] and i not in numeric]
    columns = sorted(columns + [i for i in between if len(_column(table, i)) and not worded])
    _doubt_other_things(table, columns, len(numeric) - len(columns))
    if len(columns) > 3:
        table.skip(lambda row: _counts_up(_numbers([row.cell(i) for i in columns])), "labels")
    return columns


def _is_a_summary(row: Row) -> bool:
    computed = sum(isinstance(cell, Aggregate) for cell in row.cells)
    return bool(computed) or names_a_statistic(row.cell(row.start))


def _sums_up(table: Table, column: int) -> bool:
    header = table.header.cell(column)
    return (
        len(table.filled) > 3
        and names_a_statistic(header)
        and not _POTENTIAL.search(header.partition("(")[0])
    )


def _take_header(table: Table) -> None:
    """It is the last row above the readings that has a cell for about every column."""
    rows = table.rows
    width = np.median([sum(map(bool, row.cells)) for row in rows if len(_numbers(row.cells))])
    above = list(takewhile(lambda row: not _may_be_readings(row, width), rows))
    if len(above) == len(rows):  # all rise steadily, which the question of their sign will catch
        above = []
    table.rows = rows[len(above) :]
    earlier = [row for row in table.body if row.number < table.rows[0].number]
    wide = [row for row in earlier if 2 * len(set(row.cells) - {""}) > width]
    if heads := [row for row in wide if not _may_be_readings(row, width)]:
        table.header = heads[-1]
    table.body = table.body[len(earlier) :]
    table.skipped([row.number for row in above if row is not table.header], "above the readings")
    table.skip(lambda row: row.cells == table.header.cells, "the header again")


def _may_be_readings(row: Row, width: float) -> bool:
    numbers, words = _numbers(row.cells), [c for c in row.cells if c and not magnitude(c)]
    if not len(numbers):
        return False
    if len(numbers) == len(row.cells) and _counts_up(numbers[1:]):
        return False  # with a number in the corner
    if _counts_up(numbers, least=2) and 2 * len(numbers) > width:
        # The first row of a list may be `1, 2, 350` too, but that has no even steps.
        return len(numbers) == len(row.cells) and not _is_even(numbers)
    if not magnitude(row.cell(0)) and _is_even(numbers) and numbers.min() < 0 <= numbers.max():
        return False  # offsets from a centre line
    if not row.cell(0) and _is_even(numbers) and len(numbers) > 2 and abs(numbers).max() < 50:
        return bool(abs(numbers).max() < 1)
    # `Temperature, 12` is a note, and `A, -120` a short row.
    return not words or bool((numbers < 0).any()) or 2 * len(numbers) >= width


def _is_even(numbers: Array) -> bool:
    steps = np.diff(numbers)
    return bool(len(steps) and steps[0] and np.allclose(steps, steps[0], rtol=0.05, atol=0))


def _counts_up(numbers: Array, least: int = 4) -> bool:
    """As positions do, from either end. Two potentials that both rise would not be negative."""
    steps = np.diff(numbers)
    in_order = (steps > 0).all() or (steps < 0).all()
    is_enough = len(numbers) >= least and (least < 4 or _is_even(numbers))
    return bool(is_enough and in_order and numbers.min() >= 0)


def _column(table: Table, column: int) -> Array:
    return _numbers([row.cell(column) for row in table.rows])


def _are_lines(table: Table, columns: list[int]) -> bool:
    """Whether their headers only number or letter them."""
    headers = [table.header.cell(i) for i in columns]
    return all(map(magnitude, headers)) or (all(headers) and are_codes(headers))


def _is_of_labels(table: Table, column: int, numeric: list[int]) -> bool:
    own, rest = _column(table, column), [i for i in numeric if i > column]
    if column != numeric[0] and len(numeric) > 2 and _counts_up(own):
        return any((_column(table, i) < 0).any() for i in numeric) or bool(rest)
    if not rest or column not in numeric[:2] or 2 * len(own) <= len(table.rows):
        return False
    if table.header.cells and column == numeric[0] and _are_lines(table, rest):
        corner = table.header.cell(column)
        if not corner or (not _are_lines(table, numeric) and not (own < -50).all()):
            return True
    repeats = 2 * len(set(own)) <= len(own) and _is_even(np.unique(own))
    return (own.max() >= 0 and repeats) or (column == numeric[0] and _counts_up(own, least=2))


def _doubt_other_things(table: Table, columns: list[int], labels: int) -> None:
    """Several columns may be other surveys of the same places, or no potentials at all."""
    headers = [table.header.cell(i) for i in columns]
    if len(columns) == 1 or not any(headers) or all(map(magnitude, headers)):
        return
    dated = sum(bool(re.search(r"\b(19|20)\d\d\b", text)) for text in headers) > 1
    signs = {bool((_column(table, i) < 0).any()) for i in columns}
    in_a_list = labels > 1 and len(columns) < 4
    if dated or in_a_list or (len(signs) > 1 and not _are_lines(table, columns)):
        negative = [i for i in columns if (_column(table, i) < 0).any()]
        table.doubt(
            f"{table.titles(columns)} may not be one map. Name the column of potentials, as in "
            f"{table.each_of('column', negative or columns)}; or all those of a matrix, as in "
            f"{table.options.cite('column', letters(columns[0], columns[-1]))}."
        )
