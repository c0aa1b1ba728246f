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
from coverlife.report.figures.arrangement import MOST_PANELS, Arrangement, View
from coverlife.report.figures.canvas import (
    COLOURS,
    GUIDE,
    MARKERS,
    MONEY,
    RING,
    Canvas,
    line_style,
)
from coverlife.report.figures.chloride import chloride_unit, has_chloride
from coverlife.report.figures.declare import comparing, figure
from coverlife.report.figures.shares import show_as_shares
from coverlife.report.figures.years import time_axis
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_LINES, _MOST_PROFILES, _SAMPLES = 6, 4, 512
_NOTHING: dict[str, Any] = {"color": "k", "linewidth": 1.5}
_UPRIGHT: dict[str, Any] = {"color": "0.45", "linewidth": 0.9}


def _besides_treatments(study: Study) -> list[View]:
    return comparing(study, study.grid.treatment_dims)


def _part(plan: Arrangement) -> Part:
    """The structure or zone at which the figure is held."""
    grid, cell = plan.study.grid, plan.cell(plan.held)
    # A design's outcome leaves the cover and the mix open, which the figure holds.
    is_design = plan.study.task == Task.DESIGN
    parts = parts_at(plan.answer, cell) if is_design else plan.answer.outcome(cell).parts
    along = grid.parts
    return next(
        part
        for part in parts
        if not along or grid.position(part.cell, along) == grid.position(cell, along)
    )


def _best_treatments(part: Part) -> list[Option]:
    """For each kind of treatment, the time at which it is cheapest; without prices, the first."""
    return [option for option in best_of_each_kind(part.options) if not option.does_nothing]


@figure(
    "options",
    _besides_treatments,
    when=lambda study: study.is_treated,
    order=-3,
    caption="The damage under each option. A dot marks a treatment. A curve may go on rising after "
    "it, since what has entered the concrete goes on moving. It drops where steel is made good.",
    own_layout=True,
)
def options_figure(plan: Arrangement) -> Canvas:
    study, part, zones = plan.study, _part(plan), plan.study.grid.parts
    treated = sorted((o for o in part.options if not o.does_nothing), key=lambda own: own.age)
    name: Callable[[Option], str] = partial(terms.treatment, quoted=False)
    panels, title = [("", part, treated)], "the effect of each treatment"
    is_open = zones and zones.name not in plan.wish.at and study.task != Task.DESIGN
    if zones and zones.role == Role.ZONE and is_open:
        urgent = plan.answer.outcome(part.cell).parts[:MOST_PANELS]
        panels = [(zone.name, zone, _best_treatments(zone)) for zone in urgent]
        name = attrgetter("option")
        plan = replace(plan, held={dim: at for dim, at in plan.held.items() if dim != zones.name})
        title += " at its best time" if _times_are_chosen(study) else ""
        title += f", in the {len(urgent)} most urgent zones" if len(urgent) < len(zones) else ""
    elif len(treated) > _MOST_LINES:  # a panel for each kind, with a line for each time
        kinds = [best.option for best in _best_treatments(part)[:MOST_PANELS]]
        panels = [(kind, part, [own for own in treated if own.option == kind]) for kind in kinds]
        name = terms.date_of
    headings, parts, options_of_panels = zip(*panels, strict=True)
    canvas = Canvas.of(plan, headings, height=2.8 if len(panels) == 1 else 0)
    origins, time_label = time_axis(study, (own.cell for own in parts))
    styles: dict[str, dict[str, Any]] = {}
    for axes, own, options in zip(canvas.panels, parts, options_of_panels, strict=True):
        origin, best = origins[own.cell], own.recommended
        x, pf = _curve(plan.answer, own.options[0], own.limit_state, origin, untreated=True)
        (canvas.legend["no treatment"],) = axes.plot(x, pf, **_NOTHING)
        if own.age >= 0:
            canvas.legend["today"] = axes.axvline(origin + own.age, **_UPRIGHT)
        # A design is recommended with its own cover, which need not be the one that is held.
        if best and study.task != Task.DESIGN and (best.does_nothing or best in options):
            x, pf = _curve(plan.answer, best, own.limit_state, origin, best.does_nothing)
            (canvas.legend["recommended"],) = axes.plot(x, pf, color="0.8", lw=6, zorder=1)
        kept = next((i for i, option in enumerate(options) if option.is_recommended), None)
        for option in (options[i] for i in thinned(len(options), _MOST_LINES, kept)):
            style = styles.setdefault(name(option), line_style(len(styles) % _MOST_LINES))
            axes.plot(*_curve(plan.answer, option, own.limit_state, origin), **style)
            axes.plot(origin + option.age, option.pf_at_treatment, "o", c=style["color"], ms=6)
    canvas.lines = [(label, mpl.Line2D([], [], **style)) for label, style in styles.items()]
    canvas.panels[0].locator_params(axis="x", nbins=10 // canvas.columns, steps=[1, 2, 5, 10])
    show_as_shares(
        canvas, part.limit_state, with_limit=part.limit_state not in study.yearly_targets
    )
    is_thinned = max(map(len, options_of_panels)) > _MOST_LINES
    return canvas.titled(
        "the effect of some of the treatments" if is_thinned else title,
        x=time_label,
        y=terms.of_state(study, part.limit_state).measure,
        xlim=(
            min(origins.values()),
            max(origins[own.cell] + own.options[0].end_age for own in parts),
        ),
        ylim=(0, None),
    )


def _curve(
    answer: Answer, option: Option, state: str, origin: float, untreated: bool = False
) -> tuple[Array, Array]:
    """The times and Pf. As in the tables, steel that a treatment has made good does not count."""
    data = answer.cell(option.cell).sel(limit_state=state)
    ages, pf = data.age.values, data["pf_untreated" if untreated else "pf"].values
    if not untreated:
        pf = np.where(ages > option.age, since_renewal(data, pf), pf)
    kept = slice(np.searchsorted(ages, option.end_age - 1e-9) + 1)
    return origin + ages[kept], pf[kept]


def _times_are_chosen(study: Study) -> bool:
    timed = (d for d in study.grid.dimensions if d.touches.intersection(treatment.TIMES))
    return study.decides and any(d in study.grid.options for d in timed)


@figure(
    "treatment_timing",
    _besides_treatments,
    when=_times_are_chosen,
    order=-2,
    caption="The expected cost of each treatment, by when it is done. A treatment pays while its "
    "curve lies below the cost with no treatment.",
    own_layout=True,
)
def timing_figure(plan: Arrangement) -> Canvas:
    study, part, canvas = plan.study, _part(plan), Canvas.of(plan, height=2.6)
    axes, origin = canvas.panels[0], study.calendar.origin(part.cell) or 0
    treated = sorted((o for o in part.options if not o.does_nothing), key=attrgetter("age"))
    for number, best in enumerate(_best_treatments(part)[: len(COLOURS)]):
        points = [(origin + o.age, o.expected_cost) for o in treated if o.option == best.option]
        (line,) = axes.plot(*np.transpose(points), marker=MARKERS[number], **line_style(number))
        canvas.lines.append((best.option, line))
    for option in treated:
        point = origin + option.age, option.expected_cost
        if option.is_recommended:
            (canvas.legend["recommended"],) = axes.plot(*point, **RING)
        if option.is_over_budget:
            (canvas.legend["no room in the yearly budget"],) = axes.plot(*point, "kx", ms=9)
    if nothing := next((option for option in part.options if option.does_nothing), None):
        label = "no treatment" + (" (recommended)" if nothing.is_recommended else "")
        canvas.legend[label] = axes.axhline(nothing.expected_cost, **_NOTHING)
    axes.locator_params(axis="x", integer=True)
    axes.margins(y=0.12)
    axes.yaxis.set_major_formatter(MONEY)
    return canvas.titled(
        "when to treat",
        x="year of the treatment" if origin else "age at the treatment (yr)",
        y=terms.in_money(f"expected cost {terms.period(study, [part.cell])}", study),
    )


@figure(
    "treatment_profile",
    _besides_treatments,
    when=lambda study: study.is_treated and has_chloride(study),
    order=-1,
    caption="The chloride at a typical spot just before each treatment, and after it. The salt "
    "that is left spreads both ways, so the steel can gain chloride although little new enters.",
    own_layout=True,
)
def profile_figure(plan: Arrangement) -> Canvas:
    study, answer, part = plan.study, plan.answer, _part(plan)
    unit = chloride_unit(study, part.cell)
    # Sealing cracks leaves a typical spot as it was.
    kinds, seen = _best_treatments(part), (*treatment.LAYER, *treatment.COATS)
    shown = ([o for o in kinds if study.cell(o.cell).switched_on(seen)] or kinds)[:_MOST_PROFILES]
    if not (unit and shown and part.is_resolved):
        return Canvas.of(plan, ["there is no profile to show"]).titled("chloride before and after")
    canvas = Canvas.of(plan, [terms.treatment(option, quoted=False) for option in shown])
    year = study.calendar.year_at(part.cell, part.options[0].end_age)
    last = f"in {year}" if year else f"at the age of {part.options[0].end_age:g} years"
    for axes, option in zip(canvas.panels, shown, strict=True):
        _draw_profiles(
            canvas, axes, answer.preview(option.cell, _SAMPLES).spots(unit), option, last
        )
    return canvas.titled(
        "chloride before and after",
        x="depth from the old surface (mm)",
        y=words.with_unit("median chloride", unit),
        ylim=(0, None),
    )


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
        if number or option.age:  # new concrete has no profile before its treatment
            (canvas.legend[label],) = axes.plot(depths, median, **line_style(number))
    if joint > top:
        canvas.legend["new layer"] = axes.axvspan(top, joint, color=COLOURS[4], alpha=0.2, lw=0)
    if np.any(done.is_coated):
        canvas.legend["coating"] = axes.axvline(top, color=COLOURS[3], linewidth=4, alpha=0.6)
    canvas.legend["steel, at the mean cover"] = axes.axvline(steel, **_UPRIGHT)
    canvas.legend["median threshold"] = axes.axhline(float(np.median(spots.critical)), **GUIDE)
