import numpy as np
import pytest
from scipy import stats

from coverlife.engine.sampling import blocks as sampling
from coverlife.physics.catalogue import built_in
from coverlife.study.settings.sampling import METHODS, Sampling


def column(method, number, samples=16384, seed=0, columns=None, whole=False):
    found = np.empty((16, samples // 16))
    for block in sampling.blocks(Sampling(method, samples, seed), columns or number + 1, whole):
        found[np.ix_(block.replicates, block.rows)] = block.uniforms(number)
    return found


@pytest.mark.parametrize("method", METHODS)
def test_draws_depend_on_neither_blocks_nor_other_columns(method, monkeypatch):
    first = column(method, 2, 2**20)
    assert np.array_equal(first, column(method, 2, 2**20, columns=30, whole=True))
    small = column(method, 2)
    monkeypatch.setattr(sampling, "BLOCK", 2048)
    assert np.array_equal(small, column(method, 2))


@pytest.mark.parametrize("method", ["sobol", "lhs"])
def test_each_replicate_has_one_point_in_each_stratum(method):
    strata = np.sort((column(method, 5) * 1024).astype(int), axis=1)
    assert (strata == np.arange(1024)).all()


def test_scrambling_keeps_the_net():
    x, y = column("sobol", 0), column("sobol", 1)
    for across in (2, 32, 256):
        boxes = (x * across).astype(int) * (1024 // across) + (y * (1024 // across)).astype(int)
        assert (np.sort(boxes, axis=1) == np.arange(1024)).all()


@pytest.mark.parametrize("method", METHODS)
def test_each_point_is_uniform_and_columns_are_independent(method):
    x, y = (
        np.array([column(method, c, 64, seed)[:, 1] for seed in range(60)]).ravel() for c in (0, 3)
    )
    assert stats.kstest(x, "uniform").pvalue > 0.001
    assert abs(np.corrcoef(x, y)[0, 1]) < 4 / np.sqrt(x.size)


@pytest.mark.parametrize("method", METHODS)
def test_seed_zero_is_a_seed_like_any_other(method):
    assert np.array_equal(column(method, 0, seed=0), column(method, 0, seed=0))
    assert not np.array_equal(column(method, 0, seed=0), column(method, 0, seed=1))


def test_the_order_of_columns_is_append_only():
    released = """cover diffusivity surface_chloride critical_chloride ageing_exponent
    initial_chloride cover_deficit initiation_time convection_depth temperature
    temperature_coefficient water_cement aggregate_cement distance height wind_speed wind_ratio
    reference_age silica_fume fly_ash slag cement_content concrete_density corrosion_current
    section_loss_rate tensile_strength compressive_strength elastic_modulus bar_diameter
    porous_zone stress_factor corrosion_rate critical_penetration propagation_time cracking_time
    creep_coefficient poisson_ratio iron_fraction crack_filling rust_expansion climate_factor
    calcium_chloride humidity yield_strength deterioration_scatter flexural_capacity slab_depth
    asphalt_depth asphalt_density bar_count width span impact_factor truck_weight trucks_per_year
    truck_weight_growth traffic_growth deterioration_rate deterioration_cv_growth
    deterioration_cv"""
    assert [built_in().columns[name] for name in released.split()] == list(
        range(len(released.split()))
    )
