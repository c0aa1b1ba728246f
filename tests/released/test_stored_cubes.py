"""A cube of any release opens whole. Each folder has those that one release wrote."""

from pathlib import Path

import pytest
import xarray as xr
from helpers import assert_holds_all_of, simulate, with_known_scatters

import coverlife
from coverlife.engine.stored_cube import as_cube_of
from coverlife.output.figures.catalogue import figures_of

STORED = Path(__file__).parent
STUDIES = sorted(STORED.glob("*/*.yaml"))

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_a_stored_cube_keeps_its_numbers_gains_the_later_results_and_gives_every_figure(
    path, tmp_path
):
    restored = with_known_scatters(path, tmp_path) if path.stem == "assessed" else path
    study, stored = coverlife.load_study(restored), xr.load_dataset(path.with_suffix(".nc"))
    upgraded = as_cube_of(study, stored)
    xr.testing.assert_equal(upgraded.pf, stored.pf)
    assert upgraded.variables.keys() == simulate(study).variables.keys()
    for figure in figures_of(study):
        assert any(axes.has_data() for axes in coverlife.figure(study, upgraded, figure).axes)


def test_a_treatment_gives_the_stored_cube_and_decision():
    study = coverlife.load_study(STORED / "cc9816b/treated.yaml")
    assert_holds_all_of(simulate(study), STORED / "cc9816b/treated.nc")
    decision = coverlife.decide(study, xr.load_dataset(STORED / "cc9816b/treated.nc"))
    assert_holds_all_of(decision, STORED / "cc9816b/treated_decision.nc")
