"""Sets a report's blocks in Word. The looks come from named styles, which a firm can define."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from docx.image.image import Image
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm

from coverlife.files import replacing
from coverlife.report import content
from coverlife.report.content import APPENDIX_HEADING, Block, Report, Table, cut, writable
from coverlife.report.word.blank import blank_document, text_area
from coverlife.report.word.styles import Styles, complete_styles
from coverlife.report.word.tables import signature_table, word_table

_TEXTS = {"plain": "Body Text", "lead": "Recommendation", "quiet": "Note", "notice": "Notice"}


def write_word_file(report: Report, path: Path) -> None:
    document = blank_document(report.template)
    _set_properties(document.core_properties, report)
    writer = _Writer(document, complete_styles(document), report.figures)
    writer.paragraph(report.title, "Title")
    for label, text in report.project.items():
        writer.paragraph(f"{label}\t{text}", "Project Data")
    writer.part(report.main, "Heading 1")
    writer.paragraph(APPENDIX_HEADING, "Heading 1").paragraph_format.page_break_before = True
    writer.part(report.appendix, "Heading 2")
    if report.template is None:
        footer = document.sections[0].footer.paragraphs[0]
        footer.style = writer.styles["Footer"]
        footer.add_run(f"{writable(cut(report.title, 90))}\tPage ")
        _add_field(footer, "PAGE", "1")
    with replacing(path) as partial:
        document.save(str(partial))


def _set_properties(properties: Any, report: Report) -> None:
    properties.title = writable(cut(report.title, 255))  # python-docx refuses more
    properties.author = properties.last_modified_by = writable(cut(report.author, 255))
    properties.created = properties.modified = datetime.now(UTC)


def _add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """Append a number that Word keeps up to date."""
    number = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    number.append(paragraph.add_run(shown)._r)
    paragraph._p.append(number)


@dataclass
class _Writer:
    document: Any
    styles: Styles
    figures: Path
    captions: Counter[str] = field(default_factory=Counter)

    def paragraph(self, text: str, style: str) -> Any:
        paragraph = self.document.add_paragraph(writable(text))
        paragraph._p.style = self.styles[style].style_id  # python-docx's own way is slow
        return paragraph

    def part(self, sections: Sequence[content.Section], style: str) -> None:
        for section in sections:
            if section.heading:
                self.paragraph(section.heading, style)
            for block in section.blocks:
                self.block(block)

    def block(self, block: Block) -> None:
        match block:
            case content.Text():
                # As on the web page, the line ends of a paragraph's source are only spaces.
                self.paragraph(" ".join(writable(block.text).splitlines()), _TEXTS[block.style])
            case content.Bullets():
                for item in block.items:
                    self.paragraph(item, "List Bullet")
            case content.Code():
                self.paragraph(block.text.rstrip(), "Study File")
            case content.Table():
                self.table(block, block.numeric)
            case content.Listing():
                rows = [[entry.text for entry in row] for row in block.rows]
                self.table(Table(block.caption, block.header, rows), block.numeric)
            case content.Picture():
                self.picture(block)
            case content.Explorer():
                self.paragraph(
                    "The web page of this report, report.html, gives the results for other"
                    " combinations of the values that were studied.",
                    "Body Text",
                )
            case content.Signatures():
                self.signatures(block)

    def caption(self, kind: str, text: str) -> Any:
        self.captions[kind] += 1
        paragraph = self.paragraph(f"{kind} ", "Caption")
        _add_field(paragraph, f"SEQ {kind} \\* ARABIC", str(self.captions[kind]))
        paragraph.add_run(f". {writable(text)}")
        return paragraph

    def picture(self, picture: content.Picture) -> None:
        path = str(self.figures / f"{picture.name}.png")
        image, (text_width, text_height) = Image.from_file(path), text_area(self.document)
        # The page keeps room for a heading and the caption, and no figure is enlarged.
        width = min(
            0.8 * text_width, 0.7 * text_height * image.width / image.height, image.width.mm
        )
        shape = self.paragraph("", "Picture").add_run().add_picture(path, Mm(width))
        shape._inline.docPr.set("descr", writable(picture.caption))
        self.caption("Figure", picture.caption)

    def table(self, table: Table, numeric: Sequence[bool]) -> None:
        if table.caption:
            self.caption("Table", table.caption).paragraph_format.keep_with_next = True
        self.place(word_table(table, numeric, self.styles, text_area(self.document)[0]))

    def signatures(self, signatures: content.Signatures) -> None:
        """Tie the last of the text to the signatures, so that nobody signs an empty page."""
        heading = self.styles["Heading 1"].style_id
        last = f'(w:tbl | w:p[w:r][w:pPr/w:pStyle/@w:val != "{heading}"])[last()]'
        self.paragraph("", "After Table")
        for paragraph in self.document.element.body.xpath(
            f"{last}/self::w:p | {last}/w:tr[last()]//w:p | {last}/following-sibling::w:p"
        ):
            paragraph.pPr.keepNext_val = True
        self.place(signature_table(signatures, self.styles, text_area(self.document)[0]))

    def place(self, table: Any) -> None:
        """Word would join two tables that had no paragraph between them."""
        self.paragraph("", "After Table")._p.addprevious(table)
