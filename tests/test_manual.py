"""Runs the manual's examples, each page in an empty folder.

A block marked `file=NAME` is saved under that name, and one marked `test` is run.
"""

import os
import re
import sys
from pathlib import Path

import pytest
from helpers import ROOT, execute

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) (?:file=(\S+)|test)\n(.*?)^```", re.MULTILINE | re.DOTALL)


# The page on results goes on in the folder of the first study.
WALKS = [[page] for page in PAGES if page.stem not in ("first-study", "results")]
WALKS += [[ROOT / "docs/first-study.md", ROOT / "docs/results.md"]]


def blocks(walk):
    return [block for page in walk for block in BLOCK.findall(page.read_text(encoding="utf-8"))]


def example(walk):
    name = walk[0].stem
    return pytest.param(walk, id=name, marks=[] if name == "README" else [pytest.mark.slow])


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_first_study_of_the_manual_is_the_starters():
    starter = (ROOT / "config/studies/first_study.yaml").read_text(encoding="utf-8")
    for page in ("README.md", "docs/first-study.md"):
        assert starter.partition("\n")[2] in (ROOT / page).read_text(encoding="utf-8")
