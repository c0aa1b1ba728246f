"""The sentence or two that a report opens with."""

from collections.abc import Callable
from math import isnan

from coverlife.analysis.ranking import ranking_age
from coverlife.output import words
from coverlife.output.alternatives import over_period, priced_designs
from coverlife.output.report.overview import Overview
from coverlife.output.report.phrases import CellAnswers, Goal
from coverlife.output.results import Results
from coverlife.study.axes import grid_axes


def conclusion(results: Results, table: Overview | None) -> str:
    study, cell = results.study, CellAnswers(results, results.opening)
    sentences = []
    if study.portfolio:
        sentences += _most_at_risk(cell)
    if not results.is_resolved(cell.index):
        sentences.append(
            "No life can be given: the observations are unresolved. Read the warnings."
        )
    elif cell.today is not None:
        sentences += [*_remaining_life(cell), *_other_states(cell, _time_left)]
    elif table and table.compares:
        sentences += _covers_compared(table) if study.optimum else _risks_compared(table)
    elif study.optimum:
        sentences += _cover_needed(cell)
    else:
        sentences += [*_service_life(cell), *_other_states(cell, _life)]
    if study.has_costs and not study.is_observed:  # whose cells are guesses, not designs
        sentences += _cheapest(results)
    return " ".join(sentences)


def _most_at_risk(cell: CellAnswers) -> list[str]:
    study, sites = cell.study, cell.study.portfolio
    assert sites
    worst = sites.values[cell.results.headline[sites.name]]
    rank = "is the most at risk" if cell.results.is_resolved(cell.index) else "cannot be ranked"
    unseen = study.is_observed and not study.observations.at(cell.index)
    return [
        f"Of the {len(sites):,} structures, {worst} {rank}.",
        *["It has no observations of its own."] * unseen,
    ]


def _in_years(text: str) -> str:
    return text.replace("> ", "more than ").replace("< ", "less than ").replace(" yr", " years")


def _where(cell: CellAnswers, but: tuple[str, ...] = ()) -> str:
    """A case is named in quotes, since its label can be any word."""
    study, parts = cell.study, []
    for axis, d, at in zip(grid_axes(study), study.dimensions, cell.index, strict=True):
        if len(d) > 1 and d is not study.portfolio and d.name not in but:
            label = words.axis_label(axis, at)
            parts.append(f"{axis.long_name} {label}" if d.sets else f"the case “{label}”")
    return f"For {words.listed(parts)}, " if parts else ""


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _from_today(years: str) -> str:
    return (
        f"{years[1:]} years ago" if years.startswith("−") else f"{_in_years(years)} years from now"
    )


def _time_left(cell: CellAnswers, state: str) -> str:
    if (left := cell.value("remaining_life", state)) < 0:
        return f"overdue by {-left:.1f} years"
    return _in_years(cell.years_left(state))


def _life(cell: CellAnswers, state: str) -> str:
    return _in_years(cell.life(state))


def _other_states(cell: CellAnswers, life: Callable[[CellAnswers, str], str]) -> list[str]:
    """The first to end need not be the gravest."""
    others = [state for name, state in cell.study.states.items() if name != cell.first_to_end()]
    lives = [f"against {state.label} is {life(cell, state.name)}" for state in others]
    which = "The life" if cell.today is None else "The remaining life"
    return [f"{which} {words.listed(lives)}."] if others else []


def _remaining_life(cell: CellAnswers) -> list[str]:
    study, state, today = cell.study, cell.first_to_end(), cell.today or 0.0
    label, left = study.states[state].label, cell.value("remaining_life", state)
    now = f"the probability of {label} is {cell.share_today(state)}"
    if state == "initiation":
        now = f"{cell.share_today(state)} of the steel is corroding"
    if not cell.value("target_resolved", state):
        due = f"The samples cannot resolve the target for {label}"
    elif left < 0:
        due = f"It passed its target for {label} {-left:.1f} years ago, so repair is overdue"
    else:
        due = f"The remaining life against {label} is {_time_left(cell, state)}"
    if cell.is_banded(state):
        early, late = cell.band_ends(state, today)
        if early.startswith("−"):
            between = f"between {_from_today(early)} and {_from_today(late)}"
            due += f"; its 90 % band puts that date {between}"
        else:
            due += f"; its 90 % band is {_in_years(cell.band(state, today))}"
    return [_capital(f"{_where(cell)}today, at {today:g} years, {now}."), f"{due}."]


def _service_life(cell: CellAnswers) -> list[str]:
    study, state = cell.study, cell.first_to_end()
    label, target = study.states[state].label, words.percent(study.targets[state])
    if not cell.value("target_resolved", state):
        said = f"the life against {label} is unresolved: the target needs more samples."
        return [_capital(_where(cell) + said)]
    if study.targets[state] < 0.01 or state in study.yearly_targets:
        target = words.target(study, state)
    ends = "stays below" if isnan(cell.value("service_life", state)) else "then reaches"
    band = f" Its 90 % band is {_in_years(cell.band(state))}." if cell.is_banded(state) else ""
    life = f"the service life is {_life(cell, state)}"
    return [_capital(f"{_where(cell)}{life}: the probability of {label} {ends} {target}.{band}")]


def _by(goal: Goal) -> str:
    return "" if goal[0] == "target" else f", by {words.in_words(goal[0])}"


def _cover_needed(cell: CellAnswers) -> list[str]:
    study, goal = cell.study, cell.governing_goal()
    cover, years = cell.cover(goal).partition(" (")[0], f"{ranking_age(study):g} years"
    if cover == "unresolved":
        return [f"The cover for {years} is unresolved: the target needs more samples."]
    against = study.states[goal[1]].label
    need = f"a life of {years} against {against} needs a nominal cover of {cover}{_by(goal)}."
    verdicts = {
        "the code": "The code governs: it is less than {}.",
        "the calculation": "The calculation governs: it is more than {}.",
    }
    verdict = verdicts.get(cell.governs(goal))
    return [
        _capital(_where(cell, (study.covers.name,)) + need),
        *([verdict.format(cell.code_text())] if verdict else []),
    ]


def _covers_compared(table: Overview) -> list[str]:
    first, count = table.cells[0], len(table.cells)
    study, ranked = first.study, sorted(table.cells, key=CellAnswers.need)
    covers = {cell: cell.cover(cell.governing_goal()).partition(" (")[0] for cell in ranked}
    known = [cell for cell in ranked if covers[cell] != "unresolved"]

    def named(end: CellAnswers) -> str:
        """Beyond the covers tried, no case is known to be the extreme one."""
        ties = sum(cell.need() == end.need() for cell in known)
        return f"{covers[end]} ({table.name(end) if ties == 1 else f'{ties} cases'})"

    held = _where(first, (study.covers.name, *(axis.name for axis in table.axes)))
    needed = f"{held}the cover needed for {ranking_age(study):g} years"
    if not known:
        return [_capital(f"{needed} is unresolved: the target needs more samples.")]
    span = f"runs from {named(known[0])} to {named(known[-1])}"
    if len(set(covers.values())) == 1:
        span = f"is {covers[first]} in all {count} cases"
    by_code = sum(cell.governs(cell.governing_goal()) == "the code" for cell in ranked)
    return [
        _capital(f"{needed} {span}{_by(first.governing_goal())}."),
        *[f"It is unresolved in {count - len(known)} of the {count} cases."] * (len(known) < count),
        *[f"The code asks for more in {by_code} of the {count} cases."] * bool(by_code),
    ]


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
        _capital(
            f"{held}{risk} runs from {least} to {most}, over the {len(ranked)} cases compared."
        )
    ]


def _cheapest(results: Results) -> list[str]:
    (best,) = priced_designs(results, results.study.limit_states[0], 1)
    if isnan(best.cost):
        return []
    cover = "" if isnan(best.cover) else f" with {words.number(best.cover, 4)} mm of cover"
    cost = f"{words.money(best.cost)} {over_period([best])}"
    but = f" ({'; '.join(best.remarks)})" * bool(best.remarks)
    if not best.names and not results.study.dimension_setting("cover"):
        return [f"The expected cost is {cost}{but}."]
    name = f"“{best.name}”" if best.names else best.name
    return [f"The cheapest is {name}{cover}, at an expected cost of {cost}{but}."]
