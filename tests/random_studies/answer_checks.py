"""What every answer.json holds, and a research study's ranges. Each check yields its faults."""

import json
from itertools import product
from math import inf, isnan, nan

from random_studies.expected import is_number, life_of, pf_at, wrong

KEYS = {"research": {"comparison"}, "design": {"cover", "designs"}}


def the_task_and_the_roles_are_those_drawn(run):
    if (run.answer["format"], run.answer["task"]) != (1, run.task):
        yield f"the task is {run.answer['task']} for {run.task}"
    keys = run.answer.keys() & {"comparison", "cover", "designs", "parts", "plan"}
    if keys != KEYS.get(run.task, {"parts", "plan"}):
        yield f"the answer of {run.task} has {keys}"
    for drawn, read in zip(run.draft.dimensions, run.study.grid.dimensions, strict=True):
        if read.role != run.draft.role(drawn):
            yield f"the role of {drawn.key} is {read.role} for {run.draft.role(drawn)}"


def each_what_if_has_one_answer(run):
    dims = run.draft.dims("what_if")
    found = sorted(tuple(run.what_if(own)[d] for d in dims) for own in run.outcomes("what_ifs"))
    if run.task != "research" and found != [*product(*(range(run.cube.sizes[d]) for d in dims))]:
        yield f"the what-ifs along {dims} are {found}"


def the_worst_open_case_leads(run):
    """Of those that differ only where the study does not say which value holds."""
    left_open = {dimension.name for dimension in run.study.grid.open_what_ifs}
    for other in run.answer.get("what_ifs", ()):
        differing = {dim for dim, _ in other["what_if"].items() - run.answer["what_if"].items()}
        if differing <= left_open and _safety(run, other) < _safety(run, run.answer):
            yield f"{run.answer['what_if']} leads, though {other['what_if']} is worse"


def _safety(run, outcome):
    """What has no answer may be the worst. What has no age comes after all that stands."""
    if run.task == "design":
        return -inf if outcome["cover"]["obstacle"] else -(outcome["cover"]["nominal"] or 0)
    if not run.is_dated:
        return [
            -(inf if (x := own["pf_design_life"]) is None else x) for own in outcome["parts"][:1]
        ]
    lives = (part["remaining_life"] for part in outcome["parts"])
    known = next((life["least"] for life in lives if life["least"] is not None), inf)
    first = outcome["parts"][0]["remaining_life"]
    return [first["least"] is not None or first["status"] == "no_age", known]


def the_ranges_are_those_of_the_cube(run):
    if run.task != "research":
        return
    ranges, usual = (run.answer["comparison"][key] for key in ("ranges", "reference"))
    whole = {(own["subject"], own["limit_state"]) for own in ranges if not own["dimension"]}
    if whole != {*product(["cover"] if run.optimum else ["life", "pf"], run.draft.states)}:
        yield f"there are ranges for {whole}"
    for own in ranges:
        free = (
            [own["dimension"]]
            if own["dimension"]
            else [d for d in run.dims if d != "cover" or not run.optimum]
        )
        held = {d: x for d, x in run.at(usual["cell"]).items() if d not in free}
        values = [_size(run, own, at) for at in run.cells() if held.items() <= at.items()]
        known = [value for value in values if not isnan(value)]
        entries = {
            "count": (own["count"], own["unknown"]) == (len(values), len(values) - len(known))
        }
        for end, pick in (("least", min), ("most", max)):
            case = own[end]
            if known and case:
                size = _size(run, own, at := run.at(case["cell"]))
                entries[end] = size == pick(known) or is_number(size, pick(known))
                entries[f"{end}'s case"] = held.items() <= at.items() and _is_case(run, own, case)
            else:
                entries[end] = not (known or case)
        if faults := wrong(entries):
            yield f"the range of {own['subject']} along {free} is wrong in {faults}: {values}"


def _size(run, of, at):
    cell = run.cell(at, of["limit_state"])
    if of["subject"] == "pf":
        return pf_at(cell, run.horizon)
    if of["subject"] == "life":
        life = inf if isnan(cell["service_life"]) else cell["service_life"]
        return life if cell["target_resolved"] else nan
    need = run.need(at, of["limit_state"], run.optimum.criterion.values[0], run.horizon)
    return {"below_grid": 0, "above_grid": inf}.get(need["status"], need["optimum_cover"])


def _is_case(run, of, case):
    state, at = of["limit_state"], run.at(case["cell"])
    cell, limit = run.cell(at, state), case["limits"][state]
    needs = (
        is_number(
            own["exact"],
            run.need(at, own["limit_state"], own["criterion"], run.horizon)["optimum_cover"],
        )
        for own in case["needs"]
    )
    is_pf = is_number(limit["pf_design_life"], pf_at(cell, run.horizon))
    return is_pf and life_of(cell).is_given_as(limit["life"]) and all(needs)


def the_notices_are_those_of_the_datasets(run):
    datasets = (run.cube, run.results.optimum, run.results.decision)
    stored = {x["code"] for own in datasets for x in json.loads(own.attrs.get("notices", "[]"))}
    notices = run.answer["notices"]
    if (codes := {own["code"] for own in notices} - {"design_cost_bounded"}) != stored:
        yield f"the notices are {codes} for {stored}"
    for own in notices:
        if [*own] != ["code", "severity", "path", "message"] or not own["message"]:
            yield f"a notice is incomplete: {own}"
    is_found = not run.optimum or (run.optimum.status == "ok").all()
    if ("optimum_not_found" in codes) == bool(is_found):
        yield f"the notices {codes} do not fit the optimum's statuses"
