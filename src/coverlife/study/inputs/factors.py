"""What is not known of one structure: factors on an input's level, and on its scatter."""

from dataclasses import dataclass
from math import exp, expm1, log, log1p, sqrt

import numpy as np

from coverlife.physics.declare import Array

ON_CV = ".cv"  # ends the name of a factor on a scatter. One on a level has its input's name.
_SDS_WITHIN = 1.645  # nine times in ten


@dataclass(frozen=True)
class Factor:
    """It is lognormal, and all the spots of one structure share it."""

    cv: float
    has_median_1: bool = False  # or else a mean of 1

    @property
    def _width(self) -> float:
        return sqrt(log1p(self.cv**2))

    @property
    def _centre(self) -> float:
        return 0.0 if self.has_median_1 else -(self._width**2) / 2

    @property
    def mean(self) -> float:
        return exp(self._width**2 / 2) if self.has_median_1 else 1.0

    def at(self, scores: Array) -> Array:
        return np.exp(self._width * scores + self._centre)

    def score_of(self, values: Array) -> Array:
        return (np.log(values) - self._centre) / self._width


def cv_within(ratio: float) -> float:
    """Of a factor of median 1 that lies between 1/ratio and ratio nine times in ten."""
    return sqrt(expm1((log(ratio) / _SDS_WITHIN) ** 2))


def input_of(factor_name: str) -> str:
    return factor_name.removesuffix(ON_CV)
