"""The probability of collapse: a weighted mean of each sample's own probability."""

from collections.abc import Callable
from functools import cache, partial, reduce
from math import ceil

import numpy as np

from coverlife.engine.estimators.shares import standard_error
from coverlife.engine.sampling.blocks import Block
from coverlife.physics.bridge import Collapse
from coverlife.physics.declare import Array
from coverlife.study.settings.questions import Ages


def weighted_sums(block: Block, collapse: Collapse, ages: Ages, *factors: Array) -> Array:
    """For each replicate: the weighted sums of probabilities by year and by age, and of weights."""
    weights = reduce(np.multiply, factors, np.ones(block.shape))
    years = ceil(ages.until)
    yearly = np.zeros((years + 1, len(weights)))
    for year, probability in enumerate(collapse.by_year(years), 1):
        yearly[year] = (weights * probability).sum(axis=1)
    at_ages = [np.interp(ages.values, np.arange(years + 1), sums) for sums in yearly.T]
    return np.column_stack([yearly.T, at_ages, weights.sum(axis=1)])


@cache
def collapse_estimate(ages: Ages) -> Callable[[Array, int], dict[str, Array]]:
    return partial(_estimate, ages)


def _estimate(ages: Ages, totals: Array, samples: int) -> dict[str, Array]:
    # Dividing by the weights' own sum keeps Pf within [0, 1], and at 1 where all fail.
    years, weights = ceil(ages.until), totals[..., -1:]
    by_year, by_age = totals[..., : years + 1], totals[..., years + 1 : -1]
    pf, pf_se = _ratio(by_age, weights)
    before = np.concatenate([by_year[..., :1], by_year[..., :-1]], axis=-1)
    yearly, yearly_se = _ratio(by_year - before, weights - before)
    # The worst year so far may lie between two ages, or be the first, in which weak decks fail.
    records = yearly == np.maximum.accumulate(yearly, axis=1)
    worst = np.maximum.accumulate(np.where(records, np.arange(years + 1), 0), axis=1)
    own = np.ceil(np.array(ages.values) - 1e-9).astype(np.intp)
    found = {
        "pf": pf,
        "pf_se": pf_se,
        "pf_yearly": yearly[:, own],
        "pf_yearly_se": yearly_se[:, own],
        "pf_in_year": yearly,
        "pf_in_year_se": yearly_se,
    }
    for name, values in (("pf_worst_year", yearly), ("pf_worst_year_se", yearly_se)):
        found[name] = np.take_along_axis(values, worst[:, own], axis=1)
    return found


def _ratio(failed: Array, tried: Array) -> tuple[Array, Array]:
    """With its standard error. It is 1 where nothing is left to try."""
    left = tried.sum(axis=1)
    ratio = np.where(left > 0, np.clip(failed.sum(axis=1) / left, 0.0, 1.0), 1.0)
    error = standard_error(failed - ratio[:, None] * tried) / tried.mean(axis=1)
    return ratio, np.where(left > 0, error, 0.0)
