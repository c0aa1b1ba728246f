"""Run by `make test-slurm`, inside a one-node Slurm."""

import xarray as xr
from helpers import coverlife_run, execute, snakemake, text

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
