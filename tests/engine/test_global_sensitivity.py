import numpy as np
import pytest
from helpers import CRACKING, FEW, FIXED_W, probability, simulate
from scipy import stats

from coverlife.engine.preview import PREVIEW_SAMPLES, Preview
from coverlife.engine.results.curves import interval
from coverlife.study.settings.sampling import METHODS

SOBOL = "sensitivity: {measures: [sobol], at: 50 yr}\n"


def test_sobol_indices_of_w(run):
    cube = run(SOBOL).squeeze()
    assert cube.input.values.tolist() == [
        "cover",
        "diffusivity",
        "surface_chloride",
        "critical_chloride",
    ]
    assert cube.sobol_first.values == pytest.approx([0.11, 0.25, 0.15, 0.02], abs=0.02)
    assert cube.sobol_total.values == pytest.approx([0.44, 0.68, 0.55, 0.23], abs=0.02)


def test_a_lone_input_explains_everything_and_an_unrelated_one_nothing(run):
    cube = run(
        SOBOL + "limit_states: [initiation, cracking]",
        CRACKING | FIXED_W,
        cover="{dist: normal, mean: 40 mm, cv: 0.2}",
    ).sel(limit_state="initiation", input=["cover", "corrosion_current"])
    for name in ("sobol_first", "sobol_total"):
        assert cube[name].values == pytest.approx([1, 0], abs=0.01)


def test_indices_of_an_event_that_never_happens_are_undefined(run):
    assert run(FEW + SOBOL, surface_chloride="0.01 kg/m3").sobol_total.isnull().all()


def test_the_indices_standard_errors_match_their_scatter(run):
    cube = run(FEW + SOBOL + "grid: {sampling.seed: {from: 0, to: 59, step: 1}}")
    for name in ("sobol_first", "sobol_total"):
        ratio = cube[name].std("sampling_seed") / cube[f"{name}_se"].mean("sampling_seed")
        assert (abs(ratio - 1) < 0.3).all()


def test_w_with_correlated_inputs(run):
    cube = run("correlations: [{between: [diffusivity, surface_chloride], spearman: 0.5}]")
    assert cube.pf.sel(age=50).item() == probability(0.231)


def test_the_sample_has_the_rank_correlations_asked_for_and_its_own_marginals(load):
    study = load("""correlations:
  - {between: [surface_chloride, cover], spearman: -0.6}
  - {between: [diffusivity, surface_chloride], spearman: 0.5}""")
    values = np.reshape(
        Preview(study, ()).values("cover", "diffusivity", "surface_chloride"), (3, -1)
    )
    found = stats.spearmanr(values.T).statistic[np.triu_indices(3, 1)]
    assert found == pytest.approx([0, -0.6, 0.5], abs=0.005)
    assert values.mean(axis=1) == pytest.approx([50, 14.2, 2.95], rel=0.005)


def test_correlation_between_outputs_equals_scipys(load):
    names = ["initiation_time", "propagation_time"]
    study = load(
        f"sampling: {{samples: {PREVIEW_SAMPLES}}}\nsensitivity: {{between: {names}}}", CRACKING
    )
    first, second = Preview(study, ()).values(*names)
    cube, finite = simulate(study), np.isfinite(first)
    expected = stats.pearsonr(first[finite], second[finite]).statistic
    assert cube.output_correlation.sel(measure="pearson").item() == pytest.approx(expected)
    assert cube.between_infinite_share == 1 - finite.mean()


@pytest.mark.parametrize("method", METHODS)
def test_the_95_percent_interval_covers_the_exact_value(run, method):
    cube = run(
        f"sampling: {{method: {method}, samples: 16384}}\nage: {{until: 50 yr, step: 50 yr}}\n"
        "grid: {sampling.seed: {from: 0, to: 199, step: 1}}"
    ).sel(age=50)
    low, high = interval(cube.pf.values, cube.pf_se.values)
    covered = ((low <= 0.185651) & (high >= 0.185651)).sum()
    fewest, most = stats.binom(200, 0.95).interval(0.99)
    assert fewest <= covered <= most
