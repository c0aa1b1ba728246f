"""Treatments: which one, in which year, and at what cost."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.results.costs import backlog_share
from coverlife.report import plain_words, words
from coverlife.report.cases import cases_at, recommends
from coverlife.report.client import answer, assessment
from coverlife.report.client.answer import Answer
from coverlife.report.content import Picture, Table
from coverlife.report.decision import Choice
from coverlife.report.options import Option, treatment_age, value_of_information, what_is_done
from coverlife.report.phrases import CellAnswers
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_MOST_ROWS = 6
_SLIGHT = 0.01  # of a cost, and far less than an estimate can tell


def decision_answer(results: Results) -> Answer:
    study, state = results.study, results.study.costs.limit_state
    choice, cell = Choice(results, results.opening), CellAnswers(results, results.opening)
    chooses = study.decides and recommends(study) and len(choice.options) > 1
    each = {at: Choice(results, at) for at in cases_at(study, results.opening)} if chooses else {}
    span = words.cost_span(study, [choice.at])
    asked = "What would each treatment do for the structure?"
    if chooses:
        asked = f"Which treatment, if any, costs least {span}, and when should it be done?"
    doubts = [*(_doubts(choice) if chooses else ()), *assessment.what_to_measure(cell)]
    return Answer(
        asked=f"{asked} {answer.end_of_life(study)}",
        lead=plain_words.capital(_graver(cell) + _lead(choice, list(each.values()))),
        index=choice.best.index if choice.best else choice.at,
        recommends=chooses,
        reasons=list(_reasons(choice, cell)),
        tables=[
            *(_choices(study, each) if chooses else _least_damage(results)),
            *([_table(choice)] if results.is_resolved(choice.at) else []),
        ],
        doubts=list(dict.fromkeys(doubts)),
        figures=[
            Picture(
                "options",
                f"The {plain_words.measure(study, state)}, with each treatment and with none. A "
                "dot marks a treatment. What has entered the concrete stays there, so a curve may "
                "go on rising."
                + " The curves still count what was damaged before it was replaced."
                * any(own.share_left < own.pf_end for own in choice.options),
            ),
            Picture(
                "treatment_timing",
                "The expected cost, by when a treatment is done. A treatment pays while its curve "
                "lies below the black line of doing nothing.",
            ),
            *assessment.inspection_figures(),
        ],
    )


def _choices(study: Study, each: dict[Index, Choice]) -> list[Table]:
    rows = {at: [name_of(own), _cost_of(own)] for at, own in each.items()}
    header = ["what to do", words.in_currency("expected cost", study)]
    return answer.case_table(study, "What to do in each case", header, rows)


def _least_damage(results: Results) -> list[Table]:
    study, rows = results.study, {}
    for at in cases_at(study, results.opening) if recommends(study) else ():
        least = min(Choice(results, at).options, key=lambda own: own.share_left)
        rows[at] = [
            "" if isnan(least.share_left) else _name(study, least),
            _share_left(study, least),
        ]
    header = [
        "least damage with",
        f"{plain_words.measure(study, study.costs.limit_state)} at the end",
    ]
    return answer.case_table(study, "Each case", header, rows)


def _share_left(study: Study, option: Option) -> str:
    return plain_words.share(option.share_left, study.sampling.at(option.index).samples)


def _named(study: Study, index: Index, end: float) -> str:
    if isnan(age := treatment_age(study, index, end)):
        return "no treatment"
    what = answer.short(what_is_done(study, index, end))
    return f"“{what}” {plain_words.date_of(study, index, age)}"


def _name(study: Study, option: Option) -> str:
    return _named(study, option.index, option.end)


def name_of(choice: Choice) -> str:
    return _name(choice.study, choice.best) if choice.best else "not known"


def _cost_of(choice: Choice) -> str:
    return plain_words.money(choice.study, choice.best.cost if choice.best else np.nan, False)


def _price(study: Study, option: Option) -> float:
    return 0.0 if option.does_nothing else answer.whole_price(study, option.index, "treatment")


def _graver(cell: CellAnswers) -> str:
    """The costs go by one limit state, and a collapse must not be lost behind them."""
    study = cell.study
    for name, state in study.states.items():
        event = plain_words.event(study, name)
        if not state.counted and cell.left(name).least < 1:
            return f"attend first to the chance of {event}, which is too high; then "
        is_unknown = cell.results.is_resolved(cell.index) and not cell.life(name).has_answer
        if not state.counted and is_unknown:
            return f"have the chance of {event} worked out first, as it is not known; then "
    return ""


def _lead(choice: Choice, each: list[Choice]) -> str:
    study, best, where = choice.study, choice.best, answer.for_case(choice.study, choice.at)
    if not choice.results.is_resolved(choice.at):
        return where + assessment.NO_RESULT
    if not each:
        return where + _comparison(choice)
    if len({name_of(own) for own in each}) > 1:
        where = f"what to do differs by case; {where}"
    if not best:
        return f"{where}nothing can be recommended: the costs could not be worked out."
    cost = f"{plain_words.money(study, best.cost)} {words.cost_span(study, [choice.at])}"
    backlog = _backlog(choice.results, best)
    if best.does_nothing:
        cost += f", of which {backlog} is for today's damage" if backlog else ""
        return (
            f"{where}do no treatment, and repair damage as it comes, at an expected cost of {cost}."
        )
    also = f", and repair today's damage, for about {backlog}" if backlog else ""
    if np.broadcast_to(study.treated_already, study.grid.shape)[best.index]:
        return f"{where}nothing is left to choose after {_name(study, best)}; expect {cost}."
    price = words.money(_price(study, best), study.costs.currency)
    return f"{where}carry out {_name(study, best)}, at a price of {price}{also}."


def _backlog(results: Results, option: Option) -> str:
    """The repair of what is damaged already, which no treatment's price holds. Empty if slight."""
    study, cell = results.study, CellAnswers(results, option.index)
    if not cell.today or cell.today != study.costs.span[0][option.index]:
        return ""
    share = float(backlog_share(cell.data.sel(limit_state=study.costs.limit_state), cell.today))
    amount = share * answer.whole_price(study, option.index, "repair")
    return plain_words.money(study, amount) if amount > _SLIGHT * option.cost else ""


def _comparison(choice: Choice) -> str:
    """Where there are no prices, or nothing to choose."""
    study, options = choice.study, sorted(choice.options, key=lambda own: own.share_left)
    last = options[-1]
    least, most = (
        f"{_share_left(study, own)} with {_name(study, own)}" for own in (options[0], last)
    )
    end = plain_words.date_of(study, last.index, min(last.end, study.ages.until))
    measure = plain_words.measure(study, study.costs.limit_state)
    return f"{end}, the {measure} is {least}" + (f", and {most}." if len(options) > 1 else ".")


def _reasons(choice: Choice, cell: CellAnswers) -> Iterator[str]:
    study, best, state = choice.study, choice.best, choice.study.costs.limit_state
    if best and not best.does_nothing:
        cost = f"{plain_words.money(study, best.cost)} {words.cost_span(study, [choice.at])}"
        less = f", which is {plain_words.money(study, best.saving)} less than with no treatment"
        cost += less if best.saving > 0 else ""
        yield f"With all repairs, and at today's value, its expected cost is {cost}."
    if best and choice.options[0].over_budget:
        cheaper = choice.options[0]
        gain = plain_words.money(study, best.cost - cheaper.cost)
        yield f"The yearly budget has no room for {_name(study, cheaper)}, at {gain} less."
    if best:
        yield from _limit(choice, best)
        yield from _close_call(choice, best)
    own = CellAnswers(choice.results, best.index) if best else cell
    if own.today is None and choice.results.is_resolved(choice.at):
        yield from assessment.other_limits(own, state)
    yield from assessment.state_today(own, state)


def _to_come(choice: Choice) -> list[Option]:
    today = CellAnswers(choice.results, choice.at).today or 0.0
    return [own for own in choice.options if own.is_open and not own.age < today]


def _close_call(choice: Choice, best: Option) -> Iterator[str]:
    study = choice.study
    alike = [own for own in _to_come(choice) if best.cost <= own.cost <= (1 + _SLIGHT) * best.cost]
    safest = min(alike, key=lambda own: own.share_left, default=best)
    if safest.share_left < best.share_left and _share_left(study, safest) != _share_left(
        study, best
    ):
        yield (
            f"The choice is a close call: {_name(study, safest)} costs about the same, and leaves "
            f"{_share_left(study, safest)} damaged in place of {_share_left(study, best)}."
        )


def _earlier(choice: Choice, safe: Option) -> str:
    """The cheapest way to keep to a limit is the last moment, with no margin."""
    study = choice.study
    sooner = [o for o in _to_come(choice) if o.what == safe.what and o.age < safe.age]
    first = min(sooner, key=lambda own: own.age, default=safe)
    if not (first.meets_target and first.share_left < safe.share_left):
        return ""
    return (
        f" Done {plain_words.date_of(study, first.index, first.age)}, it costs "
        f"{plain_words.money(study, first.cost)} and is safer, leaving "
        f"{_share_left(study, first)} damaged in place of {_share_left(study, safe)}."
    )


def _limit(choice: Choice, best: Option) -> Iterator[str]:
    study = choice.study
    limit = f"the limit on {plain_words.event(study, study.costs.limit_state)}"
    if not best.life.has_answer:
        yield f"Whether this keeps to {limit} could not be checked."
    elif not best.meets_target:
        built, today = plain_words.year_built(study, best.index), study.costs.span[0][best.index]
        when = (
            plain_words.end_of(best.life, built)
            if built
            else f"after {plain_words.years(best.life)}"
        )
        said = f"With this choice, {limit} is passed {when}."
        if best.life.most < today:
            said = f"{plain_words.capital(limit)} was passed {when} already."
        if safe := next((own for own in _to_come(choice) if own.meets_target), None):
            cost = plain_words.money(study, safe.cost)
            said += f" To keep to it, choose {_name(study, safe)}, at an expected cost of {cost}."
            said += _earlier(choice, safe)
        elif best.has_rivals:
            said += " No option is known to keep to it."
        yield said


def _table(choice: Choice) -> Table:
    """Each kind of treatment at its best time."""
    study, state, first = choice.study, choice.study.costs.limit_state, choice.options[0]
    kinds: dict[str, Option] = {}
    for option in sorted(choice.options, key=lambda own: not own.recommended):
        kinds.setdefault("" if option.does_nothing else option.what, option)
    shown = [own for i, own in enumerate(kinds.values()) if i < _MOST_ROWS or own.does_nothing]
    end = plain_words.date_of(study, first.index, min(first.end, study.ages.until))
    header, rows = ["option", f"{plain_words.measure(study, state)} {end}"], []
    for option in shown:
        share = _share_left(study, option)
        sums = [words.money(_price(study, option)), plain_words.money(study, option.cost, False)]
        rows.append([_name(study, option), *(sums if study.decides else ()), share])
    if study.decides:
        header[1:1] = [words.in_currency(name, study) for name in ("price", "expected cost")]
    caption = "each treatment at its cheapest time" if study.decides else "the treatments"
    if len(shown) < len(kinds):
        caption += f": {len(shown)} of the {len(kinds):,}"
    return Table(plain_words.capital(answer.for_case(study, choice.at) + caption), header, rows)


def _doubts(choice: Choice) -> Iterator[str]:
    results, study, best = choice.results, choice.study, choice.best
    if not best:
        return
    cell = CellAnswers(results, best.index)
    yield from assessment.date_doubts(cell, study.costs.limit_state, not best.does_nothing)
    if choice.is_uncertain and not isnan(best.chance):
        value = value_of_information(results, choice.at, study.costs.limit_state)
        unsure = ", so the choice is not firm" if best.chance < 0.5 else ""
        yield (
            f"The chance that this is the cheapest option is {words.chance(best.chance)}{unsure}. "
            f"For this choice, more inspection is worth at most {plain_words.money(study, value)}."
        )
    else:
        yield from answer.taken_as_known(study, best.index)
    if rival := next((own for own in _to_come(choice) if own.cost > best.cost), None):
        more = plain_words.money(study, rival.cost - best.cost)
        yield f"The next best is {_name(study, rival)}, at {more} more."
    other = next((option for option in choice.options if option.recommended_at_half), best)
    middle = (best.end + float(study.costs.span[0][choice.at])) / 2
    if other is not best and (name := _named(study, other.index, middle)) != _name(study, best):
        yield f"If only the first {best.end - middle:g} years count, the best choice is {name}."
    for dimension in answer.what_ifs(study)[:3]:
        yield answer.changes(
            study, choice.at, dimension, "the best choice", lambda at: name_of(Choice(results, at))
        )
