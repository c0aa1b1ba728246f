"""A survey that is given as classes, each with the number of its readings."""

from collections.abc import Sequence

import numpy as np

from coverlife.notices import notice
from coverlife.reading import limits
from coverlife.reading.tables.headers import bracketed, without_brackets
from coverlife.reading.tables.numbers import Cell
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning


def frequencies(
    table: Table, cells: Sequence[Cell], named: str | None
) -> tuple[list[int], int | None]:
    """How often each cell counts, and the column that says so. `named` is a column, or none."""
    column = None
    if named not in (None, "none"):
        column = table.only(table.chosen("counts", str(named)), "the counts", "counts")
    elif named is None and len({own for _, own in cells}) == 1 and len(cells) > 2:
        column = _column_of_counts(table, cells[0][1].index)
    if column is None:
        return [1] * len(cells), None
    texts = [row.cell(column) or "0" for row, _ in cells]
    if (
        not all(text.isdecimal() and len(text) < 9 for text in texts)
        or not 0 < sum(map(int, texts)) <= limits.TABLE_ROWS
    ):
        raise table.error(
            f"column {table.title(column)} must hold whole numbers of readings, up to "
            f"{limits.TABLE_ROWS:,} in all. Correct it, or say `counts: none`."
        )
    return list(map(int, texts)), column


def _column_of_counts(table: Table, read: int) -> int | None:
    """Classes come in order, and are evenly spaced or round. Their rows need no names."""
    values = table.values(read)
    values = values[np.isfinite(values)]
    steps = np.diff(values).round(9)
    in_order = len(steps) > 2 and ((steps > 0).all() or (steps < 0).all())
    even, in_fives = in_order and not np.ptp(steps), not (values % 5).any()
    named = not all(map(table.is_numeric, range(table.filled[0], read)))
    for column in (i for i in table.filled if i != read and table.is_numeric(i)):
        counts, header = np.nan_to_num(table.values(column)), table.header.cell(column)
        words, is_share = meaning(without_brackets(header)), "%" in header
        says_so = words.subject == "count" and not bracketed(header) and "place" not in words.roles
        numbering = (np.diff(counts) == 1).all() or (
            column < read and (np.diff(counts) > 0).all() and not says_so
        )
        if (
            numbering
            or (counts < 0).any()
            or not np.ptp(counts)
            or ((counts % 1).any() and not is_share)
        ):
            continue
        if says_so and even and not named:
            return column
        title, cure = table.title(column), table.each_of("counts", [column])
        unexplained = words.subject in (None, "label", "count") and (
            is_share or not bracketed(header)
        )
        if (says_so and (even or in_fives)) or (
            unexplained and not named and (even or (in_order and in_fives))
        ):
            table.doubt(notice("column_may_hold_counts", column=title, cure=cure).message)
        elif says_so and len(set(values)) == len(values):
            table.warn("column_may_hold_counts", column=title, cure=cure)
    return None
