"""The two promises: what worked with format 1 still works, and gives the same numbers.

The cubes and fits.csv in format_1/ were written by commit 2e9869b, and are never made again.
"""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import assert_holds_all_of, read_csv, simulate

import coverlife
from coverlife.answers.optimum import find_optimum
from coverlife.cli import main

STORED = Path(__file__).parent / "format_1"


@pytest.fixture
def folder(upgraded, monkeypatch):
    monkeypatch.chdir(upgraded / "format_1")
    return Path.cwd()


@pytest.mark.parametrize("name", ["plugged", "design", "town"])
def test_studies_and_plugins_give_the_stored_cubes(folder, name):
    new = simulate(coverlife.load_study(folder / f"{name}.yaml"))
    old = xr.load_dataset(STORED / f"{name}.nc")
    for index in (key for key in old.data_vars if key.startswith("sobol_")):
        # The release gave indices even from a handful of samples, which are now left out.
        pf = old.pf.isel(age=-1, drop=True)
        is_rare = old.samples * np.minimum(pf, 1 - pf) < 128
        assert new[index].notnull().any()
        new[index] = new[index].where(new[index].notnull() | ~is_rare, old[index])
    assert_holds_all_of(new, STORED / f"{name}.nc")


def test_a_stored_cube_gives_the_stored_optimum(folder):
    study, cube = coverlife.load_study(folder / "design.yaml"), STORED / "design.nc"
    assert_holds_all_of(find_optimum(study, xr.load_dataset(cube)), STORED / "design_optimum.nc")


def test_the_python_names():
    released = "SNAKEFILE Capacity CorrosionLaw Quantity StudyError StudyWarning Valid load_study"
    assert {*released.split(), "model", "simulate"} <= set(coverlife.__all__)
    assert all(getattr(coverlife, name) for name in coverlife.__all__)
    assert Path(coverlife.SNAKEFILE).is_file()


def test_the_commands(folder, capsys):
    assert main(["check", "plugged.yaml", "design.yaml", "town.yaml"]) == 0
    assert main(["models", "plugged.yaml"]) == 0
    assert "decay  [user]" in capsys.readouterr().out
    assert main(["init", "starter"]) == 0
    assert main(["check", "starter/config/studies/first_study.yaml"]) == 0


def test_fit_takes_its_flags_and_gives_the_stored_table(folder):
    flags = ["--age", "12 yr", "--initial", "0.02", "--skip-outer", "1", "--from-depth", "1 mm"]
    flags += ["--by", "core", "--unit", "%concrete", "--results", "fit"]
    assert main(["fit", "cores.csv", *flags]) == 0
    found = read_csv(folder / "fit/cores_fit/fits.csv")
    for new, old in zip(found, read_csv(STORED / "fits.csv"), strict=True):
        del old["note"]
        assert new.items() >= old.items()
    assert (folder / "fit/cores_fit/inputs.yaml").is_file()
