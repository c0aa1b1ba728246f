"""Sweeps whose cells were once not what their labels said."""

import numpy as np
import pint
import pytest
import xarray as xr
from helpers import results_of, rows_of, simulate

from coverlife import StudyError, load_study

INPUTS = {
    "cover": "{dist: normal, mean: 50 mm, cv: 0.2}",
    "surface_chloride": "{dist: lognormal, mean: 2.95 kg/m3, cv: 0.5}",
    "critical_chloride": "{dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}",
    "diffusivity": "{dist: lognormal, mean: 14 mm2/yr, cv: 0.5}",
}
RUNS = ",diffusivity.mean (mm2/yr)\n25,10\n40,22\n65,12\n75,30\n"
UNITS = pint.UnitRegistry()


def covers_of(study):
    return study.means("cover").ravel().tolist()


def test_a_column_sets_its_input_also_when_it_labels_the_rows(load, tmp_path):
    (tmp_path / "runs.csv").write_text("cover.mean (mm)" + RUNS)
    study = load("grid: {run: {cases: runs.csv, label: cover.mean}}", INPUTS)
    assert study.grid.parts.values == ("25", "40", "65", "75")
    assert covers_of(study) == [25, 40, 65, 75]


def test_a_first_column_that_may_be_an_input_is_asked_about(load, tmp_path):
    (tmp_path / "runs.csv").write_text("Mean cover (mm)" + RUNS)
    cure = "columns: {Mean cover (mm): cover.mean}"
    with pytest.raises(StudyError) as refusal:
        load("grid: {run: {cases: runs.csv}}", INPUTS)
    assert cure in str(refusal.value)
    assert covers_of(load(f"grid: {{run: {{cases: runs.csv, {cure}}}}}", INPUTS)) == [
        25,
        40,
        65,
        75,
    ]


@pytest.mark.parametrize(
    ("bound", "covers"),
    [("min: 45 mm", [20, 90]), ("min: 45 mm", [50, 90]), ("max: 70 mm", [30, 80])],
)
def test_a_cover_is_not_swept_up_to_a_bound_that_stays_behind(load, bound, covers):
    cover = f"{{dist: normal, mean: 60 mm, sd: 10 mm, {bound}}}"
    with pytest.raises(StudyError, match=f"Remove `{bound[:3]}`"):
        load(f"grid: {{cover: {covers}}}", INPUTS, cover=cover)
    clear = [80, 90] if "min" in bound else [30, 40]
    assert covers_of(load(f"grid: {{cover: {clear}}}", INPUTS, cover=cover)) == clear


@pytest.mark.parametrize("values", ["[5 cm, 6, 7]", "[5, 6 cm, 7]", "{from: 5, to: 8 cm, step: 1}"])
def test_bare_numbers_beside_another_unit_are_refused(load, values):
    with pytest.raises(StudyError, match="has no unit"):
        load(f"grid: {{cover: {values}}}", INPUTS)


@pytest.mark.parametrize(
    "values", ["[40, 50, 6 cm]", "[40 mm, 50, 60]", "[40, 50 millimetres, 60]"]
)
def test_bare_numbers_that_can_only_be_in_the_usual_unit_are_read(load, values):
    assert covers_of(load(f"grid: {{cover: {values}}}", INPUTS)) == [40, 50, 60]


def test_a_modelled_input_is_not_correlated_past_its_model(load):
    rest = "correlations: [{between: [water_cement, diffusivity], spearman: 0.5}]"
    modelled = "{model: life365, dist: lognormal, cv: 0.2}"
    with pytest.raises(StudyError, match="computes diffusivity from the random water_cement"):
        load(rest, INPUTS, diffusivity=modelled, water_cement="{dist: normal, mean: 0.4, sd: 0.04}")
    rest = rest.replace("water_cement", "cover")
    assert load(rest, INPUTS, diffusivity=modelled, water_cement="0.4").copula


def test_long_seeds_keep_their_digits(load):
    seeds = [1718000000001, 1718000000002]
    answer = results_of(
        load(f"grid: {{sampling.seed: {seeds}}}\nsampling: {{samples: 512}}", INPUTS)
    )
    assert answer.cube.sampling_seed.values.tolist() == seeds
    assert [row["sampling_seed"] for row in rows_of(answer, "service_life")] == list(
        map(str, seeds)
    )


def test_sobol_indices_of_a_rare_event_are_unresolved(load):
    rest = "grid: {cover: [50, 180]}\nsensitivity: {measures: [sobol], at: 50 yr}\n"
    cube = simulate(load(rest + "sampling: {samples: 16384}", INPUTS))
    assert 0 < 16384 * cube.pf.sel(cover=180, age=50).item() < 100
    assert cube.sobol_first.sel(cover=180).isnull().all()
    assert cube.sobol_first.sel(cover=50).notnull().all()
    assert "sobol_unresolved" in cube.attrs["notices"]


@pytest.mark.parametrize(
    ("key", "values", "means"),
    [
        ("cover", xr.DataArray(np.array([5.0, 7.0]) * UNITS.cm, dims="x"), [50, 70]),
        ("diffusivity", np.array([2e-13, 1e-12]) * UNITS("m**2/s"), [6.31152, 31.5576]),
        ("ageing_exponent", np.array([20, 40]) * UNITS.percent, [0.2, 0.4]),
    ],
)
def test_an_array_of_pint_keeps_its_unit(key, values, means):
    inputs = {"cover": "50 mm", "diffusivity": "14 mm2/yr", "ageing_exponent": 0.3}
    inputs |= {"surface_chloride": "3 kg/m3", "critical_chloride": "1 kg/m3"}
    inputs |= {"initiation_time": {"model": "ageing_apparent"}}
    study = load_study({"inputs": inputs, "grid": {key: values}})
    assert study.means(key).tolist() == pytest.approx(means)
