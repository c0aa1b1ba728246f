"""Probability laws, each as a map from a standard normal score to a value.

Scores, unlike uniform numbers, keep their precision in both tails and are what a Gaussian
copula correlates.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import exp, inf, lgamma, log, log1p, pi, sqrt
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.special import betaincinv, log_ndtr, ndtr, ndtri, ndtri_exp

from coverlife.physics.declare import Array
from coverlife.physics.tabulated import Tabulated

LEAST_KEPT_SHARE = 1e-6


class Moments(NamedTuple):
    mean: float
    sd: float


@dataclass(frozen=True)
class Distribution(ABC):
    """`mean` and `sd` are those of the quantity itself, before any truncation."""

    name: ClassVar[str]
    mean: float
    sd: float
    low: float = -inf
    high: float = inf

    def __post_init__(self) -> None:
        if not self.sd > 0:
            raise ValueError("a distribution needs an sd above 0.")

    @abstractmethod
    def draw(self, score: Array) -> Array:
        """The quantile at Φ(score)."""

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high


class Truncatable(Distribution):
    """A law that `low` and `high` cut off."""

    floor: ClassVar[float] = -inf

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mean <= self.floor:
            raise ValueError(f"a {self.name} law needs a mean above 0. Raise it, or use normal.")
        if self._truncated and self._kept[1] < LEAST_KEPT_SHARE:
            raise ValueError("min and max leave almost nothing of this law. Check their units.")

    @abstractmethod
    def _value(self, score: Array) -> Array: ...

    @abstractmethod
    def _score(self, value: float) -> float: ...

    @property
    def _truncated(self) -> bool:
        return self.low > self.floor or self.high < inf

    @cached_property
    def _kept(self) -> tuple[float, float]:
        """The probability below `low`, and between `low` and `high`."""
        with np.errstate(all="ignore"):
            below, upto = (
                ndtr(self._score(bound)) if bound > self.floor else 0.0
                for bound in (self.low, self.high)
            )
        return below, upto - below

    @property
    def cut_share(self) -> float:
        return 1 - self._kept[1]

    @property
    def support(self) -> tuple[float, float]:
        return max(self.low, self.floor), self.high

    def draw(self, score: Array) -> Array:
        if not self._truncated:
            return self._value(score)
        below, kept = self._kept
        share = np.clip(below + kept * ndtr(score), 1e-300, 1 - 1e-16)
        return np.clip(self._value(ndtri(share)), self.low, self.high)


class Normal(Truncatable):
    name = "normal"

    def _value(self, score: Array) -> Array:
        return self.mean + self.sd * score

    def _score(self, value: float) -> float:
        return (value - self.mean) / self.sd


class Lognormal(Truncatable):
    name = "lognormal"
    floor = 0.0

    @cached_property
    def _log_moments(self) -> tuple[float, float]:
        variance = log1p((self.sd / self.mean) ** 2)
        return log(self.mean) - variance / 2, sqrt(variance)

    def _value(self, score: Array) -> Array:
        centre, width = self._log_moments
        return np.exp(centre + width * score)

    def _score(self, value: float) -> float:
        centre, width = self._log_moments
        return (log(value) - centre) / width


class Gumbel(Truncatable):
    """The law of largest values."""

    name = "gumbel"

    @cached_property
    def _mode_and_scale(self) -> tuple[float, float]:
        scale = self.sd * sqrt(6) / pi
        return self.mean - np.euler_gamma * scale, scale

    def _value(self, score: Array) -> Array:
        mode, scale = self._mode_and_scale
        return mode - scale * np.log(-log_ndtr(score))

    def _score(self, value: float) -> float:
        mode, scale = self._mode_and_scale
        return ndtri_exp(-np.exp((mode - value) / scale))


class Weibull(Truncatable):
    """The two-parameter law."""

    name = "weibull"
    floor = 0.0

    @cached_property
    def _power_and_scale(self) -> tuple[float, float]:
        from scipy.optimize import brentq  # slow to import, and few studies need it

        wanted = log1p((self.sd / self.mean) ** 2)
        power = brentq(lambda p: lgamma(1 + 2 * p) - 2 * lgamma(1 + p) - wanted, 0, 100)
        return power, self.mean / exp(lgamma(1 + power))

    def _value(self, score: Array) -> Array:
        power, scale = self._power_and_scale
        return scale * (-log_ndtr(-score)) ** power

    def _score(self, value: float) -> float:
        power, scale = self._power_and_scale
        return -ndtri_exp(-np.power(value / scale, 1 / power))


class Uniform(Distribution):
    name = "uniform"

    @classmethod
    def between(cls, low: float, high: float) -> "Uniform":
        return cls((low + high) / 2, (high - low) / sqrt(12), low, high)

    def draw(self, score: Array) -> Array:
        return self.low + (self.high - self.low) * ndtr(score)


class Beta(Distribution):
    name = "beta"

    def __post_init__(self) -> None:
        if not self.low < self.mean < self.high:
            raise ValueError("the mean of a beta law must lie between its min and max.")
        if self.sd**2 >= self._largest_variance:
            raise ValueError(
                f"no beta law with this mean, min and max has an sd of {self.sd:.4g}. "
                f"Give an sd below {sqrt(self._largest_variance):.4g}."
            )

    @property
    def _largest_variance(self) -> float:
        return (self.mean - self.low) * (self.high - self.mean)

    def draw(self, score: Array) -> Array:
        total = self._largest_variance / self.sd**2 - 1
        first = total * (self.mean - self.low) / (self.high - self.low)
        share = np.clip(_beta_quantile(first, total - first)(score), 0.0, 1.0)
        return self.low + (self.high - self.low) * share


class BetaAboutModel(Distribution):
    """A beta law between `low` and `high` whose mean a model gives. `sd` is its CV."""

    name = "beta"

    def draw(self, score: Array) -> Array:
        return self.about(np.asarray(self.mean), score)

    def room(self, mean: Array) -> Array:
        """The largest CV that a beta law of this mean can have, less the one asked for."""
        return np.sqrt((mean - self.low) * (self.high - mean)) / np.abs(mean) - self.sd

    def about(self, mean: Array, score: Array) -> Array:
        width = self.high - self.low
        # A mean near a bound leaves no room for the scatter, which is then as wide as can be.
        total = np.fmax((mean - self.low) * (self.high - mean) / (self.sd * mean) ** 2 - 1, 1e-3)
        first = total * (mean - self.low) / width
        if np.ndim(first):
            share = betaincinv(first, total - first, ndtr(score))
        else:
            share = _beta_quantile(float(first), float(total - first))(score)
        return np.where(np.isnan(share), mean, self.low + width * np.clip(share, 0.0, 1.0))


@lru_cache(maxsize=1024)
def _beta_quantile(first: float, second: float) -> Callable[[Array], Array]:
    """SciPy's takes a microsecond a value, so a table stands in wherever it is exact enough."""

    def exact(score: Array) -> Array:
        lower = score < 0
        tail = betaincinv(
            np.where(lower, first, second), np.where(lower, second, first), ndtr(-abs(score))
        )
        return np.where(lower, tail, 1 - tail)

    table = Tabulated(exact, -8, 8, 1024)
    return table if table.error() < 1e-8 else exact


@dataclass(frozen=True)
class Empirical(Distribution):
    """Resamples readings, shifted and stretched where the grid sets another mean or sd."""

    name = "empirical"
    deviations: tuple[float, ...] = ()  # the readings less their mean, over their sd; ascending

    @cached_property
    def _values(self) -> Array:
        return np.clip(self.mean + self.sd * np.array(self.deviations), self.low, self.high)

    @property
    def support(self) -> tuple[float, float]:
        return self._values[0], self._values[-1]

    def draw(self, score: Array) -> Array:
        return self._values.take((ndtr(score) * len(self._values)).astype(np.intp), mode="clip")


DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "uniform": Uniform,
    "beta": Beta,
    "empirical": Empirical,
}
