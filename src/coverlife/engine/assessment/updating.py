"""From a cell's observations to weighted structures, with the evidence on how well they fit."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from coverlife.engine.assessment import budget
from coverlife.engine.assessment.counts import Counts
from coverlife.engine.assessment.nested import Scores, sobol_scores
from coverlife.engine.assessment.proposal import (
    Proposal,
    adapted,
    effective_size,
    in_families,
    normalised,
)
from coverlife.engine.assessment.readings import Readings
from coverlife.physics.declare import Array
from coverlife.study.checks.needs import Cell
from coverlife.study.observations.kinds import Count, Measured, Observations
from coverlife.study.options.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

FEWEST_EFFECTIVE = 100
WIDER_SCATTER = 1.7
_STAGE_POINTS, _CHECKED_POINTS = 512, 32
_QUIET, _TOO_NOISY = 0.5, 1.2  # sd of the log-likelihood from one sample of spots to the next
_MOST_NANOSECONDS = 8e7  # for the readings' likelihood of one structure


@dataclass(frozen=True)
class Structures:
    """Each replicate has its own, and its weights sum to its share."""

    scores: dict[str, Array]  # over (replicates, structures)
    weights: Array
    observed: list[str] = field(default_factory=list)  # the others are as the prior has them
    # Variables of the cube, each by its labels along the leading dimensions.
    evidence: dict[str, dict[tuple[Any, ...], float]] = field(default_factory=dict)
    resolved: bool = True

    @classmethod
    def prior(cls, names: list[str], seed: int, count: int) -> "Structures":
        normal = sobol_scores(seed + 1, len(names), count // REPLICATES)
        scores = dict(zip(names, normal.transpose(1, 0, 2), strict=True))
        return cls(scores, np.full((REPLICATES, count // REPLICATES), 1 / count))

    def of_replicate(self, number: int) -> Scores:
        return {name: scores[number] for name, scores in self.scores.items()}

    def drawn(self, count: int) -> dict[str, Array]:
        """So many of equal weight."""
        points = np.searchsorted(self.weights.cumsum()[:-1], (np.arange(count) + 0.5) / count)
        return {name: scores.ravel()[points] for name, scores in self.scores.items()}


class Update:
    def __init__(self, study: Study, cell: Cell, observations: Observations, sampling: Sampling):
        self.sampling, self.seed = sampling, sampling.seed
        self.counts = Counts(study, cell, [o for o in observations if isinstance(o, Count)])
        self.readings = Readings(study, cell, [o for o in observations if isinstance(o, Measured)])
        self.observed = list(
            dict.fromkeys(self.readings.nested.factors + self.counts.nested.factors)
        )
        self.count_spots = budget.spots_for_events(study, observations)
        self.reading_spots = budget.FEWEST_SPOTS

    def structures(self, names: list[str], count: int) -> Structures:
        """About `count` of them, with a score for each of these uncertain inputs."""
        proposal, noise = self._settled()
        names, size = list(dict.fromkeys(self.observed + names)), len(self.observed)
        family = self._family(count, least=512)
        normal = sobol_scores(self.seed + 1, len(names), count // REPLICATES).copy()
        logs, chances = [], []
        for replicate, own in enumerate(normal):
            own[:size], log_ratio = proposal.draw(self._in_families(own[:size], family))
            log_likelihood, own_chances = self._log_likelihood(own[:size], replicate, family)
            logs.append(log_ratio + log_likelihood)
            chances.append(own_chances)
        weights, all_chances = normalised(np.array(logs)) / REPLICATES, np.hstack(chances)
        effective = effective_size(weights.reshape(-1, family).sum(axis=1))
        impossible = weights.ravel()[self.counts.ruled_out(all_chances)].sum()
        resolved = effective >= FEWEST_EFFECTIVE and noise < _TOO_NOISY and impossible < 0.01
        scores = dict(zip(names, normal.transpose(1, 0, 2), strict=True))
        found = Structures(scores, weights, self.observed, resolved=bool(resolved))
        found.evidence.update(self._of_counts(count, all_chances, weights.ravel()))
        found.evidence.update(self._of_readings(found.drawn(_CHECKED_POINTS)))
        found.evidence["effective_samples"] = {(): effective}
        found.evidence["factor_shift"] = {(n,): (scores[n] * weights).sum() for n in self.observed}
        return found

    def _family(self, count: int, least: int, share: float = 1.0) -> int:
        """How many structures share one evaluation of the readings."""
        each = self.readings.nanoseconds * self._spots_of_readings().shape[2]
        return max(count // budget.structures(self.sampling, each, least, share), 1) if each else 1

    def _spots_of_readings(self) -> Array:
        return self.readings.nested.spots(self.seed, self.reading_spots)

    def _in_families(self, normal: Array, size: int) -> Array:
        return in_families(normal, len(self.readings.nested.factors), size)

    def _log_likelihood(self, scores: Array, replicate: int, family: int) -> tuple[Array, Array]:
        """With the chances behind that of the counts."""
        counts, readings = self.counts, self.readings
        factors = dict(zip(self.observed, scores, strict=True))
        chances = counts.chances(
            factors, counts.nested.spots(self.seed, self.count_spots)[replicate]
        )
        heads = {name: values[::family] for name, values in factors.items()}
        spots = self._spots_of_readings()[replicate]
        of_readings = np.repeat(readings.log_likelihood(heads, spots).sum(axis=0), family)
        return counts.log_likelihood(chances, self.count_spots) + of_readings, chances

    def _settled(self) -> tuple[Proposal, float]:
        """The proposal, with spots added until the readings' likelihood is smooth around it."""
        size = len(self.observed)
        proposal, points = Proposal.wide(size), _STAGE_POINTS * (1 + (size > 4))
        normal = sobol_scores(self.seed + 2, size, points)
        dearest = _MOST_NANOSECONDS * max(budget.effort(self.sampling), 1)
        most_spots = min(budget.MOST_SPOTS, dearest / max(self.readings.nanoseconds, 1))
        while True:
            proposal = self._adapted(proposal, normal)
            noise = self._noise(proposal.draw(0.8 * normal[0, :, :16])[0])
            if noise < _QUIET or 4 * self.reading_spots > most_spots:
                return proposal, noise
            self.reading_spots *= 4

    def _adapted(self, start: Proposal, normal: Array) -> Proposal:
        """`normal` is over (stages, factors, structures)."""
        least = 64 * len(self.readings.nested.factors) or 1
        family = self._family(normal.shape[2], least, share=0.1)
        return adapted(
            start,
            lambda scores: self._log_likelihood(scores, 0, family)[0],
            lambda stage: self._in_families(normal[stage], family),
        )

    def _noise(self, scores: Array) -> float:
        """What all structures share cancels, since each replicate's weights are normalised."""
        factors = dict(zip(self.observed, scores, strict=True))
        samples = self._spots_of_readings()[:4]
        logs = np.array(
            [self.readings.log_likelihood(factors, spots).sum(axis=0) for spots in samples]
        )
        return float(np.sqrt((logs - logs.mean(axis=1, keepdims=True)).var(axis=0, ddof=1).mean()))

    def _of_counts(self, count: int, chances: Array, weights: Array) -> dict[str, Any]:
        counts = self.counts
        prior = Structures.prior(self.observed, self.seed, max(count // 4, 512))
        samples = counts.nested.spots(self.seed, self.count_spots)
        before = np.hstack(
            [counts.chances(prior.of_replicate(i), s) for i, s in enumerate(samples)]
        )
        labels = [(observation.number,) for observation in counts.observations]
        found = {
            "observation_expected": counts.expected(before),
            "observation_prior_tail": counts.tails(before, prior.weights.ravel()),
            "observation_tail": counts.tails(chances, weights),
        }
        return {name: dict(zip(labels, values, strict=True)) for name, values in found.items()}

    def _of_readings(self, factors: Scores) -> dict[str, Any]:
        """Bayes factors for more scatter and for more error, each against the study as it is."""
        readings = self.readings
        spots = self._spots_of_readings()[0]
        usual = readings.log_likelihood(factors, spots)

        def gain(changed: Array, before: Array) -> float:
            return float(np.logaddexp.reduce(changed - before) - np.log(len(before)))

        rough = readings.log_likelihood(factors, spots, error=2.0)
        widths = 1 + (WIDER_SCATTER - 1) * np.eye(len(spots))
        return {
            "observation_misfit": {
                (item.number,): gain(*pair)
                for item, *pair in zip(readings.observations, rough, usual, strict=True)
            },
            "excess_scatter": {
                (name,): gain(
                    readings.log_likelihood(factors, spots, own).sum(axis=0), usual.sum(axis=0)
                )
                for name, own in zip(readings.nested.scattering, widths, strict=True)
            },
        }
