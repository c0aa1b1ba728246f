import itertools

import numpy as np
import pytest
from helpers import evaluate, single
from scipy.integrate import quad
from scipy.special import erfc, erfcinv, expit

from coverlife.physics.initiation import fick, front_factor

MODELS = ["fick", "fick_additive", "ageing_apparent", "ageing_integrated", "fib34"]
CELL = {
    "cover": 50,
    "diffusivity": 94.6728,  # 3e-12 m²/s
    "surface_chloride": 5,
    "critical_chloride": 1.1,
    "initial_chloride": 0.2,
    "ageing_exponent": 0.3,
    "temperature": 283,
    "temperature_coefficient": 4800,
}


def time(model, **changes):
    return evaluate("initiation_time", model, **CELL | changes)


@pytest.mark.parametrize(
    ("model", "years"), list(zip(MODELS, [7.6006, 7.3449, 54.500, 32.742], strict=False))
)
def test_single_values(model, years):
    assert time(model) == single(years)


@pytest.mark.parametrize("model", MODELS)
def test_chloride_at_the_steel_is_critical_at_that_time(model):
    t = float(time(model, convection_depth=8))
    d, t0 = CELL["diffusivity"], 28 / 365.25
    spread = {
        "ageing_apparent": d * (t0 / t) ** 0.3 * t,
        "ageing_integrated": quad(lambda s: d * (t0 / s) ** 0.3, 0, t)[0],
        "fib34": d * np.exp(4800 * (1 / 293 - 1 / 283)) * (t0 / t) ** 0.3 * t,
    }.get(model, d * t)
    drive = 5 if model == "fick_additive" else 4.8
    assert 0.2 + drive * erfc((50 - 8) / (2 * np.sqrt(spread))) == pytest.approx(1.1)


@pytest.mark.parametrize("model", MODELS)
def test_edges_in_their_order(model):
    for cover, diffusivity, exponent in itertools.product([0, 50], [0, 90], [0, 0.3, 1]):
        cell = {"cover": cover, "diffusivity": diffusivity, "ageing_exponent": exponent}
        assert time(model, **cell, critical_chloride=0.2, surface_chloride=0) == 0
        for surface in (0, 0.2, 0.85):
            assert time(model, **cell, surface_chloride=surface) == np.inf
        if cover == 0:
            assert time(model, **cell) == 0
        elif diffusivity == 0:
            assert time(model, **cell) == np.inf


def test_a_deficit_beyond_the_cover_is_not_squared():
    assert time("fick", cover=10, cover_deficit=60) == 0
    assert time("fib34", cover=10, convection_depth=40) == 0


def test_an_exponent_of_one_gives_now_or_never():
    assert time("ageing_apparent", ageing_exponent=1, cover=1) == 0
    assert time("ageing_apparent", ageing_exponent=1, cover=50) == np.inf


def test_fib34_averages_the_factor_not_the_temperature():
    months = np.linspace(270, 305, 12)
    mean_factor = np.exp(4800 * (1 / 293 - 1 / months)).mean()
    same = time("ageing_apparent", diffusivity=CELL["diffusivity"] * mean_factor)
    assert time("fib34", temperature=months.reshape(12, 1, 1)).item() == pytest.approx(same)


def test_the_table_of_fronts_is_scipys():
    share = expit(np.random.default_rng(0).uniform(-40, 12, 200_000))
    assert np.abs(front_factor(share, 1.0, 0.0) * 4 * erfcinv(share) ** 2 - 1).max() < 1e-9
    edges = front_factor(np.array([0, 0.1, 1, 2, 1, 0]), np.array([1, 1, 1, 1, 0, 0]), 0.1)
    assert edges.tolist() == [0, 0, np.inf, np.inf, np.inf, 0]


@pytest.mark.parametrize("initial", [0.0, 0.5])
def test_ficks_floor_is_below_its_time_and_infinite_only_with_it(initial):
    chlorides = [0, 1e-15, *np.geomspace(0.01, 100, 101), 0.5, np.nextafter(0.5, 1)]
    cover, critical, surface, rate = np.meshgrid([0.0, 50], chlorides, chlorides, [0.0, 14])
    times = time(
        "fick",
        cover=cover,
        critical_chloride=critical,
        surface_chloride=surface,
        initial_chloride=initial,
        diffusivity=rate,
    )
    floor = fick.floor(cover**2, critical, surface, initial, rate)
    assert not (floor > times).any()
    assert np.array_equal(floor == np.inf, (times == np.inf) & ~np.isnan(floor))
