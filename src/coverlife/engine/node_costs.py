"""Roughly what one node of a graph costs for each sample, fitted to `make bench`."""

from coverlife.engine import collapse, correlation, events
from coverlife.engine.graph import Node, scores_of
from coverlife.physics.declare import Model
from coverlife.study.study import Study

_ANY_NODE, _COLLAPSE_YEAR, _SORT = 3.0, 25.0, 15.0
_NANOSECONDS = {scores_of: 30.0, correlation.standardise_ranks: 40.0}


def nanoseconds(study: Study, node: Node) -> float:
    if node.function is collapse.weighted_sums or node.function is collapse.probability_by:
        return _COLLAPSE_YEAR * study.ages.until
    if isinstance(counter := getattr(node.function, "__self__", None), events.EventCounter):
        return _SORT if len(counter.factors) > 1 else _ANY_NODE
    if node.arguments and isinstance(model := node.arguments[0], Model):
        return model.nanoseconds
    return _NANOSECONDS.get(node.function, _ANY_NODE)
