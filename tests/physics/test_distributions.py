import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

from coverlife.physics.distributions import Beta, Gumbel, Lognormal, Normal, Uniform, Weibull

SHARES = (np.arange(200_000) + 0.5) / 200_000
SCORES = ndtri(SHARES)
CUT = [Normal, Lognormal, Gumbel, Weibull]


@pytest.mark.parametrize("sd", [0.05, 0.6, 1.475])
@pytest.mark.parametrize("kind", [*CUT, Beta])
def test_mean_and_sd_are_those_of_the_quantity(kind, sd):
    values = (Beta(2.95, sd, 0, 10) if kind is Beta else kind(2.95, sd)).draw(SCORES)
    assert (values.mean(), values.std()) == pytest.approx((2.95, sd), rel=1e-3)


@pytest.mark.parametrize(
    "reference",
    [
        (Lognormal, stats.lognorm(0.7, scale=3)),
        (Gumbel, stats.gumbel_r(10, 2)),
        (Weibull, stats.weibull_min(1.7, scale=4)),
        (Weibull, stats.weibull_min(0.6, scale=4)),
    ],
)
def test_shapes_match_scipy(reference):
    kind, law = reference
    scores = np.linspace(-5, 5, 41)
    assert kind(law.mean(), law.std()).draw(scores) == pytest.approx(law.ppf(ndtr(scores)))


@pytest.mark.parametrize("shapes", [(4.1, 9.5), (1.9, 8.8), (0.5, 0.5), (0.05, 0.08), (900, 40)])
def test_beta_matches_scipy(shapes):
    law, scores = stats.beta(*shapes, loc=0.2, scale=1.8), np.linspace(-6.3, 6.3, 4001)
    found = Beta(law.mean(), law.std(), 0.2, 2).draw(scores)
    assert found == pytest.approx(law.ppf(ndtr(scores)), abs=1e-7)


@pytest.mark.parametrize("kind", CUT)
@pytest.mark.parametrize("bounds", [(2, np.inf), (-np.inf, 3.5), (0, 2.5), (2, 4)])
def test_truncation_equals_rejection(kind, bounds):
    whole = kind(2.95, 1).draw(SCORES)
    kept = whole[(whole >= bounds[0]) & (whole <= bounds[1])]
    shares = np.array([0.01, 0.3, 0.5, 0.99])
    found = kind(2.95, 1, *bounds).draw(ndtri(shares))
    assert found == pytest.approx(np.quantile(kept, shares), abs=2e-3)


def test_uniform():
    assert Uniform.between(0.6, 1.2).draw(SCORES) == pytest.approx(0.6 + 0.6 * SHARES)
