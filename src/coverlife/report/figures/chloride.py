"""Chloride in the concrete: against depth at several ages, and at the steel against age."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coverlife.answers.results import Results
from coverlife.physics.sample_arrays import flattened
from coverlife.physics.situations import UntreatedSpots
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, arrange, cell_index
from coverlife.report.figures.canvas import SPREAD, Canvas, Curve, Guide, draw_lines, spread_of
from coverlife.report.figures.declare import Layout, View, figure
from coverlife.study.axes import Axis, axes_affecting, cover_only
from coverlife.study.study import Study

_SAMPLES = 1024
_AGE_SHARES = (0.1, 0.25, 0.5, 1.0)  # of the last age


ChlorideSample = UntreatedSpots | TreatedSpots


def chloride_unit(study: Study, position: Position) -> str | None:
    """That of the threshold, to which a cell converts its other chlorides. None without a clock."""
    index = cell_index(study, position)
    model, critical = study.initiation_model(index), study.cell(index).get("critical_chloride")
    return (critical.basis or "kg/m3") if model and model.clock and critical else None


def _sample(results: Results, position: Position, unit: str) -> ChlorideSample | None:
    index = cell_index(results.study, position)
    if chloride_unit(results.study, position) != unit or not results.is_resolved(index):
        return None
    return results.preview(index, _SAMPLES).spots(unit)


def _samples(
    results: Results, plan: Arrangement
) -> tuple[str, dict[object, ChlorideSample | None]]:
    """The figure's unit, and a sample for each of its cells."""
    study, lines = (
        results.study,
        [p for at in plan.panel_positions() for p in plan.line_positions(at)],
    )
    unit = next(filter(None, (chloride_unit(study, line) for line in lines)), "kg/m3")
    cells = {cell_index(study, line): line for line in lines}
    return unit, {index: _sample(results, line, unit) for index, line in cells.items()}


def _threshold(sample: ChlorideSample) -> Guide:
    return Guide("median threshold", float(np.median(sample.critical)))


def _shade_thresholds(
    canvas: Canvas, study: Study, plan: Arrangement, samples: dict[object, ChlorideSample | None]
) -> None:
    """In each panel whose lines share one threshold."""
    for axes, panel in zip(canvas.panels, plan.panel_positions(), strict=True):
        own = (samples[cell_index(study, line)] for line in plan.line_positions(panel))
        spans = {tuple(np.quantile(sample.critical, [0.05, 0.95])) for sample in own if sample}
        if len(spans) == 1 and np.ptp(span := spans.pop()):
            band = axes.axhspan(span[0], span[1], color="0.25", alpha=0.1, linewidth=0)
            canvas.legend["threshold, 5 % to 95 %"] = band


def _with_clock(study: Study) -> tuple[Axis, ...] | None:
    on_clock = any(model.clock for model in study.models)
    return axes_affecting(study, "initiation_time") if on_clock else None


def _at_several_ages(study: Study) -> list[View]:
    if (axes := _with_clock(study)) is None:
        return []
    ages = Axis(
        "age", "age", tuple(share * study.ages.until for share in _AGE_SHARES), "yr", 3, "yr"
    )
    return [View((ages, *axes), idle=cover_only(study))]


@figure(
    "chloride_profile",
    _at_several_ages,
    order=41,
    caption="How the chloride creeps inwards, at a typical spot. Steel starts to rust once the "
    "curve passes the threshold at its depth; the band is the scatter at the latest age.",
)
def profile_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, ages = results.study, view.axes[0].values
    placed = "age" in (wish.panels, *wish.at)
    plan = arrange(view, wish if placed else replace(wish, lines=wish.lines or "age"))
    unit, samples = _samples(results, plan)
    by_age = bool(plan.lines and plan.lines.axis.name == "age")
    deepest = max((np.quantile(s.cover, 0.95) for s in samples.values() if s), default=0.0)
    added = max(
        (
            np.median(s.treatment.added_cover)
            for s in samples.values()
            if isinstance(s, TreatedSpots)
        ),
        default=0.0,
    )
    depths = np.linspace(0, max(1.3 * deepest, 10.0), 31)
    depths = np.unique([*np.linspace(-added, 0, 9), *depths])

    def curve_at(line: Position) -> Curve:
        if not (sample := samples[cell_index(study, line)]):
            return Curve(depths * np.nan, x=depths, note=f"no result in {unit}")
        (profile,) = sample.profiles(depths[:, None], np.array([ages[line["age"]]]))
        curve = spread_of(depths, profile)
        if by_age and line["age"] < len(ages) - 1:  # four bands would hide one another
            curve = replace(curve, low=None, high=None)
        cover = Guide("mean cover", float(np.mean(sample.cover)), upright=True)
        return replace(curve, guides=(_threshold(sample), cover))

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    _shade_thresholds(canvas, study, plan, samples)
    canvas.panels[0].set(xlim=(depths[0], depths[-1]), ylim=(0, None))
    canvas.label("depth (mm)", words.with_unit("median chloride", unit))
    return canvas.finish("chloride against depth", plan)


def _at_the_steel(study: Study) -> list[View]:
    if (axes := _with_clock(study)) is None:
        return []
    # Beside other dimensions, a panel for each cover would only crowd it.
    return [View(axes, idle=cover_only(study) if len(axes) > len(cover_only(study)) else ())]


@figure(
    "chloride_at_steel",
    _at_the_steel,
    order=42,
    caption="The chloride at the steel of a typical spot. About half the surface rusts when a "
    "curve meets its threshold; the service life ends sooner, as the worst spots get there.",
)
def steel_figure(results: Results, view: View, wish: Layout) -> mpl.Figure:
    study, plan = results.study, arrange(view, wish, most_lines=4)
    unit, samples = _samples(results, plan)
    ages = np.linspace(1e-6, study.ages.until, 31)

    def curve_at(line: Position) -> Curve:
        if not (sample := samples[cell_index(study, line)]):
            return Curve(ages * np.nan, x=ages, note=f"no result in {unit}")
        own, guides = ages, [_threshold(sample)]
        if isinstance(sample, TreatedSpots):
            treated = float(sample.treatment.age)
            own = np.unique([*ages, treated + 1e-6, max(treated, 1e-6)])
            guides.append(Guide("treatment", treated, upright=True))
        at_steel = sample.profiles(np.reshape(flattened(sample)[0].cover, (1, -1)), own)
        curve = replace(spread_of(own, at_steel[:, 0]), guides=guides)
        among_options = plan.lines and plan.lines.axis.name in study.grid.treatment_dims
        if among_options and isinstance(sample, TreatedSpots):  # bands would hide one another
            return replace(curve, low=None, high=None)
        return curve

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    _shade_thresholds(canvas, study, plan, samples)
    canvas.panels[0].set(xlim=(0, ages[-1]), ylim=(0, None))
    canvas.label("age (yr)", words.with_unit("median chloride at the steel", unit))
    return canvas.finish("chloride at the steel", plan)
