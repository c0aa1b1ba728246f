import numpy as np
import pytest
from helpers import FEW

SITE = {
    "water_cement": 0.45,
    "cover": "{dist: normal, mean: 60 mm, cv: 0.1}",
    "temperature": "{dist: normal, mean: 283 K, sd: 5 K}",
    "surface_chloride": "{dist: lognormal, mean: 3 %binder, cv: 0.3}",
}
TYPED_OUT = SITE | {
    "initiation_time": "{model: fib34}",
    "diffusivity": "{dist: normal, mean: 1.9e-12 m2/s, cv: 0.2}",
    "ageing_exponent": "{dist: beta, mean: 0.45, sd: 0.2, min: 0, max: 1}",
    "critical_chloride": "{dist: beta, mean: 0.6 %binder, sd: 0.15 %binder, min: 0.2 %binder, "
    "max: 2 %binder}",
    "temperature_coefficient": "{dist: normal, mean: 4800 K, sd: 700 K}",
    "convection_depth": "{dist: beta, mean: 8.9 mm, sd: 5.6 mm, min: 0 mm, max: 50 mm}",
}
PRESET = FEW + "preset: {binder: CEM_III_B, zone: splash}\n"
HALF_THE_ASH = "assumed: {water_cement: counts half the fly ash}\n"


def test_a_preset_equals_its_inputs_typed_out(run):
    assert np.array_equal(run(PRESET, SITE).pf, run(FEW, TYPED_OUT).pf)


def test_presets_are_swept_and_their_values_appear_in_the_cube(run):
    cube = run(
        PRESET
        + HALF_THE_ASH
        + "grid: {preset.binder: [cem_i, fly_ash, cem_iii_b], water_cement: [0.4, 0.475, 0.6],"
        " preset.zone: [splash, submerged]}",
        SITE,
    )
    table = np.array([[8.9, 12.9, 25.0], [5.6, 7.95, 14.9], [1.4, 2.35, 3.4]])
    assert cube.input_diffusivity_mean.values == pytest.approx(table * 31.5576)
    assert cube.input_ageing_exponent_mean.values.tolist() == [0.3, 0.6, 0.45]
    assert cube.input_convection_depth_mean.values.tolist() == [8.9, 0]


@pytest.mark.parametrize(
    ("given", "mean", "cv"),
    [
        ("{cv: 0.3}", 59.95944, 0.3),
        ("40 mm2/yr", 40, 0.2),
        ("{mean: 40 mm2/yr, cv: 0}", 40, 0),
        ("{dist: lognormal}", 59.95944, 0.2),
    ],
)
def test_inputs_replace_or_amend_a_preset_on_the_grid_too(load, given, mean, cv):
    study = load(PRESET + "grid: {preset.binder: [cem_i, cem_iii_b]}", SITE, diffusivity=given)
    found = study.cell((1,))["diffusivity"]
    assert (found.mean, found.cv) == pytest.approx((mean, cv))


def test_a_presets_field_is_swept_and_a_case_chooses_a_binder(load):
    grid = "grid: {ageing_exponent.sd: [0.05], mix: {cases: {a: {preset.binder: fly_ash}}}}"
    law = load(PRESET + HALF_THE_ASH + grid, SITE).cell((0, 0))["ageing_exponent"].scatter
    assert (law.mean, law.sd) == (0.6, 0.05)


def test_a_random_water_cement_is_read_at_its_mean(load):
    rest = PRESET + "assumed: {water_cement: its scatter is in the diffusivity's}"
    study = load(rest, SITE, water_cement="{dist: normal, mean: 0.45, cv: 0.1}")
    assert study.cell(())["diffusivity"] == load(PRESET, SITE).cell(())["diffusivity"]


def test_what_a_preset_cannot_fill_in(refusal):
    assert "depends on water_cement, which is missing" in refusal(PRESET, SITE, water_cement=None)
    assert "0.35, outside this table's 0.4 to 0.6" in refusal(PRESET, SITE, water_cement=0.35)


def test_a_scatter_that_nothing_draws_is_not_passed_off_as_used(load, refusal):
    site = SITE | {"water_cement": "{dist: normal, mean: 0.45, cv: 0.1}"}
    assert "put its scatter into the cv of diffusivity" in refusal(PRESET, site)
    salt = {
        "surface_chloride": "9 kg/m3",
        "cement_content": "{dist: normal, mean: 350 kg/m3, cv: 0.1}",
    }
    study = load(PRESET, SITE | salt)
    assert "only the mean of cement_content is used" in study.notices[0].message
    assert "cement_content" not in study.random_inputs()
    assert "would change nothing" in refusal(PRESET + "grid: {water_cement.cv: [0, 0.1]}", site)


@pytest.mark.parametrize(
    ("rest", "inputs", "said"),
    [
        (
            "grid: {preset.binder: [cem_i, cem_iii_b], x: {cases: {a: {diffusivity.mean: 9e-12}}}}",
            {},
            "replaces the mean of diffusivity that preset.binder gives",
        ),
    ],
)
def test_unsafe_uses_of_a_preset_are_warned_of(load, rest, inputs, said):
    assert said in "\n".join(map(str, load(PRESET + rest, SITE | inputs).notices))


FACADE = {"cover": "30 mm", "water_cement": 0.55, "humidity": "70 %", "curing_time": "7 days"}
CARBONATION = "preset: {standard: fib34_carbonation, binder: cem_i}\n"


def test_the_sd_of_the_carbonation_resistance_follows_a_swept_mean(load):
    study = load(CARBONATION + "grid: {inverse_carbonation_resistance: [3e-11, 80e-11]}", FACADE)
    found = [given.cv for given in study.given("inverse_carbonation_resistance")]
    assert found == pytest.approx([0.69 * mean**-0.22 for mean in (3, 80)])


def test_a_case_that_amends_an_input_keeps_its_model(load):
    grid = "grid: {x: {cases: {a: {initiation_time: {uncertainty: 0.2}}}}}"
    given = load(grid, initiation_time="{model: fick_additive}").cell((0,))["initiation_time"]
    assert (given.model, given.uncertainty) == ("fick_additive", 0.2)


def test_a_class_of_chloride_is_refused_where_only_carbonation_is_calculated(load, refusal):
    rest = CARBONATION + "exposure_class: XD1"
    assert "Add the `surface_chloride`" in refusal(rest, FACADE)
    both = load(rest, FACADE, surface_chloride="1 %binder", temperature="10 degC")
    assert both.cell(()).has_both_attacks and not both.notices
    assert not load(CARBONATION + "exposure_class: XC4", FACADE).notices
