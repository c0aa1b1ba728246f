"""The corrosion current after initiation. τ is the years since then, and i is in µA/cm²."""

from math import exp

import numpy as np

from coverlife.physics.declare import Array, model, step
from coverlife.physics.laws import (
    CorrosionLaw,
    Decaying,
    Logarithmic,
    PowerLaw,
    Seasonal,
    SectionLoss,
)
from coverlife.physics.quantities import DAYS_PER_YEAR


@model("corrosion_rate", source="Hosseini et al. 2015", evidence="printed")
def constant(corrosion_current: Array) -> CorrosionLaw:
    """A steady corrosion current, in µA/cm². 0 means no deterioration."""
    return PowerLaw(corrosion_current)


@model("corrosion_rate", source="Matsushima et al. 1995, Eq. 8", evidence="printed")
def section_loss(section_loss_rate: Array, bar_diameter: Array) -> CorrosionLaw:
    """The bar loses the same share of its original section each year.

    The penetration is (φ/2)·(1 − √(1 − rate·τ)) mm.
    """
    return SectionLoss(bar_diameter / 2, section_loss_rate)


@model("corrosion_rate", source="Vu and Stewart 2000", evidence="secondary")
def vu_stewart(climate_factor: Array, water_cement: Array, actual_cover: Array) -> CorrosionLaw:
    """A current that is higher in porous concrete and under thin cover, and fades with time.

    i = 0.85·α·(1−w)^−1.64/c·τ^−0.29 µA/cm², with c in mm.
    The climate factor α is 37.8 at 75 % humidity and 20 °C, and 27 at 80 %.
    """
    first = 0.85 * climate_factor * (1 - water_cement) ** -1.64 / actual_cover
    return PowerLaw(np.fmax(first, 0.0), -0.29)


@model("corrosion_rate", source="Li and Lawanwisut, named in CEIJ 2014", evidence="unverified")
def li_lawanwisut() -> CorrosionLaw:
    """A current that grows slowly with time: i = 0.3683·ln τ + 1.1305 µA/cm², not below 0."""
    return Logarithmic(0.3683, exp(-1.1305 / 0.3683))


@model("corrosion_rate", source="Yalcyn and Ergun, in CEIJ 2014", evidence="printed")
def yalcyn_ergun(corrosion_current: Array) -> CorrosionLaw:
    """A current that dies away: i = i0·exp(−0.0011·days). The initial current i0 is the user's.

    The penetration is bounded, so many samples never crack.
    """
    return Decaying(corrosion_current, 1.1e-3 * DAYS_PER_YEAR)


@model(
    "corrosion_rate",
    source="Ahmad and Bhattacharjee 2000, named in CEIJ 2014",
    evidence="unverified",
)
def ahmad_bhattacharjee(
    cement_content: Array, water_cement: Array, calcium_chloride: Array
) -> CorrosionLaw:
    """A steady current from the mix and the calcium chloride added to it.

    i = (37.726 + 6.12C − 2.231A²B + 2.722B²C²)/1000 µA/cm², not below 0.
    A = (cement − 300 kg/m³)/50, B = (w − 0.65)/0.075 and C = (CaCl₂ − 2.5 %)/1.25.
    """
    a, b = (cement_content - 300) / 50, (water_cement - 0.65) / 0.075
    c = (calcium_chloride - 2.5) / 1.25
    nanoamperes = 37.726 + 6.12 * c - 2.231 * a**2 * b + 2.722 * b**2 * c**2
    return PowerLaw(np.maximum(nanoamperes / 1000, 0.0))


@step(takes_monthly=True)
def breysse_climate(humidity: Array, temperature: Array) -> Array:
    return np.exp(0.0312 * humidity - 4736 / temperature + 14.589)


@model("corrosion_rate", source="Breysse et al., named in CEIJ 2014", evidence="unverified")
def breysse(
    breysse_climate: Array, water_cement: Array, actual_cover: Array, initiation_time: Array
) -> CorrosionLaw:
    """A current in µA/cm² that follows the climate, the mix and the cover.

    ln i = 0.0312·RH − 4736/T + 1.695w − 0.391c + 14.589, with RH in %, T in K and c in cm.
    With a monthly climate the current follows the calendar from the date of initiation.
    """
    concrete = np.exp(1.695 * water_cement - 0.0391 * actual_cover)
    if np.ndim(breysse_climate) == 3:
        return Seasonal(concrete, breysse_climate, initiation_time)
    return PowerLaw(concrete * breysse_climate)
