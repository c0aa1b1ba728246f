"""Shapes, build-up and barriers that cannot act as they are written."""

from collections.abc import Iterator

import numpy as np

from coverlife.study.checks.needs import CellNeeds, Needs
from coverlife.study.grid.resolver import Resolver

_OFF = {
    "geometry": "geometry: {model: face}",
    "build_up_time": "build_up_time: 0 yr",
    "barrier_efficiency": "barrier_efficiency: 0",
}
_NO_BARRIER = "there is no barrier, since barrier_efficiency is 0. Give it, as in `0.9`."
_SWITCHES = {
    "column_diameter": ("geometry", "there is no column here. Add `geometry: {model: column}`."),
    "barrier_life": ("barrier_efficiency", _NO_BARRIER),
    "barrier_applications": ("barrier_efficiency", _NO_BARRIER),
}
_NEVER_STOPPING = ("ageing_apparent", "ageing_integrated", "fib34")


def check_exposure(resolver: Resolver, needs: Needs) -> Iterator[str]:
    if "build_up" not in resolver.catalogue.steps:  # a plugin has taken these names
        return
    for kind in needs.kinds:
        if "initiation_time" in kind.asked:
            _refuse_what_cannot_act(kind)
            yield from _endless_ageing(kind)
    _refuse_cover_past_the_axis(resolver, needs)
    for given in needs.given("barrier_applications"):
        if not given.scatter and given.mean is not None and given.mean % 1:
            raise resolver.place("barrier_applications").error(
                f"is {given.mean:g}. Give a whole number of applications."
            )
    yield from _never_switched_on(resolver, needs)


def _never_switched_on(resolver: Resolver, needs: Needs) -> Iterator[str]:
    """A size of a column or a barrier, under `inputs` or in a case, with no such thing."""
    for name, (switch, problem) in _SWITCHES.items():
        if not {name, switch} <= needs.inputs.keys() or not resolver.written(name):
            continue
        if switch == "geometry":
            acts = needs.inputs[name].map(bool).array() > 0
        else:
            acts = needs.inputs[switch].map(lambda i: bool(i and not i.is_zero)).array() > 0
        if not acts.any():
            yield resolver.place(name).warning(problem)
            continue
        for axis, dimension in enumerate(resolver.dimensions):
            anywhere = acts.any(axis=tuple(i for i in range(acts.ndim) if i != axis))
            for position in np.flatnonzero(~anywhere):
                change = dimension.changes[position]
                own = {**change.whole, **change.fields}
                if name in own and switch not in own:
                    yield next(iter(own[name].values())).place.warning(problem)
                    break


def _refuse_what_cannot_act(kind: CellNeeds) -> None:
    exposed, given = kind.cell.exposure(), kind.cell["initiation_time"]
    assert given
    for name in exposed:
        if name not in kind.asked:
            source = f"the model '{given.model}'" if given.model else "a given value"
            raise kind.place_of(name).error(
                f"{name} cannot act here: initiation_time comes from {source}, which holds for a "
                "bare flat face and has no clock of diffusion. Choose a built-in model of "
                f"chloride ingress, or write `{_OFF[name]}`."
            )
    if (
        "barrier_efficiency" in exposed
        and "build_up" in kind.asked
        and "build_up_time" not in exposed
    ):
        raise kind.place_of("barrier_efficiency").error(
            "a barrier slows the build-up of surface chloride, so with no build-up time it would "
            "do nothing. Give one above 0, as in `build_up_time: 10 yr`."
        )


def _endless_ageing(kind: CellNeeds) -> Iterator[str]:
    clock, exponent = kind.cell["initiation_time"], kind.cell["ageing_exponent"]
    if clock and exponent and exponent.model == "life365" and clock.model in _NEVER_STOPPING:
        yield kind.place_of("initiation_time").warning(
            f"Life-365's ageing exponent is meant for a model in which ageing stops, and in "
            f"'{clock.model}' it never does. The life comes out too long, as much as twofold. Use "
            "`initiation_time: {model: life365}`."
        )


def _refuse_cover_past_the_axis(resolver: Resolver, needs: Needs) -> None:
    if not {"cover", "column_diameter"} <= needs.inputs.keys():
        return
    cover, diameter = np.broadcast_arrays(*map(needs.means, ("cover", "column_diameter")))
    if (past := cover > diameter / 2).any():
        raise resolver.place("column_diameter").error(
            f"a mean cover of {cover[past].max():g} mm lies beyond the axis of a column of "
            f"{diameter[past].min():g} mm. Give its diameter, not its radius, or less cover."
        )
