"""Runs the manual's examples, each page in an empty folder.

A block marked `file=NAME` is saved under that name, and one marked `test` is run. One marked
`from=NAME` quotes lines of a file that `coverlife init` writes.
"""

import os
import re
import sys
from pathlib import Path

import pytest
from helpers import ROOT, execute

from coverlife.starter import TASKS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) (?:file=(\S+)|test)\n(.*?)^```", re.MULTILINE | re.DOTALL)
QUOTE = re.compile(r"^```\w+ from=(\S+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


# The page on results goes on in the folder of the first study.
WALKS = [[page] for page in PAGES if page.stem not in ("first-study", "results")]
WALKS += [[ROOT / "docs/first-study.md", ROOT / "docs/results.md"]]


def blocks(walk):
    return [block for page in walk for block in BLOCK.findall(page.read_text(encoding="utf-8"))]


def example(walk):
    name = walk[0].stem
    return pytest.param(walk, id=name, marks=[] if name == "design" else [pytest.mark.slow])


@pytest.mark.parametrize("walk", [example(walk) for walk in WALKS if blocks(walk)])
def test_examples_run(walk, tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    folder = tmp_path
    for language, name, code in blocks(walk):
        if name:
            (folder / name).write_text(code, encoding="utf-8")
            continue
        runner = [sys.executable, "-c"] if language == "python" else ["bash", "-ec"]
        execute([*runner, code], folder, env=os.environ | {"PATH": path})
        if moved := re.search(r"^cd (\S+)", code, re.MULTILINE):
            folder /= moved[1]


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_quoted_lines_are_the_starters(page):
    def without_comments(text):
        return [line.partition("  #")[0] for line in text.splitlines()]

    for name, quoted in QUOTE.findall(page.read_text(encoding="utf-8")):
        path = ROOT / name if "/" in name else ROOT / "config/starters" / name
        lines = iter(without_comments(path.read_text(encoding="utf-8")))
        for line in without_comments(quoted):
            assert line in lines, f"{name} has no {line!r}, or not in this order"


def test_the_readme_leads_to_every_task_and_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"`coverlife init \w+ --task (\w+)`", readme) == list(TASKS)
    for page in PAGES[1:]:
        assert f"](docs/{page.name})" in readme
