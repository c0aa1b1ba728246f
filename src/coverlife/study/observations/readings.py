"""Readings: one value of any quantity at each spot, which may be read several times."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from coverlife.notices import Notice, unknown
from coverlife.physics import treatment
from coverlife.physics.bridge import Capacity
from coverlife.physics.carbonation import Front
from coverlife.physics.clocks import Clock, PowerClock
from coverlife.physics.declare import Array
from coverlife.physics.ingress import Ingress
from coverlife.physics.laws import CorrosionLaw
from coverlife.physics.quantities import CARBONATION_DEPTH
from coverlife.reading.units import Number
from coverlife.study.cell import Cell
from coverlife.study.grid.dates import DATING_KEYS
from coverlife.study.inputs.measurements import CHANGE_WITH_AGE, OLDEST_SPECIMEN
from coverlife.study.observations.measured import Error, Measured, Spot
from coverlife.study.observations.observation import NO_AGE, Entry, ObservationKeys, Observations
from coverlife.study.schema.base import OneOrMore
from coverlife.study.schema.tables import ReadingKeys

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
        needs_age = quantity.is_law or quantity is CARBONATION_DEPTH
        may_age = needs_age or quantity.name in CHANGE_WITH_AGE
        numbers, ages, marks = data.spot_readings(
            quantity,
            given.readings,
            locate("readings"),
            given if may_age else given.model_copy(update={"date": "none"}),
            entry.today,
            entry.year_built,
            given.by,
        )
        values, basis = [number.value for number in numbers], numbers[0].basis
        read_at = frozenset(ages)
        if needs_age and min(ages, default=0) <= 0:
            raise locate("age").error(NO_AGE, lacks=DATING_KEYS)
        if not may_age or not ages:
            ages = [0.0] * len(values)
        repeats = defaultdict(list)
        for mark, age, number in zip(marks, ages, numbers, strict=True):
            repeats[mark, age].append(number)
        spots = tuple(_spot(age, own) for (_, age), own in repeats.items())
        if len(spots) > len(set(marks)):
            raise locate("readings").error(
                "reads the same spot at several ages, which would count as several spots. Keep "
                "the latest of each, with `where` or `rows`. If they are other spots, add the "
                "age's column to `by`, or say `by: none`."
            )
        cv, sd = given.error.read(entry, quantity, basis)
        if not sd and not all(values):
            raise locate("error").error("a reading of 0 has no error as a cv. Add an `sd`.")
        file, unit = Path(given.readings).name, basis or quantity.unit
        name, label = quantity.name, quantity.label
        return cls(entry, file, unit, spots, cv, sd, name, label, read_at, basis=basis)

    @property
    def title(self) -> str:
        return f"the readings in {self.file}"

    @property
    def amount(self) -> tuple[int, str]:
        return len(self.spots), f"{self.label} reading"

    @property
    def made_at(self) -> float:
        return max(self.ages, default=0.0)

    def needs(self, cell: Cell) -> list[str]:
        if self.quantity == "corrosion_rate":
            return [self.quantity, "initiation_time"]
        if self.quantity not in cell.catalogue.quantities:
            beside_chloride = cell.model_of("carbonation_time") if cell.has_both_attacks else None
            if beside_chloride and beside_chloride.front:
                return [beside_chloride.front]
            return [self.of_initiation(cell, "front", "carbonation")]
        if self.quantity == "cover" and cell.switched_on(["cover_deficit"]):
            return ["actual_cover"]
        if (names := self._changing_with_age(cell)) and min(self.ages, default=0) <= 0:
            raise self.entry.locate("age").error(NO_AGE, lacks=DATING_KEYS)
        return names or [self.quantity]

    def _changing_with_age(self, cell: Cell) -> list[str]:
        """What gives the quantity at the readings' own age, where the cell's model changes it."""
        model = cell.model_of("initiation_time") if self.quantity in CHANGE_WITH_AGE else None
        if not model or not model.clock:
            return []
        if self.quantity == "surface_chloride":
            builds_up = cell.switched_on(["build_up_time"])
            return ["surface_chloride", "initial_chloride", "build_up"] if builds_up else []
        steps = cell.catalogue.steps
        reads = [model.clock]
        for name in reads:
            reads += steps[name].arguments if name in steps else ()
        if "ageing_exponent" not in reads:
            return []
        return [model.clock, "diffusivity", "ageing_exponent", "reference_age"]

    def predicted(self, values: tuple[Any, ...], age: float, depths: Array) -> Array:
        value = values[0]
        if isinstance(value, CorrosionLaw):
            return np.where(age > values[1], value.current(np.maximum(age - values[1], 0.0)), 0.0)
        if isinstance(value, Front):
            return value.depth(age)
        if isinstance(value, Clock):
            # A fit to a core gives the mean since exposure, at the site. A specimen is tested.
            clock, diffusivity, exponent, reference_age = values
            if age > OLDEST_SPECIMEN:
                return clock.at(np.asarray(age)) / age
            return diffusivity * (reference_age / age) ** exponent
        if self.quantity == "surface_chloride" and values[1:]:
            surface, initial, build_up = values
            any_concrete = Ingress(PowerClock(np.ones(())), build_up=build_up)
            return any_concrete.chloride(np.zeros(()), np.asarray(age), surface, initial)
        return value.at(age) if isinstance(value, Capacity) else value

    def check(self, cell: Cell, earlier: Observations) -> Iterable[Notice]:
        for other in (item for item in earlier if isinstance(item, Readings)):
            # Single readings often agree by chance, so all of them must.
            if (other.quantity, other.spots) == (self.quantity, self.spots) and len(self.spots) > 1:
                raise self.counts_twice(other)
        if self._are_the_prior(cell):
            raise self.place.error(
                f"{self.title} are the `data` of {self.quantity} too, and would count twice. "
                f"Give {self.quantity} as it was believed before the survey, or remove this "
                "observation."
            )
        return ()

    def _are_the_prior(self, cell: Cell) -> bool:
        if not (given := cell.get(self.quantity)) or not given.fit or not given.uncertainty:
            return False
        values = [value for spot in self.spots for value in spot.values]
        weight = ((given.cv or 0.0) / given.uncertainty) ** 2 / len(self.spots)
        return weight > _NOTABLE_WEIGHT and bool(np.isin(given.fit.readings.values, values).all())
