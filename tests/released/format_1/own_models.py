"""A plugin for format 1. Some of its names are those of models and quantities built in later."""

import numpy as np

import coverlife

build_up_time = coverlife.Quantity("build_up_time", unit="days", default=3650)
ingress = coverlife.Quantity("ingress", unit="m", default=500)


@coverlife.model(
    "surface_chloride",
    chloride_unit="kg/m3",
    valid=(coverlife.Valid("distance", 0, 2000, "it was surveyed no further"),),
)
def decay(distance, ingress):
    return 3 * np.exp(-distance / ingress)


@coverlife.model("initiation_time")
def life365(critical_spread, diffusivity, build_up_time):
    return critical_spread / diffusivity + build_up_time / 730.5


class Steady(coverlife.CorrosionLaw):
    def __init__(self, size):
        self.size = size

    def current(self, years):
        return self.size + 0 * years

    def penetration(self, years):
        return 0.0116 * self.size * years


@coverlife.model("corrosion_rate")
def steady(corrosion_current):
    return Steady(corrosion_current)


@coverlife.model("flexural_capacity")
def pitting(initiation_time):
    return coverlife.Capacity(lambda age: 700 * np.exp(-np.maximum(age - initiation_time, 0) / 80))
