"""Pf and β against age, and the service life."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from coverlife.engine.results import curves
from coverlife.engine.results.life import Status
from coverlife.report import terms, words
from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    DOUBT,
    GUIDE,
    Canvas,
    Curve,
    draw_lines,
)
from coverlife.report.figures.declare import figure
from coverlife.report.figures.shares import show_as_shares
from coverlife.study.axes import age_axis, axes_affecting, grid_axes, state_axis
from coverlife.study.study import Study

_MOST_BANDS = 3  # more would hide each other
LEFT_OUT = "left out, as no sample ever gets there"


def _pf_curve(plan: Arrangement, line: Position, name: str = "pf") -> Curve:
    """The cube's probability of this `name`, with its interval and a note on what is not drawn."""
    state = plan.answer.cube.sel(limit_state=plan.state.name)
    pf, pf_se, samples = plan.along_x(line, state[name], state[f"{name}_se"], state.samples)
    low, high = curves.interval(pf, pf_se)
    note = ""
    if np.isnan(pf).all():
        return Curve(pf, note="unresolved", low=low, high=high)
    if (plan.along_x(line, state.never_share)[0] == 1).all():
        return Curve(pf * np.nan, low * np.nan, high * np.nan, note=LEFT_OUT)
    if not plan.state.counted:
        rough = curves.unresolved(pf, pf_se) & (pf > 0)
        note = "only the band is drawn where the error passes 10 %" if rough.any() else ""
        pf = np.where(rough, np.nan, pf)
    if not note and not ((pf > 0) & (pf < 1)).any():
        bounds = " to ".join(words.probability(value, samples.min()) for value in np.unique(pf))
        note = f"Pf {bounds}" if np.ptp(pf) == 0 else f"Pf steps from {bounds}"
    return Curve(pf, low, high, note=note)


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
def pf_figure(plan: Arrangement) -> Canvas:
    return _draw_pf(plan, "pf", terms.of_state(plan.study, plan.state.name).measure)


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
def yearly_figure(plan: Arrangement) -> Canvas:
    return _draw_pf(plan, "pf_yearly", f"yearly chance of {plan.state.label}")


def _draw_pf(plan: Arrangement, name: str, label: str) -> Canvas:
    study, state = plan.study, plan.state.name
    target = study.targets[state]
    is_rare = target < 0.01 or not plan.state.counted

    def curve_at(line: Position) -> Curve:
        curve = _pf_curve(plan, line, name)
        return replace(curve, y=np.where(curve.y > 0, curve.y, np.nan)) if is_rare else curve

    canvas = draw_lines(plan, curve_at)
    is_judged = (name == "pf_yearly") == (state in study.yearly_targets)
    show_as_shares(canvas, state, with_limit=is_judged, is_log=is_rare)
    low, high = canvas.panels[0].get_ylim()
    limits = (max(low, target / 1000), min(high, 1.5)) if is_rare else (0, min(high, 1.01))
    return canvas.titled(f"{terms.of_state(study, state).event}, by age", y=label, ylim=limits)


@figure(
    "beta",
    for_each_state,
    order=20,
    caption=with_target(
        "The probability by each age as a reliability index: higher is safer.",
        "The target is met while a curve stays above the dashed line.",
    ),
)
def beta_figure(plan: Arrangement) -> Canvas:
    target = float(curves.reliability_index(plan.study.targets[plan.state.name]))

    def curve_at(line: Position) -> Curve:
        curve = _pf_curve(plan, line)
        assert curve.low is not None and curve.high is not None
        beta = curves.reliability_index(curve.y)
        middle = curves.reliability_index((curve.low + curve.high) / 2)
        middle[~np.isfinite(middle)] = np.nan
        # An interval that reaches Pf = 0 or 1 has no end in β, so its band is cut off.
        low = np.maximum(curves.reliability_index(curve.high), middle - 1)
        high = np.minimum(curves.reliability_index(curve.low), middle + 1)
        return Curve(beta, low, high, note=curve.note)

    canvas = draw_lines(plan, curve_at)
    for axes in () if plan.state.name in plan.study.yearly_targets else canvas.panels:
        canvas.legend[f"target, β = {target:.2f}"] = axes.axhline(target, **GUIDE)
    return canvas.titled(f"reliability against {plan.state.label}", y="reliability index, β")


def _along_grid(study: Study) -> list[View]:
    grid = grid_axes(study)
    varied = [axis for axis in grid if len(axis) > 1 and not axis.name.startswith("sampling")]
    x = max(varied, key=lambda axis: (bool(axis.unit), len(axis)), default=None)
    return [View((state_axis(study), *grid), x.name)] if x else []


@figure(
    "service_life",
    _along_grid,
    order=30,
    caption="The age at which the target probability is reached. A hollow triangle means "
    "that the life lasts beyond the last age computed, where any band is cut off too.",
)
def service_life_figure(plan: Arrangement) -> Canvas:
    cube, last = plan.answer.cube, plan.study.ages.until

    def curve_at(line: Position) -> Curve:
        life, status = plan.along_x(line, cube.service_life, cube.life_status)
        longer = np.where(status == Status.BEYOND, last, np.nan)
        low = high = None
        if plan.answer.has("service_life_low") and len(plan.line_labels()) <= _MOST_BANDS:
            low, high = plan.along_x(line, cube.service_life_low, cube.service_life_high)
        return Curve(
            life,
            low,
            None if high is None else np.nan_to_num(high, nan=last),
            note="target unresolved" if Status.UNRESOLVED in status else "",
            flags=[(f"longer than {words.number(last)} yr", "^", longer)],
        )

    return draw_lines(plan, curve_at, band=DOUBT).titled(
        f"age at which {_reached(plan.study)}", y="service life (yr)", ylim=(0, None)
    )


def _reached(study: Study) -> str:
    targets = {state.label: words.target(study, name) for name, state in study.states.items()}
    if len(set(targets.values())) == 1:
        return f"Pf reaches {targets.popitem()[1]}"
    return f"Pf reaches {words.listed([f'{pf} for {label}' for label, pf in targets.items()])}"
