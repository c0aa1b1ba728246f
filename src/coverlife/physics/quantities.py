"""The built-in quantities.

A quantity's position is its column of the sample, so this list is append-only: moving an
entry changes every result. Sobol' points are best in their first columns.
Plausible ranges of chlorides are in kg/m3.
"""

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
)
# fmt: on
