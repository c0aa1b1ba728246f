"""A small sample of one cell, for figures that show values rather than probabilities."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coverlife.engine.estimators.correlation import ranks
from coverlife.engine.estimators.requests import reached_by
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.model_calls import evaluating
from coverlife.engine.graph.nodes import Graph, Operand
from coverlife.engine.sampling.blocks import blocks
from coverlife.engine.sampling.factors import Posterior
from coverlife.physics.declare import LimitState, Model
from coverlife.physics.situations import front_of, spots_of
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

PREVIEW_SAMPLES = 8192  # small enough for one block


@dataclass(frozen=True)
class Preview:
    study: Study
    index: Index
    samples: int = PREVIEW_SAMPLES
    posterior: Posterior | None = None

    def of(self, build: Callable[[CellBuilder], list[Operand]]) -> list[Any]:
        graph, study = Graph(), self.study
        sampling = replace(study.sampling.at(self.index), method="sobol", samples=self.samples)
        with evaluating(study):
            operands = build(
                CellBuilder(graph, study, study.cell(self.index), posterior=self.posterior)
            )
            (values,) = graph.values(operands, blocks(sampling, graph.columns))
        return values

    def values(self, *names: str, chloride_unit: str | None = None) -> list[Any]:
        """Each quantity's values: an array, a number if it has no scatter, or a law."""
        return self.of(lambda builder: [builder.operand(name, chloride_unit) for name in names])

    def spots(self, chloride_unit: str | None = None, model: Model | None = None) -> Any:
        """They give the chloride or the carbonation at any age, with cracks and treatment."""
        cell, model = self.study.cell(self.index), model or self.study.initiation_model(self.index)
        assert model
        parts = self.values(*cell.situation(model).parts(model), chloride_unit=chloride_unit)
        return front_of(*parts) if model.front else spots_of(*parts)

    def spearman(self, state: LimitState) -> dict[str, float]:
        """Each random input of sound spots against the event's time, or the chance of escape."""
        names: list[str] = []

        def build(builder: CellBuilder) -> list[Operand]:
            builder = builder.of_cell(builder.cell.sound())
            if state.counted:
                outcome = builder.operand(state.event)
            else:
                chance = reached_by(builder, state, self.study.ages.until)
                outcome = builder.graph.apply(np.negative, chance)
            names.extend(builder.random_inputs)
            return [outcome, *(source.draws for source in builder.random_inputs.values())]

        values = [np.resize(part, self.samples) for part in self.of(build)]
        with np.errstate(all="ignore"):
            matrix = np.atleast_2d(np.corrcoef(ranks(np.array(values))))
        return dict(zip(names, matrix[0, 1:].tolist(), strict=True))
