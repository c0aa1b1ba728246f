"""What each cover leaves of the risk at the end of the design life, and the one to specify."""

from __future__ import annotations

import numpy as np

from coverlife.study.grid.regions import thinned
from coverlife.answers.results import Results
from coverlife.engine.results.curves import pf_at
from coverlife.physics.declare import Array
from coverlife.report import terms, words
from coverlife.report.cases import case_name, is_chosen, open_dimensions, recommends, varied
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import MOST_LINES, NO_GRID
from coverlife.report.figures.canvas import GUIDE, Canvas, line_style
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.figures.shares import show_as_shares
from coverlife.report.specification import Specification, specifications
from coverlife.study.study import Study


def specifies_a_cover(study: Study) -> bool:
    stands = study.calendar.has_ages or study.is_treated or study.grid.parts
    return bool(study.optimum) and not stands and recommends(study)


@figure(
    "cover_choice",
    lambda study: [View(())],
    when=specifies_a_cover,
    order=9,
    caption="The more cover, the less damage at the end of the design life. A cover is enough "
    "where its curve lies below the dashed limit. The dot is the cover to specify.",
    own_layout=True,
)
def choice_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, each = results.study, specifications(results)
    state = max(each, key=lambda own: own.calculated[1]).calculated[0][1]
    canvas, target = Canvas.of(1, height=2.7), study.targets[state]
    axes = canvas.panels[0]
    named = [d for d in varied(study) if d is not study.grid.covers]
    named = [d for d in named if is_chosen(study, d) or d in open_dimensions(study)]
    shown = [each[i] for i in thinned(len(each), MOST_LINES)]
    for number, own in enumerate(shown):
        covers, shares = _at_the_end(own, state)
        (line,) = axes.plot(covers, shares, **line_style(number))
        if named:
            canvas.lines.append((case_name(study, own.index, named), line))
        if covers[0] <= own.cover <= covers[-1]:
            height = np.exp(np.interp(own.cover, covers, np.log(np.maximum(shares, 1e-300))))
            height = max(height, target / 100) if target < 0.01 else height  # within the axes
            axes.plot(own.cover, height, "o", color=line.get_color(), ms=7, clip_on=height > 0.5)
            label = f"specify {words.number(own.cover)} mm" if len(each) == 1 else "to specify"
            canvas.legend[label] = mpl.Line2D([], [], color="0.25", marker="o", ms=7, linestyle="")
    canvas.legend[f"limit, {terms.target(study, state)}"] = axes.axhline(target, **GUIDE)
    if len(asked := {own.code.cover for own in each}) == 1 and (cover := asked.pop()):
        canvas.legend[f"the code's least, {cover:g} mm"] = axes.axvline(cover, color="0.6", lw=2)
    if target < 0.01:
        axes.set_ylim(target / 100, min(max(axes.get_ylim()[1], 10 * target), 1.5))
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, np.clip(axes.get_ylim()[1], 1.2 * target, min(max(5 * target, 0.5), 1.01)))
    show_as_shares(canvas)
    canvas.label("cover (mm)", terms.of_state(study, state).measure)
    some = f", in {len(shown)} of {len(each)} cases" if len(shown) < len(each) else ""
    return canvas.finish(f"after {each[0].life:g} years{some}", NO_GRID)


def _at_the_end(own: Specification, state: str) -> tuple[Array, Array]:
    name = "pf_worst_year" if state in own.study.yearly_targets else "pf"
    covers, curves = own.along_cover(name, state)
    return covers, pf_at(curves, own.results.cube.age.values, own.life)
