"""Choosing a table's rows: by their numbers, or by what a column holds."""

import operator
import re
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from coverlife.notices import Place
from coverlife.reading import limits
from coverlife.reading.tables.cells import Row, magnitude, some, spans
from coverlife.reading.tables.numbers import text_of
from coverlife.reading.tables.options import TableOptions
from coverlife.reading.tables.table import Column, Table

_CONDITION = re.compile(r"(.+?) *(!=|<=|>=|==?|<|>) *(.*)")
_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_PLAIN_NUMBER = re.compile(r"[-+]?(0|[1-9]\d*)([.,]\d+)?")


def chosen_rows(path: Path, options: TableOptions) -> list[range]:
    found = []
    for text in (part.strip() for given in options.rows for part in given.split(",")):
        span = re.fullmatch(r"(\d{1,9})(?: *([-–:]) *(\d{0,9}))?", text)
        last = span and int(span[3] or (limits.TABLE_ROWS if span[2] else span[1]))
        if not span or not last or last < int(span[1]):
            raise Place(path).error(
                f"'{text}' names no rows. Give their numbers, as in {options.cite('rows', '2-21')}."
            )
        found.append(range(int(span[1]), last + 1))
    return found


def keep_where(table: Table) -> None:
    """Every condition must hold, but several values of one column are alternatives."""
    tests: list[Callable[[Row], bool]] = []
    wanted: dict[int, set[str]] = defaultdict(set)
    for text in table.options.where:
        if not (condition := _CONDITION.fullmatch(text)):
            example = table.options.cite("where", "face=north")
            raise Place(table.path).error(f"'{text}' is no condition. Write one as in {example}.")
        name, sign, value = condition.groups()
        column = table.only(table.chosen("where", name), name, "where")
        if sign in _ORDER:
            tests.append(_compared(table, column, sign, value))
            continue
        held = {same(row.cell(column)): row.cell(column) for row in table.rows}
        if same(value) not in held:
            raise table.error(
                f"no row has '{value}' in column {table.title(column)}, which holds "
                f"{some([text for text in held.values() if text])}. Correct "
                f"{table.options.cite('where', text)}."
            )
        if sign == "!=":
            tests.append(_among(column, set(held) - {same(value)}))
        else:
            wanted[column].add(same(value))
    for column, values in wanted.items():
        _refuse_headings(table, column, values)
        tests.append(_among(column, values))
    if tests:
        said = ", ".join(table.options.where)
        table.skip(lambda row: not all(test(row) for test in tests), f"not {said}")
        if not table.rows:
            raise table.error(f"no row has {said}. Loosen the conditions.")


def same(label: str) -> str:
    """Labels that differ only in their letter case, or as 2 and 2.0 do, are one label."""
    if _PLAIN_NUMBER.fullmatch(label):
        return re.sub(r"\.0+$", "", label.replace(",", "."))
    return label.casefold()


def _among(column: int, values: set[str]) -> Callable[[Row], bool]:
    return lambda row: same(row.cell(column)) in values


def _compared(table: Table, column: int, sign: str, value: str) -> Callable[[Row], bool]:
    if not _PLAIN_NUMBER.fullmatch(value):
        raise table.error(
            f"'{value}' cannot be compared. Give a bare number, in the column's unit."
        )
    bound = float(value.replace(",", "."))

    def test(row: Row) -> bool:
        found = magnitude(text_of(table, row, Column(column, "")))
        return found is not None and _ORDER[sign](found[0], bound)

    return test


def _refuse_headings(table: Table, column: int, values: set[str]) -> None:
    """A label that is written once may hold for the empty cells under it."""
    cells = [same(row.cell(column)) for row in table.rows]
    if "" in values or any(cell and cell == below for cell, below in pairwise(cells)):
        return
    numbers, label = [], ""
    for row, cell in zip(table.rows, cells, strict=True):
        label = cell or label
        if label in values:
            numbers.append(row.number)
    if cells[0] and len(numbers) > sum(cell in values for cell in cells):
        raise table.error(
            f"the labels in column {table.title(column)} may hold for the empty cells under them. "
            "Choose the rows by number instead, as in "
            f"{table.options.cite('rows', *spans(numbers)[:20])}."
        )
