"""Why an optimum lies where it does: the curves that its criterion weighs against each other."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coverlife.answers import criteria
from coverlife.answers.criteria import Curves
from coverlife.engine.results.costs import Prices
from coverlife.engine.results.curves import pf_at
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, View
from coverlife.report.figures.canvas import (
    COLOURS,
    Canvas,
)
from coverlife.report.figures.declare import figure
from coverlife.study.axes import axes_besides_cover, life_axis, state_axis
from coverlife.study.study import Study

_MAIN: dict[str, Any] = {"linestyle": "-"}
_PART: dict[str, Any] = {"linestyle": ":", "linewidth": 1.2}
_MARK: dict[str, Any] = {"marker": "o", "markersize": 6, "linestyle": "none"}


def _besides_cover(study: Study) -> list[View]:
    return [View((*axes_besides_cover(study), life_axis(study), state_axis(study)))]


def _draw(
    plan: Arrangement,
    criterion: str,
    labels: tuple[str, str],
    pair: Callable[[Curves, float], tuple[Array, Array]],
) -> Canvas:
    """Two curves against cover for each line, and a dot on the first at the optimum."""
    canvas, answer = Canvas.of(plan), plan.answer
    for axes, lines in canvas.each_panel():
        for colour, line in zip(COLOURS, lines, strict=False):
            curves = Curves.read(plan.study, answer.cube.isel(line, missing_dims="ignore"))
            best = answer.optimum.optimum_cover.sel(criterion=criterion).isel(line)
            main, part = pair(curves, float(best.design_life))
            axes.plot(curves.covers, main, color=colour, **_MAIN)
            axes.plot(curves.covers, part, color=colour, **_PART)
            axes.plot(best, np.interp(best, curves.covers, main), color=colour, **_MARK)
    canvas.name_lines(lambda colour: mpl.Line2D([], [], color=colour))
    for label, style in zip((*labels, "optimum"), (_MAIN, _PART, _MARK), strict=True):
        canvas.explain(label, **style)
    return canvas


@figure(
    "life_cycle_cost",
    _besides_cover,
    when=lambda study: study.optimum and "life_cycle_cost" in study.optimum.criteria,
    most_lines=4,
    order=13,
    caption="More cover costs more to build and less to repair. The dot marks the cheapest cover; "
    "where the curve is flat around it, the choice matters little.",
)
def life_cycle_cost_figure(plan: Arrangement) -> Canvas:
    prices: list[Prices] = []

    def pair(curves: Curves, life: float) -> tuple[Array, Array]:
        assert curves.prices
        prices.append(curves.prices)
        repairs = criteria.repair_cost(curves, life)
        return criteria.building_cost(curves, life, curves.covers) + repairs, repairs

    canvas = _draw(plan, "life_cycle_cost", ("total", "expected repairs, discounted"), pair)
    shown = {tuple(np.hstack([p.per_mm, p.repair, 100 * p.discount_rate])) for p in prices}
    terms = ""
    if len(shown) == 1:
        terms = " ({:g} a mm, {:g} a repair, discounted at {:g} %)".format(*min(shown))
    return canvas.titled(
        f"life-cycle cost{terms}",
        x="nominal (mean) cover (mm)",
        y=f"cost ({plan.study.costs.currency or 'currency of the inputs'})",
        ylim=(0, None),
    )


@figure(
    "equal_loss",
    _besides_cover,
    when=lambda study: study.optimum and "equal_loss" in study.optimum.criteria,
    most_lines=4,
    order=12,
    caption="The optimum lies where the expected loss from too little cover equals that from too "
    "much.",
)
def equal_loss_figure(plan: Arrangement) -> Canvas:
    assert plan.study.optimum
    ratio = plan.study.optimum.criteria["equal_loss"]["loss_ratio"]

    def pair(curves: Curves, life: float) -> tuple[Array, Array]:
        pf = pf_at(curves.pf, curves.ages, life)
        return pf, (1 - pf) * ratio

    labels = ("too little cover, Pf·L1", "too much cover, (1−Pf)·L2")
    return _draw(plan, "equal_loss", labels, pair).titled(
        f"equal loss, L2/L1 = {words.number(ratio)}",
        x="nominal (mean) cover (mm)",
        y="expected loss, as a share of L1",
        ylim=(0, None),
    )
