"""Calls a model and checks what it gives, since a plugin's slip must not become a number."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from coverlife.notices import Place
from coverlife.physics.bridge import Capacity
from coverlife.physics.declare import Array, Model
from coverlife.physics.laws import CorrosionLaw
from coverlife.study.plugins import blaming_plugins
from coverlife.study.study import Study


class _ModelError(Exception):
    def __init__(self, model: Model, problem: str) -> None:
        super().__init__(f"{model.title} {problem}")


@contextmanager
def evaluating(study: Study) -> Iterator[None]:
    """Infinite times are outcomes, so NumPy is silent here. Faults of models name their cause."""
    with np.errstate(all="ignore"), blaming_plugins(study.source.plugins):
        try:
            yield
        except _ModelError as problem:
            raise Place(study.path).error(str(problem)) from None


def _call(model: Model, arguments: tuple[Any, ...]) -> Any:
    for argument in arguments:
        if type(argument) is np.ndarray:
            argument.flags.writeable = False  # other cells share it
    return model.function(*arguments)


def checked_values(model: Model, physical: tuple[float, float], *arguments: Any) -> Array:
    result = _in_range(model, physical, _call(model, arguments))
    if result.size > 1 and result.ndim != 2:  # a block is (replicates, rows)
        raise _ModelError(model, "changed the shape of its arguments. Give one value a sample.")
    return result


def _in_range(model: Model, physical: tuple[float, float], result: Any) -> Array:
    values = np.asarray(result)
    if values.dtype.kind not in "fiub":
        raise _ModelError(model, f"gave {type(result).__name__}. Return a real number or array.")
    values = values.astype(float, copy=False)
    (low, high), least = physical, values.min()
    if not least >= low or (high < inf and values.max() > high):
        worst = values.max() if least >= low else least
        raise _ModelError(
            model,
            f"gave {worst:g}, outside [{low:g}, {high:g}]. Bound its result, or check the ranges "
            f"of {', '.join(model.arguments)}.",
        )
    return values


def checked_law(model: Model, *arguments: Any) -> CorrosionLaw | Capacity:
    law, capacity = _call(model, arguments), model.quantity == "flexural_capacity"
    if model.function.__module__.startswith("coverlife."):
        return law
    if not isinstance(law, kind := Capacity if capacity else CorrosionLaw):
        raise _ModelError(model, f"gave {type(law).__name__}. Return a coverlife.{kind.__name__}.")
    if isinstance(law, Capacity):
        return Capacity(lambda age: _in_range(model, (0, inf), law.at(age)))
    return _CheckedLaw(model, law)


@dataclass(eq=False)
class _CheckedLaw(CorrosionLaw):
    model: Model
    law: CorrosionLaw

    def current(self, years: Array) -> Array:
        return _in_range(self.model, (0, inf), self.law.current(years))

    def penetration(self, years: Array) -> Array:
        return _in_range(self.model, (0, inf), self.law.penetration(years))

    def time_to(self, depth: Array) -> Array:
        own = type(self.law).time_to is not CorrosionLaw.time_to
        return self.law.time_to(depth) if own else super().time_to(depth)
