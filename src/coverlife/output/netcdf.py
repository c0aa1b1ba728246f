"""Cubes on disk: job files, and their merging into cube.nc."""

from collections.abc import Callable, Mapping
from math import prod
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from coverlife.engine.cube import attributes, outline
from coverlife.engine.results import variables
from coverlife.engine.results.derived import derive, derived_results
from coverlife.errors import Place
from coverlife.output.files import replacing
from coverlife.study.grid.regions import Region, piece_shape, region_shape
from coverlife.study.study import Study

_CHUNK_VALUES = 2**17
_CURVES = ("age", "service_year", "drawn_structure")
_JOB_MARK = "coverlife_job"


def open_cube(path: Path) -> xr.Dataset:
    """Open lazily. Nothing that is read stays in memory."""
    return xr.open_dataset(path, engine="netcdf4", cache=False)


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    # With checksums, a damaged file fails to read instead of giving other numbers.
    checked = {
        name: {"fletcher32": True}
        for name, variable in dataset.data_vars.items()
        if variable.ndim and variable.dtype.kind == "f"
    }
    with replacing(path) as partial:
        dataset.to_netcdf(partial, engine="netcdf4", encoding=checked)


def write_job(sampled: xr.Dataset, path: Path) -> None:
    write_dataset(sampled.assign_attrs({_JOB_MARK: path.name}), path)


def is_job_file(path: Path) -> bool:
    """Whether the workflow wrote this file under this name."""
    try:
        with netCDF4.Dataset(path) as file:
            return getattr(file, _JOB_MARK, None) == path.name
    except OSError:
        return False


def _read_job(path: Path) -> xr.Dataset:
    try:
        job = xr.load_dataset(path, engine="netcdf4")
        if job.attrs.get(_JOB_MARK) == path.name:
            return job
        reason = "it holds another job"
    except (OSError, RuntimeError, ValueError, AttributeError) as problem:
        reason = str(getattr(problem, "strerror", None) or problem)
    raise Place(path).error(
        f"this job file is missing or damaged ({reason}). Delete it and run again to rebuild it."
    )


def merge_jobs(
    study: Study, jobs: Mapping[Path, Region], path: Path, progress: Callable[[float], None]
) -> None:
    """Fill the cube job by job, by position.

    The coordinates come from the study: combining by label would sort, cut and pad them.
    """
    labels = variables.labels(study, study.whole_grid)
    sampled = variables.sampled_results(study, labels)
    with replacing(path) as partial:
        known = outline(study)
        known.to_netcdf(partial, engine="netcdf4")
        with netCDF4.Dataset(partial, "a") as cube:
            job_shape = sorted(map(region_shape, jobs.values()))[len(jobs) // 2]
            for name, variable in (sampled | derived_results(study)).items():
                _create(cube, name, variable, study.dims, job_shape)
            for number, (job_path, region) in enumerate(jobs.items()):
                job = _read_job(job_path)
                for name, variable in sampled.items():
                    cube[name][(..., *region)] = _widened(
                        job, name, variable, labels, region_shape(region)
                    )
                own = known.isel(dict(zip(study.dims, region, strict=True)))
                inputs = {name: variable.variable for name, variable in own.items()}
                for name, (_, values, _) in derive(study, job.assign(inputs)).items():
                    cube[name][(..., *region)] = values
                progress((number + 1) / len(jobs))
        with open_cube(partial) as merged:
            attrs = attributes(study, merged)
        with netCDF4.Dataset(partial, "a") as cube:
            for key, value in attrs.items():
                cube.setncattr(key, value)


def _create(
    cube: netCDF4.Dataset,
    name: str,
    variable: variables.Result,
    grid: tuple[str, ...],
    job_shape: tuple[int, ...],
) -> None:
    # A chunk is no larger than a typical job, so that it is seldom written twice.
    leading = [len(cube.dimensions[dim]) if dim in _CURVES else 1 for dim in variable.dims]
    chunk = leading + piece_shape(job_shape, _CHUNK_VALUES / prod(leading), range(len(grid)))
    stored = cube.createVariable(
        name, variable.dtype, (*variable.dims, *grid), chunksizes=chunk or None, fill_value=False
    )
    stored.setncatts(variable.attrs)


def _widened(
    job: xr.Dataset,
    name: str,
    variable: variables.Result,
    labels: dict[str, list[Any]],
    shape: tuple[int, ...],
) -> np.ndarray:
    """A job's variable over the whole cube's labels: other jobs may have other inputs."""
    if name not in job:
        return np.full([*(len(labels[dim]) for dim in variable.dims), *shape], variable.fill)
    wanted = {dim: labels[dim] for dim in variable.dims}
    return job[name].reindex(wanted, fill_value=variable.fill, copy=False).values
