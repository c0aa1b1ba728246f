"""The covers and the designs of answer.json against the cube. Each check yields its faults."""

from itertools import groupby, product
from math import ceil, inf, isnan, nan

import numpy as np
from random_studies.expected import NORMAL, is_number, life_of, pf_at, wrong
from random_studies.terms import prices_of
from scipy.special import ndtr

ROUNDED_UP_TO = 5  # mm


def _along_covers(run, at, state):
    """The cells of a design, from the thinnest cover to the thickest."""
    if "cover" not in run.draft.dims("option"):
        return [run.cell(at, state)]
    return [run.cell(at | {"cover": x}, state) for x in np.argsort(run.cube.cover.values)]


def _cover_of(cell):
    return cell.get("cover", cell.get("input_cover_mean", nan))


def _judged_pf(cell, life):
    return pf_at(cell | {"pf": cell["pf_worst_year"]} if cell["is_yearly"] else cell, life)


def each_optimum_follows_from_the_cube(run):
    if not run.optimum or "target" not in run.optimum.criterion:
        return
    thinnest = (at for at in run.cells() if at["cover"] == 0)
    for at, state, life in product(thinnest, run.draft.states, run.optimum.design_life.values):
        cells, need = _along_covers(run, at, state), run.need(at, state, "target", life)
        covers, target = [_cover_of(cell) for cell in cells], cells[0]["target_pf"]
        pf = [_judged_pf(cell, life) for cell in cells]
        first = next((i for i, own in enumerate(pf) if own <= target), None)
        status = {None: "above_grid", 0: "below_grid"}.get(first, "ok")
        if need["status"] not in (status, "unresolved"):
            yield f"the optimum is {need} for {pf}, for {state} at {at}"
        elif need["status"] == "ok":
            least, most = covers[first - 1 : first + 1]
            if pf[first] > 0 and pf[first - 1] < 1:
                thin, goal, thick = map(NORMAL.inv_cdf, (pf[first - 1], target, pf[first]))
                least = most = least + (most - least) * (goal - thin) / (thick - thin)
            if not least - 1e-6 <= need["optimum_cover"] <= most + 1e-6:
                yield f"the optimum is {need} for {least} to {most}, for {state} at {at}"


def cost_with(run, at, state, cover):
    """Between two covers it is linear. Past the last, only the concrete costs more."""
    cells = _along_covers(run, at | {"cover": 0}, state)
    covers, costs = [_cover_of(cell) for cell in cells], [cell["expected_cost"] for cell in cells]
    if isnan(cover):  # no model reads it
        return costs[-1]
    prices = prices_of(run.terms(at | {"cover": 0}))
    beyond = max(cover - covers[-1], 0) * prices.get("per_mm", 0) * prices.get("area", 1)
    return np.interp(cover, covers, costs) + beyond


def each_design_has_the_cover_that_it_needs(run):
    for outcome in run.outcomes("designs"):
        for design in outcome["designs"]:
            at = run.at(design["cell"])
            entries = (_by_the_optimum if run.optimum else _as_given)(run, design, at)
            entries["what_if"] = run.what_if(outcome).items() <= at.items()
            terms = run.terms(at)
            is_unpaid = terms.does_nothing and terms.treatment_age < design["design_life"]
            entries["no unpaid treatment"] = not (is_unpaid and _has_untreated_rival(run, at))
            if design["nominal"] is not None:
                entries |= _at_its_cover(run, design, at)
            if faults := wrong(entries):
                yield f"the design at {at} is wrong in {faults}: {design}"


def _has_untreated_rival(run, at):
    (cells,) = (cells for cells in run.comparisons if at in cells)
    return any(not run.terms(cell).treatment for cell in cells)


def _is_forbidden(design):
    return design["code"]["is_of_2023"] and not design["code"]["cover"]


def _by_the_optimum(run, design, at):
    criteria, covers = run.optimum.criterion.values.tolist(), run.cube.cover.values
    binding, asked, largest = "target" if "target" in criteria else criteria[0], [], inf
    for criterion, state in product(criteria, run.draft.states):
        need = run.need(at, state, criterion, run.horizon)
        largest = np.fmin(largest, need["largest_cover"])
        if criterion == "life_cycle_cost" and state != run.draft.priced_state:
            continue
        if need["status"] == "ok":
            rounded = _rounded_up(need["optimum_cover"])
            asked.append(
                ceil(need["optimum_cover"]) if rounded > need["largest_cover"] else rounded
            )
        elif need["status"] == "above_grid" or criterion == binding:
            asked.append(covers.min() if need["status"] == "below_grid" else inf)
    by_code = design["code"]["cover"] or 0
    by_code = _rounded_up(by_code) if design["code"]["is_for_bond"] else by_code
    nominal = max(*asked, by_code)
    if nominal == inf or nominal > largest or _is_forbidden(design):
        return {"obstacle": design["obstacle"] and design["nominal"] is None}
    governor = "code" if by_code > max(asked) else "calculation"
    return {
        "nominal": design["nominal"] == nominal and not design["obstacle"],
        "governed_by": design["governed_by"] == governor or by_code == max(asked) == covers.min(),
    }


def _rounded_up(cover):
    return ROUNDED_UP_TO * ceil(cover / ROUNDED_UP_TO - 1e-9)


def _as_given(run, design, at):
    """The cheapest of the covers tried that lasts and meets the code, or else the thickest."""
    priced, sound = _along_covers(run, at, run.draft.priced_state), []
    each = zip(*(_along_covers(run, at, state) for state in run.draft.states), strict=True)
    for cell, by_state in zip(priced, each, strict=True):
        lasts = all(life_of(own).least >= run.terms(at).end for own in by_state)
        is_thin = _cover_of(cell) < (design["code"]["cover"] or 0)
        sound += [cell] if lasts and not is_thin and not _is_forbidden(design) else []
    best = min(sound, key=lambda cell: cell["expected_cost"], default=priced[-1])
    return {
        "nominal": is_number(design["nominal"], _cover_of(best)),
        "obstacle": bool(design["obstacle"]) != bool(sound),
    }


def _at_its_cover(run, design, at):
    nominal, entries = design["nominal"], {}
    for outlook in design["outlooks"]:
        cells = _along_covers(run, at, state := outlook["limit_state"])
        thin = [cell for cell in cells if _cover_of(cell) <= nominal][-1]
        thick = next((cell for cell in cells if _cover_of(cell) >= nominal), thin)
        ends = [_judged_pf(cell, design["design_life"]) for cell in (thin, thick)]
        least, most = min(ends), max(ends)
        if thin is not thick and least > 0 and most < 1:
            scores = [NORMAL.inv_cdf(pf) for pf in ends]
            least = most = ndtr(np.interp(nominal, [_cover_of(thin), _cover_of(thick)], scores))
        entries[f"pf of {state}"] = least * (1 - 1e-7) <= outlook["pf"] <= most * (1 + 1e-7)
        if outlook["verdict"] == "meets":
            entries[f"verdict on {state}"] = outlook["pf"] <= thin["target_pf"] * (1 + 1e-7)
    cost = cost_with(run, at, run.draft.priced_state, nominal) if run.has_costs else nan
    return entries | {"expected_cost": is_number(design["expected_cost"], cost)}


def the_cheapest_design_is_recommended(run):
    """Without prices, each design that can be specified is. The thickest of them all leads."""
    for outcome in run.outcomes("designs"):
        followed = []
        for part, group in groupby(outcome["designs"], key=lambda design: design["part"]):
            designs = list(group)
            if len(designs) != (count := _count_of_rivals(run, run.at(designs[0]["cell"]))):
                yield f"there are {len(designs)} designs of {part} for {count}"
            chosen = sound = [design for design in designs if not design["obstacle"]]
            if run.has_costs and sound:
                best, *others = sorted(sound, key=lambda design: design["expected_cost"])
                rivals = [own["expected_cost"] for own in others if own["name"] != best["name"]]
                if best["close_call"] != (min(rivals, default=inf) < 1.05 * best["expected_cost"]):
                    yield f"close_call is wrong for {best['expected_cost']} against {rivals}"
                chosen = [best]
            if [design for design in designs if design["is_recommended"]] != chosen:
                yield f"the wrong designs of {part} are recommended, at {outcome['what_if']}"
            followed += [design["nominal"] or 0 for design in chosen] or [inf]
        cover = outcome["cover"]
        if (inf if cover["obstacle"] else cover["nominal"] or 0) != max(followed):
            yield f"the cover is {cover['nominal']} for {followed}, at {outcome['what_if']}"


def _count_of_rivals(run, at):
    """Treatments that do the same for the same prices count once."""
    free = {*run.draft.dims("option")} - {"cover"}
    held, distinct = {dim: x for dim, x in at.items() if dim not in free}, []
    for cell in (cell for cell in run.cells() if held.items() <= cell.items()):
        design = [cell[dim] for dim in free - {*run.treatment_dims}], run.terms(cell).as_option
        distinct += [] if design in distinct else [design]
    return len(distinct)
