"""Each option on the same few structures and spots, so that they can be compared one by one."""

from dataclasses import replace

import numpy as np

from coverlife.engine.assessment import budget
from coverlife.engine.assessment.assess import Assessment, factors
from coverlife.engine.assessment.lives import Lives, events_of
from coverlife.engine.assessment.nested import scores_by_column
from coverlife.engine.assessment.updating import Results, Structures
from coverlife.engine.results.variables import STRUCTURES
from coverlife.engine.sampling.factors import factor_column
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.settings.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

_SHAPE = (REPLICATES, STRUCTURES // REPLICATES)


def as_option(study: Study, cell: Cell, untreated: Assessment, sampling: Sampling) -> Assessment:
    """The cell's assessment, from that of the untreated structure, whose posterior it keeps."""
    sizes = cell.factors()
    if not (sizes and untreated.resolved and (cell.is_treated or study.prices_structures)):
        return untreated
    # Each replicate takes every sixteenth structure, and so has short lives and long ones.
    scores = {name: own.reshape(_SHAPE[::-1]).T for name, own in untreated.drawn.items()}
    own_sizes = {name: size for name, size in sizes.items() if name not in scores}
    for name in own_sizes:
        column = factor_column(study.catalogue, name)
        scores[name] = scores_by_column(sampling.seed + 3, (column,), _SHAPE[1])[:, 0]
    structures, events = Structures(scores, np.full(_SHAPE, 1 / STRUCTURES)), events_of(study, cell)
    spots = events.shared_spots(sampling.seed, budget.spots_for_options(study, sampling))
    lives = Lives.of(study, events, structures, spots)
    results = {name: dict(values) for name, values in untreated.results.items()}
    if study.prices_structures:
        results["pf_of_structure"] = {(state,): own for state, own in lives.shares.items()}
        results["pf_of_structure_since_renewal"] = {(s,): own for s, own in lives.renewed.items()}
    if not cell.is_treated:
        return replace(untreated, results=results)
    results |= lives.results | _bands(study, cell, untreated.results, lives.results)
    for name, values in factors(structures, own_sizes).items() if study.keeps_factors else ():
        results[name] = results.get(name, {}) | values
    # The posterior's own error is taken as that of the untreated structure at the same Pf.
    errors = {
        state: np.interp(lives.means[state], untreated.means[state], error)
        for state, error in untreated.errors.items()
    }
    return replace(untreated, results=results, errors=errors)


def _bands(study: Study, cell: Cell, untreated: Results, treated: Results) -> Results:
    """Up to the treatment they are the untreated ones, which come from far more structures."""
    before = np.array(study.ages.values) <= cell.mean("treatment_age")

    def joined(early: Array | float, late: Array | float) -> Array:
        return np.maximum.accumulate(np.where(before, early, late))

    return {
        end: {state: joined(own, treated[end][state]) for state, own in untreated[end].items()}
        for end in ("pf_low", "pf_high")
        if end in untreated
    }
