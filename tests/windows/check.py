"""Run by `make test-windows`, with a Windows Python under Wine."""

import subprocess
from pathlib import Path

import pytest
import xarray as xr
from helpers import FEW, LABELLED, LABELS, execute, published, simulate, text, write_two_way_study

import coverlife

STUDY, RESULTS = "Łódź quay, süd.yaml", "wyniki/Łódź"
GRID = f"grid:\n  cover: [40, 60, 80, 100]\n{LABELLED}      Łódź 海: {{diffusivity.mean: 9}}\n"
HOLD = "import sys; file = open(sys.argv[1]); print('open', flush=True); sys.stdin.read()"


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "OneDrive - Müller 海").mkdir()
    return folder


def wine(folder, *words, ok=True):
    return execute(["wine", *words], folder, ok, stdin=subprocess.DEVNULL, timeout=900)


def assert_is_nearly_cube_of(study, cube):
    """Windows has its own mathematical library, whose last bit may move a sample across an age."""
    here, there = simulate(coverlife.load_study(study)), xr.load_dataset(cube)
    xr.testing.assert_allclose(there.pf, here.pf, rtol=0, atol=1.01 / here.samples.min().item())
    xr.testing.assert_allclose(there.service_life, here.service_life, rtol=1e-3)
    assert there.variables.keys() == here.variables.keys()


def test_bare_snakemake_runs_a_grid_that_is_cut_two_ways_to_its_diagrams(folder):
    study = write_two_way_study(folder)
    with (folder / "Snakefile").open("a") as snakefile:
        snakefile.write('\nrule own:\n    output: "own.txt"\n    run: Path(output[0]).touch()\n')
    assert "Answer: " in wine(folder, "snakemake")
    assert_is_nearly_cube_of(study, folder / "results/coast_cover/cube.nc")
    for name in ("results/coast_cover/figures/optimum_cover.png", "own.txt"):
        assert (folder / name).exists()
    assert "Nothing to be done" in wine(folder, "python", "-m", "snakemake")
    # Windows allows 260 letters, of which a folder on OneDrive may take half.
    assert max(len(str(path.relative_to(folder))) for path in folder.rglob("*")) < 110


def test_labels_and_folders_beyond_ascii_and_a_result_that_is_open(folder):
    def write_study(cover):
        rest = f"title: Łódź ≤ 海\n{FEW}{GRID}optimum_cover:\nfan_out: [site]"
        study.write_text(text(rest, cover=f"{{dist: normal, mean: 60 mm, cv: {cover}}}"), "utf-8")

    study, results = folder / STUDY, folder / RESULTS / Path(STUDY).stem
    run = ["coverlife", "run", STUDY, "--results", RESULTS]
    write_study(0.2)
    said = wine(folder, *run, "--full-log")
    assert "Łódź ≤ 海" in said and "Łódź quay, süd" in said and "\\u2264" not in said
    assert xr.load_dataset(results / "cube.nc").site.values.tolist() == [*LABELS, "Łódź 海"]
    assert "Łódź 海" in (results / "tables/pf.csv").read_text("utf-8")
    assert "Łódź ≤ 海" in (results / "report.html").read_text("utf-8")

    before = published(folder, results)
    write_study(0.1)
    command = ["wine", "python", "-c", HOLD, "tables/pf.csv"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=results, **pipes) as excel:
        assert excel.stdout.readline().startswith(b"open")
        said = wine(folder, *run, ok=False)
    assert "pf.csv: could not be written" in said and "Close it" in said
    assert published(folder, results) == before
    wine(folder, *run)
    assert_is_nearly_cube_of(study, results / "cube.nc")
