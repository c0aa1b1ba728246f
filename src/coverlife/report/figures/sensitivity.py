"""Which inputs matter: the tornado plot, and correlation against each input's CV."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.cautions import unreliable_pearson
from coverlife.engine.results.curves import T95
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, arrange, cell_index
from coverlife.report.figures.canvas import COLOURS, MARKERS, Canvas, coinciding, line_style, plain
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.study.axes import Axis, grid_axes, state_axis
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

UNRELIABLE = "unreliable (Pearson, heavy or infinite tail)"
_MOST_CV_PANELS = 6


@dataclass(frozen=True)
class Bars:
    values: Array
    errors: Array
    unreliable: Array


def _correlations(cube: xr.Dataset, position: Position) -> xr.Dataset:
    part = cube[["correlation", "correlation_se", "infinite_share"]].isel(position).load()
    return part.assign(unreliable=unreliable_pearson(part.correlation_se, part.infinite_share))


def input_label(study: Study, name: str) -> str:
    label = study.catalogue.quantities[name].label
    modelled = any(given and given.model for given in study.inputs[name].distinct)
    return f"{label} (model scatter)" if modelled else label


def draw_bars(study: Study, plan: Arrangement, bars_at: Callable[[Position], Bars]) -> Canvas:
    """A bar for each random input, the largest on top."""
    panels = [[bars_at(line) for line in plan.line_positions(p)] for p in plan.panel_positions()]
    sizes = np.fmax.reduce([np.abs(bars.values) for panel in panels for bars in panel])
    order = np.argsort(np.nan_to_num(sizes, nan=-1), kind="stable")
    names = [plain(input_label(study, study.random_inputs()[i]), 20) for i in order]
    rows, count = np.arange(len(order)), len(panels[0])
    canvas = Canvas.of(len(panels), height=max(2.4, 0.9 + len(order) * (0.3 + 0.05 * count)))
    canvas.name_panels(plan)
    for axes, panel in zip(canvas.panels, panels, strict=True):
        for number, bars in enumerate(panel):
            patches = axes.barh(
                rows - (number - (count - 1) / 2) * 0.8 / count,
                np.nan_to_num(bars.values[order]),
                0.75 / count,
                xerr=T95 * bars.errors[order],
                color=COLOURS[number],
                error_kw={"linewidth": 0.8},
            )
            for patch, unreliable in zip(patches, bars.unreliable[order], strict=True):
                if unreliable:
                    patch.set(hatch="////", facecolor="white", edgecolor=COLOURS[number])
                    canvas.legend[UNRELIABLE] = mpl.Patch(hatch="////", fill=False)
        for row in rows[np.isnan([bars.values[order] for bars in panel]).all(axis=0)]:
            axes.text(0, row, " undefined here", va="center", fontsize=9, color="0.4")
        axes.axvline(0, color="0.25", linewidth=0.8)
        axes.set_yticks(rows, names)
        axes.grid(axis="y", visible=False)
    canvas.name_lines(plan, lambda colour: mpl.Patch(color=colour))
    return canvas


def _of_correlations(study: Study) -> list[View]:
    asked = study.sensitivity
    if not (asked.of and study.random_inputs()):
        return []
    axes = (Axis("measure", "measure", asked.measures), Axis("output", "output", asked.of))
    # A cover that is swept only to find the optimum would repeat the same bars.
    idle = (study.grid.covers.name,) if study.optimum else ()
    return [View((*axes, *grid_axes(study)), idle=idle)]


@figure(
    "tornado",
    _of_correlations,
    order=90,
    caption="The longest bars are the inputs whose scatter matters most. A bar to the right means "
    "that the output rises with the input.",
)
def tornado_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    plan = arrange(view, wish, most_lines=4)

    def bars_at(line: Position) -> Bars:
        part = _correlations(results.cube, line)
        return Bars(part.correlation.values, part.correlation_se.values, part.unreliable.values)

    canvas = draw_bars(results.study, plan, bars_at)
    canvas.panels[0].set(xlim=(-1, 1), xticks=[-1, -0.5, 0, 0.5, 1])
    canvas.label("correlation, with the 95 % interval of its sampling", "")
    return canvas.finish("which inputs matter", plan)


def _of_indices(study: Study) -> list[View]:
    index = Axis("sobol_index", "index", ("first order", "total"))
    asked = study.sensitivity.sobol_at and study.random_inputs()
    return [View((index, state_axis(study), *grid_axes(study)))] if asked else []


@figure(
    "sobol",
    _of_indices,
    order=80,
    caption="Each input's share in deciding whether the limit state is reached: on its own (first "
    "order), and together with the others (total).",
)
def sobol_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish, most_lines=4)

    def bars_at(line: Position) -> Bars:
        part = results.cube.isel(line, missing_dims="ignore")
        name = ("sobol_first", "sobol_total")[line["sobol_index"]]
        return Bars(part[name].values, part[f"{name}_se"].values, np.zeros(part.sizes["input"]))

    canvas = draw_bars(study, plan, bars_at)
    canvas.panels[0].set_xlim(0, 1)
    canvas.label("Sobol' index, with the 95 % interval of its sampling", "")
    event = f"reaching the limit state by {study.sensitivity.sobol_at:g} yr"
    return canvas.finish(f"shares of the variance of {event}", plan)


def inputs_with_varied_cv(study: Study) -> list[str]:
    changes = [change for d in study.grid.dimensions for change in d.changes]
    return [
        name
        for name in study.random_inputs()
        if any({"cv", "sd"} & change.fields.get(name, {}).keys() for change in changes)
    ]


@figure(
    "correlation",
    lambda study: _of_correlations(study) if inputs_with_varied_cv(study) else [],
    order=91,
    caption="How an input's influence grows with its own scatter. The further from 0, the more it "
    "decides the outcome. An upright stroke is the 95 % interval of the sampling alone.",
    own_layout=True,
)
def correlation_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    names = inputs_with_varied_cv(study)[:_MOST_CV_PANELS]
    plan = arrange(view, wish, most_lines=0)
    held = plan.panel_positions()[0]
    measures = [held["measure"]] if "measure" in wish.at else range(results.cube.sizes["measure"])
    canvas = Canvas.of(len(names) * len(measures), share=False)
    for axes, (name, measure) in zip(canvas.panels, product(names, measures), strict=True):
        lines = _cells_varying_only(study, name, held, wish)
        _draw_cv_panel(canvas, axes, results, name, lines, {**held, "measure": measure})
    varied = {d.name for d in study.grid.dimensions if d.touches >= set(names)} - wish.at.keys()
    shown = tuple((axis, at) for axis, at in plan.held if axis.name not in (*varied, "measure"))
    title = "correlation against each input's CV, the other inputs unchanged"
    return canvas.finish(title, replace(plan, held=shown))


def _cells_varying_only(
    study: Study, name: str, held: Position, wish: Layout
) -> dict[str, dict[float, Index]]:
    """Cells that differ from the held one in this input alone, by its mean and then its CV."""
    centre = cell_index(study, held)
    free = [name in d.touches and d.name not in wish.at for d in study.grid.dimensions]
    choices: list[Sequence[int]] = [
        thinned(len(d), round(4000 ** (1 / sum(free))), at) if is_free else [at]
        for d, at, is_free in zip(study.grid.dimensions, centre, free, strict=True)
    ]
    others = {key: given for key, given in study.cell(centre).items() if key != name}
    found: dict[tuple[float, str], dict[float, Index]] = {}
    for index in product(*choices):
        cell = study.cell(index)
        given = cell[name]
        same = all(
            None in (cell[key], value) or cell[key] == value for key, value in others.items()
        )
        if same and given and given.scatter and given.cv:
            label = given.model or words.input_value(study, name, given, cell.mean(name))
            found.setdefault((given.mean or 0, label), {}).setdefault(given.cv, index)
    keys = sorted(found)
    return {keys[i][1]: found[keys[i]] for i in thinned(len(keys), 4)}


def _draw_cv_panel(
    canvas: Canvas,
    axes: mpl.Axes,
    results: Results,
    name: str,
    lines: dict[str, dict[float, Index]],
    held: Position,
) -> None:
    study, handles, labels, found = results.study, [], [], []
    for cells in lines.values():
        points = [
            _correlations(
                results.cube, {**held, **dict(zip(study.grid.dims, cells[cv], strict=True))}
            )
            for cv in sorted(cells)
        ]
        keys = ("correlation", "correlation_se", "unreliable")
        own = [[point[key].sel(input=name).item() for point in points] for key in keys]
        found.append(np.array([sorted(cells), *own]))
    for number, group in enumerate(coinciding([line[[0, 1, 3]] for line in found])):
        (cvs, values, errors), unreliable = found[group[0]][:3], found[group[0]][3] > 0
        style: dict[str, Any] = line_style(number) | {
            "marker": MARKERS[number],
            "fillstyle": "none",
        }
        handles += axes.plot(cvs, values, **style)
        labels.append(" = ".join([*lines][i] for i in group))
        axes.vlines(cvs, values - T95 * errors, values + T95 * errors, style["color"], alpha=0.4)
        if unreliable.any():
            axes.plot(cvs[unreliable], values[unreliable], "kx", markersize=9)
            canvas.legend[UNRELIABLE] = mpl.Line2D([], [], color="k", marker="x", linestyle="none")
    measure = study.sensitivity.measures[held["measure"]]
    axes.set_xlabel(plain(f"CV of {study.catalogue.quantities[name].label}", 40))
    axes.set_ylabel(f"{measure.capitalize()} correlation")
    if len(labels) == 1:
        axes.set_title(plain(f"mean {words.listed([*lines])}", 30))
        return
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.45 * (high - low) * -(-len(labels) // 2))  # room for the legend
    axes.legend(
        handles,
        [plain(x, 16) for x in labels],
        loc="upper left",
        ncols=2,
        fontsize=8.5,
        columnspacing=0.8,
    )
    axes.set_title("by its mean")
