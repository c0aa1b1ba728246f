"""Runs a part of the grid: cells in batches, each batch one graph, evaluated block by block."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import prod

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from coverlife.engine import variables
from coverlife.engine.cell_builder import CellBuilder
from coverlife.engine.checks import evaluating
from coverlife.engine.graph import Graph, Node
from coverlife.engine.requests import Estimate, Request, requests
from coverlife.engine.sampling import Block, block_shape, blocks
from coverlife.study.grid.regions import Region, region_shape
from coverlife.study.options.sampling import REPLICATES, Sampling
from coverlife.study.study import Study

Cells = NDArray[np.intp]  # flat positions in the region
Progress = Callable[[float], None]  # told the share of the work that is done

_TALLY_BYTES = 32e6
_NODE_BYTES = 256e6
_MOST_CELLS = 2048
_HEAP_BYTES = 33_000_000


def run_region(study: Study, region: Region, progress: Progress = lambda _: None) -> xr.Dataset:
    """The sampled variables of these cells."""
    # Freeing one large array makes glibc keep its heap. Otherwise it maps each block's arrays
    # afresh, and page faults cost more than the arithmetic.
    np.empty(_HEAP_BYTES, np.uint8)
    run = _Run(study, region, progress)
    with evaluating(study):
        for sampling, cells in run.batches():
            run.evaluate(sampling, cells)
    return run.dataset()


@dataclass
class _Run:
    study: Study
    region: Region
    progress: Progress

    def __post_init__(self) -> None:
        self.shape = region_shape(self.region)
        self.size, self.done = prod(self.shape), 0.0
        self.inputs = {name: v.within(self.region) for name, v in self.study.inputs.items()}
        self.ids = np.array([self._flat(per_cell.ids) for per_cell in self.inputs.values()])
        self.labels = variables.labels(self.study, self.region)
        self.variables = variables.sampled_variables(self.study, self.labels)
        self.arrays = {
            name: np.full([*(len(self.labels[dim]) for dim in v.dims), self.size], v.fill)
            for name, v in self.variables.items()
        }

    def _flat(self, ids: Cells) -> Cells:
        return np.broadcast_to(ids, self.shape).ravel()

    def batches(self) -> Iterator[tuple[Sampling, Cells]]:
        # The input with the most variants changes slowest, so few of its arrays live at once.
        order = np.lexsort(self.ids[np.argsort(self.ids.max(axis=1), kind="stable")])
        tally_bytes = 8 * REPLICATES * len(self.study.ages) * len(self.study.limit_states)
        most = int(np.clip(_TALLY_BYTES // tally_bytes, 1, _MOST_CELLS))
        samplings = self.study.sampling.within(self.region)
        sampling_ids = self._flat(samplings.ids)[order]
        for number, sampling in enumerate(samplings.distinct):
            cells = order[sampling_ids == number]
            for batch in np.array_split(cells, -(-len(cells) // most)):
                yield sampling, batch

    def evaluate(self, sampling: Sampling, cells: Cells) -> None:
        graph, asked = self._build(cells)
        whole_replicates = bool(self.study.sensitivity.measures)
        array_bytes = 8 * prod(block_shape(sampling, whole_replicates))
        if len(cells) > 1 and graph.most_alive() * array_bytes > _NODE_BYTES:
            for half in np.array_split(cells, 2):
                self.evaluate(sampling, half)
            return

        def reported() -> Iterator[Block]:
            for block in blocks(sampling, graph.columns, whole_replicates):
                yield block
                self.done += len(cells) * prod(block.shape) / sampling.samples
                self.progress(self.done / self.size)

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
                dims = self.variables[name].dims
                place = tuple(self.labels[d].index(x) for d, x in zip(dims, labels, strict=False))
                self.arrays[name][place][..., list(group)] = values[row_of].T

    def _build(
        self, cells: Cells
    ) -> tuple[Graph, dict[tuple[Estimate, tuple[str, ...]], dict[int, Request]]]:
        graph = Graph()
        asked: dict[tuple[Estimate, tuple[str, ...]], dict[int, Request]] = defaultdict(dict)
        for position, ids in zip(cells.tolist(), self.ids[:, cells].T.tolist(), strict=True):
            pairs = zip(self.inputs.items(), ids, strict=True)
            cell = {name: per_cell.distinct[i] for (name, per_cell), i in pairs}
            for request in requests(CellBuilder(graph, self.study, cell)):
                asked[request.estimate, request.labels][position] = request
        return graph, asked

    def dataset(self) -> xr.Dataset:
        data = {
            name: (
                (*self.variables[name].dims, *self.study.dims),
                array.reshape((*array.shape[:-1], *self.shape)),
                self.variables[name].attrs,
            )
            for name, array in self.arrays.items()
        }
        return xr.Dataset(data, variables.coordinates(self.study, self.region))
