"""A study's prices, and the years for which they are counted."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from coverlife.physics.declare import Array
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.spans import cost_span
from coverlife.study.settings.keys import SETTING_KEYS


def is_given(values: Array) -> bool:
    """Whether any cell has a value."""
    return not np.isnan(values).all()


@dataclass(frozen=True)
class Costs:
    """Each array lies over the grid, and is NaN in the cells that lack that key of `costs`."""

    are_given: bool
    currency: str  # empty if the study names none
    per: str  # what the prices are for, such as m²; empty if the study does not say
    limit_state: str  # the one whose damage is repaired
    start: Array  # the age from which the costs are counted
    end: Array  # and the age up to which they are

    initial: Array
    per_mm: Array
    repair: Array
    repair_interval: Array
    barrier: Array
    treatment: Array
    upkeep: Array
    discount_rate: Array
    period: Array
    horizon: Array
    area: Array
    yearly_budget: Array

    @classmethod
    def of(
        cls,
        settings: Mapping[str, PerCell[float | str | None]],
        shape: tuple[int, ...],
        last_age: float,
        first_limit_state: str,
    ) -> "Costs":
        given = {k.removeprefix("costs."): v for k, v in settings.items() if k.startswith("costs.")}
        currency, per, state = (
            str(given[key].distinct[0] or "") if key in given else ""
            for key in ("currency", "per", "limit_state")
        )
        start, end = (np.broadcast_to(ages, shape) for ages in cost_span(settings, last_age))
        numbers = {
            field.name: np.broadcast_to(
                given[field.name].array() if field.name in given else np.nan, shape
            )
            for field in fields(cls)
            if getattr(SETTING_KEYS.get(f"costs.{field.name}"), "kind", None)
        }
        return cls(bool(given), currency, per, state or first_limit_state, start, end, **numbers)

    @property
    def count_from_today(self) -> bool:
        """False where they are counted from the day of building."""
        return is_given(self.horizon)

    @property
    def prices(self) -> dict[str, Array]:
        """Each price that the area multiplies, by its key in the study."""
        keys = (key for key in SETTING_KEYS.values() if key.is_price)
        return {key.key: getattr(self, key.field) for key in keys}

    def for_whole_area(self, price: Array) -> Array:
        """A price times the area. It is 0 where there is no such price."""
        return np.nan_to_num(price) * np.nan_to_num(self.area, nan=1.0)
