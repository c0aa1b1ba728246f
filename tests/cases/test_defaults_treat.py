"""Treatments whose default answer was wrong: each gives the right one, or a refusal with a cure."""

from pathlib import Path

import pytest
from helpers import results_of, simulate

import coverlife

CASES = Path(__file__).with_name("defaults")


@pytest.fixture
def case(write):
    """Loads a case's file, with one piece of its text changed."""

    def case(name, old="", new="", file="study.yaml"):
        text = (CASES / name / file).read_text("utf-8")
        assert old in text
        return coverlife.load_study(write(text.replace(old, new)))

    return case


def costs_of(study):
    return simulate(study).expected_cost.values.ravel().tolist()


def test_a_coating_on_young_concrete_keeps_its_resistance(case):
    coated = simulate(case("coating-credited-on-young-concrete")).pf.sel(option="coat")
    # By finite differences on 2,048 samples.
    assert coated.sel(age=[50, 100]).values.ravel() == pytest.approx([0.36, 0.57], abs=0.01)


def test_200_m_of_coating_is_a_slip_unless_it_is_confirmed(case):
    name = "coating-credited-on-young-concrete"
    with pytest.raises(coverlife.StudyError, match=r"coat.coating_cover: .*Check its unit"):
        case(name, "cover: 100 mm", "cover: 200 m")
    line = "100 mm, coating_life: 100 yr}"
    assert case(name, line, "200 m, coating_life: 100 yr}\nassumed: {coating_cover: a steel skin}")


def test_replaced_concrete_is_paid_for_once(case):
    study = case("replaced-concrete-charged-twice")
    (as_new,) = costs_of(case("replaced-concrete-charged-twice", file="right.yaml"))
    assert costs_of(study) == pytest.approx([418_000, as_new], rel=0.015)
    (part,) = results_of(study).to_dict()["parts"]
    best = part["recommended"]
    assert (best["option"], best["year"]) == ("replace the concrete past the bars", 2026)
    assert best["price"] == 300_000 and part["backlog"] < 0.01 * best["expected_cost"]


def test_a_bar_whose_size_decides_must_be_given(case, write):
    name = "replaced-concrete-charged-twice"
    with pytest.raises(coverlife.StudyError, match="`bar_diameter: 16 mm`"):
        case(name, "80 mm", "60 mm")
    text = (CASES / name / "study.yaml").read_text("utf-8").replace("80 mm", "60 mm")
    cured = (text.replace("inputs:", f"inputs:\n  bar_diameter: {size} mm") for size in (16, 32))
    thin, thick = (costs_of(coverlife.load_study(write(own)))[1] for own in cured)
    assert thin < 418_000 < thick


def test_a_layer_is_tested_at_28_days_unless_it_has_an_age_of_its_own(case):
    study = case("layer-tested-at-28-days")
    assert costs_of(study) == pytest.approx([112_000, 91_200], rel=0.005)
    aged_by_hand = case("layer-tested-at-28-days", file="right.yaml")
    assert costs_of(aged_by_hand) == pytest.approx(costs_of(study), rel=0.001)
    assert not [said for said in map(str, study.notices) if "layer" in said]


@pytest.mark.parametrize("cure", ["coating_life: 10 yr", "costs.upkeep: 2"])
def test_a_seal_needs_a_life_or_an_upkeep_and_then_does_not_pay(case, cure):
    with pytest.raises(coverlife.StudyError, match=f"sealed_share: a seal needs .*`{cure}`"):
        case("seal-never-ends")
    nothing, sealed = costs_of(case("seal-never-ends", "share: 1,", f"share: 1, {cure},"))
    assert nothing == pytest.approx(29_900, rel=0.015)
    assert sealed > nothing


def test_a_barrier_is_not_renewed_in_vain(case):
    said = "after the first would change nothing.*`barrier_applications: 1`.*`coating_cover`"
    with pytest.raises(coverlife.StudyError, match=f"seven times.barrier_applications: .*{said}"):
        case("barrier-renewed-in-vain")
    assert case("barrier-renewed-in-vain", "applications: 7", "applications: 1")
