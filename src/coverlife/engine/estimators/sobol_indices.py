"""First-order and total Sobol' indices, from two independent samples A and B.

First order is Saltelli's 2010 estimator, centred; total is Jansen's. `mixed` is the outcome with
one input taken from B and the rest from A.
"""

from functools import partial

import numpy as np

from coverlife.engine.estimators.shares import jackknife_error, leave_one_out
from coverlife.engine.sampling.blocks import Block
from coverlife.physics.declare import Array

LEAST_EVENTS = 100  # with fewer, even the standard errors of the indices mean nothing


def outcome_sums(block: Block, a: Array, b: Array) -> Array:
    """The sum and the sum of squares over both samples, which every input's indices share."""
    return np.array([block.filled(a + b).sum(axis=1), block.filled(a * a + b * b).sum(axis=1)])


def sums(block: Block, outcomes: Array, a: Array, b: Array, mixed: Array) -> Array:
    a, b, change = block.filled(a), block.filled(b), block.filled(mixed - a)
    dot = partial(np.einsum, "ij,ij->i")
    count = np.full(len(a), a.shape[1])
    return np.array([count, *outcomes, change.sum(axis=1), dot(b, change), dot(change, change)]).T


def estimate_indices(totals: Array, samples: int) -> dict[str, Array]:
    whole, left_out = _indices(totals.sum(axis=1)), _indices(leave_one_out(totals))
    errors = {f"{name}_se": jackknife_error(values) for name, values in left_out.items()}
    mean, variance = _moments(totals.sum(axis=1))
    # For an event, this is about the number of samples on its rarer side.
    is_resolved = samples * np.minimum(mean, 1 - mean) ** 2 >= LEAST_EVENTS * variance
    return {name: np.where(is_resolved, own, np.nan) for name, own in (whole | errors).items()}


def _moments(totals: Array) -> tuple[Array, Array]:
    """The outcome's mean and variance over both samples."""
    mean, squares = np.moveaxis(totals[..., 1:3] / totals[..., :1], -1, 0) / 2
    return mean, squares - mean**2


def _indices(totals: Array) -> dict[str, Array]:
    change, product, spread = np.moveaxis(totals[..., 3:] / totals[..., :1], -1, 0)
    mean, variance = _moments(totals)
    variance = np.where(variance > 1e-12 * mean**2, variance, np.nan)
    return {
        "sobol_first": (product - mean * change) / variance,
        "sobol_total": spread / 2 / variance,
    }
