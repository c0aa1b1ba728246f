"""A treated spot by plain finite volumes on a fine mesh: an independent answer for the solver."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import solve_banded
from scipy.special import erfc


@dataclass
class Spot:
    """The clocks are functions from an age to a spread. Depths count from the old surface."""

    clock: Callable
    cover: float
    surface: float
    critical: float
    age: float
    initial: float = 0.0
    build_up: float = 0.0
    replaced: float = 0.0
    added: float = 0.0
    layer_clock: Callable = lambda age: age
    resistance: float = 0.0  # of a coating, in yr/mm
    coating_life: float = np.inf  # of a seal too
    speed_before: float = 1.0
    speed_sealed: float = 1.0

    def before(self, depths, age):
        """The untreated chloride, as a sum over many small rises of the surface."""
        if age == 0:
            return np.full(np.shape(depths), self.initial)
        edges = min(age, self.build_up) * np.linspace(0, 1, 401 if self.build_up else 2) ** 2
        rises = np.diff(edges) / self.build_up if self.build_up else np.ones(1)
        since = self.speed_before * (self.clock(age) - self.clock((edges[1:] + edges[:-1]) / 2))
        shares = erfc(np.maximum(depths, 0)[..., None] / 2 / np.sqrt(since)) @ rises
        return self.initial + (self.surface - self.initial) * shares

    def at_steel(self, until, steps=500):
        """The ages from the treatment on, and the steel's chloride at each."""
        edges = self._edges(until)
        middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        is_new = middles < self.replaced
        chloride = np.where(is_new, 0.0, self.before(middles, self.age))
        end = min(self.age + self.coating_life, until)
        crowded = np.linspace(0, 1, steps + 1) ** 2.5
        ages = np.unique([a + (b - a) * crowded for a, b in ((self.age, end), (end, until))])
        found = [np.interp(self.cover, middles, chloride)]
        for start, stop in pairwise(ages):
            # Backward Euler, extrapolated from one step and two halves.
            half, own = (start + stop) / 2, (widths, is_new, start < end)
            halves = self._step(self._step(chloride, start, half, *own), half, stop, *own)
            chloride = 2 * halves - self._step(chloride, start, stop, *own)
            found.append(np.interp(self.cover, middles, chloride))
        return ages, np.array(found)

    def initiation(self, until):
        """The first crossing after the treatment; inf if it does not by `until`."""
        ages, chloride = self.at_steel(until)
        if not (after := np.argmax(chloride >= self.critical)):
            return np.inf
        pair = slice(after - 1, after + 1)
        return np.interp(self.critical, chloride[pair], ages[pair])

    def _edges(self, until):
        deep = 1.5 * max(self.cover, self.replaced)
        far = 7 * np.sqrt(self.speed_before * self.clock(until))
        parts = [
            np.linspace(low, high, 8 + int((high - low) / 0.25))
            for low, high in ((-self.added, self.replaced), (self.replaced, deep))
        ]
        return np.unique(np.concatenate([*parts, deep - 10 + np.geomspace(10, 10 + far, 200)[1:]]))

    def _step(self, chloride, start, stop, widths, is_new, lasting):
        speed = self.speed_sealed if lasting else self.speed_before
        old = speed * (self.clock(stop) - self.clock(start))
        layer = self.layer_clock(stop - self.age) - self.layer_clock(start - self.age)
        resistance = widths / 2 / np.maximum(np.where(is_new, speed * layer, old), 1e-30)
        links = 1 / (resistance[1:] + resistance[:-1])
        inlet = 1 / (resistance[0] + lasting * self.resistance / speed / (stop - start))
        risen = min(stop / self.build_up, 1) if self.build_up else 1
        known = widths * chloride
        known[0] += inlet * (self.initial + (self.surface - self.initial) * risen)
        centre = widths + np.r_[inlet, links] + np.r_[links, 0]
        bands = np.array([np.r_[0, -links], centre, np.r_[-links, 0]])
        return solve_banded((1, 1), bands, known, check_finite=False)
