from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import FEW, FIXED_W, LABELLED, LABELS

from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.render import draw, save

COAST = {"surface_chloride": "{model: mcgee, dist: lognormal, cv: 0.5}", "distance": "200 m"}
GRID = FEW + (
    "optimum_cover: {design_life: [50 yr, 100 yr]}\nsensitivity:\n"
    "grid:\n  distance: [500, 20, 200]\n  cover: {from: 20, to: 120, step: 5}\n"
    "  cover.cv: [0.1, 0.2]\n"
)


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_lines_show_the_cubes_numbers_and_the_title_what_is_held(results):
    found = results(GRID, **COAST)
    figure = draw(found, "pf_initiation")
    assert legend(figure)[:8] == [f"{cover} mm" for cover in (20, 35, 50, 65, 75, 90, 105, 120)]
    assert [axes.get_title() for axes in figure.axes] == [
        f"distance = {d} m" for d in (20, 200, 500)
    ]
    assert "At cover CV = 0.2; 8 of 21 values of cover shown" in figure.get_suptitle()
    expected = found.cube.pf.sel(distance=200, cover=50, cover_cv=0.2).squeeze()
    assert np.array_equal(figure.axes[1].lines[2].get_ydata(), expected)


def test_a_study_chooses_the_layout(results):
    wish = "figures: {optimum_cover: {x: cover.cv, lines: distance, at: {design_life: 50 yr}}}"
    found = results(GRID + wish, **COAST)
    figure = draw(found, "optimum_cover")
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("cover CV", "nominal cover (mm)")
    expected = found.optimum.optimum_cover.sel(distance=200, design_life=50).squeeze()
    assert np.array_equal(axes.lines[1].get_ydata(), expected)
    assert any("EN 1992" in entry for entry in legend(figure))


def test_surface_chloride_follows_the_model(results):
    line = draw(results(GRID, **COAST), "surface_chloride").axes[0].lines[0]
    assert line.get_ydata() == pytest.approx([2.95, 2.415, 1.695], rel=0.002)


def test_labels_stay_text(results, tmp_path):
    found = results(FEW + "title: $5 & <i>$6</i>\ngrid:\n" + LABELLED)
    save(draw(found, "pf_initiation"), tmp_path / "pf")
    texts = [
        "".join(e.itertext()) for e in ElementTree.parse(tmp_path / "pf.svg").iterfind(".//{*}text")
    ]
    assert set(LABELS) <= set(texts)
    assert not any("$5" in text for text in texts)  # the report has the study's title, once


@pytest.mark.parametrize("name", ["pf_initiation", "beta_initiation"])
def test_a_bound_is_shown_where_no_sample_fails(results, name):
    figure = draw(results("", FIXED_W, cover="200 mm"), name)
    assert figure.axes[0].get_legend().get_texts()[0].get_text() == "Pf < 2.3e-5"


@pytest.mark.parametrize(
    ("rest", "inputs"),
    [
        (FEW + "sensitivity:", {}),
        (GRID + "target: {pf: 1e-7}", COAST | {"critical_chloride": "19 kg/m3"}),
        (GRID.replace("[0.1, 0.2]", "[0, 0.2]") + "  diffusivity.dist: [weibull, normal]", COAST),
    ],
    ids=["one cell", "nothing fails", "many dimensions"],
)
def test_every_figure_of_any_grid_is_drawn_with_its_axes_named(results, rest, inputs):
    found = results(rest, **inputs)
    for name in figures_of(found.study):
        figure = draw(found, name)
        figure.draw_without_rendering()
        assert figure.axes[-1].get_xlabel(), name
