"""Files in which a word, a column or a row changes the numbers. Right values are from SciPy."""

import re
from pathlib import Path

import numpy as np
import pytest
from helpers import life_or_cover, simulate, three_digits

from coverlife import StudyError, StudyWarning, fit_profiles, load_study

FILES = Path(__file__).parent / "files"
pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


def last_fit(name, **options):
    table = fit_profiles(FILES / name, **({"age": "20 yr"} | options))
    column = next(c for c in table if c.startswith("surface_chloride ("))
    return table[column].iloc[-1], column[18:-1], table["diffusivity (m2/s)"].iloc[-1]


@pytest.mark.parametrize(
    ("name", "options", "surface", "basis", "diffusivity"),
    [
        ("wrong-chloride-column/a.csv", {"unit": "%binder"}, 2.719, "%binder", 4.21e-13),
        ("slice-end-unheaded/a.csv", {"skip_outer": 0}, 3.189, "%binder", 9.255e-13),
        ("age-beside-exposure/a.csv", {"age": None}, 0.7605, "%concrete", 7.96e-12),
        ("later-header-ignored/a.csv", {}, 3.391, "%binder", 5.59e-13),
        ("basis-in-name/a.csv", {}, 2.561, "%binder", 4.43e-13),
        ("wrong-depth-column/a.csv", {"depth_unit": "mm"}, 2.871, "%binder", 3.76e-13),
        ("depths-as-fractions/a.csv", {"unit": "lb/yd3"}, 7.904, "kg/m3", 3.01e-13),
        ("ordinary-headers/a.csv", {}, 2.305, "%binder", 5.30e-13),
        ("space-aligned-text/a.txt", {}, 2.645, "%binder", 4.46e-13),
        ("workbook-flavours/a.ods", {}, 2.650, "%binder", 5.45e-13),
        ("workbook-flavours/b.xlsx", {}, 2.650, "%binder", 5.45e-13),
    ],
)
def test_profiles(name, options, surface, basis, diffusivity):
    assert last_fit(name, **options) == (three_digits(surface), basis, three_digits(diffusivity))


@pytest.mark.parametrize(
    ("name", "surface", "diffusivity"),
    [("fraction-in-header/a.csv", 2.920, 4.71e-13), ("salt-for-chloride/a.csv", 2.511, 4.95e-13)],
)
def test_a_factor_is_asked_about_and_the_advice_is_right(name, surface, diffusivity):
    with pytest.raises(StudyError) as caught:
        last_fit(name)
    advice = dict(re.findall(r"`(\w+)='([^']+)'`", str(caught.value)))
    assert last_fit(name, **advice) == (three_digits(surface), "%binder", three_digits(diffusivity))


def test_a_reading_below_the_detection_limit_counts():
    read = fit_profiles(FILES / "censored-advice/a.csv", age="20 yr").attrs["read"]
    assert "below a detection limit, so between 0 and that: rows 5-6" in "".join(read)
    surface, _, diffusivity = last_fit("censored-advice/a.csv")
    assert 1.475 <= surface <= 1.515
    assert 5.25e-13 <= diffusivity <= 6.05e-13
    assert last_fit("censored-advice/a.csv", missing="<0.07")[2] == pytest.approx(9.0e-13, rel=0.01)


@pytest.mark.parametrize(
    ("name", "options", "absurd"),
    [
        ("absurd-profile-unwarned/a.csv", {}, "Cs"),
        ("space-aligned-text/a.txt", {"age": "1 d"}, "D"),
    ],
)
def test_an_absurd_fit_is_warned_of(name, options, absurd):
    with pytest.warns(StudyWarning, match=f"the {absurd} of a is implausible"):
        last_fit(name, **options)


def moments(study):
    values = study.fits[0].readings.values
    return len(values), values.mean(), values.std(ddof=1)


@pytest.mark.parametrize(
    ("name", "count", "mean", "sd"),
    [
        ("frequency-table", 48, 49.06, 6.577),
        ("wrong-survey-column", 10, 37.70, 4.347),
        ("header-one-short", 10, 43.40, 5.317),
        ("line-break-in-cell", 6, 47.00, 4.858),
        ("unit-column", 10, 57.00, 4.397),
        ("inch-fractions", 8, 50.01, 8.095),
        ("survey-header-wording", 10, 43.30, 3.433),
        ("clean-rows-refused", 8, 48.38, 3.889),
        ("repeat-taken-for-mean", 15, 45.00, 4.660),
    ],
)
def test_surveys(name, count, mean, sd):
    assert moments(load_study(FILES / name / "s.yaml")) == pytest.approx(
        (count, mean, sd), rel=2e-4
    )


@pytest.mark.parametrize(
    ("name", "file", "named", "mean", "sd"),
    [
        ("cell-formatting", "a.xlsx", "rows 5, 10 .*struck through", 44.10, 5.934),
        (
            "bad-cells-one-by-one",
            "a.csv",
            "'n/a'.*'no access' in row 6, 'void' in row 10",
            42.44,
            4.362,
        ),
    ],
)
def test_one_message_has_all_the_rows_and_its_advice_is_right(load, name, file, named, mean, sd):
    with pytest.raises(StudyError, match=named) as caught:
        load_study(FILES / name / "s.yaml")
    advice = re.search("`(.*?)`", str(caught.value))[1]
    study = load(cover=f"{{data: '{FILES / name / file}', dist: normal, {advice}}}")
    assert moments(study)[1:] == pytest.approx((mean, sd), rel=2e-4)


@pytest.mark.parametrize(
    ("name", "january", "july"),
    [("month-order", 2.5, 19.8), ("date-spellings", 2.5, 17.4), ("bare-degree-letter", -1.5, 18.3)],
)
def test_monthly_temperatures(name, january, july):
    (given,) = load_study(FILES / name / "s.yaml").given("temperature")
    assert np.array(given.monthly)[[0, 6]] - 273.15 == pytest.approx([january, july])


def test_carbonation_takes_the_years_mean_of_a_humidity_record(write):
    path = FILES / "humidity-record/s.yaml"
    typed = re.sub(r"humidity: .*", f"humidity: {937 / 12} %", path.read_text())
    recorded = simulate(load_study(path)).pf.values
    assert recorded == pytest.approx(simulate(load_study(write(typed))).pf.values, abs=1e-4)
    assert recorded.max() > 0


def test_notes_in_a_portfolio_are_harmless():
    study = load_study(FILES / "portfolio-notes/s.yaml")
    assert study.means("cover").tolist() == [60, 45, 35]
    assert not [warning for warning in map(str, study.notices) if "a.csv" in warning]


def test_a_unit_on_the_last_value_alone_is_asked_about(load):
    with pytest.raises(StudyError, match="Give each value its unit, as in 6 cm"):
        load_study(FILES / "list-with-last-unit/s.yaml")
    assert load("grid: {cover: [5 cm, 6 cm, 7 cm]}").grid.covers.values == (50, 60, 70)
    assert load("grid: {cover: [50, 60, 7 cm]}").grid.covers.values == (50, 60, 70)


@pytest.mark.parametrize(("name", "cores", "life"), [("study", 8, 24.0), ("same_depth", 6, 24.4)])
def test_a_core_with_one_reading_is_a_spot_of_its_own(name, cores, life):
    study = load_study(FILES / f"one-depth-a-core/{name}.yaml")
    assert len(study.all_observations[0].spots) == cores
    assert simulate(study).service_life.item() == life_or_cover(life)
