import pytest

from coverlife.reading.units import read_number, spelling

SAME = {
    ("mm2/yr", 157.788): [
        *("5e-12 m2/s", "5e-12 m²/s", "5E-12 m^2/s", "5e-8 cm2/s", "157.788 mm2/yr"),
        *("157.788 mm²/year", "5×10⁻¹² m²·s⁻¹", "5 x 10^-12 m**2 / s", "5e−12 m2 s-1"),
        "157.788 mm2/a",
    ],
    ("uA/cm2", 1.5): ["1.5 uA/cm2", "1.5 µA/cm²", "1.5 μA/cm^2", "15 mA/m2"],
    ("MPa", 24.516625): ["250 kgf/cm2", "24.516625 N/mm²"],
    ("K", 293.15): ["20 degC", "20 °C", "20°C", "20 ºC", "20 ℃", "293.15 K", "68 °F"],
    ("kN", 294.1995): ["30 t", "30000 kg", "30 tf", "294.1995 kN"],
    ("mm", 50): ["50mm", "5 cm", ".05 m", "+50 mm", "50\u00a0mm", "50000 µm"],
    ("1", 0.2): ["0.2", "20%", "20 %", "2e-1"],
    ("yr", 2): ["2 yr", "2 years", "2 y", "24 months", "730.5 days"],
    ("1/yr", 0.005): ["0.5 %/yr", "0.005 /yr", "0.005 1/yr", "0.5 % per year"],
    ("mm/yr^0.5", 4): [
        *("4 mm/yr^0.5", "4 mm/yr0.5", "4 mm/√yr", "4 mm/sqrt(yr)", "0.4 cm/a^0.5"),
        *("4 mm/year^(1/2)", "4 mm·yr^-0.5", "4 mm/yr½", "4 mm/yr⁰·⁵", "4 mm/√(a)"),
    ],
    ("(mm2/yr)/(kg/m3)", 315.576): ["1e-11 (m2/s)/(kg/m3)", "315.576 (mm²/yr)/(kg/m³)"],
    ("kg CO2/m3", 0.000732): ["400 ppm", "0.732 g/m3", "7.32e-4 kg/m³", "7.32e-4 kg CO₂/m3"],
    ("%", 80): ["80 %", "80"],
}


@pytest.mark.parametrize(("meaning", "text"), [(m, t) for m, texts in SAME.items() for t in texts])
def test_spellings_give_the_very_same_value(meaning, text):
    assert read_number(text, meaning[0]).value == meaning[1]


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("0.4 kg/m³", "kg/m3"),
        ("400 g/m3", "kg/m3"),
        ("4000 ppm", "%concrete"),
        ("4000 mg/kg", "%concrete"),
        ("4 g/kg", "%concrete"),
        ("4 g/kg of cement", "%binder"),
        ("0.4 %binder", "%binder"),
        ("0.4 % of cement", "%binder"),
        ("0.4% by mass of Concrete", "%concrete"),
    ],
)
def test_chloride_keeps_its_basis(text, basis):
    number = read_number(text, "chloride")
    assert (number.value, number.basis) == (0.4, basis)


@pytest.mark.parametrize(
    ("text", "unit", "said"),
    [
        ("30 ton", "kN", "ambiguous"),
        ("2,95 kg/m3", "chloride", "comma"),
        ("1 000 m", "m", "does not fit"),
        ("10² mm", "mm", "does not fit"),
        ("5 furlongz", "mm", "unknown unit"),
        ("50 mm**9**9**9", "mm", "does not fit"),
        ("50 (mm", "mm", "does not fit"),
        ("4 mm/yr", "mm/yr^0.5", "does not fit"),
        ("400 ppm", "kg/m3", "does not fit"),
        ("20 C", "K", "degC or K"),
        ("0.2 rad", "1", "plain number"),
        ("0.8", "%", "no unit"),
        ("nan mm", "mm", "not a number"),
        (".inf", "1", "not a number"),
        ("1e999 mm", "mm", "too large"),
    ],
)
def test_refusals(text, unit, said):
    with pytest.raises(ValueError, match=said):
        read_number(text, unit)


def test_a_difference_of_temperature_has_no_offset():
    assert read_number("5 °C", "K", difference=True).value == 5


@pytest.mark.parametrize("unit", ["lb/yd³", "pcy", "lbs/cy", "lb/cu. yd.", "lbs per cubic yard"])
def test_pounds_per_cubic_yard(unit):
    assert read_number(f"1 {unit}", "chloride").value == pytest.approx(0.45359237 / 0.9144**3)


@pytest.mark.parametrize("power", ["1e-12", "×10⁻¹²", "10^-12", "E-12", "x 10-12", "*10^(-12)"])
def test_a_unit_may_hold_a_power_of_ten(power):
    assert read_number("5", "mm2/yr", bare_unit=spelling(f"{power} m²/s")).value == 157.788


def test_a_bare_fraction_for_a_percentage_is_offered_both_meanings():
    with pytest.raises(ValueError, match=r"'70 %' if it is a fraction, or else '0\.7 %'"):
        read_number("0.7", "%")
