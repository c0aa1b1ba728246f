"""A new structure: which cover to specify, and what governs it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf, isnan

import numpy as np

from coverlife.answers.results import Results
from coverlife.report import plain_words, words
from coverlife.report.cases import case_name, is_chosen, moved, open_dimensions, varied
from coverlife.report.client import answer
from coverlife.report.client.answer import Answer
from coverlife.report.content import Picture, Table
from coverlife.report.figures.cover_choice import choice_figure
from coverlife.report.phrases import CellAnswers
from coverlife.report.specification import Goal, Specification, rival_specifications, specifications
from coverlife.study.code_cover import exposure_of, resistance_of
from coverlife.study.grid.per_cell import Index

_MOST_NAMED, _MOST_RIVALS = 3, 8
_THINNER = 10.0  # mm, about what a site may miss by


def design_answer(results: Results) -> Answer:
    study, each = results.study, specifications(results)
    worst = max(each, key=_order)
    rivals = rival_specifications(results, worst.index)
    which = "Which design, and how much cover," if len(rivals) > 1 else "How much cover"
    rows = {own.index: _case_row(own) for own in each}
    header = [*(["design"] if len(rivals) > 1 else []), "cover", "governed by"]
    tables = answer.case_table(study, "The cover to specify in each case", header, rows)
    aim = "will last" if worst.is_by_target else "is best over"
    return Answer(
        asked=f"{which} {aim} {worst.life:g} years? {answer.end_of_life(study)}",
        lead=plain_words.capital(_lead(each, worst)) + _short_lived(each),
        index=worst.index,
        reasons=list(_reasons(worst, rivals)),
        tables=[*tables, *([_rivals(rivals)] if len(rivals) > 1 else [])],
        doubts=list(_doubts(worst)),
        figures=[Picture("cover_choice", str(choice_figure.caption))],
    )


def _order(own: Specification) -> float:
    return inf if own.obstacle else own.cover


def _design(own: Specification) -> str:
    """The choices that the costs made. Empty if there were none."""
    study = own.study
    chosen = [d for d in varied(study) if is_chosen(study, d) and d is not study.grid.covers]
    return answer.short(case_name(study, own.index, chosen))


def _cover(own: Specification) -> str:
    if own.obstacle == "above_grid":
        return f"more than {words.number(own.study.grid.cover_range[1])} mm"
    said = {"not_allowed": "not allowed", "unresolved": "not known", "too_thick": "none"}
    return said.get(own.obstacle) or f"{words.number(own.cover)} mm"


def _goal(own: Specification, goal: Goal) -> str:
    event = plain_words.event(own.study, goal[1])
    if goal[0] == "target":
        return f"the limit on {event}"
    is_repeated = sum(criterion == goal[0] for criterion, _ in own.needs) > 1
    return answer.CRITERIA[goal[0]] + (f" (for {event})" if is_repeated else "")


def _short_lived(each: Sequence[Specification]) -> str:
    """A cover that is chosen by costs or losses need not keep to the limits."""
    lives = [
        (near[1], state, own)
        for own in each
        for state in own.study.limit_states
        if not own.is_by_target and (near := own.life_near(state))
    ]
    if not (short := [found for found in lives if not found[0].least >= found[2].life]):
        return ""
    life, state, own = min(short, key=lambda found: found[0].urgency)
    why = f"may be reached after {plain_words.years(life)}"
    why = why if life.has_answer else "could not be checked"
    event = plain_words.event(own.study, state)
    return f" Do not count on {own.life:g} years: the limit on {event} {why}."


def _governs(own: Specification) -> str:
    if own.obstacle == "not_allowed" or (own.code_governs and not own.obstacle):
        return "the code"
    return _goal(own, next(iter(own.above_grid), own.calculated[0]))


def _case_row(own: Specification) -> list[str]:
    return [*filter(None, [_design(own)]), _cover(own), _governs(own)]


def _lead(each: Sequence[Specification], worst: Specification) -> str:
    study, free = worst.study, open_dimensions(worst.study)
    if len({tuple(_case_row(own)) for own in each}) == 1:
        everywhere = f"in all {len(each)} cases, " if free else ""
        return everywhere + (_obstacle(worst) if worst.obstacle else _specify(worst))
    if len(each) <= _MOST_NAMED and not any(own.obstacle for own in each):
        parts = [
            f"{_with_design(own)} for {answer.short(case_name(study, own.index, free))}"
            for own in each
        ]
        later = (part.removeprefix("a cover of ") for part in parts[1:])
        return f"specify {words.listed([parts[0], *later])}."
    names = words.listed([d.long_name for d in free])
    least, most = _cover(min(each, key=_order)), max(each, key=lambda o: np.nan_to_num(o.cover))
    if all(own.obstacle for own in each):
        return f"no cover can be specified in any of the {len(each)} cases."
    span = least if least == _cover(most) else f"from {least} to {_cover(most)}"
    none = sum(bool(own.obstacle) for own in each)
    lacking = f", but for {none} of the {len(each)} cases none can be given" if none else ""
    return f"specify the cover by the {names}: {span}{lacking}."


def _with_design(own: Specification) -> str:
    return " with ".join(filter(None, [_design(own), f"a cover of {_cover(own)}"]))


def _specify(own: Specification) -> str:
    if own.code_governs:
        return f"specify {_with_design(own)}, which is governed by the code."
    if own.needs[own.calculated[0]].status == "below_grid":
        return f"specify {_with_design(own)}, the thinnest that was tried; less may do."
    return f"specify {_with_design(own)}, which is governed by {_governs(own)}."


def _obstacle(own: Specification) -> str:
    thickest = words.number(own.study.grid.cover_range[1])
    if own.obstacle == "above_grid" and own.above_grid[0][0] != "target":
        return f"no cover up to {thickest} mm gives {_governs(own)}: have thicker covers tried."
    return {
        "not_allowed": f"choose a better concrete: {own.code.refusal}, at any cover.",
        "unresolved": "no cover can be given yet: the calculation must be repeated with more "
        "samples, to resolve so small a risk.",
        "above_grid": f"no cover up to {thickest} mm lasts {own.life:g} years: choose a better "
        "concrete or more protection, or have thicker covers tried.",
        "too_thick": "no cover meets all the demands, since one that is thick enough weakens the "
        "slab too much: change the design.",
    }[own.obstacle]


def _reasons(own: Specification, rivals: Sequence[Specification]) -> Iterator[str]:
    study, code = own.study, own.code
    asked = [
        f"{_goal(own, goal)} "
        + ("could not be checked" if need.status == "unresolved" else f"asks for {need.brief}")
        for goal, need in own.needs.items()
    ]
    where = f"its exposure class {code.classes}" + (
        ", for the bars' bond" if code.is_for_bond else ""
    )
    if code.cover:
        longer = " for 100 years, where its table stops" if own.life > 100 else ""
        asked.append(f"the code ({code.edition}) asks for {code.cover:g} mm in {where}{longer}")
    elif code.exposure_class and not code.refusal:
        asked.append(f"the code asks for {own.code_least:g} mm at 100 years, where its table stops")
    yield plain_words.capital(f"{answer.for_case(study, own.index)}{'; '.join(asked)}.")
    if code.wear:
        yield f"The cover to specify includes {code.wear:g} mm for wear, by its abrasion class."
    yield from _classes(own)
    if own.largest < inf:
        yield f"More than {words.number(own.largest)} mm would weaken the slab too much."
    if not isnan(own.cost):
        cost = f"{plain_words.money(study, own.cost)} {words.cost_span(study, [own.index])}"
        cheapest = ", the least of the designs at their own covers" if len(rivals) > 1 else ""
        yield f"Its expected cost is {cost}{cheapest}."
        yield from _if_thicker(own)
    unknown = sum(not rival.obstacle and isnan(rival.cost) for rival in rivals)
    if unknown and len(rivals) > 1:
        yield f"The cost is not known for {unknown} of the {len(rivals)} designs."


def _classes(own: Specification) -> Iterator[str]:
    exposures, _ = exposure_of(own.study, own.index)
    if len(exposures) > 1 and own.code.cover:
        yield f"Of the classes {words.listed(list(exposures))}, that one needs the most."
    if (classes := resistance_of(own.study, own.index)) and not own.obstacle:
        yield f"Specify the concrete as {words.listed(list(classes.values()))}."


def _if_thicker(own: Specification) -> Iterator[str]:
    covers, costs = own.along_cover("expected_cost", own.study.costs.limit_state)
    cheaper = (own.cover < covers) & (covers <= own.largest) & (costs < own.cost)
    if cheaper.any():
        best = np.where(cheaper, costs, inf).argmin()
        saving = plain_words.money(own.study, own.cost - costs[best])
        yield f"A cover of {words.number(covers[best])} mm would save {saving}, by fewer repairs."


def _rivals(rivals: Sequence[Specification]) -> Table:
    study, first = rivals[0].study, rivals[0]
    rows = [
        [
            _design(own),
            _cover(own),
            "" if own.obstacle else plain_words.money(study, own.cost, False),
        ]
        for own in rivals[:_MOST_RIVALS]
    ]
    which = f"{len(rows)} cheapest of {len(rivals):,}" if len(rows) < len(rivals) else "rival"
    caption = f"{answer.for_case(study, first.index)}the {which} designs, each with its own cover"
    cost = words.in_currency(f"expected cost {words.cost_span(study, [first.index])}", study)
    return Table(plain_words.capital(caption), ["design", "cover to specify", cost], rows)


def _doubts(own: Specification) -> Iterator[str]:
    results, study = own.results, own.study
    assert study.optimum

    def needed(index: Index) -> tuple[float, str]:
        other = replace(own, index=index)
        return _order(other), _cover(other)

    if not own.obstacle:
        yield from _band(own)
        yield from _if_thinner(own)
    if shorter := sorted(set(study.optimum.design_lives) - {own.life})[-_MOST_NAMED:]:
        each = (f"{_cover(replace(own, life=life))} for {life:g} years" for life in shorter)
        yield f"For a shorter life, the cover to specify is {words.listed(list(each))}."
    yield from answer.effects(
        study, own.index, answer.what_ifs(study), "the cover to specify", needed
    )
    if own.code.taken_as:
        yield (
            f"The study names no exposure class, so {own.code.exposure_class} was taken. In "
            "another class, the code may ask for another cover."
        )
    yield from answer.what_matters(results)
    yield from answer.taken_as_known(study, own.index)


def _band(own: Specification) -> Iterator[str]:
    """At the thickest cover tried that is no more than the one to specify."""
    study, covers = own.study, np.array(own.study.grid.covers.values, float)
    at = int(np.where(covers <= own.cover, covers, -inf).argmax())
    cell = CellAnswers(own.results, moved(study, own.index, study.grid.covers, at))
    if band := cell.band(own.calculated[0][1]):
        span = answer.span(*map(plain_words.years, band))
        yield f"With {words.number(covers[at])} mm, nine times in ten the life {span}."


def _if_thinner(own: Specification) -> Iterator[str]:
    if (near := own.life_near(own.calculated[0][1], _THINNER)) and near[1].has_answer:
        built = f"If the cover is built only {words.number(near[0])} mm thick on average"
        yield f"{built}, the life is {plain_words.years(near[1])}."
