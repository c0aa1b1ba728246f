"""What a report says of the presets that it rests on."""

import pytest
from helpers import FEW, W, life_or_cover, results_of, simulate, summary_of

import coverlife

MIX = {"cover": W["cover"], "water_cement": "0.45", "temperature": "15 degC"}
AIR = {"cover": W["cover"], "water_cement": "0.5", "humidity": "70 %", "curing_time": "7 days"}
OWN = "{dist: lognormal, mean: 0.9 %concrete, cv: 0.3}"


def life365(zone):
    return f"preset: {{standard: life365, zone: {zone}}}\n"


def carbonation(binder="cem_i"):
    return f"preset: {{standard: fib34_carbonation, binder: {binder}}}\n"


def widened(study):
    return {name: i.within for name in study.inputs for i in study.given(name) if i.is_by_record}


@pytest.mark.parametrize(
    ("preset", "base", "says"),
    [
        (life365("tidal"), MIX, "held 65 % of them and 23 % lay above"),
        (life365("spray"), MIX, "held 35 % of them and 33 % lay above"),
        (carbonation(), AIR, "0.68 times the depth"),
    ],
)
def test_an_unsafe_record_is_said_and_allowed_for(load, tmp_path, preset, base, says):
    rest = preset + FEW + "age: {until: 300 yr}"
    study = load(rest, base)
    results, ((name, within),) = results_of(study), widened(study).items()
    summary = summary_of(results, tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert says in summary and page.index(says) < page.index('<section id="figures"')
    assert not study.notices

    sizes = (f"{{within: {within}}}", 0)
    typed, bare = (simulate(load(rest, base, **{name: f"{{uncertainty: {s}}}"})) for s in sizes)
    assert results.cube.service_life.item() == life_or_cover(typed.service_life.item())
    assert results.cube.service_life < bare.service_life
    beside = results.to_dict()["bare_standard"]["life"]["least"]
    assert beside == pytest.approx(bare.service_life.item(), abs=0.05)
    assert f"alone, the service life is {round(beside, 1 if beside < 10 else 0):g} years" in page


def test_a_value_of_ones_own_has_no_record(load):
    study = load(life365("tidal"), MIX, surface_chloride=OWN)
    assert not widened(study)
    assert study.presentation.field_record == (
        "There is no comparison with real structures here for Life-365's diffusivity or the "
        "preset's critical chloride.",
    )
    swept = load(life365("tidal") + "grid: {surface_chloride: [0.7, 0.9]}", MIX)
    assert swept.presentation.field_record == study.presentation.field_record
    assert not load().presentation.field_record


def test_every_zone_on_the_grid_gets_its_own(load):
    study = load(life365("tidal") + "grid: {preset.zone: [tidal, spray, within_800m]}", MIX)
    levels = [study.cell((i,))["surface_chloride"].is_by_record for i in range(3)]
    assert levels == [True, True, False]
    assert "away from the shore" in study.presentation.field_record[2]


def test_more_silica_fume_than_the_model_holds_for_is_refused(load, refusal):
    assert not load(life365("spray"), MIX, silica_fume="15 %").notices
    assert "above 15 %" in refusal(life365("spray"), MIX, silica_fume="16 %")


def test_fibs_tables_for_fly_ash_ask_for_its_share_and_count_half_of_it(load, refusal):
    _, share, _, confirmation, _ = refusal(carbonation("fly_ash"), AIR).split("`")
    converted = load(carbonation("fly_ash"), AIR, **dict([share.split(": ")]))
    confirmed = load(carbonation("fly_ash") + confirmation, AIR, water_cement=0.5 / 0.85)
    found = (s.cell(())["inverse_carbonation_resistance"].mean for s in (converted, confirmed))
    assert next(found) == pytest.approx(next(found))


def test_the_marine_model_has_the_scatter_of_its_sites(load):
    study = load(surface_chloride="{model: marine}", critical_chloride="0.05 %concrete")
    drawn = coverlife.samples(study).surface_chloride
    assert drawn.mean() == pytest.approx(0.87, rel=0.002)
    assert drawn.std() / drawn.mean() == pytest.approx((1.0484 * 1.1849 - 1) ** 0.5, rel=0.01)
    assert [m.evidence for m in study.models if m.name == "marine"] == ["fitted here"]
    assert "held 84 %" in study.presentation.field_record[0]
    assert not study.notices


def test_a_fraction_of_fly_ash_with_a_percent_sign_is_no_share(refusal):
    assert "as in `fly_ash: 30 %`" in refusal(carbonation("fly_ash"), AIR, fly_ash="0.3 %")
