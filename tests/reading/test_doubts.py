"""All of a file's doubts come in one message, and following its advice gives the right numbers."""

import re
import zipfile

import pytest
from dressing import Table
from helpers import FEW
from table_formats import WRITERS

COVERS = [39, 44, 48, 52, 55]


def advice(message):
    """The first option that each line offers."""
    return ", ".join(re.search(r"`(\w+: .*?)`", line)[1] for line in message.splitlines())


def test_a_row_a_cell_a_mark_and_a_unit_are_asked_about_together(write, load, refusal):
    rows = "P1;48;\nP2;95;rejected\nP3;n/a;\nP4;52;\nP5;44;\nP6;55;\nP7;39;\nP8;-;\n"
    write("Point;Cover;Status\n" + rows, "survey.csv")
    said = refusal(cover="{data: survey.csv, dist: normal}")
    assert len(said.splitlines()) == 3
    keys = advice(said.replace("`name (mm)`", ""))
    study = load(cover=f"{{data: survey.csv, dist: normal, {keys}}}")
    assert study.fits[0].readings.values.tolist() == COVERS


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("Cover (mm),Db\n30,1\n35,3\n40,2\n45,1\n", [30, 35, 35, 35, 40, 40, 45]),
        (
            "No,Test,Cover (mm)\n1,measured,48\n2,design,45\n3,measured,52\n4,measured,39\n",
            [39, 48, 52],
        ),
        ("No,Cover (mm),Valid\n1,48,yes\n2,95,no\n3,52,yes\n4,39,yes\n", [39, 48, 52]),
        ("No,Cover north-ish (mm)\n1,48\n2,52\n3,39\n", [39, 48, 52]),
        (
            "Carbonation\nNo,Cover (mm)\n1,48\n2,52\n3,39\nCore,Strength (MPa)\nC1,41\n",
            [39, 48, 52],
        ),
    ],
)
def test_the_first_advice_is_right(write, load, refusal, content, values):
    write(content, "survey.csv")
    keys = advice(refusal(cover="{data: survey.csv, dist: normal}"))
    study = load(cover=f"{{data: survey.csv, dist: normal, {keys}}}")
    assert study.fits[0].readings.values.tolist() == values


@pytest.mark.parametrize(
    ("header", "cells"), [("Betondeckung (mm)", (60, 45)), ("cover.mean (1/10 mm)", (600, 450))]
)
def test_a_portfolios_advice_is_right(write, load, refusal, header, cells):
    write(f"Name,cover.cv,{header}\nQuay,0.1,{cells[0]}\nRamp,0.2,{cells[1]}\n", "sites.csv")
    keys = advice(refusal("grid: {site: {cases: sites.csv}}")).replace("KEY", "cover.mean")
    study = load(f"{FEW}grid: {{site: {{cases: sites.csv, {keys}}}}}")
    assert study.means("cover").tolist() == [60, 45]


def test_a_misspelt_zone_does_not_take_the_whole_column_with_it(write, refusal):
    write("Name,zone\nQuay,splash\nRamp,tidle\n", "sites.csv")
    asked = "preset: {binder: cem_i, zone: splash}\ngrid: {site: {cases: sites.csv}}"
    assert "Did you mean 'tidal'" in refusal(asked, water_cement=0.4, temperature="9 degC")


@pytest.mark.parametrize("repeated", ["table-row", "table-cell"])
def test_a_few_bytes_cannot_repeat_cells_past_the_limit(tmp_path, refusal, repeated):
    path = tmp_path / "survey.ods"
    WRITERS["ods"](Table(None, [], [], None), [["Cover (mm)"], [50]], path)
    content = zipfile.ZipFile(path).read("content.xml").decode()
    count = "rows" if repeated == "table-row" else "columns"
    many = f'<table:{repeated} table:number-{count}-repeated="999999999"'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", content.replace(f"<table:{repeated}", many))
    assert "past the limit" in refusal(cover="{data: survey.ods, dist: normal}")
