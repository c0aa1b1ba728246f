"""How a figure is declared: its name, when it applies, its axes and how to read it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from coverlife.answers.answer import Answer
from coverlife.physics.declare import LimitState
from coverlife.report.figures import mpl
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.study import Study


@dataclass(frozen=True)
class View:
    """A figure's dimensions in one study. The first ones are the first to get lines and panels."""

    axes: tuple[Axis, ...]
    x: str | None = None  # None where the kind of figure fixes the horizontal axis
    state: LimitState | None = None  # the figure's name then ends in this one's
    idle: tuple[str, ...] = ()  # dimensions that would only repeat the same lines
    number: int = 1  # among the figures of its kind. From 2 on, it ends the figure's name


@dataclass(frozen=True)
class Layout:
    """Which dimensions a figure puts where, and the positions at which it holds others."""

    x: str | None = None
    lines: str | None = None
    panels: str | None = None
    at: Mapping[str, int] = field(default_factory=dict)


Draw = Callable[[Answer, View, Layout], "mpl.Figure"]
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
    own_layout: bool


def over_grid(study: Study) -> list[View]:
    return [View(tuple(grid_axes(study)))]


def figure(
    name: str,
    views: Views,
    *,
    when: Callable[[Study], object] = lambda study: True,
    order: int,
    caption: Caption,
    own_layout: bool = False,
) -> Callable[[Draw], FigureKind]:
    """Declare a figure by the function that draws it.

    It is drawn for each of its `views`, `when` it applies to a study. A report shows figures by
    rising `order`, each above a `caption` that says how to read it. With `own_layout`, a study may
    choose only where dimensions are held.
    """
    return lambda draw: FigureKind(name, views, when, draw, order, caption, own_layout)
