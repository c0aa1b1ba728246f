"""Setting late samples aside changes no count."""

import pytest
from helpers import CRACKING, FEW, simulate

from coverlife.engine import run as engine
from coverlife.engine.estimators import early_events, events

SURFACES = "grid: {surface_chloride: [0.01, 0.7, 1.2, 30]}"  # from no events to nearly all


@pytest.fixture
def counters(monkeypatch):
    """The counters of early events that have counted."""
    used, count = set(), early_events._EarlyCounter.count
    monkeypatch.setattr(
        early_events._EarlyCounter, "count", lambda s, *args: used.add(s) or count(s, *args)
    )
    return used


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"cover": "{dist: normal, mean: 30 mm, cv: 0.8}"},
        {"cover": "40 mm", "diffusivity": "14 mm2/yr", "critical_chloride": "0.9 kg/m3"},
        {"diffusivity": "{dist: normal, mean: 14 mm2/yr, cv: 0.9}", "cover_deficit": "30 mm"},
        {"initial_chloride": "{dist: lognormal, mean: 0.5 kg/m3, cv: 0.6}"},
    ],
)
def test_the_cube_is_that_of_all_the_times(load, monkeypatch, counters, inputs):
    study = load(SURFACES, **inputs)
    cube = simulate(study)
    assert len(counters) == 4
    monkeypatch.setattr(engine, "skip_late_events", lambda *_: None)
    assert simulate(study).identical(cube)
    monkeypatch.setattr(events, "SORT_FROM", 1)
    assert simulate(study).identical(cube)


def test_one_counter_serves_a_few_covers(run, monkeypatch, counters):
    grid = FEW + "grid: {cover: [45, 60, 90]}"
    cube = run(grid)
    assert len(counters) == 1
    monkeypatch.setattr(events, "SORT_FROM", 1)
    assert run(grid).identical(cube)


def test_what_others_read_is_computed_in_full(run, counters):
    run(FEW + "grid: {cover.cv: [0.1, 0.2]}")
    run(FEW + "sensitivity: {measures: spearman}")
    run(FEW + "limit_states: [initiation, cracking]", **CRACKING)
    assert not counters
