import re

import pytest
from browser import in_chromium
from helpers import DECK, FEW, FIXED_W, LABELLED, LABELS, page_of, shipped

from coverlife.answers.answer import Answer
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.pages import write_index
from coverlife.report.sections import explorer

SCRIPT = "</script><img src=x onerror=document.title=1>"
GRID = f"""{FEW}title: '{SCRIPT}'
description: '{SCRIPT}'
optimum_cover: {{design_life: [50 yr, 100 yr]}}
grid:
  cover: {{from: 30, to: 130, step: 10}}
{LABELLED}      '{SCRIPT}': {{cover.cv: 0.1}}
"""
# Picks a cell as a reader would, and records what the page then shows.
PICK = """<script>
const [cover, site] = document.querySelectorAll("select");
cover.selectedIndex = 1; site.selectedIndex = 4; site.dispatchEvent(new Event("change"));
const texts = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
document.body.dataset.seen = JSON.stringify({
  title: document.title, labels: [...site.options].map((option) => option.textContent),
  caption: texts("#curves figcaption"), covers: texts("#covers td"),
  points: document.querySelector("polyline").getAttribute("points"),
  bold: texts("b"), images: [...document.images].map((image) => image.src.slice(0, 5)),
});
</script>"""


@pytest.fixture
def page(tmp_path):
    def page(results, image=b"png"):
        (tmp_path / "figures").mkdir(exist_ok=True)
        for name in figures_of(results.study):
            (tmp_path / "figures" / f"{name}.png").write_bytes(image)
        return page_of(results, tmp_path)

    return page


def test_a_reader_picks_a_cell_and_labels_stay_text(results, page, tmp_path):
    found = results(GRID)
    seen = in_chromium(page(found), PICK, tmp_path)
    assert seen["title"] == SCRIPT
    assert seen["labels"] == [*LABELS, SCRIPT]
    assert "x" not in seen["bold"]
    assert set(seen["images"]) == {"data:"}

    cell = found.cube.sel(cover=40, site=LABELS[4]).squeeze()
    life, pf = cell.service_life.item(), cell.pf.values
    assert seen["caption"] == [f"initiation: service life {life:.1f} yr; Pf at 100 yr {pf[-1]:.3g}"]
    heights = [222 - float(point.split(",")[1]) for point in seen["points"].split()]
    assert heights == pytest.approx(pf / pf[-1] * heights[-1], abs=0.15)
    best = found.optimum.sel(site=LABELS[4], design_life=100)
    shown = f"{best.specified_cover.item():g} mm ({best.optimum_cover.item():.1f} mm)"
    assert seen["covers"][2:] == ["100 yr", shown]


def test_the_page_opens_with_the_answer_and_needs_nothing_else(results, page):
    found = results("grid: {cover: [50, 80, 85, 90]}\noptimum_cover:")
    content, answer = page(found), found.to_dict()
    sections = re.findall('<section id="(.*?)"', content)
    client = ["recommendation", "reliability", "basis", "limitations", "signatures"]
    appendix = ["answer", "inputs", "models", "figures", "explorer", "repeat"]
    assert sections == client + appendix
    assert answer["cover"]["nominal"] == 90
    assert "90 mm" in re.search('<p class="lead">(.*?)<', content)[1]
    assert answer["drivers"]["sizes"].keys() == {"diffusivity", "surface_chloride", "cover"}
    assert "lognormal, mean 14.2 mm²/yr, sd 10.7 mm²/yr (CV 0.75)" in content
    assert not re.search('(src|href)="(?!data:|#)', content)


@pytest.mark.parametrize(
    ("rest", "base", "said"),
    [
        (FEW, FIXED_W | {"cover": "200 mm"}, "more than 100 years"),
        (
            FEW + "target: {pf: 1e-6}\ngrid: {cover: [40, 50]}\noptimum_cover:",
            FIXED_W,
            "could not be calculated",
        ),
        (FEW + "limit_states: [collapse]", DECK, "yield strength"),
    ],
)
def test_answers_at_the_edges(results, page, rest, base, said):
    answer = page(results(rest, base)).partition('id="warnings"')[0]
    assert said in answer
    assert not re.search(r"\bnan\b", answer)


def test_a_large_grid_stays_under_10_mb_and_says_that_it_is_a_subset(results, page):
    grid = "grid: {cover: {from: 20, to: 119, step: 1}, diffusivity: {from: 1, to: 60, step: 1}}"
    found = results(f"sampling: {{samples: 64}}\noptimum_cover:\n{grid}\n" + "# <<<<\n" * 30_000)
    content = page(found, image=bytes(1_190_000))
    assert len(content.encode()) < 10e6
    assert "This page holds a subset: " in content
    assert "is only in figures/" in content
    assert "50 mm" in explorer.explorer_data(found)["axes"][0]["labels"]


def test_the_bridges_report_sets_our_assumptions_apart(page):
    content = page(Answer.of(*shipped("anzali_bridge")))
    given, _, assumed = content.partition('id="inputs"')[2].partition('id="assumed"')
    assumed = assumed.partition("</table>")[0]
    assert ">span<" in given and ">span<" not in assumed
    assert ">slab depth<" in assumed and ">slab depth<" not in given
    assert 'class="unverified"' in content


def test_the_index_links_every_report(results, page, tmp_path):
    folder = tmp_path / "out" / "a #b"
    folder.mkdir(parents=True)
    (folder / "report.html").write_text(page(results(f"{FEW}title: <b>x</b>")), encoding="utf-8")
    write_index(folder.parent / "index.html")
    link = '<a href="./a%20%23b/report.html">&lt;b&gt;x&lt;/b&gt;</a>'
    assert link in (folder.parent / "index.html").read_text(encoding="utf-8")


def test_the_answer_says_what_lies_behind_a_thin_cover(results, page):
    grid = "grid: {cover: {from: 10, to: 60, step: 5}}\noptimum_cover:"
    model = "{model: mcgee, dist: lognormal, cv: 0.5}"
    found = results(grid, surface_chloride=model, distance="1 km")
    content = page(found)
    cover = found.to_dict()["cover"]
    assert (cover["nominal"], cover["governed_by"]) == (55, "code")
    assert cover["governing_need"]["rounded"] < 55 and "EN 1992 requires 55 mm" in content
    assert "giving a mean of 1.15 kg/m³" in content
