"""The age at which chloride at the steel reaches its critical value.

The edges, in order of precedence: steel that starts at the critical chloride corrodes at
once; a surface too poor in chloride never starts it (+inf); zero cover starts it at once.
They meet as 0·inf or 0/0, and each such NaN is turned into the edge that wins.
"""

from functools import cache

import numpy as np
from scipy.special import erfcinv, erfinv

from coverlife.physics.clocks import Clock, PowerClock, StoppingClock, integrable_power
from coverlife.physics.declare import (
    Array,
    LimitState,
    at_least,
    model,
    on_clock,
    proportional,
    step,
)
from coverlife.physics.tabulated import ByOctave

_LEAST_RISE = 1e-12  # of chloride, for the table to hold


@proportional(cover=1, if_zero=("cover_deficit",))
@step()
def actual_cover(cover: Array, cover_deficit: Array) -> Array:
    """c = cover − cover_deficit, not below 0, in mm."""
    if not np.ndim(cover_deficit) and not cover_deficit:
        return cover
    return np.maximum(cover - cover_deficit, 0.0)


def _exact_front(rise: Array, drive: Array) -> Array:
    front = np.where(rise < drive, 0.25 / erfcinv(rise / drive) ** 2, np.inf)
    return np.where(rise <= 0, 0.0, front)


@cache
def _front_by_excess() -> ByOctave:
    """Against 1/ρ − 1, to a relative 1e-9, in a quarter of SciPy's time."""

    def front(excess: Array) -> Array:
        share = 1 / (1 + excess)
        return 0.25 / np.where(excess < 1, erfinv(excess * share), erfcinv(share)) ** 2

    return ByOctave(front, -53, 64)


def _front(rise: Array, drive: Array) -> Array:
    excess = np.divide(drive, rise)
    if not excess.ndim:
        return _exact_front(rise, drive)
    excess -= 1
    front = _front_by_excess()(excess)
    if np.min(rise) < _LEAST_RISE:
        return np.where(rise < _LEAST_RISE, _exact_front(rise, drive), front)
    return front


def _above(chloride: Array, initial: Array) -> Array:
    return chloride - initial if np.ndim(initial) or initial else chloride


def _without_nan(values: Array, edge: float) -> Array:
    """Looking for a NaN takes a third of the time of replacing it."""
    return (
        np.where(np.isnan(values), edge, values)
        if np.isnan(np.minimum.reduce(values, axis=None))
        else values
    )


@step()
def front_factor(
    critical_chloride: Array, surface_chloride: Array, initial_chloride: Array
) -> Array:
    """1/(4·erfcinv(ρ)²), with ρ = (Ccr−C0)/(Cs−C0)."""
    return _front(*(_above(end, initial_chloride) for end in (critical_chloride, surface_chloride)))


@step()
def additive_front_factor(
    critical_chloride: Array, surface_chloride: Array, initial_chloride: Array
) -> Array:
    """1/(4·erfcinv(ρ)²), with ρ = (Ccr−C0)/Cs."""
    return _front(critical_chloride - initial_chloride, surface_chloride)


def _spread(squared_depth: Array, front: Array) -> Array:
    return _without_nan(squared_depth * front, np.inf)


@proportional(actual_cover=2, if_zero=("convection_depth",))
@step()
def _squared_cover(actual_cover: Array, convection_depth: Array) -> Array:
    """Of the part below the zone that wetting and drying mix, through which chloride diffuses."""
    if np.ndim(convection_depth) or convection_depth:
        actual_cover = np.maximum(actual_cover - convection_depth, 0.0)
    return actual_cover * actual_cover


@proportional(_squared_cover=1)
@step()
def critical_spread(_squared_cover: Array, front_factor: Array) -> Array:
    """X = c²/(4·erfcinv(ρ)²): the product of diffusivity and time that starts corrosion, mm²."""
    return _spread(_squared_cover, front_factor)


@step()
def aged_diffusivity(diffusivity: Array, ageing_exponent: Array, reference_age: Array) -> Array:
    """D·t0ⁿ: the apparent diffusivity at the age of one year, in mm²/yr."""
    return diffusivity * reference_age**ageing_exponent


@step(takes_monthly=True, moot={"temperature": "temperature_coefficient"})
def temperature_factor(temperature: Array, temperature_coefficient: Array) -> Array:
    """exp(be·(1/293 K − 1/T)), averaged over the months if T is monthly."""
    factor = np.exp(temperature_coefficient * (1 / 293 - 1 / temperature))
    return factor.mean(axis=0) if np.ndim(factor) == 3 else factor


def _time(spread: Array, diffusivity: Array) -> Array:
    return _without_nan(spread / diffusivity, 0.0)


@step()
def ageing_power(ageing_exponent: Array) -> Array:
    """1/(1−n). For n = 1 it is infinite, which makes a time 0 or +inf as it should."""
    return np.divide(1.0, 1.0 - ageing_exponent)


@step()
def site_diffusivity(aged_diffusivity: Array, temperature_factor: Array) -> Array:
    return aged_diffusivity * temperature_factor


@step()
def steady_clock(diffusivity: Array, convection_depth: Array) -> Clock:
    return PowerClock(diffusivity, convection_depth=convection_depth)


def _fick_floor(
    _squared_cover: Array,
    critical_chloride: Array,
    surface_chloride: Array,
    initial_chloride: Array,
    diffusivity: Array,
) -> Array:
    """4·erfcinv(ρ)² is below 1/ρ − 1, and within a third of it for ρ from 0.14 to 0.7."""
    rise = _above(critical_chloride, initial_chloride)
    drive = _above(surface_chloride, initial_chloride)
    # One array throughout, since more would not fit the cache.
    floor = np.empty(np.broadcast(_squared_cover, rise, drive, diffusivity).shape)
    np.subtract(drive, rise, out=floor).clip(0.0, np.inf, out=floor)
    floor *= diffusivity
    np.divide(rise, floor, out=floor)
    floor *= _squared_cover
    return floor


@at_least(_fick_floor)
@on_clock(steady_clock)
@proportional(critical_spread=1, diffusivity=-1)
@model("initiation_time", source="Fick's second law", evidence="printed")
def fick(critical_spread: Array, diffusivity: Array) -> Array:
    """The age at which chloride starts the steel rusting, with a diffusivity that never changes.

    The clock is τ = D·t. On a face with no build-up the age is X/D, with X = c²/(4·erfcinv(ρ)²)
    and ρ = (Ccr−C0)/(Cs−C0). c is the cover below the convection depth, under every model
    of chloride.
    """
    return _time(critical_spread, diffusivity)


@step()
def additive_clock(diffusivity: Array, convection_depth: Array) -> Clock:
    return PowerClock(diffusivity, additive=True, convection_depth=convection_depth)


@on_clock(additive_clock)
@proportional(_squared_cover=1, diffusivity=-1)
@model("initiation_time", source="Matsushima et al. 1995, Eq. 4", evidence="printed")
def fick_additive(_squared_cover: Array, additive_front_factor: Array, diffusivity: Array) -> Array:
    """As `fick`, but the chloride that enters adds to the initial chloride: ρ = (Ccr−C0)/Cs."""
    return _time(_spread(_squared_cover, additive_front_factor), diffusivity)


@step()
def apparent_clock(
    aged_diffusivity: Array, ageing_exponent: Array, convection_depth: Array
) -> Clock:
    return PowerClock(aged_diffusivity, 1.0 - ageing_exponent, convection_depth=convection_depth)


@on_clock(apparent_clock)
@model("initiation_time", source="Şengül 2011, Eq. 4-5", evidence="printed")
def ageing_apparent(critical_spread: Array, aged_diffusivity: Array, ageing_power: Array) -> Array:
    """The age at initiation in concrete whose diffusivity, averaged since exposure, is D·(t0/t)ⁿ.

    The clock is τ = D·t0ⁿ·t^(1−n).
    """
    return _time(critical_spread, aged_diffusivity) ** ageing_power


@step()
def integrated_clock(
    aged_diffusivity: Array, ageing_exponent: Array, convection_depth: Array
) -> Clock:
    power = integrable_power(ageing_exponent)
    return PowerClock(aged_diffusivity / power, power, convection_depth=convection_depth)


@on_clock(integrated_clock)
@model("initiation_time", source="Hosseini et al. 2015, Appendix A", evidence="printed")
def ageing_integrated(
    critical_spread: Array, aged_diffusivity: Array, ageing_power: Array
) -> Array:
    """The age at initiation in concrete whose diffusivity at each instant is D·(t0/t)ⁿ.

    The clock is τ = D·t0ⁿ·t^(1−n)/(1−n).
    """
    time = np.fmin(_time(critical_spread, aged_diffusivity) / ageing_power, np.inf)
    return time**ageing_power


@step()
def fib34_clock(site_diffusivity: Array, ageing_exponent: Array, convection_depth: Array) -> Clock:
    return PowerClock(site_diffusivity, 1.0 - ageing_exponent, convection_depth=convection_depth)


@on_clock(fib34_clock)
@model("initiation_time", source="fib Bulletin 34", evidence="secondary")
def fib34(critical_spread: Array, site_diffusivity: Array, ageing_power: Array) -> Array:
    """The age at initiation at the site's temperature.

    It is `ageing_apparent`, with D times exp(be·(1/293 K − 1/T)).
    """
    return _time(critical_spread, site_diffusivity) ** ageing_power


@step()
def life365_clock(
    diffusivity: Array,
    temperature_factor: Array,
    ageing_exponent: Array,
    reference_age: Array,
    ageing_stop: Array,
    convection_depth: Array,
) -> Clock:
    start = np.maximum(reference_age, 1e-100)
    power, stop = integrable_power(ageing_exponent), np.maximum(ageing_stop, start)
    return StoppingClock(
        diffusivity * temperature_factor, power, start, stop, convection_depth=convection_depth
    )


@on_clock(life365_clock)
@model("initiation_time", source="Life-365", evidence="secondary")
def life365(critical_spread: Array, life365_clock: Clock) -> Array:
    """The age at initiation in concrete whose diffusivity stops falling at `ageing_stop`.

    The clock is τ = k·∫ D·(t0/u)ⁿ dt, with u the age held within [t0, stop]. k is the temperature
    factor of `fib34`, averaged over the months.
    """
    return life365_clock.age_at(critical_spread)


INITIATION = LimitState("initiation", "initiation_time", label="initiation")
