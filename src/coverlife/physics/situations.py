"""A model of initiation beyond its closed form: in a shape, built up, cracked or treated."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from coverlife.physics.build_up import BuildUp
from coverlife.physics.carbonation import Front, TreatedFront
from coverlife.physics.clocks import Clock
from coverlife.physics.declare import Array, Model
from coverlife.physics.ingress import Ingress
from coverlife.physics.sample_arrays import flattened
from coverlife.physics.shapes import Shape
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.physics.treatment import COATING, LAYER, Treatment, layer_step

_NOTHING = "_nothing"
CHLORIDES = ("surface_chloride", "initial_chloride", "critical_chloride")


@dataclass(frozen=True)
class Situation:
    """What a cell has that a bare, sound face under a constant surface has not."""

    exposed: bool = False  # to a shape, a build-up or a barrier
    cracked: bool = False
    layered: bool = False
    coated: bool = False
    sealed: bool = False
    unread: frozenset[str] = frozenset()  # of COATING

    @property
    def treated(self) -> bool:
        return self.layered or self.coated or self.sealed

    def parts(self, model: Model) -> tuple[str, ...]:
        """The quantities and steps from which `spots_of` or `front_of` makes the cell's spots."""
        speed = "_speed" if self.cracked else _NOTHING
        own = (speed, *self._treatment(model)) if self.treated else (speed,)
        if model.front:
            return (model.front, *own)
        assert model.clock
        exposure = ("geometry", "build_up") if self.exposed else (_NOTHING, _NOTHING)
        return ("actual_cover", *CHLORIDES, model.clock, *exposure, *own)

    def _treatment(self, model: Model) -> tuple[str, ...]:
        return (
            "treatment_age",
            "_speed_after_sealing" if self.cracked and self.sealed else _NOTHING,
            *(_NOTHING if name in self.unread else name for name in COATING),
            *((*LAYER, layer_step(model.clock)) if self.layered and model.clock else ()),
        )


@dataclass(eq=False)
class UntreatedSpots:
    """The same questions as TreatedSpots answers."""

    ingress: Ingress
    cover: Array
    surface: Array
    initial: Array
    critical: Array

    def initiation(self, until: float) -> Array:
        return self.ingress.age_at(self.cover, self.critical, self.surface, self.initial)

    def profiles(self, depths: Array, ages: Array) -> Array:
        own = flattened(self)[0]
        found = [own.ingress.chloride(depths, age, own.surface, own.initial) for age in ages]
        return np.where(depths < 0, np.nan, found)


def _treatment(speed: Array | None, age: Array, sealed: Array | None, *parts: Any) -> Treatment:
    before = 1.0 if speed is None else speed
    named = zip((*COATING, *LAYER, "layer_clock"), parts, strict=False)
    given = {name: part for name, part in named if part is not None}
    return Treatment(age, before, before if sealed is None else sealed, **given)


def spots_of(
    cover: Array,
    surface: Array,
    initial: Array,
    critical: Array,
    clock: Clock,
    shape: Shape | None,
    build_up: BuildUp | None,
    speed: Array | None,
    *treatment: Any,
) -> UntreatedSpots | TreatedSpots:
    own = (cover, surface, initial, critical)
    if treatment:
        return TreatedSpots(clock, build_up or BuildUp(), _treatment(speed, *treatment), *own)
    clock = clock if speed is None else clock.faster(speed)
    return UntreatedSpots(
        Ingress(clock, shape, build_up) if shape and build_up else Ingress(clock), *own
    )


def front_of(front: Front, speed: Array | None, *treatment: Any) -> Front | TreatedFront:
    if treatment:
        return TreatedFront(front, _treatment(speed, *treatment))
    return front if speed is None else front.faster(speed)


def _by_chloride(until: float, *parts: Any) -> Array:
    return spots_of(*parts).initiation(until)


def initiation_since_renewal(until: float, first: Array, bar_diameter: Array, *parts: Any) -> Array:
    """The age at which each spot starts to rust, counted anew where it was made good."""
    spots = spots_of(*parts)
    assert isinstance(spots, TreatedSpots)
    return spots.initiation_since_renewal(first, bar_diameter, until)


def _by_carbonation(cover: Array, *parts: Any) -> Array:
    return front_of(*parts).age_at(cover)


@cache
def in_situation(closed_form: Model, situation: Situation, until: float) -> Model:
    """Times past `until` need not be right, so long as they are past it."""
    reads = situation.parts(closed_form)
    function: Callable[..., Array] = partial(_by_chloride, until)
    if closed_form.front:
        function, reads = _by_carbonation, ("actual_cover", *reads)
    return replace(closed_form, function=function, reads=reads, powers={}, floor=None)
