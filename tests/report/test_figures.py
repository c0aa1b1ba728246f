import re
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import FEW, FIXED_W, LABELLED, LABELS, ROOT, results_of, text
from matplotlib.text import Text

import coverlife
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.render import draw, save

COAST = {"surface_chloride": "{model: mcgee, dist: lognormal, cv: 0.5}", "distance": "200 m"}
GRID = FEW + (
    "optimum_cover: {design_life: [50 yr, 100 yr]}\nsensitivity:\n"
    "grid:\n  distance: [500, 20, 200]\n  cover: {from: 20, to: 120, step: 5}\n"
    "  cover.cv: [0.1, 0.2]\n"
)


UNCERTAIN = {"diffusivity": "{dist: lognormal, mean: 10 mm2/yr, cv: 0.4, uncertainty: {within: 3}}"}
# The zones are listed from the soundest to the worst, each with the share of it that corrodes.
ZONES = {"Deck": 0.01, "Pier": 0.15, "Edge beam": 0.4}
BRIDGE = """sampling: {samples: 256}
year_built: 1991
present_year: 2026
costs: {currency: EUR, horizon: 50 yr, discount_rate: 3 %, repair: 900}
grid:
  zone: {cases: {Deck: {costs.area: 900}, Pier: {costs.area: 240}, Edge beam: {costs.area: 160}}}
  option:
    cases:
      do nothing: {}
      new cover: {replaced_depth: 20 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 120}
  treatment_delay: [0 yr, 10 yr]
observations:
"""
DESIGN = FEW + "task: design\noptimum_cover: {design_life: [80 yr, 30 yr]}\n"


@pytest.fixture(scope="module")
def bridge(tmp_path_factory):
    """Three zones with a half-cell map each, and a treatment at two times."""
    folder, study = tmp_path_factory.mktemp("bridge"), BRIDGE
    for number, (zone, share) in enumerate(ZONES.items()):
        readings = np.where(np.arange(200) < 200 * share, -450, -150) - np.arange(200) % 7
        rows = [["y", *range(20)], *([y, *row] for y, row in enumerate(readings.reshape(20, 10).T))]
        (folder / f"{number}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
        study += f"  - {{potentials: {number}.csv, case: {zone}, year: 2026, below: -350 mV, "
        study += "spacing: 1 m, patch: 1 m, rows: 2-11}\n"
    (folder / "study.yaml").write_text(text(study, **UNCERTAIN))
    return results_of(coverlife.load_study(folder / "study.yaml"))


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_lines_show_the_cubes_numbers_and_the_title_what_is_held(results):
    found = results("task: research\n" + GRID, **COAST)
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


@pytest.mark.parametrize("name", ["assessment_initiation", "options"])
def test_each_zone_has_a_panel_of_calendar_years_and_the_worst_comes_first(bridge, name):
    panels = draw(bridge, name).axes
    assert [axes.get_title() for axes in panels] == ["Edge beam", "Pier", "Deck"]
    assert panels[-1].get_xlabel() == "year"
    for axes, part in zip(panels, bridge.lead.parts, strict=True):
        untreated = next(line for line in axes.lines if line.get_linestyle() == "-")
        assert np.interp(2026, *untreated.get_data()) == pytest.approx(part.pf_today)


def test_each_zone_has_its_map_and_the_worst_comes_first(bridge):
    maps = [draw(bridge, name) for name in ("half_cell", "half_cell_2", "half_cell_3")]
    for figure, zone in zip(maps, reversed(ZONES), strict=True):
        assert figure.get_suptitle() == f"Half-cell potentials, {zone}"
        assert (figure.axes[0].images[0].get_array() < -350).mean() == ZONES[zone]
        assert "in 2026" in figure.axes[0].get_title()


def test_the_ranking_runs_from_today_to_the_year_of_each_limit(bridge):
    (axes,) = draw(bridge, "risk").axes
    years = [part.limit_year for part in bridge.lead.parts]
    assert [int(label.get_text()) for label in axes.texts] == years
    assert {bar.get_x() for bar in axes.patches} == {2026}
    ends = [bar.get_x() + bar.get_width() for bar in axes.patches]
    assert ends == pytest.approx(years, abs=1)


def test_the_recommended_option_is_marked_though_it_is_to_do_nothing(bridge):
    deck, panel = bridge.lead.parts[-1], draw(bridge, "options").axes[-1]
    assert deck.recommended.does_nothing
    (marked,) = (line for line in panel.lines if line.get_linewidth() > 5)
    assert np.array_equal(marked.get_xydata(), panel.lines[0].get_xydata())


def test_a_clients_figures_say_nothing_about_the_software(bridge):
    for name, planned in figures_of(bridge.study).items():
        texts = [each.get_text() for each in draw(bridge, name).findobj(Text)]
        said = " ".join([*texts, planned.caption(bridge.study)])
        assert not re.search(r"\b(grid|cases?|preset|At|(zone|option) =)\s", said), name
    assert draw(bridge, "assessment_initiation").get_suptitle().endswith("With no treatment")
    assert draw(bridge, "treatment_timing").get_suptitle().endswith("For the zone “Edge beam”")


def test_the_choice_of_cover_shows_every_rival_and_rings_the_recommended_one(results):
    mixes = ", ".join(f"m{i}: {{diffusivity.mean: {2 + i / 4}}}" for i in range(10))
    found = results(
        f"{DESIGN}costs: {{per_mm: 1, repair: 400, discount_rate: 3 %}}\nroles: {{mix: option}}\n"
        f"grid: {{mix: {{cases: {{{mixes}}}}}, cover: {{from: 20, to: 120, step: 10}}}}"
    )
    figure, best = draw(found, "cover_choice"), found.lead.cover
    assert legend(figure)[:10] == [design.name for design in found.lead.rivals]
    assert "80 years" in figure.get_suptitle()
    curves = [line for line in figure.axes[0].lines if len(line.get_xdata()) > 2]
    assert len({(line.get_color(), line.get_linestyle()) for line in curves}) == 10
    (ring,) = (line for line in figure.axes[0].lines if line.get_fillstyle() == "none")
    assert ring.get_xydata().tolist() == [[best.nominal, best.outlook.pf]]


def test_a_figure_is_held_at_the_design_life_of_the_headline(results):
    wish = "figures: {optimum_cover: {x: distance, lines: cover.cv, panels: criterion}}\n"
    grid = "grid: {distance: [20, 500], cover.cv: [0.1, 0.2], cover: {from: 20, to: 150, step: 10}}"
    found = results(DESIGN + wish + grid, **COAST)
    assert found.lead.cover.design_life == 80
    figure = draw(found, "optimum_cover")
    expected = found.optimum.optimum_cover.sel(design_life=80, cover_cv=0.1).squeeze()
    assert np.array_equal(figure.axes[0].lines[0].get_ydata(), expected)
    assert "80 yr" in figure.get_suptitle()


@pytest.mark.parametrize("name", ["coast_cover", "fib34_splash", "matsushima_1995"])
def test_a_shipped_study_holds_its_main_figure_at_the_design_life_of_its_headline(name):
    study = coverlife.load_study(ROOT / f"config/studies/{name}.yaml")
    held = figures_of(study)["optimum_cover"].layout.at["design_life"]
    assert study.optimum.design_lives[held] == study.design_life
