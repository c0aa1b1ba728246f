"""What each cover leaves of the risk at the end of the design life, and the one to specify."""

import numpy as np

from coverlife.answers.designs import swept_covers
from coverlife.report import terms
from coverlife.report.figures.arrangement import Arrangement
from coverlife.report.figures.canvas import (
    RING,
    Canvas,
    Guide,
    draw_guides,
    line_style,
)
from coverlife.report.figures.declare import figure, without_grid
from coverlife.report.figures.shares import show_as_shares
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_DESIGNS = 32  # so many lines can differ in colour or in dashes


def _tries_covers(study: Study) -> bool:
    return study.task == Task.DESIGN and len(swept_covers(study) or ()) > 1


@figure(
    "cover_choice",
    without_grid,
    when=_tries_covers,
    order=9,
    caption="The probability at the end of the design life, against the nominal cover. A cover is "
    "enough where its curve lies below the dashed limit. A dot marks each design's cover.",
    own_layout=True,
)
def choice_figure(plan: Arrangement) -> Canvas:
    study, lead, chosen = plan.study, plan.answer.lead, plan.answer.lead.cover
    state, designs = chosen.outlook.limit_state, lead.rivals[:_MOST_DESIGNS]
    canvas, target = Canvas.of(plan, height=2.7), study.targets[state]
    axes, lowest = canvas.panels[0], target / 100 if target < 0.01 else 0
    is_chosen_by_cost = not all(design.is_recommended or design.obstacle for design in designs)
    for number, design in enumerate(designs):
        outlook = next(own for own in design.outlooks if own.limit_state == state)
        covers, shares = np.transpose(list(outlook.pf_by_cover.items()))
        (line,) = axes.plot(covers, shares, **line_style(number))
        if name := terms.design(study, design):
            canvas.lines.append((name, line))
        if not design.obstacle:
            point = design.nominal, max(outlook.pf, lowest)
            axes.plot(*point, "o", color=line.get_color(), ms=7, clip_on=point[1] > 0.5)
            label = f"specify {design.nominal:g} mm" if len(designs) == 1 else "each design's cover"
            canvas.explain(label, marker="o", ms=7, linestyle="")
        if design.is_recommended and is_chosen_by_cost:
            (canvas.legend[f"recommended, {design.nominal:g} mm"],) = axes.plot(
                *point, clip_on=point[1] > 0.5, **RING
            )
    codes = [design.code.cover for design in designs]
    label = "the code's cover" + (f", {codes[0]:g} mm" if len({*codes}) == 1 and codes[0] else "")
    draw_guides(canvas, axes, [[Guide(label, mm, upright=True)] if mm else [] for mm in codes])
    if lowest:
        top = min(max(axes.get_ylim()[1], 10 * target), 1.5)
    else:
        top = np.clip(axes.get_ylim()[1], 1.2 * target, min(max(5 * target, 0.5), 1.01))
    axes.set_ylim(lowest, top)  # first, since a logarithmic scale may have nothing to go by
    show_as_shares(canvas, state, with_limit=True, is_log=lowest > 0)
    held = (d for d in (study.grid.parts, *study.grid.what_ifs) if d and len(d) > 1)
    canvas.subtitle = (named := terms.named(study, chosen.cell, held)) and f"for {named}"
    title = f"the choice of cover for a design life of {chosen.design_life:g} years"
    if len(designs) < len(lead.rivals):
        title += f", with {len(designs)} of the {len(lead.rivals):,} designs"
    return canvas.titled(
        title,
        x="nominal cover (mm)",
        y=f"probability of {terms.of_state(study, state).event}",
    )
