import numpy as np
import pytest
from helpers import FEW, FIXED_W, simulate, warned
from scipy import stats
from scipy.special import erfcinv

from coverlife.analysis import optimum
from coverlife.analysis.optimum import Curves, find_optimum, least_cover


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
    assert f"2 of 2 optimum covers are {status}" in warned(found)


def test_a_step_in_pf_gives_the_first_cover_known_to_be_enough(solve):
    found = solve("[30, 35, 40, 60, 70]", FEW, FIXED_W)
    assert found.optimum_cover.values.ravel().tolist() == [40, 60]


def test_pf_need_not_fall_with_cover():
    pf = np.array([[0.0] * 5, [0.3, 0.2, 0.05, 0.3, 0.01]])
    results = Curves(np.arange(20.0, 70, 10), np.array([0.0, 50]), pf, 0 * pf, np.full(5, 1e5))
    assert 30 < least_cover(results, 50, 0.1, 5).cover < 40


def test_the_standard_error_matches_the_scatter_over_seeds(solve):
    found = solve("[55, 60, 65, 80, 85, 90]", "  sampling.seed: {from: 0, to: 59, step: 1}\n" + FEW)
    ratio = found.optimum_cover.std("sampling_seed") / found.optimum_cover_se.mean("sampling_seed")
    assert (abs(ratio - 1) < 0.35).all()


def test_pieces_give_the_same_as_the_whole(solve, monkeypatch):
    rest = "  diffusivity: [8, 12, 16]\n  cover.cv: [0.1, 0.2]\n" + FEW
    whole = solve("[30, 60, 120]", rest)
    monkeypatch.setattr(optimum, "_PIECE_VALUES", 1)
    assert solve("[30, 60, 120]", rest).identical(whole)
