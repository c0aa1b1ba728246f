"""A report as a Word file. Its looks come from named styles, so that a firm can swap in its own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm

from coverlife.files import replacing
from coverlife.report import content
from coverlife.report.content import Block, Cell, Report, lines_of, picture_size
from coverlife.report.word_styles import PARAGRAPHS, TEXT_WIDTH, add_styles

_PICTURE_WIDTH, _PICTURE_HEIGHT = 120, 190  # mm
_TWIPS = 56.7  # in a mm
_MANY_COLUMNS, _MOST_COLUMNS, _SHORT = 7, 9, 8
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_word_file(report: Report, path: Path) -> None:
    document = docx.Document()
    add_styles(document)
    about = document.core_properties
    about.title, about.author, about.comments = _clean(report.title), "", ""
    about.last_modified_by = ""
    writer = _Writer(document, report.figures)
    writer.paragraph(report.title, "Title")
    writer.paragraph("   |   ".join(f"{k}: {x}" for k, x in report.project.items()), "Subtitle")
    writer.part(report.client, "Heading 1")
    heading = writer.paragraph(report.appendix_heading, "Heading 1")
    heading.paragraph_format.page_break_before = True
    writer.part(report.appendix, "Heading 2")
    footer = document.sections[0].footer.paragraphs[0]
    footer.add_run("Page ")
    _add_field(footer, "PAGE", "1")
    with replacing(path) as partial:
        document.save(str(partial))


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("?", text)


def _add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """A number that Word keeps up to date."""
    markup = f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}"><w:r><w:t>{shown}</w:t></w:r>'
    paragraph._p.append(parse_xml(markup + "</w:fldSimple>"))


@dataclass
class _Writer:
    document: Any
    figures: Path
    numbers: dict[str, int] = field(default_factory=lambda: {"Table": 0, "Figure": 0})

    def paragraph(self, text: str, style: str) -> Any:
        paragraph = self.document.add_paragraph(_clean(text))
        paragraph._p.style = style.replace(" ", "")  # its id: looking up a name is slow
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
                self.paragraph(block.text, PARAGRAPHS[block.style])
            case content.Bullets():
                for item in block.items:
                    self.paragraph(item, "List Bullet")
            case content.Code():
                self.paragraph(block.text.rstrip().replace("\r\n", "\n"), "Study File")
            case content.Table():
                self.table(block.caption, block.header, block.rows)
            case content.Listing():
                self.table(block.caption, block.header, [[e.text for e in r] for r in block.rows])
            case content.Cards():
                self.table("", [], [[card.label, card.value, card.detail] for card in block.cards])
            case content.Picture():
                self.picture(block)
            case content.Explorer():
                self.paragraph("report.html shows any case that its reader picks.", "Normal")
            case content.Terms():
                paragraph = self.paragraph("", "Note")
                paragraph.paragraph_format.keep_with_next = True  # so nobody signs a blank page
                for term, meaning in block.meanings.items():
                    paragraph.add_run(f"{term}: ").bold = True
                    paragraph.add_run(f"{meaning}. ")
            case content.Signatures():
                for role, name in block.names.items():
                    self.paragraph(f"{role} {name}\t", "Signature Line")

    def caption(self, kind: str, text: str) -> Any:
        self.numbers[kind] += 1
        paragraph = self.paragraph(f"{kind} ", "Caption")
        _add_field(paragraph, f"SEQ {kind} \\* ARABIC", str(self.numbers[kind]))
        paragraph.add_run(f". {_clean(text)}")
        return paragraph

    def picture(self, picture: content.Picture) -> None:
        path = self.figures / f"{picture.name}.png"
        if size := picture_size(path):
            width = min(_PICTURE_WIDTH, _PICTURE_HEIGHT * size[0] / size[1])
            shape = self.paragraph("", "Picture").add_run().add_picture(str(path), Mm(width))
            shape._inline.docPr.set("descr", picture.name.replace("_", " "))
        self.caption("Figure", picture.caption)

    def table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """The rows are written as markup, since the library takes minutes over a large stock."""
        if caption:
            self.caption("Table", caption).paragraph_format.keep_with_next = True
        style = "TableSmall" if len(rows[0]) >= _MANY_COLUMNS else "TableText"
        notes: Sequence[Cell] = [""] * len(rows)
        if len(header) > _MOST_COLUMNS and header[-1] == "note":  # it gets a line of its own
            header, notes, rows = header[:-1], [r[-1] for r in rows], [r[:-1] for r in rows]
        widths = _widths(header, rows)
        table = self.document.add_table(0, len(widths), "Report Table")
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Mm(width)
        markup = [_row(header, widths, style, True, is_header=True)] if header else []
        for number, (row, note) in enumerate(zip(rows, notes, strict=True), 1):
            # A short table stays on one page, and a long one leaves no row alone.
            keeps = number < len(rows) and (len(rows) <= _SHORT or number in (1, len(rows) - 1))
            markup.append(_row(row, widths, style, keeps or bool(note)))
            if note:
                markup.append(_note(f"{row[0]}: {note}", len(widths), style))
        table._tbl.extend(parse_xml(f"<w:tbl {nsdecls('w')}>{''.join(markup)}</w:tbl>"))
        self.paragraph("", "After Table")


def _row(
    cells: Sequence[Cell],
    widths: list[float],
    style: str,
    keeps_next: bool,
    is_header: bool = False,
) -> str:
    look = f'<w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" if keeps_next else ""}</w:pPr>'
    bold = "<w:rPr><w:b/></w:rPr>" if is_header else ""
    found = f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if is_header else ''}</w:trPr>"
    for cell, width in zip(cells, widths, strict=True):
        found += f'<w:tc><w:tcPr><w:tcW w:w="{width * _TWIPS:.0f}" w:type="dxa"/></w:tcPr>'
        for line in lines_of(cell) or [""]:
            text = escape(_clean(content.cut(line, 1200)))
            found += f'<w:p>{look}<w:r>{bold}<w:t xml:space="preserve">{text}</w:t></w:r></w:p>'
        found += "</w:tc>"
    return found + "</w:tr>"


def _note(text: str, columns: int, style: str) -> str:
    row = _row([text], [TEXT_WIDTH], style, False).replace("<w:r>", "<w:r><w:rPr><w:i/></w:rPr>")
    return row.replace("</w:tcPr>", f'<w:gridSpan w:val="{columns}"/></w:tcPr>')


def _widths(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[float]:
    """In mm. Each column has room for its longest word, and the rest goes to the long texts."""
    letter = 1.55 if len(rows[0]) >= _MANY_COLUMNS else 1.85
    least, whole = [], []
    for position, cells in enumerate(zip(*rows, strict=True)):
        lines = [line for cell in cells for line in lines_of(cell)]
        longest = max(map(len, " ".join(lines).split()), default=1)
        in_bold = 1.3 * max(map(len, header[position].split()), default=1) if header else 0
        least.append(3 + letter * min(max(longest, in_bold), 24))
        heading = len(header[position]) // 2 if header else 1  # it may take two lines
        whole.append(3 + letter * min(max(heading, *map(len, lines)), 70))
    more = [max(own - low, 0) + 1 for own, low in zip(whole, least, strict=True)]
    spare = max(TEXT_WIDTH - sum(least), 0)
    widths = [low + spare * own / sum(more) for low, own in zip(least, more, strict=True)]
    return [TEXT_WIDTH * own / sum(widths) for own in widths]
