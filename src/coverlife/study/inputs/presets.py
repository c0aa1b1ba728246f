"""A preset's inputs, as the user's own replace or amend them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from coverlife.errors import Place
from coverlife.study.inputs.fields import FieldReader, Lookup, OfMean, Setting, Settings, override
from coverlife.study.inputs.standards import Standard, standards
from coverlife.study.schema.inputs import Fields

PRESET_FIELDS = ("standard", "binder", "zone")
DEFAULT_STANDARD = "fib34"


def choices_of(name: str) -> tuple[str, ...]:
    """The values of a preset's field, under any standard."""
    if name == "standard":
        return tuple(standards())
    return tuple(dict.fromkeys(c for s in standards().values() for c in s.choices.get(name, ())))


def standard_of(chosen: Settings) -> str:
    return str(chosen["standard"].content) if "standard" in chosen else DEFAULT_STANDARD


@dataclass
class Presets:
    reader: FieldReader
    own: Mapping[str, Settings]  # the user's `inputs`
    place: Place
    _found: dict[object, dict[str, Settings]] = field(default_factory=dict)

    def inputs(self, chosen: Settings, only: str | None = None) -> dict[str, Settings]:
        """The whole inputs that these choices bring along; or those of one of the fields."""
        key = (only, *((name, setting.content) for name, setting in chosen.items()))
        if key not in self._found:
            self._found[key] = self._inputs(chosen, only)
        return self._found[key]

    def _inputs(self, chosen: Settings, only: str | None) -> dict[str, Settings]:
        name = standard_of(chosen)
        standard = standards()[name]
        parts = [(standard.always, self.place)] if only in (None, "standard") else []
        for key, options in standard.choices.items():
            if key in chosen and only in (None, "standard", key):
                value, place = str(chosen[key].content), chosen[key].place
                if value not in options:
                    raise place.error(
                        f"the standard {name} has no {key} '{value}'. Choose from: "
                        f"{', '.join(options)}."
                    )
                parts.append((options[value], place))
        return {
            quantity: self._amended(standard, quantity, given, place)
            for written, place in parts
            for quantity, given in written.items()
            if not self._replaced(quantity)
        }

    def _replaced(self, name: str) -> bool:
        """An input that says what its value is replaces the preset's; other fields amend it."""
        own = self.own.get(name, {})
        uniform = "dist" in own and own["dist"].content == "uniform"
        return uniform or bool({"mean", "median", "model", "monthly", "data"} & own.keys())

    def _amended(
        self, standard: Standard, name: str, given: str | Fields, place: Place
    ) -> Settings:
        quantity = self.reader.quantity(name, place)
        settings = dict(self.reader.whole(quantity, given, lambda *_: place))
        if "mean" in settings and isinstance(table := settings["mean"].content, Lookup):
            settings["mean"] = replace(settings["mean"], content=replace(table, preset_of=name))
        if law := standard.sd_from_mean.get(name):
            settings["sd"] = Setting(OfMean(law), place)
        settings = {key: replace(setting, from_preset=True) for key, setting in settings.items()}
        override(settings, self.own.get(name, {}))
        return settings
