"""Readings: one value of any quantity at each spot, which may be read several times."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from coverlife.errors import unknown
from coverlife.physics import treatment
from coverlife.physics.bridge import Capacity
from coverlife.physics.carbonation import Front
from coverlife.physics.declare import Array
from coverlife.physics.laws import CorrosionLaw
from coverlife.physics.quantities import CARBONATION_DEPTH
from coverlife.reading.units import Number
from coverlife.study.cell import Cell
from coverlife.study.observations.measured import Error, Measured, Spot
from coverlife.study.observations.observation import NO_AGE, Entry, ObservationKeys, Observations
from coverlife.study.schema.base import OneOrMore
from coverlife.study.schema.tables import ReadingKeys

_SAME_AGE = 1.5  # the greatest ratio of two ages that count as one
_NOTABLE_WEIGHT = 0.1  # of a prior, against that of the readings: it narrows the band by 5 %


class SpotKeys(ObservationKeys, ReadingKeys):
    """One reading of a quantity at each spot."""

    readings: str
    quantity: str
    error: Error | None = None
    by: OneOrMore = Field(default=[], description="The columns that name each spot, or none.")


def _spot(age: float, repeats: list[Number]) -> Spot:
    """Repeats are as a core whose points all lie at one depth."""
    values, bounds = zip(*((number.value, number.bound) for number in repeats), strict=True)
    return Spot("", age, (0.0,) * len(values) if len(values) > 1 else (), values, bounds)


@dataclass(frozen=True, eq=False)
class Readings(Measured):
    key, keys = "readings", SpotKeys

    quantity: str
    label: str = field(repr=False)
    ages: frozenset[float] = field(repr=False)  # at which the spots were read, where that is known

    @classmethod
    def read(cls, given: SpotKeys, entry: Entry) -> "Readings":
        locate, data = entry.locate, entry.data
        known = {CARBONATION_DEPTH.name: CARBONATION_DEPTH, **data.reader.catalogue.quantities}
        if (quantity := known.get(given.quantity)) is None:
            raise locate("quantity").error(unknown("quantity", given.quantity, known))
        if quantity.is_choice or quantity.integrated:
            raise locate("quantity").error(
                f"{quantity.name} has no value at a spot. Choose another."
            )
        if quantity.name in treatment.INPUTS + treatment.CRACKS and (
            data.reader.catalogue.is_built_in(quantity.name)
        ):
            raise locate("quantity").error(
                "readings are of sound spots before any treatment, and say nothing of "
                f"{quantity.name}. Fit it to them under `inputs`, with `data:`."
            )
        if given.error is None:
            raise locate().error(
                "needs the error of one reading. Add it, as in `error: {cv: 0.1}` or with an `sd`."
            )
        numbers, ages, marks = data.spot_readings(
            quantity, given.readings, locate("readings"), given, given.age, entry.today, given.by
        )
        values, basis = [number.value for number in numbers], numbers[0].basis
        read_at = frozenset(ages)
        if not (quantity.is_law or quantity is CARBONATION_DEPTH):
            ages = [0.0] * len(values)
        elif min(ages, default=0) <= 0:
            raise locate("age").error(NO_AGE)
        repeats = defaultdict(list)
        for mark, age, number in zip(marks, ages, numbers, strict=True):
            repeats[mark, age].append(number)
        spots = tuple(_spot(age, own) for (_, age), own in repeats.items())
        if len(spots) > len(set(marks)):
            again = (
                "reads the same spot at several ages, and each age counts as a spot of its own. "
                "The band is then too narrow: keep the latest of each, with `where`. If they are "
                "other spots, add the age's column to `by`."
            )
            data.record([], [locate("readings").warning(again)])
        cv, sd = given.error.read(entry, quantity, basis)
        if not sd and not all(values):
            raise locate("error").error("a reading of 0 has no error as a cv. Add an `sd`.")
        file, unit = Path(given.readings).name, basis or quantity.unit
        name, label = quantity.name, quantity.label
        return cls(entry, file, unit, spots, cv, sd, name, label, read_at, basis=basis)

    @property
    def title(self) -> str:
        return f"the readings in {self.file}"

    def in_plain_words(self, when: str) -> str:
        spots = f"{len(self.spots):,} spots" if len(self.spots) > 1 else "one spot"
        return f"the {self.label} at {spots}{when}"

    @property
    def made_at(self) -> float:
        return max(self.ages, default=0.0)

    def needs(self, cell: Cell) -> list[str]:
        if self.quantity == "corrosion_rate":
            return [self.quantity, "initiation_time"]
        if self.quantity in cell.catalogue.quantities:
            return [self.quantity]
        return [self.of_initiation(cell, "front", "carbonation")]

    def predicted(self, values: tuple[Any, ...], age: float, depths: Array) -> Array:
        value = values[0]
        if isinstance(value, CorrosionLaw):
            return np.where(age > values[1], value.current(np.maximum(age - values[1], 0.0)), 0.0)
        if isinstance(value, Front):
            return value.depth(age)
        return value.at(age) if isinstance(value, Capacity) else value

    def check(self, cell: Cell, earlier: Observations) -> Iterator[str]:
        for other in (item for item in earlier if isinstance(item, Readings)):
            # Single readings often agree by chance, so all of them must.
            if (other.quantity, other.spots) == (self.quantity, self.spots) and len(self.spots) > 1:
                yield self.counts_twice(other)
        if self._are_the_prior(cell):
            yield (
                f"{self.title} are the `data` of {self.quantity} too. They count twice, so the "
                f"band is too narrow. Give {self.quantity} as it was believed before the survey, "
                "or a wider `uncertainty`."
            )
        if self.quantity == "diffusivity" and self._would_age_again(cell):
            yield (
                f"{self.title} are taken as the diffusivity at reference_age, "
                f"{cell.mean('reference_age'):.3g} yr, which then falls with age. If they come "
                "from older concrete, this is unsafe: observe its `profiles`, or set reference_age "
                "to its age. If they are tests at reference_age, give that as their `age`."
            )
        barrier = ("barrier_efficiency", "barrier_life", "barrier_applications")
        full = cell.mean("build_up_time") + np.prod([cell.mean(name) for name in barrier]) / 2
        if self.quantity == "surface_chloride" and min(self.ages, default=0.0) < full:
            yield (
                f"{self.title} are taken as the final surface chloride, which builds up for about "
                f"{full:.3g} yr. If they were read before that, this is unsafe: observe "
                "`profiles`. If not, give their `age`."
            )
        if self.quantity == "cover" and cell.mean("cover_deficit"):
            yield (
                f"{self.title} are taken as the cover before cover_deficit is taken off. A "
                "measured cover holds the deficit already: remove cover_deficit, and lower the "
                "cover by it."
            )

    def _are_the_prior(self, cell: Cell) -> bool:
        if not (given := cell.get(self.quantity)) or not given.fit or not given.uncertainty:
            return False
        values = [value for spot in self.spots for value in spot.values]
        weight = ((given.cv or 0.0) / given.uncertainty) ** 2 / len(self.spots)
        return weight > _NOTABLE_WEIGHT and bool(np.isin(given.fit.readings.values, values).all())

    def _would_age_again(self, cell: Cell) -> bool:
        exponent, reference = cell.get("ageing_exponent"), cell.mean("reference_age")
        if not reference or not exponent or exponent.is_zero:
            return False
        ages = self.ages or (np.inf,)
        return min(ages) < reference / _SAME_AGE or max(ages) > reference * _SAME_AGE
