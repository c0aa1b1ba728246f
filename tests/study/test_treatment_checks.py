"""What a study with a treatment, cracks, a calendar or a horizon refuses and warns of."""

import pytest
from assessed import P, cores_csv, count
from helpers import CRACKING, DECK, W, simulate
from treated import AGEING, CARBONATING, COAT, LAYER, OPTIONS, PLAIN, TODAY, costs

CRACKS = {"cracked_share": 0.1, "crack_factor": 5}
FIB = AGEING | {"initiation_time": "{model: fib34}", "temperature_coefficient": "0 K"}
BARRIER = {"build_up_time": "10 yr", "barrier_efficiency": 0.9, "barrier_life": "9 yr"}
LIFE, RESISTANCE = {"coating_life": "15 yr"}, {"coating_resistance": "5 yr/mm"}
RANDOM = "{dist: normal, mean: 0.2, cv: 0.1}"
OPTIMUM = "grid: {cover: [30, 50, 70]}\noptimum_cover: {criteria: {life_cycle_cost: {}}}\n"


def case(keys):
    return f"grid: {{option: {{cases: {{wait: {{}}, treat: {{{keys}}}}}}}}}\n"


@pytest.mark.parametrize(
    ("inputs", "reason", "cure"),
    [
        (COAT | {"geometry": "{model: corner}"}, "would overstate the life", {"geometry": None}),
        (LAYER | {"geometry": "{model: column}"}, "flat face only", {"geometry": None}),
        (
            FIB | COAT | {"convection_depth": "8 mm"},
            "convection depth. Dropping it would overstate",
            {"convection_depth": "0 mm", "cover_deficit": "8 mm"},
        ),
        (COAT | BARRIER, "not modelled together", {"barrier_efficiency": 0}),
        (COAT | {"initiation_time": "20 yr"}, "no clock", {"initiation_time": None}),
        (CRACKS | {"initiation_time": "20 yr"}, "no clock", {"initiation_time": None}),
        (
            COAT | {"initiation_time": "{uncertainty: 0.2}"},
            "treatment's date",
            {"initiation_time": None},
        ),
        (
            CARBONATING | LAYER | {"surface_chloride": None},
            "can only be a coating",
            COAT | {"replaced_depth": None},
        ),
        ({"coating_cover": "9 mm"}, "coating_life is missing", {"coating_life": "15 yr"}),
        (
            {"added_cover": "9 mm"},
            "layer_diffusivity is missing",
            {"layer_diffusivity": "5 mm2/yr"},
        ),
        (AGEING | LAYER, "layer_ageing_exponent is missing", {"layer_ageing_exponent": 0.3}),
        ({"cracked_share": 0.1}, "crack_factor is missing", CRACKS),
        (CRACKS | {"crack_factor": 0.5}, "impossible", CRACKS),
        (
            CRACKS | {"cracked_share": RANDOM},
            "no dist",
            {"cracked_share": "{mean: 0.2, uncertainty: 0.1}"},
        ),
        (CRACKS | {"sealed_share": RANDOM}, "no dist", {"sealed_share": 0.2} | LIFE),
        (CRACKS | {"sealed_share": 0.5}, "needs a life or an upkeep", LIFE),
        ({"sealed_share": 0.5} | LIFE, "seals nothing", CRACKS),
        (COAT | {"coating_cover": "300 um"}, "the coating's own thickness", COAT),
        (COAT | {"coating_life": "2046 yr"}, "looks like a calendar year", LIFE),
        (COAT | RESISTANCE, "Keep one", {"coating_cover": None}),
        (RESISTANCE, "coating_life is missing", LIFE),
        (
            CARBONATING | RESISTANCE | {"surface_chloride": None},
            "nothing of carbonation",
            COAT | {"coating_resistance": None},
        ),
        (
            COAT | {"treatment_age": "9 yr", "treatment_delay": "0 yr"},
            "Keep one",
            {"treatment_age": None},
        ),
        (
            COAT | {"treatment_age": "{mean: 9 yr, uncertainty: 0.1}"},
            "be random",
            {"treatment_age": "9 yr"},
        ),
        (
            COAT | {"treatment_delay": "{dist: normal, mean: 9 yr, cv: 0.1}"},
            "cannot be random",
            {"treatment_delay": "9 yr"},
        ),
    ],
)
def test_inputs_are_refused_and_the_cure_works(refusal, load, inputs, reason, cure):
    message = refusal(base=PLAIN | inputs)
    assert reason in message
    assert "study.yaml:" in message
    assert load(base=PLAIN | inputs | cure)


@pytest.mark.parametrize(
    ("rest", "reason"),
    [
        ("year_built: 1996", "never depends on the day of the run"),
        ("present_year: 2026", "says nothing of the structure's age"),
        (TODAY + "present_age: 29 yr", "Give only two of the three"),
        ("year_built: 2030\npresent_year: 2026", "is after the present_year"),
        ("year_built: 96\npresent_year: 2026", "Give a calendar year"),
        (costs("period: 40 yr"), "Keep one"),
        (TODAY + costs() + "age: {until: 70 yr}", "Add `age: {until: 80 yr}`"),
        (costs("per_mm: 1") + OPTIMUM, "`horizon` counts from today"),
        (costs("limit_state: cracking"), "limit state of this study"),
        (costs("upkeep: 2 %"), "Give the sum itself"),
        (costs("treatment: 5 %"), "Give the sum itself"),
        (TODAY + costs("", "horizon: 2076 yr"), "not the year in which it ends"),
        (costs("initial: {a: 5}, initial.a: 7"), "is under `initial` too"),
        (costs("area: 0"), "above 0"),
        (costs("initial: [1, 2]"), "its named parts"),
        (costs() + "grid: {costs.currency: [EUR, USD]}", "Give it once"),
        (case("coating_cover: 9 mm, coating_life: 9 yr, cover: 60 mm"), "this one sets cover"),
        (costs() + case("sealed_share: 1, costs.horizon: 9 yr"), "this one sets costs.horizon"),
        (costs() + OPTIONS + "  costs.treatment: [1, 2]", "Set it in one dimension only"),
        (
            f"{TODAY}observations: [{count(1, more='case: coat')}]\n{OPTIONS}",
            "different structures",
        ),
        (f"observations: [{count(1, more='year: 2020')}]", "needs the calendar"),
        (f"{TODAY}observations: [{count(1, more='year: 1990')}]", "not after the year of building"),
        (f"{TODAY}observations: [{count(1, more='year: 2020, age: 24 yr')}]", "Keep one"),
        (
            f"{TODAY}observations: [{count(1)}]\n" + case("sealed_share: 1, treatment_age: 29 yr"),
            "made at 30 yr, after the treatment at 29 yr",
        ),
    ],
)
def test_other_keys_are_refused(refusal, rest, reason):
    assert reason in refusal(rest, base=P)


def test_readings_after_a_treatment_are_refused_though_their_age_is_idle(refusal, write):
    write("diffusivity (mm2/yr)\n9\n12\n", "d.csv")
    seen = "observations: [{readings: d.csv, quantity: diffusivity, error: {cv: 0.2}}]"
    assert "after the treatment" in refusal(TODAY + seen, base=P | COAT, treatment_age="5 yr")


def test_a_factor_on_a_later_age_is_refused(refusal, load):
    rest, inputs = "limit_states: cracking", CRACKING | COAT
    assert "treatment's date" in refusal(rest, base=inputs, cracking_time="{uncertainty: 0.4}")
    assert load(rest, base=inputs, propagation_time="{uncertainty: 0.4}")


def test_cracks_with_collapse_are_refused(refusal):
    inputs = DECK | W | CRACKS | {"initiation_time": None}
    assert "fails at its crack" in refusal("limit_states: collapse", base=inputs)


@pytest.mark.parametrize(
    ("rest", "inputs", "warning"),
    [
        ("", COAT | {"treatment_age": "150 yr"}, "no treatment comes before the last age"),
        (costs("treatment: 5"), {}, "costs.treatment: is never paid"),
        (costs("upkeep: 5"), {}, "costs.upkeep: is never paid"),
        (costs("barrier: 5"), {}, "costs.barrier: is never paid"),
        (TODAY + costs("barrier: 5"), BARRIER, "no barrier is applied within the horizon"),
        (TODAY + costs("initial: 5"), {}, "costs.initial: is never paid"),
        (TODAY + costs("initial.mix: 5"), {}, "is never paid"),
        (TODAY + costs("per_mm: 5"), {}, "costs.per_mm: is never paid"),
        (
            TODAY + costs("treatment: 5"),
            COAT | {"treatment_age": "20 yr"},
            "treatment: is never paid",
        ),
        (TODAY + costs("upkeep: 5"), COAT | {"treatment_age": "5 yr"}, "upkeep: is never paid"),
        (
            TODAY + costs("treatment: 5"),
            COAT | {"treatment_delay": "50 yr"},
            "treatment: is never paid",
        ),
    ],
)
def test_warnings(load, rest, inputs, warning):
    assert warning in "\n".join(map(str, load(rest, base=PLAIN | inputs).notices))


def test_the_usual_study_has_no_warning_and_its_roles(load):
    rest = TODAY + costs() + OPTIONS + "  treatment_delay: [0 yr, 5 yr]\n  cover: [40, 50]\n"
    priced = rest.replace(costs(), costs("treatment: 9"))
    study = load(priced + "  added_cover: [0 mm, 20 mm]", layer_diffusivity="5 mm2/yr")
    assert [d.role for d in study.grid.dimensions] == ["option", "option", "what_if", "what_if"]
    assert not load(rest).notices


@pytest.mark.parametrize(
    "written",
    [
        TODAY,
        TODAY + "present_age: 30 yr",
        "year_built: 1996\npresent_age: 30 yr",
        "present_year: 2026\npresent_age: 30 yr",
    ],
)
def test_any_two_dates_give_the_third(run, written):
    cube = run(written + "\nsampling: {samples: 64}", base=PLAIN)
    dates = (cube.input_year_built, cube.input_present_year, cube.input_present_age)
    assert [own.item() for own in dates] == [1996, 2026, 30]
    assert cube.service_life_year.item() == 1996 + cube.service_life.item()


def test_a_delay_counts_from_each_cells_today_and_the_ages_reach_the_horizon(load):
    rest = (
        costs("treatment: 9", "horizon: 120 yr")
        + "present_year: 2026\ngrid: {year_built: [1950, 2000], treatment_delay: [0 yr, 4 yr]}"
    )
    study = load(rest, **COAT)
    assert study.means("treatment_age")[..., 0].tolist() == [[76, 80], [26, 30]]
    assert study.ages.until == 200


def test_an_observation_may_have_a_year(load, write):
    write(cores_csv(), "cores.csv")
    seen = f"observations: [{count(1, more='year: 2020')}, {{profiles: cores.csv, year: 2016}}]"
    assert [item.last_age for item in load(TODAY + seen, base=P).all_observations] == [24, 20]


@pytest.mark.parametrize("years", ["1970\nB,40,1985", "c. 1970\nB,40,1985"])
def test_a_portfolios_years_need_today_or_are_skipped(load, refusal, write, years):
    write(f"Name,cover.mean (mm),year_built\nA,50,{years}\n", "sites.csv")
    assert "only with a `present_year`" in refusal("grid: {site: {cases: sites.csv}}")
    study = load("grid: {site: {cases: sites.csv, columns: {year_built: skip}}}")
    assert not study.calendar.has_ages


@pytest.mark.parametrize("name", ["coating_cover", "crack_factor", "treatment_age", "year_built"])
def test_a_plugins_own_name_still_wins(load, write, name):
    write(
        f"""import coverlife
own = coverlife.Quantity("{name}")
@coverlife.model("diffusivity")
def mine({name}):
    return {name} / 10
""",
        "plugin.py",
    )
    rest = "plugins: [plugin.py]\nsampling: {samples: 64}"
    cube = simulate(load(rest, base=PLAIN, diffusivity="{model: mine}", **{name: 300}))
    assert cube.service_life.item() == pytest.approx(30.1)
    assert "pf_untreated" not in cube


@pytest.mark.parametrize("column", ["present_year\nA,50,2020", "added cover (mm)\nA,50,20"])
def test_a_column_without_its_partner_is_refused(refusal, write, column):
    write(f"Name,cover.mean (mm),{column}\n", "sites.csv")
    assert "Add that to the study, or say `columns" in refusal("grid: {site: {cases: sites.csv}}")


def test_a_row_without_its_year_is_named(refusal, write):
    write("Name,cover.mean (mm),year_built\nA,50,1990\nB,40,\n", "sites.csv")
    assert "sites.csv:3" in refusal("present_year: 2026\ngrid: {site: {cases: sites.csv}}")


def test_an_overlay_on_bare_steel_is_not_taken_for_cleaning_it(load):
    overlay = {"added_cover": "30 mm", "layer_diffusivity": "5 mm2/yr", "cover_deficit": "12 mm"}
    assert not load("grid: {cover: [10, 50]}", **overlay).notices


def test_the_cure_for_a_convection_depth_takes_it_off_the_layer_too(refusal):
    message = refusal(base=FIB | LAYER, convection_depth="9 mm")
    assert "take it off any replaced_depth or added_cover" in message
