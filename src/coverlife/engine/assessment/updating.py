"""From a cell's observations to weighted structures, with the evidence on how well they fit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from coverlife.engine.assessment import budget, proposal
from coverlife.engine.assessment.likelihood import Likelihood
from coverlife.engine.assessment.nested import Scores, sobol_scores
from coverlife.engine.assessment.proposal import Proposal
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.observations.measured import log_bayes_factor
from coverlife.study.observations.observation import Observation, Observations, SampledSpots
from coverlife.study.settings.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

Results = dict[str, dict[tuple[Any, ...], Array | float]]  # by variable, then by leading labels

FEWEST_EFFECTIVE = 100
_STAGE_POINTS, _CHECKED_POINTS = 512, 32
_QUIET, _TOO_NOISY = 0.5, 1.2  # sd of the log-likelihood from one sample of spots to the next


@dataclass(frozen=True)
class Structures:
    """Each replicate has its own, and its weights sum to its share."""

    scores: dict[str, Array]  # over (replicates, structures)
    weights: Array
    observed: list[str] = field(default_factory=list)  # the others are as the prior has them
    effective: float = np.inf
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


def _noise(likelihood: Likelihood, factors: Scores, spots: Array) -> float:
    """What all structures share cancels, since each replicate's weights are normalised."""
    logs = np.array([likelihood.log_likelihood(factors, own) for own in spots[:4]])
    possible = np.isfinite(logs).all(axis=0)
    if 2 * possible.sum() < len(possible):
        return np.inf
    logs = logs[:, possible]
    return float(np.sqrt((logs - logs.mean(axis=1, keepdims=True)).var(axis=0, ddof=1).mean()))


class Update:
    """The observations of single spots and those of shares each have their own sample of spots."""

    def __init__(self, study: Study, cell: Cell, observations: Observations, sampling: Sampling):
        self._study, self._cell, self._sampling, self._seed = study, cell, sampling, sampling.seed
        self.singles = Likelihood(study, cell, [o for o in observations if o.reads_single_spots])
        self.shares = Likelihood(study, cell, [o for o in observations if not o.reads_single_spots])
        self.observed = list(
            dict.fromkeys(self.singles.nested.factors + self.shares.nested.factors)
        )
        count = budget.spots_for_events(study, observations)
        self._share_spots = self.shares.nested.spots(self._seed, count)
        self._single_spots = self.singles.nested.spots(self._seed, budget.FEWEST_SPOTS)

    @property
    def counted_spots(self) -> int:
        """How many a count is held against. Finding the structures may raise it."""
        return int(self._share_spots.shape[2])

    def structures(self, names: list[str], count: int) -> Structures:
        """At most `count` of them, with a score for each of these uncertain inputs."""
        first_size, (law, noise) = self._share_spots.shape[2], self._settled()
        if (size := self._share_spots.shape[2]) > first_size:
            count = min(count, budget.structures(self._sampling, self.shares.size * size))
        if not self.singles.observations:
            law, fewer = law.turned(), budget.first_try(count)
            found = self._weighted(law, noise, names, fewer)
            if fewer == count or found.effective >= budget.ENOUGH_EFFECTIVE * fewer:
                return found
        return self._weighted(law, noise, names, count)

    def _weighted(self, law: Proposal, noise: float, names: list[str], count: int) -> Structures:
        names, size = list(dict.fromkeys(self.observed + names)), len(self.observed)
        family = self._family(count, least=512)
        normal = sobol_scores(self._seed + 1, len(names), count // REPLICATES).copy()
        logs = np.empty((REPLICATES, count // REPLICATES))
        for replicate, own in enumerate(normal):
            own[:size], log_ratio = law.draw(self._in_families(own[:size], family))
            logs[replicate] = log_ratio + self._log_likelihood(own[:size], replicate, family)
        weights = proposal.normalised(logs) / REPLICATES
        effective = proposal.effective_size(weights.reshape(-1, family).sum(axis=1))
        possible = np.isfinite(logs).any(axis=1).all()
        resolved = bool(possible and effective >= FEWEST_EFFECTIVE and noise < _TOO_NOISY)
        scores = dict(zip(names, normal.transpose(1, 0, 2), strict=True))
        return Structures(scores, weights, self.observed, effective, resolved)

    def _family(self, count: int, least: int, share: float = 1.0) -> int:
        """How many structures share one evaluation of the single spots."""
        values = self.singles.size * self._single_spots.shape[2]
        own = budget.structures(self._sampling, values, least, share)
        # A power of two, so that the families fill the count.
        return 2 ** (max(count // own, 1).bit_length() - 1) if values else 1

    def _in_families(self, normal: Array, size: int) -> Array:
        return proposal.in_families(normal, len(self.singles.nested.factors), size)

    def _log_likelihood(self, scores: Array, replicate: int, family: int) -> Array:
        factors = dict(zip(self.observed, scores, strict=True))
        heads = {name: values[::family] for name, values in factors.items()}
        singles = self.singles.log_likelihood(heads, self._single_spots[replicate])
        shares = self.shares.log_likelihood(factors, self._share_spots[replicate])
        return shares + np.repeat(singles, family)

    def _settled(self) -> tuple[Proposal, float]:
        """The proposal, with spots added until the likelihood is smooth around it."""
        size = len(self.observed)
        law, points = Proposal.wide(size), _STAGE_POINTS if size <= 4 else 2 * _STAGE_POINTS
        normal = sobol_scores(self._seed + 2, size, points)
        while True:
            law = self._adapted(law, normal)
            near = dict(zip(self.observed, law.draw(0.8 * normal[0, :, :16])[0], strict=True))
            noise = _noise(self.singles, near, self._single_spots)
            singles = self._enough(self.singles, self._single_spots, noise)
            shares = self._enough(
                self.shares, self._share_spots, _noise(self.shares, near, self._share_spots)
            )
            if singles is self._single_spots and shares is self._share_spots:
                return law, noise
            self._single_spots, self._share_spots = singles, shares

    def _enough(self, likelihood: Likelihood, spots: Array, noise: float) -> Array:
        """These spots, or four times as many if those are needed and can be afforded."""
        more = 4 * spots.shape[2]
        if noise < _QUIET or more == 4 or more > budget.most_spots(self._sampling, likelihood.size):
            return spots
        return likelihood.nested.spots(self._seed, more)

    def _adapted(self, start: Proposal, normal: Array) -> Proposal:
        """`normal` is over (stages, factors, structures)."""
        least = 64 * len(self.singles.nested.factors) or 1
        family = self._family(normal.shape[2], least, share=0.1)
        return proposal.adapted(
            start,
            lambda scores: self._log_likelihood(scores, 0, family),
            lambda stage: self._in_families(normal[stage], family),
        )

    def evidence(self, posterior: Structures) -> Results:
        """On how well the prior and the posterior fit the observations."""
        weights = posterior.weights
        found: Results = {
            "effective_samples": {(): posterior.effective},
            "factor_shift": {(n,): (posterior.scores[n] * weights).sum() for n in self.observed},
            "excess_scatter": self._excess_scatter(posterior.drawn(_CHECKED_POINTS)),
        }

        def prior(count: int) -> Scores:
            normal = sobol_scores(self._seed + 1, len(self.observed), count)[0]
            return dict(zip(self.observed, normal, strict=True))

        for item in (*self.singles.observations, *self.shares.observations):
            before, after = (partial(self._over, item, draw) for draw in (prior, posterior.drawn))
            for name, value in item.evidence(before, after).items():
                found.setdefault(name, {})[item.number,] = value
        return found

    def _over(
        self,
        item: Observation,
        draw: Callable[[int], Scores],
        function: Callable[[SampledSpots], Array],
        count: int,
    ) -> Array:
        alone = Likelihood(self._study, self._cell, [item])
        spots = self._single_spots if item.reads_single_spots else self._share_spots
        return alone.summed(
            [function], draw(count), alone.nested.spots(self._seed, spots.shape[2])[0]
        )

    def _excess_scatter(self, factors: Scores) -> dict[tuple[Any, ...], Array | float]:
        spots, found = self._single_spots[0], dict[tuple[Any, ...], Array | float]()
        usual = self.singles.log_likelihood(factors, spots)
        for name in self.singles.scattering:
            wider = Likelihood(self._study, self._cell, self.singles.observations, wider=name)
            found[name,] = log_bayes_factor(wider.log_likelihood(factors, spots), usual)
        return found
