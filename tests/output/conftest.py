import pytest
from helpers import simulate

from coverlife.analysis.optimum import find_optimum
from coverlife.output.results import Results


@pytest.fixture
def results(load):
    def results(*args, **inputs):
        study = load(*args, **inputs)
        cube = simulate(study)
        return Results(study, cube, *([find_optimum(study, cube)] if study.optimum else []))

    return results
