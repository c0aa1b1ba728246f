"""The functions of the Python interface that join several layers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from coverlife.answers.answer import Answer
from coverlife.engine.cautions import stored_notices
from coverlife.engine.results import variables
from coverlife.engine.results.costs import COATING_DRAW
from coverlife.engine.results.derived import derived_results
from coverlife.notices import StudyError, unknown, warn
from coverlife.report.figures.catalogue import figures_of
from coverlife.study.axes import grid_axes, position_on
from coverlife.study.loading import read_study
from coverlife.study.settings.questions import Sensitivity
from coverlife.study.study import Study

if TYPE_CHECKING:  # a workflow loads studies here, and must start quickly
    import xarray as xr
    from matplotlib.figure import Figure


def load_study(path: str | PathLike[str] | Mapping[str, Any]) -> Study:
    """Read and check a study: a file, or a dict of the same shape.

    Raises StudyError, which names each fault's line and cure.
    """
    study = read_study(path)
    _refuse_taken_names(study)
    if study.presentation.figure_wishes:
        figures_of(study)
    return study


def simulate(study: Study) -> xr.Dataset:
    """Run a whole study in this process. The result equals the workflow's cube.nc.

    Each of the study's warnings is raised as a StudyWarning, and stored in the attributes.
    """
    from coverlife.engine.cube import whole_cube

    _require_loaded(study)
    cube = whole_cube(study)
    warn(stored_notices(cube))
    return cube


def optimum(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The dataset of optimum.nc. Its own warnings are raised as StudyWarning."""
    from coverlife.answers.optimum import find_optimum
    from coverlife.engine.stored_cube import as_cube_of

    _require_loaded(study)
    if not study.optimum:
        raise StudyError(f"{study.path} asks for no optimum. Add `optimum_cover` to it.")
    found = find_optimum(study, as_cube_of(study, cube))
    warn(stored_notices(found)[len(stored_notices(cube)) :])
    return found


def decide(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The dataset of decision.nc: the cheapest option within any budget, and how sure that is."""
    from coverlife.answers.decision import find_decision
    from coverlife.engine.stored_cube import as_cube_of

    _require_loaded(study)
    if not study.is_treated:
        raise StudyError(
            f"{study.path} has no treatment to decide on. Add cases such as "
            "`coat: {coating_cover: 100 mm, coating_life: 15 yr}`. Designs are ranked by the "
            "cube's expected_cost."
        )
    if not study.costs.are_given:
        raise StudyError(f"{study.path} has no prices to decide by. Add `costs` to it.")
    found = find_decision(study, as_cube_of(study, cube))
    warn(stored_notices(found)[len(stored_notices(cube)) :])
    return found


def answer(study: Study, cube: xr.Dataset) -> Answer:
    """The study's answer, whose `to_dict()` is answer.json. Its own warnings are raised."""
    from coverlife.engine.stored_cube import as_cube_of

    _require_loaded(study)
    found = Answer.of(study, as_cube_of(study, cube))
    warn(found.notices[len(stored_notices(found.cube)) :])
    return found


def figure(study: Study, cube: xr.Dataset, name: str) -> Figure:
    """One of the study's figures, by its name in figures/."""
    from coverlife.engine.stored_cube import as_cube_of
    from coverlife.report.figures.render import draw

    _require_loaded(study)
    if name not in (known := figures_of(study)):
        raise StudyError(f"{study.path} has no figure '{name}'. Choose from: {', '.join(known)}.")
    return draw(Answer.of(study, as_cube_of(study, cube)), name)


def samples(study: Study, /, **cell: float | str) -> xr.Dataset:
    """One cell's draws and event times, over `sample`: those behind its numbers in the cube.

    Name the cell by the cube's dimensions, as in `cover=60`. A dimension that is left out is held
    at the value nearest to that under `inputs`. Its warnings are raised as StudyWarning.
    """
    from coverlife.engine.cube import whole_cube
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
    index = tuple(at.values())
    found = cell_samples(study, index)
    warn(stored_notices(whole_cube(replace(study.only(index), sensitivity=Sensitivity()))))
    return found


def _require_loaded(study: object) -> None:
    if not isinstance(study, Study):
        raise StudyError(
            f"a {type(study).__name__} is not a study. Give `coverlife.load_study(...)` of it."
        )


def _refuse_taken_names(study: Study) -> None:
    """A dimension may have any name that this study's own results do not use."""
    labels = variables.labels(study, study.grid.whole)
    taken = {*labels, *variables.sampled_results(study, labels), *derived_results(study)}
    taken |= {"target_pf", "sobol_index"}
    if study.optimum:
        taken |= {name for result in variables.OPTIMUM for name in (result.name, *result.dims)}
    if study.decides:
        taken |= {COATING_DRAW, *(result.name for result in variables.DECISION)}
    for d in study.grid.dimensions:
        if d.name in taken or d.name.startswith("input_"):
            raise d.place.error(f"the results use the name '{d.name}'. Choose another.")
