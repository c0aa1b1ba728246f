"""The keys outside `inputs` that may differ from cell to cell."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from coverlife.errors import Place
from coverlife.physics.codes import MINIMUM_COVER
from coverlife.reading.units import Number, read_number, split
from coverlife.study import limits
from coverlife.study.inputs.fields import Setting, choose
from coverlife.study.inputs.presets import PRESET_FIELDS, choices_of
from coverlife.study.options.sampling import METHODS, read_count


@dataclass(frozen=True)
class OptionKey:
    key: str  # `section.field`, or a section that is one value
    label: str
    read: Callable[[str], Number | str]
    unit: str | None = None  # None for a name

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    @property
    def field(self) -> str:
        return self.key.rpartition(".")[2]

    def setting(self, text: str, place: Place, bare_unit: str | None = None) -> Setting:
        with place.blamed():
            bare = bare_unit and self.unit not in (None, "1") and not split(text)[1]
            return Setting(self.read(f"{text} {bare_unit}" if bare else text), place)


def option_key(section: str, field: str) -> OptionKey:
    return OPTION_KEYS.get(f"{section}.{field}") or OPTION_KEYS[section]


def _one_of(key: str, label: str, choices: Callable[[], tuple[str, ...]]) -> OptionKey:
    return OptionKey(key, label, lambda text: choose(label, text, choices()))


def _at_least(key: str, label: str, unit: str, least: float) -> OptionKey:
    def read(text: str) -> Number:
        if (number := read_number(text, unit)).value < least:
            raise ValueError(f"is {text}. Give {least:g} {unit.strip('1')}".strip() + " or more.")
        return number

    return OptionKey(key, label, read, unit)


def read_discount_rate(text: str) -> Number:
    rate = read_number(text, "1" if split(text)[1] in ("", "%") else "1/yr").value
    if not 0 <= rate < 0.5:
        raise ValueError(f"is {text}. Give a yearly rate from 0 to 50 %, as in `3 %`.")
    return Number(rate, "")


def _exposure_class(text: str) -> str:
    """Of several, as in `XC4, XS3, XF4`, the one that asks for the most cover."""
    words = re.findall(r"[^\s,;/+]+", text.upper())
    # The classes of frost, chemicals and wear set no cover.
    classes = [word for word in words if not re.fullmatch(r"X[FAM]\d", word)] or [text]
    return max(
        (choose("exposure class", word, MINIMUM_COVER) for word in classes),
        key=MINIMUM_COVER.__getitem__,
    )


_KEYS = (
    _one_of("sampling.method", "sampling method", lambda: METHODS),
    OptionKey("sampling.samples", "samples", partial(read_count, 1, limits.SAMPLES), "1"),
    OptionKey("sampling.seed", "seed", partial(read_count, 0, limits.SEED), "1"),
    *(_one_of(f"preset.{field}", field, partial(choices_of, field)) for field in PRESET_FIELDS),
    OptionKey("exposure_class", "exposure class", _exposure_class),
    _at_least("present_age", "present age", "yr", 0),
    _at_least("costs.initial", "initial cost", "1", 0),
    _at_least("costs.per_mm", "cost of a mm of cover", "1", 0),
    _at_least("costs.repair", "cost of a repair", "1", 0),
    _at_least("costs.repair_interval", "repair interval", "yr", 0.5),
    _at_least("costs.barrier", "cost of a barrier", "1", 0),
    OptionKey("costs.discount_rate", "discount rate", read_discount_rate, "1"),
    _at_least("costs.period", "period of the costs", "yr", 0.1),
)
OPTION_KEYS = {option.key: option for option in _KEYS}
SECTIONS = {option.section for option in _KEYS}
