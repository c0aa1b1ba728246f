"""Surface chloride against distance."""

from __future__ import annotations

import numpy as np

from coverlife.answers.results import Results
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Position, arrange, cell_index
from coverlife.report.figures.canvas import SPREAD, Curve, draw_lines, x_label
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.study.axes import axes_affecting
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


def _unit(study: Study, index: Index) -> str | None:
    """That of the critical chloride, which the cell is known to be able to convert to."""
    cell = study.cell(index)
    surface = cell["surface_chloride"]
    return (cell.get("critical_chloride") or surface).basis if surface else None


def _against_distance(study: Study) -> list[View]:
    distance = study.grid.dimension_setting("distance")
    if not distance or len(distance) == 1 or "surface_chloride" not in study.inputs:
        return []
    axes = axes_affecting(study, "surface_chloride")
    return [View(axes, distance.name)] if any(a.name == distance.name for a in axes) else []


@figure(
    "surface_chloride",
    _against_distance,
    order=40,
    caption="The chloride that the study assumes at the surface, at each distance. Nine spots in "
    "ten lie within the band.",
)
def surface_chloride_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    plan, study = arrange(view, wish, most_x=24), results.study
    unit = _unit(study, cell_index(study, plan.panel_positions()[0])) or "kg/m3"

    def summary(position: Position) -> list[float]:
        index = cell_index(study, position)
        if _unit(study, index) != unit:
            return [np.nan] * 3
        (values,) = results.preview(index).values("surface_chloride", chloride_unit=unit)
        return [np.mean(values), *np.quantile(values, [0.05, 0.95])]

    def curve_at(line: Position) -> Curve:
        mean, low, high = np.array([summary(at) for at in plan.x_positions(line)]).T
        return Curve(mean, low, high, note=f"not in {unit}" if np.isnan(mean).any() else "")

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(x_label(plan), words.with_unit("mean surface chloride", unit))
    return canvas.finish("surface chloride", plan)
