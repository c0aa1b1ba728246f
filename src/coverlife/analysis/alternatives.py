"""A study's alternatives, ranked by expected cost, each at its own best cover."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Alternative:
    index: Index  # of its cell
    cost: float
    at_edge: bool  # its cheapest cover is the grid's least or greatest, so a better one may exist


def ranked_by_cost(study: Study, cube: xr.Dataset, state: str) -> list[Alternative]:
    """Every combination of the dimensions but the cover, at the grid's cheapest cover."""
    costs = cube.expected_cost.sel(limit_state=state).values
    cover = study.dimension_setting("cover")
    cells = np.arange(costs.size).reshape(costs.shape)
    edges = np.zeros(costs.size, bool)
    if cover:
        axis, covers = study.dimensions.index(cover), np.array(cover.values)
        best = np.nan_to_num(costs, nan=np.inf).argmin(axis=axis, keepdims=True)
        cells = np.take_along_axis(cells, best, axis)
        edges[cells] = np.isin(covers[best], [covers.min(), covers.max()]) & (len(cover) > 1)
    ranking = cells.ravel()[np.argsort(costs.ravel()[cells.ravel()], kind="stable")]
    return [
        Alternative(tuple(map(int, np.unravel_index(i, costs.shape))), costs.flat[i], edges[i])
        for i in ranking
    ]
