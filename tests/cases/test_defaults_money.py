"""Costs, prices, years and ages: the default gives the right answer, or the study is refused."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import FEW, FIXED_W, results_of, rows_of, simulate
from treated import COAT, DECIDED, NEW_COVER, OPTIONS, TODAY, costs

import coverlife
from coverlife.engine.stored_cube import as_cube_of
from coverlife.study.settings.values import may_be_one_currency

CASES = Path(__file__).parent / "defaults"
PRICES = "costs: {repair: 400, discount_rate: 3 %}\n"
COVERS = "grid: {cover: [40, 60, 80]}\n"
RESEARCH = "task: research\n"
STOCK = "present_age: 20 yr\ngrid:\n  structure: {cases: stock.csv}\n"

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


def case(name):
    return coverlife.load_study(CASES / name)


def cured(tmp_path, name, file, old, new):
    """A case's study, once `old` in one of its files is `new`."""
    folder = shutil.copytree((CASES / name).parent, tmp_path / "cured", dirs_exist_ok=True)
    content = (folder / file).read_text("utf-8")
    assert old in content
    (folder / file).write_text(content.replace(old, new), "utf-8")
    return coverlife.load_study(folder / Path(name).name)


def work(study):
    """The recommended option of each structure, with its year."""
    chosen = (part["recommended"] for part in results_of(study).to_dict()["parts"])
    return [(option["option"], option["year"]) for option in chosen]


def assert_same_costs(study, right):
    found, expected = simulate(study).expected_cost, simulate(right).expected_cost
    xr.testing.assert_allclose(found.reindex_like(expected), expected)


def test_costs_run_over_the_design_life():
    study = case("costs-default-span/study.yaml")
    assert_same_costs(study, case("costs-default-span/right.yaml"))
    assert results_of(study).to_dict()["cover"]["name"] == "plain"


def test_the_costs_of_a_structure_that_stands_run_from_today(tmp_path):
    name = "costs-default-span/existing.yaml"
    assert_same_costs(
        case(name), cured(tmp_path, name, "existing.yaml", "area:", "horizon: 50 yr, area:")
    )
    assert work(case(name)) == [("new cover", 2026)]


@pytest.mark.parametrize(
    ("rest", "start", "end"),
    [
        ("", 0, 100),
        ("present_age: 30 yr\n", 30, 80),
        ("present_age: 30 yr\ngrid: {costs.period: [40 yr]}", 0, 40),
        (COVERS + "optimum_cover: {design_life: [30 yr, 120 yr]}", 0, 120),
        (COVERS + "present_age: 0 yr\noptimum_cover: {design_life: 75 yr}", 0, 75),
        (RESEARCH + COVERS + "present_age: 30 yr\noptimum_cover: {design_life: 75 yr}", 30, 80),
    ],
)
def test_the_default_span(load, rest, start, end):
    study = load(PRICES + rest)
    assert [np.unique(ages).tolist() for ages in (study.costs.start, study.costs.end)] == [
        [start],
        [end],
    ]


def test_a_cube_whose_costs_ran_to_its_last_age_has_them_counted_anew():
    stored = Path(__file__).parents[1] / "released/ee257a7"
    study = coverlife.load_study(stored / "priced.yaml")
    cube = as_cube_of(study, xr.load_dataset(stored / "priced.nc"))
    np.testing.assert_allclose(cube.expected_cost, simulate(study).expected_cost)


def test_the_last_age_lies_100_years_ahead():
    assert (
        results_of(case("last-age-of-100/study.yaml")).to_dict()["parts"][0]["limit_year"] == 2036
    )


@pytest.mark.parametrize(
    ("rest", "last", "design_life"),
    [
        ("grid: {present_age: [10 yr, 110 yr]}", 225, 100),
        ("present_age: 95 yr\nage: {until: 100 yr}", 100, 100),
        (COVERS + "optimum_cover: {design_life: 120 yr}", 120, 120),
        (RESEARCH + COVERS + "optimum_cover: {}\npresent_age: 20 yr", 125, 100),
        (costs("", "period: 130 yr"), 130, 100),
    ],
)
def test_the_last_age_grows_and_the_design_life_does_not(load, rest, last, design_life):
    study = load(rest)
    assert (study.ages.until, study.design_life) == (last, design_life)


def test_doing_nothing_is_weighed_though_it_is_not_listed():
    study = case("doing-nothing-left-out/study.yaml")
    assert_same_costs(study, case("doing-nothing-left-out/right.yaml"))
    assert work(study) == [("do nothing", None)]
    assert not study.notices


@pytest.mark.parametrize(
    ("grid", "inputs"),
    [
        ("", COAT),
        ("grid: {treatment_delay: [0 yr, 5 yr]}", COAT),
        ("grid: {coating_cover: [50, 100]}", COAT),
        ("grid: {option: {cases: {now: {}, later: {treatment_delay: 5 yr}}}}", COAT),
        ("grid: {coat: {cases: {do nothing: {}, long: {coating_life: 40 yr}}}}", COAT),
        ("grid: {coat: {cases: options.csv}}\nroles: {coat: option}", COAT),
        (
            "grid: {a: {cases: {thin: {coating_cover: 50 mm}}}, b: {cases: {short: "
            "{coating_life: 9 yr}, long: {coating_life: 40 yr}}}}",
            {},
        ),
    ],
)
def test_doing_nothing_is_weighed_wherever_the_treatment_is_given(load, write, grid, inputs):
    write("name,coating_life (yr)\nshort,10\nlong,40\n", "options.csv")
    untreated = simulate(load(FEW + TODAY + costs())).expected_cost.item()
    results = results_of(load(FEW + TODAY + costs("treatment: 5000") + grid, **inputs))
    chosen = results.cube.expected_cost.values[results.decision.recommended.values == 1]
    assert chosen == pytest.approx(untreated)
    assert rows_of(results, "options")[0]["option"] == "do nothing"


def test_a_stock_with_treatments_done_and_to_come_must_say_that_they_are_decided(
    load, refusal, write
):
    write("structure,treatment_age (yr)\nA,10\nB,25\n", "stock.csv")
    rest = costs("treatment: 9, area: 1") + STOCK
    assert "`assumed: {treatment: REASON}`" in refusal(rest, **COAT)
    assert load(DECIDED + rest, **COAT).grid.shape == (2,)


def test_a_treatment_without_a_price_is_refused(tmp_path):
    name = "treatment-without-price/study.yaml"
    with pytest.raises(coverlife.StudyError, match=r":15: .*costs.treatment is missing for 'new"):
        case(name)
    study = cured(tmp_path, name, "study.yaml", "5 mm2/yr}", "5 mm2/yr, costs.treatment: 180}")
    assert work(study) == [("do nothing", None)]


def test_a_barrier_without_a_price_is_refused(load, refusal):
    rest = PRICES + "grid: {deck: {cases: {bare: {}, sealed: {barrier_efficiency: 0.5}}}}"
    inputs = {"build_up_time": "5 yr", "barrier_life": "5 yr"}
    assert re.search("missing for 'sealed'.*`costs.barrier: 0`", refusal(rest, **inputs))
    assert load(rest.replace("0.5", "0.5, costs.barrier: 0"), **inputs)


def test_a_price_in_percent_is_refused():
    with pytest.raises(coverlife.StudyError, match=r"costs\.repair: is 100 %"):
        case("percent-price/study.yaml")


def test_a_thousands_point_in_a_price_is_refused(tmp_path):
    name = "thousands-point-in-prices/single.yaml"
    with pytest.raises(coverlife.StudyError, match="Write 1000, or"):
        case(name)
    study = cured(tmp_path, name, "single.yaml", "1.000", "1000")
    assert work(study) == [("new cover", 2026)]


def test_a_thousands_point_in_a_register_is_settled_by_its_decimal_mark(tmp_path):
    name = "thousands-point-in-prices/study.yaml"
    with pytest.raises(coverlife.StudyError, match="`decimal: comma` or `decimal: point`"):
        case(name)
    for mark, price in (("comma", 1200), ("point", 1.2)):
        study = cured(tmp_path, name, "study.yaml", "stock.csv", f"stock.csv, decimal: {mark}")
        assert study.setting("costs.repair").distinct == (price, 950)


def test_the_hint_for_a_thousands_comma_does_not_advise_a_point(refusal):
    said = refusal("costs: {repair: 1,000, discount_rate: 3 %}")
    assert "(1000)" in said
    assert "1.000" not in said
    assert "ambiguous" in refusal(PRICES + "grid: {costs.initial: [1,200,000]}")


def test_a_year_typed_as_an_age_is_refused(tmp_path):
    name = "year-typed-as-age/study.yaml"
    with pytest.raises(coverlife.StudyError, match=r"stock.csv:3: .* looks like a calendar year"):
        case(name)
    assert (
        sum(bool(year) for _, year in work(cured(tmp_path, name, "stock.csv", "2006", "20"))) == 2
    )


def by_cost(prices):
    return f"{COVERS}optimum_cover: {{criteria: {{life_cycle_cost: {{cost_per_mm: 1, {prices}}}}}}}"


def in_a_case(keys):
    return f"{PRICES}grid: {{site: {{cases: {{one: {{}}, two: {{{keys}}}}}}}}}"


@pytest.mark.parametrize(
    ("rest", "key"),
    [
        (PRICES.replace("3 %", "0.3"), "costs.discount_rate"),
        (PRICES.replace("3 %", "0.03 %"), "costs.discount_rate"),
        (PRICES + "grid: {costs.discount_rate: [0.02, 0.3]}", "costs.discount_rate"),
        (by_cost("repair_cost: 400, discount_rate: 0.3"), "costs.discount_rate"),
        (by_cost("repair_cost: 1.000, discount_rate: 3 %"), "costs.repair"),
        (PRICES + "grid: {costs.repair: {from: 1.000, to: 3.000, step: 1.000}}", "costs.repair"),
        (costs("area: 1.200 m2"), "costs.area"),
        (RESEARCH + in_a_case("costs.initial.steel: 54.000"), "costs.initial"),
        ("year_built: 1996\npresent_year: 2206", "present_year"),
        ("present_age: 2006 yr\npresent_year: 2026", "present_age"),
        (costs("", "period: 2076 yr"), "costs.period"),
        (in_a_case("costs.repair_interval: 2040 yr"), "costs.repair_interval"),
        ("age: {until: 2100 yr}", "age.until"),
        (COVERS + "optimum_cover: {design_life: 2076 yr}", "optimum_cover.design_life"),
        (costs() + OPTIONS + "  treatment_delay: [0 yr, 2030 yr]", "treatment_delay"),
        ("target: {beta: 0.1}", "target"),
        (costs() + "age: {step: 10 yr}", "age.step"),
        ("present_age: 3 yr\nage: {step: 5 yr}", "age.step"),
        (COVERS + "optimum_cover: {design_life: 30 yr}\nage: {step: 25 yr}", "age.step"),
        (costs() + OPTIONS + "      inspect: {costs.treatment: 3}", "costs.treatment"),
        (RESEARCH + TODAY + costs("per_mm: 1") + COVERS, "costs.per_mm"),
        (RESEARCH + TODAY + in_a_case("cover.mean: 70 mm, costs.initial: 35"), "costs.initial"),
    ],
)
def test_a_slip_is_refused_until_it_is_confirmed(load, refusal, rest, key):
    assert f"`assumed: {{{key}: REASON}}`" in refusal(rest)
    assert load(f"assumed: {{{key}: it is meant}}\n{rest}")


@pytest.mark.parametrize(
    "rest",
    [
        PRICES.replace("3 %", "0.03"),
        PRICES.replace("3 %", "0 %"),
        PRICES.replace("400", "1.2500"),
        PRICES.replace("400", "0.125"),
        PRICES + "grid: {costs.repair: {from: 1, to: 1.25, step: 0.125}}",
        TODAY + costs() + "age: {step: 5 yr}",
    ],
)
def test_a_correct_value_draws_no_warning(load, rest):
    assert not load(rest).notices


def test_without_scatter_costs_need_yearly_steps(refusal):
    assert "`step: 1 yr`" in refusal(TODAY + costs() + "age: {step: 5 yr}", FIXED_W)


def test_steps_of_five_years_keep_the_costs_and_the_state_today(run):
    rest = f"present_age: 22 yr\n{costs()}grid: {{option: {{cases: {{new: {{{NEW_COVER}}}}}}}}}\n"
    fine, coarse = (run(f"{FEW}{rest}age: {{step: {step} yr}}") for step in (1, 5))
    np.testing.assert_allclose(coarse.expected_cost, fine.expected_cost, rtol=0.01)
    np.testing.assert_allclose(coarse.pf_present, fine.pf_present, rtol=0.02)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("costs.area,costs.repair ($)\nA,5,900\nB,6,800", "prices in $, and the study in EUR"),
        ("costs.area,costs.repair (%)\nA,5,90\nB,6,80", "no share of another price"),
        ("costs.area,costs.discount_rate\nA,5,0.03\nB,6,0.3", "a rate of 30 %"),
        ("costs.area,costs.horizon (yr)\nA,5,20\nB,6,30", "hold only some structures"),
        ("costs.area,present_year\nA,5,2020\nB,6,2026", "count from different days"),
        ("cover.mean (mm)\nA,50\nB,60", "of one size"),
    ],
)
def test_a_register_that_would_give_a_wrong_sum_is_refused(write, refusal, table, said):
    write(f"structure,{table}\n", "stock.csv")
    assert said in refusal(costs() + STOCK)


def test_a_law_that_plainly_misfits_its_readings_is_refused(load, refusal, write):
    two_faces = np.random.default_rng(0).normal([30, 60], 2, (40, 2)).round(1).ravel()
    write("cover (mm)\n" + "\n".join(map(str, two_faces)), "covers.csv")
    assert "`dist: empirical`" in refusal(cover="{data: covers.csv, dist: normal}")
    assert not load(cover="{data: covers.csv, dist: empirical}").notices


def test_a_sign_and_its_code_are_one_currency():
    same = [("€", "EUR"), ("euros", "€"), ("USD", "$"), ("US$", "USD"), ("NOK", "kr"), ("A$", "$")]
    others = [("$", "EUR"), ("£", "€"), ("US$", "CAD"), ("EUR", "kEUR"), ("NOK", "SEK")]
    assert [pair for pair in same + others if may_be_one_currency(*pair)] == same
