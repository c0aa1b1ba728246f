"""The sentence or two that a report opens with."""

from math import isnan

from coverlife.analysis.ranking import ranking_age
from coverlife.output import words
from coverlife.output.alternatives import priced_designs
from coverlife.output.report.overview import Overview
from coverlife.output.report.phrases import CellAnswers, held_at
from coverlife.output.results import Results


def conclusion(results: Results, table: Overview | None) -> str:
    study, cell = results.study, CellAnswers(results, results.opening)
    sentences = []
    if study.portfolio:
        worst = study.portfolio.values[results.headline[study.portfolio.name]]
        sentences.append(f"Of the {len(study.portfolio):,} structures, {worst} comes first.")
    if not results.is_resolved(cell.index):
        sentences.append(
            "No life can be given: the observations are unresolved. Read the warnings."
        )
    elif cell.today is not None:
        sentences += _remaining_life(cell)
    elif table and table.compares:
        sentences += _covers_compared(table) if study.optimum else _risks_compared(table)
    else:
        sentences += _cover_needed(cell) if study.optimum else _service_life(cell)
    if study.has_costs and table:
        sentences.append(_cheapest(results))
    return " ".join(sentences)


def _in_years(text: str) -> str:
    return text.replace("> ", "more than ").replace("< ", "less than ").replace(" yr", " years")


def _where(cell: CellAnswers, but: tuple[str, ...] = ()) -> str:
    study = cell.study
    fixed = (d.name for d in study.dimensions if len(d) == 1 or d is study.portfolio)
    held = held_at(study, cell.index, (*but, *fixed)).replace(" = ", " ")
    return f"With {held}, " if held else ""


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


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
        due = f"The remaining life against {label} is {_in_years(cell.years_left(state))}"
    band = (
        f"; its 90 % band is {_in_years(cell.band(state, today))} from today"
        if cell.is_banded(state)
        else ""
    )
    return [_capital(f"{_where(cell)}today, at {today:g} years, {now}."), f"{due}{band}."]


def _service_life(cell: CellAnswers) -> list[str]:
    study, state = cell.study, cell.first_to_end()
    label, target = study.states[state].label, words.percent(study.targets[state])
    if not cell.value("target_resolved", state):
        return [f"The life against {label} is unresolved: the target needs more samples."]
    if study.targets[state] < 0.01:
        target = words.number(study.targets[state], 2) + " a year" * (state in study.yearly_targets)
    ends = "stays below" if isnan(cell.value("service_life", state)) else "then reaches"
    band = f" Its 90 % band is {_in_years(cell.band(state))}." if cell.is_banded(state) else ""
    life = f"the service life is {_in_years(cell.life(state))}"
    return [_capital(f"{_where(cell)}{life}: the probability of {label} {ends} {target}.{band}")]


def _cover_needed(cell: CellAnswers) -> list[str]:
    study, goal = cell.study, cell.governing_goal()
    cover, years = cell.cover(goal).partition(" (")[0], f"{ranking_age(study):g} years"
    if cover == "unresolved":
        return [f"The cover for {years} is unresolved: the target needs more samples."]
    by = "" if goal[0] == "target" else f", by {words.in_words(goal[0])}"
    need = f"{years} against {study.states[goal[1]].label} need a nominal cover of {cover}{by}."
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
    study = table.cells[0].study
    ends = (min(table.cells, key=CellAnswers.need), max(table.cells, key=CellAnswers.need))
    least, most = (
        f"{c.cover(c.governing_goal()).partition(' (')[0]} ({table.name(c)})" for c in ends
    )
    by_code = sum(cell.governs(cell.governing_goal()) == "the code" for cell in table.cells)
    held = _where(table.cells[0], (study.covers.name, *(axis.name for axis in table.axes)))
    found = [
        _capital(
            f"{held}the cover needed for {ranking_age(study):g} years runs from {least} to {most}."
        )
    ]
    return found + [f"The code asks for more in {by_code} of the {len(table.cells)} cases."] * bool(
        by_code
    )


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


def _cheapest(results: Results) -> str:
    (best,) = priced_designs(results, results.study.limit_states[0], 1)
    cover = "" if isnan(best.cover) else f" with {words.number(best.cover, 4)} mm of cover"
    but = f" ({'; '.join(best.remarks)})" * bool(best.remarks)
    return (
        f"The cheapest is {best.name}{cover}, at an expected cost of {words.money(best.cost)}{but}."
    )
