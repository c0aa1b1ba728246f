"""The sentence or two that a report opens with."""

from collections.abc import Iterator, Sequence
from math import isnan

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.life import Life, Status
from coverlife.report import words
from coverlife.report.alternatives import priced_designs
from coverlife.report.decision import Choice
from coverlife.report.options import option_name
from coverlife.report.overview import Overview, shows_cost
from coverlife.report.phrases import CellAnswers
from coverlife.report.plain_words import capital
from coverlife.report.specification import Goal
from coverlife.study.axes import grid_axes

_MOST_REFUSALS = 3
_CURES = {Status.BEYOND: "Raise age.until", Status.UNRESOLVED: "Raise sampling.samples"}


def conclusion(results: Results, table: Overview | None) -> str:
    study, cell = results.study, CellAnswers(results, results.opening)
    sentences = list(_most_at_risk(cell)) if study.grid.parts else []
    if study.is_treated and results.is_resolved(cell.index):
        said = list(Choice(results, cell.index).sentences())
        where = _where(cell, with_structure=True, with_option=False)
        sentences += [capital(where + first) for first in said[:1]] + list(map(capital, said[1:]))
    if not results.is_resolved(cell.index):
        sentences.append(
            "No life can be given: the observations are unresolved. Read the warnings."
        )
    elif cell.today is not None:
        sentences += [*_remaining_life(cell), *_other_states(cell)]
    elif table and table.compares:
        sentences += _covers_compared(table) if study.optimum else _risks_compared(table)
    elif study.optimum:
        sentences += _cover_needed(cell)
    else:
        sentences += [*_service_life(cell), *_other_states(cell)]
    if study.grid.parts:
        sentences += _worst_in_other_states(cell)
    if study.costs.are_given and not study.is_treated and (study.grid.choices or shows_cost(study)):
        sentences += _cheapest(cell)
    if "resistance_class" in study.settings:
        sentences += _not_allowed(table.cells if table and table.compares else [cell])
    return " ".join(sentences)


def _not_allowed(cells: Sequence[CellAnswers]) -> list[str]:
    refusals = dict.fromkeys(cell.code.refusal for cell in cells if cell.code.refusal)
    return [f"{refusal}, at any cover." for refusal in list(refusals)[:_MOST_REFUSALS]]


def _most_at_risk(cell: CellAnswers) -> Iterator[str]:
    study, standings = cell.study, cell.results.by_risk
    unknown = [own.label for own in standings if not own.rank]
    among = f"Of the {len(standings):,} structures"
    if len(standings) == 1:
        yield f"The one structure is {standings[0].label}."
        return
    if unknown:
        yield f"{among}, {words.some(unknown)} cannot be ranked, and may be at any risk."
        among = "Of the others"
    known = [own for own in standings if own.rank]
    if not known:
        yield f"The results below are for {standings[0].label}."
        return
    top, risk = known[0], "the most at risk"
    if len(study.limit_states) > 1:
        risk += f" of {study.states[study.limit_states[0]].label}"
    if not any(other.may_be_worse_than(top) for other in known[1:]):
        yield f"{among}, {top.label} is {risk}."
    else:
        cure = _CURES.get(top.life.status, "Shorten age.step")
        yield f"{among}, {top.label} may be {risk}. {cure} to be sure of the order."
    if study.is_observed and not study.observations.at(cell.index):
        yield "It has no observations of its own."


def _worst_in_other_states(cell: CellAnswers) -> Iterator[str]:
    """The first limit state chooses the report's structure, and need not be the gravest."""
    study = cell.study
    assert study.grid.parts
    for state in study.limit_states[1:]:
        top = next((own for own in cell.results.standings(state) if own.rank), None)
        if top and top.position != cell.results.headline[study.grid.parts.name] and top.pf > 0:
            said = f"Against {study.states[state].label}, {top.label} ranks first"
            if top.left.has_answer:
                yield f"{said}: its remaining life is {_time_left(top.left)}."
            else:
                yield f"{said}: its life is {words.life_in_words(top.life)}."


def _where(
    cell: CellAnswers,
    but: tuple[str, ...] = (),
    with_structure: bool = False,
    with_option: bool = True,
) -> str:
    """A case is named in quotes, since its label can be any word."""
    study, parts = cell.study, list[str]()
    for axis, d, at in zip(grid_axes(study), study.grid.dimensions, cell.index, strict=True):
        label = words.axis_label(axis, at)
        if d is study.grid.parts:
            parts[:0] = [label] if with_structure else []
        elif len(d) > 1 and d.name not in (*but, *study.grid.treatment_dims):
            parts.append(f"{axis.long_name} {label}" if d.sets else f"the case “{label}”")
    said = f"For {words.listed(parts)}, " if parts else ""
    if not (with_option and study.is_treated):
        return said
    if not study.cell(cell.index).is_treated:
        return f"{said}with no treatment, "
    return f"{said}with “{option_name(study, cell.index)}”, "


def _from_today(left: Life) -> str:
    if not left.has_answer:
        return "some time after the last age computed"
    if left.is_overdue:
        return f"{words.overdue_by(left)} ago"
    return f"{words.life_in_words(left, left=True)} from now"


def _time_left(left: Life) -> str:
    if left.status == Status.UNKNOWN:
        return "not known, as today is past age.until"
    if left.is_overdue:
        return f"overdue by {words.overdue_by(left)}"
    if left.least < 0:
        return f"at most {left.most:.1f} years, and may have ended"
    return words.life_in_words(left, left=True)


def _band_in_words(low: Life, high: Life, left: bool = False) -> str:
    if low == high:
        return words.life_in_words(low, left)
    if low.status == Status.KNOWN:
        start = words.life(low, words.years_left if left else words.years)
    else:
        start = words.life_in_words(low, left)
    return f"{start} to {words.life_in_words(high, left)}"


def _other_states(cell: CellAnswers) -> list[str]:
    """The first to end need not be the gravest."""
    lives = []
    for name, state in cell.study.states.items():
        if name != cell.first_to_end():
            whole, left = words.life_in_words(cell.life(name)), _time_left(cell.left(name))
            if year := cell.year_of_end(name):
                left += f" ({year})"
            if cell.is_mended(name):
                left = f"past, as it ended {_from_today(cell.left(name))} and was made good since"
            lives.append(f"against {state.label} is {whole if cell.today is None else left}")
    which = "The life" if cell.today is None else "The remaining life"
    return [f"{which} {words.listed(lives)}."] if lives else []


def _remaining_life(cell: CellAnswers) -> list[str]:
    study, state, today = cell.study, cell.first_to_end(), cell.today or 0.0
    label, left = study.states[state].label, cell.left(state)
    now = f"the probability of {label} is {cell.share_today(state)}"
    if state == "initiation" and today <= study.ages.until:
        now = f"{cell.share_today(state)} of the steel is corroding"
    if left.status == Status.UNRESOLVED:
        due = f"The samples cannot resolve the target for {label}"
    elif left.is_overdue:
        due = f"It passed its target for {label} {_from_today(left)}, so repair is overdue"
    else:
        due = f"The remaining life against {label} is {_time_left(left)}"
    if year := cell.year_of_end(state):
        due += f" (it fell due {year})" if left.is_overdue else f" (it ends {year})"
    if (band := cell.band(state, today)) and band[0].has_answer:
        if band[0].least < 0:
            between = f"between {_from_today(band[0])} and {_from_today(band[1])}"
            due += f"; its 90 % band puts that date {between}"
        else:
            due += f"; its 90 % band is {_band_in_words(*band, left=True)}"
    if cell.is_mended(state):
        due = f"It passed its target for {label} {_from_today(left)}, and has been made good since"
    year = words.calendar_year(study, cell.index, today)
    date = f"in {year}, at {today:g} years" if year else f"at {today:g} years"
    if study.is_treated:
        option = _where(cell, study.grid.dims)
        due = capital(f"{option}{due[0].lower()}{due[1:]}")
    return [capital(f"{_where(cell, with_option=False)}today, {date}, {now}."), f"{due}."]


def _service_life(cell: CellAnswers) -> Iterator[str]:
    study, state = cell.study, cell.first_to_end()
    label, life = study.states[state].label, cell.life(state)
    said = f"the life against {label} is unresolved: the target needs more samples."
    if life.has_answer:
        target = words.percent(study.targets[state])
        if study.targets[state] < 0.01 or state in study.yearly_targets:
            target = words.target(study, state)
        ends = "stays below" if life.status == Status.BEYOND else "then reaches"
        said = f"the service life is {words.life_in_words(life)}: "
        said += f"the probability of {label} {ends} {target}."
    yield capital(_where(cell) + said)
    if band := cell.band(state):
        yield f"Its 90 % band is {_band_in_words(*band)}."


def _by(goal: Goal) -> str:
    return "" if goal[0] == "target" else f", by {words.in_words(goal[0])}"


def _cover_needed(cell: CellAnswers) -> list[str]:
    study, goal = cell.study, cell.governing_goal()
    cover, years = cell.cover(goal), f"{ranking_age(study):g} years"
    if cover.status == "unresolved":
        return [f"The cover for {years} is unresolved: the target needs more samples."]
    against = study.states[goal[1]].label
    need = f"a life of {years} against {against} needs a nominal cover of {cover.brief}{_by(goal)}."
    verdicts = {
        "the code": "The code governs: it is less than {}.",
        "the calculation": "The calculation governs: it is more than {}.",
    }
    verdict = verdicts.get(cell.governs(goal))
    return [
        capital(_where(cell, (study.grid.covers.name,)) + need),
        *([verdict.format(cell.code_text())] if verdict else []),
    ]


def _covers_compared(table: Overview) -> Iterator[str]:
    first, count = table.cells[0], len(table.cells)
    study, covers = first.study, {cell: cell.cover() for cell in table.cells}
    ranked = sorted(covers, key=lambda cell: covers[cell].order)
    known = [cell for cell in ranked if covers[cell].status != "unresolved"]

    def named(end: CellAnswers) -> str:
        """Beyond the covers tried, no case is known to be the extreme one."""
        ties = sum(covers[cell].order == covers[end].order for cell in known)
        return f"{covers[end].brief} ({table.name(end) if ties == 1 else f'{ties} cases'})"

    held = _where(first, (study.grid.covers.name, *(axis.name for axis in table.axes)))
    needed = f"{held}the cover needed for {ranking_age(study):g} years"
    if not known:
        yield capital(f"{needed} is unresolved: the target needs more samples.")
        return
    span = f"runs from {named(known[0])} to {named(known[-1])}"
    if len({cover.brief for cover in covers.values()}) == 1:
        span = f"is {covers[first].brief} in all {count} cases"
    yield capital(f"{needed} {span}{_by(first.governing_goal())}.")
    if len(known) < count:
        yield f"It is unresolved in {count - len(known)} of the {count} cases."
    if by_code := sum(cell.governs(cell.governing_goal()) == "the code" for cell in ranked):
        yield f"The code asks for more in {by_code} of the {count} cases."


def _risks_compared(table: Overview) -> list[str]:
    study = table.cells[0].study
    state = next(
        (s for s in study.states.values() if not s.counted), study.states[study.limit_states[0]]
    )
    ranked = sorted(table.cells, key=lambda cell: cell.pf_value(state.name))
    least, most = (
        f"{cell.pf(state.name)} ({table.name(cell)})" for cell in (ranked[0], ranked[-1])
    )
    held = _where(table.cells[0], tuple(axis.name for axis in table.axes))
    risk = f"the probability of {state.label} by {ranking_age(study):g} years"
    return [
        capital(f"{held}{risk} runs from {least} to {most}, over the {len(ranked)} cases compared.")
    ]


def _cheapest(cell: CellAnswers) -> Iterator[str]:
    study = cell.study
    designs = priced_designs(cell.results, study.costs.limit_state, study.grid.cells, cell.index)
    if isnan((best := designs[0]).cost):
        return
    cost = f"{words.money(best.cost, study.costs.currency)} {words.cost_span(study, [best.index])}"
    if best.remarks:
        cost += f" ({'; '.join(best.remarks)})"
    where = _where(cell, study.grid.choices, with_structure=True)
    if not study.grid.choices:
        yield capital(f"{where}the expected cost is {cost}.")
        return
    name = f"“{best.name}”" if best.names else best.name
    if not isnan(best.cover):
        name += f" with {words.number(best.cover, 4)} mm of cover"
    yield capital(f"{where}the cheapest is {name}, at an expected cost of {cost}.")
    if unknown := sum(isnan(design.cost) for design in designs):
        yield f"The cost is unresolved for {unknown:,} of the {len(designs):,} options."
