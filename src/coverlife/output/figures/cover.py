"""The optimum-cover diagram."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from coverlife.engine.curves import T95
from coverlife.output import words
from coverlife.output.figures.arrangement import Arrangement, Position, arrange
from coverlife.output.figures.canvas import Canvas, Curve, draw_lines, x_label
from coverlife.output.figures.probability import along_x
from coverlife.output.results import Results
from coverlife.physics.codes import en1992_nominal_cover
from coverlife.study.layouts import Frame
from coverlife.study.study import Layout

_CODE_SHADES = {50.0: "0.90", 100.0: "0.79"}


def optimum_figure(results: Results, frame: Frame, wish: Layout) -> Figure:
    plan, data, study = arrange(frame, wish), results.optimum, results.study
    thinnest, thickest = study.cover_range

    def curve_at(line: Position) -> Curve:
        cover, error, status = along_x(
            plan, line, data.optimum_cover, data.optimum_cover_se, data.status
        )
        flags = [
            (f"{side} {words.number(edge)} mm, the grid's edge", marker, np.where(at, edge, np.nan))
            for side, edge, marker, at in (
                ("below", thinnest, "v", status == "below_grid"),
                ("above", thickest, "^", status == "above_grid"),
            )
        ]
        note = "target unresolved" if (status == "unresolved").any() else ""
        return Curve(cover, cover - T95 * error, cover + T95 * error, note=note, flags=flags)

    canvas = draw_lines(plan, curve_at)
    for axes, panel in zip(canvas.panels, plan.panel_positions(), strict=True):
        _shade_code(canvas, axes, plan, panel, data.design_life.values.tolist())
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(x_label(plan), "nominal (mean) cover (mm)")
    return canvas.finish(f"{study.title}: optimum cover{_goal(results, plan)}", plan)


def _goal(results: Results, plan: Arrangement) -> str:
    held = {axis.name: str(axis.values[at]) for axis, at in plan.held}
    if held.get("criterion") != "target" or "limit_state" not in held:
        return ""
    return f" for Pf = {words.number(results.study.targets[held['limit_state']], 3)}"


def _shade_code(
    canvas: Canvas, axes: Axes, plan: Arrangement, panel: Position, lives: list[float]
) -> None:
    """EN 1992's range of nominal cover, from class XS1 to XS3, for the lives in this panel."""
    shown = [lives[panel["design_life"]]] if "design_life" in panel else lives
    previous = 0.0
    for code_life, shade in _CODE_SHADES.items():
        covers = en1992_nominal_cover(code_life).values()
        if any(previous < life <= code_life for life in shown):
            if plan.x and plan.x.axis.name == "design_life":
                margin = 0.03 * np.ptp(lives)  # so that a band at the axis's end has a width
                span = [max(previous, min(lives) - margin), min(code_life, max(lives) + margin)]
                axes.fill_between(span, min(covers), max(covers), color=shade, zorder=0)
            else:
                axes.axhspan(min(covers), max(covers), color=shade, linewidth=0, zorder=0)
            canvas.legend[f"EN 1992 nominal cover, XS1 to XS3, {code_life:g} yr"] = Patch(
                color=shade
            )
        previous = code_life
