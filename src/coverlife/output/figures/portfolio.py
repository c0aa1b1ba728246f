"""The structures of a portfolio that are most at risk."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from coverlife.analysis.ranking import ranked, ranking_age
from coverlife.output import words
from coverlife.output.figures import mpl
from coverlife.output.figures.arrangement import arrange
from coverlife.output.figures.canvas import COLOURS, GUIDE, Canvas, plain
from coverlife.output.figures.declare import Layout, View, figure
from coverlife.output.results import Results
from coverlife.study.axes import grid_axes, state_axis
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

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
    caption="The top bar is the structure to look at first. Where structures have an age, a bar to "
    "the left is overdue. Consequences are not weighed.",
    own_layout=True,
)
def risk_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    several = len(study.limit_states) > 1 and "limit_state" not in wish.at
    plan = arrange(view, replace(wish, panels="limit_state" if several else None), most_lines=0)
    assert study.portfolio
    panels, count = plan.panel_positions(), min(len(study.portfolio), _MOST_BARS)
    canvas = Canvas.of(len(panels), columns=1, share=False, height=max(2.4, 0.8 + 0.24 * count))
    canvas.name_panels(plan)
    for axes, panel in zip(canvas.panels, panels, strict=True):
        state = study.limit_states[panel["limit_state"]]
        top = ranked(study, results.cube.isel(panel)).head(count)
        labels = [plain(label, 28, 1) for label in top[study.portfolio.name].values]
        rows = -np.arange(count)
        axes.set_yticks(rows, labels)
        axes.grid(axis="y", visible=False)
        draw = _draw_years_left if "remaining_life" in top else _draw_probability
        draw(canvas, axes, study, top, state)
    which = (
        f"the {count} of {len(study.portfolio):,} most at risk"
        if count < len(study.portfolio)
        else "ranked by risk"
    )
    return canvas.finish(f"{study.title}: {which}", plan)


def _draw_probability(
    canvas: Canvas, axes: mpl.Axes, study: Study, top: xr.Dataset, state: str
) -> None:
    rows, pf = -np.arange(top.pf.size), top.pf.values
    axes.barh(rows, np.nan_to_num(pf), color=COLOURS[0])
    for row, value in zip(rows[~(pf > 0)], pf[~(pf > 0)], strict=True):
        axes.text(0, row, f" {words.probability(value, top.samples.min())}", va="center", size=9)
    if state not in study.yearly_targets:
        canvas.legend["target"] = axes.axvline(study.targets[state], **GUIDE)
    label = study.states[state].label
    axes.set_xlabel(plain(f"probability of {label} by {words.number(ranking_age(study))} yr"))


def _draw_years_left(
    canvas: Canvas, axes: mpl.Axes, study: Study, top: xr.Dataset, state: str
) -> None:
    left = np.nan_to_num(top.remaining_life.values)
    axes.barh(-np.arange(len(left)), left, color=np.where(left < 0, COLOURS[1], COLOURS[0]))
    names = ("service_life", "input_present_age", "target_resolved")
    for row, (life, today, resolved) in enumerate(
        zip(*(top[n].values for n in names), strict=True)
    ):
        text = (
            "no age given" if np.isnan(today) else words.years_left(life, today, study.ages.until)
        )
        axes.text(
            max(left[row], 0), -row, f" {text if resolved else 'unresolved'}", va="center", size=9
        )
    canvas.legend["today"] = axes.axvline(0, **GUIDE)
    axes.margins(x=0.15)
    axes.set_xlabel(plain(f"remaining life against {study.states[state].label} (yr)"))
