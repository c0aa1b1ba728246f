"""Runs a part of the grid: cells in batches, each batch one graph, evaluated block by block."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from coverlife.engine.assessment.assess import Assessment, assess
from coverlife.engine.assessment.options import as_option
from coverlife.engine.estimators.early_events import skip_late_events
from coverlife.engine.estimators.requests import Estimate, Request, requests
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.model_calls import evaluating
from coverlife.engine.graph.nodes import Graph, Node
from coverlife.engine.results import variables
from coverlife.engine.sampling.blocks import Block, block_shape, blocks
from coverlife.study.cell import Cell
from coverlife.study.grid.regions import Region, region_shape
from coverlife.study.settings.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

Cells = NDArray[np.intp]  # flat positions in the region
Progress = Callable[[float], None]  # told the share of the work that is done

_TALLY_BYTES = 32e6
_NODE_BYTES = 256e6
_MOST_CELLS, _MOST_ASSESSED = 2048, 64
_HEAP_BYTES = 33_000_000


def run_region(study: Study, region: Region, progress: Progress = lambda _: None) -> xr.Dataset:
    """The sampled variables of these cells."""
    # Freeing one large array makes glibc keep its heap. Otherwise it maps each block's arrays
    # afresh, and page faults cost more than the arithmetic.
    np.empty(_HEAP_BYTES, np.uint8)
    run = _Run(study, region, progress)
    with evaluating(study):
        for sampling, cells in run.batches():
            assessed = run.assess(sampling, cells) if study.uncertain_inputs else {}
            run.evaluate(sampling, cells, assessed)
            run.add_assessments(assessed)
    return run.dataset()


@dataclass
class _Run:
    study: Study
    region: Region
    progress: Progress

    def __post_init__(self) -> None:
        self.shape = region_shape(self.region)
        self.size, self.done = prod(self.shape), 0.0
        self._plain_share = (
            (0.5 if self.study.is_treated else 0.05) if self.study.uncertain_inputs else 1.0
        )
        self.inputs = {name: v.within(self.region) for name, v in self.study.inputs.items()}
        self.ids = np.array([self._flat(per_cell.ids) for per_cell in self.inputs.values()])
        self._untreated: dict[Hashable, Assessment] = {}
        self.labels = variables.labels(self.study, self.region)
        self.variables = variables.sampled_results(self.study, self.labels)
        self.arrays = {
            name: np.full([*(len(self.labels[dim]) for dim in v.dims), self.size], v.fill, v.dtype)
            for name, v in self.variables.items()
        }

    def _flat(self, ids: Cells) -> Cells:
        return np.broadcast_to(ids, self.shape).ravel()

    def batches(self) -> Iterator[tuple[Sampling, Cells]]:
        # The input with the most variants changes slowest, so few of its arrays live at once.
        order = np.lexsort(self.ids[np.argsort(self.ids.max(axis=1), kind="stable")])
        tally_bytes = 8 * REPLICATES * len(self.study.ages) * len(self.study.limit_states)
        most = _MOST_ASSESSED if self.study.is_observed else _MOST_CELLS
        most = int(np.clip(_TALLY_BYTES // tally_bytes, 1, most))
        samplings = self.study.sampling.within(self.region)
        sampling_ids = self._flat(samplings.ids)[order]
        for number, sampling in enumerate(samplings.distinct):
            cells = order[sampling_ids == number]
            for batch in np.array_split(cells, -(-len(cells) // most)):
                yield sampling, batch

    def _cell(self, position: int) -> Cell:
        pairs = zip(self.inputs.items(), self.ids[:, position].tolist(), strict=True)
        inputs = {name: own.distinct[i] for (name, own), i in pairs}
        return self.study.cell_of(inputs, self.study.followed)

    def assess(self, sampling: Sampling, cells: Cells) -> dict[int, Assessment]:
        """Options that differ only in their treatment share one posterior."""
        study, observations = self.study, self.study.observations.within(self.region)
        numbers, found, known = self._flat(observations.ids), {}, {}
        for position in cells.tolist():
            cell, own = self._cell(position), observations.distinct[numbers[position]]
            bare = cell.untreated()
            if (shared := (own, sampling, *bare.values())) not in self._untreated:
                self._untreated[shared] = assess(study, bare, own, sampling)
            if (key := (own, *cell.values())) not in known:
                known[key] = as_option(study, cell, self._untreated[shared], sampling)
            found[position] = known[key]
            self._advance(1 - self._plain_share)
        if not study.is_treated:  # no later batch will ask for them
            self._untreated.clear()
        return found

    def add_assessments(self, assessed: dict[int, Assessment]) -> None:
        counted = [state.counted for state in self.study.states.values()]
        for position, assessment in assessed.items():
            own = {name: array[..., position : position + 1] for name, array in self.arrays.items()}
            # With nothing uncertain in this cell, the band is the curve itself.
            own["pf_low"][counted] = own["pf_high"][counted] = own["pf"][counted]
            for end in ("", "_since_renewal"):
                if (each := own.get(f"pf_of_structure{end}")) is not None:
                    each[counted] = own[f"pf{end}"][counted][:, :, None]
            for name, values in assessment.results.items():
                for labels, value in values.items():
                    own[name][self._place(name, labels)][..., 0] = value
            for state, error in assessment.errors.items():
                plain = own["pf_se"][self._place("pf_se", (state,))]
                plain[:, 0] = np.hypot(plain[:, 0], error)
            if not assessment.resolved:
                for name in (name for name in own if self.variables[name].needs_posterior):
                    own[name][:] = np.nan
                own["posterior_resolved"][:] = 0

    def _place(self, name: str, labels: tuple[Any, ...]) -> tuple[int, ...]:
        dims = self.variables[name].dims
        return tuple(self.labels[d].index(x) for d, x in zip(dims, labels, strict=False))

    def _advance(self, cells: float) -> None:
        self.done += cells
        self.progress(self.done / self.size)

    def evaluate(self, sampling: Sampling, cells: Cells, assessed: dict[int, Assessment]) -> None:
        graph, asked = self._build(cells, assessed)
        whole_replicates = bool(self.study.sensitivity.measures)
        array_bytes = 8 * prod(block_shape(sampling, whole_replicates))
        if len(cells) > 1 and graph.most_alive() * array_bytes > _NODE_BYTES:
            for half in np.array_split(cells, 2):
                self.evaluate(sampling, half, assessed)
            return

        def reported() -> Iterator[Block]:
            for block in blocks(sampling, graph.columns, whole_replicates):
                yield block
                self._advance(self._plain_share * len(cells) * prod(block.shape) / sampling.samples)

        totals = graph.totals(
            (r.tally for group in asked.values() for r in group.values()), reported()
        )
        self.arrays["samples"][cells] = sampling.samples
        for (estimate, labels), group in asked.items():
            # Cells that share a tally share its estimate too.
            rows: dict[tuple[Node, int | None], int] = {}
            row_of = [rows.setdefault((r.tally, r.part), len(rows)) for r in group.values()]
            stacked = np.array([totals[t] if i is None else totals[t][:, i] for t, i in rows])
            for name, values in estimate(stacked, sampling.samples).items():
                if name in self.arrays:
                    own = self.arrays[name][self._place(name, labels)]
                    own[..., list(group)] = values[row_of].T

    def _build(
        self, cells: Cells, assessed: dict[int, Assessment]
    ) -> tuple[Graph, dict[tuple[Estimate, tuple[str, ...]], dict[int, Request]]]:
        graph = Graph()
        asked: dict[tuple[Estimate, tuple[str, ...]], dict[int, Request]] = defaultdict(dict)
        for position in cells.tolist():
            posterior = assessed[position].posterior if assessed else None
            builder = CellBuilder(graph, self.study, self._cell(position), posterior=posterior)
            for request in requests(builder):
                asked[request.estimate, request.labels][position] = request
        skip_late_events(graph, self.study.catalogue.steps)
        return graph, asked

    def dataset(self) -> xr.Dataset:
        data = {
            name: (
                (*self.variables[name].dims, *self.study.grid.dims),
                array.reshape((*array.shape[:-1], *self.shape)),
                self.variables[name].attrs,
            )
            for name, array in self.arrays.items()
        }
        return xr.Dataset(data, variables.coordinates(self.study, self.region))
