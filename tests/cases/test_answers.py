"""Studies that once gave a wrong or a misleading headline, and the keys of answer.json."""

import json
from functools import cache
from pathlib import Path

import pytest
from helpers import life_or_cover, report_of, results_of, rows_of, text_of

from coverlife import load_study

CASES = Path(__file__).parent / "answers"


@cache
def case(name):
    """A case's answer, that answer as it is read back from strict JSON, and its report."""
    answer = results_of(load_study(CASES / name / "study.yaml"))
    content = json.loads(json.dumps(answer.to_dict(), allow_nan=False))
    assert content == answer.to_dict()
    return answer, content, report_of(answer)


def test_a_planned_structure_has_a_life_but_no_remaining_life_and_no_rank():
    answer, content, report = case("age-in-some-rows")
    old, planned = content["parts"]
    assert [old["life"]["least"], planned["life"]["least"]] == life_or_cover([26.9, 38.6])
    assert (old["name"], old["rank"], old["verdict"]) == ("Old quay", 1, "past")
    assert [planned[key] for key in ("rank", "pf_today", "limit_year")] == [None] * 3
    assert "Planned pier | not built" in text_of(report.main)
    assert [row["rank"] for row in rows_of(answer, "risk_ranking")] == ["1", ""]


def test_a_design_whose_code_cover_lies_past_the_grid_can_still_be_the_cheapest():
    _, content, report = case("code-cover-past-grid")
    cover = content["cover"]
    assert (cover["name"], cover["nominal"], cover["governed_by"]) == ("mid", 80, "code")
    assert cover["expected_cost"] == pytest.approx(85.5, rel=0.005)
    assert "80 mm" in report.answer and "“mid”" in report.answer


def test_a_design_chooses_its_cover_and_its_treatment_together():
    _, content, report = case("cover-hidden-by-treatment")
    cover = content["cover"]
    assert (content["task"], cover["name"], cover["nominal"]) == ("design", "do nothing", 70)
    assert cover["governed_by"] == "calculation"
    assert cover["expected_cost"] == pytest.approx(63_246, rel=0.001)
    assert cover["thicker"] == pytest.approx([80, 63_246 - 58_739], rel=0.001)
    assert "70 mm" in report.answer and "coat" not in report.answer


def test_structures_that_are_written_in_the_study_share_one_budget():
    _, content, report = case("inline-stock-breaks-budget")
    work = sorted((p["recommended"]["year"], p["recommended"]["price"]) for p in content["parts"])
    assert work == [(2026, 171_000), (2027, 135_000), (2028, 153_000)]
    assert "200,000 EUR" in text_of(report.main)


def test_the_year_of_the_limit_is_the_computed_one_and_not_the_end_of_the_horizon():
    _, content, report = case("limit-year")
    ground = content["parts"][0]
    assert (ground["name"], ground["limit_year"], ground["verdict"]) == ("Ground", 2028, "misses")
    assert "2028" in report.answer
    said = text_of(report.main, "recommendation")
    assert "2055" not in said and "2056" not in said
    assert "Repair in 2028" in said


def test_a_table_of_treatments_holds_options_and_is_not_added_up():
    _, content, report = case("options-table-summed")
    (part,) = content["parts"]
    best = part["recommended"]
    assert (content["task"], content["plan"]) == ("decide", None)
    assert (best["option"], best["year"], best["price"]) == ("new cover", 2026, 54_000)
    assert part["backlog"] == pytest.approx(31_800, abs=50)
    assert "54,000 EUR" in report.answer and "31,800 EUR" in report.answer


def test_a_label_cannot_change_what_the_client_is_warned_of(write):
    answer, content, _ = case("warning-mistranslated")
    assert content["notices"] == []  # a bare value keeps the scatter

    def warned(label):
        study = answer.study.source.text.replace("implausibly high", label)
        study = study.replace("cover: 90 mm", "cover.cv: 0.5") + "present_age: 10 yr\n"
        assessed = results_of(load_study(write(study)))
        (raised,) = assessed.to_dict()["notices"]
        assert raised.keys() == {"code", "severity", "path", "message"}
        said = text_of(report_of(assessed).main, "limitations")
        assert raised["code"] == "draws_clipped" and "physically impossible" in said
        return said.replace(label, "")

    assert warned("implausibly high") == warned("precast")


def test_a_bridge_is_led_by_its_worst_zone_and_each_zone_has_its_options():
    _, content, report = case("zones")
    parts = content["parts"]
    assert (content["format"], content["task"]) == (1, "decide")
    assert [part["name"] for part in parts] == ["Edge beam", "Pier", "Deck"]
    assert [part["pf_today"] for part in parts] == pytest.approx([0.3, 0.13, 0.01], abs=0.01)
    assert [part["verdict"] for part in parts] == ["past", "past", "misses"]
    assert parts[0]["limit_year"] < parts[1]["limit_year"] < 2026 < parts[2]["limit_year"]
    assert "Edge beam" in report.answer and "Deck" not in report.answer
    rows = text_of(report.main).splitlines()
    for part in parts:
        own = " ".join(row for row in rows if row.startswith(f"{part['name']} |"))
        assert f"| {part['limit_year']} |" in own
        assert {option["option"] for option in part["options"]} == {"do nothing", "new cover"}
        for option in part["options"]:
            assert f"| {float(format(option['expected_cost'], '.3g')):,.0f} |" in own
        best = part["recommended"]
        assert best.keys() >= {"option", "year", "price", "expected_cost", "close_call"}
        assert best["expected_cost"] == min(option["expected_cost"] for option in part["options"])


@pytest.mark.parametrize(("dearer", "is_close"), [(1.04, True), (1.06, False)])
def test_a_rival_within_5_per_cent_makes_a_close_call(write, dearer, is_close):
    answer, content, _ = case("options-table-summed")
    best, coat, _ = (option["expected_cost"] for option in content["parts"][0]["options"])
    price = 90 + (coat / dearer - best) / 600
    table = (CASES / "options-table-summed/options.csv").read_text("utf-8")
    write(table.replace(",90", f",{price:.2f}"), "options.csv")
    again = results_of(load_study(write(answer.study.source.text)))
    chosen = again.to_dict()["parts"][0]["recommended"]
    assert (chosen["option"], chosen["close_call"]) == ("new cover", is_close)
    assert ("“coat”" in text_of(report_of(again).main, "recommendation")) == is_close
