"""File systems as clusters and offices have them: without locks, read-only, or with files open."""

import errno
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
import xarray as xr
from helpers import (
    FEW,
    assert_fresh,
    coverlife_run,
    edit,
    execute,
    published,
    snakemake,
    snakemake_command,
    text,
)

from coverlife import StudyError
from coverlife.pipeline.publish import publish
from coverlife.pipeline.workspace import Workspace
from coverlife.starter import write_starter

# Root may write anywhere, unless it gives up that right.
AS_A_USER = ["setpriv", "--bounding-set", "-dac_override"] if os.geteuid() == 0 else []
WITHOUT_FLOCK = """import fcntl, os, sys
from pathlib import Path

def unsupported(*_):
    raise OSError({number}, "no locks here")
fcntl.flock = unsupported

from coverlife.pipeline.workspace import Workspace
with Workspace.of([Path("study.yaml")], Path("out")).locked():
    print("held", flush=True)
    sys.stdin.read()
"""


@pytest.mark.slow
@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK], ids=errno.errorcode.get)
def test_without_flock_a_run_is_locked_and_a_killed_one_resumes(folder, number):
    command = [sys.executable, "-W", "error", "-c", WITHOUT_FLOCK.format(number=number)]
    options = {"cwd": folder, "text": True, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, stdin=subprocess.PIPE, **options) as first:
        assert first.stdout.readline() == "held\n"
        assert "another run is writing here" in subprocess.run(command, input="", **options).stdout
        first.kill()
    assert subprocess.run(command, input="", **options).stdout == "held\n"


@pytest.mark.slow
@pytest.mark.parametrize("command", ["snakemake", "coverlife run config/studies/first_study.yaml"])
def test_a_home_folder_that_cannot_be_written(tmp_path, command):
    write_starter(tmp_path, None)
    (tmp_path / "config/studies/first_study.yaml").write_text(text("sampling: {samples: 1024}"))
    (tmp_path / "home").touch()
    env = {key: value for key, value in os.environ.items() if not key.startswith(("XDG", "MPL"))}
    env["HOME"] = str(tmp_path / "home")
    said = execute([sys.executable, "-m", *command.split()], tmp_path, env=env)
    assert "Answer: " in said
    assert "Matplotlib" not in said


@pytest.mark.slow
@pytest.mark.parametrize(
    ("locked", "mode", "cure"),
    [("tables", 0o555, "permissions"), ("report.docx", 0o444, "Make it writable")],
)
def test_a_result_that_is_read_only_costs_none_of_the_earlier_ones(folder, locked, mode, cure):
    before, path = published(folder), folder / "out/study" / locked
    edit(folder, "14.2 mm2/yr", "20 mm2/yr")
    command = [*AS_A_USER, *snakemake_command(full_log=False)]
    path.chmod(mode)
    said = execute(command, folder, ok=False)
    assert f"error: out/study/{locked}" in said and cure in said
    assert published(folder) == before
    path.chmod(0o755)
    execute(command, folder)
    assert_fresh(folder)


def test_whichever_result_is_open_the_earlier_ones_stay_whole(folder, monkeypatch):
    def replace_unless_open(source, target):  # as Windows does
        if held in (source, target):
            raise PermissionError(errno.EACCES, "it is being used by another process")
        return replace(source, target)

    before, replace = published(folder), Path.replace
    edit(folder, "First", "Second")
    (plan,) = Workspace.of([folder / "study.yaml"], folder / "out").plans.values()
    staged = [folder / "out" / name for name in plan.staged]
    for name in plan.result_names:
        (staged[0].parent / name).parent.mkdir(parents=True, exist_ok=True)
        (staged[0].parent / name).write_text("new")
    monkeypatch.setattr(Path, "replace", replace_unless_open)
    for held in list(before)[::4]:
        with pytest.raises(StudyError, match=f"{held.name}: .* Close it"):
            publish(plan, staged, folder / "out" / plan.receipt)
        assert published(folder) == before
    held = None
    publish(plan, staged, folder / "out" / plan.receipt)
    assert published(folder) == dict.fromkeys(before, b"new")


@pytest.mark.slow
def test_a_deleted_result_is_made_again(folder):
    before = published(folder)
    (folder / "out/study/tables/pf.csv").unlink()
    snakemake(folder)
    assert published(folder).keys() == before.keys()


def test_studies_whose_names_differ_only_in_capitals_are_refused(write, tmp_path):
    with pytest.raises(StudyError, match="has the same name"):
        Workspace.of([write(text(), "Quay.yaml"), write(text(), "quay.yml")], tmp_path)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("which"), reason="the Slurm plugin would not load at all")
def test_a_missing_which_is_named(write, tmp_path):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    write(text())
    said = coverlife_run(tmp_path, "study.yaml", ok=False, env=os.environ | {"PATH": str(tmp_path)})
    assert "needs the program `which`" in said


@pytest.mark.parametrize(
    "folder",
    ["{x}", *(pytest.param(x, marks=pytest.mark.slow) for x in ("<x>", "from_the_future"))],
)
def test_a_study_that_snakemake_could_not_take_as_an_input_runs_and_reruns(tmp_path, folder):
    study = tmp_path / folder / "study.yaml"
    study.parent.mkdir()
    for cover in (50, 80):
        study.write_text(text(FEW, cover=f"{cover} mm"))
        if folder == "from_the_future":
            os.utime(study, (time.time() + 7200,) * 2)
        coverlife_run(tmp_path, f"{folder}/study.yaml")
        assert xr.load_dataset(tmp_path / "results/study/cube.nc").input_cover_mean == cover
    assert "Nothing to be done" in coverlife_run(tmp_path, f"{folder}/study.yaml")


def test_a_missing_profile_of_the_users_is_named(tmp_path):
    (tmp_path / "study.yaml").write_text(text(FEW))
    assert "nope" in coverlife_run(tmp_path, "study.yaml", "--", "--profile", "nope", ok=False)
