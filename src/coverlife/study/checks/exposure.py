"""Shapes, build-up and barriers that cannot act as they are written."""

import numpy as np

from coverlife.notices import Place
from coverlife.physics import build_up
from coverlife.physics.sample_arrays import Flags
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


def check_exposure(resolver: Resolver, needs: Needs) -> None:
    if "build_up" not in resolver.catalogue.steps:  # a plugin has taken these names
        return
    for kind in needs.kinds:
        if "initiation_time" in kind.asked:
            _refuse_what_cannot_act(kind)
            _refuse_endless_ageing(kind)
    _refuse_cover_past_the_axis(resolver, needs)
    for given in needs.given("barrier_applications"):
        if not given.scatter and given.mean is not None and given.mean % 1:
            raise resolver.place("barrier_applications").error(
                f"is {given.mean:g}. Give a whole number of applications."
            )
    _refuse_what_is_never_switched_on(resolver, needs)
    _refuse_applications_in_vain(resolver, needs)


def place_at(resolver: Resolver, name: str, flags: Flags) -> Place:
    """Where an input is written for the first cell that is flagged over the grid."""
    settings = resolver.settings(name, tuple(np.argwhere(flags)[0].tolist()))
    return next(iter(settings.values())).place


def _refuse_applications_in_vain(resolver: Resolver, needs: Needs) -> None:
    if not {*build_up.INPUTS} <= needs.inputs.keys():
        return
    time, efficiency, life, count = np.broadcast_arrays(*map(needs.means, build_up.INPUTS))
    with np.errstate(all="ignore"):
        full = build_up.BuildUp(time, efficiency, life, count).age_at(1.0)
        useful = np.maximum(np.ceil(full / life - 1e-9), 1)
    if (in_vain := (efficiency > 0) & (count > useful)).any():
        most, ended = useful[in_vain][0], full[in_vain][0]
        raise place_at(resolver, "barrier_applications", in_vain).error(
            f"the applications after the first{f' {most:g}' if most > 1 else ''} would change "
            f"nothing: a barrier only slows the build-up, which has ended by {ended:.3g} "
            f"yr. Write `barrier_applications: {most:g}`. For a sealer that goes on keeping salt "
            "out, give `coating_cover` and `coating_life` in place of the barrier."
        )


def _refuse_what_is_never_switched_on(resolver: Resolver, needs: Needs) -> None:
    """A size of a column or a barrier, under `inputs` or in a case, with no such thing."""
    for name, (switch, problem) in _SWITCHES.items():
        if not {name, switch} <= needs.inputs.keys() or not resolver.written(name):
            continue
        if switch == "geometry":
            acts = needs.inputs[name].map(bool).array() > 0
        else:
            acts = needs.inputs[switch].map(lambda i: bool(i and not i.is_zero)).array() > 0
        if not acts.any() and not resolver.written(switch):
            raise resolver.place(name).error(problem)
        for axis, dimension in enumerate(resolver.dimensions):
            anywhere = acts.any(axis=tuple(i for i in range(acts.ndim) if i != axis))
            for position in np.flatnonzero(~anywhere):
                change = dimension.changes[position]
                own = {**change.whole, **change.fields}
                if name in own and switch not in own:
                    raise next(iter(own[name].values())).place.error(problem)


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


def _refuse_endless_ageing(kind: CellNeeds) -> None:
    clock, exponent = kind.cell["initiation_time"], kind.cell["ageing_exponent"]
    if clock and exponent and exponent.model == "life365" and clock.model in _NEVER_STOPPING:
        kind.resolver.data.reader.refuse_slip(
            "initiation_time",
            kind.place_of("initiation_time"),
            f"Life-365's ageing exponent is meant for a model in which ageing stops, and in "
            f"'{clock.model}' it never does. The life would be up to twice too long. Use "
            "`initiation_time: {model: life365}`.",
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
