"""The values of fib Bulletin 34, by binder and exposure zone.

Secondary evidence: they were seen in other groups' public text and code, not in the bulletin.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from coverlife.errors import Place
from coverlife.reading.document import Document
from coverlife.study.inputs.fields import FieldReader, Lookup, Setting, Settings, choose, override
from coverlife.study.schema import sections
from coverlife.study.schema.inputs import Fields, LookupTable

Written = dict[str, Any]  # inputs, as a study file would give them


def _beta(mean: str, sd: str, low: str, high: str) -> Fields:
    return Fields(dist="beta", mean=mean, sd=sd, min=low, max=high)


def _binder(diffusivities: str, exponent: str, exponent_sd: str) -> Written:
    means = [f"{value}e-12 m2/s" for value in diffusivities.split()]
    table = LookupTable(over="water_cement", at=["0.4", "0.45", "0.5", "0.55", "0.6"], values=means)
    return {
        "diffusivity": Fields(dist="normal", mean=table, cv="0.2"),
        "ageing_exponent": _beta(exponent, exponent_sd, "0", "1"),
    }


@cache
def _choices() -> dict[str, dict[str, Written]]:
    no_convection = {"convection_depth": "0 mm"}
    return {
        "binder": {
            "cem_i": _binder("8.9 10.0 15.8 19.7 25.0", "0.30", "0.12"),
            "fly_ash": _binder("5.6 6.9 9.0 10.9 14.9", "0.60", "0.15"),
            "cem_iii_b": _binder("1.4 1.9 2.8 3.0 3.4", "0.45", "0.20"),
        },
        "zone": {
            "splash": {"convection_depth": _beta("8.9 mm", "5.6 mm", "0 mm", "50 mm")},
            **dict.fromkeys(("spray", "tidal", "submerged", "atmospheric"), no_convection),
        },
    }


def _shared() -> Written:
    return {
        "initiation_time": Fields(model="fib34"),
        "critical_chloride": _beta("0.6 %binder", "0.15 %binder", "0.2 %binder", "2 %binder"),
        "temperature_coefficient": Fields(dist="normal", mean="4800 K", sd="700 K"),
    }


PRESET_FIELDS = ("binder", "zone")


def choices_of(field: str) -> tuple[str, ...]:
    return tuple(_choices()[field])


@dataclass
class Presets:
    reader: FieldReader
    own: Mapping[str, Settings]  # the user's `inputs`, which override a preset
    in_use: bool = False

    def top_level(self, preset: sections.Preset | None, document: Document) -> dict[str, Settings]:
        if preset is None:
            return {}
        self.in_use = True
        chosen = {}
        for field, text in preset:
            if text is not None:
                place = document.place("preset", field)
                chosen[field] = Setting(self.name(field, text, place), place)
        shared = self._read(_shared(), document.place("preset"))
        return shared | self.inputs(chosen) | {"preset": chosen}

    def name(self, field: str, text: str, place: Place) -> str:
        if not self.in_use:
            raise place.error(
                "needs a top-level preset too, as in `preset: {binder: cem_i, zone: splash}`."
            )
        with place.blamed():
            return choose(field, text, _choices()[field])

    def inputs(self, chosen: Settings) -> dict[str, Settings]:
        """The whole inputs that a binder, a zone or both bring along."""
        found: dict[str, Settings] = {}
        for field, setting in chosen.items():
            found |= self._read(_choices()[field][str(setting.content)], setting.place)
        return found

    def _read(self, written: Written, place: Place) -> dict[str, Settings]:
        found: dict[str, Settings] = {}
        for name, given in written.items():
            own = self.own.get(name, {})
            # An input that says what its value is replaces the preset's; other fields amend it.
            uniform = "dist" in own and own["dist"].content == "uniform"
            if uniform or {"mean", "median", "model", "monthly", "data"} & own.keys():
                continue
            quantity = self.reader.catalogue.quantities[name]
            settings = dict(self.reader.whole(quantity, given, lambda *_: place))
            if "mean" in settings and isinstance(table := settings["mean"].content, Lookup):
                settings["mean"] = replace(settings["mean"], content=replace(table, at_mean=True))
            override(settings, own)
            found[name] = settings
        return found
