"""Measurements beside what was fitted to them."""

import numpy as np
from scipy.special import ndtr, ndtri

from coverlife.physics.distributions import Empirical
from coverlife.report import words
from coverlife.report.figures.arrangement import Arrangement
from coverlife.report.figures.canvas import (
    COLOURS,
    GUIDE,
    Canvas,
    plain,
)
from coverlife.report.figures.declare import figure, without_grid
from coverlife.study.grid.regions import thinned

_MOST_FITS = 6


@figure(
    "data_fit",
    without_grid,
    when=lambda study: study.fits,
    order=60,
    caption="Left, the readings under the law that stands for them. Right, points on the dashed "
    "line mean a good fit; look at the end that is unsafe, such as the thinnest covers.",
)
def data_fit_figure(plan: Arrangement) -> Canvas:
    """A row for each fit: the histogram under the law's density, and quantile against quantile."""
    study = plan.study
    fits = study.fits[:_MOST_FITS]
    canvas = Canvas.of(plan, [""] * 2 * len(fits), columns=2, share=False)
    for fit, left, right in zip(fits, canvas.panels[::2], canvas.panels[1::2], strict=True):
        readings, quantity = fit.readings, study.catalogue.quantities[fit.readings.quantity]
        unit = readings.basis or readings.unit
        values = words.in_shown_unit(readings.values, quantity, unit)
        shares = (np.arange(len(values)) + 0.5) / len(values)
        kept = thinned(len(values), 500)
        expected = words.in_shown_unit(fit.law.draw(ndtri(shares[kept])), quantity, unit)
        bars = left.hist(values, _bins(values), density=True, color=COLOURS[0], alpha=0.45)[2]
        canvas.legend["readings"] = bars[0]  # type: ignore[index,assignment]
        if not isinstance(fit.law, Empirical):
            scores = np.linspace(-3.2, 3.2, 201)
            x = words.in_shown_unit(fit.law.draw(scores), quantity, unit)
            density = np.diff(ndtr(scores)) / np.diff(x)
            (canvas.legend["fitted law"],) = left.plot((x[1:] + x[:-1]) / 2, density, c=COLOURS[1])
        right.plot(expected, values[kept], "o", color=COLOURS[0], markersize=2.5)
        (canvas.legend["perfect fit"],) = right.plot(values[[0, -1]], values[[0, -1]], **GUIDE)
        label = words.with_unit(quantity.label, unit)
        left.set(xlabel=plain(label, 30), ylabel="probability density")
        left.set_title(f"{plain(readings.file, 28, 2)}\n{len(values)} readings, {fit.law.name}")
        right.set(xlabel=plain(f"the law's {label}", 30), ylabel="readings")
        distance, p = fit.goodness
        verdict = f"Kolmogorov–Smirnov\ndistance {distance:.3f}, p = {p:.2g}"
        right.set_title("resampled as they are" if np.isnan(p) else verdict)
    more = f" ({len(fits)} of {len(study.fits)} shown)" if len(fits) < len(study.fits) else ""
    return canvas.titled(f"inputs from data{more}")


def _bins(values: np.ndarray) -> list[float]:
    """Whole multiples of the readings' resolution, so that rounding makes no false peaks."""
    resolution = np.diff(np.unique(values)).min()
    width = resolution * np.ceil(np.ptp(values) / min(np.sqrt(len(values)) + 2, 40) / resolution)
    return np.arange(values[0] - resolution / 2, values[-1] + width, width).tolist()
