"""The two promises, for what commit ee257a7 added: observations, costs and limit states.

The cubes and results/ in ee257a7/ were written by that commit, and are never made again. The
figures, logs and report in results/ are emptied to keep them small.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import assert_holds_all_of, coverlife_run, read_csv, simulate

import coverlife
from coverlife.output.figures.catalogue import figures_of

STORED = Path(__file__).parent / "ee257a7"

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


def test_costs_and_a_plugins_limit_state_give_the_stored_cube():
    cube = simulate(coverlife.load_study(STORED / "priced.yaml"))
    assert_holds_all_of(cube, STORED / "priced.nc")


def test_a_stored_cube_gives_the_stored_optimum():
    study, cube = (
        coverlife.load_study(STORED / "priced.yaml"),
        xr.load_dataset(STORED / "priced.nc"),
    )
    assert_holds_all_of(coverlife.optimum(study, cube), STORED / "priced_optimum.nc")


def test_an_assessment_keeps_its_variables_and_moves_only_within_its_sampling_error():
    new = simulate(coverlife.load_study(STORED / "assessed.yaml"))
    old = xr.load_dataset(STORED / "assessed.nc")
    for name, variable in old.variables.items():
        assert new[name].sizes == variable.sizes
        assert new[name].attrs["units"] == variable.attrs["units"]
    assert (abs(new.pf - old.pf) <= 3 * np.hypot(new.pf_se, old.pf_se)).all()
    for name in ("service_life", "service_life_low", "service_life_high"):
        assert new[name].item() == pytest.approx(old[name].item(), rel=0.03)


@pytest.mark.parametrize("name", ["priced", "assessed"])
def test_a_stored_cube_gives_every_figure(name):
    study = coverlife.load_study(STORED / f"{name}.yaml")
    cube = xr.load_dataset(STORED / f"{name}.nc")
    for figure in figures_of(study):
        assert any(axes.has_data() for axes in coverlife.figure(study, cube, figure).axes)


def test_the_python_names():
    assert {"figure", "fit_profiles", "limit_state", "optimum", "samples"} <= {*coverlife.__all__}


def test_a_run_brings_stored_results_up_to_date(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "released")
    results = folder / "results/stock"
    (old_job,), figures = results.glob("jobs/*.nc"), list(results.glob("figures/*"))
    coverlife_run(folder, "stock.yaml", "--", "--cores", "1")
    assert not old_job.exists()
    assert all(path.stat().st_size for path in figures)
    assert_holds_all_of(xr.load_dataset(results / "cube.nc"), STORED / "results/stock/cube.nc")
    for table in STORED.glob("results/stock/tables/*.csv"):
        assert read_csv(folder / table.relative_to(STORED)) == read_csv(table)
