"""The keys outside `inputs` that may differ from cell to cell.

One line of _KEYS makes a key of the study file, of the grid and of a portfolio.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from coverlife.errors import Place
from coverlife.physics.codes import MINIMUM_COVER, RESISTANCE_CLASSES
from coverlife.reading.units import Number, read_number, split
from coverlife.study import limits
from coverlife.study.inputs.fields import Setting, choose
from coverlife.study.inputs.presets import PRESET_FIELDS, choices_of
from coverlife.study.options.classes import harshest_exposure_class, resistance_classes
from coverlife.study.options.sampling import METHODS, read_count

FIRST_YEAR, LAST_YEAR = 1800, 2500  # of the calendar
AREA_UNITS = ("", "m2", "m²", "m^2")


@dataclass(frozen=True)
class OptionKey:
    key: str  # `section.field`, or a section that is one value
    label: str
    read: Callable[[str], Number | str]
    unit: str | None = None  # None for a name
    hint: str | None = None  # for editors
    default: str | None = None
    choices: tuple[str, ...] = ()
    is_price: bool = False
    has_parts: bool = False  # it is the sum of itself and of any `<key>.<name>`
    may_be_several: bool = False  # a list then stands for its names with commas between

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    @property
    def field(self) -> str:
        return self.key.partition(".")[2] or self.key

    def takes(self, field: str) -> bool:
        return field == self.field or (self.has_parts and field.startswith(f"{self.field}."))

    def setting(self, text: str, place: Place, bare_unit: str | None = None) -> Setting:
        with place.blamed():
            bare = bare_unit and self.unit not in (None, "1") and not split(text)[1]
            return Setting(self.read(f"{text} {bare_unit}" if bare else text), place, text=text)


def find_option(key: str) -> OptionKey | None:
    """One of OPTION_KEYS, or a named part of one."""
    head, _, part = key.rpartition(".")
    if (whole := OPTION_KEYS.get(head)) and whole.has_parts and re.fullmatch(r"\w[\w -]*", part):
        return replace(whole, key=key, label=f"{whole.label} of {part}", has_parts=False)
    return OPTION_KEYS.get(key)


def option_key(section: str, field: str) -> OptionKey:
    return find_option(f"{section}.{field}") or OPTION_KEYS[section]


def _one_of(
    key: str, label: str, choices: tuple[str, ...], default: str | None = None
) -> OptionKey:
    read = partial(choose, label, choices=choices)
    return OptionKey(key, label, read, default=default, choices=choices)


def _at_least(least: float, unit: str, text: str) -> Number:
    if (number := read_number(text, unit)).value < least:
        raise ValueError(f"is {text}. Give {least:g} {unit.strip('1')}".strip() + " or more.")
    return number


def _years(key: str, label: str, least: float, hint: str) -> OptionKey:
    return OptionKey(key, label, partial(_at_least, least, "yr"), "yr", hint)


def _price(key: str, label: str, hint: str) -> OptionKey:
    return OptionKey(key, label, partial(_at_least, 0, "1"), "1", hint, is_price=True)


def _read_sum(text: str) -> Number:
    if "%" in text:
        raise ValueError(f"is {text}, and is no share of another price. Give the sum itself.")
    return _at_least(0, "1", text)


def _sum(key: str, label: str, hint: str) -> OptionKey:
    return replace(_price(key, label, hint), read=_read_sum)


def _budget(text: str) -> Number:
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text.strip()):
        raise ValueError(
            f"the point in '{text}' may mark thousands. Write {text.replace('.', '')}, or {text}0."
        )
    return _read_sum(text)


def _horizon(text: str) -> Number:
    if (number := _at_least(0.1, "yr", text)).value >= FIRST_YEAR:
        raise ValueError(f"is {text}. Give the years from today, not the year in which it ends.")
    return number


def _year(key: str, label: str, hint: str) -> OptionKey:
    return OptionKey(key, label, read_year, "1", hint)


def read_year(text: str) -> Number:
    if (
        not re.fullmatch(r"\d{4}(\.\d*)?|\d\.\d{3,}[eE]\+?0*3", text.strip())
        or not FIRST_YEAR <= float(text) <= LAST_YEAR
    ):
        raise ValueError(f"is {text}. Give a calendar year, as in 1996.")
    return Number(float(text), "")


def _area(text: str) -> Number:
    number, unit = split(text)
    if number <= 0 or unit not in AREA_UNITS:
        raise ValueError(
            f"is {text}. Give a plain number above 0, in the unit that prices are for."
        )
    return Number(number, "")


def _label(text: str) -> str:
    if not 0 < len(label := " ".join(text.split())) <= 20:
        raise ValueError("is a label for the sums. Give one of up to 20 letters, as in EUR.")
    return label


def _count(key: str, label: str, least: int, most: int, default: str) -> OptionKey:
    return OptionKey(key, label, partial(read_count, least, most), "1", default=default)


def read_discount_rate(text: str) -> Number:
    rate = read_number(text, "1" if split(text)[1] in ("", "%") else "1/yr").value
    if not 0 <= rate < 0.5:
        raise ValueError(f"is {text}. Give a yearly rate from 0 to 50 %, as in `3 %`.")
    return Number(rate, "")


def _classes(key: str, read: Callable[[str], str], choices: tuple[str, ...]) -> OptionKey:
    return OptionKey(key, key.replace("_", " "), read, choices=choices, may_be_several=True)


_KEYS = (
    _one_of("sampling.method", "sampling method", METHODS, "sobol"),
    _count("sampling.samples", "samples", 1, limits.SAMPLES, "131072"),
    _count("sampling.seed", "seed", 0, limits.SEED, "0"),
    *(_one_of(f"preset.{field}", field, choices_of(field)) for field in PRESET_FIELDS),
    _classes("exposure_class", harshest_exposure_class, tuple(MINIMUM_COVER)),
    _classes("resistance_class", resistance_classes, RESISTANCE_CLASSES),
    _years("present_age", "present age", 0, "Of a structure that stands."),
    _year("year_built", "year of building", "With present_year or present_age."),
    _year("present_year", "present year", "Today's, with year_built or present_age."),
    replace(
        _price("costs.initial", "initial cost", "Of building it, besides the cover."),
        has_parts=True,
    ),
    _price("costs.per_mm", "cost of a mm of cover", "In the one currency of all the prices."),
    _price("costs.repair", "cost of a repair", "Of the whole piece of structure."),
    _years("costs.repair_interval", "repair interval", 0.5, "Without it, one repair."),
    _price("costs.barrier", "cost of a barrier", "Of each application."),
    OptionKey("costs.discount_rate", "discount rate", read_discount_rate, "1", "As in 3 %."),
    _years("costs.period", "period of the costs", 0.1, "By default, the last age."),
    OptionKey(
        "costs.horizon",
        "horizon of the costs",
        _horizon,
        "yr",
        "Counts them from today, for so long.",
    ),
    _sum("costs.treatment", "cost of the treatment", "Of the whole surface."),
    _sum("costs.upkeep", "yearly upkeep", "From the treatment on, while a coating lasts."),
    OptionKey("costs.area", "area", _area, "1", "Multiplies every price."),
    OptionKey("costs.yearly_budget", "yearly budget", _budget, "1", "For a year's treatments."),
    OptionKey("costs.currency", "currency", _label, hint="A label, shown with every sum."),
    OptionKey("costs.limit_state", "limit state of the costs", str, hint="By default, the first."),
)
OPTION_KEYS = {option.key: option for option in _KEYS}
SECTIONS = tuple(dict.fromkeys(option.section for option in _KEYS))
