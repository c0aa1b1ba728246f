"""Faults that the random studies found, each as the smallest study that shows it."""

import numpy as np
import pytest
from assessed import P
from helpers import FIXED_W, read_csv, simulate, summary_of

from coverlife.answers.answer import Answer
from coverlife.report.tables.catalogue import write_table

FEW = "sampling: {samples: 512}\n"


@pytest.fixture
def results(load):
    def results(*args, **inputs):
        study = load(*args, **inputs)
        return Answer.of(study, simulate(study))

    return results


def test_a_share_that_no_sample_shows_is_under_what_they_could_have_missed(results):
    # 1 - 0.05^(1/512) = 0.58 %, and 1 - 0.05^(1/131,072) = 1 in 44,000
    assert "less than 0.58 %" in summary_of(results(FEW + "present_age: 1 yr"))
    assert "less than 1 in 44,000" in summary_of(results("present_age: 1 yr", FIXED_W))


def test_a_band_takes_in_the_whole_step_in_which_an_end_lies(results):
    # The ends are 40·exp(−0.043 ± 1.645·0.294) = 23.6 and 62.1 years.
    time = {"initiation_time": "{mean: 40 yr, uncertainty: 0.3}"}
    cube = results(FEW + "age: {step: 25 yr}", time).cube
    assert cube.service_life_high.item() == 75
    cube = results(FEW + "age: {step: 10 yr}", time).cube
    assert (cube.service_life_low.item(), cube.service_life_high.item()) == (20, 70)


@pytest.mark.parametrize(
    ("times", "verdict"),
    [
        ((300, 200), "A may be the most urgent"),
        ((39, 31), "A may be the most urgent"),
        ((41, 31), "B is the most urgent"),
    ],
)
def test_a_tie_of_bounds_does_not_make_one_the_most_at_risk(write, results, times, verdict):
    write("Structure,initiation_time (yr)\nA,{}\nB,{}\n".format(*times), "sites.csv")
    rest = FEW + "age: {step: 10 yr}\ngrid: {site: {cases: sites.csv}}"
    assert verdict in summary_of(results(rest, {"initiation_time": "50 yr"}))


GIVEN_OR_MODELLED = """costs: {repair: 400, discount_rate: 0 %, per_mm: 2}
assumed: {costs.per_mm: only a modelled cover has a price}
grid:
  cover: [40, 60]
  time: {cases: {modelled: {}, given: {initiation_time: 30 yr}}}
"""


def given_rows(results, folder):
    write_table(results, "alternatives", folder)
    return [row for row in read_csv(folder / "alternatives.csv") if row["time"] == "given"]


def test_alternatives_name_a_what_if_cover_that_a_cell_does_not_read(results, tmp_path):
    rows = given_rows(results(FEW + GIVEN_OR_MODELLED + "roles: {cover: what_if}"), tmp_path)
    assert [row["cover (mm)"] for row in rows] == ["40", "60"]


def test_a_cell_that_reads_no_cover_is_not_at_the_edge_of_those_tried(results, tmp_path):
    (row,) = given_rows(results(FEW + GIVEN_OR_MODELLED), tmp_path)
    assert (row["cover (mm)"], row["note"]) == ("", "misses the target")


def test_a_cover_that_costs_nothing_is_refused(load, refusal):
    assert "cover would cost nothing" in refusal(GIVEN_OR_MODELLED.replace("assumed", "#"))
    assert "per_mm" not in "".join(map(str, load(GIVEN_OR_MODELLED.partition("  time")[0]).notices))


def test_an_unresolved_cell_clips_none_of_an_input_that_it_does_not_draw(run):
    # With no scatter, a count is of all the spots or of none.
    rest = """observations: [{limit_state: initiation, found: 30, spots: 100, age: 30 yr}]
grid: {mix: {cases: {even: {}, scattered: {cover.dist: normal, cover.cv: 0.2}}}}"""
    cube = run(FEW + rest, FIXED_W, diffusivity="{mean: 14 mm2/yr, uncertainty: 0.5}")
    assert cube.posterior_resolved.sel(mix="even") == 0
    assert cube.clipped_share.sel(mix="even", input="cover") == 0  # as in a job of its own


def test_an_assessment_does_not_depend_on_the_age_step(run):
    rest = FEW + "observations: [{limit_state: initiation, found: 4, spots: 100, age: 20 yr}]\n"
    fine, coarse = (run(rest + f"age: {{step: {step} yr}}", P) for step in (1, 25))
    assert np.array_equal(coarse.pf, fine.pf.sel(age=coarse.age))
    assert np.array_equal(coarse.worth_measuring, fine.worth_measuring)
