"""The columns of a stock's plan and budget, which its CSV files and its workbook share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import nan, prod

import numpy as np
from numpy.typing import ArrayLike

from coverlife.answers.results import Results
from coverlife.engine.results.life import Life, Status
from coverlife.report import words
from coverlife.report.stock_plan import StockPlan, plans_of
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.costs import is_given

Value = str | float | None  # None and NaN are empty

_MOST_ROWS, _MOST_PLANS = 200_000, 50
_RARE = {"building": {"costs.initial", "costs.per_mm"}, "barriers": {"costs.barrier"}}
MONEY, SHARE, YEARS, PLAIN, TEXT = "money", "share", "years", "plain", "text"


@dataclass(frozen=True)
class Column:
    name: str  # for scripts
    heading: str  # for people, without the currency
    kind: str
    values: list[Value]


@dataclass(frozen=True)
class Sheet:
    columns: list[Column]
    thinned_to: str


def plan_sheet(results: Results) -> Sheet:
    return _under_each_what_if(results, _plan_columns)


def budget_sheet(results: Results) -> Sheet:
    return _under_each_what_if(results, _budget_columns)


def _under_each_what_if(
    results: Results, columns_of: Callable[[StockPlan], Iterator[Column]]
) -> Sheet:
    study = results.study
    assert study.grid.parts
    plans = plans_of(results, int(np.clip(_MOST_ROWS // len(study.grid.parts), 1, _MOST_PLANS)))
    axes = [
        (i, a)
        for i, a in enumerate(grid_axes(study))
        if study.grid.dimensions[i] in study.grid.what_ifs
    ]
    parts = []
    for plan in plans:
        first, *others = columns_of(plan)
        held = [_held(axis, plan.at[i], len(first.values)) for i, axis in axes]
        taken = {column.name for column in others}
        held = [replace(c, name=f"what_if_{c.name}") if c.name in taken else c for c in held]
        parts.append([first, *held, *others])
    joined = [
        replace(same[0], values=[value for column in same for value in column.values])
        for same in zip(*parts, strict=True)
    ]
    count = prod(map(len, study.grid.what_ifs))
    return Sheet(joined, f"{len(plans)} of the {count:,} what-ifs" if len(plans) < count else "")


def _held(axis: Axis, position: int, rows: int) -> Column:
    name = axis.name if axis.unit in ("", "1") else f"{axis.name} ({axis.unit})"
    heading, kind = words.with_unit(axis.long_name, axis.unit), PLAIN if axis.unit else TEXT
    return Column(name, heading, kind, [axis.values[position]] * rows)


def _years_left(life: Life) -> Value:
    return life.least if life.status == Status.KNOWN else words.life(life, "{:.1f}".format)


def _plan_columns(plan: StockPlan) -> Iterator[Column]:
    study, rows = plan.study, plan.rows
    assert study.grid.parts
    state = study.states[study.costs.limit_state].label

    def column(name: str, heading: str, kind: str, field: str = "") -> Column:
        return Column(name, heading, kind, [getattr(row, field or name) for row in rows])

    yield column(study.grid.parts.name, study.grid.parts.long_name, TEXT, "label")
    yield column("year_built", "year built", PLAIN, "built")
    yield column("present_age (yr)", "age today (yr)", PLAIN, "today")
    yield column("area", "area, in the prices' unit", PLAIN)
    yield column("pf_present", f"share of the surface with {state} today", SHARE, "share_today")
    left = [_years_left(row.left) for row in rows]
    yield Column("remaining_life (yr)", "remaining life if no more is done (yr)", YEARS, left)
    yield column("backlog", "backlog of repairs", MONEY)
    yield column("option", "treatment", TEXT)
    yield Column("treatment_year", "in the year", PLAIN, [plan.year(row.delay) for row in rows])
    yield column("years_from_today", "years from today", PLAIN, "delay")
    yield column("treatment_price", "price of the treatment", MONEY, "price")
    yield column("expected_cost", "expected cost, discounted", MONEY, "cost")
    yield column("expected_saving", "saving against doing nothing", MONEY, "saving")
    if is_given(study.costs.yearly_budget):
        yield column("cost_of_budget", "expected cost that the budget adds", MONEY, "budget_cost")
    after = [_years_left(row.left_as_planned) for row in rows]
    yield Column("planned_life (yr)", "remaining life as planned (yr)", YEARS, after)
    yield column(
        "pf_horizon", f"share ever with {state} by the horizon's end", SHARE, "share_at_end"
    )
    yield column("chance_cheapest", "chance that this option is the cheapest", SHARE, "chance")
    yield column("value_of_information", "inspection is worth at most", MONEY, "inspection_worth")
    yield column("observed", "observed", TEXT, "inspected")
    yield Column("note", "note", TEXT, ["; ".join(row.notes) for row in rows])
    yield Column(
        "limit_state", "limit state of the costs", TEXT, [study.costs.limit_state] * len(rows)
    )


def _budget_columns(plan: StockPlan) -> Iterator[Column]:
    study, spending = plan.study, plan.spending
    years, bands = range(spending.years), spending.bands
    # With no answer at all, a sum of 0 would read as nothing to pay.
    known = 1.0 if plan.stock.answered.any() else nan

    def money(name: str, heading: str, values: ArrayLike) -> Column:
        return Column(name, heading, MONEY, (known * np.broadcast_to(values, len(years))).tolist())

    yield Column("years_from_today", "years from today", PLAIN, list(years))
    yield Column("year", "year", PLAIN, [plan.year(k) for k in years])
    yield money("backlog", "backlog, due today", [spending.backlog.sum(), *[0.0] * len(years[1:])])
    for name, values in spending.by_year.items():
        if name not in _RARE or study.settings.keys() & _RARE[name]:
            yield money(name, name, values)
    if is_given(study.costs.yearly_budget):
        yield money("yearly_budget", "budget for treatments", nan if plan.cap is None else plan.cap)
    sums = {
        "total": ("total, without the backlog", spending.yearly, bands and bands.yearly),
        "running": (
            "sum so far, with the backlog",
            spending.running[1:],
            bands and bands.running[1:],
        ),
    }
    for name, (heading, values, band) in sums.items():
        yield money(name, heading, values)
        short = heading.partition(",")[0]
        for way, suffix, said in (
            ("independent", "", ""),
            ("together", "_together", ", if all err together"),
        ):
            low, high = getattr(band, way) if band else (nan, nan)
            yield money(f"{name}_low{suffix}", f"{short}, 5 % point{said}", low)
            yield money(f"{name}_high{suffix}", f"{short}, 95 % point{said}", high)
    left_out = f"without {words.some(plan.unanswered)}: no answer" if plan.unanswered else ""
    yield Column("note", "note", TEXT, [left_out] * len(years))
