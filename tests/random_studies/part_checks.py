"""Each structure or zone of answer.json, and their plan. Each check yields its faults."""

from itertools import pairwise
from math import inf, isnan, nan

from random_studies.expected import is_number, pf_at, since_renewal, wrong
from random_studies.plans import PARTS, plan_for
from random_studies.terms import prices_of

SOON = 5  # years


def _with_structures(run, outcome, state):
    """Each part, with what the cube has for it."""
    structures = {own.label: own for own in plan_for(run, outcome, state).structures}
    return [(part, structures[run.portfolio and part["name"]]) for part in outcome["parts"]]


def each_part_agrees_with_the_cube(run):
    for outcome in run.outcomes("parts"):
        labels = run.cube[run.portfolio].values.tolist() if run.portfolio else None
        names = sorted(part["name"] for part in outcome["parts"])
        if names != sorted(labels or names[:1]):
            yield f"the parts are {names}"
        leading = outcome["parts"][0]["limit_state"]
        if run.has_costs and leading != run.draft.priced_state:
            yield f"the parts are judged by {leading}, which is not priced"
        for state in run.draft.states:
            for part, own in _with_structures(run, outcome, state):
                (limit,) = (x for x in (part, *part["other_limits"]) if x["limit_state"] == state)
                entries = _limit_entries(limit, own)
                if state == leading:
                    entries |= _cost_entries(part, own) | _option_entries(run, part, own)
                if faults := wrong(entries):
                    yield f"a part is wrong in {faults}, for {state} at {own.planned.at}: {limit}"


def _limit_entries(limit, own):
    terms, life = own.planned.terms, own.life_left_alone
    entries = {
        "pf_today": is_number(limit["pf_today"], own.pf_today),
        "pf_end": is_number(limit["pf_end"], pf_left_alone(own, own.planned.end)),
    }
    if life is None:
        return entries
    return entries | {
        "life": life.is_given_as(limit["life"]),
        "limit_year": limit["limit_year"] == terms.year_at(nan if life.most == inf else life.least),
        "verdict": limit["verdict"] == life.against(terms.today or 0, own.planned.judged_until),
    }


def pf_left_alone(structure, age):
    """If nothing more is done."""
    cell, terms = structure.planned.cell, structure.planned.terms
    if terms.is_past:
        return pf_at(since_renewal(cell), age)
    return pf_at(cell | {"pf": cell.get("pf_untreated", cell["pf"])}, age)


def _cost_entries(part, own):
    has_backlog = "horizon" in own.planned.terms.costs
    return {
        "backlog": is_number(part["backlog"], own.backlog if has_backlog else nan),
        "expected_cost": is_number(part["expected_cost"], own.planned.cost),
    }


def _option_entries(run, part, own):
    options = [x for x in own.options if x.is_first] if run.draft.is_treated else []
    given = {tuple(option["cell"]): option for option in part["options"]}
    entries = {"options": given.keys() == {tuple(option.at.values()) for option in options}}
    for option in options if entries["options"] else ():
        found, terms = given[tuple(option.at.values())], option.terms
        entries[f"the option at {option.at}"] = (
            found["year"] == terms.year_at(option.age)
            and is_number(found["price"], _price_of(terms) if run.decides else nan)
            and is_number(found["expected_cost"], option.cost)
            and (terms.does_nothing or option.label in found["option"])
            and option.life.is_given_as(found["life"])
            and found["verdict"] == option.verdict
        )
    if not (run.decides and own.has_answer):
        return entries | {"recommended": part["recommended"] is None}
    best, found = own.planned, part["recommended"]
    # Where the budget decides, there is no close call.
    is_free = not any(x.is_over_budget for x in options)
    rivals = [x.cost for x in options if x.kind != best.kind and is_free]
    return entries | {
        "recommended": found == given.get(tuple(best.at.values())),
        "close_call": found["close_call"] == (min(rivals, default=inf) < 1.05 * best.cost),
    }


def _price_of(terms):
    """A past treatment has one too, where the costs are counted from the day of building."""
    prices, is_paid = prices_of(terms), terms.start <= terms.treatment_age < terms.end
    return prices.get("treatment", 0) * prices.get("area", 1) * is_paid


def safety_of(run, structure):
    """What the order of the parts should rise with. It is NaN for one that cannot be ranked."""
    if run.is_dated:
        today = structure.planned.cell["input_present_age"]
        return structure.life_left_alone.since(today).least
    return -pf_left_alone(structure, run.horizon)


def the_most_urgent_part_comes_first(run):
    """Those without an answer come before all others, and those not yet built after them."""
    for outcome in run.outcomes("parts"):
        keys = []
        for _, own in _with_structures(run, outcome, outcome["parts"][0]["limit_state"]):
            if run.is_dated and own.planned.terms.today is None:
                keys.append(inf)
            elif own.life_left_alone:
                keys.append(-inf if isnan(safety := safety_of(run, own)) else safety)
        if any(first > second + 1e-9 for first, second in pairwise(keys)):
            yield f"the parts are in the order {keys}, at {outcome['what_if']}"


def the_plan_adds_up_its_parts(run):
    for outcome in run.outcomes("plan"):
        if bool(found := outcome["plan"]) != run.has_plan:
            yield "a plan belongs to just the studies with parts and a horizon"
        if not found:
            continue
        plan = plan_for(run, outcome)
        known = 1 if plan.answered else nan  # a sum of 0 would read as nothing to pay
        sums = {
            "backlog": (found["backlog"]["expected"], plan.backlog),
            "expected_cost": (found["expected_cost"], plan.cost),
            "cost_of_budget": (found["cost_of_budget"], plan.cost - plan.uncapped_cost),
            "saving": (
                found["saving"],
                sum(own.planned.saving if run.decides else nan for own in plan.answered),
            ),
            "first_years_total": (found["first_years_total"]["expected"], plan.spent_in(SOON)),
        }
        for k, (year, spent) in enumerate(zip(found["years"], plan.years, strict=True)):
            sums |= {f"{x} in year {k}": (year["spending"][x], spent[x]) for x in PARTS}
            sums[f"by year {k}"] = year["running"]["expected"], plan.backlog + plan.spent_in(k + 1)
        entries = {name: is_number(given, known * x) for name, (given, x) in sums.items()}
        entries["left_out"] = {*found["left_out"]} == {
            own.label for own in plan.structures if not own.has_answer
        }
        entries["year"] = is_number(found["years"][0]["year"], plan.first_year)
        if faults := wrong(entries):
            yield f"the plan is wrong in {faults[:5]}, at {plan.at}: {sums.get(faults[0])}"
