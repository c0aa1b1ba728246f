"""The calendar, and costs that are counted from today."""

from math import ceil

from random_studies.draft import PARTS, years_in
from random_studies.features import costs, present_age
from random_studies.grids import add_values, has_room, is_free
from random_studies.terms import every_cells_terms

PRESENT_YEAR = 2026
PAST_THE_DEFAULT_AGES = 150


def what_a_choice_needs(draft):
    """Most treatments are of a structure that stands, and have prices."""
    if draft.is_treated and draft.chance(0.6) and not draft.is_new:
        present_age(draft)
    if draft.is_treated and draft.chance(0.7):
        costs(draft)


def calendar(draft):
    """Any two of the three dates."""
    if draft.has_today:
        built = PRESENT_YEAR - years_in(draft.document["present_age"])
        draft.document |= {"year_built": f"{built:g}", "present_year": PRESENT_YEAR}
        del draft.document[draft.pick("present_age", "present_age", "year_built", "present_year")]


def all_three_dates(draft):
    dates = {(t.built, t.today) for t in every_cells_terms(draft)}
    fixed = all(is_free(draft, key) for key in ("present_age", "year_built"))
    if fixed and "present_year" in draft.document:
        ((built, today),) = dates
        draft.document |= {"year_built": f"{built:g}", "present_age": f"{today:g} yr"}


def more_about_costs(draft):
    if "costs" in draft.document:
        more = {
            "currency": draft.pick("EUR", "kr"),
            "area": draft.pick(0.5, 40, 600),
            "limit_state": draft.pick(*draft.states),
            "initial.steel": draft.between(10, 90),
        }
        draft.document["costs"] |= dict(draft.some(more.items(), 1, 4))
        if draft.chance(0.4):
            draft.document["costs"]["per"] = draft.pick("m2", "m", "column")


def a_part_of_the_price(draft):
    """It adds to the study's own parts, and to what a case sets."""
    if "initial.steel" in draft.document.get("costs", {}) and has_room(draft, 2):
        add_values(draft, f"costs.initial.{draft.pick('steel', 'mix')}", [0, 35])


def horizon(draft):
    share = 0 if draft.is_new else 1 if draft.is_stock else 0.75 if draft.is_treated else 0.35
    if "costs" not in draft.document:
        return
    oldest = max(terms.today or 0 for terms in every_cells_terms(draft))
    if not draft.chance(share):
        _the_default_span(draft, oldest)
        return
    years = draft.pick(10, 20, 30, 50)
    if draft.chance(0.1) and "collapse" not in draft.states:
        years, draft.grows_to = PAST_THE_DEFAULT_AGES - oldest, PAST_THE_DEFAULT_AGES
        draft.grows_to = max(draft.grows_to, 25 * ceil((oldest + 100) / 25))
        years -= 13 * bool(draft.dims(*PARTS))  # a stock's is rounded up to 25 years
        del draft.document["age"]["until"]
    elif oldest + years > draft.last_age:  # to an age that every step divides
        draft.document["age"]["until"] = f"{50 * ceil((oldest + years) / 50)} yr"
    draft.document["costs"].pop("period", None)
    draft.document["costs"]["horizon"] = f"{years:g} yr"
    if draft.chance(0.2) and has_room(draft, 2):
        add_values(draft, "costs.horizon", ["7.5 yr", f"{years:g} yr"])
    criteria = draft.document.get("optimum_cover", {}).get("criteria", {})
    if criteria.pop("life_cycle_cost", None) is not None:  # which a horizon rules out
        criteria["target"] = {}


def _the_default_span(draft, oldest):
    """It is in the document for the checks to read, and is left out of the file."""
    costs, optimum = draft.document["costs"], draft.document.get("optimum_cover")
    if "period" in costs:
        return
    if oldest and "life_cycle_cost" not in (optimum or {}).get("criteria", {}):
        costs["horizon"] = "50 yr"
        draft.document["age"]["until"] = f"{max(draft.last_age, 50 * ceil(oldest / 50 + 1))} yr"
        draft.left_out.append(("costs", "horizon"))
    elif optimum:
        costs["period"] = max(optimum["design_life"], key=years_in)
        draft.left_out.append(("costs", "period"))


def what_is_meant(draft):
    """Long steps, idle prices and a treatment that must be done are drawn on purpose."""
    prices = ("initial", "per_mm", "barrier", "treatment", "upkeep", "yearly_budget")
    keys = ("age.step", "treatment", *(f"costs.{price}" for price in prices))
    draft.document.setdefault("assumed", {}).update(dict.fromkeys(keys, "drawn"))
    has_areas = any("costs.area" in d.keys for d in draft.dimensions)
    if draft.dims(*PARTS) and "horizon" in draft.document.get("costs", {}) and not has_areas:
        draft.document["costs"].setdefault("area", 1)


def observations_before_the_treatment(draft):
    treated = [terms for terms in every_cells_terms(draft) if terms.treatment]
    for seen in draft.document.get("observations", ()) if treated else ():
        if any(years_in(seen.get("age", own.today)) > own.treatment_age for own in treated):
            seen["age"] = f"{min(own.treatment_age for own in treated):g} yr"


def observations_by_year(draft):
    """Where structures differ in age, only a year that is after the building of each."""
    dates = {(terms.built, terms.today) for terms in every_cells_terms(draft)}
    if any(built is None for built, _ in dates) or (draft.is_treated and len(dates) > 1):
        return
    built, today = max(dates)
    for seen in draft.document.get("observations", ()):
        age = years_in(seen.pop("age", today))
        seen["year"] = f"{built + (age if len(dates) == 1 else min(age, today)):g}"
