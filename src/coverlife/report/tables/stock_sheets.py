"""The columns of a stock's plan and budget, which its CSV files and its workbook share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from math import nan
from operator import attrgetter

from coverlife.answers.answer import Answer
from coverlife.answers.options import DO_NOTHING
from coverlife.answers.outcome import Outcome
from coverlife.engine.results.life import Life, Status
from coverlife.report import remarks, words
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.costs import is_given

Value = str | float | None  # None and NaN are empty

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


def plan_sheet(answer: Answer) -> Sheet:
    return _under_each_what_if(answer, _plan_columns)


def budget_sheet(answer: Answer) -> Sheet:
    return _under_each_what_if(answer, _budget_columns)


def _under_each_what_if(answer: Answer, columns_of: Callable[[Outcome], Iterator[Column]]) -> Sheet:
    grid, pieces = answer.study.grid, []
    axes = [
        (i, a) for i, a in enumerate(grid_axes(answer.study)) if grid.dimensions[i] in grid.what_ifs
    ]
    for outcome in answer.outcomes:
        first, *others = columns_of(outcome)
        held = [_held(axis, outcome.at[i], len(first.values)) for i, axis in axes]
        taken = {column.name for column in others}
        held = [replace(c, name=f"what_if_{c.name}") if c.name in taken else c for c in held]
        pieces.append([first, *held, *others])
    joined = [
        replace(same[0], values=[value for column in same for value in column.values])
        for same in zip(*pieces, strict=True)
    ]
    shown, count = len(answer.outcomes), answer.what_if_count
    return Sheet(joined, f"{shown} of the {count:,} what-ifs" if shown < count else "")


def _held(axis: Axis, position: int, rows: int) -> Column:
    name = axis.name if axis.unit in ("", "1") else f"{axis.name} ({axis.unit})"
    heading, kind = words.with_unit(axis.long_name, axis.unit), PLAIN if axis.unit else TEXT
    return Column(name, heading, kind, [axis.values[position]] * rows)


def _years_left(life: Life) -> Value:
    return life.least if life.status == Status.KNOWN else words.life(life, "{:.1f}".format)


def _plan_columns(outcome: Outcome) -> Iterator[Column]:
    study, parts = outcome.results.study, outcome.parts
    assert study.grid.parts
    state, is_uncertain = study.states[study.costs.limit_state].label, bool(study.uncertain_inputs)
    planned = [part.recommended or part for part in parts]

    def column(name: str, heading: str, kind: str, field: str = "") -> Column:
        return Column(name, heading, kind, list(map(attrgetter(field or name), parts)))

    def of_option(name: str, heading: str, kind: str, field: str, shown: bool = True) -> Column:
        values = (getattr(part.recommended, field, None) if shown else None for part in parts)
        return Column(name, heading, kind, list(values))

    yield column(study.grid.parts.name, study.grid.parts.long_name, TEXT, "name")
    yield column("year_built", "year built", PLAIN)
    yield column("present_age (yr)", "age today (yr)", PLAIN, "age")
    yield column("area", "area, in the prices' unit", PLAIN)
    yield column("pf_present", f"share of the surface with {state} today", SHARE, "pf_today")
    left = [_years_left(part.remaining_life) for part in parts]
    yield Column("remaining_life (yr)", "remaining life if no more is done (yr)", YEARS, left)
    yield column("backlog", "backlog of repairs", MONEY)
    labels = (
        getattr(p.recommended, "option", DO_NOTHING if p.is_resolved else "no answer")
        for p in parts
    )
    yield Column("option", "treatment", TEXT, list(labels))
    yield of_option("treatment_year", "in the year", PLAIN, "year")
    yield of_option("years_from_today", "years from today", PLAIN, "years_from_today")
    prices = (part.work.price if part.work else None for part in parts)
    yield Column("treatment_price", "price of the treatment", MONEY, list(prices))
    yield column("expected_cost", "expected cost, discounted", MONEY)
    yield of_option("expected_saving", "saving against doing nothing", MONEY, "saving")
    if is_given(study.costs.yearly_budget):
        yield column("cost_of_budget", "expected cost that the budget adds", MONEY)
    ages = (part.age if study.calendar.has_ages else 0 for part in parts)
    after = [_years_left(own.life.since(age)) for own, age in zip(planned, ages, strict=True)]
    yield Column("planned_life (yr)", "remaining life as planned (yr)", YEARS, after)
    heading = f"share ever with {state} by the horizon's end"
    yield Column("pf_horizon", heading, SHARE, [own.pf_end for own in planned])
    heading = "chance that this option is the cheapest"
    yield of_option("chance_cheapest", heading, SHARE, "chance_cheapest", is_uncertain)
    heading = "inspection is worth at most"
    yield of_option("value_of_information", heading, MONEY, "value_of_information", is_uncertain)
    observed = ("; ".join(own.title for own in study.observations.at(p.cell)) for p in parts)
    yield Column("observed", "observed", TEXT, list(observed))
    yield Column("note", "note", TEXT, ["; ".join(remarks.on_part(study, part)) for part in parts])
    yield column("limit_state", "limit state of the costs", TEXT)
    yield column("limit_year", "year in which the limit is reached, if no more is done", PLAIN)


def _budget_columns(outcome: Outcome) -> Iterator[Column]:
    costs, plan = outcome.results.study.costs, outcome.plan
    assert plan

    def money(name: str, heading: str, values: Iterable[float]) -> Column:
        return Column(name, heading, MONEY, list(values))

    years = plan.years
    yield Column("years_from_today", "years from today", PLAIN, list(range(len(years))))
    yield Column("year", "year", PLAIN, [year.year for year in years])
    backlog = plan.backlog.expected
    yield money("backlog", "backlog, due today", [backlog, *[0 * backlog] * len(years[1:])])
    rare = {"building": (costs.initial, costs.per_mm), "barriers": (costs.barrier,)}
    for kind in plan.spending:
        if kind not in rare or any(map(is_given, rare[kind])):
            yield money(kind, kind, (year.spending[kind] for year in years))
    if is_given(costs.yearly_budget):
        yield money("yearly_budget", "budget for treatments", [plan.yearly_budget] * len(years))
    for name, short, detail in (("total", "total", "without"), ("running", "sum so far", "with")):
        sums = list(map(attrgetter(name), years))
        yield money(name, f"{short}, {detail} the backlog", (own.expected for own in sums))
        for field, suffix, said in (
            ("independent_range", "", ""),
            ("range", "_together", ", if all err together"),
        ):
            low, high = zip(*(getattr(own, field) or (nan, nan) for own in sums), strict=True)
            yield money(f"{name}_low{suffix}", f"{short}, 5 % point{said}", low)
            yield money(f"{name}_high{suffix}", f"{short}, 95 % point{said}", high)
    left_out = f"without {words.some(plan.left_out)}: no answer" if plan.left_out else ""
    yield Column("note", "note", TEXT, [left_out] * len(years))
