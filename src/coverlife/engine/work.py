"""What a part of the grid costs to run, read from the graphs that the engine builds for it.

A few cells along each dimension are built into one graph. A node that they do not share is paid
for at each value of that dimension, so any new kind of shared work shows here by itself.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod

import numpy as np

from coverlife.engine.assessment.assess import events_of
from coverlife.engine.assessment.budget import assessment_seconds
from coverlife.engine.estimators.requests import requests
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.model_calls import evaluating
from coverlife.engine.graph.nodes import Graph, Node
from coverlife.engine.node_costs import nanoseconds_in
from coverlife.physics.declare import Array
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import Region, region_shape
from coverlife.study.options.sampling import REPLICATES
from coverlife.study.study import Study

_PROBES = 6  # cells along each dimension

_CELL_SECONDS = 1.5e-4  # fitted to `make bench`


@dataclass(frozen=True)
class Work:
    seconds: float
    result_bytes: float
    array_bytes: float  # of the samples in hand


@dataclass(frozen=True)
class Workload:
    """A study's work, for any region of its grid."""

    study: Study
    nanoseconds: Array  # for each node of one cell, and each sample
    unshared: Array  # for each node and dimension: the share of other values that repeat its work
    spot_nanoseconds: float  # for the events at one spot of one structure, where it is assessed

    @classmethod
    def of(cls, study: Study) -> "Workload":
        graph, centre = Graph(), tuple(d.reference for d in study.dimensions)

        def nodes_at(index: Index) -> dict[Node, float]:
            cell = study.cell(index)
            tallies = (request.tally for request in requests(CellBuilder(graph, study, cell)))
            return {node: nanoseconds_in(study, cell, node) for node in _reached_from(tallies)}

        with evaluating(study):
            own = nodes_at(centre)
            probes = [list(map(nodes_at, _beside(study, centre, i))) for i in range(len(centre))]
            spot = events_of(study, study.cell(centre)).nanoseconds if study.uncertain_inputs else 0

        def cost(nodes: dict[Node, float]) -> Array:
            return np.array(list(nodes.values()))

        unshared = np.zeros((len(own), len(probes)))
        dearer = 1.0  # other cells may have slower models
        for axis, cells in enumerate(probes):
            if cells:
                resampled = study.sampling.ids.shape[axis] > 1
                unshared[:, axis] = [np.mean([resampled or n not in c for c in cells]) for n in own]
                dearer *= np.mean([cost(cell).sum() for cell in (own, *cells)]) / cost(own).sum()
        return cls(study, dearer * cost(own), unshared, dearer * spot)

    def along(self, axis: int) -> float:
        """The share of a cell's work that is done again for each value of this dimension."""
        return float(self.nanoseconds @ self.unshared[:, axis] / self.nanoseconds.sum())

    def within(self, region: Region) -> Work:
        study, shape = self.study, region_shape(region)
        samples = study.sampling.within(region).map(lambda sampling: sampling.samples).array()
        repeats = (1 + self.unshared * (np.array(shape) - 1)).prod(axis=1)
        seconds = 1e-9 * float(samples.mean() * (self.nanoseconds @ repeats))
        seconds += assessment_seconds(study, region, self.spot_nanoseconds)
        # Correlations hold a whole replicate of several arrays for each input.
        replicate_bytes = 8 * float(samples.max()) / REPLICATES * bool(study.sensitivity.measures)
        return Work(
            seconds=seconds + _CELL_SECONDS * prod(shape),
            result_bytes=(40.0 if study.uncertain_inputs else 16.0)
            * prod(shape)
            * len(study.ages)
            * len(study.limit_states),
            array_bytes=replicate_bytes * (8 + 4 * len(study.random_inputs())),
        )


def _beside(study: Study, centre: Index, axis: int) -> list[Index]:
    size = study.shape[axis]
    positions = sorted(set(np.linspace(0, size - 1, _PROBES).astype(int).tolist()) - {centre[axis]})
    return [(*centre[:axis], i, *centre[axis + 1 :]) for i in positions]


def _reached_from(tallies: Iterable[Node]) -> dict[Node, None]:
    found: dict[Node, None] = {}
    waiting = list(tallies)
    while waiting:
        if (node := waiting.pop()) not in found:
            found[node] = None
            waiting += [argument for argument in node.arguments if type(argument) is Node]
    return found
