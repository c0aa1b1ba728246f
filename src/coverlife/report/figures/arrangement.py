"""Which dimension of a figure goes on the axis, which makes lines, and which makes panels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.answers.options import DO_NOTHING, treatment_label
from coverlife.physics.declare import Array, LimitState
from coverlife.report import terms, words
from coverlife.study.axes import Axis
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study
from coverlife.study.task import Task

if TYPE_CHECKING:
    import xarray as xr

MOST_LINES, MOST_PANELS = 8, 6
MOST_LABELS = 24  # along a horizontal axis

Position = Mapping[str, int]  # along each dimension, by its name


@dataclass(frozen=True)
class View:
    """A figure's dimensions in one study. The first ones are the first to get lines and panels."""

    axes: tuple[Axis, ...]
    x: str | None = None  # None where the kind of figure fixes the horizontal axis
    state: LimitState | None = None  # the figure's name then ends in this one's
    idle: tuple[str, ...] = ()  # dimensions that would only repeat the same lines
    number: int = 1  # among the figures of its kind. From 2 on, it ends the figure's name
    # The dimensions that make the lines and the panels, unless the study places them.
    lines: str | None = None
    panels: str | None = None


@dataclass(frozen=True)
class Layout:
    """Which dimensions a study's `figures` puts where, and where it holds others."""

    x: str | None = None
    lines: str | None = None
    panels: str | None = None
    at: Position = field(default_factory=dict)


@dataclass(frozen=True)
class Spread:
    """A dimension, and the positions along it that are shown."""

    axis: Axis
    shown: list[int]

    @property
    def coordinates(self) -> Array:
        """Where the shown values lie on a horizontal axis. Names lie at 0, 1, 2 and so on."""
        if self.axis.unit:
            return np.array(self.axis.values, float)[self.shown]
        return np.arange(len(self.shown), dtype=float)


@dataclass(frozen=True)
class Arrangement:
    """All that a figure is drawn from: the answer, and the place of each of its dimensions."""

    answer: Answer
    view: View
    wish: Layout
    x: Spread | None
    lines: Spread | None
    panels: Spread | None
    held: Position

    @property
    def study(self) -> Study:
        return self.answer.study

    @property
    def state(self) -> LimitState:
        """The limit state of a figure that is drawn once for each."""
        assert self.view.state
        return self.view.state

    def cell(self, position: Position) -> Index:
        """The cell at a position. Along a dimension that the figure lacks, it is the reference."""
        return tuple(position.get(d.name, d.reference) for d in self.study.grid.dimensions)

    def panel_positions(self) -> list[Position]:
        return positions_along(self.panels, self.held)

    def line_positions(self, panel: Position) -> list[Position]:
        return positions_along(self.lines, panel)

    def every_line(self) -> list[Position]:
        return [line for panel in self.panel_positions() for line in self.line_positions(panel)]

    def along_x(self, line: Position, *arrays: xr.DataArray) -> list[Array]:
        """Each array's values along the figure's axis, for one line."""
        assert self.x
        name, shown = self.x.axis.name, self.x.shown
        parts = (array.isel(line, missing_dims="ignore") for array in arrays)
        return [
            part.values[shown] if name in part.dims else np.full(len(shown), part.values)
            for part in parts
        ]

    def line_labels(self) -> list[str]:
        lines = self.lines
        return [words.axis_label(lines.axis, at) for at in lines.shown] if lines else [""]

    def panel_titles(self) -> list[str]:
        """For a client, a name such as a zone's stands alone."""
        if not (panels := self.panels):
            return []
        stands_alone = self.study.task != Task.RESEARCH and not panels.axis.unit
        title = words.axis_label if stands_alone else words.axis_setting
        return [title(panels.axis, at) for at in panels.shown]

    @property
    def subtitle(self) -> str:
        """Says where the other dimensions are held, and which values are left out."""
        held = [a for a in self.view.axes if a.name in self.held and not _goes_without_saying(a)]
        if self.study.task == Task.RESEARCH:
            settings = ", ".join(words.axis_setting(a, self.held[a.name]) for a in held)
            phrases = [settings and f"At {settings}"]
        else:
            phrases = self._for_a_client(held)
        phrases += [
            f"{len(spread.shown)} of {len(spread.axis)} values of {spread.axis.long_name} shown"
            for spread in (self.x, self.lines, self.panels)
            if spread and len(spread.shown) < len(spread.axis)
        ]
        return "; ".join(filter(None, phrases))

    def _for_a_client(self, held: list[Axis]) -> list[str]:
        """The held values in the words of the report's sentences."""
        study, grid, cell = self.study, self.study.grid, self.cell(self.held)
        names = {axis.name for axis in held}
        is_untreated = (
            study.is_treated
            and set() < set(grid.treatment_dims) <= names
            and treatment_label(study, cell) == DO_NOTHING
        )
        names -= set(grid.treatment_dims if is_untreated else ())
        named = terms.named(study, cell, (d for d in grid.dimensions if d.name in names))
        untreated = "with no treatment" if is_untreated else ""
        others = (a for a in held if a.name not in grid.dims)
        return [
            ", ".join(filter(None, [named and f"for {named}", untreated])),
            *(f"{a.long_name}: {words.axis_label(a, self.held[a.name])}" for a in others),
        ]


def _goes_without_saying(axis: Axis) -> bool:
    return len(axis) == 1 and (axis.name == "limit_state" or tuple(axis.values) == ("target",))


def positions_along(spread: Spread | None, fixed: Position) -> list[Position]:
    """The `fixed` position at each value that is shown; or alone, if nothing is spread."""
    return [{**fixed, spread.axis.name: i} for i in spread.shown] if spread else [fixed]


def arrange(answer: Answer, view: View, wish: Layout, most_x: int, most_lines: int) -> Arrangement:
    """The study's wishes, with a place for each dimension that they leave free.

    Whatever is held or thinned, the cell that the report opens with is kept. With no room for
    lines, every free dimension is held.
    """
    headline = answer.headline
    axes = {a.name: replace(a, reference=headline.get(a.name, a.reference)) for a in view.axes}
    x = wish.x or view.x
    wished = (x, wish.lines, wish.panels, *wish.at)
    lines = wish.lines or (None if view.lines in wished else view.lines)
    panels = wish.panels or (None if view.panels in wished else view.panels)
    placed = (x, lines, panels, *wish.at, *view.idle)
    free = [name for name, axis in axes.items() if len(axis) > 1 and name not in placed]
    may_swap = not (lines or panels) and most_lines > MOST_PANELS
    lines = lines or (free.pop(0) if free and most_lines else None)
    panels = panels or (free.pop(0) if free and most_lines else None)
    if may_swap and lines and panels and len(axes[lines]) <= MOST_PANELS < len(axes[panels]):
        lines, panels = panels, lines  # there is more room for lines

    def spread(name: str | None, most: int) -> Spread | None:
        if name is None:
            return None
        axis = axes[name]
        if not axis.unit:
            return Spread(axis, thinned(len(axis), min(most, MOST_LABELS), axis.reference))
        order = sorted(range(len(axis)), key=axis.values.__getitem__)
        kept = thinned(len(axis), most, order.index(axis.reference))
        return Spread(axis, [order[i] for i in kept])

    held = {n: wish.at.get(n, a.reference) for n, a in axes.items() if n not in (x, lines, panels)}
    spreads = spread(x, most_x), spread(lines, most_lines), spread(panels, MOST_PANELS)
    return Arrangement(answer, view, wish, *spreads, held)
