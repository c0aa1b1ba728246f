"""The cube of a study: what was sampled, what follows from it, and what describes it."""

import json
from importlib.metadata import version

import numpy as np
import xarray as xr

from coverlife.engine.cautions import notice_attributes, result_notices
from coverlife.engine.results import variables
from coverlife.engine.results.costs import COATING_DRAW, COATING_LIVES
from coverlife.engine.results.derived import derive
from coverlife.engine.run import run_region
from coverlife.physics.declare import CHLORIDE
from coverlife.physics.distributions import Truncatable, even_scores
from coverlife.reading.cf_units import described
from coverlife.study.costs import is_given
from coverlife.study.description import study_record
from coverlife.study.inputs.factors import ON_CV
from coverlife.study.inputs.input import Input
from coverlife.study.settings.keys import SETTING_KEYS
from coverlife.study.study import Study

CUBE_FORMAT = 1


def whole_cube(study: Study) -> xr.Dataset:
    sampled = run_region(study, study.grid.whole)
    cube = outline(study).assign({name: v.variable for name, v in sampled.items()})
    cube = cube.assign(derive(study, cube))
    cube.attrs = attributes(study, cube)
    return cube


def outline(study: Study) -> xr.Dataset:
    """The coordinates, and the variables that come from the study alone."""
    targets = [study.targets[state] for state in study.limit_states]
    attrs = described("target probability", "1")
    found = {"target_pf": xr.Variable("limit_state", targets, attrs)}
    for name in study.inputs:
        found |= _resolved_input(study, name)
    if is_given(study.costs.upkeep) and any(i.varies for i in study.given("coating_life")):
        lives = study.inputs["coating_life"].map(_equally_likely)
        attrs = described("equally likely lives of the coating", "yr")
        found[COATING_LIVES] = xr.Variable(
            (*study.grid.dims, COATING_DRAW), lives.array(), attrs
        ).squeeze()
    for key, values in study.settings.items():
        if unit := SETTING_KEYS[key].unit:
            attrs = described(SETTING_KEYS[key].label, unit)
            variable = xr.Variable(study.grid.dims, values.array(), attrs).squeeze()
            found[f"input_{key.replace('.', '_')}"] = variable
    return xr.Dataset(found, variables.coordinates(study, study.grid.whole))


def _equally_likely(given: Input | None, count: int = 128) -> tuple[float, ...]:
    """Values of an input, with its scatter and its uncertainty paired as on a lattice."""
    if given is None or given.mean is None:
        return (np.nan,) * count
    scores = even_scores(count)
    values = given.scatter.draw(scores) if given.scatter else given.mean
    if given.cv_uncertainty and isinstance(given.scatter, Truncatable):
        wider = given.cv_factor.at(scores[np.arange(count) * 37 % count])
        values = given.scatter.draw(scores, wider)
    levels = given.level_factor.at(scores[np.arange(count) * 49 % count])
    return tuple(np.maximum(values * levels, 0.0).tolist())


def _resolved_input(study: Study, name: str) -> dict[str, xr.Variable]:
    """`input_<name>_mean` and `_cv`, over the dimensions that change them."""
    per_cell, quantity = study.inputs[name], study.catalogue.quantities[name]

    def over_grid(values: np.ndarray, long_name: str, units: str) -> xr.Variable:
        attrs = described(f"{quantity.label} {long_name}", units)
        return xr.Variable(study.grid.dims, values, attrs).squeeze()

    found = {}
    bases = {given.basis for given in per_cell.distinct if given and given.mean is not None}
    for basis in sorted(bases, key=str):

        def mean(given: Input | None, basis: str | None = basis) -> float | None:
            return given.mean if given and given.basis == basis else None

        suffix = f"_{basis.strip('%').replace('/', '_')}" if basis and len(bases) > 1 else ""
        unit = basis or ("kg/m3" if quantity.unit == CHLORIDE else quantity.unit)
        found[f"input_{name}_mean{suffix}"] = over_grid(per_cell.map(mean).array(), "mean", unit)
    for factor, field in ((name, "uncertainty"), (name + ON_CV, "cv_uncertainty")):
        if study.uncertainty(factor).any():
            found[f"input_{name}_{field}"] = over_grid(study.uncertainty(factor), field, "1")
    if any(given and given.has_dist for given in per_cell.distinct):
        found[f"input_{name}_cv"] = over_grid(per_cell.map(lambda i: i and i.cv).array(), "CV", "1")
    return found


def attributes(study: Study, cube: xr.Dataset) -> dict[str, str | int]:
    return {
        "Conventions": "CF-1.8 CF-1.11",
        "title": study.presentation.title,
        "history": f"Calculated by coverlife {version('coverlife')}",  # undated: runs are equal
        "format": CUBE_FORMAT,
        "coverlife_version": version("coverlife"),
        "study": json.dumps(study_record(study), ensure_ascii=False),
        "study_file": study.source.text,
        **notice_attributes([*study.notices, *result_notices(study, cube)]),
    }
