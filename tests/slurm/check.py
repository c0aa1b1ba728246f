"""Run by `make test-slurm`, inside a one-node Slurm."""

import sys

import xarray as xr
from helpers import ROOT, execute, snakemake, text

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
POLLING = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"]
POLLING += ["--seconds-between-status-checks", "2"]


def test_a_cluster_run_gives_the_local_runs_cube(write, tmp_path):
    write(STUDY), write(PLUGIN, "own.py")
    write("\n".join(["cover_mm", *map(str, range(35, 70))]), "survey.csv")
    snakemake(tmp_path)
    profile = ["--workflow-profile", str(ROOT / "profiles/slurm")]
    run = [sys.executable, "-m", "coverlife", "run", "study.yaml", "--results", "cluster"]
    execute([*run, "--", *profile, *POLLING], tmp_path)

    jobs = execute(["squeue", "--noheader", "--states", "all", "--format", "%T %k"], tmp_path)
    assert jobs.count("COMPLETED rule_simulate") == 2
    local, cluster = (xr.load_dataset(tmp_path / d / "study/cube.nc") for d in ("out", "cluster"))
    xr.testing.assert_identical(cluster, local)
