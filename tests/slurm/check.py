"""Run by `make test-slurm`, inside a one-node Slurm."""

import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import psutil
import pytest
import xarray as xr
from helpers import (
    FEW,
    ROOT,
    assert_is_cube_of,
    coverlife_run,
    execute,
    read_csv,
    snakemake,
    text,
    write_two_way_study,
)
from stocks import SEVEN_OPTIONS, stock_csv, stock_rows, stock_study

PLUGIN = """import coverlife

@coverlife.model("surface_chloride", chloride_unit="kg/m3")
def falling(distance):
    return 3 / (1 + distance / 400)
"""
STUDY = text(
    """plugins: [own.py]
grid:
  surface_chloride.model: [mcgee, falling]
  distance: [20 m, 500 m]
sampling: {samples: 16384}
fan_out: [surface_chloride.model]""",
    surface_chloride="{model: mcgee, dist: lognormal, cv: 0.5}",
    cover="{data: survey.csv, dist: normal}",
)
SLOW_FIRST_TASK = """import os, pathlib, sys, time
if os.environ.get("SLURM_ARRAY_TASK_ID") == "1" and not os.path.exists("waited"):
    pathlib.Path("waited").touch()
    time.sleep(30)
"""
KILLED_ONCE = """import os, signal
import coverlife

@coverlife.model("diffusivity")
def killed_once(cover):
    if "SLURM_JOB_ID" in os.environ and cover.size > 100 and cover.mean() > 55:
        if not os.path.exists("killed"):
            open("killed", "w").close()
            os.kill(os.getpid(), signal.SIGKILL)  # as when its memory runs out
    return 14 + 0 * cover
"""
ODD_CASES = """{"Süd, 海": {cover.mean: 50}, 'a "b" $c': {cover.mean: 60}}"""
# Without an accounting database, the default way of asking for a job's status hangs.
SLURM = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"]
SLURM += ["--seconds-between-status-checks", "2", "--workflow-profile", "profiles/slurm"]


def submitted(folder):
    """The state, array, memory, time limit and comment of each job that was started in a folder."""
    listed = execute(["squeue", "-h", "-r", "-t", "all", "-o", "%Z|%T|%F|%m|%l|%k"], folder)
    rows = (line.split("|") for line in listed.splitlines())
    return [row[1:] for row in rows if row[0] == str(folder)]


def test_a_grid_that_is_cut_two_ways_runs_in_arrays_with_no_home_folder(tmp_path):
    """With fewer places than jobs, and a first job that ends long after its array's second."""
    study = write_two_way_study(tmp_path)
    (tmp_path / "home").touch()
    (tmp_path / "sitecustomize.py").write_text(SLOW_FIRST_TASK)
    env = {key: value for key, value in os.environ.items() if not key.startswith("XDG")}
    env |= {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path)}
    options = [*SLURM, "--slurm-array-jobs", "all", "--jobs", "10", "--retries", "0"]
    command = [sys.executable, "-m", "snakemake", *options, "--latency-wait", "3"]
    execute(command, tmp_path, env=env, timeout=900)
    assert_is_cube_of(study, tmp_path / "results/coast_cover/cube.nc")
    assert (tmp_path / "results/coast_cover/figures/optimum_cover.png").exists()
    arrays = Counter(row[1] for row in submitted(tmp_path) if "rule_simulate" in row[-1])
    assert arrays.total() == 16 and max(arrays.values()) == 10
    assert (tmp_path / "waited").exists()


def test_a_retry_asks_for_more_and_odd_names_do_no_harm(write, tmp_path):
    write(KILLED_ONCE, "own.py")
    rest = f"plugins: [own.py]\n{FEW}grid:\n  site:\n    cases: {ODD_CASES}\nfan_out: [site]"
    study = write(text(rest, diffusivity="{model: killed_once}"), "Küste's 50%, süd.yaml")
    write(f'studies: ["{study.name}"]', "own.yaml")
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", *SLURM[:-1]]
    command += [ROOT / "profiles/slurm", "--configfile", "own.yaml", "--slurm-array-jobs", "all"]
    execute(command, tmp_path, timeout=900)
    assert_is_cube_of(study, tmp_path / "results" / study.stem / "cube.nc")
    asked = [row[2:4] for row in submitted(tmp_path) if "rule_simulate" in row[-1]]
    (first, count), (retry, _) = Counter(map(tuple, asked)).most_common()
    assert count == 2
    assert (megabytes(retry[0]), first[1], retry[1]) == (2 * megabytes(first[0]), "10:00", "20:00")


def megabytes(asked):
    return float(asked[:-1]) * {"M": 1, "G": 1024}[asked[-1]]


def test_a_cluster_run_gives_the_local_runs_cube(write, tmp_path):
    write(STUDY), write(PLUGIN, "own.py")
    write("\n".join(["cover_mm", *map(str, range(35, 70))]), "survey.csv")
    snakemake(tmp_path)
    said = coverlife_run(
        tmp_path,
        "study.yaml",
        "--results",
        "Bridge #2",
        "--",
        *SLURM,
        "--slurm-array-jobs",
        "simulate",
    )
    assert len(said.splitlines()) <= 40
    assert said.endswith("Report: Bridge #2/study/report.html\n")

    simulations = [row for row in submitted(tmp_path) if "rule_simulate" in row[-1]]
    assert [row[0] for row in simulations] == ["COMPLETED"] * 2
    assert simulations[0][1] == simulations[1][1]
    local, cluster = (xr.load_dataset(tmp_path / d / "study/cube.nc") for d in ("out", "Bridge #2"))
    xr.testing.assert_identical(cluster, local)

    damaged = min(tmp_path.glob("Bridge #2/study/jobs/*.nc"))
    damaged.write_bytes(b"")
    said = coverlife_run(
        tmp_path,
        "study.yaml",
        "--results",
        "Bridge #2",
        "--",
        *SLURM,
        "--forcerun",
        "merge",
        "--retries",
        "0",
        ok=False,
    )
    assert f"{damaged.name}: this job file is missing or damaged" in said
    assert "Log: Bridge #2/study/logs/merge-" in said


def _memory_by_job():
    """Resident MB, with shared pages counted for each process, as a cluster may count them."""
    found = Counter()
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if job := process.environ().get("SLURM_JOB_ID"):
                found[job] += process.memory_info().rss / 2**20
    return found


def _stock(write):
    """COVERLIFE_SLURM_STOCK is `shipped`; or `counts` or `options`, for one of the benchmark's."""
    if not (kind := os.environ.get("COVERLIFE_SLURM_STOCK")):
        pytest.skip("it takes minutes. Set COVERLIFE_SLURM_STOCK=shipped")
    if kind == "shipped":
        return ROOT / "config/studies/harbour_stock.yaml", 20
    count, options = {"counts": (1000, ""), "options": (100, SEVEN_OPTIONS)}[kind]
    write(stock_csv(stock_rows(count)), "stock.csv")
    more = ("yearly_budget: 1e6", "sampling: {samples: 16384}") if options else ()
    return write(stock_study(options, *more)), count


def test_a_stock_is_planned_within_the_memory_that_its_jobs_ask_for(write, tmp_path):
    (study, count), peaks = _stock(write), Counter()
    with ThreadPoolExecutor() as pool:
        run = pool.submit(coverlife_run, tmp_path, study, "--", *SLURM)
        while wait([run], 0.2).not_done:
            peaks |= _memory_by_job()
    assert "The backlog of repairs" in run.result()
    assert len(read_csv(tmp_path / f"results/{study.stem}/tables/plan.csv")) == count

    listed = execute(["squeue", "--noheader", "--states", "all", "--format", "%i %m %k"], tmp_path)
    shares = {}
    for job, asked, comment in (line.split(maxsplit=2) for line in listed.splitlines()):
        if job in peaks:
            rule = comment.split("_")[1]
            shares[rule] = max(shares.get(rule, 0), round(peaks[job] / megabytes(asked), 2))
    print("The most that a job used of what it asked for:", shares)
    assert shares.keys() >= {"simulate", "merge", "tables", "figures", "report"}
    assert max(shares.values()) < 1
