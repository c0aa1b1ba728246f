"""What is measured in a cell, and where in the cube each measurement goes."""

from collections.abc import Callable, Iterator
from functools import partial

from coverlife.engine import collapse, correlation, estimators, sobol_indices
from coverlife.engine.graph import Node, Term
from coverlife.engine.wiring import Wiring
from coverlife.physics.catalogue import EVENT_TIMES, LIMIT_STATES
from coverlife.physics.declare import Array
from coverlife.study.study import validity_label
from coverlife.study.usage import model_of

# Turns totals and the sample count into variables of the cube.
Estimate = Callable[[Array, int], dict[str, Array]]
# An estimate, the labels of its place along the variables' leading dimensions, and its tally.
Request = tuple[Estimate, tuple[str, ...], Node]

_CLIPPED = partial(estimators.estimate_share, "clipped_share")
_OUTSIDE = partial(estimators.estimate_share, "outside_share")
_INFINITE = partial(estimators.estimate_share, "infinite_share")
_CORRELATION = partial(correlation.estimate_correlation, "correlation")
_BETWEEN = partial(correlation.estimate_correlation, "output_correlation")
_BETWEEN_INFINITE = partial(estimators.estimate_share, "between_infinite_share")
_PREPARE = {"pearson": correlation.standardise, "spearman": correlation.standardise_ranks}


def requests(wiring: Wiring) -> Iterator[Request]:
    yield from _limit_states(wiring)
    yield from _correlations(wiring)
    yield from _between(wiring)
    yield from _sobol_indices(wiring)
    yield from _ranges(wiring)


def _limit_states(wiring: Wiring) -> Iterator[Request]:
    graph, study = wiring.graph, wiring.study
    for state in study.limit_states:
        # Collapse is wired plainly too: shares and correlations count the plain draws.
        term = wiring.term(LIMIT_STATES[state])
        if state in EVENT_TIMES:
            tally = graph.apply(estimators.count_events, graph.block, term, study.ages)
            yield estimators.estimate_events, (state,), tally
        else:
            tilted = Wiring(graph, study, wiring.cell, tilted=True)
            term = tilted.term(LIMIT_STATES[state])
            weights = tilted.weights.values()
            tally = graph.apply(collapse.weighted_sums, graph.block, term, study.ages, *weights)
            yield collapse.estimate_collapse, (state,), tally


def _correlations(wiring: Wiring) -> Iterator[Request]:
    graph, asked = wiring.graph, wiring.study.sensitivity
    # Every output is wired first, so that the draws are complete.
    outputs = {name: wiring.term(name) for name in (*asked.of, *asked.between)}
    for name in asked.of:
        output = outputs[name]
        yield _INFINITE, (name,), graph.apply(estimators.count_infinite, graph.block, output)
        for measure in asked.measures:
            y = graph.apply(_PREPARE[measure], graph.block, output)
            for input_name, draws in wiring.draws.items():
                x = graph.apply(_PREPARE[measure], graph.block, draws)
                tally = graph.apply(correlation.pair_moments, x, y)
                yield _CORRELATION, (measure, name, input_name), tally


def _between(wiring: Wiring) -> Iterator[Request]:
    graph, asked = wiring.graph, wiring.study.sensitivity
    if outputs := [wiring.term(name) for name in asked.between]:
        yield _BETWEEN_INFINITE, (), graph.apply(estimators.count_infinite, graph.block, *outputs)
        for measure in asked.measures:
            pair = (graph.apply(_PREPARE[measure], graph.block, output) for output in outputs)
            yield _BETWEEN, (measure,), graph.apply(correlation.pair_moments, *pair)


def _sobol_indices(wiring: Wiring) -> Iterator[Request]:
    graph, study, age = wiring.graph, wiring.study, wiring.study.sensitivity.sobol_at
    if age is None:
        return

    def outcome(state: str, *redrawn: str) -> Term:
        other = Wiring(graph, study, wiring.cell, frozenset(redrawn))
        by_age = sobol_indices.reached if state in EVENT_TIMES else collapse.probability_by
        return graph.apply(by_age, other.term(LIMIT_STATES[state]), age)

    for state in study.limit_states:
        a, b = outcome(state), outcome(state, *wiring.draws)
        for name in wiring.draws:
            tally = graph.apply(sobol_indices.sums, graph.block, a, b, outcome(state, name))
            yield sobol_indices.estimate_indices, (state, name), tally


def _ranges(wiring: Wiring) -> Iterator[Request]:
    graph, study = wiring.graph, wiring.study
    for model in study.models:
        if model.valid and model_of(study.catalogue, wiring.cell, model.quantity) is model:
            for valid in model.valid:
                values = wiring.in_chloride_unit(valid.quantity, model.chloride_unit)
                tally = graph.apply(
                    estimators.count_outside, graph.block, values, valid.low, valid.high
                )
                yield _OUTSIDE, (validity_label(model, valid),), tally
    for name, (values, allowed) in wiring.unclipped.items():
        yield (
            _CLIPPED,
            (name,),
            graph.apply(estimators.count_outside, graph.block, values, *allowed),
        )
