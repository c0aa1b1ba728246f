"""What each option does to Pf, what waiting costs, and the salt before and after a treatment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.answers.options import Option, best_of_each_kind
from coverlife.answers.parts import Part, parts_at
from coverlife.engine.results.costs import since_renewal
from coverlife.physics import treatment
from coverlife.physics.declare import Array
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.report import terms, words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import MOST_PANELS, Arrangement, arrange, cell_index
from coverlife.report.figures.canvas import COLOURS, GUIDE, MARKERS, Canvas, line_style, plain
from coverlife.report.figures.chloride import chloride_unit
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.report.figures.shares import show_as_shares
from coverlife.study.axes import grid_axes
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_LINES, _MOST_PROFILES, _SAMPLES = 6, 4, 512
_NOTHING: dict[str, Any] = {"color": "k", "linewidth": 1.5}
_UPRIGHT: dict[str, Any] = {"color": "0.45", "linewidth": 0.9}


def _at_what_ifs(study: Study) -> list[View]:
    held = (a for a in grid_axes(study) if len(a) > 1 and a.name not in study.grid.treatment_dims)
    return [View(tuple(held))]


def _part(answer: Answer, view: View, wish: Layout) -> tuple[Arrangement, Part]:
    """The structure or zone at which the figure is held."""
    study, plan = answer.study, arrange(view, wish, most_lines=0)
    cell = cell_index(study, plan.panel_positions()[0])
    parts = answer.outcome(cell).parts
    if study.task == Task.DESIGN:  # its outcomes leave the cover and the mix open
        parts = parts_at(answer, cell)
    along = study.grid.parts
    name = along and along.values[study.grid.position(cell, along)]
    return plan, next(part for part in parts if not along or part.name == name)


def _best_treatments(part: Part) -> list[Option]:
    """For each kind of treatment, the time at which it is cheapest; without prices, the first."""
    return [option for option in best_of_each_kind(part.options) if not option.does_nothing]


def _calendar(study: Study, option: Option) -> tuple[float, str]:
    """What to add to an age for the horizontal axis, and what that then shows."""
    origin = study.calendar.origin(option.cell)
    return (0.0, "age (yr)") if origin is None else (origin, "year")


@figure(
    "options",
    _at_what_ifs,
    when=lambda study: study.is_treated,
    order=-3,
    caption="The damage under each option. A dot marks a treatment. A curve may go on rising after "
    "it, since what has entered the concrete goes on moving. It drops where steel is made good.",
    own_layout=True,
)
def options_figure(answer: Answer, view: View, wish: Layout) -> mpl.Figure:
    study, (plan, part) = answer.study, _part(answer, view, wish)
    treated = sorted((o for o in part.options if not o.does_nothing), key=lambda own: own.age)
    zones = study.grid.parts if study.grid.parts and study.grid.parts.role == Role.ZONE else None
    name: Callable[[Option], str] = partial(terms.treatment, quoted=False)
    panels, title = [("", part, treated)], "the treatments"
    if zones and zones.name not in wish.at and study.task != Task.DESIGN:
        each = answer.outcome(part.cell).parts[:MOST_PANELS]
        panels, name = (
            [(own.name, own, _best_treatments(own)) for own in each],
            attrgetter("option"),
        )
        plan = replace(plan, held=tuple(own for own in plan.held if own[0].name != zones.name))
        title = "each treatment at its best time"
        title += f", in the {len(each)} most urgent zones" if len(each) < len(zones) else ""
    elif len(treated) > _MOST_LINES:  # a panel for each kind, with a line for each time
        kinds = [best.option for best in _best_treatments(part)[:MOST_PANELS]]
        panels = [(kind, part, [own for own in treated if own.option == kind]) for kind in kinds]
        name = terms.date_of
    canvas = Canvas.of(len(panels), height=2.8 if len(panels) == 1 else 0)
    styles: dict[str, dict[str, Any]] = {}
    for axes, (heading, own, options) in zip(canvas.panels, panels, strict=True):
        axes.set_title(plain(heading, 64 // canvas.columns))
        _draw_untreated(canvas, axes, answer, own)
        best = next((i for i, option in enumerate(options) if option.is_recommended), None)
        for option in (options[i] for i in thinned(len(options), _MOST_LINES, best)):
            style = styles.setdefault(name(option), line_style(len(styles) % _MOST_LINES))
            x, pf = _curve(answer, option, own.limit_state)
            if option.is_recommended:
                (canvas.legend["recommended"],) = axes.plot(x, pf, color="0.8", lw=6, zorder=1)
            axes.plot(x, pf, **style)
            axes.plot(x[0] + option.age, option.pf_at_treatment, "o", color=style["color"], ms=6)
    canvas.lines = [(label, mpl.Line2D([], [], **style)) for label, style in styles.items()]
    origin, x_label = _calendar(study, part.options[0])
    canvas.panels[0].set(xlim=(origin, origin + part.end_age), ylim=(0, None))
    canvas.panels[0].locator_params(axis="x", nbins=8 // canvas.columns)
    show_as_shares(canvas)
    canvas.label(x_label, terms.of_state(study, part.limit_state).measure)
    if any(len(options) > _MOST_LINES for *_, options in panels):
        title = "some of the treatments"
    return canvas.finish(title, plan)


def _curve(
    answer: Answer, option: Option, state: str, untreated: bool = False
) -> tuple[Array, Array]:
    """From the treatment on, it leaves out the steel that is made good, as the tables do."""
    data = answer.cell(option.cell).sel(limit_state=state)
    ages, pf = data.age.values, data["pf_untreated" if untreated else "pf"].values
    if not untreated:
        pf = np.where(ages > option.age, since_renewal(data, pf), pf)
    kept = slice(np.searchsorted(ages, option.end_age - 1e-9) + 1)
    return _calendar(answer.study, option)[0] + ages[kept], pf[kept]


def _draw_untreated(canvas: Canvas, axes: mpl.Axes, answer: Answer, part: Part) -> None:
    """With today and the target."""
    study, state, option = answer.study, part.limit_state, part.options[0]
    x, pf = _curve(answer, option, state, untreated=True)
    (canvas.legend["no treatment"],) = axes.plot(x, pf, **_NOTHING)
    if state not in study.yearly_targets:
        label = f"limit, {terms.target(study, state)}"
        canvas.legend[label] = axes.axhline(study.targets[state], **GUIDE)
    if (today := study.calendar.age_today(option.cell)) is not None:
        canvas.legend["today"] = axes.axvline(x[0] + float(today), **_UPRIGHT)


def _times_are_chosen(study: Study) -> bool:
    timed = (d for d in study.grid.dimensions if d.touches.intersection(treatment.TIMES))
    return study.decides and any(d in study.grid.options for d in timed)


@figure(
    "treatment_timing",
    _at_what_ifs,
    when=_times_are_chosen,
    order=-2,
    caption="The expected cost of each treatment, by when it is done. A treatment pays while its "
    "curve lies below the cost of doing nothing.",
    own_layout=True,
)
def timing_figure(answer: Answer, view: View, wish: Layout) -> mpl.Figure:
    study, (plan, part) = answer.study, _part(answer, view, wish)
    options = part.options
    canvas, origin = Canvas.of(1, height=2.6), _calendar(study, options[0])[0]
    axes = canvas.panels[0]
    for number, best in enumerate(_best_treatments(part)[: len(COLOURS)]):
        own = [o for o in options if o.option == best.option and not o.does_nothing]
        ages, costs = np.array(sorted((option.age, option.expected_cost) for option in own)).T
        (line,) = axes.plot(origin + ages, costs, marker=MARKERS[number], **line_style(number))
        canvas.lines.append((best.option, line))
        for chosen in (option for option in own if option.is_recommended):
            ring: dict[str, Any] = {"ms": 13, "fillstyle": "none"}
            x, y = origin + chosen.age, chosen.expected_cost
            (canvas.legend["recommended"],) = axes.plot(x, y, "ko", **ring)
    if nothing := next((option for option in options if option.does_nothing), None):
        label = "doing nothing" + (" (recommended)" if nothing.is_recommended else "")
        canvas.legend[label] = axes.axhline(nothing.expected_cost, **_NOTHING)
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.margins(y=0.12)
    axes.yaxis.set_major_formatter(mpl.FuncFormatter(lambda x, _: f"{x:,.10g}"))
    span = terms.period(study, [options[0].cell])
    x_label = "year of the treatment" if origin else "age at the treatment (yr)"
    canvas.label(x_label, terms.in_money(f"expected cost {span}", study))
    return canvas.finish("when to treat", plan)


@figure(
    "treatment_profile",
    _at_what_ifs,
    when=lambda study: study.is_treated and any(model.clock for model in study.models),
    order=-1,
    caption="The chloride at a typical spot just before each treatment, and after it. The salt "
    "that is left spreads both ways, so the steel can gain chloride although little new enters.",
    own_layout=True,
)
def profile_figure(answer: Answer, view: View, wish: Layout) -> mpl.Figure:
    study, (plan, part) = answer.study, _part(answer, view, wish)
    options = part.options
    unit = chloride_unit(study, dict(zip(study.grid.dims, options[0].cell, strict=True)))
    # Sealing cracks leaves a typical spot as it was.
    kinds, seen = _best_treatments(part), (*treatment.LAYER, *treatment.COATS)
    shown = ([o for o in kinds if study.cell(o.cell).switched_on(seen)] or kinds)[:_MOST_PROFILES]
    if not (unit and shown and answer.is_resolved(options[0].cell)):
        canvas = Canvas.of(1)
        canvas.panels[0].set_title("no treated chloride profile in this case")
        return canvas.finish("chloride before and after", plan)
    canvas = Canvas.of(len(shown))
    for axes, option in zip(canvas.panels, shown, strict=True):
        axes.set_title(plain(terms.treatment(option, quoted=False), 64 // canvas.columns))
        spots = answer.preview(option.cell, _SAMPLES).spots(unit)
        _draw_profiles(canvas, axes, spots, option, "at the end of the years counted")
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label("depth from the old surface (mm)", words.with_unit("median chloride", unit))
    return canvas.finish("chloride before and after", plan)


def _draw_profiles(
    canvas: Canvas, axes: mpl.Axes, spots: TreatedSpots, option: Option, last: str
) -> None:
    done, steel = spots.treatment, float(np.mean(spots.cover))
    top, joint = -float(np.median(done.added_cover)), float(np.median(done.replaced_depth))
    depths = np.unique([*np.linspace(top, 1.4 * max(steel, joint, 5.0), 80), 0.0, joint])
    soon = min(5.0, (option.end_age - option.age) / 2)
    profiles = spots.profiles(
        depths[:, None], np.array([option.age, option.age + soon, option.end_age])
    )
    medians = np.median(profiles, axis=2)
    labels = ("just before", f"{soon:g} years after", last)
    for number, (label, median) in enumerate(zip(labels, medians, strict=True)):
        (canvas.legend[label],) = axes.plot(depths, median, **line_style(number))
    if joint > top:
        canvas.legend["new layer"] = axes.axvspan(top, joint, color=COLOURS[4], alpha=0.2, lw=0)
    if np.any(done.is_coated):
        canvas.legend["coating"] = axes.axvline(top, color=COLOURS[3], linewidth=4, alpha=0.6)
    canvas.legend["steel, at the mean cover"] = axes.axvline(steel, **_UPRIGHT)
    canvas.legend["median threshold"] = axes.axhline(float(np.median(spots.critical)), **GUIDE)
