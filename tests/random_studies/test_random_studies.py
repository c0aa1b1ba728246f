"""Studies drawn at random from all the features. Each is refused, or passes every check.

`make random-studies` runs 1,000. To repeat one seed:
COVERLIFE_RANDOM_STUDIES=1000 .venv/bin/pytest tests/random_studies -k "seed_123]"
COVERLIFE_RANDOM_QUICK=1 leaves out the checks that draw figures or run a study again.
"""

import os
import re
import traceback
from itertools import islice

import pytest
from random_studies import (
    answer_checks,
    choice_checks,
    cube_checks,
    design_checks,
    field_checks,
    part_checks,
    report_checks,
    stock_checks,
    table_checks,
    treatment_checks,
)
from random_studies.draft import as_yaml
from random_studies.drawing import drawn
from random_studies.inputs import MODELS
from random_studies.plans import some_plan_always_fits
from random_studies.run import Run

import coverlife

SEEDS = range(int(os.environ.get("COVERLIFE_RANDOM_STUDIES", 24)))
MOST_FAULTS_OF_A_CHECK = 3
SLOW_CHECKS = [
    cube_checks.a_cell_equals_its_study_alone,
    cube_checks.the_cube_is_the_same_however_it_is_cut,
    cube_checks.a_life_does_not_move_with_the_step,
    treatment_checks.cracks_add_no_more_than_their_share,
    report_checks.no_figure_says_nan_or_none,
]
CHECKS = [
    *([] if os.environ.get("COVERLIFE_RANDOM_QUICK") else SLOW_CHECKS),
    answer_checks.the_task_and_the_roles_are_those_drawn,
    answer_checks.each_what_if_has_one_answer,
    answer_checks.the_worst_open_case_leads,
    answer_checks.the_ranges_are_those_of_the_cube,
    answer_checks.the_notices_are_those_of_the_datasets,
    part_checks.each_part_agrees_with_the_cube,
    part_checks.the_most_urgent_part_comes_first,
    part_checks.the_plan_adds_up_its_parts,
    design_checks.each_optimum_follows_from_the_cube,
    design_checks.each_design_has_the_cover_that_it_needs,
    design_checks.the_cheapest_design_is_recommended,
    cube_checks.each_life_follows_from_its_curve,
    field_checks.each_factor_has_its_cv,
    field_checks.a_map_is_worth_its_patches,
    field_checks.a_repeat_is_told_from_new_spots,
    field_checks.a_core_is_one_spot,
    field_checks.the_codes_cover_is_the_tables,
    report_checks.nothing_says_nan_or_none,
    report_checks.the_documents_show_the_answers_numbers,
    report_checks.the_authors_paragraphs_are_shown,
    table_checks.the_tidy_tables_agree_with_the_cube,
    table_checks.a_portfolio_is_ranked_by_risk,
    table_checks.only_options_are_ranked_by_cost,
    treatment_checks.each_cost_is_the_sum_of_its_payments,
    treatment_checks.nothing_changes_before_the_treatment,
    treatment_checks.all_options_start_from_one_structure,
    treatment_checks.the_cube_has_the_dates_of_the_study,
    treatment_checks.the_tables_years_agree_with_their_ages,
    choice_checks.the_first_cheapest_is_recommended,
    choice_checks.equal_options_cost_the_same,
    choice_checks.the_chances_and_the_value_are_possible,
    choice_checks.the_table_of_options_agrees_with_the_cube,
    stock_checks.just_a_stock_has_a_plan,
    stock_checks.the_capped_plan_is_the_best_that_fits,
    stock_checks.the_plan_lists_each_structure_by_risk,
    stock_checks.the_plan_agrees_with_the_cube,
    stock_checks.no_two_columns_have_one_name,
    stock_checks.the_budget_agrees_with_the_cube,
    stock_checks.the_discounted_budget_is_the_expected_cost,
    stock_checks.the_bands_are_possible,
    stock_checks.the_workbook_repeats_the_tables,
]


def faults_of(run):
    """Every check runs, so that one fault hides no other."""
    if run.draft.mistake:
        yield f"it is not refused, though {run.draft.mistake}"
        return
    for check in CHECKS:
        try:
            for fault in islice(check(run), MOST_FAULTS_OF_A_CHECK):
                yield f"{check.__name__}: {fault}"
        except Exception:
            yield f"{check.__name__}: {traceback.format_exc(limit=-3)}"


@pytest.mark.parametrize("seed", SEEDS, ids="seed_{}".format)
def test_a_random_study_is_refused_or_right(seed, tmp_path, record_property):
    draft = drawn(seed)
    try:
        run = Run(seed, draft, tmp_path)
    except coverlife.StudyError as refusal:
        record_property("refused", draft.mistake or reason_of(refusal))
        assert draft.refusal_says in str(refusal), f"it is not refused for {draft.mistake}"
        if "no plan fits" in str(refusal):
            assert not some_plan_always_fits(draft), "it is refused, though a plan fits"
        return
    record_property("refused", "")
    if faults := list(faults_of(run)):
        study = f"Seed {seed}, with its files in {tmp_path}:\n{as_yaml(draft.document)}"
        pytest.fail("\n".join([*faults, "", study]), pytrace=False)


def reason_of(refusal):
    """The start of its first message, without the place and the numbers."""
    message = re.sub(r"^\S+ ", "", str(refusal).splitlines()[0])
    return re.sub(r"'.*?'|\b[\d.]*\d", "…", message)[:70]


def test_most_studies_are_valid(tmp_path):
    refusals = []
    for seed in range(50):
        try:
            coverlife.load_study(drawn(seed).write(tmp_path))
        except coverlife.StudyError as refusal:
            refusals.append(f"Seed {seed}: {refusal}")
    assert len(refusals) <= 14, "\n".join(refusals)


def test_every_built_in_model_is_drawn():
    drafts = [drawn(seed) for seed in range(500)]
    found = {(name, d.fields(name).get("model")) for d in drafts for name in d.inputs}
    built_in = {(name, model) for name in MODELS for model in MODELS[name]}
    assert ("initiation_time", "fick") in built_in
    assert not built_in - found
