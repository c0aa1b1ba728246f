"""The real Snakemake, on a small study."""

import os
import re
import shutil
import sys

import numpy as np
import pytest
import xarray as xr
from helpers import (
    FEW,
    ROOT,
    assert_fresh,
    coverlife_run,
    edit,
    execute,
    life_or_cover,
    probability,
    read_csv,
    rules_run,
    simulate,
    snakemake,
    text,
)

from coverlife import load_study

LATER = ["figures", "figures", "index", "merge", "optimum", "publish_study", "published_study"]
LATER += ["report", "studies", "tables"]
STATEFUL = """import os, pathlib
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import coverlife

IMPORTED_IN = os.getpid()
SURVEY = np.load(pathlib.Path(__file__).with_name("survey.npz"))
POOL = ThreadPoolExecutor(1)
SHORE = POOL.submit(float, 3).result()

@coverlife.model("surface_chloride", chloride_unit="kg/m3")
def surveyed(distance):
    assert os.getpid() == IMPORTED_IN, "forked"  # the harm itself is a race, or a hang
    share = POOL.submit(np.interp, distance, SURVEY["distance"], SURVEY["chloride"])
    return SHORE * share.result()
"""


def test_results(first_run):
    out = first_run / "out/study"
    with xr.open_dataset(out / "cube.nc") as cube:
        assert cube.pf.sel(distance=20, cover=50, age=50).item() == probability(0.185651)
    assert_fresh(first_run)
    covers = [
        float(row["optimum_cover (mm)"]) for row in read_csv(out / "tables/optimum_cover.csv")
    ]
    assert covers == life_or_cover([60.6, 42.3])
    assert len(list(out.glob("jobs/*.nc"))) == 2
    assert (out / "figures/optimum_cover.png").read_bytes().startswith(b"\x89PNG")


def test_a_second_run_does_nothing(first_run):
    assert "Nothing to be done" in snakemake(first_run)


def test_a_new_value_runs_its_own_job_and_what_follows(folder):
    edit(folder, "[20 m, 500 m]", "[20 m, 100 m, 500 m]")
    assert rules_run(snakemake(folder, "--cores", "1")) == sorted([*LATER, "simulate"])
    assert_fresh(folder)


def test_a_new_title_reruns_no_simulation(folder):
    edit(folder, "First", "Second")
    assert rules_run(snakemake(folder, "--dry-run")) == LATER


def test_a_dry_run_lists_an_edited_inputs_jobs_and_writes_no_results(folder):
    def files():
        return {path: path.stat().st_mtime_ns for path in (folder / "out").rglob("*")}

    edit(folder, "14.2 mm2/yr", "15 mm2/yr")
    before = files()
    assert rules_run(snakemake(folder, "--dry-run")).count("simulate") == 2
    assert files() == before


def test_edited_code_reruns_what_it_affects(folder):
    package = shutil.copytree(ROOT / "src/coverlife", folder / "src/coverlife")
    env = os.environ | {"PYTHONPATH": str(package.parent)}
    for file, simulations in (("report/words.py", 0), ("physics/initiation.py", 2)):
        with (package / file).open("a") as source:
            source.write("EDITED = True\n")
        expected = sorted([*LATER, *["simulate"] * simulations])
        assert rules_run(snakemake(folder, "--dry-run", env=env)) == expected


def test_a_bad_study_stops_snakemake_with_its_message(write, tmp_path):
    write(text(cover="50"))
    assert "study.yaml:2: inputs.cover: '50' has no unit" in snakemake(tmp_path, ok=False)


def test_coverlife_run_in_any_folder(write, tmp_path):
    path = write(text("sampling: {samples: 1024}"), "Küste $(x), 'süd' #2.yaml")
    said = coverlife_run(tmp_path, path.name, "--results", "Bridge #2", "--", "--cores", "1")
    assert "Report: Bridge #2/" in said
    cube = xr.load_dataset(tmp_path / "Bridge #2" / path.stem / "cube.nc")
    xr.testing.assert_identical(cube, simulate(load_study(path)))


def test_a_plugin_may_open_files_and_start_threads_at_import(write, tmp_path):
    """Its workers start afresh, as all do on Windows and macOS."""
    np.savez(tmp_path / "survey.npz", distance=[0, 1000], chloride=[1, 0.2])
    write(STATEFUL, "own.py")
    rest = "plugins: [own.py]\ngrid: {distance: [100 m, 400 m]}\nfan_out: [distance]\n" + FEW
    write(text(rest, surface_chloride="{model: surveyed}", distance="300 m"))
    words = ["--results", "out", "--", "--cores", "2"]
    coverlife_run(tmp_path, "study.yaml", *words, timeout=300)
    assert_fresh(tmp_path)


def test_every_rule_says_what_it_does(first_run):
    listed = snakemake(first_run, "--list-rules")
    for rule in (*LATER, "simulate", "all"):
        assert re.search(rf"^{rule}\W+[A-Z]\w+ \w+", listed, re.MULTILINE), rule


def test_the_figures_are_marked_for_snakemakes_own_report(folder):
    snakemake(folder, "--report", "all.html")
    assert "optimum_cover.png" in (folder / "all.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_snakemakes_own_report_never_shows_old_figures(folder):
    edit(folder, "14.2 mm2/yr", "20 mm2/yr")
    assert "out of date" in snakemake(folder, "--report", "all.html", ok=False)
    assert not (folder / "all.html").exists()
    snakemake(folder, "--report", "all.html", "--report-after-run")
    assert (folder / "all.html").exists()
    assert_fresh(folder)


@pytest.mark.slow
def test_the_catalogues_trial_runs(tmp_path):
    shutil.copytree(ROOT / ".test/config", tmp_path / "config")
    command = [sys.executable, "-m", "snakemake", "--snakefile", "workflow/Snakefile"]
    assert "Answer: " in execute([*command, "--directory", tmp_path], ROOT)


def test_an_index_page_of_the_users_own_is_left_alone(folder):
    (folder / "out/index.html").write_text("<title>Mine</title>")
    assert "would be replaced" in snakemake(folder, ok=False)


def test_asking_for_one_file_never_gives_an_old_one(folder):
    edit(folder, "14.2 mm2/yr", "15 mm2/yr")
    shutil.rmtree(folder / ".snakemake")
    assert rules_run(snakemake(folder, "out/study/cube.nc", "--dry-run")).count("simulate") == 2
