import numpy as np
import pytest
from helpers import FEW, FIXED_W, real_data, warned
from scipy import stats

from coverlife.physics.distributions import Normal
from coverlife.pipeline.plan import Plan
from coverlife.study.inputs.measurements import Fit, InputData

ANY_LAW = "assumed: {cover: this law is asked for}"
COVERS = np.random.default_rng(0).normal(55, 9, 200).round()


@pytest.fixture
def survey(write):
    def survey(values=COVERS, name="survey.csv"):
        write("\n".join(["cover_mm", *map(str, values)]), name)

    survey()
    return survey


def from_data(dist, more=""):
    return f"{{data: survey.csv, dist: {dist}{more}}}"


def test_the_real_viaduct(load):
    path = real_data("cover_survey_viaduct_200.csv")
    (fit,) = load(cover=f"{{data: '{path}', column: cover, unit: mm, dist: normal}}").fits
    assert (round(fit.law.mean, 1), round(fit.law.sd, 2)) == (62.2, 9.97)


@pytest.mark.parametrize("dist", ["normal", "lognormal", "gumbel", "weibull"])
def test_a_fitted_law_equals_one_typed_in(survey, run, dist):
    typed = f"{{dist: {dist}, mean: {COVERS.mean()} mm, sd: {COVERS.std(ddof=1)} mm}}"
    assert np.array_equal(run(FEW + ANY_LAW, cover=from_data(dist)).pf, run(FEW, cover=typed).pf)


def test_bounded_laws(survey, load):
    beta = load(cover=from_data("beta", ", min: 0 mm, max: 120 mm")).fits[0].law
    assert (beta.mean, beta.high) == (pytest.approx(COVERS.mean()), 120)
    uniform = load(ANY_LAW, cover=from_data("uniform")).fits[0].law
    assert uniform.low < COVERS.min() < COVERS.max() < uniform.high


def test_empirical_resamples_the_readings(survey, run):
    cube = run("", FIXED_W, cover=from_data("empirical")).squeeze()
    times = 83.6936 * (COVERS / 50) ** 2
    assert cube.pf.values == pytest.approx([(times <= age).mean() for age in range(101)], abs=1e-4)


def test_the_grid_moves_the_mean_and_keeps_the_measured_sd(survey, load):
    survey(COVERS + 10, "other.csv")
    study = load(
        "grid: {cover: [70 mm], cover.dist: [normal, empirical]}", cover=from_data("normal")
    )
    for index in ((0, 0), (0, 1)):
        law = study.cell(index)["cover"].scatter
        assert (law.mean, law.sd) == pytest.approx((70, COVERS.std(ddof=1)))
    files = load("grid: {cover.data: [survey.csv, other.csv]}", cover=from_data("normal"))
    assert np.diff([fit.law.mean for fit in files.fits]) == pytest.approx(10)


def test_a_poor_fit_is_warned_of(survey, run):
    assert warned(run(FEW, cover=from_data("normal"))) == ""
    survey(np.r_[COVERS[:100], COVERS[100:] + 45])
    assert "a normal law fits the cover in survey.csv poorly" in warned(
        run(FEW + ANY_LAW, cover=from_data("normal"))
    )


def test_the_distance_is_kolmogorovs_and_its_p_value_lilliefors():
    values = np.sort(np.random.default_rng(3).gamma(30, 2, 150))
    law = Normal(values.mean(), values.std(ddof=1))
    distance, p = Fit(InputData("cover", "", values, "mm", None), law).goodness
    reference = stats.goodness_of_fit(stats.norm, values, statistic="ks", rng=0)
    assert distance == pytest.approx(reference.statistic, abs=1e-6)
    assert p == pytest.approx(reference.pvalue, abs=0.08)


def test_editing_the_data_renames_the_jobs(survey, load):
    before = Plan(load(cover=from_data("normal")))
    survey(COVERS[1:])
    assert Plan(load(cover=from_data("normal"))).jobs[0].name != before.jobs[0].name


@pytest.mark.parametrize(
    ("cover", "said"),
    [
        ("{data: none.csv, dist: normal}", "there is no file"),
        ("{data: survey.csv}", "say which law"),
        (from_data("normal", ", cv: 0.1"), "takes no cv"),
        (from_data("beta"), "needs min and max"),
        (from_data("normal", ", min: 50 mm"), "readings outside min and max"),
        (from_data("normal", f", min: {COVERS.min()} mm"), "move it off the readings' mean"),
        ("{dist: empirical, mean: 50 mm, cv: 0.1}", "needs readings"),
        ("{dist: normal, mean: 50 mm, cv: 0.1, unit: cm}", "belongs with a file"),
    ],
)
def test_refusals(survey, refusal, cover, said):
    assert said in refusal(cover=cover)


def test_a_weather_record_takes_no_sweep(write, refusal):
    write("month,temperature (degC)\n" + "".join(f"{m},{m + 2}\n" for m in range(1, 13)), "air.csv")
    record = "{data: air.csv, dist: empirical}"
    assert "date: none" in refusal("grid: {temperature: [5 degC, 9 degC]}", temperature=record)
