"""What the workbooks of all programs share: merged cells and formulas."""

import re
from collections.abc import Iterable

from coverlife.reading import limits
from coverlife.reading.tables.cells import Aggregate, Row, letter

_STATISTIC = re.compile(
    r"(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNT|STDEV|VAR|PERCENTILE|QUARTILE|GEOMEAN)[\w.]*"
    r"\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+"
)

Merge = tuple[range, range]  # row numbers, and columns from 0


def calculated(shown: str, formula: str, column: int) -> str:
    found = _STATISTIC.search(formula)
    return Aggregate(shown) if found and found[1] == letter(column) else shown


def unmerged(rows: list[Row], merges: Iterable[Merge]) -> list[Row]:
    """A merged cell's text stands in each cell that it covers, in rows that hold anything."""
    by_number = {row.number: row for row in rows}
    for numbers, columns in merges:
        text = by_number[numbers[0]].cell(columns[0]) if numbers[0] in by_number else ""
        covered = columns[: limits.TABLE_COLUMNS]
        for row in (by_number[n] for n in numbers if text and n in by_number):
            cells = row.cells + [""] * (covered.stop - len(row.cells))
            cells[covered.start : covered.stop] = [text] * len(covered)
            copies = frozenset(covered[row.number == numbers[0] :])
            by_number[row.number] = Row(row.number, cells, row.copies | copies)
    return list(by_number.values())
