"""Each way of saving a table gives the clean file's result, or a message that names the cause."""

import re
import zipfile

import openpyxl
import pytest

from coverlife import StudyError
from coverlife.reading import limits

COVERS = [48.5, 52.25, 61.0, 55.5]
CLEAN = "point,cover_mm\nA,48.5\nB,52.25\nC,61\nD,55.5\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": 'point,cover_mm\nA,"48,5"\nB,"52,25"\nC,61\nD,"55,5"',
    "one column of decimal commas": "Cover (mm)\n48,5\n52,25\n61\n55,5\n",
    "three decimals": "p;cover_mm\nA;48,500\nB;52,250\nC;61,000\nD;55,500",
    "sep line": "sep=;\n" + EUROPEAN,
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": ("Brücke Süd;\n" + EUROPEAN).encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "titles": "Cover (survey of May)\nDate,2020\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\nB", "\n,\n\nB") + "\n,,\n",
    "spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "capitals": CLEAN.upper(),
    "brackets": CLEAN.replace("cover_mm", "Cover [mm]"),
    "slash": CLEAN.replace("cover_mm", "Cover / mm"),
    "in": CLEAN.replace("cover_mm", "cover in mm"),
    "header on two lines": CLEAN.replace("cover_mm", '"Cover\n(mm)"'),
    "row of units": CLEAN.replace("cover_mm", "Cover\n,mm"),
    "units twice": CLEAN.replace("cover_mm", "cover_mm\n-,(mm)"),
    "full width": CLEAN.replace("cover_mm", "cover（mm）").replace("48.5", "４８．５"),
    "thousands": 'cover (µm)\n"48,500.0"\n52 250\n"61.000,0"\n55500',
    "units in cells": "cover\n48.5 mm\n5.225 cm\n61mm\n55.5 mm",
    "centimetres": "Cover (cm)\n4.85\n5.225\n6.1\n5.55",
    "header repeated": CLEAN.replace("C,", "point,cover_mm\nC,"),
    "mean below": CLEAN + "Mean,54.3\nStd. dev.,5.3\n",
    "a reading missing": CLEAN + "E,\n",
    "comments": "# survey\n" + CLEAN + "# end\n",
}
REFUSED = [
    (CLEAN.replace("61", "<0.01"), r":4: row 4, column 'cover_mm': '<0.01' is not a number"),
    (CLEAN.replace("61", "n/a"), r":4: row 4, column 'cover_mm': 'n/a' is not a number"),
    (CLEAN.replace("61", "60-62"), ":4: row 4.*does not fit"),
    (CLEAN.replace("61", "-61"), ":4: row 4.*impossible"),
    (CLEAN.replace(".", ","), ":2: row 2 has 3 cells.*semicolons"),
    (EUROPEAN.replace("61", "1.061"), ":4: .*'1.061' is ambiguous"),
    (CLEAN.replace("61", '"1,061"'), ":4: .*'1,061' is ambiguous"),
    ("cover_mm\n1,234\n2,345\n3,456", ":2: .*ambiguous"),
    ("Cover,mm\n48,5\n52,25\n55,5", ":1: .*two columns, or one"),
    (CLEAN.replace("B,", '"B,'), ":3: .*quotation mark"),
    (CLEAN.replace("cover_mm", "cover"), ":2: .*no unit.*in the header"),
    (CLEAN.replace("cover_mm", "cover (kg)"), ":2: .*does not fit"),
    (CLEAN.replace("cover_mm", "depth_mm"), ":1: no header row has a column 'cover'.*depth_mm"),
    (CLEAN.replace("point", "Cover (cm)"), ":1: .*could each be cover"),
    (CLEAN.replace("cover_mm", "cover_mm\n,cm"), ":2: these units differ"),
    ("cover_mm\n50\n60", "at least 3"),
    ("cover_mm\n", "no rows"),
    ("", "is empty"),
    (b"\xd0\xcf\x11\xe0 old", "Save it as xlsx"),
    (b"PK\x03\x04 broken", "not a readable xlsx"),
    ("cover_mm" + ",x" * 1000, "limit"),
]


@pytest.fixture
def read(write, load):
    def read(content=None, name="survey.csv", more=""):
        if content is not None:
            write(content, name)
        study = load(cover=f"{{data: {name}, dist: normal{more}}}")
        return study.fits[0].readings.values.tolist(), "\n".join(
            [*map(str, study.notices), *study.source.accounts[0].lines]
        )

    return read


@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving(read, way):
    assert read(SAVED[way])[0] == sorted(COVERS)


@pytest.mark.parametrize(("content", "said"), REFUSED, ids=[said for _, said in REFUSED])
def test_refusals(read, content, said):
    with pytest.raises(StudyError, match=rf"survey\.csv.*{said}"):
        read(content)


@pytest.mark.parametrize(
    ("way", "said"),
    [
        ("titles", "left aside rows 1-2: above the header"),
        ("empty rows", "left aside rows 3-4: empty"),
        ("Windows-1252", "read as Windows-1252"),
        ("mean below", "left aside rows 6-7: a summary"),
        ("a reading missing", "left aside row 6: no value"),
        ("header repeated", "left aside row 4: the header again"),
    ],
)
def test_what_is_skipped_is_reported(read, way, said):
    assert said in read(SAVED[way])[1]


def test_a_column_by_its_whole_header_and_a_unit_from_the_study(read):
    assert read(CLEAN, more=", column: cover_mm")[0] == sorted(COVERS)
    assert read(CLEAN.replace("cover_mm", "x"), more=", column: X, unit: mm")[0] == sorted(COVERS)
    with pytest.raises(StudyError, match="says mm, but the unit is given as cm"):
        read(CLEAN, more=", unit: cm")


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "survey.xlsx")

    return workbook


def test_workbooks(read, workbook):
    rows = [["Survey"], [], [None, "Cover (mm)"], *([None, c] for c in [48.5, "52,25", 61, 55.5])]
    workbook(May=rows)
    assert read(name="survey.xlsx")[0] == sorted(COVERS)
    workbook(Notes=[["x"]], May=rows)
    assert read(name="survey.xlsx", more=", sheet: may")[0] == sorted(COVERS)
    assert read(name="survey.xlsx")[0] == sorted(COVERS)
    workbook(June=rows, May=rows)
    assert read(name="survey.xlsx", more=", sheet: [May, June]")[0] == sorted(COVERS * 2)
    with pytest.raises(StudyError, match=re.escape("several sheets (June, May)")):
        read(name="survey.xlsx")
    workbook(May=[*rows, [None, "=B4*2"]])
    with pytest.raises(StudyError, match=r"row 8.*'=B4\*2' is not a number"):
        read(name="survey.xlsx")


def test_limits(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", "0" * 2000)
    with pytest.raises(StudyError, match="unpacks to more than the limit"):
        read(name="big.xlsx")
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    with pytest.raises(StudyError, match="limit of 3 rows"):
        read(CLEAN)
    monkeypatch.setattr(limits, "TABLE_BYTES", 10)
    with pytest.raises(StudyError, match="larger than the limit"):
        read(CLEAN)
