"""Concrete that is replaced past the bar, against closed forms and a fine mesh."""

import numpy as np
import pytest
from finite_volumes import Spot
from helpers import results_of, simulate
from scipy.special import erfcinv
from treated import DECIDED, PLAIN, costs

import coverlife
from coverlife.engine.results.costs import costs_of

pytestmark = pytest.mark.filterwarnings("ignore::coverlife.StudyWarning")

DEEP = {"replaced_depth": "300 mm", "layer_diffusivity": "40 mm2/yr", "bar_diameter": "16 mm"}
SCATTERED = PLAIN | {"cover": "{dist: normal, mean: 50 mm, cv: 0.2}"}
FINE = "age: {until: 100 yr, step: 0.25 yr}\n"


def years_to_rust(cover, diffusivity):
    return cover**2 / (4 * diffusivity * erfcinv(1.2 / 5) ** 2)


def first_age(curve):
    return curve.age.values[(curve.values.ravel() > 0.5).argmax()]


@pytest.mark.parametrize(("depth", "is_made_good"), [(66, True), (65.9, False)])
def test_a_rusting_spot_starts_again_only_if_its_bar_is_freed(run, depth, is_made_good):
    inputs = PLAIN | DEEP | {"replaced_depth": f"{depth} mm", "treatment_age": "35 yr"}
    cube = run(FINE + "sampling: {samples: 32}", base=inputs)
    fine = Spot(lambda t: 30 * t, 50, 5, 1.2, 35, replaced=depth, layer_clock=lambda t: 40 * t)
    assert first_age(cube.pf) == 30.25
    expected = fine.initiation(100) if is_made_good else 30.18
    assert first_age(cube.pf_since_renewal) == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("age", [35, 45])
def test_a_cleaned_bar_does_not_go_on_to_crack_its_cover(run, age):
    rest = FINE + "sampling: {samples: 32}\nlimit_states: cracking"
    cube = run(rest, base=PLAIN | DEEP, propagation_time="10 yr", treatment_age=f"{age} yr")
    anew = age + years_to_rust(50, 40) + 10
    assert first_age(cube.pf) == pytest.approx(anew if age < 40.18 else 40.18, abs=0.3)
    assert first_age(cube.pf_since_renewal) == pytest.approx(anew, abs=0.3)


@pytest.mark.parametrize("age", [20, 30, 37.6, 55, 85])
def test_the_cost_against_paying_for_each_spot(load, age):
    rest = f"{DECIDED}present_age: 30 yr\n{costs('repair_interval: 12 yr, treatment: 0')}{FINE}"
    study = load(rest + "sampling: {samples: 4096}", SCATTERED | DEEP, treatment_age=f"{age} yr")
    covers = coverlife.samples(study).cover.values

    def paid(failures, until):
        ages = np.maximum(failures, 30)[:, None] + 12 * np.arange(9)
        return 1000 * (1.03 ** (30 - ages) * (ages < min(until, 80))).sum() / len(covers)

    expected = paid(years_to_rust(covers, 30), age) + paid(age + years_to_rust(covers, 40), 80)
    assert simulate(study).expected_cost.item() == pytest.approx(expected, rel=0.004)


@pytest.mark.parametrize("delay", [0, 6])
def test_a_stocks_backlog_spending_bands_and_structures_agree_with_its_cost(load, write, delay):
    write("structure,age (yr)\nold,40\nyoung,25\n", "stock.csv")
    prices = costs("treatment: 100, area: 1, repair_interval: 15 yr", "horizon: 30 yr").replace(
        "3 %", "0 %"
    )
    rest = "sampling: {samples: 2048}\ngrid: {structure: {cases: stock.csv}}\n" + DECIDED + prices
    inputs = SCATTERED | DEEP | {"diffusivity": "{mean: 30 mm2/yr, uncertainty: 0.3}"}
    results = results_of(load(rest, inputs, treatment_delay=f"{delay} yr"))
    content, cube = results.to_dict(), results.cube.squeeze("limit_state")
    today = [cube.pf.sel(structure=name, age=age) for name, age in (("old", 40), ("young", 25))]
    assert min(today) > 0.2
    backlog, running = (
        [p["backlog"] for p in content["parts"]],
        content["plan"]["years"][-1]["running"],
    )
    assert backlog == pytest.approx(1000 * np.array(today) * (delay > 0), abs=1e-6)
    assert running["expected"] == pytest.approx(cube.expected_cost.sum().item())
    by_structure = costs_of(cube, by_structure=True)
    assert by_structure.mean(axis=0) == pytest.approx(cube.expected_cost.values, rel=0.02)
    band = np.quantile(by_structure, [0.05, 0.95], axis=0).sum(axis=1)
    assert running["range"] == pytest.approx(band, rel=0.03)
