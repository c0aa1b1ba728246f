"""What each dimension is for. A role that is in doubt, and would change the answer, is refused."""

import pytest
from assessed import P
from treated import NEW_COVER, OPTIONS, TODAY, costs

PRICES = "costs: {repair: 400, discount_rate: 3 %}\n"
COAT = "coating_cover: 200 mm, coating_life: 20 yr, costs.treatment: 30"
TREATMENTS = "name,coating_cover (mm),coating_life (yr),costs.treatment"
TABLE = "grid: {work: {cases: table.csv}}\n"


def cases(first, second, name="part"):
    return f"grid: {{{name}: {{cases: {{a: {{{first}}}, b: {{{second}}}}}}}}}\n"


def roles(study):
    return {dimension.key: dimension.role for dimension in study.grid.dimensions}


@pytest.mark.parametrize(
    ("rest", "role"),
    [
        (cases("present_age: 20 yr", "present_age: 30 yr"), "structure"),
        (cases("present_age: 20 yr", "present_age: 30 yr", "zone"), "zone"),
        (TODAY + costs() + cases("costs.area: 50", "costs.area: 9"), "zone"),
        (TODAY + costs() + cases("costs.area: 50", "costs.area: 9", "structure"), "structure"),
        (TODAY + costs() + OPTIONS, "option"),
        (PRICES + cases("cover.mean: 40", "cover.mean: 60"), "option"),
        (TODAY + cases("cover.mean: 40", "cover.mean: 60"), "what_if"),
        (PRICES + cases("surface_chloride.mean: 2", "surface_chloride.mean: 4"), "what_if"),
    ],
)
def test_a_role_is_inferred(load, rest, role):
    assert list(roles(load(rest)).values()) == [role]


def test_cases_with_their_own_observations_are_zones(load):
    count = "observations: [{limit_state: initiation, found: 4, spots: 100, case: a}]\n"
    study = load(TODAY + count + cases("cover.mean: 40", "cover.mean: 60"), P)
    assert roles(study) == {"part": "zone"}


def test_a_table_of_treatments_and_prices_holds_options(load, write):
    write(f"{TREATMENTS}\nthin,100,20,30\nthick,300,20,50\n", "table.csv")
    assert roles(load(TODAY + costs() + TABLE)) == {"work": "option"}


@pytest.mark.parametrize(
    ("column", "value", "other"),
    [("costs.area (m2)", 600, "zone"), ("cover.mean (mm)", 50, "structure")],
)
def test_treatments_with_another_column_are_not_added_up_unasked(
    load, refusal, write, column, value, other
):
    write(f"{TREATMENTS},{column}\nthin,100,20,30,{value}\nthick,300,20,50,{value}\n", "table.csv")
    cure = f"roles: {{work: {other}}}"
    assert f"`{cure}`" in refusal(TODAY + costs() + TABLE)
    assert roles(load(TODAY + costs() + TABLE + cure))["work"] == other


def test_an_option_with_an_age_of_its_own_is_not_taken_as_a_structure(refusal):
    rest = "present_age: 20 yr\n" + costs() + cases("", f"{COAT}, present_age: 25 yr")
    assert "may be rival treatments" in refusal(rest)


@pytest.mark.parametrize("role", ["option", "what_if"])
def test_cases_that_mix_a_design_and_its_site_must_say_what_they_are(load, refusal, role):
    rest = PRICES + cases("cover.mean: 40", "cover.mean: 60, surface_chloride.mean: 4")
    assert f"`roles: {{part: {role}}}`" in refusal(rest)
    assert roles(load(f"{rest}roles: {{part: {role}}}")) == {"part": role}


@pytest.mark.parametrize("key", ["cover.mean: 70", "costs.area: 5"])
def test_an_option_may_not_change_todays_state(refusal, key):
    rest = TODAY + costs("area: 9") + cases("", f"{NEW_COVER}, {key}")
    assert "an option may set nothing but" in refusal(rest)


def test_an_option_may_not_change_the_backlog(refusal):
    rest = TODAY + costs() + cases("", f"{NEW_COVER}, costs.repair: 100")
    assert "differ in costs.repair" in refusal(rest)


def test_options_may_not_differ_in_when_they_were_done(refusal):
    rest = TODAY + costs() + cases(f"{COAT}, treatment_age: 5 yr", f"{COAT}, treatment_age: 9 yr")
    assert "only the future" in refusal(rest)


@pytest.mark.parametrize(
    ("stated", "said"),
    [
        ("cover: zone", "only cases can be zones"),
        ("covr: option", "Did you mean 'cover'?"),
        ("cover: choice", "unknown role"),
    ],
)
def test_a_stated_role_must_be_possible(refusal, stated, said):
    assert said in refusal(f"grid: {{cover: [40, 60]}}\nroles: {{{stated}}}")
