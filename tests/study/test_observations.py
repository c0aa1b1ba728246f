import pytest
from assessed import PROFILES, P, cores_csv, count, observed
from helpers import W

from coverlife.pipeline.plan import Plan

READINGS = "{readings: cores.csv, column: chloride, quantity: surface_chloride, error: {cv: 0.1}}"
CASES = "grid: {site: {cases: {Quay: {}, Pier: {cover.cv: 0.1}}}}"


@pytest.fixture(autouse=True)
def files(write):
    write(cores_csv(), "cores.csv")
    write("Structure,cover.mean (mm),age (yr)\nQuay,50,30\nPier,40,12\n", "sites.csv")


@pytest.mark.parametrize(
    ("rest", "said"),
    [
        (observed(count(120)), "more than the 100 spots"),
        (observed(count("4 %")), "not a share"),
        (observed(count(2.5)), "whole number"),
        (observed(count(4, more="detection: 90")), "is a probability"),
        (observed(count(4, more="detection: 0.1, false_alarm: 0.9")), "above false_alarm"),
        (observed("{found: 4, spots: 100}"), "say what was observed"),
        (observed("{limit_state: initiation, found: 4}"), "'spots' is missing"),
        (observed(count(4, more="age: 30")), "has no unit"),
        (observed(count(4).replace("initiation", "cracking")), "corrosion_rate is missing"),
        (f"observations: [{count(4)}]", "Add `age: 30 yr`, or a `present_age`"),
        (observed(READINGS.replace(", error: {cv: 0.1}", "")), "needs the error"),
        (observed(READINGS.replace("0.1", "0")), "no reading is exact"),
        (observed(READINGS.replace("0.1", "15")), "as in 0.15 or 15 %"),
        (observed("{profiles: cores.csv, error: {sd: 0.05 %binder}}"), "readings are in kg/m3"),
        (observed(count(4, more="geometry: column")), "column_diameter is missing"),
        (observed(count(4, more="case: quay")) + CASES, "Did you mean 'Quay'?"),
        (observed(count(4)) + "grid: {site: {cases: sites.csv}}", "as in `case: Quay`"),
        (observed(count(4)) + "optimum_cover:\ngrid: {cover: [40, 50]}", "with observations"),
        (observed(count(4)) + "sensitivity: {measures: sobol}", "need independent inputs"),
        ("present_age: 120 yr\nage: {until: 100 yr}", "past the last age"),
        ("grid: {pf_low: {cases: {a: {}}}}", "the results use the name"),
    ],
)
def test_refusals(refusal, rest, said):
    assert said in refusal(rest, P)


def test_an_observation_that_can_change_nothing_says_what_to_make_uncertain(refusal):
    said = refusal(observed(PROFILES), W, critical_chloride=P["critical_chloride"])
    assert "`uncertainty` to one or more of: diffusivity, surface_chloride." in said


def test_cores_need_a_model_with_a_clock(refusal):
    said = refusal(observed(PROFILES), {"initiation_time": "{mean: 20 yr, uncertainty: 0.3}"})
    assert "says nothing of the cores in cores.csv" in said


def test_cores_in_another_unit_need_what_converts_them(write, refusal):
    write(cores_csv().replace("kg/m3", "%binder"), "cores.csv")
    assert "cement_content" in refusal(observed(PROFILES), P)


def test_no_factor_on_degrees_celsius(refusal):
    assert "in K" in refusal("", P, temperature="{mean: 10 degC, uncertainty: 0.1}")


def test_a_portfolio_gives_each_structure_its_age(load):
    study = load(
        "grid: {site: {cases: sites.csv}}\nobservations: [{profiles: cores.csv, case: Pier}]", P
    )
    assert study.calendar.present_age.tolist() == [30, 12]
    assert study.observations.at((0,)) == ()
    assert study.observations.at((1,))[0].spots[0].age == 12


def test_an_observation_after_today_is_refused(refusal):
    assert "later than the present age" in refusal(observed(count(4, more="age: 45 yr")), P)


def test_a_case_that_gives_another_law_keeps_the_uncertainty(load):
    grid = (
        "grid: {mix: {cases: {a: {}, b: {diffusivity: {dist: normal, mean: 9 mm2/yr, cv: 0.1}}}}}"
    )
    first, second = load(grid, P).given("diffusivity")
    assert second.mean == 9 and second.uncertainty == first.uncertainty > 0


def test_an_edited_inspection_reruns_just_its_own_case(write, load):
    def jobs(found=4):
        rest = observed("{profiles: cores.csv, case: Quay}", count(found, more="case: Pier"))
        return [job.name for job in Plan(load(f"{rest}{CASES}\nfan_out: [site]", P)).jobs]

    before, recounted = jobs(), jobs(5)
    write(cores_csv().replace("3.1", "3.2"), "cores.csv")
    assert [a == b for a, b in zip(before * 2, recounted + jobs(), strict=True)] == [1, 0, 0, 1]


def _readings(quantity, more=""):
    return f"{{readings: read.csv, quantity: {quantity}, error: {{cv: 0.1}}, {more}}}"


AGEING = {"initiation_time": "{model: ageing_apparent}", "ageing_exponent": 0.3}
SURVEYED = "{{data: read.csv, dist: normal, uncertainty: {}}}".format
UNSURE_COVER = {"cover": "{dist: normal, mean: 50 mm, cv: 0.2, uncertainty: 0.1}"}


@pytest.mark.parametrize(
    ("observations", "inputs", "said"),
    [
        ([PROFILES, PROFILES], {}, "repeat those of observation 1"),
        ([PROFILES, "{profiles: cores.csv, age: 20 yr}"], {}, None),
        ([_readings("cover")], {"cover": SURVEYED(0.05)}, "are the `data` of cover too"),
        ([_readings("cover")], {"cover": SURVEYED(0.5)}, None),
        ([_readings("cover")], UNSURE_COVER | {"cover_deficit": "5 mm"}, None),
        ([_readings("diffusivity")], AGEING, None),
        ([_readings("diffusivity", "age: 28 days")], AGEING, None),
        ([_readings("diffusivity")], AGEING | {"reference_age": "30 yr"}, None),
        ([_readings("surface_chloride")], {"build_up_time": "40 yr"}, None),
        ([_readings("surface_chloride")], {"build_up_time": "20 yr"}, None),
    ],
)
def test_readings_that_count_twice_are_refused_and_others_draw_no_warning(
    write, load, refusal, observations, inputs, said
):
    rows = "".join(f"{40 + i},{10 + i},{3 + i / 10}\n" for i in range(20))
    write("cover (mm),diffusivity (mm2/yr),surface_chloride (kg/m3)\n" + rows, "read.csv")
    if said:
        assert said in refusal(observed(*observations), P | inputs)
    else:
        assert not load(observed(*observations), P | inputs).notices


def test_a_calendar_year_is_not_taken_for_an_age(refusal):
    assert "not the calendar year" in refusal(observed(count(4, more="age: 2019 yr")), P)
    cores = "observations: [{profiles: cores.csv, age: 2019 yr}]"
    assert "later than the last age" in refusal(cores, P)


def test_each_observations_fault_is_listed_and_none_that_only_follows(refusal):
    listed = [count(120), "{profiles: none.csv}", count(4, more="case: Quay"), count(2.5)]
    rest = "present_age: 30 yr\ngrid: {site: {cases: {Quay: {cover: 3}}}}\nobservations:\n"
    said = refusal(rest + "".join(f"- {item}\n" for item in listed), P).splitlines()
    assert sorted(int(line.split("yaml:")[1].split(":")[0]) for line in said) == [7, 9, 10, 12]


def test_readings_hide_no_input_that_cannot_act(write, refusal):
    write("water_cement,build_up_time (yr)\n0.55,12\n0.58,9\n", "read.csv")
    inputs = {"diffusivity": None, "critical_chloride": None, "cement_content": "350 kg/m3"}
    inputs |= {"temperature": "10 degC", "water_cement": "{mean: 0.45, uncertainty: 0.1}"}
    rest = observed(_readings("water_cement")) + "preset: {binder: cem_i, zone: tidal}"
    assert "would have no effect on any life" in refusal(rest, P | inputs)
    given = {"initiation_time": "20 yr", "build_up_time": "{mean: 10 yr, uncertainty: 0.3}"}
    assert "build_up_time cannot act" in refusal(observed(_readings("build_up_time")), given)


def test_a_year_of_building_is_not_taken_for_an_age(refusal):
    assert "not the year in which it was built" in refusal("present_age: 1990 yr")
