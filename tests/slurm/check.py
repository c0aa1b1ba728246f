"""Run by `make test-slurm`, inside a one-node Slurm."""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import psutil
import xarray as xr
from helpers import ROOT, coverlife_run, execute, read_csv, snakemake, text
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
# Without an accounting database, the default way of asking for a job's status hangs.
SLURM = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"]
SLURM += ["--seconds-between-status-checks", "2", "--workflow-profile", "profiles/slurm"]


def test_a_cluster_run_gives_the_local_runs_cube(write, tmp_path):
    write(STUDY), write(PLUGIN, "own.py")
    write("\n".join(["cover_mm", *map(str, range(35, 70))]), "survey.csv")
    snakemake(tmp_path)
    said = coverlife_run(tmp_path, "study.yaml", "--results", "Bridge #2", "--", *SLURM)
    assert len(said.splitlines()) <= 40
    assert said.endswith("Report: Bridge #2/study/report.html\n")

    jobs = execute(["squeue", "--noheader", "--states", "all", "--format", "%T %k"], tmp_path)
    assert jobs.count("COMPLETED rule_simulate") == 2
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
    """The shipped one; or, with COVERLIFE_SLURM_STOCK set to counts or options, the benchmark's."""
    kind = os.environ.get("COVERLIFE_SLURM_STOCK")
    if not kind:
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
            megabytes, rule = (
                float(asked[:-1]) * {"M": 1, "G": 1024}[asked[-1]],
                comment.split("_")[1],
            )
            shares[rule] = max(shares.get(rule, 0), round(peaks[job] / megabytes, 2))
    print("The most that a job used of what it asked for:", shares)
    assert shares.keys() >= {"simulate", "merge", "tables", "figures", "report"}
    assert max(shares.values()) < 1
