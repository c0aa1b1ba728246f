"""The age at which each row of a table was read: from the user, a column of ages, or its dates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from coverlife.notices import Place
from coverlife.reading.tables.cells import Row
from coverlife.reading.tables.column_roles import claims
from coverlife.reading.tables.constants import Constant, find_constant, named_columns
from coverlife.reading.tables.dates import (
    Dates,
    age_in_header,
    ages_in_titles,
    dated_columns,
    dated_titles,
    find_dates,
    year_in,
)
from coverlife.reading.tables.events import Event
from coverlife.reading.tables.table import Table
from coverlife.reading.units import Number, conversion, read_number, tidy


@dataclass(frozen=True, kw_only=True)
class DatedAge(Constant):
    """The dates give the age, through the year of building. A stated age is held against them."""

    dates: Dates
    year_built: float | None

    @property
    def columns(self) -> list[int]:
        return list(self.dates.columns)

    @cached_property
    def _years(self) -> dict[int, str]:
        return {year: by for row in self.table.rows for year, by in self.dates.years(row).items()}

    def of(self, row: Row, bare_unit: str | None = None) -> Number | None:
        stated, cite = super().of(row), self.table.options.cite
        # A date that is written once holds for the whole table.
        years = self.dates.years(row) or (self._years if len(self._years) == 1 else {})
        if not years or (self.year_built is None and self.dates.greatest_delay > 1):
            return stated
        year = min(years)
        if stated and self.year_built is None:
            if max(self._years) - min(self._years) <= 1:
                return stated
            problem = (
                f"the dates run from {min(self._years)} to {max(self._years)}, so one age cannot "
                f"hold for all. Add a column `age (yr)`, or choose rows with {cite('rows', '2-21')}"
            )
        elif self.year_built is None and self.table.options.style != "key":
            return None  # `coverlife fit` has no calendar, and asks for the age
        elif self.year_built is None:
            problem = (
                "the study has no calendar. Add `year_built` and `present_year`, or give the `age` "
                "at that date"
            )
        elif stated:
            gaps = (own - self.year_built - stated.value for own in years)
            if any(-1 < gap < 1 + self.dates.greatest_delay for gap in gaps):
                return stated
            problem = (
                f"the study dates it to {self.year_built + stated.value:.0f}. Remove its `year` "
                "or `age`, or any age in the file's titles, so that the date counts"
            )
        elif len(years) > 1:
            named = self.table.each_of("date", self.columns)
            problem = f"{years[max(years)]} gives {max(years)}. Name the right one, as in {named}"
        elif year <= self.year_built:
            problem = f"the structure was built in {self.year_built:g}. Correct one, or give `age`"
        else:
            return Number(tidy(year - self.year_built), "yr")
        raise Place(self.table.path, row.number).error(
            f"{years[year]} dates this reading to {year}, but {problem}. If that is not when it "
            f"was taken, say {cite('date', 'none')}.",
            lacks=("year_built", "present_year", "present_age") if self.year_built is None else (),
        )


def find_age(
    table: Table,
    text: str | None,
    year_built: float | None = None,
    today: float | None = None,
    read: Sequence[int] = (),
) -> Constant:
    """Where each row's age comes from. `text` is the user's: a value, or a column's name.

    `today` is the structure's age now, and `read` are the columns of the readings.
    """
    found, is_study = _in_columns(table, text), table.options.style == "key"
    if found.column or table.options.date == "none":
        return found
    # A date of printing can only be held against an age. It gives none.
    events = (Event.READING, Event.BARE, Event.TEST, *[Event.PAPER] * bool(text))
    if is_study and not table.options.date and (age := _age_in_words(found, read)):
        text, dates = text or age, find_dates(table, Event.READING)
        # It wins over dates, but for the rows' own, unless it is that of young specimens.
        if not dates.columns or (read and read_number(age, "yr").value < 1):
            return Constant(table, "age", "yr", text)
    if dates := find_dates(table, *events):
        return DatedAge(table, "age", "yr", text, dates=dates, year_built=year_built)
    if is_study and not text:
        _ask_about_the_unexplained(table, year_built, today)
    return found


def _age_in_words(stated: Constant, read: Sequence[int]) -> str | None:
    """The age that the readings' headers give, or else a title. A stated one must agree."""
    table = stated.table
    headers = {table.titles([i]): age_in_header(table.header.cell(i)) for i in read}
    said = {age: where for where, age in headers.items() if age} or {
        age: f"the line '{line[:80]}'"
        for line, age, event in ages_in_titles(table)
        if event is Event.READING
    }
    years = {age: read_number(age, "yr").value for age in said}
    if own := stated.of(table.header) if said else None:
        if any(abs(own.value - value) < 1 for value in years.values()):
            return stated.text
        if max(years.values()) < 1:  # a laboratory's, beside the structure's own
            return None
        raise Place(table.path).error(
            f"{next(iter(said.values()))} gives another age than the study's {own.value:g} yr. "
            "Remove the study's `year` or `age`; or, if it is of something else, say `date: none`."
        )
    if len(set(years.values())) > 1:
        raise Place(table.path).error(
            f"names the ages {' and '.join(said)}. Choose the readings of one with `column` or "
            f"`rows`, and give it, as in `age: {next(iter(said))}`."
        )
    return next(iter(said), None)


def _ask_about_the_unexplained(table: Table, year_built: float | None, today: float | None) -> None:
    """A year of the structure's past, or an age, may be that of readings that have no other."""
    unsure, cite = (Event.UNKNOWN, Event.PAPER), table.options.cite
    first = year_built or 0
    last = first + today if year_built and today else inf  # today's year changes nothing

    def ask(where: str, what: object, cure: str) -> None:
        raise Place(table.path).error(
            f"{where} gives {what}, which may be when the readings were taken. If it is, say "
            f"{cure}; if not, say {cite('date', 'none')}, or give their `age`."
        )

    for i in (i for i, event in dated_columns(table).items() if event in unsure):
        for year in (year_in(row.cell(i)) or 0 for row in table.rows):
            if first < year < last:
                ask(table.titles([i]), year, table.each_of("date", [i]))
    for (_, line, year), event in dated_titles(table).items():
        if event in unsure and year_built and first < year < last:
            ask(f"the line '{line[:80]}'", year, cite("age", f"{year - first:g} yr"))
    for line, age, event in ages_in_titles(table):
        if event in unsure and read_number(age, "yr").value < (today or inf):
            ask(f"the line '{line[:80]}'", age, cite("age", age))


def _typical_years(table: Table, column: int) -> float:
    scale = conversion(table.unit(column, "yr") or "yr", "yr")[0]
    return float(np.median(np.nan_to_num(table.values(column)))) * scale


def _in_columns(table: Table, text: str | None) -> Constant:
    """The time of exposure counts, and only without it the age."""
    exposures = named_columns(table, "exposure_time", "yr", ("exposure_time",))
    ages = named_columns(table, "age", "yr", ("age",))
    if exposures and ages:  # no exposure is longer than the age
        unit = [conversion(table.unit(i, "yr") or "yr", "yr")[0] for i in (exposures[0], ages[0])]
        longer = table.values(exposures[0]) * unit[0] > 1.05 * table.values(ages[0]) * unit[1]
        exposures = exposures + ages if longer.any() else exposures
    if text is None and ages and not exposures:
        possible = claims(table, "exposure_time", "yr")
        age = _typical_years(table, ages[0])
        times = (i for i in possible if i not in ages and table.unit(i, "yr"))
        # A time that is longer than the age, or a sliver of it, is no exposure.
        ages += [i for i in times if age / 20 <= _typical_years(table, i) < age]
        headers = {i: table.header.cell(i) for i in table.filled if i not in ages}
        ages += [i for i, header in headers.items() if re.match("(?i)days|weeks", header)]
    return find_constant(table, "age", text, exposures or ages, "yr")
