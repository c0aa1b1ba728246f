"""Shapes, build-up, barriers and Life-365's preset, through whole studies."""

import numpy as np
import pytest
from helpers import CRACKING, DECK, FEW, W, probability, simulate, single, warned

from coverlife.engine.preview import Preview
from coverlife.engine.work import Workload
from coverlife.study.code_cover import code_cover, exposure_of

H = {
    "initiation_time": "{model: life365}",
    "cover": "50 mm",
    "diffusivity": "150 mm2/yr",
    "ageing_exponent": 0.3,
    "temperature": "293 K",
    "temperature_coefficient": "4210 K",
    "surface_chloride": "0.8 %concrete",
    "critical_chloride": "0.08 %concrete",
}
SCATTERED_H = H | {
    "build_up_time": "10 yr",
    "cover": "{dist: normal, mean: 60 mm, cv: 0.15}",
    "diffusivity": "{dist: lognormal, mean: 150 mm2/yr, cv: 0.25}",
    "surface_chloride": "{dist: lognormal, mean: 0.8 %concrete, cv: 0.3}",
    "critical_chloride": "{dist: lognormal, mean: 0.08 %concrete, cv: 0.2}",
    "ageing_exponent": "{dist: beta, mean: 0.3, sd: 0.075, min: 0, max: 1}",
}
SHAPES = "grid: {geometry.model: [face, corner, column]}\n"
LIFE_365 = "preset: {standard: life365, zone: spray}\n"
SITE = {"water_cement": 0.42, "cover": "60 mm", "temperature": "15 degC"}


def times(study):
    cells = np.ndindex(study.grid.shape)
    return [float(Preview(study, index).values("initiation_time")[0]) for index in cells]


def barrier(efficiency, life, applications):
    names = ("build_up_time", "barrier_efficiency", "barrier_life", "barrier_applications")
    return dict(zip(names, ("10 yr", efficiency, f"{life} yr", applications), strict=True))


@pytest.mark.parametrize(
    ("inputs", "years"),
    [
        ({}, [9.147, 5.669, 8.131]),
        ({"build_up_time": "10 yr"}, [18.226, 13.418, 16.881]),
        ({"build_up_time": "30 yr"}, [30.226, 22.292, 28.116]),
        (barrier(0.9, 5, 3), [24.465, 18.574, 22.887]),
        (barrier(1, 20, 1), [29.558, 23.912, 28.035]),
    ],
)
def test_h(load, inputs, years):
    study = load(SHAPES, H | inputs, column_diameter="400 mm")
    assert study.notices == ()
    assert times(study) == single(years)


def test_h_with_scatter(run):
    pf = run("grid: {geometry.model: [face, corner]}", SCATTERED_H).pf.squeeze()
    expected = [0.0185, 0.0804, 0.3041, 0.5455, 0.5843, 0.7960, 0.8533, 0.9521, 0.9834, 0.9971]
    assert pf.sel(age=[10, 20, 30, 50, 100]).values.ravel().tolist() == list(
        map(probability, expected)
    )


def test_w_at_a_corner_and_its_face_unchanged(run):
    pf = run("grid: {geometry.model: [face, corner]}").pf.squeeze()
    corner = pf.sel(geometry_model="corner", age=[25, 50, 100]).values.tolist()
    assert corner == list(map(probability, [0.1498, 0.3861, 0.6662]))
    assert np.array_equal(pf.sel(geometry_model="face"), run().pf.squeeze())


@pytest.mark.parametrize(
    "model", ["fick", "fick_additive", "ageing_apparent", "ageing_integrated", "fib34", "life365"]
)
def test_each_clock_agrees_with_its_closed_form(load, model):
    inputs = H | {"initiation_time": f"{{model: {model}}}", "initial_chloride": "0.03 %concrete"}
    inputs |= {"temperature": "8 degC" if model in ("fib34", "life365") else None}
    inputs |= {"convection_depth": "9 mm"}
    inputs |= {"ageing_exponent": None if "fick" in model else 0.3}
    closed, general = times(load("grid: {build_up_time: [0 yr, 1e-12 yr]}", inputs))
    assert general == pytest.approx(closed, rel=2e-4)


def test_a_convection_depth_shortens_the_cover_and_the_radius(load):
    column = H | {"initiation_time": "{model: fib34}", "geometry": "{model: column}"}
    skinned = load("", column, convection_depth="10 mm", column_diameter="300 mm")
    assert times(skinned) == times(load("", column, cover="40 mm", column_diameter="280 mm"))


def test_later_stages_sensitivity_and_the_optimum_build_on_it(run):
    rest = (
        FEW + "limit_states: [initiation, cracking, collapse]\nage: {until: 60 yr, step: 20 yr}\n"
    )
    rest += "sensitivity: {measures: [spearman, sobol]}\ngrid: {geometry.model: [face, corner]}"
    inputs = DECK | CRACKING | {"initiation_time": None, "bar_diameter": "25 mm"}
    cube = run(rest, inputs, build_up_time="{dist: lognormal, mean: 10 yr, cv: 0.8}")
    assert (cube.pf.sel(age=60).diff("geometry_model") > 0).all()
    assert (cube.correlation.sel(input="build_up_time") > 0.02).all()
    assert (cube.sobol_total.sel(input="build_up_time", limit_state="initiation") > 0.01).all()


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        (barrier(0.9, 5, 1) | {"build_up_time": None}, "with no build-up time it would do nothing"),
        (barrier(0.9, 5, 1) | {"barrier_life": None}, "barrier_life is missing"),
        (barrier(0.9, 5, 2.5), "whole number"),
        ({"geometry": "{model: column}"}, "column_diameter is missing"),
        (
            {"geometry": "{model: column}", "column_diameter": "150 mm", "cover": "80 mm"},
            "beyond the axis",
        ),
        ({"geometry": "corner"}, "write {model: corner}"),
        ({"geometry": "{model: corner, dist: normal, cv: 0.1}"}, "takes no dist"),
        ({"geometry": "{model: corner}", "initiation_time": "20 yr"}, "geometry cannot act"),
    ],
)
def test_what_cannot_act_is_refused(refusal, inputs, said):
    assert said in refusal("", W | inputs)


@pytest.mark.parametrize("inputs", [{"geometry": "{model: corner}"}, {"build_up_time": "5 yr"}])
def test_a_plugins_model_never_ignores_the_exposure(write, refusal, inputs):
    write(
        "import coverlife\n@coverlife.model('initiation_time')\ndef own(cover): return cover",
        "p.py",
    )
    assert "'own', which holds for a bare flat face" in refusal(
        "plugins: [p.py]", W | inputs, initiation_time="{model: own}"
    )


def test_a_barrier_without_its_efficiency_is_refused_unless_it_is_switched_off(refusal, load):
    inputs = {"build_up_time": "10 yr", "barrier_life": "5 yr"}
    assert "there is no barrier" in refusal(**inputs)
    assert not load(**inputs, barrier_efficiency=0).notices


@pytest.mark.parametrize(
    ("zone", "surface", "years", "exposure"),
    [
        ("tidal", 0.8, 1, "XS3"),
        ("spray", 1.0, 10, "XS3"),
        ("within_800m", 0.6, 15, "XS1"),
        ("within_1500m", 0.6, 30, "XS1"),
    ],
)
def test_the_zones_of_life_365(load, zone, surface, years, exposure):
    study = load("present_age: 10 yr\n" + LIFE_365.replace("spray", zone), SITE)
    cell = study.cell(())
    assert (cell["surface_chloride"].mean, cell["build_up_time"].mean) == (surface, years)
    names = ("diffusivity", "ageing_exponent", "surface_chloride", "critical_chloride")
    assert [cell[name].cv for name in names] == [0.25, 0.25, 0.3, 0.2]
    assert exposure_of(study, ()) == ((exposure,), "")
    assert cell["surface_chloride"].within == (2 if exposure == "XS3" else 0)


@pytest.mark.parametrize("fly_ash", ["25 %", "{dist: normal, mean: 25 %, cv: 1e-6}"])
def test_the_presets_exponent_is_a_beta_law_about_its_model(load, fly_ash):
    (n,) = Preview(load(LIFE_365, SITE, fly_ash=fly_ash), ()).values("ageing_exponent")
    assert (n.mean(), n.std()) == pytest.approx((0.4, 0.1), rel=0.002)
    assert 0 < n.min() < n.max() < 1


def test_standards_and_zones_cross_on_the_grid(load):
    site = SITE | {"surface_chloride": "3 %binder", "cement_content": "350 kg/m3"}
    site |= {"concrete_density": "2400 kg/m3"}
    grid = "grid: {preset.standard: [fib34, life365], preset.zone: [spray, tidal]}\n"
    both = simulate(load(f"{FEW}preset: {{binder: cem_i}}\n{grid}", site))
    assert "life365 takes no binder" in warned(both)
    for standard, binder in (("fib34", ", binder: cem_i"), ("life365", "")):
        alone = simulate(load(f"{FEW}preset: {{standard: {standard}, zone: tidal{binder}}}", site))
        assert np.array_equal(both.pf.sel(preset_standard=standard, preset_zone="tidal"), alone.pf)


@pytest.mark.parametrize(
    ("preset", "said"),
    [
        ("zone: splash", "life365 has no zone 'splash'"),
        ("zone: spray, binder: cem_i", "Give fly_ash, slag and silica_fume"),
        ("", "needs the build-up"),
    ],
)
def test_what_life_365_cannot_fill_in(refusal, preset, said):
    rest = f"preset: {{standard: life365, {preset}}}"
    assert said in refusal(rest, SITE, surface_chloride="1 %concrete")


def test_life_365s_exponent_under_a_clock_that_never_stops_is_refused(refusal, load):
    assert "too long" in refusal(
        LIFE_365, SITE, initiation_time="{model: ageing_integrated}", temperature=None
    )
    assert load(LIFE_365, SITE, initiation_time="{model: life365}")


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("", ("", False)),
        ("exposure_class: XC4", ("XS3", False)),
        ("exposure_class: xd3", ("XD3", True)),
        ("exposure_class: XC4, XS2 / XF4", ("XS2", True)),
        ("grid: {exposure_class: [XS3, XS1]}", ("XS3", True)),
        ("exposure_class: XS1\ngrid: {a: {cases: {b: {exposure_class: XD2}}}}", ("XD2", True)),
    ],
)
def test_exposure_classes(load, rest, expected):
    study = load(rest)
    code = code_cover(study, (0,) * len(study.grid.dims), 50)
    assert (code.exposure_class, bool(code.exposure_class and not code.taken_as)) == expected


@pytest.mark.parametrize(
    ("switch", "size", "said"),
    [
        ("geometry.model: column", "column_diameter: 400 mm", "there is no column here"),
        ("barrier_efficiency: 0.9", "barrier_life: 5 yr", "there is no barrier"),
    ],
)
def test_a_case_that_sizes_what_it_does_not_have_is_refused(refusal, switch, size, said):
    cases = f"grid:\n  x:\n    cases:\n      a: {{{switch}, {size}}}\n      b: {{{size}}}"
    message = refusal(cases, build_up_time="10 yr")
    assert "cases.b." in message
    assert said in message


def test_a_corner_is_planned_as_much_less_work_than_a_build_up(load):
    corner, built_up = (
        Workload.of(load(**inputs)).nanoseconds.sum()
        for inputs in ({"geometry": "{model: corner}"}, {"build_up_time": "10 yr"})
    )
    assert corner < built_up / 5
