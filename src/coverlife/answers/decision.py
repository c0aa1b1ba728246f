"""decision.nc: which option is the cheapest, how surely, and what knowing more could be worth."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from coverlife.answers.capped_plan import NoPlanError, best_plan
from coverlife.engine.cautions import notice_attributes, stored_notices
from coverlife.engine.results.costs import costs_of, pf_up_to
from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.variables import DECISION
from coverlife.notices import notice
from coverlife.physics import treatment
from coverlife.physics.declare import Array
from coverlife.physics.sample_arrays import Flags, Positions
from coverlife.study.grid.per_cell import Index
from coverlife.study.settings.keys import SETTING_KEYS
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_NOTABLE_DOUBT = 0.005  # of a plan's cost. The costs themselves are no surer than that.


@dataclass(frozen=True)
class Rivals:
    """The grid as a table, with a row for each structure and what-if, and its options across."""

    study: Study
    share_of_span: float = 1.0  # of the years for which costs are counted

    @cached_property
    def cells(self) -> Positions:
        """The flat position in the grid of each entry."""
        study = self.study
        axes = [i for i, d in enumerate(study.grid.dimensions) if d.holds_treatments]
        cells = np.moveaxis(
            np.arange(study.grid.cells).reshape(study.grid.shape), axes, range(-len(axes), 0)
        )
        return cells.reshape(-1, prod(study.grid.shape[i] for i in axes))

    def table(self, over_grid: Any) -> Any:
        return np.broadcast_to(over_grid, self.study.grid.shape).ravel()[self.cells]

    def grid(self, table: Any) -> Any:
        found = np.empty(self.study.grid.cells, np.asarray(table).dtype)
        found[self.cells] = table
        return found.reshape(self.study.grid.shape)

    def index(self, cell: int) -> Index:
        return tuple(map(int, np.unravel_index(cell, self.study.grid.shape)))

    @cached_property
    def rows(self) -> Positions:
        """Over the grid: the row that each cell is in."""
        return self.grid(np.indices(self.cells.shape)[0])

    @cached_property
    def does_nothing(self) -> Flags:
        """It has no treatment before the costs stop being counted."""
        start, end = self.study.costs.start, self.study.costs.end
        end = start + self.share_of_span * (end - start)
        return self.table(~(self.study.means("treatment_age") < end - 1e-9))

    @cached_property
    def _treatment_ages(self) -> Array:
        """Over the grid. It is infinite where there is no treatment."""
        ages = np.nan_to_num(self.study.means("treatment_age"), nan=np.inf)
        return np.broadcast_to(ages, self.study.grid.shape)

    def least_done(self, cell: Index) -> Index:
        """Of a cell's rivals, the one that has no treatment, or else the one that has it last."""
        row = self.cells[self.rows[cell]]
        return self.index(row[self._treatment_ages.flat[row].argmax()])

    def as_counted(self, cell: Index) -> Index:
        """The cell itself; or `least_done`, if its treatment comes too late to be paid for."""
        is_too_late = self.study.costs.end[cell] - 1e-9 <= self._treatment_ages[cell] < np.inf
        return self.least_done(cell) if is_too_late else cell

    @cached_property
    def is_first(self) -> Flags:
        """Of the options that do the same for the same prices."""
        study, idle = self.study, self.does_nothing
        done = [study.inputs[n].ids for n in treatment.INPUTS[1:] if n in study.inputs]
        marks = [np.where(idle, -1, self.table(ids)) for ids in done]
        for key in (key for key in study.settings if SETTING_KEYS[key].is_price):
            price = self.table(np.nan_to_num(study.settings[key].array()))
            marks.append(np.where(idle & (key in ("costs.treatment", "costs.upkeep")), 0, price))
        marks.append(np.indices(idle.shape)[0])
        firsts = np.unique(np.reshape(marks, (len(marks), -1)), axis=1, return_index=True)[1]
        return np.isin(np.arange(idle.size), firsts).reshape(idle.shape)

    def cheapest(self, costs: Array) -> Flags:
        """Of a table. None is, in a row where a cost is not known."""
        best = np.where(self.is_first, costs, np.inf).argmin(axis=1, keepdims=True)
        return (np.arange(costs.shape[1]) == best) & ~np.isnan(costs).any(axis=1, keepdims=True)

    @cached_property
    def stocks(self) -> Positions:
        """For each what-if, the rows of its structures. They share a budget."""
        others = [d for d in self.study.grid.dimensions if not d.holds_treatments]
        rows = np.arange(len(self.cells)).reshape([len(d) for d in others])
        if not (stock := self.study.grid.parts):
            return rows.reshape(-1, 1)
        return np.moveaxis(rows, others.index(stock), -1).reshape(-1, len(stock))

    def planned(self, costs: Array) -> tuple[Flags, float]:
        """As `cheapest`, but within any yearly budget; and by what share a plan may be beaten."""
        study, chosen, doubt = self.study, self.cheapest(costs), 0.0
        caps = self.table(study.costs.yearly_budget)[:, 0]
        if np.isnan(caps).all():
            return chosen, doubt
        paid = ~self.does_nothing & ~self.table(study.treated_already)
        prices = paid * self.table(study.costs.for_whole_area(study.costs.treatment))
        delays = self.table(study.means("treatment_age") - study.costs.start)
        years = np.where(paid, delays + 1e-9, 0).astype(np.intp)
        for stock in self.stocks[~np.isnan(caps[self.stocks[:, 0]])]:
            rows, cap = stock[chosen[stock].any(axis=1)], caps[stock[0]]
            own = np.where(self.is_first[rows], costs[rows], np.inf)
            try:
                plan = best_plan(own, prices[rows], years[rows], cap)
            except NoPlanError:
                swept = [
                    d.place for d in study.grid.dimensions if "costs.yearly_budget" in d.touches
                ]
                raise (swept[0] if swept else study.place("costs", "yearly_budget")).error(
                    f"no plan fits {cap:,.10g} a year, since doing nothing is not among the "
                    "options. Add a case such as `do nothing: {}`, add more years to "
                    "treatment_delay, or raise the budget. If a table holds the options, say so "
                    "under `roles`."
                ) from None
            chosen[rows] = np.arange(costs.shape[1]) == plan.chosen[:, None]
            if plan.doubt:
                doubt = max(doubt, plan.doubt / own[chosen[rows]].sum())
        return chosen, doubt


def find_decision(study: Study, cube: xr.Dataset) -> xr.Dataset:
    import xarray as xr

    rivals, half = Rivals(study), Rivals(study, 0.5)
    each = [_for_state(rivals, half, cube.sel(limit_state=state)) for state in study.limit_states]
    found = xr.Dataset(
        coords={dim: cube[dim].variable for dim in ("limit_state", *study.grid.dims)}
    )
    for result in DECISION:
        values = np.array([rivals.grid(own[result.name]) for own in each], result.dtype)
        found[result.name] = (*result.dims, *study.grid.dims), values, result.attrs
    first = {d.name: 0 for d in study.grid.dimensions if d.holds_treatments}
    found["value_of_information"] = found.value_of_information.isel(first, drop=True)
    notices = stored_notices(cube)
    if (doubt := max(own["doubt"] for own in each)) > _NOTABLE_DOUBT:
        notices.append(notice("plan_search_cut_short", percent=100 * doubt))
    return found.assign_attrs(cube.attrs | notice_attributes(notices))


def _for_state(rivals: Rivals, half: Rivals, data: xr.Dataset) -> dict[str, Any]:
    study = rivals.study
    end = np.minimum(study.costs.end, study.ages.until)
    costs = rivals.table(data.expected_cost.values)
    recommended, doubt = rivals.planned(costs)
    nothing = np.where(rivals.does_nothing, costs, np.inf).min(axis=1, keepdims=True)
    comparable = (nothing < np.inf) & ~rivals.table(study.treated_already)
    chance, value = rivals.cheapest(costs).astype(float), np.zeros(costs.shape)
    known = recommended.any(axis=1) & study.states[data.limit_state.item()].counted
    treatments = [d for d in study.grid.dimensions if d.holds_treatments]
    chance[~known] = value[~known] = np.nan
    for row in np.flatnonzero(known) if "pf_of_structure" in data.data_vars else ():
        region = study.grid.region(rivals.index(rivals.cells[row, 0]), *treatments)
        own = data.isel(dict(zip(study.grid.dims, region, strict=True)))
        chance[row], value[row] = _by_structure(own, rivals.is_first[row])
    return {
        "recommended": recommended,
        "chance_cheapest": chance,
        "value_of_information": value,
        "expected_saving": np.where(comparable, nothing - costs, np.nan),
        "pf_horizon": rivals.table(pf_at(pf_up_to(data, end), data.age.values, end)),
        "recommended_at_half": half.planned(half.table(costs_of(data, share_of_span=0.5)))[0],
        "doubt": doubt,
    }


def _by_structure(options: xr.Dataset, is_first: Flags) -> tuple[Array, float]:
    """Each option's chance of being the cheapest, and the value of knowing which is."""
    costs = costs_of(options, by_structure=True)
    costs = np.where(is_first, costs.reshape(len(costs), -1), np.inf)
    regret = costs - costs.min(axis=1, keepdims=True)
    wins = np.bincount(costs.argmin(axis=1), minlength=len(is_first))
    return wins / len(costs), regret.mean(axis=0).min()
