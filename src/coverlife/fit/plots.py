"""Sheets of small plots: each measured profile, with its fit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from coverlife.fit.profile_fit import ProfileFit
from coverlife.fit.table import own_scales, own_units, rounded
from coverlife.physics.diffusivity import M2_PER_S
from coverlife.reading.units import conversion
from coverlife.report import words
from coverlife.report.figures.canvas import COLOURS, GUIDE, plain

PANELS = 20
_COLUMNS = 4
_STYLES: dict[str, dict[str, Any]] = {
    "measured": {"color": COLOURS[0], "marker": "o", "linestyle": "none", "zorder": 3},
    "below this limit": {"color": COLOURS[0], "marker": "v", "linestyle": "none", "zorder": 3},
    "left out": {"color": COLOURS[0], "marker": "o", "linestyle": "none", "fillstyle": "none"},
    "fitted erfc curve": {"color": COLOURS[1]},
    "initial chloride": GUIDE,
}


def profile_sheet(fits: Sequence[ProfileFit]) -> Figure:
    """Laid out in inches by hand, since matplotlib's own layout would take most of the time."""
    columns = min(len(fits), _COLUMNS) if len(fits) != 4 else 2
    rows = -(-len(fits) // columns)
    step_x, step_y = {1: (5.2, 3.6), 2: (3.4, 2.6)}.get(columns, (2.4, 1.9))
    width, height = 0.4 + columns * step_x, 0.75 + rows * step_y
    figure, first, drawn = Figure(figsize=(width, height)), fits[0].profile, set()
    for number, fit in enumerate(fits):
        row, column = divmod(number, columns)
        left, bottom = 0.8 + column * step_x, 0.6 + (rows - 1 - row) * step_y
        box = (left / width, bottom / height, (step_x - 0.55) / width, (step_y - 0.55) / height)
        drawn |= _draw(figure.add_axes(box), fit, fits[0], int(step_x * 13))
    depth = words.with_unit("depth", first.depth_unit)
    figure.supxlabel(f"{depth}; ± is the fit's standard error", y=0.08 / height, size=9)
    figure.supylabel(words.with_unit("chloride", own_units(first)[0]), x=0.08 / width, size=9)
    handles = [
        Line2D([], [], label=name, **style) for name, style in _STYLES.items() if name in drawn
    ]
    figure.legend(handles=handles, loc="upper center", ncols=5)
    return figure


def _draw(axes: Axes, fit: ProfileFit, first: ProfileFit, letters: int) -> set[str]:
    """Draws in the units of `first`, and gives the names of the styles that it used."""
    profile, (per_chloride, _) = fit.profile, own_scales(first.profile)
    per_depth, end = conversion(first.profile.depth_unit, "mm")[0], 1.06 * profile.depths[-1] or 1.0
    lines = {
        name: (profile.depths[points], profile.chloride[points])
        for name, points in (
            ("measured", fit.used & ~profile.censored),
            ("below this limit", fit.used & profile.censored),
            ("left out", ~fit.used),
        )
        if points.any()
    }
    if profile.initial:
        lines["initial chloride"] = np.array([0, end]), np.full(2, profile.initial)
    if fit.status == "ok":
        depths = np.linspace(0, end, 80)
        lines["fitted erfc curve"] = depths, fit.curve(depths)
        text = (
            f"Cs {rounded(fit.surface / per_chloride)} ± {fit.surface_se / fit.surface:.0%}\n"
            f"D {words.number(fit.diffusivity / M2_PER_S, 2)} m²/s ± "
            f"{fit.diffusivity_se / fit.diffusivity:.0%}"
        )
    else:
        text = f"not fitted: {fit.status.replace('_', ' ')}"
    for name, (x, y) in lines.items():
        axes.plot(x / per_depth, y / per_chloride, clip_on=False, **_STYLES[name])
    top = max(y.max() for _, y in lines.values())
    # Room for the text, above a profile that stays high.
    deep = profile.chloride[profile.depths > end / 4].max(initial=0)
    axes.set(xlim=(0, end / per_depth), ylim=(0, (max(1.08 * top, 1.4 * deep) or 1) / per_chloride))
    axes.text(1, 1, text, transform=axes.transAxes, ha="right", va="top", size=7.5)
    aged = (
        profile.name
        if profile.name != profile.core
        else f"{profile.name}, {words.number(profile.age, 3)} yr"
    )
    group = [
        trait.value for trait in profile.group if trait.value.casefold() not in aged.casefold()
    ]
    axes.set_title(plain(" ".join([*group, aged]), letters, 1), y=1, size=8.5)
    axes.tick_params(labelsize=7.5, length=0)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4 if letters < 40 else 6, steps=[1, 2, 5, 10]))
    return set(lines)
