"""How a structure stands against the target of one limit state. Every verdict is made here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import isnan

import numpy as np

from coverlife.answers.cells import CURVES, Cells
from coverlife.answers.results import Results
from coverlife.engine.results.derived import as_it_stands
from coverlife.engine.results.life import Life, Status
from coverlife.physics.declare import Array
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.spans import DEFAULT_HORIZON
from coverlife.study.study import Study

_YEARLY = ("pf_yearly", "pf_yearly_se", "pf_in_year", "pf_in_year_se")
_CURVES = (*CURVES, *_YEARLY, "pf_se", "pf_low", "pf_high")


class Verdict(StrEnum):
    MEETS = "meets"
    MAY_MISS = "may_miss"  # the years end within a step of the ages, or after the last age
    MISSES = "misses"
    PAST = "past"
    UNKNOWN = "unknown"


def verdict_on(life: Life, today: float, end: float) -> Verdict:
    """Whether a life lasts from the age `today` to the age `end`."""
    if not (remaining := life.since(today)).has_answer:
        return Verdict.UNKNOWN
    if remaining.is_overdue:
        return Verdict.PAST
    if life.least >= end - 1e-9:
        return Verdict.MEETS
    return Verdict.MISSES if life.most <= end else Verdict.MAY_MISS


def year_of_end(study: Study, cell: Index, life: Life) -> int | None:
    """The calendar year in which a life ends, or the earliest; None if it outlasts the run."""
    return None if life.status == Status.BEYOND else study.calendar.year_at(cell, life.least)


def judged_until(study: Study) -> Array:
    """Over the grid: the age up to which a structure should keep to its targets."""
    if study.costs.are_given:
        return study.costs.end
    ahead = study.calendar.present_age + DEFAULT_HORIZON
    return np.where(np.isnan(ahead), study.design_life, ahead)


@dataclass(frozen=True)
class Limit:
    """Ages and lives are in years. What is not known, or does not apply, is NaN or None."""

    limit_state: str
    verdict: Verdict
    pf_today: float
    pf_today_range: tuple[float, float] | None
    life: Life
    life_range: tuple[Life, Life] | None
    remaining_life: Life
    limit_year: int | None
    limit_year_range: tuple[int | None, int | None] | None
    last_year: int | None  # that is calculated
    pf_end: float  # at the end of the years that are judged, or at the last age
    pf_design_life: float
    pf_design_life_se: float
    samples: float


def limits_of(
    results: Results, indices: Sequence[Index], state: str, untreated: bool = False
) -> Iterator[Limit]:
    """One for each cell. With `untreated`, a treatment that is still to come is left out."""
    study, cells = results.study, Cells.read(results, indices, state, _CURVES)
    today, end = cells.picked(study.calendar.present_age), cells.picked(judged_until(study))
    as_computed, treated_at = cells.lives(), cells.picked(study.means("treatment_age"))
    if untreated and study.is_treated:
        cells = replace(cells, data=as_it_stands(study, study.states[state], cells.data))
    data = cells.data
    numbers = {
        "pf_today": cells.at_age(data.pf.values, today),
        "pf_end": cells.at_age(data.pf.values, np.minimum(end, study.ages.until)),
        "pf_design_life": cells.at_age(data.pf.values, study.design_life),
        "pf_design_life_se": cells.at_age(data.pf_se.values, study.design_life),
        "samples": data.samples.values,
    }
    low, high = (cells.at_age(data.get(n, data.pf).values, today) for n in ("pf_low", "pf_high"))
    each = zip(indices, cells.lives(), cells.life_ranges(), strict=True)
    for i, (cell, life, ends) in enumerate(each):
        is_left_out = untreated and ends and np.nan_to_num(today[i]) <= treated_at[i] < ends[1].most
        if is_left_out or not np.isclose(life.least, as_computed[i].least):
            ends = None  # the cube's range is that of the treated life
        years = ends and (year_of_end(study, cell, ends[0]), year_of_end(study, cell, ends[1]))
        yield Limit(
            limit_state=state,
            verdict=verdict_on(life, np.nan_to_num(today[i]), end[i]),
            pf_today_range=(low[i], high[i]) if ends and not isnan(low[i]) else None,
            life=life,
            life_range=ends,
            remaining_life=life.since(float(today[i])),
            limit_year=year_of_end(study, cell, life),
            limit_year_range=years if not isnan(today[i]) else None,
            last_year=study.calendar.year_at(cell, study.ages.until),
            **{name: float(values[i]) for name, values in numbers.items()},
        )


def risk_order(limit: Limit, by_remaining_life: bool) -> tuple[float, ...]:
    """To sort structures by, the most at risk first.

    Those without an answer come first, so that nobody takes them for safe. Among structures that
    stand, those that are only planned come last.
    """
    if not by_remaining_life:
        is_known = not isnan(limit.pf_design_life)
        return is_known, -np.nan_to_num(limit.pf_design_life), *limit.life.urgency
    if limit.remaining_life.status == Status.NO_AGE:
        return 2, *limit.life.urgency
    shares = np.nan_to_num([limit.pf_today, limit.pf_design_life], nan=1)
    return limit.remaining_life.has_answer, limit.remaining_life.urgency[0], *-shares


def may_be_worse(limit: Limit, than: Limit) -> bool:
    """Whether only a bound ranks the other above this one. A probability of 0 or 1 is a bound."""
    if limit.remaining_life.has_answer:
        return limit.remaining_life.least < than.remaining_life.most
    is_bound = limit.pf_design_life == than.pf_design_life and limit.pf_design_life in (0, 1)
    return is_bound and not limit.life.least >= than.life.most
