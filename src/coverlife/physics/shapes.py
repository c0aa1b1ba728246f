"""The shape of the concrete around the steel.

A shape gives the share S of the surface's rise in chloride that has reached a depth x, once the
spread τ has passed under a constant surface. z = x/(2√τ).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import erfc, erfcinv, erfinv, j0, j1, jn_zeros

from coverlife.physics.declare import Array, model
from coverlife.physics.tabulated import quick_erfc


class Shape(ABC):
    @abstractmethod
    def share(self, depth: Array, spread: Array) -> Array: ...

    @abstractmethod
    def spread_bounds(self, depth: Array, share: Array) -> tuple[Array, Array]:
        """The spread that brings this share to this depth lies between these two."""

    def less(self, skin: Array | float) -> "Shape":
        """The shape that is left below a layer of this depth."""
        return self


def _scaled_depth(depth: Array, spread: Array) -> Array:
    """z, which is 0 at the surface even before anything has spread."""
    return np.fmax(0.5 * depth / np.sqrt(spread), 0.0)


def _face_spread(depth: Array, share: Array) -> Array:
    return (0.5 * depth / erfcinv(share)) ** 2


@dataclass(eq=False)
class Face(Shape):
    def share(self, depth: Array, spread: Array) -> Array:
        return quick_erfc(_scaled_depth(depth, spread))

    def spread_bounds(self, depth: Array, share: Array) -> tuple[Array, Array]:
        exact = _face_spread(depth, share)
        return exact, exact


@dataclass(eq=False)
class Corner(Shape):
    def share(self, depth: Array, spread: Array) -> Array:
        from_one_face = quick_erfc(_scaled_depth(depth, spread))
        return from_one_face * (2 - from_one_face)

    def spread_bounds(self, depth: Array, share: Array) -> tuple[Array, Array]:
        exact = _face_spread(depth, share / (1 + np.sqrt(1 - share)))
        return exact, exact


@dataclass(eq=False)
class Column(Shape):
    radius: Array

    def share(self, depth: Array, spread: Array) -> Array:
        depth = np.minimum(depth, self.radius)
        inward, reach = np.fmin(depth / self.radius, 1.0), np.sqrt(spread) / self.radius
        return quick_erfc(
            _scaled_depth(depth, spread) * _stretch(inward, np.fmin(reach, _MOST_REACH))
        )

    def spread_bounds(self, depth: Array, share: Array) -> tuple[Array, Array]:
        """A face is slower. The middle of a square that lies within the circle is faster."""
        depth = np.minimum(depth, self.radius)
        # The series' terms are at most 1.61·exp(−5.78·τ/R²).
        filled = self.radius**2 * np.log(2 / (1 - share)) / 5.78
        return _face_spread(depth / np.sqrt(2), share / 4), np.fmin(
            _face_spread(depth, share), filled
        )

    def less(self, skin: Array | float) -> Shape:
        return replace(self, radius=np.maximum(self.radius - skin, 0.0))


_MOST_REACH = 2.5  # of √τ/R, where less than 1e-15 is left to fill
_ROWS, _COLUMNS = 256, 512


@cache
def _log_stretches() -> Array:
    """ln m such that a column's share is erfc(m·z), on even steps of √(x/R) and of (τ/R²)^¼.

    The Bessel series needs thousands of terms for a small τ. m is smooth, and keeps the share's
    relative accuracy near both 0 and 1.
    """
    inward = np.maximum(np.linspace(0, 1, _ROWS + 1) ** 2, 1e-7)
    reach = np.linspace(0, 1, _COLUMNS + 1) ** 2 * _MOST_REACH
    zeros = jn_zeros(0, 1000)
    terms = 2 * j0(np.outer(1 - inward, zeros)) / (zeros * j1(zeros))
    found = np.zeros((_ROWS + 2, _COLUMNS + 2))
    with np.errstate(all="ignore"):
        for column, q in enumerate(reach[1:], 1):
            z, count = inward / (2 * q), int(np.searchsorted(zeros, 6.2 / q)) + 2
            # Where the series is too long or cancels, its leading term for a small τ holds.
            focus = np.minimum((1 - inward) ** -0.5, 2 + 2 * np.sqrt(np.pi) * z)
            near = np.minimum(z, 20.0)
            stretch = erfcinv(erfc(near) * focus) / near
            if count <= len(zeros):
                left = (terms[:, :count] * np.exp(-((zeros[:count] * q) ** 2))).sum(axis=1)
                stretch = np.where(left < 1 - 1e-11, erfinv(left) / z, stretch)
            found[: _ROWS + 1, column] = np.log(stretch)
    return found.ravel()


def _stretch(inward: Array, reach: Array) -> Array:
    row, column = np.sqrt(inward) * _ROWS, np.sqrt(reach * (_COLUMNS**2 / _MOST_REACH))
    top, left = np.floor(row), np.floor(column)
    corner, table, across = (
        (top * (_COLUMNS + 2) + left).astype(np.intp),
        _log_stretches(),
        column - left,
    )

    def along_row(start: int) -> Array:
        first = table[start:].take(corner)
        return first + across * (table[start + 1 :].take(corner) - first)

    upper = along_row(0)
    return np.exp(upper + (row - top) * (along_row(_COLUMNS + 2) - upper))


_SOURCE = "Fick's second law"


@model("geometry", source=_SOURCE, evidence="printed")
def face() -> Shape:
    """Steel under one flat exposed face. S = erfc z, with z = x/(2√τ)."""
    return Face()


@model("geometry", source=_SOURCE, evidence="secondary")
def corner() -> Shape:
    """A bar with the same cover to two exposed faces. S = 1 − (erf z)²."""
    return Corner()


@model("geometry", source=_SOURCE, evidence="secondary")
def column(column_diameter: Array) -> Shape:
    """Steel in a round column of diameter 2R that is exposed all round.

    S = 1 − 2·Σ exp(−aᵢ²τ/R²)·J0(aᵢ(1 − x/R))/(aᵢ·J1(aᵢ)), over the zeros aᵢ of J0. A cover that
    is drawn beyond R is moved to R.
    """
    return Column(column_diameter / 2)
