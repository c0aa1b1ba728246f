"""Treatments, cracks, costs and the calendar in the cube. Each check yields a line for a fault."""

from itertools import product
from math import inf, nan

import numpy as np
from helpers import simulate
from random_studies.expected import is_rounded, is_year_of, life_of
from random_studies.grids import is_free
from random_studies.inputs import is_uncertain
from random_studies.terms import cost_of

import coverlife


def each_cost_is_the_sum_of_its_payments(run):
    for at, state in product(run.cells(), run.draft.states if run.has_costs else ()):
        cell = run.cell(at, state)
        expected = cost_of(run.terms(at), cell)
        if not np.isclose(cell["expected_cost"], expected, rtol=1e-6, equal_nan=True):
            yield f"the cost is {cell['expected_cost']} for {expected}, for {state} at {at}"


def nothing_changes_before_the_treatment(run):
    for at, state in product(run.cells(), run.draft.states if run.draft.is_treated else ()):
        cell, age = run.cell(at, state), run.terms(at).treatment_age
        if np.nan_to_num(cell["input_treatment_age_mean"], nan=inf) != age:
            yield f"it is treated at {cell['input_treatment_age_mean']} for {age}, at {at}"
        own, untreated = (cell[name][cell["age"] <= age] for name in ("pf", "pf_untreated"))
        # The closed form's table is good to 1e-9 of a time, which a tail of collapse magnifies.
        if not np.allclose(own, untreated, rtol=1e-6, atol=0, equal_nan=True):
            gap = np.abs(own - untreated).max()
            yield f"Pf is {gap:.3g} off pf_untreated by the age of {age}, for {state} at {at}"


def all_options_start_from_one_structure(run):
    for cells, state in product(run.comparisons, run.draft.states if run.draft.is_treated else ()):
        first, *others = (run.cell(at, state)["pf_untreated"] for at in cells)
        if not all(np.allclose(first, x, rtol=1e-9, atol=0, equal_nan=True) for x in others):
            yield f"pf_untreated differs between the options, for {state} at {cells[0]}"


def cracks_add_no_more_than_their_share(run):
    """On the same spots. A second run is too slow with uncertainty."""
    draft = run.draft
    if "cracked_share" not in draft.inputs or "initiation" not in draft.states:
        return
    if is_uncertain(draft) or draft.is_treated or not is_free(draft, "cracked_share"):
        return
    # Not quite 0, since a correlation may name the crack_factor.
    document = draft.document | {"inputs": draft.inputs | {"cracked_share": 1e-12}}
    sound = simulate(coverlife.load_study(draft.write(run.folder, document, "sound.yaml")))
    share = float(draft.inputs["cracked_share"])
    for at in run.cells():
        cell = run.cell(at, "initiation")
        added = cell["pf"] - run.cell(at, "initiation", sound)["pf"]
        if added.min() < -1e-9 or added.max() > share + 4 * (share / cell["samples"]) ** 0.5:
            yield f"cracks over {share} add {added.min()} to {added.max()} to Pf, at {at}"


def the_cube_has_the_dates_of_the_study(run):
    for at, state in product(run.cells(), run.draft.states):
        cell, terms = run.cell(at, state), run.terms(at)
        today, built = (nan if x is None else x for x in (terms.today, terms.built))
        dates = {
            "input_present_age": today,
            "input_year_built": built,
            "input_present_year": built + today,
            "service_life_year": built + cell["service_life"],
        }
        for name, expected in dates.items():
            if not np.isclose(cell.get(name, nan), expected, rtol=1e-12, equal_nan=True):
                yield f"{name} is {cell.get(name)} for {expected}, for {state} at {at}"


def the_tables_years_agree_with_their_ages(run):
    for table in ("pf", "service_life") if "input_year_built" in run.cube else ():
        for row in run.rows(table):
            at = {dim: run.position(dim, row[dim]) for dim in run.dims}
            built = run.terms(at).built
            if table == "pf":
                right = is_rounded(row["year"], built + float(row["age"]), 6)
            else:
                life = life_of(run.cell(at, row["limit_state"]))
                right = is_year_of(row["service_life_year"], life, built)
            if not right:
                yield f"{table}.csv has the wrong year for one built in {built}: {row}"
