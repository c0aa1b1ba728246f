"""The sums over a stock's structures, or over a structure's zones, year by year."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan, nan

from coverlife.answers.cells import Cells
from coverlife.answers.parts import Part
from coverlife.answers.results import Results
from coverlife.answers.spending import SOON, Band, Spending

_WORTH_NAMING = 0.01  # of a part's expected cost


@dataclass(frozen=True)
class Sum:
    """An expected sum at today's prices, not discounted, and its 90 % ranges."""

    expected: float
    range: tuple[float, float] | None  # if the assumptions err alike for all the parts
    independent_range: tuple[float, float] | None

    @classmethod
    def of(cls, expected: float, band: Band | None) -> "Sum":
        if band is None:
            return cls(float(expected), None, None)
        return cls(float(expected), (*band.together.tolist(),), (*band.independent.tolist(),))


@dataclass(frozen=True)
class Year:
    years_from_today: int
    year: int | None
    spending: dict[str, float]  # on building, barriers, treatments, upkeep and repairs
    total: Sum  # without the backlog
    running: Sum  # so far, with the backlog


@dataclass(frozen=True)
class Plan:
    """The parts that have no answer are in no sum."""

    left_out: list[str]
    backlog: Sum
    years: list[Year]
    first_years: int
    first_years_total: Sum  # without the backlog
    spending: dict[str, float]  # over all the years, by kind
    expected_cost: float  # discounted
    saving: float  # against doing nothing
    uninspected_share: float  # of the expected cost
    yearly_budget: float
    cost_of_budget: float
    spending_without_budget: dict[str, float]
    sampling_error: float  # of one year's repairs, as a share of them
    worth_inspecting: dict[str, float]  # by part: the value of information, or its range's width


def plan_of(results: Results, parts: Sequence[Part]) -> Plan:
    """The plan in which each of these parts gets its recommended option."""
    study, answered = results.study, [part for part in parts if not isnan(part.expected_cost)]
    state, names = study.costs.limit_state, [part.name for part in parts]
    spending = Spending(results, Cells.read(results, [p.planned_cell for p in parts], state), names)
    free = spending
    if any(part.denied for part in parts):
        cheapest = [part.denied.cell if part.denied else part.planned_cell for part in parts]
        free = Spending(results, Cells.read(results, cheapest, state), names)
    # With no answer at all, a sum of 0 would read as nothing to pay.
    known, bands = 1.0 if answered else nan, spending.bands
    yearly, running = known * spending.yearly, known * spending.running
    this_years = {part.present_year for part in parts} - {None}
    first = this_years.pop() if len(this_years) == 1 else None
    cost = known * sum(part.expected_cost for part in answered)
    unseen = sum(part.expected_cost for part in answered if not part.is_inspected)
    return Plan(
        left_out=[part.name for part in parts if isnan(part.expected_cost)],
        backlog=Sum.of(running[0], bands.running[0] if bands else None),
        years=[
            Year(
                years_from_today=k,
                year=first and first + k,
                spending={kind: known * float(sums[k]) for kind, sums in spending.by_year.items()},
                total=Sum.of(yearly[k], bands.yearly[k] if bands else None),
                running=Sum.of(running[k + 1], bands.running[k + 1] if bands else None),
            )
            for k in range(spending.years)
        ],
        first_years=min(SOON, spending.years),
        first_years_total=Sum.of(yearly[:SOON].sum(), bands.soon if bands else None),
        spending={kind: known * sums.sum() for kind, sums in spending.by_year.items()},
        expected_cost=cost,
        saving=known
        * sum(part.recommended.saving if part.recommended else nan for part in answered),
        uninspected_share=unseen / cost if cost else nan,
        yearly_budget=float(study.costs.yearly_budget[parts[0].cell]) if study.decides else nan,
        cost_of_budget=known * sum(part.cost_of_budget for part in answered),
        spending_without_budget={kind: known * own.sum() for kind, own in free.by_year.items()},
        sampling_error=spending.sampling_error,
        worth_inspecting=_worth_inspecting(parts, spending),
    )


def _worth_inspecting(parts: Sequence[Part], spending: Spending) -> dict[str, float]:
    if not spending.bands:
        return {}
    sizes = [
        p.options[0].value_of_information if p.options else w
        for p, w in zip(parts, spending.bands.widths, strict=True)
    ]
    notable = (
        (part.name, float(size))
        for part, size in zip(parts, sizes, strict=True)
        if size > _WORTH_NAMING * part.expected_cost
    )
    return dict(sorted(notable, key=lambda pair: -pair[1]))
