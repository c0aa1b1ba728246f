import numpy as np
import pytest
from helpers import FEW, FIXED_W

from coverlife.study.settings.sampling import Sampling


def test_coordinates_keep_the_users_order_and_units(run):
    cube = run(
        FEW
        + """grid:
  distance: [2 km, 20 m]
  cover: [6 cm, 4]
  diffusivity: [1e-12, 157.788 mm2/yr]
  cover.cv: {from: 0.1, to: 0.3, step: 0.1}
  mix: {cases: {low: {}, mid: {critical_chloride.mean: 1}, high: {critical_chloride.cv: 0.1}}}""",
        cover="{dist: normal, mean: 5 cm, cv: 0.2}",
        diffusivity="3e-12 m2/s",
        surface_chloride="{model: mcgee}",
    )
    assert cube.pf.dims[2:] == ("distance", "cover", "diffusivity", "cover_cv", "mix")
    found = {dim: (cube[dim].values.tolist(), cube[dim].units) for dim in cube.pf.dims[2:]}
    assert found == {
        "distance": ([2000, 20], "m"),
        "cover": ([60, 40], "mm"),
        "diffusivity": ([1e-12, 5e-12], "m2/s"),
        "cover_cv": ([0.1, 0.2, 0.3], "1"),
        "mix": (["low", "mid", "high"], "1"),
    }
    assert all({"units", "long_name"} <= v.attrs.keys() for v in cube.variables.values())


@pytest.mark.parametrize(
    ("key", "value", "written_out"),
    [
        ("cover", "40", "{dist: normal, mean: 40 mm, cv: 0.2}"),
        ("cover.mean", "4 cm", "{dist: normal, mean: 40 mm, cv: 0.2}"),
        ("cover.cv", "0", "50 mm"),
        ("cover.sd", "6", "{dist: normal, mean: 50 mm, sd: 6 mm}"),
        ("cover.dist", "gumbel", "{dist: gumbel, mean: 50 mm, cv: 0.2}"),
        ("cover.min", "45", "{dist: normal, mean: 50 mm, cv: 0.2, min: 45 mm}"),
        ("cover.max", "55", "{dist: normal, mean: 50 mm, cv: 0.2, max: 55 mm}"),
    ],
)
def test_any_field_is_a_dimension(run, key, value, written_out):
    swept = run(FEW + f"grid: {{{key}: [{value}]}}").pf.squeeze()
    assert np.array_equal(swept, run(FEW, cover=written_out).pf.squeeze())


def test_cases_apply_before_other_dimensions(load):
    study = load("""grid:
  cover.cv: [0.1]
  site: {cases: {a: {cover: {dist: gumbel, mean: 40 mm, sd: 9 mm}}, b: }}""")
    laws = [study.cell((0, i))["cover"].scatter for i in range(2)]
    assert [(law.name, law.mean, law.sd) for law in laws] == [("gumbel", 40, 4), ("normal", 50, 5)]


def test_a_table_is_linear_between_its_points(run):
    table = "{over: distance, at: [0.2 km, 20 m], values: [0.55 kg/m3, 1.27 kg/m3]}"
    cube = run(FEW + "grid: {distance: [20 m, 65 m, 200 m]}", surface_chloride=table)
    assert cube.input_surface_chloride_mean.values == pytest.approx([1.27, 1.09, 0.55])


def test_temperatures_in_celsius(load):
    study = load(
        "grid: {temperature: {from: -5, to: 5, step: 5}, temperature.sd: [2, 3 K]}",
        initiation_time="{model: fib34}",
        ageing_exponent=0.3,
        temperature_coefficient="4800 K",
        temperature="{dist: normal, mean: 10 °C, sd: 1 °C}",
    )
    assert [d.values for d in study.grid.dimensions] == [(-5, 0, 5), (2, 3)]
    law = study.cell((0, 0))["temperature"].scatter
    assert (law.mean, law.sd) == (268.15, 2)


def test_chloride_units_mix_through_the_means_of_each_cell(run):
    mixed = run(
        "age: {step: 0.01 yr}\nsampling: {samples: 64}\ngrid: {cement_content: [300, 600]}",
        FIXED_W,
        surface_chloride="0.125 %concrete",
        critical_chloride="0.3 %binder",
        initial_chloride="0.1 kg/m3",
        cement_content="{dist: normal, mean: 300 kg/m3, cv: 0.1}",
        concrete_density="2400 kg/m3",
        diffusivity="100 mm2/yr",
    )
    plain = run(
        "age: {step: 0.01 yr}\nsampling: {samples: 64}\ngrid: {critical_chloride: [0.9, 1.8]}",
        FIXED_W,
        surface_chloride="3 kg/m3",
        initial_chloride="0.1 kg/m3",
        diffusivity="100 mm2/yr",
    )
    assert np.isfinite(plain.service_life).all()
    assert np.array_equal(mixed.service_life, plain.service_life)


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ("", Sampling("sobol", 131072, 0)),
        ("sampling: {samples: 1e5, seed: 7}", Sampling("sobol", 131072, 7)),
        ("sampling: {method: lhs, samples: 1000}", Sampling("lhs", 1008, 0)),
    ],
)
def test_samples_are_rounded_up(load, section, expected):
    assert load(section).sampling.at(()) == expected


def test_anchors_and_merges(load):
    study = load(
        surface_chloride="&law {dist: lognormal, mean: 2.95 kg/m3, cv: 0.5}",
        critical_chloride="{<<: *law, mean: 0.9 kg/m3, cv: 0.2}",
    )
    assert study.cell(()) == load().cell(())


def test_target_as_beta(load):
    assert load("target: {beta: 1.3}").targets["initiation"] == pytest.approx(0.0968, abs=1e-4)
