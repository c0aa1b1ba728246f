"""Cracks, a treatment, and the options that say what is done and when."""

from random_studies.draft import Dimension
from random_studies.grids import add, add_values, has_room
from random_studies.inputs import (
    a_model,
    a_plain_input,
    a_value,
    has_clock,
    initiation_model,
    is_uncertain,
)
from random_studies.terms import every_cells_terms


def to_be_treated(draft):
    """It comes early, so that later features can keep to what a treatment allows."""
    draft.is_treated = True
    if not initiation_model(draft):
        draft.inputs["initiation_time"] = a_model(draft, "initiation_time")
    if has_clock(draft):
        draft.inputs["convection_depth"] = "0 mm"
    draft.document["sampling"]["samples"] = draft.pick(512, 1000, 1024)


def cracks(draft):
    if initiation_model(draft) and "collapse" not in draft.states:
        draft.inputs["cracked_share"] = a_value(draft, "cracked_share")
        draft.inputs["crack_factor"] = draft.pick(
            a_value(draft, "crack_factor"), {"dist": "lognormal", "mean": 7, "cv": 1.2}
        )


def cracks_to_seal(draft):
    if draft.is_treated:
        cracks(draft)


def _given(draft, *names):
    return {name: a_plain_input(draft, name) for name in names}


def a_coating(draft):
    if has_clock(draft) and draft.chance(0.3):
        return _given(draft, "coating_resistance", "coating_life")
    found = _given(draft, "coating_cover", "coating_life")
    if has_clock(draft) and not draft.has_today:  # timings are then compared at one age
        found["coating_reference_age"] = "10 yr"
    return found


def a_layer(draft):
    """With an exponent under any model, since the grid may switch to one that ages."""
    depths = draft.some(["replaced_depth", "added_cover"], 1, 2)
    if "replaced_depth" in depths and "bar_diameter" not in draft.inputs:
        draft.inputs["bar_diameter"] = "12 mm"
    return _given(draft, *depths, "layer_diffusivity", "layer_ageing_exponent")


def sealing(draft):
    return _given(draft, "sealed_share", "coating_life")


def a_treatment(draft):
    kinds = [a_coating, a_layer] if has_clock(draft) else [a_coating]
    kinds += [sealing] if "cracked_share" in draft.inputs else []
    found = {}
    for kind in draft.some(kinds, 1, draft.pick(1, 1, 3)):
        found |= kind(draft)
    if is_uncertain(draft) and draft.chance(0.4):  # a doubt that only this option has
        name = draft.pick(*found)
        found[name] = {"mean": a_value(draft, name), "uncertainty": 0.2}
    return found


def _its_prices(draft):
    if "costs" not in draft.document:
        return {}
    upkeep = {"upkeep": draft.between(0.1, 2)} if draft.chance(0.5) else {}
    prices = {"treatment": draft.between(2, 80)} | upkeep
    if draft.is_stock and draft.chance(0.75):  # so that it pays, and a budget has to choose
        return {key: round(price / 200, 6) for key, price in prices.items()}
    return prices


def treatment(draft):
    if not draft.is_treated:
        return
    as_cases = draft.chance(0.7)
    if as_cases:
        _cases_of_treatments(draft)
    else:
        draft.inputs.update(a_treatment(draft))
        draft.document.get("costs", {}).update(_its_prices(draft))
    key, times = _times(draft)
    if draft.chance(0.6) and has_room(draft, 2):
        add_values(draft, key, times)
    elif draft.chance(0.8) or "observations" in draft.document:
        draft.inputs[key] = times[0]
    if isinstance(draft.inputs.get("coating_cover"), str) and has_room(draft, 2):
        add_values(draft, "coating_cover", [draft.pick("0 mm", "15 mm"), "300 mm"])


def _cases_of_treatments(draft):
    cases = {"leave it": {}} if draft.chance(0.85) else {}
    for label in draft.some(["mend", "Schutz B", "plan c/d"], 1, 1 if is_uncertain(draft) else 2):
        prices = {f"costs.{key}": price for key, price in _its_prices(draft).items()}
        cases[label] = a_treatment(draft) | prices
    cases = dict(draft.some(cases.items(), 3, 3))
    if "leave it" not in cases and draft.chance(0.7):
        cases["do nothing"] = {}
    add(draft, Dimension("remedy", {"cases": cases}, list(cases.values()), list(cases)))


def _times(draft):
    """Some lie before today, between two ages, or past the end of the costs."""
    key, years = "treatment_delay", [0, 0, 2.5, 5, 10, 20, 40]
    if draft.chance(0.3):
        key, years = "treatment_age", [4, 10, 17.5, 30, 50]
    if "observations" in draft.document and not draft.has_today:
        years = [year for year in years if year]  # nothing can be observed by the age of 0
    return key, [f"{year} yr" for year in draft.some(years, 2, 3)]


def doing_nothing_unlisted(draft):
    """The file leaves it out, where it must then be added as the last case."""
    remedy = next((d for d in draft.dimensions if "do nothing" in d.labels), None)
    if remedy and "costs" in draft.document and draft.role(remedy) == "option":
        treated = [terms for terms in every_cells_terms(draft) if terms.treatment]
        if all(terms.is_to_be_done for terms in treated):
            draft.left_out += [("grid", "remedy", "cases", "do nothing"), ("assumed", "treatment")]


def options_anywhere_on_the_grid(draft):
    """They are drawn first, and would otherwise always be the first dimensions."""
    if draft.is_treated and draft.dimensions:
        draft.random.shuffle(draft.dimensions)
        draft.document["grid"] = {d.key: d.written for d in draft.dimensions}
