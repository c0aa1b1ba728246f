"""The choice among options, and their table. Each check yields a line for each fault."""

import re
from dataclasses import dataclass
from itertools import product
from math import inf, isnan, nan

import numpy as np
from random_studies.expected import (
    Verdict,
    is_rounded,
    life_of,
    pf_at,
    seen_at,
)
from random_studies.terms import Terms

import coverlife


@dataclass
class Option:
    at: dict
    terms: Terms
    cell: dict  # with the variables of decision.nc
    label: str
    is_first: bool  # of those that are equal
    judged_until: float
    last_age: float
    saving: float = nan
    life: Verdict = None  # without a treatment that comes too late to count
    is_cheapest: bool = False
    is_best: bool = False  # the cheapest, or under a cap what stock_checks.py holds to be the best
    is_over_budget: bool = False

    @property
    def end(self):
        return min(self.judged_until, self.last_age)

    @property
    def cost(self):
        return self.cell.get("expected_cost", nan)

    @property
    def age(self):
        return nan if self.terms.does_nothing else self.terms.treatment_age

    @property
    def pf_treated(self):
        untreated = self.cell | {"pf": self.cell["pf_untreated"]}
        return nan if self.terms.does_nothing else pf_at(untreated, self.age)

    @property
    def verdict(self):
        return self.life.against(self.terms.today or 0, self.judged_until)

    @property
    def kind(self):
        """What is done, whenever it is done."""
        return None if self.terms.does_nothing else (self.label, self.terms.treatment)


def judged_until(run, terms):
    if run.has_costs:
        return terms.end
    return run.horizon if terms.today is None else terms.today + 50


def options_among(run, cells, state):
    """In the order of the grid."""
    found = []
    for at in cells:
        cell, terms = run.cell(at, state), run.terms(at)
        if run.decides:
            cell = run.cell(at, state, run.results.decision) | cell
        labels = [d.labels[at[d.name]] for d in run.option_dimensions if d.labels]
        is_first = all(terms.as_option != other.terms.as_option for other in found)
        found.append(
            Option(
                at,
                terms,
                cell,
                "".join(labels),
                is_first,
                judged_until(run, terms),
                run.draft.last_age,
            )
        )
    distinct = [own for own in found if own.is_first]
    latest = max(found, key=lambda own: own.terms.treatment_age)
    for own in found:
        own.life = life_of((latest if own.terms.does_nothing else own).cell)
    if not any(isnan(own.cost) for own in found):
        min(distinct, key=lambda own: own.cost).is_cheapest = True
    for own in found:
        is_capped = run.decides and own.terms.cap < inf
        own.is_best = bool(own.cell["recommended"]) if is_capped else own.is_cheapest
    planned = next((own.cost for own in found if own.is_best), nan)
    nothing = min((own.cost for own in distinct if own.terms.does_nothing), default=nan)
    for own in found:
        own.saving = nan if own.terms.is_past else nothing - own.cost
        own.is_over_budget = own.cost < planned
    return found


def rivals_of(run, at, state):
    """The distinct rivals of a cell, the cheapest first."""
    (cells,) = (cells for cells in run.comparisons if at in cells)
    distinct = [own for own in options_among(run, cells, state) if own.is_first]
    return sorted(distinct, key=lambda own: inf if isnan(own.cost) else own.cost)


def _every_comparison(run):
    for state, cells in product(run.draft.states, run.comparisons if run.decides else ()):
        yield state, options_among(run, cells, state), f"for {state} at {cells[0]}"


def the_first_cheapest_is_recommended(run):
    if run.decides and not coverlife.decide(run.study, run.cube).equals(run.results.decision):
        yield "decide() differs from what the report reads"
    for _, options, where in _every_comparison(run):
        flags, costs = [own.cell["recommended"] for own in options], [own.cost for own in options]
        if flags != [own.is_best for own in options]:
            yield f"recommended is {flags} for the costs {costs}, {where}"
        savings = [own.cell["expected_saving"] for own in options]
        if not np.allclose(savings, [own.saving for own in options], equal_nan=True):
            yield f"the savings are {savings} for the costs {costs}, {where}"


def equal_options_cost_the_same(run):
    for _, options, where in _every_comparison(run):
        for own in options:
            first = next(x for x in options if x.terms.as_option == own.terms.as_option)
            if not np.isclose(own.cost, first.cost, rtol=1e-9, equal_nan=True):
                yield f"{own.at} costs {own.cost}, and its equal {first.cost}, {where}"


def is_uncertain(options):
    if "pf_low" not in options[0].cell:  # a field record's uncertainty alone counts as scatter
        return False
    names = [name for name in options[0].cell if re.fullmatch("input_.*_uncertainty", name)]
    return any(own.cell[name] > 0 for own in options for name in names)


def the_chances_and_the_value_are_possible(run):
    for state, options, where in _every_comparison(run):
        chances = [own.cell["chance_cheapest"] for own in options]
        value, best = options[0].cell["value_of_information"], [x.is_cheapest for x in options]
        if state == "collapse" or not any(best):
            right = np.isnan([*chances, value]).all()
        elif is_uncertain(options):
            right = np.isclose(sum(chances), 1) and min(chances) >= 0 and value >= 0
            right &= all(own.is_first or not own.cell["chance_cheapest"] for own in options)
            # Not the other way round: on some structures, two options may cost just the same.
            right &= value == 0 or max(chances) < 1
        else:
            right = chances == best and value == 0
        if not right:
            yield f"the chances are {chances} and the value {value}, {where}"


def the_table_of_options_agrees_with_the_cube(run):
    if ("options" in run.tables) != run.draft.is_treated:
        yield "options.csv belongs to just the studies with a treatment"
    if not run.draft.is_treated:
        return
    pairs = product(run.draft.states, run.comparisons)
    expected = [own for state, cells in pairs for own in rivals_of(run, cells[0], state)]
    for row, own in zip(run.tables["options"], expected, strict=True):
        if wrong := [name for name, right in _csv_entries(run, row, own).items() if not right]:
            yield f"options.csv is wrong in {wrong}, at {own.at}: {row}"


def _csv_entries(run, row, own):
    cell, terms = own.cell, own.terms
    numbers = {
        "treatment_age (yr)": (own.age, 6),
        "treatment_year": (terms.year_at(own.age) or nan, 4),
        "pf_at_treatment": (own.pf_treated, 4),
        "horizon_age (yr)": (own.end, 6),
        "pf_horizon": (pf_at(seen_at(cell, own.end), own.end), 4),
    }
    found = {
        "limit_state": row["limit_state"] == cell["limit_state"],
        "option": isnan(own.age) or own.label in row["option"],
        "service_life": own.life.is_written(row["service_life (yr)"]),
    }
    for dim in set(run.dims) - set(run.treatment_dims):
        found[dim] = run.position(dim, row[dim]) == own.at[dim]
    if run.decides:
        numbers |= {
            "expected_cost": (own.cost, 5),
            "expected_saving": (own.saving, 5),
            "chance_cheapest": (cell["chance_cheapest"], 5),
            "value_of_information": (cell["value_of_information"], 4),
            "recommended": (int(own.is_best), 1),
        }
        found["currency"] = row["currency"] == run.currency
    return found | {name: is_rounded(row[name], *number) for name, number in numbers.items()}
