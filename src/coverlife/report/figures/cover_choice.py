"""What each cover leaves of the risk at the end of the design life, and the one to specify."""

from __future__ import annotations

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.answers.designs import swept_covers
from coverlife.report import terms
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import MOST_LINES, NO_GRID
from coverlife.report.figures.canvas import GUIDE, Canvas, line_style
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.figures.shares import show_as_shares
from coverlife.study.study import Study
from coverlife.study.task import Task


def _tries_covers(study: Study) -> bool:
    return study.task == Task.DESIGN and len(swept_covers(study) or ()) > 1


@figure(
    "cover_choice",
    lambda study: [View(())],
    when=_tries_covers,
    order=9,
    caption="The probability at the end of the design life, against the nominal cover. A cover is "
    "enough where its curve lies below the dashed limit. A dot marks the cover to specify.",
    own_layout=True,
)
def choice_figure(answer: Answer, view: View, wish: Layout) -> mpl.Figure:
    study, lead, chosen = answer.study, answer.lead, answer.lead.cover
    state, designs = chosen.outlook.limit_state, lead.rivals[:MOST_LINES]
    canvas, target = Canvas.of(1, height=2.7), study.targets[state]
    axes, lowest = canvas.panels[0], target / 100 if target < 0.01 else 0
    for number, design in enumerate(designs):
        outlook = next(own for own in design.outlooks if own.limit_state == state)
        covers, shares = np.transpose(list(outlook.pf_by_cover.items()))
        (line,) = axes.plot(covers, shares, **line_style(number))
        if name := terms.design(study, design):
            canvas.lines.append((name, line))
        if not design.obstacle:
            height = max(outlook.pf, lowest)
            axes.plot(
                design.nominal, height, "o", color=line.get_color(), ms=7, clip_on=height > 0.5
            )
            label = f"specify {design.nominal:g} mm" if len(designs) == 1 else "cover to specify"
            canvas.legend[label] = mpl.Line2D([], [], color="0.25", marker="o", ms=7, linestyle="")
    canvas.legend[f"limit, {terms.target(study, state)}"] = axes.axhline(target, **GUIDE)
    if len(asked := {design.code.cover for design in designs}) == 1 and (cover := asked.pop()):
        canvas.legend[f"the code's cover, {cover:g} mm"] = axes.axvline(cover, color="0.6", lw=2)
    if lowest:
        axes.set_ylim(lowest, min(max(axes.get_ylim()[1], 10 * target), 1.5))
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, np.clip(axes.get_ylim()[1], 1.2 * target, min(max(5 * target, 0.5), 1.01)))
    show_as_shares(canvas)
    canvas.label("nominal cover (mm)", f"probability of {terms.of_state(study, state).event}")
    held = [d for d in study.grid.dimensions if d in (study.grid.parts, *study.grid.what_ifs)]
    title = [f"after {chosen.design_life:g} years"]
    if named := terms.named(study, chosen.cell, (d for d in held if len(d) > 1)):
        title.append(f"for {named}")
    if len(designs) < len(lead.rivals):
        title.append(f"with {len(designs)} of the {len(lead.rivals):,} designs")
    return canvas.finish(", ".join(title), NO_GRID)
