"""What the observations changed: Pf, and each uncertain input."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtri

from coverlife.answers.results import Results
from coverlife.report import terms
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, Spread, arrange, cell_index
from coverlife.report.figures.canvas import (
    COLOURS,
    DOUBT,
    GUIDE,
    Canvas,
    Curve,
    Guide,
    draw_lines,
    logarithmic,
    plain,
    x_label,
)
from coverlife.report.figures.declare import Layout, View, figure, over_grid
from coverlife.report.figures.probability import LIFE_ENDS, along_x, for_each_state, with_target
from coverlife.report.figures.shares import show_as_shares
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.observations.observation import Observations
from coverlife.study.study import Study
from coverlife.study.task import Task

_CURVES = ("pf", "pf_low", "pf_high", "pf_prior")


def _where_assessed(study: Study) -> list[View]:
    """Cells are rival guesses or other structures, so only the report's own is drawn unasked."""
    applies = study.uncertain_inputs or study.task in (Task.ASSESS, Task.DECIDE)
    return [replace(view, idle=study.grid.dims) for view in for_each_state(study) if applies]


def _caption(study: Study, view: View) -> str:
    assert view.state
    if view.state.counted:
        measure = terms.of_state(study, view.state.name).measure
        band = " The shaded band is its 90 % range." if study.uncertain_inputs else ""
        return f"The {measure}, as the structure ages.{band} Repair falls due at the dashed limit."
    shows = "The probability by each age, with any doubt about the inputs in it."
    return with_target(shows, LIFE_ENDS)(study, view)


@figure("assessment", _where_assessed, order=1, caption=_caption)
def assessment_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, state = results.study, view.state
    assert state
    if (zones := study.grid.parts) and zones.role == Role.ZONE and wish == Layout():
        wish = Layout(panels=zones.name)
    plan, cube = arrange(view, wish, most_lines=3), results.cube.sel(limit_state=state.name)

    by_age = bool(plan.x and plan.x.axis.name == "age")
    if plan.x and by_age:
        lines = (line for at in plan.panel_positions() for line in plan.line_positions(at))
        last = max(_horizon(results, cell_index(study, line), state.name) for line in lines)
        ages = plan.x.axis.values[: np.searchsorted(study.ages.values, last) + 1]
        plan = replace(plan, x=Spread(replace(plan.x.axis, values=ages), thinned(len(ages), 1001)))

    def curve_at(line: Position) -> Curve:
        pf, low, high, prior = along_x(
            plan, line, *(cube[name if results.has(name) else "pf"] for name in _CURVES)
        )
        index = cell_index(study, line)
        today = study.calendar.age_today(index)
        return Curve(
            pf,
            low,
            high,
            before=prior if study.observations.at(index) else None,
            note="unresolved" if np.isnan(pf).all() else "",
            guides=[Guide("today", float(today), upright=True)] if by_age and today else (),
        )

    canvas = draw_lines(plan, curve_at, band=DOUBT)
    target = study.targets[state.name]
    for axes, panel in zip(canvas.panels, plan.panel_positions(), strict=True):
        if state.name not in study.yearly_targets:
            label = f"limit, {terms.target(study, state.name)}"
            canvas.legend[label] = axes.axhline(target, **GUIDE)
        if by_age:
            cells = [cell_index(study, line) for line in plan.line_positions(panel)]
            _mark_counts(canvas, axes, study, cells, state.name)
            _add_years(axes, {study.calendar.origin(index) for index in cells})
    first = canvas.panels[0]
    if state.counted:
        first.set_ylim(0, min(first.get_ylim()[1], 1.01))
    else:
        first.set(yscale="log", ylim=(target / 1000, 1.5))
    show_as_shares(canvas)
    canvas.label(x_label(plan), terms.of_state(study, state.name).measure)
    return canvas.finish(f"the outlook for {terms.of_state(study, state.name).event}", plan)


def _add_years(axes: mpl.Axes, built: set[float | None]) -> None:
    """A second axis, if all the lines share one calendar."""
    if len(built) == 1 and isinstance(year := built.pop(), float):
        there_and_back = partial(np.add, year), partial(np.add, -year)
        axes.secondary_xaxis("top", functions=there_and_back).set_xlabel("year")


def _horizon(results: Results, index: Index, state: str) -> float:
    """An age well past all that decides the repair, so that a long run does not squeeze it."""
    study = results.study
    name = "service_life_high" if study.uncertain_inputs else "service_life"
    latest = results.cell(index)[name].sel(limit_state=state).item()
    counted = [item.last_age for item in study.observations.at(index)]
    today = float(study.calendar.age_today(index) or 0)
    return np.inf if np.isnan(latest) else 1.5 * max(latest, today, *counted, 10 * study.ages.step)


def _mark_counts(
    canvas: Canvas, axes: mpl.Axes, study: Study, cells: list[Index], state: str
) -> None:
    for item in dict.fromkeys(item for index in cells for item in study.observations.at(index)):
        if (found := item.share_found(state)) is not None:
            axes.vlines(item.last_age, found[1], found[2], color="k", linewidth=1.2)
            (mark,) = axes.plot(item.last_age, found[0], "ko", markersize=5, clip_on=False)
            canvas.legend["counted, with its 90 % interval"] = mark


def where_observed(
    results: Results, view: View, wish: Layout, wants: Callable[[Observations], object]
) -> tuple[Arrangement, Index]:
    """At the report's cell, or else the first one whose observations are wanted."""
    study, index = results.study, results.opening
    ids, wanted = study.observations.ids, [bool(wants(own)) for own in study.observations.distinct]
    if not wanted[study.observations.distinct.index(study.observations.at(index))]:
        first = np.unravel_index(np.array(wanted)[ids].argmax(), ids.shape)
        index = tuple(
            int(i) if n > 1 else own for i, own, n in zip(first, index, ids.shape, strict=True)
        )
    at = dict(zip(study.grid.dims, index, strict=True)) | dict(wish.at)
    return arrange(view, replace(wish, at=at), most_lines=0), cell_index(study, at)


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
def factors_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    plan, index = where_observed(results, view, wish, bool)
    factors, quantiles = study.cell(index).factors(), results.cell(index).factor_quantile
    count = len(study.uncertain_inputs)
    canvas, scores = (
        Canvas.of(count, 3 if count > 4 else 0, share=False, height=1.9 if count > 4 else 0),
        ndtri(quantiles.level.values),
    )
    for axes, name in zip(canvas.panels, study.uncertain_inputs, strict=True):
        axes.set_xlabel(plain(f"factor on {study.factor_label(name)}", 60 // canvas.columns))
        axes.set_yticks([])
        if name not in factors:
            continue
        fine = np.linspace(-3, 3, 121)
        prior = (factors[name].at(fine), fine)
        after = (quantiles.sel(uncertain_input=name).values, scores)
        curves = [("before", prior, "0.5")]
        if results.is_resolved(index):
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
    return canvas.finish("what was learnt", plan)
