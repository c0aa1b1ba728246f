"""A study's task is the one that it states, or else the only one that it fits."""

import pytest
from assessed import P
from treated import OPTIONS, TODAY, costs

from coverlife.study.task import Task

DESIGN = "grid: {cover: [40, 60, 80]}\noptimum_cover: {design_life: 50 yr}\n"
MIXES = "grid: {mix: {cases: {a: {diffusivity.mean: 9}, b: {diffusivity.mean: 5}}}}\n"
PRICES = "costs: {repair: 400, discount_rate: 3 %}\n"
STOCK = "grid: {pier: {cases: {a: {present_age: 20 yr}, b: {present_age: 30 yr}}}}\n"
ZONES = "grid: {part: {cases: {deck: {costs.area: 500}, beam: {costs.area: 40}}}}\n"
COUNT = "observations: [{limit_state: initiation, found: 4, spots: 100, age: 20 yr}]\n"
FITTING = [
    ("", Task.RESEARCH),
    (MIXES, Task.RESEARCH),
    (DESIGN, Task.DESIGN),
    (MIXES + PRICES, Task.DESIGN),
    (TODAY, Task.ASSESS),
    (TODAY + OPTIONS.replace(", costs.upkeep: 0.5", "") + costs(), Task.DECIDE),
    (TODAY + ZONES + costs(), Task.ASSESS),
    (STOCK, Task.STOCK),
]


@pytest.mark.parametrize(("rest", "task"), FITTING)
def test_a_task_is_inferred_and_may_be_stated_or_made_research(load, rest, task):
    assert load(rest).task == load(f"task: {task}\n{rest}").task == task
    assert load(f"recommend: false\n{rest}").task == Task.RESEARCH


def test_a_wide_sweep_has_no_one_answer(load):
    sweep = "grid: {surface_chloride: {from: 1, to: 5, step: 0.25}}\n"
    assert load(TODAY + sweep).task == Task.RESEARCH


def test_a_study_that_fits_two_tasks_is_refused_with_the_line_that_settles_it(load, refusal):
    assert "`task: research`" in refusal(TODAY + DESIGN)
    assert load(f"task: research\n{TODAY}{DESIGN}").task == Task.RESEARCH


@pytest.mark.parametrize(
    ("task", "rest", "named"),
    [
        ("design", "", "`optimum_cover"),
        ("design", TODAY + DESIGN, "`present_age`"),
        ("assess", "", "`present_age`"),
        ("assess", TODAY + DESIGN, "optimum_cover: would not reach"),
        ("assess", TODAY + OPTIONS + costs(), "`task: decide`"),
        ("assess", STOCK, "`task: stock`"),
        ("decide", TODAY, "`costs`"),
        ("decide", TODAY + costs(), "needs a treatment"),
        ("stock", TODAY, "`structure: {cases: stock.csv}`"),
        ("stock", TODAY + ZONES + costs(), "`roles: {part: structure}`"),
    ],
)
def test_a_key_that_is_lacking_or_would_not_reach_the_answer_is_named(
    load, refusal, task, rest, named
):
    assert named in refusal(f"task: {task}\n{rest}")
    assert load(f"task: research\n{rest}").task == Task.RESEARCH


def test_the_cures_between_a_stock_and_one_structure_work(load):
    assert load(f"task: assess\n{STOCK}roles: {{pier: zone}}").task == Task.ASSESS
    stock = f"task: stock\n{TODAY}{ZONES}{costs()}roles: {{part: structure}}"
    assert load(stock).task == Task.STOCK


def test_a_design_takes_no_observations(refusal):
    assert "`task: assess`" in refusal(f"task: design\n{COUNT}", P)


def test_a_task_must_be_known_and_agree_with_recommend(refusal):
    assert "Did you mean 'assess'?" in refusal("task: asses")
    assert "Remove one" in refusal(f"task: assess\nrecommend: false\n{TODAY}")
