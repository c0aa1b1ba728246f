"""Doing nothing is weighed against every priced treatment, whether or not the study lists it."""

from dataclasses import replace

import numpy as np

from coverlife.physics import treatment
from coverlife.physics.sample_arrays import Flags
from coverlife.study.grid.dates import treatment_ages
from coverlife.study.grid.dimension import Change, Dimension, Role
from coverlife.study.grid.resolver import Resolver
from coverlife.study.grid.spans import cost_span, times_of

DECIDED = "treatment"  # the key of `assumed` by which a study rules out doing nothing
WHAT_IS_DONE = {
    "replaced_depth": "replace cover",
    "added_cover": "add cover",
    "coating_cover": "coat",
    "coating_resistance": "coat",
    "sealed_share": "seal cracks",
}


def with_doing_nothing(resolver: Resolver, last_age: float) -> Resolver:
    """The resolver with an option that has no treatment, if some structure or what-if lacks one."""
    reader, dimensions = resolver.data.reader, list(resolver.dimensions)
    if DECIDED in reader.assumed or not any(resolver.written("costs")):
        return resolver
    switched_on = {name: own for name in treatment.SWITCHES if (own := _used(resolver, name)).any()}
    times = times_of(resolver)
    age = treatment_ages(resolver)["treatment_age"].map(lambda own: own and own.mean).array()
    treated = np.any(np.broadcast_arrays(*switched_on.values()), axis=0)
    acts = treated & (age < cost_span(times, last_age)[1] - 1e-9)
    past = acts & (age < (times["present_age"].array() if "present_age" in times else 0) - 1e-9)
    options = tuple(i for i, d in enumerate(dimensions) if d.role == Role.OPTION)
    done_already = past.all(axis=options)
    if not (acts.all(axis=options) & ~done_already).any():
        return resolver
    place = resolver.place(next(iter(switched_on)))
    if done_already.any() and all(
        dimensions[i].touches.isdisjoint(treatment.TIMES) for i in options
    ):
        reader.refuse_slip(
            DECIDED,
            resolver.place("treatment_age"),
            "some cells were treated before today, and the others must be treated too, since doing "
            "nothing is not among their options. Study the two groups apart.",
        )
    nothing = Change(drops=frozenset(switched_on))
    what_is_done = set(treatment.INPUTS).difference(treatment.TIMES)
    axis = next((i for i in options if dimensions[i].touches & what_is_done), None)
    if axis is None or dimensions[axis].sets or not dimensions[axis].holds_treatments:
        taken = {d.name for d in dimensions}
        name = next(own for own in ("option", "treatment", "what_is_done") if own not in taken)
        label = " and ".join(WHAT_IS_DONE[own] for own in switched_on)
        only = Dimension(name, name, (label,), (Change(),), place, places=(place,))
        only = replace(only, role=Role.OPTION, holds_treatments=True)
        axis, dimensions = len(dimensions), [*dimensions, only]
    dimensions[axis] = _with_case(dimensions[axis], nothing)
    return replace(resolver, dimensions=tuple(dimensions))


def _used(resolver: Resolver, name: str) -> Flags:
    """Over the grid: whether this input can exceed 0."""
    known = resolver.catalogue.is_built_in(name)
    return resolver.input(name).map(lambda own: known and own and not own.is_zero).array() > 0


def _with_case(cases: Dimension, nothing: Change) -> Dimension:
    label = "no treatment at all" if "do nothing" in cases.values else "do nothing"
    return replace(
        cases,
        values=(*map(str, cases.values), label),
        changes=(*cases.changes, nothing),
        places=(*cases.places, cases.place),
    )
