"""Chloride and carbonation together: at each spot, the first to arrive starts the rust."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from coverlife.physics.carbonation import carbonation_fib34, carbonation_root_time
from coverlife.physics.declare import Array, Model

by_root_time = replace(carbonation_root_time, quantity="carbonation_time")
by_fib34 = replace(carbonation_fib34, quantity="carbonation_time")


def _earlier(by_chloride: Callable[..., Array], *arguments: Any) -> Array:
    return np.minimum(by_chloride(*arguments[:-1]), arguments[-1])


@cache
def or_by_carbonation(by_chloride: Model) -> Model:
    """The model of the earlier of that age and `carbonation_time`. Neither speeds the other."""
    return replace(
        by_chloride,
        function=partial(_earlier, by_chloride.function),
        reads=(*by_chloride.arguments, "carbonation_time"),
        powers={},
        floor=None,
    )
