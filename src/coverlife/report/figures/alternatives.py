"""The alternatives, ranked by expected cost."""

from math import isnan

import numpy as np

from coverlife.report import terms, words
from coverlife.report.figures.arrangement import Arrangement, View
from coverlife.report.figures.canvas import COLOURS, MONEY, Canvas, plain
from coverlife.report.figures.declare import comparing, figure
from coverlife.report.tables.alternatives import Alternative, alternatives, chosen_along
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_BARS = 24


def _are_treatments(study: Study) -> bool:
    return study.is_treated and study.task != Task.DESIGN


def _caption(study: Study, view: View) -> str:
    which = "option" if _are_treatments(study) else "design, each at the cover that it needs"
    to = "today" if study.costs.start.any() else "when it is built"
    return (
        f"The top bar is the cheapest {which}. The orange part is its likely repairs, discounted "
        f"to {to}. A star marks one that passes the limit, or has another note in the table."
    )


@figure(
    "alternatives",
    lambda study: comparing(study, chosen_along(study), by_state=True),
    when=lambda study: study.costs.are_given,
    order=5,
    caption=_caption,
    own_layout=True,
)
def alternatives_figure(plan: Arrangement) -> Canvas:
    study = plan.study
    ranked = [
        alternatives(plan.answer, [plan.cell(at)], study.limit_states[at["limit_state"]])[0]
        for at in plan.panel_positions()
    ]
    count = min(len(ranked[0]), _MOST_BARS)
    canvas = Canvas.of(plan, columns=1, share=False, height=max(2.0, 0.8 + 0.3 * count))
    paid_for = (
        "treatment and other outlay" if _are_treatments(study) else "construction and protection"
    )
    for axes, rivals in zip(canvas.panels, ranked, strict=True):
        rows, shown = range(count), rivals[:count]
        outlay, total = np.nan_to_num([(rival.outlay, rival.cost) for rival in shown]).T
        canvas.legend[paid_for] = axes.barh(rows, outlay, color=COLOURS[0])[0]
        repairs = axes.barh(rows, np.maximum(total - outlay, 0), left=outlay, color=COLOURS[4])
        canvas.legend["expected repairs"] = repairs[0]
        axes.bar_label(repairs, [_beside(study, rival) for rival in shown], padding=3, size="small")
        axes.set_yticks(rows, [plain(rival.name, 34) for rival in shown], size="small")
        axes.set_xlim(0, 1.5 * total.max() or 1)
        axes.locator_params(axis="x", nbins=4)
        axes.xaxis.set_major_formatter(MONEY)
        axes.grid(axis="y", visible=False)
    title = "alternatives by cost" if count > 1 else "expected cost"
    span = terms.period(study, (rival.cell for rival in shown))
    return canvas.titled(
        f"the {count} cheapest alternatives" if len(ranked[0]) > count else title,
        x=terms.in_money(f"expected cost {span}", study),
        ylim=(count - 0.4, -0.6),
    )


def _beside(study: Study, rival: Alternative) -> str:
    """What stands at the end of a bar: the cost with a design's cover, or why there is no cost."""
    if isnan(rival.cost):
        return plain("; ".join(rival.notes) or terms.NOT_KNOWN, 40, 1)
    has_cover = not (isnan(rival.cover) or _are_treatments(study))
    cover = f" at {words.number(rival.cover, 4)} mm" if has_cover else ""
    return f"{terms.rounded(rival.cost)}{cover}{' *' if rival.notes else ''}"
