"""The verdict on a life. Rankings, sentences, cards and tables are all handed this one value."""

from dataclasses import dataclass
from enum import IntEnum
from math import ceil, inf, isnan, nan

from coverlife.study.study import Study


class Status(IntEnum):
    KNOWN = 0
    IN_FIRST_STEP = 1  # it ends before the first age that is computed
    IN_ONE_STEP = 2  # it ends somewhere between two ages that are far apart
    BEYOND = 3  # it outlasts the last age
    UNRESOLVED = 4
    UNKNOWN = 5  # of a remaining life: today is past the last age, and so is the life
    NO_AGE = 6  # of a remaining life: the cell has no present age


def life_step(study: Study, state: str) -> float:
    """Between the ages from which a life is read."""
    return 1.0 if state in study.yearly_targets else study.ages.step


@dataclass(frozen=True)
class Life:
    """It lies between `least` and `most` years, which are equal if it is known."""

    status: Status
    least: float = nan
    most: float = nan

    @classmethod
    def of(cls, study: Study, state: str, years: float, status: float) -> "Life":
        """From the cube's service_life and life_status."""
        match own := Status(int(status)):
            case Status.KNOWN:
                return cls(own, years, years)
            case Status.IN_FIRST_STEP | Status.IN_ONE_STEP:
                step = life_step(study, state)
                end = step * ceil(years / step - 1e-9)
                return cls(own, max(end - step, 0.0), max(end, step))
            case Status.BEYOND:
                return cls(own, study.ages.until, inf)
        return cls(own)

    @classmethod
    def of_band(cls, study: Study, state: str, years: float, status: float) -> "Life":
        """An end of the band about a life of this status."""
        if status != Status.UNRESOLVED:
            status = Status.IN_FIRST_STEP if 0 < years < study.ages.step else Status.KNOWN
            status = Status.BEYOND if isnan(years) else status
        return cls.of(study, state, years, status)

    def since(self, today: float | None) -> "Life":
        """What remains of it."""
        if today is None or isnan(today):
            return Life(Status.NO_AGE)
        if self.status == Status.BEYOND and today > self.least:
            return Life(Status.UNKNOWN)
        return Life(self.status, self.least - today, self.most - today)

    @property
    def has_answer(self) -> bool:
        return not isnan(self.least)

    @property
    def is_overdue(self) -> bool:
        """Of a remaining life: whether it has surely ended."""
        return self.most < 0 or self.least < self.most == 0

    @property
    def urgency(self) -> tuple[float, float]:
        """To sort by, the shortest first. One without an answer may be the shortest."""
        return (self.least, self.most) if self.has_answer else (-inf, -inf)
