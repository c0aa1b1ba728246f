"""Probability laws, each as a map from a standard normal score to a value.

Scores, unlike uniform numbers, keep their precision in both tails and are what a Gaussian
copula correlates.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import inf, log, pi, sqrt
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy.special import betaincinv, gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from coverlife.physics.declare import Array
from coverlife.physics.tabulated import Tabulated

LEAST_KEPT_SHARE = 1e-6

Pair = tuple[Any, Any]  # of numbers, or of arrays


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
    """A law that `low` and `high` cut off. It has two parameters, which follow from the sd."""

    floor: ClassVar[float] = -inf

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mean <= self.floor:
            raise ValueError(f"a {self.name} law needs a mean above 0. Raise it, or use normal.")
        if self._truncated and self._own_kept[1] < LEAST_KEPT_SHARE:
            raise ValueError("min and max leave almost nothing of this law. Check their units.")

    @abstractmethod
    def _parameters(self, sd: Any) -> Pair: ...

    @abstractmethod
    def _value(self, score: Array, parameters: Pair) -> Array: ...

    @abstractmethod
    def _score(self, value: float, parameters: Pair) -> Any: ...

    @property
    def _truncated(self) -> bool:
        return self.low > self.floor or self.high < inf

    def _kept(self, parameters: Pair) -> Pair:
        """The probability below `low`, and between `low` and `high`."""
        with np.errstate(all="ignore"):
            below, upto = (
                ndtr(self._score(bound, parameters)) if bound > self.floor else 0.0
                for bound in (self.low, self.high)
            )
        return below, upto - below

    @cached_property
    def _own_parameters(self) -> Pair:
        return self._parameters(self.sd)

    @cached_property
    def _own_kept(self) -> Pair:
        return self._kept(self._own_parameters)

    @property
    def cut_share(self) -> float:
        return 1 - self._own_kept[1]

    @property
    def support(self) -> tuple[float, float]:
        return max(self.low, self.floor), self.high

    def draw(self, score: Array, wider: Array | None = None) -> Array:
        """`wider` multiplies the sd of each draw, and leaves the mean."""
        parameters = self._own_parameters if wider is None else self._parameters(self.sd * wider)
        if not self._truncated:
            return self._value(score, parameters)
        below, kept = self._own_kept if wider is None else self._kept(parameters)
        share = np.clip(below + kept * ndtr(score), 1e-300, 1 - 1e-16)
        return np.clip(self._value(ndtri(share), parameters), self.low, self.high)


class Normal(Truncatable):
    name = "normal"

    def _parameters(self, sd: Any) -> Pair:
        return self.mean, sd

    def _value(self, score: Array, parameters: Pair) -> Array:
        return self.mean + parameters[1] * score

    def _score(self, value: float, parameters: Pair) -> Any:
        return (value - self.mean) / parameters[1]


class Lognormal(Truncatable):
    name = "lognormal"
    floor = 0.0

    def _parameters(self, sd: Any) -> Pair:
        variance = np.log1p((sd / self.mean) ** 2)
        return log(self.mean) - variance / 2, np.sqrt(variance)

    def _value(self, score: Array, parameters: Pair) -> Array:
        centre, width = parameters
        return np.exp(centre + width * score)

    def _score(self, value: float, parameters: Pair) -> Any:
        centre, width = parameters
        return (log(value) - centre) / width


class Gumbel(Truncatable):
    """The law of largest values."""

    name = "gumbel"

    def _parameters(self, sd: Any) -> Pair:
        scale = sd * sqrt(6) / pi
        return self.mean - np.euler_gamma * scale, scale

    def _value(self, score: Array, parameters: Pair) -> Array:
        mode, scale = parameters
        return mode - scale * np.log(-log_ndtr(score))

    def _score(self, value: float, parameters: Pair) -> Any:
        mode, scale = parameters
        return ndtri_exp(-np.exp((mode - value) / scale))


class Weibull(Truncatable):
    """The two-parameter law."""

    name = "weibull"
    floor = 0.0

    def _parameters(self, sd: Any) -> Pair:
        from scipy.optimize import brentq  # slow to import, and few studies need it

        def spread(power: Any) -> Any:
            return gammaln(1 + 2 * power) - 2 * gammaln(1 + power)

        wanted = np.log1p((sd / self.mean) ** 2)
        if np.ndim(wanted):  # too many for a root search each
            powers = np.geomspace(1e-5, 100, 4096)
            power = np.exp(np.interp(np.log(wanted), np.log(spread(powers)), np.log(powers)))
        else:
            power = brentq(lambda p: spread(p) - wanted, 0, 100)
        return power, self.mean / np.exp(gammaln(1 + power))

    def _value(self, score: Array, parameters: Pair) -> Array:
        power, scale = parameters
        return scale * (-log_ndtr(-score)) ** power

    def _score(self, value: float, parameters: Pair) -> Any:
        power, scale = parameters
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


def even_scores(count: int) -> Array:
    """Normal scores that each stand for an equal share, for a mean without random draws."""
    return ndtri((np.arange(count) + 0.5) / count)
