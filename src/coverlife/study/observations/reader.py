"""From the study file's observations to those that apply in each cell."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from coverlife.notices import StudyError
from coverlife.reading.document import Document
from coverlife.reading.units import tidy
from coverlife.study.grid.dates import DATING_KEYS, calendar
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Locate, choose
from coverlife.study.observations.observation import (
    Entry,
    Observation,
    ObservationKeys,
    Observations,
)
from coverlife.study.observations.written import WrittenObservation, in_tables, in_the_study
from coverlife.study.settings.values import YEAR


def read_observations(
    entries: Sequence[Any], document: Document, resolver: Resolver
) -> PerCell[Observations]:
    dimensions = resolver.dimensions
    everywhere = np.zeros((1,) * len(dimensions), np.intp)
    of_rows = in_tables(dimensions, first=len(entries) + 1)
    if not (written := [*in_the_study(entries, document, dimensions), *of_rows]):
        return PerCell(((),), everywhere)
    by_case = defaultdict(list)
    for item in written:
        by_case[item.case].append(item)
    dates, unknown_date = calendar(resolver), PerCell[float | str | None]((None,), everywhere)
    ages = dates.get("present_age", unknown_date)
    years = dates.get("year_built", unknown_date)

    @cache
    def read(item: WrittenObservation, today: float | None, built: float | None) -> Observation:
        return _read(item, today, built, resolver)

    @cache
    def together(*items: Observation) -> Observations:
        return tuple(item.among(items) for item in items)

    def at(index: Index) -> Observations:
        applying = [item for case in (None, *enumerate(index)) for item in by_case.get(case, ())]
        today, built = (float(x) if (x := date.at(index)) else None for date in (ages, years))
        each = (
            read(item, None if item.keys.year or item.keys.age else today, built)
            for item in sorted(applying, key=lambda item: item.number)
        )
        return together(*each)

    chosen = {case[0] for case in by_case if case}
    dated = np.broadcast_shapes(ages.ids.shape, years.ids.shape)
    shape = tuple(len(d) if i in chosen else dated[i] for i, d in enumerate(dimensions))
    return PerCell.tabulated(shape, at).map(lambda observations: observations)


def _read(
    item: WrittenObservation, today: float | None, built: float | None, resolver: Resolver
) -> Observation:
    shape, locate = item.keys.geometry, item.locate
    with locate("geometry").blamed():
        geometry = (
            choose("shape", shape, resolver.catalogue.models_of("geometry")) if shape else None
        )
    given = _with_age(item.keys, built, locate) if item.keys.year else item.keys
    case = str(resolver.dimensions[item.case[0]].values[item.case[1]]) if item.case else None
    try:
        return item.kind.read(
            given, Entry(item.number, geometry, today, built, locate, resolver.data, case)
        )
    except StudyError as error:
        if not item.in_a_table or error.problems[0].file == str(locate().file):
            raise
        # The cure may be a key that no column can give.
        hint = locate().problem(
            "names that file. To give it more keys, empty this cell, and list the file under "
            f"`observations` with `case: {case}`."
        )
        raise StudyError(*error.problems, hint) from None


def _with_age(given: ObservationKeys, built: float | None, locate: Locate) -> ObservationKeys:
    with locate("year").blamed(lacks=DATING_KEYS):
        if given.age:
            raise ValueError("`year` and `age` both say when it was observed. Keep one.")
        if built is None:
            raise ValueError(
                "needs the calendar. Add `year_built` and `present_year` to the study."
            )
        if (age := YEAR.read(str(given.year)).value - built) <= 0:
            raise ValueError(f"is not after the year of building, {built:g}. Correct one of them.")
    return given.model_copy(update={"age": f"{tidy(age)!r} yr"})
