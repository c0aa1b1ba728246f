from itertools import pairwise

import numpy as np
import pytest
from helpers import evaluate, single
from scipy.integrate import quad

from coverlife.physics.catalogue import built_in
from coverlife.physics.laws import CorrosionLaw

CELL = {
    "corrosion_current": 0.53,
    "section_loss_rate": 0.0045,
    "bar_diameter": 16,
    "water_cement": 0.45,
    "cover": 50,
    "cement_content": 355,
    "calcium_chloride": 0.5,
    "humidity": 84,
    "temperature": 289.15,
    "initiation_time": 12.3,
}
MONTHS = 273.15 + np.array([7, 7, 9, 13, 19, 23, 26, 26, 23, 18, 14, 10.0])
LAWS = [*built_in().models["corrosion_rate"], "monthly", "scaled"]


def law(name, **changes):
    if name == "monthly":
        return law("breysse", temperature=MONTHS.reshape(12, 1, 1), **changes)
    if name == "scaled":
        return law("vu_stewart", **changes).scaled(1.7)
    return evaluate("corrosion_rate", name, **CELL | changes)


def at(function, value):
    with np.errstate(all="ignore"):
        return np.asarray(function(np.float64(value))).item()


@pytest.mark.parametrize(
    ("name", "microns"),
    [
        ("constant", 61.48),
        ("vu_stewart", 143.53),
        ("li_lawanwisut", 186.99),
        ("yalcyn_ergun", 15.027),
        ("ahmad_bhattacharjee", 9.8235),
        ("breysse", 80.810),
    ],
)
def test_penetration_after_ten_years(name, microns):
    assert 1000 * at(law(name).penetration, 10) == single(microns)


def test_section_loss_takes_its_share_of_the_area():
    left = (16 - 2 * at(law("section_loss").penetration, 100)) ** 2 / 16**2
    assert left == pytest.approx(1 - 0.45)


@pytest.mark.parametrize("years", [0.03, 0.4, 7.7])
@pytest.mark.parametrize("name", LAWS)
def test_penetration_is_the_integral_of_the_current(name, years):
    found = law(name)
    month_ends = np.arange(1, 120) / 12 - 0.3
    edges = [0, *month_ends[(month_ends > 0) & (month_ends < years)], years]
    charge = sum(quad(lambda t: at(found.current, t), a, b)[0] for a, b in pairwise(edges))
    assert at(found.penetration, years) == pytest.approx(0.0116 * charge, rel=1e-6)


@pytest.mark.parametrize("years", [0.05, 0.4, 7.7, 20])
@pytest.mark.parametrize("name", LAWS)
def test_the_inverse_makes_a_round_trip(name, years):
    found = law(name)
    depth = at(found.penetration, years)
    assert at(found.time_to, depth) == pytest.approx(years, rel=1e-8)
    assert at(lambda x: CorrosionLaw.time_to(found, x), depth) == pytest.approx(years, rel=1e-8)


@pytest.mark.parametrize("name", LAWS)
def test_no_penetration_takes_no_time_and_an_infinite_one_for_ever(name):
    for cover in (0, 50):
        found = law(name, cover=cover, initiation_time=np.inf)
        assert at(found.time_to, 0) == at(found.penetration, 0) == 0
    assert at(law(name).time_to, np.inf) == np.inf


@pytest.mark.parametrize("depth", [0, 0.05])
def test_zero_current_never_cracks(depth):
    idle = [law(name, corrosion_current=0) for name in ("constant", "yalcyn_ergun")]
    idle += [law("section_loss", section_loss_rate=0), law("li_lawanwisut").scaled(0.0)]
    for found in idle:
        assert at(found.time_to, depth) == np.inf
        assert at(lambda x, found=found: CorrosionLaw.time_to(found, x), depth) == np.inf


def test_a_bounded_penetration_never_reaches_more():
    assert at(law("yalcyn_ergun").time_to, 0.016) == np.inf
    assert at(law("section_loss").time_to, 8.1) == np.inf


def test_monthly_breysse_against_month_by_month_stepping():
    rng = np.random.default_rng(0)
    starts, humidity = rng.uniform(0, 40, (1, 30)), rng.uniform(60, 95, (1, 30))
    depths = rng.uniform(0, 0.1, (1, 30))
    with np.errstate(all="ignore"):
        found = law("monthly", initiation_time=starts, humidity=humidity).time_to(depths)
    for start, rh, depth, years in zip(starts[0], humidity[0], depths[0], found[0], strict=True):
        now, month, left = start, int(start * 12), depth
        while True:
            exponent = 0.0312 * rh - 4736 / MONTHS[month % 12] + 1.695 * 0.45 - 0.391 * 5 + 14.589
            speed, month = 0.0116 * np.exp(exponent), month + 1
            if speed * (month / 12 - now) >= left:
                break
            now, left = month / 12, left - speed * (month / 12 - now)
        assert years == pytest.approx(now + left / speed - start)
