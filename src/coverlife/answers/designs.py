"""The rival designs of a new structure, each at the cover that it must have, and the cheapest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import inf, isnan, nan

import numpy as np
from scipy.special import ndtr, ndtri

from coverlife.answers.cells import Cells
from coverlife.answers.covers import (
    Governor,
    Obstacle,
    Requirement,
    code_for,
    needs_of,
    requirement,
)
from coverlife.answers.limits import Verdict, verdict_on
from coverlife.answers.options import CLOSE_CALL, label_along, treatment_label
from coverlife.answers.results import Results
from coverlife.engine.results.curves import least_visible
from coverlife.engine.results.life import Life
from coverlife.physics.codes import DEVIATION
from coverlife.physics.declare import Array
from coverlife.study.grid.dimension import Dimension, Role
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_THINNER = 10.0  # mm, about what a site may miss by


@dataclass(frozen=True)
class Outlook:
    """What one limit state comes to, with a design's cover."""

    limit_state: str
    pf: float  # at the design life; for a yearly target, in the worst year
    verdict: Verdict
    life: Life  # with `cover_tried`, as is its range
    life_range: tuple[Life, Life] | None
    repairs: float  # the expected cost, if this limit state's damage is the one that is repaired
    pf_by_cover: dict[float, float]


@dataclass(frozen=True)
class Design(Requirement):
    """Covers are in mm. Sums are discounted to the day of building, and NaN without prices."""

    name: str  # empty if it has no rivals
    part: str | None  # its structure or zone
    cell: Index  # at `cover_tried`
    design_life: float
    minimum: float
    deviation: float
    cover_tried: float  # the thickest of the grid that is no more than the nominal one
    outlooks: list[Outlook]
    construction: float  # with all else that is paid whatever happens
    repairs: float
    expected_cost: float
    cost_is_bound: bool  # the nominal cover lies past the grid, so the repairs cost at most this
    thinner: tuple[float, Life] | None  # a cover that a site may build, and the life with it
    thicker: tuple[float, float] | None  # a cover that would cost less in all, and the saving
    is_recommended: bool = False  # without prices, every design that can be specified is
    close_call: bool = False

    @property
    def outlook(self) -> Outlook:
        """That of the limit state that asks for the most cover, or that is reached first."""
        if need := self.governing_need:
            return next(own for own in self.outlooks if own.limit_state == need.limit_state)
        return min(self.outlooks, key=lambda outlook: outlook.life.urgency)

    @property
    def demand(self) -> float:
        """To sort by: its cover, or infinity if it cannot be specified."""
        return inf if self.obstacle else float(np.nan_to_num(self.nominal))


def swept_covers(study: Study) -> Dimension | None:
    """The dimension along which each design's cover is chosen, if there is one."""
    covers = study.grid.dimension_setting("cover")
    return covers if covers and covers.role == Role.OPTION else None


def design_dimensions(study: Study) -> list[Dimension]:
    """The dimensions that tell the rival designs apart."""
    return [d for d in study.grid.options if d is not swept_covers(study)]


def designs_of(results: Results, cells: Sequence[Index], life: float = 0) -> list[list[Design]]:
    """For each cell, the rival designs of its structure and what-ifs, the recommended one first.

    The design life is by default the longest, or without an optimum the period of the costs.
    """
    study, covers = results.study, swept_covers(results.study)
    is_distinct = results.rivals.grid(results.rivals.is_first)
    rivals = dict.fromkeys(
        (number, results.rivals.as_counted(rival))
        for number, cell in enumerate(cells)
        for rival in study.grid.along(cell, *design_dimensions(study))
        if is_distinct[rival]
    )
    order = np.argsort(covers.values).tolist() if covers else []
    tried = [
        [study.grid.moved(cell, covers, at) for at in order] if covers else [cell]
        for _, cell in rivals
    ]
    life = life or (study.design_life if study.optimum else 0)
    designs = _Trials(results, tried, life).designs()
    groups = groupby(zip(rivals, designs, strict=True), key=lambda pair: pair[0][0])
    return [_compared([design for _, design in group]) for _, group in groups]


class _Trials:
    """Each design at each cover that is tried. The arrays lie over (designs, rising covers)."""

    def __init__(self, results: Results, tried: list[list[Index]], life: float) -> None:
        self.results, self.study, self.tried = results, results.study, tried
        study, shape = results.study, (len(tried), len(tried[0]))
        self.pf, self.lives, self.ranges, self.costs = {}, {}, {}, {}
        for state in study.limit_states:
            name = "pf_worst_year" if state in study.yearly_targets else "pf"
            cells = Cells.read(results, [cell for row in tried for cell in row], state, [name])
            ends = np.full(shape, life).ravel() if life else cells.picked(study.costs.end)
            self.pf[state] = cells.at_age(cells.data[name].values, ends).reshape(shape)
            self.lives[state], self.ranges[state] = cells.lives(), cells.life_ranges()
            self.costs[state] = cells.values("expected_cost").reshape(shape)
        swept, means = swept_covers(study), cells.picked(study.means("cover"))
        covers = np.tile(np.sort(swept.values), len(tried)) if swept else means
        per_mm = cells.picked(study.costs.for_whole_area(study.costs.per_mm))
        self.covers, self.outlay, self.design_lives, self.per_mm = (
            np.reshape(values, shape) for values in (covers, cells.outlay(), ends, per_mm)
        )

    def designs(self) -> Iterator[Design]:
        firsts = [row[0] for row in self.tried]
        if not self.study.optimum:
            return (self._design(i, self._as_given(i)) for i in range(len(firsts)))
        life = float(self.design_lives[0, 0])
        each = enumerate(zip(firsts, needs_of(self.results, firsts, life), strict=True))
        return (self._design(i, requirement(self.study, cell, life, n)) for i, (cell, n) in each)

    def _life(self, state: str, design: int, cover: int) -> Life:
        return self.lives[state][design * len(self.tried[0]) + cover]

    def _as_given(self, design: int) -> Requirement:
        """Without an optimum: the cheapest cover tried that lasts and meets the code."""
        study, covers, life = self.study, self.covers[design], float(self.design_lives[design, 0])
        code = code_for(study, self.tried[design][0], life)

        def obstacle(at: int) -> Obstacle | None:
            verdicts = {verdict_on(self._life(s, design, at), 0, life) for s in study.limit_states}
            faults = {
                Obstacle.NOT_ALLOWED: code.refusal,
                Obstacle.TOO_SHORT_LIVED: verdicts - {Verdict.MEETS, Verdict.UNKNOWN},
                Obstacle.UNRESOLVED: Verdict.UNKNOWN in verdicts,
                Obstacle.BELOW_CODE: covers[at] < (code.cover or 0),
            }
            return next((fault for fault, holds in faults.items() if holds), None)

        costs, last = self.costs[study.costs.limit_state][design], len(covers) - 1
        sound = [at for at in range(len(covers)) if not obstacle(at)]
        best = min(sound, key=costs.__getitem__, default=last)
        governor = Governor.CALCULATION if last else Governor.STUDY
        if best and obstacle(best - 1) == Obstacle.BELOW_CODE and costs[best - 1] < costs[best]:
            governor = Governor.CODE
        return Requirement(float(covers[best]), governor, obstacle(best), None, [], code, inf)

    def _design(self, design: int, required: Requirement) -> Design:
        study, covers, nominal = self.study, self.covers[design], required.nominal
        at = (
            len(covers) - 1
            if isnan(nominal)
            else int(np.flatnonzero(covers <= nominal).max(initial=0))
        )
        cell, priced, parts = self.tried[design][at], study.costs.limit_state, study.grid.parts
        outlooks = {s: self._outlook(s, design, at, required) for s in study.limit_states}
        extra = self.per_mm[design, at] * np.nan_to_num(nominal - covers[at])
        repairs = outlooks[priced].repairs
        construction = nan if isnan(repairs) else float(self.outlay[design, at] + extra)
        state = required.governing_need.limit_state if required.governing_need else priced
        thin = np.flatnonzero(covers <= nominal - _THINNER)[-1:].tolist()
        costs = self.costs[priced][design]
        saves = (nominal < covers) & (covers <= required.largest) & (costs < construction + repairs)
        thick = int(np.where(saves, costs, inf).argmin())
        return Design(
            **vars(required),
            name=_name(study, cell),
            part=str(parts.values[study.grid.position(cell, parts)]) if parts else None,
            cell=cell,
            design_life=float(self.design_lives[design, at]),
            minimum=nominal - DEVIATION,
            deviation=DEVIATION,
            cover_tried=float(covers[at]),
            outlooks=list(outlooks.values()),
            construction=construction,
            repairs=repairs,
            expected_cost=construction + repairs,
            cost_is_bound=bool(nominal > covers[-1] and repairs > 0),
            thinner=(covers[thin[0]], self._life(state, design, thin[0])) if thin else None,
            thicker=(covers[thick], construction + repairs - costs[thick]) if saves.any() else None,
        )

    def _outlook(self, state: str, design: int, at: int, required: Requirement) -> Outlook:
        study, covers, pf = self.study, self.covers[design], self.pf[state][design]
        life, repairs = (
            self._life(state, design, at),
            self.costs[state][design] - self.outlay[design],
        )
        verdict = verdict_on(life, 0, self.design_lives[design, at])
        share, cost = float(pf[at]), float(repairs[at])
        if covers[at] < required.nominal < covers[-1]:
            samples = study.sampling.at(self.tried[design][at]).samples
            least = min(float(least_visible(samples)), study.targets[state])
            share = _between(required.nominal, covers, pf, at, least)
            cost = float(np.interp(required.nominal, covers, repairs))
        is_by_target = any(need.criterion == "target" for need in required.needs)
        has_no_cover = study.optimum and required.obstacle
        return Outlook(
            limit_state=state,
            pf=share,
            verdict=Verdict.MEETS if is_by_target and not required.obstacle else verdict,
            life=life,
            life_range=self.ranges[state][design * len(covers) + at],
            repairs=nan if has_no_cover else max(cost, 0.0),
            pf_by_cover=dict(zip(covers.tolist(), pf.tolist(), strict=True))
            if covers.size > 1
            else {},
        )


def _between(cover: float, covers: Array, pf: Array, below: int, least: float) -> float:
    """Pf between two covers. β is linear there, as it is for the optimum."""
    thin, thick = pf[below : below + 2]
    if thin in (0, 1):
        return float(thin)
    thick = thick or min(least, thin)  # where no sample fails, a bound stands in for Pf
    return float(ndtr(np.interp(cover, covers[below : below + 2], ndtri([thin, thick]))))


def _name(study: Study, cell: Index) -> str:
    labels = [
        label_along(study, cell, d) for d in design_dimensions(study) if not d.holds_treatments
    ]
    return "; ".join(
        [*labels, *([treatment_label(study, cell)] if study.grid.treatment_dims else [])]
    )


def _compared(designs: list[Design]) -> list[Design]:
    """Sorted by cost, with the one to follow marked. Without prices they keep their order."""
    if all(isnan(design.expected_cost) for design in designs):
        return [replace(design, is_recommended=not design.obstacle) for design in designs]
    best, *others = sorted(
        designs, key=lambda own: (bool(own.obstacle), np.nan_to_num(own.expected_cost, nan=inf))
    )
    rivals = (own for own in others if not own.obstacle and own.name != best.name)
    is_close = any(own.expected_cost < (1 + CLOSE_CALL) * best.expected_cost for own in rivals)
    return [replace(best, is_recommended=not best.obstacle, close_call=is_close), *others]
