"""The cube's variables and coordinates: their dimensions, units and names."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from coverlife.engine.estimators.events import PROPAGATION_AGES
from coverlife.physics.declare import CHLORIDE
from coverlife.study.grid.regions import Region
from coverlife.study.study import Study


@dataclass(frozen=True)
class Variable:
    dims: tuple[str, ...]  # those before the grid's
    long_name: str
    units: str = "1"
    fill: float = np.nan  # where a cell has nothing to say
    dtype: str = "f8"

    @property
    def attrs(self) -> dict[str, str]:
        return {"long_name": self.long_name, "units": self.units}


_CURVE, _PAIR = ("limit_state", "age"), ("measure", "output", "input")
_INDEX = ("limit_state", "input")

SAMPLED = {
    "pf": Variable(_CURVE, "probability that the limit state is reached"),
    "pf_se": Variable(_CURVE, "standard error of pf"),
    "pf_yearly": Variable(_CURVE, "probability of failing in a year, having stood until it"),
    "pf_yearly_se": Variable(_CURVE, "standard error of pf_yearly"),
    "pf_worst_year": Variable(_CURVE, "greatest pf_yearly of all the years so far"),
    "pf_worst_year_se": Variable(_CURVE, "standard error of pf_worst_year"),
    "never_share": Variable(("limit_state",), "share of infinite event times"),
    "propagation_share": Variable(
        ("propagation_age",), "share that cracks so soon after initiation"
    ),
    "clipped_share": Variable(("input",), "share of draws moved to a bound", fill=0.0),
    "outside_share": Variable(("validity",), "share of draws outside a model's range", fill=0.0),
    "correlation": Variable(_PAIR, "correlation of input and output"),
    "correlation_se": Variable(_PAIR, "standard error of correlation"),
    "infinite_share": Variable(("output",), "share of infinite values of the output"),
    "output_correlation": Variable(("measure",), "correlation of the two outputs"),
    "output_correlation_se": Variable(("measure",), "standard error of output_correlation"),
    "between_infinite_share": Variable((), "share of samples with either output infinite"),
    "sobol_first": Variable(_INDEX, "first-order Sobol' index"),
    "sobol_first_se": Variable(_INDEX, "standard error of sobol_first"),
    "sobol_total": Variable(_INDEX, "total Sobol' index"),
    "sobol_total_se": Variable(_INDEX, "standard error of sobol_total"),
    "samples": Variable((), "number of samples"),
}

DERIVED = {
    "beta": Variable(_CURVE, "reliability index"),
    "unresolved": Variable(_CURVE, "1 if pf is 0, or pf_se passes 10 % of it", dtype="i1"),
    "service_life": Variable(("limit_state",), "age at which pf reaches the target", "yr"),
    "target_resolved": Variable(
        ("limit_state",), "1 if the samples can resolve the target", dtype="i1"
    ),
}


# What follows from the samples only where a study asks for it.
_PRICED = {
    "expected_cost": Variable(("limit_state",), "expected cost, in the costs' currency"),
}


_TODAY = {
    "pf_present": Variable(("limit_state",), "pf at the present age"),
    "remaining_life": Variable(("limit_state",), "service life less the present age", "yr"),
}
_LIFE_BAND = {
    "service_life_low": Variable(("limit_state",), "5 % point of this structure's life", "yr"),
    "service_life_high": Variable(("limit_state",), "95 % point of this structure's life", "yr"),
}

# Sampled where an input is uncertain; and, besides, where there are observations.
BANDS = {
    "pf_prior": Variable(_CURVE, "pf before the observations"),
    "pf_low": Variable(_CURVE, "5 % point of the share of this structure's surface"),
    "pf_high": Variable(_CURVE, "95 % point of the share of this structure's surface"),
    "worth_measuring": Variable(
        ("limit_state", "uncertain_input"), "share of the doubt in the life that this input holds"
    ),
}
_EACH = ("observation",)
EVIDENCE = {
    "posterior_resolved": Variable(
        (), "1 unless the samples cannot resolve the posterior", fill=1.0
    ),
    "effective_samples": Variable((), "effective size of the posterior's sample"),
    "factor_shift": Variable(("uncertain_input",), "posterior mean of the factor, in prior sds"),
    "observation_expected": Variable(_EACH, "count that the prior expects"),
    "observation_prior_tail": Variable(_EACH, "prior chance of a count this far out"),
    "observation_tail": Variable(_EACH, "posterior chance of a count this far out"),
    "observation_misfit": Variable(_EACH, "log Bayes factor for twice the readings' error"),
    "excess_scatter": Variable(("input",), "log Bayes factor for 1.7 times the input's scatter"),
}
FACTORS = {
    "factor_quantile": Variable(("uncertain_input", "level"), "posterior quantile of the factor"),
    "factor_draw": Variable(("uncertain_input", "draw"), "joint posterior draw of the factors"),
}
LEVEL_SCORES, DRAWS = np.linspace(-2.75, 2.75, 23), 256


def derived_variables(study: Study) -> dict[str, Variable]:
    found = DERIVED | (_PRICED if study.has_costs else {})
    found |= _TODAY if "present_age" in study.options else {}
    return found | (_LIFE_BAND if study.uncertain_inputs else {})


def has_mean(study: Study, name: str) -> bool:
    """A law of time has none, and nor has a time that may be infinite. Their factors stand in."""
    quantity = study.catalogue.quantities[name]
    return not (
        quantity.is_law or (quantity.unit == "yr" and any(i.model for i in study.given(name)))
    )


def _updated_mean(study: Study, name: str) -> Variable:
    quantity = study.catalogue.quantities[name]
    if not has_mean(study, name):
        return Variable((), f"posterior mean of the factor on the {quantity.label}")
    units = " or ".join(sorted({given.basis or quantity.unit for given in study.given(name)}))
    return Variable((), f"posterior mean of the {quantity.label}", units.replace(CHLORIDE, "kg/m3"))


def judged_by(study: Study, state: str) -> tuple[str, str]:
    """The probability that is held against a limit state's target, and its standard error."""
    name = "pf_worst_year" if state in study.yearly_targets else "pf"
    return name, f"{name}_se"


def labels(study: Study, region: Region) -> dict[str, list[Any]]:
    """The values along the cube's own dimensions, for this part of the grid."""
    asked = study.sensitivity
    return {
        "limit_state": list(study.limit_states),
        "age": study.ages.values,
        "input": study.random_inputs(region),
        "validity": list(study.validity_ranges(region)),
        "measure": list(asked.measures),
        "output": list(asked.of),
        "propagation_age": PROPAGATION_AGES.tolist() * ("propagation_time" in study.inputs),
        "uncertain_input": study.uncertain_inputs,
        "observation": study.observation_numbers,
        "level": ndtr(LEVEL_SCORES).tolist() * study.is_observed,
        "draw": list(range(DRAWS)) * study.is_observed,
    }


def sampled_variables(study: Study, own_labels: dict[str, list[Any]]) -> dict[str, Variable]:
    asked = study.sensitivity
    unasked: tuple[str, ...] = () if asked.sobol_at else ("sobol",)
    unasked += () if asked.between else ("output_correlation", "between")
    unasked += ("pf_yearly", "pf_worst") * all(state.counted for state in study.states.values())
    found = SAMPLED | (BANDS if study.uncertain_inputs else {})
    found |= {f"updated_{name}_mean": _updated_mean(study, name) for name in study.uncertain_inputs}
    found |= EVIDENCE | FACTORS if study.is_observed else {}
    return {
        name: variable
        for name, variable in found.items()
        if not name.startswith(unasked) and all(own_labels[dim] for dim in variable.dims)
    }


def coordinate(name: str, values: Any, long_name: str = "", units: str = "") -> tuple[Any, ...]:
    # Labels are objects: a fixed-width string array would cut longer labels short later.
    data = np.array(values, float if units else object)
    return name, data, {"long_name": long_name or name.replace("_", " "), "units": units or "1"}


_UNITS = {
    "age": "yr",
    "propagation_age": "yr",
    "observation": "1",
    "level": "1",
    "draw": "1",
}  # of those that are numbers


def coordinates(study: Study, region: Region) -> dict[str, tuple[Any, ...]]:
    found = {
        name: coordinate(name, values, units=_UNITS.get(name, ""))
        for name, values in labels(study, region).items()
        if values
    }
    for d, part in zip(study.dimensions, region, strict=True):
        found[d.name] = coordinate(d.name, d.values[part], d.long_name, d.unit)
    return found
