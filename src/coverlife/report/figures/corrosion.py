"""What follows initiation: the current, the time to cracking and the steel that is left."""

from functools import partial
from typing import Any

import numpy as np

from coverlife.physics.bridge import pitted_steel_left, steel_left
from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    SPREAD,
    Canvas,
    Curve,
    draw_lines,
    logarithmic,
    spread_curve,
)
from coverlife.report.figures.declare import figure, over_grid
from coverlife.report.figures.probability import LEFT_OUT
from coverlife.study.axes import axes_affecting
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study

_NO_CURRENT = "no current"


def _samples(plan: Arrangement, line: Position, *names: str) -> list[Any] | None:
    """A sample of each of these quantities; None if the line's cell has no result for one."""
    index = plan.cell(line)
    is_known = plan.answer.is_resolved(index) and all(map(plan.study.cell(index).get, names))
    return plan.answer.preview(index).values(*names) if is_known else None


def _where_used(name: str, study: Study) -> list[View]:
    return [View(axes_affecting(study, name))] if name in study.inputs else []


@figure(
    "corrosion_current",
    partial(_where_used, "corrosion_rate"),
    order=50,
    caption="How fast the steel rusts once it has started: 1 µA/cm² takes 0.0116 mm a year off a "
    "bar's radius.",
)
def current_figure(plan: Arrangement) -> Canvas:
    years = np.arange(1, 241) / 24

    def curve_at(line: Position) -> Curve:
        found = _samples(plan, line, "corrosion_rate")
        curve = spread_curve(years, found[0].current) if found else None
        return curve if curve and curve.y.any() else Curve.missing(years, _NO_CURRENT)

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    first = canvas.panels[0]
    if (top := max(panel.dataLim.y1 for panel in canvas.panels)) > 0:
        bottom = min(panel.dataLim.y0 for panel in canvas.panels)
        first.set_ylim(max(bottom, top / 1000) / 1.5, top * 1.5)
        logarithmic(first, "y")
    return canvas.titled(
        "corrosion current",
        x="time since initiation (yr)",
        y="median corrosion current (µA/cm²)",
        xlim=(0, years[-1]),
    )


@figure(
    "propagation_density",
    partial(_where_used, "propagation_time"),
    order=51,
    caption="How long the cover lasts once the steel rusts. A curve's peak is the likeliest time, "
    "and its width the scatter.",
)
def propagation_density_figure(plan: Arrangement) -> Canvas:
    ages = plan.answer.cube.propagation_age.values
    middles, decades = np.sqrt(ages[1:] * ages[:-1]), np.diff(np.log10(ages))

    def curve_at(line: Position) -> Curve:
        cracked = plan.answer.cell(plan.cell(line)).propagation_share.values
        if not cracked[-1] > 0:
            return Curve.missing(np.ones(1), "none cracks within 1000 yr")
        counts = np.diff(cracked)
        shares = {"within days": cracked[0], "not in 1000 yr": 1 - cracked[-1]}
        note = ", ".join(f"{share:.0%} {when}" for when, share in shares.items() if share >= 0.01)
        # The axis spans only the times that occur, and an empty bin on either side.
        seen = np.flatnonzero(counts > 1e-4 * counts.max()) if counts.any() else [0, len(counts)]
        kept = slice(max(seen[0] - 1, 0), seen[-1] + 2)
        return Curve((counts / decades)[kept], x=middles[kept], note=note)

    canvas = draw_lines(plan, curve_at)
    logarithmic(canvas.panels[0], "x")
    return canvas.titled(
        "time from initiation to cracking",
        x="time from initiation to cracking (yr)",
        y="probability density per decade",
        ylim=(0, None),
    )


@figure(
    "cracking_density",
    over_grid,
    when=lambda study: "cracking" in study.limit_states,
    order=52,
    caption="The share of the surface that cracks in each year. The area under a curve up to an "
    "age is the probability of cracking by then.",
)
def cracking_density_figure(plan: Arrangement) -> Canvas:
    # Several ages to a bin, since a derivative magnifies the sampling noise.
    edges = thinned(len(plan.study.ages), 51)
    cube = plan.answer.cube.sel(limit_state="cracking").isel(age=edges)
    ages = cube.age.values
    middles = (ages[1:] + ages[:-1]) / 2

    def curve_at(line: Position) -> Curve:
        if cube.never_share.isel(line) == 1:
            return Curve.missing(middles, LEFT_OUT)
        return Curve(np.diff(cube.pf.isel(line).values) / np.diff(ages), x=middles)

    return draw_lines(plan, curve_at).titled(
        "age at cracking",
        x="age (yr)",
        y="probability density (1/yr)",
        xlim=(0, ages[-1]),
        ylim=(0, None),
    )


def _of_corroding_deck(study: Study) -> list[View]:
    names = ["corrosion_rate", "initiation_time", "bar_diameter"]
    if "pitting_factor" in study.inputs:
        names.append("flexural_capacity")
    return [View(axes_affecting(study, *names))]


@figure(
    "remaining_steel",
    _of_corroding_deck,
    when=lambda study: {"flexural_capacity", "corrosion_rate"} <= study.inputs.keys(),
    order=53,
    caption="The share of the bars' section that is left at each age. The band's lower edge is "
    "the worst one deck in twenty.",
)
def steel_figure(plan: Arrangement) -> Canvas:
    ages = np.linspace(0, plan.study.ages.until, 51)

    def curve_at(line: Position) -> Curve:
        found = _samples(plan, line, "corrosion_rate", "initiation_time", "bar_diameter")
        if not found or not np.any(found[0].penetration(ages[-1])):
            return Curve.missing(ages, _NO_CURRENT)
        law, initiation, diameter = found
        capacity = plan.study.cell(plan.cell(line)).get("flexural_capacity")
        if (
            capacity
            and capacity.model == "pitting"
            and (pit := _samples(plan, line, "pitting_factor"))
        ):
            left = partial(pitted_steel_left, law, initiation, diameter, pit[0])
        else:
            left = partial(steel_left, law, initiation, diameter)
        return spread_curve(ages, lambda age: 100 * left(age), np.mean)

    return draw_lines(plan, curve_at, band=SPREAD).titled(
        "remaining steel",
        x="age (yr)",
        y="mean remaining steel area (% of original)",
        xlim=(0, ages[-1]),
    )
