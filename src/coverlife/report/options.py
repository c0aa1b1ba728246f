"""The options for one structure, in the words that their table, figures and report share."""

from dataclasses import dataclass, replace
from math import isnan, nan

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.results.costs import since_renewal
from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.life import Life
from coverlife.physics import treatment
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.study.axes import grid_axes
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.doing_nothing import WHAT_IS_DONE
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_SLIGHT = 0.1  # the share of the further rise in Pf that a treatment must prevent to be of use
_NOTABLE_PF = 0.01


@dataclass(frozen=True)
class Option:
    index: Index
    what: str
    name: str  # with when it is done
    age: float  # at the treatment; NaN if nothing is done
    end: float  # the age up to which it is judged
    life: Life
    pf_treated: float  # at the treatment
    pf_end: float
    share_left: float  # as pf_end, but without the spots that were made good and still are
    prevented: float  # of the untreated rise in Pf, summed over the years after the treatment
    is_open: bool  # it can be chosen
    has_rivals: bool
    cost: float  # NaN without prices, as are the next two
    saving: float
    chance: float
    recommended: bool
    recommended_at_half: bool
    over_budget: bool = False  # it is cheaper than the one that a yearly budget leaves

    @property
    def does_nothing(self) -> bool:
        return isnan(self.age)

    @property
    def meets_target(self) -> bool:
        return self.life.least >= self.end

    @property
    def is_futile(self) -> bool:
        return self.prevented < _SLIGHT and not (self.recommended or self.saving > 0)

    @property
    def notes(self) -> list[str]:
        found = ["recommended"] if self.recommended and self.has_rivals else []
        if self.over_budget:
            found.append("cheaper, but the yearly budget has no room for it")
        if not self.is_open:
            found.append("dated before today, so it cannot be chosen")
        if not self.life.has_answer:
            found.append("its target is unresolved")
        elif not self.meets_target:
            found.append(f"{'misses' if self.life.most <= self.end else 'may miss'} the target")
        if self.prevented <= -_SLIGHT:
            found.append("lets in more than the untreated concrete")
        elif self.is_futile:
            found.append("too late or too weak: it changes almost nothing")
        return found


def treatment_age(study: Study, index: Index, end: float) -> float:
    """NaN if nothing is done before the age `end`."""
    age = study.inputs["treatment_age"].at(index)
    return age.mean if age and age.mean is not None and age.mean < end - 1e-9 else nan


def _says_only_when(dimension: Dimension) -> bool:
    sets = dimension.touches - {"costs"}
    return bool(sets) and sets <= set(treatment.TIMES)


def what_is_done(study: Study, index: Index, end: float) -> str:
    is_treated = bool(study.inputs["treatment_age"].at(index))
    is_added = any(d.changes[at].drops for d, at in zip(study.grid.dimensions, index, strict=True))
    if is_added or (is_treated and isnan(treatment_age(study, index, end))):
        return "do nothing"
    labels = [
        words.axis_setting(axis, at) if d.sets else words.axis_label(axis, at)
        for axis, d, at in zip(grid_axes(study), study.grid.dimensions, index, strict=True)
        if d.role == "option" and not _says_only_when(d)
    ]
    if labels or not is_treated:
        return "; ".join(labels) or "do nothing"
    done = [WHAT_IS_DONE[name] for name in study.cell(index).switched_on(treatment.SWITCHES)]
    return words.listed(done or ["treat"])


def when(study: Study, index: Index, age: float) -> str:
    today = study.calendar.age_today(index)
    if today is not None and abs(age - float(today)) < 1e-9:
        return "now"
    whole_years = today is not None and round(age - float(today), 6).is_integer()
    if whole_years and (year := words.calendar_year(study, index, age)):
        return f"in {year}"
    if today is None or age < float(today):
        return f"at the age of {age:g}"
    return f"in {words.with_years(words.number(age - float(today), 4))}"


def option_name(study: Study, index: Index, share_of_span: float = 1.0) -> str:
    start, end = (float(ages[index]) for ages in study.costs.span)
    end = start + share_of_span * (end - start)
    what, age = what_is_done(study, index, end), treatment_age(study, index, end)
    return what if isnan(age) else f"{what}, {when(study, index, age)}"


def options_of(results: Results, at: Index, state: str) -> list[Option]:
    """The distinct ones for a cell's structure and what-ifs, the cheapest first."""
    study, rivals = results.study, results.rivals
    region = dict(zip(study.grid.dims, study.grid.rivals_of(at), strict=True))
    names = ["pf", "pf_untreated", "service_life", "life_status"]
    names += ["pf_since_renewal"] if "pf_since_renewal" in results.cube else []
    cube = results.cube[names + (["expected_cost"] if study.decides else [])]
    data = cube.sel(limit_state=state).isel(region)
    if study.decides:
        data = data.merge(results.decision.sel(limit_state=state).isel(region), compat="override")
    shape, ages, row = data.service_life.shape, data.age.values, rivals.row_of(at)
    curves = [data[name].values.reshape(len(ages), -1) for name in ("pf", "pf_untreated")]
    renewed = since_renewal(data, data.pf.values).reshape(len(ages), -1)
    columns = {str(n): v.values.ravel() for n, v in data.data_vars.items() if v.shape == shape}
    found = []
    for i in np.flatnonzero(rivals.is_first[row]):
        index, own = (
            rivals.index(rivals.cells[row, i]),
            {n: v[i].item() for n, v in columns.items()},
        )
        end, (pf, untreated) = float(study.costs.span[1][index]), (c[:, i] for c in curves)
        age = treatment_age(study, index, end)
        pf_treated = nan if isnan(age) else float(pf_at(untreated, ages, age))
        left = untreated if isnan(age) else renewed[:, i]
        after = (age < ages) & (ages < end + study.ages.step)
        found.append(
            Option(
                index=index,
                what=what_is_done(study, index, end),
                name=option_name(study, index),
                age=age,
                end=end,
                life=Life.of(study, state, own["service_life"], own["life_status"]),
                pf_treated=pf_treated,
                pf_end=float(pf_at(untreated if isnan(age) else pf, ages, min(end, ages[-1]))),
                share_left=float(pf_at(left, ages, min(end, ages[-1]))),
                prevented=_prevented(pf[after], untreated[after], pf_treated),
                is_open=bool(rivals.is_open[row, i]),
                has_rivals=bool(rivals.is_first[row].sum() > 1),
                cost=own.get("expected_cost", nan),
                saving=own.get("expected_saving", nan),
                chance=own.get("chance_cheapest", nan),
                recommended=bool(own.get("recommended")),
                recommended_at_half=bool(own.get("recommended_at_half")),
            )
        )
    planned = next((option.cost for option in found if option.recommended), nan)
    found = [replace(o, over_budget=o.is_open and o.cost < planned) for o in found]
    return sorted(found, key=lambda o: (not o.is_open, np.nan_to_num(o.cost, nan=np.inf)))


def _prevented(pf: Array, untreated: Array, at_treatment: float) -> float:
    """From the curves after the treatment. NaN where it is sound, and would stay so untreated."""
    rise, untreated_rise = (np.maximum(own - at_treatment, 0.0) for own in (pf, untreated))
    if not max(rise.max(initial=0), untreated_rise.max(initial=0)) >= _NOTABLE_PF:
        return 0.0 if at_treatment > 0.5 else nan
    return float(1 - rise.sum() / max(untreated_rise.sum(), 1e-9))


def value_of_information(results: Results, at: Index, state: str) -> float:
    own = results.decision.value_of_information.sel(limit_state=state)
    return own.isel(
        dict(zip(results.study.grid.dims, at, strict=True)), missing_dims="ignore"
    ).item()
