"""How two outputs go together: their correlation, and a scatter plot of their samples."""

from typing import Any

import numpy as np

from coverlife.engine.cautions import unreliable_pearson
from coverlife.engine.results.curves import T95
from coverlife.physics.declare import CHLORIDE
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    COLOURS,
    Canvas,
    Curve,
    draw_lines,
)
from coverlife.report.figures.declare import figure, over_grid
from coverlife.report.figures.sensitivity import UNRELIABLE
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.study import Study

_POINTS = 512  # one replicate of the preview sample
_DOT: dict[str, Any] = {
    "marker": ".",
    "markersize": 2.5,
    "markeredgewidth": 0,
    "linestyle": "none",
    "alpha": 0.7,
}


def _of_two_outputs(study: Study) -> list[View]:
    grid, measures = grid_axes(study), Axis("measure", "measure", study.sensitivity.measures)
    x = max(grid, key=lambda axis: (bool(axis.unit), len(axis)), default=measures)
    return [View((*grid, measures), x.name)]


@figure(
    "output_correlation",
    _of_two_outputs,
    when=lambda study: study.sensitivity.between,
    order=81,
    caption="How closely the two outputs go together: 0 is not at all, and 1 is in step.",
)
def output_correlation_figure(plan: Arrangement) -> Canvas:
    study, cube = plan.study, plan.answer.cube

    def curve_at(line: Position) -> Curve:
        names = ["output_correlation", "output_correlation_se", "between_infinite_share"]
        part = cube[names].isel(line)
        doubt = unreliable_pearson(part.output_correlation_se, part.between_infinite_share)
        value, error, unreliable = plan.along_x({}, part[names[0]], part[names[1]], doubt)
        return Curve(
            value,
            value - T95 * error,
            value + T95 * error,
            note="undefined" if np.isnan(value).all() else "",
            flags=[(UNRELIABLE, "x", np.where(unreliable, value, np.nan))],
        )

    first, second = (study.catalogue.quantities[name].label for name in study.sensitivity.between)
    return draw_lines(plan, curve_at).titled(
        f"correlation of {first} and {second}", y="correlation"
    )


@figure(
    "scatter",
    over_grid,
    when=lambda study: study.sensitivity.between,
    order=82,
    most_lines=3,
    caption="Each dot is one sample. A cloud that leans means that the two outputs go together.",
)
def scatter_figure(plan: Arrangement) -> Canvas:
    study, canvas = plan.study, Canvas.of(plan, share=False)
    for axes, lines in canvas.each_panel():
        hidden, shown = 0.0, []
        for colour, line in zip(COLOURS, lines, strict=False):
            values = plan.answer.preview(plan.cell(line)).values(*study.sensitivity.between)
            x, y = (np.resize(part, _POINTS) for part in values)
            finite = np.isfinite(x) & np.isfinite(y)
            hidden += (1 - finite.mean()) / len(lines)
            axes.plot(x[finite], y[finite], color=colour, **_DOT)
            shown += [(x[finite], y[finite])]
        for values, set_scale in zip(
            np.hstack(shown), (axes.set_xscale, axes.set_yscale), strict=True
        ):
            if values.size and values.max() > 30 * np.median(values) > 0:
                set_scale("log")
        if hidden:
            axes.text(0.03, 0.95, f"{hidden:.1%} infinite", transform=axes.transAxes, fontsize=9)
    canvas.name_lines(lambda colour: mpl.Line2D([], [], color=colour, marker="o", linestyle=""))
    outputs = (study.catalogue.quantities[name] for name in study.sensitivity.between)
    labels = (words.with_unit(q.label, q.unit.replace(CHLORIDE, "1")) for q in outputs)
    return canvas.titled(f"{_POINTS} samples", *labels)
