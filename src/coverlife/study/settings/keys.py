"""The keys outside `inputs` that may differ from cell to cell.

One line of _KEYS makes a key of the study file, of the grid and of a portfolio.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from coverlife.notices import Place
from coverlife.physics.codes import MINIMUM_COVER, RESISTANCE_CLASSES
from coverlife.reading.units import Number, split
from coverlife.study import limits
from coverlife.study.inputs.fields import Setting, choose
from coverlife.study.inputs.presets import PRESET_FIELDS, choices_of
from coverlife.study.settings.classes import harshest_exposure_class, resistance_classes
from coverlife.study.settings.sampling import METHODS, read_count
from coverlife.study.settings.values import AGE, AREA, AREA_UNITS, MONEY, RATE, YEAR, Kind


@dataclass(frozen=True)
class SettingKey:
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
    kind: Kind | None = None

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    @property
    def field(self) -> str:
        return self.key.partition(".")[2] or self.key

    @property
    def confirmed_by(self) -> str:
        """Its key under `assumed`. A named part of a price has that of the price."""
        return ".".join(self.key.split(".")[:2])

    def takes(self, field: str) -> bool:
        return field == self.field or (self.has_parts and field.startswith(f"{self.field}."))

    def setting(self, text: str, place: Place, bare_unit: str | None = None) -> Setting:
        with place.blamed():
            bare = bare_unit and self.unit not in (None, "1") and not split(text)[1]
            text = f"{text} {bare_unit}" if bare else text
            return Setting(self.read(text), place, text=text)


def find_setting(key: str) -> SettingKey | None:
    """One of SETTING_KEYS, or a named part of one."""
    head, _, part = key.rpartition(".")
    if (whole := SETTING_KEYS.get(head)) and whole.has_parts and re.fullmatch(r"\w[\w -]*", part):
        return replace(whole, key=key, label=f"{whole.label} of {part}", has_parts=False)
    return SETTING_KEYS.get(key)


def setting_key(section: str, field: str) -> SettingKey:
    return find_setting(f"{section}.{field}") or SETTING_KEYS[section]


def _one_of(
    key: str, label: str, choices: tuple[str, ...], default: str | None = None
) -> SettingKey:
    read = partial(choose, label, choices=choices)
    return SettingKey(key, label, read, default=default, choices=choices)


def _of_kind(kind: Kind, key: str, label: str, hint: str) -> SettingKey:
    return SettingKey(key, label, kind.read, kind.unit, hint, kind=kind)


def _span(key: str, label: str, least: float, hint: str) -> SettingKey:
    def read(text: str) -> Number:
        if (number := AGE.read(text)).value < least:
            raise ValueError(f"is {text}. Give {least:g} yr or more.")
        return number

    return replace(_of_kind(AGE, key, label, hint), read=read)


def _price(key: str, label: str, hint: str) -> SettingKey:
    return replace(_of_kind(MONEY, key, label, hint), is_price=True)


def _label(text: str) -> str:
    if not 0 < len(label := " ".join(text.split())) <= 20:
        raise ValueError("is a label for the sums. Give one of up to 20 letters, as in EUR.")
    return label


def _unit_priced(text: str) -> str:
    if not 0 < len(label := " ".join(text.split())) <= 20:
        raise ValueError("says what the prices are for. Give up to 20 letters, as in m².")
    return "m²" if label in AREA_UNITS else label


def _count(key: str, label: str, least: int, most: int, default: str) -> SettingKey:
    return SettingKey(key, label, partial(read_count, least, most), "1", default=default)


def _classes(key: str, read: Callable[[str], str], choices: tuple[str, ...]) -> SettingKey:
    return SettingKey(key, key.replace("_", " "), read, choices=choices, may_be_several=True)


_KEYS = (
    _one_of("sampling.method", "sampling method", METHODS, "sobol"),
    _count("sampling.samples", "samples", 1, limits.SAMPLES, "131072"),
    _count("sampling.seed", "seed", 0, limits.SEED, "0"),
    *(_one_of(f"preset.{field}", field, choices_of(field)) for field in PRESET_FIELDS),
    _classes("exposure_class", harshest_exposure_class, tuple(MINIMUM_COVER)),
    _classes("resistance_class", resistance_classes, RESISTANCE_CLASSES),
    _of_kind(AGE, "present_age", "present age", "Of a structure that stands."),
    _of_kind(YEAR, "year_built", "year of building", "With present_year or present_age."),
    _of_kind(YEAR, "present_year", "present year", "Today's, with year_built or present_age."),
    replace(
        _price("costs.initial", "initial cost", "Of building it, besides the cover."),
        has_parts=True,
    ),
    _price("costs.per_mm", "cost of a mm of cover", "In the one currency of all the prices."),
    _price("costs.repair", "cost of a repair", "Of the whole piece of structure."),
    _span("costs.repair_interval", "repair interval", 0.5, "Without it, one repair."),
    _price("costs.barrier", "cost of a barrier", "Of each application."),
    _of_kind(RATE, "costs.discount_rate", "discount rate", "As in 3 %."),
    _span("costs.period", "period of the costs", 0.1, "By default, the design life."),
    _span("costs.horizon", "horizon of the costs", 0.1, "From today. By default, 50 years."),
    _price("costs.treatment", "cost of the treatment", "Of the whole surface."),
    _price("costs.upkeep", "yearly upkeep", "From the treatment on, while a coating lasts."),
    _of_kind(AREA, "costs.area", "area", "Multiplies every price."),
    _of_kind(MONEY, "costs.yearly_budget", "yearly budget", "For a year's treatments."),
    SettingKey("costs.currency", "currency", _label, hint="A label, shown with every sum."),
    SettingKey("costs.per", "unit that the prices are for", _unit_priced, hint="As in m²."),
    SettingKey("costs.limit_state", "limit state of the costs", str, hint="By default, the first."),
)
SETTING_KEYS = {option.key: option for option in _KEYS}
SECTIONS = tuple(dict.fromkeys(option.section for option in _KEYS))
