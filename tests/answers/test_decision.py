"""Costs from today against a naive ledger, and the choice between options."""

import warnings

import numpy as np
import pytest
import xarray as xr
from assessed import PROFILES, P, cores_csv
from helpers import (
    DECK,
    FEW,
    W,
    probability,
    report_of,
    results_of,
    rows_of,
    simulate,
    summary_of,
    text,
    text_of,
)
from scipy import stats
from treated import COAT, DECIDED, LAYER, NEW_COVER, OPTIONS, PLAIN, TODAY, costs

import coverlife

ONE = "sampling: {samples: 64}\n"
DELAYS = "  treatment_delay: [0 yr, 10 yr, 60 yr]\n"


@pytest.fixture(scope="module")
def pier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pier")
    (folder / "cores.csv").write_text(cores_csv())
    rest = f"{TODAY}{costs()}observations: [{PROFILES}]\nage: {{until: 80 yr}}\n{OPTIONS}"
    rest += f"      later: {{{NEW_COVER}, treatment_delay: 15 yr}}"
    (folder / "pier.yaml").write_text(text(rest, base=P))
    return results_of(coverlife.load_study(folder / "pier.yaml"))


def test_the_reference_pier(pier):
    found = coverlife.decide(pier.study, pier.cube).squeeze()
    expected = {
        "do nothing": ([0.0443, 0.1418, 0.3099], 178.5, 0.356),
        "coat": ([0.0443, 0.1250, 0.1980], 177.0, 0.063),
        "new cover": ([0.0443, 0.0559, 0.0989], 158.2, 0.566),
        "later": ([0.0443, 0.1311, 0.1446], 173.1, 0.015),
    }
    for option, (pf, cost, chance) in expected.items():
        own = pier.cube.sel(option=option).squeeze()
        assert own.pf.sel(age=[30, 50, 80]).values.tolist() == list(map(probability, pf))
        assert own.expected_cost == pytest.approx(cost, rel=0.015)
        assert found.chance_cheapest.sel(option=option) == pytest.approx(chance, abs=0.05)
    assert found.value_of_information == pytest.approx(15.0, rel=0.15)
    assert found.value_of_information.dims == ()
    assert found.recommended.values.tolist() == [0, 0, 1, 0]
    assert found.recommended_at_half.values.tolist() == [1, 0, 0, 0]


def test_the_answer_leads_with_the_choice(pier):
    content, report = pier.to_dict(), report_of(pier)
    (part,) = content["parts"]
    best, said = part["recommended"], text_of(report.main)
    assert (best["option"], best["year"], best["price"]) == ("new cover", 2026, 90)
    assert best["saving"] == pytest.approx(178.5 - 158.2, abs=2)
    assert part["backlog"] == pytest.approx(43.8, abs=0.05)
    assert all(own in report.answer for own in ("“new cover” in 2026", "90 EUR", "43.8 EUR"))
    for key in ("expected_cost", "saving", "value_of_information"):
        assert f"{best[key]:.3g} EUR" in said
    assert f"{100 * best['chance_cheapest']:.0f} %" in said
    assert [own["option"] for own in part["options"] if own["is_best_over_half"]] == ["do nothing"]
    assert "first 25 years" in said
    assert part["limit_year"] == 2038 and "2038" in said
    rate = content["coating_diffusivities"]["30"]
    assert 10 < rate < 11 and f"{rate:.3g} mm²/yr" in summary_of(pier)
    assert content["notices"] == []


@pytest.mark.parametrize("name", ["options", "treatment_profile", "chloride_at_steel"])
def test_the_figures_show_the_treatment(pier, name):
    figure = coverlife.figure(pier.study, pier.cube, name)
    legend = [own.get_text() for own in figure.legends[0].texts]
    wanted = {
        "options": "today",
        "treatment_profile": "new layer",
        "chloride_at_steel": "treatment",
    }
    assert wanted[name] in legend


def test_the_timing_figure_has_each_options_cost(load):
    results = results_of(load(FEW + TODAY + costs() + OPTIONS + DELAYS))
    coat = next(
        line
        for line in coverlife.figure(results.study, results.cube, "treatment_timing").axes[0].lines
        if np.isin(line.get_ydata(), results.cube.expected_cost.sel(option="coat")).all()
    )
    assert list(coat.get_xdata()) == [2026, 2036]


def outlay(today, end, rate, payments, upkeep):
    """By a naive sum. `upkeep` is its price, its start and its end."""
    total = sum(price * (1 + rate) ** (today - at) for price, at in payments if today <= at < end)
    moments = today + (np.arange(20_000) + 0.5) / 20_000 * (end - today)
    kept = (moments > upkeep[1]) & (moments < upkeep[2])
    return total + upkeep[0] * (end - today) * np.mean(kept * (1 + rate) ** (today - moments))


@pytest.mark.parametrize("seed", range(12))
def test_costs_from_today_equal_a_ledger(load, seed):
    random = np.random.default_rng(seed)
    today, horizon, age, life, interval = random.uniform(
        [1, 10, 0, 5, 8], [45, 50, 60, 40, 60]
    ).round(1)
    today, rate = (0.0 if seed % 4 == 0 else today), random.choice([0, 0.04])
    rest = f"""sampling: {{samples: 32768}}
present_age: {today} yr
costs: {{horizon: {horizon} yr, discount_rate: {rate}, repair: 700, repair_interval: {interval} yr,
  treatment: 60, upkeep: 2, initial: 100, per_mm: 1, area: 3}}"""
    study = load(
        DECIDED + rest, **COAT | {"coating_life": f"{life} yr", "treatment_age": f"{age} yr"}
    )
    with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
        events = coverlife.samples(study).initiation_time.values
    paid = outlay(today, today + horizon, rate, [(60, age), (150, 0)], (2, age, age + life))
    repairs = [
        700 * (1 + rate) ** (today - np.arange(max(event, today), today + horizon, interval))
        for event in events[events < today + horizon]
    ]
    expected = 3 * (paid + np.concatenate(repairs).sum() / events.size)
    assert simulate(study).expected_cost.item() == pytest.approx(expected, rel=0.003)


def test_without_a_horizon_a_treatment_is_discounted_to_the_age_of_0(run):
    safe = PLAIN | COAT | {"surface_chloride": "1 kg/m3", "treatment_delay": "5 yr"}
    cube = run(
        DECIDED + ONE + TODAY + costs("treatment: 60, upkeep: 2", "period: 45 yr"), base=safe
    )
    expected = outlay(0, 45, 0.03, [(60, 35)], (2, 35, 55))
    assert cube.expected_cost.item() == pytest.approx(expected, rel=1e-4)


def test_only_barriers_within_the_horizon_are_paid(run):
    barrier = {"barrier_efficiency": 0.9, "barrier_life": "12 yr", "barrier_applications": 6}
    safe = PLAIN | barrier | {"surface_chloride": "1 kg/m3", "build_up_time": "40 yr"}
    cube = run(ONE + TODAY + costs("barrier: 10", "horizon: 25 yr"), base=safe)
    assert cube.expected_cost.item() == pytest.approx(10 * (1.03**-6 + 1.03**-18))


def test_the_upkeep_of_a_coating_with_a_random_life_is_its_expectation(run):
    safe = PLAIN | COAT | {"surface_chloride": "1 kg/m3"}
    safe["coating_life"] = "{dist: lognormal, mean: 45 yr, cv: 0.6}"
    cube = run(DECIDED + ONE + TODAY + costs("treatment: 0, upkeep: 1"), base=safe)
    years, law = (
        np.arange(0.005, 50, 0.01),
        stats.lognorm(np.log(1.36) ** 0.5, scale=45 / 1.36**0.5),
    )
    assert cube.expected_cost.item() == pytest.approx(0.01 * law.sf(years) @ 1.03**-years, rel=1e-3)


@pytest.mark.parametrize(
    "written", ["initial: 100, initial.steel: 7", "initial: {a: 100, steel: 7}"]
)
def test_named_parts_of_the_initial_cost_add_over_two_dimensions(run, written):
    cube = run(
        f"""{ONE}costs: {{repair: 0, discount_rate: 0, {written}}}
roles: {{steel: option}}
grid:
  steel: {{cases: {{plain: {{}}, stainless: {{costs.initial.steel: 40}}}}}}
  costs.initial.mix: [0, 5]""",
        base=PLAIN,
    )
    assert cube.expected_cost.squeeze().values.tolist() == [[107, 112], [140, 145]]


def test_a_portfolio_may_give_years_and_parts_of_a_price(run, write):
    write("Name,Year built,costs.initial.deck (EUR)\nA,2026,5\nB,1990,9\n", "sites.csv")
    rest = f"{ONE}present_year: 2026\n{costs('initial: 2')}grid: {{site: {{cases: sites.csv}}}}"
    cube = run(rest, base=PLAIN | {"surface_chloride": "1 kg/m3"})
    assert cube.input_present_age.values.tolist() == [0, 36]
    assert cube.expected_cost.squeeze().values.tolist() == [7, 0]


def test_equal_options_count_once_and_the_first_carries_the_choice(load):
    dear = OPTIONS.replace("treatment: 30", "treatment: 900").replace(
        "treatment: 90}", "treatment: 990}"
    )
    results = results_of(load(FEW + TODAY + costs() + dear + DELAYS))
    found = results.decision.squeeze()
    first = np.arange(9).reshape(3, 3) == 0
    np.testing.assert_array_equal(found.recommended, first)
    np.testing.assert_array_equal(found.chance_cheapest, first)
    assert found.value_of_information == 0
    assert len(rows_of(results, "options")) == len(rows_of(results, "alternatives")) == 5
    assert (found.expected_saving.sel(treatment_delay=60) == 0).all()


def test_options_are_compared_within_each_what_if(load):
    rest = FEW + TODAY + costs() + OPTIONS + "  costs.repair: [10, 5000]\n  cover: [45, 50]"
    found = results_of(load(rest)).decision
    assert found.value_of_information.dims == ("limit_state", "costs_repair", "cover")
    assert (found.recommended.sum("option") == 1).all()
    assert found.recommended.sel(option="do nothing", cover=45).squeeze().values.tolist() == [1, 0]


def test_the_chance_and_the_value_follow_from_a_closed_form(load):
    """Only the surface chloride is uncertain: it is above the threshold, or it is not."""
    inputs = PLAIN | {"surface_chloride": "{mean: 1.5 kg/m3, uncertainty: 0.5}", "cover": "0.01 mm"}
    rest = f"""{FEW}costs: {{horizon: 50 yr, discount_rate: 0, repair: 1000}}
assumed: {{cover: so that the surface decides}}
grid: {{option: {{cases: {{
  wait: {{}},
  overlay: {{added_cover: 200 mm, layer_diffusivity: 1 mm2/yr, costs.treatment: 400}}}}}}}}"""
    found = results_of(load(rest, base=inputs)).decision.squeeze()
    rusts = stats.lognorm(np.log(1.25) ** 0.5, scale=1.5 / 1.25**0.5).sf(1.2)
    np.testing.assert_allclose(found.chance_cheapest, [1 - rusts, rusts], atol=0.005)
    assert found.value_of_information == pytest.approx(400 * (1 - rusts), rel=0.01)


def test_an_uncertain_treatment_has_a_chance_too(load):
    doubtful = OPTIONS.replace("5 mm2/yr", "{mean: 5 mm2/yr, uncertainty: 1.5}")
    meant = "assumed: {layer_diffusivity: an untried product}\n"
    found = results_of(load(meant + FEW + TODAY + costs() + doubtful)).decision.squeeze()
    assert 0.05 < found.chance_cheapest.sel(option="new cover") < 0.95
    assert found.value_of_information > 0


def test_where_doing_nothing_is_ruled_out_there_is_no_saving(load):
    options = OPTIONS.replace("do nothing: {}", "")
    results = results_of(load(DECIDED + FEW + TODAY + costs() + options))
    assert {row["expected_saving"] for row in rows_of(results, "options")} == {""}


def test_a_missed_target_and_a_late_treatment_are_said(load):
    options = """grid:
  option: {cases: {wait: {}, skim: {replaced_depth: 15 mm, layer_diffusivity: 6 mm2/yr},
    deep: {replaced_depth: 45 mm, layer_diffusivity: 6 mm2/yr, costs.treatment: 5000}}}"""
    rest = f"{ONE}present_age: 28 yr\n{costs('treatment: 50')}{options}"
    answer = results_of(load(rest, base=PLAIN))
    options = answer.to_dict()["parts"][0]["options"]
    assert [(own["verdict"], own["price"]) for own in options] == [
        ("misses", 0),
        ("misses", 50),
        ("meets", 5000),
    ]
    assert "the cheapest way is “deep”" in summary_of(answer)
    notes = {row["option"]: row["note"] for row in rows_of(answer, "options")}
    assert "too late or too weak" in notes["skim"] and notes["deep"] == ""


def test_the_named_limit_state_decides_and_collapse_has_no_chance(load):
    inputs = DECK | W | {"initiation_time": None, "corrosion_current": "5 uA/cm2"}
    rest = f"sampling: {{samples: 512}}\nlimit_states: [initiation, collapse]\n{TODAY}{OPTIONS}"
    results = results_of(load(rest + costs("limit_state: collapse"), base=inputs))
    found = results.decision.sel(limit_state="collapse")
    assert found.chance_cheapest.isnull().all()
    assert found.value_of_information.isnull()
    best = found.option[found.recommended == 1].item()
    (part,) = results.to_dict()["parts"]
    assert (part["limit_state"], part["recommended"]["option"]) == ("collapse", best)


def test_an_optimum_cover_is_found_for_each_option(load):
    rest = (
        FEW + "optimum_cover: {design_life: 60 yr}\n" + OPTIONS + "  cover: [10, 30, 50, 70, 90]\n"
    )
    found = results_of(load(rest + costs("", "period: 60 yr"))).optimum.optimum_cover.squeeze()
    assert found.sel(option="coat") < found.sel(option="do nothing") - 10


def test_deciding_needs_a_treatment_prices_and_the_studys_own_cube(load):
    plain, unpriced = load(ONE + costs()), load(ONE, **LAYER)
    for study, reason in ((plain, "no treatment"), (unpriced, "no prices")):
        with pytest.raises(coverlife.StudyError, match=reason):
            coverlife.decide(study, simulate(study))
    with pytest.raises(coverlife.StudyError, match="not the whole cube"):
        coverlife.decide(load(ONE + costs("treatment: 9"), **LAYER), simulate(plain))


def test_a_stored_cube_gives_the_same_decision(load, tmp_path):
    pier = results_of(load(ONE + TODAY + costs() + OPTIONS, base=P))
    pier.cube.to_netcdf(tmp_path / "cube.nc")
    stored = coverlife.decide(pier.study, xr.load_dataset(tmp_path / "cube.nc"))
    xr.testing.assert_identical(stored, pier.decision)


def test_a_treatment_in_the_past_is_no_option(refusal):
    rest = FEW + TODAY + costs() + OPTIONS + "  treatment_age: [10 yr, 30 yr]"
    assert "an option can change only the future" in refusal(rest, base=P)


def test_a_structure_that_was_coated_has_a_cost_and_no_choice(load):
    answer = results_of(load(FEW + TODAY + costs(), **COAT, treatment_age="9 yr"))
    (done,), said = answer.to_dict()["parts"][0]["options"], summary_of(answer)
    assert (done["year"], done["price"], done["saving"]) == (2005, 0, None)
    assert "“coat” in 2005" in said and f"{done['expected_cost']:.0f} EUR" in said
    assert "ecommended" not in said and "no treatment" not in said


def test_a_backlog_does_not_make_a_good_treatment_look_futile(load):
    rest = FEW + "present_age: 50 yr\n" + costs() + OPTIONS
    rows = rows_of(
        results_of(load(rest, base=P, diffusivity="{dist: lognormal, mean: 60 mm2/yr, cv: 0.4}")),
        "options",
    )
    notes = {row["option"]: row["note"] for row in rows}
    assert "almost nothing" not in notes["new cover"]


def test_a_case_that_sets_only_a_time_does_not_rename_an_option(load):
    times = "  when: {cases: {soon: {treatment_delay: 0.5 yr}, at once: {treatment_delay: 0 yr}}}"
    rows = rows_of(results_of(load(FEW + TODAY + costs() + OPTIONS + times)), "options")
    ages = [row["treatment_age (yr)"] for row in rows if row["option"] == "new cover"]
    assert sorted(ages) == ["30", "30.5"]


def test_a_later_treatment_does_not_leak_in_between_two_ages(load):
    rest = FEW + "present_age: 13 yr\nage: {step: 10 yr}\n" + costs("", "horizon: 20 yr")
    rest += "assumed: {age.step: to lie between two ages}\n"
    results = results_of(load(rest + OPTIONS + "  treatment_delay: [0 yr, 20 yr]"))
    assert np.ptp(results.cube.pf_present.values) == 0
    at_the_end = results.decision.sel(treatment_delay=20)
    assert not at_the_end.expected_saving.any()
    assert np.ptp(at_the_end.pf_horizon.values) == 0
