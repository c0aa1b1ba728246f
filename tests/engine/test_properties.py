"""What must hold for any study, on seeded random ones."""

import numpy as np
import pytest
from helpers import CLIMATE, CRACKING, FEW, FIXED_W

from coverlife.physics.catalogue import built_in

MODELS = built_in().models
BOTH = "limit_states: [initiation, cracking]\n"


@pytest.mark.parametrize("seed", range(8))
def test_every_law_with_every_cracking_model(run, seed):
    rng = np.random.default_rng(seed)

    def scattered(low, high, unit=""):
        dist = rng.choice(["normal", "lognormal", "gumbel", "weibull"])
        return f"{{dist: {dist}, mean: {rng.uniform(low, high)} {unit}, cv: {rng.uniform(0, 0.6)}}}"

    cube = run(
        f"""{BOTH}sampling: {{samples: 512, seed: {seed}, method: {rng.choice(["lhs", "sobol"])}}}
grid:
  cover: [0, 10, 35, 90]
  initiation_time.model: [{", ".join(MODELS["initiation_time"])}]
  corrosion_rate.model: [{", ".join(MODELS["corrosion_rate"])}]
  critical_penetration.model: [{", ".join(MODELS["critical_penetration"])}]""",
        CRACKING | CLIMATE,
        cover=f"{{dist: normal, mean: 50 mm, sd: {rng.uniform(0, 15)} mm}}",
        cover_deficit=scattered(1, 10, "mm"),
        diffusivity=scattered(10, 300, "mm2/yr"),
        surface_chloride=scattered(1, 8, "kg/m3"),
        initial_chloride=scattered(0.01, 0.5, "kg/m3"),
        ageing_exponent=scattered(0.1, 0.7),
        convection_depth=scattered(1, 10, "mm"),
        carbonation_rate=scattered(1, 8, "mm/yr^0.5"),
        inverse_carbonation_resistance=scattered(1000, 20_000, "(mm2/yr)/(kg/m3)"),
        curing_time=scattered(1, 28, "days"),
        corrosion_current=scattered(0.1, 3, "uA/cm2"),
        corrosion_rate="{model: constant, dist: normal, cv: 0.5}",
        temperature_coefficient="4800 K",
    )
    initiation, cracking = cube.pf
    assert cube.pf.notnull().all()
    assert 0 < cracking.max() <= 1
    assert (cube.pf.diff("age") >= 0).all()
    assert (cracking <= initiation).all()
    assert (initiation.diff("cover") <= 0).all()


def test_cracking_follows_initiation_by_the_propagation_time(run):
    cube = run(
        f"{BOTH}{FEW}age: {{step: 0.01 yr}}\ntarget: {{pf: 0.2, cracking: {{beta: 0}}}}"
        "\nassumed: {target: the median}",
        FIXED_W,
        corrosion_rate="{model: constant, dist: lognormal, cv: 0.4}",
        corrosion_current="1 uA/cm2",
        critical_penetration="{model: webster}",
    )
    assert cube.target_pf.values.tolist() == [0.2, 0.5]
    median_current = 1 / np.sqrt(1 + 0.4**2)
    expected = [83.69, 83.69 + 0.0625 / 0.0116 / median_current]
    assert cube.service_life.values == pytest.approx(expected, abs=0.015)


def test_no_current_never_cracks(run):
    cube = run(BOTH + FEW, CRACKING, corrosion_current="0 uA/cm2", cover="0 mm")
    assert cube.never_share.sel(limit_state="cracking") == 1
