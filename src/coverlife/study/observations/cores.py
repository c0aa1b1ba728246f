"""Cores: chloride against depth, held against the study's own profile."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from coverlife.physics.declare import Array
from coverlife.physics.ingress import Ingress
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

    @classmethod
    def read(cls, given: CoreKeys, entry: Entry) -> "Cores":
        data = entry.data
        if given.initial is not None:
            unused = "is for `coverlife fit`. The cores are held against the study's"
            data.record([], [entry.locate("initial").warning(f"{unused} initial_chloride.")])
        profiles = data.profiles(given.profiles, entry.locate("profiles"), given, entry.today)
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
        return cls(entry, Path(given.profiles).name, basis, spots, *error, basis=basis)

    @property
    def title(self) -> str:
        return f"the cores in {self.file}"

    def in_plain_words(self, when: str) -> str:
        spots = f"{len(self.spots):,} spots" if len(self.spots) > 1 else "one spot"
        return f"the salt at several depths, at {spots}{when}"

    def needs(self, cell: Cell) -> list[str]:
        clock = self.of_initiation(cell, "clock", "chloride ingress")
        return ["surface_chloride", "initial_chloride", *cell.ingress(clock)]

    def predicted(self, values: tuple[Any, ...], age: float, depths: Array) -> Array:
        surface, initial, *ingress = values
        return Ingress(*ingress).chloride(depths, np.asarray(age), surface, initial)

    def check(self, cell: Cell, earlier: Observations) -> Iterator[str]:
        own = {(s.age, s.depths, s.values) for s in self.spots if len(s.depths) > 1}
        for other in (item for item in earlier if isinstance(item, Cores)):
            if any((s.age, s.depths, s.values) in own for s in other.spots):
                yield self.counts_twice(other)
