"""A cell's dates, treatment and prices as the study writes them, and what they should cost."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise, product
from math import floor, inf, isfinite, isnan, log, nan

from random_studies.draft import SWITCHES, TIMES, TREATMENT, alone, years_in
from random_studies.expected import pf_at, seen_at, since_renewal


@dataclass(frozen=True)
class Terms:
    today: float | None
    built: float | None
    treatment: dict  # its quantities but for the time; empty if there is none
    treatment_age: float
    costs: dict
    start: float  # the ages between which costs are counted
    end: float

    def year_at(self, age):
        """Without a year of building, the present age is that in the year of the run."""
        if self.today is None or not isfinite(age):
            return None
        return floor((self.built or date.today().year - self.today) + age + 1e-9)

    @property
    def does_nothing(self):
        return self.treatment_age >= self.end

    @property
    def is_past(self):
        return self.treatment_age < (self.today or 0)

    @property
    def is_to_be_done(self):
        return not (self.does_nothing or self.is_past)

    @property
    def price(self):
        """What its treatment takes of a yearly budget."""
        prices = prices_of(self)
        return prices.get("treatment", 0) * prices.get("area", 1) * self.is_to_be_done

    @property
    def year(self):
        """Of its treatment, counted from today."""
        return None if self.does_nothing else floor(self.treatment_age - self.start)

    @property
    def cap(self):
        return self.costs.get("yearly_budget", inf)

    @property
    def as_option(self):
        """Equal for options that do the same for the same prices."""
        if self.does_nothing:
            return {key: x for key, x in self.costs.items() if key not in ("treatment", "upkeep")}
        return self.treatment, self.treatment_age, self.costs


def terms_of(draft, index):
    document = alone(draft, index)
    inputs, costs = document["inputs"], document.get("costs", {})
    today, built, year = (
        years_in(document[key]) if key in document else None
        for key in ("present_age", "year_built", "present_year")
    )
    if year and built:
        today = year - built
    elif year:
        built = year - today
    treatment, age = {}, inf
    if any(inputs.get(name, "0 mm") != "0 mm" for name in SWITCHES):
        treatment = {name: inputs[name] for name in inputs.keys() & {*TREATMENT} - {*TIMES}}
        age = (today or 0) + years_in(inputs.get("treatment_delay", 0))
        age = years_in(inputs.get("treatment_age", age))
    start, end = 0, years_in(costs.get("period", draft.last_age))
    if "horizon" in costs:
        start, end = today or 0, (today or 0) + years_in(costs["horizon"])
    return Terms(today, built, treatment, age, costs, start, end)


def every_cells_terms(draft):
    indices = product(*(range(len(d.changes)) for d in draft.dimensions))
    return [terms_of(draft, index) for index in indices]


def cost_of(terms, cell):
    """Payment by payment. Only Pf and the means of inputs come from the cube."""
    prices, cell = prices_of(terms), seen_at(cell, terms.end)
    growth = 1 + prices["discount_rate"] / 100

    def worth(first, last=None):
        """At the start, of 1 that is paid at an age, or evenly between two."""
        if last is None or last == first or growth == 1:
            return growth ** (terms.start - first)
        return (worth(first) - worth(last)) / log(growth) / (last - first)

    total = sum(sum_ * worth(*ages) for sum_, *ages in _payments(terms, prices, cell))
    return prices.get("area", 1) * total


_WORDS = ("currency", "limit_state", "per")


def prices_of(terms):
    return {key: years_in(x) for key, x in terms.costs.items() if key not in _WORDS}


def _payments(terms, prices, cell):
    """Each sum, with the age or the two ages of its payment."""
    yield from (payment for _, *payment in outlays_of(terms, prices, cell))
    for sign, end, curve in repaired_curves(terms, cell, terms.end):
        paid = _repairs(replace(terms, end=end), prices.get("repair_interval", inf), curve)
        for share, *ages in paid:
            yield sign * prices["repair"] * share, *ages


def repaired_curves(terms, cell, end):
    """Each curve that is paid for or taken off, after its sign and the age at which that ends."""
    renewed = cell if terms.does_nothing else since_renewal(cell)
    yield 1, end, renewed
    if renewed is not cell and terms.treatment_age > terms.start:
        yield 1, min(terms.treatment_age, end), cell
        yield -1, min(terms.treatment_age, end), renewed


def outlays_of(terms, prices, cell):
    """The payments that are no repairs, each after its part of the budget."""
    if terms.start == 0:
        yield "building", sum(x for key, x in prices.items() if key.startswith("initial")), 0
        yield "building", prices.get("per_mm", 0) * _mean(cell, "cover", 0), 0
    if _mean(cell, "barrier_efficiency", 0) > 0:
        for number in range(round(_mean(cell, "barrier_applications", 1))):
            if terms.start <= (age := number * _mean(cell, "barrier_life", 0)) < terms.end:
                yield "barriers", prices.get("barrier", 0), age
    if not terms.does_nothing:
        yield from _treating(terms, prices, cell)


def _treating(terms, prices, cell):
    if terms.treatment_age >= terms.start:
        yield "treatments", prices.get("treatment", 0), terms.treatment_age
    lives = [inf]
    if not isnan(cell.get("input_coating_life_mean", nan)):
        lives = cell.get("input_coating_life_draws", [cell["input_coating_life_mean"]])
    for life in lives:
        first = max(terms.treatment_age, terms.start)
        if (last := min(terms.treatment_age + life, terms.end)) > first:
            yield "upkeep", prices.get("upkeep", 0) * (last - first) / len(lives), first, last


def _repairs(terms, interval, cell):
    """The backlog and then each step's share, again after every interval."""
    start, delay = terms.start, 0
    # A period takes in its last instant, and a horizon does not.
    while (stop := terms.end - delay) > start or (stop == start and "horizon" not in terms.costs):
        yield pf_at(cell, start), start + delay
        for young, old in pairwise([start, *(x for x in cell["age"] if start < x < stop), stop]):
            yield pf_at(cell, old) - pf_at(cell, young), young + delay, old + delay
        delay += interval


def _mean(cell, name, default):
    mean = cell.get(f"input_{name}_mean", cell.get(name, nan))
    return default if isnan(mean) else mean
