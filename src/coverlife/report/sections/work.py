"""The treatments: which to carry out, in which year and at what cost, and how sure that is."""

from collections.abc import Iterator, Sequence
from math import isnan

from coverlife.answers.limits import Verdict
from coverlife.answers.options import Option, best_of_each_kind, runner_up
from coverlife.answers.parts import Part
from coverlife.report import terms, words
from coverlife.report.content import Table
from coverlife.report.sections.telling import table_of
from coverlife.study.study import Study

_MOST_KINDS = 12
_NOTABLE = 0.05  # of a cost
_SLIGHT = 0.01  # of a cost, and far less than an estimate can tell


def recommended_work(study: Study, part: Part) -> str:
    """For a table of zones or structures."""
    grave = (limit for limit in part.limits if not study.states[limit.limit_state].counted)
    steps = ["Strengthen now"] if any(limit.verdict == Verdict.PAST for limit in grave) else []
    if part.verdict == Verdict.UNKNOWN:
        steps.append("Investigate")
    elif part.verdict == Verdict.PAST and study.is_observed and not part.is_inspected:
        steps.append("Inspect first")
    return ". ".join([*steps, *_treatment_or_repairs(part)]) or "None"


def _treatment_or_repairs(part: Part) -> Iterator[str]:
    best = part.recommended
    if part.work:
        yield terms.capital(terms.treatment(part.work, quoted=False))
    elif part.remaining_life.least < 1:
        yield "Repairs only" if len(part.options) > 1 else "Repair now"
    elif best and part.backlog > _NOTABLE * best.expected_cost:
        yield "Local repairs"
    elif part.limit_year and part.verdict != Verdict.MEETS and not (best or part.inspect_by):
        yield f"Repair in {part.limit_year}"
    if best and best.close_call and (rival := runner_up(part.options, best)):
        yield f"Close call with {terms.treatment(rival, quoted=False)}"
    if part.denied and not part.work:
        yield (
            f"No budget for {part.denied.option}, which would save "
            f"{terms.rounded(part.cost_of_budget)}"
        )
    if part.inspect_by and not part.work and part.remaining_life.least >= 1:
        when = "soon" if part.inspect_by == part.present_year else f"by {part.inspect_by}"
        yield f"Inspect again {when}" if part.is_inspected else f"Inspect {when}"


def recommendation(study: Study, part: Part) -> Iterator[str]:
    """The lead of a single structure that has treatments to choose from."""
    best, period = part.recommended, terms.period(study, [part.cell])
    if not best:
        yield "No treatment can be recommended, because the costs could not be calculated."
        return
    if part.work:
        yield f"Carry out {terms.treatment(best)}, at a price of {terms.price(study, best.price)}."
    else:
        yield (
            "No treatment is recommended. Repair the damage as it appears, at an expected cost of "
            f"{terms.estimate(study, best.expected_cost)} {period}."
        )
    if part.verdict == Verdict.UNKNOWN:
        yield f"The {terms.limit(study, part.limit_state)} could not be checked, and may be passed."
    if part.backlog > _SLIGHT * best.expected_cost:
        backlog = terms.estimate(study, part.backlog)
        if part.work:
            yield f"Repair the present damage too, for about {backlog}."
        else:
            yield f"Of that sum, about {backlog} is for the present damage."


def reasons(study: Study, part: Part) -> Iterator[str]:
    """Why the recommended option is the one, and what it does not achieve."""
    if not (best := part.recommended):
        return
    cost = f"{terms.estimate(study, best.expected_cost)} {terms.period(study, [part.cell])}"
    if part.work and best.saving > 0:
        saving = terms.estimate(study, best.saving)
        yield (
            f"With {terms.treatment(best)} the expected cost is {cost}, which is {saving} less "
            "than with no treatment."
        )
    elif not best.does_nothing:
        yield f"With {terms.treatment(best)} the expected cost is {cost}."
    elif study.grid.parts:
        yield f"No treatment is recommended, and the repairs are expected to cost {cost}."
    if denied := part.denied:
        gain = terms.estimate(study, best.expected_cost - denied.expected_cost)
        yield (
            f"The yearly budget has no room for {terms.treatment(denied)}, which would cost "
            f"{gain} less."
        )
    elif (rival := runner_up(part.options, best)) and best.close_call:
        yield (
            f"The choice is close: the expected cost with {terms.treatment(rival)} is less than "
            "5 % higher. Firm prices would settle it."
        )
    if part.work or len(part.options) > 1:
        yield from _keeping_to_the_limit(study, part, best)


def _keeping_to_the_limit(study: Study, part: Part, best: Option) -> Iterator[str]:
    if best.verdict == Verdict.UNKNOWN:
        yield "It could not be checked whether this keeps to the limit."
    elif best.verdict not in (Verdict.MEETS, Verdict.PAST):
        when = f"in {best.limit_year}" if best.limit_year else f"after {terms.years(best.life)}"
        if not best.does_nothing:
            yield f"With this choice, the limit is reached {when}."
        if safe := next((own for own in part.options if own.verdict == Verdict.MEETS), None):
            cost = terms.estimate(study, safe.expected_cost)
            yield (
                "If the limit must be kept whatever the cost, the cheapest way is "
                f"{terms.treatment(safe)}, at an "
                f"expected cost of {cost}."
            )
        elif len(part.options) > 1:
            yield "None of the options is known to keep to the limit."


def certainty(study: Study, part: Part) -> Iterator[str]:
    """How sure the choice is, and whether it depends on the years that are counted."""
    best, where = part.recommended, f" at {part.name}" if study.grid.parts else ""
    if not best or len(part.options) == 1:
        return
    if part.life_range and not isnan(best.chance_cheapest):
        yield (
            f"The probability that the recommended option is the cheapest{where} is "
            f"{words.chance(best.chance_cheapest)}."
        )
        if best.value_of_information > _NOTABLE * best.expected_cost:
            worth = terms.estimate(study, best.value_of_information)
            yield f"Further inspection before choosing is worth at most {worth}."
    half = float(study.costs.end[part.cell] - study.costs.start[part.cell]) / 2
    early = next((option for option in part.options if option.is_best_over_half), best)
    name = (
        terms.treatment(early)
        if early.age < study.costs.start[part.cell] + half
        else "no treatment"
    )
    if early is not best and name != terms.treatment(best):
        yield f"If only the first {half:g} years counted, the best choice{where} would be {name}."


def options_table(study: Study, parts: Sequence[Part]) -> list[Table]:
    """Each kind of treatment in each part, at its best time."""
    rows, chosen = list[dict[str, str]](), None
    heading = terms.of_state(study, parts[0].limit_state).heading
    if study.decides and study.states[parts[0].limit_state].counted:
        heading += " or repaired"
    for part in (part for part in parts if part.is_resolved):
        kinds = best_of_each_kind(part.options)
        for option in (
            o for i, o in enumerate(kinds) if i < _MOST_KINDS or o.does_nothing or o.is_recommended
        ):
            year = study.calendar.year_at(part.cell, option.end_age)
            end = f"by {year}" if year else f"after {option.end_age:g} years"
            row = {terms.capital(study.grid.parts.long_name): part.name} if study.grid.parts else {}
            row["Option"] = terms.capital(terms.treatment(option, quoted=False))
            if study.decides:
                row[terms.in_money("Price", study)] = words.money(option.price)
                row[terms.in_money("Expected cost", study)] = terms.rounded(option.expected_cost)
            row[f"{heading} {end}"] = terms.share(option.pf_end_since_renewal, part.samples)
            is_chosen = option.is_recommended and len(part.options) > 1
            row["Remark"] = (
                "Recommended" if is_chosen else ("Over the budget" if option.is_over_budget else "")
            )
            chosen = len(rows) if is_chosen and len(parts) == 1 else chosen
            rows.append(row)
    caption = "The options"
    if study.decides:
        period = terms.period(study, (part.cell for part in parts))
        caption = f"The options, each at its best time, with their expected costs {period}"
    return table_of(caption, rows, chosen)
