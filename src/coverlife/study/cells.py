"""What each cell of the grid gets, stored once for each distinct value."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from coverlife.study.dimension import Dimension
from coverlife.study.fields import Lookup, Setting, Settings, override
from coverlife.study.inputs import Input, assemble
from coverlife.study.measurements import DataFiles

T = TypeVar("T")
U = TypeVar("U", bound=Hashable)
Index = tuple[int, ...]
Box = tuple[slice, ...]  # a rectangular part of the grid


@dataclass(frozen=True)
class Varying(Generic[T]):
    """`ids` points into `distinct`. It has length 1 along dimensions that make no difference."""

    distinct: tuple[T, ...]
    ids: NDArray[np.intp]

    def at(self, index: Index) -> T:
        own = tuple(i if size > 1 else 0 for i, size in zip(index, self.ids.shape, strict=True))
        return self.distinct[self.ids[own]]

    def within(self, box: Box) -> "Varying[T]":
        own = (s if size > 1 else slice(None) for s, size in zip(box, self.ids.shape, strict=True))
        return self._compact(self.distinct, np.asarray(self.ids[tuple(own)]))

    def map(self, function: Callable[[T], U]) -> "Varying[U]":
        numbers: dict[U, int] = {}
        new = [numbers.setdefault(function(item), len(numbers)) for item in self.distinct]
        return self._compact(tuple(numbers), np.asarray(np.array(new, np.intp)[self.ids]))

    def where(self, kept: NDArray[np.bool_], other: "Varying[U]") -> "Varying[T | U]":
        ids = np.where(kept, self.ids, len(self.distinct) + other.ids)
        both: Varying[T | U] = Varying((*self.distinct, *other.distinct), ids)
        return both.map(lambda item: item)  # merges what the two have in common

    def only_where(self, kept: NDArray[np.bool_]) -> "Varying[T | None]":
        return self.where(kept, Varying((None,), np.zeros((), np.intp)))

    def array(self) -> NDArray[np.float64]:
        return np.asarray(np.array(self.distinct, float)[self.ids])

    @staticmethod
    def _compact(distinct: tuple[U, ...], ids: NDArray[np.intp]) -> "Varying[U]":
        """One form for equal content: no idle axis, and values in order of appearance."""
        if ids.size == 1:
            return Varying((distinct[ids.item()],), np.zeros_like(ids))
        for axis in range(ids.ndim):
            first = ids.take([0], axis)
            if (ids == first).all():
                ids = first
        present, first_seen, inverse = np.unique(ids, return_index=True, return_inverse=True)
        order = np.argsort(first_seen)
        renumbered = np.asarray(np.argsort(order)[inverse]).reshape(ids.shape)
        return Varying(tuple(distinct[i] for i in present[order]), renumbered)


@dataclass
class Resolver:
    """Applies the grid's changes to the inputs: whole inputs first, then single fields."""

    data: DataFiles
    base: Mapping[str, Settings]
    dimensions: Sequence[Dimension]

    def __post_init__(self) -> None:
        self.catalogue = self.data.reader.catalogue
        self._inputs: dict[str, Varying[Input | None]] = {}

    def settings(self, name: str, index: Index) -> Settings:
        changes = [d.changes[i] for d, i in zip(self.dimensions, index, strict=True)]
        settings = dict(self.base.get(name, {}))
        for change in changes:
            settings = dict(change.whole.get(name, settings))
        for change in changes:
            override(settings, change.fields.get(name, {}))
        return settings

    def section(self, name: str, build: Callable[[Settings], U]) -> Varying[U]:
        return self._tabulate(self._shape(name), lambda index: build(self.settings(name, index)))

    def input(self, name: str, reading: tuple[str, ...] = ()) -> Varying[Input | None]:
        if name not in self._inputs:
            shape, others = self._shape(name), {}
            for over, setting in self._tables(name).items():
                if over in (*reading, name):
                    raise setting.place.error(
                        f"this table over {over} leads back to itself. Give {over} a plain value."
                    )
                others[over] = self.input(over, (*reading, name))
                shape = np.broadcast_shapes(shape, others[over].ids.shape)
            self._inputs[name] = self._tabulate(
                shape,
                lambda index: assemble(
                    self.data, name, self.settings(name, index), lambda o: others[o].at(index)
                ),
            )
        return self._inputs[name]

    def written(self, name: str) -> list[Settings]:
        """Everything that the user wrote about an input, under `inputs` and on the grid."""
        found = [self.base[name]] if name in self.base else []
        for dimension in self.dimensions:
            if name in dimension.touches:
                parts = (part for c in dimension.changes for part in (c.whole, c.fields))
                found += [part[name] for part in parts if name in part]
        return found

    def _tables(self, name: str) -> dict[str, Setting]:
        return {
            setting.content.over: setting
            for settings in self.written(name)
            for setting in settings.values()
            if isinstance(setting.content, Lookup)
        }

    def _shape(self, name: str) -> tuple[int, ...]:
        return tuple(len(d) if name in d.touches else 1 for d in self.dimensions)

    @staticmethod
    def _tabulate(shape: tuple[int, ...], function: Callable[[Index], U]) -> Varying[U]:
        numbers: dict[U, int] = {}
        ids = [numbers.setdefault(function(index), len(numbers)) for index in np.ndindex(shape)]
        return Varying(tuple(numbers), np.array(ids, np.intp).reshape(shape))
