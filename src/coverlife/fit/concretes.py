"""What the fitted profiles of one concrete say together: its ageing, and its means."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coverlife.fit.profile_fit import ProfileFit

# Both by our own choice.
_AGE_RATIO = 2.0  # ages nearer than this show no trend, and count as one
_USABLE_ERROR = 0.1  # of an ageing exponent that may go into a study


@dataclass(frozen=True)
class Ageing:
    """The exponent a of D ∝ t^−a, where D is the mean over the exposure up to the age t."""

    exponent: float
    error: float

    @property
    def is_usable(self) -> bool:
        return 0 <= self.exponent < 1 and self.error <= _USABLE_ERROR


@dataclass(frozen=True)
class Concrete:
    """The profiles of one structure or mix."""

    fits: Sequence[ProfileFit]

    @property
    def name(self) -> str:
        return self.fits[0].profile.group_name

    @cached_property
    def fitted(self) -> list[ProfileFit]:
        return [fit for fit in self.fits if fit.status == "ok"]

    @cached_property
    def age(self) -> float:
        return max(fit.profile.age for fit in self.fitted)

    @cached_property
    def latest(self) -> list[ProfileFit]:
        """Those of about the greatest age. The surface chloride of younger ones is still rising."""
        by_age = sorted(self.fitted, key=lambda fit: fit.profile.age)
        last = {fit.profile.core or id(fit): fit for fit in by_age}
        return [fit for fit in last.values() if fit.profile.age > self.age / _AGE_RATIO]

    @cached_property
    def ageing(self) -> Ageing | None:
        """The least-squares slope of ln D on ln t. Its error comes from the scatter about the
        line, or from the fits' own errors if those give more."""
        fits = self.fitted
        if not fits or self.age < _AGE_RATIO * min(fit.profile.age for fit in fits):
            return None
        x, y = np.log([(fit.profile.age, fit.diffusivity) for fit in fits]).T
        x, y = x - x.mean(), y - y.mean()
        weights = x / (x @ x)
        slope = weights @ y
        from_fits = np.hypot.reduce(
            weights * [fit.diffusivity_se / fit.diffusivity for fit in fits]
        )
        if len(fits) > 2:
            from_line = np.sqrt(((y - slope * x) ** 2).sum() / (len(fits) - 2) / (x @ x))
        else:  # a line through two cores hides their scatter, so only one core can give a slope
            from_line = 0.0 if fits[0].profile.core == fits[1].profile.core else np.inf
        return Ageing(float(-slope), float(max(abs(from_fits), from_line)))

    @property
    def surface(self) -> tuple[float, float]:
        return _mean_and_cv([fit.surface for fit in self.latest], self.latest[0].surface_se)

    @property
    def diffusivity(self) -> tuple[float, float]:
        """At `age`."""
        exponent = self.ageing.exponent if self.ageing and self.ageing.is_usable else 0.0
        values = [fit.diffusivity * (fit.profile.age / self.age) ** exponent for fit in self.latest]
        return _mean_and_cv(values, self.latest[0].diffusivity_se)


def _mean_and_cv(values: list[float], error_of_one: float) -> tuple[float, float]:
    mean = float(np.mean(values))
    return mean, (float(np.std(values, ddof=1)) if len(values) > 1 else error_of_one) / mean


def concretes_of(fits: Sequence[ProfileFit]) -> list[Concrete]:
    groups = defaultdict(list)
    for fit in fits:
        groups[fit.profile.group_name].append(fit)
    return list(map(Concrete, groups.values()))
