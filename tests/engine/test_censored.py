"""A reading that is only a bound counts as one, against quadrature in SciPy."""

import numpy as np
import pytest
from helpers import FIXED_W
from scipy import stats
from scipy.special import erfc

from coverlife import figure

SCORES = np.linspace(-6, 6, 4001)


def posterior_mean(mean, cv, likelihood):
    """Of a lognormal level."""
    variance = np.log1p(cv**2)
    levels = mean * np.exp(np.sqrt(variance) * SCORES - variance / 2)
    return np.average(levels, weights=stats.norm.pdf(SCORES) * likelihood(levels))


def test_deep_readings_below_the_limit_hold_the_diffusivity_down(write, load, run):
    write("depth (mm),chloride (kg/m3)\n5,2.6\n30,<0.3\n45,< 0.3\n", "cores.csv")

    def likelihood(diffusivity):
        true = [2.95 * erfc(depth / (2 * np.sqrt(20 * diffusivity))) for depth in (5, 30, 45)]
        laws = [stats.norm(c, np.hypot(0.15 * c, 0.2)) for c in true]
        return laws[0].pdf(2.6) * laws[1].cdf(0.3) * laws[2].cdf(0.3)

    asked = (
        "present_age: 20 yr\nsampling: {samples: 16384}\nobservations: [{profiles: cores.csv%s}]"
    )
    inputs = FIXED_W | {"diffusivity": "{mean: 20 mm2/yr, uncertainty: 0.8}"}
    cube, dropped = (run(asked % more, inputs) for more in ("", ', missing: ["<0.3", "< 0.3"]'))
    assert cube.updated_diffusivity_mean == pytest.approx(posterior_mean(20, 0.8, likelihood), 0.01)
    assert dropped.updated_diffusivity_mean > 2 * cube.updated_diffusivity_mean
    drawn = figure(load(asked % "", inputs), cube, "cores")
    assert "below this limit" in [text.get_text() for text in drawn.legends[0].get_texts()]


def test_a_cover_past_the_meters_range_counts_as_more_than_that(write, run):
    write("cover (mm)\n58\n>60\n>60\n<70\n", "covers.csv")

    def likelihood(cover):
        law = stats.norm(cover, 5)
        return law.pdf(58) * law.sf(60) ** 2 * law.cdf(70)

    asked = "observations: [{readings: covers.csv, quantity: cover, error: {sd: 5 mm}}]"
    cube = run(asked, FIXED_W, cover="{mean: 50 mm, uncertainty: 0.2}")
    assert cube.updated_cover_mean == pytest.approx(posterior_mean(50, 0.2, likelihood), 0.002)
