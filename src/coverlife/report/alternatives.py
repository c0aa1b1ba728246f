"""The alternatives by cost, in the words that their table, their figure and the report share."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import isnan

import numpy as np

from coverlife.answers.alternatives import Alternative, ranked_by_cost
from coverlife.answers.results import Results
from coverlife.engine.results.life import Life
from coverlife.report import words
from coverlife.report.options import option_name
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.code_cover import code_cover
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


@dataclass(frozen=True)
class PricedDesign:
    index: Index
    rank: int | None
    labels: list[str]  # along each of `compared`
    cover: float
    cost: float
    life: str
    remarks: list[str]
    names: list[str]  # in words, along the options that vary

    @property
    def name(self) -> str:
        return "; ".join(self.names) or "the design"


def compared(study: Study) -> list[tuple[int, Axis]]:
    """The dimensions that tell the alternatives apart, with their positions."""
    cover = study.grid.dimension_setting("cover")
    return [(i, a) for i, a in enumerate(grid_axes(study)) if study.grid.dimensions[i] is not cover]


def priced_designs(
    results: Results, state: str, most: int, at: Index | None = None
) -> list[PricedDesign]:
    """The cheapest first: for one cell's structure and what-ifs, or for each in turn."""
    study, cube, found = results.study, results.cube.sel(limit_state=state), []
    lives, statuses = cube.service_life.values, cube.life_status.values
    covers, axes, choices = study.means("cover"), compared(study), study.grid.choices
    swept = study.grid.dimension_setting("cover")
    for item in islice(ranked_by_cost(study, results.cube, state, at), most):
        index = item.index
        cover = np.broadcast_to(covers, study.grid.shape)[index]
        if swept and swept.role != "option":  # it names the row, even where no model reads it
            cover = float(swept.values[index[study.grid.dimensions.index(swept)]])
        life = Life.of(study, state, lives[index], statuses[index])
        names = [words.axis_label(axis, index[i]) for i, axis in axes if axis.name in choices]
        found.append(
            PricedDesign(
                index,
                item.rank,
                [words.axis_value(axis, index[i]) for i, axis in axes],
                cover,
                item.cost,
                words.life(life),
                list(_remarks(study, item, life, cover)),
                [option_name(study, index)] if study.is_treated else names,
            )
        )
    return found


def _remarks(study: Study, item: Alternative, life: Life, cover: float) -> Iterator[str]:
    start, end = (float(ages[item.index]) for ages in study.costs.span)
    if life.least < end:
        misses = "misses" if life.most <= end else "may miss"
        yield f"{misses} the target within {end - start:g} yr"
    if not life.has_answer and not isnan(item.cost):
        yield "its target is unresolved"
    if start == 0 and not study.is_treated:  # a design
        if (code := code_cover(study, item.index, end)).refusal:
            yield code.refusal
        elif code.cover and cover < code.cover:
            yield f"below {code.edition}'s {code.cover:g} mm for {code.classes}"
    if item.at_edge and not isnan(cover):
        yield "at the edge of the covers tried"
    if isnan(item.cost):
        yield "unresolved"
