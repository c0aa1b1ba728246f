"""Roughly what one node of a graph costs for each sample, fitted to `make bench`."""

from coverlife.engine.estimators import collapse, correlation, events
from coverlife.engine.graph.nodes import Node, scores_of
from coverlife.physics.declare import Model
from coverlife.study.checks.needs import Cell, exposed_by
from coverlife.study.study import Study

_ANY_NODE, _COLLAPSE_YEAR, _SORT = 3.0, 25.0, 15.0
_NANOSECONDS = {scores_of: 30.0, correlation.standardise_ranks: 40.0}
_CORNER, _COLUMN, _BUILD_UP, _BARRIER = 90.0, 750.0, 1800.0, 1100.0


def nanoseconds(study: Study, node: Node) -> float:
    if node.function is collapse.weighted_sums or node.function is collapse.probability_by:
        return _COLLAPSE_YEAR * study.ages.until
    if isinstance(counter := getattr(node.function, "__self__", None), events.EventCounter):
        return _SORT if len(counter.factors) > 1 else _ANY_NODE
    if node.arguments and isinstance(model := node.arguments[0], Model):
        return model.nanoseconds
    return _NANOSECONDS.get(node.function, _ANY_NODE)


def nanoseconds_in(study: Study, cell: Cell, node: Node) -> float:
    """Closer for a shape or a build-up. An assessment's results depend on the rougher figure."""
    model = node.arguments[0] if node.arguments else None
    if not (isinstance(model, Model) and model.clock and (exposure := exposed_by(cell))):
        return nanoseconds(study, node)
    if "build_up_time" in exposure:
        barriers = cell.get("barrier_applications") if "barrier_efficiency" in exposure else None
        return _BUILD_UP + _BARRIER * ((barriers and barriers.mean) or 0)
    shape = cell.get("geometry")
    return _COLUMN if shape and shape.model == "column" else _CORNER
