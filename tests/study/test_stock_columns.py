"""A portfolio's columns of areas and observations, and the checks of a stock."""

import re

import pytest
from assessed import P, cores_csv
from helpers import FEW, W, simulate, warned
from treated import LAYER, OPTIONS, costs

STOCK = "present_year: 2026\ngrid:\n  structure: {cases: stock.csv}\n"
COUNT = "count.found,count.spots"


@pytest.fixture
def table(write):
    def table(header, *rows, name="stock.csv"):
        lines = (f"{label},1996,{row}" for label, row in zip("ABC", rows, strict=False))
        write("\n".join([f"structure,year_built,{header}", *lines]), name)

    return table


def titles(study):
    return [[item.title for item in study.observations.at((i,))] for i in range(study.grid.cells)]


def test_each_row_has_its_own_count_and_an_empty_one_is_none(table, load):
    table(
        f"{COUNT},count.year,count.age (yr),count.detection", "4,100,2020,,", ",,,,", "0,50,,12,0.9"
    )
    study = load(STOCK, P)
    assert titles(study) == [
        ["the count of initiation at 24 yr (4 of 100 spots)"],
        [],
        ["the count of initiation at 12 yr (0 of 50 spots)"],
    ]
    assert study.observations.at((2,))[0].detection == 0.9
    assert not study.notices


def test_a_count_is_the_same_however_its_table_was_saved(write, load):
    write(
        "Name;Year built;Funde;Count spots;COSTS.AREA [M2]\nA;1,996E+03;4;1 200;1.250,5\n",
        "stock.csv",
    )
    named = STOCK.replace("stock.csv", "stock.csv, columns: {Funde: count.found}")
    study = load(costs() + named, P)
    assert titles(study) == [["the count of initiation at 30 yr (4 of 1,200 spots)"]]
    assert study.setting("costs.area").distinct == (1250.5,)


def test_columns_add_to_the_studys_own_observations(table, load):
    table(COUNT, "4,100", "5,100")
    listed = "observations: [{limit_state: initiation, found: 1, spots: 80, year: 2010, case: B}]"
    assert list(map(len, titles(load(STOCK + listed, P)))) == [1, 2]


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        (COUNT, "4,", "column 'count.found': needs `count.spots` too"),
        (COUNT, "40,10", "column 'count.found': is more than the 10 spots"),
        (COUNT, "4.5,10", "column 'count.found'"),
        (COUNT, "4 %,100", "not a share"),
        (COUNT, "few,100", "'few'"),
        (f"{COUNT},count.year", "4,100,1990", "column 'count.year': is not after the year of"),
        (f"{COUNT},count.year", "4,100,24", "Give a calendar year"),
        (f"{COUNT},count.age (yr)", "4,100,2024", "not the calendar year"),
        (f"{COUNT},count.year,count.age (yr)", "4,100,2024,28", "both say when"),
        (f"{COUNT},count.limit_state", "4,100,craking", "Did you mean 'cracking'?"),
        ("cores", "lost.csv", "column 'cores': there is no file"),
        ("costs.area", "0", "Give a plain number above 0"),
    ],
)
def test_a_bad_cell_is_refused_by_its_row(table, refusal, header, row, said):
    table(header, row)
    message = refusal(costs() + STOCK, P)
    assert "stock.csv:2: " in message
    assert said in message


@pytest.mark.parametrize(
    ("header", "rows", "said"),
    [
        (COUNT, [",100", "3,100"], "`count.found` is empty for 'A', though `count.spots`"),
        (f"{COUNT},count.year", ["1,9,2020", "3,9,"], "has no year or age for 'B'"),
        (f"{COUNT},count.year", ["1,9,2030"], "later than the present age"),
        ("Cores,Cores year", ["lab.pdf,spring 2020"], "needs a column `cores`"),
    ],
)
def test_what_would_mislead_is_refused(table, refusal, header, rows, said):
    table(header, *rows)
    assert said in refusal(costs() + STOCK, P)


@pytest.mark.parametrize(
    ("header", "rows", "said"),
    [
        ("Found", ["5", "6"], "Did you mean 'count.found'?"),
        ("cores", ["3", "no"], "skipped this column. To make it count, give the name of a file"),
        ("Score (%)", ["3", "4"], "skipped this column: it names no input"),
    ],
)
def test_what_may_mislead_is_warned_of(table, load, header, rows, said):
    table(header, *rows)
    assert said in "".join(map(str, load(costs("area: 1") + STOCK, P).notices))


def test_a_count_that_can_change_nothing_is_refused_in_its_own_row(table, refusal):
    table(f"{COUNT},diffusivity.uncertainty", "4,100,0.5", "4,100,0")
    assert "stock.csv:3: row 3, column 'count.found': the count" in refusal(STOCK, W)


def test_a_doubt_about_a_count_names_its_own_row(table, load):
    table(COUNT, "100,100", "4,100")
    said = warned(simulate(load(FEW + STOCK, P)))
    assert "stock.csv:2: " in said
    assert "(100 of 100 spots), for 'A'" in said
    assert "'B'" not in said


def test_an_empty_area_is_refused_and_its_cure_works(table, load, refusal):
    table("costs.area", "300", "")
    assert "stock.csv:3: row 3, column 'structure': costs.area is missing for 'B'" in refusal(
        costs() + STOCK
    )
    assert load(costs("area: 50") + STOCK).costs.area.tolist() == [300, 50]
    table("costs.area (ft2)", "300")
    assert "an area in ft2 cannot be read" in refusal(costs() + STOCK)


def test_cores_are_found_from_the_study_or_from_the_table(table, write, load, refusal, tmp_path):
    (tmp_path / "data").mkdir()
    write(cores_csv(), "data/a.csv"), write(cores_csv(), "data/b.csv")
    table("cores,cores.year", "data\\a.csv,2016", "b.csv,2020", ",", name="data/stock.csv")
    inside = STOCK.replace("stock.csv", "data/stock.csv")
    study = load(inside, P)
    assert titles(study) == [["the cores in a.csv"], ["the cores in b.csv"], []]
    assert [item.last_age for item in study.all_observations] == [20, 24]
    assert "data/b.csv" in study.source.files
    write(cores_csv(), "b.csv")
    assert "Rename one of them" in refusal(inside, P)


def test_cores_that_need_a_key_are_refused_with_a_cure_that_works(table, write, load, refusal):
    write(cores_csv().replace(" (kg/m3)", ""), "a.csv")
    table("cores,costs.area", "a.csv,5")
    assert "list the file under `observations` with `case: A`" in refusal(costs() + STOCK, P)
    table("cores,costs.area", ",5")
    listed = "observations: [{profiles: a.csv, unit: kg/m3, case: A}]"
    assert titles(load(costs() + STOCK + listed, P)) == [["the cores in a.csv"]]


def test_a_budget_needs_a_horizon_and_is_one_sum(table, load, refusal):
    table("costs.area", "1", "2")
    assert "Add `horizon: 30 yr`" in refusal(costs("yearly_budget: 5", "period: 50 yr") + STOCK)
    assert "no share of another" in refusal(costs("yearly_budget: 5 %") + STOCK)
    assert "caps only treatments" in "".join(
        map(str, load(costs("yearly_budget: 5") + STOCK).notices)
    )
    table("costs.yearly_budget", "1", "2")
    options = OPTIONS.removeprefix("grid:\n")
    assert "one sum for the whole stock" in refusal(costs() + STOCK + options)


@pytest.mark.parametrize("header", ["area (m2)", "Area", "Deck surface [m²]"])
def test_a_column_that_may_be_the_area_is_never_dropped(table, load, refusal, header):
    table(f"{header},costs.repair", "1900,1000", "1500,900")
    cure = re.search(r"Say `(columns: .*?costs.area})`", refusal(costs() + STOCK))[1]
    study = load(costs() + STOCK.replace("stock.csv", f"stock.csv, {cure}"))
    assert study.setting("costs.area").distinct == (1900, 1500)


def test_a_point_that_may_mark_thousands_is_asked_about(table, load, refusal):
    table("costs.area", "1.900", "450")
    assert "`decimal: comma` or `decimal: point`" in refusal(costs() + STOCK)
    study = load(costs() + STOCK.replace("stock.csv", "stock.csv, decimal: comma"))
    assert study.setting("costs.area").distinct == (1900, 450)
    assert "Write 200000, or" in refusal(costs("yearly_budget: 200.000") + STOCK)


def test_an_empty_price_makes_no_treatment_free(table, refusal):
    table("costs.area,costs.treatment", "5,90", "5,")
    assert "costs.treatment is missing for 'B'" in refusal(costs() + STOCK, W | LAYER)
