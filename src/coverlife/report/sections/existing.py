"""Structures that stand: an assessment, a decision or a stock, put together in one order."""

from collections.abc import Iterator, Sequence
from math import isnan

from coverlife.answers.answer import Answer
from coverlife.answers.outcome import Outcome
from coverlife.answers.parts import ranked
from coverlife.report import terms
from coverlife.report.content import Block, Picture, Text
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.sections import condition, spending, telling, work
from coverlife.report.sections.telling import Telling, paragraph, picture
from coverlife.study.task import Task


def existing_telling(answer: Answer) -> Telling:
    study, lead, worst = answer.study, answer.lead, answer.lead.worst_part
    conditions = telling.what_if_table(answer, _brief_rows)
    is_open, is_stock = len(answer.open_outcomes) > 1, study.task == Task.STOCK
    findings = [*_findings(answer), *(conditions if is_open else ())]
    details: dict[str, Sequence[Block]] = {
        "Condition": [*_each_zone(answer), *_outlook(answer), *_maps(answer)],
        "Options": [] if is_stock else list(_options(answer)),
        "Programme and budget" if is_stock else "Spending": list(_spending(answer)),
    }
    reliability: list[Block] = [
        *paragraph(
            condition.if_untreated(study, worst, f" at {worst.name}")
            if is_stock and worst.limit_year_range
            else ""
        ),
        *paragraph(*() if lead.parts[1:] else condition.next_inspection(study, worst)),
        *(
            block
            for part in (() if is_stock else lead.parts)
            for block in paragraph(*work.certainty(study, part))
        ),
        *paragraph(*(spending.certainty(study, lead.plan) if lead.plan else ())),
        *paragraph(*telling.what_matters(answer)),
        *(() if is_open else conditions),
    ]
    return Telling(" ".join(filter(None, _lead(answer))), findings, details, reliability)


def _lead(answer: Answer) -> Iterator[str]:
    study, outcome = answer.study, answer.lead
    parts = outcome.parts
    yield from condition.first_things(study, parts)
    if not any(part.is_resolved for part in parts):
        return
    if len(parts) > 1:
        yield from condition.overview(outcome)
        yield from spending.work_to_do(study, parts) if study.decides else ()
    elif study.decides and (study.task != Task.ASSESS or parts[0].work):
        yield from work.recommendation(study, parts[0])
    else:
        yield condition.repair_date(study, parts[0])
    yield from condition.other_limits_passed(study, parts)
    if outcome.plan and not isnan(outcome.plan.expected_cost):
        yield from spending.money_to_set_aside(study, outcome.plan)
    yield telling.conditions(answer)


def _findings(answer: Answer) -> Iterator[Block]:
    study, parts = answer.study, answer.lead.parts
    if len(parts) > 1:
        yield from condition.parts_table(study, parts)
        yield from paragraph(*condition.other_findings(study, parts))
        return
    (part,) = parts
    yield from paragraph(*condition.state_today(study, part), telling.governing_attack(answer))
    yield from paragraph(*work.reasons(study, part))
    if not part.options and part.expected_cost >= 0 and study.costs.count_from_today:
        cost, backlog = (terms.estimate(study, sum_) for sum_ in (part.expected_cost, part.backlog))
        yield from paragraph(
            f"The expected cost of repairs is {cost} {terms.period(study, [part.cell])}, of which "
            f"{backlog} is for the present damage.",
            telling.expected_cost_defined(study),
        )
    yield from work.options_table(study, parts)


def _each_zone(answer: Answer) -> list[Text]:
    study, parts = answer.study, answer.lead.parts
    zones = parts if study.task != Task.STOCK and study.calendar.has_ages and parts[1:] else []
    each = ((*condition.state_today(study, z), *condition.next_inspection(study, z)) for z in zones)
    return [text for sentences in each for text in paragraph(*sentences)]


def _outlook(answer: Answer) -> list[Picture]:
    study, state = answer.study, answer.lead.parts[0].limit_state
    name = f"pf_yearly_{state}" if state in study.yearly_targets else f"assessment_{state}"
    return picture(answer, "risk" if study.task == Task.STOCK else name)


def _maps(answer: Answer) -> list[Picture]:
    """A stock's are left to the appendix."""
    names = (name for name, own in figures_of(answer.study).items() if own.kind.name == "half_cell")
    is_stock = answer.study.task == Task.STOCK
    return [] if is_stock else [shown for name in names for shown in picture(answer, name)]


def _options(answer: Answer) -> Iterator[Block]:
    study, parts = answer.study, answer.lead.parts
    if study.decides:
        yield from paragraph(
            "The option of least expected cost is recommended. It need not keep to the limit, "
            "since damage beyond the limit is repaired as it appears.",
            telling.expected_cost_defined(study),
        )
    for part in parts if len(parts) > 1 else ():
        if reasons := list(filter(None, work.reasons(study, part))):
            yield from paragraph(f"{part.name}.", *reasons)
    yield from work.options_table(study, parts) if len(parts) > 1 else ()
    yield from picture(answer, "options")
    yield from picture(answer, "treatment_timing") if len(parts) == 1 else ()


def _spending(answer: Answer) -> Iterator[Block]:
    study, parts, plan = answer.study, answer.lead.parts, answer.lead.plan
    if not plan or isnan(plan.expected_cost):
        return
    yield from paragraph(*spending.sums(study, plan, parts))
    yield from paragraph(*spending.budget(study, plan, parts))
    if study.task == Task.STOCK:
        yield from spending.programme_table(study, parts)
        yield from spending.years_table(study, plan)
        yield from picture(answer, "budget")


def _brief_rows(outcome: Outcome) -> list[dict[str, str]]:
    """An outcome in one row, for the table of the what-ifs."""
    study, part, row = outcome.results.study, outcome.worst_part, {}
    row["Most urgent"] = part.name if study.grid.parts else ""
    for state in study.limit_states:
        wording = terms.of_state(study, state)
        first = ranked(study, outcome.parts, state)[0].limit(state)
        if study.calendar.has_ages:
            row[f"{wording.heading} today"] = terms.share_today(first)
        row[f"Limit on {wording.event} reached, if untreated"] = terms.limit_reached(first)
    if study.decides and study.grid.parts:
        row["Number treated"] = f"{sum(bool(own.work) for own in outcome.parts):,}"
    elif study.decides:
        row["Recommended work"] = work.recommended_work(study, part)
    if study.costs.are_given:
        cost = sum(own.expected_cost for own in outcome.parts)
        row[terms.in_money("Expected cost", study)] = terms.rounded(cost)
    return [row]
