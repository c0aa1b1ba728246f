import numpy as np
import pytest
from scipy.special import log_ndtr

from coverlife.physics import bridge


@pytest.mark.parametrize("span", np.arange(4, 20.1, 0.25))
def test_truck_moment_against_a_moving_load_sweep(span):
    axles = np.arange(-9, span, 0.002)[:, None] + np.array([0, 4.27, 8.54])
    shares = np.array([1, 4, 4]) / 9 * ((axles >= 0) & (axles <= span))
    # The largest moment lies under an axle.
    load, cut = axles[:, None, :], axles[:, :, None]
    influence = np.minimum(load, cut) * (span - np.maximum(load, cut)) / span
    swept = (shares[:, None, :] * influence).sum(axis=-1).max()
    assert bridge.truck_lever(span, 1.0) == pytest.approx(swept, rel=1e-5)


def test_moments_of_the_seven_metre_deck():
    assert bridge.truck_lever(7.0, 1.3) == pytest.approx(1.3 * 4 / 9 * 7 / 4)
    line_load = (0.4 * 2400 + 0.1 * 2200) * 9.80665e-3 * 3.65
    assert bridge.dead_moment(400, 2400, 100, 2200, 3.65, 7) == pytest.approx(line_load * 49 / 8)


def test_the_balanced_section_of_the_textbook():
    ratio = 0.85 * 0.85 * 25 / 400 * 600 / (600 + 400)
    loss = bridge.lever_loss(ratio * 1000 * 300 * 400 / 1000, 25, 1)
    assert bridge.share_of_balanced_steel(loss, 300, 400, 25) == pytest.approx(1)


def test_the_overload_rate_against_scipy():
    scores = np.linspace(-50, 35.9, 100_001)
    assert bridge.overload_rate(scores) == pytest.approx(-log_ndtr(scores), rel=1e-7, abs=0)
    assert bridge.overload_rate(np.float64(np.inf)) == 0
