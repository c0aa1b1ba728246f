"""The choice among options, and all that tells of it. Each check yields a line for each fault."""

import re
from dataclasses import dataclass
from itertools import product
from math import floor, inf, isnan, nan

import numpy as np
from random_studies.expected import (
    is_chance,
    is_money,
    is_probability,
    is_rounded,
    is_year_of,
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
    saving: float = nan
    is_open: bool = False  # it can still be chosen
    is_cheapest: bool = False
    is_best: bool = False  # the cheapest, or under a cap what stock_checks.py holds to be the best
    is_over_budget: bool = False
    has_rivals: bool = False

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
    def meets_target(self):
        return life_of(self.cell).least >= self.terms.end

    def is_named(self, name):
        """By its case, and by when it is done."""
        today, built = self.terms.today, self.terms.built
        if self.terms.does_nothing:
            return name == "do nothing" or (not self.terms.treatment and "," not in name)
        if self.age == today:
            when = "now"
        elif built and (self.age - today).is_integer():
            when = f"in {floor(built + self.age)}"
        elif today is None or self.age < today:
            when = f"at the age of {self.age:g}"
        else:
            when = f"in {self.age - today:g} year"
        return self.label in name and name.removesuffix("s").endswith(f", {when}")


def options_among(run, cells, state):
    """In the order of the grid."""
    found = []
    for at in cells:
        cell, terms = run.cell(at, state), run.terms(at)
        if run.decides:
            cell = run.cell(at, state, run.results.decision) | cell
        labels = [d.labels[at[d.name]] for d in run.option_dimensions if d.labels]
        is_first = all(terms.as_option != other.terms.as_option for other in found)
        found.append(Option(at, terms, cell, "".join(labels), is_first))
    distinct = [own for own in found if own.is_first]
    for own in distinct:
        own.is_open = not own.terms.is_past or all(other.terms.is_past for other in found)
        own.has_rivals = len(distinct) > 1
    if not any(isnan(own.cost) for own in found):
        min((own for own in found if own.is_open), key=lambda own: own.cost).is_cheapest = True
    for own in found:
        is_capped = run.decides and own.terms.cap < inf
        own.is_best = bool(own.cell["recommended"]) if is_capped else own.is_cheapest
    planned = next((own.cost for own in found if own.is_best), nan)
    nothing = min((own.cost for own in distinct if own.terms.does_nothing), default=nan)
    for own in found:
        own.saving = nan if own.terms.is_past else nothing - own.cost
        own.is_over_budget = own.is_open and own.cost < planned
    return found


def rivals_of(run, at, state):
    """The distinct rivals of a cell, the cheapest first, and those of the past last."""
    (cells,) = (cells for cells in run.comparisons if at in cells)
    distinct = [own for own in options_among(run, cells, state) if own.is_first]
    return sorted(distinct, key=lambda own: (not own.is_open, inf if isnan(own.cost) else own.cost))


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
            right &= all(own.is_open or not own.cell["chance_cheapest"] for own in options)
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
        "treatment_year": (np.floor((terms.built or nan) + own.age), 4),
        "pf_at_treatment": (own.pf_treated, 4),
        "horizon_age (yr)": (terms.end, 6),
        "pf_horizon": (pf_at(seen_at(cell, terms.end), terms.end), 4),
    }
    found = {
        "limit_state": row["limit_state"] == cell["limit_state"],
        "option": isnan(own.age) or own.label in row["option"],
        "service_life": life_of(cell).is_written(row["service_life (yr)"]),
        "note": _is_note(row["note"], own),
    }
    for dim in set(run.dims) - set(run.draft.dims("option")):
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


def _is_note(note, own):
    misses = life_of(own.cell).has_answer and not own.meets_target
    is_chosen = own.is_best and own.has_rivals
    said = [words in note for words in ("recommended", "the target", "budget")]
    return said == [is_chosen, misses, own.is_over_budget]


def the_reports_options_agree_with_the_cube(run):
    options = rivals_of(run, run.opening, run.draft.priced_state) if run.draft.is_treated else []
    for row, own in zip(run.options_table, options, strict=True):
        entries = _report_entries(run, row, own, is_uncertain(options))
        if wrong := [name for name, right in entries.items() if not right]:
            yield f"the report's options are wrong in {wrong}, at {own.at}: {row}"


def _report_entries(run, row, own, has_chances):
    cell, terms, treated = own.cell, own.terms, row["Pf when treated"]
    end = f"{floor(terms.built + terms.end)}" if terms.built else f"the age of {terms.end:g}"
    found = {
        "option": own.is_named(row["option"]),
        "Pf at the end": is_probability(
            row[f"Pf at {end}"], pf_at(seen_at(cell, terms.end), terms.end), cell["samples"], 3
        ),
        "Pf when treated": treated == ""
        if isnan(own.age)
        else is_probability(treated, own.pf_treated, cell["samples"], 3),
        "life": is_year_of(row["target reached in"], life_of(cell), terms.built)
        if terms.built
        else life_of(cell).is_written(row["service life (yr)"]),
        "note": _is_note(row["note"], own),
    }
    if run.decides:
        saving = row[run.in_currency("saving")]
        found["cost"] = is_money(row[run.in_currency("expected cost")], own.cost)
        found["saving"] = saving == "" if isnan(own.saving) else is_money(saving, own.saving)
        if has_chances and not isnan(cell["chance_cheapest"]):
            found["chance"] = is_chance(row["chance cheapest"], cell["chance_cheapest"])
    return found


def the_recommendation_agrees_with_the_cube(run):
    options = rivals_of(run, run.opening, run.draft.priced_state) if run.decides else []
    best, text = next((own for own in options if own.is_best), None), run.conclusion
    said = re.search(r"(recommended option is|cost with) “(.*?)”.*? (?:of|is) (.*?) over", text)
    if not (best and said):
        if best or said:
            yield f"the options cost {[own.cost for own in options]}, yet: {text}"
        return
    saving = re.search(r"which is (.*?) less than doing nothing", text)
    safe = re.search(r"the cheapest that meets it is “(.*?)”", text)
    sure = re.search(r"the cheapest is (.*? %), and further .*? at most (.*?)\.(?: |$)", text)
    misses = life_of(best.cell).has_answer and not best.meets_target
    safest = next((own for own in options if misses and own.is_open and own.meets_target), None)
    chance, value = best.cell["chance_cheapest"], best.cell["value_of_information"]
    is_choice, saves = len(options) > 1, not (best.terms.does_nothing or isnan(best.saving))
    found = {
        "name": best.is_named(said[2]) and said[1].startswith("recommended") == is_choice,
        "cost": run.is_sum(said[3], best.cost),
        "saving": saving and run.is_sum(saving[1], best.saving) if saves else not saving,
        "target": bool(re.search("It (misses|may miss) the target", text)) == misses,
        "budget": ("budget has no room" in text) == options[0].is_over_budget,
        "safe option": safe and safest.is_named(safe[1]) if safest else not safe,
        "chance": sure and is_chance(sure[1], chance) and run.is_sum(sure[2], value)
        if is_choice and is_uncertain(options) and not isnan(chance)
        else not sure,
        "card": [x for label, x, _ in run.cards if label == "Recommended"] == [said[2]] * is_choice,
    }
    if wrong := [name for name, right in found.items() if not right]:
        yield f"the recommendation is wrong in {wrong}, for {best.at}: {text}"


def the_opening_table_has_each_recommendation(run):
    for row, at in zip(run.opening_table, run.table_cells, strict=True) if run.decides else ():
        best = next((x for x in rivals_of(run, at, run.draft.priced_state) if x.is_best), None)
        name, cost = row["Recommended"], row["Its expected cost"]
        if not (best.is_named(name) and run.is_sum(cost, best.cost) if best else not cost):
            yield f"the opening table recommends '{name}' for '{cost}', at {at}"
