"""report.docx, and the length of the client's part in print."""

import html
import re
from zipfile import ZipFile

import docx
import pytest
from assessed import P
from browser import printed, printed_from_word
from helpers import FEW, LABELLED, LABELS
from treated import costs

from coverlife.report.content import texts_of
from coverlife.report.figures.render import write_figures
from coverlife.report.report import write_report
from coverlife.report.word_file import write_word_file

DESIGN = FEW + "optimum_cover:\ngrid:\n  cover: {from: 30, to: 130, step: 10}\n"
COATING = """grid:
  option:
    cases:
      do nothing: {}
      coat: {coating_cover: 200 mm, coating_life: 50 yr, costs.treatment: 30}
"""
HOSTILE = "</w:t> & {PAGE} <b>x</b> \\u0007"
PROJECT = f'project: {{client: "{HOSTILE}", revision: B, author: The designer, checked_by: Q&A}}\n'


@pytest.fixture
def written(tmp_path):
    def written(results):
        write_figures(results, tmp_path / "figures")
        report = write_report(
            results, tmp_path / "figures", tmp_path / "report.html", tmp_path / "summary.txt"
        )
        write_word_file(report, tmp_path / "report.docx")
        return report

    return written


def squeezed(text):
    return re.sub(r"\s", "", text)


def test_it_holds_what_the_page_holds_in_real_styles(results, written, tmp_path):
    report = written(results(PROJECT + DESIGN + LABELLED))
    document, page = docx.Document(tmp_path / "report.docx"), (tmp_path / "report.html").read_text()
    in_word = squeezed("".join(document.element.body.xpath("//w:t/text()")))
    on_page = squeezed(html.unescape(re.sub("<[^>]*>", "", page)))
    texts = [squeezed(text) for block in report.blocks for text in texts_of(block)]
    assert len(texts) > 40
    assert [text for text in texts if text not in in_word or text not in on_page] == []

    styled = [(own.style.name, own.text) for own in document.paragraphs]
    assert ("Recommendation", report.answer) in styled
    headings = [text for style, text in styled if style.startswith("Heading")]
    assert headings == list(map(html.unescape, re.findall("<h[23]>(.*?)</h", page)))
    assert len(document.inline_shapes) == page.count("<img ") > 3
    captions = [style for style, _ in styled].count("Caption")
    assert captions == len(document.element.xpath("//w:fldSimple[starts-with(@w:instr, 'SEQ')]"))
    assert captions == page.count("<img ") + page.count("<caption>")
    assert [row.cells[0].text for row in document.tables[0].rows] == ["site", *LABELS]
    assert document.tables[0]._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")
    assert b'w:instr="PAGE"' in ZipFile(tmp_path / "report.docx").read("word/footer1.xml")

    assert "Client: </w:t> & {PAGE} <b>x</b> ?" in styled[1][1] and "Revision: B" in styled[1][1]
    assert ("Signature Line", "Checked by Q&A\t") in styled
    assert "Checked by</span> Q&amp;A" in page


@pytest.mark.slow
def test_the_clients_part_of_a_long_winded_stock_fits_three_pages(
    write, results, written, tmp_path
):
    name = "The long and winding approach viaduct of the northern harbour at span"
    rows = (
        f"{name} {i},{1990 + i},{100 + 9 * i},{f'{i % 3},50' if i % 3 else ','}" for i in range(14)
    )
    write("\n".join(["structure,year_built,costs.area,count.found,count.spots", *rows]), "s.csv")
    rest = f"""title: {name * 9}
description: {name * 40}
present_year: 2026
sampling: {{samples: 256}}
assumed: {{{", ".join(f"{key}: '{name * 5}'" for key in P)}}}
{PROJECT}{costs("yearly_budget: 12000")}{COATING}  structure: {{cases: s.csv}}
  treatment_delay: [0 yr, 1 yr, 2 yr]
"""
    written(results(rest, P | {"critical_chloride": "1.2 kg/m3"}))
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in (printed(page, "", tmp_path), printed_from_word(tmp_path / "report.docx")):
        client = text.partition("Appendix for the checker")[0]
        assert "Checked by" in client and "Page 2" in client
        assert client.count("\f") <= 3
