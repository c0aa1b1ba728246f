"""What a stock should do and spend, from the study as it is written and the cube's Pf."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, isnan, nan

from random_studies.choice_checks import options_among
from random_studies.expected import crossing, life_of, pf_at, pf_today, seen_at, since_renewal
from random_studies.terms import outlays_of, prices_of, repaired_curves, terms_of

PARTS = ("building", "barriers", "treatments", "upkeep", "repairs")


def keeps_to(cap, plan):
    """`plan` has the terms of each structure's option."""
    spent = Counter()
    for terms in plan:
        spent[terms.year] += terms.price
    return max(spent.values(), default=0) <= cap * (1 + 1e-9)


def some_plan_always_fits(draft):
    """From the study alone, for one that is refused."""
    stocks = {}
    for index in product(*(range(len(d.changes)) for d in draft.dimensions)):
        roles = [(draft.role(d), at) for d, at in zip(draft.dimensions, index, strict=True)]
        what_if = tuple(x for x in roles if x[0] == "what_if")
        row = tuple(x for x in roles if x[0] in ("structure", "zone"))
        stocks.setdefault(what_if, {}).setdefault(row, []).append(terms_of(draft, index))
    return all(
        any(keeps_to(x[0].cap, x) for x in product(*rows.values())) for rows in stocks.values()
    )


@dataclass
class Structure:
    label: str
    options: list

    @property
    def has_answer(self):
        return not any(isnan(own.cost) for own in self.options)

    @property
    def planned(self):
        return next((own for own in self.options if own.is_best), self.options[0])

    @property
    def cheapest(self):
        return next((own for own in self.options if own.is_cheapest), self.options[0])

    @property
    def is_to_be_treated(self):
        return self.has_answer and self.planned.terms.is_to_be_done

    @property
    def price_of_repair(self):
        prices = prices_of(self.planned.terms)
        return prices["repair"] * prices.get("area", 1)

    @property
    def share_today(self):
        today = self.planned.terms.start
        return pf_at(seen_at(self.planned.cell, today), today)

    @property
    def pf_today(self):
        return nan if self.planned.terms.today is None else pf_today(self.planned.cell)

    @property
    def pf_horizon(self):
        option = self.planned
        return pf_at(seen_at(option.cell, option.end), option.end)

    @property
    def life_left_alone(self):
        """If nothing more is done. None where the cube has no curve to tell it by."""
        option = max(self.options, key=lambda own: own.terms.treatment_age)
        cell = option.cell
        if option.terms.treatment_age >= cell["age"][-1]:
            return life_of(cell)
        if cell["limit_state"] == "collapse":
            return None
        pf = since_renewal(cell)["pf"] if option.terms.is_past else cell["pf_untreated"]
        life = crossing(cell["age"], pf, cell["target_pf"])
        return life_of(cell | {"pf": pf, "service_life": life})

    @property
    def backlog(self):
        return self.price_of_repair * self.share_due

    @property
    def share_due(self):
        """That of today, less what a treatment has made good by then."""
        terms, cell = self.planned.terms, self.planned.cell
        if terms.treatment_age > terms.start or not (ever := pf_at(cell, terms.start)):
            return self.share_today
        return self.share_today * pf_at(since_renewal(cell), terms.start) / ever

    def spent(self, year):
        """Each part, without the backlog."""
        terms, cell = self.planned.terms, self.planned.cell
        first, last = (min(terms.start + k, terms.end) for k in (year, year + 1))
        prices, found = prices_of(terms), dict.fromkeys(PARTS, 0.0)
        for part, amount, young, *old in outlays_of(terms, prices, cell):
            if old:
                share = max(min(old[0], last) - max(young, first), 0) / (old[0] - young)
            else:
                share = first <= young < last
            found[part] += prices.get("area", 1) * amount * share
        repaired = self._repaired_before(last) - (self._repaired_before(first) if year else 0)
        return found | {"repairs": self.price_of_repair * repaired}

    def _repaired_before(self, age):
        """In whole surfaces, besides the backlog."""
        terms = self.planned.terms
        cell, interval = (
            seen_at(self.planned.cell, terms.end),
            prices_of(terms).get("repair_interval"),
        )
        share = 0
        for sign, end, curve in repaired_curves(terms, cell, age):
            share += sign * pf_at(curve, end)
            while interval and (end := end - interval) > terms.start:
                share += sign * pf_at(curve, end)
        return max(share - self.share_due, 0)


@dataclass
class Plan:
    at: dict  # its what-ifs
    structures: list

    @property
    def answered(self):
        return [own for own in self.structures if own.has_answer]

    @property
    def terms(self):
        """For what all its cells share."""
        return self.structures[0].planned.terms

    @property
    def cost(self):
        return sum(own.planned.cost for own in self.answered)

    @property
    def uncapped_cost(self):
        return sum(own.cheapest.cost for own in self.answered)

    @property
    def backlog(self):
        return sum(own.backlog for own in self.answered)

    @cached_property
    def years(self):
        """Each year's parts and their total."""
        found = []
        for year in range(ceil(self.terms.end - self.terms.start - 1e-9)):
            each = [own.spent(year) for own in self.answered]
            parts = {part: sum(spent[part] for spent in each) for part in PARTS}
            found.append(parts | {"total": sum(parts.values())})
        return found

    def spent_in(self, years=None):
        return sum(year["total"] for year in self.years[:years])

    @property
    def first_year(self):
        """NaN unless all the structures that have an age agree on it."""
        dates = [own.planned.terms for own in self.structures]
        years = {terms.year_at(terms.today) for terms in dates if terms.today is not None}
        return years.pop() if len(years) == 1 else nan


def plans_of(run, state=None):
    """One for each what-if. Only a treatment's options are chosen among."""
    state = state or run.draft.priced_state
    if state not in run.plans:
        run.plans[state] = _plans_of(run, state)
    return run.plans[state]


def _plans_of(run, state):
    found = {}
    for cells in run.comparisons:
        at = {d: x for d, x in cells[0].items() if d not in (run.portfolio, *run.treatment_dims)}
        label = run.portfolio and str(run.cube[run.portfolio].values[cells[0][run.portfolio]])
        plan = found.setdefault(tuple(at.values()), Plan(at, []))
        plan.structures.append(Structure(label, options_among(run, cells, state)))
    return list(found.values())


def plan_for(run, outcome, state=None):
    """The one under the what-ifs of an outcome of answer.json."""
    at = run.at(outcome["parts"][0]["cell"]) | run.what_if(outcome)
    return next(plan for plan in plans_of(run, state) if plan.at.items() <= at.items())
