"""The CSV tables and the rankings against the cube. Each check yields a line for each fault."""

from collections import defaultdict
from itertools import pairwise
from math import isinf, isnan, nan, prod

import numpy as np
from random_studies.choice_checks import options_among
from random_studies.design_checks import cost_with
from random_studies.expected import (
    NORMAL,
    band_end_of,
    is_probability,
    is_rounded,
    life_of,
    remaining_life_of,
    wrong,
)
from random_studies.part_checks import pf_left_alone, safety_of
from random_studies.plans import Structure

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


def a_portfolio_is_ranked_by_risk(run):
    for state in run.draft.states if run.portfolio else ():
        rows = [row for row in run.rows("risk_ranking") if row["limit_state"] == state]
        if sorted(row[run.portfolio] for row in rows) != sorted(run.cube[run.portfolio].values):
            yield f"risk_ranking.csv does not list each structure once for {state}"
        structures = [_structure_of(run, row, state) for row in rows]
        if any(own.life_left_alone is None for own in structures):
            continue
        for row, own in zip(rows, structures, strict=True):
            yield from _ranked_row_faults(run, row, own)
        safeties = [safety_of(run, own) for own in structures]
        known = [safety for safety in safeties if not isnan(safety)]
        counts = iter(range(1, len(known) + 1))
        ranks = ["" if isnan(safety) else str(next(counts)) for safety in safeties]
        if [row["rank"] for row in rows] != ranks:
            yield f"the ranks for {state} are {[row['rank'] for row in rows]}, for {safeties}"
        if any(first > second + 1e-9 for first, second in pairwise(known)):
            yield f"the ranking for {state} is out of order: {known}"


def _structure_of(run, row, state):
    at = {dim: run.position(dim, row[dim]) for dim in run.dims}
    (cells,) = (cells for cells in run.comparisons if at in cells)
    return Structure(row[run.portfolio], options_among(run, cells, state))


def _ranked_row_faults(run, row, own):
    cell, life = own.planned.cell, own.life_left_alone
    pf = pf_left_alone(own, run.horizon)
    entries = {
        "service_life": life.is_written(row["service_life"]),
        "remaining_life": not run.is_dated
        or life.since(cell["input_present_age"]).is_written(row["remaining_life"]),
        "pf": is_probability(row[f"pf at {run.horizon:g} yr"], pf, cell["samples"], 6),
    }
    if faults := wrong(entries):
        yield f"risk_ranking.csv is wrong in {faults}, for {life} and {pf}: {row}"


def only_options_are_ranked_by_cost(run):
    """A design is at the cover that it must have, which design_checks.py holds to the cube."""
    groups, options = defaultdict(list), run.draft.dims("option")
    is_by_design = run.task == "design" or not run.draft.is_treated
    chosen = options if is_by_design else run.treatment_dims
    for row in run.rows("alternatives") if run.has_costs else ():
        at = {d: run.position(d, row[d]) for d in run.dims if d != "cover"}
        if "cover" in run.dims and "cover" not in chosen:
            if not row["cover"] or (run.optimum and not is_by_design):
                return  # the table does not say which cell this is
            at["cover"] = run.position("cover", row["cover"])
        state, cover = row["limit_state"], float(row["cover"] or nan)
        cost = cost_with(run, at, state, cover) if "cover" in chosen else None
        cost = run.cell(at, state)["expected_cost"] if cost is None else cost
        if run.optimum and is_by_design and isnan(cover) and not row["expected_cost"]:
            cost = nan  # no cover can be specified
        if not is_rounded(row["expected_cost"], cost, 5):
            yield f"alternatives.csv has the cost '{row['expected_cost']}' for {cost}, at {at}"
        groups[state, *(x for d, x in at.items() if d not in chosen)].append((row["rank"], cost))
    for where, group in groups.items():
        costs = np.sort([cost for _, cost in group])
        ranks = ["" if isnan(x) or len(costs) == 1 else str(n) for n, x in enumerate(costs, 1)]
        found = [rank for rank, _ in group], [cost for _, cost in group]
        if found[0] != ranks or not np.allclose(found[1], costs, rtol=1e-9, equal_nan=True):
            yield f"alternatives.csv has {found} for the costs {costs}, for {where}"
