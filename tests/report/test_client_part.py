"""The client's part of every shipped study: plain, finished, and with the cube's numbers."""

import re
import shutil
from functools import cache

import pytest
from client_checks import ClientPart, every_sentence_is_finished, faults_of, no_code_name_is_shown
from helpers import ROOT, results_of, shipped, summary_of

import coverlife
from coverlife.answers.results import Results

STUDIES = {
    path.stem: path
    for folder in ("studies", "starters")
    for path in sorted((ROOT / "config" / folder).glob("*.yaml"))
}
WITH_FEWER_SAMPLES = {"existing_pier", "harbour_stock", "decide", "stock"}
SLOW = {*WITH_FEWER_SAMPLES, "design", "sengul_2011_convergence", "quay"}


def _results(name, folder):
    path = STUDIES[name]
    if name in WITH_FEWER_SAMPLES:
        path = shutil.copytree(path.parent, folder / "config") / path.name
        text = re.sub(r"(?m)^sampling:.*\n", "", path.read_text("utf-8"))
        path.write_text(f"{text}\nsampling: {{samples: 2048}}\n", "utf-8")
    elif path.parent.name == "studies":
        return Results.of(*shipped(name))
    return results_of(coverlife.load_study(path))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    @cache
    def report(name):
        folder = tmp_path_factory.mktemp(name)
        results = _results(name, folder)
        summary_of(results, folder)
        return (folder / "report.html").read_text("utf-8"), results

    return report


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in STUDIES]
)
def test_the_clients_part_is_plain_finished_and_right(name, report):
    page, results = report(name)
    faults = faults_of(page, results)
    assert not faults, "\n".join(faults)
    # So that no check passes because it has found nothing to read.
    assert faults_of(_with_lead(page, "All is well."), results)
    lead = ClientPart(page).lead
    assert faults_of(_with_lead(page, re.sub(r"\d+", lambda x: f"{int(x[0]) + 2}", lead)), results)


def _with_lead(page, lead):
    return re.sub(r'(?s)(?<=<p class="lead">).*?(?=</p>)', lambda _: lead, page, count=1)


@pytest.mark.parametrize(
    "name",
    [
        "cover_deficit",
        "`cover`",
        "costs.area",
        "cores.csv",
        "nan",
        "None",
        "inf",
        "Pf",
        "initiation",
        "limit state",
    ],
)
def test_a_code_name_is_found(name, report):
    page, results = report("first_study")
    assert list(no_code_name_is_shown(_with_lead(page, f"See {name} here."), results))


@pytest.mark.parametrize(
    "lead",
    [
        "",
        "it lasts.",
        "It lasts",
        "It  lasts.",
        "It lasts, .",
        "See the .",
        "It ends in not known.",
    ],
)
def test_an_unfinished_sentence_is_found(lead, report):
    page, results = report("first_study")
    assert list(every_sentence_is_finished(_with_lead(page, lead), results))
