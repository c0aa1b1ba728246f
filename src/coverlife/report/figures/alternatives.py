"""The alternatives, ranked by expected cost."""

from __future__ import annotations

from dataclasses import replace
from math import isnan

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import arrange, cell_index
from coverlife.report.figures.canvas import COLOURS, Canvas, plain
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.tables.alternatives import alternatives, chosen_along
from coverlife.study.axes import grid_axes, state_axis
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_BARS = 24


def _at_what_ifs(study: Study) -> list[View]:
    held = (
        axis for axis in grid_axes(study) if len(axis) > 1 and axis.name not in chosen_along(study)
    )
    return [View((state_axis(study), *held))]


def _are_treatments(study: Study) -> bool:
    return study.is_treated and study.task != Task.DESIGN


def _caption(study: Study, view: View) -> str:
    which = "option" if _are_treatments(study) else "design, each at the cover that it needs"
    to = "today" if study.costs.start.any() else "when it is built"
    return (
        f"The top bar is the cheapest {which}. The orange part is its likely repairs, discounted "
        f"to {to}. A star marks one that misses the target, or has another note in the table."
    )


@figure(
    "alternatives",
    _at_what_ifs,
    when=lambda study: study.costs.are_given,
    order=5,
    caption=_caption,
    own_layout=True,
)
def alternatives_figure(answer: Answer, view: View, wish: Layout) -> mpl.Figure:
    study = answer.study
    several = len(study.limit_states) > 1 and "limit_state" not in wish.at
    plan = arrange(view, replace(wish, panels="limit_state" if several else None), most_lines=0)
    ranked = [
        alternatives(answer, [cell_index(study, at)], study.limit_states[at["limit_state"]])[0]
        for at in plan.panel_positions()
    ]
    count = min(len(ranked[0]), _MOST_BARS)
    canvas = Canvas.of(len(ranked), columns=1, share=False, height=max(2.0, 0.8 + 0.3 * count))
    canvas.name_panels(plan)
    paid_for = "treatment and other outlay" if study.is_treated else "building and barriers"
    for axes, designs in zip(canvas.panels, ranked, strict=True):
        rows, shown = -np.arange(count), designs[:count]
        built, total = np.array([(d.outlay, d.cost) for d in shown]).T
        canvas.legend[paid_for] = axes.barh(rows, built, color=COLOURS[0])[0]
        repairs = axes.barh(rows, total - built, left=built, color=COLOURS[4])
        canvas.legend["expected repairs"] = repairs[0]
        for row, design in zip(rows, shown, strict=True):
            cover = (
                ""
                if isnan(design.cover) or _are_treatments(study)
                else f" at {words.number(design.cover, 4)} mm"
            )
            text = f" {words.money(design.cost)}{cover}{' *' if design.notes else ''}"
            axes.text(np.nan_to_num(design.cost), float(row), text, va="center", size="small")
        axes.set_yticks(rows, [plain(design.name, 34) for design in shown], size="small")
        axes.set(xlim=(0, 1.5 * np.nanmax([*total, 1e-9])), ylim=(0.4 - count, 0.6))
        span = terms.period(study, (design.cell for design in shown))
        axes.set_xlabel(plain(terms.in_money(f"expected cost {span}", study), 40))
        axes.grid(axis="y", visible=False)
    which = "alternatives by cost" if count > 1 else "expected cost"
    if len(ranked[0]) > count:
        which = f"the {count} cheapest alternatives"
    return canvas.finish(which, plan)
