"""Chloride in the concrete: against depth at several ages, and at the steel against age."""

from dataclasses import replace

import numpy as np

from coverlife.physics.sample_arrays import flattened
from coverlife.physics.situations import UntreatedSpots
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.report import words
from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    SPREAD,
    Canvas,
    Curve,
    Guide,
    draw_lines,
    spread_of,
)
from coverlife.report.figures.declare import figure
from coverlife.study.axes import Axis, axes_affecting, cover_only
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_SAMPLES = 1024
_AGE_SHARES = (0.1, 0.25, 0.5, 1.0)  # of the last age


ChlorideSample = UntreatedSpots | TreatedSpots


def chloride_unit(study: Study, index: Index) -> str | None:
    """The unit of a cell's threshold, in which its chlorides are shown; None without chloride."""
    model, critical = study.initiation_model(index), study.cell(index).get("critical_chloride")
    return (critical.basis or "kg/m3") if model and model.clock and critical else None


def _samples(plan: Arrangement) -> tuple[str, dict[Index, ChlorideSample]]:
    """The figure's unit, and a sample for each of its cells that has a result in that unit."""
    units = {cell: chloride_unit(plan.study, cell) for cell in map(plan.cell, plan.every_line())}
    unit = next(filter(None, units.values()), "kg/m3")
    return unit, {
        cell: plan.answer.preview(cell, _SAMPLES).spots(unit)
        for cell in units
        if units[cell] == unit and plan.answer.is_resolved(cell)
    }


def _threshold(sample: ChlorideSample) -> Guide:
    return Guide("median threshold", float(np.median(sample.critical)))


def _shade_thresholds(canvas: Canvas, samples: dict[Index, ChlorideSample]) -> None:
    """Shade the threshold's scatter, in each panel whose lines share one threshold."""
    for axes, lines in canvas.each_panel():
        own = (samples.get(canvas.plan.cell(line)) for line in lines)
        spans = {tuple(np.quantile(sample.critical, [0.05, 0.95])) for sample in own if sample}
        if len(spans) == 1 and np.ptp(span := spans.pop()):
            band = axes.axhspan(span[0], span[1], color="0.25", alpha=0.1, linewidth=0)
            canvas.legend["threshold, 5 % to 95 %"] = band


def has_chloride(study: Study) -> bool:
    return any(model.clock for model in study.models)


def _at_several_ages(study: Study) -> list[View]:
    ages = Axis(
        "age", "age", tuple(share * study.ages.until for share in _AGE_SHARES), "yr", 3, "yr"
    )
    return [
        View((ages, *axes_affecting(study, "initiation_time")), idle=cover_only(study), lines="age")
    ]


@figure(
    "chloride_profile",
    _at_several_ages,
    when=has_chloride,
    order=41,
    caption="How the chloride creeps inwards, at a typical spot. Steel starts to rust once the "
    "curve passes the threshold at its depth; the band is the scatter at the latest age.",
)
def profile_figure(plan: Arrangement) -> Canvas:
    ages, (unit, samples) = plan.view.axes[0].values, _samples(plan)
    by_age = bool(plan.lines and plan.lines.axis.name == "age")
    deepest = max((np.quantile(s.cover, 0.95) for s in samples.values()), default=0.0)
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
        if not (sample := samples.get(plan.cell(line))):
            return Curve.missing(depths, f"no result in {unit}")
        (profile,) = sample.profiles(depths[:, None], np.array([ages[line["age"]]]))
        curve = spread_of(depths, profile)
        if by_age and line["age"] < len(ages) - 1:  # four bands would hide one another
            curve = replace(curve, low=None, high=None)
        cover = Guide("mean cover", float(np.mean(sample.cover)), upright=True)
        return replace(curve, guides=(_threshold(sample), cover))

    canvas = draw_lines(plan, curve_at, band=SPREAD)
    _shade_thresholds(canvas, samples)
    return canvas.titled(
        "chloride against depth",
        x="depth (mm)",
        y=words.with_unit("median chloride", unit),
        xlim=(depths[0], depths[-1]),
        ylim=(0, None),
    )


def _at_the_steel(study: Study) -> list[View]:
    axes = axes_affecting(study, "initiation_time")
    # Beside other dimensions, a panel for each cover would only crowd it.
    return [View(axes, idle=cover_only(study) if len(axes) > len(cover_only(study)) else ())]


@figure(
    "chloride_at_steel",
    _at_the_steel,
    when=has_chloride,
    most_lines=4,
    order=42,
    caption="The chloride at the steel of a typical spot. About half the surface rusts when a "
    "curve meets its threshold; the service life ends sooner, as the worst spots get there.",
)
def steel_figure(plan: Arrangement) -> Canvas:
    study, (unit, samples) = plan.study, _samples(plan)
    ages = np.linspace(1e-6, study.ages.until, 31)

    def curve_at(line: Position) -> Curve:
        if not (sample := samples.get(plan.cell(line))):
            return Curve.missing(ages, f"no result in {unit}")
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
    _shade_thresholds(canvas, samples)
    return canvas.titled(
        "chloride at the steel",
        x="age (yr)",
        y=words.with_unit("median chloride at the steel", unit),
        xlim=(0, ages[-1]),
        ylim=(0, None),
    )
