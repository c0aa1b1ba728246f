"""Cubes on disk: job files, and their merging into cube.nc."""

import os
import sys
from collections.abc import Callable, Hashable, Mapping
from contextlib import chdir
from math import prod
from pathlib import Path
from typing import Any, Literal

if sys.platform == "win32":
    # The filters in netCDF4's wheel fail to load there, and it tries each thousands of times.
    os.environ.setdefault("HDF5_PLUGIN_PATH", str(Path(__file__).parent))

import netCDF4
import numpy as np
import xarray as xr
from xarray.backends import NetCDF4DataStore

from coverlife.engine.cube import attributes, outline
from coverlife.engine.results import variables
from coverlife.engine.results.derived import derive, derived_results
from coverlife.files import replacing
from coverlife.notices import Place
from coverlife.study.grid.regions import Region, piece_shape, region_shape
from coverlife.study.study import Study

_CHUNK_VALUES = 2**17
_CURVES = ("age", "service_year", "drawn_structure")
_JOB_MARK = "coverlife_job"


def _open(path: Path, mode: Literal["r", "w", "a"] = "r") -> netCDF4.Dataset:
    if sys.platform != "win32":
        return netCDF4.Dataset(path, mode)
    with chdir(path.parent):  # there the library cannot find a folder whose name is beyond ASCII
        return netCDF4.Dataset(path.name, mode)


def open_cube(path: Path) -> xr.Dataset:
    """Open lazily. Nothing that is read stays in memory."""
    return xr.open_dataset(NetCDF4DataStore(_open(path)), cache=False)


def load_cube(path: Path) -> xr.Dataset:
    with open_cube(path) as cube:
        return cube.load()


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    with replacing(path) as partial, _open(partial, "w") as file:
        _store(dataset, file)


def _store(dataset: xr.Dataset, file: netCDF4.Dataset) -> None:
    encodings: dict[Hashable, dict[str, Any]] = {}
    for name, variable in dataset.variables.items():
        if variable.dtype.kind in "OU":  # CF checkers take text as rows of characters
            encodings[name] = {"dtype": "S1", "char_dim_name": f"{name}_letters"}
        elif name in dataset.coords:  # CF allows no missing value in a coordinate
            encodings[name] = {"_FillValue": None}
        elif variable.ndim:  # so that a damaged file fails to read, and gives no other numbers
            encodings[name] = {"fletcher32": True}
    dataset.drop_encoding().dump_to_store(NetCDF4DataStore(file), encoding=encodings)


def write_job(sampled: xr.Dataset, path: Path) -> None:
    write_dataset(sampled.assign_attrs({_JOB_MARK: path.name}), path)


def is_job_file(path: Path) -> bool:
    """Whether the workflow wrote this file under this name."""
    try:
        with _open(path) as file:
            return getattr(file, _JOB_MARK, None) == path.name
    except OSError:
        return False


def _read_job(path: Path) -> xr.Dataset:
    try:
        job = load_cube(path)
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
    labels = variables.labels(study, study.grid.whole)
    sampled = variables.sampled_results(study, labels)
    with replacing(path) as partial:
        known = outline(study)
        with _open(partial, "w") as cube:
            _store(known, cube)
            job_shape = sorted(map(region_shape, jobs.values()))[len(jobs) // 2]
            for name, variable in (sampled | derived_results(study)).items():
                _create(cube, name, variable, study.grid.dims, job_shape)
            for number, (job_path, region) in enumerate(jobs.items()):
                job = _read_job(job_path)
                for name, variable in sampled.items():
                    cube[name][(..., *region)] = _widened(
                        job, name, variable, labels, region_shape(region)
                    )
                own = known.isel(dict(zip(study.grid.dims, region, strict=True)))
                inputs = {name: variable.variable for name, variable in own.items()}
                for name, (_, values, _) in derive(study, job.assign(inputs)).items():
                    cube[name][(..., *region)] = values
                progress((number + 1) / len(jobs))
        with open_cube(partial) as merged:
            attrs = attributes(study, merged)
        with _open(partial, "a") as cube:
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
