"""Chloride diffusivity and its ageing exponent, from the mix."""

import numpy as np

from coverlife.physics.declare import Array, Valid, model
from coverlife.physics.quantities import DAYS_PER_YEAR

M2_PER_S = 1e6 * DAYS_PER_YEAR * 86400  # in mm²/yr
CM2_PER_S = 1e-4 * M2_PER_S


@model(
    "diffusivity",
    source="Papadakis et al. 1996",
    evidence="secondary",
    valid=(Valid("water_cement", 0.27, 1, "below w/c 0.27 it gives no diffusion", required=True),),
)
def papadakis(water_cement: Array, aggregate_cement: Array) -> Array:
    """The diffusivity of Portland cement concrete, from the porosity of its paste.

    0.15·1.6e-5·(1+3.16w)/(1+3.16w+3.16a/2.6)·((3.16w−0.85)/(1+3.16w))³ cm²/s.
    w and a are the water/cement and aggregate/cement ratios.
    """
    paste = 1 + 3.16 * water_cement
    paste_share = paste / (paste + 3.16 / 2.6 * aggregate_cement)
    porosity = np.maximum(3.16 * water_cement - 0.85, 0) / paste
    return 0.15 * 1.6e-5 * CM2_PER_S * paste_share * porosity**3


@model("diffusivity", source="Life-365", evidence="secondary")
def life365(water_cement: Array, silica_fume: Array) -> Array:
    """The diffusivity at 28 days, from the water/cement ratio and the silica fume.

    10^(−12.06+2.40w)·exp(−0.165·SF) m²/s, with SF in % of binder.
    """
    return M2_PER_S * 10 ** (-12.06 + 2.40 * water_cement) * np.exp(-0.165 * silica_fume)


@model("ageing_exponent", name="life365", source="Life-365", evidence="secondary")
def life365_exponent(fly_ash: Array, slag: Array) -> Array:
    """How fast the diffusivity falls with age, from the fly ash FA and slag SG in the binder.

    0.2 + 0.4·(FA/50 + SG/70), at most 0.6, with both in % of binder.
    """
    return np.minimum(0.2 + 0.4 * (fly_ash / 50 + slag / 70), 0.6)
