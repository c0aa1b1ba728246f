"""One cell's results in words, for the report's conclusion, cards and table."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import isnan

import xarray as xr

from coverlife.analysis.ranking import ranking_age
from coverlife.engine.results.curves import pf_at, reliability_index
from coverlife.output import words
from coverlife.output.results import Results
from coverlife.physics.codes import en1992_nominal_cover
from coverlife.study.axes import grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

Goal = tuple[str, str]  # a criterion and a limit state


def goals(study: Study) -> list[Goal]:
    return list(product(study.optimum.criteria if study.optimum else (), study.limit_states))


def goal_name(study: Study, goal: Goal) -> str:
    """What tells it from the study's other goals."""
    assert study.optimum
    parts = [study.states[goal[1]].label] * (len(study.limit_states) > 1)
    return ", ".join(parts + [words.in_words(goal[0])] * (len(study.optimum.criteria) > 1))


def target_text(study: Study, state: str) -> str:
    label, beta = study.states[state].label, reliability_index(study.targets[state])
    return f"Pf of {label} ≤ {words.target(study, state)} (β = {beta:.2f})"


def held_at(study: Study, index: Index, but: tuple[str, ...] = ()) -> str:
    pairs = zip(grid_axes(study), index, strict=True)
    return ", ".join(words.axis_setting(axis, at) for axis, at in pairs if axis.name not in but)


def cover_text(cover: float, specified: float, status: str, covers: tuple[float, float]) -> str:
    """The rounded-up cover with the interpolated one, or why there is none."""
    if status == "ok":
        exact = f"{cover:.1f} mm"
        return exact if isnan(specified) else f"{words.number(specified)} mm ({exact})"
    low, high = map(words.number, covers)
    return {"below_grid": f"{low} mm or less", "above_grid": f"more than {high} mm"}.get(
        status, status
    )


@dataclass(frozen=True, eq=False)
class CellAnswers:
    results: Results
    index: Index

    @property
    def study(self) -> Study:
        return self.results.study

    @cached_property
    def data(self) -> xr.Dataset:
        return self.results.cell(self.index)

    def value(self, name: str, state: str) -> float:
        return self.data[name].sel(limit_state=state).item()

    def life(self, state: str) -> str:
        years, resolved = self.value("service_life", state), self.value("target_resolved", state)
        if 0 < years < self.study.ages.step:  # no finer than the ages can tell
            return f"< {self.study.ages.step:g} yr"
        return words.life_with_unit(years, resolved, self.study.ages.until)

    def pf_value(self, state: str) -> float:
        curve = self.data.pf.sel(limit_state=state)
        return float(pf_at(curve.values, curve.age.values, ranking_age(self.study)))

    def pf(self, state: str) -> str:
        return words.probability(self.pf_value(state), self.data.samples.item(), 3)

    @property
    def today(self) -> float | None:
        age = self.study.option("present_age").at(self.index)
        return None if age is None else float(age)

    def share_today(self, state: str) -> str:
        share = self.value("pf_present", state)
        return "not known" if isnan(share) else words.percent(share)

    def years_left(self, state: str) -> str:
        if self.today is None:
            return "no age given"
        if not self.value("target_resolved", state):
            return "unresolved"
        life, last = self.value("service_life", state), self.study.ages.until
        return f"{words.years_left(life, self.today, last)} yr"

    def is_banded(self, state: str) -> bool:
        cell = self.study.cell(self.index)
        uncertain = any(given and given.uncertainty for given in cell.values())
        return (
            uncertain
            and self.study.states[state].counted
            and bool(self.value("target_resolved", state))
        )

    def band_ends(self, state: str, since: float = 0.0) -> list[str]:
        """Of the life, counted from an age."""
        ends = (self.value(f"service_life_{end}", state) for end in ("low", "high"))
        return [words.years_left(life, since, self.study.ages.until) for life in ends]

    def band(self, state: str, since: float = 0.0) -> str:
        return " to ".join(dict.fromkeys(self.band_ends(state, since))) + " yr"

    def optimum(self, goal: Goal) -> xr.Dataset:
        at = dict(zip(self.study.dims, self.index, strict=True))
        own = self.results.optimum.isel(at, missing_dims="ignore")
        return own.sel(criterion=goal[0], limit_state=goal[1], design_life=ranking_age(self.study))

    def cover(self, goal: Goal) -> str:
        own = self.optimum(goal)
        found = (own.optimum_cover.item(), own.specified_cover.item(), own.status.item())
        return cover_text(*found, self.study.cover_range)

    @cached_property
    def code_cover(self) -> float | None:
        return en1992_nominal_cover(
            self.study.exposure_class(self.index)[0], ranking_age(self.study)
        )

    def code_text(self) -> str:
        name, stated = self.study.exposure_class(self.index)
        mildest = "" if stated else ", the mildest class, as the study names none"
        return f"EN 1992's {self.code_cover:g} mm for class {name}{mildest}"

    def governs(self, goal: Goal) -> str:
        """`the code`, `the calculation`, or nothing where that cannot be told."""
        own, code, (least, most) = self.optimum(goal), self.code_cover, self.study.cover_range
        exact = own.optimum_cover.item()
        bounds = {
            "ok": (exact, exact),
            "below_grid": (0.0, least),
            "above_grid": (most, float("inf")),
        }
        low, high = bounds.get(own.status.item(), (0.0, float("inf")))
        if code is None or low < code < high:
            return ""
        return "the code" if high <= code else "the calculation"

    def need(self, goal: Goal | None = None) -> float:
        """The cover for a goal, or for the one that governs, as a number to sort by."""
        own = self.optimum(goal or self.governing_goal())
        needs = {"ok": own.optimum_cover.item(), "below_grid": 0.0, "above_grid": 1e9}
        return needs.get(own.status.item(), 2e9)

    def governing_goal(self) -> Goal:
        """The limit state that needs the most cover, by the study's first criterion."""
        return max(goals(self.study)[: len(self.study.limit_states)], key=self.need)

    def first_to_end(self) -> str:
        """The limit state whose target is reached first. One that is unresolved may be."""

        def life(state: str) -> float:
            years = self.value("service_life", state)
            return (
                -1.0 if not self.value("target_resolved", state) else 1e9 if isnan(years) else years
            )

        return min(self.study.limit_states, key=life)

    def worth_measuring(self) -> dict[str, float]:
        """The uncertain inputs' shares of the doubt, the greatest first."""
        if "worth_measuring" not in self.data:
            return {}
        counted = [name for name, state in self.study.states.items() if state.counted]
        state = self.first_to_end() if self.first_to_end() in counted else next(iter(counted), None)
        if state is None:
            return {}
        shares = self.data.worth_measuring.sel(limit_state=state).to_series().dropna()
        quantities = self.study.catalogue.quantities
        return {
            quantities[name].label: x for name, x in shares.sort_values(ascending=False).items()
        }
