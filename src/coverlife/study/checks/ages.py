"""Whether the computed ages reach what the study asks about, and lie close enough together."""

from collections.abc import Iterator

import numpy as np

from coverlife.notices import Notice
from coverlife.study.calendar import year_in
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.resolver import Resolver
from coverlife.study.study import Study

_LONGEST_STEP = 5.0  # years. docs/results.md has the error that it leaves.


def check_ages(study: Study, resolver: Resolver) -> Iterator[Notice]:
    """Yields a notice for the structures of a portfolio that are past its stated last age."""
    today = np.unique(study.calendar.present_age[study.calendar.present_age > 0]).tolist()
    last, step = study.ages.until, study.ages.step
    if problem := _too_coarse(study, today):
        resolver.data.reader.refuse_slip(
            "age.step",
            study.place("age", "step"),
            f"steps of {step:g} yr are too long, since {problem}. Write `step: 1 yr`.",
        )
    if (oldest := max(today, default=0)) > last:
        parts, is_older = study.grid.parts, study.calendar.present_age > last
        too_old = study.place("age").notice(
            "older_than_last_age",
            oldest=oldest,
            last_age=last,
            enough=step * np.ceil((oldest + 100) / step),
            parts=parts and parts.named(study.grid.parts_where(is_older)),
        )
        if not parts:  # the others would still get their answers
            raise study.place("present_age").error(too_old.message)
        yield too_old


def refuse_parts_without_an_age(study: Study) -> None:
    """A structure without one is taken as planned, and is not ranked. A sum would hide that."""
    parts, calendar = study.grid.parts, study.calendar
    if not (parts and calendar.has_ages and (study.costs.are_given or parts.role == Role.ZONE)):
        return
    if rows := study.grid.parts_where(np.isnan(calendar.present_age)):
        raise parts.places[rows[0]].error(
            f"no age is given for {parts.named(rows)}, which would count as new beside the other "
            f"{parts.role}s. Give each its age, which is 0 for one that is built now, or add a "
            "`present_age` for those without."
        )


def refuse_stale_present_year(study: Study, resolver: Resolver) -> None:
    """Else a report of this year would plan work for one that is long past."""
    dated = year_in(study.presentation.project.get("date", ""))
    years = study.calendar.present_year
    if dated and (is_stale := abs(years - dated) > 1).any():
        resolver.data.reader.refuse_slip(
            "present_year",
            study.place("project", "date"),
            f"the report is dated {dated}, but the study takes today to be in "
            f"{years[is_stale][0]:g}. Write `present_year: {dated}`, and date each inspection by "
            "its own `year`; or correct the date.",
        )


def _too_coarse(study: Study, today: list[float]) -> str:
    """What would be read too roughly between two computed ages; empty if nothing would."""
    step, computed = study.ages.step, set(study.ages.values)
    if step <= 1:
        return ""
    # Without scatter Pf jumps from 0 to 1, and no interpolation can tell when.
    is_rough = step > _LONGEST_STEP or not study.random_inputs()
    if is_rough and (study.costs.count_from_today or study.decides):
        return "repairs are dated by them, which can change the costs and their order"
    asked = {
        "present age": today,
        "design life": study.optimum.design_lives if study.optimum else (),
    }
    for name, ages in asked.items():
        for age in ages:
            if age < study.ages.until and age not in computed and (is_rough or age < step):
                return f"the {name} of {age:g} yr falls between the computed ages"
    return ""
