"""However a table is dressed, the result is the truth or a refusal, and never another number."""

import os

import dressing
import numpy as np
import pytest
from helpers import FIXED_W

from coverlife import StudyError, load_study
from coverlife.reading.profiles import ProfileOptions, read_profiles
from coverlife.reading.survey import SurveyOptions, read_surveys
from coverlife.reading.weather import monthly_means

TRIALS = int(os.environ.get("COVERLIFE_DRESSED_TABLES", "100"))


def read_survey(path, options):
    (found,) = read_surveys(path, "cover", "mm", SurveyOptions.of(options))
    return [number.value for number in found.numbers]


def read_cores(path, options):
    found = read_profiles([path], ProfileOptions.of(options)).profiles
    assert {profile.basis for profile in found} == {"%binder"}
    return np.concatenate([np.column_stack([own.depths, own.chloride]) for own in found])


def read_weather(path, options):
    surveys = read_surveys(path, "temperature", "K", SurveyOptions.of(options))
    return np.array(monthly_means(surveys, options["date"])[0]) - 273.15


def read_portfolio(path, options):
    study = load_study({"inputs": FIXED_W, "grid": {"site": {"cases": str(path)}}})
    return {name: study.cell((i,)).mean("cover") for i, name in enumerate(study.grid.parts.values)}


KINDS = {
    "survey": (dressing.survey, read_survey),
    "profiles": (dressing.profiles, read_cores),
    "weather": (dressing.weather, read_weather),
    "portfolio": (dressing.portfolio, read_portfolio),
}


@pytest.mark.parametrize("trap", [False, True], ids=["harmless", "trap"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_truth_or_a_refusal(tmp_path, kind, trap):
    (make, read), refusals, wrong = KINDS[kind], [], []
    for seed in range(TRIALS):
        table = make(np.random.default_rng([seed, trap]), trap)
        path, rows = dressing.saved(table, tmp_path)
        truth = table.truth if kind == "portfolio" else np.array(table.truth)
        try:
            if pytest.approx(truth, abs=1e-6) != read(path, table.options):
                wrong.append(f"seed {seed}, {path.name}: {rows}")
        except StudyError as problem:
            refusals.append(f"seed {seed}: {problem}")
    print(f"{kind}: {len(refusals)} of {TRIALS} refused")
    assert not wrong, "\n".join(wrong[:5])
    assert trap or len(refusals) <= TRIALS / 100, "\n".join(refusals[:9])
