"""Adaptive importance sampling: a law for the factors' scores that closes in on their posterior."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from coverlife.physics.declare import Array

_FREEDOM = 7  # tails heavier than any posterior's, which are at most the normal prior's
_STAGES, _KEPT_SHARE = 16, 0.2


@dataclass(frozen=True)
class Proposal:
    """Student's t along each axis. The root is triangular, so a score follows only earlier ones."""

    centre: Array
    root: Array

    @classmethod
    def wide(cls, size: int) -> "Proposal":
        return cls(np.zeros(size), 1.3 * np.eye(size))

    @classmethod
    def fitted(cls, scores: Array, weights: Array) -> "Proposal":
        centre = (scores * weights).sum(axis=1)
        spread = np.einsum(
            "im,jm,m->ij", scores - centre[:, None], scores - centre[:, None], weights
        )
        return cls(centre, np.linalg.cholesky(spread + 1e-10 * np.eye(len(centre))))

    def turned(self) -> "Proposal":
        """The same spread, with its narrowest direction first. Its root is not triangular.

        That direction is the one which a count pins down, and which decides the life. Sobol'
        points are at their most even along an axis.
        """
        variances, axes = np.linalg.eigh(self.root @ self.root.T)
        signs = np.sign(axes[np.abs(axes).argmax(axis=0), range(len(axes))])
        return Proposal(self.centre, axes * signs * np.sqrt(variances))

    def draw(self, normal: Array) -> tuple[Array, Array]:
        """Scores over (factors, structures), and the log of their prior density over this law's."""
        t = stdtrit(_FREEDOM, ndtr(normal))
        scores = self.centre[:, None] + np.einsum("ij,jm->im", self.root, t)
        return scores, ((_FREEDOM + 1) * np.log1p(t**2 / _FREEDOM) - scores**2).sum(axis=0) / 2


def normalised(log_weights: Array) -> Array:
    """Weights that sum to 1 along the last axis."""
    finite = np.clip(np.nan_to_num(log_weights, nan=-np.inf), -1e300, 1e300)
    weights = np.exp(finite - finite.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def effective_size(weights: Array) -> float:
    return float(1 / (weights**2).sum())


def in_families(normal: Array, shared: int, size: int) -> Array:
    """Runs of `size` structures agree in their first factors, whose likelihood is dear."""
    found = normal.copy()
    found[:shared] = np.repeat(normal[:shared, : normal.shape[1] // size], size, axis=1)
    return found


def adapted(
    start: Proposal, log_likelihood: Callable[[Array], Array], normal: Callable[[int], Array]
) -> Proposal:
    """Each stage flattens the weights just enough to fit the next, until none is needed."""
    proposal = start
    for stage in range(_STAGES):
        scores, log_ratio = proposal.draw(normal(stage))
        log_weights, power = log_ratio + log_likelihood(scores), 1.0
        if (possible := np.isfinite(log_weights)).any():  # or a lone one would take all the weight
            log_weights[~possible] = log_weights[possible].min() - 20
        while (
            effective_size(weights := normalised(power * log_weights)) < _KEPT_SHARE * len(weights)
            and power > 1e-12
        ):
            power *= 0.7
        proposal = Proposal.fitted(scores, weights)
        if power == 1:
            break
    return proposal
