"""Pf against age from event times, for all the cells whose times are multiples of one array."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from coverlife.engine.estimators.shares import Counts
from coverlife.engine.results.variables import DECADES
from coverlife.engine.sampling.blocks import Block
from coverlife.physics.declare import ALMOST, Array
from coverlife.study.settings.questions import Ages
from coverlife.study.settings.sampling import REPLICATES

Positions = NDArray[np.intp]

SORT_FROM = 6  # factors, from which one sort beats a histogram for each


@dataclass(eq=False)
class EventCounter:
    """An event is reached at the k-th age if time × rate ≤ k, in floating point.

    All ways of counting apply exactly that test, so a cell's counts do not depend on how many
    other cells share its times.
    """

    ages: Ages
    factors: dict[float, int] = field(default_factory=dict)
    crowded: bool = False  # most times of a block were early, so picking them out does not pay

    def position(self, factor: float) -> int:
        return self.factors.setdefault(factor, len(self.factors))

    def count(self, block: Block, times: Array) -> Counts:
        """For each replicate and factor: the events by each age, and then those that never come."""
        times = block.filled(times)
        if len(self.factors) >= SORT_FROM:
            return self._by_sorting(times)
        if not self.crowded and (early := self.early(times)) is not None:
            return self.count_among(early, times.take(early), times)
        counts = [count_by_age(times, self.ages, factor) for factor in self.factors]
        return _with_never(np.stack(counts, axis=1), np.count_nonzero(times == np.inf))

    def early(self, floor: Array) -> Positions | None:
        """The flat places where times of at least `floor` may count, unless most may."""
        found = np.flatnonzero(~(floor > self._horizon))
        self.crowded = 2 * found.size > floor.size
        return None if self.crowded else found

    def count_among(self, early: Positions, times: Array, floor: Array) -> Counts:
        """As `count`, from the times at the early places alone."""
        (height, width), bins = floor.shape, len(self.ages) + 1
        offsets = early // width * bins
        found = np.empty((height, len(self.factors), bins), np.intp)
        for position, rate in enumerate(self._rates):
            places = offsets + _bins(times * rate, bins)
            found[:, position] = np.bincount(places, minlength=height * bins).reshape(height, bins)
        never = np.count_nonzero(floor == np.inf) + np.count_nonzero(times == np.inf)
        return _with_never(found.cumsum(axis=2), never)

    @cached_property
    def _horizon(self) -> float:
        """A time that comes after the last age for every factor, by more than any rounding."""
        return len(self.ages) / self._rates.min()

    @cached_property
    def _rates(self) -> Array:
        return np.array(list(self.factors)) * (ALMOST / self.ages.step)

    @cached_property
    def _latest(self) -> Array:
        """For each factor and age, the largest time that passes the test."""
        steps, rates = np.arange(len(self.ages), dtype=float), self._rates[:, None]
        latest = np.ones((len(rates), len(steps) + 1))
        edges = latest[:, 1:-1]
        edges[:] = steps[1:] / rates
        # Neighbouring floats are neighbouring integers. The quotient is at most two from the edge.
        bits = edges.view(np.int64)
        bits += 2
        for _ in range(4):
            bits -= edges * rates > steps[1:]
        latest[:, 0] = 0.0
        latest[:, -1] = np.finfo(float).max
        return latest

    @cached_property
    def _ascending(self) -> tuple[Array, Counts]:
        """The edges in order, which are much quicker to search for, and where each one went."""
        edges, places = np.unique(self._latest, return_inverse=True)
        return edges, places.reshape(self._latest.shape)

    def _by_sorting(self, times: Array) -> Counts:
        edges, places = self._ascending
        found = np.array([row.searchsorted(edges, side="right") for row in np.sort(times, axis=1)])
        counts = found.take(places, axis=1)
        counts[:, :, -1] = times.shape[1] - counts[:, :, -1]
        return counts


def _with_never(counts: Counts, never: int | np.intp) -> Counts:
    counts[:, :, -1] = 0
    counts[0, :, -1] = never  # only their total is used
    return counts


def _bins(steps: Array, bins: int) -> NDArray[np.int32]:
    """Overwrites the steps."""
    return np.ceil(steps.clip(0.0, bins - 1.0, out=steps), out=steps).astype(np.int32)


def count_by_age(times: Array, ages: Ages, factor: float = 1.0) -> Counts:
    """For each row: how many of its times, times the factor, have come by each age; then all."""
    bins = len(ages) + 1
    places = _bins(times * (factor * (ALMOST / ages.step)), bins)
    # Most times fall in the last bin. Neighbours count into bins of their own, and need not wait.
    lanes = 4 if times.shape[1] > 32 * bins else 1
    places += _offsets(times.shape, bins, lanes)
    found = np.bincount(places.ravel(), minlength=len(times) * lanes * bins)
    return found.reshape(len(times), lanes, bins).sum(axis=1).cumsum(axis=1)


@lru_cache(maxsize=16)
def _offsets(shape: tuple[int, int], bins: int, lanes: int) -> NDArray[np.int32]:
    """Gives each row its own bins. In full, since adding a broadcast column is slower."""
    rows, columns = np.indices(shape, np.int32)
    return (rows * lanes + columns % lanes) * bins


def count_by_decade(block: Block, times: Array) -> Counts:
    """For each replicate: the times up to each of the cube's propagation ages."""
    steps = np.log10(block.filled(times)) + 2
    return count_by_age(steps, DECADES)[:, :-1]


def estimate_events(totals: Array, samples: int) -> dict[str, Array]:
    # Counts and their squares are exact as floats, so the short formula for the variance is safe.
    sums, squares = totals.sum(axis=1), np.einsum("crk,crk->ck", totals, totals)
    spread = np.sqrt(np.maximum(REPLICATES * squares - sums * sums, 0) / (REPLICATES - 1))
    return {
        "pf": sums[:, :-1] / samples,
        "pf_se": spread[:, :-1] / samples,
        "never_share": sums[:, -1] / samples,
    }
