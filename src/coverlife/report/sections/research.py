"""A research study: its main diagrams, and how far its results range."""

from collections.abc import Iterator
from math import isnan

from coverlife.answers.answer import Answer
from coverlife.answers.comparison import Case, Range, Subject, compared_dimensions
from coverlife.answers.covers import Need
from coverlife.engine.results.life import Status
from coverlife.report import terms, words
from coverlife.report.content import Block, Table
from coverlife.report.sections import telling
from coverlife.report.sections.telling import Telling, paragraph, picture, table_of
from coverlife.study.study import Study


def research_telling(answer: Answer) -> Telling:
    study, ranges = answer.study, answer.comparison.ranges
    whole = [own for own in ranges if own.dimension is None]
    # Where every life outlasts the run, only the probabilities tell the cases apart.
    first = next((own for own in whole if len(set(_ends(study, own))) > 1), whole[0])
    others = [own for own in whole if own is not first]
    curves = (
        f"pf_yearly_{s}" if s in study.yearly_targets else f"pf_{s}" for s in study.limit_states
    )
    wanted = [*study.presentation.figure_wishes, "optimum_cover", *curves, "correlation", "sobol"]
    findings: list[Block] = [
        *(shown for name in dict.fromkeys(wanted) for shown in picture(answer, name)),
        *paragraph(*(_sentence(study, own) for own in others), *_criteria(study)),
        *paragraph(*_of_one_cell(answer), telling.governing_attack(answer)),
        *_effects_table(answer, first),
        *_cases_table(answer),
    ]
    return Telling(_sentence(study, first), findings, {}, paragraph(*telling.what_matters(answer)))


def _subject(study: Study, of: Range) -> str:
    label, years = study.states[of.limit_state].label, f"{study.design_life:g} years"
    return {
        Subject.COVER: f"optimum cover against {label} for {years}",
        Subject.LIFE: f"service life against {label}",
        Subject.PF: f"probability of {label} by {years}",
    }[of.subject]


def _need(case: Case, state: str) -> Need:
    return next(need for need in case.needs if need.limit_state == state)


def _value(study: Study, of: Range, case: Case) -> str:
    limit = case.limits[of.limit_state]
    if of.subject == Subject.COVER:
        return words.needed_cover(study, _need(case, of.limit_state))
    if of.subject == Subject.LIFE:
        return words.life_in_words(limit.life)
    return words.probability(limit.pf_design_life, limit.samples, 3)


def _ends(study: Study, of: Range) -> list[str]:
    return [_value(study, of, case) for case in (of.least, of.most) if case]


def _sentence(study: Study, of: Range) -> str:
    subject, ends = _subject(study, of), _ends(study, of)
    if not ends:
        return f"The {subject} is unresolved."
    if of.count == 1:
        return f"The {subject} is {ends[0]}."
    unknown = f" It is unresolved in {of.unknown:,} of them." if of.unknown else ""
    if ends[0] == ends[1]:
        return f"Over the {of.count:,} cases, the {subject} is {ends[0]}.{unknown}"
    return f"Over the {of.count:,} cases, the {subject} runs from {ends[0]} to {ends[1]}.{unknown}"


def _criteria(study: Study) -> Iterator[str]:
    criterion = next(iter(study.optimum.criteria)) if study.optimum else "target"
    if criterion != "target":
        yield f"The criterion for the optimum is {words.in_words(criterion)}."
        return
    for name, state in study.states.items():
        yield f"The target for the probability of {state.label} is {words.target(study, name)}."


def _of_one_cell(answer: Answer) -> Iterator[str]:
    """What a table of one row would say."""
    study, case = answer.study, answer.comparison.reference
    if len(answer.comparison.cases) == 1:
        for heading, value in list(_columns(study, case).items()):
            yield f"{heading}: {value}." if value else ""


def _effects_table(answer: Answer, like: Range) -> list[Table]:
    study, rows = answer.study, []
    dimensions = {dimension.name: dimension for dimension in study.grid.dimensions}
    for own in answer.comparison.ranges:
        if own.dimension and (own.subject, own.limit_state) == (like.subject, like.limit_state):
            dimension = dimensions[own.dimension]
            least, most = (
                f"{_value(study, own, case)} ({terms.label(study, case.cell, dimension)})"
                if case
                else "unresolved"
                for case in (own.least, own.most)
            )
            rows.append({"Varied alone": dimension.long_name, "Least": least, "Greatest": most})
    held = terms.named(study, study.grid.reference, compared_dimensions(study))
    return table_of(f"The {_subject(study, like)}, starting from {held}", rows)


def _cases_table(answer: Answer) -> list[Table]:
    study, comparison = answer.study, answer.comparison
    compared = compared_dimensions(study)
    shown = [dimension for dimension in compared if dimension.name in comparison.laid_out]
    rows = [
        {terms.capital(d.long_name): terms.label(study, case.cell, d) for d in shown}
        | _columns(study, case)
        for case in comparison.cases
    ]
    caption = f"The results by {words.listed([d.long_name for d in shown] or ['case'])}"
    if held := terms.named(study, study.grid.reference, (d for d in compared if d not in shown)):
        caption += f", for {held}"
    if shown and len(rows) < len(shown[0]):
        caption += f" ({len(rows)} of {len(shown[0]):,} shown)"
    return table_of(caption, rows) if len(rows) > 1 else []


def _columns(study: Study, case: Case) -> dict[str, str]:
    years, row = f"{study.design_life:g} yr", {}
    for need in case.needs:
        goal = [words.in_words(need.criterion), study.states[need.limit_state].label]
        row[f"Cover for {years} ({', '.join(goal)})"] = words.needed_cover(study, need, exact=True)
    # Beside an optimum, a life would be taken for the life with that cover.
    for name, limit in () if study.optimum else case.limits.items():
        label = study.states[name].label
        row[f"Service life ({label})"] = words.life_with_unit(limit.life)
        row[f"90 % range ({label})"] = words.band(*limit.life_range) if limit.life_range else ""
        row[f"Pf at {years} ({label})"] = words.probability(limit.pf_design_life, limit.samples, 3)
        if limit.remaining_life.status != Status.NO_AGE:
            row[f"Pf today ({label})"] = words.probability(limit.pf_today, limit.samples, 3)
    if code := case.code:
        cover = (
            f"{code.cover:g} mm" if code.cover else "not allowed" if code.refusal else "not given"
        )
        row["Nominal cover by the code"] = (
            f"{cover} ({code.edition}, {code.classes}, {code.years} yr)"
        )
    if not (isnan(case.expected_cost) or study.optimum):
        heading = f"Expected cost {terms.period(study, [case.cell])}"
        row[terms.in_money(heading, study)] = terms.rounded(case.expected_cost)
    return row
