"""A study's one answer. The report, the summary and the workbook take their numbers from it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from coverlife.answers import influences
from coverlife.answers.comparison import Comparison, comparison_of
from coverlife.answers.covers import code_for
from coverlife.answers.decision import find_decision
from coverlife.answers.outcome import Outcome
from coverlife.answers.plain_data import plain_data
from coverlife.answers.results import Results, no_dataset
from coverlife.engine.cautions import stored_notices
from coverlife.notices import Notice, notice
from coverlife.study.code_cover import CodeCover
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import thinned
from coverlife.study.study import Study
from coverlife.study.task import Task

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1
_MOST_OUTCOMES, _MOST_PARTS = 50, 20_000  # the second counts over all the outcomes
_MOST_VALUES = 12  # of one what-if, where there is no room for every combination


class Answer(Results):
    """The results of a study, with all that follows from them. `to_dict()` is answer.json."""

    @classmethod
    def of(cls, study: Study, cube: xr.Dataset) -> Answer:
        from coverlife.answers.optimum import find_optimum

        optimum = find_optimum(study, cube) if study.optimum else no_dataset()
        decision = find_decision(study, cube) if study.decides else no_dataset()
        return cls(study, cube, optimum, decision)

    def __repr__(self) -> str:
        return f"<Answer of {self.study.name}: {self.study.task}>"

    @cached_property
    def _outcomes(self) -> dict[Index, Outcome]:
        return {}

    def outcome(self, cell: Index) -> Outcome:
        """The answer under the what-ifs of one cell."""
        grid = self.study.grid
        pairs = zip(grid.dimensions, cell, strict=True)
        at = tuple(
            i if dimension in grid.what_ifs else dimension.reference for dimension, i in pairs
        )
        return self._outcomes.setdefault(at, Outcome(self, at))

    @property
    def _most_outcomes(self) -> int:
        parts = self.study.grid.parts
        return int(np.clip(_MOST_PARTS // len(parts or [0]), 1, _MOST_OUTCOMES))

    @cached_property
    def open_outcomes(self) -> list[Outcome]:
        """One for each case that the study leaves open, in the order of the grid."""
        grid = self.study.grid
        cells = grid.along(grid.reference, *grid.open_what_ifs)
        kept = thinned(len(cells), self._most_outcomes, cells.index(grid.reference))
        return [self.outcome(cells[i]) for i in kept]

    @cached_property
    def lead(self) -> Outcome:
        """The worst of the open cases. Of equals, it is the one nearest to `inputs`."""
        grid = self.study.grid
        if self.study.task == Task.RESEARCH or not grid.open_what_ifs:
            return self.outcome(grid.reference)
        # Every case is looked at, even where there are too many to keep and to show.
        kept = {outcome.at: outcome for outcome in self.open_outcomes}
        cells = [grid.reference, *grid.along(grid.reference, *grid.open_what_ifs)]
        worst = min(cells, key=lambda cell: kept.get(cell, Outcome(self, cell)).urgency)
        return self.outcome(worst)

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """One for every combination of the what-ifs, or else for those that differ in only one."""
        grid, at = self.study.grid, self.lead.at
        if self.what_if_count <= self._most_outcomes:
            return list(map(self.outcome, grid.along(at, *grid.what_ifs)))
        nearby = (
            self.outcome(grid.moved(at, dimension, position))
            for dimension in grid.what_ifs
            for position in thinned(len(dimension), _MOST_VALUES)
        )
        each = dict.fromkeys([self.lead, *self.open_outcomes, *nearby])
        return sorted(islice(each, self._most_outcomes), key=lambda outcome: outcome.at)

    @property
    def what_if_count(self) -> int:
        return int(np.prod([len(dimension) for dimension in self.study.grid.what_ifs]))

    @property
    def opening(self) -> Index:
        """The cell that the report leads with."""
        return self.study.grid.reference if self.study.task == Task.RESEARCH else self.lead.cell

    @cached_property
    def comparison(self) -> Comparison:
        return comparison_of(self)

    @property
    def code(self) -> CodeCover | None:
        """What EN 1992 would ask of the leading cell if it were built now; None with no class."""
        code = code_for(self.study, self.opening, self.study.design_life)
        return code if code.exposure_class else None

    @cached_property
    def drivers(self) -> influences.Drivers | None:
        return influences.drivers_of(self, self.opening)

    @cached_property
    def carbonation_share(self) -> float | None:
        return influences.carbonation_share(self, self.opening)

    @cached_property
    def bare_standard(self) -> influences.BareStandard | None:
        return influences.bare_standard(self.study, self.opening)

    @cached_property
    def coating_diffusivities(self) -> dict[float, float]:
        if not self.study.is_treated:
            return {}
        return influences.coating_diffusivities(self, self.lead.worst_part.options)

    @cached_property
    def notices(self) -> list[Notice]:
        datasets = (own for own in (self.cube, self.optimum, self.decision) if own.attrs)
        stored = (each for dataset in datasets for each in stored_notices(dataset))
        return list(dict.fromkeys([*stored, *self._bounded_costs()]))

    def _bounded_costs(self) -> Iterator[Notice]:
        """One for each design that may be the cheapest, though its cost is only a bound."""
        outcomes = self.open_outcomes if self.study.task == Task.DESIGN else []
        for best, *others in (rivals for outcome in outcomes for rivals in outcome.designs):
            for design in others:
                if design.cost_is_bound and design.construction < best.expected_cost:
                    yield notice(
                        "design_cost_bounded", cover=design.nominal, design=f"“{design.name}”"
                    )

    def to_dict(self) -> dict[str, Any]:
        """The answer as strict JSON's lists, dicts and numbers. An unknown value is None."""
        study = self.study
        content: dict[str, Any] = {
            "format": FORMAT,
            "task": study.task,
            "dimensions": study.grid.dims,
            "targets": dict(study.targets),
            "currency": study.costs.currency or None,
        }
        if study.task == Task.RESEARCH:
            content["comparison"] = self.comparison
        else:
            others = (outcome for outcome in self.outcomes if outcome is not self.lead)
            content |= _as_dict(self.lead) | {"what_ifs": [_as_dict(own) for own in others]}
        if study.task.has_parts:
            content["code"] = self.code
        if study.task == Task.DESIGN:
            content["shorter_lives"] = self.lead.shorter_lives
        for name in ("drivers", "carbonation_share", "bare_standard", "coating_diffusivities"):
            content[name] = getattr(self, name)
        keys = ("code", "severity", "path", "message")
        content["notices"] = [{key: getattr(own, key) for key in keys} for own in self.notices]
        return plain_data(content)


def _as_dict(outcome: Outcome) -> dict[str, Any]:
    if outcome.results.study.task == Task.DESIGN:
        designs = [design for rivals in outcome.designs for design in rivals]
        return {"what_if": outcome.what_if, "cover": outcome.cover, "designs": designs}
    return {"what_if": outcome.what_if, "parts": outcome.parts, "plan": outcome.plan}


@contextmanager
def open_answer(study: Study, cubes: Sequence[Path]) -> Iterator[Answer]:
    """The answer in these files: cube.nc, and optimum.nc and decision.nc if the study has them."""
    from coverlife.engine.netcdf import open_cube

    with ExitStack() as stack:
        yield Answer(study, **{path.stem: stack.enter_context(open_cube(path)) for path in cubes})
