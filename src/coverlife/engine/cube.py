"""The cube of a study: what was sampled, what follows from it, and what describes it."""

import json
from importlib.metadata import version

import numpy as np
import xarray as xr
from scipy.special import ndtri

from coverlife.engine.cautions import result_warnings
from coverlife.engine.results import variables
from coverlife.engine.results.costs import COATING_DRAW, COATING_LIVES
from coverlife.engine.results.derived import derive
from coverlife.engine.run import run_region
from coverlife.errors import StudyError, warn
from coverlife.physics.declare import CHLORIDE
from coverlife.physics.distributions import Truncatable
from coverlife.study.inputs.factors import ON_CV
from coverlife.study.inputs.input import Input
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.study import Study

CUBE_FORMAT = 1
_DECIDING = ("copula", "target", "plugins", "observations")  # besides the inputs


def whole_cube(study: Study) -> xr.Dataset:
    sampled = run_region(study, study.whole_grid)
    cube = outline(study).assign({name: v.variable for name, v in sampled.items()})
    cube = cube.assign(derive(study, cube))
    cube.attrs = attributes(study, cube)
    return cube


def outline(study: Study) -> xr.Dataset:
    """The coordinates, and the variables that come from the study alone."""
    targets = [study.targets[state] for state in study.limit_states]
    attrs = {"long_name": "target probability", "units": "1"}
    found = {"target_pf": xr.Variable("limit_state", targets, attrs)}
    for name in study.inputs:
        found |= _resolved_input(study, name)
    if "costs.upkeep" in study.options and any(i.varies for i in study.given("coating_life")):
        lives = study.inputs["coating_life"].map(_equally_likely)
        attrs = {"long_name": "equally likely lives of the coating", "units": "yr"}
        found[COATING_LIVES] = xr.Variable(
            (*study.dims, COATING_DRAW), lives.array(), attrs
        ).squeeze()
    for key, values in study.options.items():
        if unit := OPTION_KEYS[key].unit:
            attrs = {"long_name": OPTION_KEYS[key].label, "units": unit}
            variable = xr.Variable(study.dims, values.array(), attrs).squeeze()
            found[f"input_{key.replace('.', '_')}"] = variable
    return xr.Dataset(found, variables.coordinates(study, study.whole_grid))


def _equally_likely(given: Input | None, count: int = 128) -> tuple[float, ...]:
    """Values of an input, with its scatter and its uncertainty paired as on a lattice."""
    if given is None or given.mean is None:
        return (np.nan,) * count
    scores = ndtri((np.arange(count) + 0.5) / count)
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
        attrs = {"long_name": f"{quantity.label} {long_name}", "units": units}
        return xr.Variable(study.dims, values, attrs).squeeze()

    found = {}
    bases = {given.basis for given in per_cell.distinct if given and given.mean is not None}
    for basis in sorted(bases, key=str):

        def mean(given: Input | None, basis: str | None = basis) -> float | None:
            return given.mean if given and given.basis == basis else None

        suffix = f"_{basis.strip('%').replace('/', '_')}" if basis and len(bases) > 1 else ""
        unit = basis or ("kg/m3" if quantity.unit == CHLORIDE else quantity.unit)
        found[f"input_{name}_mean{suffix}"] = over_grid(per_cell.map(mean).array(), "mean", unit)
    for factor, field in ((name, "uncertainty"), (name + ON_CV, "cv_uncertainty")):
        if factor in study.uncertain_inputs:
            found[f"input_{name}_{field}"] = over_grid(study.uncertainty(factor), field, "1")
    if any(given and given.has_dist for given in per_cell.distinct):
        found[f"input_{name}_cv"] = over_grid(per_cell.map(lambda i: i and i.cv).array(), "CV", "1")
    return found


def as_cube_of(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """Refuses the cube of another study, or a part of one, which would be read by position."""
    stored, own = (
        json.loads(cube.attrs.get("study", "{}")),
        json.loads(json.dumps(study.resolved())),
    )
    # A cube of an earlier release may lack a key, a coordinate or a derived result.
    later = {"propagation_age", "service_year"} - cube.variables.keys()
    differing = [
        name
        for name, expected in outline(study).variables.items()
        if name not in later
        and not (name in cube.variables and expected.equals(cube.variables[name]))
    ]
    differing += [key for key in _DECIDING if key in stored and stored[key] != own[key]]
    for name, given in stored.get("inputs", {}).items():
        if not given.items() <= own["inputs"].get(name, {}).items():
            differing.append(name)
    if stored:
        differing += own["inputs"].keys() - stored["inputs"].keys()
    if differing:
        raise StudyError(
            f"this cube is not the whole cube of {study.path}: they differ in '{differing[0]}'. "
            "Give the result of `coverlife.simulate(study)`."
        )
    if study.yearly_targets and "service_year" in later and study.ages.step != 1:
        warn(
            [
                "this cube is of an earlier release, and lacks the years between its ages. A life "
                "or a cover for a yearly target may be far off. Simulate the study again."
            ]
        )
    return cube if "life_status" in cube.data_vars else cube.assign(derive(study, cube))


def attributes(study: Study, cube: xr.Dataset) -> dict[str, str | int]:
    return {
        "title": study.title,
        "format": CUBE_FORMAT,
        "coverlife_version": version("coverlife"),
        "study": json.dumps(study.resolved(), ensure_ascii=False),
        "study_file": study.text,
        "warnings": json.dumps(
            [*study.warnings, *result_warnings(study, cube)], ensure_ascii=False
        ),
    }
