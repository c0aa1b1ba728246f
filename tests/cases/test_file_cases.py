"""Ordinary files that once gave a wrong number. The right values are from SciPy and NumPy."""

from pathlib import Path

import openpyxl
import pytest
import xlwt
from helpers import FEW, W, life_or_cover, probability, simulate, text, three_digits

from coverlife import StudyError, load_study
from coverlife.cli import main
from coverlife.fit.fitting import fit_profiles
from coverlife.reading.document import read_document

FILES = Path(__file__).parent / "files"
pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


def fitted(name, **options):
    table = fit_profiles(FILES / name, **options)
    return table.filter(like="surface_chloride (%").iloc[:, 0].tolist(), table[
        "diffusivity (m2/s)"
    ].tolist()


@pytest.mark.parametrize(
    ("name", "options", "surface", "diffusivity"),
    [
        ("extra-columns/with_sd.csv", {"age": "20 yr"}, [2.937], [5.15e-13]),
        (
            "extra-columns/total_free.csv",
            {"age": "20 yr", "chloride": "total chloride"},
            [2.937],
            [5.15e-13],
        ),
        ("header-units/ppm.csv", {"age": "20 yr", "unit": "%concrete"}, [0.4944], [4.71e-13]),
        ("header-units/ppm.csv", {"age": "20 yr"}, [0.4944], [4.71e-13]),
        ("merged-cells/core.xlsx", {"age": "20 yr"}, [2.937], [5.15e-13]),
        (
            "two-profiles/by.csv",
            {"age": "2 yr", "by": ["binder", "curing"]},
            [0.5997, 0.3503],
            [1.9e-12, 7.92e-13],
        ),
        ("two-profiles/by.csv", {"age": "2 yr", "where": {"curing": "wet"}}, [0.3503], [7.92e-13]),
        ("depth-ranges/dust.csv", {"age": "25 yr"}, [2.401], [8.11e-13]),
        ("own-names/french.csv", {"age": "90 d", "unit": "%concrete"}, [0.6094], [1.92e-12]),
        (
            "own-names/french.csv",
            {"age": "90 d", "unit": "%concrete", "depth": "profondeur", "chloride": "teneur_cl"},
            [0.6094],
            [1.92e-12],
        ),
        ("several-ages/same_name.csv", {}, [1.2, 2.1, 3.2], [1.9e-12, 1.37e-12, 0.953e-12]),
    ],
)
def test_profiles(name, options, surface, diffusivity):
    assert fitted(name, **options) == (three_digits(surface), three_digits(diffusivity))


def test_three_depths():
    surface, diffusivity = fitted("three-depths/dust.csv", age="25 yr")
    assert (surface[2], diffusivity[2]) == three_digits((3.48, 1.18e-12))
    assert (sum(surface) / 3, sum(diffusivity) / 3) == three_digits((2.39, 7.58e-13))


@pytest.mark.parametrize(
    ("name", "options", "cure"),
    [
        ("extra-columns/total_free.csv", {}, r"chloride='total chloride \(%binder\)'"),
        ("two-profiles/by.csv", {"by": "binder"}, r"by=\['binder', 'curing'\]"),
    ],
)
def test_a_doubt_is_refused_with_its_cure(name, options, cure):
    with pytest.raises(StudyError, match=cure):
        fitted(name, age="2 yr", **options)


def test_several_ages_give_the_ageing_exponent_and_the_oldest_profile(tmp_path):
    assert main(["fit", str(FILES / "several-ages/same_name.csv"), "--results", str(tmp_path)]) == 0
    inputs = read_document(tmp_path / "same_name_fit/inputs.yaml").content["inputs"]
    assert float(inputs["ageing_exponent"]) == three_digits(0.3)
    assert (inputs["surface_chloride"]["mean"], inputs["reference_age"]) == ("3.2 %binder", "10 yr")


@pytest.mark.parametrize(
    ("name", "count", "mean", "sd", "life"),
    [
        ("merged-cells/deck.yaml", 60, 43.20, None, 29.1),
        ("summary-rows/study.yaml", 20, 50, 5.43, 40.3),
        ("dropped-readings/remark.yaml", 20, 50, 5.43, 40.3),
        ("dropped-readings/ditto.yaml", 6, 45, None, None),
        ("header-units/a.yaml", 6, 7.1e-12 * 3.15576e13, None, None),
    ],
)
def test_surveys(name, count, mean, sd, life):
    study = load_study(FILES / name)
    values = study.fits[0].readings.values
    assert (len(values), values.mean()) == (count, three_digits(mean))
    assert f"{count} readings" in study.source.accounts[0].lines[1]
    assert sd is None or values.std(ddof=1) == three_digits(sd)
    assert life is None or simulate(study).service_life.item() == life_or_cover(life)


@pytest.mark.parametrize(
    "header",
    [
        "Da (×10⁻¹² m²/s)",
        "Da (10^-12 m2/s)",
        "Da [E-12 m2/s]",
        "Da x10-12 (m2/s)",
        "Da (m2/s x 1e-12)",
        "Da (m²/s) ×10⁻¹²",
        "Da / 10⁻¹² m²/s",
        "Da_1e-12_m2_s",
        "Da\n1e-12 m2/s",
    ],
)
def test_powers_of_ten_in_a_header(write, load, header):
    write(f"{header}\n7\n5\n9\n", "tests.csv")
    study = load(diffusivity="{data: tests.csv, column: Da, dist: lognormal}")
    assert study.fits[0].law.mean == pytest.approx(7 * 31.5576)


def test_formulas_that_were_never_calculated():
    with pytest.raises(StudyError, match=r"row 2.*never calculated\. Open the workbook.*save it"):
        load_study(FILES / "uncalculated-formula/study.yaml")


def test_a_merged_cell_of_a_portfolio_holds_for_all_its_rows(tmp_path, load):
    book = openpyxl.Workbook()
    for row in (["Structure", "cover.mean (mm)"], ["Quay", 35], ["Pier"], ["Wall", 60]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save(tmp_path / "sites.xlsx")
    study = load("grid: {site: {cases: sites.xlsx}}")
    assert [study.cell((i,))["cover"].mean for i in range(3)] == [35, 35, 60]


def test_daily_temperatures():
    cube = simulate(load_study(FILES / "daily-temperatures/s.yaml"))
    assert cube.pf.sel(age=50).item() == probability(0.048)


@pytest.mark.parametrize(
    "preset",
    ["binder: cem_i, zone: tidal", "binder: cem_i, zone: splash", "standard: life365, zone: tidal"],
)
def test_the_block_gives_its_own_profile_back_under_a_preset(write, tmp_path, preset):
    """Bars under 25 mm meet a threshold at the age at which the profile has it at that depth."""
    path = FILES / "extra-columns/with_sd.csv"
    assert main(["fit", str(path), "--age", "20 yr", "--results", str(tmp_path)]) == 0
    block = (tmp_path / "with_sd_fit/inputs.yaml").read_text(encoding="utf-8")
    # 2.937·erfc(25/(2√(16.24·20))) = 0.959
    own = "  cover: 25 mm\n  critical_chloride: 0.959 %binder\n"
    rest = f"preset: {{{preset}}}\nage: {{until: 30 yr, step: 0.5 yr}}\n{FEW}"
    cube = simulate(load_study(write(block + own + rest)))
    assert cube.pf.sel(age=20).item() == pytest.approx(0.5, abs=0.05)


def test_an_unquoted_percent_sign(refusal):
    said = refusal(surface_chloride="{data: cs.csv, unit: %concrete, dist: lognormal}")
    assert 'needs quotes: "%concrete"' in said


def test_a_workbook_past_the_limit_is_refused_unread(tmp_path, refusal, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A1000001"] = "cover (mm)", 50
    book.save(tmp_path / "long.xlsx")
    monkeypatch.delattr(openpyxl, "load_workbook")
    assert "limit of 1,000,000 rows" in refusal(cover="{data: long.xlsx, dist: normal}")


@pytest.mark.parametrize(
    "items", ["[" + "1, " * 200_000 + "1]", "\n" + "  - 1\n" * 100_001], ids=["flow", "block"]
)
def test_a_list_past_the_limit_is_refused_unparsed(refusal, monkeypatch, items):
    monkeypatch.delattr("coverlife.reading.document.YAML")
    assert "past the limit of 100,000" in refusal(f"grid:\n cover: {items}")


def test_a_study_in_another_code_page_is_warned_of(write):
    document = read_document(write(text("title: Мост").encode("cp1251")))
    assert "read as Windows-1252" in document.notices[0].message
    assert not read_document(write(text("title: Мост"))).notices


def test_a_plugins_quantity_with_a_root(write, load):
    write(
        "import coverlife\n"
        "RATE = coverlife.Quantity('front_rate', 'rate of the front', 'mm/yr^0.5')\n"
        "@coverlife.model('initiation_time', source='none')\n"
        "def front(cover, front_rate):\n"
        "    'The square-root law.'\n"
        "    return (cover / front_rate) ** 2\n",
        "own.py",
    )
    inputs = dict.fromkeys(W) | {"cover": "30 mm", "initiation_time": "{model: front}"}
    study = load("plugins: [own.py]", front_rate="0.5 cm/√yr", **inputs)
    assert study.cell(())["front_rate"].mean == 5


def test_an_xls_workbook(tmp_path, load):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Deck")
    sheet.write(0, 0, "Point")
    sheet.write_merge(0, 0, 1, 2, "Cover (mm)")
    for number, row in enumerate([("P1", 48.5, 52), ("P2", 61, 44), ("P3", 39, 57)], 1):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(tmp_path / "old.xls")
    study = load(cover="{data: old.xls, dist: normal}")
    assert study.fits[0].readings.values.tolist() == [39, 44, 48.5, 52, 57, 61]
