"""The results that are sampled, and the cube's dimensions.

A result is declared once. The jobs, the merge and the manual's table all follow from that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np
from scipy.special import ndtr

from coverlife.physics.declare import CHLORIDE, LimitState, Quantity
from coverlife.physics.treatment import RENEWED_EVENTS
from coverlife.reading.cf_units import described
from coverlife.study.cell import may_pass_bars
from coverlife.study.grid.regions import Region
from coverlife.study.inputs.factors import ON_CV, input_of
from coverlife.study.inputs.input import Input
from coverlife.study.settings.questions import Ages
from coverlife.study.study import Study

DECADES = Ages(5.0, 0.1)  # of the propagation ages, from 0.01 yr on
LEVEL_SCORES, DRAWS = np.linspace(-2.75, 2.75, 23), 256
STRUCTURES = 512  # on which options are compared one by one


def renewed_states(study: Study) -> list[LimitState]:
    """The limit states that start again where concrete is replaced past the bar, if any may be."""
    bars = study.inputs["bar_diameter"].distinct if "bar_diameter" in study.inputs else (None,)
    depths = study.given("replaced_depth") if study.is_treated else ()
    if not any(may_pass_bars(depth, bar) for depth in depths for bar in bars):
        return []
    return [state for state in study.states.values() if state.event in RENEWED_EVENTS]


# When a study has a result, in the manual's words.
_WHEN: dict[str, Callable[[Study], object]] = {
    "": lambda study: True,
    "collapse": lambda study: not all(state.counted for state in study.states.values()),
    "`between`": lambda study: study.sensitivity.between,
    "`sobol`": lambda study: study.sensitivity.sobol_at,
    "`costs`": lambda study: study.costs.are_given,
    "`present_age`": lambda study: study.calendar.has_ages,
    "`uncertainty`": lambda study: study.uncertain_inputs,
    "`observations`": lambda study: study.keeps_factors,
    "`year_built`": lambda study: study.calendar.has_years,
    "a treatment": lambda study: study.is_treated,
    "`uncertainty`, in a decision or a plan": lambda study: study.prices_structures,
    "a `replaced_depth` that may pass a bar": renewed_states,
    "that, with `pf_of_structure`": lambda study: study.prices_structures and renewed_states(study),
    "`life_cycle_cost`": lambda s: s.optimum and "life_cycle_cost" in s.optimum.criteria,
}


@dataclass(frozen=True)
class Result:
    name: str
    dims: tuple[str, ...]  # those before the grid's
    meaning: str
    units: str = "1"
    when: str = ""  # a key of _WHEN. A study also needs labels along each of `dims`
    note: str = ""  # for the manual
    fill: float = np.nan  # where a cell has nothing to say
    dtype: str = "f8"
    needs_posterior: bool = True  # so that it is NaN where the posterior is unresolved

    @property
    def attrs(self) -> dict[str, str]:
        return described(self.meaning, self.units)

    def applies(self, study: Study) -> bool:
        return bool(_WHEN[self.when](study))


def _with_error(result: Result) -> tuple[Result, Result]:
    name = result.name
    return result, replace(result, name=f"{name}_se", meaning=f"standard error of {name}", note="")


def _evidence(name: str, dims: tuple[str, ...], meaning: str, fill: float = np.nan) -> Result:
    return Result(name, dims, meaning, when="`observations`", fill=fill, needs_posterior=False)


STATE, CURVE, _INDEX = ("limit_state",), ("limit_state", "age"), ("limit_state", "input")
_EACH, _FACTOR = ("observation",), ("uncertain_input",)
_GOAL = ("criterion", "limit_state", "design_life")

# fmt: off
SAMPLED = (
    *_with_error(Result("pf", CURVE, "probability that the limit state is reached",
        note="With observations, its posterior mean")),
    *_with_error(Result("pf_yearly", CURVE,
        "probability of failing in a year, having stood until it", when="collapse")),
    *_with_error(Result("pf_worst_year", CURVE,
        "greatest pf_yearly of all the years so far", when="collapse")),
    *_with_error(Result("pf_in_year", ("limit_state", "service_year"),
        "pf_yearly of every year", when="collapse", note="Only if `age.step` is not 1 yr")),
    Result("never_share", STATE, "share of infinite event times", note="NaN for collapse"),
    Result("propagation_share", ("propagation_age",), "share that cracks so soon after initiation"),
    Result("clipped_share", ("input",), "share of draws moved to a bound",
        fill=0.0, needs_posterior=False),
    Result("outside_share", ("validity",), "share of draws outside a model's range",
        fill=0.0, needs_posterior=False),
    *_with_error(Result("correlation", ("measure", "output", "input"),
        "correlation of input and output", note="NaN where either does not vary")),
    Result("infinite_share", ("output",), "share of infinite values of the output"),
    *_with_error(Result("output_correlation", ("measure",),
        "correlation of the two outputs", when="`between`")),
    Result("between_infinite_share", (),
        "share of samples with either output infinite", when="`between`"),
    *_with_error(Result("sobol_first", _INDEX, "first-order Sobol' index", when="`sobol`")),
    *_with_error(Result("sobol_total", _INDEX, "total Sobol' index", when="`sobol`")),
    Result("samples", (), "number of samples", needs_posterior=False),
    Result("pf_prior", CURVE, "pf before the observations",
        when="`uncertainty`", needs_posterior=False),
    Result("pf_low", CURVE, "5 % point of the share of this structure's surface",
        when="`uncertainty`", note="NaN for collapse"),
    Result("pf_high", CURVE, "95 % point of the share of this structure's surface",
        when="`uncertainty`"),
    Result("pf_untreated", CURVE, "pf of the same cell without its treatment", when="a treatment"),
    Result("pf_of_structure", (*CURVE, "drawn_structure"),
        "share of the surface of each of some equally likely structures", dtype="f4",
        when="`uncertainty`, in a decision or a plan", note="They are the same for every option"),
    Result("pf_since_renewal", CURVE, "pf, with each spot that is made good counted anew",
        when="a `replaced_depth` that may pass a bar",
        note="Costs go by it from the treatment on. NaN where nothing can be made good"),
    Result("pf_of_structure_since_renewal", (*CURVE, "drawn_structure"),
        "pf_of_structure, with each spot that is made good counted anew", dtype="f4",
        when="that, with `pf_of_structure`"),
    Result("worth_measuring", (*STATE, *_FACTOR),
        "share of the doubt in the life that this input holds", when="`uncertainty`",
        note="That is, of the variance of the life's rank"),
    _evidence("posterior_resolved", (), "1 unless the samples cannot resolve the posterior", 1.0),
    _evidence("effective_samples", (), "effective size of the posterior's sample"),
    _evidence("factor_shift", _FACTOR, "posterior mean of the factor, in prior sds"),
    _evidence("observation_expected", _EACH, "count that the prior expects"),
    _evidence("observation_prior_tail", _EACH, "prior chance of a count this far out"),
    _evidence("observation_tail", _EACH, "posterior chance of a count this far out"),
    _evidence("observation_misfit", _EACH, "log Bayes factor for twice the readings' error"),
    _evidence("excess_scatter", ("input",), "log Bayes factor for 1.7 times the input's scatter"),
    Result("factor_quantile", (*_FACTOR, "level"), "posterior quantile of the factor",
        when="`observations`"),
    Result("factor_draw", (*_FACTOR, "draw"), "joint posterior draw of the factors",
        when="`observations`"),
)

# Those of optimum.nc.
OPTIMUM = (
    Result("optimum_cover", _GOAL, "optimum nominal (mean) cover", "mm"),
    Result("optimum_cover_se", _GOAL, "standard error of optimum cover", "mm",
        note="NaN for `life_cycle_cost`"),
    Result("specified_cover", _GOAL, "nominal cover, rounded up", "mm"),
    Result("largest_cover", _GOAL, "last cover that passes, if thicker ones fail again", "mm",
        note="More cover shortens a slab's lever arm"),
    Result("life_cycle_cost", _GOAL, "life-cycle cost at the optimum, in the costs' currency",
        when="`life_cycle_cost`"),
    Result("status", _GOAL, "ok, or why there is no optimum",
        note="With `below_grid`, `above_grid` or `unresolved` the cover is NaN, never an edge"),
)

# Those of decision.nc.
DECISION = (
    Result("recommended", STATE, "1 for the option of least expected cost", dtype="i1",
        note="Under a `yearly_budget`, that of the best plan. Of equal options, the first on the "
        "grid. 0 for all where the costs are unresolved"),
    Result("chance_cheapest", STATE, "chance that this option is the cheapest for this structure",
        note="NaN for collapse"),
    Result("value_of_information", STATE,
        "most that further inspection can be worth, in the costs' currency",
        note="It has no option dimensions. NaN for collapse"),
    Result("expected_saving", STATE, "expected cost of doing nothing, less that of this option",
        note="NaN if doing nothing is no option, and for a treatment before today"),
    Result("pf_horizon", STATE, "pf when the costs stop being counted"),
    Result("recommended_at_half", STATE, "as recommended, over half the horizon", dtype="i1"),
)
# fmt: on


def has_mean(quantity: Quantity, given: Input) -> bool:
    """A law of time has none, and nor has a time that may be infinite. Their factors stand in."""
    return not (quantity.is_law or (quantity.unit == "yr" and given.model))


def updated_name(factor: str) -> str:
    return f"updated_{input_of(factor)}_{'cv' if factor.endswith(ON_CV) else 'mean'}"


def _updated_mean(study: Study, name: str) -> Result:
    if name.endswith(ON_CV):
        label = study.catalogue.quantities[input_of(name)].label
        return Result(updated_name(name), (), f"posterior mean of the CV of the {label}")
    quantity, meanings, units = study.catalogue.quantities[name], set(), set()
    for given in study.given(name):
        plain = has_mean(quantity, given)
        meanings.add(f"the {quantity.label}" if plain else f"the factor on the {quantity.label}")
        units.add((given.basis or quantity.unit).replace(CHLORIDE, "kg/m3") if plain else "1")
    meaning = f"posterior mean of {' or '.join(sorted(meanings))}"
    return Result(updated_name(name), (), meaning, " or ".join(sorted(units)))


def labels(study: Study, region: Region) -> dict[str, list[Any]]:
    """The values along the cube's own dimensions that this part of the grid has."""
    found: dict[str, list[Any]] = {
        "limit_state": list(study.limit_states),
        "age": study.ages.values,
        "input": study.random_inputs(region),
        "validity": list(study.validity_ranges(region)),
        "measure": list(study.sensitivity.measures),
        "output": list(study.sensitivity.of),
        "uncertain_input": study.uncertain_inputs,
        "observation": study.observation_numbers(region),
    }
    if _WHEN["collapse"](study) and study.ages.step != 1:
        found["service_year"] = list(range(ceil(study.ages.until) + 1))
    if "propagation_time" in study.inputs:
        found["propagation_age"] = (10 ** (np.array(DECADES.values) - 2)).tolist()
    if study.keeps_factors:
        found |= {"level": ndtr(LEVEL_SCORES).tolist(), "draw": list(range(DRAWS))}
    if study.prices_structures:
        found["drawn_structure"] = list(range(STRUCTURES))
    return {name: values for name, values in found.items() if values}


def sampled_results(study: Study, own_labels: dict[str, list[Any]]) -> dict[str, Result]:
    found = (*SAMPLED, *(_updated_mean(study, name) for name in study.uncertain_inputs))
    return {r.name: r for r in found if r.applies(study) and own_labels.keys() >= set(r.dims)}


def coordinate(name: str, values: Any, long_name: str = "", units: str = "") -> tuple[Any, ...]:
    # Labels are objects: a fixed-width string array would cut longer labels short later.
    data = np.array(values, float if units else object)
    return name, data, described(long_name or name.replace("_", " "), units or "1")


def coordinates(study: Study, region: Region) -> dict[str, tuple[Any, ...]]:
    units = dict.fromkeys(("age", "propagation_age", "service_year"), "yr")
    units |= dict.fromkeys(("observation", "level", "draw", "drawn_structure"), "1")
    own = labels(study, region)
    found = {name: coordinate(name, own[name], units=units.get(name, "")) for name in own}
    for d, part in zip(study.grid.dimensions, region, strict=True):
        found[d.name] = coordinate(d.name, d.values[part], d.long_name, d.unit)
    return found
