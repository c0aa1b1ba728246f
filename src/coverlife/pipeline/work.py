"""Rough estimates of time, memory and disk, and the split of a grid into jobs."""

from dataclasses import dataclass
from math import ceil, prod

import numpy as np

from coverlife.errors import Place
from coverlife.study import limits
from coverlife.study.grid.regions import Region, piece_shape, region_shape, tile
from coverlife.study.options import REPLICATES
from coverlife.study.study import Study

START_SECONDS = 2.0
_JOB_SECONDS = 20.0  # so that start-up is a tenth of a job
_JOB_BYTES = 80e6  # of results
_FEW_JOBS, _MANY_JOBS = 2, 500  # past these many, jobs grow longer: schedulers crawl

# Fitted to `make bench`. Seconds for each cell, and nanoseconds for each sample on one core.
_CELL = 1.5e-4
_DRAW, _SHARED_SORT, _COLLAPSE_YEAR = 40.0, 40.0, 30.0
_EVENT = {"initiation": 15.0, "cracking": 25.0}
_MEASURE = {"pearson": 10.0, "spearman": 50.0}


@dataclass(frozen=True)
class Work:
    seconds: float
    result_bytes: float
    array_bytes: float  # of the samples in hand

    @property
    def mem_mb(self) -> int:
        return ceil(700 + (3 * self.result_bytes + self.array_bytes) / 1e6)

    @property
    def runtime(self) -> int:
        """Minutes to ask of a cluster, with room for a slow node."""
        return ceil(5 + 10 * self.seconds / 60)

    @property
    def reading_runtime(self) -> int:
        """Minutes to ask for a step that reads these results, at a slow 10 MB/s."""
        return ceil(10 + self.result_bytes / 1e7 / 60)


def _scaling_axes(study: Study) -> list[int]:
    """The dimensions that only multiply the time to initiation, whose cells share one array."""
    models = [model for model in study.models if model.quantity == "initiation_time"]
    deficits = study.inputs["cover_deficit"].distinct if "cover_deficit" in study.inputs else ()
    if not all(model.powers for model in models):
        return []
    names = (
        ["diffusivity"] if any(d and d.mean != 0 for d in deficits) else ["diffusivity", "cover"]
    )
    return [i for i, d in enumerate(study.dimensions) if d.sets in [(n, "mean") for n in names]]


def estimate(study: Study, region: Region) -> Work:
    shape, asked, inputs = region_shape(region), study.sensitivity, len(study.random_inputs())
    samplings = study.sampling.within(region)
    counts = samplings.map(lambda sampling: sampling.samples).array()
    sharing = prod(shape[axis] for axis in _scaling_axes(study))
    costs = {**_EVENT, "collapse": _COLLAPSE_YEAR * study.ages.until}
    per_sample = sum(costs[state] for state in study.limit_states)
    if asked.sobol_at:
        per_sample *= 3 + inputs
    elif "initiation" in study.limit_states:
        per_sample += min(_SHARED_SORT / sharing - costs["initiation"], 0)
    for output in (*asked.of, *asked.between):
        measures = sum(_MEASURE[measure] for measure in asked.measures)
        per_sample += measures / (sharing if output == "initiation_time" else 1)
    draws = _DRAW * inputs * sum(sampling.samples for sampling in samplings.distinct)
    nanoseconds = float(np.broadcast_to(counts, shape).sum()) * per_sample + draws
    # Correlations hold a whole replicate of several arrays for each input.
    replicate_bytes = 8 * float(counts.max()) / REPLICATES * bool(asked.measures)
    return Work(
        seconds=nanoseconds * 1e-9 + _CELL * prod(shape),
        result_bytes=16.0 * prod(shape) * len(study.ages) * len(study.limit_states),
        array_bytes=replicate_bytes * (8 + 4 * inputs),
    )


def split(study: Study) -> list[Region]:
    """One region for each job."""
    work, shape = estimate(study, study.whole_grid), list(study.shape)
    # The dimensions whose cells share the most work are cut last.
    last, cover = _scaling_axes(study), study.dimension_setting("cover")
    axes = sorted(range(len(shape)), key=lambda i: (study.dimensions[i] is cover, i in last))
    most_cells = study.cells * _JOB_BYTES / work.result_bytes
    if study.fan_out is None:
        few = _FEW_JOBS if sum(size > 1 for size in shape) > 1 else 1
        most_cells = min(most_cells, study.cells * max(_JOB_SECONDS / work.seconds, 1 / _MANY_JOBS))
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
