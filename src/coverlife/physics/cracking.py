"""When rust cracks the cover.

Each model gives the penetration of the steel, in mm, at which that happens, so any of them
combines with any corrosion law. c is the actual cover, φ the bar's diameter, ft the tensile
strength, δ the porous zone, ν Poisson's ratio and E the elastic modulus over (1 + creep).
"""

import numpy as np

from coverlife.physics import rust_ring
from coverlife.physics.declare import Array, LimitState, limit_state, model, step
from coverlife.physics.laws import MM_PER_YEAR, CorrosionLaw
from coverlife.physics.quantities import DAYS_PER_YEAR


@model("tensile_strength", name="aci", source="ACI, in CEIJ 2014, Table 1", evidence="printed")
def aci_tensile_strength(compressive_strength: Array) -> Array:
    """The tensile strength of concrete from its compressive strength: 0.53·√fc, both in MPa."""
    return 0.53 * np.sqrt(compressive_strength)


@model("elastic_modulus", name="aci", source="ACI, in CEIJ 2014, Table 1", evidence="printed")
def aci_elastic_modulus(compressive_strength: Array, concrete_density: Array) -> Array:
    """The stiffness of concrete from its strength and density.

    0.043·ρ^1.5·√fc MPa, with the density ρ in kg/m³ and fc in MPa.
    """
    return 0.043 * concrete_density**1.5 * np.sqrt(compressive_strength)


@step()
def effective_modulus(elastic_modulus: Array, creep_coefficient: Array) -> Array:
    return elastic_modulus / (1 + creep_coefficient)


@step()
def ring_factor(
    actual_cover: Array, bar_diameter: Array, porous_zone: Array, poisson_ratio: Array
) -> Array:
    """G = (a²+b²)/(b²−a²) + ν of the concrete ring from a = φ/2 + δ to b = a + c."""
    inner = bar_diameter / 2 + porous_zone
    outer = inner + actual_cover
    return (inner**2 + outer**2) / (actual_cover * (inner + outer)) + poisson_ratio


def _with_cover(cover: Array, depth: Array) -> Array:
    """No cover, or concrete of no strength and no stiffness (0/0), cracks at once."""
    return np.where(cover > 0, np.fmax(depth, 0.0), 0.0)


def _hosseini(authors: str) -> str:
    return f"{authors}, in Hosseini et al. 2015, Table 1"


@model("critical_penetration", source=_hosseini("Rodriguez et al. 1996"), evidence="printed")
def rodriguez(actual_cover: Array, bar_diameter: Array, tensile_strength: Array) -> Array:
    """The steel lost when the cover cracks, fitted to tests on cover, bar and strength.

    83.8 + 7.4·c/φ − 22.6·ft in µm, not below 0, with ft in MPa.
    """
    microns = 83.8 + 7.4 * actual_cover / bar_diameter - 22.6 * tensile_strength
    return _with_cover(actual_cover, microns / 1000)


@model("critical_penetration", source=_hosseini("Alonso et al. 1998"), evidence="printed")
def alonso(actual_cover: Array, bar_diameter: Array) -> Array:
    """The steel lost when the cover cracks, from cover over bar size: 7.53 + 9.32·c/φ in µm."""
    return _with_cover(actual_cover, (7.53 + 9.32 * actual_cover / bar_diameter) / 1000)


@model("critical_penetration", source=_hosseini("Webster 2000"), evidence="printed")
def webster(actual_cover: Array) -> Array:
    """The steel lost when the cover cracks, from the cover alone: 1.25 µm for each mm."""
    return 1.25e-3 * actual_cover


@model("critical_penetration", source="El Maaddawy and Soudki 2007", evidence="secondary")
def el_maaddawy(
    actual_cover: Array,
    bar_diameter: Array,
    tensile_strength: Array,
    effective_modulus: Array,
    poisson_ratio: Array,
    porous_zone: Array,
) -> Array:
    """The steel whose rust fills the pores around the bar and then splits the cover.

    It is what 1 µA/cm² takes off in 7117.5·(φ′K/E)·(2c·ft/φ + 2δE/(Kφ′)) days.
    φ′ = φ + 2δ and K = 1 + ν + φ′²/(2c(c+φ′)). The usual creep coefficient is 2.35.
    """
    hole = bar_diameter + 2 * porous_zone
    flexibility = 1 + poisson_ratio + hole**2 / (2 * actual_cover * (actual_cover + hole))
    pressure = 2 * actual_cover * tensile_strength / bar_diameter
    days = 7117.5 * (hole * flexibility * pressure / effective_modulus + 2 * porous_zone)
    return _with_cover(actual_cover, MM_PER_YEAR * days / DAYS_PER_YEAR)


@model("critical_penetration", source="Liu and Weyers 1998", evidence="secondary")
def liu_weyers(
    actual_cover: Array,
    bar_diameter: Array,
    tensile_strength: Array,
    effective_modulus: Array,
    ring_factor: Array,
    porous_zone: Array,
    iron_fraction: Array,
) -> Array:
    """The steel lost until a thickening layer of rust cracks the cover.

    It is what 1 µA/cm² takes off in W²/(2·0.091·πφ/α) years.
    The rust is W = 3.6πφ·(c·ft·G/E + δ)/(1 − 3.6α/7.85) mg/mm, and α is its iron fraction. The
    usual creep coefficient is 2. 0.091 is the original's 0.098 per mA/ft², in µA/cm².
    """
    girth = np.pi * bar_diameter
    room = actual_cover * tensile_strength * ring_factor / effective_modulus + porous_zone
    rust = 3.6 * girth * room / (1 - 3.6 * iron_fraction / 7.85)
    return _with_cover(actual_cover, MM_PER_YEAR * rust**2 * iron_fraction / (2 * 0.091 * girth))


@model(
    "critical_penetration",
    source="Lu et al. 2011; misarranged in Hosseini et al. 2015",
    evidence="unverified",
)
def lu(
    actual_cover: Array,
    bar_diameter: Array,
    tensile_strength: Array,
    effective_modulus: Array,
    ring_factor: Array,
    porous_zone: Array,
    crack_filling: Array,
    rust_expansion: Array,
) -> Array:
    """The steel lost when the cover cracks, counting the rust that flows into the cracks.

    It is what 1 µA/cm² takes off in 234762·(φ + k·c)·(Y²−1)/(m−1) hours.
    Y = (0.3 + 0.6c/φ)·ft·G/E + 1 + 2δ/φ; k is the crack filling and m the rust expansion.
    234762 is Faraday's law for a valence of 2.5, where coverlife takes 2. So the time is Lu's, and
    the penetration is 25 % above his.
    """
    pressure = (0.3 + 0.6 * actual_cover / bar_diameter) * tensile_strength
    swell = pressure * ring_factor / effective_modulus + 1 + 2 * porous_zone / bar_diameter
    hours = 234762 * (bar_diameter + crack_filling * actual_cover) * (swell**2 - 1)
    years = hours / (rust_expansion - 1) / (24 * DAYS_PER_YEAR)
    return _with_cover(actual_cover, MM_PER_YEAR * years)


@model(
    "critical_penetration",
    source="Matsushima et al. 1995, Eq. 5-13, with three slips mended",
    evidence="printed",
)
def matsushima(
    actual_cover: Array,
    bar_diameter: Array,
    tensile_strength: Array,
    elastic_modulus: Array,
    poisson_ratio: Array,
    stress_factor: Array,
    rust_expansion: Array,
) -> Array:
    """The steel lost when the cover cracks, with steel, rust and concrete as elastic rings.

    The cover cracks when the rust presses on it with ft·α0·2c/φ; α0 is the stress factor. There is
    no creep.
    """
    thickness = 2 * actual_cover / bar_diameter  # k − 1
    strength = tensile_strength * stress_factor
    ring = (1 + poisson_ratio) * (1 - 2 * poisson_ratio + (thickness + 1) ** 2) / (thickness + 2)
    strain = np.fmax(ring * strength / elastic_modulus, 0.0)
    lost = rust_ring.lost_share(strength * thickness, strain, rust_expansion)
    depth = np.where(lost <= 1, bar_diameter / 2 * lost / (1 + np.sqrt(1 - lost)), np.inf)
    return _with_cover(actual_cover, depth)


@model("propagation_time", name="to_penetration", source="by definition", evidence="printed")
def propagation_time(corrosion_rate: CorrosionLaw, critical_penetration: Array) -> Array:
    """The years that the corrosion law takes to reach the critical penetration."""
    return corrosion_rate.time_to(critical_penetration)


@model("cracking_time", name="two_stage", source="by definition", evidence="printed")
def cracking_time(initiation_time: Array, propagation_time: Array) -> Array:
    """The time to initiation plus the time of propagation."""
    return initiation_time + propagation_time


CRACKING = LimitState("cracking", "cracking_time", label="cracking")


@limit_state(
    label="wide cracking", source="Papakonstantinou and Shinozuka 2013", evidence="secondary"
)
def wide_cracking(
    cracking_time: Array,
    corrosion_rate: CorrosionLaw,
    critical_penetration: Array,
    bar_diameter: Array,
    crack_width_limit: Array,
    crack_widening: Array,
) -> Array:
    """The age at which the crack has opened to `crack_width_limit`.

    It opens by `crack_widening` mm for each mm² of the bar's section that is lost evenly after the
    cover has cracked. That coefficient's usual model error has a CV of 0.54.
    """
    radius = np.maximum(bar_diameter / 2 - critical_penetration, 0.0)
    ring = np.fmax(crack_width_limit / crack_widening / np.pi, 0.0)
    left = radius**2 - ring  # below 0 where the bar is too thin to lose so much
    wide = critical_penetration + np.fmax(ring / (radius + np.sqrt(left)), 0.0)
    widening = corrosion_rate.time_to(wide) - corrosion_rate.time_to(critical_penetration)
    return np.where(left >= 0, cracking_time + np.maximum(np.fmin(widening, np.inf), 0.0), np.inf)
