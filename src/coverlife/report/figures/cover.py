"""The optimum-cover diagram."""

from __future__ import annotations

from typing import Any

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.results.curves import T95
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, arrange, cell_index
from coverlife.report.figures.canvas import Canvas, Curve, draw_lines, x_label, x_values
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.figures.probability import along_x
from coverlife.study.axes import Axis, axes_besides_cover, life_axis, state_axis
from coverlife.study.code_cover import code_cover, exposure_of
from coverlife.study.study import Study

_CODE_DASHES = ("-", ":", "--", "-.")


def _criteria(study: Study) -> Axis:
    assert study.optimum
    return Axis("criterion", "criterion", tuple(study.optimum.criteria))


def _along_grid(study: Study) -> list[View]:
    if not study.optimum:
        return []
    rest = axes_besides_cover(study)
    varied = [axis for axis in rest if len(axis) > 1]
    x = max(varied, key=lambda a: (a.name == "distance", bool(a.unit)), default=_criteria(study))
    axes = [*rest, _criteria(study), state_axis(study)]
    axes.insert(1, life_axis(study))
    return [View(tuple(axes), x.name)]


def _caption(study: Study, view: View) -> str:
    shows = "The nominal cover that is needed, before it is rounded up."
    if not exposure_of(study, study.grid.reference)[0]:
        return shows
    return f"{shows} Grey marks are what EN 1992 asks for; the code governs a point below them."


@figure(
    "optimum_cover",
    _along_grid,
    order=10,
    caption=_caption,
)
def optimum_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    plan, data, study = arrange(view, wish), results.optimum, results.study
    thinnest, thickest = study.grid.cover_range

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
        _mark_code(canvas, axes, study, plan, panel)
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(x_label(plan), "nominal cover (mm)")
    return canvas.finish(f"optimum cover{_goal(results, plan)}", plan)


def _along_life(study: Study) -> list[View]:
    if not study.optimum or len(life := life_axis(study)) == 1:
        return []
    return [
        View((*axes_besides_cover(study), _criteria(study), state_axis(study), life), life.name)
    ]


optimum_life_figure = figure(
    "optimum_cover_life",
    _along_life,
    order=11,
    caption=_caption,
)(optimum_figure.draw)


def _goal(results: Results, plan: Arrangement) -> str:
    held = {axis.name: str(axis.values[at]) for axis, at in plan.held}
    if held.get("criterion") != "target" or "limit_state" not in held:
        return ""
    return f" for a limit of {terms.target(results.study, held['limit_state'])}"


def _mark_code(
    canvas: Canvas, axes: mpl.Axes, study: Study, plan: Arrangement, panel: Position
) -> None:
    """EN 1992's nominal cover, for each class and design life in this panel."""
    assert study.optimum and plan.x
    levels: dict[tuple[str, int], tuple[float, dict[float, None]]] = {}
    for line in plan.line_positions(panel):
        for x, point in zip(x_values(plan.x), plan.x_positions(line), strict=True):
            life = study.optimum.design_lives[point["design_life"]]
            if (code := code_cover(study, cell_index(study, point), life)).cover:
                name = f"{code.edition}, {code.classes}"
                levels.setdefault((name, code.years), (code.cover, {}))[1][x] = None
    for (name, life), (cover, at) in sorted(levels.items()):
        label = f"{name}, {life:g} yr"
        known = [key for key in (*canvas.legend, label) if key.startswith("EN 1992")]
        dashes = _CODE_DASHES[known.index(label) % len(_CODE_DASHES)]
        style: dict[str, Any] = {"color": "0.6", "linewidth": 2, "linestyle": dashes, "zorder": 1}
        if len(at) == len(plan.x.shown):
            handle = axes.axhline(cover, **style)
        else:
            (handle,) = axes.plot(list(at), [cover] * len(at), marker="_", markersize=14, **style)
        canvas.legend[label] = handle
