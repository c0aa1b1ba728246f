"""What a report opens with: the cover needed, the service life, and the inputs that matter."""

from dataclasses import dataclass, field
from itertools import product

import numpy as np
import xarray as xr

from coverlife.analysis.ranking import ranking_age
from coverlife.engine.curves import T95, pf_at, reliability_index
from coverlife.engine.preview import PREVIEW_SAMPLES
from coverlife.output import words
from coverlife.output.results import Results
from coverlife.study.axes import grid_axes

_MOST_ROWS, _MOST_DRIVERS = 12, 3


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    detail: str


@dataclass
class Grid:
    """A small table."""

    caption: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)


def held_at(results: Results, but: str = "") -> str:
    axes = (axis for axis in grid_axes(results.study) if axis.name != but)
    return ", ".join(words.axis_setting(axis, results.headline[axis.name]) for axis in axes)


def cover_text(cover: float, specified: float, status: str, covers: tuple[float, float]) -> str:
    """The rounded-up cover with the interpolated one, or why there is none."""
    if status == "ok":
        exact = f"{cover:.1f} mm"
        return exact if np.isnan(specified) else f"{words.number(specified)} mm ({exact})"
    low, high = map(words.number, covers)
    return {"below_grid": f"≤ {low} mm, below the grid", "above_grid": f"none up to {high} mm"}.get(
        status, status
    )


def _cover(results: Results, cell: xr.Dataset) -> str:
    found = (cell.optimum_cover.item(), cell.specified_cover.item(), cell.status.item())
    return cover_text(*found, results.study.cover_range)


def _life(results: Results, cell: xr.Dataset) -> str:
    years, last = cell.service_life.item(), results.study.ages.until
    return words.life_with_unit(years, cell.target_resolved.item(), last)


def _goal(results: Results, criterion: str, state: str) -> str:
    label = results.study.states[state].label
    if criterion != "target":
        return f"{criterion.replace('_', ' ')}, against {label}"
    pf = results.study.targets[state]
    return f"Pf of {label} ≤ {words.number(pf, 3)} (β = {reliability_index(pf):.2f})"


def _goals(results: Results) -> list[tuple[str, str]]:
    """Each criterion with each limit state."""
    study = results.study
    return list(product(study.optimum.criteria if study.optimum else (), study.limit_states))


def _optimum_at(results: Results, at: dict[str, int], criterion: str, state: str) -> xr.Dataset:
    cell = results.optimum.isel(at, missing_dims="ignore")
    return cell.sel(criterion=criterion, limit_state=state, design_life=ranking_age(results.study))


def _pf(results: Results, cell: xr.Dataset) -> str:
    pf = float(pf_at(cell.pf.values, cell.age.values, ranking_age(results.study)))
    return words.probability(pf, cell.samples.item(), 3)


def cards(results: Results) -> list[Card]:
    """The answers for the headline's cell."""
    return [
        *(_cover_card(results, *goal) for goal in _goals(results)),
        *(_life_card(results, state) for state in results.study.limit_states),
        _drivers(results),
    ]


def _cover_card(results: Results, criterion: str, state: str) -> Card:
    cell, age = (
        _optimum_at(results, results.headline, criterion, state),
        ranking_age(results.study),
    )
    value, _, exact = _cover(results, cell).partition(" (")
    detail = f"for {words.number(age)} years, by {_goal(results, criterion, state)}"
    if exact:
        error = T95 * cell.optimum_cover_se.item()
        spread = f" ± {error:.1f}" if error >= 0.05 else ""
        detail += f"; {cell.optimum_cover.item():.1f}{spread} mm before rounding up"
    several = {state: results.optimum.limit_state.size, criterion: results.optimum.criterion.size}
    which = ", ".join(name.replace("_", " ") for name, count in several.items() if count > 1)
    return Card(f"Cover needed: {which}".removesuffix(": "), value, detail)


def _life_card(results: Results, state: str) -> Card:
    cell = results.cube.isel(results.headline).sel(limit_state=state)
    age = words.number(ranking_age(results.study))
    detail = f"while {_goal(results, 'target', state)}; Pf at {age} years is {_pf(results, cell)}"
    if cover := results.study.dimension_setting("cover"):
        detail = f"with {words.number(cell[cover.name].item())} mm of cover, {detail}"
    if cell.never_share >= 0.01:
        detail += f"; {100 * cell.never_share.item():.0f} % of the samples never reach it"
    return Card(f"Service life: {results.study.states[state].label}", _life(results, cell), detail)


def _importance(results: Results) -> tuple[dict[str, float], str]:
    """A size for each random input, and what it measures."""
    study, cell = results.study, results.cube.isel(results.headline)
    asked, state = study.sensitivity, study.limit_states[-1]
    if "sobol_total" in cell:
        sizes = cell.sobol_total.sel(limit_state=state).to_series().to_dict()
        return sizes, f"the total Sobol' index of {state} by {asked.sobol_at:g} years"
    if "correlation" in cell and "spearman" in asked.measures:
        sizes = cell.correlation.sel(measure="spearman", output=asked.of[0]).to_series().to_dict()
        output = study.catalogue.quantities[asked.of[0]].label
        return sizes, f"Spearman's correlation with the {output}"
    last = study.states[state]
    sizes = results.preview(tuple(results.headline.values())).spearman(last)
    outcome = f"the time to {last.label}" if last.counted else "the chance of standing"
    return sizes, f"Spearman's correlation with {outcome}, on {PREVIEW_SAMPLES:,} samples"


def _drivers(results: Results) -> Card:
    (sizes, measure), label = _importance(results), "Inputs that matter most"
    notable = (name for name, size in sizes.items() if abs(size) >= 0.005)
    top = sorted(notable, key=lambda name: -abs(sizes[name]))[:_MOST_DRIVERS]
    if not top:
        return Card(label, "undefined", "the outcome does not vary in this cell")
    names = ", ".join(results.study.catalogue.quantities[name].label for name in top)
    return Card(label, names, f"{', '.join(f'{sizes[name]:.2f}' for name in top)}, by {measure}")


def overview(results: Results) -> Grid | None:
    """The same answers along one dimension: a portfolio by risk, or else the grid's first."""
    study, at, age = results.study, results.headline, ranking_age(results.study)
    axes, cover = grid_axes(study), study.dimension_setting("cover")
    varied = [
        a for a in axes if len(a) > 1 and not (study.optimum and cover and a.name == cover.name)
    ]
    if not varied:
        return None
    axis = next(
        (a for a in varied if study.portfolio and a.name == study.portfolio.name), varied[0]
    )
    shown, which = words.thinned(len(axis), _MOST_ROWS, axis.reference), ""
    if study.portfolio and axis.name == study.portfolio.name:
        shown, which = results.by_risk[:_MOST_ROWS], "most at risk first"
    if len(shown) < len(axis):
        which += f"{', ' * bool(which)}{len(shown)} of {len(axis):,} shown"
    held = held_at(results, but=axis.name)
    caption = "; ".join(filter(None, (f"By {axis.long_name}", which, held and f"at {held}")))
    goals = _goals(results)
    table = Grid(caption, [axis.long_name])
    table.header += [f"cover for {age:g} yr: {c.replace('_', ' ')}, {state}" for c, state in goals]
    for state in study.limit_states:
        table.header += [f"service life: {state}", f"Pf at {age:g} yr: {state}"]
    for position in shown:
        here = {**at, axis.name: position}
        row = [words.axis_value(axis, position)]
        row += [_cover(results, _optimum_at(results, here, *goal)) for goal in goals]
        for state in study.limit_states:
            cell = results.cube.isel(here).sel(limit_state=state)
            row += [_life(results, cell), _pf(results, cell)]
        table.rows.append(row)
    return table
