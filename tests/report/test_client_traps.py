"""Answers that a client could take as safer or cheaper than they are."""

import pytest
from client_checks import ClientPart, faults_of
from helpers import DECK, FEW, results_of, summary_of
from scipy import stats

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


@pytest.fixture
def told(load, tmp_path):
    def told(rest, **inputs):
        results = results_of(load(rest, **inputs))
        summary_of(results, tmp_path)
        page = (tmp_path / "report.html").read_text("utf-8")
        assert not faults_of(page, results)
        return ClientPart(page)

    return told


def test_a_cover_that_is_chosen_by_cost_is_not_said_to_last(told):
    part = told(FEW + BY_COST % 1000)
    assert "Do not count on 60 years" in part.lead
    assert "will last" not in part.sections["asked"]


def test_a_criterion_beyond_the_grid_leaves_no_cover_to_specify(told):
    part = told(
        FEW + BY_COST % 0.001 + "    target: {}\ntarget: {pf: 0.99}\nassumed: {target: lax}\n"
    )
    assert part.lead.startswith("No cover up to 75 mm gives the least cost")


def test_the_price_of_a_treatment_comes_with_that_of_todays_damage(told):
    prices = "costs: {repair: 1000, discount_rate: 0 %, horizon: 40 yr}\n"
    part = told(FEW + OPTIONS % ", costs.treatment: 1" + prices, base=STANDING)
    depth = (2 * 20 * 30) ** 0.5 * stats.norm.isf(1.2 / 4 / 2)
    said = float(part.lead.rpartition("for about ")[2].rstrip("."))
    rusting, made_good = stats.norm.cdf([depth, 35 - 20], 40, 8)  # the bars are taken as 20 mm
    assert said == pytest.approx(1000 * (rusting - made_good), abs=1)


def test_without_prices_every_case_is_still_shown(told):
    part = told(FEW + OPTIONS % "" + "  surface_chloride: [2 kg/m3, 3 kg/m3]\n", base=STANDING)
    assert len(part.rows("least damage")) == 2


def test_an_unknown_collapse_does_not_hide_overdue_rust(told):
    rest = "present_age: 20 yr\nage: {until: 20 yr}\nlimit_states: [initiation, collapse]\n"
    rest += "target: {initiation: {pf: 0.1}, collapse: {pf: 1.0e-9}}\nsampling: {samples: 512}\n"
    part = told(rest, base=DECK, initiation_time="10 yr", truck_weight="50 kN")
    assert "the limit on rust was passed" in part.lead
    assert "collapse could not be checked" in part.lead


@pytest.mark.parametrize(("layer", "opening"), [(2, "Even at"), (8, "Nine times")])
def test_a_date_that_a_treatment_earns_does_not_put_off_the_next_inspection(told, layer, opening):
    prices = "costs: {repair: 1000, discount_rate: 0 %, horizon: 40 yr}\n"
    rest = FEW + OPTIONS.replace("1996", "2021") % ", costs.treatment: 1" + prices
    rest = rest.replace("2 mm2/yr", f"{layer} mm2/yr")
    part = told(rest, base=STANDING, diffusivity="{mean: 20 mm2/yr, uncertainty: 0.3}")
    assert part.doubts.startswith(opening)
    assert "That holds only with the treatment." in part.doubts
    assert "Inspect again before" not in part.doubts
