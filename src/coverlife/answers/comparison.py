"""The answer of a research study: how far its results range over the grid, and along what."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from math import inf, nan, prod

import numpy as np

from coverlife.answers.cells import Cells
from coverlife.answers.covers import Need, needs_of
from coverlife.answers.limits import Limit, limits_of
from coverlife.answers.results import Results
from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.life import Status
from coverlife.physics.declare import Array
from coverlife.study.code_cover import CodeCover, code_cover
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index
from coverlife.study.grid.regions import Region, thinned
from coverlife.study.study import Study

_MOST_CASES = 24


class Subject(StrEnum):
    COVER = "cover"  # the optimum, by the study's first criterion
    LIFE = "life"
    PF = "pf"  # at the design life


@dataclass(frozen=True)
class Case:
    """One cell's results. With an optimum, its `limits` are for the cover under `inputs`."""

    cell: Index
    limits: dict[str, Limit]
    needs: list[Need]
    code: CodeCover | None  # only where the study names a class
    expected_cost: float


@dataclass(frozen=True)
class Range:
    """Between which cases a result lies: over the whole grid, or along one dimension alone."""

    subject: Subject
    limit_state: str
    dimension: str | None
    count: int
    unknown: int  # of so many cases
    least: Case | None
    most: Case | None


@dataclass(frozen=True)
class Comparison:
    reference: Case  # the nearest to `inputs`
    laid_out: list[str]  # the dimensions along which the `cases` differ
    cases: list[Case]
    ranges: list[Range]


def compared_dimensions(study: Study) -> list[Dimension]:
    """Those with several values, less the covers that are only tried to find an optimum."""
    covers = study.optimum and study.grid.covers
    return [d for d in study.grid.dimensions if len(d) > 1 and d is not covers]


def comparison_of(results: Results) -> Comparison:
    """The ranges of the results, and the first few cases in full."""
    grid, laid_out = results.study.grid, compared_dimensions(results.study)
    lines: dict[str | None, Region] = {None: grid.region(grid.reference, *laid_out)}
    lines |= {d.name: grid.region(grid.reference, d) for d in laid_out if len(laid_out) > 1}
    ends = [
        (subject, state, name, *_ends(keys, region))
        for subject, state, keys in _subjects(results)
        for name, region in lines.items()
    ]
    while len(laid_out) > 1 and prod(map(len, laid_out)) > _MOST_CASES:
        laid_out.pop()
    shown = grid.along(grid.reference, *laid_out)
    shown = [shown[i] for i in thinned(len(shown), _MOST_CASES, shown.index(grid.reference))]
    extremes = (cell for *_, least, most in ends for cell in (least, most) if cell is not None)
    cases = _cases(results, list(dict.fromkeys([*shown, *extremes])))
    return Comparison(
        reference=cases[grid.reference],
        laid_out=[dimension.name for dimension in laid_out],
        cases=[cases[cell] for cell in shown],
        ranges=[Range(*head, cases.get(least), cases.get(most)) for *head, least, most in ends],  # type: ignore[arg-type, call-arg]
    )


def _subjects(results: Results) -> Iterator[tuple[Subject, str, Array]]:
    """Each result that is compared, with a number over the grid that puts its cases in order."""
    study, grid = results.study, results.study.grid
    # The gravest limit state leads.
    for state in sorted(study.limit_states, key=lambda name: study.states[name].counted):
        if study.optimum:
            found = results.optimum.isel(criterion=0)
            found = found.sel(limit_state=state, design_life=study.design_life)
            beyond = [found.status.values == status for status in ("below_grid", "above_grid")]
            covers = np.select(beyond, [0.0, inf], found.optimum_cover.values)
            covers = np.expand_dims(covers, grid.dimensions.index(grid.covers))
            yield Subject.COVER, state, np.broadcast_to(covers, grid.shape)
            continue
        cube = results.cube.sel(limit_state=state)
        is_unknown = cube.life_status.values == Status.UNRESOLVED
        lives = np.where(is_unknown, nan, np.nan_to_num(cube.service_life.values, nan=inf))
        yield Subject.LIFE, state, lives
        after = int(np.searchsorted(cube.age.values, study.design_life))
        near = cube.pf.isel(age=slice(max(after - 1, 0), after + 1))
        yield Subject.PF, state, pf_at(near.values, near.age.values, study.design_life)


def _ends(keys: Array, region: Region) -> tuple[int, int, Index | None, Index | None]:
    """In a region: the count of cells, that of the unknown ones, the least and the greatest."""
    within = np.asarray(keys[region])
    if not (known := np.flatnonzero(~np.isnan(within))).size:
        return within.size, within.size, None, None
    least, most = (
        tuple(int(at) + part.start for at, part in zip(place, region, strict=True))
        for pick in (np.argmin, np.argmax)
        for place in [np.unravel_index(known[pick(within.flat[known])], within.shape)]
    )
    return within.size, within.size - known.size, least, most


def _cases(results: Results, cells: list[Index]) -> dict[Index, Case]:
    study = results.study
    limits = {state: list(limits_of(results, cells, state)) for state in study.limit_states}
    needs = needs_of(results, cells, study.design_life) if study.optimum else [[] for _ in cells]
    costs = np.full(len(cells), nan)
    if study.costs.are_given:
        costs = Cells.read(results, cells, study.costs.limit_state, ()).values("expected_cost")
    codes = [code_cover(study, cell, study.design_life) for cell in cells]
    return {
        cell: Case(
            cell,
            {state: each[i] for state, each in limits.items()},
            needs[i],
            codes[i] if codes[i].exposure_class else None,
            float(costs[i]),
        )
        for i, cell in enumerate(cells)
    }
