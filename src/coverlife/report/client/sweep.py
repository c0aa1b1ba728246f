"""A study with no decision in it: what it shows."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf, prod

import numpy as np

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.life import Status
from coverlife.physics.declare import Array
from coverlife.report import plain_words, words
from coverlife.report.client import answer, assessment
from coverlife.report.client.answer import Answer
from coverlife.report.content import Picture
from coverlife.report.phrases import CellAnswers
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


def sweep_answer(results: Results) -> Answer:
    study, cell = results.study, CellAnswers(results, results.opening)
    compared = [
        d
        for d in study.grid.dimensions
        if len(d) > 1 and not (study.optimum and d is study.grid.covers)
    ]
    # The gravest limit state leads, and the others follow.
    state = next((n for n, s in study.states.items() if not s.counted), study.limit_states[0])
    name, span, outcome = _subject(results, state)
    over = f"over the {prod(map(len, compared)):,} cases compared, " if compared else ""
    chart = Picture(
        "optimum_cover",
        "The cover that each case needs. A grey line is the least that the code allows.",
    )
    return Answer(
        asked=_asked(study, [d.long_name for d in compared]),
        lead=plain_words.capital(f"{over}{name} {span}."),
        index=cell.index,
        recommends=False,
        reasons=[
            *(_alone(cell, state) if study.grid.cells == 1 else _other_lives(results, state)),
            "Nothing is recommended, since the study does not ask for a decision.",
        ],
        doubts=[
            *answer.effects(study, cell.index, compared, name, outcome),
            *_band(cell, state),
            *answer.what_matters(results),
            *answer.taken_as_known(study, cell.index),
        ],
        figures=[*([chart] if study.optimum else []), answer.course_of(study, state)],
    )


def _asked(study: Study, varied: list[str]) -> str:
    by = f", and how does that depend on the {words.some(varied, 6)}" if varied else ""
    if not study.optimum:
        return f"How long does the structure last{by}? {answer.end_of_life(study)}"
    criterion = answer.CRITERIA.get(next(iter(study.optimum.criteria)))
    rule = f"It is chosen by {criterion}." if criterion else answer.end_of_life(study)
    return f"How much cover is needed for {ranking_age(study):g} years{by}? {rule}"


def _subject(results: Results, state: str) -> tuple[str, str, answer.Outcome]:
    """What is compared, its range over the grid, and its value in any cell."""
    study, age = results.study, ranking_age(results.study)
    if study.optimum:
        return (
            f"the cover needed for {age:g} years",
            _range_of_covers(results),
            partial(_cover_at, results),
        )
    against = f" against {plain_words.event(study, state)}" if len(study.states) > 1 else ""
    lives, shares = _range_of_lives(results, state), _range_of_shares(results, state)
    if lives.startswith("is") and not shares.startswith("is"):  # only the shares differ
        name = f"the {plain_words.measure(study, state)} after {age:g} years"
        return name, shares, partial(_share_at, results, state)
    return f"the life{against}", lives, partial(_life_at, results, state)


def _life_at(results: Results, state: str, index: Index) -> tuple[tuple[float, float], str]:
    life = CellAnswers(results, index).life(state)
    return life.urgency, plain_words.years(life)


def _share_at(results: Results, state: str, index: Index) -> tuple[float, str]:
    cell = CellAnswers(results, index)
    share = cell.pf_value(state)
    return np.nan_to_num(share, nan=inf), plain_words.share(share, cell.data.samples.item())


def _cover_at(results: Results, index: Index) -> tuple[tuple[bool, float], str]:
    cover = CellAnswers(results, index).cover()
    return cover.order, "not known" if cover.status == "unresolved" else cover.brief


def _range(keys: Array, said: Callable[[Index], str]) -> str:
    """From the cell of the least key to that of the greatest. A key is NaN where none is known."""
    if (unknown := int(np.isnan(keys).sum())) == keys.size:
        return "is not known"
    known = np.flatnonzero(~np.isnan(keys))
    ends = (known[pick(keys.flat[known])] for pick in (np.argmin, np.argmax))
    least, most = (said(tuple(map(int, np.unravel_index(end, keys.shape)))) for end in ends)
    lacking = f", and is not known in {unknown:,} of the cases" if unknown else ""
    return answer.span(least, most) + lacking


def _range_of_lives(results: Results, state: str) -> str:
    own = results.cube.sel(limit_state=state)
    years = np.nan_to_num(own.service_life.values, nan=inf)
    keys = np.where(own.life_status.values == Status.UNRESOLVED, np.nan, years)
    return _range(keys, lambda index: _life_at(results, state, index)[1])


def _range_of_shares(results: Results, state: str) -> str:
    last = results.cube.pf.sel(limit_state=state).isel(age=-1).values
    return _range(last, lambda index: _share_at(results, state, index)[1])


def _other_lives(results: Results, led_by: str) -> Iterator[str]:
    study = results.study
    for state in () if study.optimum else study.limit_states:
        lives = _range_of_lives(results, state)
        if state != led_by or not _subject(results, state)[0].startswith("the life"):
            yield f"The life against {plain_words.event(study, state)} {lives}."


def _range_of_covers(results: Results) -> str:
    """By the first criterion, for the limit state that needs the most."""
    study = results.study
    own = results.optimum.isel(criterion=0).sel(design_life=ranking_age(study))
    status = own.status.values
    keys = np.select(
        [status == "below_grid", status == "above_grid"], [0.0, inf], own.optimum_cover.values
    )
    over_grid = np.expand_dims(keys.max(axis=0), study.grid.dimensions.index(study.grid.covers))
    return _range(over_grid, lambda index: _cover_at(results, index)[1])


def _alone(cell: CellAnswers, state: str) -> Iterator[str]:
    yield from (
        assessment.state_today(cell, state)
        if cell.today is not None
        else assessment.other_limits(cell, state)
    )
    cover, code = cell.study.cell(cell.index).mean("cover"), cell.code
    if code.refusal:
        yield f"{code.refusal}, at any cover."
    elif cover and code.cover and cell.today is None:
        verdict = "is less than" if cover < code.cover else "meets"
        yield (
            f"The cover of {words.number(cover, 3)} mm {verdict} the {code.cover:g} mm that the "
            f"code asks for {code.years} years in its exposure class {code.classes}."
        )


def _band(cell: CellAnswers, state: str) -> Iterator[str]:
    if not cell.study.optimum and (band := cell.band(state)):
        low, high = map(plain_words.years, band)
        case = "In the study's main case" if cell.study.grid.cells > 1 else "With what is not known"
        yield f"{case}, nine times in ten the life {answer.span(low, high)}."
