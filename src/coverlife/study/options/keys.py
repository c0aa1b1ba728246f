"""The keys outside `inputs` that may differ from cell to cell."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from coverlife.errors import Place
from coverlife.reading.units import Number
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

    def setting(self, text: str, place: Place) -> Setting:
        with place.blamed():
            return Setting(self.read(text), place)


def _one_of(key: str, label: str, choices: tuple[str, ...]) -> OptionKey:
    return OptionKey(key, label, lambda text: choose(label, text, choices))


_KEYS = (
    _one_of("sampling.method", "sampling method", METHODS),
    OptionKey("sampling.samples", "samples", partial(read_count, 1, limits.SAMPLES), "1"),
    OptionKey("sampling.seed", "seed", partial(read_count, 0, limits.SEED), "1"),
    *(_one_of(f"preset.{field}", field, choices_of(field)) for field in PRESET_FIELDS),
)
OPTION_KEYS = {option.key: option for option in _KEYS}
SECTIONS = {option.section for option in _KEYS}
