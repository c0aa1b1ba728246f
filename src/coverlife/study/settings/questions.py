"""The ages, and the analyses that a study asks for."""

from collections.abc import Mapping
from dataclasses import dataclass

from coverlife.reading.units import tidy

DEFAULT_TARGET_PF = 0.1


@dataclass(frozen=True)
class Ages:
    until: float
    step: float
    nominal: float = 0.0  # the last age as written or by default, before it grew to what is needed

    @property
    def values(self) -> list[float]:
        return [tidy(i * self.step) for i in range(len(self) - 1)] + [self.until]

    def __len__(self) -> int:
        return round(self.until / self.step) + 1


@dataclass(frozen=True)
class Optimum:
    design_lives: tuple[float, ...]
    criteria: Mapping[str, Mapping[str, float]]  # each with its parameters
    round_up_to: float


@dataclass(frozen=True)
class Sensitivity:
    of: tuple[str, ...] = ()
    measures: tuple[str, ...] = ()  # of correlation
    between: tuple[str, ...] = ()
    sobol_at: float | None = None  # the age for Sobol' indices, if they are asked for
