"""A cube of any release opens whole. Each folder has those that one release wrote."""

from pathlib import Path

import pytest
import xarray as xr
from helpers import assert_holds_all_of, simulate

import coverlife
from coverlife.engine.stored_cube import as_cube_of
from coverlife.report.figures.catalogue import figures_of

STORED = Path(__file__).parent
STUDIES = sorted(STORED.glob("*/*.yaml"))

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_a_stored_cube_keeps_its_numbers_gains_the_later_results_and_gives_every_figure(
    upgraded, path
):
    study = coverlife.load_study(upgraded / path.relative_to(STORED))
    stored = xr.load_dataset(path.with_suffix(".nc"))
    opened = as_cube_of(study, stored)
    xr.testing.assert_equal(opened.pf, stored.pf)
    assert opened.variables.keys() == simulate(study).variables.keys()
    for figure in figures_of(study):
        assert any(axes.has_data() for axes in coverlife.figure(study, opened, figure).axes)


def test_a_treatment_gives_the_stored_cube_and_decision():
    study = coverlife.load_study(STORED / "cc9816b/treated.yaml")
    assert_holds_all_of(simulate(study), STORED / "cc9816b/treated.nc")
    decision = coverlife.decide(study, xr.load_dataset(STORED / "cc9816b/treated.nc"))
    assert_holds_all_of(decision, STORED / "cc9816b/treated_decision.nc")


def test_a_cube_whose_defaults_have_changed_is_calculated_anew():
    """This one has a constant cover in one case, where a mean now keeps its scatter."""
    study = coverlife.load_study(STORED / "cc9816b/outdated/bare_value.yaml")
    stored = xr.load_dataset(STORED / "cc9816b/outdated/bare_value.nc")
    with pytest.warns(coverlife.StudyWarning, match="calculated anew"):
        opened = as_cube_of(study, stored)
    xr.testing.assert_equal(opened.pf, simulate(study).pf)
    assert opened.service_life.sel(site="thick") < stored.service_life.sel(site="thick")
    with pytest.raises(coverlife.StudyError, match="not the whole cube"):
        as_cube_of(study, stored.isel(site=[0]))
