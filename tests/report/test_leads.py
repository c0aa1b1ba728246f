"""A lead must hold for every zone and every open condition, or say where it does not."""

import pytest
from helpers import DECK, report_of, results_of, text_of

from coverlife import StudyError

SAMPLES = "sampling: {samples: 1024}\n"
COVERS = "  cover: {from: 30 mm, to: 130 mm, step: 10 mm}\noptimum_cover: {design_life: 50 yr}\n"
PRICES = "costs: {currency: EUR, per_mm: 1, repair: 400, discount_rate: 3 %}\n"
MIXES = "  mix: {cases: {A: {}, B: {diffusivity.mean: 3 mm2/yr, costs.initial: 35}}}\n"
STANDS = "year_built: 2006\npresent_year: 2026\n"


def places(name):
    return (
        f"grid:\n  {name}:\n    cases:\n      Dry: {{surface_chloride.mean: 1 kg/m3}}\n"
        "      Wet: {surface_chloride.mean: 6 kg/m3}\n"
    )


@pytest.fixture
def told(load):
    """A study's answer.json, and its report."""

    def told(*args, **inputs):
        answer = results_of(load(*args, **inputs))
        return answer.to_dict(), report_of(answer)

    return told


@pytest.mark.parametrize("name", ["zone", "structure"])
def test_cases_that_are_called_zones_are_no_rival_designs(told, name):
    cases = "{Deck: {diffusivity.mean: 4 mm2/yr}, Pier: {diffusivity.mean: 20 mm2/yr}}"
    content, report = told(f"grid:\n  {name}: {{cases: {cases}}}\n{COVERS}{PRICES}{SAMPLES}")
    deck, pier = content["designs"]
    assert deck["is_recommended"] and pier["is_recommended"]
    assert content["cover"]["nominal"] == pier["nominal"] > deck["nominal"]
    assert f"{pier['nominal']:g} mm" in report.answer and "Pier" in report.answer


def test_priced_zones_of_a_standing_structure_need_their_areas_or_a_role(load):
    study = places("zone") + STANDS + "costs: {area: 600, repair: 900, discount_rate: 3 %}\n"
    with pytest.raises(StudyError, match=r"roles: \{zone: what_if\}"):
        load(study)
    assert load(study + "roles: {zone: what_if}\n").task == "assess"


@pytest.mark.parametrize("name", ["zone", "face"])
def test_where_the_cheapest_design_differs_the_lead_gives_each(told, name):
    content, report = told(places(name) + MIXES + COVERS + PRICES + SAMPLES)
    every = (design for own in (content, *content["what_ifs"]) for design in own["designs"])
    followed = [design for design in every if design["is_recommended"]]
    assert {design["name"] for design in followed} == {"A", "B"}
    for design in followed:
        assert f"{design['nominal']:g} mm with the mix “{design['name']}”" in report.answer


def test_without_prices_each_design_gets_the_cover_of_its_own_worst_condition(told):
    mixes = "  mix: {cases: {A: {}, B: {diffusivity.mean: 3 mm2/yr}}}\n"
    content, report = told(places("face") + mixes + COVERS + SAMPLES)
    every = [design for own in (content, *content["what_ifs"]) for design in own["designs"]]
    for name in "AB":
        thickest = max(design["nominal"] for design in every if design["name"] == name)
        assert f"{thickest:g} mm with the mix “{name}”" in report.answer


def test_a_condition_with_a_risk_of_collapse_leads_whatever_its_corrosion(told):
    cases = "{salty: {surface_chloride.mean: 6 kg/m3}, weak: {bar_count: 7}}"
    rest = f"grid:\n  span_type: {{cases: {cases}}}\nlimit_states: [initiation, collapse]\n"
    rest += "target: {collapse: {beta: 1}}\ncosts: {repair: 900, discount_rate: 3 %}\n"
    inputs = DECK | {"initiation_time": None, "diffusivity": "14 mm2/yr"}
    inputs |= {"surface_chloride": "2 kg/m3", "critical_chloride": "0.9 kg/m3"}
    content, report = told(rest + STANDS + SAMPLES, base=inputs, bar_count=14)
    (weak,), (salty,) = content["parts"], content["what_ifs"][0]["parts"]
    assert content["what_if"] == {"span_type": "weak"}
    assert salty["life"]["least"] < weak["life"]["least"]
    assert weak["other_limits"][0]["verdict"] == "past" and "collapse" in report.answer


def test_a_run_that_ends_in_five_years_cannot_show_that_the_target_is_met(told):
    content, report = told(STANDS + "age: {until: 25 yr}\n" + SAMPLES)
    (part,) = content["parts"]
    assert (part["verdict"], part["limit_year"], part["last_year"]) == ("may_miss", None, 2031)
    assert "No repair is foreseen" not in report.answer


def test_each_zone_is_prescribed_only_its_own_treatment(told):
    coat = "coating_cover: 200 mm, coating_life: 50 yr"
    layer = "replaced_depth: 20 mm, layer_diffusivity: 5 mm2/yr"
    cases = f"{{Deck: {{costs.area: 900, {coat}}}, Pier: {{costs.area: 200, {layer}}}}}"
    prices = "costs: {repair: 1000, treatment: 1, discount_rate: 3 %}\n"
    content, _ = told(f"grid:\n  zone: {{cases: {cases}}}\n{prices}{STANDS}{SAMPLES}")
    work = {part["name"]: part["recommended"]["option"] for part in content["parts"]}
    assert work == {"Deck": "coat", "Pier": "replace cover"}


def test_a_treatment_that_the_budget_rules_out_is_named_and_is_no_close_call(told):
    options = (
        "grid:\n  structure: {cases: {A: {costs.area: 900}, B: {costs.area: 800}}}\n"
        "  option:\n    cases:\n"
        "      mend: {replaced_depth: 20 mm, layer_diffusivity: 2 mm2/yr, costs.treatment: 10}\n"
        "      coat: {coating_cover: 5 mm, coating_life: 5 yr, costs.treatment: 4}\n"
    )
    prices = "costs: {repair: 1000, discount_rate: 3 %, yearly_budget: 9000}\n"
    content, report = told(options + prices + STANDS + SAMPLES)
    (left,) = (part for part in content["parts"] if part["cost_of_budget"] > 0)
    cost = {option["option"]: option["expected_cost"] for option in left["options"]}
    assert cost["mend"] < cost["do nothing"] < cost["coat"] < 1.05 * cost["do nothing"]
    assert not left["recommended"]["close_call"]
    assert "No budget for mend" in text_of(report.main)


def test_a_stock_does_not_pass_over_its_priced_designs(load):
    study = places("structure") + MIXES + PRICES
    assert load(study).task == "design"
    with pytest.raises(StudyError, match="task: design"):
        load(study + "task: stock\n")


def test_mixes_and_a_coating_may_be_rivals_in_one_dimension(told):
    coat = "coating_cover: 100 mm, coating_life: 50 yr, costs.treatment: 5"
    cases = {"plain": "", "dense": "diffusivity.mean: 8 mm2/yr", "coated": coat}

    def designs(*names):
        listed = ", ".join(f"{name}: {{{cases[name]}}}" for name in names)
        content, _ = told(f"grid:\n  build: {{cases: {{{listed}}}}}\n{COVERS}{PRICES}{SAMPLES}")
        return {own["name"]: (own["nominal"], own["expected_cost"]) for own in content["designs"]}

    together, apart = designs(*cases), designs("plain", "dense") | designs("plain", "coated")
    assert together.keys() == apart.keys() == cases.keys()
    assert together["coated"] == pytest.approx(apart["coated"])
    assert together["dense"] == pytest.approx(apart["dense"])
    assert together["coated"][0] < together["plain"][0] > together["dense"][0]
