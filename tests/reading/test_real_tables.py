"""Other people's tables load unedited, and give what a plain reading of their column gives."""

import pytest
from helpers import read_csv, real_data

from coverlife.reading.survey import SurveyOptions, read_surveys


@pytest.mark.parametrize(
    ("name", "quantity", "working", "header", "scale"),
    [
        ("cover_survey_viaduct_200", "cover", "mm", "cover_mm", 1),
        ("cooling_tower", "carbonation_depth", "mm", "carbonation depth (mm)", 1),
        ("carbonation_natural", "carbonation_depth", "mm", "carbonation depth (mm)", 1),
        ("c1556_diffusivity", "diffusivity", "mm2/yr", "Da (1e-12 m2/s)", 31.5576),
        ("florida_fits", "diffusivity", "mm2/yr", "diffusivity (in2/yr)", 645.16),
        ("florida_cracked_fits", "diffusivity", "mm2/yr", "diffusivity (in2/yr)", 645.16),
        (
            "surface_chloride_cai2020",
            "surface_chloride",
            "chloride",
            "surface chloride (%concrete)",
            1,
        ),
    ],
)
def test_a_survey(name, quantity, working, header, scale):
    path = real_data(f"{name}.csv")
    (survey,) = read_surveys(path, quantity, working, SurveyOptions())
    plain = [float(row[header]) * scale for row in read_csv(path) if row[header]]
    assert [number.value for number in survey.numbers] == pytest.approx(plain)
