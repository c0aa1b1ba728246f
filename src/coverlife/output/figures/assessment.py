"""What the observations changed: Pf, each uncertain input, and the fit to the cores."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.special import betaincinv, ndtri

from coverlife.engine.assessment.readings import predictor
from coverlife.engine.posterior import factor_at
from coverlife.output import words
from coverlife.output.figures import mpl
from coverlife.output.figures.arrangement import Arrangement, Position, arrange, cell_index
from coverlife.output.figures.canvas import (
    COLOURS,
    DOUBT,
    GUIDE,
    Canvas,
    Curve,
    draw_lines,
    logarithmic,
    plain,
    x_label,
)
from coverlife.output.figures.declare import Layout, View, figure
from coverlife.output.figures.probability import along_x, for_each_state
from coverlife.output.results import Results
from coverlife.physics.declare import Array
from coverlife.study.axes import grid_axes
from coverlife.study.checks.needs import observed_cell
from coverlife.study.grid.per_cell import Index
from coverlife.study.observations.kinds import PROFILE, Count, Measured, Spot
from coverlife.study.study import Study

_MOST_PANELS, _SAMPLES = 12, 2048


def _where_uncertain(study: Study) -> list[View]:
    return for_each_state(study) if study.uncertain_inputs else []


@figure(
    "assessment",
    _where_uncertain,
    order=1,
    caption="The share of the surface that has reached the limit state: the best estimate, in a "
    "band that holds this structure's own share nine times in ten. Repair falls due where the "
    "curve crosses the dashed target, and may do so anywhere that the band does.",
)
def assessment_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, state = results.study, view.state
    assert state
    plan, cube = arrange(view, wish, most_lines=3), results.cube.sel(limit_state=state.name)

    def curve_at(line: Position) -> Curve:
        pf, low, high, prior = along_x(
            plan, line, cube.pf, cube.pf_low, cube.pf_high, cube.pf_prior
        )
        observed = study.observations.at(cell_index(study, line))
        note = "unresolved" * bool(np.isnan(pf).all())
        return Curve(pf, low, high, before=prior if observed else None, note=note)

    canvas = draw_lines(plan, curve_at, band=DOUBT)
    target = study.targets[state.name]
    for axes, panel in zip(canvas.panels, plan.panel_positions(), strict=True):
        if state.name not in study.yearly_targets:
            canvas.legend[f"target, {words.percent(target)}"] = axes.axhline(target, **GUIDE)
        if plan.x and plan.x.axis.name == "age":
            cells = [cell_index(study, line) for line in plan.line_positions(panel)]
            _mark_findings(canvas, axes, study, cells, state.name)
    first = canvas.panels[0]
    if state.counted:
        first.set_ylim(0, min(first.get_ylim()[1], 1.01))
    else:
        first.set(yscale="log", ylim=(target / 1000, 1.5))
    canvas.label(x_label(plan), f"probability of {state.label}, Pf")
    return canvas.finish(f"{study.title}: {state.label} in this structure", plan)


def _mark_findings(
    canvas: Canvas, axes: mpl.Axes, study: Study, cells: list[Index], state: str
) -> None:
    for today in {study.option("present_age").at(index) for index in cells} - {None}:
        canvas.legend["today"] = axes.axvline(float(today or 0), color=COLOURS[2], linewidth=1.2)
    for count in dict.fromkeys(item for index in cells for item in study.observations.at(index)):
        if isinstance(count, Count) and count.state == state:
            ends = betaincinv(count.found + 0.5, count.spots - count.found + 0.5, [0.05, 0.95])
            reported = np.array([count.found / count.spots, *ends]) - count.false_alarm
            share, *shares = np.clip(reported / (count.detection - count.false_alarm), 0, 1)
            axes.vlines(count.age, shares[0], shares[1], color="k", linewidth=1.2)
            (mark,) = axes.plot(count.age, share, "ko", markersize=5, clip_on=False)
            canvas.legend["counted, with its own 90 % interval"] = mark


def _held(
    results: Results, view: View, wish: Layout, wanted: list[bool]
) -> tuple[Arrangement, Index]:
    """At the report's cell, or else the first one whose observations are wanted."""
    study, index = results.study, results.opening
    ids = study.observations.ids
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
    plan, index = _held(results, view, wish, list(map(bool, study.observations.distinct)))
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
        for label, (values, at), colour in (("before", prior, "0.5"), ("after", after, COLOURS[0])):
            density = np.exp(-(at**2) / 2) / np.gradient(np.log(values), at)
            (canvas.legend[f"{label} the observations"],) = axes.plot(values, density, color=colour)
        axes.set_ylim(bottom=0)
        logarithmic(axes, "x")
    canvas.panels[0].set_ylabel("probability density")
    return canvas.finish(f"{study.title}: what was learnt", plan)


def _cores(observations: tuple[Measured | Count, ...]) -> list[Measured]:
    return [
        item for item in observations if isinstance(item, Measured) and item.quantity == PROFILE
    ]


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
    lambda study: [View(tuple(grid_axes(study)))] * bool(_cores(study.all_observations)),
    order=2,
    caption="Each core beside the profiles that the updated model predicts for any spot. Nine "
    "readings in ten should lie in the band. If many do not, widen a cv or change the model.",
    own_layout=True,
)
def cores_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study = results.study
    plan, index = _held(
        results, view, wish, [bool(_cores(own)) for own in study.observations.distinct]
    )
    panels = _in_panels(_cores(study.observations.at(index)))
    shown = panels[: 2 * _MOST_PANELS]
    units = {observation.basis for observation, _ in shown}
    canvas = Canvas.of(len(shown) or 1, min(len(shown), 3), len(units) < 2, 1.9 * (len(shown) > 3))
    deepest = max((spot.depths[-1] for _, spots in shown for spot in spots), default=0)
    depths = np.linspace(0, 1.05 * deepest, 25)
    bands = {(item, spots[0].age): np.zeros(0) for item, spots in shown}
    for item, age in bands if results.is_resolved(index) else ():
        bands[item, age] = _predicted(results, index, item, age, depths)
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


def _predicted(results: Results, index: Index, cores: Measured, age: float, depths: Array) -> Array:
    """The 5 %, 50 % and 95 % points of a reading at each depth."""
    study = results.study
    cell = observed_cell(study.catalogue, study.cell(index), cores)
    (predict,) = results.preview(index, _SAMPLES).of(
        lambda b: [predictor(replace(b, cell=cell), cores)]
    )
    true = predict(age, depths[:, None, None]).reshape(len(depths), -1)
    noise = np.random.default_rng(0).permutation(ndtri((np.arange(_SAMPLES) + 0.5) / _SAMPLES))
    read = true + np.hypot(cores.error_cv * true, cores.error_sd) * noise
    return np.quantile(read, [0.05, 0.5, 0.95], axis=1)
