"""Cores and single readings, each against what the updated model predicts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
from scipy.special import betaincinv

from coverlife.answers.results import Results
from coverlife.engine.assessment.likelihood import needed_by
from coverlife.physics.declare import Array
from coverlife.physics.distributions import even_scores
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement
from coverlife.report.figures.canvas import (
    COLOURS,
    GUIDE,
    Canvas,
    plain,
)
from coverlife.report.figures.declare import figure, over_grid
from coverlife.report.figures.observed import where_observed
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.observations.cores import Cores
from coverlife.study.observations.measured import Measured, Spot
from coverlife.study.observations.observation import Observations
from coverlife.study.observations.readings import Readings

_MOST_PANELS, _SAMPLES = 12, 2048

Kind = TypeVar("Kind")


def _only(kind: type[Kind], observations: Observations) -> list[Kind]:
    return [item for item in observations if isinstance(item, kind)]


def _in_panels(measured: list[Cores]) -> list[tuple[Measured, list[Spot]]]:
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
    over_grid,
    when=lambda study: _only(Cores, study.all_observations),
    order=2,
    caption="Each core beside the profiles that the updated model predicts for any spot. Nine "
    "readings in ten should lie in the band. If many do not, the scatter or the model does not "
    "fit.",
    own_layout=True,
)
def cores_figure(plan: Arrangement) -> Canvas:
    plan = where_observed(plan, partial(_only, Cores))
    study, answer, index = plan.study, plan.answer, plan.cell(plan.held)
    panels = _in_panels(_only(Cores, study.observations.at(index)))
    shown = panels[: 2 * _MOST_PANELS]
    units = {observation.basis for observation, _ in shown}
    height = 1.9 if len(shown) > 3 else 0
    canvas = Canvas.of(plan, [""] * len(shown), min(len(shown), 3), len(units) < 2, height)
    deepest = max((spot.depths[-1] for _, spots in shown for spot in spots), default=0)
    depths = np.linspace(0, 1.05 * deepest, 25)
    # Several panels may show cores of one file and one age, which share their prediction.
    alike = {(item, spots[0].age) for item, spots in shown if answer.is_resolved(index)}
    predicted = {(item, age): _predicted(answer, index, item, [age], depths) for item, age in alike}
    for axes, (item, spots) in zip(canvas.panels, shown, strict=False):
        if predicted:
            band = np.quantile(predicted[item, spots[0].age], [0.05, 0.5, 0.95], axis=1)
            area = axes.fill_between(depths, band[0], band[2], color=COLOURS[0], alpha=0.18, lw=0)
            canvas.legend["90 % of readings, with their error"] = area
            (canvas.legend["predicted median"],) = axes.plot(depths, band[1], color=COLOURS[0])
        for spot in spots:
            (canvas.legend["core"],) = axes.plot(
                spot.depths, spot.values, "o-", c=COLOURS[1], ms=3, lw=0.6
            )
            _mark_bounds(canvas, axes, spot.depths, spot.values, spot.bounds)
        name = f"{spots[0].name} and {len(spots) - 1} more" if spots[1:] else spots[0].name
        axes.set_title(plain(f"{name}, {words.number(spots[0].age, 3)} yr", 22, 2))
    more = f" ({len(shown)} of {len(panels)} ages shown)" if len(shown) < len(panels) else ""
    return canvas.titled(
        f"the cores against the model{more}",
        x="depth (mm)",
        y=words.with_unit("chloride", " or ".join(sorted(map(str, units)))),
        xlim=(0, depths[-1] or None),
        ylim=(0, None),
    )


@figure(
    "readings",
    over_grid,
    when=lambda study: _only(Readings, study.all_observations),
    order=2,
    caption="The readings in rising order, against what the updated model expects of as many "
    "spots. They should follow the dashed line. A steeper run means that a cv is too small.",
    own_layout=True,
)
def readings_figure(plan: Arrangement) -> Canvas:
    plan = where_observed(plan, partial(_only, Readings))
    study, answer, index = plan.study, plan.answer, plan.cell(plan.held)
    shown = _only(Readings, study.observations.at(index))[:_MOST_PANELS]
    canvas = Canvas.of(plan, [""] * len(shown), share=False)
    for axes, item in zip(canvas.panels, shown, strict=False):
        label = words.with_unit(item.label, item.unit)
        axes.set(xlabel=plain(f"predicted {label}", 64 // canvas.columns), ylabel="measured")
        if not answer.is_resolved(index):
            axes.set_title(plain(f"{item.file}: unresolved", 30))
            continue
        axes.set_title(plain(item.file, 30))
        count, ages = len(item.spots), np.sort([spot.age for spot in item.spots])
        read = _predicted(answer, index, item, ages[thinned(count, 16)], np.zeros(1))
        ranks = np.array(thinned(count, 200))
        # Of n readings, the share of all spots below the k-th follows a beta law.
        shares = betaincinv(ranks + 1, count - ranks, [[0.05], [0.5], [0.95]])
        low, expected, high = np.quantile(read, shares)
        area = axes.fill_between(expected, low, high, color=COLOURS[0], alpha=0.18, lw=0)
        canvas.legend["90 % of such surveys, at each rank"] = area
        (canvas.legend["as predicted"],) = axes.plot(expected, expected, **GUIDE)
        # A spot's middle reading stands for its repeats.
        each = (sorted(zip(spot.values, spot.bounds, strict=True)) for spot in item.spots)
        ordered = sorted(own[len(own) // 2] for own in each)
        values, bounds = zip(*(ordered[i] for i in ranks), strict=True)
        _mark_bounds(canvas, axes, expected, values, bounds)
        repeated = any(spot.is_repeated for spot in item.spots)
        (canvas.legend["a spot's middle reading" if repeated else "reading"],) = axes.plot(
            expected, values, "o", color=COLOURS[1]
        )
    return canvas.titled("the readings against the model")


def _mark_bounds(
    canvas: Canvas, axes: mpl.Axes, x: Iterable[float], y: Iterable[float], bounds: Iterable[str]
) -> None:
    for at, value, sign in zip(x, y, bounds, strict=True):
        if sign:
            marker, side = ("v", "below") if sign == "<" else ("^", "above")
            (canvas.legend[f"{side} this limit"],) = axes.plot(at, value, marker, c="k", zorder=4)


def _predicted(
    results: Results, index: Index, measured: Measured, ages: Iterable[float], depths: Array
) -> Array:
    """A sample of readings with their error, over (depths, the samples of all the ages)."""
    cell = results.study.cell(index).observed_on(measured.geometry, single_spots=True)
    preview = results.preview(index, _SAMPLES)
    values = tuple(preview.of(lambda builder: needed_by(replace(builder, cell=cell), measured)))
    predicted = (measured.predicted(values, age, depths[:, None, None]) for age in ages)
    at_ages = (np.reshape(own, (len(depths), -1)) for own in predicted)
    true = np.stack([np.broadcast_to(own, (len(depths), _SAMPLES)) for own in at_ages], axis=1)
    noise = np.random.default_rng(0).permutation(even_scores(_SAMPLES))
    read = true + np.hypot(measured.error_cv * true, measured.error_sd) * noise
    return read.reshape(len(depths), -1)
