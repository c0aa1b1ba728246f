"""Answers that a client could take as safer or cheaper than they are."""

import re

import pytest
from assessed import P, observed
from helpers import DECK, FEW, FIXED_W, report_of, results_of, text_of
from scipy import stats

from coverlife.report.content import Picture
from coverlife.report.figures.render import draw

BY_COST = (
    "age: {until: 60 yr}\ngrid: {cover: {from: 25 mm, to: 75 mm, step: 25 mm}}\n"
    "optimum_cover:\n  design_life: 60 yr\n  criteria:\n"
    "    life_cycle_cost: {cost_per_mm: %g, repair_cost: 400, discount_rate: 3 %%}\n"
)
# Only the cover scatters, so the rusting share has a closed form.
STANDING = {
    "cover": "{dist: normal, mean: 40 mm, sd: 8 mm}",
    "diffusivity": "20 mm2/yr",
    "surface_chloride": "4 kg/m3",
    "critical_chloride": "1.2 kg/m3",
}
OPTIONS = (
    "year_built: 1996\npresent_year: 2026\n"
    "grid:\n  option:\n    cases:\n      wait: {}\n"
    "      mend: {replaced_depth: 35 mm, layer_diffusivity: 2 mm2/yr%s}\n"
)
PRICES = "costs: {repair: 1000, discount_rate: 0 %, horizon: 40 yr}\n"


@pytest.fixture
def told(load):
    """A study's answer.json, its report's lead, and all of the report's main part."""

    def told(*args, **inputs):
        answer = results_of(load(*args, **inputs))
        report = report_of(answer)
        said = text_of(report.main)
        assert not re.search(r"\b(nan|inf)\b|\b(in|by|for|after) None", said)
        return answer.to_dict(), report.answer, said

    return told


def test_a_cover_that_is_chosen_by_cost_is_not_said_to_last(told):
    content, lead, _ = told(FEW + BY_COST % 1000)
    (outlook,) = content["cover"]["outlooks"]
    assert outlook["verdict"] == "misses"
    assert "Do not count on 60 years" in lead and f"{outlook['life']['least']:.0f} years" in lead


def test_a_criterion_beyond_the_grid_leaves_no_cover_to_specify(told):
    lax = "    target: {}\ntarget: {pf: 0.99}\nassumed: {target: lax}\n"
    content, lead, _ = told(FEW + BY_COST % 0.001 + lax)
    assert (content["cover"]["nominal"], content["cover"]["obstacle"]) == (None, "above_grid")
    assert "more than 75 mm" in lead and "Specify" not in lead


def test_the_price_of_a_treatment_comes_with_that_of_todays_damage(told):
    content, lead, _ = told(FEW + OPTIONS % ", costs.treatment: 1" + PRICES, base=STANDING)
    depth = (2 * 20 * 30) ** 0.5 * stats.norm.isf(1.2 / 4 / 2)
    rusting, made_good = stats.norm.cdf([depth, 35 - 20], 40, 8)  # the bars are taken as 20 mm
    backlog = content["parts"][0]["backlog"]
    assert backlog == pytest.approx(1000 * (rusting - made_good), abs=1)
    assert f"{backlog:.0f} per unit" in lead


def test_without_prices_every_case_is_still_shown(told):
    sweep = "  surface_chloride: [2 kg/m3, 3 kg/m3]\n"
    content, lead, said = told(FEW + OPTIONS % "" + sweep, base=STANDING)
    (milder,) = content["what_ifs"]
    assert content["what_if"] == {"surface_chloride": 3} and "3 kg/m³" in lead
    assert content["parts"][0]["recommended"] is None
    for own in (content, milder):
        row = rf"(?m)^{own['what_if']['surface_chloride']:g} kg/m³ \|.*"
        assert re.search(row + str(own["parts"][0]["limit_year"]), said)


def test_an_unknown_collapse_does_not_hide_overdue_rust(told):
    rest = "present_age: 20 yr\nage: {until: 20 yr}\nlimit_states: [initiation, collapse]\n"
    rest += "target: {initiation: {pf: 0.1}, collapse: {pf: 1.0e-9}}\nsampling: {samples: 512}\n"
    content, lead, _ = told(rest, base=DECK, initiation_time="10 yr", truck_weight="50 kN")
    (part,) = content["parts"]
    assert (part["verdict"], part["other_limits"][0]["verdict"]) == ("past", "unknown")
    assert lead.index("collapse") < lead.index(f"passed in {part['limit_year']}")


@pytest.mark.parametrize(("bars", "verdict"), [(7, "past"), (17, "misses"), (20, "unknown")])
def test_a_collapse_is_not_lost_behind_the_recommendation(told, bars, verdict):
    rest = (
        FEW + OPTIONS % ", costs.treatment: 1" + PRICES + "limit_states: [initiation, collapse]\n"
    )
    inputs = DECK | STANDING | {"initiation_time": None, "corrosion_current": "3 uA/cm2"}
    content, lead, _ = told(rest.replace("1996", "2016"), base=inputs, bar_count=bars)
    (collapse,) = content["parts"][0]["other_limits"]
    assert (collapse["limit_state"], collapse["verdict"]) == ("collapse", verdict)
    assert "collapse" in lead


def test_a_date_that_a_treatment_earns_does_not_put_off_the_next_inspection(told):
    rest = FEW + OPTIONS.replace("1996", "2021") % ", costs.treatment: 1" + PRICES
    content, _, said = told(rest, base=STANDING, diffusivity="{mean: 20 mm2/yr, uncertainty: 0.3}")
    (part,) = content["parts"]
    first, last = part["limit_year_range"]
    assert part["recommended"]["option"] == "mend"
    assert part["inspect_by"] == max(first, 2026) <= last < 2066
    assert part["recommended"]["life"]["least"] > last - 2021
    assert f"range {first} to {last}" in said


def test_a_limit_without_a_calendar_is_not_said_to_need_no_repair(told, write):
    write("structure,cover.mean (mm)\nPlanned,40\n", "stock.csv")
    content, lead, _ = told(FEW + "grid: {structure: {cases: stock.csv}}", base=STANDING)
    (part,) = content["parts"]
    assert (part["limit_year"], part["verdict"]) == (None, "misses")
    assert f"after {part['life']['least']:.0f} years" in lead and "No repair" not in lead


def test_the_year_of_a_repair_and_the_years_until_then_agree(told):
    rest = "year_built: 1996\npresent_year: 2026\nage: {step: 0.1 yr}\n"
    content, lead, said = told(rest, {"initiation_time": "88.75 yr"})
    assert content["parts"][0]["limit_year"] == 2084
    assert "2084" in lead and "58 years" in said and "59 years" not in said


def test_a_sum_without_an_area_has_its_basis(told):
    rest = FEW + OPTIONS % ", costs.treatment: 77" + PRICES.replace("{", "{currency: EUR, %s")
    for basis, unit in (("", "EUR per unit"), ("per: m of quay, ", "EUR per m of quay")):
        _, lead, said = told(rest.replace("%s", basis), base=STANDING, diffusivity="5 mm2/yr")
        assert unit in lead and said.count("EUR") == said.count(unit)
    _, lead, said = told(rest.replace("%s", "per: m, area: 10, "), STANDING, diffusivity="5 mm2/yr")
    assert "| 770 |" in said and " EUR" in lead and "EUR per" not in lead
    assert "1,000 EUR per m." in said and "10 m in all" in said


def test_existing_cracks_are_left_out_only_where_the_study_has_none(told):
    sound = told(FEW + "present_age: 5 yr", FIXED_W)[2]
    cracked = told(FEW + "present_age: 5 yr", FIXED_W, cracked_share="5 %", crack_factor=5)[2]
    assert "no cracks" in sound and "no cracks" not in cracked


@pytest.mark.parametrize(("life", "verdict"), [(79.5, "misses"), (80.5, "meets")])
def test_an_assessments_verdict_looks_50_years_ahead(told, life, verdict):
    content, lead, _ = told(
        "year_built: 1996\npresent_year: 2026", {"initiation_time": f"{life} yr"}
    )
    (part,) = content["parts"]
    assert (part["verdict"], part["limit_year"]) == (verdict, int(1996 + life))
    assert str(part["limit_year"]) in lead


def test_every_zones_half_cell_map_is_in_the_main_part(load, write):
    for name, low in (("deck", -150), ("pier", -400)):
        rows = (f"{x},{y},{low if x == 0 else -100 - x - y}" for x in range(5) for y in range(4))
        write("\n".join(["x (m),y (m),potential (mV)", *rows]), f"{name}.csv")
    keys = "below: -350 mV, spacing: 1 m, patch: 1 m, detection: 0.9, false_alarm: 0.05"
    maps = (f"{{potentials: {name}.csv, case: {name}, {keys}}}" for name in ("deck", "pier"))
    zones = "grid: {zone: {cases: {deck: {}, pier: {}}}}\nsampling: {samples: 512}\n"
    answer = results_of(load(observed(*maps) + zones, P))
    assert "40 half-cell" in text_of(report_of(answer).main, "basis")
    blocks = (block for section in report_of(answer).main for block in section.blocks)
    names = [own.name for own in blocks if isinstance(own, Picture) and "half_cell" in own.name]
    titles = [draw(answer, name).get_suptitle() for name in names]
    assert sorted(("deck" in title, "pier" in title) for title in titles) == [(0, 1), (1, 0)]
