"""The years that a study looks at: those of its costs, and the age that it must reach."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil

import numpy as np

from coverlife.physics.declare import Array
from coverlife.study.grid.dates import calendar
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.settings.keys import SETTING_KEYS
from coverlife.study.settings.questions import Optimum

HORIZON, PERIOD = "costs.horizon", "costs.period"
DEFAULT_HORIZON = 50.0  # years from today
_YEARS_AHEAD = 100.0  # of the present age
_ROUNDED_TO = 25

Times = Mapping[str, PerCell[float | str | None]]  # by key: the present age, horizon and period


def times_of(resolver: Resolver) -> Times:
    """The calendar, and the horizon and the period, as far as any cell has them."""
    spans = {key: own for key in (HORIZON, PERIOD) if (own := resolver.option(SETTING_KEYS[key]))}
    return calendar(resolver) | spans


def _years(times: Times, key: str) -> Array:
    """Over the grid; 0 where a cell has none."""
    return np.nan_to_num(times[key].array()) if key in times else np.zeros(())


def cost_span(times: Times, last_age: float) -> tuple[Array, Array]:
    """The ages from which, and up to which, each cell's costs are counted."""
    horizon, period = _years(times, HORIZON), _years(times, PERIOD)
    start = np.where(horizon > 0, _years(times, "present_age"), 0.0)
    return start, np.where(horizon > 0, start + horizon, np.where(period > 0, period, last_age))


def with_default_span(resolver: Resolver, optimum: Optimum | None) -> Resolver:
    """The resolver with a horizon for a structure that stands, or else a design life's period."""
    times = times_of(resolver)
    base = resolver.base.get("costs", {})
    priced = any(resolver.written("costs")) and "costs" not in resolver.catalogue.quantities
    if not priced or HORIZON in times or "period" in base:
        return resolver
    stands = "present_age" in times and PERIOD not in times
    if optimum:  # its design life decides for a new structure, and for a whole life's cost
        is_new = not _years(times, "present_age").any()
        stands = stands and not is_new and "life_cycle_cost" not in optimum.criteria
    if stands:
        key, years = HORIZON, DEFAULT_HORIZON
    elif optimum:
        key, years = PERIOD, max(optimum.design_lives)
    else:
        return resolver
    option = SETTING_KEYS[key]
    span = {option.field: option.setting(f"{years!r} yr", resolver.place("costs"))}
    return replace(resolver, base={**resolver.base, "costs": {**base, **span}})


def age_needed(resolver: Resolver) -> float:
    """The age that lies 100 years after every present age, and reaches the end of the costs."""
    times = times_of(resolver)
    needed = float(cost_span(times, 0.0)[1].max())
    if "present_age" in times:
        needed = max(needed, float(_years(times, "present_age").max()) + _YEARS_AHEAD)
    if "present_age" in times or any(
        d.role in (Role.STRUCTURE, Role.ZONE) for d in resolver.dimensions
    ):
        # Every job depends on the ages, so they must seldom change when one date is edited.
        return _ROUNDED_TO * ceil(needed / _ROUNDED_TO - 1e-9)
    return needed
