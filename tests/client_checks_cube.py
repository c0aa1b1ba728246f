"""What the client's checks read from the datasets, and whether a text says a number.

The study tells only what was asked. No result passes through the product's own helpers.
"""

import re
from datetime import date
from itertools import product
from math import floor, inf, isnan, nan, prod

import numpy as np
from random_studies.expected import is_rounded, life_of
from random_studies.run import IN_WORDS

NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?"
SUM = rf"−?{NUMBER}"
SHARE = rf"not known|(?:less than |under |over )*(?:1 in {NUMBER}|{NUMBER} %)"
YEAR = r"(?<![\d.,])(?:1[89]|2\d)\d\d\b"
NO_ANSWER = r"(?i)no (?:answer|date|cover)\b.* can be given|not known|not be (?:checked|worked out)"
MOST_CASES = 12


class Grid:
    """A cell is a dict of its positions."""

    def __init__(self, results):
        self.results, self.study, self.cube = results, results.study, results.cube
        study, self._cells = self.study, {}
        self.states, self.last_age = study.limit_states, self.cube.age.values[-1]
        self.reference = {d.name: d.reference for d in study.grid.dimensions}
        self.options = [d for d in study.grid.dimensions if d.role == "option"]
        self.covers = study.grid.covers if study.optimum else None
        varied = [d for d in study.grid.dimensions if len(d) > 1 and d.touches != {"sampling"}]
        varied = [d for d in varied if d is not study.grid.parts and d is not self.covers]
        self.chosen = [
            d for d in varied if d in self.options and (study.costs.are_given or study.is_treated)
        ]
        self.open = [
            d
            for d in varied
            if d not in self.chosen and (d in self.options or not d.holds_given_value)
        ]
        self.recommends = study.recommend and prod(map(len, self.open)) <= MOST_CASES
        self.is_dated = study.calendar.has_ages
        self.horizon = max(study.optimum.design_lives) if study.optimum else self.last_age

    @property
    def kind(self):
        study = self.study
        if study.grid.parts:
            return "stock" if study.costs.count_from_today else "ranking"
        if study.is_treated:
            return "decision"
        if not self.recommends:
            return "sweep"
        if self.is_dated:
            return "assessment"
        if study.optimum:
            return "design"
        return "priced design" if study.costs.are_given and study.grid.choices else "sweep"

    def along(self, dimensions, at):
        names = [d.name for d in dimensions]
        each = product(*(range(len(d)) for d in dimensions))
        return [at | dict(zip(names, own, strict=True)) for own in each]

    @property
    def cases(self):
        return self.along(self.open, self.reference)

    def cell(self, at, state):
        """The variables of the cube and of the decision, as plain numbers and arrays."""
        if (key := (*at.values(), state)) not in self._cells:
            where = at | {"limit_state": self.states.index(state)}
            found = {"is_yearly": state in self.study.yearly_targets, "input_present_age": nan}
            for name, own in (
                *self.results.decision.variables.items(),
                *self.cube.variables.items(),
            ):
                value = own.values[tuple(where.get(d, slice(None)) for d in own.dims)]
                found[name] = value.item() if getattr(value, "ndim", None) == 0 else value
            self._cells[key] = found
        return self._cells[key]

    def life(self, at, state):
        return life_of(self.cell(at, state))

    def today(self, at):
        return self.cell(at, self.states[0])["input_present_age"]

    def left(self, at, state):
        return self.life(at, state).since(self.today(at))

    def is_resolved(self, at):
        return self.cell(at, self.states[0]).get("posterior_resolved", True)

    @property
    def report_year(self):
        found = re.search(YEAR, self.study.presentation.project.get("date", ""))
        return int(found[0]) if found else date.today().year

    def built(self, at):
        """NaN for a structure that is not built yet."""
        built = self.cell(at, self.states[0]).get("input_year_built", nan)
        return self.report_year - self.today(at) if isnan(built) else built

    def year(self, at, age):
        return floor(self.built(at) + age + 1e-9)

    def is_date(self, text, at, age):
        if isnan(self.built(at)):
            return f"{age:g}" in re.findall(rf"age of ({NUMBER})", text)
        return self.year(at, age) in years_in(text)

    def is_due(self, text, at, state):
        """Whether the text has just the year, or the years, in which the life ends."""
        life = self.life(at, state)
        if not self.left(at, state).has_answer:
            return bool(re.search(NO_ANSWER, text)) and not years_in(text)
        ends = [life.least, life.most] if 1 < life.most - life.least < inf else [life.least]
        is_open = bool(re.search(r"after|beyond|up to", text))
        return set(years_in(text)) == {self.year(at, x) for x in ends} and is_open == (
            life.most == inf
        )

    def names(self, text, at, dimensions):
        return all(is_label(text, d.values[at[d.name]]) for d in dimensions)


def _letters(text):
    return re.sub(r"[\W_]", "", text.lower())


def is_label(text, value):
    if not isinstance(value, str):
        return np.isclose(numbers_in(text), abs(value), rtol=1e-8, atol=0).any()
    spellings = [value, *(words for words, name in IN_WORDS.items() if name == value)]
    return "…" in text or any(_letters(own) in _letters(text) for own in spellings)


def as_number(text):
    return float(text.replace(",", "").replace("−", "-"))


def numbers_in(text):
    return [as_number(own) for own in re.findall(NUMBER, text)]


def years_in(text):
    return [int(own) for own in re.findall(YEAR, text)]


def said(pattern, text):
    """The pattern's first group, or nothing."""
    found = re.search(pattern, text, re.IGNORECASE)
    return found[1] if found else ""


def wrong(entries):
    return [f"wrong: {name}" for name, right in entries.items() if not right]


def is_estimate(text, amount):
    """To three digits."""
    if isnan(amount) or not re.fullmatch(SUM, text):
        return isnan(amount) and text in ("", "not known")
    return abs(as_number(text) - amount) < 1e-6 or is_rounded(f"{as_number(text):f}", amount, 3)


def is_price(text, amount):
    allowed = min(0.501, 0.00501 * amount + 1e-6)
    return bool(re.fullmatch(SUM, text)) and abs(as_number(text) - amount) <= allowed


def is_share(text, share, samples):
    if isnan(share) or not re.fullmatch(SHARE, text) or text == "not known":
        return isnan(share) and text == "not known"
    last = numbers_in(text)[-1]
    shown = 1 / last if "1 in" in text else last / 100
    if shown > 1:
        return False
    if text.startswith("over"):
        return share > shown
    if text.startswith(("less", "under")):  # no less than the samples could have missed
        return share < shown and (share > 0 or shown > 0.94 * (1 - 0.05 ** (1 / samples)))
    return share > 0 and is_rounded(f"{last:f}", 1 / share if "1 in" in text else 100 * share, 2)


def is_life(text, life):
    """In whole years from ten on, and a bound as a bound."""
    if not life.has_answer:
        return "not known" in text and not numbers_in(text)
    ends = {0: [life.least], 1: [life.most], 2: [life.least, life.most], 3: [life.least]}
    shown, ends = numbers_in(text), ends[life.status]
    bounds = ("less than" in text, "more than" in text) == (life.status == 1, life.status == 3)
    allowed = 0.501 if life.least >= 10 else 0.0501
    return bounds and len(shown) == len(ends) and np.allclose(shown, ends, rtol=0, atol=allowed)
