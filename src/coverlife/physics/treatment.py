"""What is done to a structure at some age, and the cracks that it has from the start."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from coverlife.physics.clocks import Clock
from coverlife.physics.declare import Array, Step, by_lot, step
from coverlife.physics.sample_arrays import Flags

LAYER = ("replaced_depth", "added_cover")
COATS = ("coating_cover", "coating_resistance")  # two ways to say how much a coating resists
COATING = (*COATS, "coating_life", "coating_reference_age")
SWITCHES = (*LAYER, *COATS, "sealed_share")  # a cell is treated if one can exceed 0
TIMES = ("treatment_delay", "treatment_age")
IN_LAYER = {name: f"layer_{name}" for name in ("diffusivity", "ageing_exponent", "reference_age")}
INPUTS = (*TIMES, *LAYER, *COATING, "sealed_share", *IN_LAYER.values())
CRACKS = ("cracked_share", "crack_factor")

# The events that start again where a spot is made good. Lost steel stays lost, so no others do.
RENEWED_EVENTS = ("initiation_time", "cracking_time", "wide_cracking_time")
# In mm, where a study gives no bar_diameter. The Concrete Society lists ten standard sizes from 6
# to 50 mm, and this is the thicker of the middle two.
USUAL_BAR = 20.0
YOUNGEST_REFERENCE = 1.0  # years. An ageing clock's rate grows without bound towards the age of 0.
FOR_GOOD = 1e9  # years


@dataclass(eq=False)
class Treatment:
    """As it is at each spot. Lengths are in mm, and the names are those of the quantities."""

    age: Array
    speed_before: Array | float = 1.0  # the factor on every rate, which is above 1 under a crack
    speed_sealed: Array | float = 1.0  # the same, until `coating_end`
    coating_cover: Array | float = 0.0
    coating_life: Array | float = FOR_GOOD  # of the seal too
    replaced_depth: Array | float = 0.0
    added_cover: Array | float = 0.0
    layer_clock: Clock | None = None  # which starts at the treatment
    coating_resistance: Array | float = 0.0
    coating_reference_age: Array | float = YOUNGEST_REFERENCE

    @property
    def is_coated(self) -> Flags:
        return np.greater(self.coating_cover + self.coating_resistance, 0)

    @property
    def coating_end(self) -> Array:
        """The age at which the coating and the seal are gone."""
        is_sealed = np.not_equal(self.speed_sealed, self.speed_before)
        return self.age + self.coating_life * (self.is_coated | is_sealed)

    @property
    def acts(self) -> Flags:
        return np.greater(self.replaced_depth + self.added_cover, 0) | (self.coating_end > self.age)

    def resistance(self, old_concrete: Clock) -> Array:
        """The coating's resistance to chloride in yr/mm, which it keeps for as long as it lasts."""
        rate = old_concrete.rate_at(np.asarray(self.coating_reference_age))
        return self.coating_resistance + np.fmax(self.coating_cover / np.abs(rate), 0.0)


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


def first_reached(if_left: Array, since_renewal: Array, treatment_age: Array) -> Array:
    """The first age of an event that follows initiation. Cleaned steel is no longer on its way."""
    return np.where(if_left <= treatment_age, if_left, since_renewal)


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
