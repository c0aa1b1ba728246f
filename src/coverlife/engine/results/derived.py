"""The results that follow from Pf, so that a new target or price needs no new samples."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from coverlife.engine.results import curves
from coverlife.engine.results.costs import costs_of, over_cells, pf_up_to, since_renewal
from coverlife.engine.results.life import Status, life_step
from coverlife.engine.results.variables import CURVE, STATE, Result
from coverlife.physics.declare import Array, LimitState
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

# Gives a result for one limit state, from its sampled variables and the results above this one.
Rule = Callable[[Study, LimitState, "xr.Dataset"], Any]


@dataclass(frozen=True)
class Derived:
    result: Result
    rule: Rule


DERIVED: list[Derived] = []


def _derived(dims: tuple[str, ...], meaning: str, **more: Any) -> Callable[[Rule], Rule]:
    """Declare a result by the function, of its name, that gives it."""

    def declare(rule: Rule) -> Rule:
        DERIVED.append(Derived(Result(rule.__name__, dims, meaning, **more), rule))
        return rule

    return declare


def judged_curve(study: Study, state: str, data: xr.Dataset) -> tuple[Array, Array, Array]:
    """The ages, and along them the probability that is held against the target, with its error."""
    if state not in study.yearly_targets:
        return data.age.values, data.pf.values, data.pf_se.values
    name = "pf_yearly" if study.ages.step == 1 else "pf_in_year"
    years, today = data[data[name].dims[0]].values, _today(data, 0.0)
    return years, *curves.from_today(data[name].values, data[f"{name}_se"].values, years, today)


def _today(data: xr.Dataset, default: float = np.nan) -> Array:
    return over_cells(data, "input_present_age", default, data.samples)


@_derived(CURVE, "reliability index", note="−Φ⁻¹(pf), which is ±∞ at 0 and 1")
def beta(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return curves.reliability_index(data.pf.values)


@_derived(CURVE, "1 if pf is 0, or pf_se passes 10 % of it", dtype="i1")
def unresolved(study: Study, state: LimitState, data: xr.Dataset) -> curves.Flags:
    return curves.unresolved(data.pf.values, data.pf_se.values)


@_derived(STATE, "1 if the samples can resolve the target", dtype="i1")
def target_resolved(study: Study, state: LimitState, data: xr.Dataset) -> curves.Flags:
    (ages, pf, error), target = judged_curve(study, state.name, data), study.targets[state.name]
    # From the first age on: collapse is exactly 0 at age 0.
    doubtful = curves.doubtful(pf[1:], error[1:], data.samples.values, target, state.counted)
    resolved = ~curves.at_crossing(doubtful, pf[1:] >= target) & ~np.isnan(pf[-1])
    if state.name in study.yearly_targets:
        return resolved | curves.is_pinned(pf, error, ages, target)
    return resolved


def _life(study: Study, state: LimitState, data: xr.Dataset, ages: Array, pf: Array) -> Array:
    life = curves.service_life(pf, ages, study.targets[state.name])
    return np.where((data.target_resolved.values == 1) & (life <= study.ages.until), life, np.nan)


def _is_in_a_jump(life: Array, pf: Array, ages: Array, step: float) -> curves.Flags:
    _, _, low, high = curves.around(pf, ages, life)
    return (life >= step) & (step > 1) & ((low == 0) | (high == 1))


@_derived(STATE, "age at which pf reaches the target", units="yr", note="NaN if `life_status` > 2")
def service_life(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return _life(study, state, data, *judged_curve(study, state.name, data)[:2])


@_derived(
    STATE,
    "how well service_life is known",
    dtype="i1",
    note="0: known. 1: within the first age step. 2: within one step of over a year. "
    "3: beyond the last age. 4: unresolved",
)
def life_status(study: Study, state: LimitState, data: xr.Dataset) -> Any:
    (ages, pf, _), life = judged_curve(study, state.name, data), data.service_life.values
    step = life_step(study, state.name)
    cases = {
        Status.UNRESOLVED: data.target_resolved.values == 0,
        Status.BEYOND: np.isnan(life),
        Status.IN_FIRST_STEP: (life > 0) & (life < step),
        Status.IN_ONE_STEP: _is_in_a_jump(life, pf, ages, step),
    }
    return np.select(list(cases.values()), list(cases), Status.KNOWN)


def _band_end(study: Study, state: LimitState, data: xr.Dataset, pf: Array, side: int) -> Array:
    """Where it may lie anywhere between two ages, the band takes in that whole step."""
    ages = data.age.values
    life = _life(study, state, data, ages, pf)
    outer = curves.around(pf, ages, life)[side]
    return np.where(_is_in_a_jump(life, pf, ages, study.ages.step), outer, life)


# A life is shorter than an age where the share at that age is above the target.
@_derived(STATE, "5 % point of this structure's life", units="yr", when="`uncertainty`")
def service_life_low(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return _band_end(study, state, data, data.pf_high.values, side=0)


@_derived(STATE, "95 % point of this structure's life", units="yr", when="`uncertainty`")
def service_life_high(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return _band_end(study, state, data, data.pf_low.values, side=1)


@_derived(STATE, "pf at the present age", when="`present_age`")
def pf_present(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    today, last = _today(data), study.ages.until
    pf = curves.pf_at(pf_up_to(data, today), data.age.values, np.fmin(today, last))
    return np.where(today <= last, pf, np.nan)


@_derived(STATE, "service life less the present age", units="yr", when="`present_age`")
def remaining_life(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return data.service_life.values - _today(data)


@_derived(STATE, "expected cost, in the costs' currency", when="`costs`")
def expected_cost(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return costs_of(data)


@_derived(STATE, "calendar year in which the service life ends", when="`year_built`")
def service_life_year(study: Study, state: LimitState, data: xr.Dataset) -> Array:
    return data.service_life.values + over_cells(data, "input_year_built", np.nan, data.samples)


def as_it_stands(study: Study, state: LimitState, data: xr.Dataset) -> xr.Dataset:
    """One limit state of some cells, with the curves and lives that no further treatment gives.

    A spot that has been made good counts only once it fails again.
    """
    today, pf = _today(data, 0.0), pf_up_to(data, _today(data, 0.0))
    is_done = over_cells(data, "input_treatment_age_mean", np.inf, data.samples) < today - 1e-9
    data = data.assign(pf=data.pf.copy(data=np.where(is_done, since_renewal(data, pf), pf)))
    for rule in (target_resolved, service_life, life_status):
        data[rule.__name__] = data.samples.dims, rule(study, state, data)
    if state.name in study.yearly_targets:  # the yearly curve is known only as treated
        age = over_cells(data, "input_treatment_age_mean", np.inf, data.samples)
        life = np.nan_to_num(data.service_life.values, nan=study.ages.until)
        leaks = (today <= age) & (age < life)
        data["life_status"] = data.life_status.where(~leaks, Status.UNRESOLVED)
    return data


def derived_results(study: Study) -> dict[str, Result]:
    return {item.result.name: item.result for item in DERIVED if item.result.applies(study)}


def derive(study: Study, data: xr.Dataset) -> dict[str, tuple[Any, ...]]:
    """`data` has the sampled variables of some cells, and their `input_` variables."""
    each = {state: data.sel(limit_state=name) for name, state in study.states.items()}
    found = {}
    for result, rule in ((d.result, d.rule) for d in DERIVED if d.result.applies(study)):
        dims = (*result.dims, *study.grid.dims)
        values = np.array([rule(study, state, own) for state, own in each.items()], result.dtype)
        for own, part in zip(each.values(), values, strict=True):
            own[result.name] = (dims[1:], part)
        found[result.name] = (dims, values, result.attrs)
    return found
