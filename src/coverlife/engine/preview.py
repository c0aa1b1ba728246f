"""The samples of a few quantities in one cell, for figures that show more than probabilities."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from coverlife.engine.cell_builder import CellBuilder
from coverlife.engine.checks import evaluating
from coverlife.engine.correlation import ranks
from coverlife.engine.graph import Graph, Operand
from coverlife.engine.requests import reached_by
from coverlife.engine.sampling import blocks
from coverlife.physics.declare import LimitState
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

PREVIEW_SAMPLES = 8192  # small enough for one block


def _evaluated(
    study: Study, index: Index, build: Callable[[CellBuilder], list[Operand]]
) -> list[Any]:
    graph = Graph()
    found: list[Any] = []
    sampling = replace(study.sampling.at(index), method="sobol", samples=PREVIEW_SAMPLES)
    with evaluating(study):
        operands = build(CellBuilder(graph, study, study.cell(index)))
        graph.apply(lambda _, *values: found.extend(values), graph.block, *operands)
        graph.totals((), blocks(sampling, graph.columns))
    return found


def preview(study: Study, index: Index, *names: str, chloride_unit: str | None = None) -> list[Any]:
    """Each quantity's values: an array, a number if it has no scatter, or a law."""
    return _evaluated(
        study, index, lambda builder: [builder.operand(n, chloride_unit) for n in names]
    )


def rough_spearman(study: Study, index: Index, state: LimitState) -> dict[str, float]:
    """Each random input against the event time, or against the chance of surviving collapse."""
    names: list[str] = []

    def build(builder: CellBuilder) -> list[Operand]:
        if state.counted:
            outcome = builder.operand(state.event)
        else:
            outcome = builder.graph.apply(np.negative, reached_by(builder, state, study.ages.until))
        names.extend(builder.random_inputs)
        return [outcome, *(source.draws for source in builder.random_inputs.values())]

    values = [np.resize(part, PREVIEW_SAMPLES) for part in _evaluated(study, index, build)]
    with np.errstate(all="ignore"):
        matrix = np.atleast_2d(np.corrcoef(ranks(np.array(values))))
    return dict(zip(names, matrix[0, 1:].tolist(), strict=True))
