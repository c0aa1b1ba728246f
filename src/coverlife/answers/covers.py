"""The cover that each criterion asks for, and the one that they and the code ask for together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import product
from math import ceil, inf, isnan, nan
from typing import Any

import numpy as np

from coverlife.answers.results import Results
from coverlife.study.code_cover import CodeCover, code_cover
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


class Governor(StrEnum):
    CODE = "code"
    CALCULATION = "calculation"
    STUDY = "study"  # it gives the cover, and there is none to choose


class Obstacle(StrEnum):
    """Why a design cannot be specified."""

    NOT_ALLOWED = "not_allowed"  # by the code, at any cover
    ABOVE_GRID = "above_grid"
    UNRESOLVED = "unresolved"
    TOO_THICK = "too_thick"  # a cover that is thick enough weakens a slab too much
    TOO_SHORT_LIVED = "too_short_lived"  # with the cover that the study gives
    BELOW_CODE = "below_code"  # the same


@dataclass(frozen=True)
class Need:
    """The cover in mm that one criterion asks for, against one limit state."""

    criterion: str
    limit_state: str
    status: str  # as in optimum.nc. Unless it is ok, the covers are NaN
    exact: float
    standard_error: float
    rounded: float
    largest: float  # past which the limit state is missed again; NaN if it never is

    def at_most(self, study: Study) -> float:
        """A cover that is enough. It is infinite where none is known to be."""
        if self.status == "ok":
            return ceil(self.exact) if isnan(self.rounded) else self.rounded
        return study.grid.cover_range[0] if self.status == "below_grid" else inf


def needs_of(results: Results, cells: Sequence[Index], life: float) -> list[list[Need]]:
    """For each cell, what each criterion asks for against each limit state, for one design life."""
    study = results.study
    assert study.optimum
    others = [i for i, d in enumerate(study.grid.dimensions) if d is not study.grid.covers]
    names = ("status", "optimum_cover", "optimum_cover_se", "specified_cover", "largest_cover")
    at_life = study.optimum.design_lives.index(life)
    arrays = [results.optimum.variables[name][:, :, at_life].values for name in names]
    goals = list(product(study.optimum.criteria, study.limit_states))
    places: Iterator[Any] = ((..., *(cell[i] for i in others)) for cell in cells)
    return [
        [
            Need(*goal, *values)
            for goal, *values in zip(goals, *(a[at].ravel().tolist() for a in arrays), strict=True)
        ]
        for at in places
    ]


@dataclass(frozen=True)
class Requirement:
    """The nominal cover in mm that a design must have, and why."""

    nominal: float  # NaN where there is an obstacle
    governed_by: Governor
    obstacle: Obstacle | None
    governing_need: Need | None  # the criterion that asks for the most
    needs: list[Need]
    code: CodeCover  # for the design life, or for 100 years where the code's table stops
    largest: float  # past which a slab is weakened too much


def code_for(study: Study, cell: Index, life: float) -> CodeCover:
    """A life beyond the code's table needs at least the cover of its last column."""
    return code_cover(study, cell, min(life, 100))


def requirement(study: Study, cell: Index, life: float, every_need: list[Need]) -> Requirement:
    """The greatest of the covers that the criteria and the code ask for."""
    assert study.optimum
    priced = study.costs.limit_state
    needs = [n for n in every_need if n.criterion != "life_cycle_cost" or n.limit_state == priced]
    # The samples must resolve this criterion. The others count where they do.
    binding = "target" if "target" in study.optimum.criteria else needs[0].criterion
    counted = [n for n in needs if n.criterion == binding or n.status in ("ok", "above_grid")]
    most = max(
        counted,
        key=lambda need: (
            need.at_most(study),
            need.status in ("ok", "above_grid"),
            need.criterion == binding,
            np.nan_to_num(need.exact),
        ),
    )
    code, step = code_for(study, cell, life), study.optimum.round_up_to
    by_code = step * ceil(code.cover / step) if code.cover and code.is_for_bond else code.cover or 0
    calculated = most.at_most(study)
    nominal = max(calculated, by_code)
    largest = min((need.largest for need in every_need if not isnan(need.largest)), default=inf)
    obstacles = {
        Obstacle.NOT_ALLOWED: bool(code.refusal),
        Obstacle.ABOVE_GRID: most.status == "above_grid",
        Obstacle.UNRESOLVED: most.status == "unresolved",
        Obstacle.TOO_THICK: nominal > largest,
    }
    obstacle = next((obstacle for obstacle, holds in obstacles.items() if holds), None)
    is_by_code = by_code > calculated or (by_code == calculated and most.status == "below_grid")
    governor = Governor.CODE if is_by_code or code.refusal else Governor.CALCULATION
    return Requirement(nan if obstacle else nominal, governor, obstacle, most, needs, code, largest)
