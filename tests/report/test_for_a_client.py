"""The report and its figures, as a client reads them."""

import re
import warnings
from dataclasses import replace
from datetime import date

import docx
import numpy as np
import pytest
from assessed import PROFILES, P, cores_csv, count, observed
from helpers import CRACKING, FEW, FIXED_W, W, page_of, read_csv, report_of, shipped, text_of
from PIL import Image
from scipy import stats
from scipy.special import erfc

from coverlife.answers.answer import Answer
from coverlife.report.figures import fonts
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.render import draw, save, write_figures
from coverlife.report.pages import write_index
from coverlife.report.tables.catalogue import tables_of, write_table
from coverlife.report.word.file import write_word_file

COVERS = "grid: {cover: {from: 20, to: 60, step: 10}}\noptimum_cover:\n"
SPLASH = "preset: {binder: cem_iii_b, zone: splash}\n"
SITE = {
    "water_cement": 0.4,
    "temperature": "5 degC",
    "surface_chloride": "1.5 %binder",
    "cover": "55 mm",
}


@pytest.fixture
def report(tmp_path):
    """The text of the report's main part. Its figures are left undrawn unless asked for."""

    def report(found, drawn=False):
        folder = tmp_path / "out/study"
        (folder / "figures").mkdir(parents=True, exist_ok=True)
        if drawn:
            write_figures(found, folder / "figures")
            for name in tables_of(found.study):
                write_table(found, name, folder)
        page_of(found, folder)
        return text_of(report_of(found).main)

    return report


def legend(figure):
    return [
        text.get_text().replace("\n", " ") for own in figure.legends for text in own.get_texts()
    ]


def test_the_project_the_date_and_a_conclusion_in_plain_words(results, report, tmp_path):
    project = "project: {client: <b>Port</b> & Co, reference: 010}\nexposure_class: XS1"
    found = results(FEW + COVERS + project)
    heading = {"Client": "<b>Port</b> & Co", "Reference": "010", "Date": str(date.today())}
    assert report_of(found).project == heading
    assert found.to_dict()["cover"]["obstacle"] == "above_grid"
    assert not re.search(r"\w_\w", report(found))
    assert "&lt;b&gt;Port&lt;/b&gt; &amp; Co" in (tmp_path / "out/study/report.html").read_text()
    write_index(tmp_path / "out/index.html")
    index = (tmp_path / "out/index.html").read_text("utf-8")
    assert "No cover up to 60 mm lasts 100 years" in index
    assert ">1 warning<" in index


def test_the_word_file_has_the_firms_page_and_the_authors_paragraphs(results, tmp_path):
    firm = docx.Document()
    firm.sections[0].header.paragraphs[0].text = "Firm and Partners"
    firm.sections[0].page_width = width = docx.shared.Inches(10)
    firm.save(tmp_path / "firm.docx")
    project = """project:
  template: firm.docx
  introduction: |
    The port asked us
    about <b>Pier 4</b>.

    We went there in May.
  remarks: Drain the deck first.
"""
    found = results(FEW + "present_age: 10 yr\n" + project)
    for name in figures_of(found.study):
        Image.new("RGB", (8, 8)).save(tmp_path / f"{name}.png")
    report = replace(report_of(found), figures=tmp_path)
    write_word_file(report, tmp_path / "report.docx")
    document = docx.Document(tmp_path / "report.docx")
    assert document.sections[0].header.paragraphs[0].text == "Firm and Partners"
    assert document.sections[0].page_width == width
    texts = [" ".join(paragraph.text.split()) for paragraph in document.paragraphs]
    own = ["The port asked us about <b>Pier 4</b>.", "We went there in May."]
    places = [texts.index(text) for text in (*own, report.answer, "Drain the deck first.")]
    assert places == sorted(places)


def test_a_splash_zones_cover_is_held_against_its_own_class_if_a_cover_is_asked_for(
    results, report
):
    assert "EN 1992" not in report(results(FEW + SPLASH, SITE))
    found = results(FEW + SPLASH + COVERS, SITE)
    code = found.to_dict()["cover"]["code"]
    assert (code["exposure_class"], code["cover"]) == ("XS3", 65)
    assert "65 mm for class XS3" in report(found)
    assert "so XS3 is assumed" in report(results(FEW + COVERS.replace("60", "120")))


def test_a_dozen_alternatives_all_appear(results, report):
    cases = "{cases: {a: {}, b: {cover.cv: 0.1}, c: {cover.cv: 0.3}}}"
    said = report(
        results(f"{FEW}grid: {{mix: {cases}, geometry.model: [face, corner], diffusivity: [7, 9]}}")
    )
    assert len(re.findall(r"\b[abc] \| (face|corner) \| [79] mm²/yr", said)) == 12


def test_the_bridge_opens_with_the_comparison_of_its_laws(report):
    found = Answer.of(*shipped("anzali_bridge"))
    pf, lead = found.cube.pf.sel(limit_state="collapse", age=100), report_of(found).answer
    assert "collapse" in lead and f"{pf.min():.3g} to {pf.max():.3g}" in lead
    assert "Vu–Stewart" in report(found)


def test_a_facade_has_no_marine_text(report, tmp_path):
    study, cube = shipped("facade")
    assert "XC3" in report(Answer.of(study, cube), drawn=True)
    for path in (tmp_path / "out/study").glob("**/*.[hs][tv][mg]*"):
        text = re.sub('"data:[^"]*"', "", path.read_text("utf-8"))
        assert not re.search(r"chloride|XS\d|marine|\bsea\b", text), path


def test_an_assessment_opens_with_today_and_shows_what_was_learnt(write, results, report):
    write(cores_csv(), "cores.csv")
    found = results(observed(PROFILES, count(4)) + "sampling: {samples: 16384}", P)
    said = report(found, drawn=True)
    (part,) = found.to_dict()["parts"]
    assert 0.03 <= part["pf_today"] <= 0.0405 and f"{100 * part['pf_today']:.2g} %" in said
    assert part["remaining_life"]["least"] == pytest.approx(found.cube.remaining_life.item())
    assert str(part["limit_year"]) in report_of(found).answer
    assert "range {} to {}".format(*part["limit_year_range"]) in said
    assert next(iter(part["worth_measuring"])) == "critical_chloride"
    assert "Measuring the critical chloride" in said
    assert "each survey's detection and false alarms" in text_of(report_of(found).appendix)
    assert list(figures_of(found.study))[:3] == ["assessment_initiation", "cores", "factors"]
    marks = " ".join(legend(draw(found, "assessment_initiation")))
    assert all(word in marks for word in ("before", "today", "counted", "90 % range"))
    assert [axes.get_title() for axes in draw(found, "cores").axes] == [
        f"K{i}, 30 yr" for i in range(3)
    ]


def test_an_unresolved_assessment_shows_no_number(results, report, tmp_path):
    even = {name: given.replace("cv: 0.", "cv: 0e-") for name, given in P.items()}
    found = results(observed(count(30)) + FEW, even)
    report(found, drawn=True)
    (part,) = found.to_dict()["parts"]
    assert (part["verdict"], part["pf_today"], part["limit_year"]) == ("unknown", None, None)
    said = text_of(report_of(found).main, "recommendation", "reliability")
    assert "No result can be given" in said and not re.search(r"\d|\bnan\b", said)
    assert {row["pf"] for row in read_csv(tmp_path / "out/study/pf.csv")} == {"unresolved"}


def test_a_portfolio_with_ages_is_ranked_by_remaining_life(write, results, report, tmp_path):
    write("Structure,cover.mean (mm),age (yr)\nNew,40,1\nSound,200,90\nOld,55,60\n", "sites.csv")
    found = results(FEW + "age: {until: 100 yr}\ngrid: {site: {cases: sites.csv}}")
    report(found, drawn=True)
    old = found.to_dict()["parts"][0]
    assert (old["name"], old["verdict"]) == ("Old", "past")
    assert re.search(f"Old is the most urgent.*{old['limit_year']}", report_of(found).answer)
    rows = read_csv(tmp_path / "out/study/risk_ranking.csv")
    assert [row["site"] for row in rows] == ["Old", "Sound", "New"]
    assert float(rows[0]["remaining_life (yr)"]) < 0
    assert rows[1]["remaining_life (yr)"] == "> 10"  # all that is known, and less than New has


def test_a_portfolios_figures_show_the_reports_own_structure(write, results, report):
    rows = "".join(f"S{i},{20 if i == 1 else 60},{30 + i}\n" for i in range(12))
    write("Structure,cover.mean (mm),age (yr)\n" + rows, "sites.csv")
    sites = observed(count(4, more="case: S0")) + FEW + "grid: {site: {cases: sites.csv}}"
    found = results(sites, P)
    said = report(found)
    worst = found.to_dict()["parts"][0]
    assert (worst["name"], worst["is_inspected"]) == ("S1", False)
    assert re.search("For S1.* rests on no inspection", said)
    assert "range {} to {}".format(*worst["limit_year_range"]) in said
    figure = draw(found, "assessment_initiation")
    assert "site “S1”" in figure.get_suptitle()
    assert 31 < np.ptp(figure.axes[0].get_xlim()) < 100 < found.study.ages.until
    assert "S1" in legend(draw(found, "chloride_at_steel"))


def test_readings_are_held_against_their_prediction(write, results):
    depths = 2 * 40**0.5 * stats.lognorm(np.log(1.09) ** 0.5).ppf((np.arange(9) + 0.5) / 9)
    write("depth (mm)\n" + "\n".join(f"{x:.2f}" for x in depths), "depths.csv")
    seen = "{readings: depths.csv, column: depth, quantity: carbonation_depth, error: {sd: 0.2 mm}}"
    inputs = {
        "cover": "30 mm",
        "initiation_time": "{model: carbonation_root_time}",
        "carbonation_rate": "{dist: lognormal, mean: 3 mm/yr^0.5, cv: 0.3, uncertainty: 0.6}",
    }
    found = results(f"{FEW}present_age: 40 yr\nobservations: [{seen}]", inputs)
    predicted, measured = draw(found, "readings").axes[0].lines[1].get_data()
    assert measured == pytest.approx(depths, abs=0.01)
    assert predicted == pytest.approx(depths, rel=0.06)


def test_a_design_that_does_not_last_has_no_cost_and_a_cost_has_its_period(results, report):
    grid = "grid: {mix: {cases: {a: {}, b: {cover.cv: 0.3}, c: {diffusivity: 1 mm2/yr}}}, "
    grid += "cover: [10, 30, 50]}\noptimum_cover: {design_life: 80 yr}\n"
    prices = "costs: {per_mm: 1, repair: 400, discount_rate: 3 %}\nroles: {mix: option}"
    found = results(FEW + grid + prices)
    (best, *others), said = found.to_dict()["designs"], report(found)
    assert (best["name"], best["is_recommended"]) == ("c", True)
    assert [(own["nominal"], own["expected_cost"]) for own in others] == [(None, None)] * 2
    assert "a | more than 50 mm" in said and "b | more than 50 mm" in said
    assert f"{best['expected_cost']:.3g} per unit over 80 years" in said


def test_the_conclusion_names_every_limit_states_life(results, report):
    found = results(FEW + "limit_states: [initiation, cracking]\npresent_age: 90 yr", CRACKING | W)
    (cracking,) = found.to_dict()["parts"][0]["other_limits"]
    left = found.cube.remaining_life.sel(limit_state="cracking").item()
    assert (cracking["verdict"], cracking["remaining_life"]["least"]) == (
        "past",
        pytest.approx(left),
    )
    assert f"cracked by corrosion was passed in {cracking['limit_year']}" in report(found)


def test_a_yearly_target_says_so_wherever_it_shows(report):
    found = Answer.of(*shipped("pitted_deck"))
    said = report(found)
    life = found.cube.service_life.sel(limit_state="collapse").min().item()
    assert 40 < life < 50 and f"{life:.1f} years" in report_of(found).answer
    assert "1.3e-6 a year" in said
    assert "limit, 1 in 770,000 in any one year" in legend(draw(found, "pf_yearly_collapse"))
    assert "1.3e-6 a year" in " ".join(draw(found, "service_life").get_suptitle().split())
    for name, planned in figures_of(found.study).items():
        if name.endswith("_collapse"):
            assert ("dashed" in planned.caption(found.study)) == ("yearly" in name)


def test_each_threshold_takes_the_colour_of_its_own_line(results):
    grid = "grid: {steel: {cases: {black: {}, stainless: {critical_chloride: 2 kg/m3}}}}"
    lines = draw(results(FEW + grid, FIXED_W), "chloride_at_steel").axes[0].lines
    assert [line.get_ydata()[0] for line in lines[2:]] == [0.9, 2]
    assert [line.get_color() for line in lines[2:]] == [line.get_color() for line in lines[:2]]


def test_long_labels_stay_within_the_figure_and_tell_designs_apart(results):
    long = "a mix of slag and silica fume whose name goes on and on and on"
    mixes = f"{{cases: {{a: {{}}, {long}: {{cover.cv: 0.1}}}}}}"
    grid = f"grid: {{mix: {mixes}, geometry.model: [face, corner]}}"
    grid += "\nroles: {mix: option, geometry.model: option}"
    found = results(f"sampling: {{samples: 64}}\ncosts: {{repair: 4, discount_rate: 3 %}}\n{grid}")
    assert len({x.get_text() for x in draw(found, "alternatives").axes[0].get_yticklabels()}) == 4
    figure = draw(found, "pf_initiation")
    figure.draw_without_rendering()
    assert figure.legends[0].get_window_extent().x1 < figure.bbox.x1


def test_a_legend_lists_a_band_only_if_it_shows(results):
    for samples, listed in ((64, True), (131_072, False)):
        entries = legend(draw(results(f"sampling: {{samples: {samples}}}"), "pf_initiation"))
        assert any("interval of the sampling alone" in entry for entry in entries) == listed


def test_coinciding_lines_become_one(results):
    cases = "{a: {}, b: {cover.cv: 0.2}, c: {cover.cv: 0.1}, d: {cover.mean: 50 mm}}"
    figure = draw(results(f"{FEW}grid: {{mix: {{cases: {cases}}}}}"), "pf_initiation")
    assert legend(figure)[:2] == ["a = b = d", "c"]


def test_the_density_of_the_time_to_cracking_is_the_cubes(results):
    found = results("limit_states: [cracking]", CRACKING | FIXED_W)
    x, density = draw(found, "propagation_density").axes[0].lines[0].get_data()
    law = stats.lognorm(np.log(1.09) ** 0.5, scale=0.0625 / 0.0116 * 1.09**0.5)
    assert density == pytest.approx(
        (law.cdf(x * 10**0.05) - law.cdf(x / 10**0.05)) / 0.1, abs=0.002
    )


def test_chloride_figures_show_the_profile(results):
    found = results(FEW, FIXED_W)
    x, y = draw(found, "chloride_profile").axes[0].lines[2].get_data()
    assert y == pytest.approx(2.95 * erfc(x / (2 * (14.2 * 50) ** 0.5)), abs=1e-6)
    ages, y = draw(found, "chloride_at_steel").axes[0].lines[0].get_data()
    assert y == pytest.approx(2.95 * erfc(25 / (14.2 * ages) ** 0.5), abs=1e-6)


def test_chinese_and_japanese_labels_are_no_boxes(results):
    if fonts.fonts_for(frozenset("桥墩の"))[1]:
        pytest.skip("no font here has these letters")
    figure = draw(
        results(FEW + "title: 桥墩\ngrid: {a: {cases: {桥: {}, の: {cover.cv: 0.1}}}}"),
        "service_life",
    )
    with warnings.catch_warnings(action="error"):
        figure.draw_without_rendering()


def test_letters_that_no_font_has_are_left_to_the_browser(results, report, tmp_path):
    report(results(FEW + "grid: {a: {cases: {𗀀: {}, b: {cover.cv: 0.1}}}}"), drawn=True)
    assert "data:image/svg+xml" in (tmp_path / "out/study/report.html").read_text("utf-8")


def test_a_pdf_for_a_paper_has_no_title(results, tmp_path):
    found = results(FEW + "pdf_figures: true")
    figure = draw(found, "pf_initiation")
    title = figure.get_suptitle()
    save(figure, tmp_path / "pf", found.study.presentation.figure_formats)
    assert (tmp_path / "pf.pdf").read_bytes().startswith(b"%PDF")
    assert figure.get_suptitle() == ""
    assert title and title in (tmp_path / "pf.svg").read_text("utf-8")
