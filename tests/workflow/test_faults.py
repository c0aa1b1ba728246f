"""Interruptions and damage never give a wrong cube, and never cost earlier results."""

import contextlib
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest
import xarray as xr
from helpers import assert_fresh, edit, execute, rules_run, snakemake, snakemake_command

from coverlife import StudyError, load_study
from coverlife.pipeline import steps
from coverlife.pipeline.plan import Plan

# Makes one step stop dead just before it renames its finished file, so a kill surely lands in it.
STALL = """import pathlib, sys, time
if {step!r} in sys.orig_argv:
    def stall(self, target):
        pathlib.Path("stalled").touch()
        time.sleep(600)
    pathlib.Path.replace = stall
"""
NEW_INPUT = ("14.2 mm2/yr", "20 mm2/yr")


def published(folder):
    files = (path for path in (folder / "out/study").rglob("*") if path.is_file())
    inner = {"jobs", "logs", ".staging"}
    return {path: path.read_bytes() for path in files if not inner & set(path.parts)}


@contextlib.contextmanager
def stalled_in(step, folder):
    """A run that hangs in this step, and is then killed with all its jobs."""
    (folder / "hook").mkdir()
    (folder / "hook/sitecustomize.py").write_text(STALL.format(step=step))
    env = os.environ | {"PYTHONPATH": str(folder / "hook")}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    run = subprocess.Popen(
        snakemake_command(), cwd=folder, env=env, start_new_session=True, **quiet
    )
    try:
        deadline = time.monotonic() + 120
        while not (folder / "stalled").exists():
            assert run.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        yield
    finally:
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()


@pytest.mark.parametrize("step", ["simulate", "merge"])
def test_a_killed_run_resumes_to_the_identical_cube(folder, step):
    before = published(folder)
    edit(folder, *NEW_INPUT)
    with stalled_in(step, folder):
        assert list(folder.rglob("*.partial"))
        if step == "merge":
            assert "another run is writing here" in snakemake(folder, ok=False)
    assert published(folder) == before
    assert ("simulate" in rules_run(snakemake(folder))) == (step == "simulate")
    assert_fresh(folder)
    assert not list(folder.rglob("*.partial"))


def test_a_missing_job_is_rebuilt_and_a_truncated_one_named(folder):
    before, (first, second) = published(folder), sorted(folder.glob("out/study/jobs/*.nc"))
    first.write_bytes(first.read_bytes()[:-2000])
    second.unlink()
    edit(folder, "First", "Second")
    assert f"{first.name}: this job file is missing or damaged" in snakemake(folder, ok=False)
    assert second.exists()
    assert published(folder) == before


@pytest.mark.parametrize("damage", ["empty", "flipped", "swapped", "missing"])
def test_a_damaged_job_is_never_merged(folder, damage):
    first, second = sorted(folder.glob("out/study/jobs/*.nc"))
    data = first.read_bytes()
    pf = xr.load_dataset(first).pf.values.tobytes()
    at = data.index(pf[-64:])
    contents = {"empty": b"", "flipped": data[:at] + b"\x01" * 8 + data[at + 8 :]}
    first.write_bytes(contents.get(damage, second.read_bytes()))
    if damage == "missing":
        first.unlink()
    plan = Plan(load_study(folder / "study.yaml"))
    output = folder / "out/study/.staging" / plan.digest / "cube.nc"
    with pytest.raises(StudyError, match="missing or damaged"):
        steps.merge(plan, output)
    assert not output.exists()


def test_a_failed_write_leaves_the_earlier_results_whole(folder):
    before = published(folder)
    edit(folder, "First", "Second")

    def no_room():  # writes past this size fail, as they do on a full disk
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    assert "could not be written" in snakemake(folder, ok=False, preexec_fn=no_room)
    assert published(folder) == before
    assert not list(folder.rglob("*.partial"))


def test_an_edit_while_jobs_wait_is_refused_not_mixed_in(folder):
    plan = Plan(load_study(folder / "study.yaml"))
    edit(folder, *NEW_INPUT)
    for step, output in (
        ("simulate", f"out/study/jobs/{plan.jobs[0].name}.nc"),
        ("merge", f"out/study/.staging/{plan.digest}/cube.nc"),
    ):
        command = [sys.executable, "-m", "coverlife.pipeline", step, "study.yaml", output]
        assert "changed after this run began" in execute(command, folder, ok=False)


def test_a_rerun_with_the_cube_open_and_no_metadata_and_files_of_the_users_own(folder):
    out = folder / "out/study"
    old_job = next(out.glob("jobs/*.nc"))
    own = [out / "notes.txt", out / "figures/mine.png", out / "logs/mine.log"]
    own += [out / "jobs/kept-0123456789abcdef.nc"]
    for path in own:
        shutil.copy(old_job, path)
    shutil.rmtree(folder / ".snakemake")
    edit(folder, "optimum_cover: {design_life: 50 yr}", "age: {until: 60 yr}")
    with xr.open_dataset(out / "cube.nc") as held:
        snakemake(folder)
        assert held.pf.sel(age=100).notnull().all()
    assert_fresh(folder)
    assert all(path.exists() for path in own)
    assert not old_job.exists()
    assert len(list(out.glob("jobs/*.nc"))) == 2 + 1
    assert len(list(out.glob("logs/simulate/*"))) == 2
    assert not list(out.rglob("optimum*"))

    # Back to the first study, whose digests have been seen before.
    edit(folder, "First", "First")
    shutil.rmtree(folder / ".snakemake")
    assert rules_run(snakemake(folder, "--dry-run")).count("simulate") == 2


def test_long_work_shows_progress(folder, monkeypatch, capsys):
    monkeypatch.setattr(steps, "_PROGRESS_SECONDS", 0)
    edit(folder, "32768", "131072")
    plan = Plan(load_study(folder / "study.yaml"))
    steps.simulate(plan, folder / f"{plan.jobs[0].name}.nc")
    assert "50% done" in capsys.readouterr().err
