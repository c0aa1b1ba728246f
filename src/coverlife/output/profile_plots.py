"""Plots of measured profiles, with their fits."""

import numpy as np
from matplotlib.figure import Figure

from coverlife.analysis.profile_fit import ProfileFit
from coverlife.output import words
from coverlife.output.figures.arrangement import NO_GRID
from coverlife.output.figures.canvas import COLOURS, GUIDE, Canvas
from coverlife.output.profile_fits import describe


def profile_figure(fit: ProfileFit) -> Figure:
    profile, canvas = fit.profile, Canvas.of(1)
    (axes,) = canvas.panels
    for label, points, fill in (("measured", fit.used, "full"), ("left out", ~fit.used, "none")):
        if points.any():
            x, y = profile.depths[points], profile.chloride[points]
            (canvas.legend[label],) = axes.plot(x, y, "o", c=COLOURS[0], fillstyle=fill, ms=5)
    if fit.status == "ok":
        depths = np.linspace(0, 1.05 * profile.depths[-1], 200)
        (canvas.legend["fitted erfc curve"],) = axes.plot(depths, fit.curve(depths), c=COLOURS[1])
    canvas.legend["initial chloride"] = axes.axhline(profile.initial, **GUIDE)
    axes.set(xlim=(0, None), ylim=(0, None))
    canvas.label("depth (mm)", words.with_unit("chloride", profile.basis))
    title = f"{profile.name}, after {words.number(profile.age, 3)} yr: {describe(fit)}"
    return canvas.finish(title, NO_GRID)
