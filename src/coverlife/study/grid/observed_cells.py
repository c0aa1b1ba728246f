"""A portfolio's columns of observations. An empty cell there is nothing observed."""

import os
import re
from pathlib import Path

from coverlife.errors import Place
from coverlife.reading.tables.numbers import number, text_of
from coverlife.reading.tables.table import Table
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.grid.portfolio_columns import Cells, Setter


def observed_cells(
    table: Table, setter: Setter, seen: ObservedColumn, folder: Path
) -> Cells | None:
    """None if the column only describes the structures. `folder` is the study's."""
    column, cells = setter.column, {}
    rows = [row for row in table.rows if row.cell(column.index)]
    names_files = any(re.search(r"\.[a-zA-Z]{3,4}$", row.cell(column.index)) for row in rows)
    if seen.is_file and setter.optional and rows and not names_files:
        table.notes.append(
            table.place(table.header, column.index).warning(
                "skipped this column. To make it count, give the name of a file in each row, as "
                "in pier4.csv."
            )
        )
        return None
    for row in rows:
        text, place = str(row.cell(column.index)), table.place(row, column.index)
        if seen.is_file:
            text = _from_the_study(text, table, folder, place)
        elif setter.working:
            if not number(table, row, column, setter.working):
                continue
            text = text_of(table, row, column, setter.working)
        cells[row.number] = (text, place)
    return cells


def _from_the_study(name: str, table: Table, folder: Path, place: Place) -> str:
    """A path may lead from the study's folder, or from the table's."""
    name = name.replace("\\", "/")
    usual, beside = folder / name, table.path.parent / name
    found = [path for path in (usual, beside) if os.path.isfile(path)]  # noqa: PTH113
    if not found:
        table.doubt(
            f"there is no file {usual}. Give its path from the study's folder, or leave the cell "
            "empty.",
            place,
        )
    elif not found[0].samefile(found[-1]):
        table.doubt(f"may be {usual} or {beside}. Rename one of them.", place)
    elif found[0] != usual and beside.is_relative_to(folder):
        return beside.relative_to(folder).as_posix()
    elif found[0] != usual:
        return str(beside)
    return name
