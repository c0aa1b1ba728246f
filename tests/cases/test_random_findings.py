"""Faults that the random studies found, each as the smallest study that shows it."""

import pytest
from helpers import FIXED_W, simulate

from coverlife.output.report.conclusion import conclusion
from coverlife.output.report.overview import overview
from coverlife.output.results import Results

FEW = "sampling: {samples: 512}\n"


@pytest.fixture
def results(load):
    def results(*args, **inputs):
        study = load(*args, **inputs)
        return Results(study, simulate(study))

    return results


def said(results):
    return conclusion(results, overview(results))


def test_a_share_that_no_sample_shows_is_under_what_they_could_have_missed(results):
    # 1 - 0.05^(1/512) = 0.58 %
    assert "under 0.58 % of the steel" in said(results(FEW + "present_age: 1 yr"))
    assert "under 0.01 % of the steel" in said(results("present_age: 1 yr", FIXED_W))
