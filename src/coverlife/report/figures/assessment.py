"""What the observations changed: Pf, and each uncertain input."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from coverlife.answers.limits import judged_until
from coverlife.report import terms
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import MOST_PANELS, Arrangement, Position, Spread, View
from coverlife.report.figures.canvas import (
    COLOURS,
    DOUBT,
    Canvas,
    Curve,
    Guide,
    draw_lines,
    logarithmic,
    plain,
)
from coverlife.report.figures.declare import figure, over_grid
from coverlife.report.figures.observed import where_observed
from coverlife.report.figures.probability import LIFE_ENDS, for_each_state, with_target
from coverlife.report.figures.shares import show_as_shares
from coverlife.report.figures.years import time_axis
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study
from coverlife.study.task import Task

_CURVES = ("pf", "pf_low", "pf_high", "pf_prior")


def _with_zones(study: Study) -> list[View]:
    """Each zone has a panel. Other cells are rival guesses or other structures, and are held."""
    parts = study.grid.parts
    zones = parts.name if parts and parts.role == Role.ZONE else None
    return [replace(view, idle=study.grid.dims, panels=zones) for view in for_each_state(study)]


def _caption(study: Study, view: View) -> str:
    assert view.state
    if view.state.counted:
        measure = terms.of_state(study, view.state.name).measure
        band = " The shaded band is its 90 % range." if study.uncertain_inputs else ""
        return f"The {measure}, as the structure ages.{band} Repair falls due at the dashed limit."
    shows = "The probability by each age, with any doubt about the inputs in it."
    return with_target(shows, LIFE_ENDS)(study, view)


@figure(
    "assessment",
    _with_zones,
    when=lambda study: study.uncertain_inputs or study.task in (Task.ASSESS, Task.DECIDE),
    order=1,
    most_lines=3,
    caption=_caption,
)
def assessment_figure(plan: Arrangement) -> Canvas:
    plan, study, state = _most_urgent_first(plan), plan.study, plan.state.name
    cube = plan.answer.cube.sel(limit_state=state)
    arrays = [cube[name if plan.answer.has(name) else "pf"] for name in _CURVES]
    origins, time_label = time_axis(study, map(plan.cell, plan.every_line()))
    last = max(_last_age(plan, cell) for cell in origins)
    assert plan.x
    if by_age := plan.x.axis.name == "age":
        count = int(np.searchsorted(study.ages.values, last)) + 1
        ages = replace(plan.x.axis, values=plan.x.axis.values[:count])
        plan = replace(plan, x=Spread(ages, thinned(len(ages), 1001)))

    def curve_at(line: Position) -> Curve:
        cell, (pf, low, high, prior) = plan.cell(line), plan.along_x(line, *arrays)
        today = study.calendar.age_today(cell) if by_age else None
        return Curve(
            pf,
            low,
            high,
            x=origins[cell] + plan.x.coordinates if by_age and plan.x else None,
            before=prior if study.observations.at(cell) else None,
            note=terms.NOT_KNOWN if np.isnan(pf).all() else "",
            guides=[Guide("today", origins[cell] + today, upright=True)] if today else (),
        )

    canvas = draw_lines(plan, curve_at, band=DOUBT)
    for axes, lines in canvas.each_panel() if by_age else ():
        axes.set_xlim(min(origins.values()), max(origins.values()) + last)
        axes.locator_params(axis="x", nbins=10 // canvas.columns, steps=[1, 2, 5, 10])
        for cell in map(plan.cell, lines):
            _mark_counts(canvas, axes, cell, origins[cell])
    is_share, wording = plan.state.counted, terms.of_state(study, state)
    show_as_shares(canvas, state, with_limit=state not in study.yearly_targets, is_log=not is_share)
    top, rarest = min(canvas.panels[0].get_ylim()[1], 1.01), study.targets[state] / 1000
    return canvas.titled(
        f"the outlook for {wording.event}",
        x=time_label if by_age else "",
        y=wording.measure,
        ylim=(0, top) if is_share else (rarest, 1.5),
    )


def _most_urgent_first(plan: Arrangement) -> Arrangement:
    """The plan, in which any panels of zones or structures follow the order of the report."""
    grid = plan.study.grid
    if not (grid.parts and plan.panels and plan.panels.axis.name == grid.parts.name):
        return plan
    urgent = plan.answer.outcome(plan.cell(plan.held)).parts[:MOST_PANELS]
    shown = [grid.position(part.cell, grid.parts) for part in urgent]
    return replace(plan, panels=Spread(plan.panels.axis, shown))


def _mark_counts(canvas: Canvas, axes: mpl.Axes, cell: Index, origin: float) -> None:
    """The share of the surface that each survey of this cell found damaged."""
    for item in canvas.plan.study.observations.at(cell):
        if (found := item.share_found(canvas.plan.state.name)) is not None:
            axes.vlines(origin + item.last_age, found[1], found[2], color="k", linewidth=1.2)
            (mark,) = axes.plot(origin + item.last_age, found[0], "ko", ms=5, clip_on=False)
            canvas.legend["counted, with its 90 % range"] = mark


def _last_age(plan: Arrangement, cell: Index) -> float:
    """The end of the years that are judged, or a little past the limit if that comes later."""
    life = plan.answer.cell(cell).service_life.sel(limit_state=plan.state.name).item()
    judged = np.broadcast_to(judged_until(plan.study), plan.study.grid.shape)[cell]
    return min(np.fmax(judged, 1.2 * life), plan.study.ages.until)


@figure(
    "factors",
    over_grid,
    when=lambda study: study.is_observed,
    order=3,
    caption="What was believed of each uncertain level or scatter before the observations, and "
    "after them. 1 is the value that the study gives. Where the two curves agree, nothing was "
    "learnt.",
    own_layout=True,
)
def factors_figure(plan: Arrangement) -> Canvas:
    plan = where_observed(plan, bool)
    study, index = plan.study, plan.cell(plan.held)
    factors, quantiles = study.cell(index).factors(), plan.answer.cell(index).factor_quantile
    count, scores = len(study.uncertain_inputs), ndtri(quantiles.level.values)
    canvas = Canvas.of(plan, [""] * count, 3 if count > 4 else 0, False, 1.9 if count > 4 else 0)
    for axes, name in zip(canvas.panels, study.uncertain_inputs, strict=True):
        axes.set_xlabel(plain(f"factor on {study.factor_label(name)}", 60 // canvas.columns))
        axes.set_yticks([])
        if name not in factors:
            continue
        fine = np.linspace(-3, 3, 121)
        prior = (factors[name].at(fine), fine)
        after = (quantiles.sel(uncertain_input=name).values, scores)
        curves = [("before", prior, "0.5")]
        if plan.answer.is_resolved(index):
            curves.append(("after", after, COLOURS[0]))
        for label, (values, at), colour in curves:
            # A slope between sampled quantiles is noisy.
            slope = np.convolve(
                np.pad(np.gradient(np.log(values), at), 2, "edge"), np.ones(5) / 5, "valid"
            )
            density = np.exp(-(at**2) / 2) / slope
            (canvas.legend[f"{label} the observations"],) = axes.plot(values, density, color=colour)
        axes.set_ylim(bottom=0)
        logarithmic(axes, "x")
    canvas.panels[0].set_ylabel("density")
    return canvas.titled("what was learnt")
