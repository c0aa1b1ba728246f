"""A half-cell map: a count of initiation, worth as many spots as it has independent patches."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from coverlife.physics.declare import Array
from coverlife.reading.potentials import GREATEST, Map, read_maps
from coverlife.reading.survey import SurveyOptions
from coverlife.reading.units import read_number, split, tidy
from coverlife.study.observations.count import Count, SurveyKeys
from coverlife.study.observations.electrodes import hold_against_electrode
from coverlife.study.observations.observation import Entry
from coverlife.study.schema.base import OneOrMore, Text
from coverlife.study.schema.tables import MapKeys

_LENGTHS = (0.01, 20.0)  # m, of a grid's step or a patch
_WHY = {
    "below": "the potential below which steel counts as corroding, which depends on the "
    "electrode. For copper sulphate, `below: -350 mV` is usual.",
    "spacing": "the distance between readings. Add it, as in `spacing: 0.3 m`.",
    "patch": "the side of an area that corrodes on its own, since neighbouring readings say much "
    "the same. Add it, as in `patch: 1 m`.",
}


class HalfCellKeys(SurveyKeys, MapKeys):
    """Half-cell potentials on a grid."""

    potentials: str
    below: Text | None = Field(default=None, description="Steel corrodes below this potential.")
    spacing: OneOrMore | None = Field(default=None, description="Of the columns, then the rows.")
    patch: Text | None = Field(default=None, description="The side of what corrodes on its own.")


@dataclass(frozen=True, eq=False)
class HalfCellMap(Count):
    key, keys = "potentials", HalfCellKeys
    columns: ClassVar = {}
    is_typed = False

    file: str = field(repr=False)
    maps: tuple[Map, ...] = field(repr=False)
    below: float = field(repr=False)  # mV
    spacing: tuple[float, float] = field(repr=False)  # m, from column to column and row to row
    patch: float = field(repr=False)  # m

    @classmethod
    def read(cls, given: Any, entry: Entry) -> "HalfCellMap":
        locate, data = entry.locate, entry.data
        if lacking := [key for key in _WHY if getattr(given, key) is None]:
            raise locate().error(f"needs `{lacking[0]}`: {_WHY[lacking[0]]}")
        with locate("below").blamed():
            below = _threshold(given.below)
        with locate("spacing").blamed():
            spacing = _spacing(given.spacing)
        with locate("patch").blamed():
            patch = _length(given.patch)
        path = data.files.path(given.potentials, locate("potentials"))
        options = SurveyOptions.of(dict(given))
        maps = tuple(read_maps(path, options, given.age, entry.year_built, entry.today))
        hold_against_electrode(below, maps, entry)
        if ages := sorted({age for sheet in maps for age in sheet.ages}):
            if ages[-1] - ages[0] > 1:
                raise locate("potentials").error(
                    f"has readings at {ages[0]:g} to {ages[-1]:g} yr, and a map is one survey. "
                    "List each survey on its own, chosen with `where` or `sheet`."
                )
            given = given.model_copy(update={"age": f"{ages[0]!r} yr"})
        data.record(
            [sheet.account for sheet in maps],
            [notice for sheet in maps for notice in sheet.notices],
        )
        readings = np.concatenate([sheet.readings for sheet in maps])
        _refuse_lost_signs(readings, below, entry)
        patches = len(readings) * spacing[0] * spacing[1] / patch**2
        spots = tidy(float(np.clip(patches, 1, len(readings))))
        return cls(
            entry,
            **cls.of_survey(given, entry, "initiation"),
            found=tidy(spots * float(np.mean(readings < below))),
            spots=spots,
            file=Path(given.potentials).name,
            maps=maps,
            below=below,
            spacing=spacing,
            patch=patch,
        )

    @property
    def _low(self) -> str:
        readings = np.concatenate([sheet.readings for sheet in self.maps])
        return f"{np.sum(readings < self.below):,} of {len(readings):,} readings"

    @property
    def tally(self) -> str:
        return f"{self._low} below −{-self.below:g} mV"

    @property
    def worth(self) -> str:
        return f"worth {self.spots:,.4g} independent spot{'s' if self.spots > 1 else ''}"

    @property
    def title(self) -> str:
        return f"the half-cell map {self.file} at {self.age:g} yr ({self.tally})"

    @property
    def terms(self) -> str:
        return f"{self.worth}, in patches of {self.patch:.3g} m; {super().terms}"

    @property
    def amount(self) -> tuple[int, str]:
        return sum(len(sheet.readings) for sheet in self.maps), "half-cell potential"

    @property
    def finding(self) -> str:
        return self.tally

    def may_repeat(self, other: Count) -> bool:
        """Two maps of one area need not have as many readings."""
        return isinstance(other, HalfCellMap) or super().may_repeat(other)


def _refuse_lost_signs(readings: Array, below: float, entry: Entry) -> None:
    """Positive readings count as sound steel, though these would corrode with a minus sign."""
    if (unsigned := readings > -below).any():
        entry.data.reader.refuse_slip(
            "potentials",
            entry.locate("potentials"),
            f"{unsigned.sum():,} of its readings lie above +{-below:g} mV, up to "
            f"+{readings.max():g} mV. They count as sound steel, but would count as corroding if "
            "they have lost their minus sign. Give each its sign.",
        )


def _threshold(text: str) -> float:
    if not -GREATEST < (value := read_number(text, "mV").value) < -10:
        raise ValueError(f"is {text}. Give a negative potential, as in -350 mV or -0.35 V.")
    return value


def _length(text: str) -> float:
    least, most = _LENGTHS
    if not least <= (value := read_number(text, "m").value) <= most:
        raise ValueError(f"is {text}. Give a length from {least:g} to {most:g} m; check its unit.")
    return value


def _spacing(texts: list[str]) -> tuple[float, float]:
    """`0.3 x 0.5 m` is as good as a list of two."""
    parts = [part for text in texts for part in re.split(r" *[x×] *(?=[\d.])", text)]
    if len(parts) > 2:
        raise ValueError("has too many values. Give one length, or two as in [0.3 m, 0.5 m].")
    first, last = parts[0], parts[-1]
    return _length(first if split(first)[1] else f"{first} {split(last)[1]}"), _length(last)
