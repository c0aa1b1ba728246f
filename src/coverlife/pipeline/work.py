"""Rough estimates of time, memory and disk, and the split of a grid into jobs."""

from dataclasses import dataclass
from math import ceil, prod

import numpy as np

from coverlife.errors import Place
from coverlife.study import limits
from coverlife.study.boxes import box_shape, piece_shape, tile
from coverlife.study.cells import Box
from coverlife.study.study import Study

START_SECONDS = 2.0
_JOB_SECONDS = 20.0  # so that start-up is a tenth of a job
_JOB_BYTES = 100e6  # of results
_FEW_JOBS = 2

# Nanoseconds for each sample (for collapse, and year) on one core, and seconds for each cell.
_DRAW, _LIMIT_STATE, _CELL = 40.0, {"initiation": 5.0, "cracking": 20.0, "collapse": 40.0}, 1e-4
_MEASURE = {"pearson": 10.0, "spearman": 40.0}


@dataclass(frozen=True)
class Work:
    seconds: float
    result_bytes: float

    @property
    def mem_mb(self) -> int:
        return ceil(700 + 4 * self.result_bytes / 1e6)

    @property
    def runtime(self) -> int:
        """Minutes to ask of a cluster, with room for a slow node."""
        return ceil(5 + 10 * self.seconds / 60)

    @property
    def reading_runtime(self) -> int:
        """Minutes to ask for a step that reads these results, at a slow 10 MB/s."""
        return ceil(10 + self.result_bytes / 1e7 / 60)


def estimate(study: Study, box: Box) -> Work:
    shape, asked = box_shape(box), study.sensitivity
    samplings = study.sampling.within(box)
    samples = float(np.broadcast_to(samplings.map(lambda s: s.samples).array(), shape).sum())
    per_sample = sum(
        _LIMIT_STATE[state] * (study.ages.until if state == "collapse" else 1)
        for state in study.limit_states
    )
    if asked.sobol_at:
        per_sample *= 3 + 2 * len(study.random_inputs())
    per_sample += (len(asked.of) + len(asked.between)) * sum(
        _MEASURE[measure] for measure in asked.measures
    )
    draws = _DRAW * len(study.random_inputs()) * sum(s.samples for s in samplings.distinct)
    seconds = (samples * per_sample + draws) * 1e-9 + _CELL * prod(shape)
    return Work(seconds, 16.0 * prod(shape) * len(study.ages) * len(study.limit_states))


def split(study: Study) -> list[Box]:
    """One box for each job."""
    work, shape = estimate(study, study.whole_grid), list(study.shape)
    # Cover is cut last: its cells share the most work.
    axes = sorted(range(len(shape)), key=lambda i: study.dimensions[i].sets == ("cover", "mean"))
    most_cells = study.cells * _JOB_BYTES / work.result_bytes
    if study.fan_out is None:
        few = _FEW_JOBS if sum(size > 1 for size in shape) > 1 else 1
        most_cells = min(most_cells, study.cells * _JOB_SECONDS / work.seconds)
        piece = piece_shape(shape, most_cells, axes)
        if few > 1 and piece == shape:
            first = next(axis for axis in axes if shape[axis] > 1)
            piece[first] = ceil(shape[first] / few)
    else:
        piece = [1 if d.name in study.fan_out else len(d) for d in study.dimensions]
        piece = piece_shape(piece, most_cells, axes)
    jobs = prod(ceil(size / step) for size, step in zip(shape, piece, strict=True))
    if jobs > limits.JOBS:
        raise Place(study.path, None, "fan_out").error(
            f"this makes {jobs:,} jobs, past the limit of {limits.JOBS:,}. "
            "Fan out fewer dimensions, or use fewer cells or samples."
        )
    return tile(shape, piece)
