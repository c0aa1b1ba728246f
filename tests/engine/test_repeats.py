"""The same spots counted again, and repeats on one core."""

import pytest
from assessed import count, observed
from helpers import FEW, life_or_cover, results_of, simulate, summary_of, warned

from coverlife import StudyError

ONE_DOUBT = {
    "cover": "{dist: lognormal, mean: 50 mm, cv: 0.2}",
    "diffusivity": "{dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: 0.6}",
    "surface_chloride": "4 kg/m3",
    "critical_chloride": "1.2 kg/m3",
}
CARBONATING = {
    "initiation_time": "{model: carbonation_root_time}",
    "cover": "{dist: normal, mean: 30 mm, cv: 0.2}",
    "carbonation_rate": "{dist: lognormal, mean: 3 mm/yr^0.5, cv: 0.25, uncertainty: 0.5, "
    "cv_uncertainty: 0}",
}
YEARLY = {30: 4, 31: 4, 32: 5, 33: 5}
SIX = [-1, -0.5, 0, 0, 0.5, 1]
CORES = {"A": 11, "B": 14, "C": 17, "D": 21}
UNEVEN = [("A", 11 + x) for x in 2 * SIX] + list(CORES.items())[1:]


def series(found, more="same_spots: true"):
    counts = (count(n, more=f"age: {age} yr, {more}") for age, n in found.items())
    return f"present_age: 33 yr\nobservations: [{', '.join(counts)}]\n"


def band(cube):
    return [cube.service_life_low.item(), cube.service_life_high.item()]


@pytest.mark.parametrize(
    ("found", "reference"), [(YEARLY, [33.6, 48.9]), ({33: 12, 10: 8, 20: 10}, [22.4, 29.1])]
)
def test_the_same_spots_give_the_multinomial_band(run, found, reference):
    cube = run(series(found) + "sampling: {samples: 32768}", ONE_DOUBT)
    assert band(cube) == life_or_cover(reference)
    assert "same spots" not in warned(cube)


def test_equal_spots_are_refused_until_the_study_says_which_they_are(load, refusal):
    assert "`same_spots: true`" in refusal(series(YEARLY, ""), ONE_DOUBT)
    assert not load(series(YEARLY, "same_spots: false"), ONE_DOUBT).notices
    assert not load(observed(count(4), count(3, 80, "age: 20 yr")), ONE_DOUBT).notices


def test_a_survey_that_can_err_is_its_latest_count_alone(load, tmp_path):
    errs = "same_spots: true, detection: 0.9, false_alarm: 0.01"
    results = results_of(load(series({20: 9, 33: 7}, errs) + FEW, ONE_DOUBT))
    alone = simulate(load(series({33: 7}, errs) + FEW, ONE_DOUBT))
    assert results.cube.pf.values == pytest.approx(alone.pf.values)
    summary_of(results, tmp_path)
    assert "latest count of these spots stands alone" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("later", "says"),
    [
        (count(5, 90, "same_spots: true"), "is not of the spots of"),
        (count(3, more="same_spots: true"), "no spot recovers"),
        (count(5, more="same_spots: true, age: 20 yr"), "at the same age"),
        (count(5, more="same_spots: maybe"), "true or false"),
    ],
)
def test_what_cannot_be_the_same_spots_is_refused(refusal, later, says):
    assert says in refusal(observed(count(4, more="age: 20 yr"), later), ONE_DOUBT)


def test_a_stocks_column_repeats_an_earlier_count_of_its_own_row(write, run):
    write("structure,count.found,count.spots,count.same_spots\nA,5,100,yes\nB,5,100,\n", "s.csv")
    earlier = count(4, more="age: 30 yr, case: A")
    rest = f"present_age: 33 yr\nobservations: [{earlier}]\ngrid: {{structure: {{cases: s.csv}}}}\n"
    stock = run(rest + FEW, ONE_DOUBT)
    for label, found in (("A", {30: 4, 33: 5}), ("B", {33: 5})):
        alone = run(series(found) + FEW, ONE_DOUBT)
        assert stock.pf.sel(structure=label).values == pytest.approx(alone.pf.values)


@pytest.fixture
def depths(write, load):
    def depths(rows, header="core", more=""):
        lines = [f"{header},carbonation depth (mm)", *(",".join(map(str, row)) for row in rows)]
        write("\n".join(lines), "depths.csv")
        keys = f"readings: depths.csv, quantity: carbonation_depth, error: {{sd: 1 mm}}, {more}"
        rest = f"present_age: 30 yr\nobservations: [{{{keys}}}]\nsampling: {{samples: 16384}}"
        return load(rest, CARBONATING)

    return depths


@pytest.mark.parametrize(
    ("rows", "lives"),
    [
        (UNEVEN, [46.2, 32.7, 72.9]),
        ([(core, mean + x) for core, mean in CORES.items() for x in SIX], [45.7, 32.5, 71.6]),
        (list(CORES.items()), [45.5, 32.1, 72.4]),
    ],
)
def test_readings_of_one_core_are_one_spot(depths, rows, lives):
    cube = simulate(depths(rows))
    assert [cube.service_life.item(), *band(cube)] == life_or_cover(lives)


def sizes(study):
    return [len(spot.values) for spot in study.all_observations[0].spots]


@pytest.mark.parametrize(
    "header", ["Core N°", "Core reference", "CoreID", "Bohrkern", "Sample", "specimen name"]
)
def test_a_column_that_names_the_core_needs_no_by(depths, header):
    assert sizes(depths(UNEVEN, header)) == [12, 1, 1, 1]


def test_by_names_any_column_or_none(depths):
    assert sizes(depths(UNEVEN, "hole", "by: hole")) == [12, 1, 1, 1]
    assert sizes(depths(UNEVEN, more="by: none")) == [1] * 15
    with pytest.raises(StudyError, match="`by: point`"):
        depths(UNEVEN, "point")
    assert not depths(UNEVEN, "point", "by: point").notices


def test_what_names_no_core_joins_no_readings(depths):
    assert sizes(depths([("yes", 11), ("no", 12), ("yes", 17), ("no", 14)])) == [1] * 4
    assert sizes(depths([("STD", 11), ("STD", 12)], "Probe")) == [1, 1]
    assert sizes(depths([(1, "A", 11), (2, "", 12), (3, "", 14)], "Point,Core")) == [1, 1, 1]


def test_a_count_that_is_not_used_is_still_held_against_the_result(run):
    cube = run(series({25: 30, 33: 2}, "same_spots: true, detection: 0.9") + FEW, ONE_DOUBT)
    assert "(30 of 100 spots) still disagrees" in warned(cube)


def test_a_name_may_be_written_once_or_come_back(depths):
    assert sizes(depths([("A", 11), ("", 12), ("", 10), ("B", 14), ("", 16)])) == [3, 2]
    assert sizes(depths([("A", 11), ("B", 14), ("A", 12), ("B", 16), ("C", 19)])) == [2, 2, 1]


def test_core_1_of_one_pier_is_not_core_1_of_another(depths):
    rows = [("P1", 1, 11), ("P1", 1, 12), ("P1", 2, 17), ("P2", 1, 21), ("P2", 2, 14)]
    study = depths(rows, "pier,core")
    assert sizes(study) == [2, 1, 1, 1]
    assert not study.notices
    with pytest.raises(StudyError, match=r"`by: \[lot, core\]`"):
        depths(rows, "lot,core")
    assert sizes(depths(rows, "lot,core", "by: [lot, core]")) == [2, 1, 1, 1]
    assert sizes(depths([(core, pier, x) for pier, core, x in rows], "core,pier")) == [2, 1, 1, 1]
    numbered = [(i + 1, core, depth) for i, (core, depth) in enumerate(UNEVEN)]
    assert sizes(depths(numbered, "no,core")) == [12, 1, 1, 1]
