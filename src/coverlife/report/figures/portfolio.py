"""The structures of a portfolio that are most at risk."""

from __future__ import annotations

import numpy as np

from coverlife.answers.parts import Part, ranked
from coverlife.engine.results.life import Status
from coverlife.report import terms
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, View
from coverlife.report.figures.canvas import (
    COLOURS,
    GUIDE,
    Canvas,
    plain,
)
from coverlife.report.figures.declare import at_what_ifs, figure
from coverlife.report.figures.shares import percentage
from coverlife.study.study import Study

_MOST_BARS, _ROOMY_BARS = 60, 25


def _caption(study: Study, view: View) -> str:
    if not study.calendar.has_ages:
        return "The one most at risk comes first, if nothing is treated."
    return (
        "The most urgent comes first, if nothing is treated. Each bar runs from today to the year "
        "in which the limit is reached, so one to the left is overdue. A pale one is only a bound."
    )


@figure(
    "risk",
    lambda study: at_what_ifs(study, by_state=True),
    when=lambda study: study.grid.parts,
    order=0,
    caption=_caption,
    own_layout=True,
)
def risk_figure(plan: Arrangement) -> Canvas:
    study, parts = plan.study, plan.study.grid.parts
    assert parts
    count = min(len(parts), _MOST_BARS)
    bar, size = (0.24, 10.5) if count <= _ROOMY_BARS else (0.16, 9)  # in inches and in points
    canvas = Canvas.of(plan, columns=1, share=False, height=max(2.4, 0.8 + bar * count))
    for axes, (panel,) in canvas.each_panel():
        state = study.limit_states[panel["limit_state"]]
        top = ranked(study, plan.answer.outcome(plan.cell(panel)).parts, state)[:count]
        axes.set_yticks(range(count), [plain(part.name, 28, 1) for part in top], size=size)
        axes.grid(axis="y", visible=False)
        draw = _draw_years if study.calendar.has_ages else _draw_probabilities
        draw(canvas, axes, top, state)
    title = (
        f"the {count} of {len(parts):,} most at risk" if count < len(parts) else "ranked by risk"
    )
    return canvas.titled(title, ylim=(count - 0.3, -0.7))


def _draw_probabilities(canvas: Canvas, axes: mpl.Axes, top: list[Part], state: str) -> None:
    study, limits = canvas.plan.study, [part.limit(state) for part in top]
    bars = axes.barh(
        range(len(top)), np.nan_to_num([x.pf_design_life for x in limits]), color=COLOURS[0]
    )
    axes.bar_label(
        bars,
        [terms.share(x.pf_design_life, x.samples) for x in limits],
        padding=3,
        size=9,
        bbox={"color": "white", "pad": 0},
    )
    if state not in study.yearly_targets:
        label = f"limit, {terms.target(study, state)}"
        canvas.legend[label] = axes.axvline(study.targets[state], **GUIDE)
    axes.xaxis.set_major_formatter(percentage)
    event = terms.of_state(study, state).event
    axes.set_xlabel(plain(f"probability of {event} after {study.design_life:g} years", 50))
    axes.set_xlim(0, None)


def _draw_years(canvas: Canvas, axes: mpl.Axes, top: list[Part], state: str) -> None:
    today = max(part.present_year or 0 for part in top)
    for row, part in enumerate(top):
        limit, start = part.limit(state), part.present_year or today
        left = limit.remaining_life
        # Of a range, the bar shows what is certain, or else all of a step that ends today.
        years = (left.most or left.least) if left.is_overdue else np.fmax(left.least, 0.0)
        colour = COLOURS[1] if left.is_overdue else COLOURS[0]
        axes.barh(
            row, years, left=start, color=colour, alpha=1 if left.status == Status.KNOWN else 0.4
        )
        when = "age not known" if left.status == Status.NO_AGE else terms.limit_reached(limit)
        axes.text(start + max(years, 0), row, f" {when}", va="center", size=9)
    canvas.legend["today"] = axes.axvline(today, **GUIDE)
    axes.use_sticky_edges = False  # or the axis could end at today, before the labels
    axes.margins(x=0.15)
    axes.locator_params(axis="x", integer=True, nbins=7, steps=[1, 2, 5, 10])
    reached = terms.limit(canvas.plan.study, state)
    axes.set_xlabel(plain(f"year in which the {reached} is reached", 50))
