"""Counts of the same spots at several ages, which are one piece of evidence and not several."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

from coverlife.study.observations.observation import Observation, Observations


@dataclass(frozen=True, eq=False)
class Tally(Observation):
    """What a count found, and its place among the other counts of the same spots."""

    state: str
    age: float
    found: float  # whole numbers, but for a map
    spots: float
    detection: float
    false_alarm: float
    _: KW_ONLY
    # Out of the repr, which stored cubes hold a digest of.
    same_spots: bool | None = field(default=None, repr=False)
    before: Self | None = field(default=None, repr=False)  # the last count of these spots
    is_superseded: bool = field(default=False, repr=False)  # a later one stands for it

    @property
    def is_faultless(self) -> bool:
        return (self.detection, self.false_alarm) == (1, 0)

    @cached_property
    def digest(self) -> str:
        link = f" after {self.before.digest}" if self.before else ""
        return super().digest + (" superseded" if self.is_superseded else link)

    def among(self, all_of_a_cell: Observations) -> "Tally":
        counts = [item for item in all_of_a_cell if isinstance(item, Tally)]
        if self.same_spots and len(in_order(counts, self)) == 1:
            self.entry.data.record([], [self.entry.locate("same_spots").notice("same_spots_alone")])
        return _in_its_series(self, counts)


def in_order(counts: Sequence[Tally], like: Tally) -> list[Tally]:
    """Of the counts of one cell, those of one's limit state, the earliest first."""
    alike = (count for count in counts if count.state == like.state)
    return sorted(alike, key=lambda count: (count.age, bool(count.same_spots), count.number))


def _in_its_series(count: Tally, counts: Sequence[Tally]) -> Tally:
    """The count, with what it must know of the other counts of its spots."""
    series = next(run for run in _series(in_order(counts, count)) if count in run)
    is_faultless = all(member.is_faultless for member in series)
    for before, later in pairwise(series):
        _refuse_other_spots(before, later)
        if is_faultless:
            _refuse_impossible_change(before, later)
    if not is_faultless:
        return count if count is series[-1] else replace(count, is_superseded=True)
    position = series.index(count)
    return replace(count, before=series[position - 1]) if position else count


def _series(ordered: list[Tally]) -> Iterator[list[Tally]]:
    starts = [i for i, count in enumerate(ordered) if not (i and count.same_spots)]
    return (ordered[start:stop] for start, stop in pairwise([*starts, len(ordered)]))


def _refuse_other_spots(before: Tally, later: Tally) -> None:
    if (before.spots, before.geometry) != (later.spots, later.geometry):
        raise later.entry.locate("same_spots").error(
            f"{later.title} is not of the spots of {before.title}, which comes before it. Give "
            "both the same spots and geometry, or keep only the later one."
        )


def _refuse_impossible_change(before: Tally, later: Tally) -> None:
    if later.found < before.found:
        problem = f"finds fewer than {before.title}, and no spot recovers"
    elif later.age == before.age and later.found != before.found:
        problem = f"differs from {before.title}, at the same age"
    else:
        return
    raise later.entry.locate("same_spots").error(
        f"{later.title} {problem}. Correct one of them, or say how good the survey is, as in "
        "`detection: 0.9`."
    )
