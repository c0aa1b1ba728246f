"""The options from the cheapest to the dearest, for each structure and what-if in turn."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan, nan, prod

from coverlife.answers.answer import Answer
from coverlife.answers.covers import Obstacle
from coverlife.answers.designs import Design, designs_of, swept_covers
from coverlife.answers.options import options_of
from coverlife.engine.results.life import Life
from coverlife.report import remarks, terms, words
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.study.axes import grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_CELLS = 50_000


@dataclass(frozen=True)
class Alternative:
    """A design or a treatment, as the table and the figure `alternatives` show it."""

    cell: Index
    name: str
    cover: float
    outlay: float  # what is paid whatever happens
    cost: float
    life: Life
    notes: list[str]


def alternatives(answer: Answer, cells: list[Index], state: str) -> list[list[Alternative]]:
    """For each cell, its rivals with the cost of repairing this limit state's damage."""
    study = answer.study
    if study.is_treated and study.task != Task.DESIGN:
        each = [
            [
                Alternative(
                    own.cell,
                    terms.treatment(own, quoted=False),
                    study.cell(own.cell).mean("cover") or nan,
                    own.outlay,
                    own.expected_cost,
                    own.life,
                    [remark for remark in remarks.on_option(own) if remark != "recommended"],
                )
                for own in options
            ]
            for options in options_of(answer, cells, state)
        ]
    else:
        each = [
            [_of_design(study, own, state) for own in rivals]
            for rivals in designs_of(answer, cells)
        ]
    return [sorted(rivals, key=lambda own: (isnan(own.cost), own.cost)) for rivals in each]


def _of_design(study: Study, design: Design, state: str) -> Alternative:
    outlook = next(own for own in design.outlooks if own.limit_state == state)
    notes = [
        terms.cover(study, design)
        if design.obstacle not in (None, Obstacle.TOO_SHORT_LIVED)
        else "",
        remarks.MISSED_TARGETS.get(outlook.verdict, "") if not isnan(outlook.repairs) else "",
        ("the cost is a bound" if design.cost_is_bound else ""),
    ]
    name, cost = terms.design(study, design) or "the design", design.construction + outlook.repairs
    return Alternative(
        design.cell,
        name,
        design.nominal if study.cell(design.cell).get("cover") else nan,
        design.construction,
        cost,
        outlook.life,
        [*filter(None, notes)],
    )


def comparisons(study: Study, chosen: list[str]) -> tuple[list[Index], str]:
    """A cell for each combination of the dimensions not `chosen` along, and what is left out."""
    grid = study.grid
    cells = grid.along(grid.reference, *(d for d in grid.dimensions if d.name not in chosen))
    most = max(_MOST_CELLS // prod(len(d) for d in grid.dimensions if d.name in chosen), 1)
    return cells[:most], (f"the first {most:,} comparisons" if len(cells) > most else "")


def chosen_along(study: Study) -> list[str]:
    """The names of the dimensions along which the alternatives differ."""
    if study.is_treated and study.task != Task.DESIGN:
        return list(study.grid.treatment_dims)
    return [
        d.name for d in study.grid.dimensions if d in (*study.grid.options, swept_covers(study))
    ]


@table("alternatives", when=lambda study: study.costs.are_given)
def alternatives_table(answer: Answer) -> Content:
    study, covers = answer.study, answer.study.grid.dimension_setting("cover")
    axes = [
        (i, a) for i, a in enumerate(grid_axes(study)) if study.grid.dimensions[i] is not covers
    ]
    header = ["limit_state", "rank", *(axis.name for _, axis in axes)]
    header += ["cover (mm)", "expected_cost", "service_life (yr)", "note"]
    currency = [spreadsheet_text(study.costs.currency)] if study.costs.currency else []
    cells, left_out = comparisons(study, chosen_along(study))

    def rows(state: str) -> Iterator[list[str]]:
        for rivals in alternatives(answer, cells, state):
            for rank, own in enumerate(rivals, 1):
                labels = [spreadsheet_text(words.axis_value(a, own.cell[i])) for i, a in axes]
                shown_rank = str(rank) if len(rivals) > 1 and not isnan(own.cost) else ""
                cover = own.cover
                if covers and covers in study.grid.what_ifs:  # it is named even where it is unread
                    cover = float(covers.values[study.grid.position(own.cell, covers)])
                numbers = [words.number(value, 5) for value in (cover, own.cost)]
                yield [
                    state,
                    shown_rank,
                    *labels,
                    *numbers,
                    words.life(own.life),
                    "; ".join(own.notes),
                    *currency,
                ]

    lines = (row for state in study.limit_states for row in rows(state))
    return Content(header + ["currency"] * len(currency), lines, left_out)
