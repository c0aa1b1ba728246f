"""What is measured in a cell, and where in the cube each measurement goes."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from coverlife.engine import collapse, correlation, estimators, events, sobol_indices
from coverlife.engine.graph import Node, Term
from coverlife.engine.wiring import Wiring
from coverlife.physics.catalogue import EVENT_TIMES, LIMIT_STATES
from coverlife.physics.declare import Array
from coverlife.study.study import validity_label

# Turns totals and the sample count into variables of the cube.
Estimate = Callable[[Array, int], dict[str, Array]]


class Request(NamedTuple):
    estimate: Estimate
    labels: tuple[str, ...]  # its place along the variables' leading dimensions
    tally: Node
    part: int | None = None  # of a tally that serves several cells


_CLIPPED = partial(estimators.estimate_share, "clipped_share")
_OUTSIDE = partial(estimators.estimate_share, "outside_share")
_INFINITE = partial(estimators.estimate_share, "infinite_share")
_CORRELATION = partial(correlation.estimate_correlation, "correlation")
_BETWEEN = partial(correlation.estimate_correlation, "output_correlation")
_BETWEEN_INFINITE = partial(estimators.estimate_share, "between_infinite_share")
_PREPARE = {"pearson": correlation.standardise, "spearman": correlation.standardise_ranks}


def requests(wiring: Wiring) -> Iterator[Request]:
    asked = wiring.study.sensitivity
    yield from _limit_states(wiring)
    if asked.measures:
        yield from _correlations(wiring)
    if asked.sobol_at:
        yield from _sobol_indices(wiring, asked.sobol_at)
    yield from _ranges(wiring)


def _limit_states(wiring: Wiring) -> Iterator[Request]:
    graph, study = wiring.graph, wiring.study
    for state in study.limit_states:
        # Collapse is wired plainly too: shares and correlations count the plain draws.
        term, factor = wiring.multiple(LIMIT_STATES[state])
        if state in EVENT_TIMES:
            if (counter := graph.wired.get(("counter", term))) is None:
                counter = graph.wired["counter", term] = events.EventCounter(study.ages)
            tally = graph.apply(counter.count, graph.block, term)
            yield Request(events.estimate_events, (state,), tally, counter.position(factor))
        else:
            tilted = Wiring(graph, study, wiring.cell, tilted=True)
            term = tilted.term(LIMIT_STATES[state])
            weights = tilted.weights()
            tally = graph.apply(collapse.weighted_sums, graph.block, term, study.ages, *weights)
            yield Request(collapse.estimate_collapse, (state,), tally)


def _correlations(wiring: Wiring) -> Iterator[Request]:
    graph, asked = wiring.graph, wiring.study.sensitivity
    # Every output is wired first, so that the sources are complete. No correlation sees a factor.
    outputs = {name: wiring.multiple(name).term for name in (*asked.of, *asked.between)}

    def infinite(*terms: Term) -> Node:
        return graph.apply(estimators.count_infinite, graph.block, *terms)

    def pair(measure: str, *terms: Term) -> Node:
        prepared = (graph.apply(_PREPARE[measure], graph.block, term) for term in terms)
        return graph.apply(correlation.pair_moments, *prepared)

    for name in asked.of:
        yield Request(_INFINITE, (name,), infinite(outputs[name]))
        for measure in asked.measures:
            for input_name, source in wiring.sources.items():
                tally = pair(measure, source.draws, outputs[name])
                yield Request(_CORRELATION, (measure, name, input_name), tally)
    if both := [outputs[name] for name in asked.between]:
        yield Request(_BETWEEN_INFINITE, (), infinite(*both))
        for measure in asked.measures:
            yield Request(_BETWEEN, (measure,), pair(measure, *both))


def _sobol_indices(wiring: Wiring, age: float) -> Iterator[Request]:
    graph, study = wiring.graph, wiring.study

    def outcome(state: str, *redrawn: str) -> Term:
        other = Wiring(graph, study, wiring.cell, frozenset(redrawn))
        by_age = sobol_indices.reached if state in EVENT_TIMES else collapse.probability_by
        return graph.apply(by_age, other.term(LIMIT_STATES[state]), age)

    for state in study.limit_states:
        a, b = outcome(state), outcome(state, *wiring.sources)
        both = graph.apply(sobol_indices.outcome_sums, graph.block, a, b)
        for name in wiring.sources:
            tally = graph.apply(sobol_indices.sums, graph.block, both, a, b, outcome(state, name))
            yield Request(sobol_indices.estimate_indices, (state, name), tally)


def _ranges(wiring: Wiring) -> Iterator[Request]:
    graph = wiring.graph

    def outside(values: Term, low: float, high: float) -> Node:
        return graph.apply(estimators.count_outside, graph.block, values, low, high)

    for model in wiring.study.models:
        if model.valid and (given := wiring.cell[model.quantity]) and given.model == model.name:
            for valid in model.valid:
                values = wiring.term(valid.quantity, model.chloride_unit)
                tally = outside(values, valid.low, valid.high)
                yield Request(_OUTSIDE, (validity_label(model, valid),), tally)
    for name, source in wiring.sources.items():
        if source.unclipped is not None:
            yield Request(_CLIPPED, (name,), outside(source.unclipped, *source.allowed))
