"""The carbonation front on its way to the steel."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coverlife.answers.results import Results
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Position, arrange, cell_index
from coverlife.report.figures.canvas import SPREAD, Curve, Guide, draw_lines, spread_curve
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.study.axes import axes_affecting, cover_only
from coverlife.study.study import Study


def _with_front(study: Study) -> list[View]:
    if not any(model.front for model in study.models):
        return []
    return [View(axes_affecting(study, "initiation_time"), idle=cover_only(study))]


@figure(
    "carbonation_depth",
    _with_front,
    order=43,
    caption="How deep the concrete has carbonated at a typical spot, with a band for how much "
    "spots differ. Steel rusts where the front passes its own cover, often less than the mean.",
)
def depth_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish, most_lines=4)
    ages = study.ages.until * np.linspace(0, 1, 41) ** 2
    covers = np.broadcast_to(study.means("cover"), study.grid.shape)

    def curve_at(line: Position) -> Curve:
        index = cell_index(study, line)
        if (
            not (model := study.initiation_model(index))
            or not model.front
            or not results.is_resolved(index)
        ):
            return Curve(ages * np.nan, x=ages, note="no result for carbonation")
        curve = spread_curve(ages, results.preview(index).spots().depth)
        return replace(curve, guides=[Guide("mean cover", float(covers[index]))])

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    top = max(panel.dataLim.y1 for panel in canvas.panels)
    canvas.panels[0].set(xlim=(0, ages[-1]), ylim=(0, 1.08 * max(top, 1.0)))
    canvas.label("age (yr)", "median carbonation depth (mm)")
    return canvas.finish("carbonation depth", plan)
