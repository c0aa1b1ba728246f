"""A Snakemake whose private parts have changed costs speed or quiet, and never a run.

Each test runs a copy of the installed Snakemake in which those parts have other names.
"""

import os
import re
import shutil
import sysconfig
from pathlib import Path

import pytest
from helpers import ROOT, assert_fresh, coverlife_run, rules_run, snakemake

from coverlife.pipeline.workspace import Workspace

pytestmark = pytest.mark.slow  # nearly each starts Snakemake

# At least one name that each function of pipeline/insides.py relies on.
PRIVATE = """args_to_api get_profile_dir load_configfile config_settings rundir current_basedir
is_main_process is_main_snakefile output_settings local_exec DefaultStreamHandler execution_settings
needrun_jobs scheduling_settings logger_manager"""
LOGGER = r"(?<=logging\.getLogger\()__name__"


def changed_snakemake(folder, pattern, replacement):
    """The environment in which the changed copy is the Snakemake that runs."""
    for package in Path(sysconfig.get_path("purelib")).glob("snakemake*"):
        if (package / "__init__.py").exists():
            shutil.copytree(package, folder / package.name)
    changed = False
    for file in folder.rglob("*.py"):
        source, count = re.subn(pattern, replacement, file.read_text("utf-8"))
        if count:
            file.write_text(source, "utf-8")
            changed = True
    assert changed
    path = os.pathsep.join([str(folder), str(ROOT / "src")])
    return os.environ | {"PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": ""}


@pytest.fixture(scope="module")
def renamed(tmp_path_factory):
    names = rf"\b({'|'.join(PRIVATE.split())})\b"
    return changed_snakemake(tmp_path_factory.mktemp("new"), names, r"\1_renamed")


def test_a_run_gives_its_results_and_its_answer(folder, renamed):
    words = ["study.yaml", "--results", "it's #2", "--", "--cores", "1"]
    said = coverlife_run(folder, *words, env=renamed)
    assert rules_run(said).count("simulate") == 2  # Snakemake's own text is shown
    assert said.endswith("Report: it's #2/study/report.html\n")
    shutil.rmtree(folder / "out")
    (folder / "it's #2").rename(folder / "out")
    assert_fresh(folder)


def test_the_lock_keeps_out_other_runs_but_not_a_runs_own_jobs(folder, renamed):
    (folder / "out/index.html").unlink()
    with Workspace.of([folder / "study.yaml"], folder / "out").locked():
        assert "another run is writing here" in snakemake(folder, ok=False, env=renamed)
    snakemake(folder, env=renamed)  # which starts itself anew for the job
    assert (folder / "out/index.html").exists()


def test_a_run_ends_well_though_its_log_is_never_heard(folder, tmp_path):
    env = changed_snakemake(tmp_path / "new", LOGGER, '"renamed"')
    (folder / "out/study/cube.nc").unlink()
    words = ["study.yaml", "--results", "out", "--", "--cores", "1"]
    said = coverlife_run(folder, *words, env=env, timeout=300)  # its worker must be stopped
    assert "merge" in rules_run(said)
    assert said.endswith("Report: out/study/report.html\n")


def test_a_failure_is_shown_though_its_record_has_changed(folder, tmp_path):
    env = changed_snakemake(tmp_path / "new", r"\brule_msg\b", "renamed")
    (folder / "out/study/cube.nc").unlink()
    next(folder.glob("out/study/jobs/*.nc")).write_bytes(b"")
    said = coverlife_run(folder, "study.yaml", "--results", "out", ok=False, env=env)
    assert "Error in rule merge" in said
    assert "missing or damaged" in said
