"""What a report says of the presets that it rests on."""

import pytest
from helpers import FEW, W, results_of, summary_of

import coverlife

MIX = {"cover": W["cover"], "water_cement": "0.45", "temperature": "15 degC"}
AIR = {"cover": W["cover"], "water_cement": "0.5", "humidity": "70 %", "curing_time": "7 days"}
MARINE = "{model: marine, dist: lognormal, cv: 0.22, uncertainty: 0.43}"
OWN = "{dist: lognormal, mean: 0.9 %concrete, cv: 0.3}"


def life365(zone):
    return f"preset: {{standard: life365, zone: {zone}}}\n"


def carbonation(binder="cem_i"):
    return f"preset: {{standard: fib34_carbonation, binder: {binder}}}\n"


def unsafe(study):
    return [warning for warning in study.warnings if "unsafe side" in warning]


@pytest.mark.parametrize(
    ("preset", "base", "says"),
    [
        (life365("tidal"), MIX, "held 65 % of them and 23 % lay above"),
        (life365("spray"), MIX, "held 35 % of them and 33 % lay above"),
        (carbonation(), AIR, "0.68 times the depth"),
    ],
)
def test_an_unsafe_record_is_said_and_warned_of_until_the_cure_is_followed(
    load, tmp_path, preset, base, says
):
    study = load(preset + FEW, base)
    assert says in summary_of(results_of(study), tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index(says) < page.index('<section id="figures"')
    (warning,) = unsafe(study)
    name, _, cure = warning.split("`")[-2].partition(": ")
    widened = load(preset, base, **{name: cure})
    assert not unsafe(widened)
    assert widened.field_record == study.field_record


def test_a_plain_uncertainty_is_no_cure_since_it_lengthens_the_life(load):
    assert unsafe(load(life365("tidal"), MIX, surface_chloride="{uncertainty: 1}"))


def test_a_value_of_ones_own_has_no_record(load):
    study = load(life365("tidal"), MIX, surface_chloride=OWN)
    assert not unsafe(study)
    assert study.field_record == (
        "There is no comparison with real structures here for Life-365's diffusivity or the "
        "preset's critical chloride.",
    )
    swept = load(life365("tidal") + "grid: {surface_chloride: [0.7, 0.9]}", MIX)
    assert swept.field_record == study.field_record
    assert not load().field_record


def test_every_zone_on_the_grid_gets_its_own(load):
    study = load(life365("tidal") + "grid: {preset.zone: [tidal, spray, within_800m]}", MIX)
    assert len(unsafe(study)) == 2
    assert "away from the shore" in study.field_record[2]


def test_much_silica_fume_is_warned_of(load):
    said = ("".join(load(life365("spray"), MIX, silica_fume=x).warnings) for x in ("15 %", "16 %"))
    assert ["above 15 %" in warnings for warnings in said] == [False, True]


def test_fibs_tables_for_fly_ash_ask_which_ratio_is_meant(load):
    (warning,) = [w for w in load(carbonation("fly_ash"), AIR).warnings if "0.5·fly ash" in w]
    confirmed = load(carbonation("fly_ash") + warning.split("`")[1], AIR)
    assert "fly ash" not in "".join([*confirmed.warnings, *load(carbonation(), AIR).warnings])


def test_the_marine_model(load):
    study = load(surface_chloride=MARINE, critical_chloride="0.05 %concrete")
    assert coverlife.samples(study).surface_chloride.mean() == pytest.approx(0.87, rel=0.002)
    assert [m.evidence for m in study.models if m.name == "marine"] == ["fitted here"]
    assert "held 84 %" in study.field_record[0]
    assert (study.warnings, study.exposure_class(())[0]) == ((), "XS3")
    bare = load(surface_chloride="{model: marine}", critical_chloride="0.05 %concrete")
    assert "uncertainty: 0.43" in bare.warnings[0]
