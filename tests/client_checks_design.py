"""What a client is told to specify, against the optimum, the costs and the code's tables."""

import re
from dataclasses import dataclass
from math import ceil, inf, isnan, nan

import numpy as np
from client_checks_cube import NUMBER, SUM, as_number, is_estimate, numbers_in, said, wrong
from random_studies.field_checks import LEAST_COVERS

# EN 1992-1-1:2004, class S4. 100 years add 10 mm, and so does the site's tolerance.
COVERS_OF_2004 = {"X0": 10, "XC1": 15, "XC2": 25, "XC3": 25, "XC4": 30}
COVERS_OF_2004 |= {"XD1": 35, "XD2": 40, "XD3": 45, "XS1": 35, "XS2": 40, "XS3": 45}
ZONES = {"splash": "XS3", "tidal": "XS3", "spray": "XS3", "submerged": "XS2"}
# What a lead says where there is no cover to specify, and what a table says.
OBSTACLES = {
    "not allowed": ("not allow", "not allowed"),
    "unresolved": ("no cover can be given", "not known"),
    "above the grid": ("no cover up to", "more than"),
    "too thick": ("no cover meets", "none"),
}


def _exposures(study, index):
    stated = [name for name in study.exposure_classes.at(index) if name in COVERS_OF_2004]
    model, cell = study.initiation_model(index), study.cell(index)
    if model and model.front:
        return stated or ["XC4"]
    if any(name[:2] in ("XS", "XD") for name in stated) or (stated and not (model and model.clock)):
        return stated
    if zone := study.setting("preset.zone").at(index):
        return [*stated, ZONES.get(zone, "XS1")]
    salt = getattr(cell.get("surface_chloride"), "model", "")
    return [*stated, {"mcgee": "XS1", "ou": "XS1", "fib_road": "XD3"}.get(salt, "XS3")]


def code_cover(study, at, life):
    """Infinite where the concrete is not allowed. Beyond 100 years, no less than at 100."""
    index = tuple(at.values())
    classes = re.findall(r"XR\w+ [\d.]+", str(study.setting("resistance_class").at(index)))

    def least(exposure):
        if not classes or exposure == "X0":
            return COVERS_OF_2004[exposure] + 10 * (life > 50 and not classes)
        (own,) = (x for x in classes if x.startswith("XRC") == exposure.startswith("XC"))
        cover = LEAST_COVERS[own].split()[int(exposure[-1]) - 1].split("/")[int(life > 50)]
        return inf if cover == "-" else float(cover)

    return max(*map(least, _exposures(study, index)), study.cell(index).mean("bar_diameter")) + 10


@dataclass
class Design:
    at: dict
    obstacle: str = ""
    cover: float = nan
    cost: float = nan
    code: float = nan
    calculated: float = nan

    def is_written(self, text):
        if self.obstacle:
            return text.startswith(OBSTACLES[self.obstacle][1])
        return text == f"{self.cover:g} mm"


def design_at(grid, at):
    study, covers = grid.study, np.array(grid.covers.values, float)
    own = grid.results.optimum.sel(design_life=grid.horizon).isel(at, missing_dims="ignore")
    exact, rounded, status = (own[x].values for x in ("optimum_cover", "specified_cover", "status"))
    criteria, asked, binding = own.criterion.values.tolist(), [], set()
    wants_more = False
    for (i, j), verdict in np.ndenumerate(status):
        if criteria[i] == "life_cycle_cost" and grid.states[j] != study.costs.limit_state:
            continue
        if verdict == "ok":
            asked.append(ceil(exact[i, j]) if isnan(rounded[i, j]) else rounded[i, j])
        elif verdict == "below_grid":
            asked.append(covers.min())
        wants_more |= verdict == "above_grid"
        if criteria[i] == ("target" if "target" in criteria else criteria[0]):
            binding.add(verdict)
    code = code_cover(study, at, grid.horizon)
    cover = max([*asked, code])
    obstacles = {
        "not allowed": code == inf,
        "above the grid": wants_more,
        "unresolved": "unresolved" in binding,
        "too thick": (cover > own.largest_cover.values).any(),
    }
    if obstacle := next((name for name in obstacles if obstacles[name]), ""):
        return Design(at, obstacle)
    cost, order = nan, np.argsort(covers)
    if study.costs.are_given:
        cells = (grid.cell(x, study.costs.limit_state) for x in grid.along([grid.covers], at))
        costs = np.array([cell["expected_cost"] for cell in cells])
        cost = np.interp(cover, covers[order], costs[order], left=nan, right=nan)
    return Design(at, "", cover, cost, code, max(asked))


def _rivals(grid, at):
    found = [design_at(grid, own) for own in grid.along(grid.chosen, at)]
    return sorted(found, key=lambda x: (bool(x.obstacle), inf if isnan(x.cost) else x.cost))


def design_faults(part, grid):
    each = [_rivals(grid, at)[0] for at in grid.cases]
    worst = max(each, key=lambda own: inf if own.obstacle else own.cover)
    yield from _lead_faults(part.lead.partition(" Do not count")[0], grid, each, worst)
    yield from _case_faults(part.rows("governed"), grid, each)
    rivals = _rivals(grid, worst.at)
    rows = part.rows("cover to specify")
    if bool(rows) != (len(rivals) > 1):
        yield f"{len(rows)} of {len(rivals)} rival designs are shown"
    for (name, cover, cost), own in zip(rows, rivals, strict=False):
        right = own.is_written(cover) and is_estimate(cost, own.cost)
        if not (right and grid.names(name, own.at, grid.chosen)):
            yield f"the row {name}, {cover}, {cost} is for {own}"
    if not is_estimate(said(rf"expected cost (?:is|of) ({SUM})", part.reasons), worst.cost):
        yield f"the expected cost is {worst.cost}"
    code = said(rf"the code[^;]*? asks for ({NUMBER}) mm", part.reasons)
    if not worst.obstacle and code != f"{worst.code:g}":
        yield f"the code asks for {worst.code:g} mm"
    for own in (own for own in each if not own.obstacle):
        yield from _too_thin(part, grid, own)


def _lead_faults(lead, grid, each, worst):
    covers = [own.cover for own in each if not own.obstacle]
    if not covers:
        phrases = [OBSTACLES[worst.obstacle][0], *["no cover can be"] * (len(each) > 1)]
        if not re.search("|".join(phrases), lead, re.I) or re.search("(?i)specify", lead):
            yield f"no cover can be specified: {worst.obstacle}"
        if tried := said(r"cover up to (.*? years)", lead):
            ends = [max(grid.covers.values), grid.horizon]
            yield from wrong({"the cover or the life": numbers_in(tried) == ends})
        return
    if not re.search(r"(?i)\bspecify\b", lead):
        yield "the lead specifies nothing"
    elif re.search("cover by|table", lead):
        ends = [as_number(x) for x in re.findall(rf"({NUMBER}) mm", lead.rpartition(":")[2])]
        lacking = int(said(r"for (\d+) of the", lead) or 0)
        if ends != sorted({min(covers), max(covers)}) or lacking != len(each) - len(covers):
            yield f"the covers are {[own.cover for own in each]}"
    else:
        # A number with a name before it belongs to that name, and is no cover.
        found = re.findall(rf"(?:cover of|specify|,|and) ({NUMBER}) mm", lead, re.I)
        expected = covers if len(found) > 1 else sorted(set(covers))
        if list(map(as_number, found)) != expected or len(covers) < len(each):
            yield f"the covers are {[own.cover for own in each]}"
        if not all(grid.names(lead, own.at, grid.chosen) for own in each):
            yield f"the designs are {each}"
        by_code = "the code" in lead.partition("governed")[2]
        if len(found) == 1 and worst.code != worst.calculated:
            yield from wrong({"what governs": by_code == (worst.code > worst.calculated)})


def _case_faults(rows, grid, each):
    if bool(rows) != (len(each) > 1):
        yield f"{len(rows)} of {len(each)} cases are shown"
    for row, own in zip(rows, each, strict=False):
        is_named = grid.names(" ; ".join(row[:-2]), own.at, [*grid.open, *grid.chosen])
        if not (is_named and own.is_written(row[-2])):
            yield f"the row {row} is for {own}"


def _too_thin(part, grid, own):
    """By the cube itself: the next cover tried lasts, unless the lead says not to count on it."""
    covers = np.array(grid.covers.values, float)
    is_promised = "will last" in part.sections["asked"] or "Do not count on" not in part.lead
    if not is_promised or own.cover > covers.max():
        return
    at = own.at | {grid.covers.name: int(np.where(covers >= own.cover, covers, inf).argmin())}
    for state in grid.states:
        is_counted = grid.study.states[state].counted  # a thicker cover can weaken a slab
        if is_counted and grid.life(at, state).most < grid.horizon * (1 - 1e-6):
            yield f"{own.cover:g} mm is too thin: at {at}, {state} comes at {grid.life(at, state)}"


def _cheapest_that_lasts(grid, case):
    found = []
    for at in grid.along(grid.options, case):
        cell = grid.cell(at, grid.study.costs.limit_state)
        end = cell.get("input_costs_horizon", cell.get("input_costs_period", grid.last_age))
        code, cover = code_cover(grid.study, at, end), cell.get("input_cover_mean", nan)
        lasts = all(grid.life(at, state).least >= end for state in grid.states)
        if lasts and code < inf and not cover < code and not isnan(cell["expected_cost"]):
            found.append(Design(at, cost=cell["expected_cost"]))
    return min(found, key=lambda own: own.cost, default=None)


def priced_design_faults(part, grid):
    each = [_cheapest_that_lasts(grid, at) for at in grid.cases]
    name = said(r"\bchoose (.*)", part.lead)
    if not all(each):
        yield from wrong(
            {"no design lasts": not name and re.search("(?i)none|no design", part.lead)}
        )
    elif not grid.names(name, each[0].at, grid.chosen) or not is_estimate(
        said(rf"cost of ({SUM})", name), each[0].cost
    ):
        yield f"the cheapest that lasts is {each[0]}"
    for row, own in zip(part.tables[0][1:] if grid.open else [], each, strict=False):
        is_named = grid.names(row[-2], own.at, grid.chosen) if own else not numbers_in(row[-2])
        if not (is_named and is_estimate(row[-1], own.cost if own else nan)):
            yield f"the row {row} is for {own}"
