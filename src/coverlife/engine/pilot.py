"""The samples of a few quantities in one cell, for figures that show more than probabilities."""

from dataclasses import replace
from typing import Any

from coverlife.engine.checks import evaluating
from coverlife.engine.graph import Graph
from coverlife.engine.sampling import blocks
from coverlife.engine.wiring import Wiring
from coverlife.study.cells import Index
from coverlife.study.study import Study

PILOT_SAMPLES = 8192  # small enough for one block


def pilot(study: Study, index: Index, *names: str, chloride_unit: str | None = None) -> list[Any]:
    """Each quantity's values: an array, a number if it has no scatter, or a law."""
    graph = Graph()
    wiring = Wiring(graph, study, study.cell(index))
    sampling = replace(study.sampling.at(index), method="sobol", samples=PILOT_SAMPLES)
    found: list[Any] = []

    def keep(_: object, *values: Any) -> None:
        found.extend(values)

    with evaluating(study):
        graph.apply(keep, graph.block, *(wiring.term(n, chloride_unit) for n in names))
        graph.totals((), blocks(sampling, graph.columns))
    return found
