"""One cell's assessment: its posterior, and the band of the share of its surface."""

from dataclasses import dataclass
from itertools import product
from math import ceil
from typing import Any

import numpy as np
from scipy.special import ndtr

from coverlife.engine.assessment import budget
from coverlife.engine.assessment.nested import Nested
from coverlife.engine.assessment.updating import Results, Structures, Update
from coverlife.engine.estimators.events import count_by_age
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.nodes import Graph
from coverlife.engine.results import curves, variables
from coverlife.engine.sampling.factors import Posterior, factor_at
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.observations.observation import Observations
from coverlife.study.options.questions import Ages
from coverlife.study.options.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

_BAND = np.array([0.05, 0.95])
_BINS, _MOST_YEARS = 12, 1000


@dataclass(frozen=True)
class Assessment:
    posterior: Posterior | None
    results: Results
    errors: dict[str, Array]  # of Pf, from the sample of structures, by limit state
    resolved: bool = True


def assess(study: Study, cell: Cell, observations: Observations, sampling: Sampling) -> Assessment:
    if not (sizes := cell.uncertainties()):
        return Assessment(None, {}, {})
    states = [state for state in study.states.values() if state.counted]
    builder, spot_count = (
        CellBuilder(Graph(), study, cell),
        budget.spots_for_events(study, observations),
    )
    events = Nested(study, builder.graph, [builder.operand(state.event) for state in states])
    spots, update = (
        events.spots(sampling.seed, spot_count),
        Update(study, cell, observations, sampling),
    )
    values = (events.values_in_one + update.shares.size) * spot_count
    count = budget.structures(sampling, values, share=1.0 if update.observed else 0.5)
    if update.observed:
        structures = update.structures(list(sizes), count)
        results = update.evidence(structures)
    else:
        structures, results = Structures.prior(list(sizes), sampling.seed, count), {}
    if not structures.resolved:
        return Assessment(None, results, {}, resolved=False)
    weights, errors, order = structures.weights.ravel(), {}, np.arange(count)
    scores = {name: values.ravel() for name, values in structures.scores.items()}
    # The structures are put in order by years, so that no result depends on age.step.
    years = Ages(study.ages.until, study.ages.until / min(ceil(study.ages.until), _MOST_YEARS))
    counted = _shares(study, events, structures, spots, {study.ages, years})
    for state, shares, by_year in zip(states, counted[study.ages], counted[years], strict=True):
        band = np.array([_quantiles(at_age, weights, _BAND) for at_age in shares]).T
        for name, end in zip(("pf_low", "pf_high"), band, strict=True):
            results.setdefault(name, {})[state.name,] = end
        means = np.einsum(
            "arm,rm->ar", shares.reshape(len(shares), REPLICATES, -1), structures.weights
        )
        errors[state.name] = (REPLICATES * means).std(axis=1, ddof=1) / np.sqrt(REPLICATES)
        order = _by_life(years, by_year, study.targets[state.name])
        worth = results.setdefault("worth_measuring", {})
        for name, own in scores.items():
            worth[state.name, name] = _explained(order, own, weights)
    if study.is_observed:
        results |= _factors(structures, sizes)
    if not structures.observed:
        return Assessment(None, results, {})
    # In order of their lives, so that even steps along the weights give an even mix.
    posterior = Posterior(
        {name: scores[name][order] for name in structures.observed}, weights[order]
    )
    return Assessment(posterior, results, errors)


def _shares(
    study: Study, events: Nested, structures: Structures, spots: Array, scales: set[Ages]
) -> dict[Ages, Any]:
    """The share of each structure's surface, over (limit states, ages, structures)."""
    states, weights = sum(state.counted for state in study.states.values()), structures.weights
    found = {ages: np.empty((states, len(ages), *weights.shape), np.float32) for ages in scales}
    for replicate, own in enumerate(spots if states else ()):
        for part, times in events.values(structures.of_replicate(replicate), own):
            for (state, values), ages in product(enumerate(times), scales):
                full = np.broadcast_to(values, (part.stop - part.start, own.shape[1]))
                counts = count_by_age(full, ages)[:, :-1]
                found[ages][state, :, replicate, part] = counts.T / own.shape[1]
    return {ages: found[ages].reshape(states, len(ages), weights.size) for ages in scales}


def _quantiles(values: Array, weights: Array, levels: Array) -> Array:
    order = np.argsort(values)
    return values[order[np.searchsorted(weights[order].cumsum()[:-1], levels)]]


def _by_life(ages: Ages, shares: Array, target: float) -> Any:
    """The structures from the shortest life to the longest; past the last age, by their share."""
    lives = curves.service_life(shares, np.array(ages.values), target)
    return np.lexsort((-shares[-1], np.nan_to_num(lives, nan=np.inf)))


def _explained(order: Any, scores: Array, weights: Array) -> float:
    """The share of the variance of the life's rank that knowing one factor would remove."""
    ranks = np.empty(len(weights))
    ranks[order] = weights[order].cumsum() - weights[order] / 2 - 0.5
    bins = np.searchsorted(_quantiles(scores, weights, np.arange(1, _BINS) / _BINS), scores)
    sums, sizes = np.bincount(bins, weights * ranks), np.bincount(bins, weights)
    return float(np.nansum(sums**2 / sizes) / (weights * ranks**2).sum())


def _factors(structures: Structures, sizes: dict[str, float]) -> Results:
    weights, drawn = structures.weights.ravel(), structures.drawn(variables.DRAWS)
    found: Results = {"factor_quantile": {}, "factor_draw": {}}
    for name, size in sizes.items():
        scores = variables.LEVEL_SCORES
        if name in structures.observed:
            scores = _quantiles(structures.scores[name].ravel(), weights, ndtr(scores))
        found["factor_quantile"][name,] = factor_at(scores, size)
        found["factor_draw"][name,] = factor_at(drawn[name], size)
    return found
