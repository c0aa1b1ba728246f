"""summary.txt: the answer, the results behind it and the warnings, as lines of text."""

from collections.abc import Iterator

from coverlife.notices import printable
from coverlife.report.content import Card, Table
from coverlife.report.findings import Findings
from coverlife.report.overview import Overview
from coverlife.report.pages import ANSWER, WARNING

_MOST_OPTIONS = 6


def summary(findings: Findings, answer: str) -> str:
    lines = _lines(findings, answer)
    return "".join(printable(" ".join(line.splitlines())) + "\n" for line in lines)


def _lines(findings: Findings, answer: str) -> Iterator[str]:
    study = findings.results.study
    yield from (study.presentation.title, ANSWER + answer)
    if plan := findings.plan:
        yield plan.said
        for table in plan.tables[:1]:
            yield from _rows(table)
        yield from map(_card, plan.cards)
    yield findings.conclusion
    if findings.choice:
        yield from _rows(findings.choice.table(_MOST_OPTIONS))
    yield from map(_card, findings.choice_cards)
    if findings.overview and findings.compares:
        yield from _differences(findings.overview)
    if findings.held:
        yield f"At {findings.held}"
    yield from map(_card, findings.cards)
    yield from (f"  {sentence}" for sentence in (*findings.attack, *findings.record))
    yield from (WARNING + message for message in findings.results.warnings)


def _card(card: Card) -> str:
    return f"  {card.label}: {card.value} ({card.detail})"


def _rows(table: Table) -> Iterator[str]:
    return (f"  {' | '.join(map(str, row)).rstrip(' |')}" for row in (table.header, *table.rows))


def _differences(table: Overview) -> Iterator[str]:
    """A line for each case, with the columns in which the cases differ."""
    start, every = len(table.axes), range(len(table.axes), len(table.header))
    columns = [i for i in every if len({row[i] for row in table.rows}) > 1] or [start]
    for row in (table.header, *table.rows):
        yield f"  {' | '.join([', '.join(row[:start]), *(row[i] for i in columns)])}"
