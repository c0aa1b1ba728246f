"""What counts of affected spots say of a structure."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr, bdtrc, xlog1py, xlogy

from coverlife.engine.assessment.nested import Builders, Nested, Scores
from coverlife.engine.estimators.requests import reached_by
from coverlife.engine.graph.nodes import Operand
from coverlife.physics.declare import Array
from coverlife.study.checks.needs import Cell
from coverlife.study.observations.kinds import Count
from coverlife.study.study import Study


class Counts:
    def __init__(self, study: Study, cell: Cell, counts: Sequence[Count]) -> None:
        def build(builder: Builders) -> list[Operand]:
            states = study.catalogue.limit_states
            return [reached_by(builder(count), states[count.state], count.age) for count in counts]

        self.observations, self.nested = counts, Nested(study, cell, build)
        columns = ([c.found, c.spots, c.detection, c.false_alarm] for c in counts)
        self._found, self._spots, self._detection, self._false_alarm = (
            np.array(list(columns)).reshape(-1, 4).T[:, :, None]
        )

    def chances(self, factors: Scores, spots: Array) -> Array:
        """That a spot is reported, over (counts, structures)."""
        shares = np.empty((len(self.observations), len(next(iter(factors.values())))))
        for part, reached in self.nested.values(factors, spots) if self.observations else ():
            for row, values in zip(shares, reached, strict=True):
                row[part] = np.atleast_2d(values).mean(axis=1)
        return self._false_alarm + (self._detection - self._false_alarm) * shares

    def log_likelihood(self, chances: Array, spots: int) -> Array:
        """A share that none of so many spots shows is taken as small, not as 0."""
        least = 0.1 / spots
        reported, missed = self._found, self._spots - self._found
        terms = xlogy(reported, np.maximum(chances, least)) + xlog1py(
            missed, -np.minimum(chances, 1 - least)
        )
        return terms.sum(axis=0)

    def ruled_out(self, chances: Array) -> NDArray[np.bool_]:
        """The structures in whose sample of spots a count could not have happened."""
        return (
            ((chances == 0) & (self._found > 0)) | ((chances == 1) & (self._found < self._spots))
        ).any(axis=0)

    def expected(self, chances: Array) -> Array:
        return (self._spots * chances).mean(axis=1)

    def tails(self, chances: Array, weights: Array) -> Array:
        """The chance of a count as low as each that was found, or as high, whichever is less."""
        spots, chances = self._spots.astype(int), np.clip(chances, 0.0, 1.0)
        low, high = bdtr(self._found, spots, chances), bdtrc(self._found - 1, spots, chances)
        return np.minimum((low * weights).sum(axis=1), (high * weights).sum(axis=1))
