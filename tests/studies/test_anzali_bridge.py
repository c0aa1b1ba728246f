import numpy as np
from helpers import life_or_cover, probability, shipped, warned

from coverlife.engine.results.curves import service_life

# Cracking at 50 years, then collapse at 25, 50 and 100.
REFERENCE = {
    "none": [0, 4.5e-4, 0.0036, 0.123],
    "vu_stewart": [0.397, 4.6e-4, 0.0045, 0.205],
    "li_lawanwisut": [0.390, 4.7e-4, 0.0083, 0.544],
    "yalcyn_ergun": [0.074, 4.6e-4, 0.0036, 0.126],
    "ahmad_bhattacharjee": [0.218, 4.5e-4, 0.0036, 0.132],
    "breysse": [0.385, 4.5e-4, 0.0045, 0.253],
    "li_deterioration": [0, 0.023, 0.249, 0.683],
}


def test_the_reference_table():
    cube = shipped("anzali_bridge")[1]
    for law, row in REFERENCE.items():
        initiation, cracking, collapse = cube.pf.sel(law=law, age=[25, 50, 100]).values
        assert initiation.tolist() == list(map(probability, [0.129, 0.404, 0.673]))
        assert [cracking[1], *collapse] == list(map(probability, row))
    first = cube.sel(law="none", limit_state="initiation")
    assert first.never_share.item() == probability(0.027)
    assert service_life(first.pf.values, cube.age.values, 0.5) == life_or_cover(62)
    assert "'breysse' is unverified" in warned(cube)
    # Even the first year's 3e-5 is resolved, with every input random.
    assert not cube.unresolved.sel(limit_state="collapse", age=np.arange(1, 101)).any()
