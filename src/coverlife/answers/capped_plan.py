"""One option for each structure, at the least cost that keeps each year's treatments to a sum."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coverlife.physics.declare import Array
from coverlife.physics.sample_arrays import Flags, Positions

# The search ends by counts and not by the clock, so that a plan never depends on a machine's speed.
_MOST_NODES, _MOST_SEARCHED = 1000, 400  # the second counts options, over all the structures
_ROUNDING = 1e-9
_MARGINS = (0.0, 1e-5, 1e-3)  # the solver may pass a limit by its own tolerance
_SCALE = 1e4  # of the sums that the solver sees, whatever the currency


class NoPlanError(Exception):
    pass


@dataclass(frozen=True)
class CappedPlan:
    chosen: Positions  # each structure's option
    doubt: float = 0.0  # by how much another plan may be cheaper


def best_plan(costs: Array, prices: Array, years: Positions, cap: float) -> CappedPlan:
    """The tables are over (structures, options). An option that cannot be chosen costs +inf."""
    rows, most = np.arange(len(costs)), cap * (1 + _ROUNDING)

    def fits(chosen: Positions) -> bool:
        return bool((np.bincount(years[rows, chosen], prices[rows, chosen]) <= most).all())

    costs = np.where(prices <= most, costs, np.inf)
    if np.isinf(costs.min(axis=1)).any():
        raise NoPlanError
    if fits(cheapest := costs.argmin(axis=1)):
        return CappedPlan(cheapest)
    # A treatment is worth a place in the budget only if it beats all that take none.
    free = np.where(prices == 0, costs, np.inf).min(axis=1, keepdims=True)
    extra = np.where((prices == 0) | (costs < free), costs, np.inf)
    extra -= extra.min(axis=1, keepdims=True)
    unit = (extra[np.isfinite(extra)].max() or 1.0) / _SCALE
    for margin in _MARGINS:
        plan = _Choice(extra / unit, _SCALE * prices / (most * (1 - margin)), years).best()
        if fits(plan.chosen):
            return CappedPlan(plan.chosen, unit * plan.doubt)
    raise NoPlanError


@dataclass(frozen=True)
class _Choice:
    """The prices of each year must sum to at most _SCALE."""

    costs: Array
    prices: Array
    years: Positions

    def best(self) -> CappedPlan:
        allowed = np.isfinite(self.costs)
        if allowed.sum() > _MOST_SEARCHED:
            promising, least = self._promising()
            if plan := self._searched(promising):
                cost = self.costs[np.arange(len(self.costs)), plan.chosen].sum()
                return CappedPlan(plan.chosen, max(cost - least, 0.0))
        if plan := self._searched(allowed):
            return plan
        raise NoPlanError

    def _promising(self) -> tuple[Flags, float]:
        """The options worth a search in a large stock, and a cost that no plan can beat.

        If structures could be treated in part, each year's money would have a price. At those
        prices most structures have one option that is clearly the best.
        """
        from scipy.optimize import linprog  # slow to import, and seldom needed

        allowed = np.isfinite(self.costs)
        one_each, spending = self._sums(allowed)
        limits, ones = np.full(spending.shape[0], _SCALE), np.ones(len(allowed))
        found = linprog(self.costs[allowed], spending, limits, one_each, ones)
        if not found.success:
            raise NoPlanError
        loss = np.full(allowed.shape, np.inf)
        loss[allowed] = np.where(found.x > 0, -1.0, found.lower.marginals)
        promising, count = np.zeros(allowed.shape, bool), len(loss) + _MOST_SEARCHED // 2
        promising.flat[np.argsort(loss, axis=None, kind="stable")[:count]] = True
        return promising & allowed, found.fun

    def _searched(self, allowed: Flags) -> CappedPlan | None:
        from scipy.optimize import Bounds, LinearConstraint, milp

        one_each, spending = self._sums(allowed)
        found = milp(
            self.costs[allowed],
            integrality=1,
            bounds=Bounds(0, 1),
            constraints=[LinearConstraint(one_each, 1, 1), LinearConstraint(spending, ub=_SCALE)],
            options={"mip_rel_gap": 0.0, "node_limit": _MOST_NODES},
        )
        if found.x is None:
            return None
        taken = np.zeros(allowed.shape)
        taken[allowed] = found.x
        doubt = 0.0 if found.success else found.fun - found.mip_dual_bound
        return CappedPlan(taken.argmax(axis=1), doubt)

    def _sums(self, allowed: Flags) -> tuple[Any, Any]:
        """The matrices that count each structure's options, and add up each year's prices."""
        from scipy.sparse import csr_array

        rows, each = np.nonzero(allowed)[0], np.arange(allowed.sum())
        return (
            csr_array((np.ones(len(rows)), (rows, each))),
            csr_array((self.prices[allowed], (self.years[allowed], each))),
        )
