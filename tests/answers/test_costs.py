import numpy as np
import pytest
import xarray as xr
from helpers import FEW, life_or_cover, read_csv, simulate

from coverlife.answers.answer import Answer
from coverlife.answers.optimum import find_optimum
from coverlife.engine.preview import Preview
from coverlife.report.tables.catalogue import write_table

COSTS = "costs: {per_mm: 1, repair: 400, discount_rate: 3 %}\n"
COVERS = "  cover: {from: 30, to: 110, step: 5}\n"


def test_the_discounted_count_of_repairs_of_w(run):
    cases = "{once: {}, a: {costs.repair_interval: 20 yr}, b: {costs.repair_interval: 10 yr}}"
    cube = run(f"costs: {{repair: 1, discount_rate: 3 %}}\ngrid: {{plan: {{cases: {cases}}}}}")
    assert cube.expected_cost.values[0] == pytest.approx([0.1054, 0.2002, 0.3393], rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_against_paying_for_each_sample(load, seed):
    random = np.random.default_rng(seed)
    interval, period, life = random.uniform([3, 30, 5], [30, 100, 30]).round(1)
    rate, applications = 0.01 * seed, random.integers(1, 9)
    study = load(
        f"costs: {{initial: 70, per_mm: 2, repair: 400, repair_interval: {interval} yr,"
        f" barrier: 15, discount_rate: {rate}, period: {period} yr}}\n"
        "sampling: {samples: 8192}\nage: {step: 0.1 yr}",
        build_up_time=f"{0.75 * life * applications} yr",  # so that every application acts
        barrier_efficiency=0.5,
        barrier_life=f"{life} yr",
        barrier_applications=applications,
    )

    def paid(ages):
        return ((1 + rate) ** -ages[ages <= period]).sum()

    (times,) = Preview(study, ()).values("initiation_time")
    repairs = paid(times.reshape(-1, 1) + interval * np.arange(40)) / times.size
    expected = 70 + 2 * 50 + 15 * paid(life * np.arange(applications)) + 400 * repairs
    assert simulate(study).expected_cost.item() == pytest.approx(expected, rel=1e-3)


def test_the_criterion_takes_the_costs_and_equals_its_released_form(load):
    optima = []
    for costs, own in ((COSTS, ""), ("", "cost_per_mm: 1, repair_cost: 400, discount_rate: 3 %")):
        criteria = f"criteria: {{life_cycle_cost: {{{own}}}}}, design_life: [42.5 yr, 100 yr]"
        study = load(f"{costs}optimum_cover: {{{criteria}}}\ngrid:\n{COVERS}")
        optima.append(find_optimum(study, simulate(study)))
    xr.testing.assert_allclose(*optima)
    best = optima[0].sel(design_life=100)
    assert [best.optimum_cover.item(), best.life_cycle_cost.item()] == life_or_cover([65, 84.3])


def test_each_case_has_its_own_prices_and_its_own_best_cover(load, tmp_path):
    cases = "{plain: {}, dear: {costs.per_mm: 3}, "
    cases += "stainless: {costs.initial: 15, critical_chloride.mean: 3}}"
    study = load(
        f"{FEW}{COSTS}exposure_class: XS3\noptimum_cover: {{criteria: {{life_cycle_cost: }}}}\n"
        f"grid:\n{COVERS}  steel: {{cases: {cases}}}"
    )
    cube = simulate(study)
    optimum = find_optimum(study, cube).squeeze()
    least = cube.expected_cost.min("cover").squeeze()
    assert optimum.life_cycle_cost.values[:2] == pytest.approx(least.values[:2], rel=0.005)
    write_table(Answer.of(study, cube), "alternatives", tmp_path)
    rows = read_csv(tmp_path / "alternatives.csv")
    assert [row["steel"] for row in rows] == ["stainless", "plain", "dear"]
    # Stainless steel and dear concrete would be cheaper with less than the code's 65 mm.
    assert [row["cover (mm)"] for row in rows] == ["65"] * 3
    at_65 = np.sort(cube.expected_cost.sel(cover=65).values.ravel())
    assert [float(row["expected_cost"]) for row in rows] == pytest.approx(at_65, rel=1e-4)
    assert [row["note"] for row in rows[:2]] == ["", "misses the target"]


@pytest.mark.parametrize(
    ("rest", "said"),
    [
        ("costs: {repair: 400}", "costs.discount_rate is missing"),
        ("grid: {costs.repair: [1, 2]}", "costs.discount_rate is missing"),
        (COSTS.replace("3 %", "3"), "as in `3 %`"),
        (COSTS.replace("400", "-400"), "0 or more"),
        (COSTS.replace("}", ", period: 120 yr}") + "age: {until: 100 yr}", "past the last age"),
        (COSTS.replace("}", ", repair_interval: 10}"), "has no unit"),
        (
            f"optimum_cover: {{criteria: {{life_cycle_cost: {{}}}}}}\ngrid:\n{COVERS}",
            "needs prices",
        ),
        (COSTS + "grid: {expected_cost: {cases: {a: {}}}}", "the results use the name"),
    ],
)
def test_bad_costs_are_refused(refusal, rest, said):
    assert said in refusal(rest)


def test_a_case_that_nests_its_costs_is_told_the_key(refusal):
    assert "as in `costs.initial`" in refusal("grid: {x: {cases: {a: {costs: {initial: 5}}}}}")
