"""From the study file's observations to those that apply in each cell."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from coverlife.errors import unknown
from coverlife.physics.declare import declared, modules_beside
from coverlife.reading.document import Document
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Locate, choose
from coverlife.study.observations.observation import Entry, Observation, Observations
from coverlife.study.options.keys import OPTION_KEYS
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
    ages = resolver.option(OPTION_KEYS["present_age"]) or PerCell((None,), everywhere)

    @cache
    def read(i: int, today: float | None) -> Observation:
        shape, shapes = keys[i].geometry, resolver.catalogue.models_of("geometry")
        with places[i]("geometry").blamed():
            geometry = choose("shape", shape, shapes) if shape else None
        return own_kinds[i].read(keys[i], Entry(i + 1, geometry, today, places[i], resolver.data))

    def at(index: Index) -> Observations:
        own = (i for i, case in enumerate(cases) if not case or index[case[0]] == case[1])
        today = ages.at(index)
        return tuple(read(i, float(today) if today and not keys[i].age else None) for i in own)

    chosen = {case[0] for case in cases if case}
    shape = tuple(len(d) if i in chosen else ages.ids.shape[i] for i, d in enumerate(dimensions))
    return PerCell.tabulated(shape, at).map(lambda observations: observations)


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
