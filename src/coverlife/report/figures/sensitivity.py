"""Which inputs matter: the tornado plot, and correlation against each input's CV."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from coverlife.engine.cautions import unreliable_pearson
from coverlife.engine.results.curves import T95
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    COLOURS,
    MARKERS,
    Canvas,
    coinciding,
    line_style,
    plain,
)
from coverlife.report.figures.declare import figure
from coverlife.study.axes import Axis, grid_axes, state_axis
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study

UNRELIABLE = "unreliable (Pearson, heavy or infinite tail)"
_MOST_CV_PANELS = 6


class Bars(NamedTuple):
    """Each array has a number for each random input."""

    values: Array
    errors: Array
    unreliable: Array


def _correlations(plan: Arrangement, position: Position) -> Bars:
    part = plan.answer.cube[["correlation", "correlation_se", "infinite_share"]].isel(position)
    unreliable = unreliable_pearson(part.correlation_se, part.infinite_share)
    return Bars(part.correlation.values, part.correlation_se.values, unreliable.values)


def _input_label(study: Study, name: str) -> str:
    label = study.catalogue.quantities[name].label
    modelled = any(given and given.model for given in study.inputs[name].distinct)
    return f"{label} (model scatter)" if modelled else label


def _draw_bars(plan: Arrangement, bars_at: Callable[[Position], Bars]) -> Canvas:
    """A bar for each random input, the largest on top."""
    panels = [[bars_at(line) for line in plan.line_positions(p)] for p in plan.panel_positions()]
    sizes = np.fmax.reduce([np.abs(bars.values) for panel in panels for bars in panel])
    order = np.argsort(np.nan_to_num(sizes, nan=-1), kind="stable")
    names = [plain(_input_label(plan.study, plan.study.random_inputs()[i]), 20) for i in order]
    rows, count = np.arange(len(order)), len(panels[0])
    canvas = Canvas.of(plan, height=max(2.4, 0.9 + len(order) * (0.3 + 0.05 * count)))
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
    canvas.name_lines(lambda colour: mpl.Patch(color=colour))
    return canvas


def _of_correlations(study: Study) -> list[View]:
    asked = study.sensitivity
    axes = (Axis("measure", "measure", asked.measures), Axis("output", "output", asked.of))
    # A cover that is swept only to find the optimum would repeat the same bars.
    idle = (study.grid.covers.name,) if study.optimum else ()
    return [View((*axes, *grid_axes(study)), idle=idle)]


@figure(
    "tornado",
    _of_correlations,
    when=lambda study: study.sensitivity.of and study.random_inputs(),
    order=90,
    most_lines=4,
    caption="The longest bars are the inputs whose scatter matters most. A bar to the right means "
    "that the output rises with the input.",
)
def tornado_figure(plan: Arrangement) -> Canvas:
    return _draw_bars(plan, partial(_correlations, plan)).titled(
        "which inputs matter",
        x="correlation, with the 95 % interval of its sampling",
        xlim=(-1, 1),
        xticks=[-1, -0.5, 0, 0.5, 1],
    )


def _of_indices(study: Study) -> list[View]:
    index = Axis("sobol_index", "index", ("first order", "total"))
    return [View((index, state_axis(study), *grid_axes(study)))]


@figure(
    "sobol",
    _of_indices,
    when=lambda study: study.sensitivity.sobol_at and study.random_inputs(),
    order=80,
    most_lines=4,
    caption="Each input's share in deciding whether the limit state is reached: on its own (first "
    "order), and together with the others (total).",
)
def sobol_figure(plan: Arrangement) -> Canvas:
    def bars_at(line: Position) -> Bars:
        part = plan.answer.cube.isel(line, missing_dims="ignore")
        name = ("sobol_first", "sobol_total")[line["sobol_index"]]
        return Bars(part[name].values, part[f"{name}_se"].values, np.zeros(part.sizes["input"]))

    event = f"reaching the limit state by {plan.study.sensitivity.sobol_at:g} yr"
    return _draw_bars(plan, bars_at).titled(
        f"shares of the variance of {event}",
        x="Sobol' index, with the 95 % interval of its sampling",
        xlim=(0, 1),
    )


def inputs_with_varied_cv(study: Study) -> list[str]:
    changes = [change for d in study.grid.dimensions for change in d.changes]
    return [
        name
        for name in study.random_inputs()
        if any({"cv", "sd"} & change.fields.get(name, {}).keys() for change in changes)
    ]


@figure(
    "correlation",
    _of_correlations,
    when=lambda study: study.sensitivity.of and inputs_with_varied_cv(study),
    order=91,
    caption="How an input's influence grows with its own scatter. The further from 0, the more it "
    "decides the outcome. An upright stroke is the 95 % interval of the sampling alone.",
    own_layout=True,
)
def correlation_figure(plan: Arrangement) -> Canvas:
    study, pinned = plan.study, plan.wish.at
    names = inputs_with_varied_cv(study)[:_MOST_CV_PANELS]
    measures = (
        [pinned["measure"]] if "measure" in pinned else range(len(study.sensitivity.measures))
    )
    varied = {d.name for d in study.grid.dimensions if d.touches >= set(names)} - pinned.keys()
    held = {name: at for name, at in plan.held.items() if name not in (*varied, "measure")}
    canvas = Canvas.of(replace(plan, held=held), [""] * len(names) * len(measures), share=False)
    for axes, (name, measure) in zip(canvas.panels, product(names, measures), strict=True):
        _draw_cv_panel(canvas, axes, name, _cells_varying_only(plan, name), measure)
    return canvas.titled("correlation against each input's CV, the other inputs unchanged")


def _cells_varying_only(plan: Arrangement, name: str) -> dict[str, dict[float, Index]]:
    """Cells that differ from the held one in this input alone, by its mean and then its CV."""
    study, centre = plan.study, plan.cell(plan.held)
    free = [name in d.touches and d.name not in plan.wish.at for d in study.grid.dimensions]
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
    canvas: Canvas, axes: mpl.Axes, name: str, lines: dict[str, dict[float, Index]], measure: int
) -> None:
    plan, study, found = canvas.plan, canvas.plan.study, []
    for cells in lines.values():
        at = (dict(zip(study.grid.dims, cells[cv], strict=True)) for cv in sorted(cells))
        points = np.array([_correlations(plan, {**plan.held, **a, "measure": measure}) for a in at])
        found.append(np.vstack([sorted(cells), points[..., study.random_inputs().index(name)].T]))
    groups = coinciding([line[[0, 1, 3]] for line in found])
    for number, group in enumerate(groups):
        (cvs, values, errors), unreliable = found[group[0]][:3], found[group[0]][3] > 0
        style, label = line_style(number), plain(" = ".join([*lines][i] for i in group), 16)
        axes.plot(cvs, values, marker=MARKERS[number], fillstyle="none", label=label, **style)
        axes.vlines(cvs, values - T95 * errors, values + T95 * errors, style["color"], alpha=0.4)
        if unreliable.any():
            axes.plot(cvs[unreliable], values[unreliable], "kx", markersize=9)
            canvas.explain(UNRELIABLE, color="k", marker="x", linestyle="none")
    axes.set_xlabel(plain(f"CV of {study.catalogue.quantities[name].label}", 40))
    axes.set_ylabel(f"{study.sensitivity.measures[measure].capitalize()} correlation")
    if len(groups) == 1:
        axes.set_title(plain(f"mean {words.listed([*lines])}", 30))
        return
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.45 * (high - low) * -(-len(groups) // 2))  # room for the legend
    axes.legend(loc="upper left", ncols=2, fontsize=8.5, columnspacing=0.8)
    axes.set_title("by its mean")
