"""A study's figures: those declared in this package that apply, laid out as the study wishes."""

import re
from dataclasses import dataclass, field, replace
from functools import cache, partial

from coverlife.notices import unknown
from coverlife.physics.declare import declared, modules_beside
from coverlife.report.figures.arrangement import Layout, View
from coverlife.report.figures.declare import FigureKind
from coverlife.study.axes import position_on
from coverlife.study.inputs.fields import Locate
from coverlife.study.settings import sections
from coverlife.study.study import Study


@dataclass(frozen=True)
class PlannedFigure:
    kind: FigureKind
    view: View
    layout: Layout = field(default_factory=Layout)

    def caption(self, study: Study) -> str:
        caption = self.kind.caption
        return caption if isinstance(caption, str) else caption(study, self.view)


@cache
def figure_kinds() -> list[FigureKind]:
    return sorted(declared(FigureKind, modules_beside(__name__)), key=lambda kind: kind.order)


def figures_of(study: Study) -> dict[str, PlannedFigure]:
    """By name, in the report's order. Raises StudyError for a bad entry under `figures`."""
    kinds = (kind for kind in figure_kinds() if kind.applies(study))
    found = [PlannedFigure(kind, view) for kind in kinds for view in kind.views(study)]
    # Figures of one order stand together for each limit state.
    ranks = {state: rank for rank, state in enumerate([None, *study.states.values()])}
    found.sort(key=lambda item: (item.kind.order, ranks[item.view.state]))
    standard = {_name(item): item for item in found}
    wished = {}
    for name, wish in study.presentation.figure_wishes.items():
        locate, like = partial(study.place, "figures", name), wish.like or name
        if like not in standard:
            raise locate().error(unknown("figure", like, standard))
        if not re.fullmatch("[a-z0-9_]{1,60}", name) and wish.like:
            raise locate().error("name a further figure with a to z, digits and _ only.")
        wished[name] = replace(standard[like], layout=_layout(standard[like], wish, locate))
    return standard | wished


def _name(planned: PlannedFigure) -> str:
    view = planned.view
    name = f"{planned.kind.name}_{view.state.name}" if view.state else planned.kind.name
    return f"{name}_{view.number}" if view.number > 1 else name


def _layout(planned: PlannedFigure, wish: sections.Figure, locate: Locate) -> Layout:
    view, axes = planned.view, {axis.name: axis for axis in planned.view.axes}
    roles: dict[str, str] = {}
    at: dict[str, int] = {}
    asked = [((role,), key) for role, key in wish if role not in ("at", "like") and key is not None]
    for keys, key in asked + [(("at", key), key) for key in wish.at]:
        with locate(*keys).blamed():
            dim = key.replace(".", "_")
            if dim not in axes:
                raise ValueError(unknown("dimension of this figure", key, axes))
            if dim in at or dim in roles.values():
                raise ValueError(f"{key} is placed twice. Give it one role.")
            if keys[0] == "at":
                at[dim] = position_on(axes[dim], wish.at[key])
            elif keys[0] == "x" and view.x is None:
                raise ValueError("this figure's axis is fixed. Choose lines, panels or at.")
            elif not planned.kind.most_lines:
                raise ValueError("this figure has its own lines and panels. Use `at` only.")
            else:
                roles[keys[0]] = dim
    if "x" not in roles and view.x in (*at, *roles.values()):
        raise locate().error(f"{view.x} is this figure's axis. Name another with `x`.")
    return Layout(roles.get("x"), roles.get("lines"), roles.get("panels"), at)
