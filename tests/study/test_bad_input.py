"""What users type, and what must happen."""

import re

import pytest
import xarray as xr
from helpers import FEW, W, simulate, text

from coverlife import StudyError, StudyWarning, load_study
from coverlife import simulate as simulate_loudly
from coverlife.answers.optimum import find_optimum
from coverlife.report.figures.catalogue import figures_of

AGEING = {"initiation_time": "{model: ageing_apparent}"}
FIB = {"initiation_time": "{model: fib34}", "ageing_exponent": 0.3}
FIB["temperature_coefficient"] = "4800 K"
TABLE = "{over: distance, at: [20 m, 200 m], values: [2 kg/m3, 1 kg/m3]}"

# The inputs that change, the line at fault, and what the message says.
BAD_INPUTS = [
    ({"cover": "50"}, 2, "no unit.*mm or cm or m"),
    ({"diffusivity": "5 mm"}, 5, "does not fit.*m2/s or cm2/s or mm2/yr"),
    ({"critical_chloride": "0.4 %"}, 4, "kg/m3 or %binder or %concrete"),
    ({"surface_chloride": "2,95 kg/m3"}, 3, "comma"),
    ({"surface_chloride": "{dist: lognormal, mean: 2,95 kg/m3, cv: 0.5}"}, 3, "comma"),
    ({"cover": "{dist: normal, mean: 50 mm, cv: 0,2}"}, 2, "comma"),
    ({"cover": "{dist: normal, mean: 50 mm, cv: 20}"}, 2, "Did you mean 20 %"),
    ({"cover": "{dist: normal, mean: 50 mm, cv: -0.2}"}, 2, "cover.cv: .*negative"),
    ({"cover": "{dist: normal, mean: 50 mm, sd: -2 mm}"}, 2, "cover.sd: .*negative"),
    ({"cover": "{dist: normal, mean: 50 mm, cv: 0.1, sd: 2 mm}"}, 2, "Keep one"),
    ({"cover": "{dist: normal, mean: 50 mm}"}, 2, "Add cv or sd"),
    ({"cover": "{mean: 50 mm, cv: 0.2}"}, 2, "needs a distribution"),
    ({"cover": "{dist: normal, maen: 50 mm, cv: 0.2}"}, 2, "Did you mean 'mean'"),
    ({"cover": "{dist: normal, mean: 50 mm, cv:0.2}"}, 2, "space after its colon"),
    ({"cover": "{dist: normal, mean: , cv: 0.2}"}, 2, "no value"),
    ({"cover": "{dist: nromal, mean: 50 mm, cv: 0.2}"}, 2, "Did you mean 'normal'"),
    ({"cover": "{dist: uniform, min: 60 mm, max: 40 mm}"}, 2, "Swap"),
    ({"cover": "{dist: lognormal, mean: 0 mm, sd: 1 mm}"}, 2, "above 0"),
    ({"cover": "{dist: normal, mean: 50 mm, cv: 0.1, min: 40 cm}"}, 2, "almost nothing"),
    ({"cover": "-5 mm"}, 2, "impossible"),
    ({"cover": "[40 mm, 50 mm]"}, 2, "belongs under `grid`"),
    ({"cover": ""}, 2, "no value"),
    ({"cover": "{monthly: [1 mm]}"}, 2, "cannot be monthly"),
    ({"cover": None}, 1, "cover is missing.*`cover: 50 mm`"),
    ({"difusivity": "5e-12 m2/s"}, 6, "Did you mean 'diffusivity'"),
    ({"surface_chloride": "{model: mcgeee}"}, 3, "Did you mean 'mcgee'"),
    ({"surface_chloride": "mcgee"}, 3, "is a model. Write {model: mcgee}"),
    ({"surface_chloride": "{model: mcgee}"}, 1, "distance is missing.*'mcgee'"),
    ({"surface_chloride": "{model: mcgee, mean: 2 kg/m3}"}, 3, "gives the mean"),
    ({"surface_chloride": "3 %binder"}, 3, "cement_content"),
    ({"surface_chloride": TABLE, "distance": "300 m"}, 3, "outside this table"),
    ({"surface_chloride": TABLE}, 3, "distance, which is missing"),
    ({"surface_chloride": TABLE, "distance": "{dist: normal, mean: 50 m, cv: 0.1}"}, 3, "fixed"),
    ({"distance": "{over: distance, at: [1 m, 2 m], values: [1 m, 2 m]}"}, 6, "back to itself"),
    ({"ageing_exponent": "0.4"}, 6, "could shorten the life. Add a model with ageing"),
    (
        {**AGEING, "ageing_exponent": "{dist: beta, mean: 0.3, sd: 0.5, min: 0, max: 1}"},
        7,
        r"\.sd:",
    ),
    ({**FIB, "temperature": "{dist: normal, mean: 20 degC, cv: 0.1}"}, 9, r"\.cv: .*Give an sd"),
    ({**FIB, "temperature": "{monthly: [5 degC, 6 degC]}"}, 9, "twelve"),
    (
        {"diffusivity": "{model: papadakis}", "water_cement": 0.25, "aggregate_cement": 5},
        6,
        r"\[0.27, 1\], and gets 0.25",
    ),
]

# The sections after the inputs, which begin on line 6.
BAD_SECTIONS = [
    ("gird: {cover: [40, 50]}", "Did you mean 'grid'"),
    ("format: 2\nnovelty: 1", "upgrade"),
    ("  cover: 40 mm", "written twice, here and on line 2"),
    ("grid: {cover: [5 cm, 50 mm]}", "50 mm repeats 5 cm"),
    ("grid: {distance: [1 km, 1000 m]}", "repeats"),
    ("grid: {cover.cv: [0,1, 0,2]}", "comma"),
    ("grid: {cover: [42,5 mm]}", "comma"),
    ("grid: {cover.vc: [0.1]}", "Did you mean 'cover.cv'"),
    ("grid: {cover: []}", "too few"),
    ("grid: {cover: 40 mm}", "list in brackets"),
    ("grid: {cover: {from: 20, to: 50, step: 7}}", "do not land"),
    ("grid: {cover: {from: 20, to: 50, step: 0}}", "never leads"),
    ("grid: {cover: {from: 20, to: 50}}", "needs from, to and step"),
    ("grid: {cover: [40, 50], cover.mean: [45, 55]}", "one dimension only"),
    ("grid: {cover.cv: [0.1], cover.sd: [5 mm]}", "one dimension only"),
    ("grid: {cover: [40, 50], site: {cases: {a: {cover: 45 mm}}}}", "one dimension only"),
    ("grid: {distance: [20 m, 200 m]}", "no cell uses distance"),
    ("grid: {distance: [20, 200]}", "no unit"),
    ("grid: {age: {cases: {a: {cover.cv: 0.1}}}}", "results use the name"),
    ("grid: {pf: {cases: {a: {cover.cv: 0.1}}}}", "results use the name"),
    ("grid: {a/b: {cases: {a: {cover.cv: 0.1}}}}", "letters, digits"),
    ("grid: {cover: {from: 1, to: 1e12, step: 1}}", "limit of 100,000"),
    (
        "grid: {cover: &a {from: 1, to: 1e4, step: 1}, diffusivity: *a, surface_chloride: *a}",
        "limit of 5,000,000",
    ),
    ("fan_out: [cover]", "unknown dimension"),
    ("limit_states: [initation]", "Did you mean 'initiation'"),
    ("age: {until: 100}", "no unit"),
    ("age: {until: 100 yr, step: 3 yr}", "do not land"),
    ("age: {step: 1 s}", "limit of 10,001"),
    ("sampling: {samples: 0}", "whole number"),
    ("sampling: {samples: 1e12}", "limit"),
    ("sampling: {samples: 100,000}", "comma"),
    ("sampling: {seed: -1}", "whole number"),
    ("sampling: {method: sobel}", "Did you mean 'sobol'"),
    ("target: {pf: 10}", "with its sign: 10 %"),
    ("target: {pf: 0.1, beta: 1.3}", "Keep one"),
    ("optimum_cover: {design_life: [50 yr]}", "needs several covers"),
    ("optimum_cover: {design_life: [120 yr]}\nage: {until: 100 yr}", "past the last age"),
    ("sensitivity: {measures: [kendall]}", "unknown measure"),
    ("figures: {pf_initiaton: {}}", "Did you mean 'pf_initiation'"),
    ("figures: {pf_initiation: {lines: cover}}", "unknown dimension"),
    ("figures: {pf_initiation: {at: {cover: 45}}}\ngrid: {cover: [40, 50]}", "40, 50"),
    ("  corrosion_rate: 1 uA/cm2", "a model must give it"),
    ("  corrosion_rate: {dist: normal, cv: 0.1}", "needs a model"),
    ("target: {cracking: {pf: 0.1}}", "Add cracking to limit_states"),
    ("sensitivity: {between: [cover]}", "exactly two"),
    ("sensitivity: {at: 50 yr}", "serves only `sobol`"),
    ("optimum_cover: {criteria: {equal_loss: {}}}", "'loss_ratio' is missing"),
    (
        "optimum_cover: {criteria: {life_cycle_cost: "
        "{cost_per_mm: 1, repair_cost: 9, discount_rate: 3}}}",
        "as in `3 %`",
    ),
    ("correlations: [{between: [cover, distance], spearman: 0.5}]", "unknown random input"),
    ("correlations: [{between: [cover, diffusivity], spearman: 1.5}]", "below 1"),
    (
        "correlations: [{between: [cover, diffusivity], spearman: 0.9}, "
        "{between: [cover, surface_chloride], spearman: 0.9}, "
        "{between: [diffusivity, surface_chloride], spearman: -0.9}]",
        "impossible together",
    ),
    (
        "sensitivity: {measures: [sobol]}\n"
        "correlations: [{between: [cover, diffusivity], spearman: 0.5}]",
        "among independent inputs",
    ),
    ("preset: {binder: cem_iii}", "Did you mean 'cem_iii_b'"),
    ("grid: {preset.binder: [cem_i]}", "top-level preset"),
    ("figures: {../x: {like: pf_initiation}}", "a to z, digits"),
    ("grid: {binder: [cem_i]}", "preset.binder"),
    ("  w/c: 0.45", "Did you mean 'water_cement'"),
    ("design_life: 100 yr", "optimum_cover: {design_life"),
    ("target: 0.1", "{pf: 0.1}"),
    ("\ttitle: x", "not tabs"),
    ("title: a: b", "in quotes"),
    ("title: " + "[" * 5000, "limit of 20 levels"),
    ("title: &a [*a]", "limit of 20 levels"),
]


@pytest.mark.parametrize(("inputs", "line", "said"), BAD_INPUTS)
def test_bad_inputs(refusal, inputs, line, said):
    assert re.search(rf"study\.yaml:{line}: .*{said}", refusal(**inputs))


@pytest.mark.parametrize(("rest", "said"), BAD_SECTIONS, ids=[r[:50] for r, _ in BAD_SECTIONS])
def test_bad_sections(refusal, rest, said):
    assert re.search(rf"study\.yaml:6: .*{said}", refusal(rest))


def test_aliases_that_expand_without_end(refusal):
    levels = [f"k{i}: &k{i} [{', '.join([f'*k{i - 1}'] * 9)}]" for i in range(1, 14)]
    assert "limit of 200,000" in refusal("\n".join(["k0: &k0 [x]", *levels]))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "is empty"),
        (b"- a\n- b", "key: value"),
        (b"title: x", "'inputs' is missing"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00\x81\x8d" + bytes(range(256)), "not text"),
        (b"title: a\x07", "not valid YAML"),
        (b"#" * 1_000_001, "limit of 1 MB"),
    ],
    ids=range(6),
)
def test_files_that_are_not_studies(write, content, said):
    with pytest.raises(StudyError, match=rf"study\.yaml.*{said}"):
        load_study(write(content))


def test_a_missing_file(tmp_path):
    with pytest.raises(StudyError, match=r"none\.yaml: cannot be read"):
        load_study(tmp_path / "none.yaml")


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"diffusivity": "4.5e-13 mm2/yr"}, ":5: .*implausible.*Did you mean 4.5e-13 m2/s"),
        ({"cover": "0.05 mm"}, ":2: .*implausible.*Did you mean 0.05 m"),
        ({**FIB, "temperature": "25 K"}, "implausible.*Did you mean 25 degC"),
        ({"surface_chloride": "{model: mcgee}", "distance": "3 km"}, ":6: .*gets 3000.*2.84 km"),
        (
            {
                "surface_chloride": "{model: fib_road}",
                "distance": "200 m",
                "height": "1 m",
                "concrete_density": "2400 kg/m3",
            },
            "91 m",
        ),
    ],
)
def test_a_likely_slip_is_refused_until_it_is_confirmed(load, refusal, inputs, said):
    message = refusal(FEW, **inputs)
    assert re.search(said, message)
    assert not load(FEW + message.split("`")[-2], **inputs).notices


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"wind_speed": "5 m/s"}, ":6: .*no model of this study uses wind_speed"),
        ({"cover": "420 mm"}, ":2: .*implausible.*Check the number and its unit"),
    ],
)
def test_a_doubtful_input_with_no_other_meaning_is_warned_of(load, inputs, said):
    with pytest.warns(StudyWarning) as raised:
        simulate_loudly(load(FEW, **inputs))
    assert re.search(said, str(raised[0].message))


def test_a_dimension_that_overrules_a_case_is_warned_of(load):
    grid = (
        "grid: {cover: [40, 50], site: {cases: {a: {cover: {dist: normal, mean: 9 mm, cv: 0.1}}}}}"
    )
    assert "replaces the mean of cover" in load(grid).notices[0].message


def test_loose_spellings(load):
    loose = load(
        "sampling: {samples: 1e5, method: LHS}", cover="{dist: LogNormal, mean: 50mm, cv: 20%}"
    )
    strict = load(cover="{dist: lognormal, mean: 50 mm, cv: 0.2}")
    assert loose.cell(()) == strict.cell(())
    assert loose.sampling.at(()).samples == 100_000


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_however_a_study_is_saved(write, encoding, line_end):
    rest = FEW + "title: Küste – Süd\ngrid: {site: {cases: {Süd: {cover.cv: 0.1}}}}"
    content = text(rest, diffusivity=W["diffusivity"].replace("mm2", "mm²"))
    clean = simulate(load_study(write(content)))
    saved = simulate(load_study(write(content.replace("\n", line_end).encode(encoding))))
    xr.testing.assert_identical(saved, clean)
    assert saved.title == "Küste – Süd"


def test_all_missing_inputs_are_named_at_once(refusal):
    said = refusal("limit_states: [cracking]", cover=None)
    assert re.findall(r"(\w+) is missing", said) == [
        "cover",
        "corrosion_rate",
        "critical_penetration",
    ]


def test_a_reliability_typed_as_a_probability_is_refused(refusal):
    assert "a probability of 0.9" in refusal("target: {pf: 0.9}")


def test_a_dimension_cannot_take_a_name_that_the_studys_results_use(load, refusal):
    asked = FEW + "optimum_cover: {design_life: 50 yr}\ngrid:\n  cover: [40, 60]\n"
    study = load(asked)
    cube = simulate(study)
    names = {*cube.variables, *find_optimum(study, cube).variables}
    names |= {axis.name for figure in figures_of(study).values() for axis in figure.view.axes}
    for name in names - {"cover"}:
        said = refusal(asked + f"  {name}: {{cases: {{a: {{diffusivity.mean: 9}}}}}}")
        assert f"the results use the name '{name}'" in said


def test_a_range_that_ends_on_an_implausible_value_is_warned_of(load):
    (warning,) = map(str, load("grid: {cover: {from: 20 cm, to: 40 cm, step: 10 cm}}").notices)
    assert "Did you mean 40 mm?" in warning
