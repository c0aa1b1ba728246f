"""Cores: chloride against depth, held against the study's own profile."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from coverlife.notices import Notice
from coverlife.physics.declare import Array
from coverlife.physics.ingress import Ingress
from coverlife.reading.profiles.reader import PLAUSIBLE
from coverlife.reading.units import pretty_unit
from coverlife.study.cell import Cell
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.observations.measured import Error, Measured, Spot
from coverlife.study.observations.observation import (
    Entry,
    ObservationKeys,
    Observations,
    dating_columns,
)
from coverlife.study.schema.tables import ProfileKeys

# Schoefs et al. 2023, of which only the abstract was seen. The sds are our assumption.
_ERROR_CV = 0.15
_ERROR_SD = {"kg/m3": 0.2, "%binder": 0.05, "%concrete": 0.01}


class CoreKeys(ObservationKeys, ProfileKeys):
    """Chloride against depth, with each core one spot."""

    profiles: str
    error: Error = Error()


@dataclass(frozen=True, eq=False)
class Cores(Measured):
    key, keys = "profiles", CoreKeys
    columns: ClassVar = {
        "cores": ObservedColumn("profiles", is_file=True),
        **dating_columns("cores"),
        "cores.from_depth": ObservedColumn("from_depth", "mm"),
    }

    initial: float = field(repr=False)  # the chloride that its file or keys say was mixed in

    @classmethod
    def read(cls, given: CoreKeys, entry: Entry) -> "Cores":
        data = entry.data
        place = entry.locate("profiles")
        profiles = data.profiles(given.profiles, place, given, entry.today, entry.year_built)
        spots = tuple(
            Spot(
                p.name,
                p.age,
                tuple(p.depths.tolist()),
                tuple(p.chloride.tolist()),
                tuple(np.where(p.censored, "<", "").tolist()),
            )
            for p in profiles
        )
        basis, chloride = profiles[0].basis, data.reader.catalogue.quantities["surface_chloride"]
        error = given.error.read(entry, chloride, basis, _ERROR_CV, _ERROR_SD[basis])
        if (most := max(p.chloride.max() for p in profiles)) > PLAUSIBLE[basis]:
            data.reader.refuse_slip(
                "surface_chloride",
                place,
                f"{given.profiles} has a chloride of {most:g} {basis}, which is implausible. "
                "Correct its unit, or name the right column with `chloride`.",
            )
        initial = float(np.mean([p.initial for p in profiles]))
        return cls(entry, Path(given.profiles).name, basis, spots, *error, initial, basis=basis)

    @property
    def title(self) -> str:
        return f"the cores in {self.file}"

    @property
    def amount(self) -> tuple[int, str]:
        return len(self.spots), "core"

    @property
    def finding(self) -> str:
        depths, values = zip(
            *(max(zip(s.depths, s.values, strict=True)) for s in self.spots), strict=True
        )
        chloride, depth = (
            " to ".join(dict.fromkeys(f"{end(x):.3g}" for end in (min, max)))
            for x in (values, depths)
        )
        return (
            f"chloride of {chloride} {pretty_unit(self.basis or '')} at their deepest, {depth} mm"
        )

    def needs(self, cell: Cell) -> list[str]:
        clock = self.of_initiation(cell, "clock", "chloride ingress")
        return ["surface_chloride", "initial_chloride", *cell.ingress(clock)]

    def predicted(self, values: tuple[Any, ...], age: float, depths: Array) -> Array:
        surface, initial, *ingress = values
        return Ingress(*ingress).chloride(depths, np.asarray(age), surface, initial)

    def check(self, cell: Cell, earlier: Observations) -> Iterable[Notice]:
        own = {(s.age, s.depths, s.values) for s in self.spots if len(s.depths) > 1}
        for other in (item for item in earlier if isinstance(item, Cores)):
            if any((s.age, s.depths, s.values) in own for s in other.spots):
                raise self.counts_twice(other)
        given = cell.get("initial_chloride")
        is_comparable = given and not given.model and (given.is_zero or given.basis == self.unit)
        if is_comparable and cell.mean("initial_chloride") < self.initial / 2:
            self.entry.data.reader.refuse_slip(
                "initial_chloride",
                self.place,
                f"{self.title} have more initial chloride than the study's, which they are held "
                f"against. Write `initial_chloride: {self.initial:.3g} {self.unit}`.",
            )
        return ()
