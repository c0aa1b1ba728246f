"""Corrosion in time: the objects that `corrosion_rate` models return.

`years` count from initiation, currents are in µA/cm², and penetrations are in mm of radius.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import lambertw

from coverlife.physics.declare import Array

MM_PER_YEAR = 0.0116  # of steel lost at 1 µA/cm², by Faraday's law
_SHORTEST, _LONGEST = 1e-12, 1e6  # years searched for an inverse


class CorrosionLaw(ABC):
    @abstractmethod
    def current(self, years: Array) -> Array: ...

    @abstractmethod
    def penetration(self, years: Array) -> Array: ...

    def time_to(self, depth: Array) -> Array:
        """The years until this penetration, or +inf. With no current, even 0 is never reached."""
        most = self.penetration(np.asarray(_LONGEST))
        low = np.full(np.broadcast_shapes(np.shape(most), np.shape(depth)), np.log(_SHORTEST))
        width = np.log(_LONGEST / _SHORTEST)
        for _ in range(45):  # bisection in log time
            width /= 2
            low += width * (self.penetration(np.exp(low + width)) < depth)
        years = np.where(depth > 0, np.exp(low + width), 0.0)
        return np.where((most >= depth) & (most > 0), years, np.inf)

    def scaled(self, factor: Array) -> "CorrosionLaw":
        return Scaled(self, factor)


def _or_never(years: Array) -> Array:
    """No current and no penetration to reach meet as 0/0."""
    return np.fmin(years, np.inf)


def _or_none(depth: Array) -> Array:
    """An infinite current for no time meets as inf·0."""
    return np.fmax(depth, 0.0)


@dataclass(eq=False)
class Scaled(CorrosionLaw):
    law: CorrosionLaw
    factor: Array

    def current(self, years: Array) -> Array:
        return _or_none(self.factor * self.law.current(years))

    def penetration(self, years: Array) -> Array:
        return _or_none(self.factor * self.law.penetration(years))

    def time_to(self, depth: Array) -> Array:
        return np.where(self.factor > 0, self.law.time_to(depth / self.factor), np.inf)


@dataclass(eq=False)
class PowerLaw(CorrosionLaw):
    """i = first·τ^power."""

    first: Array
    power: float = 0.0

    @cached_property
    def _after_a_year(self) -> Array:
        return MM_PER_YEAR / (1 + self.power) * self.first

    def current(self, years: Array) -> Array:
        return self.first * years**self.power

    def penetration(self, years: Array) -> Array:
        return _or_none(self._after_a_year * years ** (1 + self.power))

    def time_to(self, depth: Array) -> Array:
        return _or_never((depth / self._after_a_year) ** (1 / (1 + self.power)))


@dataclass(eq=False)
class Decaying(CorrosionLaw):
    """i = first·exp(−decay·τ), whose penetration is bounded."""

    first: Array
    decay: float

    @cached_property
    def _most(self) -> Array:
        return MM_PER_YEAR * self.first / self.decay

    def current(self, years: Array) -> Array:
        return self.first * np.exp(-self.decay * years)

    def penetration(self, years: Array) -> Array:
        return -self._most * np.expm1(-self.decay * years)

    def time_to(self, depth: Array) -> Array:
        return np.where(depth < self._most, -np.log1p(-depth / self._most) / self.decay, np.inf)


@dataclass(eq=False)
class Logarithmic(CorrosionLaw):
    """i = slope·ln(τ/start) from `start` on, and 0 before."""

    slope: float
    start: float

    def current(self, years: Array) -> Array:
        return self.slope * np.log(np.maximum(years / self.start, 1.0))

    def penetration(self, years: Array) -> Array:
        ratio = np.maximum(years / self.start, 1.0)
        return MM_PER_YEAR * self.slope * self.start * (ratio * (np.log(ratio) - 1) + 1)

    def time_to(self, depth: Array) -> Array:
        charge = depth / (MM_PER_YEAR * self.slope * self.start)
        ratio = np.exp(1 + lambertw((np.maximum(charge, 1e-12) - 1) / np.e).real)
        return np.where(depth > 0, self.start * ratio, 0.0)


@dataclass(eq=False)
class SectionLoss(CorrosionLaw):
    """The bar loses the same share of its original section each year."""

    radius: Array
    rate: Array

    def _left(self, years: Array) -> Array:
        return np.sqrt(np.maximum(1 - self.rate * years, 0.0))

    def current(self, years: Array) -> Array:
        left = self._left(years)
        return np.where(left > 0, self.radius * self.rate / (2 * MM_PER_YEAR * left), 0.0)

    def penetration(self, years: Array) -> Array:
        return self.radius * (1 - self._left(years))

    def time_to(self, depth: Array) -> Array:
        share = depth / self.radius
        return np.where(share <= 1, _or_never(share * (2 - share) / self.rate), np.inf)


@dataclass(eq=False)
class Seasonal(CorrosionLaw):
    """i = size·months[the calendar month]. Age 0 is 1 January, and a month is 1/12 year."""

    size: Array
    months: Array  # January to December along its first axis
    initiation: Array

    @cached_property
    def _start(self) -> Array:
        return np.where(np.isfinite(self.initiation), self.initiation, 0.0) % 1

    @cached_property
    def _before(self) -> Array:
        """The integral of `months` up to each month, and over the whole year."""
        return np.concatenate([np.zeros_like(self.months[:1]), self.months.cumsum(axis=0) / 12])

    @cached_property
    def _at_start(self) -> Array:
        return self._integral(self._start)

    @staticmethod
    def _of(table: Array, month: Array) -> Array:
        index = month.astype(np.intp)
        if table[0].size == 1:
            return table.ravel().take(index)
        index = np.broadcast_to(index, np.broadcast_shapes(index.shape, table.shape[1:]))
        return np.take_along_axis(table, index[None], axis=0)[0]

    def _integral(self, date: Array) -> Array:
        year = np.floor(date)
        in_months = 12 * (date - year)
        month = np.minimum(np.floor(in_months), 11)
        this_month = self._of(self.months, month) * (in_months - month) / 12
        return year * self._before[12] + self._of(self._before, month) + this_month

    def current(self, years: Array) -> Array:
        return self.size * self._of(self.months, np.floor(12 * (self._start + years)) % 12)

    def penetration(self, years: Array) -> Array:
        passed = self._integral(self._start + years) - self._at_start
        return _or_none(MM_PER_YEAR * self.size * passed)

    def time_to(self, depth: Array) -> Array:
        year, rest = np.divmod(self._at_start + depth / (MM_PER_YEAR * self.size), self._before[12])
        month = (rest >= self._before[1:12]).sum(axis=0)
        into_month = (rest - self._of(self._before, month)) / self._of(self.months, month)
        years = np.maximum(_or_never(year + month / 12 + into_month - self._start), 0.0)
        return np.where((depth == 0) & (years < np.inf), 0.0, years)
