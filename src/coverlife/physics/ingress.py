"""Chloride at any depth and age, from a clock, a shape and a build-up.

Diffusion is linear, so the share of its final rise that the chloride at the depth x has made is

    F(t) = ∫ S(x, τ(t) − τ(s)) dg(s),   over s from 0 to t.

F only rises, so the age at which it reaches a given share is one root, and needs no mesh.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import prod

import numpy as np

from coverlife.physics.build_up import BuildUp
from coverlife.physics.clocks import Clock
from coverlife.physics.declare import Array
from coverlife.physics.sample_arrays import Positions, flattened, taken
from coverlife.physics.shapes import Face, Shape

_LATEST = 1e300  # years
_PIECE = 8192  # samples solved together, so that their arrays stay in the cache
_TOLERANCES = {"xatol": 1e-4, "xrtol": 0.0, "fatol": 2e-5}


def crowded_rule(count: int) -> list[tuple[float, float]]:
    """Gauss points on [0, 1], crowded at both ends: a young clock races, and new salt is steep."""
    points, weights = np.polynomial.legendre.leggauss(count)
    v = (points + 1) / 2
    return list(zip(v * v * (3 - 2 * v), 3 * weights * v * (1 - v), strict=True))


_RULE = crowded_rule(12)


@dataclass(eq=False)
class _Spots:
    """Samples in flat arrays, each with its depth below the convection zone."""

    clock: Clock
    shape: Shape
    build_up: BuildUp
    depth: Array
    full: Array  # the age at which the surface has built up
    given: Array  # the age or the share that is asked about

    def __getitem__(self, kept: Positions | slice) -> "_Spots":
        return taken(self, kept)

    def share(self, age: Array) -> Array:
        spread, steps = self.clock.at(age), self.build_up.time == 0
        if np.all(steps):
            return self.shape.share(self.depth, spread)
        end, barrier = np.minimum(age, self.full), self.build_up
        bare_from = np.broadcast_to(barrier.applications * barrier.life, end.shape)
        total = np.zeros(end.shape)
        # The rate jumps at each application, so each is integrated on its own.
        if (on := np.flatnonzero(bare_from < end)).size:
            total[on] = self[on]._integral(spread[on], bare_from[on], end[on], 0.0)
        for number in range(int(np.max(barrier.applications))):
            start = np.broadcast_to(number * barrier.life, end.shape)
            if not (on := np.flatnonzero((start < end) & (number < barrier.applications))).size:
                break
            own = self[on]
            stop = np.minimum(start[on] + own.build_up.life, end[on])
            total[on] += own._integral(spread[on], start[on], stop, own.build_up.efficiency)
        share = np.minimum(total / barrier.time, 1.0)
        return (
            np.where(steps, self.shape.share(self.depth, spread), share) if np.any(steps) else share
        )

    def _integral(
        self, spread: Array, start: Array, stop: Array, efficiency: Array | float
    ) -> Array:
        """∫ S·(1 − e) ds, where e falls from `efficiency` at the start."""
        length, total = stop - start, np.zeros(spread.shape)
        fading = efficiency * length / self.build_up.life
        for point, weight in _RULE:
            since = np.maximum(spread - self.clock.at(start + point * length), 0.0)
            total += self.shape.share(self.depth, since) * (
                weight * (1 - efficiency + point * fading)
            )
        return total * length

    def age(self) -> Array:
        share, clock = self.given, self.clock
        least, most = self.shape.spread_bounds(self.depth, share)
        sudden = self.build_up.time == 0
        early = np.maximum(clock.age_at(least), self.build_up.age_at(share))
        late = np.maximum(clock.age_at(most + np.where(sudden, 0.0, clock.at(self.full))), early)
        found = np.where(self.depth > 0, late, self.build_up.age_at(share))
        if (on := np.flatnonzero((early < found) & (early < _LATEST))).size:
            found[on] = self[on]._root(early[on], found[on])
        return found

    def _root(self, early: Array, late: Array) -> Array:
        from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

        def straightened(share: Array) -> Array:
            """Near to linear in the logarithm of age, which spares iterations."""
            share = np.clip(share, 1e-300, 1 - 1e-16)
            return -np.log(-np.log(share))

        def excess(log_age: Array, positions: Array) -> Array:
            own = self if positions.size == early.size else self[positions.astype(np.intp)]
            return straightened(own.share(np.exp(log_age))) - straightened(own.given)

        ends = np.log(np.clip([early, late], 1 / _LATEST, _LATEST))
        root = find_root(excess, tuple(ends), args=(np.arange(early.size),), tolerances=_TOLERANCES)
        # With no change of sign the root is at one end, to within the quadrature's error.
        at_end = np.where(root.f_bracket[0] >= 0, early, late)
        return np.where(root.status == 0, np.exp(root.x), at_end)


@dataclass(eq=False)
class Ingress:
    clock: Clock
    shape: Shape = field(default_factory=Face)
    build_up: BuildUp = field(default_factory=BuildUp)

    def chloride(self, depth: Array, age: Array, surface: Array, initial: Array) -> Array:
        """In the unit of `surface` and `initial`, at an age above 0."""
        if np.any(self.build_up.time):
            share = self._each(
                depth, age, lambda s: s.share(np.broadcast_to(s.given, s.depth.shape))
            )
        else:
            shape, below = self._below_convection(depth)
            share = shape.share(below, self.clock.at(age))
        return initial + self.clock.drive(surface, initial) * share

    def age_at(self, depth: Array, level: Array, surface: Array, initial: Array) -> Array:
        """When the chloride at a depth reaches a level: 0 if it starts there, +inf if never."""
        rise, drive = level - initial, self.clock.drive(surface, initial)
        in_reach = (rise > 0) & (rise < drive)
        age = self._each(depth, np.where(in_reach, rise / drive, 0.5), _Spots.age)
        return np.where(in_reach, age, np.where(rise <= 0, 0.0, np.inf))

    def _below_convection(self, depth: Array) -> tuple[Shape, Array]:
        skin = self.clock.convection_depth
        return self.shape.less(skin), np.maximum(depth - skin, 0.0)

    def _each(self, depth: Array, given: Array, function: Callable[[_Spots], Array]) -> Array:
        shape, below = self._below_convection(depth)
        spots = _Spots(self.clock, shape, self.build_up, below, self.build_up.age_at(1.0), given)
        spots, whole = flattened(spots)
        size = prod(whole)
        spots.depth, spots.given = (np.broadcast_to(x, size) for x in (spots.depth, spots.given))
        starts = range(0, size, _PIECE)
        return np.concatenate([function(spots[i : i + _PIECE]) for i in starts]).reshape(whole)
