"""How a figure is declared: its name, when it applies, its dimensions and how to read it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from coverlife.report.figures.arrangement import MOST_LINES, Arrangement, View
from coverlife.report.figures.canvas import Canvas
from coverlife.study.axes import grid_axes, state_axis
from coverlife.study.study import Study

Draw = Callable[[Arrangement], Canvas]
Views = Callable[[Study], list[View]]
Caption = str | Callable[[Study, View], str]


@dataclass(frozen=True)
class FigureKind:
    name: str
    views: Views
    applies: Callable[[Study], object]
    draw: Draw
    order: int
    caption: Caption
    most_x: int
    most_lines: int  # 0 where the figure has its own layout


def over_grid(study: Study) -> list[View]:
    return [View(tuple(grid_axes(study)))]


def without_grid(study: Study) -> list[View]:
    return [View(())]


def comparing(study: Study, compared: Collection[str], by_state: bool = False) -> list[View]:
    """The view of a figure that itself compares along some dimensions, and holds the others.

    With `by_state` it has a panel for each limit state.
    """
    held = tuple(a for a in grid_axes(study) if len(a) > 1 and a.name not in compared)
    panels = "limit_state" if len(study.limit_states) > 1 else None
    return [View((state_axis(study), *held), panels=panels) if by_state else View(held)]


def at_what_ifs(study: Study, by_state: bool = False) -> list[View]:
    """The view of a figure of a whole stock or structure, which holds only the what-ifs."""
    grid = study.grid
    return comparing(study, [d.name for d in grid.dimensions if d not in grid.what_ifs], by_state)


def figure(
    name: str,
    views: Views,
    *,
    when: Callable[[Study], object] = lambda study: True,
    order: int,
    caption: Caption,
    most_x: int = 1001,
    most_lines: int = MOST_LINES,
    own_layout: bool = False,
) -> Callable[[Draw], FigureKind]:
    """Declare a figure by the function that draws it.

    It is drawn for each of its `views`, `when` it applies to a study. A report shows figures by
    rising `order`, each above a `caption` that says how to read it. A dimension is thinned to
    `most_x` values on the axis, or to `most_lines`. With `own_layout`, a study may choose only
    where dimensions are held.
    """
    lines = 0 if own_layout else most_lines
    return lambda draw: FigureKind(name, views, when, draw, order, caption, most_x, lines)
