"""The appendix's tables of the answer, with the digits and the rows that the client is spared."""

from collections.abc import Iterator
from math import isnan, nan

from coverlife.answers.answer import Answer
from coverlife.answers.limits import Verdict
from coverlife.answers.parts import Part
from coverlife.engine.results.curves import T95
from coverlife.report import remarks, terms, words
from coverlife.report.content import Block, Bullets, Entry, Listing, Table
from coverlife.report.sections.telling import of_the_worst, table_of
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_OPTIONS, _MOST_LISTED, _MOST_INSPECTED = 60, 5000, 10


def results_in_full(answer: Answer) -> Iterator[Block]:
    study = answer.study
    if study.task == Task.DESIGN:
        yield from _needs_table(answer)
    if study.task.has_parts:
        parts = [answer.lead.worst_part] if study.task == Task.STOCK else answer.lead.parts
        yield from _limits_table(study, parts)
        yield from _options_table(study, parts)
        yield from _inspections_table(answer)
    if notes := list(checkers_notes(answer)):
        yield Bullets(notes)


def _whose(study: Study) -> str:
    return terms.capital(study.grid.parts.long_name) if study.grid.parts else "Structure"


def _needs_table(answer: Answer) -> list[Table]:
    study, design = answer.study, answer.lead.cover
    rows = [
        {
            "Criterion": words.in_words(need.criterion),
            "Limit state": study.states[need.limit_state].label,
            "Cover, rounded up (and before rounding)": words.needed_cover(study, need, exact=True),
            "95 % sampling error (mm)": words.number(round(T95 * need.standard_error, 2)),
        }
        for need in design.needs
    ]
    return table_of(
        f"The calculated covers behind the recommendation, for {design.design_life:g} years", rows
    )


def _limits_table(study: Study, parts: list[Part]) -> list[Table]:
    rows = [
        {
            _whose(study): part.name if study.grid.parts else "",
            "Limit state": study.states[limit.limit_state].label,
            "Target": words.target(study, limit.limit_state),
            "Pf today": ""
            if isnan(part.age)
            else words.probability(limit.pf_today, limit.samples, 3),
            "Service life": words.life_with_unit(limit.life),
            "90 % range": words.band(*limit.life_range) if limit.life_range else "",
            "Remaining life": ""
            if isnan(part.age)
            else words.life_with_unit(limit.remaining_life, True),
        }
        for part in parts
        for limit in part.limits
    ]
    return table_of("Each limit state, if nothing more is done", rows)


def _options_table(study: Study, parts: list[Part]) -> list[Table]:
    every = [(part, option) for part in parts for option in part.options]
    rows = [
        {
            _whose(study): part.name if study.grid.parts else "",
            "Option": terms.treatment(option, quoted=False),
            terms.in_money("Expected cost", study): words.money(option.expected_cost)
            if study.decides
            else "",
            "Chance of being the cheapest": words.chance(option.chance_cheapest)
            if part.life_range
            else "",
            "Pf when treated": ""
            if option.does_nothing
            else words.probability(option.pf_at_treatment, part.samples, 3),
            "Pf at the end": words.probability(option.pf_end, part.samples, 3),
            "Note": "; ".join(remarks.on_option(option)),
        }
        for part, option in every[:_MOST_OPTIONS]
    ]
    cut_short = (
        f" (the first {len(rows)}; tables/options.csv has them all)"
        if len(rows) < len(every)
        else ""
    )
    return table_of(f"Every option at every time{cut_short}", rows)


def _inspections_table(answer: Answer) -> list[Table]:
    study, plan = answer.study, answer.lead.plan
    parts = {part.name: part for part in answer.lead.parts}
    heading = terms.in_money("Worth at most" if study.decides else "Width of its 90 % range", study)
    rows = [
        {
            _whose(study): name,
            heading: terms.rounded(worth),
            "Most worth measuring": "".join(
                map(study.factor_label, list(parts[name].worth_measuring)[:1])
            ),
            "Inspected so far": "yes" if parts[name].is_inspected else "no",
        }
        for name, worth in list(plan.worth_inspecting.items() if plan else ())[:_MOST_INSPECTED]
    ]
    return table_of("Where an inspection is worth most, whatever the budget", rows)


def checkers_notes(answer: Answer) -> Iterator[str]:
    """Single figures that a checker wants. The summary has them too."""
    study, quantities = answer.study, answer.study.catalogue.quantities
    whose = of_the_worst(answer)
    if drivers := answer.drivers:
        sizes = words.listed(
            [f"{quantities[n].label} {size:.2f}" for n, size in drivers.sizes.items()]
        )
        if drivers.measure == "sobol_total":
            label = f"{study.states[drivers.outcome].label} by {study.sensitivity.sobol_at:g} years"
            yield f"The greatest total Sobol' indices of {label}{whose} are: {sizes}."
        elif drivers.outcome in quantities:
            label = quantities[drivers.outcome].label
            yield f"The greatest rank correlations with the {label}{whose} are: {sizes}."
        else:
            label = f"the life against {study.states[drivers.outcome].label}"
            yield (
                f"On a small sample, the greatest rank correlations with {label}"
                f"{whose} are: {sizes}."
            )
    if study.task.has_parts and (doubts := answer.lead.worst_part.worth_measuring):
        shares = words.listed(
            [f"{study.factor_label(n)} {words.chance(x)}" for n, x in doubts.items()]
        )
        yield f"Exact values would remove these shares of the life's uncertainty{whose}: {shares}."
    if study.task.has_parts and (code := answer.code) and code.cover:
        yield (
            f"For a new structure in class {code.classes}, {code.edition} asks for a nominal cover "
            f"of {code.cover:g} mm for {code.years} years."
        )
    for age, rate in answer.coating_diffusivities.items():
        yield (
            f"A coating's equivalent cover{whose} refers to a diffusivity of the old concrete of "
            f"{words.number(rate, 3)} mm²/yr. That is its mean rate at the age of "
            f"{words.with_years(f'{age:g}')}."
        )
    yield from study.presentation.field_record


def every_structure(answer: Answer) -> Iterator[Listing]:
    """A stock's structures, in a table that sorts and filters on a screen."""
    study = answer.study
    if study.task != Task.STOCK:
        return
    parts = answer.lead.parts
    rows = [_listed(study, part) for part in parts[:_MOST_LISTED]]
    filled = [name for name in rows[0] if any(row[name].text for row in rows)]
    caption = f"Every structure, against {study.states[parts[0].limit_state].label}"
    if len(rows) < len(parts):
        caption += f". Only {len(rows):,} of the {len(parts):,} fit this page; tables/ has them all"
    unknown = sum(part.verdict == Verdict.UNKNOWN and not part.rank for part in parts)
    yield Listing(caption, filled, [[row[name] for name in filled] for row in rows], unknown)


def _listed(study: Study, part: Part) -> dict[str, Entry]:
    assert study.grid.parts
    work_due = part.work
    row = {study.grid.parts.long_name: Entry(part.name)}
    if study.calendar.has_ages:
        left = part.remaining_life
        row["age (yr)"] = Entry(words.number(part.age), part.age)
        row["Pf today"] = Entry(terms.share(part.pf_today, part.samples), part.pf_today)
        row["remaining life, if untreated (yr)"] = Entry(
            words.life(left, words.years_left), left.least
        )
    else:
        pf = part.pf_design_life
        row["service life (yr)"] = Entry(words.life(part.life, words.years), part.life.least)
        row[f"Pf at {study.design_life:g} yr"] = Entry(words.probability(pf, part.samples, 3), pf)
    row["treatment"] = Entry(terms.treatment(work_due, quoted=False) if work_due else "")
    sums = {"backlog": part.backlog, "expected cost": part.expected_cost}
    for name, amount in (sums | {"saving": work_due.saving if work_due else nan}).items():
        row[terms.in_money(name, study)] = Entry(
            "" if isnan(amount) else words.money(amount), amount
        )
    return row | {"note": Entry("; ".join(remarks.on_part(study, part)))}
