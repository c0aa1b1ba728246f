"""Measured chloride profiles, read from a table.

A row is a depth and its chloride. Several profiles are told apart by a column that names them,
or stand side by side in several columns of chloride.
"""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coverlife.errors import Place
from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS, Array
from coverlife.reading import limits
from coverlife.reading.tables.headers import simple_name, splits, unit_of
from coverlife.reading.tables.table import Column, Table, read_table
from coverlife.reading.units import Number, read_number

_DEPTH = ("depth", "mid_depth", "mean_depth", "x")
_CHLORIDE = ("chloride", "chlorides", "chloride_content", "cl", "concentration", "c")
_NAME: tuple[str, ...] = ("profile", "core", "sample", "specimen", "id", "name", "location")
_NAME += tuple(f"{word}_{end}" for word in _NAME[:4] for end in ("id", "no", "name"))
_AGE = ("age", "exposure_time")
_INITIAL = ("initial_chloride", "initial")


@dataclass(frozen=True)
class Profile:
    name: str
    depths: Array  # mm, ascending
    chloride: Array
    basis: str
    age: float  # years of exposure
    initial: float


@dataclass(frozen=True)
class ProfileOptions:
    """What the command line says that the table does not."""

    age: str | None = None
    initial: str | None = None
    unit: str | None = None
    by: str | None = None
    sheet: str | None = None


def read_profiles(path: Path, options: ProfileOptions) -> tuple[list[Profile], list[str]]:
    """The profiles, and notes on what was skipped or assumed."""

    def is_header(cells: list[str]) -> bool:
        return len(cells) > 1 and any(unit_of(cell, _DEPTH, "mm") is not None for cell in cells)

    table = read_table(path, is_header, "a column 'depth' and one of chloride", options.sheet)
    table.skip_summaries()
    depth, age = table.column(_DEPTH, "mm"), table.column(_AGE, "yr")
    initial = table.column(_INITIAL, CHLORIDE)
    name = table.column((simple_name(options.by),) if options.by else _NAME, "1")
    assert depth
    if options.by and not name:
        raise table.error(f"has no column '{options.by}'. Correct --by.")
    taken = {column.index for column in (depth, age, initial, name) if column}
    series = _chloride_columns(table, taken, options.unit)
    unused = [h for i, h in enumerate(table.header.cells) if i not in taken and i not in series]
    if unused:
        table.notes.append(Place(path).warning(f"skipped the columns {', '.join(unused)}."))
    if not initial and options.initial is None:
        message = "no initial chloride is given, so it is taken as 0. Give it with --initial."
        table.notes.append(Place(path).warning(message))
    profiles: list[Profile] = []
    for index, (title, chloride) in series.items():
        empty = [row.number for row in table.rows if not row.cell(index)]
        table.skipped(empty, f"no value in '{table.header.cells[index]}'")
        groups = defaultdict(list)
        for row in (row for row in table.rows if row.cell(index)):
            if name and not row.cell(name.index):
                raise table.place(row, name.index).error("is empty. Name the profile in every row.")
            own = [row.cell(name.index)] if name else []
            groups[" ".join(own + [title] * (len(series) > 1)) or path.stem].append(row)
        if len(profiles) + len(groups) > limits.PROFILES:
            raise table.error(f"has more than the limit of {limits.PROFILES:,} profiles. Split it.")
        for label, rows in groups.items():
            part = table.part(rows)
            profiles.append(_profile(part, str(label), (depth, chloride, age, initial), options))
            if len(set(profiles[-1].depths)) < len(rows) and unused and not name:
                raise table.error(
                    "has the same depth more than once, so it may hold several profiles. Name the "
                    f"column that tells them apart, as in --by '{unused[0]}', or remove it."
                )
    if not profiles:
        raise table.error("has no values of chloride. Add them.")
    return profiles, table.notes


def _chloride_columns(
    table: Table, taken: set[int], stated: str | None
) -> dict[int, tuple[str, Column]]:
    found = {}
    for index, header in enumerate(table.header.cells):
        unit = unit_of(header, _CHLORIDE, CHLORIDE)
        if unit is None:
            unit = next(splits(header, CHLORIDE))[1]
            unit = unit if unit in CHLORIDE_UNITS else None
        if unit is not None and index not in taken:
            column = table.with_unit(Column(index, unit), stated, CHLORIDE)
            found[index] = (header.split("(")[0].strip(), column)
    if not found:
        raise table.error("has no column of chloride. Head it as in `chloride (%concrete)`.")
    return found


def _profile(
    table: Table,
    name: str,
    columns: tuple[Column, Column, Column | None, Column | None],
    options: ProfileOptions,
) -> Profile:
    depth, chloride, age_column, initial_column = columns
    depths, values = _not_negative(table, depth, "mm"), _not_negative(table, chloride, CHLORIDE)
    age = _constant(table, age_column, "--age", options.age, "yr", None)
    if age is None or age.value <= 0:
        raise table.error("needs the time of exposure. Give --age '12 yr', or a column `age (yr)`.")
    initial = _constant(
        table, initial_column, "--initial", options.initial, CHLORIDE, values[0].unit
    )
    if initial and initial.basis != values[0].basis:
        raise table.error(
            f"the chloride is in {values[0].basis}. Give the initial chloride so too."
        )
    x, y = (np.array([number.value for number in numbers]) for numbers in (depths, values))
    order = np.lexsort((y, x))
    start = initial.value if initial else 0.0
    return Profile(name, x[order], y[order], str(values[0].basis), age.value, start)


def _not_negative(table: Table, column: Column, working: str) -> list[Number]:
    numbers = table.numbers(column, working)
    for row, number in zip(table.rows, numbers, strict=True):
        if number.value < 0:
            raise table.place(row, column.index).error("is negative. Correct it, or empty it.")
    return numbers


def _constant(
    table: Table, column: Column | None, flag: str, text: str | None, working: str, bare: str | None
) -> Number | None:
    """What holds for a whole profile: from its column, or from the command line."""
    if column and text is not None:
        raise table.error(f"has a column for what {flag} gives too. Keep one of them.")
    if column is None:
        with Place(table.path, None, flag).blamed():
            number = None if text is None else read_number(text, working, bare_unit=bare)
            if number and number.value < 0:
                raise ValueError("is negative. Give 0 or more.")
            return number
    filled = table.part([row for row in table.rows if row.cell(column.index)] or table.rows)
    numbers = _not_negative(filled, column, working)
    for row, number in zip(filled.rows, numbers, strict=True):
        if number.value != numbers[0].value:
            raise table.place(row, column.index).error(
                "differs within one profile. Give each profile its own name, in a column `core`."
            )
    return numbers[0]
