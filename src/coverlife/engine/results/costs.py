"""Expected costs, discounted to the age of 0. They follow from Pf, and need no samples."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import exprel

from coverlife.engine.results.curves import pf_at
from coverlife.physics.declare import Array

if TYPE_CHECKING:
    import xarray as xr

Amount = Array | float

# The variable of the cube that holds each field, and the value where a cell has none.
_SOURCES = {
    "repair": ("input_costs_repair", 0.0),
    "discount_rate": ("input_costs_discount_rate", 0.0),
    "per_mm": ("input_costs_per_mm", 0.0),
    "initial": ("input_costs_initial", 0.0),
    "repair_interval": ("input_costs_repair_interval", np.inf),
    "barrier": ("input_costs_barrier", 0.0),
    "barrier_efficiency": ("input_barrier_efficiency_mean", 0.0),
    "barrier_life": ("input_barrier_life_mean", 0.0),
    "barrier_applications": ("input_barrier_applications_mean", 1.0),
}


def over_cells(data: xr.Dataset, name: str, default: float, like: xr.DataArray) -> Array:
    """A variable of the cube, in the shape of these cells."""
    if name not in data.data_vars:
        return np.full(like.shape, default)
    values = data[name].variable.set_dims(dict(like.sizes)).values
    return np.where(np.isnan(values), default, values)


@dataclass(frozen=True)
class Prices:
    """Each field is one number, or one for each cell."""

    repair: Amount
    discount_rate: Amount
    per_mm: Amount
    initial: Amount = 0.0
    repair_interval: Amount = np.inf
    barrier: Amount = 0.0
    barrier_efficiency: Amount = 0.0
    barrier_life: Amount = 0.0
    barrier_applications: Amount = 0.0

    @classmethod
    def of_cells(cls, data: xr.Dataset, like: xr.DataArray) -> Prices:
        return cls(**{key: over_cells(data, *source, like) for key, source in _SOURCES.items()})

    @classmethod
    def of_criterion(cls, own: Mapping[str, float]) -> Prices:
        return cls(own["repair_cost"], own["discount_rate"], own["cost_per_mm"])

    def before_repairs(self, cover: Amount, period: Amount) -> Array:
        """Building it, and each barrier that is applied before the period ends."""
        with np.errstate(all="ignore"):
            count = np.fmin(
                np.rint(self.barrier_applications),
                np.ceil(np.divide(period, self.barrier_life) - 1e-9),
            )
            step = np.log1p(self.discount_rate) * self.barrier_life
            paid = np.where(step > 0, np.expm1(-step * count) / np.expm1(-step), count)
        barriers = np.where(np.greater(self.barrier_efficiency, 0), self.barrier * paid, 0.0)
        return self.initial + self.per_mm * cover + barriers

    def repairs(self, pf: Array, ages: Array, period: Amount) -> Array:
        """The first repair comes with the event, and the others at each interval after it."""
        rate = np.log1p(self.discount_rate)
        starts = ages[:-1].reshape(-1, *[1] * (pf.ndim - 1))
        steps = np.diff(pf, axis=0) * _mean_discount(rate, starts, ages[1] - ages[0])
        # What has failed at age 0 is paid at once.
        first_by = np.concatenate([pf[:1], steps]).cumsum(axis=0)
        total, delay = np.zeros(pf.shape[1:]), np.zeros(pf.shape[1:])
        while (left := period - delay + 1e-9).max() >= 0:
            end = np.clip(period - delay, 0.0, ages[-1])
            before = np.maximum(np.searchsorted(ages, end) - 1, 0)
            whole, low = (
                np.take_along_axis(x, np.asarray(before)[None], axis=0)[0] for x in (first_by, pf)
            )
            part = (pf_at(pf, ages, end) - low) * _mean_discount(
                rate, ages[before], end - ages[before]
            )
            total += (whole + part) * np.exp(-rate * np.minimum(delay, ages[-1])) * (left >= 0)
            delay = delay + self.repair_interval
        return self.repair * total


def _mean_discount(rate: Amount, start: Amount, length: Amount) -> Array:
    return np.exp(-rate * start) * exprel(-rate * length)
