"""The short notes that a table of the appendix, or a CSV file, makes of an option or a part."""

from collections.abc import Iterator

from coverlife.answers.limits import Verdict
from coverlife.answers.options import Option
from coverlife.answers.parts import Part
from coverlife.report import terms
from coverlife.study.study import Study

MISSED_TARGETS = {
    Verdict.PAST: "past its target",
    Verdict.MISSES: "misses the target",
    Verdict.MAY_MISS: "may miss the target",
    Verdict.UNKNOWN: "its target is unresolved",
}


def on_option(option: Option) -> Iterator[str]:
    """What a table of options notes of one."""
    if option.is_recommended:
        yield "recommended"
    if option.is_over_budget:
        yield "cheaper, but the yearly budget has no room for it"
    if said := MISSED_TARGETS.get(option.verdict):
        yield said
    if option.is_harmful:
        yield "lets in more than the untreated concrete"
    elif option.is_futile:
        yield "too late or too weak: it changes almost nothing"


def on_part(study: Study, part: Part) -> Iterator[str]:
    """What the list of all the structures, and the workbook, note of one."""
    if not part.is_resolved:
        yield "its observations are unresolved, so it is in no sum and may be at any risk"
        return
    verdict = part.recommended.verdict if part.work and part.recommended else part.verdict
    yield from filter(
        None, [MISSED_TARGETS.get(verdict), ("repair now" if verdict == Verdict.PAST else "")]
    )
    for limit in part.other_limits:
        if missed := MISSED_TARGETS.get(limit.verdict):
            yield f"if untreated, {missed} for {study.states[limit.limit_state].label}"
    if part.recommended and not (part.recommended.does_nothing or part.work):
        yield "treated already"
    if part.denied and part.denied.price > study.costs.yearly_budget[part.cell]:
        yield f"{terms.treatment(part.denied)} costs more than a year's budget"
    elif part.denied:
        yield f"no budget for {terms.treatment(part.denied)}"
