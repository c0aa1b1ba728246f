"""What is done to a structure at some age, and the cracks that it has from the start."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from coverlife.physics.clocks import Clock
from coverlife.physics.declare import Array, Step, by_lot, step
from coverlife.physics.sample_arrays import Flags

LAYER = ("replaced_depth", "added_cover")
SWITCHES = (*LAYER, "coating_cover", "sealed_share")  # a cell is treated if one can exceed 0
TIMES = ("treatment_delay", "treatment_age")
IN_LAYER = {"diffusivity": "layer_diffusivity", "ageing_exponent": "layer_ageing_exponent"}
INPUTS = (*TIMES, *SWITCHES, *IN_LAYER.values(), "coating_life")
CRACKS = ("cracked_share", "crack_factor")


@dataclass(eq=False)
class Treatment:
    """As it is at each spot. Lengths are in mm."""

    age: Array
    speed_before: Array | float = 1.0  # the factor on every rate, which is above 1 under a crack
    speed_after: Array | float = 1.0
    coating: Array | float = 0.0  # the thickness of sound old concrete that resists as much
    coating_life: Array | float = 0.0
    replaced_depth: Array | float = 0.0
    added_cover: Array | float = 0.0
    layer_clock: Clock | None = None  # which starts at the treatment

    @property
    def coating_end(self) -> Array:
        return self.age + self.coating_life * (self.coating > 0)

    @property
    def acts(self) -> Flags:
        layered = np.greater(self.replaced_depth + self.added_cover, 0)
        return layered | (self.coating_end > self.age) | (self.speed_after != self.speed_before)


@step()
def _nothing() -> None:
    """Stands for a part that a cell lacks, so that its inputs are not asked for."""


@by_lot
@step()
def _is_cracked(cracked_share: Array, lot: Array) -> Array:
    return ndtr(lot) < cracked_share


@by_lot
@step()
def _is_sealed(sealed_share: Array, lot: Array) -> Array:
    return ndtr(lot) < sealed_share


@step()
def _speed(_is_cracked: Array, crack_factor: Array) -> Array:
    return np.where(_is_cracked, crack_factor, 1.0)


@step()
def _speed_after_sealing(_speed: Array, _is_sealed: Array) -> Array:
    return np.where(_is_sealed, 1.0, _speed)


@step()
def _coating(coating_cover: Array, coating_life: Array) -> tuple[Array, Array]:
    return coating_cover, coating_life


def layer_step(name: str) -> str:
    return f"_layer_{name}"


def layer_steps(clocks: Iterable[str], steps: Mapping[str, Step]) -> dict[str, Step]:
    """These clocks and the steps behind them, reading the layer's inputs for the concrete's."""
    found: dict[str, Step] = {}

    def in_layer(name: str) -> str:
        if name not in steps:
            return IN_LAYER.get(name, name)
        reads, own = tuple(map(in_layer, steps[name].arguments)), layer_step(name)
        if reads == steps[name].arguments:
            return name
        found[own] = replace(steps[name], name=own, quantity=own, reads=reads)
        return own

    for clock in clocks:
        in_layer(clock)
    return found
