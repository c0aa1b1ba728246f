"""Studies that would give a wrong headline are refused, and each refusal's cure works."""

import re
import shutil
from pathlib import Path

import pytest
from case_folder import CaseFolder
from helpers import coverlife_run, simulate
from treated import COAT, TODAY

CASES = Path(__file__).parent / "answers"


class Case(CaseFolder):
    def add(self, line):
        return self.edit("inputs:", f"{line}\ninputs:")

    def cure(self, key):
        """The line with this key that the refusal offers."""
        return re.search(rf"`({key}: [^`]+)`", self.refusal())[1]


@pytest.fixture
def case(tmp_path):
    return lambda name: Case(shutil.copytree(CASES / name, tmp_path / name))


@pytest.mark.parametrize(
    ("file", "said"),
    [("map.csv", "18 of its readings lie above +350 mV"), ("map_part_in_volts.csv", "has 18 such")],
)
def test_a_map_whose_corroding_readings_would_pass_as_sound(case, file, said):
    study = case("half-cell-lost-signs").edit("map.csv", file)
    assert said in study.refusal()
    assert "18 of 200" in study.edit(file, "map_right.csv").load().all_observations[0].tally


def test_one_such_reading_is_enough_and_true_ones_can_be_kept(case):
    study = case("half-cell-lost-signs").edit("map.csv", "map_right.csv")
    assert "looks like volts" in study.edit("-531", "-0.531", "map_right.csv").refusal()
    assert "minus sign" in study.edit("-0.531", "531", "map_right.csv").refusal()
    assert "17 of 200" in study.add("assumed: {potentials: dry}").load().all_observations[0].tally


def test_a_dry_map_may_have_positive_readings(case):
    study = case("half-cell-lost-signs").edit("map.csv", "map_right.csv")
    assert study.edit("-124", "60", "map_right.csv").load().is_observed


@pytest.mark.parametrize("factor", ["1.6", "3", "8"])
def test_a_factor_typed_as_an_uncertainty(case, factor):
    study = case("uncertainty-without-within").edit("1.6", factor)
    study.edit(f"uncertainty: {factor}", study.cure("uncertainty"))
    assert study.load().given("critical_chloride")[0].within == float(factor)


def test_the_cures_of_such_a_factor_on_the_grid(load, refusal):
    assert "cover.uncertainty.within" in refusal("grid: {cover.uncertainty: [1.3]}")
    assert load("grid: {cover.uncertainty.within: [1.3]}").given("cover")[0].within == 1.3
    assert load("grid: {cover.uncertainty: [130 %]}").given("cover")[0].uncertainty == 1.3


@pytest.mark.parametrize(
    "header", ["salt content as Cl", "Salt, expressed as chloride", "Salzgehalt als Chlorid"]
)
def test_salt_that_is_given_as_chloride(case, header):
    study = case("salt-header-says-chloride")
    study.edit("salt content as Cl (kg/m3)", f'"{header} (kg/m3)"', "s.csv")
    assert study.edit("salt content as Cl", header).lives() == pytest.approx([25.8], abs=0.05)


@pytest.mark.parametrize(
    "header", ["chloride as NaCl", "salt as sodium chloride", "sel en chlorure de sodium"]
)
def test_salt_that_is_not(case, header):
    study = case("salt-header-says-chloride").edit("salt content as Cl", header, "s.csv")
    assert "may be salt" in study.edit("salt content as Cl", header).refusal()


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("strength-class-column", "'C30/37' is a strength class"),
        ("column-cites-a-report", "row 2, column 'cores': there is no file"),
    ],
)
def test_a_column_that_holds_something_else_is_skipped_by_the_line_given(case, name, said):
    study = case(name)
    assert said in study.refusal()
    study.edit("s.csv}", f"s.csv, {study.cure('columns')}}}")
    assert study.lives() == pytest.approx([26.9, 38.6], abs=0.05)


def test_a_refusal_is_all_that_a_run_prints(case):
    said = coverlife_run(case("traceback-after-refusal").folder, "study.yaml", ok=False)
    assert len(said.splitlines()) == 1 and "'5O'" in said


def test_a_price_in_percent(case):
    study = case("percent-price")
    assert "costs.repair: is 100 %" in study.refusal()
    assert study.edit("100 %", "1000").load().costs.repair.max() == 1000


def test_a_point_that_may_mark_thousands(case):
    study = case("thousands-point-in-prices")
    assert "Write 1000" in study.refusal("single.yaml")
    study.edit("stock.csv}", f"stock.csv, {study.cure('decimal')}}}")
    assert study.load().costs.repair[:, 0].tolist() == [1200, 950]


def test_a_year_typed_as_an_age(case):
    study = case("year-typed-as-age")
    assert "row 3, column 'age (yr)': 2006 yr looks like a calendar year" in study.refusal()
    assert study.edit("2006", "20", "stock.csv").load().calendar.present_age.max() == 26


def test_an_option_with_prices_and_no_treatment(case):
    study = case("priced-option-becomes-do-nothing")
    assert "is never paid" in study.refusal()
    assert "prices alone do not make one" in study.edit("costs.treatment: 250, ", "").refusal()
    study.edit("      cathodic protection: {costs.repair: 100}\n", "")
    assert simulate(study.load()).expected_cost.values.ravel() == pytest.approx(
        [186_188, 95_743], abs=1
    )


@pytest.mark.parametrize("date", ["2026-11-02", "02.11.26", "November 2026"])
def test_a_present_year_long_before_the_report(case, date):
    study = case("stale-present-year").edit("2026-11-02", date)
    study.edit("present_year: 2020", study.cure("present_year"))
    assert study.load().calendar.present_age.max() == 26


def test_rival_designs_under_two_editions(case):
    study = case("two-editions-ranked")
    assert "different editions" in study.refusal()
    assert study.edit("B: {", f"B: {{{study.cure('resistance_class')}, ").load().task == "design"


def test_options_that_would_invent_a_past(case):
    study = case("past-treatment-invented")
    assert "before today for 'Coated in 2010'" in study.refusal()
    study.edit("Coated in 2010,2000,1900,200,10\n", "", "stock.csv")
    assert not study.load().treated_already.any()
    shutil.copy(study.folder / "single.yaml", study.folder / "study.yaml")
    assert "only the future" in study.refusal()
    assert not study.add(study.cure("roles")).load().grid.options


def test_a_crack_width_points_to_the_model_of_cracks(load, refusal):
    assert "`cracked_share` and `crack_factor`" in refusal(crack_width="0.3 mm")
    assert load(cracked_share=0.05, crack_factor=5).is_cracked


@pytest.mark.parametrize("age", ["28 days", "0.5 yr"])
def test_a_coating_that_is_compared_with_a_specimen(refusal, age):
    said = refusal(TODAY, coating_reference_age=age, **COAT)
    assert "`coating_resistance`" in said and "Did you mean" not in said
