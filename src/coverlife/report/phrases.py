"""One cell's results in words, for the report's conclusion, cards and table."""

from dataclasses import dataclass
from functools import cached_property
from math import isnan

import xarray as xr

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.costs import backlog_share
from coverlife.engine.results.curves import pf_at, reliability_index
from coverlife.engine.results.life import Life, Status
from coverlife.report import words
from coverlife.report.specification import CoverNeeded, Goal, goals
from coverlife.study.axes import grid_axes
from coverlife.study.code_cover import CodeCover, code_cover
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


def goal_name(study: Study, goal: Goal, heading: str) -> str:
    """A heading, and what tells this goal from the study's other goals."""
    assert study.optimum
    parts = [study.states[goal[1]].label] if len(study.limit_states) > 1 else []
    if len(study.optimum.criteria) > 1:
        parts.append(words.in_words(goal[0]))
    return f"{heading}: {', '.join(parts)}" if parts else heading


def target_text(study: Study, state: str) -> str:
    label, beta = study.states[state].label, reliability_index(study.targets[state])
    return f"Pf of {label} ≤ {words.target(study, state)} (β = {beta:.2f})"


def held_at(study: Study, index: Index, but: tuple[str, ...] = ()) -> str:
    pairs = zip(grid_axes(study), index, strict=True)
    return ", ".join(words.axis_setting(axis, at) for axis, at in pairs if axis.name not in but)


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

    def life(self, state: str) -> Life:
        years, status = self.value("service_life", state), self.value("life_status", state)
        return Life.of(self.study, state, years, status)

    def left(self, state: str) -> Life:
        return self.life(state).since(self.today)

    def year_of_end(self, state: str) -> str:
        """Such as "in 2038". Empty without a calendar, or without an answer."""
        built, life = self.study.setting("year_built").at(self.index), self.life(state)
        if built is None or not life.has_answer:
            return ""
        year = words.life_as_year(life, float(built))
        return year if life.status == Status.BEYOND else f"in {year}"

    def pf_value(self, state: str) -> float:
        curve = self.data.pf.sel(limit_state=state)
        return float(pf_at(curve.values, curve.age.values, ranking_age(self.study)))

    def pf(self, state: str) -> str:
        return words.probability(self.pf_value(state), self.data.samples.item(), 3)

    @property
    def today(self) -> float | None:
        age = self.study.calendar.age_today(self.index)
        return None if age is None else float(age)

    def pf_today(self, state: str) -> float:
        """The share that has failed, less what a treatment before today has made good."""
        ever, today = self.value("pf_present", state), self.today or 0.0
        age = self.study.cell(self.index).mean("treatment_age")
        if "pf_since_renewal" not in self.data or not 0 < age < today or isnan(ever):
            return ever
        data = self.data.sel(limit_state=state)
        return min(ever, float(backlog_share(data, today)))

    def is_renewed(self, state: str) -> bool:
        """Whether some of what had failed has been made good before today."""
        if self.today is None:
            return False
        return self.pf_today(state) < self.value("pf_present", state) * (1 - 1e-9)

    def is_mended(self, state: str) -> bool:
        """Whether it once passed its target, and is within it again since it was made good."""
        is_within = self.is_renewed(state) and self.pf_today(state) <= self.study.targets[state]
        return is_within and self.left(state).is_overdue

    def share_today(self, state: str) -> str:
        return words.sampled_share(self.pf_today(state), self.data.samples.item())

    def band(self, state: str, since: float = 0.0) -> tuple[Life, Life] | None:
        """The ends of the life's 90 % band, counted from an age."""
        study, life = self.study, self.life(state)
        uncertain = study.uncertain_inputs and study.cell(self.index).factors()
        if not (uncertain and study.states[state].counted and life.has_answer):
            return None
        low, high = (
            Life.of_band(study, state, self.value(f"service_life_{end}", state), life.status)
            for end in ("low", "high")
        )
        return low.since(since), high.since(since)

    def optimum(self, goal: Goal) -> xr.Dataset:
        at = dict(zip(self.study.grid.dims, self.index, strict=True))
        own = self.results.optimum.isel(at, missing_dims="ignore")
        return own.sel(criterion=goal[0], limit_state=goal[1], design_life=ranking_age(self.study))

    def cover(self, goal: Goal | None = None) -> CoverNeeded:
        """For a goal, or for the one that governs."""
        own = self.optimum(goal or self.governing_goal())
        found = (own.optimum_cover.item(), own.specified_cover.item(), own.status.item())
        return CoverNeeded(*found, self.study.grid.cover_range)

    @cached_property
    def code(self) -> CodeCover:
        return code_cover(self.study, self.index, ranking_age(self.study))

    def code_text(self) -> str:
        code = self.code
        guess = f", {code.taken_as}, as the study names none" if code.taken_as else ""
        return f"{code.edition}'s {code.cover:g} mm for class {code.classes}{guess}"

    def governs(self, goal: Goal) -> str:
        """`the code`, `the calculation`, or nothing where that cannot be told."""
        code, (low, high) = self.code.cover, self.cover(goal).bounds
        if code is None or low < code < high:
            return ""
        return "the code" if high <= code else "the calculation"

    def governing_goal(self) -> Goal:
        """The limit state that needs the most cover, by the study's first criterion."""
        return max(
            goals(self.study)[: len(self.study.limit_states)], key=lambda g: self.cover(g).order
        )

    def first_to_end(self) -> str:
        """The limit state whose target is reached first. One that is unresolved may be."""
        return min(self.study.limit_states, key=lambda state: self.life(state).urgency)

    def worth_measuring(self) -> dict[str, float]:
        """The uncertain inputs' shares of the doubt, the greatest first."""
        if not self.results.has("worth_measuring"):
            return {}
        counted = [name for name, state in self.study.states.items() if state.counted]
        state = self.first_to_end() if self.first_to_end() in counted else next(iter(counted), None)
        if state is None:
            return {}
        shares = self.data.worth_measuring.sel(limit_state=state).to_series().dropna()
        ordered = shares.sort_values(ascending=False).items()
        return {self.study.factor_label(name): share for name, share in ordered}
