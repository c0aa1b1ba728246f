"""Expected costs, counted between two ages and discounted to the first. They follow from Pf."""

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

COATING_LIVES, COATING_DRAW = "input_coating_life_draws", "coating_life_draw"
_HAIR = 1e-9  # years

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
    "treatment": ("input_costs_treatment", 0.0),
    "upkeep": ("input_costs_upkeep", 0.0),
    "treatment_age": ("input_treatment_age_mean", np.inf),
    "area": ("input_costs_area", 1.0),
}


def over_cells(data: xr.Dataset, name: str, default: float, like: xr.DataArray) -> Array:
    """A variable of the cube, in the shape of these cells."""
    if name not in data.data_vars:
        return np.full(like.shape, default)
    values = data[name].variable.set_dims(dict(like.sizes)).values
    return np.where(np.isnan(values), default, values)


def end_of_costs(data: xr.Dataset, like: xr.DataArray) -> Array:
    """The age up to which they are counted."""
    if "input_costs_horizon" in data.data_vars:
        horizon = over_cells(data, "input_costs_horizon", np.nan, like)
        return over_cells(data, "input_present_age", 0.0, like) + horizon
    return over_cells(data, "input_costs_period", data.age.values[-1], like)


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
    treatment: Amount = 0.0
    upkeep: Amount = 0.0
    treatment_age: Amount = np.inf
    area: Amount = 1.0
    coating_lives: tuple[Amount, ...] = (np.inf,)  # equally likely ones
    start: Amount = 0.0  # the age from which they are counted
    from_today: bool = False

    @classmethod
    def of_cells(cls, data: xr.Dataset, like: xr.DataArray) -> Prices:
        own = {key: over_cells(data, *source, like) for key, source in _SOURCES.items()}
        lives = [over_cells(data, "input_coating_life_mean", np.inf, like)]
        if COATING_LIVES in data.data_vars:
            each = like.expand_dims({COATING_DRAW: data.sizes[COATING_DRAW]})
            lives = list(over_cells(data, COATING_LIVES, np.inf, each))
        from_today = "input_costs_horizon" in data.data_vars
        start = over_cells(data, "input_present_age", 0.0, like) if from_today else 0.0
        return cls(**own, coating_lives=tuple(lives), start=start, from_today=from_today)

    @classmethod
    def of_criterion(cls, own: Mapping[str, float]) -> Prices:
        return cls(own["repair_cost"], own["discount_rate"], own["cost_per_mm"])

    @property
    def _rate(self) -> Array:
        return np.log1p(self.discount_rate)

    def before_repairs(self, cover: Amount, end: Amount) -> Array:
        return np.asarray(sum(self.outlays(cover, end).values()))

    def outlays(self, cover: Amount, end: Amount) -> dict[str, Array]:
        """What is paid whatever happens."""
        building = np.where(np.equal(self.start, 0), self.initial + self.per_mm * cover, 0.0)
        treatments, upkeep = self._treating(end)
        found = {
            "building": building,
            "barriers": self._barriers(end),
            "treatments": treatments,
            "upkeep": upkeep,
        }
        return {name: self.area * price for name, price in found.items()}

    def _barriers(self, end: Amount) -> Array:
        life = self.barrier_life
        with np.errstate(all="ignore"):
            first = np.fmax(np.ceil(np.divide(self.start, life) - _HAIR), 0)
            stop = np.fmin(
                np.rint(self.barrier_applications), np.ceil(np.divide(end, life) - _HAIR)
            )
            count, step = np.maximum(stop - first, 0), self._rate * life
            paid = np.where(step > 0, np.expm1(-step * count) / np.expm1(-step), count)
            paid = np.where(count > 0, paid * np.exp(self._rate * self.start - step * first), 0.0)
        return np.where(np.greater(self.barrier_efficiency, 0), self.barrier * paid, 0.0)

    def _treating(self, end: Amount) -> tuple[Array, Array]:
        age = self.treatment_age
        begins = np.clip(age, self.start, end)
        due = (age > self.start - _HAIR) & (age < end - _HAIR)
        kept = (np.clip(age + life, begins, end) - begins for life in self.coating_lives)
        years = sum(own * exprel(-self._rate * own) for own in kept) / len(self.coating_lives)
        discount = np.exp(-self._rate * (begins - self.start))
        return discount * self.treatment * due, discount * self.upkeep * years

    def repairs(self, pf: Array, ages: Array, end: Amount) -> Array:
        """The first repair comes with the event, and the others at each interval after it.

        What has failed by the start is paid then.
        """
        rate, start = self._rate, self.start
        backlog = pf_at(pf, ages, start) if np.any(start) else pf[0]
        along = ages.reshape(-1, *[1] * (pf.ndim - 1))
        years, later = np.maximum(along - start, 0.0), np.where(along > start, pf, backlog)
        steps = np.diff(later, axis=0) * _mean_discount(rate, years[:-1], np.diff(years, axis=0))
        first_by = np.concatenate([later[:1], steps]).cumsum(axis=0)
        total, delay = np.zeros(pf.shape[1:]), np.zeros(pf.shape[1:])
        # A period takes in its last instant. A horizon does not, as that opens the next year.
        hair = -_HAIR if self.from_today else _HAIR
        while (left := end - start - delay + hair).max() >= 0:
            stop = np.clip(end - delay, start, ages[-1])
            before = np.maximum(np.searchsorted(ages, stop) - 1, 0)
            whole, low = (
                np.take_along_axis(x, np.asarray(before)[None], axis=0)[0]
                for x in (first_by, later)
            )
            since = np.maximum(ages[before], start)
            part = (pf_at(pf, ages, stop) - low) * _mean_discount(rate, since - start, stop - since)
            total += (whole + part) * np.exp(-rate * np.minimum(delay, ages[-1])) * (left >= 0)
            delay = delay + self.repair_interval
        return self.area * self.repair * total

    def repairs_with_renewal(self, pf: Array, renewed: Array, ages: Array, end: Amount) -> Array:
        """The cost of repairs, which go by `pf` until the treatment, and by `renewed` from it on.

        So a spot that is made good is paid for, with its patches, only while it waits for that.
        """
        since = self.repairs(renewed, ages, end)
        waits = np.greater(self.treatment_age, self.start + _HAIR)
        if renewed is pf or not waits.any():
            return since
        until = np.clip(self.treatment_age, self.start, end)
        later = since - self.repairs(renewed, ages, until)
        return np.where(waits, self.repairs(pf, ages, until) + later, since)


def _mean_discount(rate: Amount, start: Amount, length: Amount) -> Array:
    return np.exp(-rate * start) * exprel(-rate * length)


def pf_up_to(data: xr.Dataset, age: Amount) -> Array:
    """The curves to read up to an age. A later treatment must not leak in between two ages."""
    if "pf_untreated" not in data.data_vars:
        return data.pf.values
    later = over_cells(data, "input_treatment_age_mean", np.inf, data.samples) > age - _HAIR
    return np.where(later, data.pf_untreated.values, data.pf.values)


def since_renewal(data: xr.Dataset, pf: Array, name: str = "pf") -> Array:
    """The variable `name`, with the spots that are made good counted anew; `pf` where none are."""
    if (renewed := data.get(f"{name}_since_renewal")) is None:
        return pf
    return np.where(np.isnan(renewed.values), pf, renewed.values)


def backlog_share(data: xr.Dataset, today: Amount) -> Array:
    """The share that is repaired today: what has failed, less what a treatment has made good."""
    curves = (pf_up_to(data, today), data.pf.values, since_renewal(data, data.pf.values))
    failed, ever, left = (pf_at(curve, data.age.values, today) for curve in curves)
    is_done = over_cells(data, "input_treatment_age_mean", np.inf, data.samples) < today + _HAIR
    # As a ratio, since between two ages the treated curves differ a little from the untreated one.
    return failed * np.divide(left, ever, out=np.ones_like(ever), where=is_done & (ever > 0))


def costs_of(data: xr.Dataset, by_structure: bool = False, share_of_span: float = 1.0) -> Array:
    """The expected costs of some cells for one limit state, or those of each drawn structure."""
    cells = data.samples
    prices, end = Prices.of_cells(data, cells), end_of_costs(data, cells)
    end = end - (1 - share_of_span) * (end - prices.start)
    built = prices.before_repairs(over_cells(data, "input_cover_mean", 0.0, cells), end)
    pf = data.pf_of_structure.values.astype(float) if by_structure else pf_up_to(data, end)
    renewed = since_renewal(data, pf, "pf_of_structure" if by_structure else "pf")
    return built + prices.repairs_with_renewal(pf, renewed, data.age.values, end)
