import numpy as np
import pytest
from helpers import FEW, FIXED_W, W, simulate, warned
from scipy import stats

from coverlife.engine.estimators.correlation import ranks
from coverlife.engine.preview import PREVIEW_SAMPLES, Preview

ASK = f"sampling: {{samples: {PREVIEW_SAMPLES}}}\nsensitivity: {{of: [initiation_time]}}\n"
HEAVY_AGEING = {
    "initiation_time": "{model: ageing_apparent}",
    "ageing_exponent": "{dist: uniform, min: 0.2, max: 0.9}",
}


@pytest.mark.parametrize("inputs", [{}, {"surface_chloride": "20 kg/m3"}, HEAVY_AGEING])
def test_correlations_equal_scipys_on_the_same_sample(load, inputs):
    study = load(ASK, **inputs)
    cube = simulate(study).squeeze()
    times, cover = Preview(study, ()).values("initiation_time", "cover")
    finite = np.isfinite(times)
    found = cube.correlation.sel(input="cover")
    pearson = stats.pearsonr(cover[finite], times[finite]).statistic
    assert found.sel(measure="pearson").item() == pytest.approx(pearson, abs=1e-9)
    # Infinite times stay in the ranks, which are taken within each replicate.
    spearman = np.mean(
        [stats.spearmanr(*pair).statistic for pair in zip(cover, times, strict=True)]
    )
    assert found.sel(measure="spearman").item() == pytest.approx(spearman, abs=1e-6)
    assert cube.infinite_share == 1 - finite.mean()


def test_ranks_share_ties():
    values = np.random.default_rng(0).integers(0, 30, (5, 200)).astype(float)
    values[values > 25] = np.inf
    values[1], values[2] = 3.0, np.random.default_rng(1).normal(size=200)
    assert np.array_equal(ranks(values) + 1, stats.rankdata(values, axis=1))


def test_the_standard_error_matches_the_scatter_over_seeds(run):
    cube = run(
        "sampling: {method: random, samples: 4096}\nsensitivity:\n"
        "grid: {sampling.seed: {from: 0, to: 59, step: 1}}",
        surface_chloride="20 kg/m3",
        diffusivity="{dist: lognormal, mean: 14 mm2/yr, cv: 0.2}",
    )
    ratio = cube.correlation.std("sampling_seed") / cube.correlation_se.mean("sampling_seed")
    assert (abs(ratio - 1) < 0.3).all()


def test_the_input_of_a_models_name_is_its_factor(run):
    cube = run(
        ASK,
        surface_chloride="{model: mcgee, dist: lognormal, cv: 0.001}",
        distance="{dist: uniform, min: 100 m, max: 900 m}",
    )
    found = cube.correlation.sel(measure="spearman").squeeze()
    assert abs(found.sel(input="surface_chloride")) < 0.03 < 0.2 < found.sel(input="distance")


def test_infinite_times_mark_pearson(run):
    assert "Pearson's correlation with initiation_time is unreliable" in warned(run(ASK))


def test_an_output_that_never_varies_has_no_correlation(run):
    cube = run(FEW + "sensitivity:", FIXED_W, cover=W["cover"], surface_chloride="0.5 kg/m3")
    assert cube.correlation.isnull().all()
    assert cube.never_share == 1
