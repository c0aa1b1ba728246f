"""Numbers with units, as people type them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from math import isfinite
from typing import TYPE_CHECKING

from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS
from coverlife.reading.vocabulary import meaning, plain

if TYPE_CHECKING:
    import pint

CARBON_DIOXIDE = "kg CO2/m3"
_CO2_PER_PPM = 1.83e-6  # kg/m3: an ideal gas of 44.01 g/mol at 20 °C and 1 atm

# For each working unit, those that are named in messages and tried as a slip's likely meaning.
USUAL_UNITS = {
    "mm": ("mm", "cm", "m"),
    "m": ("m", "km"),
    "mm2/yr": ("m2/s", "cm2/s", "mm2/yr"),
    "yr": ("yr", "days"),
    "K": ("degC", "K"),
    "MPa": ("MPa", "GPa", "kgf/cm2"),
    "kg/m3": ("kg/m3", "t/m3"),
    "kN": ("kN", "t"),
    "mV": ("mV", "V"),
    "1/yr": ("%/yr", "1/yr"),
    "1": ("%",),
    CHLORIDE: CHLORIDE_UNITS,
    CARBON_DIOXIDE: ("ppm", "kg/m3", "g/m3"),
}

_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:\d+\.?\d*|\.\d+))"
    r"(?:[eE](?P<power>[-+]?\d+)|\s*[x×*·]\s*10\^(?P<long_power>[-+]?\d+))?"
    r"\s*(?P<unit>.*)",
    re.ASCII,
)
_FACTOR = r"(?:[^\W\d]|[%°])+(?:\^?-?\d(?:\.\d{1,4})?)?"
_UNIT = re.compile(rf"(?:1?/)?{_FACTOR}(?:[ */]{_FACTOR}){{0,4}}")
# A unit may begin with a power of ten, as in the header `D (1e-12 m2/s)`.
POWER_OF_TEN = re.compile(
    r"(?:[x×*] ?)?(?:(?:1(?:\.0)?)?[eE](?=[-+]?\d)|10(?:\^\(?|(?=-)))(?P<power>[-+]?\d\d?)(?!\d)\)?"
)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
PERCENT_IN = {"%": 1.0, "g/kg": 0.1, "mg/g": 0.1, "mg/kg": 1e-4, "ug/g": 1e-4, "ppm": 1e-4}
_SHARE = re.compile(
    rf"(?:(?:m[. -]*)?(%|g/100 ?g)|\b({'|'.join(PERCENT_IN)})\b)(?: ?\(m/m\))?", re.IGNORECASE
)
_SHARE_WORDS = {"binder", "concrete", "mass", "filler", "chloride", "humidity", "start", "label"}
STEPS = re.compile(r"steps of ([\d.e-]+) (.+)")  # a unit with a scale, as 0.125 in
_POUNDS_PER_YARD = re.compile(
    r"pcy|(?:lbs?\.?|pounds?|#)/(?:c\.?y\.?|yds?\.?3|yards?3|cu(?:\.|bic)? ?(?:yds?|yards?)\.?)"
)
# Pint also knows the point, the link and the rod, which in a header are ordinary words.
_LENGTH = re.compile(
    r"[numcdk]?m|\w*met(er|re)s?|microns?|in|inch(es)?|ft|foot|feet|yd|yards?|mi|miles?"
)
_TEMPERATURES = {"degc": "degC", "°c": "degC", "celsius": "degC", "degf": "degF", "°f": "degF"}


class NotANumberError(ValueError):
    """A text does not begin with a number."""


class UnknownUnitError(ValueError):
    """A text is no unit at all, as against the unit of another kind of quantity."""


@dataclass(frozen=True, slots=True)
class Number:
    value: float  # in the working unit; a chloride is in `basis`
    unit: str  # as written, in a standard spelling
    basis: str | None = None
    bound: str = ""  # < or >, where a reading is only known to lie beyond its value


def is_count(value: float) -> bool:
    """Whether it is a whole number, such as a seed, of which a float keeps all digits."""
    return abs(value) <= 2**53 and value % 1 == 0


def tidy(value: float) -> float:
    """Drop the rounding noise of a conversion, so that equal inputs are equal floats."""
    return float(value if is_count(value) else f"{value:.12g}") + 0.0


def plain_signs(text: str) -> str:
    """The text as a plain keyboard would type it: 10⁻¹² is 10^-12."""
    if text.isascii():
        return text
    text = re.sub("⁰[·.˙]⁵|\\^?½", "^0.5", text).replace("^⁻", "⁻").replace("º", "°")
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")


def split(text: str) -> tuple[float, str]:
    """The number at the start of the text, and the unit after it."""
    typed = plain_signs(text.strip())
    found = _NUMBER.fullmatch(typed)
    if re.match(r"[-+]?\d*,\d", typed):
        raise ValueError(
            f"the comma in '{text}' is ambiguous. Write a decimal point, and no thousands mark."
        )
    if not found:
        raise NotANumberError(f"'{text}' is not a number. Write one such as 0.5 or 5e-12.")
    value = float(f"{found['digits']}e{found['power'] or found['long_power'] or 0}")
    if not isfinite(value) or abs(value) > 1e100:
        raise ValueError(f"'{text}' is too large to compute with. Check its exponent.")
    return value, spelling(found["unit"])


@cache
def spelling(unit: str) -> str:
    """One spelling for the ways of writing a unit: m², m^2 and m**2 all become m2."""
    unit = plain_signs(unit).replace("μ", "u")
    unit = "in" if unit in ('"', "′′", "in.") else unit
    if re.fullmatch("[мскг23^/]+", unit):  # Cyrillic symbols, as in мм and кг/м3
        unit = unit.translate(str.maketrans("мскг", "mckg")).replace("/c", "/s")
    unit = " ".join(re.sub("[·⋅]", " ", unit.replace("**", "^")).split())
    if scaled := POWER_OF_TEN.match(unit):
        power = str(int(scaled["power"])).translate(_RAISED)
        return f"×10{power} {spelling(unit[scaled.end() :].lstrip(' *x×,'))}".strip()
    unit = re.sub(r" ?([*/]) ?", r"\1", unit.replace(" per ", "/"))
    unit = re.sub(r"(?:√|sqrt) ?(?:\((\w+)\)|(\w+))", r"\1\2^0.5", unit)
    unit = re.sub(r"\^(?:\((-?)(?:1/2|0\.5)\)|(-?)(?:1/2|0,5|\.5))", r"^\1\g<2>0.5", unit)
    unit = re.sub(r"(?<=[^\W\d])\^(?=-?\d)", "", unit)
    if share := _share(unit):
        return share
    if _POUNDS_PER_YARD.fullmatch(unit.lower()):
        return "lb/yd3"
    return _TEMPERATURES.get(unit.lower().replace(" ", ""), re.sub("^/", "1/", unit))


def _share(unit: str) -> str | None:
    """`% w/w cement` is `%binder`, and `%RH` is `%`."""
    if not (found := _SHARE.search(unit)):
        return None
    rest = unit[: found.start()] + " " + unit[found.end() :]
    words, share = meaning(rest), (found[2] or "%").lower()
    bases = words.roles & {"binder", "concrete"}
    if words.unknown or words.roles - _SHARE_WORDS or len(bases) > 1 or re.search(r"\d", rest):
        return None
    if not words.roles:  # a letter that is left may be a unit, as in %/a
        return None if plain(rest) else share
    return with_basis(share, min(bases, default=""))


def with_basis(share: str, basis: str) -> str:
    return f"{share}{basis}" if share == "%" else f"{share} {basis}".strip()


def read_number(
    text: str, working: str, *, bare_unit: str | None = None, difference: bool = False
) -> Number:
    """Read `text` into the working unit. A bare number takes `bare_unit`, if there is one."""
    value, unit = split(text)
    if not unit and bare_unit is not None:
        unit = bare_unit
    if not unit and working == "%" and (value == 0 or value > 1):
        unit = "%"  # it cannot be a fraction
    try:
        scale, offset = conversion(unit, working)
    except ValueError as problem:
        cure = _unit_hint(value, unit, working)
        if working == "%" and not unit:
            cure = f"Write '{100 * value:g} %' if it is a fraction, or else '{value:g} %'."
        if working == "1":
            cure = "Give a plain number or a percentage, as in 0.2 or 20 %."
        raise ValueError(f"'{text}' {problem}. {cure}") from problem
    basis = chloride_basis(unit) if working == CHLORIDE else None
    return Number(tidy(value * scale + (0.0 if difference else offset)), unit, basis)


def _unit_hint(value: float, unit: str, working: str) -> str:
    """It puts the user's number only before a unit that they may have meant."""
    choices = USUAL_UNITS.get(working, (working,))
    if working == CHLORIDE and unit == "%":
        meant = ["%binder", "%concrete"]
    elif unit:
        typed = re.sub(r"\btons?\b", "t", unit.lower())
        meant = [
            name for name in (*choices, typed) if name.lower() == typed and _fits(name, working)
        ][:1]
    else:
        meant = list(choices)
    listed = f"Give it in {' or '.join(choices)}"
    examples = " or ".join(f"'{value:g} {name}'" for name in meant)
    return f"{listed}, as in {examples}." if meant else f"{listed}."


def _fits(unit: str, working: str) -> bool:
    try:
        return bool(conversion(unit, working))
    except ValueError:
        return False


def chloride_basis(unit: str) -> str:
    """Which of CHLORIDE_UNITS a unit of chloride converts to. A bare ppm is of concrete."""
    unit = unscaled(unit)[1]
    if unit.endswith("binder"):
        return "%binder"
    return "%concrete" if unit.endswith("concrete") or unit in PERCENT_IN else "kg/m3"


def unscaled(unit: str) -> tuple[float, str]:
    if steps := STEPS.fullmatch(unit):
        return float(steps[1]), steps[2]
    return split(f"1{unit}") if unit.startswith("×10") else (1.0, unit)


def in_unit(value: float, working: str, unit: str) -> float:
    """A value in the working unit, expressed in another."""
    scale, offset = conversion(unit, working)
    # Subtracting an offset leaves noise that is large beside a result near zero.
    return tidy(round((value - offset) / scale, 9) if offset else value / scale)


@cache
def conversion(unit: str, working: str) -> tuple[float, float]:
    """The scale and offset that take a value in `unit` to `working`."""
    factor, rest = unscaled(unit)
    if rest != unit:
        scale, offset = conversion(rest, working)
        return factor * scale, offset
    if working == CHLORIDE:
        if unit == "%":
            raise ValueError("does not say what it is a percentage of")
        share = re.sub(" ?(binder|concrete)$", "", unit)
        return (PERCENT_IN[share], 0.0) if share in PERCENT_IN else conversion(unit, "kg/m3")
    if working == CARBON_DIOXIDE:
        unit = re.sub(" ?CO2", "", unit)
        return (_CO2_PER_PPM, 0.0) if unit in ("ppm", "ppmv") else conversion(unit, "kg/m3")
    unit, working = spelling(unit), spelling(working)
    if unit == working or (working, unit) == ("1", ""):
        return 1.0, 0.0
    if (working, unit) == ("1", "%"):
        return 0.01, 0.0
    if not unit:
        raise ValueError("has no unit")
    if re.search(r"\btons?\b", unit):
        raise ValueError("is ambiguous: a ton may be short, long or metric (t)")
    if (
        working in ("mm", "m")
        and unit.isalpha()
        and not _LENGTH.fullmatch(unit)
        and _convert_with_pint(unit, working)
    ):
        raise UnknownUnitError("has an unknown unit")
    if working in ("1", "%") or not _is_well_formed(unit):
        raise ValueError("has a unit that does not fit")
    return _convert_with_pint(unit, working)


def _is_well_formed(unit: str) -> bool:
    """Pint would evaluate any arithmetic, so it is given only products of powers."""
    for _ in range(2):
        unit = re.sub(rf"\({_UNIT.pattern}\)", "x", unit)
    return bool(_UNIT.fullmatch(unit))


def _convert_with_pint(unit: str, working: str) -> tuple[float, float]:
    import pint

    registry = _registry()
    try:
        source, target = (
            registry.parse_units(re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", text))
            for text in (unit, working)
        )
        if working == "kN" and source.is_compatible_with("kg"):
            source *= registry.standard_gravity
        zero, one = (registry.Quantity(x, source).to(target).magnitude for x in (0.0, 1.0))
    except pint.UndefinedUnitError:
        raise UnknownUnitError("has an unknown unit") from None
    except (pint.PintError, ValueError, TypeError, KeyError):
        raise ValueError("has a unit that does not fit") from None
    return one - zero, zero


@cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint  # slow to load, and not needed where a study is in working units

    registry: pint.UnitRegistry[float] = pint.UnitRegistry()
    registry.define("@alias year = y")
    return registry


def pretty_unit(unit: str) -> str:
    named = {"1": "", "degC": "°C", "degF": "°F", "%binder": "% of binder"}
    named["%concrete"] = "% of concrete"
    raised = (
        re.sub(r"yr\^?0\.5", "√yr", unit).replace("CO2", "CO₂").translate(str.maketrans("23", "²³"))
    )
    return named.get(unit, raised.replace("uA", "µA"))
