"""A plugin with a limit state, a quantity and a model of its own."""

import coverlife

stain_delay = coverlife.Quantity("stain_delay", unit="yr", default=5)


@coverlife.limit_state(label="rust staining", target_pf=0.2)
def staining(initiation_time, stain_delay):
    return initiation_time + stain_delay


@coverlife.model("diffusivity")
def from_mix(water_cement):
    return 160 * water_cement**3
