"""The split of a grid into the regions that jobs run, by the work that its cells share."""

from hashlib import sha256
from itertools import pairwise, product
from math import ceil, floor, log2, prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from coverlife.engine.work import Workload
from coverlife.notices import Place
from coverlife.study import limits
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.regions import Region, cuts, piece_shape

START_SECONDS = 2.0
_JOB_SECONDS = 10 * START_SECONDS
_JOB_BYTES = 80e6  # of results
_FEW_JOBS, _MANY_JOBS = 2, 500  # past these many, jobs grow longer: schedulers crawl
_STOCK_PARTS = 8  # at least, so that an edit to one row reruns little


def split(workload: Workload) -> list[Region]:
    """One region for each job."""
    study = workload.study
    work, shape = workload.within(study.grid.whole), list(study.grid.shape)
    # The dimensions whose cells share the most work are cut last.
    cover = study.grid.dimension_setting("cover")
    # The options for one structure share its posterior, so only their size may part them.
    together = study.grid.treatment_dims if study.is_observed else ()
    axes = sorted(
        range(len(shape)),
        key=lambda i: (
            study.grid.dimensions[i] is not study.grid.parts,
            study.grid.dims[i] in together,
            study.grid.dimensions[i] is cover,
            workload.along(i) == 0,
        ),
    )
    most_cells = study.grid.cells * _JOB_BYTES / work.result_bytes
    if study.fan_out is None:
        options = prod(len(d) for d in study.grid.dimensions if d.name in together)
        few = _FEW_JOBS if sum(size > 1 for size in shape) > 1 and options < study.grid.cells else 1
        by_time = study.grid.cells * max(_JOB_SECONDS / work.seconds, 1 / _MANY_JOBS)
        most_cells = min(most_cells, max(by_time, options))
        piece = piece_shape(shape, most_cells, axes)
        if few > 1 and piece == shape and not study.grid.parts:
            first = next(axis for axis in axes if shape[axis] > 1)
            piece[first] = ceil(shape[first] / few)
    else:
        piece = [1 if d.name in study.fan_out else len(d) for d in study.grid.dimensions]
        piece = piece_shape(piece, most_cells, axes)
    parts = [
        _runs_of_rows(d, step)
        if d is study.grid.parts and study.fan_out is None
        else cuts(len(d), step)
        for d, step in zip(study.grid.dimensions, piece, strict=True)
    ]
    if (jobs := prod(map(len, parts))) > limits.JOBS:
        raise Place(study.path, None, "fan_out").error(
            f"this makes {jobs:,} jobs, past the limit of {limits.JOBS:,}. "
            "Fan out fewer dimensions, or use fewer cells or samples."
        )
    return list(product(*parts))


def _runs_of_rows(stock: Dimension, most: int) -> list[slice]:
    """Cuts that stay where they are when a row is edited, added or removed.

    A run begins at each row whose label has a lower checksum than all its near neighbours'.
    """
    most = min(most, len(stock) // _STOCK_PARTS)
    near = 2 ** floor(log2(most / 4)) if most >= 4 else 0  # runs are about twice as long
    marks = np.array(
        [int(sha256(repr(label).encode()).hexdigest()[:12], 16) for label in stock.values]
    )
    lowest = sliding_window_view(np.pad(marks, near, "edge"), 2 * near + 1).min(axis=1)
    starts = sorted({0, *np.flatnonzero(marks == lowest).tolist()})
    return [slice(*ends) for ends in pairwise([*starts, len(stock)])]
