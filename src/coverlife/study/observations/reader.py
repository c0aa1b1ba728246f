"""From the study file's observations to those that apply in each cell."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from coverlife.errors import unknown
from coverlife.physics.declare import declared, modules_beside
from coverlife.reading.document import Document
from coverlife.reading.units import tidy
from coverlife.study.grid.calendar import calendar
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Locate, choose
from coverlife.study.observations.observation import (
    Entry,
    Observation,
    ObservationKeys,
    Observations,
)
from coverlife.study.options.keys import read_year
from coverlife.study.options.sections import validate_part


def kinds() -> list[type[Observation]]:
    classes = declared(type, modules_beside(__name__))
    return [kind for kind in classes if issubclass(kind, Observation) and "key" in vars(kind)]


def read_observations(
    written: Sequence[Any], document: Document, resolver: Resolver
) -> PerCell[Observations]:
    dimensions = resolver.dimensions
    everywhere = np.zeros((1,) * len(dimensions), np.intp)
    if not written:
        return PerCell(((),), everywhere)
    places = [partial(document.place, "observations", i) for i in range(len(written))]
    own_kinds = list(map(_kind_of, written, places))
    keys = [
        validate_part(kind.keys, written[i], document, "observations", i)
        for i, kind in enumerate(own_kinds)
    ]
    cases = [_case(given.case, dimensions, at) for given, at in zip(keys, places, strict=True)]
    dates, unknown_date = calendar(resolver), PerCell[float | str | None]((None,), everywhere)
    ages = dates.get("present_age", unknown_date)
    years = dates.get("year_built", unknown_date) if any(k.year for k in keys) else unknown_date

    @cache
    def read(i: int, today: float | None, built: float | None) -> Observation:
        shape, shapes = keys[i].geometry, resolver.catalogue.models_of("geometry")
        with places[i]("geometry").blamed():
            geometry = choose("shape", shape, shapes) if shape else None
        given = _with_age(keys[i], built, places[i]) if keys[i].year else keys[i]
        return own_kinds[i].read(given, Entry(i + 1, geometry, today, places[i], resolver.data))

    def at(index: Index) -> Observations:
        own = (i for i, case in enumerate(cases) if not case or index[case[0]] == case[1])
        today, built = (float(x) if (x := date.at(index)) else None for date in (ages, years))
        return tuple(
            read(i, None, built) if keys[i].year else read(i, None if keys[i].age else today, None)
            for i in own
        )

    chosen = {case[0] for case in cases if case}
    dated = np.broadcast_shapes(ages.ids.shape, years.ids.shape)
    shape = tuple(len(d) if i in chosen else dated[i] for i, d in enumerate(dimensions))
    return PerCell.tabulated(shape, at).map(lambda observations: observations)


def _with_age(given: ObservationKeys, built: float | None, locate: Locate) -> ObservationKeys:
    with locate("year").blamed():
        if given.age:
            raise ValueError("`year` and `age` both say when it was observed. Keep one.")
        if built is None:
            raise ValueError(
                "needs the calendar. Add `year_built` and `present_year` to the study."
            )
        if (age := read_year(str(given.year)).value - built) <= 0:
            raise ValueError(f"is not after the year of building, {built:g}. Correct one of them.")
    return given.model_copy(update={"age": f"{tidy(age)!r} yr"})


def _kind_of(written: Any, locate: Locate) -> type[Observation]:
    """Of those whose key is there, the one that knows the most of its keys."""
    if marked := [kind for kind in kinds() if isinstance(written, dict) and kind.key in written]:
        return max(marked, key=lambda kind: len(kind.keys.model_fields.keys() & written))
    keys = ", ".join(kind.key for kind in kinds())
    raise locate().error(f"say what was observed, with one of the keys {keys}.")


def _case(label: str | None, grid: Sequence[Dimension], locate: Locate) -> tuple[int, int] | None:
    """The dimension that has an observation's case, and the position along it."""
    dimensions = [(i, d) for i, d in enumerate(grid) if d.sets is None]
    if label is None:
        if portfolio := next((d for d in grid if d.role == "structure"), None):
            raise locate().error(
                "in a portfolio, an observation is of one structure. Name it, as in "
                f"`case: {portfolio.values[0]}`."
            )
        return None
    found = [(i, d.values.index(label)) for i, d in dimensions if label in d.values]
    if not found:
        labels = [str(value) for _, d in dimensions for value in d.values]
        close = [other for other in labels if other.casefold() == label.casefold()]
        raise locate("case").error(unknown("case", label, close or labels[:20]))
    if len(found) > 1:
        raise locate("case").error("two dimensions have a case of this name. Rename one.")
    return found[0]
