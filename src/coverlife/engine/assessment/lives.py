"""From weighted structures to the band of their surfaces' shares, and to what decides a life."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np

from coverlife.engine.assessment.nested import Nested
from coverlife.engine.assessment.updating import Results, Structures
from coverlife.engine.estimators.events import count_by_age
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.nodes import Graph
from coverlife.engine.results import curves
from coverlife.engine.results.variables import renewed_states
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.settings.questions import Ages
from coverlife.study.settings.sampling import REPLICATES
from coverlife.study.study import Study

_BAND = np.array([0.05, 0.95])
_BINS, _MOST_YEARS = 12, 1000
_SOON = 30.0  # years. An event then counts half as much as one at once.


def events_of(study: Study, cell: Cell) -> Nested:
    """The ages at which its spots reach the counted limit states; then any since renewal."""
    builder = CellBuilder(Graph(), study, cell)
    events = [builder.operand(state.event) for state in study.states.values() if state.counted]
    anew = replace(builder, since_renewal=True)
    events += [anew.operand(state.event) for state in renewed_states(study) if cell.makes_good]
    return Nested(study, builder.graph, events)


@dataclass(frozen=True)
class Lives:
    """Its mappings are by limit state."""

    results: Results
    shares: dict[str, Array]  # of each structure's surface, over (ages, structures)
    means: dict[str, Array]
    errors: dict[str, Array]
    order: Any  # of the structures, from the worst to the best, whatever ages are asked for
    renewed: dict[str, Array]  # as `shares`, with the spots that are made good counted anew

    @classmethod
    def of(cls, study: Study, events: Nested, structures: Structures, spots: Array) -> "Lives":
        states = [name for name, state in study.states.items() if state.counted]
        weights, results = structures.weights.ravel(), Results()
        # The structures are put in order by years, so that no result depends on age.step.
        years = Ages(study.ages.until, study.ages.until / min(ceil(study.ages.until), _MOST_YEARS))
        counted, soonness = _shares(study, events, structures, spots, {study.ages, years})
        means, errors = {}, {}
        for state, shares, by_year in zip(
            states, counted[study.ages], counted[years], strict=False
        ):
            band = np.array([quantiles(at_age, weights, _BAND) for at_age in shares]).T
            for name, end in zip(("pf_low", "pf_high"), band, strict=True):
                results.setdefault(name, {})[state,] = end
            by_replicate = shares.reshape(len(shares), REPLICATES, -1)
            each = REPLICATES * np.einsum("arm,rm->ar", by_replicate, structures.weights)
            means[state] = each.mean(axis=1)
            errors[state] = each.std(axis=1, ddof=1) / np.sqrt(REPLICATES)
            order = _by_life(years, by_year, study.targets[state])
            worth = results.setdefault("worth_measuring", {})
            for name, own in structures.scores.items():
                worth[state, name] = _explained(order, own.ravel(), weights)
        shares = dict(zip(states, counted[study.ages], strict=False))
        later = zip(renewed_states(study), counted[study.ages][len(states) :], strict=False)
        renewed = {state.name: own for state, own in later}
        return cls(results, shares, means, errors, np.argsort(-soonness, kind="stable"), renewed)


def _shares(
    study: Study, events: Nested, structures: Structures, spots: Array, scales: set[Ages]
) -> tuple[dict[Ages, Any], Array]:
    """The share of each structure's surface, over (limit states, ages, structures).

    Then, for each structure, one number that is greater the sooner its events come.
    """
    states, weights = len(events.operands), structures.weights
    found = {ages: np.empty((states, len(ages), *weights.shape), np.float32) for ages in scales}
    soonness = np.zeros(weights.shape)
    for replicate, own in enumerate(spots if states else ()):
        for part, times in events.values(structures.of_replicate(replicate), own):
            for state, values in enumerate(times):
                full = np.broadcast_to(values, (part.stop - part.start, own.shape[1]))
                soonness[replicate, part] += (1 / (_SOON + full.astype(np.float32))).sum(axis=1)
                for ages in scales:
                    counts = count_by_age(full, ages)[:, :-1]
                    found[ages][state, :, replicate, part] = counts.T / own.shape[1]
    shares = {ages: found[ages].reshape(states, len(ages), weights.size) for ages in scales}
    return shares, soonness.ravel()


def quantiles(values: Array, weights: Array, levels: Array) -> Array:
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
    bins = np.searchsorted(quantiles(scores, weights, np.arange(1, _BINS) / _BINS), scores)
    sums, sizes = np.bincount(bins, weights * ranks), np.bincount(bins, weights)
    return float(np.nansum(sums**2 / sizes) / (weights * ranks**2).sum())
