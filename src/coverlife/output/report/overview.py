"""The report's opening table: the answers for each alternative."""

from dataclasses import dataclass
from itertools import product
from math import prod

from coverlife.analysis.ranking import ranking_age
from coverlife.output import words
from coverlife.output.alternatives import over_period, priced_designs
from coverlife.output.report.phrases import CellAnswers, goal_name, goals, held_at
from coverlife.output.results import Results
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


def _chosen_cover(study: Study) -> list[str]:
    """The dimension of the cover, if it is swept only to choose one."""
    cover = study.dimension_setting("cover")
    return [cover.name] if cover and (study.optimum or study.has_costs) else []


def _laid_out(study: Study) -> list[Axis]:
    """As many of the first dimensions as fit. A portfolio's comes alone."""
    cover = _chosen_cover(study)
    pairs = zip(grid_axes(study), study.dimensions, strict=True)
    varied = [a for a, d in pairs if d.from_table or (len(a) > 1 and d.name not in cover)]
    if study.portfolio:
        return [axis for axis in varied if axis.name == study.portfolio.name]
    while len(varied) > 1 and prod(map(len, varied)) > _MOST_ROWS:
        varied.pop()
    return varied


def overview(results: Results) -> Overview | None:
    study, axes = results.study, _laid_out(results.study)
    if not axes:
        return None
    names, count = tuple(axis.name for axis in axes), prod(map(len, axes))
    shown = [words.thinned(len(axis), _MOST_ROWS, axis.reference) for axis in axes]
    shown = [results.by_risk[:_MOST_ROWS]] if study.portfolio else shown
    indices: list[Index] = [
        tuple((results.headline | dict(zip(names, own, strict=True))).values())
        for own in product(*shown)
    ]
    cells = [CellAnswers(results, index) for index in indices]
    columns = [_columns(cell) for cell in cells]
    rows = [
        [words.axis_label(axis, cell.index[study.dims.index(axis.name)]) for axis in axes]
        + list(own.values())
        for cell, own in zip(cells, columns, strict=True)
    ]
    held = held_at(study, results.opening, but=(*names, *_chosen_cover(study)))
    notes = [f"By {words.listed([axis.long_name for axis in axes])}"]
    notes += ["most at risk first"] * bool(study.portfolio)
    notes += [f"{len(rows)} of {count:,} shown"] * (len(rows) < count) + [f"at {held}"] * bool(held)
    cases = any(d.sets is None and d.name in names for d in study.dimensions)
    compares = cases and len(rows) == count and not study.portfolio and not study.uncertain_inputs
    header = [*(axis.long_name for axis in axes), *columns[0]]
    return Overview(
        "; ".join(notes), axes, cells, header, rows, compares and "present_age" not in study.options
    )


def _columns(cell: CellAnswers) -> dict[str, str]:
    study, age, found = cell.study, ranking_age(cell.study), {}
    for goal in goals(study):
        found[f"Cover needed for {age:g} yr: {goal_name(study, goal)}".removesuffix(": ")] = (
            cell.cover(goal)
        )
    if study.optimum and age <= 100:
        name, stated = study.exposure_class(cell.index)
        governs = cell.governs(cell.governing_goal())
        code = f"{cell.code_cover:g} mm, {name}" + " (the mildest class)" * (not stated)
        found["Cover by the code"] = code + f"; {governs} governs" * bool(governs)
    # Beside the cover needed, a life would be taken for the life with that cover.
    held = "".join(f" with {cell.data[name].item():g} mm" for name in _chosen_cover(study))
    for name, state in study.states.items():
        if "present_age" in study.options:
            found[f"Today{held}: {state.label}"] = cell.share_today(name)
            found[f"Remaining life{held}: {state.label}"] = cell.years_left(name)
        found[f"Service life{held}: {state.label}"] = cell.life(name)
        if study.uncertain_inputs and state.counted:
            found[f"Its 90 % band: {state.label}"] = cell.band(name) * cell.is_banded(name)
        found[f"Pf at {age:g} yr{held}: {state.label}"] = cell.pf(name)
    return found


def cost_table(results: Results) -> tuple[str, list[str], list[list[str]]]:
    """Its caption, header and rows, for the first limit state."""
    state = next(iter(results.study.states.values()))
    designs = priced_designs(results, state.name, _MOST_ROWS + 1)
    rows = [
        [d.name, words.number(d.cover, 4), words.money(d.cost), d.life, "; ".join(d.remarks)]
        for d in designs[:_MOST_ROWS]
    ]
    which = f"The {_MOST_ROWS} cheapest" if len(designs) > _MOST_ROWS else "Ranked by expected cost"
    caption = f"{which} {over_period(designs)}, with repairs from {state.label} on"
    caption += ", each at the cheapest cover tried" * bool(results.study.dimension_setting("cover"))
    return (
        caption,
        ["alternative", "cover (mm)", "expected cost", "service life (yr)", "note"],
        rows,
    )
