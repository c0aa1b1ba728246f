"""Why an optimum lies where it does: the curves that its criterion weighs against each other."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from coverlife.answers import criteria
from coverlife.answers.criteria import Curves
from coverlife.answers.results import Results
from coverlife.engine.results.costs import Prices
from coverlife.engine.results.curves import pf_at
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, arrange
from coverlife.report.figures.canvas import COLOURS, Canvas
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.study.axes import axes_besides_cover, life_axis, state_axis
from coverlife.study.study import Study

_MAIN: dict[str, Any] = {"linestyle": "-"}
_PART: dict[str, Any] = {"linestyle": ":", "linewidth": 1.2}
_MARK: dict[str, Any] = {"marker": "o", "markersize": 6, "linestyle": "none"}


def _with_criterion(criterion: str, study: Study) -> list[View]:
    if not study.optimum or criterion not in study.optimum.criteria:
        return []
    return [View((*axes_besides_cover(study), life_axis(study), state_axis(study)))]


def _draw(
    results: Results,
    plan: Arrangement,
    criterion: str,
    labels: tuple[str, str],
    pair: Callable[[Curves, float], tuple[Array, Array]],
) -> Canvas:
    """Two curves against cover for each line, and a dot on the first at the optimum."""
    panels = plan.panel_positions()
    canvas = Canvas.of(len(panels))
    canvas.name_panels(plan)
    for axes, panel in zip(canvas.panels, panels, strict=True):
        for colour, line in zip(COLOURS, plan.line_positions(panel), strict=False):
            curves = Curves.read(results.study, results.cube.isel(line, missing_dims="ignore"))
            best = results.optimum.optimum_cover.sel(criterion=criterion).isel(line)
            main, part = pair(curves, float(best.design_life))
            axes.plot(curves.covers, main, color=colour, **_MAIN)
            axes.plot(curves.covers, part, color=colour, **_PART)
            axes.plot(best, np.interp(best, curves.covers, main), color=colour, **_MARK)
    canvas.name_lines(plan, lambda colour: mpl.Line2D([], [], color=colour))
    for label, style in zip((*labels, "optimum"), (_MAIN, _PART, _MARK), strict=True):
        canvas.legend[label] = mpl.Line2D([], [], color="0.25", **style)
    return canvas


@figure(
    "life_cycle_cost",
    partial(_with_criterion, "life_cycle_cost"),
    order=13,
    caption="More cover costs more to build and less to repair. The dot marks the cheapest cover; "
    "where the curve is flat around it, the choice matters little.",
)
def life_cycle_cost_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish, most_lines=4)
    prices: list[Prices] = []

    def pair(curves: Curves, life: float) -> tuple[Array, Array]:
        assert curves.prices
        prices.append(curves.prices)
        repairs = criteria.repair_cost(curves, life)
        return criteria.building_cost(curves, life, curves.covers) + repairs, repairs

    canvas = _draw(
        results, plan, "life_cycle_cost", ("total", "expected repairs, discounted"), pair
    )
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label(
        "nominal (mean) cover (mm)", f"cost ({study.costs.currency or 'currency of the inputs'})"
    )
    shown = {tuple(np.hstack([p.per_mm, p.repair, 100 * p.discount_rate])) for p in prices}
    terms = ""
    if len(shown) == 1:
        terms = " ({:g} a mm, {:g} a repair, discounted at {:g} %)".format(*min(shown))
    return canvas.finish(f"life-cycle cost{terms}", plan)


@figure(
    "equal_loss",
    partial(_with_criterion, "equal_loss"),
    order=12,
    caption="The optimum lies where the expected loss from too little cover equals that from too "
    "much.",
)
def equal_loss_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish, most_lines=4)
    assert study.optimum
    ratio = study.optimum.criteria["equal_loss"]["loss_ratio"]

    def pair(curves: Curves, life: float) -> tuple[Array, Array]:
        pf = pf_at(curves.pf, curves.ages, life)
        return pf, (1 - pf) * ratio

    labels = ("too little cover, Pf·L1", "too much cover, (1−Pf)·L2")
    canvas = _draw(results, plan, "equal_loss", labels, pair)
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label("nominal (mean) cover (mm)", "expected loss, as a share of L1")
    return canvas.finish(f"equal loss, L2/L1 = {words.number(ratio)}", plan)
