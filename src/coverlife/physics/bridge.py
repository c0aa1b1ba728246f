"""Flexural failure of a simply supported slab bridge under growing traffic (CEIJ 2014).

Moments are in kN·m and weights in kN. The span and the width are in m; depths are in mm.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from math import ceil

import numpy as np
from scipy.special import log_ndtr, ndtr

from coverlife.physics.declare import Array, LimitState, Valid, model, step
from coverlife.physics.distributions import Moments
from coverlife.physics.laws import CorrosionLaw
from coverlife.physics.tabulated import Tabulated

GRAVITY = 9.80665
AXLE_SPACING = 4.27

_DUCTILE = Valid(
    "share_of_balanced_steel",
    0,
    1,
    "the section is over-reinforced, so the concrete crushes before the steel yields and the "
    "capacity is overestimated",
)


@dataclass(eq=False)
class Capacity:
    """The bending moment that the deck carries, as a function of its age in years."""

    at: Callable[[float], Array]

    def scaled(self, factor: Array) -> "Capacity":
        return Capacity(lambda age: factor * self.at(age))


def steel_left(law: CorrosionLaw, initiation: Array, diameter: Array, age: float) -> Array:
    """The share of a bar's section that remains."""
    penetration = law.penetration(np.maximum(age - initiation, 0.0))
    return np.fmax(1 - penetration * (2 / diameter), 0.0) ** 2


@step()
def effective_depth(slab_depth: Array, actual_cover: Array, bar_diameter: Array) -> Array:
    return np.maximum(slab_depth - actual_cover - bar_diameter / 2, 0.0)


@step()
def yield_force(bar_count: Array, bar_diameter: Array, yield_strength: Array) -> Array:
    """As·fy of the sound bars, in kN."""
    return bar_count * np.pi / 4000 * bar_diameter**2 * yield_strength


@step()
def lever_loss(yield_force: Array, compressive_strength: Array, width: Array) -> Array:
    """As·fy/(1.7·fc·b): half the depth of the sound section's stress block, in mm."""
    return np.fmax(yield_force / (1.7 * compressive_strength * width), 0.0)


@step()
def share_of_balanced_steel(
    lever_loss: Array, effective_depth: Array, yield_strength: Array, compressive_strength: Array
) -> Array:
    """Above 1, the steel (200 GPa) has not yielded when the concrete reaches a strain of 0.003."""
    block_share = np.clip(0.85 - 0.05 * (compressive_strength - 28) / 7, 0.65, 0.85)
    balanced_block = block_share * effective_depth * 600 / (600 + yield_strength)
    return np.fmax(2 * lever_loss / balanced_block, 0.0)


def _moment(force: Array, depth: Array, loss: Array) -> Array:
    # No steel in concrete of no strength meets as 0·inf, and carries nothing.
    return np.fmax(force * (depth - loss), 0.0) * 1e-3


@model("flexural_capacity", source="CEIJ 2014", evidence="printed", valid=(_DUCTILE,))
def section(
    yield_force: Array,
    effective_depth: Array,
    lever_loss: Array,
    corrosion_rate: CorrosionLaw,
    initiation_time: Array,
    bar_diameter: Array,
) -> Capacity:
    """The bending strength of the slab, with the steel As that even corrosion has left.

    As·fy·(d − As·fy/(1.7·fc·b)) in kN·m. d = slab depth − c − φ/2, and b is the width.
    """

    def at(age: float) -> Array:
        left = steel_left(corrosion_rate, initiation_time, bar_diameter, age)
        return _moment(yield_force * left, effective_depth, lever_loss * left)

    return Capacity(at)


def stewart_pitting_factor(bar_diameter: float) -> tuple[float, float]:
    """The mean and the CV of Stewart's Gumbel law, for 100 mm of a bar of this diameter in mm.

    It is known for bars of 10 and of 27 mm. A bar between them takes the deeper pits.
    """
    return (5.65, 0.22) if bar_diameter <= 10 else (7.1, 0.17)


def pit_share(depth: Array) -> Array:
    """The share of a bar's section that a pit takes, at this share of its diameter."""
    taken = depth**2 * np.arccos(depth) + (np.arcsin(depth) - depth * np.sqrt(1 - depth**2)) / 2
    return taken * (4 / np.pi)


def pitted_steel_left(
    law: CorrosionLaw, initiation: Array, diameter: Array, factor: Array, age: float
) -> Array:
    """The share of a bar's section that remains at its pit."""
    even = law.penetration(np.maximum(age - initiation, 0.0)) / diameter
    pit = pit_share(np.fmin(np.fmax(factor * even, 0.0), 1.0))
    return np.clip(1 - pit, 0.0, np.fmax(1 - 2 * even, 0.0) ** 2)


@model("flexural_capacity", source="Val and Melchers", evidence="secondary", valid=(_DUCTILE,))
def pitting(
    yield_force: Array,
    effective_depth: Array,
    lever_loss: Array,
    corrosion_rate: CorrosionLaw,
    initiation_time: Array,
    bar_diameter: Array,
    pitting_factor: Array,
    yield_loss: Array,
) -> Capacity:
    """The bending strength of `section`, with a pit in each bar that also weakens its steel.

    The pit's depth p is the pitting factor times the even penetration, at most φ. It takes
    p²·acos(p/φ) + (φ²/4)·acos(1 − 2p²/φ²) − (p/2)·√(φ² − p²), or the even loss if that is more.
    One factor serves all the bars of a sample, which overstates the tail. Stewart's Gumbel laws
    for 100 mm of bar have a mean of 5.65 and a CV of 0.22 for 10 mm bars, and 7.1 and 0.17 for
    27 mm. Longer bars have deeper pits. Where chloride starts the rust this is the default model,
    with the law for 27 mm unless the bars are of 10 mm or less.
    """

    def at(age: float) -> Array:
        left = pitted_steel_left(corrosion_rate, initiation_time, bar_diameter, pitting_factor, age)
        strong = left * np.maximum(1 - 100 * yield_loss * (1 - left), 0.0)
        return _moment(yield_force * strong, effective_depth, lever_loss * strong)

    return Capacity(at)


@model(
    "flexural_capacity",
    source="Li's deterioration function, named in CEIJ 2014",
    evidence="unverified",
    valid=(_DUCTILE,),
)
def li_deterioration(
    yield_force: Array,
    effective_depth: Array,
    lever_loss: Array,
    initiation_time: Array,
    deterioration_rate: Array,
    deterioration_cv_growth: Array,
    deterioration_cv: Array,
    deterioration_scatter: Array,
) -> Capacity:
    """The sound slab's bending strength, lowered by a factor that falls after initiation.

    The factor is normal, with mean exp(−γτ) and CV δτ + V0. It is 1 before initiation and never
    below 0. No constants were found for γ, δ and V0: they are the user's.
    It changes the capacity only; cracking follows the corrosion rate.
    """
    sound = _moment(yield_force, effective_depth, lever_loss)

    def at(age: float) -> Array:
        years = np.maximum(age - initiation_time, 0.0)
        cv = deterioration_cv_growth * years + deterioration_cv * (age >= initiation_time)
        scatter = np.maximum(1 + cv * deterioration_scatter, 0.0)
        return sound * np.exp(-deterioration_rate * years) * scatter

    return Capacity(at)


@step()
def dead_moment(
    slab_depth: Array,
    concrete_density: Array,
    asphalt_depth: Array,
    asphalt_density: Array,
    width: Array,
    span: Array,
) -> Array:
    mass_per_area = (slab_depth * concrete_density + asphalt_depth * asphalt_density) / 1000
    return mass_per_area * GRAVITY / 1000 * width * span**2 / 8


@step()
def truck_lever(span: Array, impact_factor: Array) -> Array:
    """The largest moment for each kN of an HS20 truck, whose axles share it 1:4:4, in m.

    It lies under one heavy axle alone, under one of the two, or under the middle of all three.
    """
    one = 4 / 9 * span / 4
    two = 8 / 9 * np.maximum(span - AXLE_SPACING / 2, 0.0) ** 2 / (4 * span)
    three = np.maximum(span - AXLE_SPACING / 3, 0.0) ** 2 / (4 * span) - AXLE_SPACING / 9
    return impact_factor * np.fmax(one, np.fmax(two, three))


@dataclass(eq=False)
class Collapse:
    """Each sample's chance of collapse, with the trucks integrated out instead of drawn."""

    capacity: Capacity
    dead_moment: Array
    lever: Array
    truck: Moments
    trucks: Array
    weight_growth: Array
    traffic_growth: Array

    def by_year(self, years: int) -> Iterator[Array]:
        """The probability of collapse by the end of years 1, 2, ...

        The heaviest of N trucks has the CDF Φ((w − μ)/σ)^N. Years are independent.
        """
        hazard = np.zeros(())
        for year in range(1, years + 1):
            spare = self.capacity.at(year) - self.dead_moment
            per_truck = self.lever * (1 + self.weight_growth) ** year
            # For trucks of one weight the score is ±inf, or 0/0 where it is just carried.
            score = np.fmin((spare / per_truck - self.truck.mean) / self.truck.sd, np.inf)
            trucks = self.trucks * (1 + self.traffic_growth) ** year
            hazard = hazard + trucks * overload_rate(score)
            if not np.min(spare) > 0:
                hazard = np.where(spare > 0, hazard, np.inf)
            yield 0.0 - np.expm1(-hazard)

    def by_age(self, age: float) -> Array:
        before = after = np.zeros(())
        for probability in self.by_year(ceil(age)):
            before, after = after, probability
        return after - (ceil(age) - age) * (after - before)


@cache
def _log_overload_rate() -> Tabulated:
    return Tabulated(lambda score: np.log(-log_ndtr(score)), -60, 36, 2048)


def overload_rate(score: Array) -> Array:
    """−ln Φ(score), to a relative 1e-7, in a third of SciPy's time. It is 0 from a score of 36."""
    return np.exp(_log_overload_rate()(score)) * (score < 36)


@step()
def collapse(
    flexural_capacity: Capacity,
    dead_moment: Array,
    truck_lever: Array,
    truck_weight: Moments,
    trucks_per_year: Array,
    truck_weight_growth: Array,
    traffic_growth: Array,
) -> Collapse:
    return Collapse(
        flexural_capacity,
        dead_moment,
        truck_lever,
        truck_weight,
        trucks_per_year,
        truck_weight_growth,
        traffic_growth,
    )


COLLAPSE = LimitState(
    "collapse", "collapse", label="collapse", target_pf=float(ndtr(-3.8)), counted=False
)
