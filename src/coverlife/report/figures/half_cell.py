"""Half-cell maps, each with the contour of its threshold."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coverlife.notices import Place
from coverlife.reading.potentials import Map
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, View
from coverlife.report.figures.canvas import (
    Canvas,
    plain,
)
from coverlife.report.figures.declare import figure
from coverlife.report.figures.observed import observed_cells, where_observed
from coverlife.study.axes import grid_axes
from coverlife.study.observations.half_cell import HalfCellMap
from coverlife.study.observations.observation import Observations
from coverlife.study.study import Study

_MOST_FIGURES, _MOST_PANELS, _MOST_TICKS = 40, 8, 15
_WIDTH = 5.6  # inches, of a map that has the figure to itself


def _maps(observations: Observations) -> list[tuple[HalfCellMap, Map]]:
    return [(o, own) for o in observations if isinstance(o, HalfCellMap) for own in o.maps]


def _survey(observations: Observations) -> tuple[tuple[int, Place], ...]:
    """Where the study names these maps. Cells that have the same ones share a figure."""
    return tuple((item.number, item.place) for item, _ in _maps(observations))


def _for_each_survey(study: Study) -> list[View]:
    count = min(len(set(map(_survey, study.observations.distinct)) - {()}), _MOST_FIGURES)
    return [View(tuple(grid_axes(study)), number=number) for number in range(1, count + 1)]


@figure(
    "half_cell",
    _for_each_survey,
    order=2,
    caption="The half-cell potentials, as they were read. The reinforcement counts as corroding "
    "where they are red, past the black line. Neighbouring readings say much the same, so a map is "
    "worth fewer independent spots than it has readings.",
    own_layout=True,
)
def half_cell_figure(plan: Arrangement) -> Canvas:
    study = plan.study
    surveys = dict.fromkeys(_survey(study.observations.at(cell)) for cell in observed_cells(plan))
    survey = list(filter(None, surveys))[plan.view.number - 1]
    index = plan.cell(where_observed(plan, lambda seen: _survey(seen) == survey).held)
    every = _maps(study.observations.at(index))
    shown = every[-_MOST_PANELS:]
    columns = 1 if len(shown) < 4 else 2
    slender = max((_slenderness(*pair) for pair in shown), default=0.5)
    height = 1.0 + _WIDTH / columns * min(slender, 0.6)
    # What was read does not depend on the options or the what-ifs, so they go unnamed.
    canvas = Canvas.of(replace(plan, held={}), [""] * len(shown), columns, False, height)
    reach = max((np.abs(own.readings - item.below).max() for item, own in shown), default=0)
    for axes, (item, own) in zip(canvas.panels, shown, strict=False):
        _draw(canvas, axes, item, own, max(reach, 50))
        name = f"{item.file}, {own.sheet}" if own.sheet else item.file
        said = f"{item.tally}, {item.worth}"
        if len(item.maps) > 1:
            said = f"{np.sum(own.readings < item.below):,} of {len(own.readings):,} below the line"
        year = study.calendar.year_at(index, item.age)
        when = f"in {year}" if year else f"at the age of {item.age:g} years"
        lines = (f"{name}, read {when}" if len(every) > 1 else f"read {when}", said)
        axes.set_title("\n".join(plain(line, 76 // columns, 2) for line in lines), fontsize="small")
    more = f" ({len(shown)} of {len(every)} shown)" if len(shown) < len(every) else ""
    parts = study.grid.parts
    is_shared = len(surveys) == 1
    whose = f", {terms.label(study, index, parts)}" if parts and not is_shared else ""
    return canvas.titled(f"half-cell potentials{whose}{more}")


def _sides(item: HalfCellMap, own: Map) -> tuple[float, float]:
    """Along its rows, and along its columns."""
    return own.values.shape[1] * item.spacing[0], own.values.shape[0] * item.spacing[1]


def _slenderness(item: HalfCellMap, own: Map) -> float:
    return min(_sides(item, own)) / max(_sides(item, own))


def _draw(canvas: Canvas, axes: mpl.Axes, item: HalfCellMap, own: Map, reach: float) -> None:
    """Its longer side lies across the page. It is turned, and never mirrored."""
    values, (dx, dy), across, down = own.values, item.spacing, own.column_labels, own.row_labels
    width, height = _sides(item, own)
    if height > width:
        values, dx, dy, across, down = np.rot90(values), dy, dx, down, across[::-1]
    aspect = max(dy / dx, len(across) / len(down) / 12)  # a long strip must still be seen
    colours = axes.imshow(values, "RdBu", aspect=aspect, interpolation="nearest")
    colours.set_clim(item.below - reach, item.below + reach)
    axes.set_facecolor("0.8")
    axes.grid(False)
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1.02, 0, 0.025, 1)), label="mV")
    bar.ax.axhline(item.below, color="k")
    if min(values.shape) > 1 and own.readings.min() < item.below < own.readings.max():
        axes.contour(values, [item.below], colors="k", linestyles="solid", linewidths=1.3)
        (canvas.legend[f"−{-item.below:g} mV"],) = axes.plot([], [], color="k", linewidth=1.3)
    if np.isnan(values).any():
        (canvas.legend["no reading"],) = axes.plot([], [], "s", color="0.8")
    most = _MOST_TICKS // canvas.columns
    for axis, labels, room in (
        (axes.xaxis, across, min(most, 50 // canvas.columns // (1 + max(map(len, across))))),
        (axes.yaxis, down, max(2, round(most * min(aspect * len(down) / len(across), 1) * 1.4))),
    ):
        ticks = range(0, len(labels), -(-len(labels) // max(room, 2)))
        axis.set_ticks(ticks, [plain(labels[i], 12, 1) for i in ticks], fontsize="small")
    size = (words.number(len(labels) * step, 3) for labels, step in ((across, dx), (down, dy)))
    axes.set_xlabel("{} m by {} m".format(*size))
