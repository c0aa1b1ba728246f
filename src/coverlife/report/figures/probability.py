"""Pf and β against age, and the service life."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.results import curves
from coverlife.engine.results.life import Status
from coverlife.physics.declare import Array
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, arrange
from coverlife.report.figures.canvas import DOUBT, GUIDE, Canvas, Curve, draw_lines, x_label
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.figures.shares import show_as_shares
from coverlife.study.axes import age_axis, axes_affecting, grid_axes, state_axis
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_MOST_BANDS = 3  # more would hide each other
LEFT_OUT = "left out, as no sample ever gets there"


def along_x(plan: Arrangement, line: Position, *arrays: xr.DataArray) -> list[Array]:
    """Each array's values along the figure's axis, for one line."""
    assert plan.x
    name, shown = plan.x.axis.name, plan.x.shown
    parts = (array.isel(line, missing_dims="ignore") for array in arrays)
    return [
        part.values[shown] if name in part.dims else np.full(len(shown), part.values)
        for part in parts
    ]


def _pf_curve(
    results: Results, view: View, plan: Arrangement, line: Position, name: str = "pf"
) -> Curve:
    assert view.state
    state = results.cube.sel(limit_state=view.state.name)
    pf, pf_se, samples = along_x(plan, line, state[name], state[f"{name}_se"], state.samples)
    low, high = curves.interval(pf, pf_se)
    note = ""
    if np.isnan(pf).all():
        return Curve(pf, note="unresolved", low=low, high=high)
    if (along_x(plan, line, state.never_share)[0] == 1).all():
        return Curve(pf * np.nan, low * np.nan, high * np.nan, note=LEFT_OUT)
    if not view.state.counted:
        rough = curves.unresolved(pf, pf_se) & (pf > 0)
        note = "only the band is drawn where the error passes 10 %" if rough.any() else ""
        pf = np.where(rough, np.nan, pf)
    if not note and not ((pf > 0) & (pf < 1)).any():
        bounds = " to ".join(words.probability(value, samples.min()) for value in np.unique(pf))
        note = f"Pf {bounds}" if np.ptp(pf) == 0 else f"Pf steps from {bounds}"
    return Curve(pf, low, high, note=note)


def _mark_target(canvas: Canvas, height: float, label: str, applies: bool) -> None:
    for panel in canvas.panels if applies else ():
        canvas.legend[label] = panel.axhline(height, **GUIDE)


def for_each_state(study: Study) -> list[View]:
    grid, views = grid_axes(study), []
    for state in study.states.values():
        own = axes_affecting(study, state.event, "sampling")
        pairs = zip(grid, study.grid.dimensions, strict=True)
        idle = tuple(axis.name for axis, d in pairs if d.touches and axis not in own)
        views.append(View((*grid, age_axis(study)), "age", state, idle))
    return views


def with_target(shows: str, crossing: str, yearly: bool = False) -> Callable[[Study, View], str]:
    """A caption that speaks of the dashed target only where the figure has it."""

    def caption(study: Study, view: View) -> str:
        assert view.state
        if yearly == (view.state.name in study.yearly_targets):
            return f"{shows} {crossing}"
        kind = "all the years together" if yearly else "one year"
        return f"{shows} The study's target is for {kind}, so it is not drawn here."

    return caption


LIFE_ENDS = "The service life ends where a curve first crosses the dashed target."


@figure(
    "pf",
    for_each_state,
    order=20,
    caption=with_target(
        "The probability that the limit state has been reached by each age.", LIFE_ENDS
    ),
)
def pf_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    assert view.state
    return _draw_pf(
        results, view, wish, "pf", terms.of_state(results.study, view.state.name).measure
    )


@figure(
    "pf_yearly",
    lambda study: [view for view in for_each_state(study) if view.state and not view.state.counted],
    order=20,
    caption=with_target(
        "The chance of failing within one year, for a structure that has stood until then.",
        "The service life ends where a curve crosses the dashed target. Of a structure that "
        "stands, only the years from today on count.",
        yearly=True,
    ),
)
def yearly_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    assert view.state
    return _draw_pf(results, view, wish, "pf_yearly", f"yearly chance of {view.state.label}")


def _draw_pf(results: Results, view: View, wish: Layout, name: str, label: str) -> mpl.Figure:
    assert view.state
    plan, target = arrange(view, wish), results.study.targets[view.state.name]
    judged = (name == "pf_yearly") == (view.state.name in results.study.yearly_targets)
    small = target < 0.01 or not view.state.counted

    def curve_at(line: Position) -> Curve:
        curve = _pf_curve(results, view, plan, line, name)
        if not small:
            return curve
        return Curve(np.where(curve.y > 0, curve.y, np.nan), curve.low, curve.high, note=curve.note)

    canvas = draw_lines(plan, curve_at)
    _mark_target(canvas, target, f"limit, {terms.target(results.study, view.state.name)}", judged)
    first = canvas.panels[0]
    if small:
        first.set_yscale("log")
        first.set_ylim(max(first.get_ylim()[0], target / 1000), min(first.get_ylim()[1], 1.5))
    else:
        first.set_ylim(0, min(first.get_ylim()[1], 1.01))
    show_as_shares(canvas)
    canvas.label(x_label(plan), label)
    return canvas.finish(f"{terms.of_state(results.study, view.state.name).event}, by age", plan)


@figure(
    "beta",
    for_each_state,
    order=20,
    caption=with_target(
        "The probability by each age as a reliability index: higher is safer.",
        "The target is met while a curve stays above the dashed line.",
    ),
)
def beta_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    assert view.state
    plan = arrange(view, wish)
    target = float(curves.reliability_index(results.study.targets[view.state.name]))

    def curve_at(line: Position) -> Curve:
        curve = _pf_curve(results, view, plan, line)
        assert curve.low is not None and curve.high is not None
        beta = curves.reliability_index(curve.y)
        middle = curves.reliability_index((curve.low + curve.high) / 2)
        middle[~np.isfinite(middle)] = np.nan
        # An interval that reaches Pf = 0 or 1 has no end in β, so its band is cut off.
        low = np.maximum(curves.reliability_index(curve.high), middle - 1)
        high = np.minimum(curves.reliability_index(curve.low), middle + 1)
        return Curve(beta, low, high, note=curve.note)

    canvas = draw_lines(plan, curve_at)
    _mark_target(
        canvas,
        target,
        f"target, β = {target:.2f}",
        view.state.name not in results.study.yearly_targets,
    )
    canvas.label(x_label(plan), "reliability index, β")
    return canvas.finish(f"reliability against {view.state.label}", plan)


def _along_grid(study: Study) -> list[View]:
    grid = grid_axes(study)
    varied = [axis for axis in grid if len(axis) > 1 and not axis.name.startswith("sampling")]
    x = max(varied, key=lambda axis: (bool(axis.unit), len(axis)), default=None)
    return [View((state_axis(study), *grid), x.name)] if x else []


@figure(
    "service_life",
    _along_grid,
    order=30,
    caption="The age at which each case reaches its target probability. A hollow triangle means "
    "that it lasts beyond the last age computed, where any band is cut off too.",
)
def service_life_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    plan, cube, last = arrange(view, wish), results.cube, results.study.ages.until

    def curve_at(line: Position) -> Curve:
        life, status = along_x(plan, line, cube.service_life, cube.life_status)
        longer = np.where(status == Status.BEYOND, last, np.nan)
        low = high = None
        if results.has("service_life_low") and len(plan.line_positions({})) <= _MOST_BANDS:
            low, high = along_x(plan, line, cube.service_life_low, cube.service_life_high)
        return Curve(
            life,
            low,
            None if high is None else np.nan_to_num(high, nan=last),
            note="target unresolved" if Status.UNRESOLVED in status else "",
            flags=[(f"longer than {words.number(last)} yr", "^", longer)],
        )

    canvas = draw_lines(plan, curve_at, band=DOUBT)
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(x_label(plan), "service life (yr)")
    return canvas.finish(f"age at which {_reached(results.study)}", plan)


def _reached(study: Study) -> str:
    targets = {state.label: words.target(study, name) for name, state in study.states.items()}
    if len(set(targets.values())) == 1:
        return f"Pf reaches {targets.popitem()[1]}"
    return f"Pf reaches {words.listed([f'{pf} for {label}' for label, pf in targets.items()])}"
