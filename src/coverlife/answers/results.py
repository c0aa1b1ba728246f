"""A study together with its datasets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.decision import Rivals
from coverlife.engine.preview import PREVIEW_SAMPLES, Preview
from coverlife.engine.results.variables import DRAWS
from coverlife.engine.sampling.factors import Posterior
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_BLOCK_BYTES = 100e6


def no_dataset() -> xr.Dataset:
    import xarray  # slow to import, and planning reads this module

    return xarray.Dataset()


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    study: Study
    cube: xr.Dataset
    optimum: xr.Dataset = field(default_factory=no_dataset)
    decision: xr.Dataset = field(default_factory=no_dataset)

    @cached_property
    def rivals(self) -> Rivals:
        return Rivals(self.study)

    @property
    def opening(self) -> Index:
        """The cell that a figure or a table keeps, whatever else it leaves out."""
        return self.study.grid.reference

    @property
    def headline(self) -> dict[str, int]:
        """The position of `opening` along each dimension."""
        return dict(zip(self.study.grid.dims, self.opening, strict=True))

    def has(self, name: str) -> bool:
        """Whether this is a result. A dimension may have the name of one that is not."""
        return name in self.cube.data_vars

    def cell(self, index: Index) -> xr.Dataset:
        return self.cube.isel(dict(zip(self.study.grid.dims, index, strict=True)))

    def is_resolved(self, index: Index) -> bool:
        """False where observations could not be resolved, and the cell has no results."""
        return not self.has("posterior_resolved") or bool(self.cell(index).posterior_resolved)

    def preview(self, index: Index, samples: int = PREVIEW_SAMPLES) -> Preview:
        """A small sample of one cell. With observations, it follows the cube's posterior."""
        study, cell = self.study, self.study.cell(index)
        if not study.observations.at(index) or not self.has("factor_draw"):
            return Preview(study, index, samples)
        draws = self.cell(index).factor_draw
        scores = {
            name: factor.score_of(draws.sel(uncertain_input=name).values)
            for name, factor in cell.factors().items()
        }
        known = scores and self.is_resolved(index)
        return Preview(study, index, samples, Posterior(scores, np.ones(DRAWS)) if known else None)

    @staticmethod
    def read(data: xr.Dataset, positions: Mapping[str, Sequence[int]]) -> xr.Dataset:
        """The values at these positions, in memory.

        Scattered values are read from a file one by one, so a small block is read whole first.
        """
        spans = {dim: slice(min(kept), max(kept) + 1) for dim, kept in positions.items()}
        if (block := data.isel(spans)).nbytes > _BLOCK_BYTES:
            return data.isel({dim: list(kept) for dim, kept in positions.items()}).load()
        inside = {dim: np.subtract(kept, spans[dim].start) for dim, kept in positions.items()}
        return block.compute().isel(inside)
