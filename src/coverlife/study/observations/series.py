"""Counts of the same spots at several ages, which are one piece of evidence and not several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from coverlife.study.observations.count import Count


def in_order(counts: Sequence[Count], like: Count) -> list[Count]:
    """Of the counts of one cell, those of one's limit state, the earliest first."""
    alike = (count for count in counts if count.state == like.state)
    return sorted(alike, key=lambda count: (count.age, bool(count.same_spots), count.number))


def in_its_series(count: Count, counts: Sequence[Count]) -> Count:
    """With what it must know of the other counts of its spots."""
    series = next(own for own in _series(in_order(counts, count)) if count in own)
    is_faultless = all(own.is_faultless for own in series)
    for before, later in pairwise(series):
        _refuse_other_spots(before, later)
        if is_faultless:
            _refuse_impossible_change(before, later)
    if not is_faultless:
        return count if count is series[-1] else replace(count, is_superseded=True)
    position = series.index(count)
    return replace(count, before=series[position - 1]) if position else count


def _series(ordered: list[Count]) -> Iterator[list[Count]]:
    starts = [i for i, count in enumerate(ordered) if not (i and count.same_spots)]
    return (ordered[start:stop] for start, stop in pairwise([*starts, len(ordered)]))


def _refuse_other_spots(before: Count, later: Count) -> None:
    if (before.spots, before.geometry) != (later.spots, later.geometry):
        raise later.entry.locate("same_spots").error(
            f"{later.title} is not of the spots of {before.title}, which comes before it. Give "
            "both the same spots and geometry, or keep only the later one."
        )


def _refuse_impossible_change(before: Count, later: Count) -> None:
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
