"""Which cells of a sheet are half-cell potentials, and which only label them.

Each row and column is judged by its numbers. One that is neither plainly potentials nor plainly
positions is a doubt: taken as potentials, small or positive numbers would count as sound steel.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import Literal

import numpy as np

from coverlife.physics.declare import Array
from coverlife.reading.tables.cells import Aggregate, Row, are_codes, letters, magnitude
from coverlife.reading.tables.headers import without_brackets
from coverlife.reading.tables.labels import names_a_statistic
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import mentions

Kind = Literal["potentials", "positions", "unclear"]

_LEAST = 10.0  # mV below 0, of a number that looks like a potential
_YEAR = re.compile(r"\b(19[5-9]|20[0-9])\d\b")


def _numbers(cells: Sequence[str]) -> Array:
    return np.array([found[0] for cell in cells if (found := magnitude(cell))])


def has_readings(row: Row, below: Sequence[Row]) -> list[int]:
    """Takes the sheet whole, since a map's header may be numbers too."""
    if row.cells:
        return []
    numeric = [own for own in below if len(_numbers(own.cells))]
    unsplit = [own for own in below if re.search(r"\d[;\t|]", " ".join(own.cells))]
    is_enough = len(numeric) > 1 or any(len(_numbers(own.cells)) > 3 for own in numeric)
    return [0] if is_enough and len(numeric) > len(unsplit) else []


def lay_out(table: Table, named: tuple[str, ...]) -> list[int]:
    """Gives the table its header, and leaves it the rows of readings. Returns their columns."""
    table.skip(_is_a_summary, "a summary, not readings")
    every = _numbers([cell for row in table.rows for cell in row.cells])
    in_volts = np.mean(every < -3 * _LEAST) < 0.05
    sheet = _Sheet(table, _LEAST / 1000 if in_volts else _LEAST)
    kinds = sheet.kinds_of_columns()
    if not kinds:
        raise table.error("has no column of numbers. Give the potentials as numbers, as in -250.")
    columns = [i for i, kind in kinds.items() if kind == "potentials"]
    is_negative = bool(columns)  # if not, the question of their sign follows
    columns = columns or [i for i, kind in kinds.items() if kind == "unclear"] or [max(kinds)]
    sheet.take_header(columns)
    if named:
        columns = sorted({i for name in named for i in table.chosen("column", name, "mV")})
    else:
        if len(columns) > 2:
            columns = [i for i in columns if not names_a_statistic(table.header.cell(i))] or columns
        if is_negative:
            _doubt_columns(table, columns, kinds)
    if len(columns) > 1 and is_negative:
        sheet.doubt_rows(columns)
    table.skip(lambda row: row.cells == table.header.cells, "the header again")
    return columns


def _is_a_summary(row: Row) -> bool:
    is_computed = 2 * sum(isinstance(cell, Aggregate) for cell in row.cells) > len(row.cells)
    return is_computed or names_a_statistic(row.cell(row.start))


def _is_even(numbers: Array) -> bool:
    steps = np.diff(numbers)
    return bool(len(steps) > 1 and steps[0] and np.allclose(steps, steps[0], rtol=0.02, atol=0))


def _is_in_order(numbers: Array) -> bool:
    steps = np.diff(numbers)
    return bool(len(steps) and ((steps > 0).all() or (steps < 0).all()))


@dataclass(frozen=True)
class _Sheet:
    table: Table
    least: float  # in its own unit

    def _kinds(self, lines: dict[int, Array]) -> dict[int, Kind]:
        """Of parallel lines. In a made-up map all may have even steps, and are no positions."""
        longest = max(map(len, lines.values()), default=0)
        low = {i for i, own in lines.items() if 3 * np.sum(own <= -self.least) > len(own)}
        is_smooth = 2 * sum(_is_even(lines[i]) for i in low) > len(low) > 1
        found: dict[int, Kind] = {}
        for place, (key, own) in enumerate(lines.items()):
            forms = (own, own[1:]) if len(own) > 3 else (own,)  # the first may be a corner
            is_whole = 4 * len(own) >= 3 * longest
            is_a_grid = 2 * len(set(own)) <= len(own) and _is_even(np.unique(own))
            if key not in low:
                is_in_order = is_whole and any(map(_is_in_order, forms))
                found[key] = "positions" if is_in_order or is_a_grid else "unclear"
                continue
            found[key] = "potentials"
            if place < 2 and key != max(low):  # levels and offsets may be negative too
                is_even = is_whole and not is_smooth and any(map(_is_even, forms))
                if is_a_grid or (is_even and len(own) > 5):
                    found[key] = "positions"
                elif is_even and _is_even(own) and len(own) > 3:
                    found[key] = "unclear"
        return found

    def kinds_of_columns(self) -> dict[int, Kind]:
        rows = self.table.rows
        lines = {i: _numbers([row.cell(i) for row in rows]) for i in self.table.filled}
        return self._kinds({i: own for i, own in lines.items() if len(own)})

    def _kinds_of_rows(self, columns: list[int]) -> dict[int, Kind]:
        lines = {row.number: _numbers([row.cell(i) for i in columns]) for row in self.table.rows}
        lines = {number: own for number, own in lines.items() if len(own)}
        return self._kinds(lines) if len(columns) > 1 else dict.fromkeys(lines, "potentials")

    def take_header(self, columns: list[int]) -> None:
        """It is the last row above the readings that labels most of their columns."""
        table, kinds = self.table, self._kinds_of_rows(columns)
        first = [n for n, kind in kinds.items() if kind == "potentials"]
        first = first or [n for n, kind in kinds.items() if kind == "unclear"] or [*kinds]
        above = list(takewhile(lambda row: row.number < first[0], table.body))

        def labels(row: Row) -> bool:
            is_wide = 2 * len({row.cell(i) for i in columns} - {""}) > len(columns)
            is_read = any(magnitude(row.cell(i)) for i in columns)
            return is_wide and kinds.get(row.number, "unclear" if is_read else "") != "unclear"

        table.header = next(filter(labels, reversed(above)), table.header)
        start = next((n for n in kinds if n > table.header.number), first[0])
        aside = [row.number for row in table.rows if row.number < start]
        table.skipped([n for n in aside if n != table.header.number], "above the readings")
        table.rows = [row for row in table.rows if row.number >= start]
        table.body = [row for row in table.body if row.number >= start]

    def doubt_rows(self, columns: list[int]) -> None:
        table, kinds = self.table, self._kinds_of_rows(columns)
        if table.options.has_closed_rows or not kinds:
            return
        if kinds[last := max(kinds)] == "positions":
            table.skip(lambda row: row.number == last, "labels")
        rows = [row for row in table.rows if row.number in kinds]
        # A row that has only its short label was not read, and parts nothing.
        unread = {row.number for row in table.rows if len("".join(row.cells)) < 5}
        gaps = (b for a, b in pairwise(rows) if set(range(a.number + 1, b.number)) - unread)
        second = next((row.number for row in gaps), np.inf)
        later = [row for row in rows if row.number >= second]
        table.doubt_rows(later, "may be another map or a note, being set apart")
        names = [row.cell(0) for row in rows] if columns[0] else []
        are_numbered = 2 * len(_numbers(names)) > len(names)
        odd = [
            row
            for row in rows
            if row.number < second
            and (kinds[row.number] != "potentials" or (are_numbered and row.cell(0).isalpha()))
        ]
        table.doubt_rows(odd, "may not be potentials, being unlike the other rows")


def _doubt_columns(table: Table, columns: list[int], kinds: dict[int, Kind]) -> None:
    """Several may be other surveys of the same places, or no potentials at all."""
    unclear = [i for i, kind in kinds.items() if kind == "unclear" and table.is_numeric(i)]
    if len(columns) == 1:
        if table.header.cell(columns[0]) or not unclear:
            return
    elif _are_one_matrix(table, columns, kinds) and not unclear:
        return
    beside = [i for i in unclear if table.header.cell(i) and _label_lines(table, [*columns, i])]
    block = [
        b
        for a, b in pairwise([columns[0] - 1, *columns])
        if b - a > 1 and a + 1 not in table.filled
    ]
    matrix = sorted(i for i in (*columns, *beside) if not block or i < block[0])
    while len(matrix) > 3 and not _label_lines(table, matrix) and _label_lines(table, matrix[:-1]):
        matrix.pop()
    whole = table.options.cite("column", letters(matrix[0], matrix[-1]))
    cure = f"Name the column of potentials, as in {table.each_of('column', columns)}"
    cure += f"; or all those of a matrix, as in {whole}." if len(matrix) > 1 else "."
    table.doubt(f"{table.titles(sorted([*columns, *unclear]))} may not be one map. {cure}")


def _are_one_matrix(table: Table, columns: list[int], kinds: dict[int, Kind]) -> bool:
    is_in_a_list = len(columns) < 4 and sum(kind == "positions" for kind in kinds.values()) > 1
    is_one_block = columns == list(range(columns[0], columns[-1] + 1))
    return is_one_block and not is_in_a_list and _label_lines(table, columns)


def _label_lines(table: Table, columns: list[int]) -> bool:
    """Whether their headers, if they have any, only number or letter them."""
    headers = [without_brackets(table.header.cell(i)).strip() for i in columns]
    if not any(headers):
        return True
    if all(map(_YEAR.search, headers)) or any(mentions(text, "measured") for text in headers):
        return False
    return all(headers) and (are_codes(headers) or max(map(len, headers)) == 1)
