"""What each option does to Pf, what waiting costs, and the salt before and after a treatment."""

from __future__ import annotations

from typing import Any

import numpy as np

from coverlife.study.grid.regions import thinned
from coverlife.answers.results import Results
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
from coverlife.report.options import Option, options_of, when
from coverlife.study.axes import grid_axes
from coverlife.study.study import Study

_MOST_LINES, _MOST_PROFILES, _SAMPLES = 6, 4, 512
_NOTHING: dict[str, Any] = {"color": "k", "linewidth": 1.5}
_UPRIGHT: dict[str, Any] = {"color": "0.45", "linewidth": 0.9}


def _at_what_ifs(study: Study) -> list[View]:
    held = (a for a in grid_axes(study) if len(a) > 1 and a.name not in study.grid.treatment_dims)
    return [View(tuple(held))]


def _options(results: Results, view: View, wish: Layout) -> tuple[Arrangement, list[Option]]:
    study, plan = results.study, arrange(view, wish, most_lines=0)
    at = cell_index(study, plan.panel_positions()[0])
    return plan, options_of(results, at, study.costs.limit_state)


def _best_of_each(options: list[Option]) -> list[Option]:
    """For each kind of treatment, the time at which it is cheapest; without prices, the first."""
    kinds = dict.fromkeys(option.what for option in options if not option.does_nothing)
    return [next(o for o in options if o.what == kind and not o.does_nothing) for kind in kinds]


def _calendar(study: Study, option: Option) -> tuple[float, str]:
    """What to add to an age for the horizontal axis, and what that then shows."""
    built = study.setting("year_built").at(option.index)
    return (0.0, "age (yr)") if built is None else (float(built), "year")


@figure(
    "options",
    _at_what_ifs,
    when=lambda study: study.is_treated,
    order=-3,
    caption="The share of the surface that has reached the limit state under each option. A dot "
    "marks a treatment. A curve goes on rising after it, since the salt inside goes on moving; one "
    "that stays close to the black line comes too late, or is too weak.",
    own_layout=True,
)
def options_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, (plan, options) = results.study, _options(results, view, wish)
    treated = sorted((o for o in options if not o.does_nothing), key=lambda option: option.age)
    panels = {"": treated}
    if len(treated) > _MOST_LINES:  # a panel for each kind, with a line for each time
        kinds = [best.what for best in _best_of_each(options)[:MOST_PANELS]]
        panels = {kind: [option for option in treated if option.what == kind] for kind in kinds}
    canvas, shown = Canvas.of(len(panels), height=2.8 if len(panels) == 1 else 0), 0
    styles: dict[str, dict[str, Any]] = {}
    for axes, (kind, own) in zip(canvas.panels, panels.items(), strict=True):
        axes.set_title(plain(kind, 64 // canvas.columns))
        _draw_untreated(canvas, axes, results, options[0])
        best = next((i for i, option in enumerate(own) if option.recommended), None)
        for option in (own[i] for i in thinned(len(own), _MOST_LINES, best)):
            label = when(study, option.index, option.age) if kind else option.name
            style = styles.setdefault(label, line_style(len(styles) % _MOST_LINES))
            x, pf = _curve(results, option, "pf")
            if option.recommended:
                (canvas.legend["recommended"],) = axes.plot(x, pf, color="0.8", lw=6, zorder=1)
            axes.plot(x, pf, **style)
            axes.plot(x[0] + option.age, option.pf_treated, "o", color=style["color"], ms=6)
            shown += 1
    canvas.lines = [(label, mpl.Line2D([], [], **style)) for label, style in styles.items()]
    origin, x_label = _calendar(study, options[0])
    canvas.panels[0].set(xlim=(origin, origin + options[0].end), ylim=(0, None))
    canvas.panels[0].locator_params(axis="x", nbins=8 // canvas.columns)
    show_as_shares(canvas)
    canvas.label(x_label, terms.of_state(study, study.costs.limit_state).measure)
    which = f"{shown} of the {len(treated):,}" if shown < len(treated) else "the"
    return canvas.finish(f"{which} treatments", plan)


def _curve(results: Results, option: Option, name: str) -> tuple[Array, Array]:
    pf = results.cell(option.index)[name].sel(limit_state=results.study.costs.limit_state)
    kept = slice(np.searchsorted(pf.age.values, option.end - 1e-9) + 1)
    return _calendar(results.study, option)[0] + pf.age.values[kept], pf.values[kept]


def _draw_untreated(canvas: Canvas, axes: mpl.Axes, results: Results, option: Option) -> None:
    """With today and the target."""
    study, state = results.study, results.study.costs.limit_state
    x, pf = _curve(results, option, "pf_untreated")
    (canvas.legend["no treatment"],) = axes.plot(x, pf, **_NOTHING)
    if state not in study.yearly_targets:
        label = f"limit, {terms.target(study, state)}"
        canvas.legend[label] = axes.axhline(study.targets[state], **GUIDE)
    if (today := study.calendar.age_today(option.index)) is not None:
        canvas.legend["today"] = axes.axvline(x[0] + float(today), **_UPRIGHT)


def _times_are_chosen(study: Study) -> bool:
    timed = (d for d in study.grid.dimensions if d.touches.intersection(treatment.TIMES))
    return study.decides and any(d.name in study.grid.choices for d in timed)


@figure(
    "treatment_timing",
    _at_what_ifs,
    when=_times_are_chosen,
    order=-2,
    caption="What each treatment costs in all, by when it is done. It pays while its curve lies "
    "below the cost of doing nothing. Where the curve rises through that line, its window closes.",
    own_layout=True,
)
def timing_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, (plan, options) = results.study, _options(results, view, wish)
    canvas, origin = Canvas.of(1, height=2.6), _calendar(study, options[0])[0]
    axes = canvas.panels[0]
    for number, best in enumerate(_best_of_each(options)[: len(COLOURS)]):
        own = [o for o in options if o.what == best.what and not o.does_nothing]
        own = [option for option in own if option.is_open] or own
        ages, costs = np.array(sorted((option.age, option.cost) for option in own)).T
        (line,) = axes.plot(origin + ages, costs, marker=MARKERS[number], **line_style(number))
        canvas.lines.append((best.what, line))
        for chosen in (option for option in own if option.recommended):
            ring: dict[str, Any] = {"ms": 13, "fillstyle": "none"}
            x, y = origin + chosen.age, chosen.cost
            (canvas.legend["recommended"],) = axes.plot(x, y, "ko", **ring)
    if nothing := next((option for option in options if option.does_nothing), None):
        label = "doing nothing" + (" (recommended)" if nothing.recommended else "")
        canvas.legend[label] = axes.axhline(nothing.cost, **_NOTHING)
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.margins(y=0.12)
    axes.yaxis.set_major_formatter(mpl.FuncFormatter(lambda x, _: f"{x:,.10g}"))
    span = terms.period(study, [options[0].index])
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
def profile_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, (plan, options) = results.study, _options(results, view, wish)
    unit = chloride_unit(study, dict(zip(study.grid.dims, options[0].index, strict=True)))
    # Sealing cracks leaves a typical spot as it was.
    kinds, seen = _best_of_each(options), (*treatment.LAYER, *treatment.COATS)
    shown = ([o for o in kinds if study.cell(o.index).switched_on(seen)] or kinds)[:_MOST_PROFILES]
    if not (unit and shown and results.is_resolved(options[0].index)):
        canvas = Canvas.of(1)
        canvas.panels[0].set_title("no treated chloride profile in this case")
        return canvas.finish("chloride before and after", plan)
    canvas = Canvas.of(len(shown))
    for axes, option in zip(canvas.panels, shown, strict=True):
        axes.set_title(plain(option.name, 64 // canvas.columns))
        spots = results.preview(option.index, _SAMPLES).spots(unit)
        _draw_profiles(canvas, axes, spots, option, when(study, option.index, option.end))
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label("depth from the old surface (mm)", words.with_unit("median chloride", unit))
    return canvas.finish("chloride before and after", plan)


def _draw_profiles(
    canvas: Canvas, axes: mpl.Axes, spots: TreatedSpots, option: Option, last: str
) -> None:
    done, steel = spots.treatment, float(np.mean(spots.cover))
    top, joint = -float(np.median(done.added_cover)), float(np.median(done.replaced_depth))
    depths = np.unique([*np.linspace(top, 1.4 * max(steel, joint, 5.0), 80), 0.0, joint])
    soon = min(5.0, (option.end - option.age) / 2)
    profiles = spots.profiles(
        depths[:, None], np.array([option.age, option.age + soon, option.end])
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
