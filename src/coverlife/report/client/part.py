"""The client's part of a report, fitted to three printed pages."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from coverlife.report.cases import recommends
from coverlife.report.client import basis
from coverlife.report.client.answer import Answer, holds_for
from coverlife.report.client.assessment import assessment_answer
from coverlife.report.client.cautions import cautions
from coverlife.report.client.decision import decision_answer
from coverlife.report.client.design import design_answer
from coverlife.report.client.length import fits
from coverlife.report.client.priced_design import priced_design_answer
from coverlife.report.client.ranking import ranking_answer
from coverlife.report.client.stock import plan_answer
from coverlife.report.client.sweep import sweep_answer
from coverlife.report.client.terms import terms_in
from coverlife.report.content import (
    Block,
    Bullets,
    Section,
    Signatures,
    Table,
    Terms,
    Text,
    cut,
    texts_of,
)
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.cover_choice import specifies_a_cover
from coverlife.report.findings import Findings

_MOST_FIGURES, _MOST_LETTERS = 2, 500
_FEWEST_ROWS = 4


def answer_of(findings: Findings) -> Answer:
    results, study = findings.results, findings.results.study
    if findings.plan:
        return plan_answer(findings.plan)
    if study.grid.parts:
        return ranking_answer(results)
    if study.is_treated:
        return decision_answer(results)
    if study.calendar.has_ages and recommends(study):
        return assessment_answer(results)
    if specifies_a_cover(study):
        return design_answer(results)
    if study.costs.are_given and study.grid.choices and recommends(study):
        return priced_design_answer(results)
    return sweep_answer(results)


def client_part(findings: Findings, figures: Path) -> tuple[str, str, list[Section]]:
    """The answer in a sentence, as much of the description as is shown, and the sections."""
    study, answer = findings.results.study, answer_of(findings)
    drawn = [picture for picture in answer.figures if picture.name in figures_of(study)]
    description = cut(study.presentation.description, _MOST_LETTERS)
    for shorter in _ever_shorter(replace(answer, figures=drawn[:_MOST_FIGURES])):
        sections = _sections(findings, shorter, description)
        if fits(study.presentation.title, sections, figures):
            break
    return answer.lead, description, sections


def _ever_shorter(answer: Answer) -> Iterator[Answer]:
    """What is dropped here is in the appendix."""
    yield answer
    yield (answer := replace(answer, figures=answer.figures[:1]))
    longest = max((len(table.rows) for table in answer.tables), default=0)
    for most in range(longest - 1, _FEWEST_ROWS - 1, -1):
        tables = [_first_rows(table, most) for table in answer.tables]
        yield replace(answer, tables=tables)
    tables = [_first_rows(table, _FEWEST_ROWS) for table in answer.tables]
    yield replace(answer, tables=tables, figures=[])
    yield replace(answer, tables=tables[:1], figures=[], doubts=answer.doubts[:3])


def _first_rows(table: Table, most: int) -> Table:
    if len(table.rows) <= most:
        return table
    caption = f"{table.caption} (the first {most} rows of {len(table.rows)})"
    return replace(table, caption=caption, rows=table.rows[:most])


def _sections(findings: Findings, answer: Answer, description: str) -> list[Section]:
    study = findings.results.study
    asked = [Text(text) for text in (description, answer.asked) if text]
    said = " ".join([*holds_for(study, answer), *answer.reasons, *findings.attack])
    reasons = [Text(said)] if said else []
    blocks: list[Block] = [Text(answer.lead, "lead"), *reasons, *answer.tables, *answer.figures]
    basis_of = [*basis.inspected(study), *basis.assumed(study, answer.index)]
    bearing, others = cautions(findings.results.warnings)
    doubts = [*answer.doubts, *findings.record, *([] if bearing else others)]
    lists = (
        ("cautions", "Warnings", [*bearing, *others] if bearing else []),
        (
            "doubts",
            "How sure it is, and what would change it",
            doubts,
        ),
        ("basis", "What was inspected, and what was assumed", basis_of),
    )
    if bearing:
        blocks.insert(1, Text("Read the warnings below before you act on this.", "notice"))
    sections = [
        Section("asked", "What was asked", asked),
        Section(
            "recommendation", "Recommendation" if answer.recommends else "What it shows", blocks
        ),
        *(Section(name, heading, [Bullets(items)]) for name, heading, items in lists if items),
    ]
    said = " ".join(
        text for section in sections for own in section.blocks for text in texts_of(own)
    )
    names = {"Prepared by": "author", "Checked by": "checked_by"}
    signed = Signatures(
        {role: cut(study.presentation.project.get(key, ""), 60) for role, key in names.items()}
    )
    if terms := terms_in(said):
        sections.append(Section("terms", "Terms", [Terms(terms)]))
    return [*sections, Section("signatures", "", [signed])]
