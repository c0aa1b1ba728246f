"""A stock's budget and capped plan, against the reference, quadrature and enumeration."""

from itertools import product
from operator import itemgetter

import numpy as np
import pytest
import xarray as xr
from assessed import P, cores_csv, lognormal
from helpers import FEW, W, report_of, results_of, rows_of, simulate, text_of
from scipy.special import erfcinv, ndtr
from stocks import column
from treated import DECIDED, NEW_COVER, OPTIONS, costs

import coverlife
from coverlife.answers import capped_plan
from coverlife.answers.capped_plan import NoPlanError, best_plan
from coverlife.answers.cells import Cells
from coverlife.answers.spending import Spending

STOCK = "grid:\n  structure: {cases: stock.csv}\n"
TREATED = STOCK + OPTIONS.removeprefix("grid:\n")
TWO = "structure,age (yr),costs.repair\nold,30,1000\nyoung,10,500\n"
THREE = "structure,age (yr),costs.area\nA,25,300\nB,18.5,200\nC,12,250\n"
DELAYS = "  treatment_delay: [0 yr, 0.5 yr, 1 yr, 3 yr]\n"


@pytest.fixture
def two(write, load):
    write(TWO, "stock.csv")
    return results_of(load(costs(horizon="horizon: 30 yr") + STOCK, P))


def test_the_reference_budget(two):
    plan, budget = rows_of(two, "plan"), rows_of(two, "budget")
    assert column(plan, "backlog") == pytest.approx([172.0, 10.5], rel=0.015)
    assert len(budget) == 30
    total = column(budget, "backlog").sum() + column(budget, "total").sum()
    assert total == pytest.approx(509.5, rel=0.015) == column(budget, "running")[-1]
    ends = [f"running_{end}{way}" for way in ("", "_together") for end in ("low", "high")]
    found = [column(budget, name)[-1] for name in ends]
    assert found == pytest.approx([67, 1063, 17, 1309], rel=0.1, abs=5)


@pytest.mark.slow
def test_the_reference_first_year(write, load):
    """Few samples start in any one year, so a single structure's year needs many."""
    write(TWO, "stock.csv")
    rest = "sampling: {samples: 2097152}\nage: {until: 31 yr}\n" + costs(horizon="horizon: 1 yr")
    found = results_of(load(rest + STOCK, P))
    spending = Spending(found, Cells.read(found, [(0,), (1,)], "initiation"), ["old", "young"])
    assert spending.parts["repairs"][0] == pytest.approx([8.2, 2.6], abs=0.1)


def first_year_by_quadrature(age, seed):
    """For many structures. The cover is integrated, so that no spot is a step."""
    random = np.random.default_rng(seed)
    laws = ((20, 0.6, 0.4), (4, 0.4, 0.3), (1.2, 0.3, 0.25))
    diffusivity, surface, critical = (
        lognormal(random, mean, level, (4000, 1)) * lognormal(random, 1, cv, 500)
        for mean, level, cv in laws
    )
    reach = 2 * np.sqrt(diffusivity) * erfcinv(np.minimum(critical / surface, 1))
    before, after = (ndtr((reach * np.sqrt(t) - 50) / 10).mean(axis=1) for t in (age, age + 1))
    return after - before


def test_one_years_bands_against_quadrature(two):
    each = [1000 * first_year_by_quadrature(30, 1), 500 * first_year_by_quadrature(10, 2)]
    expected = [*np.quantile(sum(each), [0.05, 0.95]), *np.quantile(each, [0.05, 0.95], 1).sum(1)]
    budget = rows_of(two, "budget")
    ends = [f"total_{end}{way}" for way in ("", "_together") for end in ("low", "high")]
    assert [column(budget, name)[0] for name in ends] == pytest.approx(expected, rel=0.1, abs=0.3)


def test_each_years_spending_against_a_loop(write, load):
    write("structure,age (yr),costs.area\nA,25,300\nB,0,200\n", "stock.csv")
    prices = "costs: {horizon: 12.5 yr, discount_rate: 0, repair: 1000, repair_interval: 5 yr, "
    prices += "initial: 7, treatment: 30, upkeep: 2}\n"
    coat = {"coating_cover": "100 mm", "coating_life": "4.5 yr", "treatment_delay": "2.5 yr"}
    results = results_of(load(DECIDED + FEW + prices + STOCK, W | coat))
    budget, cube = rows_of(results, "budget"), results.cube.squeeze()

    def repaired(years):
        found = 0
        for label, age, area in (("A", 25, 300), ("B", 0, 200)):
            spans = (span for span in (years, years - 5, years - 10) if span > 0)
            found += 1000 * area * sum(cube.pf.sel(structure=label, age=age + x) for x in spans)
        return float(found)

    paid = column(budget, "repairs") + column(budget, "backlog")
    assert paid[:12] == pytest.approx(np.diff([repaired(k) for k in range(13)]))
    assert column(budget, "building").tolist() == [1400, *[0] * 12]
    assert column(budget, "treatments").tolist() == [0, 0, 15_000, *[0] * 10]
    assert column(budget, "upkeep").tolist() == [0, 0, 500, *[1000] * 4, *[0] * 6]
    assert column(budget, "running")[-1] == pytest.approx(cube.expected_cost.sum().item())
    assert not budget[0]["total_low"]  # nothing is uncertain, and no band claims to be sure


def by_enumeration(costs, prices, years, cap):
    rows, best = np.arange(len(costs)), np.inf
    for chosen in product(range(costs.shape[1]), repeat=len(costs)):
        if np.bincount(years[rows, chosen], prices[rows, chosen]).max() <= cap:
            best = min(best, costs[rows, chosen].sum())
    return best


def random_stock(seed, count):
    random = np.random.default_rng(seed)
    area = random.integers(1, 30, (count, 1)) * 10.0 ** random.integers(-2, 7)
    costs = area * random.uniform(100, 200, (count, 5))
    prices, years = area * [0, 30, 30, 90, 90], np.tile([0, 0, 1, 0, 1], (count, 1))
    if seed % 3 == 0:
        costs[:, 0] = np.inf
    return costs, prices, years, random.uniform(0.05, 0.3) * prices[:, -1].sum()


@pytest.mark.parametrize("seed", range(40))
def test_the_capped_plan_is_the_best_of_all(seed):
    costs, prices, years, cap = stock = random_stock(seed, 5)
    if (best := by_enumeration(*stock)) == np.inf:
        with pytest.raises(NoPlanError):
            best_plan(*stock)
        return
    rows = (np.arange(5), best_plan(*stock).chosen)
    assert costs[rows].sum() == pytest.approx(best, rel=1e-9)
    assert np.bincount(years[rows], prices[rows]).max() <= cap


@pytest.mark.parametrize(("cap", "treated"), [(3e6, 2), (3e6 - 0.5, 1), (0, 0)])
def test_a_cap_may_be_met_exactly_but_never_passed(cap, treated):
    costs, prices = np.array([[9.0, 1], [9, 2], [9, 8]]), np.array([[0, 1e6], [0, 2e6], [0, 2e6]])
    assert best_plan(costs, prices, np.zeros((3, 2), int), cap).chosen.sum() == treated


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_narrowed_search_says_how_far_it_may_be_from_the_best(monkeypatch, seed):
    stock, rows = random_stock(seed, 25), np.arange(25)
    best = stock[0][rows, best_plan(*stock).chosen].sum()
    monkeypatch.setattr(capped_plan, "_MOST_SEARCHED", 20)
    plan = best_plan(*stock)
    assert 0 < plan.doubt < 0.02 * best
    assert -1e-9 * best <= stock[0][rows, plan.chosen].sum() - best <= plan.doubt


def test_the_recommendation_follows_the_best_plan_under_each_budget(write, load):
    write(THREE, "stock.csv")
    caps = "  costs.yearly_budget: [0, 10000, 28000, 1e6]\n"
    results = results_of(load("sampling: {samples: 1024}\n" + costs() + TREATED + DELAYS + caps))
    cube, plan = results.cube.squeeze(), rows_of(results, "plan")
    prices = np.outer([300, 200, 250], np.repeat([0, 30, 90], 4))
    years, totals = np.tile([0, 0, 1, 3], (3, 3)), []
    for cap in cube.costs_yearly_budget.values:
        own = cube.expected_cost.sel(costs_yearly_budget=cap)
        chosen = results.decision.recommended.sel(costs_yearly_budget=cap)
        assert (chosen.sum(["option", "treatment_delay"]) == 1).all()
        totals.append((own * chosen).sum().item())
        best = by_enumeration(own.values.reshape(3, -1), prices, years, cap)
        assert totals[-1] == pytest.approx(best)
        rows = [row for row in plan if float(row["costs_yearly_budget"]) == cap]
        assert column(rows, "expected_cost").sum() == pytest.approx(best)
        least = own.min(["option", "treatment_delay"]).sum().item()
        assert column(rows, "cost_of_budget").sum() == pytest.approx(best - least, abs=1e-3)
    assert totals[0] > totals[1] > totals[2] > totals[3]
    budget = rows_of(results, "budget")
    assert (column(budget, "treatments") <= column(budget, "yearly_budget")).all()
    content = results.to_dict()
    plans = sorted(
        (own["plan"] for own in (content, *content["what_ifs"])), key=itemgetter("yearly_budget")
    )
    added = [plan["cost_of_budget"] for plan in plans]
    assert added == pytest.approx(np.subtract(totals, totals[3]), abs=1e-3)
    said = text_of(report_of(results).main)
    assert all(f"| {float(f'{total:.3g}'):,.0f}" in said for total in totals)


def test_a_budget_that_no_plan_fits_is_an_error_and_its_cure_works(write, load):
    write(THREE, "stock.csv")
    rest = f"sampling: {{samples: 1024}}\n{costs('yearly_budget: 30000')}{STOCK}"
    cases = "  option: {cases: {new: {" + NEW_COVER + "}"
    study = load(DECIDED + rest + cases + "}}")
    with pytest.raises(coverlife.StudyError, match=r"yearly_budget: no plan fits 30,000 a year"):
        coverlife.decide(study, simulate(study))
    study = load(rest + cases + "}}\n  costs.yearly_budget: [20000]\n" + DECIDED)
    with pytest.raises(coverlife.StudyError, match=r":7: costs.yearly_budget: no plan fits"):
        coverlife.decide(study, simulate(study))
    study = load(rest + cases + "}}")
    chosen = coverlife.decide(study, simulate(study)).recommended
    assert chosen.sum("structure").values.tolist() == [[1, 2]]


def test_a_structure_has_the_results_of_its_own_study(write, load):
    write(cores_csv(), "cores.csv")
    header = (
        "structure,year_built,costs.area,cover.mean (mm),count.found,count.spots,count.year,cores"
    )
    write(f"{header}\nolder,1960,10,60,,,,\nown,1996,250,45,4,100,2022,cores.csv\n", "stock.csv")
    rest, options = (
        "present_year: 2026\nsampling: {samples: 2048}\n",
        OPTIONS.split("      coat")[0],
    )
    options += f"      new: {{{NEW_COVER}}}\n"
    stock = results_of(load(rest + costs() + options + "  structure: {cases: stock.csv}", P))
    rest += "year_built: 1996\nobservations: [{limit_state: initiation, found: 4, spots: 100, "
    rest += "year: 2022}, {profiles: cores.csv}]\n"
    cover = "{dist: normal, mean: 45 mm, cv: 0.2}"
    alone = results_of(load(rest + costs("area: 250") + options, P, cover=cover))
    assert stock.cube.age.max() > alone.cube.age.max()
    inside = stock.cube.sel(structure="own", age=alone.cube.age, drop=True)
    for name in ("pf", "pf_low", "pf_high", "service_life", "expected_cost", "observation_tail"):
        xr.testing.assert_allclose(inside[name], alone.cube[name], rtol=1e-9)
    xr.testing.assert_allclose(stock.decision.sel(structure="own", drop=True), alone.decision)


def test_the_order_of_the_rows_changes_no_sum(write, load):
    header, *rows = THREE.splitlines()
    found = []
    for order in (rows, rows[::-1]):
        write("\n".join([header, *order]), "stock.csv")
        budget = rows_of(results_of(load(FEW + costs() + STOCK, P)), "budget")
        found.append([column(budget, name) for name in ("running", "running_low", "total_high")])
    assert np.array(found[0]) == pytest.approx(np.array(found[1]))


def test_the_state_today_is_untreated_even_where_doing_nothing_is_no_option(write, load):
    write(THREE, "stock.csv")
    layer = {"replaced_depth": "30 mm", "layer_diffusivity": "2 mm2/yr"}
    bare, treated = (
        rows_of(results_of(load(DECIDED + FEW + costs("treatment: 9") + STOCK, W | more)), "plan")
        for more in ({}, layer)
    )
    assert column(treated, "remaining_life (yr)") == pytest.approx(
        column(bare, "remaining_life (yr)")
    )
    assert treated[-1]["planned_life (yr)"] != treated[-1]["remaining_life (yr)"]
    assert {row["expected_saving"] for row in treated} == {""}


@pytest.mark.parametrize("rows", ["A,46,1,0\nB,46,1,20", "B,46,1,20\nA,46,1,0"])
def test_the_state_today_may_owe_nothing_to_a_treatment_that_was_never_done(write, refusal, rows):
    write(f"structure,age (yr),costs.area,replaced_depth (mm)\n{rows}", "stock.csv")
    rest = FEW + costs("treatment: 9") + STOCK + "  treatment_age: [10 yr, 50 yr]\n"
    assert "done before today for 'B'" in refusal(rest, layer_diffusivity="2 mm2/yr")


def test_the_backlog_is_the_untreated_share_even_between_two_ages(write, load):
    write("structure,age (yr),costs.area\nA,25.5,3\n", "stock.csv")
    layer = {"replaced_depth": "45 mm", "layer_diffusivity": "2 mm2/yr", "bar_diameter": "40 mm"}
    rest = DECIDED + FEW + costs("treatment: 9") + STOCK
    found = results_of(load(rest, W | layer))
    backlog = column(rows_of(found, "plan"), "backlog")
    assert backlog == pytest.approx(3000 * found.cube.pf_present.item())
    all_made_good = results_of(load(rest, W | layer, replaced_depth="200 mm"))
    assert column(rows_of(all_made_good, "plan"), "backlog") == 0


def test_one_structure_has_one_band_and_never_a_negative_sum(write, load):
    write("structure,age (yr)\nA,76\n", "stock.csv")
    found = results_of(load("sampling: {samples: 1024}\n" + costs() + STOCK, P))
    plan = found.to_dict()["plan"]
    yearly = (year[key] for year in plan["years"] for key in ("total", "running"))
    for total in (plan["backlog"], plan["first_years_total"], *yearly):
        assert total["independent_range"] == pytest.approx(total["range"])
        assert min(total["range"]) >= 0


def test_a_what_if_never_takes_the_name_of_a_plans_column(write, load):
    write("structure,cover (mm)\nA,40\n", "stock.csv")
    what_ifs = "  present_age: [20 yr, 30 yr]\n  note: {cases: {dear: {costs.repair: 900}}}\n"
    plan = rows_of(results_of(load(FEW + costs() + STOCK + what_ifs)), "plan")
    assert column(plan, "present_age (yr)").tolist() == [20, 30]
    assert [row["what_if_note"] for row in plan] == ["dear", "dear"]
