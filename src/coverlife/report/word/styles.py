"""Gives a Word document the styles and bullets that it lacks, and sets its language."""

from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart
from docx.styles.style import StyleFactory

from coverlife.report.pages import render


def complete_styles(document: Any) -> dict[str, Any]:
    """The document's style for each name in templates/word/styles.xml.j2, added if missing."""
    # Styles are matched by name, since Word translates their ids but stores English names.
    defined = {(style.name or "").lower(): style for style in document.styles}
    normal = defined["normal"].style_id if "normal" in defined else "Normal"
    styles = {}
    for ours in map(StyleFactory, parse_xml(render("word/styles", "xml", normal=normal))):
        name = str(ours.name)
        theirs = defined.get(name.lower())
        if theirs is not None and theirs.type == ours.type:
            styles[name] = theirs
            continue
        if theirs is not None:  # as for a character style "Note": no two styles may share a name
            ours.name = f"{name} (report)"
        document.styles.element.append(ours.element)
        styles[name] = ours
    # Normal and the defaults under it say how plain text is set.
    plain = "(. | ../w:docDefaults)"
    if styles["Normal"].element.xpath(f"{plain}//w:spacing[@w:before > 0 or @w:after > 0]"):
        styles["Body Text"] = styles["Normal"]  # which then parts paragraphs by itself
    english = styles["Normal"].element.xpath(f"{plain}//w:lang/@w:val[starts-with(., 'en')]")
    _set_language(styles["Normal"].element, english[-1] if english else "en-GB")
    if not styles["List Bullet"].element.xpath("w:pPr/w:numPr/w:numId[@w:val > 0]"):
        _add_bullets(document.part, styles["List Bullet"].element)
    return styles


def _set_language(normal: Any, language: str) -> None:
    """Set it in Normal, and in every other style that names one."""
    if not normal.xpath("w:rPr/w:lang"):
        later = ("w:eastAsianLayout", "w:specVanish", "w:oMath", "w:rPrChange")
        normal.get_or_add_rPr().insert_element_before(OxmlElement("w:lang"), *later)
    for element in normal.xpath("..//w:lang"):
        element.set(qn("w:val"), language)


def _add_bullets(part: Any, style: Any) -> None:
    try:
        numbering = part.numbering_part.element
    except NotImplementedError:  # python-docx cannot make the part that a file without lists lacks
        numbering = parse_xml(f"<w:numbering {nsdecls('w')}/>")
        name, kind = PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING
        part.relate_to(
            NumberingPart(name, kind, numbering, part.package), RELATIONSHIP_TYPE.NUMBERING
        )
    number = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    definition = parse_xml(render("word/bullets", "xml", number=number))
    numbering.insert_element_before(definition, "w:num", "w:numIdMacAtCleanup")
    bullets = numbering.add_num(number)
    style.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = bullets.numId
