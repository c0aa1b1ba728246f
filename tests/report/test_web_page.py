"""How a report is set as a web page, and what its scripts do in a browser."""

import base64
import csv
import re
import struct
from pathlib import Path

import pytest
from browser import in_chromium

from coverlife.report.content import Entry, Explorer, Listing, Report, Section, Table, Text
from coverlife.report.tables.spreadsheets import write_csv
from coverlife.report.web_page import web_page


def page_of(*blocks, title="North quay"):
    section = Section("structures", "Structures", blocks)
    return web_page(Report(title, {"Client": title}, title, 0, [], [section], Path()))


def explorer(labels=("sheltered", "splash")):
    def packed(*values):
        return base64.b64encode(struct.pack(f"<{len(values)}f", *values)).decode()

    covers = {"axes": [0], "lives": ["100 yr"], "goals": ["cover"], "covers": ["80 mm", "110 mm"]}
    return Explorer(
        {
            "axes": [{"name": "site", "labels": list(labels), "start": 0}],
            "states": [{"name": "initiation", "target": 0.1, "each": ""}],
            "ages": [0, 100],
            "pf": packed(0, 0.1, 0, 0.5),
            "margin": packed(0, 0, 0, 0),
            "band": [],
            "bound": packed(1e-4, 1e-4),
            "lives": ["100 yr", "20 yr"],
            "optimum": covers,
            "subset": "",
        }
    )


STOCK = Listing(
    "By urgency",
    ["Structure", *(f"Cost in {year}" for year in range(2030, 2050))],
    [
        [Entry(name), *[Entry(f"{cost:,}", cost)] * 20]
        for name, cost in (("Pier", 20_000), ("Quay", 100_000), ("Ramp", 3_000))
    ],
    0,
)
SHOWN = """[...document.querySelectorAll("#structures tbody tr")]
  .filter((row) => row.offsetHeight).map((row) => row.cells[0].textContent)"""

# Chromium prints a page once it has loaded. So the report runs in a frame, and a second frame
# holds up the loading until the first has sent its findings.
HOST = """<body><iframe id="wait"></iframe>
<iframe src="report.html" width="360" height="600"></iframe>
<script>
const waiting = document.getElementById("wait").contentDocument;
waiting.open();
onmessage = (event) => {
  document.body.dataset.seen = JSON.stringify(event.data);
  waiting.close();
};
</script></body>"""


def in_narrow_frame(page, script, folder):
    """What the script passes to `send`. It runs soon after each time that the page is shown."""
    script = f"""<script>const send = (seen) => parent.postMessage(seen, "*");
    addEventListener("pageshow", () => setTimeout(() => {{ {script} }}, 200));</script></body>"""
    (folder / "report.html").write_text(page.replace("</body>", script), "utf-8")
    return in_chromium(HOST, "", folder)


def after_going_back(page, control, value, seen, folder):
    """The control's value and the expression `seen`, after setting it, leaving and going back."""
    back = "<script>onload = () => setTimeout(() => history.back(), 100)</script>"
    (folder / "away.html").write_text(back)
    script = f"""const control = document.querySelector("{control}");
    if (window.name) return send([control.value, {seen}]);
    window.name = "left"; control.value = "{value}";
    for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
    location.assign("away.html");"""
    return in_narrow_frame(page, script, folder)


def test_after_going_back_the_numbers_are_those_of_the_pickers(tmp_path):
    cover = 'document.querySelector("#covers td:last-child").textContent'
    seen = after_going_back(page_of(explorer()), "select", "splash", cover, tmp_path)
    assert seen == ["splash", "110 mm"]


def test_after_going_back_the_rows_are_those_of_the_filter(tmp_path):
    assert after_going_back(page_of(STOCK), "input", "quay", SHOWN, tmp_path) == ["quay", ["Quay"]]


def test_the_names_stay_in_view_on_a_narrow_screen(tmp_path):
    script = """const box = document.querySelector(".scroll");
    box.scrollLeft = 500;
    const name = box.querySelector("td").getBoundingClientRect();
    send([box.scrollLeft, document.elementFromPoint(name.x + 5, name.y + 5)?.textContent]);"""
    assert in_narrow_frame(page_of(STOCK), script, tmp_path) == [500, "Pier"]


def test_a_sorted_table_says_so_whatever_its_caption(tmp_path):
    script = f"""document.querySelectorAll("th button")[1].click();
    send([{SHOWN}, document.querySelector("caption").textContent]);"""
    rows, caption = in_narrow_frame(page_of(STOCK), script, tmp_path)
    assert rows == ["Ramp", "Pier", "Quay"]
    assert caption == "By urgency (now sorted by “Cost in 2030”)"


@pytest.mark.parametrize(
    ("cells", "is_numeric"),
    [
        (["846,000", "−12", "at most 87", ""], True),
        (["70 mm", "< 0.1 %", "1.2e-05", "30 % (21 to 39)"], True),
        (["12", "none"], False),
        (["3 piers", "2 decks"], False),
        (["", ""], False),
    ],
)
def test_a_column_of_numbers_is_aligned_to_the_right(cells, is_numeric):
    page = page_of(Table("Costs", ["Zone", "Cost"], [["Deck", cell] for cell in cells]))
    assert page.count('class="number"') == (len(cells) + 1) * is_numeric


def test_the_chosen_row_is_marked():
    page = page_of(Table("Designs", ["Design"], [["Slag"], ["Fly ash"]], chosen=0))
    assert re.findall('<tr class="chosen"><td><div>(.*?)<', page) == ["Slag"]


def test_control_characters_reach_no_part_of_the_page():
    typed = "<b>\x1b\x9b\ud800"
    page = page_of(Text(typed), Table(typed, [typed], [[typed]]), explorer([typed]), title=typed)
    assert page.count("&lt;b&gt;???") == 8
    assert r'"\u003cb\u003e???"' in page
    assert not re.search("[\x1b\x9b\ud800]", page)


def test_control_characters_reach_no_csv_file(tmp_path):
    write_csv(tmp_path / "t.csv", ["site\x1b", "m²"], [["a\x00\x9b", "two\nlines"], ["b", "1"]])
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["site?", "m²"], ["a??", "two\nlines"], ["b", "1"]]
