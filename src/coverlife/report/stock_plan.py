"""A stock's plan, structure by structure, as its tables, figure and report share it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from math import floor, isnan, nan
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.results import Results
from coverlife.answers.spending import Spending
from coverlife.answers.stock import Stock
from coverlife.engine.results.costs import over_cells, pf_up_to
from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.derived import as_it_stands
from coverlife.engine.results.life import Life
from coverlife.physics.declare import Array
from coverlife.report.options import option_name, treatment_age, what_is_done
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

NO_ANSWER = "no answer"
PAST, WILL_MISS, MAY_MISS = "past its target", "will miss its target", "may miss its target"
UNJUDGED = "cannot be held against its target"


def verdict(left: Life, years: float) -> str:
    """On a remaining life, over a horizon of so many years. Empty if it lasts."""
    if not left.has_answer:
        return UNJUDGED
    if left.is_overdue:
        return PAST
    return WILL_MISS if left.most <= years else MAY_MISS if left.least < years else ""


@dataclass(frozen=True)
class Planned:
    """One structure. Its numbers are NaN where they do not apply, or it has no answer."""

    label: str
    index: Index
    built: float
    today: float  # its age
    area: float
    inspected: str
    share_today: float
    samples: float
    left: Life  # if no more is done
    left_as_planned: Life
    left_otherwise: dict[str, Life]  # as planned, by the labels of the other limit states
    option: str
    delay: int | None  # the budget's year of its treatment; negative for one that is done
    price: float  # of that treatment
    backlog: float
    cost: float
    saving: float
    chance: float
    inspection_worth: float
    share_at_end: float
    years: float  # of the horizon
    instead_of: str  # the cheapest option, if the budget has no room for it
    never_fits: bool  # that option costs more than a whole year's budget
    budget_cost: float

    @property
    def has_answer(self) -> bool:
        return not isnan(self.cost)

    @property
    def is_to_be_treated(self) -> bool:
        return self.delay is not None and self.delay >= 0

    @property
    def notes(self) -> list[str]:
        if not self.has_answer:
            return ["its observations are unresolved, so it is in no sum and may be at any risk"]
        found = list(filter(None, [verdict(self.left_as_planned, self.years)]))
        if self.left_as_planned.is_overdue:
            found.append("repair now")
        for label, left in self.left_otherwise.items():
            if said := verdict(left, self.years):
                found.append(f"{said} for {label}")
        if self.delay is not None and self.delay < 0:
            found.append("treated already")
        if self.never_fits:
            found.append(f"“{self.instead_of}” costs more than a year's budget")
        elif self.instead_of:
            found.append(f"no budget for “{self.instead_of}”")
        return found


@dataclass(frozen=True)
class StockPlan:
    """Under the what-ifs of one cell."""

    results: Results
    at: Index

    @property
    def study(self) -> Study:
        return self.results.study

    @property
    def spending(self) -> Spending:
        return self.results.spending(self.at)

    @property
    def stock(self) -> Stock:
        return self.spending.stock

    @property
    def cap(self) -> float | None:
        cap = self.study.setting("costs.yearly_budget").at(self.at)
        return None if cap is None or not self.study.decides else float(cap)

    @cached_property
    def uncapped(self) -> Stock:
        if self.cap is None:
            return self.stock
        rivals, costs = self.results.rivals, self.results.cube.expected_cost
        table = rivals.table(costs.sel(limit_state=self.study.costs.limit_state).values)
        return self.stock.with_options(rivals, rivals.cheapest(table))

    @cached_property
    def first_year(self) -> int | None:
        """Of the calendar, if all the structures have the same."""
        years = np.unique(
            over_cells(self.stock.data, "input_present_year", nan, self.stock.data.samples)
        )
        return floor(years[0]) if len(years) == 1 and not isnan(years[0]) else None

    def year(self, delay: int | None) -> int | None:
        return None if delay is None or self.first_year is None else self.first_year + delay

    @cached_property
    def rows(self) -> list[Planned]:
        """Those without an answer, and then by the least life that may remain."""
        return sorted(
            self._rows(),
            key=lambda row: (row.has_answer, row.left.urgency[0], -np.nan_to_num(row.share_today)),
        )

    @property
    def unanswered(self) -> list[str]:
        return [row.label for row in self.rows if not row.has_answer]

    def _least_done(self) -> Stock:
        """Each structure with the past of its planned option, and as little to come as can be."""
        study, stock = self.study, self.stock
        idle = Stock.held_at(study, stock.cube, study.grid.under_what_ifs(self.at)).cells
        done = np.broadcast_to(study.treated_already, study.grid.shape)
        has_past = done[tuple(stock.cells.T)] | done[tuple(idle.T)]
        return Stock(study, stock.cube, np.where(has_past[:, None], stock.cells, idle))

    def _rows(self) -> Iterator[Planned]:
        study, stock, data = self.study, self.stock, self.stock.data
        assert study.grid.parts
        state, ages = study.costs.limit_state, data.age.values
        standing = as_it_stands(study, study.states[state], self._least_done().data)
        decided = stock.pick(self.results.decision) if study.decides else data
        start, end = (own[tuple(stock.cells.T)] for own in study.costs.span)
        columns = {
            "built": over_cells(data, "input_year_built", nan, data.samples),
            "area": over_cells(data, "input_costs_area", nan, data.samples),
            "share_today": pf_at(standing.pf.values, ages, start),
            "samples": data.samples.values,
            "backlog": np.where(stock.answered, self.spending.backlog, nan),
            "cost": stock.costs,
            "saving": over_cells(decided, "expected_saving", nan, data.samples),
            "chance": over_cells(decided, "chance_cheapest", nan, data.samples),
            "inspection_worth": over_cells(decided, "value_of_information", nan, data.samples),
            "share_at_end": pf_at(pf_up_to(data, end), ages, np.minimum(end, ages[-1])),
            "budget_cost": stock.costs - self.uncapped.costs,
            "today": start,
            "years": end - start,
        }
        if not study.uncertain_inputs:
            columns["chance"] = columns["inspection_worth"] = np.full(len(start), nan)
        prices = self.spending.parts["treatments"].sum(axis=0)
        dearest = (
            Spending(self.uncapped).parts["treatments"].sum(axis=0)
            if self.cap is not None
            else prices
        )
        unaided, planned = _lives(study, state, standing, start), _lives(study, state, data, start)
        verdicts = stock.cube[["service_life", "life_status"]]
        others = {
            own.label: _lives(study, name, stock.pick(verdicts, name), start)
            for name, own in study.states.items()
            if name != state
        }
        for i, label in enumerate(study.grid.parts.values):
            index, cheapest = stock.index(i), self.uncapped.index(i)
            option, age = ("do nothing" if stock.answered[i] else NO_ANSWER), nan
            if study.decides and stock.answered[i]:
                option, age = (
                    what_is_done(study, index, end[i]),
                    treatment_age(study, index, end[i]),
                )
            delay = None if isnan(age) else floor(age - start[i] + 1e-9)
            yield Planned(
                label=str(label),
                index=index,
                inspected="; ".join(item.title for item in study.observations.at(index)),
                left=unaided[i],
                left_as_planned=planned[i],
                left_otherwise={name: lives[i] for name, lives in others.items()},
                never_fits=bool(self.cap and cheapest != index and dearest[i] > self.cap),
                option=option,
                delay=delay,
                price=nan if delay is None or delay < 0 else prices[i],
                instead_of=option_name(study, cheapest) if cheapest != index else "",
                **{name: float(values[i]) for name, values in columns.items()},
            )


def _lives(study: Study, state: str, data: xr.Dataset, today: Array) -> list[Life]:
    each = zip(data.service_life.values, data.life_status.values, today, strict=True)
    return [Life.of(study, state, years, status).since(age) for years, status, age in each]


def plans_of(results: Results, most: int) -> list[StockPlan]:
    """One for each of the first combinations of the what-ifs, and always that of the report."""
    study = results.study
    sizes = (
        range(len(d)) if d in study.grid.what_ifs else [d.reference] for d in study.grid.dimensions
    )
    cells = list(islice(product(*sizes), most))
    if (usual := tuple(d.reference for d in study.grid.dimensions)) not in cells:
        cells[-1] = usual
    return [StockPlan(results, at) for at in cells]
