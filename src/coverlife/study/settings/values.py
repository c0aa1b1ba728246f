"""One parser for each kind of value outside `inputs`: money, area, year, age, share and rate.

A value that is impossible is a ValueError. One that is valid, but almost certainly a slip, is
read, and its kind's `slip` says why; a study may confirm it under `assumed`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from coverlife.reading.tables.cells import Stored
from coverlife.reading.units import Number, read_number, split
from coverlife.study.inputs.years import FIRST_YEAR, LAST_YEAR, year_as_span

AREA_UNITS = ("", "m2", "m²", "m^2")
# Our own bounds, which only decide what must be confirmed. The years are fixed, since a result
# must not depend on the day of the run.
_LIKELY_YEARS = (1850, 2060)
_HIGH_RATE = 0.15
# The codes for which a sign or a word may stand.
_CODES = {"€|euros?": "eur", "£|pounds?": "gbp|egp", "¥": "jpy|cny", "₹": "inr"}
_CODES |= {r"\$|dollars?": r"..d|mxn|ars|clp|cop|[a-z]+\$", r"kr\.?": "[dns][koe]k|isk"}


@dataclass(frozen=True)
class Kind:
    unit: str  # the working one
    read: Callable[[str], Number]
    slip: Callable[[str], str] = lambda _: ""  # of a text that can be read; empty if it is none


def _plain_number(text: str, units: tuple[str, ...], cure: str) -> Number:
    number, unit = split(text)
    if number < 0 or unit not in units:
        raise ValueError(f"is {text}. {cure}")
    return Number(number, "")


def _read_money(text: str) -> Number:
    if "%" in text:
        raise ValueError(f"is {text}, and is no share of another price. Give the sum itself.")
    cure = "Give a plain number of 0 or more, with no thousands mark and no currency."
    return _plain_number(text, ("",), cure)


def _read_area(text: str) -> Number:
    cure = "Give a plain number above 0, in the unit that prices are for."
    if not (number := _plain_number(text, AREA_UNITS, cure)).value:
        raise ValueError(f"is {text}. {cure}")
    return number


def thousands_point(text: str) -> str:
    """Why a sum or an area may be a thousand times too small; empty if it cannot be."""
    found = re.match(r"\s*\+?([1-9]\d{0,2})\.(\d{3})(?![\deE])", text)
    if not found or isinstance(text, Stored):
        return ""
    return (
        f"the point in '{text}' may mark thousands. Write {found[1]}{found[2]}, or "
        f"{found[1]}.{found[2]}0 if it marks decimals."
    )


def _read_year(text: str) -> Number:
    if (
        not re.fullmatch(r"\d{4}(\.\d*)?|\d\.\d{3,}[eE]\+?0*3", text.strip())
        or not FIRST_YEAR <= float(text) <= LAST_YEAR
    ):
        raise ValueError(f"is {text}. Give a calendar year, as in 1996.")
    return Number(float(text), "")


def _unlikely_year(text: str) -> str:
    first, last = _LIKELY_YEARS
    if first <= float(text) <= last:
        return ""
    return f"{text} is not between {first} and {last}. Check its digits."


def _read_age(text: str) -> Number:
    if (number := read_number(text, "yr")).value < 0:
        raise ValueError(f"is {text}. Give 0 yr or more.")
    return number


def _year_as_age(text: str) -> str:
    return year_as_span(_read_age(text).value, text)


def _read_share(text: str) -> Number:
    if not 0 <= (number := read_number(text, "1")).value <= 1:
        raise ValueError(
            f"is {text}. Give a share from 0 to 1, or a percentage with its sign: 10 %."
        )
    return number


def _read_rate(text: str) -> Number:
    rate = read_number(text, "1" if split(text)[1] in ("", "%") else "1/yr").value
    if not 0 <= rate < 0.5:
        raise ValueError(f"is {text}. Give a yearly rate from 0 to 50 %, as in `3 %`.")
    return Number(rate, "")


def _unlikely_rate(text: str) -> str:
    """A percentage without its sign, or a fraction with one."""
    rate = _read_rate(text).value
    if rate == 0 or _HIGH_RATE / 100 <= rate < _HIGH_RATE:
        return ""
    likely = 10 * rate if rate >= _HIGH_RATE else 1e4 * rate
    return f"{text} is a rate of {100 * rate:g} % a year. Did you mean `{likely:g} %`?"


def may_be_one_currency(one: str, other: str) -> bool:
    """Whether two labels, such as € and EUR, can name the same currency."""
    labels = one.casefold(), other.casefold()
    return len(set(labels)) == 1 or any(
        (re.fullmatch(sign, label) and re.fullmatch(f"{sign}|{codes}", code))
        or (label.endswith("$") and len(label) > 1 and re.fullmatch(f"{label[:-1]}.?.", code))
        for label, code in (labels, labels[::-1])
        for sign, codes in _CODES.items()
    )


MONEY = Kind("1", _read_money, thousands_point)
AREA = Kind("1", _read_area, thousands_point)
YEAR = Kind("1", _read_year, _unlikely_year)
AGE = Kind("yr", _read_age, _year_as_age)
SHARE = Kind("1", _read_share)
RATE = Kind("1", _read_rate, _unlikely_rate)
