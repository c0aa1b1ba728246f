"""The CSV tables and the rankings against the cube. Each check yields a line for each fault."""

import re
from collections import defaultdict
from itertools import pairwise, product
from math import isinf, isnan, prod

import numpy as np
from random_studies.choice_checks import rivals_of
from random_studies.expected import (
    NORMAL,
    band_end_of,
    is_money,
    is_probability,
    is_rounded,
    life_of,
    pf_at,
    remaining_life_of,
)

# Each tidy table, and the variable that has a value for each of its rows.
TIDY = {
    "pf": "pf",
    "service_life": "service_life",
    "optimum_cover": "optimum_cover",
    "correlation": "correlation",
    "output_correlation": "output_correlation",
    "sobol": "sobol_first",
}


def the_tidy_tables_agree_with_the_cube(run):
    yield from (f"there is no {name}.csv" for name in ("pf", "service_life") - run.tables.keys())
    for table in (name for name in TIDY if name in run.tables):
        data, rows = run.optimum if table == "optimum_cover" else run.cube, run.rows(table)
        dims = data[TIDY[table]].dims
        places = {d: {x: run.position(d, x, data) for x in {r[d] for r in rows}} for d in dims}
        keys = [{dim: places[dim][row[dim]] for dim in dims} for row in rows]
        size = prod(data.sizes[dim] for dim in dims)
        if not len(rows) == len({tuple(at.values()) for at in keys}) == size:
            yield f"{table}.csv has {len(rows)} rows, and should have {size} different ones"
        arrays = {name: (v.dims, v.values) for name, v in data.data_vars.items()}
        for row, at in zip(rows, keys, strict=True):
            own = {n: arrays[n] for n in (*row, "samples") if n in arrays}
            values = {n: array[tuple(at[d] for d in over)] for n, (over, array) in own.items()}
            for name in (name for name in row if name in values):
                if expected := _unless_right(run, name, row, at, values):
                    yield f"{table}.csv has {name} '{row[name]}' for {expected}, at {at}"


def _unless_right(run, name, row, at, values):
    """What an entry should have been, or nothing if it is right."""
    text, value = row[name], values[name]
    if name == "service_life_year":  # held against the ages in treatment_checks.py
        return ""
    if name.startswith(("service_life", "remaining_life")):
        return _unless_the_life(name, text, run.cell(at, row["limit_state"]))
    if name in ("pf", "beta") and (row["limit_state"], row["age"]) == ("collapse", "0"):
        right = text == ("0" if name == "pf" else "inf") or isnan(values["pf"])  # exact, no bound
    elif name == "pf":
        right = is_probability(text, value, values["samples"], 6)
    elif name == "beta" and isinf(value):
        bound = NORMAL.inv_cdf(0.05 ** (1 / values["samples"]))
        right = text == (f"> {bound:.2f}" if value > 0 else f"< {-bound:.2f}")
    elif name == "pf_se" and not 0 < values["pf"] < 1:
        right = text == ""
    elif name == "status":
        right = text == value
    else:
        digits = 2 if name.endswith("_se") else 3 if name.startswith("sobol") else 4
        right = is_rounded(text, value, digits)
    return "" if right else str(value)


def _unless_the_life(name, text, cell):
    if name in ("service_life", "remaining_life"):
        verdict = life_of(cell) if name == "service_life" else remaining_life_of(cell)
    elif cell["limit_state"] == "collapse":
        return "no band" if text else ""
    else:
        verdict = band_end_of(cell, name.removeprefix("service_life_"))
    return "" if verdict.is_written(text) else str(verdict)


def _at(run, row):
    """A cell that reads no cover has no cheapest one, and any will do."""
    anywhere = {"cover"} & set(run.draft.dims("option"))
    return {d: 0 if d in anywhere and not row[d] else run.position(d, row[d]) for d in run.dims}


def a_portfolio_is_ranked_by_risk(run):
    if not run.portfolio:
        return
    for state in run.draft.states:
        rows, cells = _ranking(run, state)
        if sorted(row[run.portfolio] for row in rows) != sorted(run.cube[run.portfolio].values):
            yield f"risk_ranking.csv does not list each structure once for {state}"
        for row, cell in zip(rows, cells, strict=True):
            yield from _ranked_row_faults(run, row, cell)
        safeties = [_safety(run, cell)[0] for cell in cells]
        known = [safety for safety in safeties if not isnan(safety)]
        counts = iter(range(1, len(known) + 1))
        ranks = ["" if isnan(safety) else str(next(counts)) for safety in safeties]
        if [row["rank"] for row in rows] != ranks or ranks != sorted(ranks):
            yield f"the ranks for {state} are {[row['rank'] for row in rows]}, for {safeties}"
        if any(first > second + 1e-9 for first, second in pairwise(known)):
            yield f"the ranking for {state} is out of order: {known}"


def _ranking(run, state):
    rows = [row for row in run.rows("risk_ranking") if row["limit_state"] == state]
    return rows, [run.cell(_at(run, row), state) for row in rows]


def _safety(run, cell):
    """The least and the most of what the ranks should rise with."""
    if run.is_dated:
        return remaining_life_of(cell).least, remaining_life_of(cell).most
    return -pf_at(cell, run.horizon), -pf_at(cell, run.horizon)


def _ranked_row_faults(run, row, cell):
    name, header, pf = row[run.portfolio], f"pf at {run.horizon:g} yr", pf_at(cell, run.horizon)
    for column in ("service_life", "remaining_life") if run.is_dated else ("service_life",):
        if expected := _unless_the_life(column, row[column], cell):
            yield f"risk_ranking.csv has {column} '{row[column]}' for {expected}, for {name}"
    if not is_probability(row[header], pf, cell["samples"], 6):
        yield f"risk_ranking.csv has {header} '{row[header]}' for {pf}, for {name}"


def the_most_at_risk_is_the_first_in_rank(run):
    if not run.portfolio:
        return
    ranking = list(zip(*_ranking(run, run.draft.states[0]), strict=True))
    ranked = [(row[run.portfolio], cell) for row, cell in ranking if row["rank"]]
    if (len(ranked) < len(ranking)) != ("cannot be ranked" in run.conclusion):
        yield f"{len(ranked)} of {len(ranking)} are ranked, yet: {run.conclusion}"
    expected = []
    if len(ranking) == 1:
        if f"The one structure is {ranking[0][0][run.portfolio]}." not in run.conclusion:
            yield f"the one structure is not named: {run.conclusion}"
    elif ranked:
        (name, top), *others = ranked
        doubt = any(_may_be_worse(run, cell, top) for _, cell in others)
        expected = [(name, "may be" if doubt else "is")]
        if run.position(run.portfolio, name) != run.opening[run.portfolio]:
            yield f"the report does not open with {name}"
    said = re.findall(r"(?:structures|others), ([^.,]*) (is|may be) the most at", run.conclusion)
    if said != expected:
        yield f"the most at risk should be {expected}: {run.conclusion}"


def _may_be_worse(run, other, top):
    """Whether only a bound puts the top one above another."""
    if run.is_dated:
        return _safety(run, other)[0] < _safety(run, top)[1]
    risks = {pf_at(cell, run.horizon) for cell in (other, top)}
    return risks in ({0}, {1}) and not life_of(other).least >= life_of(top).most


def only_options_are_ranked_by_cost(run):
    if "costs" not in run.draft.document:
        return
    groups, options = defaultdict(list), run.draft.dims("option")
    for row in run.rows("alternatives"):
        at, state = _at(run, row), row["limit_state"]
        cell = run.cell(at, state)
        held = tuple(at[dim] for dim in run.dims if dim not in options)
        groups[state, held].append((row["rank"], cell["expected_cost"]))
        if not is_rounded(row["expected_cost"], cell["expected_cost"], 5):
            yield f"alternatives.csv has the cost '{row['expected_cost']}', at {at}"
        if expected := _unless_the_life("service_life", row["service_life"], cell):
            yield f"alternatives.csv has service_life '{row['service_life']}' for {expected}"
    for state, at in product(run.draft.states, run.cells()):
        if not any(at[dim] for dim in options):  # once for each structure and what-if
            group = groups.pop((state, tuple(at[d] for d in run.dims if d not in options)), [])
            costs = _costs_of_options(run, at, state)
            ranks = ["" if isnan(x) or len(costs) == 1 else str(n) for n, x in enumerate(costs, 1)]
            found = [rank for rank, _ in group], [cost for _, cost in group]
            if found[0] != ranks or not np.array_equal(found[1], costs, equal_nan=True):
                yield f"alternatives.csv has {found} for the costs {costs}, for {state} at {at}"


def _costs_of_options(run, at, state):
    """For this cell's structure and what-ifs, from the least. Each is at its cheapest cover."""
    if run.draft.is_treated:  # equal options count once
        return np.array([own.cost for own in rivals_of(run, at, state) if own.is_open])
    options = run.draft.dims("option")
    costs = run.cell({dim: at[dim] for dim in at if dim not in options}, state)["expected_cost"]
    if "cover" in options:
        costs = np.fmin.reduce(costs, axis=options.index("cover"))
    return np.sort(costs, axis=None)


def the_report_has_the_cheapest_option(run):
    if not run.has_costs or run.draft.is_treated:  # which choice_checks.py takes
        return
    costs = _costs_of_options(run, run.opening, run.draft.priced_state)
    is_choice = any(run.cube.sizes[dim] > 1 for dim in run.draft.dims("option"))
    header = run.in_currency("expected cost")
    shown = [row[header] for row in run.answer_table("Ranked by expected cost")]
    if len(shown) != (len(costs) if is_choice else 0) or not all(map(is_money, shown, costs)):
        yield f"the report's table has the costs {shown} for {costs}"
    said = re.search(r"expected cost (?:of|is) (\S+(?: \S+)??) over", run.conclusion)
    is_past = run.draft.observations and "horizon" not in run.draft.document["costs"]
    if isnan(costs[0]) or (is_past and not is_choice):
        right = not said
    else:
        right = said and run.is_sum(said[1], costs[0])
        right = right and ("the cheapest is" in run.conclusion.lower()) == is_choice
    if not right:
        yield f"the options cost {costs}, yet: {run.conclusion}"
