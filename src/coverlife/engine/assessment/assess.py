"""One cell's assessment: its posterior, and the band of the share of its surface."""

from dataclasses import dataclass, field

from scipy.special import ndtr

from coverlife.engine.assessment import budget
from coverlife.engine.assessment.lives import Lives, events_of, quantiles
from coverlife.engine.assessment.updating import Results, Structures, Update
from coverlife.engine.results import variables
from coverlife.engine.sampling.factors import Posterior
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.inputs.factors import Factor
from coverlife.study.observations.observation import Observations
from coverlife.study.settings.sampling import Sampling
from coverlife.study.study import Study


@dataclass(frozen=True)
class Assessment:
    posterior: Posterior | None
    results: Results
    errors: dict[str, Array]  # of Pf, from the sample of structures, by limit state
    resolved: bool = True
    means: dict[str, Array] = field(default_factory=dict)  # the Pf that each error is of
    drawn: dict[str, Array] = field(default_factory=dict)  # scores of equally likely structures


def assess(study: Study, cell: Cell, observations: Observations, sampling: Sampling) -> Assessment:
    """Of a cell that has no treatment."""
    if not (sizes := cell.factors()):
        return Assessment(None, {}, {})
    events, spot_count = events_of(study, cell), budget.spots_for_events(study, observations)
    update = Update(study, cell, observations, sampling)
    values = (events.values_in_one + update.shares.size) * spot_count
    count = budget.structures(sampling, values, share=1.0 if update.observed else 0.5)
    if update.observed:
        structures = update.structures(list(sizes), count)
        results = update.evidence(structures)
    else:
        structures, results = Structures.prior(list(sizes), sampling.seed, count), {}
    if not structures.resolved:
        return Assessment(None, results, {}, resolved=False)
    # On other spots than a count was held against, their noise would widen the band.
    spots = events.spots(sampling.seed, max(spot_count, update.counted_spots))
    lives = Lives.of(study, events, structures, spots)
    results |= lives.results
    if study.keeps_factors:
        results |= factors(structures, sizes)
    # From the worst to the best, so that even steps along the weights give an even mix.
    scores = {name: own.ravel()[lives.order] for name, own in structures.scores.items()}
    weights = structures.weights.ravel()[lives.order]
    drawn = Structures(scores, weights).drawn(variables.STRUCTURES)
    if not structures.observed:
        return Assessment(None, results, {}, drawn=drawn)
    posterior = Posterior({name: scores[name] for name in structures.observed}, weights)
    return Assessment(posterior, results, lives.errors, means=lives.means, drawn=drawn)


def factors(structures: Structures, sizes: dict[str, Factor]) -> Results:
    weights, drawn = structures.weights.ravel(), structures.drawn(variables.DRAWS)
    found: Results = {"factor_quantile": {}, "factor_draw": {}}
    for name, size in sizes.items():
        scores = variables.LEVEL_SCORES
        if name in structures.observed:
            scores = quantiles(structures.scores[name].ravel(), weights, ndtr(scores))
        found["factor_quantile"][name,] = size.at(scores)
        found["factor_draw"][name,] = size.at(drawn[name])
    return found
