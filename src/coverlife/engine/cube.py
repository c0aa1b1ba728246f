"""The cube of a study: what was sampled, what follows from it, and what describes it."""

import json
from importlib.metadata import version

import numpy as np
import xarray as xr

from coverlife.engine.cautions import result_warnings
from coverlife.engine.results import curves, variables
from coverlife.engine.results.costs import Prices, over_cells
from coverlife.engine.run import run_region
from coverlife.physics.declare import CHLORIDE
from coverlife.study.inputs.input import Input
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.study import Study

CUBE_FORMAT = 1


def whole_cube(study: Study) -> xr.Dataset:
    sampled = run_region(study, study.whole_grid)
    known = outline(study)
    cube = known.assign(
        {name: v.variable for name, v in sampled.items()} | derive(study, sampled, known)
    )
    cube.attrs = attributes(study, cube)
    return cube


def outline(study: Study) -> xr.Dataset:
    """The coordinates, and the variables that come from the study alone."""
    targets = [study.targets[state] for state in study.limit_states]
    attrs = {"long_name": "target probability", "units": "1"}
    found = {"target_pf": xr.Variable("limit_state", targets, attrs)}
    for name in study.inputs:
        found |= _resolved_input(study, name)
    for key, values in study.options.items():
        if unit := OPTION_KEYS[key].unit:
            attrs = {"long_name": OPTION_KEYS[key].label, "units": unit}
            variable = xr.Variable(study.dims, values.array(), attrs).squeeze()
            found[f"input_{key.replace('.', '_')}"] = variable
    return xr.Dataset(found, variables.coordinates(study, study.whole_grid))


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
    if name in study.uncertain_inputs:
        found[f"input_{name}_uncertainty"] = over_grid(study.uncertainty(name), "uncertainty", "1")
    if any(given and given.has_dist for given in per_cell.distinct):
        found[f"input_{name}_cv"] = over_grid(per_cell.map(lambda i: i and i.cv).array(), "CV", "1")
    return found


def derive(study: Study, sampled: xr.Dataset, known: xr.Dataset) -> dict[str, xr.Variable]:
    """What follows from Pf, so that a new target or price needs no new samples.

    `known` is the study's outline over the same cells.
    """
    pf, ages, samples = sampled.pf.values, sampled.age.values, sampled.samples.values
    lives, resolved = [], []
    for number, state in enumerate(study.limit_states):
        curve, error = (sampled[name].values[number] for name in variables.judged_by(study, state))
        target = study.targets[state]
        # From the first age on: collapse is exactly 0 at age 0.
        doubtful = curves.doubtful(
            curve[1:], error[1:], samples, target, study.states[state].counted
        )
        resolved.append(~curves.at_crossing(doubtful, curve[1:] >= target) & ~np.isnan(curve[-1]))
        if state in study.yearly_targets:
            resolved[-1] = resolved[-1] | curves.is_pinned(curve, error, ages, target)
        lives.append(np.where(resolved[-1], curves.service_life(curve, ages, target), np.nan))
    arrays = {
        "beta": curves.reliability_index(pf),
        "unresolved": curves.unresolved(pf, sampled.pf_se.values),
        "service_life": np.array(lives),
        "target_resolved": np.array(resolved),
    }
    if study.uncertain_inputs:
        # A life is shorter than an age where the share at that age is above the target.
        for name, end in (("service_life_low", "pf_high"), ("service_life_high", "pf_low")):
            pairs = zip(sampled[end].values, study.targets.values(), strict=True)
            band = [curves.service_life(curve, ages, target) for curve, target in pairs]
            arrays[name] = np.where(resolved, band, np.nan)
    if "present_age" in study.options:
        today = over_cells(known, "input_present_age", np.nan, sampled.samples)
        today_pf = [curves.pf_at(curve, ages, np.fmin(today, ages[-1])) for curve in pf]
        arrays["pf_present"] = np.where(today <= ages[-1], today_pf, np.nan)
        arrays["remaining_life"] = arrays["service_life"] - today
    if study.has_costs:
        prices, cells = Prices.of_cells(known, sampled.samples), sampled.samples
        period = over_cells(known, "input_costs_period", ages[-1], cells)
        built = prices.before_repairs(over_cells(known, "input_cover_mean", 0.0, cells), period)
        arrays["expected_cost"] = np.array([built + prices.repairs(p, ages, period) for p in pf])
    return {
        name: xr.Variable((*v.dims, *study.dims), np.asarray(arrays[name], v.dtype), v.attrs)
        for name, v in variables.derived_variables(study).items()
    }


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
