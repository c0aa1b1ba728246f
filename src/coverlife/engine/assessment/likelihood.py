"""Observations that are held against one sample of spots."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from coverlife.engine.assessment.nested import Nested, Scores
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.nodes import Graph, Operand
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.observations.observation import Observation, SampledSpots
from coverlife.study.study import Study


def needed_by(builder: CellBuilder, observation: Observation) -> list[Operand]:
    """`builder` is of the cell as it is where the observation was made."""
    return [builder.operand(name, observation.basis) for name in observation.needs(builder.cell)]


def _together(*values: Any) -> tuple[Any, ...]:
    return values


class Likelihood:
    def __init__(
        self, study: Study, cell: Cell, observations: Sequence[Observation], wider: str = ""
    ) -> None:
        graph, operands = Graph(), []
        self.observations, self.scattering = observations, set[str]()
        for item in observations:
            own = cell.observed_on(item.geometry, item.reads_single_spots)
            builder = CellBuilder(graph, study, own, tag=item, wider=wider)
            operands.append(graph.apply(_together, *needed_by(builder, item)))
            self.scattering |= {n for n in builder.random_inputs if (i := own[n]) and i.scatter}
        self.nested = Nested(study, graph, operands)
        self.size = self.nested.values_in_one * sum(item.size for item in observations)

    def log_likelihood(self, factors: Scores, spots: Array) -> Array:
        """For each structure, up to a constant."""
        return self.summed([item.log_likelihood for item in self.observations], factors, spots)

    def summed(
        self, functions: Sequence[Callable[[SampledSpots], Array]], factors: Scores, spots: Array
    ) -> Array:
        """For each structure, the sum of one function for each observation."""
        found = np.zeros(len(next(iter(factors.values()))))
        if not self.observations:
            return found
        # Drawn wider than they scatter, and weighted, so that a core in a tail has neighbours.
        width = 1.4 if len(spots) <= 3 else 1.2
        wide = width * spots if self.observations[0].reads_single_spots else spots
        log_weights = (spots**2 - wide**2).sum(axis=0) / 2
        log_weights -= np.log(np.exp(log_weights).sum())
        for part, values in self.nested.values(factors, wide):
            shape = (part.stop - part.start, len(log_weights))
            for function, own in zip(functions, values, strict=True):
                found[part] += function(SampledSpots(own, log_weights, shape))
        return found
