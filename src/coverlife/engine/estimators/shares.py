"""Shares and standard errors. A tally sums over a block; an estimate reads the tallies' totals.

Totals come stacked as (cells, replicates, ...).
"""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from coverlife.engine.sampling.blocks import Block
from coverlife.physics.declare import Array
from coverlife.physics.distributions import Moments
from coverlife.study.settings.sampling import REPLICATES

Counts = NDArray[np.intp]


def count_outside(block: Block, values: Array, low: float, high: float) -> Counts:
    outside = (values < low) | (values > high) if high < np.inf else values < low
    if not np.ndim(outside):
        return np.full(block.shape[0], block.shape[1] if outside else 0)
    in_any_month = outside.any(axis=0) if np.ndim(outside) == 3 else outside
    # Row by row is several times as fast as along an axis.
    return np.array([np.count_nonzero(row) for row in np.broadcast_to(in_any_month, block.shape)])


def count_infinite(block: Block, *outputs: Array) -> Counts:
    infinite = reduce(np.logical_or, map(np.isinf, outputs))
    return np.count_nonzero(np.broadcast_to(infinite, block.shape), axis=1)


def total(block: Block, values: Array | Moments) -> Array:
    values = np.asarray(values.mean) if isinstance(values, Moments) else values
    return block.filled(values.mean(axis=0) if np.ndim(values) == 3 else values).sum(axis=1)


def estimate_share(variable: str, totals: Array, samples: int) -> dict[str, Array]:
    return {variable: totals.sum(axis=1) / samples}


def standard_error(replicates: Array) -> Array:
    """Of the mean over axis 1."""
    return replicates.std(axis=1, ddof=1) / np.sqrt(REPLICATES)


def leave_one_out(totals: Array) -> Array:
    """The sums over all replicates but one. Subtracting instead would cancel beside an outlier."""
    return np.stack([np.delete(totals, r, axis=1).sum(axis=1) for r in range(REPLICATES)], axis=1)


def jackknife_error(left_out: Array) -> Array:
    return standard_error(left_out) * (REPLICATES - 1)
