"""What a stock is expected to spend, year by year and in all."""

from math import isnan

import numpy as np

from coverlife.answers.plan import Plan, Sum
from coverlife.physics.declare import Array
from coverlife.report import terms, words
from coverlife.report.figures.arrangement import Arrangement
from coverlife.report.figures.canvas import (
    COLOURS,
    GUIDE,
    MONEY,
    Canvas,
    plain,
)
from coverlife.report.figures.declare import at_what_ifs, figure

# From the bottom of a bar up. Treatments come first, so that the cap can be read against them.
_PARTS = {
    "treatments": COLOURS[1],
    "upkeep": COLOURS[4],
    "building": COLOURS[2],
    "barriers": COLOURS[3],
    "repairs": COLOURS[5],
}
_INDEPENDENT, _TOGETHER = "90 % range, if errors are independent", "90 % range"


@figure(
    "budget",
    at_what_ifs,
    when=lambda study: study.has_plan,
    order=-5,
    caption="Expected spending at today's prices, not discounted. Above, each year's without the "
    "backlog; a budget caps only the treatments. Below, the sum so far, which starts from the "
    "backlog. Plan for the wider range, which holds if the assumptions err alike everywhere.",
    own_layout=True,
)
def budget_figure(layout: Arrangement) -> Canvas:
    plan = layout.answer.outcome(layout.cell(layout.held)).plan
    assert plan
    canvas = Canvas.of(layout, ["", ""], columns=1, share=False, height=2.3)
    edges = (plan.years[0].year or 0) + np.arange(len(plan.years) + 1.0)
    if not isnan(plan.expected_cost):
        _draw_years(canvas, plan, edges[:-1])
        _draw_running(canvas, [plan.backlog, *(year.running for year in plan.years)], edges)
    for axes, name in zip(canvas.panels, ("in the year", "in all so far"), strict=True):
        axes.set_ylabel(plain(terms.in_money(name, layout.study), 26))
        axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
        axes.yaxis.set_major_formatter(MONEY)
    canvas.figure.align_ylabels()
    missing = f", without {words.some(plan.left_out, 3)}" if plan.left_out else ""
    return canvas.titled(
        f"expected spending{missing}",
        x="year" if plan.years[0].year else "years from today",
        xlim=(edges[0] - 1, edges[-1] + 0.5),
        ylim=(0, None),
    )


def _ranges(sums: list[Sum]) -> list[tuple[str, Array]]:
    """The wider range and then the narrower, each with its lows and highs; or none."""
    each = {_TOGETHER: [s.range for s in sums], _INDEPENDENT: [s.independent_range for s in sums]}
    return [(label, np.array(ends).T) for label, ends in each.items() if sums[0].range]


def _draw_years(canvas: Canvas, plan: Plan, years: Array) -> None:
    axes, bottom = canvas.panels[0], np.zeros(len(years))
    for name, colour in _PARTS.items():
        if any(amounts := [year.spending[name] for year in plan.years]):
            canvas.legend[name] = axes.bar(years, amounts, bottom=bottom, color=colour)[0]
            bottom = bottom + amounts
    if not isnan(plan.yearly_budget):
        canvas.legend["budget for treatments"] = axes.axhline(plan.yearly_budget, **GUIDE)
    width = float(np.clip(80 / len(years), 0.6, 3))
    looks = (("0.6", width / 3), ("0.25", width))
    for (_, ends), (grey, thick) in zip(
        _ranges([y.total for y in plan.years]), looks, strict=False
    ):
        axes.vlines(years, *ends, color=grey, linewidth=thick)


def _draw_running(canvas: Canvas, sums: list[Sum], edges: Array) -> None:
    axes = canvas.panels[1]
    (canvas.legend["expected sum"],) = axes.plot(edges, [own.expected for own in sums], color="k")
    if sums[0].expected:
        canvas.legend["backlog"] = axes.plot(edges[0], sums[0].expected, "ko", ms=6, clip_on=False)[
            0
        ]
    for (label, ends), grey in zip(_ranges(sums), ("0.85", "0.55"), strict=False):
        canvas.legend[label] = axes.fill_between(edges, *ends, color=grey, linewidth=0)
