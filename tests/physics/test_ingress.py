"""Clocks, shapes and build-up, against reference values and finite differences."""

from itertools import product

import numpy as np
import pytest
from finite_differences import corner_shares, shares_at, surface_shares
from helpers import single
from scipy.integrate import cumulative_trapezoid
from scipy.special import erfc, erfcinv, erfinv, j0, j1, jn_zeros

from coverlife.physics import initiation
from coverlife.physics.build_up import BuildUp
from coverlife.physics.ingress import Ingress
from coverlife.physics.shapes import Column, Corner, Face
from coverlife.physics.tabulated import quick_erfc

T0 = 28 / 365.25
SHAPES = {"face": Face(), "corner": Corner(), "column": Column(np.float64(200))}
CLOCKS = ("fick", "apparent", "integrated", "life365")


@pytest.fixture(autouse=True)
def infinite_times_are_outcomes():
    with np.errstate(all="ignore"):
        yield


def clock(name, diffusivity, n):
    diffusivity, n = np.asarray(diffusivity, float), np.asarray(n, float)
    return {
        "fick": lambda: initiation.steady_clock(diffusivity, 0.0),
        "apparent": lambda: initiation.apparent_clock(diffusivity * T0**n, n, 0.0),
        "integrated": lambda: initiation.integrated_clock(diffusivity * T0**n, n, 0.0),
        "life365": lambda: initiation.life365_clock(diffusivity, 1.0, n, T0, 25.0, 0.0),
    }[name]()


def spreads(name, diffusivity, n, times):
    if name == "life365":
        fine = np.r_[0, np.geomspace(1e-4, times[-1], 20_000)]
        rate = diffusivity * (T0 / np.clip(fine, T0, 25)) ** n
        return np.interp(times, fine, cumulative_trapezoid(rate, fine, initial=0))
    aged = diffusivity * T0**n * times ** (1 - n)
    return {"fick": diffusivity * times, "apparent": aged, "integrated": aged / (1 - n)}[name]


def test_the_profile_of_h():
    ingress = Ingress(clock("life365", 150, 0.3), Face(), BuildUp(10.0))
    found = ingress.chloride(np.array([10, 25, 50.0]), np.float64(20), 0.8, 0.0)
    assert found.tolist() == single([0.5997, 0.3416, 0.0942])


@pytest.mark.parametrize("seed", range(36))
def test_the_time_agrees_with_finite_differences(seed):
    random = np.random.default_rng(seed)
    shape, name = list(product(SHAPES, CLOCKS))[seed % 12]
    diffusivity, n = np.exp(random.uniform(np.log(40), np.log(400))), random.uniform(0, 0.6)
    cover, share = random.uniform(15, 80), random.uniform(0.03, 0.8)
    rise = (random.uniform(1, 30) * (seed >= 6), random.random(), random.uniform(3, 15))
    rise += (random.integers(0, 4) * (seed >= 12),)
    ingress = Ingress(clock(name, diffusivity, n), SHAPES[shape], BuildUp(*rise))
    ours = ingress.age_at(np.float64(cover), np.float64(share), 1.0, 0.0).item()
    times = 1.05 * ours * np.linspace(0, 1, 700) ** 3
    passed, surface = spreads(name, diffusivity, n, times), surface_shares(times, *rise)
    if shape == "corner":
        shares = corner_shares(cover, passed, surface)
    else:
        shares = shares_at(cover, passed, surface, 200 if shape == "column" else None)
    assert ours == single(np.interp(share, shares, times))


def test_the_columns_table_is_the_series():
    random = np.random.default_rng(0)
    inward, reach = random.random(500) ** 2, np.exp(random.uniform(-6, 0.4, 500))
    a = jn_zeros(0, 3000)
    terms = np.exp(-((a * reach[:, None]) ** 2)) * j0(a * (1 - inward[:, None])) / (a * j1(a))
    left = 2 * terms.sum(axis=1)
    seen = (left < 1 - 1e-6) & (left > 1e-5)
    found = Column(np.float64(1)).share(inward, reach**2)
    assert erfcinv(found[seen]) == pytest.approx(erfinv(left[seen]), rel=3e-4)


def test_the_quick_erfc():
    x = np.random.default_rng(0).uniform(0, 6.9, 100_000)
    assert np.abs(quick_erfc(x) - erfc(x)).max() < 3e-8
    assert quick_erfc(x) == pytest.approx(erfc(x), rel=1e-5, abs=0)
    assert quick_erfc(np.array([0, 7, np.inf])).tolist() == [1, 0, 0]


@pytest.mark.parametrize(("shape", "name"), list(product(SHAPES, CLOCKS)))
def test_no_edge_gives_nan(shape, name):
    edges = [[0, 1e-9, 50, 200, 300], [0, 150], [0, 0.3, 1], [0, 1e-12, 0.1, 1 - 1e-12, 1, 2]]
    edges += [[0, 10], [0, 1]]
    cover, diffusivity, n, level, years, barrier = np.array(list(product(*edges)), float).T
    rise = BuildUp(years, barrier, 5.0, 2 * barrier)
    ingress = Ingress(clock(name, diffusivity, n), SHAPES[shape], rise)
    times = ingress.age_at(cover, level, 1.0, 0.0)
    assert (times >= 0).all()
    assert (times[level == 0] == 0).all()
    assert np.isinf(times[(level >= 1) | ((level > 0) & (cover > 0) & (diffusivity == 0))]).all()
    bare = (cover == 0) & (level == 0.1) & (barrier == 0)
    assert times[bare] == pytest.approx(0.1 * years[bare])
    assert np.array_equal(times[cover == 200], times[cover == 300]) == (shape == "column")
    assert (ingress.chloride(cover, np.float64(30), 1.0, 0.0) >= 0).all()


@pytest.mark.parametrize(("shape", "name"), list(product(SHAPES, CLOCKS)))
def test_the_chloride_at_the_time_is_the_threshold_and_protection_only_delays(shape, name):
    random, size = np.random.default_rng(1), 300
    own = clock(name, random.uniform(20, 400, size), random.uniform(0, 0.7, size))
    cover, level = random.uniform(5, 90, size), random.uniform(0.2, 0.9, size)
    years = random.uniform(1, 30, size)
    rises = [BuildUp(), BuildUp(years), BuildUp(years, random.random(size), 7.0, 3)]
    ingresses = [Ingress(own, SHAPES[shape], rise) for rise in rises]
    times = [ingress.age_at(cover, level, 1.0, 0.1) for ingress in ingresses]
    assert (np.diff(np.log(times), axis=0) > -1e-3).all()
    for ingress, time in zip(ingresses, times, strict=True):
        assert ingress.chloride(cover, time, 1.0, 0.1) == pytest.approx(level, rel=2e-4)
