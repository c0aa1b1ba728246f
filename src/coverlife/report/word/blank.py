"""The empty Word document that a report is written into: a firm's template, or plain A4."""

from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import PartFactory
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.package import Package
from docx.parts.document import DocumentPart

from coverlife.notices import Place
from coverlife.report.pages import render
from coverlife.study.checks.template import NO_WORD_FILE, WORD_CONTENT_TYPES

# What is kept is listed, so that nothing unforeseen in a template can reach the client.
_KEPT_PARTS = ("/styles", "/numbering", "/settings", "/theme", "/fontTable")
_KEPT_SETTINGS = ("embedTrueTypeFonts", "mirrorMargins", "defaultTabStop", "evenAndOddHeaders")
_REFERS = "contains(., 'DOCPROPERTY') or contains(., 'DOCVARIABLE') or contains(., ' REF ')"

# A template differs from a document only in its content type, which python-docx does not know.
PartFactory.part_type_for.update(dict.fromkeys(WORD_CONTENT_TYPES, DocumentPart))


def blank_document(template: Path | None) -> Any:
    """A document with the template's styles, page, headers and footers, and nothing else of it."""
    document = _opened(template) if template else _unstyled()
    _keep_one_section(document)
    _drop_unused_parts(document)
    for key in document.element.xpath("//w:headerReference/@r:id | //w:footerReference/@r:id"):
        _freeze_fields(document.part.related_parts[key].element)
    _renew_settings(document.part._settings_part)
    return document


def _opened(template: Path) -> Any:
    try:
        part = Package.open(str(template)).main_document_part
    except (KeyError, SyntaxError):  # a part of the file is missing, or is not XML
        raise Place(template).error(NO_WORD_FILE) from None
    part._content_type = CONTENT_TYPE.WML_DOCUMENT_MAIN
    return part.document


def _unstyled() -> Any:
    """python-docx's own document, without its styles, its lists and its Letter page."""
    document = docx.Document()
    del document.styles.element[:], document.part.numbering_part.element[:]
    del document.element.body[:]
    return document


def _keep_one_section(document: Any) -> None:
    """Leave only the section of the main text: it follows any cover, and is not turned."""
    sections = [
        page for page in document.sections if page.page_width and page.left_margin is not None
    ]
    upright = [page._sectPr for page in sections if page.orientation == sections[0].orientation]
    kept = upright[-1] if upright else parse_xml(render("word/page", "xml"))
    # A section that names no header or footer of some type has that of the one before it.
    for earlier in reversed(
        kept.xpath("preceding::w:headerReference | preceding::w:footerReference")
    ):
        if kept.find(f"{earlier.tag}[@{qn('w:type')}='{earlier.get(qn('w:type'))}']") is None:
            kept.insert(0, earlier)
    for layout in kept.xpath("w:cols | w:vAlign | w:pgNumType | w:sectPrChange"):
        kept.remove(layout)
    document.element.body[:] = [kept]


def _drop_unused_parts(document: Any) -> None:
    """Drop the file's properties, and the pictures, comments and footnotes of its text."""
    part, still_used = document.part, document.element.xpath("//@r:id")
    for key, link in list(part.rels.items()):
        if key not in still_used and not link.reltype.endswith(_KEPT_PARTS):
            del part.rels[key]
    part.package.rels.clear()
    part.package.load_rel(RELATIONSHIP_TYPE.OFFICE_DOCUMENT, part, "rId1")


def _freeze_fields(header_or_footer: Any) -> None:
    """Word would replace a field with an error, once the property or bookmark it shows is gone."""
    for field in header_or_footer.xpath(
        f"//w:fldSimple[@w:instr[{_REFERS}]] | //w:fldChar[@w:fldCharType='begin']"
        f"[following::w:instrText[normalize-space()][1][{_REFERS}]]"
    ):
        field.set(qn("w:fldLock"), "1")


def _renew_settings(settings: Any) -> None:
    """Drop protection, tracking and links to other files, and leave compatibility mode."""
    kept = settings.element.xpath(" | ".join(f"w:{name}" for name in _KEPT_SETTINGS))
    settings.element[:] = [*kept, parse_xml(render("word/compatibility", "xml"))]
    settings.rels.clear()
