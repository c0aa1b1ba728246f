"""Limit states, shares, sums and dates as an owner would say them."""

import re
from datetime import date
from math import floor, isnan

from coverlife.engine.results.curves import least_visible
from coverlife.engine.results.life import Life, Status
from coverlife.report import words
from coverlife.study.grid.per_cell import Index
from coverlife.study.observations.observation import Observation
from coverlife.study.study import Study

# What happens at a limit state, and the measure of it that has a limit.
_STATES = {
    "initiation": ("rust", "share of the steel that is rusting"),
    "cracking": ("cracking", "share of the surface that rust has cracked"),
    "wide_cracking": ("wide cracks", "share of the surface with wide cracks"),
    "collapse": ("collapse", "chance of collapse"),
}
_SMALLEST_PERCENTAGE = 0.001


def event(study: Study, state: str) -> str:
    return _STATES[state][0] if state in _STATES else study.states[state].label


def measure(study: Study, state: str) -> str:
    """What Pf is, for this limit state."""
    if state in _STATES:
        return _STATES[state][1]
    own = study.states[state]
    return f"share of the surface with {own.label}" if own.counted else f"chance of {own.label}"


def share(value: float, samples: float = float("inf")) -> str:
    """Where no sample shows it, the most that they could have missed."""
    if isnan(value):
        return "not known"
    if value == 0:
        return f"less than {share(max(float(least_visible(samples)), 1e-6))}"
    if value < 1e-9:
        return "less than 1 in 1,000,000,000"
    if value < _SMALLEST_PERCENTAGE:
        return f"1 in {float(f'{1 / value:.2g}'):,.0f}"
    return words.percent(value)


def limit(study: Study, state: str) -> str:
    each_year = " in any one year" if state in study.yearly_targets else ""
    return share(study.targets[state]) + each_year


def reaches_limit(study: Study, state: str) -> str:
    return f"the {measure(study, state)} reaches its limit of {limit(study, state)}"


def money(study: Study, amount: float, with_currency: bool = True) -> str:
    """To three digits, which is more than any estimate is good for."""
    if isnan(amount):
        return "not known"
    return words.money(float(f"{amount:.3g}"), study.costs.currency if with_currency else "")


def report_date(study: Study) -> str:
    return study.presentation.project.get("date") or date.today().isoformat()


def report_year(study: Study) -> int:
    found = re.search(r"\b(19|20|21)\d\d\b", report_date(study))
    return int(found[0]) if found else date.today().year


def year_built(study: Study, index: Index) -> float | None:
    """Without a calendar, the present age is taken as that at the report's date."""
    built, today = (study.setting(key).at(index) for key in ("year_built", "present_age"))
    if built is not None:
        return float(built)
    return None if today is None else report_year(study) - float(today)


def date_of(study: Study, index: Index, age: float) -> str:
    """Such as "in 2039", or "at the age of 40" for a structure that is not built yet."""
    built = year_built(study, index)
    return f"at the age of {age:g}" if built is None else f"in {floor(built + age + 1e-9)}"


def dated(study: Study, item: Observation) -> str:
    """When it was made, as " in 2024". Empty where that is not known."""
    reference = tuple(d.reference for d in study.grid.dimensions)
    return f" {date_of(study, reference, item.made_at)}" if item.made_at else ""


def end_of(life: Life, built: float) -> str:
    """Such as "in 2039" or "after 2096"."""
    year = words.life_as_year(life, built)
    if life.status == Status.BEYOND:
        return year
    return f"between {year.replace(' to ', ' and ')}" if " to " in year else f"in {year}"


def years(life: Life) -> str:
    """In whole years, from ten on."""
    if not life.has_answer:
        return "not known"
    if life.status == Status.KNOWN:
        return words.with_years(f"{life.least:.0f}" if life.least >= 10 else f"{life.least:.2g}")
    return words.life_in_words(life)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
