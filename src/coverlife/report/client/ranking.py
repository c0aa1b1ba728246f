"""Many structures and no plan: which of them comes first."""

from collections.abc import Iterator
from math import isnan

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.life import Status
from coverlife.report import plain_words, words
from coverlife.report.cases import moved
from coverlife.report.client import answer, assessment, decision
from coverlife.report.client.answer import Answer, short, some
from coverlife.report.content import Picture, Table
from coverlife.report.decision import Choice
from coverlife.report.phrases import CellAnswers
from coverlife.report.specification import Specification

_MOST_RANKED = 8


def ranking_answer(results: Results) -> Answer:
    study, standings = results.study, results.by_risk
    assert study.grid.parts
    state, stock = study.limit_states[0], study.grid.parts
    cells = [
        CellAnswers(results, moved(study, results.opening, stock, own.position))
        for own in standings[:_MOST_RANKED]
    ]
    rows = [
        {stock.long_name: short(own.label), **_columns(cell, state)}
        for own, cell in zip(standings, cells, strict=False)
    ]
    caption = "The structures, with those most at risk first"
    if len(rows) < len(standings):
        caption += f": {len(rows)} of {len(standings):,}. The appendix has them all"
    tried = [d for d in study.grid.dimensions if len(d) > 1 and d is not stock]
    held = (
        [f"The appendix shows the effect of the {words.listed([d.long_name for d in tried])}."]
        if tried
        else []
    )
    return Answer(
        asked=f"Which structure needs attention first? {answer.end_of_life(study)}",
        lead=plain_words.capital(_first(results)),
        index=results.opening,
        recommends=study.recommend,
        reasons=list(_other_firsts(results)),
        tables=[Table(caption, list(rows[0]), [list(row.values()) for row in rows])],
        doubts=[
            "The order goes by the damage alone. It does not weigh what a failure would cost.",
            *held,
            *answer.what_matters(results),
            *answer.taken_as_known(study, results.opening),
        ],
        figures=[Picture("risk", "The top bar is the structure to look at first.")],
    )


def _columns(cell: CellAnswers, state: str) -> dict[str, str]:
    study, age = cell.study, ranking_age(cell.study)
    measure = plain_words.measure(study, state)
    if study.calendar.has_ages:
        found = {f"{measure} today": assessment.share_today(cell, state)}
        found["repair is due"] = assessment.due(cell, state)
    else:
        share = plain_words.share(cell.pf_value(state), cell.data.samples.item())
        found = {
            f"{measure} after {age:g} years": share,
            "life": plain_words.years(cell.life(state)),
        }
    if study.optimum:
        cover = Specification(cell.results, cell.index, age).cover
        found[f"cover for {age:g} years"] = "not known" if isnan(cover) else f"{cover:g} mm"
    if study.decides:
        found["cheapest option"] = decision.name_of(Choice(cell.results, cell.index))
    return found


def _first(results: Results) -> str:
    study, standings = results.study, results.by_risk
    unknown, known = (
        [own.label for own in standings if not own.rank],
        [own for own in standings if own.rank],
    )
    lacking = f"{some(unknown)}, for which no answer can be given"
    if not known:
        return f"have the data checked for {lacking}."
    top, state = known[0], study.limit_states[0]
    cell, event = CellAnswers(results, results.opening), plain_words.event(study, state)
    if top.left.has_answer:
        why = f"its limit on {event} {assessment.reached(cell, state)}"
    else:
        why = f"its life against {event} is {plain_words.years(top.life)}"
    sure = not any(other.may_be_worse_than(top) for other in known[1:])
    most = f"{'is' if sure else 'may be'} the most at risk"
    if not study.recommend or (top.life.status == Status.BEYOND and not unknown):
        return f"{short(top.label)} {most}: {why}" + (f"; but see {lacking}." if unknown else ".")
    first = f"{lacking}, and to " if unknown else ""
    return f"attend first to {first}{short(top.label)}, which {most}: {why}."


def _other_firsts(results: Results) -> Iterator[str]:
    """The first limit state makes the order, and need not be the gravest."""
    study = results.study
    assert study.grid.parts
    for state in study.limit_states[1:]:
        event = plain_words.event(study, state)
        top = next((own for own in results.standings(state) if own.rank), None)
        if not (top and top.life.has_answer):
            yield f"The limit on {event} could not be checked."
            continue
        cell = CellAnswers(results, moved(study, results.opening, study.grid.parts, top.position))
        when = assessment.reached(cell, state)
        yield f"For {event}, {short(top.label)} comes first: that limit {when}."
