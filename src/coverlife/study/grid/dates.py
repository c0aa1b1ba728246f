"""Each cell's place in time: when it was built, today, and the age at its treatment."""

import numpy as np

from coverlife.physics import treatment
from coverlife.reading.units import tidy
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input
from coverlife.study.settings.keys import SETTING_KEYS

KEYS = ("year_built", "present_year", "present_age")
DATING_KEYS = (*KEYS, "grid")  # all that may give a structure its dates
Dates = tuple[float | None, float | None, float | None]


def calendar(resolver: Resolver) -> dict[str, PerCell[float | str | None]]:
    """Those of KEYS that any cell has. Any two give the third."""
    given = {key: own for key in KEYS if (own := resolver.option(SETTING_KEYS[key]))}
    if given.keys() <= {"present_age"}:
        return given

    def dates(index: Index) -> Dates:
        found = (given[key].at(index) if key in given else None for key in KEYS)
        built, year, age = (None if value is None else float(value) for value in found)
        key = "year_built" if built is not None else "present_year"
        if built is None and year is None:
            return None, None, age
        place = resolver.settings(key, index)[key].place
        for d, at in zip(resolver.dimensions, index, strict=True):
            if d.from_table and d.touches.intersection(KEYS):
                place = d.places[at]
        with place.blamed(lacks=DATING_KEYS):
            return _completed(built, year, age)

    shape = np.broadcast_shapes(*(own.ids.shape for own in given.values()))
    each = PerCell.tabulated(shape, dates)
    return {key: each.map(lambda own, i=i: own[i]) for i, key in enumerate(KEYS)}  # type: ignore[misc]


def _completed(built: float | None, year: float | None, age: float | None) -> Dates:
    if built is None:
        if year is None or age is None:
            raise ValueError(
                "present_year alone says nothing of the structure's age. Give every structure a "
                "`year_built` or a `present_age`."
            )
        return tidy(year - age), year, age
    if year is None:
        if age is None:
            raise ValueError(
                "year_built needs today's year too, since a result never depends on the day of the "
                "run. Add `present_year`, or `present_age`."
            )
        return built, tidy(built + age), age
    if year < built:
        raise ValueError(f"{built:g} is after the present_year, {year:g}. Correct one of them.")
    if age is not None and abs(year - built - age) > 1e-6:
        raise ValueError(
            f"built in {built:g}, it is {year - built:g} years old in {year:g}, but present_age is "
            f"{age:g} yr. Give only two of the three."
        )
    return built, year, tidy(year - built)


def treatment_ages(resolver: Resolver) -> dict[str, PerCell[Input | None]]:
    """Each cell's `treatment_age`, written as an age or a delay, and `coating_reference_age`."""
    known = resolver.catalogue.is_built_in("treatment_age")
    if not known or not any(map(resolver.written, treatment.SWITCHES)):
        return {}
    delays, ages = map(resolver.input, treatment.TIMES)
    today = calendar(resolver).get("present_age")

    def age_at(index: Index) -> Input | None:
        written = [own for name in treatment.TIMES if (own := resolver.settings(name, index))]
        given = ages.at(index) or delays.at(index)
        assert given
        if len(written) > 1 or given.varies or given.mean is None:
            raise next(iter(written[-1].values())).place.error(
                "treatment_delay and treatment_age both say when. Keep one."
                if len(written) > 1
                else "the time of a treatment is chosen, and cannot be random. Give one value, or "
                "a list of them under `grid`."
            )
        start = today.at(index) if today and not ages.at(index) else None
        return Input(tidy(float(start or 0) + given.mean))

    shape = np.broadcast_shapes(*(own.ids.shape for own in (delays, ages, today) if own))
    treated, compared = PerCell.tabulated(shape, age_at), resolver.input("coating_reference_age")

    def compared_at(index: Index) -> Input | None:
        """Today, so that a coating does not get better by being put off; or earlier, if it is."""
        done, now = treated.at(index), today.at(index) if today else None
        assert done and done.mean is not None
        age = done.mean if now is None else min(done.mean, float(now))
        return compared.at(index) or Input(max(age, treatment.YOUNGEST_REFERENCE))

    references = PerCell.tabulated(np.broadcast_shapes(shape, compared.ids.shape), compared_at)
    return {"treatment_age": treated, "coating_reference_age": references}
