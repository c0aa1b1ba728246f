"""The page and the styles of the Word file."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

TEXT_WIDTH = 174  # mm, on A4
PARAGRAPHS = {"plain": "Normal", "lead": "Recommendation", "quiet": "Note", "notice": "Notice"}

# Of each style: the size of its letters, and the space before and after it, in points.
_SIZES = {
    "Normal": (10, 0, 5),
    "Title": (19, 0, 4),
    "Subtitle": (9, 0, 6),
    "Heading 1": (13, 10, 3),
    "Heading 2": (11, 10, 3),
    "Caption": (8.5, 3, 4),
    "List Bullet": (10, 0, 3),
    "Footer": (8, 0, 0),
    "Recommendation": (12, 2, 6),
    "Note": (8.5, 0, 4),
    "Notice": (10, 2, 6),
    "Picture": (10, 4, 0),
    "Table Text": (9, 1, 1),
    "Table Small": (7.5, 1, 1),
    "After Table": (4, 0, 0),
    "Study File": (7.5, 4, 4),
    "Signature Line": (10, 16, 0),
}
_GREY = RGBColor(0x55, 0x55, 0x55)
_TABLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>
<w:top w:val="single" w:sz="6" w:color="777777"/>
<w:bottom w:val="single" w:sz="6" w:color="777777"/>
<w:insideH w:val="single" w:sz="2" w:color="CCCCCC"/></w:tblBorders><w:tblCellMar>
<w:left w:w="0" w:type="dxa"/><w:right w:w="110" w:type="dxa"/></w:tblCellMar>
</w:tblPr></w:style>"""


def add_styles(document: Any) -> None:
    page, styles = document.sections[0], document.styles
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm((210 - TEXT_WIDTH) / 2)
    page.top_margin, page.bottom_margin, page.footer_distance = Mm(16), Mm(18), Mm(9)
    known = {style.name: style for style in styles}
    for name, (size, before, after) in _SIZES.items():
        if name not in known:
            known[name] = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            known[name].base_style = known["Normal"]
        known[name].font.size = Pt(size)
        spacing = known[name].paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    known["Normal"].font.name, known["Study File"].font.name = "Calibri", "Courier New"
    known["Recommendation"].font.bold = known["Notice"].font.italic = True
    known["Caption"].font.bold = known["Subtitle"].font.italic = False
    for name in ("Caption", "Note", "Subtitle"):
        known[name].font.color.rgb = _GREY
    known["Picture"].paragraph_format.keep_with_next = True
    stops = known["Signature Line"].paragraph_format.tab_stops
    stops.add_tab_stop(Mm(TEXT_WIDTH - 30), leader=WD_TAB_LEADER.LINES)
    styles.element.append(parse_xml(_TABLE))
