"""The two promises, for what commit ee257a7 added: observations, costs and limit states.

The cubes in ee257a7/ were written by that commit, and are never made again.
"""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import assert_holds_all_of, simulate

import coverlife
from coverlife.reading.cf_units import unit_of

STORED = Path(__file__).parent / "ee257a7"

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


def test_costs_and_a_plugins_limit_state_give_the_stored_cube(upgraded):
    cube = simulate(coverlife.load_study(upgraded / "ee257a7/priced.yaml"))
    assert_holds_all_of(cube, STORED / "priced.nc")


def test_a_stored_cube_gives_the_stored_optimum():
    study, cube = (
        coverlife.load_study(STORED / "priced.yaml"),
        xr.load_dataset(STORED / "priced.nc"),
    )
    assert_holds_all_of(coverlife.optimum(study, cube), STORED / "priced_optimum.nc")


def test_an_assessment_keeps_its_variables_and_moves_only_within_its_sampling_error(upgraded):
    new = simulate(coverlife.load_study(upgraded / "ee257a7/assessed.yaml"))
    old = xr.load_dataset(STORED / "assessed.nc")
    for name, variable in old.variables.items():
        assert new[name].sizes == variable.sizes
        assert unit_of(new[name].attrs) == variable.attrs["units"]
    assert (abs(new.pf - old.pf) <= 3 * np.hypot(new.pf_se, old.pf_se)).all()
    for name in ("service_life", "service_life_low", "service_life_high"):
        assert new[name].item() == pytest.approx(old[name].item(), rel=0.03)


def test_the_python_names():
    assert {"figure", "fit_profiles", "limit_state", "optimum", "samples"} <= {*coverlife.__all__}


def test_a_portfolio_gives_the_stored_cube():
    assert_holds_all_of(simulate(coverlife.load_study(STORED / "stock.yaml")), STORED / "stock.nc")
