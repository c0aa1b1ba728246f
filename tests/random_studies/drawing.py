"""A seed's study. To add a feature, write a function of the draft and list it here."""

from random import Random

from random_studies import features, grids
from random_studies.draft import Draft


def a_mistake(draft):
    mistakes = {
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
    mistake = draft.pick(*mistakes)
    draft.document |= mistakes[mistake]
    draft.mistake = mistake


# In order, each with the share of studies that try it. A feature sees only those before it.
FEATURES = [
    (features.ages, 1),
    (features.sampling, 1),
    (features.limit_states, 1),
    (features.preset, 0.2),
    (features.models, 1),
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
    (features.observations, 0.27),
    (features.targets, 0.5),
    (features.collapse_target, 0.9),
    (features.sensitivity, 0.2),
    (features.sobol_indices, 0.15),
    (grids.optimum_cover, 0.3),
    (grids.portfolio, 0.2),
    (grids.grid, 0.8),
    (grids.roles, 0.35),
    (grids.observations_by_case, 1),
    (features.chloride_conversions, 1),
    (a_mistake, 0.06),
]


def drawn(seed):
    draft = Draft(Random())
    for feature, share in FEATURES:
        # Each has its own stream, so that a new feature leaves most seeds' studies as they were.
        draft.random.seed(f"{seed} {feature.__name__}")
        if draft.chance(share):
            feature(draft)
    return draft
