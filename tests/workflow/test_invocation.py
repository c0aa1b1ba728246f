"""Paths and profiles mean what the user typed."""

import os
import sys

import pytest
from helpers import ROOT, coverlife_run, execute, rules_run, snakemake, snakemake_command, text
from snakemake.utils import available_cpu_count

from coverlife import StudyError
from coverlife.bundle import BUNDLE
from coverlife.cli import main
from coverlife.pipeline import insides, run_command
from coverlife.pipeline.invocation import check_quotable

pytestmark = pytest.mark.slow  # nearly each starts Snakemake

BARE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]


@pytest.mark.parametrize(
    ("study", "results"), [("Pier #2.yaml", "2026_12_20"), ("a: b.yaml", "[1.10]")]
)
def test_config_paths_stay_as_typed(write, tmp_path, study, results):
    path = write(text(), study)
    said = execute(snakemake_command("--dry-run", studies=study, results=results), tmp_path)
    assert f" {results}/{path.stem}/cube.nc" in said


def test_a_config_files_folder_is_no_number(write, tmp_path):
    write(text())
    write("studies: [study.yaml]\nresults: 010\n", "own.yaml")
    said = execute([*BARE, "--dry-run", "--configfile", "own.yaml"], tmp_path)
    assert " 010/study/cube.nc" in said


def test_a_missing_profile_is_refused(write, tmp_path):
    write(text())
    options = ["--workflow-prof=profiles/slurm", "-j", "100", "--config", "studies=study.yaml"]
    assert "there is no such profile" in execute([*BARE, *options], tmp_path, ok=False)
    options = ["--workflow-profile", "profiles/pbs", "-j", "100"]
    assert "there is no such profile" in coverlife_run(
        tmp_path, "study.yaml", "--", *options, ok=False
    )
    assert not (tmp_path / "results").exists()


def test_run_takes_the_bundled_profile_if_the_folder_has_none(write, tmp_path, monkeypatch):
    write(text())
    options = ["--workflow-profile", "profiles/slurm", "--dry-run"]
    options += ["--set-resources", "simulate:runtime=120"]
    said = coverlife_run(tmp_path, "study.yaml", "--", *options)
    assert "coverlife's own is used" in said
    assert "runtime=120" in said and "This was a dry-run" in said

    # A dry run does not show its executor, so look at what Snakemake is given.
    given = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(insides, "run_command_line", lambda words, _: given.extend(words))
    monkeypatch.setattr(run_command, "prepare_process", lambda: None)
    main(["run", "study.yaml", "--", *options])
    assert given[-2:] == ["--workflow-profile", str(BUNDLE / "profiles/slurm")]


def test_the_users_profile_sets_the_cores(folder):
    (folder / "out/index.html").unlink()
    (folder / "own").mkdir()
    cores = os.cpu_count() + 1  # not what the default profile gives, on any machine
    (folder / "own/config.yaml").write_text(f"cores: {cores}")
    said = snakemake(folder, "--profile", "own")
    assert f"Provided cores: {cores}\n" in said
    assert rules_run(said) == ["index", "studies"]


def test_without_a_word_on_them_all_cores_are_used(folder):
    (folder / "out/index.html").unlink()
    assert f"Provided cores: {available_cpu_count()}" in snakemake(folder)


def test_with_another_directory_paths_lead_from_where_they_were_typed(folder):
    (folder / "sub").mkdir()
    (folder / "out").rename(folder / "sub/results")
    said = coverlife_run(folder, "study.yaml", "--", "--directory", "sub")
    assert said.endswith("Report: sub/results/study/report.html\n")


def test_no_cores_is_refused_in_one_line(write, tmp_path):
    write(text())
    (line,) = coverlife_run(tmp_path, "study.yaml", "--", "--cores", "0", ok=False).splitlines()
    assert line.startswith("error: --cores: a run needs at least one core")


@pytest.mark.parametrize("word", ["$(x)", "`x`", "a\\b", """studies=["it's.yaml"]"""])
def test_a_word_that_a_clusters_shell_would_change_is_refused(word):
    check_quotable(["it's", 'studies=["Küste #2.yaml"]'])
    with pytest.raises(StudyError, match="Choose a path without"):
        check_quotable([word])
