"""A seed's study. To add a feature, write a function of the draft and list it here."""

from random import Random

from random_studies import dates, features, field, grids, mistakes, stocks, tasks, treatments
from random_studies.draft import Draft


def a_mistake(draft):
    wrong = {
        "an unknown key": {"sampling": {"sample": 512}},
        "a target that is no probability": {"target": {"pf": 1.5}},
        "a correlation of no input": {"correlations": [{"between": ["a", "b"], "spearman": 0.5}]},
        "a role of no dimension": {"roles": {"nowhere": "option"}},
        "a count of more than its spots": {
            "observations": [
                {"limit_state": draft.states[0], "found": 9, "spots": 5, "age": "9 yr"}
            ]
        },
    }
    mistake = draft.pick(*wrong)
    draft.document |= wrong[mistake]
    draft.mistake, draft.refusal_says = mistake, ""


# In order, each with the share of studies that try it. A feature sees only those before it.
FEATURES = [
    (stocks.owners_stock, 0.2),
    (stocks.zones_of_one_structure, 0.4),
    (tasks.new_structure, 0.2),
    (tasks.research, 0.08),
    (tasks.own_paragraphs, 0.4),
    (features.ages, 1),
    (features.sampling, 1),
    (features.limit_states, 1),
    (features.preset, 0.2),
    (features.models, 1),
    (treatments.to_be_treated, 0.27),
    (treatments.cracks, 0.15),
    (treatments.cracks_to_seal, 0.35),
    (features.carbonation_too, 0.1),
    (features.plugin, 0.08),
    (features.shape, 0.2),
    (features.build_up, 0.2),
    (features.barrier, 0.5),
    (features.threshold_by_binder, 0.1),
    (features.monthly_temperature, 0.25),
    (features.table_over_distance, 0.08),
    (features.input_from_data, 0.12),
    (features.uncertainty, 0.25),
    (features.correlations, 0.2),
    (features.present_age, 0.4),
    (features.exposure_class, 0.2),
    (features.costs, 0.3),
    (dates.what_a_choice_needs, 1),
    (dates.more_about_costs, 0.5),
    (features.observations, 0.27),
    (field.marine, 0.15),
    (field.within, 0.5),
    (field.cv_uncertainty, 0.35),
    (field.repeats_on_a_core, 0.7),
    (field.half_cell_map, 0.5),
    (features.targets, 0.5),
    (features.collapse_target, 0.9),
    (features.sensitivity, 0.2),
    (features.sobol_indices, 0.15),
    (dates.calendar, 0.45),
    (treatments.treatment, 1),
    (grids.optimum_cover, 0.3),
    (stocks.room_for_structures, 1),
    (grids.portfolio, 0.2),
    (stocks.areas, 0.75),
    (field.values_of_a_prior, 0.2),
    (grids.grid, 0.8),
    (field.resistance_class, 0.6),
    (grids.shares_of_cracks, 0.3),
    (dates.a_part_of_the_price, 0.5),
    (tasks.an_optimum_beside_an_age, 1),
    (grids.roles, 0.35),
    (dates.horizon, 1),
    (stocks.yearly_budget, 0.2),
    (treatments.options_anywhere_on_the_grid, 0.7),
    (grids.observations_by_case, 1),
    (stocks.inspections, 0.85),
    (dates.all_three_dates, 0.2),
    (dates.observations_before_the_treatment, 1),
    (field.same_spots, 0.5),
    (dates.observations_by_year, 0.8),
    (stocks.inspections_as_columns, 1),
    (features.chloride_conversions, 1),
    (features.confirmations, 1),
    (dates.what_is_meant, 1),
    (tasks.doubtful_roles, 1),
    (tasks.options_with_one_past, 1),
    (treatments.doing_nothing_unlisted, 1),
    (tasks.stated_task, 1),
    (a_mistake, 0.06),
    (mistakes.a_forbidden_mix, 0.08),
]
SHARES_IN_A_STOCK = {
    treatments.to_be_treated: 0.65,
    features.present_age: 0.8,
    features.costs: 1,
    features.observations: 0.4,
    grids.portfolio: 1,
    grids.grid: 0.5,
    grids.roles: 0.15,
    stocks.yearly_budget: 0.8,
}
SHARES_IN_A_DESIGN = {
    treatments.to_be_treated: 0.35,
    features.uncertainty: 0.1,
    features.present_age: 0,
    features.exposure_class: 0.5,
    features.costs: 0.7,
    features.observations: 0,
    grids.optimum_cover: 0.8,
}


def drawn(seed):
    draft = Draft(Random())
    for feature, share in FEATURES:
        # Each has its own stream, so that a new feature leaves most seeds' studies as they were.
        draft.random.seed(f"{seed} {feature.__name__}")
        shares = SHARES_IN_A_STOCK if draft.is_stock else SHARES_IN_A_DESIGN if draft.is_new else {}
        if draft.chance(shares.get(feature, share)):
            feature(draft)
    return draft
