"""The criteria for an optimum cover, on curves of Pf against age and cover."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from coverlife.engine.results import curves
from coverlife.engine.results.costs import Prices
from coverlife.engine.results.derived import judged_curve
from coverlife.physics.declare import Array
from coverlife.study.settings.sampling import LEAST_FAILURES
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
    prices: Prices | None = None  # if the optimum weighs costs

    @classmethod
    def read(cls, study: Study, one_state: xr.Dataset, judged: bool = False) -> Curves:
        """With `judged`, Pf is the one that the target is for, which may be a yearly one."""
        cover, state = study.grid.covers.name, one_state.limit_state.item()
        read = ("pf", "samples", "input_present_age") if judged else ("pf_se", "samples")
        names = ["pf", *(name for name in map(str, one_state) if name.startswith(read))]
        part = one_state[names].load().sortby(cover).transpose(..., cover)
        if judged:
            ages, pf, pf_se = judged_curve(study, state, part)
        else:
            ages, pf, pf_se = part.age.values, part.pf.values, part.pf_se.values
        covers, samples = part[cover].values, part.samples.values
        own = study.optimum.criteria.get("life_cycle_cost") if study.optimum else None
        prices = Prices.of_criterion(own) if own else None
        if own == {}:  # no price changes with the cover
            thinnest = one_state.isel({cover: [0]})
            prices = Prices.of_cells(thinnest, thinnest.samples.transpose(..., cover))
        counted = study.states[state].counted
        return cls(covers, ages, pf, pf_se, samples, counted, prices)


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


def repair_cost(results: Curves, life: float) -> Array:
    assert results.prices
    return results.prices.repairs(results.pf, results.ages, life)


def building_cost(results: Curves, life: float, covers: Array) -> Array:
    """All but the repairs, at the covers along the last axis."""
    assert results.prices
    return results.prices.before_repairs(covers, life)


def cheapest_cover(results: Curves, life: float) -> Choice:
    """The least cost between the neighbours of the grid's cheapest cover."""
    assert results.prices
    covers, repair = results.covers, repair_cost(results, life)
    best = (building_cost(results, life, covers) + repair).argmin(axis=-1)
    middle = np.clip(best, 1, len(covers) - 2)
    sides = (np.linspace(covers[middle + i], covers[middle], 101, axis=-1) for i in (-1, 1))
    tried = np.concatenate(list(sides), axis=-1)
    cost = building_cost(results, life, tried) + _repair_between(covers, repair, middle, tried)
    # Failures too rare to be seen must not be able to cost more than a millimetre of cover.
    unseen = LEAST_FAILURES / _pick(results.samples, best)
    rare = _pick(curves.pf_at(results.pf, results.ages, life), best) < unseen
    dear = np.greater(unseen[..., None] * results.prices.repair, results.prices.per_mm)[..., 0]
    status = np.select(
        [results.counted & rare & dear, best == 0, best == len(covers) - 1],
        [UNRESOLVED, BELOW_GRID, ABOVE_GRID],
        OK,
    )
    return Choice.of(_pick(tried, cost.argmin(axis=-1)), np.nan, status)


def cost_at(results: Curves, life: float, cover: Array) -> Array:
    covers, at = results.covers, np.asarray(cover)[..., None]
    middle = np.clip(np.abs(covers - np.nan_to_num(at)).argmin(axis=-1), 1, len(covers) - 2)
    repair = _repair_between(covers, repair_cost(results, life), middle, at)
    return (building_cost(results, life, at) + repair)[..., 0]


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
