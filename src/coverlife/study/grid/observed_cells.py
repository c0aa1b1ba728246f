"""A portfolio's columns of observations. An empty cell there is nothing observed."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from coverlife.notices import Place
from coverlife.reading.tables.cells import Row
from coverlife.reading.tables.numbers import number, text_of
from coverlife.reading.tables.table import Table
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.grid.portfolio_columns import Cells, Setter

_TABLE_FILE = re.compile(r"(?i)\.(csv|tsv|txt|dat|prn|xls[xm]?|ods)$")


def observed_cells(
    table: Table, setters: list[Setter], observed: Mapping[str, ObservedColumn], folder: Path
) -> dict[str, tuple[Setter, Cells]]:
    """By key, less the columns that only describe the structures. `folder` is the study's."""
    by_key, columns = {setter.key: setter for setter in setters}, dict[str, tuple[Setter, Cells]]()
    for key in (key for key in observed if key in by_key):
        setter, kind = by_key[key], key.partition(".")[0]
        leading = next(other for other in observed if other.partition(".")[0] == kind)
        rows = [row for row in table.rows if row.cell(setter.column.index)]
        names_tables = any(_TABLE_FILE.search(row.cell(setter.column.index)) for row in rows)
        place = table.place(table.header, setter.column.index)
        if key != leading and leading not in columns:
            table.doubt(
                f"needs a column `{leading}` beside it. Add one, or name yours under `columns`; "
                f"or say {table.cite_column(setter.column.index)}.",
                place,
            )
        elif observed[key].is_file and setter.optional and rows and not names_tables:
            table.notices.append(place.notice("column_names_no_files"))
        else:
            columns[key] = setter, _cells(table, rows, setter, observed[key], folder)
    return columns


def _cells(
    table: Table, rows: list[Row], setter: Setter, seen: ObservedColumn, folder: Path
) -> Cells:
    column, cells = setter.column, {}
    for row in rows:
        text, place = str(row.cell(column.index)), table.place(row, column.index)
        if seen.is_file:
            text = _from_the_study(text, table, column.index, folder, place)
        elif setter.working:
            if not number(table, row, column, setter.working):
                continue
            text = text_of(table, row, column, setter.working)
        cells[row.number] = (text, place)
    return cells


def _from_the_study(name: str, table: Table, column: int, folder: Path, place: Place) -> str:
    """A path may lead from the study's folder, or from the table's."""
    name = name.replace("\\", "/")
    usual, beside = folder / name, table.path.parent / name
    existing = [path for path in (usual, beside) if os.path.isfile(path)]  # noqa: PTH113
    if not existing:
        table.doubt(
            f"there is no file {usual}. Give its path from the study's folder, or empty the cell. "
            f"To leave the whole column aside, say {table.cite_column(column)}.",
            place,
        )
    elif not existing[0].samefile(existing[-1]):
        table.doubt(f"may be {usual} or {beside}. Rename one of them.", place)
    elif existing[0] != usual and beside.is_relative_to(folder):
        return beside.relative_to(folder).as_posix()
    elif existing[0] != usual:
        return str(beside)
    return name
