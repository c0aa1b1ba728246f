"""Works on a dataclass whose fields, and their fields, are numbers or arrays of samples."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.declare import Array

T = TypeVar("T")
Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]


def mapped(item: T, change: Callable[[Array], Array]) -> T:
    """With this done to each of its arrays."""
    if is_dataclass(item) and not isinstance(item, type):
        parts = {part.name: mapped(getattr(item, part.name), change) for part in fields(item)}
        return replace(item, **parts)
    return change(item) if isinstance(item, np.ndarray) and item.ndim else item  # type: ignore[return-value]


def taken(item: T, kept: Positions | slice) -> T:
    """With only these of its samples, which lie along the last axis."""
    if isinstance(kept, slice):
        return mapped(item, lambda values: values[..., kept])
    return mapped(item, lambda values: values.take(kept, axis=-1))


def flattened(item: T) -> tuple[T, tuple[int, ...]]:
    """With every array flat and equally long; and the shape that they had together."""
    shapes: list[tuple[int, ...]] = []
    mapped(item, lambda values: shapes.append(values.shape) or values)  # type: ignore[func-returns-value]
    whole = np.broadcast_shapes(*shapes)
    return mapped(item, lambda values: np.broadcast_to(values, whole).ravel()), whole
