"""Carbonation, pits, wide cracks and the yearly target."""

from itertools import product

import numpy as np
import pytest
from helpers import (
    CRACKING,
    DECK,
    FEW,
    W,
    evaluate,
    probability,
    shipped,
    simulate,
    single,
    warned,
)
from scipy import integrate, stats

from coverlife import load_study
from coverlife.answers.optimum import find_optimum
from coverlife.physics import bridge, cracking
from coverlife.physics.laws import Decaying, PowerLaw

COVER = "{dist: normal, mean: 30 mm, cv: 0.25}"
SITE = {"cover": COVER, "water_cement": 0.55, "humidity": "70 %", "curing_time": "7 days"}
BARE = {"inverse_carbonation_resistance": "{uncertainty: 0}"}


def preset(binder):
    return f"preset: {{standard: fib34_carbonation, binder: {binder}}}\n"


def measured(resistance, **inputs):
    mean, sd = (f"{x}e-11 (m2/s)/(kg/m3)" for x in (resistance, 0.69 * resistance**0.78))
    law = f"{{dist: normal, mean: {mean}, sd: {sd}}}"
    return {
        "initiation_time": "{model: carbonation_fib34}",
        "inverse_carbonation_resistance": law,
    } | inputs


ROOT_TIME = {
    "initiation_time": "{model: carbonation_root_time}",
    "cover": COVER,
    "carbonation_rate": "{dist: lognormal, mean: 3 mm/yr^0.5, cv: 0.3}",
}
IN_RAIN = measured(14.172, cover="{dist: normal, mean: 25 mm, cv: 0.32}", humidity="75 %")
IN_RAIN |= {"curing_time": "3 days", "wet_days": 0.27, "driving_rain": 0.3}
RATIONAL_RC = measured(36.281, cover="{dist: normal, mean: 50 mm, cv: 0.1}", humidity="60 %")
RATIONAL_RC |= {"curing_time": "28 days"}


@pytest.mark.parametrize(
    ("rest", "inputs", "expected"),
    [
        ("", ROOT_TIME, [0.0462, 0.1800, 0.4746]),
        (preset("cem_i"), SITE | BARE, [0.0121, 0.0609, 0.2509]),
        (preset("cem_iii_b"), SITE | BARE, [0.2737, 0.6642, 0.9241]),
        ("", IN_RAIN, [0.0137, 0.0281, 0.0617]),
        ("", RATIONAL_RC, [2.82e-4, 0.0420]),
    ],
)
def test_carbonation(run, rest, inputs, expected):
    cube = run(rest, inputs)
    pf = cube.pf.sel(age=[25, 50, 100][-len(expected) :]).values.ravel()
    assert pf.tolist() == list(map(probability, expected))
    assert not warned(cube)


@pytest.mark.parametrize("binder", ["cem_i", "fly_ash", "cem_iii_b"])
def test_no_value_of_the_preset_sets_off_the_warning_about_bounds(run, binder):
    rest = "grid: {water_cement: [0.4, 0.47, 0.6]}\nassumed: {water_cement: as in the table}"
    cube = run(preset(binder) + rest, SITE)
    assert "moved to the bound" not in warned(cube)


def test_the_presets_sd_follows_its_interpolated_mean(load):
    given = load(preset("cem_i"), SITE, water_cement=0.525).cell(())[
        "inverse_carbonation_resistance"
    ]
    assert [given.mean / 315.576, given.scatter.sd / 315.576] == pytest.approx(
        [8.3, 0.69 * 8.3**0.78]
    )


def test_co2_in_ppm(load):
    assert load("", RATIONAL_RC, co2="400 ppm").cell(())["co2"].mean == pytest.approx(7.32e-4)


def test_the_edges_of_carbonation():
    def years(**values):
        usual = {
            "cover": 30,
            "inverse_carbonation_resistance": 3000,
            "humidity": 70,
            "curing_time": 7,
        }
        return evaluate("initiation_time", "carbonation_fib34", **usual | values)

    assert years(weather_exponent=0) == years() == years(wet_days=1)
    assert (years(humidity=100), years(co2=0), years(cover=0), years(curing_time=0)) == (
        np.inf,
        np.inf,
        0,
        0,
    )
    soaked = {"driving_rain": 1, "wet_days": 1}
    assert (years(**soaked), years(**soaked, cover=0.1)) == (np.inf, 0)
    edges = {"cover": [0, 30], "inverse_carbonation_resistance": [0, 3000], "humidity": [0, 100]}
    edges |= {"curing_time": [0, 7], "co2": [0, 1e-3], "carbonation_test_error": [0, 300]}
    edges |= {"driving_rain": [0, 1], "wet_days": [0, 0.3, 1], "weather_exponent": [0, 0.4]}
    assert (
        years(**dict(zip(edges, np.array(list(product(*edges.values()))).T, strict=True))) >= 0
    ).all()
    rooted = evaluate(
        "initiation_time",
        "carbonation_root_time",
        cover=[0, 0, 30, 30],
        carbonation_rate=[0, 3, 0, 3],
    )
    assert rooted.tolist() == [np.inf, 0, np.inf, 100]


def test_carbonation_holds_for_a_face_only(refusal):
    assert "geometry cannot act" in refusal("", ROOT_TIME, geometry="{model: corner}")


def test_rain_without_its_days_is_warned_of(load):
    assert "counts as sheltered" in load("", IN_RAIN, wet_days=None).notices[0].message


@pytest.mark.parametrize("rest", ["", "limit_states: [cracking]"])
def test_a_chloride_study_with_nothing_to_fear_warns_of_carbonation(run, rest):
    inputs = CRACKING if rest else W
    assert "Carbonation is not checked" in warned(
        run(FEW + rest, inputs, surface_chloride="0.2 kg/m3")
    )
    assert "Carbonation" not in warned(run(FEW + rest, inputs))


def test_a_pits_area():
    found = bridge.pit_share(np.array([1, 4, 8, 12, 16]) / 16) * np.pi * 64
    assert found.tolist() == single([1.5291, 22.449, 78.616, 149.13, np.pi * 64])


def test_a_pitted_bar_loses_at_least_the_even_loss_and_at_most_all():
    current, start, diameter, factor = np.array(
        list(product([0, 1, 1e4, np.inf], [0, np.inf], [0, 16], [0, 1, 7]))
    ).T
    with np.errstate(all="ignore"):
        left = bridge.pitted_steel_left(PowerLaw(current), start, diameter, factor, 50)
        even = bridge.steel_left(PowerLaw(current), start, diameter, 50)
    assert ((left >= 0) & (left <= even + 1e-15)).all()
    assert left[factor <= 1] == pytest.approx(even[factor <= 1])


@pytest.mark.parametrize(
    ("model", "expected"),
    [("section", [2.13e-4, 0.0101, 1.28e-3]), ("pitting", [0.0119, 0.122, 7.5e-3])],
)
def test_the_reference_deck(model, expected):
    cube = shipped("pitted_deck")[1].sel(limit_state="collapse", flexural_capacity_model=model)
    found = [*cube.pf.sel(age=[75, 100]).values, cube.pf_yearly.sel(age=100).item()]
    assert found == pytest.approx(expected, rel=0.1)


def test_chloride_pits_the_bars_and_carbonation_does_not(load):
    deck = DECK | {"corrosion_current": "1 uA/cm2"}
    by_salt, by_air = (
        load("limit_states: [collapse]", deck | attack).cell(())
        for attack in (W | {"initiation_time": None}, ROOT_TIME)
    )
    assert by_salt["flexural_capacity"].model == "pitting"
    assert (by_salt["pitting_factor"].mean, by_salt["pitting_factor"].cv) == (7.1, 0.17)
    assert by_air["flexural_capacity"].model == "section"


YEARLY = "limit_states: [collapse]\nsampling: {samples: 8192}\n"
YEARLY += "target: {collapse: {beta: 4.7, per: year}}\n"
STRONG = DECK | {"corrosion_current": "2 uA/cm2", "slab_depth": "450 mm", "bar_count": 20}


def test_the_yearly_chance_and_the_life_that_it_gives(run):
    cube = run(YEARLY, STRONG).squeeze()
    pf, yearly = cube.pf.values, cube.pf_yearly.values
    assert yearly[1:] == pytest.approx(np.diff(pf) / (1 - pf[:-1]), rel=1e-6)
    first = (yearly >= stats.norm.sf(4.7)).argmax()
    assert first - 1 < cube.service_life < first
    assert cube.service_life > run(YEARLY.replace(", per: year", ""), STRONG).service_life + 5


def test_a_bad_first_year_is_not_missed_between_two_ages(run):
    calm = {"truck_weight_growth": "0 %/yr", "traffic_growth": "0 %/yr"}
    rest = "limit_states: [collapse]\nage: {step: 10 yr}\nsampling: {samples: 8192}\n"
    cube = run(rest, DECK, **calm).squeeze()
    first_year, tenth = cube.pf_worst_year.sel(age=10).item(), cube.pf_yearly.sel(age=10).item()
    assert first_year == pytest.approx(run(rest.replace("10 yr", "1 yr"), DECK, **calm).pf[0, 1])
    target = f"target: {{collapse: {{pf: {np.sqrt(first_year * tenth)}, per: year}}}}"
    assert tenth < first_year
    assert run(rest + target, DECK, **calm).service_life < 10


def test_the_optimum_is_judged_by_the_yearly_target(load):
    inputs = STRONG | W | {"initiation_time": None, "surface_chloride": "6 kg/m3"}
    study = load(
        YEARLY + "age: {until: 60 yr}\noptimum_cover:\ngrid: {cover: [10, 20, 30, 40, 50]}", inputs
    )
    cube = simulate(study)
    worst = cube.pf_yearly.max("age").squeeze()
    target = float(np.sqrt(worst[1] * worst[2]))
    assert worst[2] < target < worst[1]
    study = load_study(
        study.path.write_text(study.source.text.replace("beta: 4.7", f"pf: {target}"))
        and study.path
    )
    assert 20 < find_optimum(study, cube).optimum_cover.item() < 30


@pytest.mark.parametrize(
    ("target", "said"),
    [
        ("{pf: 0.1, per: year}", "is for collapse"),
        ("{initiation: {pf: 0.1, per: year}}", "no yearly chance"),
        ("{collapse: {pf: 0.1, per: month}}", "unknown period"),
    ],
)
def test_a_yearly_target_is_for_collapse_and_years(refusal, target, said):
    assert said in refusal(f"limit_states: [initiation, collapse]\ntarget: {target}", DECK)


WIDE = W | {
    "corrosion_rate": "{model: constant}",
    "critical_penetration": "{model: alonso}",
    "bar_diameter": "16 mm",
    "corrosion_current": "{dist: lognormal, mean: 1 uA/cm2, cv: 0.3}",
}


def test_wide_cracks(run):
    cube = run("limit_states: [cracking, wide_cracking]", WIDE)
    expected = [0.1681, 0.4007, 0.1381, 0.3788]
    assert cube.pf.sel(age=[50, 100]).values.ravel().tolist() == list(map(probability, expected))
    assert cube.target_pf.values.tolist() == [0.1, 0.1]


def test_the_penetration_at_a_wide_crack():
    years = cracking.wide_cracking.model(
        0.036655 / 0.0116, PowerLaw(1.0), 0.036655, 16, 0.3, 0.1007
    )
    assert 0.0116 * years == single(0.09642)
    lost = integrate.quad(lambda x: 2 * np.pi * (8 - x), 0.036655, 0.0116 * years)[0]
    assert 0.1007 * lost == pytest.approx(0.3)


@pytest.mark.parametrize("law", [PowerLaw, lambda current: Decaying(current, 0.4)])
def test_the_edges_of_wide_cracks(law):
    edges = [[0, 1], [0, 0.03, 20, np.inf], [0, 1, 16], [0, 0.3], [0, 0.1]]
    current, depth, diameter, limit, widening = np.array(list(product(*edges))).T
    with np.errstate(all="ignore"):
        cracked = 10 + law(current).time_to(depth)
    years = cracking.wide_cracking.model(cracked, law(current), depth, diameter, limit, widening)
    assert (years >= cracked).all()
    assert np.array_equal(years[limit == 0], cracked[limit == 0])
    assert np.isinf(years[(limit > 0) & ((widening == 0) | (diameter <= 1))]).all()
