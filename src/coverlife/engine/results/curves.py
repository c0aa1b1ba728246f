"""Reading curves of Pf against age: β, service life, and values between the computed ages."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, stdtrit

from coverlife.physics.declare import Array
from coverlife.study.settings.sampling import REPLICATES, samples_needed

Flags = NDArray[np.bool_]

# Half the width of a 95 % interval, in standard errors: Student's t on the replicates.
T95 = float(stdtrit(REPLICATES - 1, 0.975))
RESOLVED_ERROR = 0.1  # of Pf


def reliability_index(pf: Array | float) -> Array:
    return 0.0 - ndtri(pf)


def least_visible(samples: Array | float) -> Array:
    """The 95 % bound on Pf when none of the samples fails."""
    return -np.expm1(np.log(0.05) / samples)


def interval(pf: Array, pf_se: Array) -> tuple[Array, Array]:
    """The 95 % interval of Pf."""
    return np.clip(pf - T95 * pf_se, 0, 1), np.clip(pf + T95 * pf_se, 0, 1)


# Between two ages β is taken as linear in log age, which is exact for a lognormal life.
# Where that is undefined (at age 0, or a Pf of 0 or 1), Pf is taken as linear in age.


def service_life(pf: Array, ages: Array, target: float) -> Array:
    """The age at which Pf, with age on its first axis, reaches the target; NaN if it does not."""
    reached = pf >= target
    after = reached.argmax(axis=0)
    before = np.maximum(after - 1, 0)
    low, high = (np.take_along_axis(pf, i[None], axis=0)[0] for i in (before, after))
    young, old = ages[before], ages[after]
    with np.errstate(all="ignore"):
        linear = young + (old - young) * (target - low) / (high - low)
        share = (ndtri(target) - ndtri(low)) / (ndtri(high) - ndtri(low))
        curved = young * (old / young) ** share
    life = np.where((young > 0) & (low > 0) & (high < 1), curved, linear)
    return np.where(reached.any(axis=0), np.where(after == 0, 0.0, life), np.nan)


def around(pf: Array, ages: Array, age: Array | float) -> tuple[Array, Array, Array, Array]:
    """The computed ages on either side of an age, and Pf at each."""
    after = np.broadcast_to(np.clip(np.searchsorted(ages, age), 1, len(ages) - 1), pf.shape[1:])
    low, high = (np.take_along_axis(pf, np.asarray(i)[None], axis=0)[0] for i in (after - 1, after))
    return ages[after - 1], ages[after], low, high


def pf_at(pf: Array, ages: Array, age: Array | float) -> Array:
    """Pf, with age on its first axis, at any age up to the last: one for all, or one for each."""
    young, old, low, high = around(pf, ages, age)
    with np.errstate(all="ignore"):
        linear = low + (high - low) * (age - young) / (old - young)
        share = np.log(age / young) / np.log(old / young)
        curved = ndtr(ndtri(low) + (ndtri(high) - ndtri(low)) * share)
    return np.where(
        age == old, high, np.where((young > 0) & (low > 0) & (high < 1), curved, linear)
    )


def from_today(yearly: Array, error: Array, years: Array, today: Array) -> tuple[Array, Array]:
    """A curve that only rises, and passes a yearly target where the life ends; with its error.

    From the coming year on, it is the worst year so far. Years already stood count only where
    every year since has missed the target too, so for them it is the best year since.
    """
    number, last = np.arange(len(years)).reshape(-1, *[1] * today.ndim), len(years) - 1
    coming = np.minimum(np.searchsorted(years, today, side="right"), last)
    ahead = np.where(number >= coming, yearly, -np.inf)
    worst = np.maximum.accumulate(np.where(ahead == np.maximum.accumulate(ahead), number, 0))
    past = np.where(number <= coming, yearly, np.inf)[::-1]
    best = np.minimum.accumulate(np.where(past == np.minimum.accumulate(past), number[::-1], last))
    deciding = np.where(number >= coming, worst, best[::-1])
    return np.take_along_axis(yearly, deciding, axis=0), np.take_along_axis(error, deciding, axis=0)


def unresolved(pf: Array, pf_se: Array) -> Flags:
    return ~(pf > 0) | (pf_se > RESOLVED_ERROR * pf)


def doubtful(pf: Array, pf_se: Array, samples: Array, target: float, counted: bool) -> Flags:
    """Where the sample cannot tell on which side of the target Pf lies.

    Counted events follow Broding's rule. For collapse, an unresolved Pf may be anything in its
    interval, or up to what so many samples could have missed.
    """
    if counted:
        return np.broadcast_to(samples < samples_needed(target), pf.shape)
    low, high = interval(pf, pf_se)
    high = np.maximum(high, least_visible(samples))
    return unresolved(pf, pf_se) & (low <= target) & (target <= high)


def is_pinned(pf: Array, pf_se: Array, ages: Array, target: float) -> Flags:
    """Where Pf rises so steeply that its whole interval crosses the target within a tenth."""
    late, early = (service_life(end, ages, target) for end in interval(pf, pf_se))
    return late - early <= RESOLVED_ERROR * early


def at_crossing(flags: Flags, crossed: Flags) -> Flags:
    """Whether a flag is set beside the first crossing along axis 0, or else at the end."""
    reached = crossed.any(axis=0)
    after = np.where(reached, crossed.argmax(axis=0), len(crossed) - 1)
    before = np.maximum(after - reached, 0)
    return np.asarray(np.take_along_axis(flags, np.array([before, after]), axis=0).any(axis=0))
