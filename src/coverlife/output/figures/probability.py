"""Pf and β against age, and the service life."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from coverlife.engine import curves
from coverlife.output import words
from coverlife.output.figures.arrangement import Arrangement, Position, arrange
from coverlife.output.figures.canvas import GUIDE, Canvas, Curve, draw_lines, x_label
from coverlife.output.results import Results
from coverlife.physics.declare import Array
from coverlife.study.layouts import Frame
from coverlife.study.study import Layout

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


def _pf_curve(results: Results, frame: Frame, plan: Arrangement, line: Position) -> Curve:
    state = results.cube.sel(limit_state=frame.limit_state)
    pf, pf_se, samples = along_x(plan, line, state.pf, state.pf_se, state.samples)
    low, high = curves.interval(pf, pf_se)
    note = ""
    if (along_x(plan, line, state.never_share)[0] == 1).all():
        return Curve(pf * np.nan, low * np.nan, high * np.nan, note=LEFT_OUT)
    if frame.limit_state == "collapse":
        rough = curves.unresolved(pf, pf_se) & (pf > 0)
        note = "only the band is drawn where the error passes 10 %" if rough.any() else ""
        pf = np.where(rough, np.nan, pf)
    if not note and not ((pf > 0) & (pf < 1)).any():
        bounds = " to ".join(words.probability(value, samples.min()) for value in np.unique(pf))
        note = f"Pf {bounds}" if np.ptp(pf) == 0 else f"Pf steps from {bounds}"
    return Curve(pf, low, high, note=note)


def _mark_target(canvas: Canvas, height: float, label: str) -> None:
    for panel in canvas.panels:
        canvas.legend[label] = panel.axhline(height, **GUIDE)


def pf_figure(results: Results, frame: Frame, wish: Layout) -> Figure:
    plan, target = arrange(frame, wish), results.study.targets[str(frame.limit_state)]
    small = target < 0.01 or frame.limit_state == "collapse"

    def curve_at(line: Position) -> Curve:
        curve = _pf_curve(results, frame, plan, line)
        if not small:
            return curve
        return Curve(np.where(curve.y > 0, curve.y, np.nan), curve.low, curve.high, note=curve.note)

    canvas = draw_lines(plan, curve_at)
    _mark_target(canvas, target, f"target, Pf = {words.number(target, 3)}")
    first = canvas.panels[0]
    if small:
        first.set_yscale("log")
        first.set_ylim(max(first.get_ylim()[0], target / 1000), min(first.get_ylim()[1], 1.5))
    else:
        first.set_ylim(0, min(first.get_ylim()[1], 1.01))
    canvas.label(x_label(plan), f"probability of {frame.limit_state}, Pf")
    return canvas.finish(f"{results.study.title}: probability of {frame.limit_state}", plan)


def beta_figure(results: Results, frame: Frame, wish: Layout) -> Figure:
    plan = arrange(frame, wish)
    target = float(curves.reliability_index(results.study.targets[str(frame.limit_state)]))

    def curve_at(line: Position) -> Curve:
        curve = _pf_curve(results, frame, plan, line)
        assert curve.low is not None and curve.high is not None
        beta = curves.reliability_index(curve.y)
        middle = curves.reliability_index((curve.low + curve.high) / 2)
        middle[~np.isfinite(middle)] = np.nan
        # An interval that reaches Pf = 0 or 1 has no end in β, so its band is cut off.
        low = np.maximum(curves.reliability_index(curve.high), middle - 1)
        high = np.minimum(curves.reliability_index(curve.low), middle + 1)
        return Curve(beta, low, high, note=curve.note)

    canvas = draw_lines(plan, curve_at)
    _mark_target(canvas, target, f"target, β = {target:.2f}")
    canvas.label(x_label(plan), "reliability index, β")
    return canvas.finish(f"{results.study.title}: reliability against {frame.limit_state}", plan)


def service_life_figure(results: Results, frame: Frame, wish: Layout) -> Figure:
    plan, cube, last = arrange(frame, wish), results.cube, results.study.ages.until

    def curve_at(line: Position) -> Curve:
        life, resolved = along_x(plan, line, cube.service_life, cube.target_resolved)
        longer = np.where(np.isnan(life) & (resolved == 1), last, np.nan)
        return Curve(
            life,
            note="" if resolved.all() else "target unresolved",
            flags=[(f"longer than {words.number(last)} yr", "^", longer)],
        )

    canvas = draw_lines(plan, curve_at)
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(x_label(plan), "service life (yr)")
    targets = ", ".join(words.number(pf, 3) for pf in dict.fromkeys(results.study.targets.values()))
    return canvas.finish(f"{results.study.title}: age at which Pf reaches {targets}", plan)
