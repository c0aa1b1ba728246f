"""Carbon dioxide neutralises the cover, and the steel rusts once that front has reached it."""

from dataclasses import dataclass

import numpy as np

from coverlife.physics.declare import Array, behind_front, model, step
from coverlife.physics.treatment import Treatment

_REFERENCE_AGE = 0.0767  # years


@dataclass(eq=False)
class Front:
    """The carbonation depth is first·t^power, in mm."""

    first: Array
    power: Array | float = 0.5

    def depth(self, age: Array | float) -> Array:
        return self.first * age**self.power

    def age_at(self, depth: Array) -> Array:
        """A front that stands still is there at once or never. One of no depth never arrives."""
        ratio = np.fmin(depth / self.first, np.inf)
        return np.where((self.power == 0) & (ratio <= 1), 0.0, ratio ** np.divide(1.0, self.power))

    def faster(self, factor: Array | float) -> "Front":
        """With the depth squared growing at a multiple of its rate, as under a crack."""
        return Front(self.first * np.sqrt(factor), self.power)


@dataclass(eq=False)
class TreatedFront:
    """Under a coating s, (x + s)² grows as the bare depth squared does. After it, x² does."""

    bare: Front  # of sound concrete
    treatment: Treatment

    def depth(self, age: Array | float) -> Array:
        done = self.treatment
        start, end, coating = done.age, done.coating_end, done.coating_cover
        before = self.bare.faster(done.speed_before).depth(np.minimum(age, start))
        grown = done.speed_sealed * self._growth(start, np.clip(age, start, end))
        # This is √((x + s)² + grown) − s, in a form that holds for any s.
        gained = grown / (np.sqrt((before + coating) ** 2 + grown) + before + coating)
        later = done.speed_before * self._growth(end, np.maximum(age, end))
        return np.sqrt((before + np.fmax(gained, 0.0)) ** 2 + later)

    def age_at(self, depth: Array) -> Array:
        done = self.treatment
        start, end, coating = done.age, done.coating_end, done.coating_cover
        untreated = self.bare.faster(done.speed_before).age_at(depth)
        at_start, at_end = self.depth(start), self.depth(end)
        growth = (depth - at_start) * (depth + at_start + 2 * coating)
        coated = self._age_after(start, growth / done.speed_sealed)
        bare_again = self._age_after(end, (depth**2 - at_end**2) / done.speed_before)
        later = np.where(depth <= at_end, coated, bare_again)
        return np.where((untreated <= start) | ~done.acts, untreated, later)

    def _growth(self, start: Array, end: Array) -> Array:
        return self.bare.depth(end) ** 2 - self.bare.depth(start) ** 2

    def _age_after(self, start: Array, growth: Array) -> Array:
        squared = self.bare.depth(start) ** 2 + np.maximum(growth, 0)
        return np.maximum(self.bare.age_at(np.sqrt(squared)), start)


@step()
def root_time_front(carbonation_rate: Array) -> Front:
    return Front(carbonation_rate)


@behind_front(root_time_front)
@model("initiation_time", source="The square-root law", evidence="secondary")
def carbonation_root_time(actual_cover: Array, root_time_front: Front) -> Array:
    """The age at which carbonation reaches the steel, at a measured or assumed rate.

    The depth is `carbonation_rate`·√t, in mm.
    """
    return root_time_front.age_at(actual_cover)


@step(takes_monthly=True)
def fib34_front(
    inverse_carbonation_resistance: Array,
    carbonation_test_factor: Array,
    carbonation_test_error: Array,
    humidity: Array,
    curing_time: Array,
    curing_exponent: Array,
    co2: Array,
    driving_rain: Array,
    wet_days: Array,
    weather_exponent: Array,
) -> Front:
    humidity = humidity.mean(axis=0) if np.ndim(humidity) == 3 else humidity
    dryness = ((1 - (humidity / 100) ** 5) / (1 - 0.65**5)) ** 2.5
    curing = (curing_time / 7) ** curing_exponent
    natural = carbonation_test_factor * inverse_carbonation_resistance + carbonation_test_error
    wetting = driving_rain * wet_days
    weather = np.where(wetting > 0, wetting**weather_exponent / 2, 0.0)
    rate = np.sqrt(np.fmax(2 * dryness * curing * natural * co2, 0.0))
    return Front(rate * _REFERENCE_AGE**weather, 0.5 - weather)


@behind_front(fib34_front)
@model("initiation_time", source="fib Bulletin 34", evidence="secondary")
def carbonation_fib34(actual_cover: Array, fib34_front: Front) -> Array:
    """The age at which carbonation reaches the steel, from the concrete, curing and weather.

    The depth is √(2·ke·kc·(kt·R + ε)·CO₂)·√t·(0.0767 yr/t)^w, in mm. R is the inverse resistance
    of the accelerated test, and kt and ε are that test's factor and error.
    ke = ((1 − (RH/100)⁵)/(1 − 0.65⁵))^2.5, kc = (curing time/7 days)^bc, and
    w = (driving rain·wet days)^bw/2, which is 0 under shelter. Of a monthly humidity, RH is the
    year's mean.
    """
    return fib34_front.age_at(actual_cover)
