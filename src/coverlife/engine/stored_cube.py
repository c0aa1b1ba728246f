"""A cube that a user hands in: is it the study's, and does it have all of today's results?"""

import json
from importlib.metadata import version
from typing import Any

import xarray as xr

from coverlife.engine.cube import outline, whole_cube
from coverlife.engine.results import variables
from coverlife.engine.results.derived import derive, derived_results
from coverlife.engine.run import run_region
from coverlife.notices import StudyError, notice, warn
from coverlife.reading.comments import without_comments
from coverlife.study.description import study_record
from coverlife.study.inputs.input import default_input
from coverlife.study.study import Study

_DECIDING = ("copula", "target", "plugins", "observations")  # besides the inputs
_SPANS = {"input_costs_period", "input_costs_horizon"}


def as_cube_of(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The cube with all the results that a run of this study gives today.

    The cube of another study is refused. So is a part of one, which would be read by position.
    """
    cube = _with_layer_reference_age(cube)
    stored, expected = json.loads(cube.attrs.get("study", "{}")), outline(study)
    later = _added_at_their_defaults(study, stored)
    unchanged = {f"input_{name}_mean" for name in later} & expected.keys()
    cube = cube.assign({name: expected[name].variable for name in unchanged})
    differing = [
        *_differing_variables(study, cube, expected),
        *_differing_keys(study, stored, later),
    ]
    if differing and _is_by_an_earlier_release(study, cube, stored):
        release = cube.coverlife_version
        warn([notice("cube_calculated_anew", study=study.path, release=release, key=differing[0])])
        return whole_cube(study)
    if differing:
        raise StudyError(
            f"this cube is not the whole cube of {study.path}: they differ in '{differing[0]}'. "
            "Give the result of `coverlife.simulate(study)`."
        )
    return upgrade_cube(study, cube)


def _with_layer_reference_age(cube: xr.Dataset) -> xr.Dataset:
    """Before a layer had a reference age of its own, it had the old concrete's."""
    stored = json.loads(cube.attrs.get("study", "{}"))
    inputs = stored.get("inputs", {})
    if "layer_ageing_exponent" not in inputs or "layer_reference_age" in inputs:
        return cube
    inputs["layer_reference_age"] = {}  # the variable below is compared in its place
    ages = cube.input_reference_age_mean.where(cube.input_layer_ageing_exponent_mean.notnull())
    return cube.assign(input_layer_reference_age_mean=ages).assign_attrs(study=json.dumps(stored))


def upgrade_cube(study: Study, cube: xr.Dataset) -> xr.Dataset:
    """The cube with the results added that its release did not have. Its samples' results stay."""
    sampled = variables.sampled_results(study, variables.labels(study, study.grid.whole))
    if lacking := [name for name in sampled if name not in cube]:
        anew = run_region(study, study.grid.whole)
        cube = cube.assign({name: anew[name] for name in lacking})
    if span := _default_span(outline(study), cube):
        cube = cube.assign(span)
    if lacking or span or not derived_results(study).keys() <= cube.keys():
        cube = cube.assign(derive(study, cube))
    return cube


def _default_span(expected: xr.Dataset, cube: xr.Dataset) -> dict[str, xr.Variable]:
    """The study's period or horizon, for a cube whose costs ran to its last age by default."""
    if not _SPANS.isdisjoint(cube):
        return {}
    return {str(name): variable for name, variable in expected.variables.items() if name in _SPANS}


def _differing_variables(study: Study, cube: xr.Dataset, expected: xr.Dataset) -> list[str]:
    labels = variables.labels(study, study.grid.whole)
    held = [r for name, r in variables.sampled_results(study, labels).items() if name in cube]
    # A dimension that only later results have is added with them.
    added = labels.keys() - {dim for result in held for dim in result.dims} - cube.variables.keys()
    added |= _default_span(expected, cube).keys()
    return [
        str(name)
        for name, variable in expected.drop_vars(added).variables.items()
        if not (name in cube.variables and variable.equals(cube.variables[name]))
    ]


def _differing_keys(study: Study, stored: dict[str, Any], later: set[str]) -> list[str]:
    """Only the keys that the cube's release recorded can be compared."""
    current = json.loads(json.dumps(study_record(study)))
    differing = [key for key in _DECIDING if key in stored and stored[key] != current[key]]
    for name, given in stored.get("inputs", {}).items():
        if not given.items() <= current["inputs"].get(name, {}).items():
            differing.append(name)
    if stored:
        differing += current["inputs"].keys() - stored["inputs"].keys() - later
    return differing


def _added_at_their_defaults(study: Study, stored: dict[str, Any]) -> set[str]:
    """The inputs that the cube's release did not read here, and that change nothing."""
    return {
        name
        for name in study.inputs.keys() - stored.get("inputs", study.inputs).keys()
        if set(study.given(name)) == {default_input(study.catalogue.quantities[name])}
    }


def _is_by_an_earlier_release(study: Study, cube: xr.Dataset, stored: dict[str, Any]) -> bool:
    """Whether it was made from this very text, and has all the grid that it had then."""
    sizes = {key.replace(".", "_"): len(d["values"]) for key, d in stored.get("grid", {}).items()}
    return (
        cube.attrs.get("coverlife_version") != version("coverlife")
        and without_comments(cube.attrs.get("study_file", "")).split() == study.source.text.split()
        and sizes.items() <= cube.sizes.items()
    )
