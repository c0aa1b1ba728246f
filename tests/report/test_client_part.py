"""The main part of every shipped study's report: finished, and with the answer's numbers."""

import json
import re
import shutil
from functools import cache

import pytest
from helpers import ROOT, report_of, results_of, rows_of, shipped, summary_of, text_of

import coverlife
from coverlife.answers.answer import Answer
from coverlife.report.content import Signatures, Text
from coverlife.report.figures.render import draw

STUDIES = {
    path.stem: path
    for folder in ("studies", "starters")
    for path in sorted((ROOT / "config" / folder).glob("*.yaml"))
}
WITH_FEWER_SAMPLES = {"existing_pier", "harbour_stock", "decide", "stock"}
SLOW = {*WITH_FEWER_SAMPLES, "design", "sengul_2011_convergence", "quay"}

UNFINISHED = (
    r"\b(nan|inf|True|False)\b|[`{}\[\]]|\w_\w",  # what only a program would write
    r"\S  +\S| [.,;:](?!\d)|\(\)|“”|[,;:] ?[.,;:]|\.\.",  # a gap where something is missing
    r"\b(the|an?|of|and|with|than|at|by)[.,;:]|\b([a-z]+) \2\b",
    r"\b(after|in|of|at|by|from|to|for|about) (not known|None|unresolved)",
    r"(?<![\d.,])\b1 (years|structures|zones|cores)\b",
)
OF_THE_SOFTWARE = r"(?i)\b(presets?|grids?|cases?|cells?|study|studies|sampl\w+|Pf|initiation)\b"


@pytest.fixture(scope="module")
def answer_of(tmp_path_factory):
    @cache
    def answer_of(name):
        path = STUDIES[name]
        if name in WITH_FEWER_SAMPLES:
            path = (
                shutil.copytree(path.parent, tmp_path_factory.mktemp(name) / "config") / path.name
            )
            text = re.sub(r"(?m)^sampling:.*\n", "", path.read_text("utf-8"))
            path.write_text(f"{text}\nsampling: {{samples: 2048}}\n", "utf-8")
        elif path.parent.name == "studies":
            return Answer.of(*shipped(name))
        return results_of(coverlife.load_study(path))

    return answer_of


def without_the_authors_words(answer, report):
    said = text_of(section for section in report.main if section.name != "introduction")
    for reason in sorted(answer.study.presentation.assumed.values(), key=len, reverse=True):
        said = said.replace(reason, "own")
    return said.replace("|  |", "|").replace("|  |", "|")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in STUDIES]
)
def test_the_main_part_is_finished_and_leads_with_the_answer(name, answer_of):
    answer = answer_of(name)
    content, report = json.loads(json.dumps(answer.to_dict(), allow_nan=False)), report_of(answer)
    said = without_the_authors_words(answer, report)
    assert [found[0] for fault in UNFINISHED for found in re.finditer(fault, said)] == []
    blocks = [block for section in report.main for block in section.blocks]
    assert all(block.text[-1] in ".?" for block in blocks if isinstance(block, Text))
    assert summary_of(answer).splitlines()[1] == f"Answer: {report.answer}"

    is_research = content["task"] == "research"
    assert any(isinstance(block, Signatures) for block in blocks) != is_research
    if is_research:
        assert {section.name for section in report.main} <= {"introduction", "results"}
        assert "EN 1992" not in text_of([*report.main, report.appendix[0]])
        return
    assert re.findall(OF_THE_SOFTWARE, re.sub("(?i)half.cell", "", said)) == []
    if content["task"] == "design":
        assert f"{content['cover']['nominal']:g} mm" in report.answer
        return
    worst, *others = content["parts"]
    assert not others or worst["name"] in report.answer
    assert not worst["limit_year"] or str(worst["limit_year"]) in said
    if not others and (best := worst["recommended"]) and best["year"]:
        assert f"“{best['option']}” in {best['year']}" in report.answer
        assert f"{best['price']:,.0f}" in report.answer


def test_a_design_has_one_cover_and_one_cost_wherever_it_is_named(answer_of):
    answer = answer_of("car_park")
    designs = answer.to_dict()["designs"]
    assert (designs[0]["name"], designs[0]["nominal"]) == ("bare", 90)
    summary = summary_of(answer).splitlines()
    for design, row in zip(designs, rows_of(answer, "alternatives"), strict=True):
        assert (row["protection"], float(row["cover (mm)"])) == (design["name"], design["nominal"])
        assert float(row["expected_cost"]) == pytest.approx(design["expected_cost"], rel=1e-4)
        (line,) = (line for line in summary if line.startswith(f"  {design['name']} |"))
        assert f"| {design['nominal']:g} mm |" in line
        assert line.endswith(f"| {design['expected_cost']:.3g}")


def test_a_research_report_draws_the_design_life_of_its_headline(answer_of):
    answer = answer_of("coast_cover")
    (life,) = re.findall(r"for (\d+) years", report_of(answer).answer)
    assert f"= {life} yr" in " ".join(draw(answer, "optimum_cover").get_suptitle().split())


@pytest.mark.slow
def test_the_appendix_accounts_for_dropped_readings_priors_and_prices(answer_of):
    said = text_of(report_of(answer_of("existing_pier")).appendix, "inputs")
    (cores,) = (row for row in said.splitlines() if "160 readings" in row)
    assert "20 of these readings" in cores
    assert re.search(r"(?m)^diffusivity \|.*mean 20 mm²/yr.*overall mean 25", said)
    assert all(value in said for value in ("| 1500 EUR per m²", "| 600", "| 3 %"))


@pytest.mark.slow
def test_a_stocks_inputs_are_those_of_one_named_structure(answer_of):
    answer = answer_of("harbour_stock")
    worst, said = answer.to_dict()["parts"][0], text_of(report_of(answer).appendix, "inputs")
    assert worst["name"] in said.splitlines()[1]
    cover = answer.cube.input_cover_mean.sel(structure=worst["name"]).item()
    assert re.search(rf"(?m)^cover \|.*mean {cover:.4g} mm", said)
    (listing,) = next(s for s in report_of(answer).appendix if s.name == "structures").blocks
    assert "remaining life, if untreated (yr)" in listing.header
