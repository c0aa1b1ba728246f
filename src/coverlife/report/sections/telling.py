"""What each task's section hands to the report, and the sentences that the tasks share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from coverlife.answers.answer import Answer
from coverlife.answers.outcome import Outcome
from coverlife.engine.results.curves import reliability_index
from coverlife.report import terms, words
from coverlife.report.content import Block, Cell, Picture, Table, Text
from coverlife.report.figures.catalogue import figures_of
from coverlife.study.grid.dimension import Dimension
from coverlife.study.study import Study
from coverlife.study.task import Task


@dataclass(frozen=True)
class Telling:
    lead: str  # the answer, in a few sentences
    findings: Sequence[Block]  # what backs it. The summary has these too
    details: Mapping[str, Sequence[Block]]  # further sections, by their headings
    reliability: Sequence[Block]  # how sure the answer is, and what would change it


def paragraph(*sentences: str) -> list[Text]:
    """One paragraph of those that are not empty, or none."""
    return [Text(text)] if (text := " ".join(filter(None, sentences))) else []


def table_of(
    caption: str, rows: Sequence[Mapping[str, Cell]], chosen: int | None = None
) -> list[Table]:
    """A table of rows that are keyed by their headings, less its empty columns; or none."""
    header = [
        name
        for name in dict.fromkeys(n for row in rows for n in row)
        if any(r.get(name) for r in rows)
    ]
    cells = [[row.get(name, "") for name in header] for row in rows]
    return [Table(caption, header, cells, chosen=chosen)] if rows else []


def picture(answer: Answer, name: str) -> list[Picture]:
    """The figure of this name with its caption, if the study has it."""
    planned = figures_of(answer.study).get(name)
    return [Picture(name, planned.caption(answer.study))] if planned else []


def varied_what_ifs(study: Study) -> list[Dimension]:
    return [d for d in study.grid.what_ifs if len(d) > 1 and d.touches != {"sampling"}]


def conditions(answer: Answer) -> str:
    """A sentence on the what-ifs that the answer is for; empty if there are none."""
    study = answer.study
    if not (named := terms.named(study, answer.lead.at, varied_what_ifs(study))):
        return ""
    if len(answer.open_outcomes) == 1:
        return f"This is for {named}."
    return f"This is for {named}, and the table of conditions gives the result for the others."


def what_if_table(
    answer: Answer, rows_of: Callable[[Outcome], list[dict[str, str]]]
) -> list[Table]:
    """The answer under each combination of the what-ifs, with the report's own in bold."""
    study, rows, chosen = answer.study, list[dict[str, str]](), None
    if not (varied := varied_what_ifs(study)):
        return []
    for outcome in answer.outcomes:
        labels = {terms.capital(d.long_name): terms.label(study, outcome.at, d) for d in varied}
        own = [labels | row for row in rows_of(outcome)]
        chosen = len(rows) if outcome is answer.lead and len(own) == 1 else chosen
        rows += own
    shown, count = len(answer.outcomes), answer.what_if_count
    which = f"{shown} of the {count:,} conditions" if shown < count else "each condition examined"
    return table_of(f"The result under {which}", rows, chosen)


def end_of_life(study: Study, leading: str) -> Iterator[str]:
    """A sentence on each target. The `leading` limit state ends the service life."""
    for number, state in enumerate(dict.fromkeys([leading, *study.limit_states])):
        beta = words.number(round(float(reliability_index(study.targets[state])), 1))
        allowed = f"may not exceed {terms.target(study, state)} (reliability index β = {beta})"
        wording = terms.of_state(study, state)
        if number:
            yield f"The probability of {wording.event} {allowed}."
        else:
            yield (
                f"The end of the service life is taken as {wording.definition}, and its "
                f"probability {allowed}."
            )


def governing_attack(answer: Answer) -> str:
    if (share := answer.carbonation_share) is None:
        return ""
    if share in (0, 1):
        return (
            f"{'Carbonation' if share else 'Chloride'} governs, and "
            f"{'chloride' if share else 'carbonation'} does not."
        )
    attack, share = ("Carbonation", share) if share > 0.5 else ("Chloride", 1 - share)
    return f"{attack} governs: it causes {words.chance(share)} of the earliest corrosion."


def without_the_record(answer: Answer) -> str:
    """What a standard's own values give, where the answer allows for their record in the field."""
    study, bare = answer.study, answer.bare_standard
    if not bare:
        return ""
    labels = words.listed([f"the {study.catalogue.quantities[name].label}" for name in bare.inputs])
    allows = f"The result allows for the uncertainty that field measurements show in {labels}."
    need = answer.lead.cover.governing_need if study.task == Task.DESIGN else None
    if bare.need and need and bare.need.status == need.status == "ok":
        return (
            f"{allows} With the published value alone, the calculated cover before rounding is "
            f"{bare.need.exact:.0f} mm, against {need.exact:.0f} mm."
        )
    if bare.need and bare.need.status != "unresolved":
        cover = words.needed_cover(study, bare.need, exact=True)
        return f"{allows} With the published value alone, the calculated cover is {cover}."
    if bare.life and bare.life.has_answer:
        life = terms.years(bare.life)
        return f"{allows} With the published value alone, the service life is {life}."
    return allows


def of_the_worst(answer: Answer) -> str:
    """Such as " for Pier 4", where a figure holds only for the part that the report leads with."""
    parts = answer.study.grid.parts
    return f" for {terms.label(answer.study, answer.opening, parts)}" if parts else ""


def what_matters(answer: Answer) -> Iterator[str]:
    """Sentences on the inputs that the result depends on most, and on what is taken as known."""
    study = answer.study
    if answer.drivers:
        labels = [f"the {study.catalogue.quantities[name].label}" for name in answer.drivers.sizes]
        yield f"The result{of_the_worst(answer)} depends most on {words.listed(labels)}."
    yield without_the_record(answer)
    if not study.cell(answer.opening).factors():
        yield (
            "The calculation allows for scatter from place to place, but takes the mean values as "
            "known. The result is no surer than they are."
        )


def expected_cost_defined(study: Study) -> str:
    to = (
        "today"
        if study.costs.count_from_today and study.calendar.stands
        else "the time of building"
    )
    return (
        "An expected cost includes the later repairs, each weighted by its probability, with "
        f"all payments discounted to {to}."
    )
