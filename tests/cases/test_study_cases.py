"""Study files that once gave a wrong number, a wrong message or a traceback."""

import numpy as np
import pytest
from helpers import FEW, life_or_cover, read_csv, simulate
from scipy import stats

from coverlife.answers.answer import Answer
from coverlife.report.tables.catalogue import tables_of, write_table

FROM_CORES = {
    "cover": "{dist: normal, mean: 50.03 mm, sd: 8.6 mm}",
    "surface_chloride": "{dist: lognormal, mean: 1.833 %binder, cv: 0.31}",
    "diffusivity": "{dist: lognormal, mean: 4.187e-13 m2/s, cv: 0.33}",
    "initial_chloride": "0.05 %binder",
    "reference_age": "32 yr",
}
SWITCHED_OFF = {
    "convection_depth": "0 mm",
    "temperature_coefficient": "0 K",
    "build_up_time": "0 yr",
}


def preset(zone):
    return f"preset: {{binder: cem_i, zone: {zone}}}\ntarget: {{beta: 1.3}}"


@pytest.mark.parametrize(
    ("zone", "temperature", "cure"),
    [
        ("tidal", "10 degC", "temperature_coefficient: 0 K"),
        ("splash", "293 K", "convection_depth: 0 mm"),
    ],
)
def test_a_preset_that_acts_twice_on_cores_is_refused(refusal, zone, temperature, cure):
    assert cure in refusal(preset(zone), FROM_CORES, temperature=temperature)


@pytest.mark.parametrize("temperature", [None, "10 degC"])
def test_the_switches_give_the_cores_own_life_under_a_preset(load, temperature):
    study = load(preset("splash"), FROM_CORES | SWITCHED_OFF, temperature=temperature)
    assert study.notices == ()
    assert simulate(study).service_life.item() == life_or_cover(46.0)


def test_the_switches_raise_no_warning_where_there_is_nothing_to_switch_off(load):
    assert load(**SWITCHED_OFF).notices == ()


@pytest.mark.parametrize("name", ["units", "long_name", "values", "dims", "item", "attrs"])
def test_a_dimension_may_be_named_like_an_attribute(load, tmp_path, name):
    study = load(f"{FEW}grid: {{{name}: {{cases: {{precast: {{cover.cv: 0.1}}, cast: {{}}}}}}}}")
    for table in tables_of(study):
        write_table(Answer.of(study, simulate(study)), table, tmp_path)
    assert [row[name] for row in read_csv(tmp_path / "service_life.csv")] == ["precast", "cast"]


def test_a_median_gives_the_mean(run):
    cube = run(FEW, diffusivity="{dist: lognormal, median: 14 mm2/yr, cv: 0.5}")
    assert cube.input_diffusivity_mean == pytest.approx(14 * np.sqrt(1.25))


@pytest.mark.parametrize("law", ["normal", "lognormal", "gumbel", "weibull"])
@pytest.mark.parametrize("scatter", ["cv: 0.6", "sd: 5 mm2/yr", "cv: 0.05"])
def test_half_the_draws_lie_below_a_median(load, law, scatter):
    study = load(diffusivity=f"{{dist: {law}, median: 14 mm2/yr, {scatter}}}")
    scores = stats.norm.ppf((np.arange(20_001) + 0.5) / 20_001)
    drawn = study.cell(())["diffusivity"].scatter.draw(scores)
    assert np.median(drawn) == pytest.approx(14)
    wanted = 5 if "sd" in scatter else float(scatter[4:]) * drawn.mean()
    assert drawn.std() == pytest.approx(wanted, rel=0.002)


def test_a_median_is_never_swept_as_a_mean(load, refusal):
    given = "{dist: lognormal, median: 14 mm2/yr, cv: 0.5}"
    assert "Write diffusivity.median" in refusal("grid: {diffusivity: [7, 14]}", diffusivity=given)
    assert load("grid: {diffusivity.median: [7, 14]}", diffusivity=given).grid.shape == (2,)
    assert "both give the centre" in refusal(diffusivity=given.replace("cv", "mean: 1 mm2/yr, cv"))


def test_a_valid_rank_matrix_is_not_called_impossible(refusal):
    said = refusal(
        "correlations:\n - {between: [cover, diffusivity], spearman: 0.7}\n"
        " - {between: [cover, surface_chloride], spearman: 0.7}"
    )
    assert "Gaussian copula" in said
    assert "impossible" not in said


def test_a_long_name_is_blamed_on_its_length(refusal):
    assert "70 characters" in refusal(f"grid: {{{'a' * 70}: {{cases: {{a: {{}}}}}}}}")


def test_a_list_past_the_limit_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("coverlife.study.limits.DIMENSION_VALUES", 2)
    assert "3 values, past the limit of 2" in refusal("grid: {cover: [40, 50, 60]}")
