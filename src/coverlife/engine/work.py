"""What a part of the grid costs to run, read from the graphs that the engine builds for it.

A few cells along each dimension are built into one graph. A node that they do not share is paid
for at each value of that dimension, so any new kind of shared work shows here by itself.
These times are guesses. They size the jobs, and never change a result.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod

import numpy as np

from coverlife.engine.assessment import budget
from coverlife.engine.estimators import collapse, correlation, events
from coverlife.engine.estimators.requests import requests
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.model_calls import evaluating
from coverlife.engine.graph.nodes import Graph, Node, scores_of
from coverlife.engine.results.variables import STRUCTURES, renewed_states
from coverlife.physics.declare import Array, LimitState, Model
from coverlife.study.cell import Cell
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import Region, region_shape
from coverlife.study.observations.observation import Observations
from coverlife.study.settings.sampling import REPLICATES
from coverlife.study.study import Study

_PROBES = 6  # cells along each dimension

# Fitted to `make bench`. All but the first are nanoseconds for each sample.
_CELL_SECONDS = 1.5e-4
_ANY_NODE, _MODEL, _COLLAPSE_YEAR, _SORT = 3.0, 10.0, 25.0, 15.0
_BY_FUNCTION = {scores_of: 30.0, correlation.standardise_ranks: 40.0}
_CORNER, _COLUMN, _BUILD_UP, _BARRIER = 90.0, 750.0, 1800.0, 1100.0
_TREATED = 6000.0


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
        graph, centre = Graph(), tuple(d.reference for d in study.grid.dimensions)

        def nodes_at(index: Index) -> dict[Node, float]:
            cell = study.cell(index)
            tallies = (request.tally for request in requests(CellBuilder(graph, study, cell)))
            return {node: _nanoseconds(study, cell, node) for node in _reached_from(tallies)}

        with evaluating(study):
            own = nodes_at(centre)
            probes = [list(map(nodes_at, _beside(study, centre, i))) for i in range(len(centre))]
        spot = sum(own[n] for n in own if n.function not in (collapse.weighted_sums, scores_of))

        def cost(nodes: dict[Node, float]) -> Array:
            return np.array(list(nodes.values()))

        unshared = np.zeros((len(own), len(probes)))
        dearer = 1.0  # other cells may have slower models
        for axis, cells in enumerate(probes):
            if cells:
                resampled = study.sampling.ids.shape[axis] > 1
                unshared[:, axis] = [np.mean([resampled or n not in c for c in cells]) for n in own]
                dearer *= np.mean([cost(cell).sum() for cell in (own, *cells)]) / cost(own).sum()
        return cls(study, dearer * cost(own), unshared, spot if study.is_treated else dearer * spot)

    def along(self, axis: int) -> float:
        """The share of a cell's work that is done again for each value of this dimension."""
        return float(self.nanoseconds @ self.unshared[:, axis] / self.nanoseconds.sum())

    def within(self, region: Region) -> Work:
        study, shape = self.study, region_shape(region)
        samples = study.sampling.within(region).map(lambda sampling: sampling.samples).array()
        repeats = (1 + self.unshared * (np.array(shape) - 1)).prod(axis=1)
        seconds = 1e-9 * float(samples.mean() * (self.nanoseconds @ repeats))
        result_bytes = 16.0 * prod(shape) * len(study.ages) * len(study.limit_states)
        if study.uncertain_inputs:
            seconds, result_bytes = seconds + self._assessing(region, samples), 2.5 * result_bytes
        if study.uncertain_inputs and study.is_treated:
            treated = study.inputs["treatment_age"].within(region).map(bool).array().mean()
            pairs = STRUCTURES * budget.spots_for_options(study, study.sampling.distinct[0])
            seconds += 1e-9 * _TREATED * treated * prod(shape) * pairs
        if study.uncertain_inputs and (study.is_treated or study.has_plan):
            result_bytes *= 1 + STRUCTURES / (5 if renewed_states(study) else 10)
        # Correlations hold a whole replicate of several arrays for each input.
        arrays = 8 + 4 * len(study.random_inputs()) if study.sensitivity.measures else 0
        array_bytes = arrays * 8 * float(samples.max()) / REPLICATES
        return Work(seconds + _CELL_SECONDS * prod(shape), result_bytes, array_bytes)

    def _assessing(self, region: Region, samples: Array) -> float:
        def seconds(observations: Observations) -> float:
            pairs = budget.FEWEST_STRUCTURES * budget.spots_for_events(self.study, observations)
            one_pass = max(1e-9 * self.spot_nanoseconds * pairs, 0.25)
            passes = 6 if any(o.reads_single_spots for o in observations) else 1.2
            return passes * one_pass + 0.02 * sum(o.size for o in observations)

        each = self.study.observations.within(region).map(seconds).array()
        effort = np.maximum(samples / budget.USUAL_SAMPLES, 0.5)
        sizes = zip(self.study.grid.dims, region_shape(region), strict=True)
        posteriors = prod(
            size for name, size in sizes if name not in self.study.grid.treatment_dims
        )
        return posteriors * float((each * effort).mean())


def _nanoseconds(study: Study, cell: Cell, node: Node) -> float:
    first = node.arguments[0] if node.arguments else None
    if node.function is collapse.weighted_sums or (
        isinstance(first, LimitState) and not first.counted
    ):
        return _COLLAPSE_YEAR * study.ages.until
    if isinstance(counter := getattr(node.function, "__self__", None), events.EventCounter):
        return _SORT if len(counter.factors) > 1 else _ANY_NODE
    if not isinstance(first, Model):
        return _BY_FUNCTION.get(node.function, _ANY_NODE)
    if first.clock and "treatment_age" in first.arguments:
        return _TREATED
    if not first.clock or not (exposure := cell.exposure()):
        return _MODEL
    if "build_up_time" in exposure:
        barriers = cell.mean("barrier_applications") if "barrier_efficiency" in exposure else 0
        return _BUILD_UP + _BARRIER * barriers
    return _COLUMN if cell.get("column_diameter") else _CORNER


def _beside(study: Study, centre: Index, axis: int) -> list[Index]:
    size = study.grid.shape[axis]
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
