"""A study's options, ranked by expected cost. Structures and what-ifs are never rivals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.decision import Rivals
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Alternative:
    index: Index  # of its cell
    cost: float
    rank: int | None  # None where it has no rival, or no cost
    at_edge: bool  # its cheapest cover is the grid's least or greatest, so a better one may exist


def ranked_by_cost(
    study: Study, cube: xr.Dataset, state: str, at: Index | None = None
) -> Iterator[Alternative]:
    """The options, each at its cheapest cover: for one cell's other dimensions, or for all."""
    costs = cube.expected_cost.sel(limit_state=state).values
    cells = np.arange(costs.size).reshape(costs.shape)
    edges = np.zeros(costs.size, bool)
    if (cover := study.grid.dimension_setting("cover")) and cover.role == "option":
        axis, covers = study.grid.dimensions.index(cover), np.array(cover.values)
        best = np.nan_to_num(costs, nan=np.inf).argmin(axis=axis, keepdims=True)
        cells = np.take_along_axis(cells, best, axis)
        edges[cells] = np.isin(covers[best], [covers.min(), covers.max()]) & (len(cover) > 1)
    others = [i for i, d in enumerate(study.grid.dimensions) if d.role != "option"]
    cells = np.moveaxis(cells, others, range(len(others)))
    count = prod(cells.shape[len(others) :])
    if at is not None:
        cells = cells[tuple(at[i] for i in others)]
    distinct = np.ones(costs.shape, bool)
    if study.is_treated:
        options = Rivals(study)
        distinct = options.grid(options.is_open)
    for rivals in cells.reshape(-1, count):
        rivals = rivals[distinct.flat[rivals]]
        for rank, i in enumerate(rivals[np.argsort(costs.flat[rivals], kind="stable")], 1):
            index, cost = tuple(map(int, np.unravel_index(i, costs.shape))), costs.flat[i]
            yield Alternative(
                index, cost, None if len(rivals) == 1 or np.isnan(cost) else rank, edges[i]
            )
