"""The carbonation front on its way to the steel."""

from dataclasses import replace

import numpy as np

from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    SPREAD,
    Canvas,
    Curve,
    Guide,
    draw_lines,
    spread_curve,
)
from coverlife.report.figures.declare import figure
from coverlife.study.axes import axes_affecting, cover_only


@figure(
    "carbonation_depth",
    lambda study: [View(axes_affecting(study, "initiation_time"), idle=cover_only(study))],
    when=lambda study: any(model.front for model in study.models),
    most_lines=4,
    order=43,
    caption="How deep the concrete has carbonated at a typical spot, with a band for how much "
    "spots differ. Steel rusts where the front passes its own cover, often less than the mean.",
)
def depth_figure(plan: Arrangement) -> Canvas:
    study, answer = plan.study, plan.answer
    ages = study.ages.until * np.linspace(0, 1, 41) ** 2
    covers = np.broadcast_to(study.means("cover"), study.grid.shape)

    def curve_at(line: Position) -> Curve:
        index = plan.cell(line)
        cell = study.cell(index)
        is_second = cell.has_both_attacks
        model = cell.model_of("carbonation_time") if is_second else study.initiation_model(index)
        if not (model and model.front and answer.is_resolved(index)):
            return Curve.missing(ages, "no result for carbonation")
        curve = spread_curve(ages, answer.preview(index).spots(model=model).depth)
        return replace(curve, guides=[Guide("mean cover", float(covers[index]))])

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    top = max(panel.dataLim.y1 for panel in canvas.panels)
    return canvas.titled(
        "carbonation depth",
        x="age (yr)",
        y="median carbonation depth (mm)",
        xlim=(0, ages[-1]),
        ylim=(0, 1.08 * max(top, 1.0)),
    )
