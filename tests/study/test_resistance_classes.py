"""EN 1992-1-1:2023, and the class that a study gets if it names none."""

import pytest
from helpers import FEW, results_of, summary_of

from coverlife.physics import codes
from coverlife.study.code_cover import code_cover

RAINED_ON = {
    "water_cement": "0.5",
    "cover": "{dist: normal, mean: 25 mm, sd: 5 mm}",
    "humidity": "78 %",
    "curing_time": "7 days",
    "driving_rain": "0.3",
    "wet_days": "0.2",
}
CARBONATION = "preset: {standard: fib34_carbonation, binder: cem_i}\n"
OPTIMUM = "optimum_cover: {design_life: 50 yr}\ngrid:\n  cover: {from: 20, to: 160, step: 10}\n"


@pytest.mark.parametrize(
    ("exposure", "resistance", "covers"),
    [
        ("XS3", "XRDS 3", [65, 75]),
        ("XD2", "xrds1,5", [40, 50]),
        ("XS1", "XRDS 10", [60, 75]),
        ("XS3", "XRDS 5", [80, None]),
        ("XD3", "XRDS 6", [None, None]),
        ("XC4", "XRC 4", [35, 50]),
        ("X0", "XRC 7", [20, 20]),
        ("XC4, XS1, XF2", "[XRDS 0.5, XRC 7]", [55, 70]),  # carbonation asks for more here
        ("[XC4, XS3]", "XRC 2 and XRDS 2", [55, 65]),
        ("XS3", "none", [55, 65]),
    ],
)
def test_the_nominal_cover(load, exposure, resistance, covers):
    keys = f"exposure_class: {exposure}\nresistance_class: {resistance}\n"
    study = load(CARBONATION + keys, RAINED_ON) if exposure in ("XC4", "X0") else load(keys)
    found = [code_cover(study, (), life).cover for life in (30, 50, 51, 100)]
    assert found == [covers[0], covers[0], covers[1], covers[1]]


def test_a_poorer_concrete_a_harsher_class_or_a_longer_life_never_needs_less():
    for family, exposures in (
        ("XRDS", ["XS1", "XS2", "XS3"]),
        ("XRC", ["XC1", "XC2", "XC3", "XC4"]),
    ):
        names = [name for name in codes.RESISTANCE_CLASSES if name.startswith(f"{family} ")]

        def cover(row, column, life, names=names, exposures=exposures):
            return codes.en1992_2023_nominal_cover(exposures[column], names[row], life) or 999

        for row, column in ((r, c) for r in range(len(names)) for c in range(len(exposures))):
            assert cover(row, column, 50) <= cover(row, column, 100)
            for life in (50, 100):
                assert cover(max(row - 1, 0), column, life) <= cover(row, column, life)
                assert cover(row, max(column - 1, 0), life) <= cover(row, column, life)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("exposure_class: XC4, XS3\nresistance_class: XRDS 3", "XC4 needs a class of XRC"),
        ("resistance_class: XRC 3", "XS3, taken as the harshest class"),
        ("resistance_class: XRDS 7", "no resistance class"),
        ("resistance_class: XRDS 3, XRDS 4", "two classes of XRDS"),
        ("resistance_class: XRDS 3\ngrid: {exposure_class: [XS3, XC3]}", "XC3 needs a class"),
    ],
)
def test_what_is_refused(refusal, keys, says):
    assert says in refusal(keys)


@pytest.mark.parametrize(
    "grid",
    [
        "resistance_class: [XRDS 2, XRDS 6]",
        "mix: {cases: {a: {resistance_class: XRDS 2}, b: {resistance_class: [XRDS 6, XRC 1]}}}",
        "mix: {cases: mixes.csv}",
    ],
)
def test_a_class_that_is_not_allowed_is_said(write, load, grid):
    write("mix,resistance_class\na,XRDS 2\nb,XRDS 6\n", "mixes.csv")
    study = load(f"exposure_class: XS3\n{FEW}{OPTIMUM}  {grid}")
    assert [code_cover(study, (0, i), 50).cover for i in (0, 1)] == [55, None]
    answer = results_of(study)
    content, said = answer.to_dict(), summary_of(answer)
    designs = [d for own in (content, *content["what_ifs"]) for d in own["designs"]]
    assert {d["obstacle"] for d in designs} == {None, "not_allowed"}
    assert "EN 1992-1-1:2023 does not allow XRDS 6 in class XS3 for 50 years" in said
    assert "not allowed by the code" in said


def test_carbonation_with_no_class_is_held_against_xc4_only_if_a_cover_is_asked_for(load):
    code = code_cover(load(CARBONATION + OPTIMUM, RAINED_ON, wet_days="0"), (0,), 50)
    assert (code.exposure_class, code.cover) == ("XC4", 40)
    assert code_cover(load(CARBONATION, RAINED_ON), (), 50).cover is None
