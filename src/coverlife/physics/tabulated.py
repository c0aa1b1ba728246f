"""Fast stand-ins for slow, smooth functions of one variable."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import erfc

from coverlife.physics.declare import Array


class Tabulated:
    """Piecewise cubic on even steps, so no search is needed as in SciPy's splines.

    Outside its range it holds its end values.
    """

    def __init__(self, function: Callable[[Array], Array], low: float, high: float, steps: int):
        self._function, self._low, self._steps = function, low, steps
        self._width = (high - low) / steps
        values = function(low + self._width * np.arange(-1, steps + 3))
        before, start, end, after = (values[i : i + steps + 1] for i in range(4))
        self._coefficients = (
            (after - before) / 6 + (start - end) / 2,
            (before + end) / 2 - start,
            end - start / 2 - before / 3 - after / 6,
            start,
        )

    def __call__(self, x: Array) -> Array:
        position = np.clip((x - self._low) * (1 / self._width), 0, self._steps)
        index = position.astype(np.int32).astype(np.intp)  # twice as fast as one conversion
        position -= np.floor(position)
        result = self._coefficients[0].take(index, mode="clip")
        for coefficient in self._coefficients[1:]:
            result *= position
            result += coefficient.take(index, mode="clip")
        return result

    def error(self) -> float:
        """The largest one, which lies midway between the knots."""
        middles = self._low + self._width * (np.arange(self._steps) + 0.5)
        return float(np.abs(self(middles) - self._function(middles)).max())


class ByOctave:
    """Piecewise quadratic in 512 steps to the octave, which a float's own leading bits pick out.

    Below 2^`low`, negative numbers included, it is +inf. It does not hold above 2^`high`.
    """

    _SHIFT = 43

    def __init__(self, function: Callable[[Array], Array], low: int, high: int):
        first, last = np.array([2.0**low, 2.0**high]).view(np.int64) >> self._SHIFT
        self._offset = first - 1
        edges = (np.arange(first, last + 1) << self._SHIFT).view(float)
        x0, x1, x2 = (edges[:-1] + share * np.diff(edges) for share in (0.067, 0.5, 0.933))
        y0, y1, y2 = map(function, (x0, x1, x2))
        slope = (y1 - y0) / (x1 - x0)
        bend = ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0)
        self._constant = np.r_[np.inf, y0 - x0 * (slope - bend * x1)]
        # As complex numbers, two coefficients come in one look-up.
        self._others = np.r_[0, slope - bend * (x0 + x1) + 1j * bend]

    def __call__(self, x: Array) -> Array:
        index = x.view(np.int64) >> self._SHIFT
        index -= self._offset
        others = self._others.take(index, mode="clip")
        result = others.imag * x
        result += others.real
        result *= x
        result += self._constant.take(index, mode="clip")
        return result


_ERFC_STEP = 2.0**-11


@cache
def _erfc_lines() -> tuple[Array, Array]:
    values = np.append(erfc(np.arange(0, 7, _ERFC_STEP)), [0.0, 0.0])
    slopes = np.diff(values)
    return values[:-1] - slopes * np.arange(len(slopes)), slopes


def quick_erfc(x: Array) -> Array:
    """erfc of x ≥ 0 to within 3e-8 and a relative 1e-5, in a third of SciPy's time. 0 from 7 on."""
    starts, slopes = _erfc_lines()
    position = np.minimum(x * (1 / _ERFC_STEP), len(slopes) - 1)
    index = position.astype(np.int32).astype(np.intp)
    position *= slopes.take(index, mode="clip")
    position += starts.take(index, mode="clip")
    return position
