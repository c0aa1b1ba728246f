"""The structures of a portfolio that are most at risk."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.answers.limits import Limit
from coverlife.answers.parts import ranked
from coverlife.engine.results.life import Status
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import arrange, cell_index
from coverlife.report.figures.canvas import COLOURS, GUIDE, Canvas, plain
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.study.axes import grid_axes, state_axis
from coverlife.study.study import Study

_MOST_BARS, _ROOMY_BARS = 60, 25


def _of_portfolio(study: Study) -> list[View]:
    if not study.grid.parts:
        return []
    others = (
        a
        for a, d in zip(grid_axes(study), study.grid.dimensions, strict=True)
        if d in study.grid.what_ifs
    )
    return [View((state_axis(study), *others))]


@figure(
    "risk",
    _of_portfolio,
    order=0,
    caption="The most urgent comes first, if nothing is treated. A bar to the left of today is "
    "overdue, and a pale one is only a bound.",
    own_layout=True,
)
def risk_figure(answer: Answer, view: View, wish: Layout) -> mpl.Figure:
    study = answer.study
    several = len(study.limit_states) > 1 and "limit_state" not in wish.at
    plan = arrange(view, replace(wish, panels="limit_state" if several else None), most_lines=0)
    assert study.grid.parts
    panels, count = plan.panel_positions(), min(len(study.grid.parts), _MOST_BARS)
    bar = 0.24 if count <= _ROOMY_BARS else 0.16  # inches
    canvas = Canvas.of(len(panels), columns=1, share=False, height=max(2.4, 0.8 + bar * count))
    canvas.name_panels(plan)
    for axes, panel in zip(canvas.panels, panels, strict=True):
        state = study.limit_states[panel["limit_state"]]
        top = ranked(study, answer.outcome(cell_index(study, panel)).parts, state)[:count]
        labels = [plain(own.name, 28, 1) for own in top]
        rows = -np.arange(count)
        axes.set_yticks(rows, labels, size=10.5 if count <= _ROOMY_BARS else 9)
        axes.set_ylim(-count + 0.3, 0.7)
        axes.grid(axis="y", visible=False)
        draw = _draw_years_left if study.calendar.has_ages else _draw_probability
        draw(canvas, axes, study, [part.limit(state) for part in top], state)
    which = (
        f"the {count} of {len(study.grid.parts):,} most at risk"
        if count < len(study.grid.parts)
        else "ranked by risk"
    )
    return canvas.finish(which, plan)


def _draw_probability(
    canvas: Canvas, axes: mpl.Axes, study: Study, top: list[Limit], state: str
) -> None:
    rows, pf = -np.arange(len(top)), np.array([own.pf_design_life for own in top])
    axes.barh(rows, np.nan_to_num(pf), color=COLOURS[0])
    for row, own in enumerate(top):
        if not own.pf_design_life > 0:
            axes.text(
                0,
                -row,
                f" {words.probability(own.pf_design_life, own.samples)}",
                va="center",
                size=9,
            )
    if state not in study.yearly_targets:
        canvas.legend["limit"] = axes.axvline(study.targets[state], **GUIDE)
    label = terms.of_state(study, state).event
    axes.set_xlabel(plain(f"probability of {label} by {words.number(study.design_life)} yr"))


def _draw_years_left(
    canvas: Canvas, axes: mpl.Axes, study: Study, top: list[Limit], state: str
) -> None:
    for row, left in enumerate(own.remaining_life for own in top):
        # Of a range, the bar shows what is certain, or else all of a step that ends today.
        years = (left.most or left.least) if left.is_overdue else np.fmax(left.least, 0.0)
        colour = COLOURS[1] if left.is_overdue else COLOURS[0]
        axes.barh(-row, years, color=colour, alpha=1 if left.status == Status.KNOWN else 0.4)
        axes.text(
            max(years, 0), -row, f" {words.life(left, words.years_left)}", va="center", size=9
        )
    canvas.legend["today"] = axes.axvline(0, **GUIDE)
    axes.margins(x=0.15)
    axes.set_xlabel(plain(f"remaining life against {terms.of_state(study, state).event} (years)"))
