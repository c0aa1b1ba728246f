"""How a report is set as a Word file, with and without a firm's template."""

import re
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from io import BytesIO
from zipfile import ZipFile

import docx
import pytest
from browser import printed_from_word
from PIL import Image

from coverlife.notices import Place, StudyError
from coverlife.reading.text import UserFiles
from coverlife.report.content import (
    Bullets,
    Code,
    Entry,
    Listing,
    Picture,
    Report,
    Section,
    Signatures,
    Table,
    Text,
)
from coverlife.report.word.file import write_word_file
from coverlife.study.checks.template import template_path

DESIGNS = Table(
    "The designs",
    ["Design", "Total (EUR)", "Governed by"],
    [["CEM III/B", "926,000", "calculation"], ["Fly ash", "at most 87", ["code", "clause 6"]]],
    chosen=1,
)
SIGNATURES = Signatures({"Prepared by": "A. Author", "Checked by": ""})

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml"
NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    f' xmlns:r="{OFFICE}" xmlns:v="urn:schemas-microsoft-com:vml"'
)
LETTERHEAD = (
    '<w:headerReference w:type="default" r:id="header1"/>'
    '<w:headerReference w:type="first" r:id="header2"/>'
    '<w:footerReference w:type="default" r:id="footer1"/>'
)


def png(colour, size=(1152, 700)):
    file = BytesIO()
    Image.new("RGB", size, colour).save(file, "png", dpi=(180, 180))
    return file.getvalue()


def page(width=11906, height=16838, margin=1417, references=LETTERHEAD, rest=""):
    """A section's properties. Lengths are in twentieths of a point."""
    turned = ' w:orient="landscape"' if width > height else ""
    margins = " ".join(f'w:{side}="{margin}"' for side in ("top", "right", "bottom", "left"))
    return (
        f'<w:sectPr>{references}<w:pgSz w:w="{width}" w:h="{height}"{turned}/>'
        f'<w:pgMar {margins} w:header="500" w:footer="500" w:gutter="0"/>{rest}</w:sectPr>'
    )


def style(key, name, looks="", kind="paragraph"):
    return f'<w:style w:type="{kind}" w:styleId="{key}"><w:name w:val="{name}"/>{looks}</w:style>'


def firms_template(path, pages=None, language="de-DE", styles="", numbering="", replaced=None):
    """A .dotx file as German Word saves it. All that must not reach a report says SECRET."""

    def links(*triples):
        listed = (f'<Relationship Id="{a}" Type="{b}" Target="{c}"/>' for a, b, c in triples)
        return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(listed)}</Relationships>'

    def text(words):
        return f"<w:p><w:r><w:t>{words}</w:t></w:r></w:p>"

    picture = (
        '<w:p><w:r><w:pict><v:shape style="width:60pt;height:20pt"><v:imagedata r:id="picture"/>'
        "</v:shape></w:pict></w:r></w:p>"
    )
    *earlier, last = pages or [page()]
    body = text("SECRET") + picture + "".join(f"<w:p><w:pPr>{x}</w:pPr></w:p>" for x in earlier)
    styles = (
        f'<w:docDefaults><w:rPrDefault><w:rPr><w:lang w:val="{language}"/></w:rPr></w:rPrDefault>'
        "</w:docDefaults>"
        + style("Standard", "Normal", '<w:rPr><w:rFonts w:ascii="Times New Roman"/></w:rPr>')
        + style("berschrift1", "heading 1", '<w:rPr><w:color w:val="AA0000"/></w:rPr>')
        + styles
    )
    parts = {  # by name: the root element, and what it holds
        "styles": ("styles", styles),
        "header1": ("hdr", picture + text("Firm and Partners")),
        "header2": ("hdr", text("Letterhead")),
        "footer1": ("ftr", text("Registered in Hamburg")),
        "comments": ("comments", f'<w:comment w:id="0">{text("SECRET")}</w:comment>'),
        "footnotes": ("footnotes", f'<w:footnote w:id="2">{text("SECRET")}</w:footnote>'),
        "settings": (
            "settings",
            '<w:attachedTemplate r:id="origin"/><w:trackRevisions/><w:defaultTabStop w:val="708"/>'
            '<w:docVars><w:docVar w:name="job" w:val="SECRET"/></w:docVars>',
        ),
    } | ({"numbering": ("numbering", numbering)} if numbering else {})
    kinds = {name: name.rstrip("12") for name in parts}
    types = {f"word/{name}": f"{WORD}.{kind}+xml" for name, kind in kinds.items()} | {
        "word/document": f"{WORD}.template.main+xml",
        "docProps/core": "application/vnd.openxmlformats-package.core-properties+xml",
    }
    parts["document"] = ("document", f"<w:body>{body}{last}</w:body>")
    files = {
        f"word/{name}.xml": f"<w:{root} {NAMESPACES}>{inner}</w:{root}>"
        for name, (root, inner) in parts.items()
    } | {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
        '<Default Extension="png" ContentType="image/png"/><Default Extension="rels"'
        ' ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        + "".join(f'<Override PartName="/{a}.xml" ContentType="{b}"/>' for a, b in types.items())
        + "</Types>",
        "_rels/.rels": links(
            ("main", f"{OFFICE}/officeDocument", "word/document.xml"),
            ("core", f"{PACKAGE}/relationships/metadata/core-properties", "docProps/core.xml"),
        ),
        "docProps/core.xml": f'<coreProperties xmlns="{PACKAGE}/metadata/core-properties">'
        "<keywords>SECRET</keywords></coreProperties>",
        "word/_rels/document.xml.rels": links(
            *((name, f"{OFFICE}/{kind}", f"{name}.xml") for name, kind in kinds.items()),
            ("picture", f"{OFFICE}/image", "media/image2.png"),
        ),
        "word/_rels/header1.xml.rels": links(("picture", f"{OFFICE}/image", "media/image1.png")),
        "word/_rels/settings.xml.rels": links(
            ("origin", f"{OFFICE}/attachedTemplate", 'SECRET.dotx" TargetMode="External')
        ),
        "word/media/image1.png": png("red"),
        "word/media/image2.png": png("green") + b"SECRET",
    }
    with ZipFile(path, "w") as archive:
        for name, content in (files | (replaced or {})).items():
            archive.writestr(name, content)
    return path


@pytest.fixture
def report(tmp_path):
    (tmp_path / "curve.png").write_bytes(png("blue"))
    (tmp_path / "tall.png").write_bytes(png("grey", (1152, 3000)))
    blocks = [Text("Specify 70 mm.", "lead"), Text("It is\nenough."), Bullets(["Inspect it."])]
    return Report(
        title="North quay",
        project={"Client": "The port", "Revision": "B"},
        answer="Specify 70 mm.",
        warnings=0,
        main=[
            Section("advice", "Advice", [*blocks, DESIGNS, Picture("curve", "The probability")]),
            Section("signatures", "", [SIGNATURES]),
        ],
        appendix=[Section("inputs", "Inputs", [Picture("tall", "All"), Text("Small.", "quiet")])],
        figures=tmp_path,
        author="A. Author",
    )


@pytest.fixture
def written(report, tmp_path):
    def written(*blocks, **changes):
        if blocks:
            changes["main"] = [Section("only", "", blocks)]
        write_word_file(replace(report, **changes), tmp_path / "report.docx")
        return docx.Document(tmp_path / "report.docx")

    return written


@pytest.fixture
def with_template(written, tmp_path):
    return lambda **how: written(template=firms_template(tmp_path / "firm.dotx", **how))


def paragraph(document, text):
    return next(paragraph for paragraph in document.paragraphs if paragraph.text == text)


def bullet_of(document):
    number = paragraph(document, "Inspect it.").style.element.pPr.numPr.numId.val
    definition = f"w:abstractNum[@w:abstractNumId = ../w:num[@w:numId={number}]/*/@w:val]"
    return document.part.numbering_part.element.xpath(f"{definition}/w:lvl/w:lvlText/@w:val")


def test_every_block_is_set_in_a_named_style(written):
    document = written()
    assert [(x.style.name, x.text) for x in document.paragraphs if x.text] == [
        ("Title", "North quay"),
        ("Project Data", "Client\tThe port"),
        ("Project Data", "Revision\tB"),
        ("Heading 1", "Advice"),
        ("Recommendation", "Specify 70 mm."),
        ("Normal", "It is enough."),
        ("List Bullet", "Inspect it."),
        ("Caption", "Table . The designs"),  # python-docx does not read a field's number
        ("Caption", "Figure . The probability"),
        ("Heading 1", "Appendix: record of the calculation"),
        ("Heading 2", "Inputs"),
        ("Caption", "Figure . All"),
        ("Note", "Small."),
    ]
    assert document.element.xpath("//w:fldSimple//w:t/text()") == ["1", "1", "2"]
    assert bullet_of(document) == ["•"]
    assert [cell.text for cell in document.tables[1].columns[1].cells] == ["Name", "A. Author", ""]
    assert document.sections[0].page_width.mm == pytest.approx(210, abs=0.1)
    assert document.sections[0].footer._element.xpath("//@w:instr") == ["PAGE"]


def test_the_study_file_keeps_its_lines_and_their_indents(written):
    document = written(Code("grid:\r\n  cover: 50\r\n"))
    code = paragraph(document, "grid:\n  cover: 50")
    assert "  cover: 50" in code._p.xpath(".//w:t[@xml:space='preserve']/text()")


def test_numbers_are_aligned_to_the_right_and_the_chosen_row_is_bold(written):
    table = written().tables[0]._tbl
    assert table.xpath(".//w:p[w:pPr/w:jc]//w:t/text()") == ["Total (EUR)", "926,000", "at most 87"]
    bold = table.xpath("w:tr[not(w:trPr/w:tblHeader)]//w:r[w:rPr/w:b]/w:t/text()")
    assert bold == ["Fly ash", "at most 87", "code", "clause 6"]


def test_a_wide_listing_has_small_letters_and_its_notes_under_their_rows(written):
    header = ["Structure", *["Expected cost"] * 9, "Note"]
    rows = [[Entry(a), *[Entry("846,000", 846e3)] * 9, Entry(b)] for a, b in ("Ax", ("B", ""))]
    table = written(Listing("All", header, rows, 0)).tables[0]
    assert [row.cells[0].text for row in table.rows] == ["Structure", "A", "A: x", "B"]
    number = table.cell(1, 1).paragraphs[0]
    assert 6 <= number.runs[0].font.size.pt < number.style.font.size.pt


@pytest.mark.parametrize("has_template", [False, True])
def test_the_file_is_new_british_and_by_its_author(written, with_template, has_template):
    document = with_template() if has_template else written()
    about = document.core_properties
    assert (about.title, about.author, about.last_modified_by) == ("North quay", *["A. Author"] * 2)
    assert abs(datetime.now(UTC) - about.created) < timedelta(minutes=5)
    assert document.settings.element.xpath("//*[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert set(document.styles.element.xpath("//w:lang/@w:val")) == {"en-GB"}


def test_a_templates_english_stays(with_template):
    styles = with_template(language="en-AU").styles.element
    assert set(styles.xpath("//w:lang/@w:val")) == {"en-AU"}


def test_users_text_stays_text_and_loses_its_control_characters(written):
    typed, shown = "</w:t> & {{ x }}\x07\x9b\uffff", "</w:t> & {{ x }}???"
    blocks = Text(typed), Bullets([typed]), Code(f"{typed}\r\n"), Picture("curve", typed)
    table, signatures = Table(typed, [typed], [[typed]]), Signatures({"By": typed})
    document = written(*blocks, table, signatures, title=typed, author=typed * 30)
    assert "".join(document.element.xpath("//w:t/text()")).count(shown) == 9
    assert document.core_properties.author.startswith(shown)


def test_the_firms_styles_win_and_the_others_are_based_on_its_normal(with_template):
    theirs = style("Empfehlung", "Recommendation") + style("Note", "Note", kind="character")
    document = with_template(styles=theirs)
    assert paragraph(document, "Advice").style.style_id == "berschrift1"
    assert paragraph(document, "Specify 70 mm.").style.style_id == "Empfehlung"
    for text in ("North quay", "Inputs", "It is enough.", "Small."):
        assert paragraph(document, text).style.base_style.style_id == "Standard"
    assert paragraph(document, "It is enough.").style.paragraph_format.space_after > 0
    names = [style.name for style in document.styles]
    assert len(names) == len(set(names))


@pytest.mark.parametrize(
    ("has_lists", "looks", "bullet"),
    [
        (False, None, "•"),
        (True, None, "•"),
        (True, "", "•"),
        (True, '<w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr>', "–"),
    ],
)
def test_bullets_are_the_firms_or_else_are_added(with_template, has_lists, looks, bullet):
    dashes = (
        '<w:abstractNum w:abstractNumId="1"><w:lvl w:ilvl="0"><w:lvlText w:val="–"/></w:lvl>'
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="1"/></w:num>'
    )
    styles = "" if looks is None else style("Aufzhlungszeichen", "List Bullet", looks)
    assert bullet_of(with_template(styles=styles, numbering=dashes * has_lists)) == [bullet]


def test_the_letterhead_is_kept_and_nothing_else_of_the_template(with_template, tmp_path):
    section = with_template(pages=[page(rest="<w:titlePg/>")]).sections[0]
    assert section.different_first_page_header_footer
    assert section.first_page_header.paragraphs[0].text == "Letterhead"
    assert section.header.part.related_parts["picture"].blob == png("red")
    assert section.footer._element.xpath("//w:t/text()") == ["Registered in Hamburg"]
    with ZipFile(tmp_path / "report.docx") as archive:
        names = archive.namelist()
        assert [x for x in names if re.search(b"SECRET|trackRevisions", archive.read(x))] == []
    assert len(names) == len(set(names))


def test_a_footers_field_keeps_its_text_where_its_source_is_dropped(with_template):
    fields = "".join(
        f'<w:fldSimple w:instr=" {code} "/><w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f"<w:r><w:instrText> {code} </w:instrText></w:r>"
        for code in ("PAGE", "DOCPROPERTY Office")
    )
    footer = {"word/footer1.xml": f"<w:ftr {NAMESPACES}><w:p>{fields}</w:p></w:ftr>"}
    kept = with_template(replaced=footer).sections[0].footer._element
    locks = [
        bool(x.xpath("@*[local-name()='fldLock']"))
        for x in kept.xpath("//w:fldSimple | //w:fldChar")
    ]
    assert locks == [False, False, True, True]


def test_of_several_sections_that_of_the_main_text_is_taken(with_template):
    own_header = '<w:headerReference w:type="default" r:id="header2"/>'
    cover, annex = page(margin=3000), page(16838, 11906, references="")
    main = page(margin=1000, references=own_header, rest='<w:cols w:num="2"/>')
    (section,) = with_template(pages=[cover, main, annex]).sections
    assert (section.page_width.twips, section.left_margin.twips) == (11906, 1000)
    assert section.header.paragraphs[0].text == "Letterhead"
    assert section.footer.paragraphs[0].text == "Registered in Hamburg"  # inherited from the cover
    assert not section._sectPr.xpath("w:cols")


@pytest.mark.parametrize(
    ("width", "height", "margin"), [(12240, 15840, 720), (16838, 11906, 1417), (11906, 16838, 3000)]
)
def test_tables_and_pictures_follow_the_page(with_template, width, height, margin):
    document = with_template(pages=[page(width, height, margin)])
    for table in document.tables:
        whole = sum(column.width.twips for column in table.columns)
        assert whole == pytest.approx(width - 2 * margin, abs=3)
    wide, tall = document.inline_shapes
    assert 0.5 < wide.width.twips / (width - 2 * margin) <= 1
    assert 0.5 < tall.height.twips / (height - 2 * margin) < 0.9


def test_a_template_without_a_page_gets_a4(with_template):
    assert with_template(pages=[""]).sections[0].page_height.mm == pytest.approx(297, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("last", [Bullets(["The end."]), Table("", ["Row"], [["The end."]] * 12)])
def test_signatures_are_never_alone_on_a_page(written, tmp_path, last):
    # Each section starts a page in this template, and is a line longer than the one before.
    on_new_page = style("berschrift2", "heading 2", "<w:pPr><w:pageBreakBefore/></w:pPr>")
    template = firms_template(tmp_path / "firm.dotx", styles=on_new_page)
    sections = [
        Section("", "Trial", [*[Text("Filler.")] * lines, last, SIGNATURES])
        for lines in range(18, 42)
    ]
    written(template=template, main=[], appendix=sections)
    pages = printed_from_word(tmp_path / "report.docx").split("\f")
    signed = [text for text in pages if "Checked by" in text]
    assert all("The end." in text and "Prepared by" in text for text in signed)
    assert {"Trial" in text for text in signed} == {True, False}


def test_a_template_is_registered_among_the_studys_files(tmp_path):
    path, files = firms_template(tmp_path / "firm.dotx"), UserFiles(tmp_path)
    assert template_path("firm.dotx", files, Place(tmp_path / "study.yaml")) == path
    assert list(files.digests) == ["firm.dotx"]


@pytest.mark.parametrize("fault", ["missing", "old", "cut", "damaged", "workbook", "strict"])
def test_what_is_no_word_file_is_refused_with_the_cure(tmp_path, fault):
    broken = {
        "workbook": {"[Content_Types].xml": "spreadsheetml.sheet.main+xml"},
        "strict": {"_rels/.rels": "http://purl.oclc.org/ooxml/officeDocument/relationships"},
    }
    path = firms_template(tmp_path / "firm.dotx", replaced=broken.get(fault))
    whole = path.read_bytes()
    spoilt = {
        "old": b"\xd0\xcf\x11\xe0",
        "cut": whole[:999],
        "damaged": whole.replace(b"Ham", b"Jam"),
    }
    path.write_bytes(spoilt.get(fault, whole))
    name, cure = ("lost.dotx", "Give its path") if fault == "missing" else (path.name, "save it")
    with pytest.raises(StudyError, match=f"study.yaml:3: project.template: .*{name}.*{cure}"):
        template_path(
            name, UserFiles(tmp_path), Place(tmp_path / "study.yaml", 3, "project.template")
        )


def test_a_template_with_broken_markup_is_refused_when_it_is_opened(with_template):
    with pytest.raises(StudyError, match=r"firm\.dotx: cannot be read as a Word file"):
        with_template(replaced={"word/styles.xml": "<w:styles"})


def test_checking_a_template_does_not_load_python_docx():
    code = "import sys, coverlife.study.checks.template; sys.exit('docx' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)
