"""The one cover to specify: the greatest that the criteria and the code ask for."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, inf, isnan, nan
from typing import Literal

import numpy as np

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.life import Life
from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.cases import cases_at, is_chosen
from coverlife.study.code_cover import CodeCover, code_cover
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

Obstacle = Literal["", "not_allowed", "unresolved", "above_grid", "too_thick"]
Goal = tuple[str, str]  # a criterion and a limit state


def goals(study: Study) -> list[Goal]:
    return list(product(study.optimum.criteria if study.optimum else (), study.limit_states))


@dataclass(frozen=True)
class CoverNeeded:
    """An optimum cover, or why there is none."""

    exact: float
    specified: float
    status: str
    tried: tuple[float, float]

    @property
    def bounds(self) -> tuple[float, float]:
        """Between which it lies."""
        known = {
            "ok": (self.exact, self.exact),
            "below_grid": (0.0, self.tried[0]),
            "above_grid": (self.tried[1], inf),
        }
        return known.get(self.status, (0.0, inf))

    @property
    def order(self) -> tuple[bool, float]:
        """To sort by. One that is unresolved may be the greatest."""
        return self.status == "unresolved", self.bounds[1]

    @property
    def is_rounded(self) -> bool:
        return not isnan(self.specified)

    @property
    def brief(self) -> str:
        least, most = map(words.number, self.tried)
        return {
            "ok": f"{words.number(self.specified)} mm"
            if self.is_rounded
            else f"{self.exact:.1f} mm",
            "below_grid": f"{least} mm or less",
            "above_grid": f"more than {most} mm",
        }.get(self.status, self.status)

    @property
    def full(self) -> str:
        return f"{self.brief} ({self.exact:.1f} mm)" if self.is_rounded else self.brief


@dataclass(frozen=True, eq=False)
class Specification:
    """For one design life, and for a cell at any cover."""

    results: Results
    index: Index
    life: float

    @property
    def study(self) -> Study:
        return self.results.study

    def _optimum(self, name: str) -> Array:
        """Over (criteria, limit states)."""
        assert self.study.optimum
        at = dict(zip(self.study.grid.dims, self.index, strict=True))
        at["design_life"] = self.study.optimum.design_lives.index(self.life)
        return self.results.optimum[name].variable.isel(at, missing_dims="ignore").values

    @cached_property
    def needs(self) -> dict[Goal, CoverNeeded]:
        """Costs count only by the limit state that they go by."""
        study = self.study
        parts = (self._optimum(n).flat for n in ("optimum_cover", "specified_cover", "status"))
        return {
            goal: CoverNeeded(float(exact), float(specified), str(status), study.grid.cover_range)
            for goal, exact, specified, status in zip(goals(study), *parts, strict=True)
            if goal[0] != "life_cycle_cost" or goal[1] == study.costs.limit_state
        }

    @property
    def _binding(self) -> list[Goal]:
        """Those that the samples must resolve. The others count where they do."""
        criteria = [criterion for criterion, _ in self.needs]
        first = "target" if "target" in criteria else criteria[0]
        return [goal for goal in self.needs if goal[0] == first]

    @cached_property
    def code(self) -> CodeCover:
        return code_cover(self.study, self.index, self.life)

    @property
    def code_least(self) -> float:
        """A life beyond the code's table needs at least the cover of its last column."""
        code = self.code if self.code.cover else code_cover(self.study, self.index, 100)
        assert self.study.optimum
        step = self.study.optimum.round_up_to
        return step * ceil((code.cover or 0.0) / step) if code.is_for_bond else code.cover or 0.0

    @cached_property
    def calculated(self) -> tuple[Goal, float]:
        """The goal that asks for the most cover, and that cover: infinite if it has none."""
        asked = {}
        for goal, own in self.needs.items():
            if own.status == "ok":
                asked[goal] = own.specified if own.is_rounded else float(np.ceil(own.exact))
            elif goal in self._binding or own.status == "above_grid":
                asked[goal] = own.bounds[1]
        goal = max(
            asked, key=lambda goal: (asked[goal], goal in self._binding, self.needs[goal].order)
        )
        return goal, asked[goal]

    @property
    def code_governs(self) -> bool:
        goal, cover = self.calculated
        is_bound = self.needs[goal].status == "below_grid"
        return self.code_least > cover or (is_bound and self.code_least == cover)

    @property
    def largest(self) -> float:
        """Beyond it, a thicker cover weakens a slab too much."""
        return float(np.nan_to_num(self._optimum("largest_cover"), nan=inf).min())

    @property
    def above_grid(self) -> list[Goal]:
        """The goals that no cover tried is enough for, with the target first."""
        found = [goal for goal, own in self.needs.items() if own.status == "above_grid"]
        return sorted(found, key=lambda goal: goal[0] != "target")

    @property
    def is_by_target(self) -> bool:
        """Only then is the cover chosen so as to last."""
        return any(criterion == "target" for criterion, _ in self.needs)

    def life_near(self, state: str, less: float = 0.0) -> tuple[float, Life] | None:
        """The thickest cover tried that is at least so much less than this one, and its life."""
        (covers, years), (_, statuses) = (
            self.along_cover(name, state) for name in ("service_life", "life_status")
        )
        for i in np.flatnonzero(covers <= self.cover - less)[-1:]:
            return covers[i], Life.of(self.study, state, years[i], statuses[i])
        return None

    @cached_property
    def obstacle(self) -> Obstacle:
        """Why no cover can be specified."""
        if self.code.refusal:
            return "not_allowed"
        if self.above_grid:
            return "above_grid"
        if any(self.needs[goal].status == "unresolved" for goal in self._binding):
            return "unresolved"
        return "too_thick" if max(self.calculated[1], self.code_least) > self.largest else ""

    @property
    def cover(self) -> float:
        return nan if self.obstacle else max(self.calculated[1], self.code_least)

    def along_cover(self, name: str, state: str) -> tuple[Array, Array]:
        """The covers in rising order, and a result at each. The cover is its last axis."""
        study = self.study
        at = dict(zip(study.grid.dims, self.index, strict=True))
        del at[study.grid.covers.name]
        at["limit_state"] = study.limit_states.index(state)
        order = np.argsort(study.grid.covers.values)
        values = self.results.cube[name].variable.isel(at).values
        return np.array(study.grid.covers.values, float)[order], values[..., order]

    @cached_property
    def cost(self) -> float:
        """At the cover to specify. NaN where that lies beyond the covers tried."""
        if self.obstacle or not self.study.costs.are_given:
            return nan
        costs = self.along_cover("expected_cost", self.study.costs.limit_state)
        return float(np.interp(self.cover, *costs, left=nan, right=nan))


def rival_specifications(results: Results, at: Index) -> list[Specification]:
    """One for each design that the costs choose between, the cheapest first."""
    study = results.study
    positions = (
        range(len(d)) if is_chosen(study, d) and d is not study.grid.covers else [own]
        for d, own in zip(study.grid.dimensions, at, strict=True)
    )
    found = [Specification(results, index, ranking_age(study)) for index in product(*positions)]
    return sorted(found, key=lambda own: (bool(own.obstacle), np.nan_to_num(own.cost, nan=inf)))


def specifications(results: Results) -> list[Specification]:
    """The one to follow, in each of the study's cases."""
    each = cases_at(results.study, results.opening)
    return [rival_specifications(results, index)[0] for index in each]
