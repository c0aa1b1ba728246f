"""From the study file's observations to those that apply in each cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from coverlife.errors import Place, unknown
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import Quantity
from coverlife.physics.quantities import CARBONATION_DEPTH
from coverlife.reading.document import Document
from coverlife.reading.units import read_number
from coverlife.study import limits
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Locate, choose
from coverlife.study.observations.kinds import PROFILE, Count, Measured, Observations, Spot
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.options.sampling import read_count
from coverlife.study.schema import observations as schema
from coverlife.study.schema.tables import ProfileKeys, ReadingKeys

# Schoefs et al. 2023, of which only the abstract was seen. The sds are our assumption.
PROFILE_ERROR_CV = 0.15
PROFILE_ERROR_SD = {"kg/m3": 0.2, "%binder": 0.05, "%concrete": 0.01}
_NO_AGE = "needs the structure's age when it was observed. Add `age: 30 yr`, or a `present_age`."

Start = tuple[int, str | None, Place]  # the fields that all kinds begin with


@dataclass
class ObservationReader:
    document: Document
    resolver: Resolver
    _read: dict[tuple[int, float | None], Measured | Count] = field(default_factory=dict)

    def per_cell(self, written: Sequence[schema.Observation]) -> PerCell[Observations]:
        dimensions = self.resolver.dimensions
        everywhere = np.zeros((1,) * len(dimensions), np.intp)
        if not written:
            return PerCell(((),), everywhere)
        ages = self.resolver.option(OPTION_KEYS["present_age"]) or PerCell((None,), everywhere)
        cases = [self._case(item, self._locate(i)) for i, item in enumerate(written)]
        chosen = {case[0] for case in cases if case}
        shape = tuple(
            len(d) if i in chosen else ages.ids.shape[i] for i, d in enumerate(dimensions)
        )

        def at(index: tuple[int, ...]) -> Observations:
            own = (i for i, case in enumerate(cases) if not case or index[case[0]] == case[1])
            today = ages.at(index)
            return tuple(self._one(i, written[i], float(today) if today else None) for i in own)

        return PerCell.tabulated(shape, at).map(lambda observations: observations)

    def _locate(self, position: int) -> Locate:
        return partial(self.document.place, "observations", position)

    def _case(self, given: schema.Observed, locate: Locate) -> tuple[int, int] | None:
        """The dimension that has the observation's case, and the position along it."""
        dimensions = [(i, d) for i, d in enumerate(self.resolver.dimensions) if d.sets is None]
        if given.case is None:
            if portfolio := next((d for _, d in dimensions if d.from_table), None):
                raise locate().error(
                    "in a portfolio, an observation is of one structure. Name it, as in "
                    f"`case: {portfolio.values[0]}`."
                )
            return None
        found = [(i, d.values.index(given.case)) for i, d in dimensions if given.case in d.values]
        if not found:
            labels = [str(label) for _, d in dimensions for label in d.values]
            close = [label for label in labels if label.casefold() == given.case.casefold()]
            raise locate("case").error(unknown("case", given.case, close or labels[:20]))
        if len(found) > 1:
            raise locate("case").error("two dimensions have a case of this name. Rename one.")
        return found[0]

    def _one(
        self, position: int, given: schema.Observation, today: float | None
    ) -> Measured | Count:
        key, locate = (position, None if given.age else today), self._locate(position)
        if key not in self._read:
            geometry = None
            with locate("geometry").blamed():
                if given.geometry:
                    geometry = choose(
                        "shape", given.geometry, self._catalogue.models_of("geometry")
                    )
            start = (position + 1, geometry, locate())
            if isinstance(given, schema.Count):
                self._read[key] = self._count(start, given, key[1], locate)
            elif isinstance(given, schema.Profiles):
                self._read[key] = self._profiles(start, given, key[1], locate)
            else:
                self._read[key] = self._readings(start, given, key[1], locate)
        return self._read[key]

    @property
    def _catalogue(self) -> Catalogue:
        return self.resolver.catalogue

    def _count(
        self, start: Start, given: schema.Count, today: float | None, locate: Locate
    ) -> Count:
        with locate("limit_state").blamed():
            state = choose("limit state", given.limit_state, self._catalogue.limit_states)
        with locate("age").blamed():
            age = read_number(given.age, "yr").value if given.age else today
            if age is None:
                raise ValueError(_NO_AGE)
            if not 0 < age <= limits.FOLLOWED_YEARS:
                raise ValueError(
                    f"is at {age:g} yr. Give the structure's age when it was observed, above 0 and "
                    f"up to {limits.FOLLOWED_YEARS:,} yr, not the calendar year."
                )
        with locate("spots").blamed():
            spots = int(read_count(1, limits.SPOTS, given.spots).value)
        with locate("found").blamed():
            if "%" in given.found:
                raise ValueError("is a count of spots, not a share. Give a whole number.")
            if (found := int(read_count(0, limits.SPOTS, given.found).value)) > spots:
                raise ValueError(f"is more than the {spots:,} spots. Swap them, or correct one.")
        rates = []
        for key in ("detection", "false_alarm"):
            with locate(key).blamed():
                rates.append(read_number(getattr(given, key), "1").value)
                if not 0 <= rates[-1] <= 1:
                    raise ValueError("is a probability. Give one from 0 to 1, as in 0.9 or 90 %.")
        detection, false_alarm = rates
        if detection <= false_alarm:
            raise locate("detection").error(
                "a survey says nothing unless detection is above false_alarm. Correct them."
            )
        return Count(*start, state, age, found, spots, detection, false_alarm)

    def _profiles(
        self, start: Start, given: schema.Profiles, today: float | None, locate: Locate
    ) -> Measured:
        if given.initial is not None:
            self.resolver.data.reader.warnings[start[0], "initial"] = locate("initial").warning(
                "is for `coverlife fit`. The cores are held against the study's initial_chloride."
            )
        keys = ProfileKeys.model_construct(
            **{k: getattr(given, k) for k in ProfileKeys.model_fields}
        )
        profiles = self.resolver.data.profiles(given.profiles, locate("profiles"), keys, today)
        spots = tuple(
            Spot(p.name, p.age, tuple(p.depths.tolist()), tuple(p.chloride.tolist()))
            for p in profiles
        )
        basis, chloride = profiles[0].basis, self._catalogue.quantities["surface_chloride"]
        defaults = (PROFILE_ERROR_CV, PROFILE_ERROR_SD[basis])
        error = _error(given.error, chloride, basis, defaults, partial(locate, "error"))
        ages = frozenset(spot.age for spot in spots)
        return Measured(*start, Path(given.profiles).name, PROFILE, basis, spots, *error, ages)

    def _readings(
        self, start: Start, given: schema.Readings, today: float | None, locate: Locate
    ) -> Measured:
        known = {CARBONATION_DEPTH.name: CARBONATION_DEPTH, **self._catalogue.quantities}
        if (quantity := known.get(given.quantity)) is None:
            raise locate("quantity").error(unknown("quantity", given.quantity, known))
        if quantity.is_choice or quantity.integrated:
            raise locate("quantity").error(
                f"{quantity.name} has no value at a spot. Choose another."
            )
        if given.error is None:
            raise locate().error(
                "needs the error of one reading. Add it, as in `error: {cv: 0.1}` or with an `sd`."
            )
        keys = ReadingKeys.model_construct(
            **{k: getattr(given, k) for k in ReadingKeys.model_fields}
        )
        found = self.resolver.data.spot_readings(
            quantity, given.readings, locate("readings"), keys, given.age, today
        )
        ages = np.zeros(len(found.values))
        if quantity.is_law or quantity is CARBONATION_DEPTH:
            if found.ages is None or not (found.ages > 0).all():
                raise locate("age").error(_NO_AGE)
            ages = found.ages
        pairs = zip(ages.tolist(), found.values.tolist(), strict=True)
        spots = tuple(Spot("", age, (), (value,)) for age, value in pairs)
        error = _error(given.error, quantity, found.basis, (0.0, 0.0), partial(locate, "error"))
        if not error[1] and not found.values.all():
            raise locate("error").error("a reading of 0 has no error as a cv. Add an `sd`.")
        file = Path(given.readings).name
        read_at = frozenset(() if found.ages is None else found.ages.tolist())
        return Measured(*start, file, quantity.name, found.basis, spots, *error, read_at)


def _error(
    given: schema.Error,
    quantity: Quantity,
    basis: str | None,
    defaults: tuple[float, float],
    locate: Locate,
) -> tuple[float, float]:
    cv, sd = defaults
    with locate("cv").blamed():
        if given.cv is not None and not 0 <= (cv := read_number(given.cv, "1").value) <= 1:
            raise ValueError(f"is {given.cv}. Give a share from 0 to 1, as in 0.15 or 15 %.")
    with locate("sd").blamed():
        if given.sd is not None and given.sd != "0":
            number = read_number(given.sd, quantity.unit, difference=True)
            if number.basis != basis:
                raise ValueError(f"the readings are in {basis}. Give their error so too.")
            if number.value < 0:
                raise ValueError("cannot be negative. Give 0 or more.")
        sd = sd if given.sd is None else 0.0 if given.sd == "0" else number.value
    if not cv and not sd:
        raise locate().error("no reading is exact. Give a cv or an sd above 0.")
    return cv, sd
