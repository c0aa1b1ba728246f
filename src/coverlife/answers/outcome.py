"""The answer under one combination of the what-ifs."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

from coverlife.answers.designs import Design, designs_of
from coverlife.answers.limits import Limit, Verdict, may_be_worse, risk_order
from coverlife.answers.parts import Part, parts_at
from coverlife.answers.plan import Plan, plan_of
from coverlife.answers.results import Results
from coverlife.study.grid.per_cell import Index
from coverlife.study.task import Task


@dataclass(frozen=True, eq=False)
class Outcome:
    """Each piece is worked out when it is first asked for, since a figure needs only one."""

    results: Results
    at: Index  # a cell with these what-ifs

    @property
    def what_if(self) -> dict[str, float | str]:
        """The value of each what-if, by its name in the cube."""
        grid = self.results.study.grid
        return {d.name: d.values[grid.position(self.at, d)] for d in grid.what_ifs}

    @cached_property
    def parts(self) -> list[Part]:
        """The structures or zones, the most urgent first. A single structure is one part."""
        return parts_at(self.results, self.at)

    @property
    def worst_part(self) -> Part:
        """The most urgent of those that can be ranked, if any can."""
        return next((part for part in self.parts if part.rank), self.parts[0])

    @property
    def order_is_sure(self) -> bool:
        """False where only a bound puts the worst part above another."""
        ranked: list[Limit] = [part for part in self.parts if part.rank]
        return not any(may_be_worse(other, than=ranked[0]) for other in ranked[1:])

    @cached_property
    def plan(self) -> Plan | None:
        return plan_of(self.results, self.parts) if self.results.study.has_plan else None

    @cached_property
    def designs(self) -> list[list[Design]]:
        """For each structure or zone, its rival designs, the recommended one first."""
        grid = self.results.study.grid
        return designs_of(self.results, grid.along(self.at, *filter(None, [grid.parts])))

    @cached_property
    def cover(self) -> Design:
        """The most demanding of the designs that are to be followed."""
        followed = (
            [d for d in rivals if d.is_recommended] or rivals[:1] for rivals in self.designs
        )
        return max((design for own in followed for design in own), key=lambda design: design.demand)

    @property
    def rivals(self) -> list[Design]:
        """The designs of the structure or zone that `cover` is for."""
        return next(rivals for rivals in self.designs if rivals[0].part == self.cover.part)

    @cached_property
    def shorter_lives(self) -> list[Design]:
        """The design of `cover`, for each of the study's other design lives."""
        optimum, grid = self.results.study.optimum, self.results.study.grid
        lives = sorted(optimum.design_lives)[:-1] if optimum else []
        each = (designs_of(self.results, [self.cover.cell], life)[0] for life in lives)
        same = grid.along(self.cover.cell, grid.covers) if lives else []
        return [next(own for own in rivals if own.cell in same) for rivals in each]

    @property
    def cell(self) -> Index:
        """The cell that it leads with."""
        is_design = self.results.study.task == Task.DESIGN
        return self.cover.cell if is_design else self.worst_part.cell

    @property
    def urgency(self) -> list[tuple[float, ...]]:
        """To sort by, the worst first. A risk of collapse decides, and then each part in turn."""
        study = self.results.study
        if study.task == Task.DESIGN:
            cost = self.cover.expected_cost
            return [(-self.cover.demand, -cost if cost > 0 else inf)]
        grave = (name for name, state in study.states.items() if not state.counted)
        verdicts = {part.limit(state).verdict for state in grave for part in self.parts}
        is_dangerous = bool(verdicts & {Verdict.PAST, Verdict.UNKNOWN})
        orders = (risk_order(part, study.calendar.has_ages) for part in self.parts)
        return [(not is_dangerous,), *orders]
