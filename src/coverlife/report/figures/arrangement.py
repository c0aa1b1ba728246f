"""Which dimension of a figure goes on the axis, which makes lines, and which makes panels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from coverlife.report import words
from coverlife.report.figures.declare import Layout, View
from coverlife.study.axes import Axis
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study

MOST_LINES = 8
MOST_PANELS = 6
MOST_LABELS = 24  # along a horizontal axis

Position = Mapping[str, int]


@dataclass(frozen=True)
class Spread:
    """A dimension, and the positions along it that are shown."""

    axis: Axis
    shown: list[int]

    @property
    def note(self) -> str:
        if len(self.shown) == len(self.axis):
            return ""
        return f"{len(self.shown)} of {len(self.axis)} values of {self.axis.long_name} shown"


@dataclass(frozen=True)
class Arrangement:
    x: Spread | None
    lines: Spread | None
    panels: Spread | None
    held: tuple[tuple[Axis, int], ...]

    @property
    def caption(self) -> str:
        telling = ((axis, at) for axis, at in self.held if not _goes_without_saying(axis))
        held = ", ".join(words.axis_setting(axis, at) for axis, at in telling)
        notes = (spread.note for spread in (self.x, self.lines, self.panels) if spread)
        return "; ".join(filter(None, (held and f"At {held}", *notes)))

    def panel_positions(self) -> list[Position]:
        return _positions({axis.name: at for axis, at in self.held}, self.panels)

    def line_positions(self, panel: Position) -> list[Position]:
        return _positions(panel, self.lines)

    def x_positions(self, line: Position) -> list[Position]:
        return _positions(line, self.x)

    def line_label(self, line: Position) -> str:
        return words.axis_label(self.lines.axis, line[self.lines.axis.name]) if self.lines else ""


def _goes_without_saying(axis: Axis) -> bool:
    return len(axis) == 1 and (axis.name == "limit_state" or tuple(axis.values) == ("target",))


NO_GRID = Arrangement(None, None, None, ())


def _positions(fixed: Position, spread: Spread | None) -> list[Position]:
    return [{**fixed, spread.axis.name: i} for i in spread.shown] if spread else [fixed]


def arrange(
    view: View, wish: Layout, most_x: int = 1001, most_lines: int = MOST_LINES
) -> Arrangement:
    axes = {axis.name: axis for axis in view.axes}
    x = wish.x or view.x
    placed = (x, wish.lines, wish.panels, *wish.at, *view.idle)
    free = [name for name, axis in axes.items() if len(axis) > 1 and name not in placed]
    lines = wish.lines or (free.pop(0) if free and most_lines else None)
    panels = wish.panels or (free.pop(0) if free and most_lines else None)
    chosen = not (wish.lines or wish.panels) and most_lines > MOST_PANELS
    if chosen and lines and panels and len(axes[lines]) <= MOST_PANELS < len(axes[panels]):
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

    held = tuple(
        (axis, wish.at.get(name, axis.reference))
        for name, axis in axes.items()
        if name not in (x, lines, panels)
    )
    return Arrangement(
        spread(x, most_x), spread(lines, most_lines), spread(panels, MOST_PANELS), held
    )


def cell_index(study: Study, position: Position) -> Index:
    return tuple(position.get(d.name, d.reference) for d in study.grid.dimensions)
