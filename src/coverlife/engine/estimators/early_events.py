"""Counts events without computing the times that come too late to count, which most do.

Where one count alone reads a time and the steps behind it, they become one node. That node finds
the model's cheap floor for all samples, and the time itself only where the floor is early. The
counts are the same either way, so it does not matter which cells share a graph.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from coverlife.engine.estimators.events import SORT_FROM, EventCounter
from coverlife.engine.estimators.shares import Counts
from coverlife.engine.graph.model_calls import checked_values
from coverlife.engine.graph.nodes import Graph, Node, Operand
from coverlife.engine.sampling.blocks import Block
from coverlife.physics.declare import Array, Model, Step


@dataclass(eq=False)
class _EarlyCounter:
    counter: EventCounter
    model: Model
    floor: Step
    steps: Mapping[str, Step]

    def count(self, block: Block, *values: Array) -> Counts:
        given = dict(zip(self.floor.arguments, values, strict=True))
        if not self.counter.crowded:
            floor = block.filled(self.floor.function(*values))
            if (early := self.counter.early(floor)) is not None:
                few = {k: block.filled(v).take(early) if v.ndim else v for k, v in given.items()}
                times = np.empty(early.size)
                if early.size:
                    times[:] = self._result(self.model, few)  # a plugin may leave it one number
                return self.counter.count_among(early, times, floor)
        return self.counter.count(block, self._result(self.model, given))

    def _result(self, model: Model, given: Mapping[str, Array]) -> Array:
        return model.function(
            *[
                given[a] if a in given else self._result(self.steps[a], given)
                for a in model.arguments
            ]
        )

    def private(
        self, model: Model, operands: Sequence[Operand], readers: Counter[Node]
    ) -> dict[str, Operand] | None:
        """By name, all that a model reads, down to the floor's arguments; or None if the steps
        on the way are needed elsewhere."""
        found = dict(zip(model.arguments, operands, strict=True))
        for name in [name for name in found if name not in self.floor.arguments]:
            step, node = self.steps[name], found[name]
            if type(node) is not Node or node.function is not step.function or readers[node] > 1:
                return None
            if (below := self.private(step, node.arguments, readers)) is None:
                return None
            found |= below
        return found


def skip_late_events(graph: Graph, steps: Mapping[str, Step]) -> None:
    """Rewires a finished graph."""
    readers = Counter(a for node in graph.nodes for a in node.arguments if type(a) is Node)
    unused: set[Node] = set()
    for tally in graph.nodes:
        counter = getattr(tally.function, "__self__", None)
        if not isinstance(counter, EventCounter) or len(counter.factors) >= SORT_FROM:
            continue
        block, times = tally.arguments
        if type(times) is not Node or times.function is not checked_values or readers[times] > 1:
            continue
        model, _, *operands = times.arguments
        if model.floor:
            early = _EarlyCounter(counter, model, model.floor, steps)
            if found := early.private(model, operands, readers):
                tally.function = early.count
                tally.arguments = (block, *map(found.pop, model.floor.arguments))
                unused |= {times, *found.values()}
    graph.drop(unused)
