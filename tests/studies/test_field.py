import numpy as np
from florida import trial
from helpers import real_data


def test_the_posterior_predicts_floridas_other_cores():
    places = np.concatenate(list(trial(real_data("florida_cores.csv")).values()))
    assert np.mean((places >= 0.05) & (places <= 0.95)) >= 0.82
