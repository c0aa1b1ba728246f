"""Half-cell maps: their layouts, their refusals, and the count that each is worth."""

import numpy as np
import pytest
from assessed import P, count, observed
from helpers import FEW, real_data, simulate
from scipy import stats
from scipy.special import erfcinv

import coverlife

DOWN, ACROSS = np.mgrid[0:8, 0:5]
VALUES = (
    -180 - 290 * np.exp(-((DOWN - 5) ** 2 + (ACROSS - 1.3) ** 2) / 6) + 7 * np.sin(DOWN * ACROSS)
).round()
LOW = int((VALUES < -350).sum())
USUAL = "below: -350 mV, spacing: 0.5 m, patch: 1 m"


def lines(rows, mark=","):
    return "".join(
        mark.join(f"{x:g}" if isinstance(x, float) else str(x) for x in row) + "\n" for row in rows
    )


def labelled(corner, across, down, values=VALUES):
    return [[corner, *across], *([name, *row] for name, row in zip(down, values, strict=True))]


def listed(header, order=lambda x, y, value: (x, y, value)):
    rows = (order(0.5 * x, 0.5 * y - 1, value) for (y, x), value in np.ndenumerate(VALUES))
    return [*([header] if header else []), *rows]


STATIONS = [0.5 * i for i in range(8)]
MATRIX = lines(labelled("", "ABCDE", range(1, 9)))
SUMMED_UP = np.vstack([VALUES, VALUES.min(axis=0)])
SUMMED_UP = np.column_stack([SUMMED_UP, SUMMED_UP.mean(axis=1)])
LAYOUTS = {
    "bare": lines(VALUES),
    "bare, with tabs": lines(VALUES, "\t"),
    "bare, with spaces": lines(VALUES, " "),
    "lettered": MATRIX,
    "only column labels": lines([list("ABCDE"), *VALUES]),
    "only numbered columns": lines([range(1, 6), *VALUES]),
    "only row labels": lines(labelled("", "", STATIONS)[1:]),
    "rows of letters": lines(labelled("", range(5), "ABCDEFGH")),
    "metres both ways": lines(labelled("y\\x (m)", STATIONS[:5], STATIONS)),
    "a 0 in the corner": lines(labelled(0, range(0, 2500, 500), range(0, 4000, 500))),
    "offsets and levels": lines(labelled("level", range(-2, 3), range(-1, -9, -1))),
    "the unit in the corner": lines(labelled("mV", "RSTUV", range(1, 9))),
    "a title and a note": f"Potentials (mV)\nTemperature,12\n\n{MATRIX}\nNote: wetted first\n",
    "named lines": lines(labelled("station", [f"Line {x} (mV)" for x in "ABCDE"], STATIONS)),
    "volts": lines(labelled("", "ABCDE", range(1, 9), VALUES / 1000)),
    "decimal commas": lines(labelled("", "ABCDE", STATIONS, VALUES / 1000), ";").replace(".", ","),
    "a true minus": MATRIX.replace("-", "−"),
    "with means": lines(labelled("", [*"ABCDE", "Mean"], [*range(1, 9), "Min"], SUMMED_UP)),
    "a list": lines(listed(["x (m)", "y (m)", "potential (mV)"])),
    "a list in German": lines(listed(["x", "y", "Potenzial [mV]"]), ";"),
    "a list without a header": lines(listed(None)),
    "a list with unknown words": lines(listed(["osa", "stanice", "hodnota"])),
    "a list down a wall": lines(listed(["x", "z", "Reading"], lambda x, y, v: (x, y - 9, v))),
    "levels in mm": lines(labelled("Level (mm)", "ABCDE", range(-100, -900, -100))),
    "uneven offsets": lines(labelled("Station", [-3, -2.5, -1, 1, 2.5], STATIONS)),
    "labels at the foot": lines([*labelled("", "", STATIONS)[1:], ["", 0, 0.3, 0.8, 1.3, 2]]),
    "a unit in one header": lines(labelled("y", ["A (mV)", *"BCDE"], STATIONS)),
    "a list with more": lines(
        listed(["E (V)", "x", "y", "cover (mm)"], lambda x, y, v: (v / 1000, x, y, 40 + v % 13))
    ),
}


@pytest.fixture
def mapped(write, load):
    def mapped(content, keys=USUAL, rest="", base=P):
        write(content, "map.csv")
        return load(observed(f"{{potentials: map.csv, {keys}}}") + rest, base)

    return mapped


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_map(mapped, name):
    (item,) = mapped(LAYOUTS[name]).all_observations
    assert item.maps[0].values == pytest.approx(VALUES)
    assert (item.spots, item.found) == (10, LOW / 4)


def test_empty_cells_are_no_readings(mapped):
    values = VALUES.astype(object)
    values[0, :2] = values[3, 4] = values[1:, 0] = ""
    for content in (lines(values), lines(labelled("", "ABCDE", range(1, 9), values))):
        (item,) = mapped(content).all_observations
        assert len(item.maps[0].readings) == 30
        assert item.spots == 7.5


def test_a_smooth_slope_is_all_readings(mapped):
    slope = -200.0 - 20 * DOWN - 30 * ACROSS
    for content in (lines(slope), lines(labelled("", "ABCDE", range(1, 9), slope))):
        assert mapped(content).all_observations[0].maps[0].values == pytest.approx(slope)


@pytest.mark.parametrize(
    ("keys", "spots"),
    [
        ("spacing: [0.5 m, 25 cm], patch: 1 m", 5),
        ("spacing: 0.5 x 0.25 m, patch: 1 m", 5),
        ("spacing: 2 m, patch: 1 m", 40),
        ("spacing: 5 cm, patch: 1 m", 1),
    ],
)
def test_it_is_worth_its_patches_from_one_to_all_its_readings(mapped, keys, spots):
    assert mapped(MATRIX, f"below: -0.35 V, {keys}").all_observations[0].spots == spots


def test_a_map_of_whole_spots_is_that_count(mapped, run):
    errs = "detection: 0.9, false_alarm: 0.02"
    cube = simulate(mapped(MATRIX, f"below: -350 mV, spacing: 1 m, patch: 1 m, {errs}", FEW))
    counted = run(observed(count(LOW, 40, errs)) + FEW, P)
    assert cube.pf.values == pytest.approx(counted.pf.values)
    assert cube.observation_tail.item() == pytest.approx(counted.observation_tail.item())


def test_a_map_of_fractional_spots_against_quadrature(mapped):
    base = {
        "cover": "50 mm",
        "diffusivity": "{dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: {within: 3}}",
        "surface_chloride": "4 kg/m3",
        "critical_chloride": "1.2 kg/m3",
    }
    cube = simulate(mapped(MATRIX, "below: -350 mV, spacing: 0.4 m, patch: 1 m", base=base))
    scores = np.linspace(-6, 6, 2001)
    spot = stats.lognorm(np.log(1.16) ** 0.5, scale=20 / 1.16**0.5 * 3 ** (scores / 1.645))
    today, later = (spot.sf(50**2 / (4 * age * erfcinv(0.3) ** 2)) for age in (30, 50))
    weights = stats.norm.pdf(scores) * (today ** (LOW / 40) * (1 - today) ** (1 - LOW / 40)) ** 6.4
    assert cube.pf.sel(age=50).item() == pytest.approx(
        np.average(later, weights=weights), abs=0.004
    )


SURVEYS = lines(
    [["year", "x", "y", "potential (mV)"]]
    + [[year, *row] for year in (2019, 2024) for row in listed(None)]
)
COVERS = lines(labelled("", "ABCDE", range(1, 9), 40 + VALUES % 13))
WITH_THE_LEAST = lines(
    labelled("", [*"ABCDE", "Most negative"], STATIONS, np.c_[VALUES, VALUES.min(axis=1)])
)
TWICE = lines(listed(["Point", "Reading 1", "Reading 2"], lambda x, y, v: (f"P{x}{y}", v, v - 2)))
DATED = lines(listed(["x", "y", "2019 (mV)", "2024 (mV)"], lambda x, y, v: (x, y, v + 50, v)))


@pytest.mark.parametrize(
    ("content", "keys", "says", "cure"),
    [
        (lines(labelled("", "ABCDE", range(1, 9), -VALUES)), USUAL, "Was the sign left out", None),
        (lines(-VALUES), USUAL, "Was the sign left out", None),
        (MATRIX, "spacing: 1 m, patch: 1 m", "depends on the electrode", None),
        (MATRIX, "below: 350 mV, spacing: 1 m, patch: 1 m", "a negative potential", None),
        (MATRIX, "below: -350 mV, spacing: 300 m, patch: 1 m", "check its unit", None),
        (MATRIX, "below: -350 mV, spacing: 1 m", "needs `patch`", None),
        (MATRIX, f"{USUAL}, unit: V", "are in mV and not V", None),
        (MATRIX + "9,-9999,,,,\n", USUAL, "no likely potential", 'missing: "-9999"'),
        (MATRIX + "9,n/a,n/a,,,\n", USUAL, "is not a number", "missing: n/a"),
        (MATRIX + "\nTemperature,18\n", USUAL, "may be another map or a note", "rows: 2-9"),
        (MATRIX + "Cover (mm)\n" + COVERS, USUAL, "may be another map or a note", "rows: 2-9"),
        (WITH_THE_LEAST, USUAL, "may not be one map", "column: B:F"),
        (TWICE, USUAL, "may not be one map", "column: Reading 1"),
        (SURVEYS, USUAL, "would count twice", "where: year=2024"),
        (DATED, USUAL, "may not be one map", "column: 2024 (mV)"),
    ],
)
def test_what_is_refused_and_its_cure(mapped, content, keys, says, cure):
    with pytest.raises(coverlife.StudyError, match=says) as caught:
        mapped(content, keys)
    if cure:
        assert f"`{cure}`" in str(caught.value)
        assert (
            mapped(content, f"{keys}, {cure}", "present_year: 2026").all_observations[0].found
            == LOW / 4
        )


def test_zeros_are_readings_only_among_others_close_to_them(mapped):
    def readings(rows, keys=USUAL):
        return len(mapped(MATRIX + rows, keys).all_observations[0].maps[0].readings)

    assert readings("9,0,-200,0,-210,\n10,-190,0,0,-205,\n") == 44
    assert readings("9,0,-200,-12,-210,\n") == 44
    doubtful = "9,0,-21,0,-22,-23\n10,-24,0,0,-25,-26\n"
    with pytest.raises(coverlife.StudyError, match="`missing: 0`"):
        readings(doubtful)
    assert readings(doubtful, f"{USUAL}, missing: 0") == 46


def test_a_second_map_of_the_same_area_is_a_repeated_count(write, load):
    write(MATRIX, "a.csv")
    write(lines(VALUES - 40), "b.csv")

    def both(more):
        first = f"{{potentials: a.csv, {USUAL}, age: 20 yr}}"
        return load(observed(first, f"{{potentials: b.csv, {USUAL}, {more}}}"), P)

    with pytest.raises(coverlife.StudyError, match="`same_spots: true`"):
        both("")
    first, second = both("same_spots: true").all_observations
    assert second.before is first


def test_the_real_workbook(load):
    path = real_data("half_cell_slabs.xls")
    for number, low in enumerate([68, 63, 87, 70, 81, 93, 73, 65], 1):
        keys = f"sheet: SLAB{number}, below: -350 mV, spacing: 4 in, patch: 20 in"
        study = load(observed(f"{{potentials: '{path}', {keys}}}"), P)
        (item,) = study.all_observations
        assert not study.notices
        assert item.tally.startswith(f"{low} of 261 readings")
        assert (item.spots, item.maps[0].values.shape) == (pytest.approx(10.44), (29, 9))
