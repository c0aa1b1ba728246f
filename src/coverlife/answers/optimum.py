"""optimum.nc: the cover that each criterion asks for, over the rest of the grid."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from coverlife.answers import criteria
from coverlife.answers.criteria import STATUSES, Choice, Curves
from coverlife.engine.cautions import notice_attributes, stored_notices
from coverlife.engine.results.variables import OPTIMUM, coordinate
from coverlife.notices import Notice, notice
from coverlife.physics.declare import Array
from coverlife.study.grid.regions import piece_shape, tile
from coverlife.study.settings.questions import Optimum
from coverlife.study.study import Study

_PIECE_VALUES = 4e6


def find_optimum(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The dataset of optimum.nc. The cube is read in pieces, so it may be larger than memory."""
    cover, asked = study.grid.dimension_setting("cover"), study.optimum
    assert cover and asked
    dims = [dim for dim in study.grid.dims if dim != cover.name]
    shape = [cube.sizes[dim] for dim in dims]
    leading = (len(asked.criteria), len(study.limit_states), len(asked.design_lives))
    wanted = [result for result in OPTIMUM if result.applies(study)]
    arrays = {result.name: np.empty((*leading, *shape)) for result in wanted}
    most = _PIECE_VALUES / (len(cover) * len(study.ages))
    for region in tile(shape, piece_shape(shape, most, range(len(shape)))):
        piece = cube.isel(dict(zip(dims, region, strict=True)))
        for j, state in enumerate(study.limit_states):
            results = judged = Curves.read(study, piece.sel(limit_state=state))
            if state in study.yearly_targets:
                judged = Curves.read(study, piece.sel(limit_state=state), judged=True)
            for k, life in enumerate(asked.design_lives):
                for i, variables in enumerate(
                    _solve(asked, results, judged, life, study.targets[state])
                ):
                    for name, values in variables.items():
                        arrays[name][i, j, k, ...][region] = values
    arrays["status"] = np.array(STATUSES, object)[arrays["status"].astype(int)]
    notices = [*stored_notices(cube), *_notices(arrays["status"], arrays["largest_cover"])]
    return xr.Dataset(
        {r.name: ((*r.dims, *dims), arrays[r.name], r.attrs) for r in wanted},
        {
            "criterion": coordinate("criterion", list(asked.criteria)),
            "design_life": coordinate("design_life", asked.design_lives, units="yr"),
            **{dim: cube[dim].variable for dim in ("limit_state", *dims)},
        },
        cube.attrs | notice_attributes(notices),
    )


def _solve(
    asked: Optimum, results: Curves, judged: Curves, life: float, target: float
) -> Iterator[dict[str, Array]]:
    """The variables for each criterion."""
    for criterion, parameters in asked.criteria.items():
        choice: Choice
        if criterion == "life_cycle_cost":
            choice = criteria.cheapest_cover(results, life)
        elif criterion == "equal_loss":
            choice = criteria.least_cover(results, life, criteria.equal_loss_pf(**parameters))
        else:
            choice = criteria.least_cover(judged, life, target)
        rounded = np.ceil(choice.cover / asked.round_up_to - 1e-9) * asked.round_up_to
        variables = {
            "optimum_cover": choice.cover,
            "optimum_cover_se": choice.error,
            "specified_cover": np.where(rounded > choice.largest, np.nan, rounded),
            "largest_cover": np.asarray(choice.largest),
            "status": choice.status.astype(float),
        }
        if results.prices:
            variables["life_cycle_cost"] = criteria.cost_at(results, life, choice.cover)
        yield variables


def _notices(status: np.ndarray, largest: Array) -> Iterator[Notice]:
    for name in ("below_grid", "above_grid", "unresolved"):
        if count := int((status == name).sum()):
            yield notice("optimum_not_found", count=count, total=status.size, status=name)
    if count := int(np.isfinite(largest).sum()):
        yield notice("thicker_cover_fails", count=count, total=status.size)
