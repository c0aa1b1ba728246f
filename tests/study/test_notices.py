"""Each warning is declared once, and each refusal lists its problems."""

import ast
import json
import pickle
import re
from string import Formatter

import pytest
import xarray as xr
from helpers import FEW, ROOT, simulate

from coverlife import StudyError, load_study
from coverlife.engine.cautions import notice_attributes, stored_notices
from coverlife.notices import Severity, declared_notices
from coverlife.pipeline.plan import Plan

DECLARED = declared_notices()  # TOML refuses a code that is declared twice
SOFTWARE = r"(?i)\b(preset|grid|case|cell|sample|posterior|prior|study|guess|input)s?\b|`|_"
FAR_TOO_THICK = "{dist: normal, mean: 400 mm, cv: 0.2}"


def raised_in_the_source():
    """The code of each call that makes a notice, with the names of the values that it gives."""
    for path in (ROOT / "src/coverlife").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            match call:
                case ast.Call(function, [ast.Constant(code), *_], keywords):
                    if re.search(r"\bnotice$|table\.warn$", ast.unparse(function)):
                        yield code, {keyword.arg for keyword in keywords}


def values_in(declared):
    phrases = (text for texts in declared.get("phrases", {}).values() for text in texts.values())
    texts = [declared["engineer"], declared.get("client", ""), *phrases]
    fields = (field for text in texts for _, field, *_ in Formatter().parse(text) if field)
    return {re.match(r"\w+", field)[0] for field in fields}


@pytest.mark.parametrize("code", DECLARED)
def test_a_declaration_is_complete(code):
    declared = DECLARED[code]
    assert re.fullmatch("[a-z]+(_[a-z]+)*", code)
    assert declared["severity"] in list(Severity) and declared["engineer"]
    assert declared.keys() - {"severity", "engineer", "phrases"} in ({"client"}, {"appendix_only"})
    if "client" in declared:
        words = re.sub(r"\{.*?\}", "X", declared["client"])
        assert words[0].isupper() and words.endswith(".") and not re.search(SOFTWARE, words)
    else:
        assert declared["appendix_only"] is True and declared["severity"] != "critical"


def test_every_code_is_raised_with_the_values_that_its_texts_name():
    raised = list(raised_in_the_source())
    for code, given in raised:
        assert given == values_in(DECLARED[code]), code
    assert {code for code, _ in raised} == DECLARED.keys()


def test_a_notice_has_its_place_and_survives_in_the_cube(load):
    study = load(FEW, cover=FAR_TOO_THICK)
    (notice,) = study.notices
    assert (notice.code, notice.path) == ("implausible_value", "inputs.cover.mean")
    assert str(notice) == f"study.yaml:2: inputs.cover.mean: {notice.message}"
    assert "400 mm" in notice.for_client
    cube = simulate(study)
    assert notice in set(stored_notices(cube))
    assert stored_notices(cube)[0].severity is Severity.WARNING
    assert json.loads(cube.attrs["warnings"])[0] == str(notice)


def test_the_lines_of_an_earlier_release_come_back_as_notices():
    lines = ["a.yaml:3: inputs.cover: {odd} is implausible."]
    notices = stored_notices(xr.Dataset(attrs={"warnings": json.dumps(lines)}))
    assert [notice.code for notice in notices] == ["from_earlier_release"]
    assert json.loads(notice_attributes(notices)["warnings"]) == lines


def test_a_change_of_wording_leaves_the_jobs_as_they_are(load, monkeypatch):
    before = Plan(load(FEW, cover=FAR_TOO_THICK))
    monkeypatch.setitem(DECLARED["implausible_value"], "engineer", "is odd.")
    after = Plan(load(FEW, cover=FAR_TOO_THICK))
    assert after.study.notices != before.study.notices
    assert after.jobs_by_name.keys() == before.jobs_by_name.keys()


def test_a_refusal_lists_its_problems_and_survives_pickling(load, tmp_path):
    with pytest.raises(StudyError) as caught:
        load(cover="{dist: normal, mean: 50 kg, cv: 0.2}", diffusivity="-1 mm2/yr")
    error = pickle.loads(pickle.dumps(caught.value))
    file = str(tmp_path / "study.yaml")
    assert [(each.file, each.line, each.path) for each in error.problems] == [
        (file, 2, "inputs.cover.mean"),
        (file, 5, "inputs.diffusivity"),
    ]
    lines = [f"{file}:{each.line}: {each.path}: {each.message}" for each in error.problems]
    assert str(error) == str(caught.value) == "\n".join(lines)


def test_a_refusal_with_no_place_has_a_problem_too():
    with pytest.raises(StudyError) as caught:
        load_study(5)
    (problem,) = caught.value.problems
    assert (problem.file, problem.line, problem.path) == ("", None, "")
    assert problem.message == str(caught.value)


@pytest.mark.parametrize(
    ("rest", "inputs"),
    [
        ("", {"cover": None, "covr": "50 mm"}),
        ("grid: {cover.cv: [0.1, 0.2]}", {"cover": "50 kg"}),
        ("grid: {cover.uncertainty: [0.1, 0.2]}", {"cover": "50 kg"}),
        ("year_built: 19x6\npresent_year: 2026", {}),
        ("grid: {cover: [40 kg]}\nroles: {cover: option}\nfan_out: [cover]", {}),
        ("present_age: old\nobservations: [{limit_state: initiation, found: 1, spots: 9}]", {}),
    ],
)
def test_a_fault_that_only_follows_from_another_is_not_told(load, rest, inputs):
    with pytest.raises(StudyError) as caught:
        load(rest, **inputs)
    assert len(caught.value.problems) == 1
