"""What the observations changed: Pf, each uncertain input, and the fit to the cores."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import betaincinv, ndtri

from coverlife.engine.assessment.readings import predictor
from coverlife.engine.sampling.factors import factor_at
from coverlife.output import words
from coverlife.output.figures import mpl
from coverlife.output.figures.arrangement import Arrangement, Position, Spread, arrange, cell_index
from coverlife.output.figures.canvas import (
    COLOURS,
    DOUBT,
    GUIDE,
    Canvas,
    Curve,
    Guide,
    draw_lines,
    logarithmic,
    plain,
    x_label,
)
from coverlife.output.figures.declare import Layout, View, figure
from coverlife.output.figures.probability import LIFE_ENDS, along_x, for_each_state, with_target
from coverlife.output.results import Results
from coverlife.physics.declare import Array
from coverlife.study.axes import grid_axes
from coverlife.study.checks.needs import observed_cell
from coverlife.study.grid.per_cell import Index
from coverlife.study.observations.kinds import PROFILE, Count, Measured, Observations, Spot
from coverlife.study.study import Study

_MOST_PANELS, _SAMPLES = 12, 2048


def _where_uncertain(study: Study) -> list[View]:
    """Cells are rival guesses or other structures, so only the report's own is drawn unasked."""
    views = for_each_state(study) if study.uncertain_inputs else []
    return [replace(view, idle=study.dims) for view in views]


def _caption(study: Study, view: View) -> str:
    assert view.state
    if view.state.counted:
        return (
            "The share of the surface that has reached the limit state: the best estimate, in a "
            "band that holds this structure's own share nine times in ten. Repair falls due where "
            "the curve crosses the dashed target, and may do so anywhere that the band does."
        )
    shows = "The probability by each age, with the doubt about the inputs in it. It has no band."
    return with_target(shows, LIFE_ENDS)(study, view)


@figure("assessment", _where_uncertain, order=1, caption=_caption)
def assessment_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, state = results.study, view.state
    assert state
    plan, cube = arrange(view, wish, most_lines=3), results.cube.sel(limit_state=state.name)

    by_age = bool(plan.x and plan.x.axis.name == "age")
    if plan.x and by_age:
        lines = (line for at in plan.panel_positions() for line in plan.line_positions(at))
        last = max(_horizon(results, cell_index(study, line), state.name) for line in lines)
        ages = plan.x.axis.values[: np.searchsorted(study.ages.values, last) + 1]
        plan = replace(
            plan, x=Spread(replace(plan.x.axis, values=ages), words.thinned(len(ages), 1001))
        )

    def curve_at(line: Position) -> Curve:
        pf, low, high, prior = along_x(
            plan, line, cube.pf, cube.pf_low, cube.pf_high, cube.pf_prior
        )
        index = cell_index(study, line)
        today = study.option("present_age").at(index)
        return Curve(
            pf,
            low,
            high,
            before=prior if study.observations.at(index) else None,
            note="unresolved" * bool(np.isnan(pf).all()),
            guides=[Guide("today", float(today), upright=True)] if by_age and today else (),
        )

    canvas = draw_lines(plan, curve_at, band=DOUBT)
    target = study.targets[state.name]
    for axes, panel in zip(canvas.panels, plan.panel_positions(), strict=True):
        if state.name not in study.yearly_targets:
            label = f"target, Pf = {words.target(study, state.name)}"
            canvas.legend[label] = axes.axhline(target, **GUIDE)
        if by_age:
            cells = [cell_index(study, line) for line in plan.line_positions(panel)]
            _mark_counts(canvas, axes, study, cells, state.name)
    first = canvas.panels[0]
    if state.counted:
        first.set_ylim(0, min(first.get_ylim()[1], 1.01))
    else:
        first.set(yscale="log", ylim=(target / 1000, 1.5))
    canvas.label(x_label(plan), f"probability of {state.label}, Pf")
    return canvas.finish(f"{study.title}: {state.label} in this structure", plan)


def _horizon(results: Results, index: Index, state: str) -> float:
    """An age well past all that decides the repair, so that a long run does not squeeze it."""
    study = results.study
    latest = results.cell(index).service_life_high.sel(limit_state=state).item()
    counted = [item.age for item in study.observations.at(index) if isinstance(item, Count)]
    today = float(study.option("present_age").at(index) or 0)
    return np.inf if np.isnan(latest) else 1.5 * max(latest, today, *counted, 10 * study.ages.step)


def _mark_counts(
    canvas: Canvas, axes: mpl.Axes, study: Study, cells: list[Index], state: str
) -> None:
    for count in dict.fromkeys(item for index in cells for item in study.observations.at(index)):
        if isinstance(count, Count) and count.state == state:
            ends = betaincinv(count.found + 0.5, count.spots - count.found + 0.5, [0.05, 0.95])
            reported = np.array([count.found / count.spots, *ends]) - count.false_alarm
            share, *shares = np.clip(reported / (count.detection - count.false_alarm), 0, 1)
            axes.vlines(count.age, shares[0], shares[1], color="k", linewidth=1.2)
            (mark,) = axes.plot(count.age, share, "ko", markersize=5, clip_on=False)
            canvas.legend["counted, with its 90 % interval"] = mark


def _held(
    results: Results, view: View, wish: Layout, wants: Callable[[Observations], object]
) -> tuple[Arrangement, Index]:
    """At the report's cell, or else the first one whose observations are wanted."""
    study, index = results.study, results.opening
    ids, wanted = study.observations.ids, [bool(wants(own)) for own in study.observations.distinct]
    if not wanted[study.observations.distinct.index(study.observations.at(index))]:
        first = np.unravel_index(np.array(wanted)[ids].argmax(), ids.shape)
        index = tuple(
            int(i) if n > 1 else own for i, own, n in zip(first, index, ids.shape, strict=True)
        )
    at = dict(zip(study.dims, index, strict=True)) | dict(wish.at)
    return arrange(view, replace(wish, at=at), most_lines=0), cell_index(study, at)


@figure(
    "factors",
    lambda study: [View(tuple(grid_axes(study)))] * study.is_observed,
    order=3,
    caption="What was believed of each input's level before the observations, and after them. 1 is "
    "the value that the study gives. Where the two curves agree, nothing was learnt.",
    own_layout=True,
)
def factors_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    plan, index = _held(results, view, wish, bool)
    cell, quantiles = study.cell(index), results.cell(index).factor_quantile
    canvas, scores = (
        Canvas.of(len(study.uncertain_inputs), share=False),
        ndtri(quantiles.level.values),
    )
    for axes, name in zip(canvas.panels, study.uncertain_inputs, strict=True):
        axes.set_xlabel(plain(f"factor on {study.catalogue.quantities[name].label}", 30))
        axes.set_yticks([])
        if not (given := cell[name]) or not given.uncertainty:
            continue
        fine = np.linspace(-3, 3, 121)
        prior = (factor_at(fine, given.uncertainty), fine)
        after = (quantiles.sel(uncertain_input=name).values, scores)
        curves = [("before", prior, "0.5"), ("after", after, COLOURS[0])]
        for label, (values, at), colour in curves[: 1 + results.is_resolved(index)]:
            # A slope between sampled quantiles is noisy.
            slope = np.convolve(
                np.pad(np.gradient(np.log(values), at), 2, "edge"), np.ones(5) / 5, "valid"
            )
            density = np.exp(-(at**2) / 2) / slope
            (canvas.legend[f"{label} the observations"],) = axes.plot(values, density, color=colour)
        axes.set_ylim(bottom=0)
        logarithmic(axes, "x")
    canvas.panels[0].set_ylabel("probability density")
    return canvas.finish(f"{study.title}: what was learnt", plan)


def _measured(observations: Observations, cores: bool) -> list[Measured]:
    """The cores, or else the single readings."""
    return [o for o in observations if isinstance(o, Measured) and (o.quantity == PROFILE) == cores]


def _where_measured(cores: bool, study: Study) -> list[View]:
    return [View(tuple(grid_axes(study)))] * bool(_measured(study.all_observations, cores))


def _in_panels(measured: list[Measured]) -> list[tuple[Measured, list[Spot]]]:
    """A panel for each core; or for several of one age, where there are many."""
    alike: dict[tuple[Measured, float], list[Spot]] = defaultdict(list)
    for observation in measured:
        for spot in observation.spots:
            alike[observation, spot.age].append(spot)
    size = 1
    while sum(-(-len(spots) // size) for spots in alike.values()) > max(_MOST_PANELS, len(alike)):
        size += 1
    return [
        (key[0], own[i : i + size]) for key, own in alike.items() for i in range(0, len(own), size)
    ]


@figure(
    "cores",
    partial(_where_measured, True),
    order=2,
    caption="Each core beside the profiles that the updated model predicts for any spot. Nine "
    "readings in ten should lie in the band. If many do not, widen a cv or change the model.",
    own_layout=True,
)
def cores_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    plan, index = _held(results, view, wish, partial(_measured, cores=True))
    panels = _in_panels(_measured(study.observations.at(index), cores=True))
    shown = panels[: 2 * _MOST_PANELS]
    units = {observation.basis for observation, _ in shown}
    canvas = Canvas.of(len(shown) or 1, min(len(shown), 3), len(units) < 2, 1.9 * (len(shown) > 3))
    deepest = max((spot.depths[-1] for _, spots in shown for spot in spots), default=0)
    depths = np.linspace(0, 1.05 * deepest, 25)
    bands = {(item, spots[0].age): np.zeros(0) for item, spots in shown}
    for item, age in bands if results.is_resolved(index) else ():
        bands[item, age] = np.quantile(
            _predicted(results, index, item, [age], depths), [0.05, 0.5, 0.95], axis=1
        )
    for axes, (item, spots) in zip(canvas.panels, shown, strict=False):
        if (band := bands[item, spots[0].age]).size:
            area = axes.fill_between(depths, band[0], band[2], color=COLOURS[0], alpha=0.18, lw=0)
            canvas.legend["90 % of readings, with their error"] = area
            (canvas.legend["predicted median"],) = axes.plot(depths, band[1], color=COLOURS[0])
        for spot in spots:
            (canvas.legend["core"],) = axes.plot(
                spot.depths, spot.values, "o-", c=COLOURS[1], ms=3, lw=0.6
            )
        name = spots[0].name + f" and {len(spots) - 1} more" * (len(spots) > 1)
        axes.set_title(plain(f"{name}, {words.number(spots[0].age, 3)} yr", 22, 2))
        axes.set(xlim=(0, depths[-1]))
    for axes in canvas.panels:
        axes.set_ylim(bottom=0)
    canvas.label("depth (mm)", words.with_unit("chloride", " or ".join(sorted(map(str, units)))))
    more = f" ({len(shown)} of {len(panels)} ages shown)" * (len(shown) < len(panels))
    return canvas.finish(f"{study.title}: the cores against the model{more}", plan)


@figure(
    "readings",
    partial(_where_measured, False),
    order=2,
    caption="The readings in rising order, against what the updated model expects of as many "
    "spots. They should follow the dashed line. A steeper run means that a cv is too small.",
    own_layout=True,
)
def readings_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    plan, index = _held(results, view, wish, partial(_measured, cores=False))
    shown = _measured(study.observations.at(index), cores=False)[:_MOST_PANELS]
    canvas = Canvas.of(len(shown) or 1, share=False)
    for axes, item in zip(canvas.panels, shown, strict=False):
        quantity = study.catalogue.quantities.get(item.quantity)
        name = quantity.label if quantity else words.in_words(item.quantity)
        label = words.with_unit(name, words.observed_unit(study, item))
        axes.set(xlabel=plain(f"predicted {label}", 64 // canvas.columns), ylabel="measured")
        axes.set_title(plain(item.file + ": unresolved" * (not results.is_resolved(index)), 30))
        if not results.is_resolved(index):
            continue
        count, ages = len(item.spots), np.sort([spot.age for spot in item.spots])
        read = _predicted(results, index, item, ages[words.thinned(count, 16)], np.zeros(1))
        ranks = np.array(words.thinned(count, 200))
        # Of n readings, the share of all spots below the k-th follows a beta law.
        shares = betaincinv(ranks + 1, count - ranks, [[0.05], [0.5], [0.95]])
        low, expected, high = np.quantile(read, shares)
        area = axes.fill_between(expected, low, high, color=COLOURS[0], alpha=0.18, lw=0)
        canvas.legend["90 % of such surveys, at each rank"] = area
        (canvas.legend["as predicted"],) = axes.plot(expected, expected, **GUIDE)
        values = np.sort([spot.values[0] for spot in item.spots])[ranks]
        (canvas.legend["reading"],) = axes.plot(expected, values, "o", color=COLOURS[1])
    return canvas.finish(f"{study.title}: the readings against the model", plan)


def _predicted(
    results: Results, index: Index, measured: Measured, ages: Iterable[float], depths: Array
) -> Array:
    """A sample of readings with their error, over (depths, the samples of all the ages)."""
    study = results.study
    cell = observed_cell(study.catalogue, study.cell(index), measured)
    (predict,) = results.preview(index, _SAMPLES).of(
        lambda b: [predictor(replace(b, cell=cell), measured)]
    )
    at_ages = (np.reshape(predict(age, depths[:, None, None]), (len(depths), -1)) for age in ages)
    true = np.stack([np.broadcast_to(own, (len(depths), _SAMPLES)) for own in at_ages], axis=1)
    noise = np.random.default_rng(0).permutation(ndtri((np.arange(_SAMPLES) + 0.5) / _SAMPLES))
    read = true + np.hypot(measured.error_cv * true, measured.error_sd) * noise
    return read.reshape(len(depths), -1)
