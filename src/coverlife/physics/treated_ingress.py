"""Chloride after a treatment, where the salt that is inside already goes on moving.

No closed form covers that, so it is stepped in time on a mesh. Depths count from the old surface,
and are negative in cover that was added. Chloride on the mesh counts from the initial chloride.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, prod, sqrt

import numpy as np

from coverlife.physics.build_up import BuildUp
from coverlife.physics.clocks import Clock
from coverlife.physics.declare import Array
from coverlife.physics.ingress import Ingress, crowded_rule
from coverlife.physics.mesh import STEEL, ImplicitStep, Mesh, Single, depths_of_nodes
from coverlife.physics.sample_arrays import Flags, Positions, flattened, mapped, taken
from coverlife.physics.shapes import Face
from coverlife.physics.treatment import Treatment

LATEST = 1e5  # years. A spot that has not started by then, but will, is given this age.

_PIECE = 16_384  # samples stepped together. With fewer, calling NumPy costs more than the sums.
_FIRST_SPREAD = 0.008  # of the first step, as a share of the steel's depth squared
_GROWTH = 0.3  # of a later step, as a share of the time since the surface last changed
_STAGE = 1 - sqrt(0.5)  # of Alexander's two-stage scheme, which is L-stable and of second order
_GAUSS = 0.5 + np.array([-0.5, 0.5], np.float32) / np.float32(sqrt(3))
_BUILD_UP_RULE = crowded_rule(6)


@dataclass(eq=False)
class TreatedSpots:
    clock: Clock  # of sound old concrete
    build_up: BuildUp
    treatment: Treatment
    cover: Array
    surface: Array
    initial: Array
    critical: Array

    @property
    def untreated(self) -> Ingress:
        return Ingress(self.clock.faster(self.treatment.speed_before), Face(), self.build_up)

    def initiation(self, until: float = LATEST) -> Array:
        """The first age at which the steel has the critical chloride. It is exact up to `until`."""
        spots, shape = flattened(self)
        own = (spots.cover, spots.critical, spots.surface, spots.initial)
        found = np.array(np.broadcast_to(spots.untreated.age_at(*own), prod(shape)))
        rise, drive = (
            spots.critical - spots.initial,
            spots.clock.drive(spots.surface, spots.initial),
        )
        in_time = (found >= spots.treatment.age) & (rise > 0) & (rise < drive)
        least = np.where(spots._only_delays(found), found, 0.0)
        is_open = in_time & spots.treatment.acts & (least <= until)
        found[is_open] = np.maximum(spots._stepped(is_open, until), least[is_open])
        return found.reshape(shape)

    def initiation_since_renewal(self, first: Array, bar_diameter: Array, until: float) -> Array:
        """The ages of `first`, but a spot whose concrete is replaced past its bar starts again."""
        made_good = self.treatment.replaced_depth >= self.cover + bar_diameter
        again = made_good & (first <= self.treatment.age)
        found = np.array(np.broadcast_to(first, np.shape(again)))
        spots = mapped(self, lambda values: np.broadcast_to(values, found.shape)[again])
        found[again] = spots._stepped(np.ones(np.count_nonzero(again), bool), until)
        return found

    def _stepped(self, chosen: Flags, until: float) -> Array:
        """For each chosen one of these flat spots, its first crossing after the treatment."""
        places = np.flatnonzero(chosen)
        if not places.size:
            return np.empty(0)
        pieces = np.array_split(places, ceil(places.size / _PIECE))
        runs = (_Run.of(taken(self, piece), piece.size) for piece in pieces)
        return np.concatenate([run.first_crossing(until) for run in runs])

    def _only_delays(self, untreated: Array) -> Flags:
        """Where the steel cannot start before it would untreated, so that late spots need no steps.

        It can only where old concrete gives way to a faster layer. No clock ever gains speed.
        """
        if (layer := self.treatment.layer_clock) is None:
            return np.ones(untreated.shape, bool)
        slowest, fastest = self.clock.rate_at(untreated), layer.rate_at(np.array(1e-9))
        return np.equal(self.treatment.replaced_depth, 0) | (fastest <= 1.000001 * slowest)

    def profiles(self, depths: Array, ages: Array) -> Array:
        """Over (ages, depths, samples); NaN where there is no concrete. The ages must rise.

        `depths` is over (depths, 1), or over (depths, samples).
        """
        spots, shape = flattened(self)
        run, found = _Run.of(spots, prod(shape)), []
        depths = np.broadcast_to(depths, (len(depths), prod(shape)))
        for age in ages:
            if age <= spots.treatment.age:
                bare = spots.untreated.chloride(
                    depths, np.maximum(age, 1e-9), spots.surface, spots.initial
                )
                found.append(np.where(depths < 0, np.nan, bare))
                continue
            while (run.age < age).any():
                chloride = run.step(np.minimum(run.next_age(), age))[-1]
            found.append(spots.initial + _interpolated(run.depths, chloride, depths))
        return np.array(found)

    def outside(self, age: Array) -> Array:
        risen = np.fmin(age / self.build_up.time, 1.0) if np.any(self.build_up.time) else 1.0
        return self.clock.drive(self.surface, self.initial) * risen

    def at_treatment(self) -> Callable[[Array], Array]:
        """The chloride at a depth in the old concrete: `Ingress.chloride`, made for many depths."""
        age, clock, time = self.treatment.age, self.untreated.clock, self.build_up.time
        spread, rise = clock.at(age), clock.drive(self.surface, self.initial) * (age > 0)
        # The surface rises in parts, and each has spread since its own time.
        parts = [(rise, spread)]
        if np.any(time):
            length, risen = np.minimum(age, time), rise * np.fmin(age / time, 1.0)
            parts = [
                (weight * risen, np.maximum(spread - clock.at(point * length), 0.0))
                for point, weight in _BUILD_UP_RULE
            ]
        return lambda depth: np.sum([own * Face().share(depth, since) for own, since in parts], 0)

    def spreads(self, age: Array) -> tuple[Array, Array]:
        """On the clocks of the old concrete and of the layer, at an age after the treatment."""
        old, layer = self.clock.at(age), self.treatment.layer_clock
        return old, old if layer is None else layer.at(age - self.treatment.age)


@dataclass(eq=False)
class _Run:
    """Some spots on their way from the treatment on. Each has its own mesh and its own steps."""

    spots: TreatedSpots
    depths: Single
    mesh: Mesh
    salt: Single
    at_steel: Array
    age: Array
    old_spread: Array
    layer_spread: Array
    first_step: Array
    in_layer: Flags  # whether the steel is
    resistance: Array  # of the coating, in yr/mm

    @classmethod
    def of(cls, spots: TreatedSpots, count: int) -> "_Run":
        treatment, clock, zeros = spots.treatment, spots.clock, np.zeros(count)
        top, joint = zeros - treatment.added_cover, zeros + treatment.replaced_depth
        steel, age = np.maximum(spots.cover, top + 0.05), zeros + treatment.age
        depth, speed, start = steel - top, treatment.speed_before, spots.spreads(age)
        resistance = zeros + treatment.resistance(clock)
        as_cover = np.fmax(resistance * clock.rate_at(age + 1), 0.0)

        def spreads(years: float) -> Array:
            return speed * np.subtract(spots.spreads(age + years), start)

        finer = np.fmin(np.fmax(np.sqrt(np.divide(*spreads(30))), 0.4), 3.0)
        # Far enough that its being sealed is not felt for a thousand years.
        reach = np.minimum(4 * np.sqrt(spreads(1000)[0]), 40 * (finer * depth + as_cover))
        far = np.maximum(joint, steel) + np.maximum(reach, 3 * depth)
        depths = depths_of_nodes(*(x.astype(np.float32) for x in (top, joint, steel, far, finer)))

        wanted = _FIRST_SPREAD * depth**2 / speed
        first_step = clock.age_at(start[0] + wanted) - age
        if treatment.layer_clock is not None:
            # Where the steel is near the joint, its chloride soon peaks.
            near = np.clip(2 * np.abs(steel - joint) / depth, 0.4, 1.0) ** 2
            first_step = np.fmin(near * first_step, treatment.layer_clock.age_at(wanted))
        first_step = np.fmin(np.fmax(first_step, 1e-3), 5.0)
        in_layer = joint >= steel
        old_chloride = spots.at_treatment()
        at_steel = np.where(in_layer, -spots.initial, old_chloride(np.maximum(steel, 0.0)))
        salt = _salt_at_treatment(spots, old_chloride, depths, joint.astype(np.float32))
        mesh = Mesh.of(depths, joint)
        return cls(
            spots, depths, mesh, salt, at_steel, age, *start, first_step, in_layer, resistance
        )

    def first_crossing(self, until: float) -> Array:
        run, found = self, np.full(self.age.size, LATEST)
        places, going = np.arange(found.size), np.ones(found.size, bool)
        while going.any():
            if going.mean() < 0.7:  # picking out costs about as much as a step
                kept = np.flatnonzero(going)
                run, places, going = taken(run, kept), places[kept], going[kept]
            before, start = run.at_steel, run.age
            stage = run.step(run.next_age())[0][STEEL]
            gap = run.spots.critical - run.spots.initial - before
            share = _share_of_step(gap, stage - before, run.at_steel - before)
            # Salt that flows back into the layer comes with a jump, and has no peak that counts.
            share[run.in_layer & (run.at_steel - before < gap)] = np.inf
            if (now := np.flatnonzero(going & (share <= 1))).size:
                found[places[now]] = run._age_within(now, start[now], share[now])
            going &= ~(share <= 1) & (run.age < min(until, LATEST))
        return found

    def next_age(self) -> Array:
        """Steps grow, and begin again when the coating ends. One ends with the build-up."""
        treatment, full = self.spots.treatment, self.spots.build_up.time
        coated = self.age < treatment.coating_end
        since = self.age - np.where(coated, treatment.age, treatment.coating_end)
        end = self.age + np.maximum(self.first_step, _GROWTH * since)
        end = np.where(coated, np.minimum(end, treatment.coating_end), end)
        return np.where(self.age < full, np.minimum(end, full), end) if np.any(full) else end

    def step(self, end: Array) -> tuple[Single, Single]:
        """Moves on to these ages. Returns the chloride after each of the two stages."""
        spots, start, treatment = self.spots, self.age, self.spots.treatment
        lasting, now = end <= treatment.coating_end, spots.spreads(end)
        part = _STAGE * np.where(lasting, treatment.speed_sealed, treatment.speed_before)
        old, layer = part * (now[0] - self.old_spread), part * (now[1] - self.layer_spread)
        self.old_spread, self.layer_spread = now
        surface = np.where(lasting, np.fmin(part * (end - start) / self.resistance, 1e12), 1e12)
        implicit = ImplicitStep(self.mesh, old, layer if treatment.layer_clock else None, surface)
        first = implicit.chloride(self.salt, spots.outside(start + _STAGE * (end - start)))
        gained = self.mesh.stored(first)
        gained -= self.salt
        gained *= (1 - _STAGE) / _STAGE
        gained += self.salt
        second = implicit.chloride(gained, spots.outside(end))
        self.salt, self.age, self.at_steel = self.mesh.stored(second), end, second[STEEL]
        return first, second

    def _age_within(self, which: Positions, start: Array, share: Array) -> Array:
        """At a share of the last step, by the clock of the concrete around the steel."""
        end, spots = self.age[which], taken(self.spots, which)

        def by(clock: Clock, origin: Array | float) -> Array:
            low, high = clock.at(start - origin), clock.at(end - origin)
            return origin + clock.age_at(low + share * (high - low))

        age = by(spots.clock, 0.0)
        if layer := spots.treatment.layer_clock:
            age = np.where(self.in_layer[which], by(layer, spots.treatment.age), age)
        return np.fmin(np.fmax(age, start), end)


def _share_of_step(gap: Array, in_stage: Array, in_step: Array) -> Array:
    """Where a parabola first rises by `gap`; above 1 or NaN if it does not in this step.

    It fits both ends and the slope at the second, so it sees a peak between them.
    """
    slope = (in_step - (1 - _STAGE) / _STAGE * in_stage) / _STAGE
    linear, square = 2 * in_step - slope, slope - in_step
    share = 2 * gap / np.maximum(linear + np.sqrt(linear**2 + 4 * square * gap), 0.0)
    return np.where(gap <= 0, 0.0, np.where(in_step >= gap, np.fmin(share, 1.0), share))


def _salt_at_treatment(
    spots: TreatedSpots, old_chloride: Callable[[Array], Array], depths: Single, joint: Single
) -> Single:
    """For each node, by Gauss's rule over the part of each element that the salt has reached."""
    reached = 5 * np.sqrt(spots.untreated.clock.at(spots.treatment.age)).astype(np.float32)
    upper, length = depths[:-1], np.diff(depths, axis=0)
    is_old = depths[1:] > joint
    salt = np.zeros_like(depths)
    if np.any(spots.initial):  # the layer lacks even that
        lacking = length * ~is_old * np.asarray(spots.initial / 2, np.float32)
        salt[:-1] -= lacking
        salt[1:] -= lacking
    wet = np.clip(reached - upper, 0, length) * is_old
    for i in np.flatnonzero(wet.any(axis=1)):
        inside = _GAUSS[:, None] * wet[i]
        parts = old_chloride(np.maximum(upper[i] + inside, 0.0, dtype=float)) * (wet[i] / 2)
        lower = (parts * inside).sum(axis=0) / np.maximum(length[i], 1e-9)
        salt[i] += parts.sum(axis=0) - lower
        salt[i + 1] += lower
    return salt


def _interpolated(nodes: Single, values: Single, depths: Array) -> Array:
    after = (nodes[:, None] < depths).sum(axis=0).clip(1, len(nodes) - 1)
    upper, lower = (np.take_along_axis(nodes, i, axis=0) for i in (after - 1, after))
    above, below = (np.take_along_axis(values, i, axis=0) for i in (after - 1, after))
    share = np.clip((depths - upper) / np.maximum(lower - upper, 1e-9), 0.0, 1.0)
    return np.where(depths < nodes[0] - 1e-3, np.nan, above + share * (below - above))
