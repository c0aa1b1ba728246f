"""The report's opening table: the answers for each alternative."""

from dataclasses import dataclass
from itertools import product
from math import prod

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.report import words
from coverlife.report.alternatives import priced_designs
from coverlife.report.content import Table
from coverlife.report.decision import Choice
from coverlife.report.phrases import CellAnswers, goal_name, held_at
from coverlife.report.specification import goals
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_MOST_ROWS = 24


@dataclass(frozen=True)
class Overview:
    caption: str
    axes: list[Axis]
    cells: list[CellAnswers]
    header: list[str]
    rows: list[list[str]]
    # Its rows are all the study's cases, and none of them has a claim to be the answer.
    compares: bool

    def name(self, cell: CellAnswers) -> str:
        return "; ".join(self.rows[self.cells.index(cell)][: len(self.axes)])


def shows_cost(study: Study) -> bool:
    """Costs from the year of building say little of a structure that has been inspected."""
    return not study.is_observed or study.costs.count_from_today


def _chosen_cover(study: Study) -> list[str]:
    """The dimension of the cover, if it is swept only to choose one."""
    cover = study.grid.dimension_setting("cover")
    if cover and (study.optimum or (study.costs.are_given and cover.role == "option")):
        return [cover.name]
    return []


def _laid_out(study: Study) -> list[Axis]:
    """As many of the first dimensions as fit. A portfolio's comes alone."""
    cover = [*_chosen_cover(study), *study.grid.treatment_dims]
    pairs = zip(grid_axes(study), study.grid.dimensions, strict=True)
    varied = [a for a, d in pairs if d is study.grid.parts or (len(a) > 1 and d.name not in cover)]
    if study.grid.parts:
        return [axis for axis in varied if axis.name == study.grid.parts.name]
    while len(varied) > 1 and prod(map(len, varied)) > _MOST_ROWS:
        varied.pop()
    return varied


def overview(results: Results) -> Overview | None:
    study, axes = results.study, _laid_out(results.study)
    if not axes:
        return None
    names, count = tuple(axis.name for axis in axes), prod(map(len, axes))
    shown = [words.thinned(len(axis), _MOST_ROWS, axis.reference) for axis in axes]
    if study.grid.parts:
        shown = [[own.position for own in results.by_risk[:_MOST_ROWS]]]
    indices: list[Index] = [
        tuple((results.headline | dict(zip(names, own, strict=True))).values())
        for own in product(*shown)
    ]
    cells = [CellAnswers(results, index) for index in indices]
    columns = [_columns(cell) for cell in cells]
    rows = [
        [words.axis_label(axis, cell.index[study.grid.dims.index(axis.name)]) for axis in axes]
        + list(own.values())
        for cell, own in zip(cells, columns, strict=True)
    ]
    held = held_at(study, results.opening, but=(*names, *_chosen_cover(study)))
    notes = [f"By {words.listed([axis.long_name for axis in axes])}"]
    if study.grid.parts:
        unknown = "" if results.by_risk[0].rank else ", after those that cannot be ranked"
        notes.append(f"most at risk first{unknown}")
    if len(rows) < count:
        notes.append(f"{len(rows)} of {count:,} shown")
    if held:
        notes.append(f"at {held}")
    cases = any(d.sets is None and d.name in names for d in study.grid.dimensions)
    compares = cases and len(rows) == count and not study.grid.parts and not study.uncertain_inputs
    header = [*(axis.long_name for axis in axes), *columns[0]]
    return Overview(
        "; ".join(notes), axes, cells, header, rows, compares and not study.calendar.has_ages
    )


def _by_the_code(cell: CellAnswers) -> str:
    if not (code := cell.code).exposure_class:
        return "not applied"
    if code.cover is None:
        return f"not allowed: {code.classes}" if code.refusal else "not given"
    said = f"{code.cover:g} mm, {code.classes}" + (f" ({code.taken_as})" if code.taken_as else "")
    governs = cell.governs(cell.governing_goal())
    return f"{said}; {governs} governs" if governs else said


def _columns(cell: CellAnswers) -> dict[str, str]:
    study, age, found = cell.study, ranking_age(cell.study), {}
    for goal in goals(study):
        found[goal_name(study, goal, f"Cover needed for {age:g} yr")] = cell.cover(goal).full
    if study.optimum and (age <= 100 or "resistance_class" in study.settings):
        found["Cover by the code"] = _by_the_code(cell)
    # Beside the cover needed, a life would be taken for the life with that cover.
    held = "".join(f" with {cell.data[name].item():g} mm" for name in _chosen_cover(study))
    for name, state in study.states.items():
        if study.calendar.has_ages:
            found[f"Today{held}: {state.label}"] = cell.share_today(name)
            left = words.life_with_unit(cell.left(name), left=True)
            found[f"Remaining life{held}: {state.label}"] = left
        found[f"Service life{held}: {state.label}"] = words.life_with_unit(cell.life(name))
        if study.uncertain_inputs and state.counted:
            band = cell.band(name)
            found[f"Its 90 % band: {state.label}"] = words.band(*band) if band else ""
        found[f"Pf at {age:g} yr{held}: {state.label}"] = cell.pf(name)
    if study.decides:
        best = Choice(cell.results, cell.index).best
        found["Recommended"] = best.name if best else "unresolved"
        found["Its expected cost"] = words.money(best.cost, study.costs.currency) if best else ""
    elif study.costs.are_given and not study.grid.choices and shows_cost(study):
        cost = cell.value("expected_cost", study.costs.limit_state)
        found["Expected cost"] = words.money(cost, study.costs.currency)
    return found


def cost_table(results: Results) -> Table:
    """For the limit state that the costs go by."""
    study = results.study
    state = study.states[study.costs.limit_state]
    designs = priced_designs(results, state.name, _MOST_ROWS + 1, results.opening)
    rows = [
        [d.name, words.number(d.cover, 4), words.money(d.cost), d.life, "; ".join(d.remarks)]
        for d in designs[:_MOST_ROWS]
    ]
    which = f"The {_MOST_ROWS} cheapest" if len(designs) > _MOST_ROWS else "Ranked by expected cost"
    span = words.cost_span(study, (design.index for design in designs))
    caption = f"{which} {span}, with repairs from {state.label} on"
    if (cover := study.grid.dimension_setting("cover")) and cover.name in study.grid.choices:
        caption += ", each at the cheapest cover tried"
    if held := held_at(study, results.opening, but=study.grid.choices):
        caption += f"; at {held}"
    return Table(
        caption,
        [
            "alternative",
            "cover (mm)",
            words.in_currency("expected cost", study),
            "service life (yr)",
            "note",
        ],
        rows,
    )
