"""The answers for the cell that a report opens with, each on a card."""

from collections.abc import Iterator

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.preview import PREVIEW_SAMPLES
from coverlife.engine.results.curves import T95, pf_at
from coverlife.report import words
from coverlife.report.content import Card
from coverlife.report.phrases import CellAnswers, goal_name, target_text
from coverlife.report.specification import Goal, goals

_MOST_DRIVERS = 3
# By whether a cover is below the code's, and whether it meets the targets to the last age.
_VERDICTS = {
    (True, True): "is less than that, so the code governs",
    (True, False): "is below the code's cover, and too thin for the targets up to the last age",
    (False, True): "meets both the code and the calculation",
    (False, False): "meets the code, but the calculation asks for more, and governs",
}


def cards(results: Results, compared: bool = False) -> Iterator[Card]:
    """Where the opening table has `compared` all the cases, no one case's answers get cards."""
    study, cell = results.study, CellAnswers(results, results.opening)
    for state in study.limit_states if cell.today is not None else ():
        yield from _today_cards(cell, state)
    if worth := cell.worth_measuring():
        shares = ", ".join(
            f"{name} {words.percent(round(x, 2)) if x >= 0.01 else 'under 1 %'}"
            for name, x in worth.items()
        )
        detail = f"how much of the life's uncertainty an exact value would remove: {shares}"
        yield Card("Most worth measuring next", next(iter(worth)), detail)
    if not compared:
        yield from (_cover_card(cell, goal) for goal in goals(study))
        yield from (_life_card(cell, state) for state in study.limit_states)
    if results.is_resolved(cell.index):
        yield _drivers(results)
    if not compared and "initiation_time" in study.inputs and cell.code.exposure_class:
        yield from _code_card(cell)


def _today_cards(cell: CellAnswers, state: str) -> Iterator[Card]:
    study, today = cell.study, cell.today or 0.0
    label, band, left = study.states[state].label, cell.band(state, today), cell.left(state)
    detail = (
        f"of the surface, at {today:g} years"
        if study.states[state].counted
        else "its probability so far"
    )
    if cell.is_renewed(state):
        detail += "; steel that was made good counts only if it has failed again"
    elif band and today <= study.ages.until:
        curves = (cell.data[end].sel(limit_state=state) for end in ("pf_low", "pf_high"))
        ends = (words.percent(float(pf_at(c.values, c.age.values, today))) for c in curves)
        detail += "; 90 % band {} to {}".format(*ends)
    name = "Corroding today" if state == "initiation" else f"Reached today: {label}"
    yield Card(name, cell.share_today(state), detail)
    detail = f"while {target_text(study, state)}"
    if band:
        detail = f"90 % band {words.band(*band, left=True)}; {detail}"
    if year := cell.year_of_end(state):
        detail = f"{'ended' if left.is_overdue else 'ends'} {year}; {detail}"
    if left.is_overdue:
        detail = f"{'made good since' if cell.is_mended(state) else 'overdue'}; {detail}"
    yield Card(f"Remaining life: {label}", words.life_with_unit(left, left=True), detail)


def _cover_card(cell: CellAnswers, goal: Goal) -> Card:
    study, cover = cell.study, cell.cover(goal)
    by = f"{words.in_words(goal[0])}, against {study.states[goal[1]].label}"
    by = target_text(study, goal[1]) if goal[0] == "target" else by
    detail = f"for {words.number(ranking_age(study))} years, by {by}"
    if cover.is_rounded:
        detail += f"; {cover.exact:.1f} mm before rounding up"
        if (error := T95 * cell.optimum(goal).optimum_cover_se.item()) >= 0.05:
            detail += f" (± {error:.1f} mm from the sampling alone)"
    if cell.governs(goal) == "the code":
        detail += f". This is less than {cell.code_text()}"
    return Card(goal_name(study, goal, "Cover needed"), cover.brief, detail)


def _life_card(cell: CellAnswers, state: str) -> Card:
    study, age = cell.study, words.number(ranking_age(cell.study))
    detail = f"while {target_text(study, state)}; Pf at {age} years is {cell.pf(state)}"
    if cover := study.grid.dimension_setting("cover"):
        detail = f"with {words.number(cell.data[cover.name].item())} mm of cover, {detail}"
    if band := cell.band(state):
        detail = f"90 % band {words.band(*band)}; {detail}"
    if (never := cell.value("never_share", state)) >= 0.01:
        detail += f"; {100 * never:.0f} % of the samples never reach it"
    return Card(
        f"Service life: {study.states[state].label}", words.life_with_unit(cell.life(state)), detail
    )


def _code_card(cell: CellAnswers) -> Iterator[Card]:
    study, label = cell.study, "Cover by the code"
    if (code := cell.code).refusal:
        yield Card(label, "not allowed", f"{code.refusal}, at any cover")
        return
    if code.cover is None:
        yield Card(label, "not given", "EN 1992's table stops at a life of 100 years")
        return
    detail = f"{code.edition}'s nominal cover for class {code.classes} and {code.years} years"
    if ranking_age(study) > code.years:
        detail += ", where its table stops; a longer life may need more"
    if code.is_for_bond:
        detail += ", where the bars' bond governs"
    if code.wear:
        detail += f", with {code.wear:g} mm for wear"
    if code.taken_as:
        detail += f". This is {code.taken_as}, as the study names none"
    given = study.cell(cell.index).get("cover")
    life = cell.life(cell.first_to_end())
    if study.optimum and (governs := cell.governs(cell.governing_goal())):
        detail += f". Here {governs} governs"
    elif not study.optimum and given and given.mean is not None and life.has_answer:
        below = given.mean < code.cover
        lasts = life.least >= ranking_age(study)
        detail += f". The mean cover of {words.number(given.mean, 3)} mm " + _VERDICTS[below, lasts]
    yield Card(label, f"{code.cover:g} mm", detail)


def _importance(results: Results) -> tuple[dict[str, float], str]:
    """A size for each random input, and what it measures."""
    study, cell = results.study, results.cube.isel(results.headline)
    asked, state = study.sensitivity, study.limit_states[-1]
    if results.has("sobol_total"):
        sizes = cell.sobol_total.sel(limit_state=state).to_series().to_dict()
        return (
            sizes,
            f"the total Sobol' index of {study.states[state].label} by {asked.sobol_at:g} years",
        )
    if results.has("correlation") and "spearman" in asked.measures:
        sizes = cell.correlation.sel(measure="spearman", output=asked.of[0]).to_series().to_dict()
        output = study.catalogue.quantities[asked.of[0]].label
        return sizes, f"Spearman's correlation with the {output}"
    last = study.states[state]
    sizes = results.preview(results.opening).spearman(last)
    outcome = f"the time to {last.label}" if last.counted else "the chance of standing"
    return sizes, f"Spearman's correlation with {outcome}, on {PREVIEW_SAMPLES:,} samples"


def most_important(results: Results) -> tuple[dict[str, float], str]:
    """As `_importance`, for the few that matter, the greatest first."""
    sizes, measure = _importance(results)
    notable = (name for name, size in sizes.items() if abs(size) >= 0.005)
    top = sorted(notable, key=lambda name: -abs(sizes[name]))[:_MOST_DRIVERS]
    return {name: sizes[name] for name in top}, measure


def _drivers(results: Results) -> Card:
    (top, measure), label = most_important(results), "Inputs that matter most"
    if results.study.is_cracked:
        measure += ", at sound spots"
    if not top:
        return Card(label, "undefined", "the outcome does not vary in this cell")
    names = ", ".join(results.study.catalogue.quantities[name].label for name in top)
    return Card(label, names, f"{', '.join(f'{size:.2f}' for size in top.values())}, by {measure}")
