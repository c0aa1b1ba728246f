"""Surface chloride against distance."""

import numpy as np

from coverlife.report import words
from coverlife.report.figures.arrangement import (
    Arrangement,
    Position,
    View,
    positions_along,
)
from coverlife.report.figures.canvas import (
    SPREAD,
    Canvas,
    Curve,
    draw_lines,
)
from coverlife.report.figures.declare import figure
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
    most_x=24,
    caption="The chloride that the study assumes at the surface, at each distance. Nine spots in "
    "ten lie within the band.",
)
def surface_chloride_figure(plan: Arrangement) -> Canvas:
    study = plan.study
    unit = _unit(study, plan.cell(plan.panel_positions()[0])) or "kg/m3"

    def summary(position: Position) -> list[float]:
        index = plan.cell(position)
        if _unit(study, index) != unit:
            return [np.nan] * 3
        (values,) = plan.answer.preview(index).values("surface_chloride", chloride_unit=unit)
        return [np.mean(values), *np.quantile(values, [0.05, 0.95])]

    def curve_at(line: Position) -> Curve:
        mean, low, high = np.array([summary(at) for at in positions_along(plan.x, line)]).T
        return Curve(mean, low, high, note=f"not in {unit}" if np.isnan(mean).any() else "")

    return draw_lines(plan, curve_at, band=SPREAD).titled(
        "surface chloride", y=words.with_unit("mean surface chloride", unit), ylim=(0, None)
    )
