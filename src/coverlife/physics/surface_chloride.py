"""Chloride at the concrete's surface."""

from math import inf

import numpy as np

from coverlife.physics.declare import Array, Valid, model

AIRBORNE = ("mcgee", "ou")  # the models of salt that the wind brings
MARINE_CV, MARINE_UNCERTAINTY = 0.22, 0.43


@model(
    "surface_chloride",
    source="McGee, in Alinaghimaddah et al. 2020, Eq. 12 and Table 4",
    evidence="printed",
    chloride_unit="kg/m3",
    valid=(
        Valid("distance", 0, 2840, "past 2.84 km it steps from 0.33 to an unverified 0.03 kg/m3"),
    ),
)
def mcgee(distance: Array) -> Array:
    """Airborne sea salt on the surface, from the distance to the sea.

    2.95 kg/m³ within 0.1 km, 1.15 − 1.81·log10(d/km) up to 2.84 km, and 0.03 beyond.
    The usual scatter is lognormal with a CV of 0.5.
    """
    km = distance / 1000
    return np.where(km < 0.1, 2.95, np.where(km <= 2.84, 1.15 - 1.81 * np.log10(km), 0.03))


@model(
    "surface_chloride",
    source="Ou et al., in Alinaghimaddah et al. 2020, Eq. 11",
    evidence="printed",
    chloride_unit="kg/m3",
    valid=(Valid("distance", 0.001, inf, "it grows without bound at the shore", required=True),),
)
def ou(distance: Array, wind_speed: Array, wind_ratio: Array) -> Array:
    """Airborne sea salt on the surface, from the distance to the sea and the onshore wind.

    0.988·(1.29·r·w^0.386·d^−0.952)^0.379 kg/m³, with the wind ratio r, w in m/s and d in km.
    """
    airborne_salt = 1.29 * wind_ratio * wind_speed**0.386 * (distance / 1000) ** -0.952
    return 0.988 * np.fmax(airborne_salt, 0) ** 0.379


@model(
    "surface_chloride",
    source="fib Bulletin 34; misprinted in Alinaghimaddah et al. 2020, Eq. 13",
    evidence="secondary",
    chloride_unit="%concrete",
    valid=(Valid("distance", 0, 91, "it was fitted to de-icing salt and is zero past 91 m"),),
)
def fib_road(distance: Array, height: Array) -> Array:
    """De-icing salt on a surface beside a road.

    0.465 − 0.051·ln(xa+1) − 0.00065·(xa+1)^−0.187·xh in % of concrete, not below 0.
    xa and xh are the distance from a salted road and the height above it, in cm. The usual CV
    is 0.75.
    """
    across, up = 100 * distance + 1, 100 * height
    return np.maximum(0.465 - 0.051 * np.log(across) - 0.00065 * across**-0.187 * up, 0)


@model(
    "surface_chloride",
    source="fitted to the measurements of Cai et al. 2020, seen second-hand",
    evidence="fitted here",
    chloride_unit="%concrete",
)
def marine() -> Array:
    """A starting value for concrete that the sea wets, where there are no cores.

    0.87 % of concrete, the mean of 129 measurements at eight tidal sites of five years or more.
    Unless the study says otherwise it is lognormal with a CV of 0.22 and an uncertainty of 0.43:
    the scatter within those sites, and between them. Its 90 % interval held 84 % of 63 tidal cores
    from Florida, blind.
    """
    return np.array(0.87)
