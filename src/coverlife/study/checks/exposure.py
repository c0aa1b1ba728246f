"""Shapes, build-up and barriers that cannot act as they are written."""

from collections.abc import Iterator

import numpy as np

from coverlife.study.checks.needs import CellNeeds, Needs, exposed_by
from coverlife.study.grid.resolver import Resolver

_OFF = {
    "geometry": "geometry: {model: face}",
    "build_up_time": "build_up_time: 0 yr",
    "barrier_efficiency": "barrier_efficiency: 0",
}
_NEVER_STOPPING = ("ageing_apparent", "ageing_integrated", "fib34")


def check_exposure(resolver: Resolver, needs: Needs) -> Iterator[str]:
    if "build_up" not in resolver.catalogue.steps:  # a plugin has taken these names
        return
    for kind in needs.kinds:
        if "initiation_time" in kind.used:
            _refuse_what_cannot_act(kind)
            yield from _endless_ageing(kind)
    _refuse_cover_past_the_axis(needs)
    for given in needs.given("barrier_applications"):
        if not given.scatter and given.mean is not None and given.mean % 1:
            raise resolver.place("barrier_applications").error(
                f"is {given.mean:g}. Give a whole number of applications."
            )
    if needs.given("barrier_life") and all(i.is_zero for i in needs.given("barrier_efficiency")):
        yield resolver.place("barrier_life").warning(
            "there is no barrier, since barrier_efficiency is 0. Give it, as in `0.9`."
        )


def _refuse_what_cannot_act(kind: CellNeeds) -> None:
    exposed, given = exposed_by(kind.cell), kind.cell["initiation_time"]
    assert given
    for name in exposed:
        if name not in kind.used:
            source = f"the model '{given.model}'" if given.model else "a given value"
            raise kind.place_of(name).error(
                f"{name} cannot act here: initiation_time comes from {source}, which holds for a "
                "bare flat face and has no clock of diffusion. Choose a built-in model of "
                f"chloride ingress, or write `{_OFF[name]}`."
            )
    if (
        "barrier_efficiency" in exposed
        and "build_up" in kind.used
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
            f"Life-365's ageing exponent is meant for a clock that stops ageing, and "
            f"'{clock.model}' never does. The life comes out too long, as much as twofold. Use "
            "`initiation_time: {model: life365}`."
        )


def _refuse_cover_past_the_axis(needs: Needs) -> None:
    if not {"cover", "column_diameter"} <= needs.inputs.keys():
        return
    cover, diameter = np.broadcast_arrays(*map(needs.means, ("cover", "column_diameter")))
    if (past := cover > diameter / 2).any():
        raise (
            needs.kinds[0]
            .resolver.place("column_diameter")
            .error(
                f"a mean cover of {cover[past].max():g} mm lies beyond the axis of a column of "
                f"{diameter[past].min():g} mm. Give its diameter, not its radius, or less cover."
            )
        )
