"""What a run prints."""

import contextlib
import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import coverlife_run, edit, execute, rules_run, snakemake_command, text

from coverlife.report.closing import closing_lines, shortened

FAILING = """import coverlife

@coverlife.model("surface_chloride", chloride_unit="kg/m3")
def failing(distance):
    if distance.size > 100:  # not while the study is checked
        print("a clue")
        raise ZeroDivisionError("[/bold] went wrong")
    return 3 + 0 * distance
"""


def assert_short(lines):
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 100


def test_piped_a_run_is_its_answer_and_the_reports_path(folder):
    edit(folder, "First", "'[/bold] Second'")
    lines = coverlife_run(folder, "study.yaml", "--results", "out").splitlines()
    assert_short(lines)
    assert lines[-1] == "Report: out/study/report.html"
    assert "[/bold] Second" in lines[0]
    assert " ".join(lines[:-1]).split() == (folder / "out/study/summary.txt").read_text().split()


def test_on_a_terminal_bare_snakemake_shows_a_bar_and_then_the_answer(folder):
    (folder / "out/index.html").unlink()
    screen, device = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), device)
    env = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(snakemake_command(full_log=False), cwd=folder, env=env, **streams) as run:
        os.close(device)
        shown = b""
        with contextlib.suppress(OSError), os.fdopen(screen, "rb", buffering=0) as file:
            while more := file.read(4096):
                shown += more
    assert run.returncode == 0
    assert re.search(r"2/2 jobs.*First.*Report: out/study/report.html\s*$", shown.decode(), re.S)
    assert b"rule index" not in shown


def test_the_flag_brings_back_snakemakes_text(folder):
    (folder / "out/index.html").unlink()
    said = coverlife_run(folder, "study.yaml", "--results", "out", "--full-log")
    assert rules_run(said) == ["all", "index"]
    assert said.endswith("Report: out/study/report.html\n")


def test_only_up_to_date_answers_are_shown(folder):
    shutil.copytree(
        folder / "out/study", folder / "out/other", ignore=shutil.ignore_patterns(".written.json")
    )
    shutil.copy(folder / "study.yaml", folder / "other.yaml")
    words = ["study.yaml", "other.yaml", "--results", "out", "--", "out/study/cube.nc"]
    said = coverlife_run(folder, *words)
    assert "Nothing to be done" in said
    assert "Report: out/study/report.html" in said and "out/other" not in said


def test_many_studies_end_with_a_short_list_of_their_answers(folder):
    summary = folder / "out/study/summary.txt"
    summary.write_text("Title\nAnswer: " + "Specify it. " * 60 + "\nMore\n  Warning: so\n")
    for number in range(18):
        shutil.copytree(summary.parent, folder / f"out/s{number}")
    lines = list(closing_lines(folder / "out", [f"s{n}" for n in range(18)], Path(), 100))
    assert len(lines) < 60
    assert sum(" (1 warning): Specify it." in line for line in lines) == 18
    assert lines[-1].startswith("All reports: ")


def test_a_failure_shows_its_cause_and_its_log(write, tmp_path):
    write(FAILING, "own.py")
    inputs = {"surface_chloride": "{model: failing}"}
    write(text("plugins: [own.py]", distance="{dist: normal, mean: 200 m, cv: 0.1}", **inputs))
    said = execute(snakemake_command(full_log=False), tmp_path, ok=False)
    assert len(said.splitlines()) < 10
    assert re.search(r"^error: .*\[/bold\] went wrong", said, re.MULTILINE)
    log = (tmp_path / re.search("^Log: (.*)", said, re.MULTILINE)[1]).read_text()
    assert "a clue" in log and "went wrong" in log


def test_snakemakes_own_complaint_is_shown(first_run):
    said = execute(snakemake_command("no_such.csv", full_log=False), first_run, ok=False)
    assert re.search("error: .*No rule to produce no_such.csv", said, re.DOTALL)


def test_a_failure_after_the_last_job_is_shown(folder):
    (folder / "out/index.html").unlink()
    hook = "onsuccess:\n    raise ValueError('the mail was not sent')\n"
    (folder / "Snakefile").write_text(f"import coverlife\ninclude: coverlife.SNAKEFILE\n{hook}")
    command = [sys.executable, "-m", "snakemake", "all", "--cores", "1"]
    command += ["--config", "studies=study.yaml", "results=out", "--rerun-triggers", "mtime"]
    assert "the mail was not sent" in execute(command, folder, ok=False)


def test_a_long_summary_is_cut_and_every_warning_is_counted():
    summary = ["Title", *["  Life: " + "51.1 yr " * 20] * 30, *["  Warning: " + "so " * 500] * 50]
    lines = shortened(summary, 100)
    assert_short(lines)
    assert len(lines) <= 32
    hidden = int(re.search(r"(\d+) (more )?warnings", lines[-1])[1])
    assert hidden + sum("Warning:" in line for line in lines) == 50


@pytest.mark.parametrize(("words", "shown"), [(1, 19), (60, 17)])
def test_a_heading_comes_with_its_first_result_or_not_at_all(words, shown):
    summary = ["Title", *["The verdict."] * 16, "At cover = 50 mm", "  Life:" + " long" * words]
    lines = shortened([*summary, "  More:" + " long" * 60], 100)
    assert lines == [*summary[:shown], "  See the report for more results."]
