"""Surface chloride against distance."""

import numpy as np
from matplotlib.figure import Figure

from coverlife.engine.preview import preview
from coverlife.output import words
from coverlife.output.figures.arrangement import Position, arrange, cell_index
from coverlife.output.figures.canvas import Curve, draw_lines, x_label
from coverlife.output.results import Results
from coverlife.study.grid.per_cell import Index
from coverlife.study.layouts import Frame
from coverlife.study.study import Layout, Study


def _unit(study: Study, index: Index) -> str | None:
    """That of the critical chloride, which the cell is known to be able to convert to."""
    cell = study.cell(index)
    surface = cell["surface_chloride"]
    return (cell.get("critical_chloride") or surface).basis if surface else None


def surface_chloride_figure(results: Results, frame: Frame, wish: Layout) -> Figure:
    plan, study = arrange(frame, wish, most_x=24), results.study
    unit = _unit(study, cell_index(study, plan.panel_positions()[0])) or "kg/m3"

    def summary(position: Position) -> list[float]:
        index = cell_index(study, position)
        if _unit(study, index) != unit:
            return [np.nan] * 3
        (values,) = preview(study, index, "surface_chloride", chloride_unit=unit)
        return [np.mean(values), *np.quantile(values, [0.05, 0.95])]

    def curve_at(line: Position) -> Curve:
        mean, low, high = np.array([summary(at) for at in plan.x_positions(line)]).T
        return Curve(mean, low, high, note=f"not in {unit}" if np.isnan(mean).any() else "")

    canvas = draw_lines(plan, curve_at, band="5 % to 95 % of values")
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(x_label(plan), words.with_unit("mean surface chloride", unit))
    return canvas.finish(f"{study.title}: surface chloride", plan)
