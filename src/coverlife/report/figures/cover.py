"""The optimum-cover diagram."""

from __future__ import annotations

from typing import Any

import numpy as np

from coverlife.engine.results.curves import T95
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import (
    Arrangement,
    Position,
    View,
    positions_along,
)
from coverlife.report.figures.canvas import (
    Canvas,
    Curve,
    draw_lines,
)
from coverlife.report.figures.declare import figure
from coverlife.study.axes import Axis, axes_besides_cover, life_axis, state_axis
from coverlife.study.code_cover import code_cover, exposure_of
from coverlife.study.study import Study

_CODE_DASHES = ("-", ":", "--", "-.")


def _criteria(study: Study) -> Axis:
    assert study.optimum
    return Axis("criterion", "criterion", tuple(study.optimum.criteria))


def _along_grid(study: Study) -> list[View]:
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
    when=lambda study: study.optimum,
    order=10,
    caption=_caption,
)
def optimum_figure(plan: Arrangement) -> Canvas:
    data, study = plan.answer.optimum, plan.study
    thinnest, thickest = study.grid.cover_range

    def curve_at(line: Position) -> Curve:
        cover, error, status = plan.along_x(
            line, data.optimum_cover, data.optimum_cover_se, data.status
        )
        flags = [
            (f"{side} {words.number(edge)} mm, the {end} tried", marker, np.where(at, edge, np.nan))
            for side, end, edge, marker, at in (
                ("below", "thinnest", thinnest, "v", status == "below_grid"),
                ("above", "thickest", thickest, "^", status == "above_grid"),
            )
        ]
        note = "target unresolved" if (status == "unresolved").any() else ""
        return Curve(cover, cover - T95 * error, cover + T95 * error, note=note, flags=flags)

    canvas = draw_lines(plan, curve_at)
    for axes, lines in canvas.each_panel():
        _mark_code(canvas, axes, lines)
    return canvas.titled(f"optimum cover{_goal(plan)}", y="nominal cover (mm)", ylim=(0, None))


def _along_life(study: Study) -> list[View]:
    axes = (*axes_besides_cover(study), _criteria(study), state_axis(study), life_axis(study))
    return [View(axes, "design_life")]


optimum_life_figure = figure(
    "optimum_cover_life",
    _along_life,
    when=lambda study: study.optimum and len(study.optimum.design_lives) > 1,
    order=11,
    caption=_caption,
)(optimum_figure.draw)


def _goal(plan: Arrangement) -> str:
    held = {a.name: str(a.values[plan.held[a.name]]) for a in plan.view.axes if a.name in plan.held}
    if held.get("criterion") != "target" or "limit_state" not in held:
        return ""
    return f" for a limit of {terms.target(plan.study, held['limit_state'])}"


def _mark_code(canvas: Canvas, axes: mpl.Axes, lines: list[Position]) -> None:
    """EN 1992's nominal cover, for each class and design life in this panel."""
    plan, study = canvas.plan, canvas.plan.study
    assert study.optimum and plan.x
    levels: dict[tuple[str, int], tuple[float, dict[float, None]]] = {}
    for line in lines:
        for x, point in zip(plan.x.coordinates, positions_along(plan.x, line), strict=True):
            life = study.optimum.design_lives[point["design_life"]]
            if (code := code_cover(study, plan.cell(point), life)).cover:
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
