"""Treatments and cracks that the model does not cover, or that would mislead."""

from collections.abc import Iterator

import numpy as np

from coverlife.notices import Notice
from coverlife.physics import treatment
from coverlife.study import limits
from coverlife.study.checks.exposure import place_at
from coverlife.study.checks.needs import CellNeeds
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.resolver import Resolver
from coverlife.study.study import Study

# In mm. These are our own guesses, which decide only whether a study is asked to be explicit.
_THICKEST_FILM, _BEST_COATING, _THICK_BAR = 3.0, 10_000.0, 32.0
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
    if "coating_resistance" in switches and (model.front or "coating_cover" in switches):
        raise kind.place_of("coating_resistance").error(
            "is a resistance to chloride, and says nothing of carbonation. Give `coating_cover` "
            "in its place, from a test with carbon dioxide."
            if model.front
            else "coating_cover and coating_resistance both say how much it resists. Keep one."
        )
    if model.clock:
        _refuse_exposure(kind)


def _refuse_exposure(kind: CellNeeds) -> None:
    cell, exposure = kind.cell, kind.cell.exposure()
    if "geometry" in exposure:
        raise kind.place_of("geometry").error(
            f"a treatment is modelled on a flat face only, not at a corner or in a column. "
            f"{_OVERSTATES}, so study the shape untreated, and weigh treatments on the faces."
        )
    if cell.switched_on(["convection_depth"]):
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


def check_treatment(study: Study, resolver: Resolver) -> Iterator[Notice]:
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
    _refuse_slips(study, resolver)
    _refuse_endless_seal(study, resolver)
    _refuse_timings_without_today(study, resolver)
    _refuse_unknown_bar(study, resolver)
    if np.nanmin(study.means("treatment_age")) >= study.ages.until:
        yield study.place("age").notice("treatment_after_last_age", last_age=study.ages.until)


def _refuse_slips(study: Study, resolver: Resolver) -> None:
    coating = study.means("coating_cover")
    slips = (
        (
            "coating_cover",
            (coating > 0) & (coating < _THICKEST_FILM),
            "looks like the coating's own thickness. Give that of the concrete that resists as "
            "much: the coating's, times the concrete's diffusivity, over the coating's.",
        ),
        (
            "coating_cover",
            coating > _BEST_COATING,
            f"would resist as much as over {_BEST_COATING / 1000:g} m of concrete. Check its unit, "
            "as in `coating_cover: 200 mm`.",
        ),
        (
            "sealed_share",
            (study.means("sealed_share") > 0) & (not study.is_cracked),
            "seals nothing, since the study has no cracks, and leaving them out overstates the "
            "life. Give them, as in `cracked_share: 0.05` and `crack_factor: 5`.",
        ),
    )
    for name, flags, problem in slips:
        if flags.any():
            resolver.data.reader.refuse_slip(name, place_at(resolver, name, flags), problem)


def _refuse_endless_seal(study: Study, resolver: Resolver) -> None:
    is_kept_up = study.costs.upkeep > 0
    has_life = study.inputs.get("coating_life")
    ends = has_life.map(bool).array() > 0 if has_life else np.False_
    if (endless := (study.means("sealed_share") > 0) & ~ends & ~is_kept_up).any():
        raise place_at(resolver, "sealed_share", endless).error(
            "a seal needs a life or an upkeep, or it would hold for ever at no further cost. Add "
            "`coating_life: 10 yr`, after which the cracks are open again; or, if it is renewed "
            "for good, its yearly price, as in `costs.upkeep: 2`."
        )


def _refuse_timings_without_today(study: Study, resolver: Resolver) -> None:
    """Else one `coating_cover` would be a better coating for each year that it is put off."""
    if resolver.written("coating_reference_age"):
        return
    undated = np.isnan(study.calendar.present_age)
    ages = np.where(undated, study.means("coating_reference_age"), np.nan)
    rivals = tuple(i for i, d in enumerate(study.grid.dimensions) if d is not study.grid.parts)
    if (later := ages > np.fmin.reduce(ages, axis=rivals, keepdims=True)).any():
        raise place_at(resolver, "coating_cover", later).error(
            "is measured in concrete that ages, so the same figure would be a better coating at "
            "each later time. Give the maker's thickness over the coating's diffusivity in its "
            "place, as in `coating_resistance: 10 yr/mm`; or add `present_age`."
        )


def _refuse_unknown_bar(study: Study, resolver: Resolver) -> None:
    """Where it decides whether the usual spot is made good, and some result follows from that."""
    later_states = {state.event for state in study.states.values()} & {
        *treatment.RENEWED_EVENTS[1:]
    }
    cover = np.maximum(study.means("cover") - np.nan_to_num(study.means("cover_deficit")), 0)
    depth = study.means("replaced_depth")
    has_bar = study.inputs.get("bar_diameter")
    unknown = has_bar.map(bool).array() == 0 if has_bar else np.True_
    decides = (depth > cover) & (depth < cover + _THICK_BAR) & unknown
    decides = decides & (study.means("treatment_age") > 0)
    if (study.costs.are_given or later_states) and decides.any():
        raise place_at(resolver, "replaced_depth", decides).error(
            f"ends less than {_THICK_BAR:g} mm past the mean cover, so the size of the bars "
            "decides whether they are freed and made good. Add it under `inputs`, as in "
            "`bar_diameter: 16 mm`."
        )


def _refuse_later_observations(study: Study) -> None:
    numbers, ages = np.broadcast_arrays(study.observations.ids, study.means("treatment_age"))
    earliest = np.full(len(study.observations.distinct), np.inf)
    np.fmin.at(earliest, numbers.ravel(), ages.ravel())
    for observed, treated in zip(study.observations.distinct, earliest, strict=True):
        for item in (item for item in observed if item.made_at > treated + 1e-9):
            raise item.place.error(
                f"was made at {item.made_at:g} yr, after the treatment at {treated:g} yr. Only "
                "the untreated structure can be held against observations. Remove it, or correct "
                "its age; an option is dated by treatment_delay, from `present_age` on."
            )


def _refuse_observed_options(study: Study) -> None:
    for axis, dimension in enumerate(study.grid.dimensions):
        if dimension.role == Role.OPTION and study.observations.ids.shape[axis] > 1:
            raise dimension.place.error(
                "an observation names one of these options as its `case`, so they would be "
                "compared on different structures. Remove that `case`: what was observed holds "
                "whatever is done."
            )
