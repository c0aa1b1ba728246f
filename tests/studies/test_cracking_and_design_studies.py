"""The shipped studies against a separate implementation of the same equations."""

import pytest
from helpers import (
    ROOT,
    correlation,
    life_or_cover,
    probability,
    read_csv,
    shipped,
    snakemake,
)

from coverlife.answers.optimum import find_optimum


def test_matsushima():
    study, cube = shipped("matsushima_1995")
    slab = cube.pf.sel(member="slab", cover=40, age=50).values.ravel().tolist()
    assert slab == list(map(probability, [0.291, 0.716, 0.932, 0.985]))
    found = find_optimum(study, cube).optimum_cover.sel(design_life=50).squeeze()
    assert found.sel(member="slab").values == life_or_cover([37.8, 58.9, 76.9, 92.4])
    assert found.sel(member="column").values == life_or_cover([49.2, 70.4, 88.4, 103.8])


@pytest.mark.slow
def test_matsushimas_4_and_8_cm_come_out_of_the_workflow(tmp_path):
    snakemake(tmp_path, studies=ROOT / "config/studies/matsushima_1995.yaml")
    covers = {
        (row["member"], row["surface_chloride (kg/m3)"]): row["specified_cover (mm)"]
        for row in read_csv(tmp_path / "out/matsushima_1995/tables/optimum_cover.csv")
        if row["design_life (yr)"] == "50"
    }
    assert [covers[member, cs] for member in ("slab", "column") for cs in ("5", "20")] == [
        *("40", "80"),
        *("50", "90"),
    ]


def test_sengul():
    cube = shipped("sengul_2011")[1].sel(diffusivity=6e-12, critical_chloride=1).squeeze()
    lives = cube.service_life.sel(surface_chloride=4, cover=[50, 70])
    assert lives.values == life_or_cover([32.6, 89.2])
    found = cube.pf.sel(age=50, cover=50, surface_chloride=[2, 6]).values.tolist()
    assert found == [probability(0.012), probability(0.363)]


def test_sengul_without_ageing(run):
    means = {"cover": "50 mm", "diffusivity": "6e-12 m2/s"}
    means |= {"surface_chloride": "4 %binder", "critical_chloride": "1 %binder"}
    inputs = {name: f"{{dist: normal, mean: {mean}, cv: 0.1}}" for name, mean in means.items()}
    assert run("", inputs).service_life.item() == life_or_cover(3.5)


@pytest.mark.parametrize(
    ("model", "bar", "cover", "cover_cv", "current_cv", "reference"),
    [
        ("webster", 16, 75, 0.1, 0.1, 0.321),
        ("webster", 16, 75, 0.2, 0.1, 0.608),
        ("webster", 57, 40, 0.1, 0.3, 0.143),
        ("webster", 57, 40, 0.2, 0.3, 0.374),
        ("rodriguez", 10, 75, 0.2, 0.1, 0.57),
        ("rodriguez", 10, 40, 0.2, 0.1, 0.54),
        ("alonso", 10, 75, 0.2, 0.1, 0.60),
    ],
)
def test_hosseini_cracking(model, bar, cover, cover_cv, current_cv, reference):
    found = shipped("hosseini_2015_cracking")[1].output_correlation.sel(
        critical_penetration_model=model,
        bar_diameter=bar,
        cover=cover,
        cover_cv=cover_cv,
        corrosion_current_cv=current_cv,
    )
    assert found.item() == correlation(reference)


def test_fib34_splash():
    study, cube = shipped("fib34_splash")
    found = cube.pf.sel(preset_binder="cem_iii_b", cover=60, age=[25, 50, 100]).values.ravel()
    assert found.tolist() == list(map(probability, [0.0224, 0.0714, 0.148]))
    assert (find_optimum(study, cube).status.sel(preset_binder="cem_iii_b") == "ok").all()
