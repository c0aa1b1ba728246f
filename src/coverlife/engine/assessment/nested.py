"""A cell's graph, evaluated for many structures at once: a row for each, with its spots across."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from coverlife.engine.graph.nodes import Graph, Operand
from coverlife.engine.sampling.blocks import blocks
from coverlife.engine.sampling.factors import factor_column
from coverlife.physics.declare import Array
from coverlife.study.settings.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

Scores = Mapping[str, Array]  # of each uncertain input's factor, for some structures

_PAIRS = 2**16  # of a structure and a spot, evaluated together
_IN_EXPOSURE = (
    32  # the values that one counts as, where a shape or a build-up leaves no closed form
)


def sobol_scores(seed: int, columns: int, rows: int) -> Array:
    """Over (replicates, columns, rows)."""
    return scores_by_column(seed, tuple(range(columns)), rows)


@lru_cache(maxsize=4)
def scores_by_column(seed: int, columns: tuple[int, ...], rows: int) -> Array:
    """Over (replicates, these columns, rows)."""
    found, sampling = (
        np.empty((REPLICATES, len(columns), rows)),
        Sampling("sobol", REPLICATES * rows, seed),
    )
    for block in blocks(sampling, max(columns, default=0) + 1, whole_replicates=True):
        for place, column in enumerate(columns):
            found[block.replicates.start : block.replicates.stop, place] = block.scores(column)
    found.flags.writeable = False
    return found


@dataclass(frozen=True)
class _Sample:
    columns: Mapping[int, Array]

    def scores(self, column: int) -> Array:
        return self.columns[column]


class Nested:
    def __init__(self, study: Study, graph: Graph, operands: list[Operand]) -> None:
        self._graph, self.operands = graph, operands
        factors = {factor_column(study.catalogue, name): name for name in study.uncertain_inputs}
        used = sorted(graph.used_columns)
        self._spot_columns = [column for column in used if column not in factors]
        self._factor_columns = {factors[column]: column for column in used if column in factors}
        self.factors = list(self._factor_columns)
        exposed = any(node_key[0] == "build_up" for node_key in graph.built)
        self.values_in_one = _IN_EXPOSURE if exposed else 1

    def spots(self, seed: int, count: int) -> Array:
        """Their scores, over (replicates, the columns in use, spots)."""
        return sobol_scores(seed, len(self._spot_columns), count if self._spot_columns else 1)

    def shared_spots(self, seed: int, count: int) -> Array:
        """As `spots`, but an input has the same scores whichever others the cell uses."""
        return scores_by_column(seed, tuple(self._spot_columns), count if self._spot_columns else 1)

    def values(self, factors: Scores, spots: Array) -> Iterator[tuple[slice, list[Any]]]:
        """The operands for some structures at a time, with the positions of those."""
        count, height = len(next(iter(factors.values()))), max(_PAIRS // spots.shape[1], 1)
        parts = [slice(start, min(start + height, count)) for start in range(0, count, height)]
        across = dict(zip(self._spot_columns, spots[:, None, :], strict=True))
        samples = (
            _Sample(
                across | {c: factors[name][part, None] for name, c in self._factor_columns.items()}
            )
            for part in parts
        )
        return zip(parts, self._graph.values(self.operands, samples), strict=True)
