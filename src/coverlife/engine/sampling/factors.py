"""What is known of a structure's own levels: weighted points in the scores of their factors."""

from dataclasses import dataclass
from functools import cached_property
from math import log1p, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from coverlife.physics.declare import Array


def _log_sd(uncertainty: float) -> float:
    return sqrt(log1p(uncertainty**2))


def factor_at(scores: Array, uncertainty: float) -> Array:
    """The lognormal factor of mean 1."""
    width = _log_sd(uncertainty)
    return np.exp(width * scores - width**2 / 2)


def score_of(factor: Array, uncertainty: float) -> Array:
    width = _log_sd(uncertainty)
    return np.log(factor) / width + width / 2


@dataclass(frozen=True, eq=False)
class Posterior:
    scores: dict[str, Array]  # for each input that it has a say on
    weights: Array

    @cached_property
    def _edges(self) -> Array:
        return np.cumsum(self.weights)[:-1] / self.weights.sum()

    def points_at(self, scores: Array) -> NDArray[np.intp]:
        """Turns standard normal scores into points, each drawn as often as its weight says."""
        return np.searchsorted(self._edges, ndtr(scores))

    def score(self, points: NDArray[np.intp], name: str) -> Array:
        return self.scores[name][points]
