import tracemalloc

import numpy as np
import pytest
from helpers import FEW, FIXED_W, evaluate, life_or_cover, probability, simulate, warned
from scipy import stats
from scipy.special import erfc, erfcinv

from coverlife.engine import run as engine
from coverlife.engine.estimators import events
from coverlife.engine.preview import PREVIEW_SAMPLES, Preview
from coverlife.engine.results import curves
from coverlife.engine.sampling.blocks import Block
from coverlife.physics import initiation
from coverlife.physics.catalogue import built_in
from coverlife.study.settings.questions import Ages
from coverlife.study.settings.sampling import METHODS

EXACT = {5: 0.000719, 10: 0.005821, 25: 0.055238, 50: 0.185651, 100: 0.413465}


@pytest.mark.parametrize("method", METHODS)
def test_w(run, method):
    cube = run(f"sampling: {{method: {method}}}").squeeze()
    for age, exact in EXACT.items():
        assert cube.pf.sel(age=age).item() == probability(exact)
        assert abs(cube.pf.sel(age=age) - exact) < 4 * cube.pf_se.sel(age=age)
    assert cube.service_life.item() == life_or_cover(34.05)
    assert cube.never_share.item() == probability(0.0163)
    assert cube.beta.sel(age=50).item() == pytest.approx(stats.norm.isf(cube.pf.sel(age=50)))
    assert warned(cube) == ""


def test_counts_equal_a_naive_loop_over_the_chloride_profile(load):
    study = load(f"sampling: {{samples: {PREVIEW_SAMPLES}}}\nage: {{until: 60 yr, step: 2.5 yr}}")
    c, d, cs, ccr = Preview(study, ()).values(
        "cover", "diffusivity", "surface_chloride", "critical_chloride"
    )
    cube = simulate(study).squeeze()
    for age in cube.age.values[1:]:
        failed = cs * erfc(c / (2 * np.sqrt(d * age))) >= ccr
        assert cube.pf.sel(age=age) == failed.mean()
        assert cube.pf_se.sel(age=age).item() == pytest.approx(stats.sem(failed.mean(axis=1)))


def test_a_lognormal_sample_has_the_mean_that_was_given(load):
    (values,) = Preview(load(), ()).values("surface_chloride")
    assert values.mean() == pytest.approx(2.95, rel=0.005)


def test_a_model_is_the_mean_of_its_distribution(run):
    modelled = run(
        FEW, surface_chloride="{model: mcgee, dist: lognormal, cv: 0.5}", distance="20 m"
    )
    assert np.array_equal(modelled.pf, run(FEW).pf)


def test_model_error_on_the_time_gives_a_lognormal_life(run):
    cube = run("", FIXED_W, initiation_time="{model: fick, dist: lognormal, cv: 0.3}").squeeze()
    mean = 50**2 / (4 * 14.2 * erfcinv(0.9 / 2.95) ** 2)
    law = stats.lognorm(np.sqrt(np.log(1.09)), scale=mean / np.sqrt(1.09))
    assert cube.pf.values == pytest.approx(law.cdf(cube.age), abs=1e-4)
    assert cube.service_life.item() == pytest.approx(law.ppf(0.1), rel=1e-3)


def test_every_cv_zero(run):
    zero = {name: f"{{dist: lognormal, mean: {mean}, cv: 0}}" for name, mean in FIXED_W.items()}
    cube = run(FEW + "age: {step: 0.01 yr}\nsensitivity:", zero).squeeze()
    assert set(cube.pf.values) == {0, 1}
    assert set(cube.beta.values) == {np.inf, -np.inf}
    assert cube.service_life.item() == pytest.approx(83.69, abs=0.01)
    assert cube.correlation.size == 8
    assert cube.correlation.isnull().all()


def test_an_event_on_an_age_counts_at_that_age(run):
    cube = run(FEW + "age: {until: 2 yr, step: 0.1 yr}", {"initiation_time": "1.1 yr"}).squeeze()
    assert cube.pf.sel(age=[1.0, 1.1]).values.tolist() == [0, 1]


def test_negative_draws_are_moved_to_the_bound_and_counted(run):
    cube = run("", FIXED_W, cover="{dist: normal, mean: 50 mm, cv: 0.5}").squeeze()
    assert cube.clipped_share.item() == pytest.approx(stats.norm.cdf(-2), abs=1e-4)
    assert cube.pf.sel(age=0) == cube.clipped_share
    assert "2.3 % of the draws of cover" in warned(cube)


def test_draws_outside_a_models_range_are_counted(run):
    cube = run(surface_chloride="{model: mcgee}", distance="{dist: uniform, min: 0 m, max: 4 km}")
    assert cube.outside_share.item() == pytest.approx(1 - 2840 / 4000, abs=1e-3)
    assert "29 % of the samples have distance outside" in warned(cube)


def test_a_target_too_small_for_the_samples_is_unresolved(run):
    cube = run("target: {pf: 1e-6}\nsampling: {method: random, samples: 10000}")
    assert "unresolved with 10,000 samples" in warned(cube)
    assert "4,605,171" in warned(cube)
    assert cube.service_life.isnull().all()
    assert not cube.target_resolved.any()


@pytest.mark.parametrize("node_bytes", [1, 1e9])
@pytest.mark.parametrize("method", METHODS)
def test_a_cell_does_not_depend_on_the_grid_around_it(run, method, node_bytes, monkeypatch):
    rest = f"sampling: {{method: {method}, samples: 4096}}\nsensitivity:\n"
    inputs = {"surface_chloride": "{model: mcgee, dist: lognormal, cv: 0.5}", "distance": "200 m"}
    alone = run(rest, **inputs)
    monkeypatch.setattr(engine, "_NODE_BYTES", node_bytes)  # a small one forces many batches
    grid = run(
        rest + "grid: {cover: [70, 50, 20, 30, 40, 60], "
        "surface_chloride.model: [ou, mcgee], distance: [20, 200]}",
        **inputs,
        wind_speed="{dist: normal, mean: 9 m/s, cv: 0.2}",
        wind_ratio=0.4,
    )
    cell = grid.sel(cover=50, surface_chloride_model="mcgee", distance=200, input=alone.input)
    for name in ("pf", "pf_se", "never_share", "correlation", "correlation_se"):
        assert np.array_equal(cell[name], alone[name])


def test_a_node_is_evaluated_once_for_the_cells_that_agree_on_it(run, monkeypatch):
    calls = []
    front = initiation._front
    monkeypatch.setattr(initiation, "_front", lambda *x: calls.append(x[0].size) or front(*x))
    run(FEW + "grid: {cover: [30, 40, 50], surface_chloride: [2, 3], diffusivity: [10, 20]}")
    assert calls == [4096, 4096]


@pytest.mark.parametrize("method", METHODS)
def test_memory_does_not_grow_with_the_samples(load, method):
    def peak(samples):
        study = load(f"sampling: {{method: {method}, samples: {samples}}}")
        tracemalloc.start()
        simulate(study)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    peak(64)  # imports and caches
    assert peak(2**22) < 1.5 * peak(2**19)


def test_sampling_is_a_dimension(load):
    study = load(
        "grid: {sampling.method: [lhs, sobol], sampling.samples: [1000], sampling.seed: [0, 1]}"
    )
    cube = simulate(study)
    assert cube.samples.values.ravel().tolist() == [1008, 1008, 1024, 1024]
    assert len({curve.tobytes() for curve in cube.pf.values[0].reshape(101, 4).T}) == 4


def test_curves_are_read_between_ages_exactly_for_a_lognormal_life():
    law, ages = stats.lognorm(0.4, scale=9), np.arange(0.0, 31, 5)
    assert curves.service_life(law.cdf(ages), ages, 0.1) == pytest.approx(law.ppf(0.1))
    assert curves.pf_at(law.cdf(ages), ages, 12) == pytest.approx(law.cdf(12))
    assert np.isnan(curves.service_life(law.cdf(ages), ages, 0.9999))
    assert curves.service_life(np.array([0.2, 0.3]), ages[:2], 0.1) == 0


def test_sorting_and_histograms_count_alike_even_on_the_edges(monkeypatch):
    generator, ages = np.random.default_rng(0), Ages(10, 0.1)
    factors = generator.uniform(0.1, 10, 8)
    edges = np.outer(1 / (factors * (events.ALMOST / 0.1)), np.arange(101)).ravel()
    near = (edges[edges > 0].view(np.int64) + np.arange(-3, 4)[:, None]).view(float).ravel()
    times = np.r_[near, 0, 0, np.inf, 1e300].reshape(2, -1)
    block = Block(None, range(2), range(times.shape[1]), None)
    counter = events.EventCounter(ages, {factor: i for i, factor in enumerate(factors)})
    by_sorting = counter.count(block, times)
    monkeypatch.setattr(events, "SORT_FROM", 99)
    assert np.array_equal(counter.count(block, times).sum(axis=0), by_sorting.sum(axis=0))
    assert (by_sorting[..., 0].sum(axis=0) == 2).all()
    assert (by_sorting[..., -1].sum(axis=0) == 1).all()


@pytest.mark.parametrize("deficit", ["0 mm", "4 mm", "{dist: gumbel, mean: 4 mm, cv: 0.5}"])
@pytest.mark.parametrize("model", ["fick", "fick_additive"])
def test_cells_that_share_their_times_against_each_cell_on_its_own(load, model, deficit):
    study = load(
        f"sampling: {{samples: {PREVIEW_SAMPLES}}}\n"
        "grid: {cover: [0, 13, 47.5, 90], diffusivity: [3, 14.2, 77], cover.cv: [0, 0.6]}",
        initiation_time=f"{{model: {model}}}",
        cover_deficit=deficit,
        initial_chloride="0.1 kg/m3",
    )
    pf = simulate(study).pf.values[0]
    names = ["cover", "cover_deficit", "diffusivity", "surface_chloride", "critical_chloride"]
    for index in np.ndindex(study.grid.shape):
        values = dict(zip(names, Preview(study, index).values(*names), strict=True))
        times = evaluate("initiation_time", model, **values, initial_chloride=0.1)
        assert pf[:, *index].tolist() == [(times <= age).mean() for age in range(101)]


def test_every_declared_proportionality_holds():
    catalogue = built_in()
    models = [
        *catalogue.steps.values(),
        *(m for ms in catalogue.models.values() for m in ms.values()),
    ]
    stated = [(model, name) for model in models for name in model.powers]
    assert stated
    for model, name in stated:
        values = {a: np.float64(0 if a in model.powers_need_zero else 1.7) for a in model.arguments}
        scaled = model(**values | {name: 3 * values[name]})
        assert scaled == pytest.approx(3.0 ** model.powers[name] * model(**values))
