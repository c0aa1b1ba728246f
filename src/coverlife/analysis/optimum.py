"""The cover that a criterion asks for, read from a cube's Pf against cover."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from coverlife.engine import curves
from coverlife.engine.variables import Variable, coordinate
from coverlife.physics.declare import Array
from coverlife.study.boxes import piece_shape, tile
from coverlife.study.options import samples_needed
from coverlife.study.study import Study

STATUSES = ("ok", "below_grid", "above_grid", "unresolved")
OK, BELOW_GRID, ABOVE_GRID, UNRESOLVED = range(4)
_MEANINGS = {
    BELOW_GRID: "it lies below the least cover of the grid. Extend the grid downwards",
    ABOVE_GRID: "no cover on the grid is enough. Extend the grid, or improve the concrete",
    UNRESOLVED: "the samples cannot resolve the target. Raise sampling.samples",
}
_PIECE_VALUES = 4e6
_DIMS = ("criterion", "limit_state", "design_life")
_VARIABLES = {
    "optimum_cover": Variable(_DIMS, "optimum nominal (mean) cover", "mm"),
    "optimum_cover_se": Variable(_DIMS, "standard error of optimum cover", "mm"),
    "specified_cover": Variable(_DIMS, "nominal cover, rounded up", "mm"),
    "status": Variable(_DIMS, "ok, or why there is no optimum"),
}


@dataclass(frozen=True)
class Curves:
    """One limit state's results, with cover ascending on the last axis and age on the first."""

    covers: Array
    ages: Array
    pf: Array
    pf_se: Array
    samples: Array


@dataclass(frozen=True)
class Choice:
    cover: Array
    error: Array
    specified: Array
    status: NDArray[np.intp]


def find_optimum(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The dataset of optimum.nc. The cube is read in pieces, so it may be larger than memory."""
    cover, asked = study.dimension_setting("cover"), study.optimum
    assert cover and asked
    dims = [dim for dim in study.dims if dim != cover.name]
    shape = [cube.sizes[dim] for dim in dims]
    leading = (len(asked.criteria), len(study.limit_states), len(asked.design_lives))
    arrays = {name: np.empty((*leading, *shape)) for name in _VARIABLES}
    most = _PIECE_VALUES / (len(cover) * len(study.ages))
    for box in tile(shape, piece_shape(shape, most, range(len(shape)))):
        piece = cube[["pf", "pf_se", "samples"]].isel(dict(zip(dims, box, strict=True)))
        for (i, j, k), choice in _choices(study, piece, cover.name):
            found = (choice.cover, choice.error, choice.specified, choice.status)
            for array, values in zip(arrays.values(), found, strict=True):
                array[i, j, k, ...][box] = values
    codes = arrays["status"].astype(int)
    arrays["status"] = np.array(STATUSES, object)[codes]
    coords = {dim: cube[dim].variable for dim in ("limit_state", *dims)}
    return xr.Dataset(
        {name: ((*v.dims, *dims), arrays[name], v.attrs) for name, v in _VARIABLES.items()},
        {
            "criterion": coordinate("criterion", list(asked.criteria)),
            "design_life": coordinate("design_life", asked.design_lives, units="yr"),
            **coords,
        },
        cube.attrs | {"warnings": json.dumps([*json.loads(cube.warnings), *_warnings(codes)])},
    )


def read_curves(piece: xr.Dataset, state: str, cover: str) -> Curves:
    part = piece.sel(limit_state=state).load().sortby(cover).transpose("age", ..., cover)
    return Curves(*(part[name].values for name in (cover, "age", "pf", "pf_se", "samples")))


def _choices(
    study: Study, piece: xr.Dataset, cover: str
) -> Iterator[tuple[tuple[int, int, int], Choice]]:
    asked = study.optimum
    assert asked
    for j, state in enumerate(study.limit_states):
        results = read_curves(piece, state, cover)
        for k, life in enumerate(asked.design_lives):
            for i, _ in enumerate(asked.criteria):
                yield (i, j, k), least_cover(results, life, study.targets[state], asked.round_up_to)


def least_cover(results: Curves, life: float, target: float, rounding: float) -> Choice:
    """The least cover with Pf ≤ target, interpolated in β. Pf need not fall with cover."""
    pf = curves.pf_at(results.pf, results.ages, life)
    pf_se = curves.pf_at(results.pf_se, results.ages, life)
    meets = pf <= target
    upper = np.maximum(meets.argmax(axis=-1), 1)
    thin, thick = results.covers[upper - 1], results.covers[upper]
    pf_thin, pf_thick = _pick(pf, upper - 1), _pick(pf, upper)
    samples = _pick(results.samples, upper)
    with np.errstate(all="ignore"):
        # Where no sample fails the bound stands in for Pf, and where all do there is no slope.
        # Both err towards more cover.
        pf_thick = np.where(pf_thick > 0, pf_thick, curves.least_visible(samples))
        beta_thin, beta_thick = map(curves.reliability_index, (pf_thin, pf_thick))
        beta = curves.reliability_index(target)
        share = np.where(pf_thin < 1, (beta - beta_thin) / (beta_thick - beta_thin), 1.0)
        cover = thin + np.clip(share, 0, 1) * (thick - thin)
        beta_se = (1 - share) * _beta_error(_pick(pf_se, upper - 1), beta_thin)
        beta_se += share * _beta_error(_pick(pf_se, upper), beta_thick)
        error = beta_se * (thick - thin) / (beta_thick - beta_thin)
    status = np.select(
        [samples < samples_needed(target), meets[..., 0], ~meets.any(axis=-1)],
        [UNRESOLVED, BELOW_GRID, ABOVE_GRID],
        OK,
    )
    return _choice(cover, error, status, rounding)


def _pick(values: Array, index: NDArray[np.intp]) -> Array:
    return np.take_along_axis(values, np.asarray(index)[..., None], axis=-1)[..., 0]


def _beta_error(pf_se: Array, beta: Array) -> Array:
    return pf_se * np.sqrt(2 * np.pi) * np.exp(beta**2 / 2)


def _choice(cover: Array, error: Array, status: NDArray[np.intp], rounding: float) -> Choice:
    cover, error = (np.where(status == OK, values, np.nan) for values in (cover, error))
    return Choice(cover, error, np.ceil(cover / rounding - 1e-9) * rounding, status)


def _warnings(status: NDArray[np.intp]) -> Iterator[str]:
    for code, meaning in _MEANINGS.items():
        if count := int((status == code).sum()):
            yield f"{count:,} of {status.size:,} optimum covers are {STATUSES[code]}: {meaning}."
