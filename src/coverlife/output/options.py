"""The options for one structure, in the words that their table, figures and report share."""

from dataclasses import dataclass
from math import isnan, nan

import numpy as np

from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.life import Life
from coverlife.output import words
from coverlife.output.results import Results
from coverlife.physics import treatment
from coverlife.physics.declare import Array
from coverlife.study.axes import grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_SLIGHT = 0.1  # the share of the untreated Pf that a treatment must prevent to be worth the name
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
    prevented: float  # of the untreated Pf, summed over the years from the treatment on
    cost: float  # NaN without prices, as are the next two
    saving: float
    chance: float
    recommended: bool
    recommended_at_half: bool

    @property
    def does_nothing(self) -> bool:
        return isnan(self.age)

    @property
    def meets_target(self) -> bool:
        return self.life.least >= self.end

    @property
    def is_futile(self) -> bool:
        return self.prevented < _SLIGHT

    @property
    def notes(self) -> list[str]:
        found = ["recommended"] if self.recommended else []
        if not self.life.has_answer:
            found.append("its target is unresolved")
        elif not self.meets_target:
            found.append(f"{'misses' if self.life.most <= self.end else 'may miss'} the target")
        if self.prevented <= -_SLIGHT:
            found.append("lets in more than the untreated concrete")
        elif self.is_futile:
            found.append("too late or too weak: it changes almost nothing")
        return found


def _treatment_age(study: Study, index: Index, end: float) -> float:
    age = study.inputs["treatment_age"].at(index)
    return age.mean if age and age.mean is not None and age.mean < end - 1e-9 else nan


def _what(study: Study, index: Index, end: float) -> str:
    if isnan(_treatment_age(study, index, end)) and study.inputs["treatment_age"].at(index):
        return "do nothing"
    labels = [
        words.axis_setting(axis, at) if d.sets else words.axis_label(axis, at)
        for axis, d, at in zip(grid_axes(study), study.dimensions, index, strict=True)
        if d.role == "option" and not (d.sets and d.sets[0] in treatment.TIMES)
    ]
    return "; ".join(labels) or (
        "treat" if study.inputs["treatment_age"].at(index) else "do nothing"
    )


def when(study: Study, index: Index, age: float) -> str:
    today = study.option("present_age").at(index)
    if today is not None and abs(age - float(today)) < 1e-9:
        return "now"
    if year := words.calendar_year(study, index, age):
        return f"in {year}"
    if today is None or age < float(today):
        return f"at the age of {age:g}"
    return f"in {words.with_years(words.number(age - float(today), 4))}"


def option_name(study: Study, index: Index, share_of_span: float = 1.0) -> str:
    start, end = (float(ages[index]) for ages in study.cost_span)
    end = start + share_of_span * (end - start)
    what, age = _what(study, index, end), _treatment_age(study, index, end)
    return what if isnan(age) else f"{what}, {when(study, index, age)}"


def options_of(results: Results, at: Index, state: str) -> list[Option]:
    """The distinct ones for a cell's structure and what-ifs, the cheapest first."""
    study, rivals = results.study, results.rivals
    region = dict(zip(study.dims, study.rivals_of(at), strict=True))
    names = ["pf", "pf_untreated", "service_life", "life_status"]
    cube = results.cube[names + (["expected_cost"] if study.decides else [])]
    data = cube.sel(limit_state=state).isel(region)
    if study.decides:
        data = data.merge(results.decision.sel(limit_state=state).isel(region), compat="override")
    shape, ages, row = data.service_life.shape, data.age.values, rivals.row_of(at)
    curves = [data[name].values.reshape(len(ages), -1) for name in ("pf", "pf_untreated")]
    columns = {str(n): v.values.ravel() for n, v in data.data_vars.items() if v.shape == shape}
    found = []
    for i in np.flatnonzero(rivals.is_first[row]):
        index, own = (
            rivals.index(rivals.cells[row, i]),
            {n: v[i].item() for n, v in columns.items()},
        )
        end, (pf, untreated) = float(study.cost_span[1][index]), (c[:, i] for c in curves)
        age = _treatment_age(study, index, end)
        found.append(
            Option(
                index=index,
                what=_what(study, index, end),
                name=option_name(study, index),
                age=age,
                end=end,
                life=Life.of(study, state, own["service_life"], own["life_status"]),
                pf_treated=nan if isnan(age) else float(pf_at(pf, ages, age)),
                pf_end=float(pf_at(pf, ages, min(end, ages[-1]))),
                prevented=_prevented(pf, untreated, (age < ages) & (ages < end + study.ages.step)),
                cost=own.get("expected_cost", nan),
                saving=own.get("expected_saving", nan),
                chance=own.get("chance_cheapest", nan),
                recommended=bool(own.get("recommended")),
                recommended_at_half=bool(own.get("recommended_at_half")),
            )
        )
    return sorted(found, key=lambda option: np.nan_to_num(option.cost, nan=np.inf))


def _prevented(pf: Array, untreated: Array, after: np.ndarray) -> float:
    """NaN where there is next to nothing to prevent."""
    if not after.any() or not max(pf[after][-1], untreated[after][-1]) >= _NOTABLE_PF:
        return nan
    return float(1 - pf[after].sum() / max(untreated[after].sum(), 1e-9))


def value_of_information(results: Results, at: Index, state: str) -> float:
    own = results.decision.value_of_information.sel(limit_state=state)
    return own.isel(dict(zip(results.study.dims, at, strict=True)), missing_dims="ignore").item()
