"""What a file says of its own date, age or electrode is used, or held against the study."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from case_folder import CaseFolder
from helpers import simulate
from scipy.integrate import quad

from coverlife import StudyError, fit_profiles
from coverlife.physics.build_up import BuildUp
from coverlife.reading.tables.dates import year_in

CASES = Path(__file__).parent / "defaults"
CALENDAR = "year_built: 1996\npresent_year: 2026"


class Case(CaseFolder):
    def assume(self, key):
        return self.edit("sampling:", f"assumed: {{{key}: checked}}\nsampling:")

    def cure(self, name="study.yaml"):
        """The first line that the refusal offers."""
        return re.search(r"`([^`]+: [^`]+)`", self.refusal(name))[1]

    def ages(self):
        return sorted({spot.age for spot in self.load().all_observations[0].spots})


@pytest.fixture
def case(tmp_path):
    return lambda name: Case(shutil.copytree(CASES / name, tmp_path / name))


@pytest.mark.parametrize(
    ("name", "built", "year"),
    [
        ("file-dates-ignored", 1996, 2015),
        ("core-diffusivity-aged-again", 2001, 2024),
        ("zeros-as-sound-steel", 1996, 2017),
        ("scatter-not-learnt", 2006, 2032),
    ],
)
def test_the_default_is_the_answer_that_is_spelt_out(case, name, built, year):
    study = case(name)
    assert study.lives() == pytest.approx(study.lives("right.yaml"))
    assert int(built + study.lives()[0]) == year
    assert not [said for said in map(str, study.load().notices) if "only 12 readings" not in said]


@pytest.mark.parametrize(
    "cell",
    ["2010", "2010-06-14 00:00:00", "14.06.2010", "6/14/10", "14-Jun-10", "June 2010", "40343"],
)
def test_a_date_in_any_form_has_its_year(cell):
    assert year_in(cell) == year_in("20100614") == 2010


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("year", "2010"),
        ("Entnahmedatum", "14.06.2010"),
        ("when", "14/06/2010"),
        ("Collected", "14-Jun-2010"),
        ("Yr", "2010"),
        ("date cast,date sampled,date tested", "1996-03-01,2010-12-14,2011-01-10"),
    ],
)
def test_a_column_dates_its_cores(case, header, cells):
    study = case("file-dates-ignored").edit("date sampled", header, "cores.csv")
    assert study.edit("2010-06-14", cells, "cores.csv").ages() == [14]


@pytest.mark.parametrize(
    ("title", "age"),
    [
        ("Pier 4, built 1996, cored in 2010", 14),
        ("Date:,14.06.2010", 14),
        ("Cores at an age of 14 years", 14),
        ("Bridge 2041, tested to EN 14629:2007", 30),
        ("Castle Bridge - cored in 2010", 14),
        ("Acme Construction Ltd - cores taken 14.06.2010", 14),
        ("Pre-repair survey 2010", 14),
        ("Date sampled:,14/06/10", 14),
        ("Cores from 2010", 14),
        ("2010 inspection", 14),
        ("Sampled summer 2010\nDate: 12.03.2024", 14),
        ("Repaired in 2015; strength at 28 days", 30),
    ],
)
def test_a_title_dates_its_cores(case, title, age):
    study = case("file-dates-ignored").edit("2010-06-14,", "", "cores.csv")
    assert study.edit("core,date sampled,", f"{title}\ncore,", "cores.csv").ages() == [age]


@pytest.mark.parametrize(
    "title", ["Resurfaced 14/06/2010", "Pier 4 (2010)", "Printed 14.06.2010", "14-year-old pier"]
)
def test_an_unexplained_title_is_asked_about(case, title):
    study = case("file-dates-ignored").edit("2010-06-14,", "", "cores.csv")
    study.edit("core,date sampled,", f"{title}\ncore,", "cores.csv")
    assert study.edit("cores.csv", f"cores.csv, {study.cure()}").ages() == [14]
    assert study.edit("age: 14 yr", "date: none").ages() == [30]


@pytest.mark.parametrize("header", ["Year in service", "Date placed", "Year of overlay", "Round"])
def test_an_unexplained_column_of_dates_is_asked_about(case, header):
    study = case("file-dates-ignored").edit("date sampled", header, "cores.csv")
    study.edit("2010-06-14", "2010", "cores.csv")
    assert study.edit("cores.csv", f"cores.csv, {study.cure()}").ages() == [14]
    assert study.edit(f"date: {header}", "date: none").ages() == [30]


@pytest.mark.parametrize(
    ("title", "header", "days"),
    [
        ("Tested at an age of 180 days", "D", 180),
        ("Migration tests at 13 weeks. Date: 12.03.2024", "D", 91),
        ("91-day migration tests", "D", 91),
        ("Bridge 2041", "D at 6 months", 365.25 / 2),
        ("Date: 12.03.2024", "diffusivity at 25 years", 25 * 365.25),
    ],
)
def test_a_diffusivity_takes_its_age_from_its_header_or_title(case, title, header, days):
    study = case("core-diffusivity-aged-again")
    (study.folder / "fits.csv").write_text(f"{title}\ncore,{header} (mm2/yr)\nA,24\nB,31\nC,18\n")
    study.edit("fits.csv", f"fits.csv, column: {header} (mm2/yr)")
    assert study.load().means("reference_age") * 365.25 == pytest.approx(days)


def test_no_offset_is_made_up_for_manganese_dioxide(case):
    study = case("other-electrode").edit("Ag/AgCl (saturated KCl)", "MnO2", "half_cell.csv")
    assert "from the electrode's calibration" in study.refusal()
    assert study.edit("-350 mV", "-430 mV").load()


def register(case, columns, cells):
    study = case("register-dates-dropped")
    text = f"Structure,count.found,count.spots,{columns}\nQuay,8,100,{cells}\n"
    (study.folder / "inspected.csv").write_text(text)
    return study


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Year built,Age at inspection (yr)", "1980,28"),
        ("Year built,Age at inspection", "1980,28"),
        ("Year built,Last visit", "1980,May 2008"),
        ("Opened,count.year", "12-May-1980,2008"),
        ("Completed,count.year", "01/05/80,2008"),
        ("Constructed,count.year", "c. 1980,2008"),
    ],
)
def test_a_registers_ages_and_dates_are_asked_about(case, columns, cells):
    study, name = register(case, columns, cells), "inspected.yaml"
    study.edit("inspected.csv", f"inspected.csv, {study.cure(name)}", name)
    assert study.load(name).all_observations[0].age == 28


def test_the_years_since_an_inspection_are_not_offered_as_its_age(case):
    said = register(case, "Year built,Years since inspection", "1980,18").refusal("inspected.yaml")
    assert "`count.year`" in said
    assert "count.age" not in said


def test_each_core_has_its_own_date_and_one_age_cannot_hold_for_all(case):
    study = case("file-dates-ignored").edit("B,2010", "B,2020", "cores.csv")
    assert study.ages() == [14, 24]
    with pytest.raises(StudyError, match="from 2010 to 2020"):
        fit_profiles(study.folder / "cores.csv", age="14 yr", initial=0)
    assert len(fit_profiles(study.folder / "cores.csv", age="14 yr", initial=0, date="none")) == 4


@pytest.mark.parametrize("stated", ["year: 2026", "age: 30 yr"])
def test_a_date_is_held_against_the_study(case, stated):
    study = case("file-dates-ignored").edit("cores.csv", f"cores.csv, {stated}")
    assert "column 'date sampled' dates this reading to 2010" in study.refusal()
    assert study.edit("cores.csv", f"cores.csv, {study.cure()}").ages() == [30]


def test_a_date_needs_the_calendar_or_an_age(case):
    study = case("file-dates-ignored").edit(CALENDAR, "present_age: 30 yr")
    assert "column 'date sampled'" in study.refusal()
    assert study.edit("cores.csv", "cores.csv, age: 14 yr").ages() == [14]


def test_a_file_may_be_exported_after_its_readings_but_not_before(case):
    study = case("zeros-as-sound-steel")
    study.edit("x (m)", "# Exported: 2021-03-07\nx (m)", "half_cell.csv")
    assert "to 2021" in study.refusal()
    assert study.edit("year: 2026, ", "year: 2010, ").load().all_observations[0].age == 14


def test_a_map_is_dated_by_its_file(case):
    study = case("zeros-as-sound-steel").edit("x (m)", "Surveyed June 2010\nx (m)", "half_cell.csv")
    assert "dates this reading to 2010" in study.refusal()
    assert study.edit("year: 2026, ", "").load().all_observations[0].age == 14


def test_a_diffusivity_takes_its_age_from_its_dates_in_each_case(case):
    study = case("core-diffusivity-aged-again").edit("age (yr)", "year", "fits.csv")
    study.edit(",25,", ",2016,", "fits.csv")
    study.edit("sampling:", "grid: {site: {cases: {a: {}, b: {year_built: 1990}}}}\nsampling:")
    assert study.load().means("reference_age").tolist() == [15, 26]


def test_a_reference_age_is_held_against_the_data(case):
    study = case("core-diffusivity-aged-again").edit("inputs:", "inputs:\n  reference_age: 28 days")
    assert "those at 25 yr" in study.refusal()
    assert study.assume("reference_age").load().means("reference_age") < 0.1


def test_diffusivities_of_unlike_ages_are_not_pooled(case):
    study = case("core-diffusivity-aged-again").edit("A,25", "A,5", "fits.csv")
    assert "at 5 to 25 yr" in study.refusal()
    study.edit("fits.csv", "fits.csv, where: age > 20")
    assert study.load().means("reference_age") == 25


def test_readings_of_a_diffusivity_are_those_at_their_own_age(case):
    """The same prior, written for 25 years and for 28 days, must give the same life."""
    study = case("core-diffusivity-aged-again")
    seen = "observations: [{readings: fits.csv, quantity: diffusivity, error: {cv: 0.1}}]"
    for name, mean in (("right.yaml", 25), ("study.yaml", 25 * (25 * 365.25 / 28) ** 0.3)):
        prior = f"mean: {mean} mm2/yr, cv: 0.2, uncertainty: {{within: 3}}"
        study.edit("data: fits.csv", prior, name).edit("sampling:", f"{seen}\nsampling:", name)
    assert study.lives() == pytest.approx(study.lives("right.yaml"), rel=0.01)
    assert study.lives() == pytest.approx([23.6], rel=0.05)  # as from the readings alone
    assert not study.load().notices


def test_a_preset_may_not_act_on_cores_again_and_a_tested_diffusivity_draws_no_warning(case):
    study = case("core-diffusivity-aged-again")
    study.edit("  initiation_time: {model: ageing_apparent}\n", "  temperature: 283 K\n")
    study.edit("inputs:", "preset: {binder: cem_i, zone: splash}\ninputs:")
    lines = re.findall(r"`(\w+: 0 \w+)`", study.refusal())
    assert lines == ["temperature_coefficient: 0 K", "convection_depth: 0 mm"]
    study.edit("age (yr)", "age (days)", "fits.csv").edit(",25,", ",28,", "fits.csv")
    assert not [said for said in map(str, study.load().notices) if "inputs.diffusivity" in said]
    study.edit("age (days)", "age (yr)", "fits.csv")
    study.edit("inputs:", "\n  ".join(["inputs:", *lines]))
    assert study.load().means("reference_age") == 28


def test_a_surface_chloride_is_held_against_its_build_up(case):
    study = case("observation-misused")
    study.edit("year: 2026, error", "year: 2036, error", "right.yaml")
    study.edit("present_year: 2026", "present_year: 2036", "right.yaml")
    assert study.lives() == pytest.approx(study.lives("right.yaml"), rel=0.001)
    assert not study.load().notices


def test_a_barrier_slows_the_build_up_that_is_read(case):
    item = case("observation-misused").load().all_observations[0]
    barrier = BuildUp(*map(np.float64, (15, 0.8, 4, 1)))
    share = quad(lambda age: (1 - 0.8 * max(1 - age / 4, 0)) / 15, 0, 5, points=[4])[0]
    found = item.predicted((np.array([6.0]), 0.0, barrier), 5.0, np.zeros(1))
    assert found == pytest.approx(6 * share, rel=1e-4)


def test_data_from_the_build_up_are_not_the_final_surface_chloride(case):
    study = case("observation-misused").edit("observations:\n  - {", "# {")
    study.edit("mean: 6 kg/m3, cv: 0.3", "data: surface.csv, age: 5 yr")
    assert "still builds up" in study.refusal()
    assert study.edit("age: 5 yr", "age: 15 yr").load()


def test_readings_of_cover_hold_the_deficit(load, write):
    write("cover (mm)\n" + "38\n42\n40\n36\n44\n" * 4, "covers.csv")
    seen = "observations: [{readings: covers.csv, quantity: cover, error: {sd: 1 mm}}]"
    cover = "{dist: normal, mean: 45 mm, sd: 3 mm, uncertainty: 0.3}"
    plain, less = (
        simulate(load(f"{seen}\nsampling: {{samples: 4096}}", cover=cover, cover_deficit=deficit))
        for deficit in (None, "10 mm")
    )
    assert less.service_life.item() == pytest.approx(plain.service_life.item(), rel=0.04)


def test_a_scatter_that_is_known_stays_known(case):
    study = case("scatter-not-learnt").edit("{within: 3}", "{within: 3}, cv_uncertainty: 0")
    assert [n for n in study.load().uncertain_inputs if ".cv" in n] == ["surface_chloride.cv"]


def test_another_electrode_gets_its_own_threshold(case):
    study = case("other-electrode")
    assert study.cure() == "below: -231 mV"
    assert int(1996 + study.edit("below: -350 mV", study.cure()).lives()[0]) == 2018


@pytest.mark.parametrize(
    ("named", "below", "cure"),
    [
        ("SCE", "-0.35 V", "below: -275 mV"),
        ("silver/silver chloride", "-200 mV", "below: -81 mV"),
        ("Ag/AgCl and converted to CSE", "-350 mV", None),
        ("Cu/CuSO4", "-350 mV", None),
        ("Ag/AgCl not yet converted to CSE", "-350 mV", "below: -231 mV"),
        ("Ag/AgCl uncorrected (subtract 119 mV for CSE)", "-350 mV", "below: -231 mV"),
        ("Ag/AgCl: to convert to CSE subtract 119 mV", "-350 mV", "below: -231 mV"),
        ("S.C.E.", "-350 mV", "below: -275 mV"),
    ],
)
def test_each_electrode_is_known(case, named, below, cure):
    study = case("other-electrode").edit("Ag/AgCl (saturated KCl)", named, "half_cell.csv")
    study.edit("-350 mV", below)
    if cure:
        assert study.cure() == cure
        study.edit(f"below: {below}", cure)
    assert not study.load().notices


def test_zeros_that_are_left_out_are_accounted_for(case):
    (account,) = case("zeros-as-sound-steel").load().source.accounts
    assert "left aside 51 values of exactly 0" in "\n".join(account.lines)


def test_the_fit_leaves_out_the_slice_at_the_surface(case):
    path = case("c1556-outer-slice").folder / "profile.csv"
    usual, whole = (
        fit_profiles(path, age="90 days", initial=0.02, skip_outer=count) for count in (None, 0)
    )
    assert usual["diffusivity (m2/s)"][0] * 1e12 == pytest.approx(6.0, rel=0.005)
    assert whole["diffusivity (m2/s)"][0] * 1e12 == pytest.approx(2.85, rel=0.005)
    assert "`skip_outer='0'` keeps it" in "".join(usual.attrs["read"])
    assert fit_profiles(path, age="90 days", initial=0.02, rows="2-4").points[0] == 3


@pytest.mark.parametrize("header", ["Depth to rebar (mm)", "c (mm)", "Depth to steel"])
def test_a_column_that_may_be_an_input_is_asked_about(case, header):
    study = case("column-skipped-changes-ranking")
    study.edit("Depth to rebar (mm)", header, "register.csv")
    study.edit("register.csv", f"register.csv, {study.cure()}")
    assert (study.lives() + np.array([1996, 2006, 1999])).astype(int)[:2].tolist() == [2046, 2015]


def test_a_column_whose_values_fit_no_input_is_not(case):
    study = case("column-skipped-changes-ranking")
    assert study.edit("Depth to rebar (mm)", "Length (m)", "register.csv").load()


def test_a_registers_years_need_today(case):
    study = case("register-dates-dropped")
    assert "`present_year`" in study.refusal()
    assert study.edit("register.csv", f"register.csv, {study.cure()}").load()
    assert int(1968 + study.lives("right.yaml")[0]) == 2005


def test_a_registers_own_word_for_the_year_of_building_is_asked_about(case):
    study = case("register-dates-dropped").edit("Year built", "Opened", "register.csv")
    assert study.cure("right.yaml") == "columns: {Opened: year_built}"


@pytest.mark.parametrize(
    ("header", "day"), [("Inspection year", ""), ("Observed", "14.06."), ("Date", "2 Nov ")]
)
def test_a_date_beside_a_count_is_asked_about(case, header, day):
    study = case("register-dates-dropped").edit("Inspection year", header, "inspected.csv")
    study.edit("100,", f"100,{day}", "inspected.csv")
    study.edit("inspected.csv", f"inspected.csv, {study.cure('inspected.yaml')}", "inspected.yaml")
    assert int(1988 + study.lives("inspected.yaml")[0]) == 2009


def test_an_example_is_not_mixed_with_real_data(case):
    study = case("example-data-mixed-in")
    assert "half_cell.csv: is still the example" in study.refusal()
    assert int(1996 + study.lives("right.yaml")[0]) == 2010
    study.edit("profiles: cores.csv", "limit_state: initiation, found: 4, spots: 50")
    assert "mixed with the count" in study.refusal()
    study.edit("  - {limit_state", "# {")
    assert "is still an example" in study.load().notices[0].message


MAP = "potentials: half_cell.csv, year: 2026, below: -350 mV, spacing: 1 m, patch: 1 m"


@pytest.mark.parametrize(
    ("written", "key"),
    [
        (MAP.replace("-350", "-35"), "below"),
        (f"{MAP}, detection: 0.9 %", "detection"),
        (f"{MAP}, false_alarm: 0.05 %", "false_alarm"),
        ("limit_state: initiation, found: 0, spots: 1.000", "count.spots"),
    ],
)
def test_a_slip_is_refused_unless_it_is_assumed(case, written, key):
    study = case("zeros-as-sound-steel").edit(MAP, written)
    assert f"`assumed: {{{key}: REASON}}`" in study.refusal()
    assert study.assume(key).load().is_observed


def test_a_registers_thousand_spots_are_not_one(case):
    study = case("register-dates-dropped").edit("Inspection year", "count.year", "inspected.csv")
    study.edit("8,100,", "0,1.000,", "inspected.csv")
    assert "Write 1000" in study.refusal("inspected.yaml")


def test_the_cores_initial_chloride_is_held_against_the_studys(case):
    study = case("scatter-not-learnt").edit("year: 2026}", "year: 2026, initial: 0.2}")
    assert not study.edit("inputs:", f"inputs:\n  {study.cure()}").load().notices
