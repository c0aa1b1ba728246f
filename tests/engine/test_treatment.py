"""Treatments and cracks in whole studies, against ages and probabilities from a fine mesh."""

import numpy as np
import pytest
import xarray as xr
from assessed import PROFILES, P, cores_csv, count
from finite_volumes import Spot
from helpers import CRACKING, FEW, W, probability, simulate
from treated import AGEING, CARBONATING, COAT, LAYER, OPTIONS, PLAIN, TODAY

import coverlife
from coverlife.engine import run as running
from coverlife.engine.preview import Preview
from coverlife.pipeline.plan import Plan

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")

ONE = "sampling: {samples: 32}\nage: {until: 200 yr}\n"
PERFECT = "assumed: {coating_cover: a perfect seal}\n"
SEAL = {"coating_cover": "1e9 mm", "coating_life": "1e6 yr"}
AGED_LAYER = {"layer_diffusivity": "60 mm2/yr", "layer_ageing_exponent": 0.3}
CRACKED = {"cracked_share": 1, "crack_factor": 4}
SCATTERED = {
    "cover": "{dist: normal, mean: 50 mm, cv: 0.2}",
    "diffusivity": "{dist: lognormal, mean: 10 mm2/yr, cv: 0.4}",
    "surface_chloride": "{dist: lognormal, mean: 4 kg/m3, cv: 0.3}",
    "critical_chloride": "{dist: lognormal, mean: 1.2 kg/m3, cv: 0.25}",
}
CRACKS = {"cracked_share": 0.1, "crack_factor": "{dist: lognormal, mean: 10, cv: 1.7}"}


@pytest.mark.parametrize(
    ("inputs", "age", "expected"),
    [
        (PLAIN | SEAL, 20, 32.07),
        (PLAIN | COAT, 10, 41.77),
        (PLAIN | COAT | {"coating_life": "1000 yr"}, 10, 66.77),
        (PLAIN | LAYER | {"layer_diffusivity": "30 mm2/yr"}, 25, 41.17),
        (PLAIN | LAYER, 25, 108.7),
        (PLAIN | {"added_cover": "20 mm", "layer_diffusivity": "6 mm2/yr"}, 15, 81.9),
        (PLAIN | {"replaced_depth": "60 mm", "layer_diffusivity": "30 mm2/yr"}, 25, 53.2),
        (PLAIN | LAYER | {"replaced_depth": "15 mm"}, 28, 30.27),
        (PLAIN | LAYER, 31, 30.18),
        (AGEING | COAT | {"coating_life": "15 yr"}, 8, 44.85),
        # The old concrete's rate at 8 years is 0.7·150·(28 days/8 yr)^0.3 = 26.04 mm²/yr.
        (AGEING | {"coating_resistance": "3.84 yr/mm", "coating_life": "15 yr"}, 8, 44.85),
        (AGEING | LAYER | AGED_LAYER, 15, 85.98),
        (
            AGEING
            | AGED_LAYER
            | {"replaced_depth": "15 mm", "added_cover": "10 mm"}
            | {"coating_cover": "50 mm", "coating_life": "10 yr"},
            15,
            128.4,
        ),
        (CARBONATING | COAT | {"coating_cover": "30 mm"}, 16, 51.6),
        (PLAIN | CRACKED, 5, 7.55),
        (PLAIN | CRACKED | {"sealed_share": 1, "coating_life": "50 yr"}, 5, 15.18),
        # Of the 30.18 sound years that it takes, 20 pass by the seal and 6 under it.
        (PLAIN | CRACKED | {"sealed_share": 1, "coating_life": "6 yr"}, 5, 11 + 4.18 / 4),
        (CARBONATING | CRACKED | {"sealed_share": 1, "coating_life": "6 yr"}, 5, 11 + 13.06 / 4),
        (CARBONATING | CRACKED, 5, 39.06 / 4),
    ],
)
def test_the_reference_ages(load, inputs, age, expected):
    study = load(ONE + PERFECT, base=inputs, treatment_age=f"{age} yr")
    assert coverlife.samples(study).initiation_time[0].item() == pytest.approx(expected, rel=0.005)
    assert simulate(study).pf.sum("age").item() == pytest.approx(200.5 - expected, abs=1.1)


def test_under_an_early_seal_the_chloride_peaks_below_the_threshold(load):
    study = load(ONE + PERFECT, base=PLAIN | SEAL, treatment_age="15 yr")
    ages = np.arange(20.0, 80)
    at_steel = Preview(study, ()).spots().profiles(np.array([[50.0]]), ages).ravel()
    assert at_steel.max() == pytest.approx(1.155, rel=0.003)
    assert ages[at_steel.argmax()] == pytest.approx(47.7, abs=1.5)
    assert not simulate(study).pf.any()


@pytest.mark.parametrize("model", ["fick_additive", "ageing_integrated", "fib34", "life365"])
@pytest.mark.parametrize("build_up", ["0 yr", "12 yr"])
def test_on_every_clock_a_layer_like_the_concrete_at_age_0_is_more_cover(load, model, build_up):
    inputs = AGEING | {"initiation_time": f"{{model: {model}}}", "initial_chloride": None}
    inputs |= {
        "build_up_time": build_up,
        "temperature": "14 degC" if model in ("fib34", "life365") else None,
        "temperature_coefficient": "4800 K",
    }
    if model == "fick_additive":
        inputs["ageing_exponent"] = None
    layer = {"added_cover": "15 mm", "replaced_depth": "10 mm", "layer_diffusivity": "150 mm2/yr"}
    treated = load(ONE, base=inputs | layer, layer_ageing_exponent=inputs["ageing_exponent"])
    expected = coverlife.samples(load(ONE, base=inputs, cover="65 mm")).initiation_time[0].item()
    assert coverlife.samples(treated).initiation_time[0].item() == pytest.approx(
        expected, rel=0.005
    )


def test_under_fick_additive_the_outside_holds_both_chlorides(load):
    inputs = PLAIN | LAYER | COAT | {"initial_chloride": "0.4 kg/m3", "treatment_age": "9 yr"}
    additive = load(ONE, base=inputs, initiation_time="{model: fick_additive}")
    found = coverlife.samples(additive).initiation_time[0].item()
    same = coverlife.samples(load(ONE, base=inputs, surface_chloride="5.4 kg/m3"))
    assert found == pytest.approx(same.initiation_time[0].item(), rel=1e-4)


@pytest.mark.parametrize(
    "nothing",
    [
        {"coating_cover": "0 mm", "coating_life": "20 yr", "replaced_depth": "0 mm"},
        COAT | LAYER | {"treatment_age": "101 yr"},
        COAT | {"treatment_delay": "70 yr"},
        {"cracked_share": 0, "crack_factor": 5},
    ],
)
def test_a_treatment_that_is_none_gives_exactly_the_untreated_cube(run, nothing):
    rest = f"{FEW}present_age: 30 yr\nage: {{until: 100 yr}}\nsensitivity: {{measures: [spearman]}}"
    uncertain = W | {"diffusivity": P["diffusivity"]}
    plain, treated = run(rest, base=uncertain), run(rest, base=uncertain | nothing)
    for name in plain.data_vars:
        xr.testing.assert_equal(treated[name], plain[name])


def test_up_to_the_treatment_nothing_changes_and_later_states_keep_the_old_cover(load):
    rest = f"{FEW}limit_states: [initiation, cracking]\n"
    overlay = {"added_cover": "30 mm", "layer_diffusivity": "5 mm2/yr", "treatment_age": "20 yr"}
    studies = load(rest, base=CRACKING), load(rest, base=CRACKING | overlay)
    plain, treated = map(simulate, studies)
    xr.testing.assert_equal(treated.pf.sel(age=slice(20)), plain.pf.sel(age=slice(20)))
    np.testing.assert_array_equal(treated.pf_untreated, plain.pf)
    assert (treated.pf.sel(age=100) < plain.pf.sel(age=100) - 0.05).all()
    before, after = map(coverlife.samples, studies)
    np.testing.assert_array_equal(after.propagation_time, before.propagation_time)
    assert (after.cracking_time <= 70).mean() == treated.pf.sel(limit_state="cracking", age=70)


def test_sensitivity_sees_a_random_treatment_and_changes_no_probability(run):
    coat = COAT | {
        "coating_cover": "{dist: lognormal, mean: 300 mm, cv: 1}",
        "coating_life": "1e4 yr",
    }
    enough = "sampling: {samples: 16384}\n"  # Sobol' indices need 100 samples that corrode
    cube = run(enough + "sensitivity: {measures: [spearman, sobol]}", **coat)
    assert cube.correlation.sel(input="coating_cover").item() > 0.1
    assert cube.sobol_total.sel(input="coating_cover").item() > 0.1
    np.testing.assert_array_equal(cube.pf, run(enough, **coat).pf)


def test_cracks_mix_two_probabilities(run):
    sound, mixed = run(base=SCATTERED), run(base=SCATTERED | CRACKS)
    for age, expected in {10: 0.0250, 30: 0.0754, 50: 0.154}.items():
        assert mixed.pf.sel(age=age).item() == probability(expected)
    cracked = run(base=SCATTERED | CRACKS, cracked_share=1)
    np.testing.assert_allclose(mixed.pf, 0.9 * sound.pf + 0.1 * cracked.pf, atol=1e-3)


def test_a_crack_is_a_faster_clock_in_any_shape_and_through_any_layer(load):
    column = {"geometry": "{model: column}", "column_diameter": "400 mm", "build_up_time": "8 yr"}
    for more, fast in ((column, {}), (COAT | LAYER, {"layer_diffusivity": "24 mm2/yr"})):
        more = PLAIN | more | ({"treatment_age": "4 yr"} if fast else {})
        cracked = coverlife.samples(load(ONE, base=more | CRACKED))
        faster = coverlife.samples(load(ONE, base=more | fast, diffusivity="120 mm2/yr"))
        assert cracked.initiation_time[0].item() == pytest.approx(
            faster.initiation_time[0].item(), rel=1e-3
        )


def test_a_share_of_the_cracks_is_sealed(run):
    inputs = PLAIN | CRACKED | {"cracked_share": 0.4, "sealed_share": 0.75, "treatment_age": "5 yr"}
    cube = run("sampling: {samples: 16384}", base=inputs, coating_life="50 yr")
    np.testing.assert_allclose(
        cube.pf.sel(age=[7, 8, 16, 31]).squeeze(), [0, 0.1, 0.4, 1], atol=2e-3
    )


def test_sensitivity_describes_the_sound_spots(run):
    rest = FEW + "sensitivity: {measures: [spearman, sobol]}"
    sound, mixed = run(rest, base=SCATTERED), run(rest, base=SCATTERED | CRACKS)
    for name in ("correlation", "sobol_total"):
        xr.testing.assert_allclose(mixed[name].sel(input=sound.input), sound[name])


def test_cores_see_sound_spots_and_a_count_sees_cracks_too(run, write):
    write(cores_csv(), "cores.csv")
    rest = "sampling: {samples: 1024}\npresent_age: 30 yr\nobservations: "
    cracks = {"cracked_share": 0.1, "crack_factor": 100}
    cored = [run(f"{rest}[{PROFILES}]", base=P | own) for own in ({}, cracks)]
    assert cored[0].updated_diffusivity_mean.item() == pytest.approx(
        cored[1].updated_diffusivity_mean.item(), rel=0.02
    )
    counted = run(f"{rest}[{count(30, 200)}]", base=P | cracks)
    assert counted.pf_present.item() == pytest.approx(0.15, abs=0.015)


def test_an_uncertain_share_stays_a_share(load):
    study = load(base=PLAIN | CRACKED, cracked_share="{mean: 0.8, uncertainty: 0.5}")
    shares = coverlife.samples(study).cracked_share
    assert shares.max() == 1
    assert simulate(study).pf.sel(age=10).item() == pytest.approx(shares.mean().item(), abs=0.01)


def test_options_share_one_posterior_in_one_job(load, write, monkeypatch):
    write(cores_csv(), "cores.csv")
    rest = f"{TODAY}observations: [{PROFILES}]\n{OPTIONS}  treatment_delay: [0 yr, 9 yr]\n"
    rest = rest.replace(", costs.treatment: 30, costs.upkeep: 0.5", "").replace(
        ", costs.treatment: 90", ""
    )
    assert len(Plan(load(rest, base=P)).jobs) == 1
    calls, assess = [], running.assess
    monkeypatch.setattr(running, "assess", lambda *own: calls.append(own) or assess(*own))
    cube = simulate(load(rest + "sampling: {samples: 1024}\nage: {until: 60 yr}", base=P))
    assert len(calls) == 1
    for name in ("pf", "pf_low", "pf_high"):
        today = cube[name].sel(age=30).values
        assert today.min() == today.max()
    last = cube.sel(age=60)
    assert ((last.pf_low < last.pf) & (last.pf < last.pf_high)).all()


@pytest.mark.parametrize(("today", "age", "compared_at"), [(8, 20, 8), (8, 3, 3), (0.2, 0.5, 1)])
def test_a_coating_is_compared_with_the_concrete_of_today_or_of_its_own_day(
    load, today, age, compared_at
):
    inputs = AGEING | COAT | {"treatment_age": f"{age} yr"}
    found = coverlife.samples(load(f"{ONE}present_age: {today} yr", base=inputs)).initiation_time
    first = 150 * (28 / 365.25) ** 0.3
    resistance = 100 / (0.7 * first * compared_at**-0.3)
    fine = Spot(
        lambda t: first * t**0.7, 50, 5, 1.2, age, 0.1, resistance=resistance, coating_life=20
    )
    assert found[0].item() == pytest.approx(fine.initiation(100), rel=0.005)


def test_timings_in_concrete_that_ages_need_today_or_a_resistance(refusal, load):
    rest, inputs = "grid: {treatment_age: [5 yr, 15 yr]}\n", AGEING | COAT
    assert "`coating_resistance: 10 yr/mm`" in refusal(rest, base=inputs)
    assert load(rest, base=inputs, coating_cover=None, coating_resistance="10 yr/mm")
    assert load(rest + "present_age: 5 yr", base=inputs)
    assert load(rest, base=PLAIN | COAT)
