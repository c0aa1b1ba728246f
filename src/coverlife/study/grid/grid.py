"""The grid of a study: its dimensions, and what each of them is for."""

from dataclasses import dataclass, replace
from itertools import product
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coverlife.study.grid.dimension import Dimension, Role
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import Region


@dataclass(frozen=True)
class Grid:
    dimensions: tuple[Dimension, ...]

    @property
    def dims(self) -> tuple[str, ...]:
        """The names of the dimensions, as the cube has them."""
        return tuple(dimension.name for dimension in self.dimensions)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.dimensions))

    @property
    def cells(self) -> int:
        return prod(self.shape)

    @property
    def whole(self) -> Region:
        return tuple(slice(0, size) for size in self.shape)

    @property
    def reference(self) -> Index:
        """The cell that is nearest to the values under `inputs`, with as little done as can be."""
        return tuple(dimension.reference for dimension in self.dimensions)

    def dimension_setting(self, name: str) -> Dimension | None:
        """The dimension that sweeps the mean of this input, if there is one."""
        return next((d for d in self.dimensions if d.sets == (name, "mean")), None)

    @property
    def covers(self) -> Dimension:
        """The dimension along which an optimum cover is chosen."""
        covers = self.dimension_setting("cover")
        assert covers
        return covers

    @property
    def cover_range(self) -> tuple[float, float]:
        """The thinnest and the thickest cover that are tried, in mm."""
        return float(min(self.covers.values)), float(max(self.covers.values))

    @property
    def parts(self) -> Dimension | None:
        """The dimension that holds the structures of a stock, or the zones of one structure."""
        return next((d for d in self.dimensions if d.role in (Role.STRUCTURE, Role.ZONE)), None)

    def parts_where(self, flags: NDArray[np.bool_]) -> list[int]:
        """The positions of the structures or zones that have a flagged cell."""
        assert self.parts
        cells = np.nonzero(np.broadcast_to(flags, self.shape))
        return np.unique(cells[self.dimensions.index(self.parts)]).tolist()

    @property
    def options(self) -> tuple[Dimension, ...]:
        """The dimensions along which there are several options to choose between."""
        return tuple(d for d in self.dimensions if d.role == Role.OPTION and len(d) > 1)

    @property
    def treatment_dims(self) -> tuple[str, ...]:
        """The names of the dimensions that say which treatment is done, and when."""
        return tuple(d.name for d in self.dimensions if d.holds_treatments)

    @property
    def what_ifs(self) -> tuple[Dimension, ...]:
        """The dimensions that nobody chooses along. Each combination gets an answer of its own."""
        return tuple(d for d in self.dimensions if d.role == Role.WHAT_IF)

    @property
    def open_what_ifs(self) -> tuple[Dimension, ...]:
        """The what-ifs of which the study does not say, under `inputs`, which value holds."""
        varied = (d for d in self.what_ifs if len(d) > 1 and d.touches != {"sampling"})
        return tuple(d for d in varied if not d.holds_given_value)

    def differing(self, dimension: Dimension, values: ArrayLike) -> NDArray[np.bool_]:
        """Over the grid: where a value is not that at the first position along a dimension."""
        everywhere = np.broadcast_to(values, self.shape)
        first = everywhere.take([0], self.dimensions.index(dimension))
        return (everywhere != first) & ~(np.isnan(everywhere) & np.isnan(first))

    def varies(self, dimension: Dimension, values: ArrayLike) -> bool:
        """Whether values over the grid differ anywhere along a dimension."""
        return bool(self.differing(dimension, values).any())

    def along(self, cell: Index, *dimensions: Dimension) -> list[Index]:
        """The cells that differ from this one only along these dimensions, in the cube's order."""
        pairs = zip(self.dimensions, cell, strict=True)
        return list(product(*(range(len(d)) if d in dimensions else [at] for d, at in pairs)))

    def moved(self, cell: Index, dimension: Dimension, position: int) -> Index:
        """The cell that has another position along one dimension."""
        axis = self.dimensions.index(dimension)
        return (*cell[:axis], position, *cell[axis + 1 :])

    def position(self, cell: Index, dimension: Dimension) -> int:
        return cell[self.dimensions.index(dimension)]

    def region(self, cell: Index, *dimensions: Dimension) -> Region:
        """The cells of `along`, as a region."""
        pairs = zip(self.dimensions, cell, strict=True)
        return tuple(slice(0, len(d)) if d in dimensions else slice(i, i + 1) for d, i in pairs)

    def within(self, region: Region) -> "Grid":
        """The grid that has only the cells of a region."""
        pairs = zip(self.dimensions, region, strict=True)
        cut = (
            replace(
                d,
                values=d.values[kept],
                changes=d.changes[kept],
                places=d.places[kept],
                reference=0,
            )
            for d, kept in pairs
        )
        return Grid(tuple(cut))
