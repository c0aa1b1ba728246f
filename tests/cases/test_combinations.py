"""Features that are right alone, and must be right together."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from assessed import P, count, observed
from helpers import (
    CRACKING,
    FEW,
    FIXED_W,
    life_or_cover,
    page_of,
    report_of,
    results_of,
    rows_of,
    simulate,
    summary_of,
    warned,
)

import coverlife
from coverlife import StudyError
from coverlife.engine.run import run_region
from coverlife.engine.stored_cube import as_cube_of
from coverlife.pipeline.plan import Plan
from coverlife.report.figures.render import draw

FILES = Path(__file__).parent / "combinations"


@pytest.fixture
def case(tmp_path):
    """Loads a copy of a case, with some of its text replaced."""
    folder = shutil.copytree(FILES, tmp_path / "cases")

    def case(name, *edits, more=""):
        content = (FILES / f"{name}.yaml").read_text()
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in content
            content = content.replace(old, new)
        (folder / f"{name}.yaml").write_text(content + more)
        return coverlife.load_study(folder / f"{name}.yaml")

    case.folder = folder
    return case


def parts_of(answer):
    return answer.to_dict()["parts"]


def test_an_observed_model_with_an_uncertainty_reaches_its_report(case, tmp_path):
    results = results_of(case("report_crash"))
    factor = results.cube.updated_initiation_time_mean.item()
    assert f"× {factor:.3g}" in page_of(results, tmp_path)


def test_a_case_without_the_correlated_input_is_the_same_in_a_job_of_its_own(case):
    study = case("copula_cores")
    cube, jobs = simulate(study), Plan(study).jobs
    assert len(jobs) == 2
    for job in jobs:
        part = cube.isel(part=job.region[0])
        xr.testing.assert_equal(run_region(study, job.region).pf, part.pf)


def test_years_already_stood_do_not_count_against_a_yearly_target(case):
    results = results_of(case("yearly_today"))
    yearly = results.cube.pf_yearly.squeeze()
    assert yearly.sel(age=1) > results.study.targets["collapse"] > yearly.sel(age=41)
    (part,) = parts_of(results)
    assert (part["verdict"], part["limit_year"]) == ("meets", None)
    assert part["remaining_life"] == {"status": "beyond", "least": 110, "most": None}


@pytest.mark.parametrize("step", [10, 25])
def test_the_life_for_a_yearly_target_is_the_same_at_any_age_step(case, step):
    cube = simulate(case("yearly_step", "step: 25", f"step: {step}"))
    assert cube.service_life.item() == pytest.approx(42.6, abs=0.05)


def test_the_cover_for_a_yearly_target_is_the_same_at_any_age_step(case):
    asked = "grid: {cover: [30, 50]}\noptimum_cover: {design_life: 55 yr}\n"
    asked += "assumed: {age.step: it must not matter}"
    edits = ("524288", "131072", "beta: 4.7", "beta: 3.7")
    studies = (case("yearly_step", *edits, "step: 25", f"step: {n}", more=asked) for n in (1, 25))
    fine, coarse = (results_of(study).optimum.optimum_cover.item() for study in studies)
    assert 30 < fine < 50
    assert coarse == pytest.approx(fine)


def test_the_trucks_uncertainty_has_a_sobol_index(case):
    first = simulate(case("sobol_truck")).sobol_first.squeeze()
    assert first.sel(input="yield_strength") == pytest.approx(0.165, abs=0.02)
    assert first.sel(input="truck_weight") > first.sel(input="yield_strength")


def test_a_structure_without_an_age_is_named_and_in_no_budget(case):
    results = results_of(case("portfolio_blank_age"))
    assert [(own["name"], own["rank"]) for own in parts_of(results)][-1] == ("Rotten quay", None)
    assert "No age is given for Rotten quay" in summary_of(results)
    prices = "costs: {repair: 400, discount_rate: 3 %, horizon: 30 yr, area: 1}"
    with pytest.raises(StudyError, match=r"blank_age\.csv:3: .*Rotten quay"):
        case("portfolio_blank_age", more=prices)
    table = case.folder / "blank_age.csv"
    table.write_text(table.read_text().replace("20,\n", "20,30\n"))
    assert parts_of(results_of(case("portfolio_blank_age")))[0]["name"] == "Rotten quay"


def test_a_life_beyond_the_last_age_is_ranked_by_what_is_known_of_it(case):
    results = results_of(case("portfolio_old_new"))
    quay, pier = rows_of(results, "risk_ranking")
    assert (quay["structure"], quay["remaining_life (yr)"]) == ("Old quay", "> 1")
    assert float(pier["remaining_life (yr)"]) == life_or_cover(41.6)
    assert "Old quay may be the most urgent" in summary_of(results)
    cured = results_of(case("portfolio_old_new", "until: 50", "until: 100"))
    assert "Old quay is the most urgent" in summary_of(cured)


def test_structures_are_not_ranked_as_rival_designs(case):
    results = results_of(case("portfolio_costs"))
    assert "cheapest" not in summary_of(results)
    costs = {part["name"]: part["expected_cost"] for part in parts_of(results)}
    assert costs == pytest.approx(results.cube.expected_cost.squeeze().to_series().to_dict())
    assert [row["rank"] for row in rows_of(results, "alternatives")] == ["", "", ""]


def test_options_are_ranked_within_each_structure(case):
    (case.folder / "new.csv").write_text("structure,cover.mean (mm)\nPier,70\nRotten quay,20\n")
    edit = ("sites.csv}", "new.csv}, diffusivity: [14, 7]")
    results = results_of(case("portfolio_costs", *edit, more="roles: {diffusivity: option}"))
    rows = [(r["structure"], r["diffusivity"], r["rank"]) for r in rows_of(results, "alternatives")]
    assert rows[2:4] == [("Rotten quay", "7 mm²/yr", "1"), ("Rotten quay", "14 mm²/yr", "2")]
    content = results.to_dict()
    assert (content["task"], content["cover"]["part"]) == ("design", "Rotten quay")
    assert "Rotten quay" in report_of(results).answer
    assert "structure “Rotten quay”" in draw(results, "alternatives").get_suptitle()


@pytest.mark.parametrize(
    ("roles", "ranks"), [("", ["", ""]), ("roles: {part: option}", ["1", "2"])]
)
def test_a_face_and_a_corner_are_rivals_only_if_the_study_says_so(case, roles, ranks):
    parts = "part: {cases: {corner: {geometry.model: corner}, face: {geometry.model: face}}}"
    study = case("portfolio_costs", "structure: {cases: sites.csv}", parts, more=roles)
    results = results_of(study)
    assert [row["rank"] for row in rows_of(results, "alternatives")] == ranks
    assert ("designs" in results.to_dict()) == bool(roles)


def test_a_cells_updated_mean_does_not_depend_on_another_cell(case):
    modelled = "initiation_time: {model: fick, uncertainty: 0.3}"
    studies = case("stale_mean"), case("stale_mean", "initiation_time.mean: 30 yr", modelled)
    before, after = (simulate(study).updated_initiation_time_mean.values for study in studies)
    assert before[0] == after[0] == pytest.approx(20, rel=0.01)
    assert after[1] == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    "names",
    [
        "Jul Aug Sep Oct Nov Dec Jan Feb Mar Apr May Jun",
        "Juli August September Oktober November Dezember Jänner Februar März April Mai Juni",
        "juil. août sept. oct. nov. déc. janv. févr. mars avr. mai juin",
        "LUG AGO SET OTT NOV DIC GEN FEB MAR APR MAG GIU",
    ],
)
def test_months_are_known_by_name(case, names):
    degrees = (24, 23, 19, 14, 8, 3, 0, 1, 5, 11, 16, 21)
    rows = "".join(f"{name},{t}\n" for name, t in zip(names.split(), degrees, strict=True))
    (case.folder / "july_first.csv").write_text("month,temperature (degC)\n" + rows, "utf-8")
    (given,) = case("july_first").given("temperature")
    assert np.array(given.monthly) - 273.15 == pytest.approx(np.roll(degrees, 6))


def test_months_of_unknown_names_are_refused(case):
    rows = "".join(f"{letter}kuu,{t * (12 - t) / 2}\n" for t, letter in enumerate("bchiklprtuvz"))
    (case.folder / "july_first.csv").write_text("month,temperature (degC)\n" + rows)
    with pytest.raises(StudyError, match="Number them from 1 to 12"):
        case("july_first")


def test_the_cube_of_another_model_is_refused(case):
    cube, other = simulate(case("other_cube_a")), case("other_cube_b")
    for call in (coverlife.optimum, lambda *given: coverlife.figure(*given, "pf_initiation")):
        with pytest.raises(StudyError, match="differ in 'initiation_time'"):
            call(other, cube)


def test_one_spot_in_fifty_gives_the_life_by_quadrature(case):
    cube = simulate(case("one-in-fifty/one", more="age: {until: 100 yr}")).squeeze()
    assert cube.pf_present == pytest.approx(0.0198, abs=0.002)
    lives = [cube[f"service_life{end}"].item() for end in ("_low", "")]
    assert lives == [life_or_cover(45.6), life_or_cover(59.1)]
    assert np.isnan(cube.service_life_high)  # 120 years, which is past the last age


def test_counts_rank_a_portfolio(case):
    ranked = parts_of(results_of(case("one-in-fifty/three")))
    assert [(own["name"], own["rank"]) for own in ranked] == [("P3", 1), ("P2", 2), ("P1", 3)]


def test_a_structure_without_an_answer_is_named_and_never_ranked(write, load):
    write("structure,surface_chloride (kg/m3)\nA,2\nB,0.5\nC,3\n", "sites.csv")
    found = observed(count(5, more="case: B"))  # where the threshold is out of reach
    uncertain = FIXED_W | {"diffusivity": P["diffusivity"]}
    results = results_of(load(found + FEW + "grid: {structure: {cases: sites.csv}}", uncertain))
    ranks = [(row["structure"], row["rank"]) for row in rows_of(results, "risk_ranking")]
    assert ranks == [("B", ""), ("C", "1"), ("A", "2")]
    assert re.match(
        "No result can be given for B,.* C is the most urgent", report_of(results).answer
    )


@pytest.mark.parametrize("name", ["plain", "named"])
def test_a_price_may_name_its_currency(case, name):
    costs = simulate(
        case(f"price-in-euros/{name}", more="roles: {design: option}")
    ).expected_cost.values.ravel()
    assert costs == pytest.approx([139.1, 34.6], abs=0.05)


def test_a_price_in_per_cent_is_refused(case):
    with pytest.raises(StudyError, match=r"say only `costs\.repair`"):  # as named.yaml does
        case("price-in-euros/advised")


@pytest.mark.parametrize(("name", "place"), [("grid", r"grid\.yaml:7"), ("table", r"sites\.csv:3")])
def test_a_mean_that_a_presets_law_cannot_have_is_blamed_where_it_stands(case, name, place):
    with pytest.raises(StudyError, match=f"{place}.*critical_chloride"):
        case(f"preset-beta/{name}")


def test_a_cv_that_no_beta_law_has_is_refused_and_the_cure_works(case):
    with pytest.raises(StudyError, match=r"life365\.yaml:6: .*cv below 2\b"):
        simulate(case("preset-beta/life365", more="assumed: {ageing_exponent: so wide}"))
    assert "moved" not in warned(simulate(case("preset-beta/life365", "2.5", "1.9")))


def test_samples_warns_of_what_bears_on_its_draws(case):
    with pytest.warns(coverlife.StudyWarning) as caught:
        coverlife.samples(case("samples_warnings", "5 km", "2 km\n  wind_speed: 5 m/s"))
    said = "\n".join(str(item.message) for item in caught)
    assert "uses wind_speed" in said
    assert re.search(r"2\.\d ?%.*cover|cover.*2\.\d ?%", said)


def test_the_summary_cannot_drive_a_terminal(load):
    assert summary_of(results_of(load('title: "Pier \\e[31m4"'))).startswith("Pier ?[31m4\n")


@pytest.mark.parametrize("given", [5, None, [1]])
def test_load_study_asks_for_a_path_or_a_dict(given):
    with pytest.raises(StudyError, match=r"path.*dict"):
        coverlife.load_study(given)


@pytest.mark.parametrize("count", [200_001, 1_000_000])
def test_a_dict_is_held_to_the_limits_before_it_is_read(monkeypatch, count):
    monkeypatch.setattr("ruamel.yaml.YAML.dump", None)
    with pytest.raises(StudyError, match="limit"):
        coverlife.load_study({"inputs": {"cover": "5 cm"}, "grid": {"cover": list(range(count))}})


@pytest.mark.parametrize(
    ("more", "life", "left", "verdict", "said"),
    [
        ("{step: 50 yr}\npresent_age: 50 yr", "< 50", "< 0", "past", "1976 at the earliest"),
        (
            "{step: 10 yr}\npresent_age: 40 yr",
            "20 to 30",
            "-20 to -10",
            "past",
            "2006 at the earliest",
        ),
        (
            "{step: 10 yr}\npresent_age: 25 yr",
            "20 to 30",
            "-5 to 5",
            "misses",
            "2021 at the earliest",
        ),
        ("{step: 10 yr}\npresent_age: 15 yr", "20 to 30", "5 to 15", "misses", "at the earliest"),
        (
            "{until: 20 yr}\npresent_age: 15 yr",
            "> 20",
            "> 5",
            "may_miss",
            "up to the age of 20 years",
        ),
    ],
)
def test_a_life_is_told_no_finer_than_it_is_known(load, more, life, left, verdict, said):
    rest = f"age: {more}\nassumed: {{age.step: it is to be rough}}\nproject: {{date: 2026-06-01}}"
    results = results_of(load(rest, {"initiation_time": "27.5 yr"}))
    (row,) = rows_of(results, "service_life")
    assert (row["service_life (yr)"], row["remaining_life (yr)"]) == (life, left)
    assert parts_of(results)[0]["verdict"] == verdict
    assert said in report_of(results).answer


def test_where_none_can_be_ranked_the_report_opens_with_the_worst_today(case):
    results = results_of(case("portfolio_costs", more="target: {pf: 1e-6}"))
    assert [own["name"] for own in parts_of(results)] == [
        "Rotten quay",
        "Fair bridge",
        "Sound pier",
    ]
    assert {own["rank"] for own in parts_of(results)} == {None}
    assert "could not be checked" in report_of(results).answer


def test_of_two_tables_the_one_with_ages_has_the_structures(case):
    (case.folder / "mixes.csv").write_text("mix,diffusivity.mean (mm2/yr)\nplain,14\nslag,5\n")
    study = case("portfolio_costs", "grid: {", "grid: {mix: {cases: mixes.csv}, ")
    assert [d.role for d in study.grid.dimensions] == ["what_if", "structure"]


def test_designs_that_are_not_ranked_by_cost_are_refused(case):
    mixes = "mix: {cases: {plain: {}, slag: {diffusivity.mean: 5, exposure_class: XS3}}}"
    edit = ("structure: {cases: sites.csv}", mixes)
    with pytest.raises(StudyError, match="may be rival designs") as caught:
        case("portfolio_costs", *edit)
    advice = re.search("`(roles: .*?)`", str(caught.value))[1]
    assert [d.key for d in case("portfolio_costs", *edit, more=advice).grid.options] == ["mix"]


def test_the_worst_structure_of_a_later_limit_state_is_named(write, load):
    write(
        "name,cover.mean (mm),corrosion_current.mean (uA/cm2),age (yr)\nA,25,0.1,40\nB,30,9,40",
        "sites.csv",
    )
    asked = FEW + "limit_states: [initiation, cracking]\ngrid: {site: {cases: sites.csv}}"
    results = results_of(load(asked, CRACKING))
    first, second = parts_of(results)
    (cracking,) = second["other_limits"]
    assert (first["name"], first["limit_state"], cracking["verdict"]) == ("A", "initiation", "past")
    assert re.search(f"At B, .*cracked.* {cracking['limit_year']}", summary_of(results))


def test_a_cube_without_its_single_years_gets_them(case):
    study = case("yearly_step", "524288", "1024")
    cube = simulate(study)
    earlier = cube.drop_dims("service_year").drop_vars("life_status")
    earlier["service_life"] = earlier.service_life + 20
    xr.testing.assert_identical(as_cube_of(study, earlier), cube)
