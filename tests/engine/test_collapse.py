import numpy as np
import pytest
from helpers import DECK, FEW, simulate, warned
from scipy import stats
from scipy.integrate import quad

from coverlife.answers.optimum import find_optimum

ASK = "limit_states: [collapse]\n"
AREA = 16 * np.pi * 25**2 / 4
DEAD = (0.4 * 2400 + 0.1 * 2200) * 9.80665e-3 * 3.65 * 7**2 / 8
LEVER = 4 / 9 * 7 / 4
LI = {
    "flexural_capacity": "{model: li_deterioration}",
    "deterioration_rate": "0.01 /yr",
    "deterioration_cv_growth": "0.005 /yr",
    "deterioration_cv": 0.1,
}


def capacity(area, fy):
    return area * fy * (337.5 - area * fy / (1.7 * 25 * 3650)) / 1e6


def by_quadrature(age, law, area=AREA):
    k = np.arange(1, age + 1)

    def chance(fy):
        carried = (capacity(area, fy) - DEAD) / LEVER
        one_truck = stats.norm.logcdf(carried, 300 * 1.005**k, 45 * 1.005**k)
        return -np.expm1((600 * 1.023**k * one_truck).sum())

    return quad(lambda fy: chance(fy) * law.pdf(fy), 1, 800, points=range(100, 500, 20), epsabs=0)[
        0
    ]


@pytest.mark.parametrize("method", ["sobol", "lhs", "random"])
@pytest.mark.parametrize("dist", ["normal", "lognormal"])
def test_a_probability_near_1e_5_against_quadrature(run, method, dist):
    laws = {"normal": stats.norm(400, 40)}
    laws["lognormal"] = stats.lognorm(np.sqrt(np.log(1.01)), scale=400 / np.sqrt(1.01))
    age = {"normal": 1, "lognormal": 22}[dist]
    cube = run(
        f"{ASK}age: {{until: {age} yr}}\nsampling: {{method: {method}}}",
        DECK,
        yield_strength=f"{{dist: {dist}, mean: 400 MPa, cv: 0.1}}",
    ).sel(age=age)
    exact, error = by_quadrature(age, laws[dist]), cube.pf_se.item()
    assert 3e-6 < exact < 3e-5
    assert error < 0.1 * exact
    assert cube.pf.item() == pytest.approx(exact, abs=4 * error)
    assert not cube.unresolved.item()


@pytest.mark.parametrize("model", ["section", "li_deterioration"])
def test_the_averaged_product_against_trucks_drawn_year_by_year(run, model):
    rng, n, trucks = np.random.default_rng(0), 30_000, 4
    fy, scatter = rng.normal(400, 40, n), rng.normal(size=n)
    start, current = rng.uniform(0, 40, n), rng.uniform(1, 9, n)
    standing, naive = np.ones(n, bool), [0.0]
    for year in range(1, 61):
        tau = np.maximum(year - start, 0)
        moment = capacity(16 * np.pi * np.maximum(25 - 2 * 0.0116 * current * tau, 0) ** 2 / 4, fy)
        if model == "li_deterioration":
            mean = np.exp(-0.01 * tau)
            factor = np.maximum(mean + mean * (0.005 * tau + 0.1) * scatter, 0)
            moment = capacity(AREA, fy) * np.where(year < start, 1, factor)
        heaviest = rng.normal(450, 90, (n, trucks)).max(axis=1) * 1.005**year
        standing &= DEAD + LEVER * heaviest < moment
        naive.append(1 - standing.mean())
    cube = run(
        ASK + "age: {until: 60 yr}\nsampling: {samples: 32768}",
        DECK | (LI if model == "li_deterioration" else {}),
        initiation_time="{dist: uniform, min: 0 yr, max: 40 yr}",
        corrosion_current="{dist: uniform, min: 1 uA/cm2, max: 9 uA/cm2}",
        truck_weight="{dist: normal, mean: 450 kN, sd: 90 kN}",
        trucks_per_year=trucks,
        traffic_growth="0 /yr",
    ).squeeze()
    error = np.hypot(np.sqrt(cube.pf * (1 - cube.pf) / n), cube.pf_se)
    assert naive[-1] > 0.5
    assert (abs(cube.pf - naive) <= 4 * error).all()


def test_traffic_growth_and_ages_between_the_years(run):
    cube = run(
        ASK + "age: {until: 80.5 yr, step: 0.5 yr}\nsampling: {samples: 16384}", DECK
    ).squeeze()
    ends = [by_quadrature(age, stats.norm(400, 40)) for age in (80, 81)]
    assert cube.pf.sel(age=[80, 80.5]).values == pytest.approx([ends[0], np.mean(ends)], rel=1e-3)


def test_importance_sampling_with_correlated_inputs_keeps_the_marginal(run):
    cube = run(
        ASK
        + "age: {until: 5 yr}\ncorrelations: [{between: [cover, yield_strength], spearman: 0.6}]",
        DECK,
        cover="{dist: normal, mean: 50 mm, sd: 0.001 mm}",
    ).sel(age=5)
    exact = by_quadrature(5, stats.norm(400, 40))
    assert cube.pf.item() == pytest.approx(exact, abs=4 * cube.pf_se.item())


@pytest.mark.parametrize(
    ("inputs", "from_age"),
    [
        ({"corrosion_current": "1e5 uA/cm2", "trucks_per_year": 0}, 21),
        ({"span": "40 m", "trucks_per_year": 0}, 1),
        ({"compressive_strength": "0 MPa", "corrosion_current": "1e5 uA/cm2"}, 1),
        ({"cover": "500 mm"}, 1),
        ({"bar_diameter": "0 mm"}, 1),
        ({"truck_weight": "3000 kN"}, 1),
        ({"corrosion_rate": "{model: vu_stewart}", "water_cement": 0.5, "cover": "0 mm"}, 21),
    ],
)
def test_a_deck_that_is_gone_has_failed_and_is_never_nan(run, inputs, from_age):
    pf = run(ASK + FEW, DECK | inputs).pf.squeeze()
    assert (pf[from_age:] == 1).all()
    assert (pf[:from_age] < 1e-3).all()


def test_an_over_reinforced_section_is_warned_of(run):
    assert "over-reinforced" in warned(run(ASK + FEW, DECK, bar_count=90))
    assert "over-reinforced" not in warned(run(ASK + FEW, DECK))


def test_what_stays_unresolved_is_flagged(load):
    # Only the depth is random, and it is not drawn by importance.
    study = load(
        f"{ASK}{FEW}age: {{until: 5 yr}}\ngrid: {{cover: [30, 40, 50]}}\noptimum_cover:",
        DECK,
        yield_strength="400 MPa",
        slab_depth="{dist: normal, mean: 400 mm, cv: 0.12}",
    )
    cube = simulate(study)
    assert cube.unresolved.sel(age=5).all()
    assert not cube.target_resolved.all()
    assert "Pf of collapse is unresolved near its target" in warned(cube)
    assert find_optimum(study, cube).status.item() == "unresolved"


def test_the_target_is_its_own(load, refusal):
    both = load("limit_states: [initiation, collapse]\ntarget: {pf: 0.2}", DECK)
    assert both.targets == pytest.approx({"initiation": 0.2, "collapse": 7.2348e-5}, rel=1e-4)
    assert "serves initiation and cracking only" in refusal(ASK + "target: {beta: 4.2}", DECK)


def test_trucks_must_be_normal(refusal):
    assert "dist: normal" in refusal(ASK, DECK, truck_weight="{dist: gumbel, mean: 30 t, cv: 0.1}")


def test_optimum_cover_where_more_cover_weakens_the_deck(load):
    study = load(
        f"{ASK}sampling: {{samples: 16384}}\nage: {{until: 50 yr}}\n"
        "target: {collapse: {pf: 0.02}}\n"
        "grid: {cover: {from: 20, to: 120, step: 10}}\noptimum_cover:",
        DECK,
        initiation_time=None,
        diffusivity="{dist: lognormal, mean: 20 mm2/yr, cv: 0.3}",
        surface_chloride="3 kg/m3",
        critical_chloride="0.9 kg/m3",
        corrosion_current="8 uA/cm2",
    )
    cube = simulate(study)
    found, pf = find_optimum(study, cube).squeeze(), cube.pf.sel(age=50).squeeze()
    passing = pf.cover[pf <= 0.02].values
    assert pf[0] > 0.02 < pf[-1]
    assert passing[0] - 10 < found.optimum_cover < passing[0]
    assert found.largest_cover == passing[-1]
    assert "fails the target again" in warned(found)


def test_sobol_indices_are_of_each_samples_probability(run):
    cube = run(
        ASK + FEW + "sensitivity: {measures: [sobol], at: 80 yr}",
        DECK,
        asphalt_depth="{dist: normal, mean: 100 mm, sd: 0.1 mm}",
    ).squeeze()
    assert cube.input.values.tolist() == ["yield_strength", "asphalt_depth"]
    assert cube.sobol_total.values == pytest.approx([1, 0], abs=0.03)


def test_seeing_no_collapse_does_not_prove_a_small_target(load):
    study = load(
        f"{ASK}sampling: {{samples: 256}}\ngrid: {{cover: [30, 50]}}\noptimum_cover:",
        DECK,
        yield_strength="400 MPa",
        truck_weight="300 kN",
        slab_depth="{dist: normal, mean: 400 mm, cv: 0.02}",
    )
    cube = simulate(study)
    assert (cube.pf == 0).all()
    assert not cube.target_resolved.any()
    assert find_optimum(study, cube).status.item() == "unresolved"
