"""Interruptions and damage never give a wrong cube, and never cost earlier results."""

import contextlib
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
import xarray as xr
from helpers import (
    ROOT,
    assert_fresh,
    coverlife_run,
    edit,
    execute,
    published,
    rules_run,
    snakemake,
    snakemake_command,
    text,
)

from coverlife import StudyError, load_study
from coverlife.pipeline import steps
from coverlife.pipeline.plan import Plan
from coverlife.pipeline.terminal import share_done

pytestmark = pytest.mark.slow  # nearly each starts Snakemake

# Makes one step stop dead just before it renames its finished file, so a kill surely lands in it.
# It waits within C and keeps the interpreter's lock, as a compiled library may.
STALL = """import ctypes, os, pathlib
rename = pathlib.Path.replace
def stall(self, target):
    if target.match({pattern!r}) and not os.path.exists("stalled"):
        pathlib.Path("pid").write_text(str(os.getpid()))
        os.rename("pid", "stalled")
        ctypes.PyDLL(None).sleep(600)
    return rename(self, target)
pathlib.Path.replace = stall
"""
WRITES = {"simulate": "jobs/*.nc", "merge": ".staging/*/cube.nc"}
MODULE = """import coverlife
module durability:
    snakefile: coverlife.SNAKEFILE
    config: {"studies": ["study.yaml"], "results": "out"}
use rule * from durability exclude simulate as durability_*
use rule simulate from durability as durability_simulate with:
    priority: 2
"""
DYING = """import os, resource
import coverlife

@coverlife.model("diffusivity")
def dies(cover):
    if cover.max() < 45:
        os._exit(3)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.abort()
"""
HARMLESS = """import coverlife

@coverlife.model("diffusivity")
def own(cover):
    return 14
"""
NEW_INPUT = ("14.2 mm2/yr", "20 mm2/yr")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextlib.contextmanager
def stalled_in(step, folder, command=None):
    """A run that hangs in this step, and is then killed with all its jobs."""
    (folder / "hook").mkdir()
    (folder / "hook/sitecustomize.py").write_text(STALL.format(pattern=WRITES[step]))
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder / "hook"), str(ROOT / "src")])}
    with (folder / "said").open("w") as said:
        run = subprocess.Popen(
            command or snakemake_command("--cores", "1", full_log=False),
            cwd=folder,
            env=env,
            start_new_session=True,
            stdout=said,
            stderr=said,
        )
    try:
        wait_until(lambda: (folder / "stalled").exists() or run.poll() is not None)
        yield run, int((folder / "stalled").read_text())
    finally:
        with contextlib.suppress(ProcessLookupError):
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
            said = snakemake(folder, "--delete-all-output", ok=False)
            assert "another run is writing here" in said
            assert "out/study/cube.nc" in snakemake(folder, "--summary")  # looking is allowed
    assert published(folder) == before
    assert ("simulate" in rules_run(snakemake(folder))) == (step == "simulate")
    assert_fresh(folder)
    assert not list(folder.rglob("*.partial"))


def test_a_module_locks_its_results_too(folder):
    edit(folder, *NEW_INPUT)
    (folder / "Snakefile").write_text(MODULE)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--nolock", "out/study/cube.nc"]
    with stalled_in("simulate", folder, command) as (run, worker):
        assert psutil.Process(worker).ppid() == run.pid
        assert "another run is writing here" in snakemake(folder, ok=False)


def test_a_module_leaves_its_hosts_rules_and_text_alone(folder):
    (folder / "out/index.html").unlink()
    own = """import os
rule own:
    input: "out/index.html"
    output: "parent"
    run: open(output[0], "w").write(str(os.getppid()))
"""
    (folder / "Snakefile").write_text(MODULE + own)
    command = [sys.executable, "-m", "snakemake", "parent", "--cores", "1"]
    said = execute([*command, "--rerun-triggers", "mtime"], folder)
    assert rules_run(said) == ["durability_index", "own"]
    assert int((folder / "parent").read_text()) != os.getpid(), "it ran in a thread"


@pytest.mark.parametrize("with_plugin", [False, True])
def test_workers_end_with_a_killed_snakemake(folder, with_plugin):
    edit(folder, *NEW_INPUT)
    if with_plugin:
        (folder / "own.py").write_text(HARMLESS)
        (folder / "study.yaml").write_text(text("plugins: [own.py]", diffusivity="{model: own}"))
    with stalled_in("simulate", folder) as (run, pid):
        worker = psutil.Process(pid)
        assert worker.ppid() == run.pid
        run.kill()
        with contextlib.suppress(psutil.NoSuchProcess):
            wait_until(lambda: worker.status() == psutil.STATUS_ZOMBIE)


def test_a_killed_worker_is_named_and_the_other_jobs_go_on(folder):
    before = published(folder)
    edit(folder, *NEW_INPUT)
    command = snakemake_command("--cores", "1", "--keep-going", full_log=False)
    with stalled_in("simulate", folder, command) as (run, worker):
        os.kill(worker, signal.SIGKILL)
        assert run.wait(120) == 1
    assert "perhaps for lack of memory" in (folder / "said").read_text()
    assert len(list(folder.glob("out/study/jobs/*.nc"))) == 2 + 1
    assert published(folder) == before


def test_a_worker_that_dies_is_named_by_its_exit_status_or_signal(write, tmp_path):
    write(DYING, "own.py")
    rest = "plugins: [own.py]\ngrid: {cover: [40, 50]}\nfan_out: [cover]"
    write(text(rest, cover="{dist: normal, mean: 50 mm, sd: 0.1 mm}", diffusivity="{model: dies}"))
    said = coverlife_run(tmp_path, "study.yaml", "--", "--cores", "2", "--keep-going", ok=False)
    assert "exit status 3" in said
    assert f"signal {signal.SIGABRT:d}" in said
    assert "memory" not in said


@pytest.mark.parametrize("limit", [10, 18])  # before Snakemake starts, and once jobs run
def test_too_many_open_files_are_named(write, tmp_path, limit):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit))

    write(text())
    words = ["study.yaml", "--", "--cores", "2"]
    said = coverlife_run(tmp_path, *words, ok=False, preexec_fn=few_files, timeout=300)
    assert "Too many open files" in said


def test_an_interrupted_run_says_how_to_go_on(folder):
    edit(folder, *NEW_INPUT)
    with stalled_in("simulate", folder) as (run, _):
        os.killpg(run.pid, signal.SIGINT)
        assert run.wait(120)
    said = (folder / "said").read_text()
    assert "Run again to resume" in said
    assert "Traceback" not in said and "Cover needed" not in said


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
        steps.merge(plan, [first, second], output)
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
    for job in (
        f"simulate:study=study,job={plan.jobs[0].name}",
        f"merge:study=study,digest={plan.digest}",
    ):
        # As a cluster starts a job.
        options = ["--target-jobs", job, "--allowed-rules", job.partition(":")[0], "--force"]
        options += ["--mode", "remote", "--force-use-threads", "--cores", "1"]
        said = snakemake(folder, *options, ok=False)
        assert "changed after this run began" in said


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
    said = capsys.readouterr().err
    (folder / "log").write_text(said[: said.index("\n", said.index("50% done"))])
    assert share_done(folder / "log") == 0.5
