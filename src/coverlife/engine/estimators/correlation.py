"""Pearson and Spearman correlations. Blocks hold whole replicates here."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coverlife.engine.estimators.shares import jackknife_error, leave_one_out
from coverlife.engine.sampling.blocks import Block
from coverlife.physics.declare import Array


@dataclass(frozen=True)
class Standardised:
    """A variable with each replicate's mean and spread taken out. Shared by all its pairs."""

    values: Array
    count: Array
    mean: Array
    sd: Array
    units: Array | None  # (values − mean)/sd; None if some values are infinite


def standardise(block: Block, values: Array) -> Standardised:
    values = block.filled(values)
    if np.isfinite(values).all():
        return _standardise(values, None)
    unknown = np.zeros(0)
    return Standardised(values, unknown, unknown, unknown, None)


def _standardise(values: Array, kept: NDArray[np.bool_] | None) -> Standardised:
    count = np.full(len(values), values.shape[1], float) if kept is None else kept.sum(axis=1)
    units = values if kept is None else np.where(kept, values, 0.0)
    # Times reach 1e300, whose squares overflow.
    size = np.maximum(np.maximum(units.max(axis=1), -units.min(axis=1)), 1e-300)
    units = units * (1 / size[:, None])
    mean = units.sum(axis=1) / np.maximum(count, 1)
    units -= mean[:, None]
    if kept is not None:
        units *= kept
    sd = np.sqrt(np.einsum("ij,ij->i", units, units) / np.maximum(count, 1))
    units *= np.where(sd > 1e-13, 1 / sd, 0.0)[:, None]
    return Standardised(values, count, mean * size, sd * size, units)


def standardise_ranks(block: Block, values: Array) -> Standardised:
    return _standardise(ranks(block.filled(values)), None)


def ranks(values: Array) -> Array:
    """Ranks within each row, ties (infinite times among them) sharing their mean rank.

    scipy.stats.rankdata gives the same plus one, but its stable sort is several times slower.
    """
    rows, size = values.shape
    order = (np.argsort(values, axis=1) + np.arange(rows)[:, None] * size).ravel()
    ascending = values.ravel().take(order)
    starts = np.r_[True, ascending[1:] != ascending[:-1]]
    starts[::size] = True
    sorted_ranks = np.tile(np.arange(size, dtype=float), rows)
    if not starts.all():
        lengths = np.diff(np.flatnonzero(starts), append=order.size)
        sorted_ranks = np.repeat(sorted_ranks[starts] + (lengths - 1) / 2, lengths)
    found = np.empty(order.size)
    found[order] = sorted_ranks
    return found.reshape(rows, size)


def pair_moments(x: Standardised, y: Standardised) -> Array:
    """For each replicate: the finite pairs' count, means, sds and correlation."""
    if x.units is None or y.units is None:
        kept = np.isfinite(x.values) & np.isfinite(y.values)
        x, y = _standardise(x.values, kept), _standardise(y.values, kept)
    assert x.units is not None and y.units is not None
    within = np.einsum("ij,ij->i", x.units, y.units) / np.maximum(x.count, 1)
    return np.array([x.count, x.mean, y.mean, x.sd, y.sd, within]).T


def estimate_correlation(variable: str, totals: Array, samples: int) -> dict[str, Array]:
    """The correlation over all replicates together, with a jackknife standard error."""
    count, mean_x, mean_y, sd_x, sd_y, within = np.moveaxis(totals, -1, 0)
    (x, sd_x), (y, sd_y) = _rescaled(count, mean_x, sd_x), _rescaled(count, mean_y, sd_y)
    terms = (np.ones_like(x), x, y, x * x + sd_x**2, y * y + sd_y**2, x * y + within * sd_x * sd_y)
    sums = np.stack(terms, axis=-1) * count[..., None]
    whole = _correlation(sums.sum(axis=1), least_variance=1e-24)
    left_out = _correlation(leave_one_out(sums), least_variance=0.0)
    # Where one replicate dwarfs the rest, the others round to no correlation at all.
    error = jackknife_error(np.nan_to_num(left_out))
    # Under a heavy tail the coefficient sinks towards 0 as samples are added, and so does its
    # scatter. The gap between the replicates' own coefficients and the whole's shows that drift.
    error = np.hypot(error, whole - within.mean(axis=1))
    return {variable: whole, f"{variable}_se": np.where(np.isnan(whole), np.nan, error)}


def _rescaled(count: Array, mean: Array, sd: Array) -> tuple[Array, Array]:
    size = np.maximum(np.abs(mean), sd).max(axis=1, keepdims=True)
    typical = np.take_along_axis(mean, count.argmax(axis=1)[:, None], axis=1)
    return mean / size - typical / size, sd / size


def _correlation(sums: Array, least_variance: float) -> Array:
    x, y, xx, yy, xy = np.moveaxis(sums[..., 1:] / sums[..., :1], -1, 0)
    variance_x, variance_y = xx - x * x, yy - y * y
    found = np.clip((xy - x * y) / np.sqrt(variance_x * variance_y), -1, 1)
    return np.where(np.minimum(variance_x, variance_y) > least_variance, found, np.nan)
