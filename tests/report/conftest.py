import pytest
from helpers import results_of


@pytest.fixture
def results(load):
    return lambda *args, **inputs: results_of(load(*args, **inputs))
