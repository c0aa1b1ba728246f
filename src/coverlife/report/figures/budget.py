"""What a stock is expected to spend, year by year and in all."""

from __future__ import annotations

from typing import Any

import numpy as np

from coverlife.answers.results import Results
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import arrange, cell_index
from coverlife.report.figures.canvas import COLOURS, GUIDE, Canvas, plain
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.stock_plan import StockPlan
from coverlife.study.axes import grid_axes
from coverlife.study.study import Study

# From the bottom of a bar up. Treatments come first, so that the cap can be read against them.
_PARTS = {
    "treatments": COLOURS[1],
    "upkeep": COLOURS[4],
    "building": COLOURS[2],
    "barriers": COLOURS[3],
    "repairs": COLOURS[5],
}
_INDEPENDENT, _TOGETHER = "90 % band", "90 % band if all err together"


def _at_what_ifs(study: Study) -> list[View]:
    names = [d.name for d in study.grid.what_ifs]
    return [View(tuple(axis for axis in grid_axes(study) if axis.name in names))]


@figure(
    "budget",
    _at_what_ifs,
    when=lambda study: study.has_plan,
    order=-5,
    caption="Expected spending at today's prices, not discounted. Above, each year's without the "
    "backlog; a budget caps only the treatments. Below, the sum so far, which starts from the "
    "backlog. The wider band holds if the structures share the errors of their assumptions.",
    own_layout=True,
)
def budget_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, layout = results.study, arrange(view, wish, most_lines=0)
    plan = StockPlan(results, cell_index(study, layout.panel_positions()[0]))
    canvas = Canvas.of(2, columns=1, share=False, height=2.3)
    edges = (plan.first_year or 0) + np.arange(plan.spending.years + 1.0)
    if plan.stock.answered.any():
        _draw_years(canvas, plan, edges[:-1])
        _draw_running(canvas, plan, edges)
    for axes, name in zip(canvas.panels, ("in the year", "in all so far"), strict=True):
        axes.set(xlim=(edges[0] - 1, edges[-1] + 0.5), ylim=(0, None))
        axes.set_ylabel(plain(terms.in_money(name, study), 26))
        axes.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])  # type: ignore[call-arg]
        axes.yaxis.set_major_formatter(mpl.FuncFormatter(lambda value, _: f"{value:,.12g}"))
    canvas.panels[1].set_xlabel("year" if plan.first_year else "years from today")
    canvas.figure.align_ylabels()
    missing = f", without {words.some(plan.unanswered, 3)}" if plan.unanswered else ""
    return canvas.finish(f"expected spending{missing}", layout)


def _draw_years(canvas: Canvas, plan: StockPlan, years: Array) -> None:
    axes, spending, bottom = canvas.panels[0], plan.spending, np.zeros(len(years))
    for name, colour in _PARTS.items():
        if (amounts := spending.by_year[name]).any():
            canvas.legend[name] = axes.bar(years, amounts, bottom=bottom, color=colour)[0]
            bottom = bottom + amounts
    if plan.cap is not None:
        canvas.legend["budget for treatments"] = axes.axhline(plan.cap, **GUIDE)
    if spending.bands:
        width = float(np.clip(80 / len(years), 0.6, 3))
        axes.vlines(years, *spending.bands.yearly.together, color="0.6", linewidth=width / 3)
        axes.vlines(years, *spending.bands.yearly.independent, color="0.25", linewidth=width)


def _draw_running(canvas: Canvas, plan: StockPlan, edges: Array) -> None:
    axes, spending = canvas.panels[1], plan.spending
    (canvas.legend["expected sum"],) = axes.plot(edges, spending.running, color="k")
    if spending.backlog.any():
        mark: dict[str, Any] = {"markersize": 6, "clip_on": False}
        (canvas.legend["backlog"],) = axes.plot(edges[0], spending.running[0], "ko", **mark)
    if bands := spending.bands:
        for label, band, grey in (
            (_TOGETHER, bands.running.together, "0.85"),
            (_INDEPENDENT, bands.running.independent, "0.55"),
        ):
            canvas.legend[label] = axes.fill_between(edges, *band, color=grey, linewidth=0)
