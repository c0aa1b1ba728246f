"""First-order and total Sobol' indices, from two independent samples A and B.

First order is Saltelli's 2010 estimator, centred; total is Jansen's. `mixed` is the outcome with
one input taken from B and the rest from A.
"""

import numpy as np

from coverlife.engine.estimators import jackknife_error, leave_one_out
from coverlife.engine.sampling import Block
from coverlife.physics.declare import Array


def reached(times: Array, age: float) -> Array:
    return np.asarray(times * (1 - 1e-12) <= age, float)


def sums(block: Block, a: Array, b: Array, mixed: Array) -> Array:
    a, b, change = block.filled(a), block.filled(b), block.filled(mixed - a)
    terms = (a + b, a * a + b * b, change, b * change, change * change)
    return np.array([np.full(len(a), a.shape[1]), *(term.sum(axis=1) for term in terms)]).T


def estimate_indices(totals: Array, samples: int) -> dict[str, Array]:
    whole, left_out = _indices(totals.sum(axis=1)), _indices(leave_one_out(totals))
    errors = {f"{name}_se": jackknife_error(values) for name, values in left_out.items()}
    return whole | errors


def _indices(totals: Array) -> dict[str, Array]:
    both, squares, change, product, spread = np.moveaxis(totals[..., 1:] / totals[..., :1], -1, 0)
    mean = both / 2
    variance = squares / 2 - mean**2
    variance = np.where(variance > 1e-12 * mean**2, variance, np.nan)
    return {
        "sobol_first": (product - mean * change) / variance,
        "sobol_total": spread / 2 / variance,
    }
