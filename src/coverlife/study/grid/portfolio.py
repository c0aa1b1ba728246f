"""Cases from a table: one structure a row, with its label in the first column."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from coverlife.errors import Place
from coverlife.physics.catalogue import Catalogue
from coverlife.reading.tables.headers import simple_name, splits, unit_of
from coverlife.reading.tables.table import Column, Table, explained, read_table, row_list
from coverlife.reading.units import read_number
from coverlife.study import limits
from coverlife.study.grid.keys import ALIASES, case_keys
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.schema.tables import PortfolioKeys

# The grid key that each simple name stands for, with its working unit; None for a name.
Keys = dict[str, tuple[str, str | None]]


@dataclass(frozen=True)
class Portfolio:
    cases: dict[str, dict[str, tuple[str, Place]]]  # by label, then by grid key
    notes: list[str]


def read_portfolio(path: Path, options: PortfolioKeys, data: DataFiles) -> Portfolio:
    keys = _keys(data.reader.catalogue)

    def is_header(cells: list[str]) -> bool:
        return any(_key_of(cell, keys) for cell in cells[1:])

    wanted = "a label and then inputs, such as `distance (m)` and `cover.mean (mm)`"
    table = read_table(path, is_header, wanted, options.sheet)
    if len(table.rows) > limits.DIMENSION_VALUES:
        raise table.error(f"has more than the limit of {limits.DIMENSION_VALUES:,} rows. Split it.")
    if _key_of(table.header.cells[0], keys):
        raise table.error("the first column must label the rows. Put a column of names before it.")
    columns = dict(_columns(table, keys))
    table.skip(lambda row: row.cells[0].casefold() in ("total", "sum"), "a summary")
    cases: dict[str, dict[str, tuple[str, Place]]] = {}
    for row in table.rows:
        label = str(row.cells[0])
        if not label or label in cases:
            problem = f"'{label}' labels an earlier row too" if label else "has no label"
            raise table.place(row, 0).error(f"{problem}. Give each row a label of its own.")
        cases[label] = {}
        for key, (column, working) in columns.items():
            if cell := row.cell(column.index):
                place = table.place(row, column.index)
                text = table.text(row, column) if working else cell
                _check_number(text, cell, working, place)
                cases[label][key] = (text, place)
        if not cases[label]:
            raise table.place(row, 0).error(f"'{label}' has no values. Fill it in, or delete it.")
    for column, _ in columns.values():
        if empty := [row.number for row in table.rows if not row.cell(column.index)]:
            message = (
                f"column '{table.header.cells[column.index]}' is empty in {row_list(empty)}, "
                "where the value under `inputs` is used."
            )
            table.notes.append(Place(path).warning(message))
    return Portfolio(cases, table.notes)


def _check_number(text: str, cell: str, working: str | None, place: Place) -> None:
    """A table lives apart from the study, so a bare number never borrows the study's unit."""
    if working:
        try:
            read_number(text, working)
        except ValueError as problem:
            raise place.error(explained(problem, cell)) from None


def _keys(catalogue: Catalogue) -> Keys:
    found = case_keys(catalogue)
    # A quantity's own name wins over another's field: deterioration_cv.
    ordered = sorted(found, key=lambda key: "." not in key)
    keys = {simple_name(key): (key, found[key]) for key in ordered}
    return keys | {alias: (key, found[key]) for alias, key in ALIASES.items()}


def _key_of(header: str, keys: Keys) -> tuple[str, str | None, str] | None:
    """The grid key, its working unit and the header's unit."""
    words = simple_name(header).split("_")
    for count in range(len(words), 0, -1):
        if (name := "_".join(words[:count])) in keys:
            key, working = keys[name]
            if (unit := unit_of(header, (name,), working or "1")) is not None:
                return key, working, unit
    return None


def _columns(table: Table, keys: Keys) -> Iterator[tuple[str, tuple[Column, str | None]]]:
    seen = set()
    for index, header in list(enumerate(table.header.cells))[1:]:
        place = table.place(table.header, index)
        if found := _key_of(header, keys):
            key, working, unit = found
            if key in seen:
                raise place.error(f"sets {key} a second time. Remove one of the two columns.")
            seen.add(key)
            yield key, (Column(index, unit), working)
        elif close := get_close_matches(next(splits(header, "m"))[0], keys, 1, 0.8):
            raise place.error(
                f"names no input. Did you mean '{keys[close[0]][0]}'? If the column is not an "
                "input, give it a name less like one."
            )
        else:
            table.notes.append(place.warning("skipped this column: it names no input."))
