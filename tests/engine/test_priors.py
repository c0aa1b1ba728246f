"""`within` and `cv_uncertainty`, against the reference values, quadrature and single laws."""

import numpy as np
import pytest
from assessed import AGES, DEPTHS, PROFILES, P, Structure, cores_csv, observed
from helpers import FEW, life_or_cover, probability, results_of, simulate, summary_of, warned
from scipy import stats

import coverlife
from coverlife.physics.distributions import DISTRIBUTIONS

KNOWN = {name: law.partition(", uncertainty")[0].rstrip("}") + "}" for name, law in P.items()}
READINGS = "{readings: d.csv, quantity: diffusivity, error: {cv: 0.1}}"


def diffusivity(more):
    return f"{{dist: lognormal, mean: 20 mm2/yr, cv: 0.4, {more}}}"


@pytest.fixture
def scattered(write):
    write("diffusivity (mm2/yr)\n3\n4\n6\n7\n9\n12\n14\n19\n27\n45\n", "d.csv")


def test_within_gives_the_reference(run):
    cube = run("", KNOWN, diffusivity=diffusivity("uncertainty: {within: 3}"))
    assert cube.pf.sel(age=30).item() == probability(0.2172)
    assert cube.service_life.item() == life_or_cover(18.2)
    cv = stats.lognorm(np.log(3) / 1.645)
    assert cube.input_diffusivity_uncertainty.item() == pytest.approx(cv.std() / cv.mean())
    assert cube.updated_diffusivity_mean.item() == pytest.approx(20 * cv.mean(), rel=0.005)


def test_its_factor_has_a_median_of_1_and_is_within_nine_times_in_ten(load):
    study = load("", KNOWN, diffusivity=diffusivity("uncertainty: {within: 3}"))
    factor = coverlife.samples(study).diffusivity_factor
    assert factor.quantile([0.05, 0.5, 0.95]).values == pytest.approx([1 / 3, 1, 3], rel=0.002)


@pytest.mark.parametrize(
    "grid",
    [
        "diffusivity.uncertainty.within: [3]",
        "site: {cases: {a: {diffusivity.uncertainty.within: 3}}}",
        "site: {cases: {a: {diffusivity.uncertainty: {within: 3}}}}",
        "site: {cases: {a: {diffusivity: " + diffusivity("uncertainty: {within: 3}") + "}}}",
        "site: {cases: sites.csv}",
    ],
)
def test_within_replaces_a_plain_uncertainty_from_anywhere_on_the_grid(write, run, grid):
    write("site,diffusivity.uncertainty.within\na,3\n", "sites.csv")
    alone = run(FEW, KNOWN, diffusivity=diffusivity("uncertainty: {within: 3}"))
    swept = run(f"{FEW}grid:\n  {grid}", KNOWN, diffusivity=diffusivity("uncertainty: 0.1"))
    assert swept.pf.values.ravel() == pytest.approx(alone.pf.values.ravel())


def test_a_plain_uncertainty_on_the_grid_replaces_within(run):
    grid = f"{FEW}grid: {{diffusivity.uncertainty: [0.6]}}"
    swept = run(grid, KNOWN, diffusivity=diffusivity("uncertainty: {within: 3}"))
    alone = run(FEW, KNOWN, diffusivity=diffusivity("uncertainty: 0.6"))
    assert swept.pf.values.ravel() == pytest.approx(alone.pf.values.ravel())


@pytest.mark.parametrize(
    ("given", "says"),
    [
        (diffusivity("uncertainty: {within: 1}"), "a factor above 1"),
        (diffusivity("uncertainty: {within: 30 %}"), "write 1.3"),
        (diffusivity("uncertainty: {within: 30}"), "write 1.3"),
        (diffusivity("within: 3"), "`uncertainty: {within: 2}`"),
        (diffusivity("uncertainty: {witin: 3}"), "Did you mean 'within'"),
        ("{mean: 20 mm2/yr, cv_uncertainty: 0.4}", "diffusivity has none"),
        ("{dist: uniform, min: 1 mm2/yr, max: 9 mm2/yr, cv_uncertainty: 0.4}", "a uniform law"),
    ],
)
def test_what_is_refused(refusal, given, says):
    assert says in refusal("", KNOWN, diffusivity=given)


@pytest.mark.parametrize(
    ("more", "pf", "life"),
    [("cv_uncertainty: 0", [0.0022, 0.0585, 0.1702], 38.0), ("", [0.0100, 0.0993, 0.2116], 30.1)],
)
def test_readings_update_an_uncertain_cv(scattered, load, tmp_path, more, pf, life):
    study = load(observed(READINGS), P, diffusivity=diffusivity(f"uncertainty: 0.6, {more}"))
    cube = (results := results_of(study)).cube
    assert cube.pf.sel(age=[10, 30, 50]).values.ravel().tolist() == list(map(probability, pf))
    assert cube.service_life.item() == life_or_cover(life)
    # The default is the cure that the first is offered.
    assert (
        ("`cv_uncertainty: 0.4`" in warned(cube))
        == ("scatter clearly" in warned(cube))
        == bool(more)
    )
    if not more:
        assert cube.updated_diffusivity_cv.item() == pytest.approx(0.773, rel=0.02)
        assert "scatter of the diffusivity" in summary_of(results, tmp_path)
        spots = coverlife.samples(study)
        assert 0.4 * spots.diffusivity_cv_factor.mean() == pytest.approx(0.773, rel=0.02)


@pytest.mark.parametrize("name", ["normal", "lognormal", "gumbel", "weibull"])
@pytest.mark.parametrize("bounds", [(), (35.0, 70.0)])
def test_a_wider_draw_is_that_of_the_law_with_that_sd(name, bounds):
    scores, factors = np.random.default_rng(1).normal(size=(2, 30))
    factors = np.exp(factors)
    each = [
        DISTRIBUTIONS[name](50, 10 * factor, *bounds).draw(score)
        for score, factor in zip(scores, factors, strict=True)
    ]
    assert DISTRIBUTIONS[name](50, 10, *bounds).draw(scores, factors) == pytest.approx(each, 1e-5)


@pytest.mark.parametrize(
    "cover",
    [
        "dist: lognormal, median: 50 mm, cv: 0.2",
        "dist: normal, mean: 50 mm, sd: 6 mm",
        "dist: weibull, mean: 50 mm, cv: 0.2",
        "dist: gumbel, mean: 50 mm, cv: 0.2",
    ],
)
def test_the_spots_mean_stays_and_their_variance_grows(load, cover):
    known, doubted = (
        coverlife.samples(load(cover=f"{{{cover}, cv_uncertainty: {size}}}")).cover
        for size in (0, 0.3)
    )
    assert doubted.mean() == pytest.approx(known.mean().item(), rel=1e-3)
    assert doubted.var() == pytest.approx(known.var().item() * (1 + 0.3**2), rel=0.01)


def test_an_uncertain_cv_alone_gives_a_band(run):
    time = {"initiation_time": "{dist: normal, mean: 60 yr, cv: 0.2, cv_uncertainty: 0.3}"}
    cube, width = run("", time), np.sqrt(np.log(1.09))
    ends = 60 - 1.2816 * 12 * np.exp(np.array([1.645, -1.645]) * width - width**2 / 2)
    assert [cube.service_life_low.item(), cube.service_life_high.item()] == life_or_cover(ends)


def test_many_cores_update_five_factors(write, run):
    """Their structures then come in families whose size must divide the count."""
    structure = Structure(3)
    write(cores_csv(structure.cores(20), DEPTHS + np.arange(20)[:, None] / 10), "cores.csv")
    doubted = {
        name: law.replace("cv_uncertainty: 0", "cv_uncertainty: 0.4") for name, law in P.items()
    }
    cube = run(
        observed(PROFILES) + FEW,
        P | {"initial_chloride": "{mean: 0.001 kg/m3, uncertainty: 0.5}"},
        diffusivity=doubted["diffusivity"],
        surface_chloride=doubted["surface_chloride"],
    )
    assert cube.updated_diffusivity_mean.item() == pytest.approx(structure.diffusivity, rel=0.25)


def test_a_cell_without_an_uncertain_cv_has_the_results_of_its_own_study(scattered, load):
    rest = f"{AGES}{FEW}observations: [{READINGS}]\n"
    swept = simulate(load(rest + "grid: {diffusivity.cv_uncertainty: [0, 0.4]}", P))
    alone = simulate(load(rest, P))
    assert swept.pf.values[..., 0] == pytest.approx(alone.pf.values)
    assert swept.updated_diffusivity_cv.values[0] == pytest.approx(0.4)
