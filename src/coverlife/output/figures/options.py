"""What each option does to Pf, what waiting costs, and the salt before and after a treatment."""

from __future__ import annotations

from typing import Any

import numpy as np

from coverlife.output import words
from coverlife.output.figures import mpl
from coverlife.output.figures.arrangement import Arrangement, arrange, cell_index
from coverlife.output.figures.canvas import COLOURS, GUIDE, MARKERS, Canvas, line_style, plain
from coverlife.output.figures.chloride import chloride_unit
from coverlife.output.figures.declare import Layout, View, figure
from coverlife.output.options import Option, options_of
from coverlife.output.results import Results
from coverlife.physics import treatment
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.study.axes import grid_axes
from coverlife.study.study import Study

_MOST_LINES, _MOST_PANELS, _SAMPLES = 6, 4, 512
_NOTHING: dict[str, Any] = {"color": "k", "linewidth": 1.5}
_UPRIGHT: dict[str, Any] = {"color": "0.45", "linewidth": 0.9}


def _at_what_ifs(study: Study) -> list[View]:
    held = (a for a in grid_axes(study) if len(a) > 1 and a.name not in study.option_dims)
    return [View(tuple(held))]


def _options(results: Results, view: View, wish: Layout) -> tuple[Arrangement, list[Option]]:
    study, plan = results.study, arrange(view, wish, most_lines=0)
    at = cell_index(study, plan.panel_positions()[0])
    return plan, options_of(results, at, study.priced_state)


def _best_of_each(options: list[Option]) -> list[Option]:
    """For each kind of treatment, the time at which it is cheapest; without prices, the first."""
    kinds = dict.fromkeys(option.what for option in options if not option.does_nothing)
    return [next(o for o in options if o.what == kind and not o.does_nothing) for kind in kinds]


def _calendar(study: Study, option: Option) -> tuple[float, str]:
    """What to add to an age for the horizontal axis, and what that then shows."""
    built = study.option("year_built").at(option.index)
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
    state, first, canvas = study.states[study.priced_state], options[0], Canvas.of(1)
    axes, (origin, x_label) = canvas.panels[0], _calendar(study, first)
    ages = np.array(study.ages.values)
    kept = slice(np.searchsorted(ages, first.end - 1e-9) + 1)

    def curve(option: Option, name: str) -> tuple[np.ndarray, np.ndarray]:
        pf = results.cell(option.index)[name].sel(limit_state=state.name)
        return origin + ages[kept], pf.values[kept]

    (canvas.legend["no treatment"],) = axes.plot(*curve(first, "pf_untreated"), **_NOTHING)
    treated = list(
        dict.fromkeys(_best_of_each(options) + [o for o in options if not o.does_nothing])
    )
    for number, option in enumerate(treated[:_MOST_LINES]):
        style, width = line_style(number), 2.6 if option.recommended else 1.5
        (line,) = axes.plot(*curve(option, "pf"), linewidth=width, **style)
        axes.plot(origin + option.age, option.pf_treated, "o", color=style["color"], ms=6)
        canvas.lines.append((option.name + (" (recommended)" if option.recommended else ""), line))
    if state.name not in study.yearly_targets:
        label = f"target, Pf = {words.target(study, state.name)}"
        canvas.legend[label] = axes.axhline(study.targets[state.name], **GUIDE)
    if (today := study.option("present_age").at(first.index)) is not None:
        canvas.legend["today"] = axes.axvline(origin + float(today), **_UPRIGHT)
    axes.set(xlim=(origin, origin + first.end), ylim=(0, None))
    canvas.label(x_label, f"probability of {state.label}, Pf")
    which = f"{_MOST_LINES} of the {len(treated):,}" if len(treated) > _MOST_LINES else "the"
    return canvas.finish(f"{study.title}: {which} treatments", plan)


def _times_are_chosen(study: Study) -> bool:
    timed = (d for d in study.dimensions if d.touches.intersection(treatment.TIMES))
    return study.decides and any(d.name in study.choices for d in timed)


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
    canvas, origin = Canvas.of(1), _calendar(study, options[0])[0]
    axes = canvas.panels[0]
    for number, best in enumerate(_best_of_each(options)[: len(COLOURS)]):
        own = [o for o in options if o.what == best.what and not o.does_nothing]
        ages, costs = np.array(sorted((option.age, option.cost) for option in own)).T
        (line,) = axes.plot(origin + ages, costs, marker=MARKERS[number], **line_style(number))
        canvas.lines.append((best.what, line))
        if best.recommended:
            ring: dict[str, Any] = {"ms": 13, "fillstyle": "none"}
            (canvas.legend["recommended"],) = axes.plot(origin + best.age, best.cost, "ko", **ring)
    if nothing := next((option for option in options if option.does_nothing), None):
        label = "doing nothing" + (" (recommended)" if nothing.recommended else "")
        canvas.legend[label] = axes.axhline(nothing.cost, **_NOTHING)
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.margins(y=0.12)
    span = words.cost_span(study, [options[0].index])
    x_label = "year of the treatment" if origin else "age at the treatment (yr)"
    canvas.label(x_label, words.in_currency(f"expected cost {span}", study))
    return canvas.finish(f"{study.title}: when to treat", plan)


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
    unit = chloride_unit(study, dict(zip(study.dims, options[0].index, strict=True)))
    shown = _best_of_each(options)[:_MOST_PANELS]
    if not (unit and shown and results.is_resolved(options[0].index)):
        canvas = Canvas.of(1)
        canvas.panels[0].set_title("no treated chloride profile in this case")
        return canvas.finish(f"{study.title}: chloride before and after", plan)
    canvas = Canvas.of(len(shown))
    for axes, option in zip(canvas.panels, shown, strict=True):
        axes.set_title(plain(option.name, 64 // canvas.columns))
        _draw_profiles(canvas, axes, results.preview(option.index, _SAMPLES).spots(unit), option)
    canvas.panels[0].set_ylim(bottom=0)
    canvas.label("depth from the old surface (mm)", words.with_unit("median chloride", unit))
    return canvas.finish(f"{study.title}: chloride before and after", plan)


def _draw_profiles(canvas: Canvas, axes: mpl.Axes, spots: TreatedSpots, option: Option) -> None:
    done, steel = spots.treatment, float(np.mean(spots.cover))
    top, joint = -float(np.median(done.added_cover)), float(np.median(done.replaced_depth))
    depths = np.unique([*np.linspace(top, 1.4 * max(steel, joint, 5.0), 80), 0.0, joint])
    soon = min(5.0, (option.end - option.age) / 2)
    profiles = spots.profiles(
        depths[:, None], np.array([option.age, option.age + soon, option.end])
    )
    medians = np.median(profiles, axis=2)
    labels = ("just before", f"{soon:g} years after", f"at the age of {option.end:g}")
    for number, (label, median) in enumerate(zip(labels, medians, strict=True)):
        (canvas.legend[label],) = axes.plot(depths, median, **line_style(number))
    if joint > top:
        canvas.legend["new layer"] = axes.axvspan(top, joint, color=COLOURS[4], alpha=0.2, lw=0)
    if np.any(done.coating):
        canvas.legend["coating"] = axes.axvline(top, color=COLOURS[3], linewidth=4, alpha=0.6)
    canvas.legend["steel, at the mean cover"] = axes.axvline(steel, **_UPRIGHT)
    canvas.legend["median threshold"] = axes.axhline(float(np.median(spots.critical)), **GUIDE)
