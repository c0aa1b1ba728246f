"""A stock's plan: the option that each structure gets, under one set of what-ifs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.decision import Rivals
from coverlife.physics.declare import Array
from coverlife.physics.sample_arrays import Flags, Positions
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_BULKY = ("drawn_structure", "draw", "level")


@dataclass(frozen=True, eq=False)
class Stock:
    """One cell for each structure, by the limit state that the costs go by."""

    study: Study
    cube: xr.Dataset
    cells: Positions  # over (structures, dimensions)

    @classmethod
    def held_at(cls, study: Study, cube: xr.Dataset, at: Index) -> Stock:
        """Every structure has the option and the what-ifs of one cell."""
        assert study.grid.parts
        cells = np.tile(at, (len(study.grid.parts), 1))
        cells[:, study.grid.dimensions.index(study.grid.parts)] = np.arange(len(cells))
        return cls(study, cube, cells)

    def with_options(self, rivals: Rivals, chosen: Flags) -> Stock:
        """`chosen` is a table of the rivals. A structure that has none chosen keeps its cell."""
        shape = self.study.grid.shape
        row_of_cell = rivals.grid(np.indices(chosen.shape)[0])
        rows = row_of_cell[tuple(self.cells.T)]
        cells = np.transpose(
            np.unravel_index(rivals.cells[rows, chosen[rows].argmax(axis=1)], shape)
        )
        known = chosen[rows].any(axis=1, keepdims=True)
        return Stock(self.study, self.cube, np.where(known, cells, self.cells))

    def index(self, position: int) -> Index:
        return tuple(self.cells[position].tolist())

    def pick(self, dataset: xr.Dataset, state: str = "") -> xr.Dataset:
        """These cells of a cube or a decision, along the portfolio's dimension."""
        import xarray as xr

        study = self.study
        assert study.grid.parts
        own = dataset.drop_dims(_BULKY, errors="ignore").sel(
            limit_state=state or study.costs.limit_state
        )
        own = own.drop_vars(study.grid.dims, errors="ignore")
        along = dict(zip(study.grid.dims, self.cells.T, strict=True))
        varied = (study.grid.parts.name, *study.grid.treatment_dims)
        own = own.isel({dim: at[0] for dim, at in along.items() if dim not in varied}).load()
        return own.isel({d: xr.Variable(study.grid.parts.name, along[d]) for d in varied})

    @cached_property
    def data(self) -> xr.Dataset:
        return self.pick(self.cube)

    @property
    def costs(self) -> Array:
        return self.data.expected_cost.values

    @property
    def cost(self) -> float:
        """Of those that have an answer."""
        return float(self.costs[self.answered].sum())

    @cached_property
    def answered(self) -> Flags:
        return ~np.isnan(self.costs)

    def drawn_shares(self, position: int, name: str = "pf_of_structure") -> Array | None:
        """One structure's variable over (ages, equally likely versions); None if it has none."""
        if name not in self.cube:
            return None
        state = self.study.limit_states.index(self.study.costs.limit_state)
        shares = self.cube[name].variable[(state, ..., *self.index(position))].values.astype(float)
        return None if np.isnan(shares).all() else shares
