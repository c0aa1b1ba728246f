"""A count: how many of the spots that were looked at had reached a limit state."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil, log
from typing import Any, ClassVar

import numpy as np
from pydantic import Field
from scipy.special import betainc, betaincinv, xlog1py, xlogy

from coverlife.notices import Notice
from coverlife.physics.declare import Array, LimitState
from coverlife.reading.units import read_number
from coverlife.study import limits
from coverlife.study.cell import Cell
from coverlife.study.grid.dates import DATING_KEYS
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.inputs.fields import choose
from coverlife.study.observations import observation as base
from coverlife.study.observations import series
from coverlife.study.schema.base import Text
from coverlife.study.settings.sampling import read_count

_PRIOR_TAIL, _POSTERIOR_TAIL = 0.01, 0.002
_NUMBERS = ("found", "spots", "detection", "false_alarm")
_FOUND = {
    "initiation": "corrosion",
    "cracking": "corrosion-induced cracks",
    "wide_cracking": "wide corrosion-induced cracks",
}
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class SurveyKeys(base.ObservationKeys):
    detection: Text = "1"
    false_alarm: Text = "0"
    same_spots: Text | None = Field(
        default=None, description="Whether its spots are those of the count before it in age."
    )


class CountKeys(SurveyKeys):
    """How many of the spots that were looked at had reached a limit state."""

    limit_state: str
    found: Text
    spots: Text


def _refuse_unlikely_chances(
    given: SurveyKeys, entry: base.Entry, detection: float, false_alarm: float
) -> None:
    """A survey that misses nearly all, or mostly errs; or a share with a stray percent sign."""
    unlikely = {
        "detection": detection < 0.2,
        "false_alarm": false_alarm > 0.5 or ("%" in given.false_alarm and 0 < false_alarm < 0.005),
    }
    for key, usual in (("detection", "0.9 or 90 %"), ("false_alarm", "0.05 or 5 %")):
        if unlikely[key]:
            problem = f"{getattr(given, key)} is unlikely of a survey. Write it as in {usual}."
            entry.data.reader.refuse_slip(key, entry.locate(key), problem)


@dataclass(frozen=True, eq=False)
class Count(series.Tally):
    key: ClassVar[str] = "limit_state"
    keys: ClassVar[type[base.ObservationKeys]] = CountKeys
    columns: ClassVar[Mapping[str, ObservedColumn]] = {
        **{f"count.{key}": ObservedColumn(key, "1") for key in _NUMBERS},
        **base.dating_columns("count"),
        **{f"count.{key}": ObservedColumn(key) for key in ("limit_state", "same_spots")},
    }
    is_typed: ClassVar[bool] = True
    column_defaults: ClassVar = {"limit_state": "initiation"}

    limit_state: LimitState = field(repr=False)

    @classmethod
    def read(cls, given: CountKeys, entry: base.Entry) -> "Count":
        locate, states = entry.locate, entry.data.reader.catalogue.limit_states
        with locate("limit_state").blamed():
            state = choose("limit state", given.limit_state, states)
        for key in ("spots", "found"):
            if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text := getattr(given, key)):
                problem = f"the point in {text} may mark thousands. Write {text.replace('.', '')}."
                entry.data.reader.refuse_slip(f"count.{key}", locate(key), problem)
        with locate("spots").blamed():
            spots = int(read_count(1, limits.SPOTS, given.spots).value)
        with locate("found").blamed():
            if "%" in given.found:
                raise ValueError("is a count of spots, not a share. Give a whole number.")
            if (found := int(read_count(0, limits.SPOTS, given.found).value)) > spots:
                raise ValueError(f"is more than the {spots:,} spots. Swap them, or correct one.")
        return cls(entry, found=found, spots=spots, **cls.of_survey(given, entry, state))

    @staticmethod
    def of_survey(given: SurveyKeys, entry: base.Entry, state: str) -> dict[str, Any]:
        """The fields that do not depend on what was found."""
        locate, states = entry.locate, entry.data.reader.catalogue.limit_states
        with locate("age").blamed(lacks=DATING_KEYS):
            age = read_number(given.age, "yr").value if given.age else entry.today
            if age is None:
                raise ValueError(base.NO_AGE)
            if not 0 < age <= limits.FOLLOWED_YEARS:
                raise ValueError(
                    f"is at {age:g} yr. Give the structure's age when it was observed, above 0 and "
                    f"up to {limits.FOLLOWED_YEARS:,} yr, not the calendar year."
                )
        fields: dict[str, Any] = {"limit_state": states[state], "state": state, "age": age}
        for key in ("detection", "false_alarm"):
            with locate(key).blamed():
                fields[key] = read_number(getattr(given, key), "1").value
                if not 0 <= fields[key] <= 1:
                    raise ValueError("is a probability. Give one from 0 to 1, as in 0.9 or 90 %.")
        if fields["detection"] <= fields["false_alarm"]:
            raise locate("detection").error(
                "a survey says nothing unless detection is above false_alarm. Correct them."
            )
        _refuse_unlikely_chances(given, entry, fields["detection"], fields["false_alarm"])
        if given.same_spots is not None:
            if given.same_spots.lower() not in _ANSWERS:
                raise locate("same_spots").error("write true or false here.")
            fields["same_spots"] = _ANSWERS[given.same_spots.lower()]
        return fields

    @property
    def title(self) -> str:
        what = self.state.replace("_", " ")
        return f"the count of {what} at {self.age:g} yr ({self.found:,} of {self.spots:,} spots)"

    @property
    def terms(self) -> str:
        if self.is_superseded:
            return "not used: the survey can err, so the latest count of these spots stands alone"
        again = f"; the same spots as at {self.before.age:g} yr" if self.before else ""
        return f"detection {self.detection:g}, false alarms {self.false_alarm:g}{again}"

    @property
    def amount(self) -> tuple[int, str]:
        return round(self.spots), "surveyed spot"

    @property
    def finding(self) -> str:
        return f"{_FOUND.get(self.state, self.limit_state.label)} at {self.found:,} of them"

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
        needed = max(16 * self.spots / rarer, 4 * self.spots / rarer**0.5)
        if self.before and self.found > self.before.found:  # few spots start in a short time
            return needed / min(1, 2 * log(self.age / self.before.age))
        return needed

    def needs(self, cell: Cell) -> list[str]:
        return [self.limit_state.event]

    def chance(self, spots: base.SampledSpots) -> Array:
        """For each structure, that a spot is reported."""
        share = np.atleast_2d(self.limit_state.reached(spots.values[0], self.age)).mean(axis=1)
        return np.clip(self.false_alarm + (self.detection - self.false_alarm) * share, 0.0, 1.0)

    def log_likelihood(self, spots: base.SampledSpots) -> Array:
        if self.is_superseded:
            return np.zeros(spots.shape[0])
        chance, found = self.chance(spots), self.found
        if self.before:  # only the spots that were still sound can tell anything new
            earlier, found = self.before.chance(spots), found - self.before.found
            chance = np.clip((chance - earlier) / np.maximum(1 - earlier, 1e-300), 0.0, 1.0)
        return xlogy(found, chance) + xlog1py(self.spots - self.found, -chance)

    def may_repeat(self, other: "Count") -> bool:
        return other.spots == self.spots

    def check(self, cell: Cell, earlier: base.Observations) -> Iterator[Notice]:
        if not self.is_superseded and 0 < self.found < 2 * (false := self.false_alarm * self.spots):
            subject = f"'{self.entry.case}'" if self.entry.case else "the structure"
            yield self.place.notice(
                "mostly_false_alarms",
                expected=false,
                found=self.found,
                subject=subject,
                age=self.age,
            )
        for other in (item for item in earlier if isinstance(item, Count)):
            pair = series.in_order([other, self], self)
            if len(pair) == 2 and pair[-1].same_spots is None and self.may_repeat(other):
                raise self.place.error(
                    f"may be of the same spots as observation {other.number}, which would then "
                    "count twice. Give the later one `same_spots: true`, or `same_spots: false`."
                )

    def evidence(self, before: base.Over, after: base.Over) -> dict[str, float]:
        prior = before(self.chance, 1024)
        return {
            "observation_expected": self.spots * prior.mean(),
            "observation_prior_tail": self._tail(prior),
            "observation_tail": self._tail(after(self.chance, 256)),
        }

    def _tail(self, chances: Array) -> float:
        """The binomial chance of a count as low as this one, or as high, whichever is less."""
        sound = self.spots - self.found
        low = betainc(sound, self.found + 1, 1 - chances).mean() if sound else 1.0
        return min(low, betainc(self.found, sound + 1, chances).mean() if self.found else 1.0)

    def doubts(self, evidence: Mapping[str, Array], where: base.Where) -> Iterator[Notice]:
        if (rare := evidence["observation_prior_tail"] < _PRIOR_TAIL).any():
            expected = evidence["observation_expected"][rare].flat[0]
            yield self.place.notice(
                "count_unlikely_under_prior",
                title=self.title,
                age=self.age,
                where=where(rare),
                expected=expected,
            )
        if (apart := evidence["observation_tail"] < _POSTERIOR_TAIL).any():
            yield self.place.notice(
                "count_disagrees_with_result", title=self.title, age=self.age, where=where(apart)
            )

    def share_found(self, state: str) -> Array | None:
        if state != self.state:
            return None
        ends = betaincinv(self.found + 0.5, self.spots - self.found + 0.5, [0.05, 0.95])
        reported = np.array([self.found / self.spots, *ends]) - self.false_alarm
        return np.clip(reported / (self.detection - self.false_alarm), 0, 1)
