"""At which cell a figure of observations is drawn, since not every cell need have any."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from coverlife.report.figures.arrangement import Arrangement
from coverlife.study.grid.per_cell import Index
from coverlife.study.observations.observation import Observations


def observed_cells(plan: Arrangement) -> Iterator[Index]:
    """A cell for every set of observations, in the order in which the report speaks of them.

    The held cell comes first, and then the other structures or zones by their urgency.
    """
    grid, ids, held = plan.study.grid, plan.study.observations.ids, plan.cell(plan.held)
    yield held
    if grid.parts:
        parts = plan.answer.outcome(held).parts
        yield from (grid.moved(held, grid.parts, grid.position(p.cell, grid.parts)) for p in parts)
    for first in np.unique(ids, return_index=True)[1]:
        cell = np.where(np.array(ids.shape) > 1, np.unravel_index(first, ids.shape), held)
        yield tuple(cell.tolist())


def where_observed(plan: Arrangement, wants: Callable[[Observations], object]) -> Arrangement:
    """The plan, held at the first cell whose observations are wanted, or where the study asks."""
    cell = next(cell for cell in observed_cells(plan) if wants(plan.study.observations.at(cell)))
    return replace(
        plan, held={**dict(zip(plan.study.grid.dims, cell, strict=True)), **plan.wish.at}
    )
