"""What is known of a structure's own levels: weighted points in the scores of their factors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from coverlife.engine.sampling.blocks import Drawn, sample_column
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import Array
from coverlife.study.inputs.factors import ON_CV, input_of


def factor_column(catalogue: Catalogue, name: str, redrawn: bool = False) -> int:
    what = Drawn.CV_FACTOR if name.endswith(ON_CV) else Drawn.LEVEL_FACTOR
    return sample_column(catalogue.columns[input_of(name)], redrawn, what)


@dataclass(frozen=True, eq=False)
class Posterior:
    scores: dict[str, Array]  # for each factor that it has a say on
    weights: Array

    @cached_property
    def _edges(self) -> Array:
        return np.cumsum(self.weights)[:-1] / self.weights.sum()

    def points_at(self, scores: Array) -> NDArray[np.intp]:
        """Turns standard normal scores into points, each drawn as often as its weight says."""
        return np.searchsorted(self._edges, ndtr(scores))

    def score(self, points: NDArray[np.intp], name: str) -> Array:
        return self.scores[name][points]
