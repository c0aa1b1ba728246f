"""Treatments and cracks that the model does not cover, or that would mislead."""

from collections.abc import Iterator

import numpy as np

from coverlife.physics import treatment
from coverlife.study import limits
from coverlife.study.checks.needs import CellNeeds
from coverlife.study.grid.resolver import Resolver
from coverlife.study.options.values import FIRST_YEAR, LAST_YEAR
from coverlife.study.study import Study

_THICKEST_FILM = 3.0  # mm. Our own guess, which only decides a warning.
_OVERSTATES = "Dropping it would overstate the life"


def refuse_what_is_not_covered(kind: CellNeeds) -> None:
    cell = kind.cell
    if not (switches := cell.switched_on((*treatment.SWITCHES, "cracked_share"))):
        return
    given, place = cell["initiation_time"], kind.place_of(switches[0])
    assert given
    model = cell.catalogue.models["initiation_time"][given.model] if given.model else None
    if not model or not (model.clock or model.front):
        source = f"the model '{given.model}'" if given.model else "a given value"
        raise place.error(
            f"{switches[0]} cannot act here: initiation_time comes from {source}, which has no "
            "clock of diffusion. Choose a built-in model of chloride or carbonation."
        )
    for name in cell.switched_on(("cracked_share", "sealed_share")):
        if getattr(cell[name], "has_dist", False):
            raise kind.place_of(name).error(
                f"{name} is a share of all the spots, so it takes no dist. If it is poorly known, "
                "give it an `uncertainty`."
            )
    if not cell.is_treated:
        return
    if given.varies:
        raise kind.place_of("initiation_time").error(
            "a factor on initiation_time would move the treatment's date too. Put the scatter or "
            "the uncertainty on the diffusivity, or on the rate of carbonation."
        )
    if model.front and (layer := cell.switched_on(treatment.LAYER)):
        raise kind.place_of(layer[0]).error(
            "under carbonation a treatment can only be a coating, since no model here follows the "
            f"front through a new layer. Remove {layer[0]}, or give a `coating_cover`."
        )
    if model.clock:
        _refuse_exposure(kind, model.clock)


def _refuse_exposure(kind: CellNeeds, clock: str) -> None:
    cell, exposure = kind.cell, kind.cell.exposure()
    if "geometry" in exposure:
        raise kind.place_of("geometry").error(
            f"a treatment is modelled on a flat face only, not at a corner or in a column. "
            f"{_OVERSTATES}, so study the shape untreated, and weigh treatments on the faces."
        )
    if "convection_depth" in cell.catalogue.steps[clock].arguments and (
        cell.switched_on(["convection_depth"])
    ):
        raise kind.place_of("convection_depth").error(
            f"a treatment is not modelled with a convection depth. {_OVERSTATES}. To allow for it, "
            "write `convection_depth: 0 mm`, add that depth to `cover_deficit`, and take it off "
            "any replaced_depth or added_cover too, since it will lie in the new layer."
        )
    if "barrier_efficiency" in exposure:
        raise kind.place_of("barrier_efficiency").error(
            "a barrier slows the build-up from the age of 0, and is not modelled together with a "
            "treatment. Write `barrier_efficiency: 0`, or study the two apart."
        )


def check_treatment(study: Study, resolver: Resolver) -> Iterator[str]:
    if study.is_cracked and not all(state.counted for state in study.states.values()):
        raise resolver.place("cracked_share").error(
            "cracks cannot be studied with collapse: a slab fails at its crack, and not by shares. "
            "Remove collapse from limit_states, or give the whole slab the crack's diffusivity."
        )
    if not study.is_treated:
        return
    if study.ages.until > limits.TREATED_YEARS:
        raise study.place("age", "until").error(
            f"a treatment is followed up to a limit of {limits.TREATED_YEARS:,} years. Choose an "
            "earlier age."
        )
    _refuse_later_observations(study)
    _refuse_observed_options(study)
    for name in (state.event for state in study.catalogue.limit_states.values() if state.counted):
        if any(given.model and given.varies for given in study.given(name)):
            raise resolver.place(name).error(
                f"a factor on {name} would move the treatment's date too. Put the scatter or the "
                "uncertainty on propagation_time, or on the corrosion_rate."
            )
    cover = np.maximum(study.means("cover") - np.nan_to_num(study.means("cover_deficit")), 0)
    if (study.means("replaced_depth") > cover).any():
        yield resolver.place("replaced_depth").warning(
            "is deeper than the mean cover. Cleaning the steel gets no credit here: steel that "
            "already rusts is taken to go on rusting, and is paid for as a repair."
        )
    if "sealed_share" in study.inputs and not study.is_cracked:
        yield resolver.place("sealed_share").warning(
            "seals nothing, since there are no cracks. Give `cracked_share` and `crack_factor`."
        )
    if np.nanmin(study.means("treatment_age")) >= study.ages.until:
        yield study.place("age").warning(
            f"no treatment comes before the last age, {study.ages.until:g} yr, so none has any "
            "effect. Raise age.until, or check that a treatment_age is no calendar year."
        )
    coating, life = study.means("coating_cover"), study.means("coating_life")
    if ((coating > 0) & (coating < _THICKEST_FILM)).any():
        yield resolver.place("coating_cover").warning(
            "looks like the coating's own thickness. Give that of the concrete that resists as "
            "much: the coating's, times the concrete's diffusivity, over the coating's."
        )
    if ((life > FIRST_YEAR) & (life < LAST_YEAR)).any():
        yield resolver.place("coating_life").warning(
            "looks like a calendar year, and is taken as so many years. Give how long it lasts."
        )
    late = np.isfinite(study.means("layer_ageing_exponent")) & (study.means("reference_age") > 1)
    if late.any() and "layer_diffusivity" not in study.assumed:
        yield resolver.place("layer_diffusivity").warning(
            f"is taken at the study's reference_age, when the layer is "
            f"{np.nanmax(study.means('reference_age')):.3g} years old. A test at 28 days gives a "
            "far higher value. If it is for that age, say so under `assumed`."
        )


def _refuse_later_observations(study: Study) -> None:
    numbers, ages = np.broadcast_arrays(study.observations.ids, study.means("treatment_age"))
    earliest = np.full(len(study.observations.distinct), np.inf)
    np.fmin.at(earliest, numbers.ravel(), ages.ravel())
    for own, treated in zip(study.observations.distinct, earliest, strict=True):
        for item in (item for item in own if item.made_at > treated + 1e-9):
            raise item.place.error(
                f"was made at {item.made_at:g} yr, after the treatment at {treated:g} yr. Only "
                "the untreated structure can be held against observations. Remove it, or correct "
                "its age; an option is dated by treatment_delay, from `present_age` on."
            )


def _refuse_observed_options(study: Study) -> None:
    for axis, dimension in enumerate(study.dimensions):
        if dimension.role == "option" and study.observations.ids.shape[axis] > 1:
            raise dimension.place.error(
                "an observation names one of these options as its `case`, so they would be "
                "compared on different structures. Remove that `case`: what was observed holds "
                "whatever is done."
            )
