"""A structure that stands: its state today, and when it needs repair."""

from collections.abc import Iterator

from coverlife.answers.results import Results
from coverlife.engine.results.life import Life, Status
from coverlife.report import plain_words, words
from coverlife.report.cases import cases_at, varied
from coverlife.report.client import answer
from coverlife.report.client.answer import Answer
from coverlife.report.content import Picture
from coverlife.report.phrases import CellAnswers
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_ASKED = "What state is the structure in, and when will it need repair?"
NO_RESULT = (
    "no answer can be given: the inspection and the assumptions do not fit together, so have both "
    "checked, and do not take the structure as safe."
)


def assessment_answer(results: Results) -> Answer:
    study = results.study
    cells = [CellAnswers(results, index) for index in cases_at(study, results.opening)]
    cell = min(cells, key=urgency)
    state = cell.first_to_end()
    rows = {own.index: [share_today(own, state), due(own, own.first_to_end())] for own in cells}
    header = [f"{plain_words.measure(study, state)} today", "repair is due"]

    def outcome(index: Index) -> tuple[tuple[float, float], str]:
        other = CellAnswers(results, index)
        return urgency(other), due(other, other.first_to_end()).removeprefix("in ")

    others = [
        d for d in varied(study) if d in answer.what_ifs(study) or d.name in study.grid.choices
    ]
    return Answer(
        asked=f"{_ASKED} {answer.end_of_life(study)}",
        lead=plain_words.capital(answer.for_case(study, cell.index) + _lead(cell, state)),
        index=cell.index,
        reasons=list(state_today(cell, state)),
        tables=answer.case_table(study, "Each case", header, rows),
        doubts=[
            *date_doubts(cell, state),
            *answer.effects(study, cell.index, others, "the year of the repair", outcome),
            *what_to_measure(cell),
        ],
        figures=[*outlook(study, state, cell.index == results.opening), *inspection_figures()],
    )


def urgency(cell: CellAnswers) -> tuple[float, float]:
    return cell.left(cell.first_to_end()).urgency


def share_today(cell: CellAnswers, state: str) -> str:
    return plain_words.share(cell.pf_today(state), cell.data.samples.item())


def _date(cell: CellAnswers, life: Life) -> str:
    built = plain_words.year_built(cell.study, cell.index)
    return plain_words.end_of(life, built or 0.0) if life.has_answer and built else "not known"


def due(cell: CellAnswers, state: str) -> str:
    """Such as "in 2039". A date that the calculation does not reach is not known."""
    return _date(cell, cell.life(state)) if cell.left(state).has_answer else "not known"


def reached(cell: CellAnswers, state: str) -> str:
    """Goes on from "the limit"."""
    left, when = cell.left(state), due(cell, state)
    if not (left if cell.today is not None else cell.life(state)).has_answer:
        return "could not be checked"
    if cell.today is None:
        life = cell.life(state)
        if life.status == Status.BEYOND:
            return f"is not reached in {life.least:g} years"
        return f"is reached after {plain_words.years(life)}"
    if left.status == Status.BEYOND:
        return f"is not reached up to {when.removeprefix('after ')}"
    return f"{'was passed' if left.is_overdue else 'is reached'} {when}"


def _no_date(cell: CellAnswers, state: str) -> str:
    """What is not known must not hide a limit that is known to be passed."""
    study, why = cell.study, "the calculation must be repeated, to reach "
    is_rare = cell.left(state).status == Status.UNRESOLVED
    why += "so small a risk" if is_rare else "the structure's age"
    why = "its age is not given" if cell.today is None else why
    for name in (name for name in study.limit_states if cell.left(name).is_overdue):
        passed, unknown = (plain_words.event(study, own) for own in (name, state))
        return (
            f"plan the repair now: the limit on {passed} {reached(cell, name)}. The limit on "
            f"{unknown} could not be checked: {why}."
        )
    return f"no date for repair can be given: {why}."


def _lead(cell: CellAnswers, state: str) -> str:
    study, left = cell.study, cell.left(state)
    measure, limit = plain_words.measure(study, state), plain_words.limit(study, state)
    act = "repair" if study.states[state].counted else "strengthening"
    if not cell.results.is_resolved(cell.index):
        return NO_RESULT
    if not left.has_answer:
        return _no_date(cell, state)
    if left.is_overdue:
        return f"plan the {act} now: the {measure} passed its limit of {limit} {due(cell, state)}."
    if left.status == Status.BEYOND:
        year = plain_words.date_of(study, cell.index, study.ages.until).removeprefix("in ")
        return (
            f"no repair is foreseen up to {year}: the {measure} stays below its limit of {limit}."
        )
    reaches = plain_words.reaches_limit(study, state)
    if left.least < 1:
        return f"plan the {act} now: {reaches} {due(cell, state)}."
    year = plain_words.date_of(study, cell.index, cell.life(state).least).removeprefix("in ")
    if left.status == Status.KNOWN:
        return f"plan the {act} for {year}, {plain_words.years(left)} from now, when {reaches}."
    return f"plan the {act} for {year}, since {reaches} {due(cell, state)}."


def state_today(cell: CellAnswers, state: str) -> Iterator[str]:
    study = cell.study
    if not cell.results.is_resolved(cell.index) or cell.today is None:
        return
    today = f"Today, {plain_words.date_of(study, cell.index, cell.today)}"
    measure = plain_words.measure(study, state) + ("" if study.states[state].counted else " so far")
    age = words.with_years(f"{cell.today:g}")
    share = f"{share_today(cell, state)}, against a limit of {plain_words.limit(study, state)}"
    yield f"{today}, the structure is {age} old, and the {measure} is {share}."
    yield from other_limits(cell, state)


def other_limits(cell: CellAnswers, state: str) -> Iterator[str]:
    """The first to be reached need not be the gravest."""
    for name in (name for name in cell.study.limit_states if name != state):
        yield f"The limit on {plain_words.event(cell.study, name)} {reached(cell, name)}."


def date_doubts(cell: CellAnswers, state: str, is_treated: bool = False) -> Iterator[str]:
    if not cell.left(state).has_answer:
        return
    if not (band := cell.band(state)):
        yield from answer.taken_as_known(cell.study, cell.index)
        return
    built, (low, high) = plain_words.year_built(cell.study, cell.index) or 0.0, band
    proviso = " That holds only with the treatment." if is_treated else ""
    if low.status == Status.BEYOND:
        when = _date(cell, low)
        yield f"Even at the earliest that is likely, the limit is reached only {when}.{proviso}"
        return
    first, last = (
        int(built + age + 1e-9) for age in (low.least, min(high.most, cell.study.ages.until))
    )
    end = f"some time after {last}" if high.status == Status.BEYOND else f"{last}"
    said = f"Nine times in ten, the limit is reached between {first} and {end}."
    if low.least > (cell.today or 0) + 1:
        # A date that only a treatment earns is no reason to leave the structure alone so long.
        said += proviso or f" Inspect again before {first}."
    elif not cell.left(state).is_overdue:
        said += " It may thus be reached already, so do not put off the next inspection."
    yield said


def what_to_measure(cell: CellAnswers) -> Iterator[str]:
    if worth := cell.worth_measuring():
        yield f"Knowing the {next(iter(worth))} better would reduce the uncertainty most."
    else:
        yield from answer.what_matters(cell.results)


def outlook(study: Study, state: str, is_drawn_alone: bool) -> Iterator[Picture]:
    """The figure with the band is of the report's own cell only."""
    if study.uncertain_inputs and study.states[state].counted and is_drawn_alone:
        before = (
            " The dotted curve was expected before the inspection." if study.is_observed else ""
        )
        yield Picture(
            f"assessment_{state}",
            f"The {plain_words.measure(study, state)}, as the structure ages. Nine times in ten it "
            f"lies in the shaded band. Repair is due where it crosses the dashed limit.{before}",
        )
    else:
        yield answer.course_of(study, state)


def inspection_figures() -> Iterator[Picture]:
    yield Picture(
        "half_cell",
        "The half-cell map. The steel is likely to be rusting where it is red.",
    )
