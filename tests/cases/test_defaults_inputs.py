"""What a study does not state takes its safe value, and a likely slip is refused."""

import json
import shutil
from pathlib import Path

import docx
import numpy as np
import pytest
from helpers import (
    DECK,
    FEW,
    W,
    coverlife_run,
    page_of,
    report_of,
    results_of,
    simulate,
    summary_of,
    text_of,
)
from scipy.stats import norm

import coverlife
from coverlife.cli import main
from coverlife.reading.comments import without_comments

CASES = Path(__file__).parent / "defaults"


def edit(path, old, new):
    content = path.read_text("utf-8")
    assert old in content
    path.write_text(content.replace(old, new), "utf-8")


@pytest.fixture
def case(tmp_path):
    """The answer of a case's study, with some of its text replaced."""

    def case(name, *edits):
        folder = shutil.copytree(CASES / name, tmp_path / name, dirs_exist_ok=True)
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            edit(folder / "study.yaml", old, new)
        return results_of(coverlife.load_study(folder / "study.yaml"))

    return case


def headline(answer):
    """The cover to specify, the year of the most urgent structure, or the life in whole years."""
    content = answer.to_dict()
    if "cover" in content:
        return content["cover"]["nominal"]
    if "parts" in content:
        return content["parts"][0]["name"], content["parts"][0]["limit_year"]
    (limit,) = content["comparison"]["reference"]["limits"].values()
    return round(limit["life"]["least"])


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("abrasion-class", 65),
        ("bare-value-drops-scatter", ("North quay", 2025)),
        ("cover-for-bond", 45),
        ("even-rust-by-default", 51),
        ("fly-ash-ratio", 95),
        ("harmful-input-ignored", 13),
        ("mildest-class-by-default", 55),
        ("own-mean-drops-preset-scatter", 75),
        ("preset-known-unsafe", 45),
        ("salted-road-class", 55),
        ("splash-without-zone", 80),
    ],
)
def test_the_default_gives_the_right_answer_with_no_warning(case, name, answer):
    assert headline(case(name)) == answer
    assert not coverlife.load_study(CASES / name / "study.yaml").notices


@pytest.mark.parametrize(
    ("name", "edits", "answer"),
    [
        ("even-rust-by-default", ("inputs:", "inputs:\n  flexural_capacity: {model: section}"), 69),
        ("own-mean-drops-preset-scatter", ("{mean: 0.35}", "{mean: 0.35, cv: 0}"), 60),
        ("mildest-class-by-default", ("inputs:", "exposure_class: XS1\ninputs:"), 45),
        ("mildest-class-by-default", ("inputs:", "exposure_class: none\ninputs:"), 40),
        ("splash-without-zone", ("cem_iii_b}", "cem_iii_b, zone: tidal}"), 70),
        ("splash-without-zone", ("XS3", "XS1"), 70),
        (
            "preset-known-unsafe",
            ("inputs:", "inputs:\n  inverse_carbonation_resistance: {uncertainty: 0}"),
            40,
        ),
    ],
)
def test_the_milder_assumption_is_there_for_those_who_state_it(case, name, edits, answer):
    assert headline(case(name, *edits)) == answer


@pytest.mark.parametrize(
    ("name", "says", "cure", "answer"),
    [
        (
            "airborne-salt-in-tidal-zone",
            r":9: .*airborne salt.*wetted by the sea.*`surface_chloride: \{model: marine\}`",
            (
                "{model: mcgee, dist: lognormal, cv: 0.5}",
                "{model: marine}\n  concrete_density: 2350 kg/m3",
            ),
            125,
        ),
        (
            "model-past-its-range",
            ":6: .*does not hold above 15 % of silica fume.*Give a measured `diffusivity`",
            ("model: life365", "mean: 1.172e-12 m2/s"),
            100,
        ),
        ("slip-named-and-used", r":3: .*Did you mean 50 mm\?", ("50 cm", "50 mm"), 26),
        ("unit-hint-changes-value", ":21: .*as in '30 t'", ("30 tons", "30 t"), 51),
    ],
)
def test_what_cannot_be_known_is_refused_and_the_cure_works(case, name, says, cure, answer):
    with pytest.raises(coverlife.StudyError, match=says):
        case(name)
    assert headline(case(name, *cure)) == answer


def test_a_hint_never_puts_the_number_before_a_unit_of_another_size(refusal):
    assert "4000 MPa" not in refusal(compressive_strength="4000 PSI")
    assert "as in '4000 psi'" in refusal(compressive_strength="4000 PSI")


def test_a_study_with_no_class_and_no_cover_to_choose_has_no_line_on_the_code(load, tmp_path):
    assert "by the code" not in summary_of(results_of(load(FEW)), tmp_path)
    assert "by the code" in summary_of(results_of(load(FEW + "exposure_class: XS1")), tmp_path)


@pytest.mark.parametrize(
    "grid",
    [
        "cover: [60 mm]",
        "site: {cases: {a: {cover: 60 mm}}}",
        "site: {cases: {a: {cover: {mean: 60 mm}}}}",
        "site: {cases: sites.csv}",
    ],
)
def test_a_mean_keeps_the_scatter_wherever_it_is_given(write, load, grid):
    write("site,Cover (mm)\na,60\n", "sites.csv")
    typed_out = load(cover="{dist: normal, mean: 60 mm, cv: 0.2}").given("cover")
    assert load(f"grid: {{{grid}}}").given("cover") == typed_out


def test_a_case_asks_for_a_constant_with_a_cv_of_0(load):
    (cover,) = load("grid: {site: {cases: {a: {cover: {mean: 60 mm, cv: 0}}}}}").given("cover")
    assert (cover.mean, cover.varies) == (60, False)


@pytest.mark.parametrize(
    "inputs", [{"crack_factor": 5}, {"calcium_chloride": "1 %"}, {"temperature": "30 degC"}]
)
def test_an_unused_input_that_could_shorten_the_life_is_refused(refusal, inputs):
    (name,) = inputs
    assert f"no model of this study uses {name}, which could shorten the life" in refusal(**inputs)


def test_each_spot_rusts_by_the_earlier_of_salt_and_carbonation(run):
    """With a fixed cover the two attacks are independent, and each has a closed form."""
    inputs = {"cover": "30 mm", "surface_chloride": "4 kg/m3", "critical_chloride": "2 kg/m3"}
    inputs["diffusivity"] = "{dist: lognormal, median: 14 mm2/yr, cv: 0.75}"
    inputs["carbonation_rate"] = "{dist: normal, mean: 4 mm/yr^0.5, sd: 1 mm/yr^0.5}"
    pf = run(**inputs).pf.squeeze()[1:]
    age, front = pf.age.values, 30**2 / (2 * norm.ppf(0.75) ** 2)
    by_salt = norm.cdf(np.log(14 * age / front) / np.log(1 + 0.75**2) ** 0.5)
    by_air = norm.sf(30 / age**0.5, 4, 1)
    assert min(by_salt[-1], by_air[-1]) > 0.5
    assert pf.values == pytest.approx(1 - (1 - by_salt) * (1 - by_air), abs=0.002)


def test_each_case_is_calculated_for_the_attacks_that_it_has(run):
    rate, in_air = (
        {"carbonation_rate": "12 mm/yr^0.5"},
        "initiation_time: {model: carbonation_root_time}",
    )
    both, salt = run(FEW, **rate).pf, ", ".join(f"{name}: {W[name]}" for name in list(W)[1:])
    alone = run(FEW, {"cover": W["cover"], **dict([in_air.split(": ", 1)]), **rate}).pf
    for cube in (
        run(f"{FEW}grid: {{k: {{cases: {{sea: {{}}, land: {{{in_air}}}}}}}}}", **rate),
        run(
            f"{FEW}grid: {{k: {{cases: {{sea: {{{salt}}}, land: {{}}}}}}}}",
            {"cover": W["cover"], **dict([in_air.split(": ", 1)]), **rate},
        ),
    ):
        assert np.array_equal(cube.pf.sel(k="sea"), both)
        assert np.array_equal(cube.pf.sel(k="land"), alone)
    assert (both > alone).any()


def test_wear_is_taken_off_the_cover_of_every_result(run, refusal):
    worn = run(FEW + "exposure_class: XD3, XM3", cover="{dist: normal, mean: 70 mm, sd: 8 mm}")
    thinner = run(FEW, cover="{dist: normal, mean: 55 mm, sd: 8 mm}")
    assert worn.service_life.item() == pytest.approx(thinner.service_life.item())
    assert "include the 15 mm" in refusal("exposure_class: XD3, XM3", cover_deficit="5 mm")


def test_airborne_salt_is_refused_in_a_class_that_the_sea_wets(load, refusal):
    salt = {"surface_chloride": "{model: mcgee}", "distance": "10 m"}
    assert "gives airborne salt" in refusal("exposure_class: XS3", **salt)
    assert not load("exposure_class: XS1", **salt).notices


def test_a_humidity_under_fibs_preset_asks_for_the_rest_of_carbonation(case):
    with pytest.raises(coverlife.StudyError, match="Add the `curing_time`"):
        case("carbonation-governs", "  curing_time: 3 days\n", "")


def test_a_given_time_in_a_class_of_chloride_pits_the_bars(load):
    rest = "limit_states: [collapse]\nexposure_class: XS3"
    assert load(rest, DECK).cell(())["flexural_capacity"].model == "pitting"


def test_a_bare_value_beside_a_median_is_refused(refusal):
    law = "{dist: lognormal, median: 20 mm2/yr, cv: 0.8}"
    grid = "grid: {k: {cases: {a: {diffusivity: 20 mm2/yr}}}}"
    assert "Write diffusivity.median" in refusal(grid, diffusivity=law)


def test_a_mean_keeps_a_presets_scatter_in_another_unit_or_in_place_of_a_model(load):
    site = {"cover": W["cover"], "water_cement": 0.45, "temperature": "12 degC"}
    life365 = load("preset: {standard: life365, zone: tidal}", site, ageing_exponent=0.3)
    law = life365.cell(())["ageing_exponent"].scatter
    assert (law.name, law.mean, law.sd) == ("beta", 0.3, pytest.approx(0.075))
    site |= {"surface_chloride": "9 kg/m3", "critical_chloride": "{dist: lognormal, mean: 2 kg/m3}"}
    fib34 = load("preset: {binder: cem_i, zone: tidal}", site)
    assert fib34.cell(())["critical_chloride"].cv == pytest.approx(0.25)


def test_carbonation_governs_a_facade_of_slag_concrete(case):
    answer = case("carbonation-governs")
    content, said = answer.to_dict(), text_of(report_of(answer).main)
    assert content["carbonation_share"] > 0.5 and "Carbonation governs" in said
    assert headline(answer) == 80
    assert round(content["bare_standard"]["need"]["exact"]) == 64 and "is 64 mm" in said
    bare = ("inputs:", "inputs:\n  inverse_carbonation_resistance: {uncertainty: 0}")
    assert headline(case("carbonation-governs", *bare)) == 65
    salted = case("carbonation-governs", *bare, "0.8 %binder", "9 %binder", "cem_iii_b", "cem_i")
    assert "Chloride governs" in summary_of(salted)


def test_no_comment_reaches_the_results(case, write, tmp_path):
    page = page_of(case("comments-reach-the-client"), tmp_path / "out")
    study = coverlife.load_study(CASES / "comments-reach-the-client/study.yaml")
    cube = simulate(study)
    for said in (str(cube.attrs), page):
        assert "North quay" in said and "14,000" not in said and "made up" not in said
    reprinted = simulate(coverlife.load_study(write(cube.study_file)))
    assert reprinted.service_life == cube.service_life


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ('title: "Bridge #2"  # private\n', 'title: "Bridge #2"'),
        ("title: Pier#2 # private\n", "title: Pier#2"),
        ("description: |  # private\n  # of piers: 4\n# private\ntitle: x\n", "# of piers: 4"),
        ("grid: {cover: [40,  # private\n  50]}\n", "50]}"),
    ],
)
def test_a_number_sign_within_text_is_no_comment(written, kept):
    assert kept in without_comments(written) and "private" not in without_comments(written)


@pytest.mark.slow
def test_a_run_overwrites_neither_another_studys_results_nor_an_edited_report(tmp_path):
    folder = shutil.copytree(CASES / "results-overwritten", tmp_path / "quays")
    results = folder / "results/study"
    coverlife_run(folder, "study.yaml")
    said = " ".join(coverlife_run(folder, "south/study.yaml", ok=False).split())
    assert f"holds the results of another file, {folder / 'study.yaml'}" in said
    coverlife_run(folder, "south/study.yaml", "--results", "other")
    south, north = (
        json.loads((own / "answer.json").read_text("utf-8"))["comparison"]["reference"]["limits"]
        for own in (folder / "other/study", results)
    )
    assert [round(own["initiation"]["life"]["least"]) for own in (south, north)] == [50, 26]

    report = docx.Document(results / "report.docx")
    report.add_paragraph("Checked on site.")
    report.save(results / "report.docx")
    edit(folder / "study.yaml", "North quay", "The north quay")
    assert "results/study/report-edited-1.docx" in coverlife_run(folder, "study.yaml")
    edit(folder / "study.yaml", "The north quay", "North quay")
    assert "edited" not in coverlife_run(folder, "study.yaml")
    (kept,) = results.glob("*edited*")
    assert docx.Document(kept).paragraphs[-1].text == "Checked on site."


def test_a_fit_overwrites_neither_another_files_fit_nor_an_edited_block(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    for folder in ("north", "south"):
        (tmp_path / folder).mkdir()
        profile = "depth (mm),chloride (kg/m3)\n5,4.1\n15,2.6\n25,1.4\n40,0.4\n"
        (tmp_path / folder / "cores.csv").write_text(profile)
    assert main(["fit", "north/cores.csv", "--age", "12 yr"]) == 0
    assert main(["fit", "south/cores.csv", "--age", "12 yr"]) == 2
    assert "holds the results of another file" in " ".join(capsys.readouterr().err.split())
    edit(tmp_path / "results/cores_fit/inputs.yaml", "inputs:", "inputs:  # checked")
    assert main(["fit", "north/cores.csv", "--age", "13 yr"]) == 0
    assert "# checked" in (tmp_path / "results/cores_fit/inputs-edited-1.yaml").read_text("utf-8")


def test_one_low_reading_is_used_and_a_survey_in_the_wrong_unit_is_refused(write, load, refusal):
    cover = "{data: survey.csv, dist: empirical}"
    write("\n".join(["cover (mm)", "3", *map(str, range(30, 60))]), "survey.csv")
    assert load(cover=cover).fits[0].readings.values[0] == 3
    write("\n".join(["cover (cm)", *map(str, range(35, 60))]), "survey.csv")
    assert "Did you mean 47 mm?" in refusal(cover=cover)
