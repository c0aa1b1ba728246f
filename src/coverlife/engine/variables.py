"""The cube's variables and coordinates: their dimensions, units and names."""

from dataclasses import dataclass
from typing import Any

import numpy as np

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


def derived_variables(study: Study) -> dict[str, Variable]:
    return DERIVED | (_PRICED if study.has_costs else {})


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
    }


def sampled_variables(study: Study, own_labels: dict[str, list[Any]]) -> dict[str, Variable]:
    asked = study.sensitivity
    unasked: tuple[str, ...] = () if asked.sobol_at else ("sobol",)
    unasked += () if asked.between else ("output_correlation", "between")
    unasked += ("pf_yearly", "pf_worst") * all(state.counted for state in study.states.values())
    return {
        name: variable
        for name, variable in SAMPLED.items()
        if not name.startswith(unasked) and all(own_labels[dim] for dim in variable.dims)
    }


def coordinate(name: str, values: Any, long_name: str = "", units: str = "") -> tuple[Any, ...]:
    # Labels are objects: a fixed-width string array would cut longer labels short later.
    data = np.array(values, float if units else object)
    return name, data, {"long_name": long_name or name.replace("_", " "), "units": units or "1"}


def coordinates(study: Study, region: Region) -> dict[str, tuple[Any, ...]]:
    found = {
        name: coordinate(name, values, units="yr" if name == "age" else "")
        for name, values in labels(study, region).items()
        if values
    }
    for d, part in zip(study.dimensions, region, strict=True):
        found[d.name] = coordinate(d.name, d.values[part], d.long_name, d.unit)
    return found
