import csv
import io

import numpy as np
import openpyxl
import pytest
from helpers import FEW, LABELS, read_csv, simulate

from coverlife.answers.answer import Answer
from coverlife.report.tables.catalogue import write_table

ASK = FEW + "grid: {site: {cases: sites.csv}}\n"
COAST = {"surface_chloride": "{model: mcgee, dist: lognormal, cv: 0.5}", "distance": "300 m"}
SITES = (
    "name,distance (m),cover.mean (mm),cover.cv\n"
    "far,1200,50,0.1\nnear,20,42.5,0.2\nmid,500,50,0.2\n"
)
INLINE = """grid: {site: {cases: {
  far: {distance: 1200 m, cover.cv: 0.1},
  near: {distance: 20 m, cover.mean: 42.5 mm},
  mid: {distance: 500 m}}}}"""


@pytest.mark.parametrize(
    "content",
    [
        SITES,
        "".join(f",{line}\n" for line in SITES.splitlines()),
        "Sites\n\nName;DISTANCE [km];Cover mean (cm);cover_cv (%)\n"
        "far;1,2;5;10\nnear;0,02;4,25;20\n"
        "mid;0,5;5;20\n",
        "name,owner,distance_m,cover_mean_mm,cover.cv\nfar,A,1200,,10%\nnear,B,20,42.5\nmid,C,500\n",
    ],
)
def test_a_table_equals_its_cases_typed_in(write, run, content):
    write(content, "sites.csv")
    assert run(ASK, **COAST).pf.equals(run(FEW + INLINE, **COAST).pf)


def test_a_workbooks_percentages_and_labels(tmp_path, load):
    book = openpyxl.Workbook()
    for row in (["id", "cover.cv (%)"], [10, 0.15]):
        book.active.append(row)
    book.active["A2"].number_format, book.active["B2"].number_format = "000", "0%"
    book.save(tmp_path / "sites.xlsx")
    study = load(ASK.replace(".csv", ".xlsx"))
    assert (study.grid.parts.values, study.cell((0,))["cover"].cv) == (("010",), 0.15)


def test_unknown_columns_and_empty_cells_are_reported(write, load):
    write("name,owner,mix,cover.mean (mm),cover.cv\na,X,C1,40,\nb,Y,C2,45,0.1", "sites.csv")
    said = "\n".join(map(str, load(ASK).notices))
    assert "column 'mix': skipped" in said
    assert "owner" not in said
    assert "column 'cover.cv' is empty in row 2" in said


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("42.5", "n/a", "sites.csv:3: row 3, column 'cover.mean (mm)': 'n/a' is not a number"),
        ("0.1", "-0.1", "sites.csv:2: row 2, column 'cover.cv': a cv cannot be negative"),
        ("distance (m)", "distnce (m)", "Did you mean 'distance'"),
        ("cover.mean (mm)", "cover.mean", "has no unit"),
        ("mid", "far", "sites.csv:4: row 4, column 'name': 'far' labels an earlier row"),
        ("mid", "", "has no label"),
        (SITES.partition("\n")[2], "Total,1,1,1", "no rows of structures"),
        ("cover.cv", "distance (km)", "a second time"),
        ("name,", "height (m),", "first column must label"),
        ("mid,500,50,0.2", "mid", "has no values"),
    ],
)
def test_refusals(write, refusal, old, new, said):
    write(SITES.replace(old, new), "sites.csv")
    assert said in refusal(ASK, **COAST)


def test_the_ranking_and_its_labels(write, load, tmp_path):
    covers, content = [60, 30, 45, 80, 35, 50, 70, 40], io.StringIO()
    csv.writer(content).writerows([("site", "cover.mean (mm)"), *zip(LABELS, covers, strict=True)])
    write(content.getvalue(), "sites.csv")
    study = load(ASK)
    cube = simulate(study)
    assert Answer.of(study, cube).headline == {"site": covers.index(30)}
    write_table(Answer.of(study, cube), "risk_ranking", tmp_path)
    rows = read_csv(tmp_path / "risk_ranking.csv")
    assert [row["site"].lstrip("'") for row in rows] == [LABELS[i] for i in np.argsort(covers)]
    assert float(rows[0]["pf at 100 yr"]) == pytest.approx(cube.pf.max().item(), rel=1e-5)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (SITES + "Mittel,573.3,47.5,0.167\n", ""),
        (SITES + "Source: drawings\n", ""),
        (SITES + "Drawings\n", ", rows: 2-4"),
        (
            "cover.cv,distance (m),cover.mean "
            "(mm),id\n0.1,1200,50,far\n0.2,20,42.5,near\n0.2,500,50,mid",
            "",
        ),
        (SITES.replace("mid", "old,1,1,1\nmid"), ', where: "name != old"'),
        (SITES.replace("1200,50", "1200,-"), ', missing: "-"'),
        (
            SITES.replace("distance (m)", "Abstand (m)").replace("cover.mean (mm)", "Deckung"),
            ", columns: {Abstand: distance, Deckung: cover.mean (mm)}",
        ),
        (
            "cover.cv,name,distance (m),cover.mean (mm),height\n"
            "0.1,far,1200,50,low\n0.2,near,20,42.5,low\n0.2,mid,500,50,high\n",
            ", label: name, columns: {E:E: skip}",
        ),
    ],
)
def test_no_table_needs_editing(write, load, content, keys):
    write(content, "sites.csv")
    study = load(ASK.replace("sites.csv", "sites.csv" + keys), **COAST)
    cells = [study.cell((index,)) for index in range(3)]
    found = [(cell["distance"].mean, cell["cover"].mean, cell["cover"].cv) for cell in cells]
    assert found == [(1200, 50, 0.1), (20, 42.5, 0.2), (500, 50, 0.2)]
    assert study.grid.parts.values == ("far", "near", "mid")
    assert "3 values, 20 m to 1200 m" in "".join(study.source.accounts[0].lines)


def test_a_structure_that_happens_to_be_average_stays(write, load):
    write("name,cover.mean (mm),distance (m)\nlow,40,100\nhigh,60,300\nmid,50,200\n", "sites.csv")
    assert load(ASK, **COAST).grid.parts.values == ("low", "high", "mid")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Geometry", "L-shaped wall"),
        ("Age (yr)", "old"),
        ("Cost", "2"),
        ("Exposure", "bad"),
        ("CO2", "high"),
        ("Wet day", "9"),
    ],
)
def test_a_column_that_format_1_skipped_is_skipped_if_it_cannot_be_read(write, load, header, cell):
    write(f"name,cover.mean (mm),{header}\na,40,{cell}\nb,45,{cell}", "sites.csv")
    (warning,) = map(str, load(ASK).notices)
    assert f"column '{header}': skipped this column" in warning
    assert "To make it count" in warning


def test_ages_without_a_unit_are_asked_about(write, refusal):
    write("name,cover.mean (mm),Age\na,40,32\nb,45,8", "sites.csv")
    assert "head it `present_age (yr)`" in refusal(ASK)


def test_merged_cells_over_the_header_may_group_its_columns_or_begin_their_names(tmp_path, load):
    book = openpyxl.Workbook()
    for row in (
        ["Name", "Site (survey)", None, "Cover"],
        [None, "distance (m)", "Owner", "mean (mm)", "cv"],
        ["Quay", 20, "Port", 60, 0.1],
    ):
        book.active.append(row)
    for area in ("A1:A2", "B1:C1", "D1:E1"):
        book.active.merge_cells(area)
    book.save(tmp_path / "sites.xlsx")
    cell = load(ASK.replace(".csv", ".xlsx"), **COAST).cell((0,))
    assert (cell["distance"].mean, cell["cover"].mean, cell["cover"].cv) == (20, 60, 0.1)
