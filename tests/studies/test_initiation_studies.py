"""The shipped studies against a separate implementation of the same equations."""

import numpy as np
import pytest
from helpers import ROOT, correlation, life_or_cover, probability, shipped, simulate, warned

from coverlife import load_study
from coverlife.answers.optimum import find_optimum
from coverlife.engine.cautions import unreliable_pearson


def test_coast_cover():
    study, cube = shipped("coast_cover")
    assert study.grid.cells > 1000
    found = find_optimum(study, cube).optimum_cover.sel(
        surface_chloride_model="mcgee", cover_cv=0.2, design_life=[50, 100]
    )
    for distance, covers in {20: [60.6, 85.7], 500: [42.3, 59.8], 1000: [28.9, 40.9]}.items():
        assert found.sel(distance=distance).values.ravel() == life_or_cover(covers)


def test_alinaghimaddah():
    cube = shipped("alinaghimaddah_2020")[1].squeeze()
    table = {
        "McGee": [0.283, 0.230, 0.143, 0.070, 0.0116],
        "Ou": [0.087, 0.0029, 0.0023, 0.0001, 0.0],
        "fib": [0.064, 0.023, 0.011, 0.0048, 0.0012],
    }
    for source, row in table.items():
        assert cube.pf.sel(source=source, age=50).values.tolist() == list(map(probability, row))
    lives = cube.service_life.sel(source="McGee").values
    assert lives[:4] == life_or_cover([11.8, 15.6, 29.9, 83.6])
    assert np.isnan(lives[4])
    assert cube.service_life.sel(source=["Ou", "fib"], distance=20).values == life_or_cover(
        [62, 97]
    )
    assert "2.3 % of the draws of cover" in warned(cube)


def test_alinaghimaddah_with_truncated_cover(write):
    content = (ROOT / "config/studies/alinaghimaddah_2020.yaml").read_text(encoding="utf-8")
    cube = simulate(load_study(write(content.replace("50 mm, cv", "50 mm, min: 0 mm, cv"))))
    assert cube.service_life.sel(source="McGee").values[0, :3] == life_or_cover([15.5, 20.3, 37.9])


@pytest.mark.parametrize(
    ("measure", "change", "reference"),
    [
        ("pearson", "none", [0.594, -0.631, -0.195, 0.199]),
        ("pearson", "cover 50 CV 0.1", [0.455, -0.716, -0.222, 0.226]),
        ("pearson", "cover 50 CV 0.2", [0.683, -0.553, -0.171, 0.175]),
        ("pearson", "D 3e-12 CV 0.5", [0.472, -0.644, -0.156, 0.158]),
        ("pearson", "Cs 5 CV 0.15", [0.573, -0.609, -0.285, 0.197]),
        ("pearson", "Ccr 1.4 CV 0.15", [0.549, -0.583, -0.227, 0.352]),
        ("spearman", "none", [0.619, -0.696, -0.193, 0.193]),
    ],
)
def test_hosseini(measure, change, reference):
    found = shipped("hosseini_2015")[1].correlation.sel(measure=measure, change=change).squeeze()
    inputs = ["cover", "diffusivity", "surface_chloride", "critical_chloride"]
    assert found.sel(input=inputs).values == correlation(reference)


def test_hosseini_marks_pearson_where_the_variance_is_infinite():
    cube = shipped("hosseini_2015")[1]
    marked = unreliable_pearson(cube.correlation_se, cube.infinite_share)
    marked = marked.any(["measure", "output", "input"])
    assert marked.change[marked].values.tolist() == ["Cs 2.5 CV 0.1", "Cs 2.5 CV 0.15"]


def test_a_coefficient_that_an_outlier_has_pulled_down_is_always_marked(run):
    cube = run(
        "sensitivity: {measures: [pearson]}\ngrid: {sampling.seed: {from: 0, to: 19, step: 1}}",
        cover="{dist: normal, mean: 50 mm, cv: 0.15}",
        diffusivity="{dist: lognormal, mean: 3e-12 m2/s, cv: 0.35}",
        surface_chloride="{dist: lognormal, mean: 2.5 kg/m3, cv: 0.15}",
        critical_chloride="{dist: lognormal, mean: 1.1 kg/m3, cv: 0.1}",
    )
    marked = unreliable_pearson(cube.correlation_se, 0 * cube.infinite_share).any("input")
    size = abs(cube.correlation.sel(input="surface_chloride"))
    pulled_down = (size < size.max() - 0.04).values
    assert pulled_down.sum() > 10
    assert marked.values[pulled_down].all()
