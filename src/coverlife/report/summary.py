"""summary.txt: the opening of the report, and every warning, as lines of text."""

from collections.abc import Iterator

from coverlife.answers.answer import Answer
from coverlife.notices import printable
from coverlife.report.content import Table, Text, lines_of
from coverlife.report.pages import ANSWER, WARNING
from coverlife.report.sections.results import checkers_notes
from coverlife.report.sections.telling import Telling, without_the_record


def summary(answer: Answer, telling: Telling) -> str:
    lines = _lines(answer, telling)
    return "".join(printable(" ".join(line.splitlines())) + "\n" for line in lines if line)


def _lines(answer: Answer, telling: Telling) -> Iterator[str]:
    yield from (answer.study.presentation.title, ANSWER + telling.lead)
    for block in telling.findings:
        if isinstance(block, Text):
            yield block.text
        elif isinstance(block, Table):
            yield f"{block.caption}:"
            for row in (block.header, *block.rows):
                yield "  " + " | ".join(" ".join(lines_of(cell)) for cell in row).rstrip(" |")
    yield from (without_the_record(answer), *checkers_notes(answer))
    yield from (f"{WARNING}{notice}" for notice in answer.notices)
