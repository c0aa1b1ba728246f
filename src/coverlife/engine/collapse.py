"""The probability of collapse: a weighted mean of each sample's own probability.

Collapse needs weak steel, which plain sampling seldom draws. So the inputs that have a `tilt`
are drawn from a wider law, shifted towards failure, and each sample is weighted by the ratio
of the two densities. The wider law keeps the weights bounded.
"""

from functools import reduce
from math import ceil

import numpy as np

from coverlife.engine.estimators import standard_error
from coverlife.engine.sampling import Block
from coverlife.physics.bridge import Collapse
from coverlife.physics.declare import Array
from coverlife.study.options.questions import Ages


def tilted(scores: Array, tilt: tuple[float, float]) -> Array:
    shift, width = tilt
    return shift + width * scores


def weight(scores: Array, tilt: tuple[float, float]) -> Array:
    return tilt[1] * np.exp((scores**2 - tilted(scores, tilt) ** 2) / 2)


def weighted_sums(block: Block, collapse: Collapse, ages: Ages, *factors: Array) -> Array:
    """For each replicate: the weighted sum of probabilities at each age, then that of weights."""
    weights = reduce(np.multiply, factors, np.ones(block.shape))
    years = ceil(ages.until)
    yearly = np.zeros((years + 1, len(weights)))
    for year, probability in enumerate(collapse.by_year(years), 1):
        yearly[year] = (weights * probability).sum(axis=1)
    at_ages = [np.interp(ages.values, np.arange(years + 1), sums) for sums in yearly.T]
    return np.column_stack([at_ages, weights.sum(axis=1)])


def estimate_collapse(totals: Array, samples: int) -> dict[str, Array]:
    # Dividing by the weights' own sum keeps Pf within [0, 1], and at 1 where all fail.
    sums, weights = totals[..., :-1], totals[..., -1:]
    pf = np.minimum(totals.sum(axis=1)[..., :-1] / totals.sum(axis=1)[..., -1:], 1.0)
    return {"pf": pf, "pf_se": standard_error(sums - pf[:, None] * weights) / weights.mean(axis=1)}


def probability_by(collapse: Collapse, age: float) -> Array:
    """Each sample's probability of collapse by this age."""
    before = after = np.zeros(())
    for probability in collapse.by_year(ceil(age)):
        before, after = after, probability
    return after - (ceil(age) - age) * (after - before)
