"""A preset's inputs, as the user's own replace or amend them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from coverlife.notices import Place
from coverlife.study.inputs.amending import amended
from coverlife.study.inputs.fields import FieldReader, Lookup, OfMean, Setting, Settings
from coverlife.study.inputs.standards import Standard, fib34_for_both, standards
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
    has_both_attacks: bool = False  # then either of fib's standards brings the other's inputs too
    _found: dict[object, dict[str, Settings]] = field(default_factory=dict)

    def for_both_attacks(self) -> "Presets":
        return Presets(self.reader, self.own, self.place, has_both_attacks=True)

    def standard(self, chosen: Settings) -> Standard:
        name = standard_of(chosen)
        return fib34_for_both() if self.has_both_attacks and "fib34" in name else standards()[name]

    def inputs(self, chosen: Settings, only: str | None = None) -> dict[str, Settings]:
        """The inputs that these choices bring along, as the user's own amend them."""
        brought = self.brought(chosen, only)
        return {name: amended(given, self.own.get(name, {})) for name, given in brought.items()}

    def brought(self, chosen: Settings, only: str | None = None) -> dict[str, Settings]:
        """The whole inputs that these choices bring along; or those of one of the fields."""
        key = (only, *((name, setting.content) for name, setting in chosen.items()))
        if key not in self._found:
            self._found[key] = self._brought(chosen, only)
        return self._found[key]

    def _brought(self, chosen: Settings, only: str | None) -> dict[str, Settings]:
        standard = self.standard(chosen)
        parts = [(standard.always, self.place)] if only in (None, "standard") else []
        for key, options in standard.choices.items():
            if key in chosen and only in (None, "standard", key):
                value, place = str(chosen[key].content), chosen[key].place
                if value not in options:
                    raise place.error(
                        f"the standard {standard_of(chosen)} has no {key} '{value}'. Choose from: "
                        f"{', '.join(options)}."
                    )
                parts.append((options[value], place))
        has_fly_ash = "binder" in chosen and chosen["binder"].content == "fly_ash"
        return {
            name: self._settings(standard, name, given, place, has_fly_ash)
            for written, place in parts
            for name, given in written.items()
        }

    def _settings(
        self, standard: Standard, name: str, given: str | Fields, place: Place, has_fly_ash: bool
    ) -> Settings:
        quantity = self.reader.quantity(name, place)
        settings = dict(self.reader.whole(quantity, given, lambda *_: place))
        if "mean" in settings and isinstance(table := settings["mean"].content, Lookup):
            table = replace(table, preset_of=name, counts_half_the_fly_ash=has_fly_ash)
            settings["mean"] = replace(settings["mean"], content=table)
        if law := standard.sd_from_mean.get(name):
            settings["sd"] = Setting(OfMean(law), place)
        return {key: replace(setting, from_preset=True) for key, setting in settings.items()}
