"""The ring of rust between steel and concrete (Matsushima et al. 1995, Eq. 5-13).

With a share s of the section lost, the rust's free outer diameter is φ·√(1 + (m−1)s). Its fit
on the steel fixes its inner pressure. Under an outer pressure q it then shrinks by the share
C·q·h(s), where C = (1+νr)/Er, a = 1 − 2νr, b = (1−νs)/(C·Es) and

    h(s) = (a·m·(1+b)·s + b·(1+a)·(1−s)) / (m·(1+b)·s + (1+a)·(1−s)).

Its fit in the concrete, whose hole widens by `strain`, is one equation in s:

    √(1 + (m−1)s) · (1 − C·q·h(s)) = 1 + strain.
"""

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.declare import Array

_KGF_PER_CM2 = 0.0980665  # in MPa
_RUST_MODULUS, _STEEL_MODULUS, _POISSON = 2.0e3 * _KGF_PER_CM2, 2.1e6 * _KGF_PER_CM2, 1 / 6
_C = (1 + _POISSON) / _RUST_MODULUS
_A = 1 - 2 * _POISSON
_B = (1 - _POISSON) / (_C * _STEEL_MODULUS)


def lost_share(pressure: Array, strain: Array, expansion: Array) -> Array:
    """The least s at which the rust presses this hard; +inf if the whole bar is not enough."""
    # Squared and cleared of fractions, the equation is a cubic that starts below zero.
    squeeze, swell, wanted = _C * pressure, expansion - 1, (1 + strain) ** 2
    whole = expansion * (1 + _B) / (1 + _A) - 1
    left, left_slope = 1 - squeeze * _B, whole - squeeze * (_A * (whole + 1) - _B)
    square, cross = left * left, 2 * left * left_slope
    c0 = square - wanted
    c1 = cross + swell * square - 2 * whole * wanted
    c2 = left_slope**2 + swell * cross - whole**2 * wanted
    c3 = swell * left_slope**2
    share = -2 * c0 / (c1 + np.sqrt(c1 * c1 - 4 * c2 * c0))  # the root without the cubic term
    for _ in range(2):
        change = (c0 + share * (c1 + share * (c2 + share * c3))) / (
            c1 + share * (2 * c2 + 3 * share * c3)
        )
        share = share - change
    found = np.array(share, float)
    doubtful = ~((np.abs(change) <= 1e-6 * share) & (share < 0.05) & (c1 > 0) & (squeeze < 1))
    if doubtful.any():
        parts = np.broadcast_arrays(squeeze, strain, expansion)
        found[doubtful] = _search(*(part[doubtful] for part in parts))
    return found


def _search(squeeze: Array, strain: Array, expansion: Array) -> Array:
    """For thick covers on thin bars, where the root is large or absent: scan, then bisect."""

    def fits(share: Array) -> NDArray[np.bool_]:
        rust, steel = expansion * (1 + _B) * share, (1 + _A) * (1 - share)
        shrink = squeeze * (_A * rust + _B * steel) / (rust + steel)
        return np.sqrt(1 + (expansion - 1) * share) * (1 - shrink) >= 1 + strain

    width = 1 / 64
    high = np.full(squeeze.shape, np.inf)
    for share in np.arange(1, 0, -width):
        high[fits(share)] = share
    for _ in range(40):
        width /= 2
        high -= width * fits(high - width)
    return high
