"""The structures of a portfolio that are most at risk."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coverlife.analysis.ranking import ranked, ranking_age
from coverlife.engine.curves import T95
from coverlife.output import words
from coverlife.output.figures import mpl
from coverlife.output.figures.arrangement import arrange
from coverlife.output.figures.canvas import COLOURS, GUIDE, Canvas, plain
from coverlife.output.figures.declare import Layout, View, figure
from coverlife.output.results import Results
from coverlife.study.axes import (
    grid_axes,
    state_axis,
)
from coverlife.study.study import Study

_MOST_BARS = 25


def _of_portfolio(study: Study) -> list[View]:
    if not study.portfolio:
        return []
    others = (axis for axis in grid_axes(study) if axis.name != study.portfolio.name)
    return [View((state_axis(study), *others))]


@figure(
    "risk",
    _of_portfolio,
    order=0,
    caption="The longest bar is the structure to look at first. A bar that passes the dashed line "
    "misses the target. Consequences are not weighed.",
    own_layout=True,
)
def risk_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    several = len(study.limit_states) > 1 and "limit_state" not in wish.at
    plan = arrange(view, replace(wish, panels="limit_state" if several else None), most_lines=0)
    assert study.portfolio
    panels, count = plan.panel_positions(), min(len(study.portfolio), _MOST_BARS)
    canvas = Canvas.of(len(panels), columns=1, share=False, height=max(2.4, 0.8 + 0.2 * count))
    canvas.name_panels(plan)
    for axes, panel in zip(canvas.panels, panels, strict=True):
        state = study.limit_states[panel["limit_state"]]
        top = ranked(study, results.cube.isel(panel)).head(count)
        labels = [plain(label, 36, 1) for label in top[study.portfolio.name].values]
        rows = -np.arange(count)
        axes.barh(rows, top.pf, xerr=T95 * top.pf_se, color=COLOURS[0])
        for row in rows[top.pf.values == 0]:
            axes.text(0, row, f" {words.probability(0, top.samples.min())}", va="center", size=7)
        axes.set_yticks(rows, labels)
        axes.grid(axis="y", visible=False)
        if state not in study.yearly_targets:
            canvas.legend["target"] = axes.axvline(study.targets[state], **GUIDE)
        axes.set_xlabel(
            f"probability of {study.states[state].label} by {words.number(ranking_age(study))} yr"
        )
    which = (
        f"the {count} of {len(study.portfolio):,} most at risk"
        if count < len(study.portfolio)
        else "ranked by risk"
    )
    return canvas.finish(f"{study.title}: {which}", plan)
