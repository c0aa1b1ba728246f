"""Each structure or zone: its state today, when it reaches its limit, and what to do about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import isnan, nan

import numpy as np

from coverlife.answers.cells import CURVES, Cells
from coverlife.answers.limits import Limit, Verdict, judged_until, limits_of, risk_order
from coverlife.answers.options import Option, options_of
from coverlife.answers.results import Results
from coverlife.engine.results.costs import backlog_share
from coverlife.engine.results.life import Status
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


@dataclass(frozen=True)
class Part(Limit):
    """The fields of `Limit` are for the answer's leading limit state, if nothing more is done."""

    name: str
    cell: Index  # with as little done as the study allows
    other_limits: list[Limit]
    year_built: float
    age: float
    present_year: int | None
    end_age: float  # up to which the verdict looks
    area: float
    is_inspected: bool
    is_resolved: bool  # false where no structure could be found that fits the observations
    backlog: float  # the price of repairing what has reached the limit state by today
    expected_cost: float  # with the recommended option, if there is one
    cost_of_budget: float  # what the yearly budget adds to that
    options: list[Option]
    recommended: Option | None
    worth_measuring: dict[str, float]  # each uncertain input's share of the doubt, greatest first
    inspect_by: int | None  # the year in which the limit may be reached, at the earliest
    rank: int | None = None  # None where there is no answer, or no age, to rank it by

    @property
    def limits(self) -> list[Limit]:
        return [self, *self.other_limits]

    def limit(self, state: str) -> Limit:
        return next(limit for limit in self.limits if limit.limit_state == state)

    @property
    def planned_cell(self) -> Index:
        return self.recommended.cell if self.recommended else self.cell

    @property
    def work(self) -> Option | None:
        """The recommended option, if it is a treatment that is still to be carried out."""
        return self.recommended if self.recommended and self.recommended.is_due else None

    @property
    def denied(self) -> Option | None:
        """The cheapest option, if the yearly budget has no room for it."""
        return next((option for option in self.options if option.is_over_budget), None)


def parts_at(results: Results, cell: Index) -> list[Part]:
    """The structures or zones under one cell's what-ifs, the most urgent first."""
    study = results.study
    structures = study.grid.along(cell, *filter(None, [study.grid.parts]))
    cells = list(map(results.rivals.least_done, structures))
    limits = {s: list(limits_of(results, cells, s, untreated=True)) for s in study.limit_states}
    state = _leading_state(study, limits)
    return ranked(study, list(_parts(results, cells, limits.pop(state), limits)), state)


def ranked(study: Study, parts: Sequence[Part], state: str) -> list[Part]:
    """The parts in the order of their risk by one limit state, each with its rank."""
    by_age, result, count = study.calendar.has_ages, [], 0
    for part in sorted(parts, key=lambda part: risk_order(part.limit(state), by_age)):
        limit = part.limit(state)
        has_rank = limit.remaining_life.has_answer if by_age else not isnan(limit.pf_design_life)
        count += has_rank
        result.append(replace(part, rank=count if has_rank else None))
    return result


def _leading_state(study: Study, limits: dict[str, list[Limit]]) -> str:
    """The one whose damage is priced, or else the one whose target is reached first anywhere."""
    if study.costs.are_given:
        return study.costs.limit_state

    def soonest(state: str) -> float:
        each = (
            own.remaining_life if study.calendar.has_ages else own.life for own in limits[state]
        )
        return min((life.least for life in each if life.has_answer), default=np.inf)

    return min(limits, key=soonest)


def _parts(
    results: Results, cells: list[Index], leading: list[Limit], others: dict[str, list[Limit]]
) -> Iterator[Part]:
    study, state = results.study, leading[0].limit_state
    options = options_of(results, cells, state) if study.is_treated else [[] for _ in cells]
    best = [next((option for option in own if option.is_recommended), None) for own in options]
    chosen = [option.cell if option else cell for option, cell in zip(best, cells, strict=True)]
    planned = Cells.read(results, chosen, state, (*CURVES, "worth_measuring"))
    today, repair = planned.picked(study.calendar.present_age), study.costs.repair
    backlog = backlog_share(planned.data, np.clip(np.nan_to_num(today), 0, study.ages.until))
    backlog *= planned.picked(study.costs.for_whole_area(repair))
    numbers = {
        "year_built": planned.picked(study.calendar.year_built),
        "age": today,
        "end_age": planned.picked(judged_until(study)),
        "area": planned.picked(study.costs.area),
        "backlog": np.where(study.costs.count_from_today, backlog, nan),
        "expected_cost": planned.values("expected_cost"),
    }
    is_resolved, doubts = (
        planned.values("posterior_resolved", 1),
        planned.data.get("worth_measuring"),
    )
    parts = study.grid.parts
    for i, (cell, limit) in enumerate(zip(cells, leading, strict=True)):
        shares = zip(
            study.uncertain_inputs, () if doubts is None else doubts.values[:, i], strict=False
        )
        this_year, cost = study.calendar.year_at(cell, today[i]), numbers["expected_cost"][i]
        name = parts.values[study.grid.position(cell, parts)] if parts else _name_of_one(study)
        yield Part(
            **vars(limit),
            name=str(name),
            cell=cell,
            other_limits=[limits[i] for limits in others.values()],
            present_year=this_year,
            is_inspected=bool(study.observations.at(cell)),
            is_resolved=bool(is_resolved[i]),
            options=options[i],
            cost_of_budget=cost - options[i][0].expected_cost if best[i] else 0 * cost,
            recommended=best[i],
            worth_measuring=dict(sorted((p for p in shares if p[1] >= 0), key=lambda p: -p[1])),
            inspect_by=_next_inspection(limit, this_year),
            **{name: float(values[i]) for name, values in numbers.items()},  # type: ignore[arg-type]
        )


def _name_of_one(study: Study) -> str:
    return study.presentation.project.get("structure", study.presentation.title)


def _next_inspection(limit: Limit, this_year: int | None) -> int | None:
    """None where the limit is passed already, or has no range that starts within the run."""
    if not (limit.limit_year_range and limit.life_range and this_year):
        return None
    if limit.verdict == Verdict.PAST or limit.life_range[0].status == Status.BEYOND:
        return None
    return max(limit.limit_year_range[0] or this_year, this_year)
