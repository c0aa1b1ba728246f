import numpy as np
import pint
import pytest
import xarray as xr
from assessed import PROFILES, P, cores_csv, count, observed
from helpers import DECK, FEW, W, simulate, text
from scipy.special import erfcinv

import coverlife

STUDY = {
    "title": "In a notebook: 50 %",
    "inputs": {
        "cover": {"dist": "normal", "mean": "50 mm", "cv": np.float32(0.25)},
        "surface_chloride": {"dist": "lognormal", "mean": "2.95 kg/m3", "cv": 0.5},
        "critical_chloride": "0.9 kg/m3",
        "diffusivity": {"dist": "lognormal", "mean": "4.5e-13 m2/s", "cv": 0.75},
    },
    "grid": {"cover": np.arange(40, 121, 20), "diffusivity": np.geomspace(1e-13, 1e-12, 3)},
    "sampling": {"samples": np.int64(4096)},
    "optimum_cover": {"design_life": ("50 yr",)},
}


@pytest.fixture(scope="module")
def study():
    return coverlife.load_study(STUDY)


@pytest.fixture(scope="module")
def cube(study):
    return simulate(study)


def test_a_dict_is_a_study_whose_cube_says_how_to_repeat_it(cube, write):
    assert cube.diffusivity.values == pytest.approx([1e-13, 10**-12.5, 1e-12], rel=1e-11, abs=0)
    xr.testing.assert_identical(simulate(coverlife.load_study(write(cube.study_file))), cube)


def test_an_array_keeps_its_unit():
    in_cm = [xr.DataArray([4, 5.5], attrs={"units": "cm"}), pint.Quantity(np.array([4, 5.5]), "cm")]
    for covers in in_cm:
        assert coverlife.load_study(STUDY | {"grid": {"cover": covers}}).grid.covers.values == (
            40,
            55,
        )


def test_a_dicts_faults_name_their_keys():
    with pytest.raises(coverlife.StudyError, match=r"inputs\.cover: '50' has no unit"):
        coverlife.load_study({"inputs": STUDY["inputs"] | {"cover": 50}})


def test_the_optimum_and_a_figure(study, cube):
    with pytest.warns(coverlife.StudyWarning, match="below the least cover"):
        optimum = coverlife.optimum(study, cube)
    line = coverlife.figure(study, cube, "optimum_cover").axes[0].lines[-2]
    assert np.array_equal(line.get_ydata(), optimum.optimum_cover.squeeze(), equal_nan=True)


def test_another_cube_or_figure_is_refused(study, cube):
    for other in (cube.isel(cover=slice(1, None)), cube.sel(cover=60), cube.sortby(-cube.cover)):
        with pytest.raises(coverlife.StudyError, match="not the whole cube"):
            coverlife.optimum(study, other)
    with pytest.raises(coverlife.StudyError, match="Choose from: cover_choice, optimum_cover"):
        coverlife.figure(study, cube, "pf")


def test_samples_are_the_draws_behind_the_cube(study, cube):
    drawn = coverlife.samples(study, cover=60, diffusivity=1e-12)
    front = erfcinv((drawn.critical_chloride / drawn.surface_chloride).clip(max=1))
    assert drawn.initiation_time.values == pytest.approx(
        drawn.cover**2 / (4 * drawn.diffusivity * front**2)
    )
    shares = (drawn.initiation_time <= cube.age).mean("sample")
    assert np.array_equal(shares, cube.pf.sel(cover=60, diffusivity=1e-12).squeeze())
    assert coverlife.samples(study, cover="6 cm").attrs["cover"] == 60
    with pytest.raises(coverlife.StudyError, match="Choose from: 40, 60"):
        coverlife.samples(study, cover=61)
    with pytest.raises(coverlife.StudyError, match="Give one number or label"):
        coverlife.samples(study, cover=[40, 60])


def test_samples_of_an_assessment_are_the_posteriors(write, load):
    write(cores_csv(), "cores.csv")
    study = load(observed(PROFILES, count(4)) + FEW, P)
    drawn, cube = coverlife.samples(study), simulate(study)
    assert (drawn.initiation_time <= 50).mean() == cube.pf.sel(age=50)
    assert drawn.diffusivity.mean().item() == pytest.approx(cube.updated_diffusivity_mean.item())


def test_samples_of_collapse_have_their_own_probability(load):
    study = load("limit_states: [collapse]\nsampling: {samples: 32768}", DECK)
    expected = simulate(study).pf.sel(age=100).item()
    assert coverlife.samples(study).pf_collapse.mean().item() == pytest.approx(expected, rel=0.02)


def test_all_faults_are_listed_at_once_and_none_that_only_follows(refusal):
    rest = "target: {pf: 10}\nage: {until: 50}\ngird: {}\ngrid: {cover.cv: [0.1], height: [1 kg]}"
    said = refusal(
        rest, W, cover="50", diffusivity="{dist: lognormal, mean: 1 mm2/yr}", covr="5 mm"
    )
    places = sorted(line.split(": ")[1] for line in said.splitlines())
    assert places == [
        "age.until",
        "gird",
        "grid.height",
        "inputs.cover",
        "inputs.covr",
        "inputs.diffusivity.dist",
        "target.pf",
    ]


def test_missing_inputs_are_listed_beside_other_faults(refusal):
    said = refusal(
        "", W, cover="50", diffusivity=None, surface_chloride=None, surface_cloride="3 kg/m3"
    )
    assert [" ".join(line.split(": ")[2].split()[:3]) for line in said.splitlines()] == [
        "'50' has no",
        "unknown quantity 'surface_cloride'.",
        "diffusivity is missing,",
    ]


def test_faults_between_sections_are_listed_together(refusal):
    said = refusal(
        "optimum_cover:\npresent_age: 200 yr\ncosts: {repair: 1}\ngrid: {height: [1 m, 2 m]}"
        "\nage: {until: 100 yr}\ntask: research"
    )
    assert len(said.splitlines()) == 4


def test_a_study_in_another_code_page_is_warned_of(write):
    study = coverlife.load_study(write(text("title: Причал").encode("cp1251")))
    assert "is not UTF-8" in study.notices[0].message


@pytest.mark.parametrize("function", [coverlife.simulate, coverlife.samples])
def test_a_path_in_place_of_a_study_is_told_to_be_loaded(function):
    with pytest.raises(coverlife.StudyError, match="load_study"):
        function("wall.yaml")
