import numpy as np
import pytest
from florida import trial
from helpers import real_data
from preset_trials import TRIALS, marine_fit

from coverlife.physics.field_record import RECORDS, Record
from coverlife.physics.surface_chloride import marine


def test_the_posterior_predicts_floridas_other_cores():
    places = np.concatenate(list(trial(real_data("florida_cores.csv")).values()))
    assert np.mean((places >= 0.05) & (places <= 0.95)) >= 0.82


@pytest.mark.parametrize("name", RECORDS)
def test_a_shipped_record_is_what_the_product_gives(name):
    count, ratio, *shares = TRIALS[name](real_data)
    assert Record(count, round(ratio, 2), *map(round, shares)) == RECORDS[name]


def test_the_marine_model_is_the_fit_to_the_tidal_sites():
    assert marine_fit(real_data) == pytest.approx((float(marine()), 0.22, 0.43), abs=0.005)
