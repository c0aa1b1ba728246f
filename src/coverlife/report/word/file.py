"""Writes a report as a Word file.

Like the web page, its text is set by a Jinja template (templates/word/body.xml.j2), since
python-docx takes minutes over the table of a large stock.
"""

from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from docx.oxml import parse_xml

from coverlife.files import replacing
from coverlife.report.content import APPENDIX_HEADING, Report, cut, lines_of, writable
from coverlife.report.pages import render
from coverlife.report.word.blank import blank_document
from coverlife.report.word.sizes import TextArea
from coverlife.report.word.styles import complete_styles


def write_word_file(report: Report, path: Path) -> None:
    document = blank_document(report.template)
    _set_properties(document.core_properties, report)
    markup = partial(render, suffix="xml", report=report, styles=complete_styles(document))
    body = markup(
        "word/body",
        appendix_heading=APPENDIX_HEADING,
        area=TextArea.of(document.sections[0]),
        embedded=lambda name: document.part.get_or_add_image(str(report.figures / f"{name}.png")),
        kind_of=lambda block: type(block).__name__,
        lines_of=lines_of,
    )
    # The body is moved whole: over its children one by one, lxml takes quadratic time.
    page = document.element.body.sectPr
    document.element.replace(document.element.body, parse_xml(body))
    document.element.body.append(page)
    if report.template is None:
        document.sections[0].footer._element[:] = [parse_xml(markup("word/footer"))]
    with replacing(path) as unfinished:
        document.save(str(unfinished))


def _set_properties(properties: Any, report: Report) -> None:
    properties.title = writable(cut(report.title, 255))  # python-docx refuses more
    properties.author = properties.last_modified_by = writable(cut(report.author, 255))
    properties.created = properties.modified = datetime.now(UTC)
