import pytest
from helpers import FEW, FIXED_W, LABELLED, LABELS, read_csv

from coverlife.report.tables import tidy
from coverlife.report.tables.catalogue import write_table


@pytest.fixture
def table(results, tmp_path):
    def table(name, *args, **inputs):
        write_table(results(*args, **inputs), name, tmp_path)
        return read_csv(tmp_path / f"{name}.csv")

    return table


def test_rows_carry_their_own_cells_values(results, tmp_path):
    found = results(FEW + "age: {step: 50 yr}\ngrid: {cover: [60, 40], cover.cv: [0.2, 0.1]}")
    write_table(found, "pf", tmp_path)
    rows = [row for row in read_csv(tmp_path / "pf.csv") if row["age (yr)"] != "0"]
    assert len(rows) == 8
    for row in rows:
        at = {"cover": row["cover (mm)"], "cover_cv": row["cover_cv"], "age": row["age (yr)"]}
        cell = found.cube.sel({dim: float(value) for dim, value in at.items()})
        assert float(row["pf"]) == pytest.approx(cell.pf.item(), rel=1e-5)


def test_bounds_where_no_sample_fails_or_all_do(table):
    rows = table("pf", "", FIXED_W)
    assert (rows[50]["pf"], rows[50]["beta"]) == ("< 2.3e-5", "> 4.08")
    assert (rows[90]["pf"], rows[90]["beta"]) == ("> 1 - 2.3e-5", "< -4.08")


def test_lives_past_the_last_age_or_unresolved(table):
    assert table("service_life", FEW, cover="200 mm")[0]["service_life (yr)"] == "> 100"
    assert table("service_life", FEW + "target: {pf: 1e-6}")[0]["service_life (yr)"] == "unresolved"


def test_labels_stay_text(table):
    rows = table("service_life", FEW + "grid:\n" + LABELLED)
    assert [row["site"] for row in rows] == [x.replace("=1+1", "'=1+1") for x in LABELS]


def test_pearson_says_that_it_uses_the_finite_times(table):
    notes = {row["measure"]: row["note"] for row in table("correlation", FEW + "sensitivity:")}
    assert "only the finite ones" in notes["pearson"]
    assert notes["spearman"] == ""


def test_a_long_table_is_thinned_and_says_so(results, tmp_path, monkeypatch):
    monkeypatch.setattr(tidy, "MOST_ROWS", 60)
    note = write_table(results(FEW + "grid:\n" + LABELLED), "pf", tmp_path)
    assert len(read_csv(tmp_path / "pf.csv")) == 44
    assert "4 of 8 values of site, 11 of 101 values of age" in note
