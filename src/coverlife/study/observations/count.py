"""A count: how many of the spots that were looked at had reached a limit state."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil
from typing import ClassVar

import numpy as np
from scipy.special import bdtr, bdtrc, betaincinv, xlog1py, xlogy

from coverlife.physics.declare import Array, LimitState
from coverlife.reading.units import read_number
from coverlife.study import limits
from coverlife.study.cell import Cell
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.inputs.fields import choose
from coverlife.study.observations import observation as base
from coverlife.study.options.sampling import read_count
from coverlife.study.schema.base import Text

_PRIOR_TAIL, _POSTERIOR_TAIL = 0.01, 0.002
_NUMBERS = ("found", "spots", "detection", "false_alarm")


class CountKeys(base.ObservationKeys):
    """How many of the spots that were looked at had reached a limit state."""

    limit_state: str
    found: Text
    spots: Text
    detection: Text = "1"
    false_alarm: Text = "0"


@dataclass(frozen=True, eq=False)
class Count(base.Observation):
    key, keys = "limit_state", CountKeys
    columns: ClassVar = {
        **{f"count.{key}": ObservedColumn(key, "1") for key in _NUMBERS},
        **base.dating_columns("count"),
        "count.limit_state": ObservedColumn("limit_state"),
    }
    column_defaults: ClassVar = {"limit_state": "initiation"}

    limit_state: LimitState = field(repr=False)
    state: str
    age: float
    found: int
    spots: int
    detection: float
    false_alarm: float

    @classmethod
    def read(cls, given: CountKeys, entry: base.Entry) -> "Count":
        locate, states = entry.locate, entry.data.reader.catalogue.limit_states
        with locate("limit_state").blamed():
            state = choose("limit state", given.limit_state, states)
        with locate("age").blamed():
            age = read_number(given.age, "yr").value if given.age else entry.today
            if age is None:
                raise ValueError(base.NO_AGE)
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
        return cls(entry, states[state], state, age, found, spots, detection, false_alarm)

    @property
    def title(self) -> str:
        what = self.state.replace("_", " ")
        return f"the count of {what} at {self.age:g} yr ({self.found:,} of {self.spots:,} spots)"

    @property
    def terms(self) -> str:
        return f"detection {self.detection:g}, false alarms {self.false_alarm:g}"

    @property
    def last_age(self) -> float:
        return self.age

    @property
    def size(self) -> int:
        return 1 if self.limit_state.counted else ceil(self.age)

    @property
    def spots_needed(self) -> float:
        """To see the rarer outcome often, and to tell shares apart as finely as the count."""
        rarer = min(self.found, self.spots - self.found) + 1
        return max(16 * self.spots / rarer, 4 * self.spots / rarer**0.5)

    def needs(self, cell: Cell) -> list[str]:
        return [self.limit_state.event]

    def chance(self, spots: base.SampledSpots) -> Array:
        """For each structure, that a spot is reported."""
        share = np.atleast_2d(self.limit_state.reached(spots.values[0], self.age)).mean(axis=1)
        return np.clip(self.false_alarm + (self.detection - self.false_alarm) * share, 0.0, 1.0)

    def log_likelihood(self, spots: base.SampledSpots) -> Array:
        chance = self.chance(spots)
        return xlogy(self.found, chance) + xlog1py(self.spots - self.found, -chance)

    def check(self, cell: Cell, earlier: base.Observations) -> Iterator[str]:
        if 0 < self.found < 2 * (false := self.false_alarm * self.spots):
            yield (
                f"false alarms alone would give about {false:.3g} of the {self.found:,} spots "
                "found. The result then rests on that rate, which is taken as known. Open some of "
                "the spots to check it."
            )

    def evidence(self, before: base.Over, after: base.Over) -> dict[str, float]:
        prior = before(self.chance, 1024)
        return {
            "observation_expected": self.spots * prior.mean(),
            "observation_prior_tail": self._tail(prior),
            "observation_tail": self._tail(after(self.chance, 256)),
        }

    def _tail(self, chances: Array) -> float:
        """The chance of a count as low as this one, or as high, whichever is less."""
        low = bdtr(self.found, self.spots, chances).mean()
        return min(low, bdtrc(self.found - 1, self.spots, chances).mean())

    def doubts(self, evidence: Mapping[str, Array], where: base.Where) -> Iterator[str]:
        if (rare := evidence["observation_prior_tail"] < _PRIOR_TAIL).any():
            yield (
                f"the prior all but rules out {self.title}, {where(rare)}: it expects about "
                f"{evidence['observation_expected'][rare].flat[0]:.3g} spots. Check the count, and "
                "the inputs' means and `uncertainty`."
            )
        if (apart := evidence["observation_tail"] < _POSTERIOR_TAIL).any():
            yield (
                f"{self.title} still disagrees with the result {where(apart)}. No one structure "
                "gives both it and the other observations and inputs, so one of them is wrong."
            )

    def share_found(self, state: str) -> Array | None:
        if state != self.state:
            return None
        ends = betaincinv(self.found + 0.5, self.spots - self.found + 0.5, [0.05, 0.95])
        reported = np.array([self.found / self.spots, *ends]) - self.false_alarm
        return np.clip(reported / (self.detection - self.false_alarm), 0, 1)
