import re

import numpy as np
import pytest
from helpers import FEW, FIXED_W, life_or_cover, simulate, single, warned
from scipy import stats
from scipy.special import erfcinv

from coverlife.answers import optimum
from coverlife.answers.criteria import Curves, least_cover, repair_cost
from coverlife.answers.optimum import find_optimum
from coverlife.engine.results.costs import Prices


@pytest.fixture
def solve(load):
    def solve(covers, rest="", *args, **inputs):
        asked = f"optimum_cover: {{design_life: [50 yr, 100 yr]}}\ngrid:\n  cover: {covers}\n"
        study = load(asked + rest, *args, **inputs)
        return find_optimum(study, simulate(study))

    return solve


def test_against_the_closed_form(solve):
    found = solve(
        "[70, 30, 50, 40, 60, 80]", "", FIXED_W, cover="{dist: normal, mean: 50 mm, sd: 8 mm}"
    )
    exact = 2 * erfcinv(0.9 / 2.95) * np.sqrt(14.2 * np.array([50, 100])) + 8 * stats.norm.isf(0.1)
    assert found.optimum_cover.dims == ("criterion", "limit_state", "design_life")
    assert found.optimum_cover.values.ravel() == pytest.approx(exact, abs=0.01)
    assert found.specified_cover.values.ravel().tolist() == [50, 65]


@pytest.mark.parametrize(
    ("covers", "rest", "status"),
    [
        ("[100, 120]", FEW, "below_grid"),
        ("[20, 30]", FEW, "above_grid"),
        ("[20, 300]", FEW + "target: {pf: 1e-6}", "unresolved"),
    ],
)
def test_the_grids_edge_is_never_the_answer(solve, covers, rest, status):
    found = solve(covers, rest)
    assert (found.status == status).all()
    assert found.optimum_cover.isnull().all()
    assert found.specified_cover.isnull().all()
    assert re.search(
        f"2 of 2 optimum covers (lie|are) {status.removesuffix('_grid')}", warned(found)
    )


def test_a_step_in_pf_gives_the_first_cover_known_to_be_enough(solve):
    found = solve("[30, 35, 40, 60, 70]", FEW, FIXED_W)
    assert found.optimum_cover.values.ravel().tolist() == [40, 60]


def test_pf_need_not_fall_with_cover():
    pf = np.array([[0.0] * 5, [0.3, 0.2, 0.05, 0.3, 0.01]])
    results = Curves(np.arange(20.0, 70, 10), np.array([0.0, 50]), pf, 0 * pf, np.full(5, 1e5))
    assert 30 < least_cover(results, 50, 0.1).cover < 40


def test_the_standard_error_matches_the_scatter_over_seeds(solve):
    found = solve("[55, 60, 65, 80, 85, 90]", "  sampling.seed: {from: 0, to: 59, step: 1}\n" + FEW)
    ratio = found.optimum_cover.std("sampling_seed") / found.optimum_cover_se.mean("sampling_seed")
    assert (abs(ratio - 1) < 0.35).all()


def test_pieces_give_the_same_as_the_whole(solve, monkeypatch):
    rest = "  diffusivity: [8, 12, 16]\n  cover.cv: [0.1, 0.2]\n" + FEW
    whole = solve("[30, 60, 120]", rest)
    monkeypatch.setattr(optimum, "_PIECE_VALUES", 1)
    assert solve("[30, 60, 120]", rest).identical(whole)


def costs(criteria, covers="{from: 30, to: 120, step: 5}"):
    return f"optimum_cover: {{criteria: {{{criteria}}}}}\ngrid: {{cover: {covers}}}\n"


LIFE_CYCLE = "life_cycle_cost: {cost_per_mm: 1, repair_cost: 400, discount_rate: 3 %}"


def test_least_life_cycle_cost_of_w(load):
    study = load(costs(f"{LIFE_CYCLE}, target: "))
    found = find_optimum(study, simulate(study)).squeeze()
    assert found.criterion.values.tolist() == ["life_cycle_cost", "target"]
    assert found.optimum_cover[0].item() == life_or_cover(65)
    assert found.life_cycle_cost[0].item() == single(84.3)
    assert found.life_cycle_cost[1] > found.life_cycle_cost[0]


@pytest.mark.parametrize("rate", [0, 0.05])
def test_repair_cost_against_quadrature(rate):
    law, ages = stats.lognorm(0.6, scale=40), np.arange(101.0)
    pf = (0.02 + 0.98 * law.cdf(ages))[:, None]
    results = Curves(np.array([50.0]), ages, pf, 0 * pf, np.array([1e5]), prices=Prices(1, rate, 0))
    exact = 0.02 + 0.98 * law.expect(lambda t: (1 + rate) ** -t, ub=72.5)
    found = repair_cost(results, 72.5)
    assert found.item() == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize(
    ("change", "covers", "status"),
    [
        ("400", "[80, 90, 100]", "below_grid"),
        ("400", "[40, 45, 50]", "above_grid"),
        ("1e12", "[100, 1000, 3000, 9000]", "unresolved"),
    ],
)
def test_a_cost_optimum_is_never_the_grids_edge(load, change, covers, status):
    study = load(FEW + costs(LIFE_CYCLE.replace("400", change), covers))
    found = find_optimum(study, simulate(study))
    assert found.status.item() == status
    assert found.optimum_cover.isnull().all()


def test_equal_loss_of_a_half_is_a_target_of_a_third(load):
    study = load(
        FEW + costs("equal_loss: {loss_ratio: 0.5}, target: {}") + f"target: {{pf: {1 / 3}}}"
    )
    by_loss, by_target = find_optimum(study, simulate(study)).optimum_cover.values.ravel()
    assert by_loss == pytest.approx(by_target)


@pytest.mark.parametrize("cv", [0, 0.1])
def test_a_coarse_grid_never_makes_a_cover_cheaper_than_it_is(load, cv):
    inputs = {
        name: f"{{dist: lognormal, mean: {mean}, cv: {cv}}}" for name, mean in FIXED_W.items()
    }
    found = []
    for step in (20, 1):
        asked = costs(
            LIFE_CYCLE.replace("400", "2000") + ", target: ", f"{{from: 20, to: 140, step: {step}}}"
        )
        study = load(asked, inputs)
        found.append(find_optimum(study, simulate(study)).squeeze())
    coarse, fine = found
    assert (coarse.life_cycle_cost >= coarse.optimum_cover).all()
    assert coarse.life_cycle_cost[0] > 0.99 * fine.life_cycle_cost[0]
