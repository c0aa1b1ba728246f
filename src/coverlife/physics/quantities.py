"""The built-in quantities.

A quantity's position is its column of the sample, so this list is append-only: moving an
entry changes every result. Sobol' points are best in their first columns.
Plausible ranges of chlorides are in kg/m3.
"""

from math import inf

from coverlife.physics.declare import CHLORIDE, Quantity

DAYS_PER_YEAR = 365.25

# fmt: off
QUANTITIES = (
    Quantity("cover", "cover", "mm", plausible=(5, 300), example="50 mm"),
    Quantity("diffusivity", "diffusivity", "mm2/yr", plausible=(0.1, 5000), example="3e-12 m2/s"),
    Quantity("surface_chloride", "surface chloride", CHLORIDE,
             plausible=(0.01, 60), example="2.95 kg/m3"),
    Quantity("critical_chloride", "critical chloride", CHLORIDE,
             plausible=(0.1, 20), example="0.9 kg/m3"),
    Quantity("ageing_exponent", "ageing exponent",
             physical=(0, 1), plausible=(0, 0.9), example="0.3"),
    Quantity("initial_chloride", "initial chloride", CHLORIDE, plausible=(0, 5), default=0),
    Quantity("cover_deficit", "cover deficit", "mm", plausible=(0, 50), default=0),
    Quantity("initiation_time", "time to initiation", "yr", default_model="fick"),
    Quantity("convection_depth", "convection depth", "mm", plausible=(0, 50), default=0),
    Quantity("temperature", "temperature", "K",
             plausible=(233, 333), example="10 degC", may_be_monthly=True),
    Quantity("temperature_coefficient", "temperature coefficient", "K",
             plausible=(1000, 10_000), example="4800 K"),
    Quantity("water_cement", "water/cement ratio",
             physical=(0, 1), plausible=(0.25, 0.8), example="0.45"),
    Quantity("aggregate_cement", "aggregate/cement ratio", plausible=(1, 12), example="5.3"),
    Quantity("distance", "distance", "m", plausible=(0, 100_000), example="200 m"),
    Quantity("height", "height", "m", plausible=(0, 100), example="1 m"),
    Quantity("wind_speed", "wind speed", "m/s", plausible=(0.5, 40), example="6 m/s"),
    Quantity("wind_ratio", "share of days with onshore wind", physical=(0, 1), example="0.45"),
    Quantity("reference_age", "reference age", "yr",
             plausible=(0.01, 200), default=28 / DAYS_PER_YEAR),
    Quantity("silica_fume", "silica fume", "%", physical=(0, 100), plausible=(0, 20), default=0),
    Quantity("fly_ash", "fly ash", "%", physical=(0, 100), plausible=(0, 70), default=0),
    Quantity("slag", "slag", "%", physical=(0, 100), plausible=(0, 95), default=0),
    Quantity("cement_content", "cement content", "kg/m3",
             plausible=(150, 800), example="350 kg/m3"),
    Quantity("concrete_density", "concrete density", "kg/m3",
             plausible=(1200, 4000), example="2400 kg/m3"),
    Quantity("corrosion_current", "corrosion current", "uA/cm2",
             plausible=(0, 100), example="1 uA/cm2"),
    Quantity("section_loss_rate", "rate of section loss", "1/yr",
             plausible=(0, 0.2), example="0.45 %/yr"),
    Quantity("tensile_strength", "tensile strength", "MPa", plausible=(0.5, 10), example="3 MPa"),
    Quantity("compressive_strength", "compressive strength", "MPa",
             plausible=(8, 150), example="30 MPa"),
    Quantity("elastic_modulus", "elastic modulus", "MPa",
             plausible=(5000, 70_000), example="30 GPa"),
    Quantity("bar_diameter", "bar diameter", "mm", plausible=(4, 60), example="16 mm"),
    Quantity("porous_zone", "porous zone", "mm", plausible=(0, 0.2), example="0.0125 mm"),
    Quantity("stress_factor", "stress factor", plausible=(0.1, 1), example="0.65"),
    Quantity("corrosion_rate", "corrosion rate", "uA/cm2", is_law=True),
    Quantity("critical_penetration", "critical penetration", "mm", plausible=(0, 2)),
    Quantity("propagation_time", "time from initiation to cracking", "yr",
             default_model="to_penetration"),
    Quantity("cracking_time", "time to cracking", "yr", default_model="two_stage"),
    Quantity("creep_coefficient", "creep coefficient", plausible=(0, 6), example="2"),
    Quantity("poisson_ratio", "Poisson's ratio", physical=(0, 0.5), default=0.18),
    Quantity("iron_fraction", "iron fraction of rust",
             physical=(0, 1), plausible=(0.523, 0.622), default=0.57),
    Quantity("crack_filling", "crack filling", physical=(0, 1), default=0.9),
    Quantity("rust_expansion", "rust expansion",
             physical=(1, inf), plausible=(1.5, 7), default=2.5),
    Quantity("climate_factor", "climate factor", plausible=(5, 100), default=37.8),
    Quantity("calcium_chloride", "calcium chloride", "%",
             physical=(0, 100), plausible=(0, 5), example="0.5 %"),
    Quantity("humidity", "relative humidity", "%",
             physical=(0, 100), plausible=(10, 100), example="80 %", may_be_monthly=True),
)
# fmt: on
