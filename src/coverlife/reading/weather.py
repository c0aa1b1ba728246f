"""A record of the weather, which gives monthly means and not a scatter from spot to spot."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from coverlife.physics.declare import Array
from coverlife.reading.survey import Survey
from coverlife.reading.tables.cells import is_date
from coverlife.reading.tables.table import Table
from coverlife.reading.units import tidy
from coverlife.reading.vocabulary import meaning, month_named

_YEAR = set(range(1, 13))
_MONTH_OF_DAY = np.repeat(np.arange(1, 13), [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 32])
_SMOOTH = 0.5  # the correlation of each reading with the next


def monthly_means(
    surveys: Sequence[Survey], date: str | None
) -> tuple[tuple[float, ...], int] | None:
    """Twelve means and the column that dates them, if the readings run through the year."""
    if date == "none":
        return None
    table, cite = surveys[0].table, surveys[0].table.options.cite
    values = np.array([number.value for survey in surveys for number in survey.numbers])
    smooth = _is_smooth(values)
    others = [column for column in table.filled if column not in surveys[0].columns]
    columns = [table.chosen("date", date)[0]] if date else others
    # Dates come first, since a column that only counts the rows may also run from 1 to 12.
    columns.sort(
        key=lambda i: (table.is_numeric(i), meaning(table.header.cell(i)).subject != "date")
    )
    dated = False
    for column in columns:
        cells = [row.cell(column) for survey in surveys for row, _ in survey.cells]
        has_dates = all(map(is_date, cells)) or set(map(month_named, cells)) == _YEAR
        dated |= has_dates and len(set(cells)) > len(cells) / 50 + 5
        # Spots are numbered too, but their readings do not follow on from each other.
        if (has_dates or smooth or date) and (months := _months(cells, table, column)) is not None:
            return tuple(tidy(values[months == month].mean()) for month in sorted(_YEAR)), column
    if date:
        raise table.error(
            f"column {table.title(columns[0])} does not cover the twelve months. Give a whole "
            f"year of dates, months (1 to 12) or days (1 to 366), or say {cite('date', 'none')}."
        )
    if smooth or dated:
        raise table.error(
            "looks like a record over time, but no column dates it through a whole year. As "
            "scatter, each sample would spend its life at one reading. Name the dates, as "
            f"in {cite('date', 'COLUMN')}; give `monthly`; or accept this with "
            f"{cite('date', 'none')}."
        )
    return None


def _is_smooth(values: Array) -> bool:
    deviations = values - values.mean()
    return len(values) >= 12 and deviations[1:] @ deviations[:-1] > _SMOOTH * (
        deviations @ deviations
    )


def _months(cells: list[str], table: Table, column: int) -> Array | None:
    """The month of each cell, under the one reading of the column that covers a year."""
    fields = [[int(part) for part in re.findall(r"\d{1,14}", cell)[:3]] for cell in cells]
    readings = []
    if set(named := list(map(month_named, cells))) == _YEAR:
        readings = [named]
    elif all(map(is_date, cells)):
        year_first = all(own[0] > 31 for own in fields)
        readings = [[own[i] for own in fields] for i in ((1,) if year_first else (1, 0))]
    elif all(
        re.fullmatch(r"\d\d?[-/.](\d\d){1,2}|\d{4}M\d\d|(\d{4}年)?\d\d?[月월].*", cell)
        for cell in cells
    ):
        readings = [[own[i] for own in fields] for i in (0, 1) if all(own[i:] for own in fields)]
    elif all(re.fullmatch(r"(19|20)\d{4}(\d\d){0,3}", cell) for cell in cells):
        readings = [[int(cell[4:6]) for cell in cells]]
    elif all(re.fullmatch(r"[2-5]\d{4}([.,]\d+)?", cell) for cell in cells):  # a spreadsheet's days
        readings = [
            [(datetime.date(1899, 12, 30) + datetime.timedelta(own[0])).month for own in fields]
        ]
    elif all(cell.isdecimal() for cell in cells):
        counts = [own[0] for own in fields]
        days = min(counts) >= 1 and 360 <= max(counts) <= 366
        readings = [_MONTH_OF_DAY[np.array(counts) - 1].tolist() if days else counts]
    elif not any(fields) and len(set(cells)) == len(_YEAR):
        raise table.error(
            f"the names in column {table.title(column)} are not known as months. Number them from "
            f"1 to 12; or, if they are no months, say {table.options.cite('date', 'none')}."
        )
    return next((np.array(months) for months in readings if set(months) == _YEAR), None)
