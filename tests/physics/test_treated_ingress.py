"""The solver for a treated spot, against two closed forms and a fine mesh."""

import os

import numpy as np
import pytest
from finite_volumes import Spot
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import erfc, owens_t

from coverlife.physics.build_up import BuildUp
from coverlife.physics.carbonation import Front, TreatedFront
from coverlife.physics.clocks import PowerClock
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.physics.treatment import Treatment

# More take a second each: COVERLIFE_TREATED_SPOTS=600 pytest -s -k fine_mesh
SPOTS = int(os.environ.get("COVERLIFE_TREATED_SPOTS", 36))
F = np.float64


@pytest.fixture(autouse=True)
def infinite_times_are_outcomes():
    with np.errstate(all="ignore"):
        yield


def spots(diffusivity, cover, share, treatment, power=1.0, initial=0.0, build_up=0.0):
    """The surface has 5, and the threshold is at `share` of the way up to it."""
    clock, critical = PowerClock(F(diffusivity), power), initial + share * (5 - initial)
    own = map(F, (cover, 5, initial, critical))
    return TreatedSpots(clock, BuildUp(F(build_up)), treatment, *own)


def sealed(depth, before, spread):
    return 4 * owens_t(depth / np.sqrt(2 * spread), np.sqrt(before / (spread - before)))


def peak_under_a_seal(depth, before):
    found = minimize_scalar(
        lambda log: -sealed(depth, before, before + np.exp(log)), bounds=(0, 14), method="bounded"
    )
    return before + np.exp(found.x), -found.fun


def perfect_seal(age):
    return Treatment(F(age), coating_cover=F(1e12), coating_life=1e9)


@pytest.mark.parametrize("seed", range(20))
def test_a_perfect_seal_follows_owens_function(seed):
    random = np.random.default_rng(seed)
    diffusivity, cover = random.uniform(5, 60), random.uniform(25, 75)
    before = random.uniform(0.04, 0.4) * cover**2
    at_peak, peak = peak_under_a_seal(cover, before)
    at_seal, seal = erfc(cover / 2 / np.sqrt(before)), perfect_seal(before / diffusivity)
    share = at_seal + random.uniform(0.05, 0.8) * (peak - at_seal)
    spread = brentq(lambda x: sealed(cover, before, x) - share, before + 1e-9, at_peak)
    found = spots(diffusivity, cover, share, seal).initiation()
    assert found == pytest.approx(spread / diffusivity, rel=0.01)
    # A peak just under the threshold starts nothing, and one just over it is not stepped past.
    assert spots(diffusivity, cover, 1.005 * peak, seal).initiation() > 10_000
    assert spots(diffusivity, cover, 0.99 * peak, seal).initiation() < at_peak / diffusivity


def by_images(depth, added, replaced, before, since):
    """The share at a depth, under a layer of the old concrete's own constant diffusivity."""
    below, width = depth + added, 2 * np.sqrt(since)

    def carried(source):
        near, image = (
            np.exp(-(((below + sign * (source + added)) / width) ** 2)) for sign in (-1, 1)
        )
        return erfc(source / 2 / np.sqrt(before)) * (near - image) / width / np.sqrt(np.pi)

    last = max(replaced, depth) + 8 * width
    inside = quad(carried, replaced, last, points=[max(depth, replaced)])[0] if before else 0.0
    return erfc(below / width) + inside


@pytest.mark.parametrize("seed", range(24))
def test_a_layer_of_the_same_concrete_follows_its_images(seed):
    random = np.random.default_rng(seed)
    diffusivity, cover, share = random.uniform([5, 25, 0.1], [60, 75, 0.5])
    untreated = spots(diffusivity, cover, share, Treatment(F(1e6))).initiation()
    age = 0.0 if seed % 6 == 5 else random.uniform(0.05, 0.8) * untreated
    # A thin layer, a usual one, and one that takes in the bar.
    replaced = cover * random.uniform(*[(0.005, 0.05), (0.2, 0.8), (1, 1.5)][seed % 3])
    added = random.choice([0, random.uniform(1, 30)])

    def excess(years):
        return by_images(cover, added, replaced, diffusivity * age, diffusivity * years) - share

    years = np.geomspace(0.05, 3000, 60)
    after = next(i for i, own in enumerate(years) if excess(own) > 0)
    layer = Treatment(F(age), 1, 1, 0, 0, F(replaced), F(added), PowerClock(F(diffusivity)))
    expected = age + brentq(excess, years[after - 1], years[after])
    assert spots(diffusivity, cover, share, layer).initiation() == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("replaced", [49.99, 50, 50.01])
def test_a_bar_on_the_joint_is_not_started_by_the_salt_behind_it(replaced):
    layer = Treatment(F(29.5), replaced_depth=F(replaced), layer_clock=PowerClock(F(6)))
    fine = Spot(lambda t: 30 * t, 50, 5, 1.2, 29.5, replaced=replaced, layer_clock=lambda t: 6 * t)
    assert spots(30, 50, 0.24, layer).initiation() == pytest.approx(fine.initiation(300), rel=0.01)


def drawn_pair(seed):
    """One random spot, for coverlife and for the fine mesh."""
    random = np.random.default_rng(1000 + seed)

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    ages, kind = random.random() < 0.5, seed % 6
    power, layer_power = 1 - ages * random.uniform(0.1, 0.6, 2)
    diffusivity, cover, share = (
        between(5, 100) * (1 + 2 * ages),
        between(20, 80),
        between(0.04, 0.6),
    )
    initial, build_up = random.choice([0, 0.2]), random.choice([0, 0, random.uniform(2, 30)])
    before = random.choice([1, 1, 1, between(1, 20)])
    after, layer = random.choice([1, before]), between(0.03, 3) * diffusivity
    coating = between(5, 2000) if kind in (0, 4) else 0.0
    life = random.choice([random.uniform(3, 40), 1e4])
    shares = {1: (0.1, 0.95), 2: (1, 1.6), 3: (0.005, 0.1), 4: (0.1, 0.95)}.get(kind, (0, 0))
    replaced = cover * random.uniform(*shares)
    added = random.uniform(2, 40) if kind == 5 or (kind in (1, 4) and random.random() < 0.5) else 0

    def ours(age):
        clock = PowerClock(F(layer), layer_power) if replaced + added else None
        done = Treatment(F(age), before, after, F(coating), life, F(replaced), F(added), clock)
        done.coating_reference_age = max(age, 1)
        return spots(diffusivity, cover, share, done, power, initial, build_up)

    age = min(ours(1e9).initiation(), 100) * random.choice([0, *random.random(4)])
    fine = Spot(
        *(lambda t: diffusivity * t**power, cover, 5, initial + share * (5 - initial), age),
        *(initial, build_up, replaced, added, lambda t: layer * t**layer_power),
        *(coating / (diffusivity * power * max(age, 1) ** (power - 1)), life, before, after),
    )
    return ours(age), fine


def test_random_spots_agree_with_a_fine_mesh():
    errors = []
    for ours, fine in map(drawn_pair, range(SPOTS)):
        found = float(ours.initiation())
        expected = fine.initiation(until=min(max(2 * found, fine.age + 1), 600))
        if min(found, expected) < 500:
            errors.append(found / expected - 1)
    within = np.mean(np.abs(errors) < 0.01)
    print(f"{within:.1%} of {len(errors)} within 1 %; median {np.median(np.abs(errors)):.2%}")
    assert len(errors) > SPOTS / 2
    assert within >= 0.97 or np.sum(np.abs(errors) >= 0.01) == 1


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_the_chloride_at_the_steel_agrees_with_a_fine_mesh(seed):
    ours, fine = drawn_pair(seed)
    ages, expected = fine.at_steel(until=fine.age + 60, steps=150)
    shown = slice(len(ages) // 3, None, 12)
    found = ours.profiles(np.array([[fine.cover]]), ages[shown]).ravel()
    np.testing.assert_allclose(found, expected[shown], rtol=0.02, atol=0.015)


def test_a_time_is_the_same_alone_among_others_and_however_far_it_is_followed():
    random = np.random.default_rng(0)
    layer = PowerClock(random.lognormal(2, 1, 300), 0.8)
    done = Treatment(F(12), 1, 1, random.uniform(0, 200, 300), 15, F(20), F(5), layer)
    many = spots(30, 50, 0.24, done)
    many.cover = random.uniform(0, 80, 300)
    whole, short = many.initiation(), many.initiation(until=60)
    np.testing.assert_array_equal(np.minimum(whole, 60), np.minimum(short, 60))
    assert (whole < 60).sum() > 50 < (whole > 60).sum()
    for i in range(0, 300, 30):
        own = Treatment(
            F(12), 1, 1, done.coating_cover[i], 15, F(20), F(5), PowerClock(layer.first[i], 0.8)
        )
        assert spots(30, many.cover[i], 0.24, own).initiation() == pytest.approx(whole[i], rel=1e-4)


@pytest.mark.parametrize("diffusivity", [0, 1e-9, 30, 1e6])
@pytest.mark.parametrize("layer", [0, 30, 1e6])
def test_the_edges_give_an_age_and_never_nan(diffusivity, layer):
    sizes = np.array(np.meshgrid(*[[0, 1e-6, 50, 1e4]] * 4)).reshape(4, -1)
    for age, power in ((0, 1), (10, 1), (0, 0.01), (10, 0)):
        done = Treatment(F(age), 1, 1, sizes[0], 20, *sizes[1:3], PowerClock(F(layer), power))
        own = spots(diffusivity, 50, 0.24, done, power)
        own.cover = sizes[3]
        untreated = own.untreated.age_at(own.cover, own.critical, own.surface, own.initial)
        assert (own.initiation() >= np.minimum(untreated, age)).all()


@pytest.mark.parametrize("seed", range(10))
def test_a_coated_carbonation_front_follows_small_steps(seed):
    random = np.random.default_rng(seed)
    rate, power, age, coating, life = random.uniform([2, 0.3, 0, 1, 2], [6, 0.5, 20, 80, 30])
    before, after = [(1, 1), (3, 3), (3, 1)][seed % 3]
    times = np.unique([*np.linspace(0, 200, 4001), age, age + life])
    depths = [0.0]
    for start, growth in zip(times, np.diff((rate * times**power) ** 2), strict=False):
        extra, speed = (coating, after) if age <= start < age + life else (0, before)
        depths.append(np.sqrt((depths[-1] + extra) ** 2 + growth * speed) - extra)
    front = TreatedFront(Front(rate, power), Treatment(F(age), before, after, F(coating), life))
    np.testing.assert_allclose(front.depth(times), depths, rtol=1e-8, atol=1e-9)
    np.testing.assert_allclose(front.age_at(np.array(depths)), times, rtol=1e-6, atol=1e-6)
