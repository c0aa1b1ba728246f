"""A cell's graph, evaluated for many structures at once: a row for each, with its spots across."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.nodes import Graph, Operand, scores_of
from coverlife.engine.node_costs import nanoseconds
from coverlife.engine.sampling.blocks import blocks
from coverlife.engine.sampling.factors import FACTOR_COLUMNS
from coverlife.physics.declare import Array
from coverlife.study.checks.needs import Cell, observed_cell
from coverlife.study.observations.kinds import Observation
from coverlife.study.options.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

Scores = Mapping[str, Array]  # of each uncertain input's factor, for some structures
Builders = Callable[[Observation | None], CellBuilder]


@lru_cache(maxsize=4)
def sobol_scores(seed: int, columns: int, rows: int) -> Array:
    """Over (replicates, columns, rows)."""
    found = np.empty((REPLICATES, columns, rows))
    for block in blocks(Sampling("sobol", REPLICATES * rows, seed), columns, whole_replicates=True):
        for column in range(columns):
            found[block.replicates.start : block.replicates.stop, column] = block.scores(column)
    found.flags.writeable = False
    return found


@dataclass(frozen=True)
class _Sample:
    columns: Mapping[int, Array]

    def scores(self, column: int) -> Array:
        return self.columns[column]


class Nested:
    def __init__(self, study: Study, cell: Cell, build: Callable[[Builders], list[Operand]]):
        self._graph = graph = Graph()

        def builder(observation: Observation | None) -> CellBuilder:
            if observation is None:
                return CellBuilder(graph, study, cell)
            own = observed_cell(study.catalogue, cell, observation)
            return CellBuilder(graph, study, own, tag=observation)

        self._operands = build(builder)
        names = {column: name for name, column in study.catalogue.columns.items()}
        used = sorted(graph.used_columns)
        self._spot_columns = [column for column in used if column < FACTOR_COLUMNS]
        self._factor_columns = {names[c - FACTOR_COLUMNS]: c for c in used if c >= FACTOR_COLUMNS}
        self.scattering = [names[column] for column in self._spot_columns]
        self.factors = list(self._factor_columns)
        self.nanoseconds = sum(
            nanoseconds(study, n) for n in graph.nodes if n.function is not scores_of
        )

    def spots(self, seed: int, count: int) -> Array:
        """Their scores, over (replicates, the inputs that scatter, spots)."""
        return sobol_scores(seed, len(self.scattering), count if self.scattering else 1)

    def values(
        self, factors: Scores, spots: Array, pairs: int = 2**16
    ) -> Iterator[tuple[slice, list[Any]]]:
        """The operands for about so many pairs at a time, with the structures that they are of."""
        count, height = len(next(iter(factors.values()))), max(pairs // spots.shape[1], 1)
        parts = [slice(start, min(start + height, count)) for start in range(0, count, height)]
        across = dict(zip(self._spot_columns, spots[:, None, :], strict=True))
        samples = (
            _Sample(
                across | {c: factors[name][part, None] for name, c in self._factor_columns.items()}
            )
            for part in parts
        )
        return zip(parts, self._graph.values(self._operands, samples), strict=True)
