"""Ages that were misread: those of cores, of a layer's tests, and of work done before today."""

import numpy as np
import pytest
from helpers import results_of, simulate

import coverlife

COVER = "inputs:\n  cover: {dist: normal, mean: 50 mm, cv: 0.2}\n"
SALT = """\
  surface_chloride: {dist: lognormal, mean: 4 kg/m3, cv: 0.3}
  critical_chloride: {dist: lognormal, mean: 1.2 kg/m3, cv: 0.25}
"""
REST = "year_built: 1996\npresent_year: 2026\nsampling: {samples: 1024}\n"
STEADY = "  diffusivity: {dist: lognormal, mean: 60 mm2/yr, cv: 0.4}\n"
CORES = "  diffusivity: {data: d.csv, dist: lognormal}\n  ageing_exponent: 0.5\n"
APPARENT = "  initiation_time: {model: ageing_apparent}\n"
COSTS = "costs: {discount_rate: 3 %, repair: 1000, MORE}\n"


@pytest.fixture
def study(write):
    def study(inputs, rest="", column="age (yr)", when="30"):
        path = write(COVER + inputs + REST + rest)
        rows = "".join(f"{when},{value}\n" for value in (24, 31, 18, 22))
        path.with_name("d.csv").write_text(f"{column},diffusivity (mm2/yr)\n{rows}")
        path.with_name("depths.csv").write_text("Carbonation depth (mm)\n28\n33\n36\n30\n")
        return coverlife.load_study(path)

    return study


def test_an_own_build_up_does_not_act_again_on_cores(study):
    inputs = SALT + CORES + APPARENT
    with pytest.raises(coverlife.StudyError, match=r"second time. Set `build_up_time: 0 yr`"):
        study(inputs + "  build_up_time: 15 yr\n")
    assert study(inputs + "  build_up_time: 0 yr\n")
    assert study(inputs + "  build_up_time: 15 yr\n", "assumed: {reference_age: fitted with it}")
    assert study(inputs + "  build_up_time: 15 yr\n", column="age (days)")


def test_cores_give_the_mean_diffusivity_since_exposure(study):
    def today(inputs):
        return simulate(study(SALT + inputs)).pf_present.item()

    integrated = CORES + "  initiation_time: {model: ageing_integrated}\n"
    with pytest.raises(coverlife.StudyError, match=r"`initiation_time: {model: ageing_apparent}`"):
        study(SALT + integrated)
    assert study(SALT + integrated, column="age (days)")
    # At the cores' own age, every model must agree with the formula that they were fitted by.
    fitted = today("  diffusivity: {data: d.csv, dist: lognormal}\n")
    assert today(CORES + APPARENT) == pytest.approx(fitted, abs=0.002)
    life365 = "  initiation_time: {model: life365}\n  temperature_coefficient: 0 K\n"
    assert today(CORES + life365) == pytest.approx(fitted, abs=0.002)


def test_a_layer_takes_the_age_of_its_tests(study):
    def layer_age(key="", more="", **file):
        inputs = "  ageing_exponent: 0.3\n  replaced_depth: 25 mm\n  layer_ageing_exponent: 0.4\n"
        inputs += (
            f"  layer_diffusivity: {{data: d.csv, dist: lognormal, column: diffusivity{key}}}\n"
        )
        inputs += more
        return study(SALT + STEADY + APPARENT + inputs, **file).means("layer_reference_age").max()

    year = {"column": "age (days)", "when": "365"}
    assert layer_age(**year) == pytest.approx(1, abs=0.01)
    assert layer_age(", age: 365 days", column="mix", when="A") == pytest.approx(1, abs=0.01)
    # The structure was 29 years old then, and the layer was not.
    assert layer_age(column="Date", when="2025-06-14") == pytest.approx(28 / 365, rel=0.01)
    with pytest.raises(coverlife.StudyError, match=r"layer_reference_age: is 0.0767 yr, but"):
        layer_age(more="  layer_reference_age: 28 days\n", **year)


@pytest.mark.parametrize(("depth", "is_overdue"), [(100, False), (60, True)])
def test_steel_that_was_cleaned_is_not_corroding_today(study, depth, is_overdue):
    work = f"  replaced_depth: {depth} mm\n  layer_diffusivity: 5 mm2/yr\n  treatment_age: 25 yr\n"
    results = results_of(study(SALT + STEADY + work))
    (part,) = results.to_dict()["parts"]
    share = 100 * part["pf_today"]
    assert share == pytest.approx(100 * results.cube.pf_since_renewal.sel(age=30).item(), abs=1)
    assert share < 100 * results.cube.pf_present.item() - 10
    assert (part["verdict"] == "past") == is_overdue


@pytest.mark.parametrize("name", ["propagation_time", "treatment_age", "barrier_life"])
def test_a_calendar_year_is_no_span(study, name):
    with pytest.raises(coverlife.StudyError, match=f"{name}: 2030 yr looks like a calendar year"):
        study(SALT + STEADY + f"  {name}: 2030 yr\n")


def test_a_past_barrier_does_not_win_for_nothing(study):
    inputs = SALT + STEADY + "  build_up_time: 20 yr\n"
    grid = "grid: {s: {cases: {bare: {}, sealed: {barrier_efficiency: 0.9, barrier_life: 7 yr}}}}"
    standing = study(inputs, COSTS.replace("MORE", "barrier: 5000") + grid)
    assert not standing.grid.options
    assert "price_never_paid" in {notice.code for notice in standing.notices}
    with pytest.raises(coverlife.StudyError, match="an option may set nothing but a treatment"):
        study(inputs, COSTS.replace("MORE", "barrier: 5000") + grid + "\nroles: {s: option}")
    cured = study(inputs, COSTS.replace("MORE", "barrier: 5000, period: 100 yr") + grid)
    bare, sealed = simulate(cured).expected_cost.values.ravel()
    assert bare < 1000 < 5000 < sealed


def test_carbonation_depths_teach_the_same_beside_chloride(study):
    rate = "  carbonation_rate: {dist: lognormal, mean: 3 mm/yr^0.5, cv: 0.3, uncertainty: 0.5}\n"
    seen = "observations: [{readings: depths.csv, quantity: carbonation_depth, error: {sd: 1 mm}}]"
    alone = rate + "  initiation_time: {model: carbonation_root_time}\n"
    # Chloride that is too slow to start any rust leaves carbonation's own curve.
    both = rate + SALT + "  diffusivity: {dist: lognormal, mean: 1 mm2/yr, cv: 0.1}\n"
    prior, one, two = (
        simulate(study(*own)).pf.values.ravel() for own in ((both,), (alone, seen), (both, seen))
    )
    assert np.abs(two - one).max() < 0.02 < 0.2 < np.abs(two - prior).max()
