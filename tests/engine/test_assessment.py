"""Updating by observations, against quadrature and closed forms."""

import numpy as np
import pytest
from assessed import (
    AGES,
    DEPTHS,
    PROFILES,
    P,
    Structure,
    cores_csv,
    count,
    holds_the_true_life,
    lognormal,
    observed,
)
from helpers import CLIMATE, CRACKING, DECK, life_or_cover, probability, warned
from scipy import stats

QUICK = "sampling: {samples: 16384}\n"


@pytest.fixture(autouse=True)
def cores(write):
    write(cores_csv(), "cores.csv")


def band_end(reference):
    return pytest.approx(reference, rel=0.1, abs=0.002)


@pytest.mark.parametrize(
    ("observations", "pf", "band", "lives", "mean"),
    [
        ((), [0.1719, 0.3221, 0.4612], [0.0087, 0.869], [21.3, 9.9, 136], 20),
        ((count(4),), [0.0428, 0.1415, 0.2869], [0.0638, 0.236], [42.4, 33.0, 61.3], 15.62),
        ((count(0),), [0.0059, 0.0249, 0.0648], [0.0008, 0.0787], [93.2, 55.5, 410], 11.02),
        (
            (count(12, more="detection: 0.9, false_alarm: 0.1"),),
            [0.0298, 0.0987, 0.2040],
            [0.0041, 0.251],
            [50.3, 31.8, 186],
            13.95,
        ),
        ((PROFILES,), [0.0442, 0.1417, 0.2828], [0.0166, 0.374], [42.2, 26.2, 101], 10.46),
        (
            (PROFILES, count(4)),
            [0.0392, 0.1408, 0.3007],
            [0.0663, 0.231],
            [43.0, 34.1, 59.3],
            10.58,
        ),
    ],
)
def test_p(run, observations, pf, band, lives, mean):
    cube = run(observed(*observations), P).squeeze()
    assert cube.pf.sel(age=[30, 50, 75]).values.tolist() == list(map(probability, pf))
    assert cube.pf_prior.sel(age=50).item() == probability(0.3221)
    assert [cube[end].sel(age=50).item() for end in ("pf_low", "pf_high")] == list(
        map(band_end, band)
    )
    found = [cube[f"service_life{end}"].item() for end in ("", "_low", "_high")]
    assert [*found, cube.updated_diffusivity_mean.item()] == life_or_cover([*lives, mean])
    assert cube.pf_present == cube.pf.sel(age=30)
    assert cube.remaining_life == cube.service_life - 30
    assert (
        ("false alarms" in warned(cube)) if "false_alarm" in str(observations) else not warned(cube)
    )


@pytest.mark.parametrize("number", [1, 8, 150])
def test_readings_against_the_conjugate_form(write, run, number):
    values = lognormal(np.random.default_rng(number), 11, 0.4, number)
    write("diffusivity (mm2/yr)\n" + "\n".join(map(str, values)), "tests.csv")
    cube = run(observed("{readings: tests.csv, quantity: diffusivity, error: {cv: 0.02}}"), P)
    prior, spot = np.log1p(0.6**2), np.log1p(0.4**2)
    variance = 1 / (1 / prior + number / spot)
    centre = variance * (-0.5 + (np.log(values / 20) + spot / 2).sum() / spot)
    assert cube.updated_diffusivity_mean.item() == life_or_cover(20 * np.exp(centre + variance / 2))
    law = stats.lognorm(np.sqrt(variance), scale=np.exp(centre))
    found = cube.factor_quantile.sel(uncertain_input="diffusivity", level=slice(0.04, 0.96))
    assert found.values == life_or_cover(law.ppf(found.level))
    assert cube.updated_surface_chloride_mean.item() == pytest.approx(4, rel=0.002)


def test_carbonation_depths_against_the_conjugate_form(write, run):
    ages = np.repeat([16, 36], 5)
    rates = lognormal(np.random.default_rng(0), 4.5, 0.3, 10)
    rows = "".join(
        f"{age},{depth}\n" for age, depth in zip(ages, rates * np.sqrt(ages), strict=True)
    )
    write("age (yr),carbonation depth (mm)\n" + rows, "depths.csv")
    inputs = {"initiation_time": "{model: carbonation_root_time}", "cover": "30 mm"}
    inputs["carbonation_rate"] = (
        "{dist: lognormal, mean: 3 mm/yr^0.5, cv: 0.3, uncertainty: 0.5, cv_uncertainty: 0}"
    )
    cube = run(
        "observations: [{readings: depths.csv, quantity: carbonation_depth, error: {cv: 0.02}}]",
        inputs,
    )
    prior, spot = np.log1p(0.5**2), np.log1p(0.3**2)
    variance = 1 / (1 / prior + 10 / spot)
    centre = np.log(3) - spot / 2 + variance * (-0.5 + (np.log(rates / 3) + spot / 2).sum() / spot)
    expected = stats.norm.sf(np.log(30 / np.sqrt(40)), centre, np.sqrt(variance + spot))
    assert cube.pf.sel(age=40).item() == probability(expected)


def test_cores_from_a_face_are_not_read_as_a_corners(run):
    corner = P | {"geometry": "{model: corner}"}
    assert run(observed(PROFILES), corner).service_life.item() == life_or_cover(26.1)
    as_corner = observed("{profiles: cores.csv, geometry: corner}")
    assert run(as_corner, corner).service_life.item() == life_or_cover(39.7)


def test_a_count_cancels_a_sweep_of_cover_which_is_warned_of(run):
    cube = run(observed(count(4)) + "grid: {cover: [25, 70]}", P)
    assert ((cube.service_life > 42 * 0.97) & (cube.service_life < 44 * 1.03)).all()
    assert "rival guesses" in warned(cube)


def test_a_case_is_updated_alone_and_as_it_would_be_by_itself(run):
    grid = "grid: {site: {cases: {Quay: {}, Pier: {}, Wall: {present_age: 60 yr}}}}\n"
    cube = run(observed(count(4, more="case: Quay"), count(4, more="case: Wall")) + grid + QUICK, P)
    assert np.array_equal(cube.pf.sel(site="Quay"), run(observed(count(4)) + QUICK, P).pf)
    assert np.array_equal(cube.pf.sel(site="Pier"), cube.pf_prior.sel(site="Pier"))
    assert cube.pf_present.sel(site="Wall").item() == pytest.approx(0.04, abs=0.01)
    assert not warned(cube)


def test_100_cores_resolve(write, run):
    structure = Structure(1, (12, 5, 1.2))
    depths = DEPTHS + structure.random.integers(0, 3, (100, 1))
    write(cores_csv(structure.cores(100, depths), depths), "cores.csv")
    cube = run(observed(PROFILES), P).squeeze()
    assert cube.effective_samples > 300
    assert not warned(cube)
    # Three standard errors of a mean of 100 spots.
    assert cube.updated_diffusivity_mean.item() == pytest.approx(12, rel=0.15)
    assert cube.updated_surface_chloride_mean.item() == pytest.approx(5, rel=0.1)
    assert cube.worth_measuring.idxmax() == "critical_chloride"


@pytest.mark.parametrize("found", [0, 400, 9000])
@pytest.mark.slow
def test_10_000_spots_resolve(run, found):
    cube = run(observed(count(found, 10_000)), P).squeeze().sel(age=30)
    assert cube.posterior_resolved == 1
    if found:
        exact = stats.beta(found + 0.5, 10_000.5 - found).ppf([0.05, 0.95])
        assert [cube.pf_low, cube.pf_high] == pytest.approx(exact, abs=0.001)
        assert cube.pf.item() == probability(found / 10_000)
    else:
        assert cube.pf < cube.pf_high < 3e-4


def test_a_second_inspection_narrows_the_band(run):
    first = count(4, 100, "age: 20 yr")
    once, twice = (run(observed(*own) + QUICK, P) for own in ([first], [first, count(30, 200)]))
    widths = [(cube.service_life_high - cube.service_life_low).item() for cube in (once, twice)]
    assert widths[1] < 0.6 * widths[0]
    assert not warned(twice)


@pytest.mark.parametrize(
    ("observations", "said"),
    [
        ([count(99)], "the prior all but rules out the count"),
        ([count(0, 1000, "age: 450 yr")], "the prior all but rules out the count"),
        ([count(40, 100, "age: 20 yr"), count(1, more="same_spots: false")], "still disagrees"),
    ],
)
def test_counts_that_contradict_are_warned_of(run, observations, said):
    meant = "assumed: {present_age: a count may be later}\n"
    assert said in warned(run(observed(*observations) + meant + QUICK, P))


def test_cores_that_contradict_the_prior_say_with_what(write, run):
    write(cores_csv(Structure(2, (15, 30, 1.2)).cores(6)), "cores.csv")
    cube = run(observed(PROFILES) + QUICK, P)
    assert "disagree with the prior of surface_chloride" in warned(cube)
    assert cube.updated_surface_chloride_mean > 20


def test_cores_that_scatter_more_than_the_cv_are_warned_of(write, run):
    write(cores_csv(Structure(3, (12, 4, 1.2), diffusivity_cv=0.75).cores(30)), "cores.csv")
    assert "than the cv of diffusivity allows" in warned(run(observed(PROFILES) + QUICK, P))


def test_cores_that_no_scatter_can_explain_are_warned_of(write, run):
    write(cores_csv(Structure(3, (12, 4, 1.2), diffusivity_cv=0.75).cores(12)), "cores.csv")
    even = {name: given.replace("cv: 0.", "cv: 0e-") for name, given in P.items()}
    assert "stray from the model" in warned(run(observed(PROFILES) + QUICK, even))


def test_what_the_samples_cannot_give_is_never_shown(run):
    even = {name: given.replace("cv: 0.", "cv: 0e-") for name, given in P.items()}
    cube = run(observed(count(30)) + QUICK, even)
    assert "unresolved in the only cell" in warned(cube)
    shown = ["pf", "pf_low", "service_life", "service_life_high", "remaining_life", "pf_present"]
    assert cube[[*shown, "updated_diffusivity_mean"]].to_array().isnull().all()
    assert cube.target_resolved == 0
    assert cube.pf_prior.notnull().all()


@pytest.mark.slow
def test_the_band_holds_the_true_life_nine_times_in_ten(write, run):
    held = sum(holds_the_true_life(seed, write, run, QUICK) for seed in range(24))
    assert held >= stats.binom.ppf(0.01, 24, 0.9)


@pytest.mark.parametrize(
    "inputs",
    [
        {"geometry": "{model: column}", "column_diameter": "300 mm"},
        {"build_up_time": "5 yr", "barrier_efficiency": 0.5, "barrier_life": "5 yr"},
        {
            "initiation_time": "{model: fib34}",
            "ageing_exponent": "{dist: lognormal, mean: 0.1, cv: 0.3, uncertainty: 0.3}",
            "temperature_coefficient": "4800 K",
            "temperature": CLIMATE["temperature"],
            "reference_age": "1 yr",
        },
    ],
    ids=["column", "barrier", "fib34"],
)
@pytest.mark.slow
def test_any_model_and_shape_comes_to_what_was_counted(run, inputs):
    cube = run(observed(PROFILES, count(60, 1000)) + "sampling: {samples: 8192}", P | inputs)
    assert cube.pf_present.item() == pytest.approx(0.06, abs=0.01)


def test_a_visual_survey_informs_every_limit_state(run):
    inputs = CRACKING | DECK | P | {"initiation_time": None}
    inputs["corrosion_current"] = "{dist: lognormal, mean: 2 uA/cm2, cv: 0.3, uncertainty: 0.5}"
    rest = "limit_states: [initiation, wide_cracking, collapse]\npresent_age: 30 yr\n" + QUICK
    cube = run(rest + "observations: [{limit_state: cracking, found: 120, spots: 200}]", inputs)
    assert (cube.pf.sel(age=80) > 1.2 * cube.pf_prior.sel(age=80)).all()
    assert cube.pf_present.sel(limit_state="initiation") > 0.6 - 0.03
    assert cube.pf_low.sel(age=80).isnull().values.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("cover", "{mean: 50 mm, uncertainty: 0.3}"),
        ("initiation_time", "{model: fick, uncertainty: 0.3}"),
        ("corrosion_rate", "{model: constant, uncertainty: 0.3}"),
        ("truck_weight", "{dist: normal, mean: 300 kN, cv: 0.15, uncertainty: 0.3}"),
    ],
)
def test_uncertainty_goes_with_any_form_of_input(run, name, given):
    inputs = CRACKING | DECK | {"initiation_time": None, "corrosion_current": "20 uA/cm2"}
    rest = "limit_states: [cracking, collapse]\nage: {until: 30 yr}\n" + QUICK
    cube = run(rest + f"grid: {{{name}.uncertainty: [0, 0.3]}}", inputs | {name: given})
    sure, unsure = cube.pf.values[..., 0], cube.pf.values[..., 1]
    plain = run(rest, inputs | {name: given.replace(", uncertainty: 0.3", "")})
    assert np.array_equal(sure, plain.pf)
    assert not np.allclose(sure, unsure, rtol=0.05)
    assert np.array_equal(cube.pf_low[0, :, 0], sure[0])
    means = cube[f"updated_{name}_mean"].values
    assert means[1] == pytest.approx(means[0], rel=0.01)


def test_uncertainty_alone_is_the_same_as_its_scatter(run):
    pooled = np.sqrt(1.16 * 1.36 - 1)
    asked = "sensitivity: {measures: [sobol], at: 50 yr}"
    apart, merged = (
        run(AGES + asked, P, **own)
        for own in ({}, {"diffusivity": f"{{dist: lognormal, mean: 20 mm2/yr, cv: {pooled}}}"})
    )
    assert apart.pf.values == pytest.approx(merged.pf.values, abs=0.004)
    assert apart.sobol_total.values == pytest.approx(merged.sobol_total.values, abs=0.02)


def test_a_product_past_the_physical_range_is_moved_to_the_bound(run):
    inputs = {
        "initiation_time": "{model: ageing_apparent}",
        "ageing_exponent": "{mean: 0.8, uncertainty: 0.3}",
    }
    share = run(QUICK, P | inputs).clipped_share.sel(input="ageing_exponent").item()
    width = np.sqrt(np.log1p(0.09))
    assert share == probability(stats.norm.sf(np.log(1.25) / width + width / 2))


def test_an_observation_brings_its_own_shape_to_a_study_of_a_face(run):
    rest = observed(count(4, more="geometry: corner")) + QUICK
    face, alike = run(rest, P), run(rest, P, geometry="{model: corner}")
    assert face.factor_shift.values == pytest.approx(alike.factor_shift.values, abs=0.02)
    assert face.service_life > 1.1 * alike.service_life


def test_readings_of_a_law_are_its_values_at_their_age(write, run):
    currents = lognormal(np.random.default_rng(0), 2, 0.3, 10)
    law = "{dist: lognormal, mean: 1 uA/cm2, cv: 0.3, uncertainty: 0.5}"
    inputs, means = CRACKING | {"initiation_time": "5 yr", "corrosion_current": law}, []
    for name in ("corrosion_rate", "corrosion_current"):
        write(f"{name} (uA/cm2)\n" + "\n".join(map(str, currents)), "rates.csv")
        rest = observed(f"{{readings: rates.csv, quantity: {name}, error: {{cv: 0.1}}}}")
        cube = run(rest + QUICK + "limit_states: [cracking]", inputs)
        means.append(cube.updated_corrosion_current_mean.item())
    assert means[0] == pytest.approx(means[1], rel=0.005)
    assert means[0] > 1.7
