"""OpenTURNS draws its own sample and evaluates the chloride profile, not an event time."""

import numpy as np
import openturns as ot
import pytest
from helpers import shipped

SAMPLES = 400_000


def lognormal(mean, cv):
    return ot.LogNormalMuSigma(mean, cv * mean).getDistribution()


def beta(*mean_sd_low_high):
    return ot.BetaMuSigma(*mean_sd_low_high).getDistribution()


def assert_agree(cube, laws, chloride):
    ot.RandomGenerator.SetSeed(1)
    sample = ot.JointDistribution(list(laws.values())).getSample(SAMPLES)
    for age in (10, 25, 50, 100):
        margin = ot.SymbolicFunction(list(laws), [f"{chloride.format(t=age)} - ccr"])(sample)
        theirs = margin.computeEmpiricalCDF([0.0], True)
        ours = cube.sel(age=age)
        error = np.hypot(np.sqrt(theirs * (1 - theirs) / SAMPLES), ours.pf_se.item())
        assert ours.pf.item() == pytest.approx(theirs, abs=4 * error)


def test_w(run):
    laws = {"c": ot.Normal(50, 10), "d": lognormal(14.2, 0.75)}
    laws |= {"cs": lognormal(2.95, 0.5), "ccr": lognormal(0.9, 0.2)}
    assert_agree(run(), laws, "cs * erfc(max(c, 0) / (2 * sqrt(d * {t})))")


def test_fib34_splash():
    laws = {
        "c": ot.Normal(60, 6),
        "d": ot.Normal(1.9 * 31.5576, 0.2 * 1.9 * 31.5576),
        "n": beta(0.45, 0.2, 0, 1),
        "dx": beta(8.9, 5.6, 0, 50),
        "be": ot.Normal(4800, 700),
        "temp": ot.Normal(283, 5),
        "cs": lognormal(3, 0.3),
        "ccr": beta(0.6, 0.15, 0.2, 2),
    }
    apparent = "max(d, 1e-9) * exp(be * (1 / 293 - 1 / temp)) * (0.0767 / {t})^n"
    chloride = f"0.1 + (cs - 0.1) * erfc(max(c - dx, 0) / (2 * sqrt({apparent} * {{t}})))"
    assert_agree(
        shipped("fib34_splash")[1].sel(preset_binder="cem_iii_b", cover=60), laws, chloride
    )
