"""The functions of the Python interface that join several layers."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from coverlife.engine.cautions import stored_warnings
from coverlife.errors import StudyError, unknown, warn
from coverlife.output.figures.catalogue import figures_of
from coverlife.output.results import Results
from coverlife.study.axes import grid_axes, position_on
from coverlife.study.loading import read_study
from coverlife.study.study import Study

if TYPE_CHECKING:  # a workflow loads studies here, and must start quickly
    import xarray as xr
    from matplotlib.figure import Figure


def load_study(path: str | PathLike[str] | Mapping[str, Any]) -> Study:
    """Read and check a study: a file, or a dict of the same shape.

    Raises StudyError, which names each fault's line and cure.
    """
    study = read_study(path)
    if study.figure_wishes:
        figures_of(study)
    return study


def simulate(study: Study) -> xr.Dataset:
    """Run a whole study in this process. The result equals the workflow's cube.nc.

    Each of the study's warnings is raised as a StudyWarning, and stored in the attributes.
    """
    from coverlife.engine.cube import whole_cube

    _require_loaded(study)
    cube = whole_cube(study)
    warn(stored_warnings(cube))
    return cube


def optimum(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The dataset of optimum.nc. Its own warnings are raised as StudyWarning."""
    from coverlife.analysis.optimum import find_optimum

    _require_loaded(study)
    if not study.optimum:
        raise StudyError(f"{study.path} asks for no optimum. Add `optimum_cover` to it.")
    found = find_optimum(study, _matching(study, cube))
    warn(stored_warnings(found)[len(stored_warnings(cube)) :])
    return found


def figure(study: Study, cube: xr.Dataset, name: str) -> Figure:
    """One of the study's figures, by its name in figures/."""
    from coverlife.analysis.optimum import find_optimum
    from coverlife.output.figures.render import draw

    _require_loaded(study)
    if name not in (known := figures_of(study)):
        raise StudyError(f"{study.path} has no figure '{name}'. Choose from: {', '.join(known)}.")
    cube = _matching(study, cube)
    results = Results(study, cube, *([find_optimum(study, cube)] if study.optimum else []))
    if (variable := known[name].kind.reads) and variable not in cube:
        raise StudyError(f"this cube has no {variable}, which '{name}' shows. Simulate it again.")
    return draw(results, name)


def samples(study: Study, /, **cell: float | str) -> xr.Dataset:
    """One cell's draws and event times, over `sample`: those behind its numbers in the cube.

    Name the cell by the cube's dimensions, as in `cover=60`. A dimension that is left out is held
    at the value nearest to that under `inputs`.
    """
    from coverlife.engine.samples import cell_samples

    _require_loaded(study)
    axes = {axis.name: axis for axis in grid_axes(study)}
    at = {name: axis.reference for name, axis in axes.items()}
    for key, value in cell.items():
        if (name := key.replace(".", "_")) not in axes:
            raise StudyError(unknown("dimension", key, axes))
        try:
            at[name] = position_on(axes[name], value if isinstance(value, str) else f"{value:.12g}")
        except TypeError:
            raise StudyError(f"{key} is {value!r}. Give one number or label.") from None
        except ValueError as problem:
            raise StudyError(str(problem)) from None
    return cell_samples(study, tuple(at.values()))


def _require_loaded(study: object) -> None:
    if not isinstance(study, Study):
        raise StudyError(
            f"a {type(study).__name__} is not a study. Give `coverlife.load_study(...)` of it."
        )


def _matching(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """Refuses the cube of another study, or a part of one, which would be read by position."""
    from coverlife.engine.cube import outline

    for name, expected in outline(study).variables.items():
        own = cube.variables.get(name)
        if own is None and name == "propagation_age":  # older cubes lack it
            continue
        if own is None or own.dims != expected.dims or not own.equals(expected):
            raise StudyError(
                f"this cube is not the whole cube of {study.path}: they differ in '{name}'. "
                "Give the result of `coverlife.simulate(study)`."
            )
    return cube
