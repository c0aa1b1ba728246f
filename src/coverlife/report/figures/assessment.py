"""What the observations changed: Pf, and each uncertain input."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from coverlife.answers.limits import judged_until
from coverlife.physics.declare import Array
from coverlife.report import terms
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
    study, answer, state, parts = plan.study, plan.answer, plan.state.name, plan.study.grid.parts
    if parts and plan.panels and plan.panels.axis.name == parts.name:
        urgent = answer.outcome(plan.cell(plan.held)).parts[:MOST_PANELS]
        shown = [study.grid.position(part.cell, parts) for part in urgent]
        plan = replace(plan, panels=Spread(plan.panels.axis, shown))
    cube = answer.cube.sel(limit_state=state)
    arrays = [cube[name if answer.has(name) else "pf"] for name in _CURVES]
    origins, time_label = time_axis(study, map(plan.cell, plan.every_line()))

    def curve_at(line: Position) -> Curve:
        pf, low, high, prior = plan.along_x(line, *arrays)
        before = prior if study.observations.at(plan.cell(line)) else None
        note = terms.NOT_KNOWN if np.isnan(pf).all() else ""
        return Curve(pf, low, high, before=before, note=note)

    assert plan.x
    if plan.x.axis.name == "age":
        last = max(_last_age(plan, cell) for cell in origins)
        ages = Spread(
            plan.x.axis, thinned(np.searchsorted(study.ages.values, last).item() + 1, 1001)
        )
        plan = replace(plan, x=ages)
        canvas = _draw_over_time(plan, curve_at, origins, ages.coordinates)
    else:
        canvas, time_label = draw_lines(plan, curve_at, band=DOUBT), ""
    first = canvas.panels[0]
    first.set_yscale("linear" if plan.state.counted else "log")
    show_as_shares(canvas, state, state not in study.yearly_targets)
    top, rarest = min(first.get_ylim()[1], 1.01), study.targets[state] / 1000
    wording = terms.of_state(study, state)
    return canvas.titled(
        f"the outlook for {wording.event}",
        x=time_label,
        y=wording.measure,
        ylim=(0, top) if plan.state.counted else (rarest, 1.5),
    )


def _draw_over_time(
    plan: Arrangement,
    curve_at: Callable[[Position], Curve],
    origins: dict[Index, float],
    ages: Array,
) -> Canvas:
    """The curves with today and the counts, each moved along the axis by its cell's origin."""
    study = plan.study

    def dated(line: Position) -> Curve:
        origin, today = origins[plan.cell(line)], study.calendar.age_today(plan.cell(line))
        guides = [Guide("today", origin + today, upright=True)] if today else []
        return replace(curve_at(line), x=origin + ages, guides=guides)

    canvas = draw_lines(replace(plan, x=None), dated, band=DOUBT)
    for axes, lines in canvas.each_panel():
        axes.set_xlim(min(origins.values()), max(origins.values()) + ages[-1])
        axes.locator_params(axis="x", nbins=10 // canvas.columns, steps=[1, 2, 5, 10])
        counts = (
            (origins[cell] + item.last_age, item.share_found(plan.state.name))
            for cell in map(plan.cell, lines)
            for item in study.observations.at(cell)
        )
        for x, (share, low, high) in ((x, found) for x, found in counts if found is not None):
            axes.vlines(x, low, high, color="k", linewidth=1.2)
            (mark,) = axes.plot(x, share, "ko", markersize=5, clip_on=False)
            canvas.legend["found, with its 90 % range"] = mark
    return canvas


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
