"""What follows initiation: the current, the time to cracking and the steel that is left."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from coverlife.answers.results import Results
from coverlife.physics.bridge import pitted_steel_left, steel_left
from coverlife.physics.declare import Array
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Position, arrange, cell_index
from coverlife.report.figures.canvas import (
    SPREAD,
    Canvas,
    Curve,
    draw_lines,
    logarithmic,
    spread_curve,
)
from coverlife.report.figures.declare import Layout, View, figure, over_grid
from coverlife.report.figures.probability import LEFT_OUT
from coverlife.study.axes import axes_affecting
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study

_NO_CURRENT = "no current"


def _samples(results: Results, line: Position, *names: str) -> list[Any] | None:
    index = cell_index(results.study, line)
    cell = results.study.cell(index)
    return (
        results.preview(index).values(*names)
        if results.is_resolved(index) and all(map(cell.get, names))
        else None
    )


def _absent(x: Array, note: str) -> Curve:
    return Curve(np.full(len(x), np.nan), x=x, note=note)


def _from_zero(canvas: Canvas, last: float) -> None:
    canvas.panels[0].set_xlim(0, last)
    canvas.panels[0].set_ylim(bottom=0)


def _where_used(name: str, study: Study) -> list[View]:
    return [View(axes_affecting(study, name))] if name in study.inputs else []


@figure(
    "corrosion_current",
    partial(_where_used, "corrosion_rate"),
    order=50,
    caption="How fast the steel rusts once it has started: 1 µA/cm² takes 0.0116 mm a year off a "
    "bar's radius.",
)
def current_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    plan = arrange(view, wish)
    years = np.arange(1, 241) / 24

    def curve_at(line: Position) -> Curve:
        found = _samples(results, line, "corrosion_rate")
        curve = spread_curve(years, found[0].current) if found else None
        return curve if curve and curve.y.any() else _absent(years, _NO_CURRENT)

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    first = canvas.panels[0]
    first.set_xlim(0, years[-1])
    if (top := max(panel.dataLim.y1 for panel in canvas.panels)) > 0:
        bottom = min(panel.dataLim.y0 for panel in canvas.panels)
        first.set_ylim(max(bottom, top / 1000) / 1.5, top * 1.5)
        logarithmic(first, "y")
    canvas.label("time since initiation (yr)", "median corrosion current (µA/cm²)")
    return canvas.finish("corrosion current", plan)


@figure(
    "propagation_density",
    partial(_where_used, "propagation_time"),
    order=51,
    caption="How long the cover lasts once the steel rusts. A curve's peak is the likeliest time, "
    "and its width the scatter.",
)
def propagation_density_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish)
    shares_by = results.cube.propagation_share
    ages = shares_by.propagation_age.values
    middles, decades = np.sqrt(ages[1:] * ages[:-1]), np.diff(np.log10(ages))

    def curve_at(line: Position) -> Curve:
        cracked = shares_by.isel(
            dict(zip(study.grid.dims, cell_index(study, line), strict=True))
        ).values
        if not cracked[-1] > 0:
            return _absent(np.ones(1), "none cracks within 1000 yr")
        counts = np.diff(cracked)
        shares = {"within days": cracked[0], "not in 1000 yr": 1 - cracked[-1]}
        note = ", ".join(f"{share:.0%} {when}" for when, share in shares.items() if share >= 0.01)
        # The axis spans only the times that occur, and an empty bin on either side.
        seen = np.flatnonzero(counts > 1e-4 * counts.max()) if counts.any() else [0, len(counts)]
        kept = slice(max(seen[0] - 1, 0), seen[-1] + 2)
        return Curve((counts / decades)[kept], x=middles[kept], note=note)

    canvas = draw_lines(plan, curve_at)
    logarithmic(canvas.panels[0], "x")
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label("time from initiation to cracking (yr)", "probability density per decade")
    return canvas.finish("time from initiation to cracking", plan)


@figure(
    "cracking_density",
    over_grid,
    when=lambda study: "cracking" in study.limit_states,
    order=52,
    caption="The share of the surface that cracks in each year. The area under a curve up to an "
    "age is the probability of cracking by then.",
)
def cracking_density_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish)
    # Several ages to a bin, since a derivative magnifies the sampling noise.
    edges = thinned(len(study.ages), 51)
    cube = results.cube.sel(limit_state="cracking").isel(age=edges)
    ages = cube.age.values
    middles = (ages[1:] + ages[:-1]) / 2

    def curve_at(line: Position) -> Curve:
        if cube.never_share.isel(line) == 1:
            return _absent(middles, LEFT_OUT)
        return Curve(np.diff(cube.pf.isel(line).values) / np.diff(ages), x=middles)

    canvas = draw_lines(plan, curve_at)
    _from_zero(canvas, ages[-1])
    canvas.label("age (yr)", "probability density (1/yr)")
    return canvas.finish("age at cracking", plan)


def _of_corroding_deck(study: Study) -> list[View]:
    if not {"flexural_capacity", "corrosion_rate"} <= study.inputs.keys():
        return []
    names = ["corrosion_rate", "initiation_time", "bar_diameter"]
    if "pitting_factor" in study.inputs:
        names.append("flexural_capacity")
    return [View(axes_affecting(study, *names))]


@figure(
    "remaining_steel",
    _of_corroding_deck,
    order=53,
    caption="The share of the bars' section that is left at each age. The band's lower edge is "
    "the worst one deck in twenty.",
)
def steel_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish)
    ages = np.linspace(0, study.ages.until, 51)

    def curve_at(line: Position) -> Curve:
        found = _samples(results, line, "corrosion_rate", "initiation_time", "bar_diameter")
        if not found or not np.any(found[0].penetration(ages[-1])):
            return _absent(ages, _NO_CURRENT)
        law, initiation, diameter = found
        capacity = study.cell(cell_index(study, line)).get("flexural_capacity")
        if (
            capacity
            and capacity.model == "pitting"
            and (pit := _samples(results, line, "pitting_factor"))
        ):
            left = partial(pitted_steel_left, law, initiation, diameter, pit[0])
        else:
            left = partial(steel_left, law, initiation, diameter)
        return spread_curve(ages, lambda age: 100 * left(age), np.mean)

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    canvas.panels[0].set_xlim(0, ages[-1])
    canvas.label("age (yr)", "mean remaining steel area (% of original)")
    return canvas.finish("remaining steel", plan)
