"""A stock's plan and budget against the cube. Each check yields a line for each fault."""

import re
from itertools import pairwise, product
from math import inf, isclose, nan

from openpyxl import load_workbook
from random_studies.choice_checks import is_uncertain
from random_studies.draft import observations_of
from random_studies.expected import (
    NUMBER,
    YEARS_ROUNDED_BY,
    is_rounded,
    pf_at,
    wrong,
)
from random_studies.plans import PARTS, keeps_to, plans_of
from random_studies.run import unquoted
from random_studies.terms import prices_of

from coverlife.report.figures.catalogue import figures_of

BANDS = [(f"_low{way}", f"_high{way}") for way in ("", "_together")]


def _is(text, value, digits=8):
    """The two tables have nine decimals at most."""
    return is_rounded(text, value, digits) or (text != "" and abs(float(text) - value) < 1e-9)


def _plans_with_rows(run, table):
    """Options that are no treatments are held at the values under `inputs`."""
    for plan in plans_of(run) if run.has_plan else ():
        what_ifs = {d: x for d, x in plan.at.items() if d in run.draft.dims("what_if")}
        if all(
            x == run.at(run.study.grid.reference)[d] for d, x in plan.at.items() - what_ifs.items()
        ):
            rows = run.rows(table)
            yield (
                plan,
                [r for r in rows if all(_position(run, d, r) == x for d, x in what_ifs.items())],
            )


def _position(run, dim, row):
    return run.position(dim, row.get(f"what_if_{dim}", row[dim]))


def _structures_with_rows(run):
    for plan, rows in _plans_with_rows(run, "plan"):
        by_label = {row[run.portfolio]: row for row in rows}
        yield from ((plan, own, by_label[own.label]) for own in plan.structures)


def just_a_stock_has_a_plan(run):
    found = [name in run.tables for name in ("plan", "budget")]
    found += [(run.out / "plan.xlsx").exists(), "budget" in figures_of(run.study)]
    if {*found} != {run.has_plan}:
        yield f"plan.csv, budget.csv, plan.xlsx and the figure are there: {found}"
    if run.cube.age.values[-1] != run.draft.last_age:
        yield f"the last age is {run.cube.age.values[-1]} for {run.draft.last_age}"


def the_capped_plan_is_the_best_that_fits(run):
    for state in run.draft.states if run.decides else ():
        for plan in (plan for plan in plans_of(run, state) if plan.terms.cap < inf):
            where, cap = f"for {state} at {plan.at}", plan.terms.cap
            for own in plan.structures:
                chosen = [option.is_first for option in own.options if option.is_best]
                if chosen != [True] * own.has_answer:
                    yield f"{own.label} has {len(chosen)} recommended, or a repeated one, {where}"
            if not keeps_to(cap, [own.planned.terms for own in plan.answered]):
                yield f"the plan passes the cap of {cap}, {where}"
            every = product(*([x for x in own.options if x.is_first] for own in plan.answered))
            fitting = (each for each in every if keeps_to(cap, [x.terms for x in each]))
            least = min(sum(x.cost for x in each) for each in fitting)
            if not isclose(plan.cost, least, rel_tol=1e-9):
                yield f"the plan costs {plan.cost}, and the best that fits {least}, {where}"


def the_plan_lists_each_structure_by_risk(run):
    for plan, rows in _plans_with_rows(run, "plan"):
        labels = [row[run.portfolio] for row in rows]
        if sorted(labels) != sorted(own.label for own in plan.structures):
            yield f"plan.csv lists {labels}, at {plan.at}"
        unanswered = {own.label for own in plan.structures if not own.has_answer}
        if set(labels[: len(unanswered)]) != unanswered:
            yield f"{unanswered} have no answer, and are not first in {labels}"
        lives = [row["remaining_life"] for row in rows[len(unanswered) :]]
        least = [float(found[1]) for x in lives if (found := re.match(f"(?:> )?({NUMBER})", x))]
        if any(first > second + YEARS_ROUNDED_BY for first, second in pairwise(least)):
            yield f"plan.csv is out of order: {lives}"
    for row in run.tables.get("plan", ()):
        if row[run.portfolio].startswith(("=", "+", "@")):
            yield f"a spreadsheet would run the label {row[run.portfolio]}"


def the_plan_agrees_with_the_cube(run):
    for plan, own, row in _structures_with_rows(run):
        entries = _answered(run, plan, own, row) if own.has_answer else _unanswered(row)
        terms, index = own.planned.terms, [own.planned.at[dim] for dim in run.dims]
        entries |= {
            "year_built": _is(row["year_built"], terms.built or nan),
            "present_age": _is(row["present_age"], nan if terms.today is None else terms.today),
            "area": _is(row["area"], prices_of(terms).get("area", nan)),
            "currency": row["currency"] == run.currency,
            "observed": bool(row["observed"]) == bool(observations_of(run.draft, index)),
        }
        if faults := wrong(entries):
            yield f"plan.csv is wrong in {faults}, at {own.planned.at}: {row}"


def _unanswered(row):
    """Nothing may look like a safe or a cheap structure."""
    empty = ("pf_present", "backlog", "treatment_year", "treatment_price", "expected_cost")
    empty += ("expected_saving", "cost_of_budget", "pf_horizon", "value_of_information")
    return {name: row.get(name, "") == "" for name in empty} | {
        "option": row["option"] == "no answer",
        "lives": row["remaining_life"] == row["planned_life"] in ("unresolved", "no age given"),
        "note": row["note"] != "",
    }


def _answered(run, plan, own, row):
    option = own.planned
    cell, terms = option.cell, option.terms
    year = nan if terms.does_nothing else terms.year
    numbers = {
        "backlog": own.backlog,
        "years_from_today": year,
        "treatment_year": terms.year_at(option.age) or nan,
        "treatment_price": terms.price if terms.is_to_be_done else nan,
        "expected_cost": option.cost,
        "expected_saving": option.saving if run.decides else nan,
    }
    if terms.cap < inf:
        numbers["cost_of_budget"] = option.cost - own.cheapest.cost
    if run.decides and is_uncertain(own.options):
        numbers["value_of_information"] = cell["value_of_information"]
    left_alone, today = own.life_left_alone, nan if terms.today is None else terms.today
    return {name: _is(row[name], number) for name, number in numbers.items()} | {
        "option": option.label in row["option"] and row["option"] != "do nothing"
        if not terms.does_nothing
        else row["option"] == "do nothing"
        or (not terms.treatment and option.label in row["option"]),
        "pf_present": _is(row["pf_present"], own.pf_today, 4),
        "pf_horizon": _is(row["pf_horizon"], own.pf_horizon, 4),
        "chance_cheapest": "value_of_information" not in numbers
        or _is(row["chance_cheapest"], cell["chance_cheapest"], 4),
        "remaining_life": left_alone is None
        or left_alone.since(today).is_written(row["remaining_life"]),
        "planned_life": option.life.since(terms.start).is_written(row["planned_life"]),
    }


def no_two_columns_have_one_name(run):
    for table in ("plan", "budget") if run.has_plan and run.tables else ():
        header = (run.out / f"{table}.csv").read_text("utf-8-sig").splitlines()[0].split(",")
        if twice := {name for name in header if header.count(name) > 1}:
            yield f"{table}.csv has {twice} twice"


def the_budget_agrees_with_the_cube(run):
    for plan, rows in _plans_with_rows(run, "budget"):
        known = 1 if plan.answered else nan  # a sum of 0 would read as nothing to pay
        lacking = [own.label for own in plan.structures if not own.has_answer]
        for k, (row, spent) in enumerate(zip(rows, plan.years, strict=True)):
            sums = spent | {"backlog": 0 if k else plan.backlog}
            sums["running"] = plan.backlog + plan.spent_in(k + 1)
            row = dict.fromkeys(("building", "barriers"), "0" if plan.answered else "") | row
            entries = {name: _is(row[name], known * x, 7) for name, x in sums.items()}
            if plan.terms.cap < inf and run.decides:
                entries["yearly_budget"] = _is(row["yearly_budget"], plan.terms.cap, 7)
            entries["year"] = _is(row["year"], plan.first_year + k)
            entries["years_from_today"] = row["years_from_today"] == str(k)
            entries["note"] = all(label in row["note"] for label in lacking)
            entries["cap"] = not float(row["treatments"] or 0) > plan.terms.cap * (1 + 1e-8)
            if faults := wrong(entries):
                yield f"budget.csv is wrong in {faults}, at {plan.at}: {row} for {sums}"


def the_discounted_budget_is_the_expected_cost(run):
    """A cost has a step's repairs evenly over it, so each may be a step from its year."""
    for plan, rows in _plans_with_rows(run, "budget"):
        if not plan.answered:
            continue
        growth, step = 1 + prices_of(plan.terms)["discount_rate"] / 100, run.cube.age.values[1]
        worth = sum(float(row["total"]) * growth**-k for k, row in enumerate(rows))
        least, most = (float(rows[0]["backlog"]) + worth * growth**x for x in (-1 - step, step))
        if not least * (1 - 1e-7) - 1e-7 <= plan.cost <= most * (1 + 1e-7) + 1e-7:
            yield f"the budget is worth {least} to {most} for {plan.cost}, at {plan.at}"


def the_bands_are_possible(run):
    for plan, rows in _plans_with_rows(run, "budget"):
        may_have = run.draft.priced_state != "collapse"
        may_have &= any(is_uncertain(own.options) for own in plan.answered)
        if len(filled := {row[f"total{end}"] != "" for row in rows for end in BANDS[0]}) > 1:
            yield f"only some years have a band, at {plan.at}"
        if filled == {True} and not may_have:
            yield f"there is a band with nothing uncertain, at {plan.at}"
        if filled == {True}:
            yield from (f"{fault}, at {plan.at}" for fault in _band_faults(plan, rows))
        elif any(_has_a_band(own.planned) for own in plan.answered) and may_have:
            yield f"there is no band, at {plan.at}"


def _has_a_band(option):
    ends = (option.cell | {"pf": option.cell[name]} for name in ("pf_low", "pf_high"))
    low, high = (
        (pf_at(cell, option.terms.end) for cell in ends) if "pf_low" in option.cell else (0, 0)
    )
    return is_uncertain([option]) and high - low > 0.05


def _band_faults(plan, rows):
    certain_so_far = 0
    for row, spent in zip(rows, plan.years, strict=True):
        certain = sum(spent[part] for part in PARTS if part != "repairs")
        certain_so_far += certain
        for (name, least), ends in product(
            (("total", certain), ("running", certain_so_far)), BANDS
        ):
            low, high = (float(row[name + end]) for end in ends)
            if not least * (1 - 1e-8) - 1e-9 <= low <= high:
                yield f"{name}{ends[0]} is {low}, for {least} that is certain and {high}: {row}"


def the_workbook_repeats_the_tables(run):
    for table in ("plan", "budget") if run.has_plan else ():
        rows = run.tables[table]
        names = [name for name in rows[0] if name != "currency" and any(row[name] for row in rows)]
        sheet = load_workbook(run.out / "plan.xlsx")[table.capitalize()]
        for row, cells in zip(rows, sheet.iter_rows(min_row=2), strict=True):
            for name, cell in zip(names, cells, strict=True):
                text, value = unquoted(row[name]), cell.value
                if name == run.portfolio or not re.fullmatch(NUMBER, text):
                    right = (value, cell.data_type) == (text, "s") if text else value is None
                elif name in run.dims:  # a what-if, which may be a number or a label
                    right = value == text or _is(text, value)
                else:
                    digits = 4 if re.match("pf_|chance|.*_life", name) else 8
                    right = cell.data_type == "n" and _is(text, value, digits)
                if not right:
                    yield f"the sheet {table} has {value!r} for {name} '{text}'"
