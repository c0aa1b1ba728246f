"""How far diffusion has got by an age: the spread τ in mm², which is D·t for a constant D."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from coverlife.physics.declare import Array


@dataclass(eq=False)
class Clock(ABC):
    _: KW_ONLY
    convection_depth: Array | float = 0.0  # mm, down to which the surface chloride holds
    additive: bool = False  # the surface chloride comes on top of the initial chloride

    @abstractmethod
    def at(self, age: Array) -> Array:
        """The spread at an age above 0."""

    @abstractmethod
    def age_at(self, spread: Array) -> Array:
        """The first age with this spread, or +inf."""

    def rate_at(self, age: Array) -> Array:
        """τ′ at an age above 0: the diffusivity of that moment, in mm²/yr."""
        return (self.at(1.0001 * age) - self.at(0.9999 * age)) / (0.0002 * age)

    def drive(self, surface: Array, initial: Array) -> Array:
        """How far the chloride would rise in the end."""
        return surface if self.additive else surface - initial

    def faster(self, factor: Array | float) -> "Clock":
        """The same clock at a multiple of its rate, as under a crack."""
        kept = {"convection_depth": self.convection_depth, "additive": self.additive}
        return _FasterClock(self, factor, **kept)  # type: ignore[arg-type]


@dataclass(eq=False)
class _FasterClock(Clock):
    usual: Clock
    factor: Array | float

    def at(self, age: Array) -> Array:
        return self.factor * self.usual.at(age)

    def age_at(self, spread: Array) -> Array:
        return self.usual.age_at(spread / self.factor)


@dataclass(eq=False)
class PowerClock(Clock):
    """τ = first·t^power."""

    first: Array
    power: Array | float = 1.0

    def at(self, age: Array) -> Array:
        return self.first * age**self.power

    def age_at(self, spread: Array) -> Array:
        return np.fmax(spread / self.first, 0.0) ** np.divide(1.0, self.power)


@dataclass(eq=False)
class StoppingClock(Clock):
    """The integral of rate·(start/u)^(1 − power), with u the age held within [start, stop]."""

    rate: Array
    power: Array
    start: Array
    stop: Array

    def at(self, age: Array) -> Array:
        held = np.minimum(np.maximum(age, self.start), self.stop)
        grown = np.exp(self.power * np.log(held / self.start))
        return self._at_start * (grown * (age / held + self._slack) - self._slack)

    @cached_property
    def _at_start(self) -> Array:
        return self.rate * self.start

    @cached_property
    def _slack(self) -> Array:
        return 1 / self.power - 1

    def age_at(self, spread: Array) -> Array:
        starts = np.fmax(spread / self._at_start, 0.0)
        most = (self.stop / self.start) ** self.power
        grown = np.clip(1 + self.power * (starts - 1), 1.0, most)
        held = self.start * grown ** (1 / self.power)
        return np.maximum(held * (1 + (starts - 1 - (grown - 1) / self.power) / grown), 0.0)


def integrable_power(ageing_exponent: Array) -> Array:
    """1 − n, kept above 0. The integral of t^−n then tends to its logarithm as n nears 1."""
    return np.maximum(1.0 - ageing_exponent, 1e-7)
