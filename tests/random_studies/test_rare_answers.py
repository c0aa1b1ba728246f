"""Studies that the drafts are too small, or too seldom, to reach."""

import warnings

from helpers import simulate, text

import coverlife

FEW = "sampling: {samples: 1024}\n"
TOO_LATE = """
grid:
  remedy:
    cases:
      coat: {coating_cover: 900 mm, coating_life: 90 yr, treatment_age: 12 yr, costs.treatment: 9}
      leave: {}
"""
CONFIRMED = "assumed: {treatment: too late on purpose, costs.treatment: the same}\n"


def answer_to(folder, study_text):
    (path := folder / "study.yaml").write_text(study_text, "utf-8")
    study = coverlife.load_study(path)
    with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
        return coverlife.answer(study, simulate(study)).to_dict()


def test_the_worst_of_more_cases_than_are_shown_leads(tmp_path, monkeypatch):
    monkeypatch.setattr("coverlife.answers.answer._MOST_OUTCOMES", 2)
    grid = "grid: {surface_chloride: [2 kg/m3, 1.5 kg/m3, 6 kg/m3, 2.5 kg/m3, 1.8 kg/m3]}"
    answer = answer_to(tmp_path, text(f"{FEW}present_age: 10 yr\n{grid}"))
    assert answer["what_if"] == {"surface_chloride": 6}


def test_doing_nothing_gains_no_life_from_a_treatment_past_the_horizon(tmp_path):
    costs = "present_age: 1 yr\ncosts: {repair: 500, discount_rate: 3 %, horizon: 10 yr}"
    (part,) = answer_to(tmp_path, text(FEW + CONFIRMED + costs + TOO_LATE))["parts"]
    (nothing,) = part["options"]
    assert 12 < part["life"]["least"] == nothing["life"]["least"]


def test_a_design_gains_no_cover_from_a_treatment_that_is_not_paid_for(tmp_path):
    asked = "optimum_cover: {design_life: 50 yr}\n"
    asked += "costs: {repair: 500, per_mm: 1, discount_rate: 3 %, period: 10 yr}"
    covers = "  cover: {from: 40 mm, to: 120 mm, step: 20 mm}"
    covers_needed = [
        answer_to(tmp_path, text(FEW + rest + covers))["cover"]["nominal"]
        for rest in (CONFIRMED + asked + TOO_LATE, asked + "\ngrid:\n")
    ]
    assert covers_needed[0] == covers_needed[1] > 55
