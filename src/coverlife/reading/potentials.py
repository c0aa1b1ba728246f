"""Half-cell potentials: a matrix, with or without labels, or a row for each reading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from coverlife.notices import Notice, Place
from coverlife.physics.declare import Array
from coverlife.reading.account import Account
from coverlife.reading.potential_layout import has_readings, lay_out
from coverlife.reading.survey import Survey, SurveyOptions
from coverlife.reading.tables.ages import find_age
from coverlife.reading.tables.cells import letter, magnitude
from coverlife.reading.tables.column_units import Read
from coverlife.reading.tables.constants import Constant
from coverlife.reading.tables.explain import explain
from coverlife.reading.tables.layout import each_sheet, read_table
from coverlife.reading.tables.numbers import numbers
from coverlife.reading.tables.selection import keep_where, same
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import spelling

GREATEST = 2000.0  # mV. No steel in concrete is so far from any electrode.
_NEAR_ZERO = 50.0  # mV, by our own choice


@dataclass(frozen=True, eq=False)
class Map:
    sheet: str
    values: Array  # in mV, over (rows, columns); NaN where nothing was read
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    account: Account
    notices: tuple[Notice, ...]
    ages: frozenset[float]  # at which it was read, as the user or the file says
    words: str  # all its text that may name the electrode

    @property
    def readings(self) -> Array:
        return self.values[~np.isnan(self.values)]


def read_maps(
    path: Path,
    options: SurveyOptions,
    age: str | None = None,
    year_built: float | None = None,
    today: float | None = None,
) -> list[Map]:
    cure = "Give a matrix of them, or a row for each reading."
    maps = []
    for sheet in dict.fromkeys(each_sheet(options)):
        table = read_table(path, options, sheet, [has_readings], "potentials", lambda _: cure)
        with table.gathering_doubts():
            columns = lay_out(table, options.column)
            keep_where(table)
            survey = _read(table, columns, _unit(table, columns, options.unit))
            if not table.doubts and not table.not_numbers:
                survey = _without_unread(survey)
                _check_values(survey)
                _refuse_volts_among_millivolts(survey)
                maps.append(_as_map(survey, find_age(table, age, year_built, today)))
    return maps


def _read(table: Table, indices: list[int], unit: str) -> Survey:
    """A summary is known by its label alone: the edge of a map is often each row's greatest."""
    columns = [Column(i, unit) for i in indices]
    explain(table, [Read(column, "potential", "mV") for column in columns], pooled=True)
    table.skip(lambda row: not any(map(row.cell, indices)), "no potentials")
    cells = [
        (row, column)
        for row in table.rows
        for column in columns
        if row.cell(column.index) and column.index not in row.copies
    ]
    if not cells:
        raise table.error("has no potentials. Add them.")
    found = numbers(table, cells, "mV")
    return Survey(table, [cells[i] for i in found], list(found.values()), "mV")


def _unit(table: Table, columns: list[int], stated: str | None) -> str:
    """Volts and millivolts cannot be mistaken for each other, so the numbers' size tells."""
    sizes = np.abs(np.concatenate([table.values(column) for column in columns]))
    typical = np.median(sizes[sizes > 0]) if (sizes > 0).any() else np.inf
    unit = "V" if typical < GREATEST / 1000 else "mV"
    if stated and spelling(stated).casefold() != unit.casefold():
        raise table.error(
            f"its readings are about {typical:.3g}, which as half-cell potentials are in {unit} "
            f"and not {stated}. Correct them, or say {table.options.cite('unit', unit)}."
        )
    return unit


def _check_values(survey: Survey) -> None:
    table, values = survey.table, np.array([number.value for number in survey.numbers])
    for (row, column), value in zip(survey.cells, values, strict=True):
        text = row.cell(column.index)
        if abs(value) > GREATEST or re.fullmatch(r"[-−]?999+([.,][09]*)?", text):
            raise table.place(row, column.index).error(
                f"{text} is no likely potential. Correct it, or if it stands for no reading, say "
                f"{table.options.cite('missing', text)}."
            )
    if 2 * (positive := np.sum(values > 0)) > np.sum(values != 0):
        raise Place(table.path).error(
            f"{positive:,} of its {len(values):,} readings are positive, and steel in concrete is "
            "mostly negative. Was the sign left out, or were the leads swapped? If so, multiply "
            "the readings by -1."
        )


def _refuse_volts_among_millivolts(survey: Survey) -> None:
    """A reading in volts would pass for one of about 0 mV, and so for sound steel."""
    sizes = np.abs([number.value for number in survey.numbers])
    is_tiny, has_decimals = sizes < GREATEST / 1000, sizes % 1 > 0
    suspects, near = (
        np.flatnonzero(is_tiny & has_decimals),
        np.sum(~is_tiny & (sizes <= _NEAR_ZERO)),
    )
    by_chance = near * (GREATEST / 1000) / _NEAR_ZERO
    may_be_true = near and has_decimals[~is_tiny].any() and len(suspects) <= 1 + 5 * by_chance
    if len(suspects) and not may_be_true:
        row, column = survey.cells[suspects[0]]
        text = row.cell(column.index)
        raise survey.table.place(row, column.index).error(
            f"{text} looks like volts, among readings in mV. The map has {len(suspects):,} such. "
            "Multiply those by 1000. Round a reading that is truly so small to whole mV."
        )


def _without_unread(survey: Survey) -> Survey:
    """An instrument writes 0 where it read nothing. A true 0 has other readings close to it."""
    table, values = survey.table, np.array([number.value for number in survey.numbers])
    read = np.flatnonzero(values)
    zeros, near = len(values) - len(read), np.sum(np.abs(values[read]) <= _NEAR_ZERO)
    step = np.diff(np.unique(values)).min(initial=_NEAR_ZERO)
    by_chance = near * step / (2 * _NEAR_ZERO)
    if not zeros or (near and zeros <= 2 + 5 * by_chance):
        return survey
    if 10 * near >= len(read):
        raise Place(table.path).error(
            f"{zeros:,} readings are exactly 0, far more than lie close to it. If nothing was read "
            f"there, say {table.options.cite('missing', '0')}. Write a true 0 as -1 mV."
        )
    table.aside.append(f"left aside {zeros:,} values of exactly 0: far from all the readings")
    cells, found = [survey.cells[i] for i in read], [survey.numbers[i] for i in read]
    return Survey(table, cells, found, "mV")


def _words(table: Table, columns: list[int]) -> str:
    """The sheet's text, less the headers of other potentials, which may be on another scale."""
    unread = [i for i in table.filled if i not in columns and table.is_numeric(i)]
    others = {table.header.cell(i) for i in unread if i > 0 and np.nanmedian(table.values(i)) < 0}
    dropped = {row.number for row in table.body if magnitude(row.cell(columns[0]))}
    dropped -= {row.number for row in table.rows}
    cells = (cell for row in table.sheet.rows if row.number not in dropped for cell in row.cells)
    return " ".join([table.sheet.name, *(c for c in dict.fromkeys(cells) if c not in others)])


def _as_map(survey: Survey, age: Constant) -> Map:
    table, columns, rows = survey.table, survey.columns, [row for row, _ in survey.cells]
    others = [i for i in table.filled if i not in columns]
    places = _coordinates(table, others) if len(columns) == 1 else ()
    if places:
        across, down = ([same(row.cell(i)) for row in rows] for i in places)
        lines = [_labels(table, i) for i in places]
    else:
        across, down = [str(c.index) for _, c in survey.cells], [str(r.number) for r in rows]
        leading = [i for i in others if i < columns[0]][-1:]
        lines = [
            {str(i): table.header.cell(i) or letter(i) for i in columns},
            {str(r.number): r.cell(leading[0]) if leading else str(r.number) for r in rows},
        ]
    x, y = ({key: i for i, key in enumerate(line)} for line in lines)
    values = np.full((len(y), len(x)), np.nan)
    values[[y[key] for key in down], [x[key] for key in across]] = [n.value for n in survey.numbers]
    placed = [f"their places from {table.titles(places)}"] if places else []
    ages = frozenset(own.value for row in table.rows if (own := age.of(row)))
    placed += [f"their age from {table.titles(age.columns)}"] if age.columns else []
    account = table.account([*columns, *places, *age.columns], survey.summary(), *placed)
    column_labels, row_labels = (tuple(map(str, line.values())) for line in lines)
    said = (account, tuple(table.notices), ages, _words(table, columns))
    return Map(table.sheet.name, values, row_labels, column_labels, *said)


def _labels(table: Table, column: int) -> dict[str, str]:
    """Those of one coordinate, in their order on the structure."""
    labels = {same(row.cell(column)): row.cell(column) for row in table.rows}
    order = {key: (magnitude(text) or (0,))[0] for key, text in labels.items()}
    return {key: labels[key] for key in sorted(labels, key=lambda k: (order[k], len(k), k))}


def _coordinates(table: Table, columns: Sequence[int]) -> tuple[int, ...]:
    """The two columns that place the readings on a grid, if there are such."""
    cells = {i: [same(row.cell(i)) for row in table.rows] for i in columns}
    count = len(table.rows)
    steps = {i: len(set(own)) for i, own in cells.items() if all(own) and 1 < len(set(own)) < count}
    places = {
        (a, b): len(set(zip(cells[a], cells[b], strict=True))) for a, b in combinations(steps, 2)
    }
    grids = [(a, b) for (a, b), filled in places.items() if 2 * filled >= steps[a] * steps[b]]
    if not grids:
        return ()
    best = max(grids, key=places.__getitem__)
    if places[best] == count:
        return best
    if places[best] > max(4, count / 10) and not table.options.has_closed_rows:
        rest = [i for i in steps if i not in best]
        name = table.option_name(rest[0]) if rest else "COLUMN"
        value = table.rows[-1].cell(rest[0]) if rest else "VALUE"
        table.doubt(
            f"the same places in {table.titles(best)} come again, and would count twice. Choose "
            f"one survey, as in {table.options.cite('where', f'{name}={value}')}; or, if all are "
            f"different places, say {table.cite_rows([row.number for row in table.rows])}."
        )
    return ()
