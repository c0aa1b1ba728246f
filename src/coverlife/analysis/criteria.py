"""The criteria for an optimum cover, on curves of Pf against age and cover."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from coverlife.engine import curves
from coverlife.physics.declare import Array
from coverlife.study.options.sampling import LEAST_FAILURES
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

Positions = NDArray[np.intp]

STATUSES = ("ok", "below_grid", "above_grid", "unresolved")
OK, BELOW_GRID, ABOVE_GRID, UNRESOLVED = range(4)


@dataclass(frozen=True)
class Curves:
    """One limit state's results, with age on the first axis and cover ascending on the last."""

    covers: Array
    ages: Array
    pf: Array
    pf_se: Array
    samples: Array
    counted: bool = True  # False for collapse, whose resolution does not follow from the count

    @classmethod
    def read(cls, study: Study, one_state: xr.Dataset) -> Curves:
        cover = study.covers.name
        part = one_state[["pf", "pf_se", "samples"]].load().sortby(cover)
        part = part.transpose("age", ..., cover)
        covers, ages, pf, pf_se, samples = (
            part[name].values for name in (cover, "age", "pf", "pf_se", "samples")
        )
        return cls(covers, ages, pf, pf_se, samples, study.states[part.limit_state.item()].counted)


@dataclass(frozen=True)
class Choice:
    cover: Array
    error: Array
    status: Positions
    largest: Array | float = np.nan  # the last cover that passes, where thicker ones fail again

    @classmethod
    def of(
        cls, cover: Array, error: Array | float, status: Positions, largest: Array | float = np.nan
    ) -> Choice:
        cover, error = (np.where(status == OK, values, np.nan) for values in (cover, error))
        return cls(cover, error, status, np.where(status == UNRESOLVED, np.nan, largest))


def equal_loss_pf(loss_ratio: float) -> float:
    """Where Pf·L1 = (1−Pf)·L2, with the ratio L2/L1 (Matsushima et al. 1995, Eq. 17)."""
    return loss_ratio / (1 + loss_ratio)


def least_cover(results: Curves, life: float, target: float) -> Choice:
    """The least cover with Pf ≤ target, interpolated in β. Pf need not fall with cover."""
    pf = curves.pf_at(results.pf, results.ages, life)
    pf_se = curves.pf_at(results.pf_se, results.ages, life)
    meets = pf <= target
    upper = np.maximum(meets.argmax(axis=-1), 1)
    thin, thick = results.covers[upper - 1], results.covers[upper]
    pf_thin, pf_thick = _pick(pf, upper - 1), _pick(pf, upper)
    samples = _pick(results.samples, upper)
    with np.errstate(all="ignore"):
        # Where no sample fails the bound stands in for Pf, and where all do there is no slope.
        # Both err towards more cover.
        pf_thick = np.where(
            pf_thick > 0, pf_thick, np.minimum(curves.least_visible(samples), target)
        )
        beta_thin, beta_thick = map(curves.reliability_index, (pf_thin, pf_thick))
        beta = curves.reliability_index(target)
        share = np.where(pf_thin < 1, (beta - beta_thin) / (beta_thick - beta_thin), 1.0)
        beta_se = (1 - share) * _beta_error(_pick(pf_se, upper - 1), beta_thin)
        beta_se += share * _beta_error(_pick(pf_se, upper), beta_thick)
        error = beta_se * (thick - thin) / (beta_thick - beta_thin)
    doubtful = curves.doubtful(pf, pf_se, results.samples, target, results.counted)
    up_to_first_pass = meets.cumsum(axis=-1) - meets == 0
    unresolved = (doubtful & up_to_first_pass).any(axis=-1)
    status = np.select(
        [unresolved, meets[..., 0], ~meets.any(axis=-1)], [UNRESOLVED, BELOW_GRID, ABOVE_GRID], OK
    )
    relapses = meets[..., :-1] & ~meets[..., 1:]
    largest = np.where(relapses.any(axis=-1), results.covers[relapses.argmax(axis=-1)], np.nan)
    return Choice.of(thin + share * (thick - thin), error, status, largest)


def _pick(values: Array, index: Positions) -> Array:
    return np.take_along_axis(values, np.asarray(index)[..., None], axis=-1)[..., 0]


def _beta_error(pf_se: Array, beta: Array) -> Array:
    return pf_se * np.sqrt(2 * np.pi) * np.exp(beta**2 / 2)


def repair_cost(results: Curves, life: float, costs: Mapping[str, float]) -> Array:
    """The expected repair, discounted to today: repair_cost·∫(1+r)^−t dPf(t) over the life."""
    earlier = results.ages < life
    ages = np.append(results.ages[earlier], life)
    pf = np.concatenate([results.pf[earlier], [curves.pf_at(results.pf, results.ages, life)]])
    rate = np.log1p(costs["discount_rate"])
    # The mean of the discount factor over each step; what has failed at age 0 is paid at once.
    steps = rate * np.diff(ages)
    discount = np.exp(-rate * ages[:-1]) * (-np.expm1(-steps) / steps if rate else 1.0)
    return costs["repair_cost"] * (pf[0] + np.einsum("a,a...->...", discount, np.diff(pf, axis=0)))


def total_cost(results: Curves, life: float, costs: Mapping[str, float]) -> Array:
    return costs["cost_per_mm"] * results.covers + repair_cost(results, life, costs)


def cheapest_cover(results: Curves, life: float, costs: Mapping[str, float]) -> Choice:
    """The least cost between the neighbours of the grid's cheapest cover."""
    covers, repair = results.covers, repair_cost(results, life, costs)
    best = (costs["cost_per_mm"] * covers + repair).argmin(axis=-1)
    middle = np.clip(best, 1, len(covers) - 2)
    sides = (np.linspace(covers[middle + i], covers[middle], 101, axis=-1) for i in (-1, 1))
    tried = np.concatenate(list(sides), axis=-1)
    cost = costs["cost_per_mm"] * tried + _repair_between(covers, repair, middle, tried)
    # Failures too rare to be seen must not be able to cost more than a millimetre of cover.
    unseen = LEAST_FAILURES / _pick(results.samples, best)
    rare = _pick(curves.pf_at(results.pf, results.ages, life), best) < unseen
    unresolved = results.counted & rare & (unseen * costs["repair_cost"] > costs["cost_per_mm"])
    status = np.select(
        [unresolved, best == 0, best == len(covers) - 1], [UNRESOLVED, BELOW_GRID, ABOVE_GRID], OK
    )
    return Choice.of(_pick(tried, cost.argmin(axis=-1)), np.nan, status)


def cost_at(results: Curves, life: float, costs: Mapping[str, float], cover: Array) -> Array:
    covers, at = results.covers, np.asarray(cover)[..., None]
    middle = np.clip(np.abs(covers - np.nan_to_num(at)).argmin(axis=-1), 1, len(covers) - 2)
    repair = _repair_between(covers, repair_cost(results, life, costs), middle, at)
    return costs["cost_per_mm"] * cover + repair[..., 0]


def _repair_between(covers: Array, repair: Array, middle: Positions, at: Array) -> Array:
    """The cost of repair near three covers of the grid, at the covers along the last axis of `at`.

    It falls too steeply for a parabola, which would go below 0, so its logarithm gets one.
    Beside a cost of 0 it is linear.
    """
    x0, x1, x2 = (covers[middle + i][..., None] for i in (-1, 0, 1))
    y0, y1, y2 = (_pick(repair, middle + i)[..., None] for i in (-1, 0, 1))
    linear = y1 + (at - x1) * np.where(at < x1, (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1))
    with np.errstate(all="ignore"):
        left, right = np.log(y1 / y0) / (x1 - x0), np.log(y2 / y1) / (x2 - x1)
        curved = y0 * np.exp((at - x0) * (left + (right - left) / (x2 - x0) * (at - x1)))
    return np.where(np.isfinite(left + right), curved, linear)
