"""The alternatives, ranked by expected cost."""

from __future__ import annotations

from dataclasses import replace
from math import isnan

import numpy as np

from coverlife.engine.results.costs import Prices, over_cells
from coverlife.output import words
from coverlife.output.alternatives import PricedDesign, over_period, priced_designs
from coverlife.output.figures import mpl
from coverlife.output.figures.arrangement import arrange
from coverlife.output.figures.canvas import COLOURS, Canvas, plain
from coverlife.output.figures.declare import Layout, View, figure
from coverlife.output.results import Results
from coverlife.study.axes import state_axis

_MOST_BARS = 24


@figure(
    "alternatives",
    lambda study: [View((state_axis(study),))] * study.has_costs,
    order=5,
    caption="The top bar is the cheapest design over its life, each at the cover that costs it "
    "least. The orange part is its likely repairs, discounted to when it is built. A star marks "
    "one that misses the target or the code, or has another note in the table.",
    own_layout=True,
)
def alternatives_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, cube = results.study, results.cube
    several = len(study.limit_states) > 1 and "limit_state" not in wish.at
    plan = arrange(view, replace(wish, panels="limit_state" if several else None), most_lines=0)
    states = [study.limit_states[panel["limit_state"]] for panel in plan.panel_positions()]
    ranked = [priced_designs(results, state, _MOST_BARS + 1) for state in states]
    count = min(len(ranked[0]), _MOST_BARS)
    canvas = Canvas.of(len(states), columns=1, share=False, height=max(2.0, 0.8 + 0.3 * count))
    canvas.name_panels(plan)
    period = over_cells(cube, "input_costs_period", study.ages.until, cube.samples)
    covers = over_cells(cube, "input_cover_mean", 0.0, cube.samples)
    building = np.asarray(Prices.of_cells(cube, cube.samples).before_repairs(covers, period))
    for axes, designs in zip(canvas.panels, ranked, strict=True):
        rows, shown = -np.arange(count), designs[:count]
        built, total = np.array([(building[d.index], d.cost) for d in shown]).T
        canvas.legend["building and barriers"] = axes.barh(rows, built, color=COLOURS[0])[0]
        repairs = axes.barh(rows, total - built, left=built, color=COLOURS[4])
        canvas.legend["expected repairs"] = repairs[0]
        for row, design in zip(rows, shown, strict=True):
            cover = "" if isnan(design.cover) else f" at {words.number(design.cover, 4)} mm"
            text = f" {words.money(design.cost)}{cover}" + " *" * bool(design.remarks)
            axes.text(np.nan_to_num(design.cost), float(row), text, va="center", size="small")
        axes.set_yticks(rows, list(map(_label, shown)), size="small")
        axes.set(xlim=(0, 1.5 * np.nanmax([*total, 1e-9])), ylim=(0.4 - count, 0.6))
        axes.set_xlabel(plain(f"expected cost {over_period(shown)}", 40))
        axes.grid(axis="y", visible=False)
    which = (
        f"the {count} cheapest alternatives" if len(ranked[0]) > count else "alternatives by cost"
    )
    return canvas.finish(f"{study.title}: {which}", plan)


def _label(design: PricedDesign) -> str:
    """Each long part is cut on its own, so that what tells two designs apart stays."""
    room = max(60 // max(len(design.names), 1), 12)
    whole = len(design.name) <= 60
    parts = (x if whole or len(x) <= room else f"{x[: room - 1]}…" for x in design.names)
    return plain("; ".join(parts) or design.name, 34)
