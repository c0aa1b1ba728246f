"""What each cell of the grid gets, stored once for each distinct value."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from coverlife.study.grid.regions import Region

T = TypeVar("T")
U = TypeVar("U", bound=Hashable)
Index = tuple[int, ...]


@dataclass(frozen=True)
class PerCell(Generic[T]):
    """`ids` points into `distinct`. It has length 1 along dimensions that make no difference."""

    distinct: tuple[T, ...]
    ids: NDArray[np.intp]

    @staticmethod
    def tabulated(shape: tuple[int, ...], function: Callable[[Index], U]) -> "PerCell[U]":
        numbers: dict[U, int] = {}
        ids = [numbers.setdefault(function(index), len(numbers)) for index in np.ndindex(shape)]
        return PerCell(tuple(numbers), np.array(ids, np.intp).reshape(shape))

    def at(self, index: Index) -> T:
        own = tuple(i if size > 1 else 0 for i, size in zip(index, self.ids.shape, strict=True))
        return self.distinct[self.ids[own]]

    def within(self, region: Region) -> "PerCell[T]":
        own = (
            s if size > 1 else slice(None) for s, size in zip(region, self.ids.shape, strict=True)
        )
        return self._compact(self.distinct, np.asarray(self.ids[tuple(own)]))

    def map(self, function: Callable[[T], U]) -> "PerCell[U]":
        numbers: dict[U, int] = {}
        new = [numbers.setdefault(function(item), len(numbers)) for item in self.distinct]
        return self._compact(tuple(numbers), np.asarray(np.array(new, np.intp)[self.ids]))

    def where(self, kept: NDArray[np.bool_], other: "PerCell[U]") -> "PerCell[T | U]":
        ids = np.where(kept, self.ids, len(self.distinct) + other.ids)
        both: PerCell[T | U] = PerCell((*self.distinct, *other.distinct), ids)
        return both.map(lambda item: item)  # merges what the two have in common

    def only_where(self, kept: NDArray[np.bool_]) -> "PerCell[T | None]":
        return self.where(kept, PerCell((None,), np.zeros((), np.intp)))

    def array(self) -> NDArray[np.float64]:
        return np.asarray(np.array(self.distinct, float)[self.ids])

    @staticmethod
    def _compact(distinct: tuple[U, ...], ids: NDArray[np.intp]) -> "PerCell[U]":
        """One form for equal content: no idle axis, and values in order of appearance."""
        if ids.size == 1:
            return PerCell((distinct[ids.item()],), np.zeros_like(ids))
        for axis in range(ids.ndim):
            first = ids.take([0], axis)
            if (ids == first).all():
                ids = first
        present, first_seen, inverse = np.unique(ids, return_index=True, return_inverse=True)
        order = np.argsort(first_seen)
        renumbered = np.asarray(np.argsort(order)[inverse]).reshape(ids.shape)
        return PerCell(tuple(distinct[i] for i in present[order]), renumbered)
