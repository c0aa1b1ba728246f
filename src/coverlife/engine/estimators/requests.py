"""What is measured in a cell, and where in the cube each measurement goes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from coverlife.engine.estimators import collapse, correlation, events, shares, sobol_indices
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.nodes import Node, Operand
from coverlife.engine.results.variables import has_mean, renewed_states, updated_name
from coverlife.physics.declare import Array, LimitState
from coverlife.study.inputs.factors import ON_CV, input_of
from coverlife.study.study import validity_label

# Turns totals and the sample count into variables of the cube.
Estimate = Callable[[Array, int], dict[str, Array]]


class Request(NamedTuple):
    estimate: Estimate
    labels: tuple[str, ...]  # its place along the variables' leading dimensions
    tally: Node
    part: int | None = None  # of a tally that serves several cells


_CLIPPED = partial(shares.estimate_share, "clipped_share")
_OUTSIDE = partial(shares.estimate_share, "outside_share")
_PROPAGATION = partial(shares.estimate_share, "propagation_share")
_INFINITE = partial(shares.estimate_share, "infinite_share")
_CORRELATION = partial(correlation.estimate_correlation, "correlation")
_BETWEEN = partial(correlation.estimate_correlation, "output_correlation")
_BETWEEN_INFINITE = partial(shares.estimate_share, "between_infinite_share")
_PREPARE = {"pearson": correlation.standardise, "spearman": correlation.standardise_ranks}


def requests(builder: CellBuilder) -> Iterator[Request]:
    asked, states = builder.study.sensitivity, builder.study.states.values()
    yield from _limit_states(builder, states)
    if builder.study.is_treated:
        yield from _as("pf_untreated", builder.of_cell(builder.cell.untreated()), states)
    if builder.cell.makes_good:
        anew = replace(builder, since_renewal=True)
        yield from _as("pf_since_renewal", anew, renewed_states(builder.study))
    if asked.measures or asked.sobol_at:
        sound = builder.of_cell(builder.cell.sound())
        for state in states:
            sound.scaled(state.event)  # so that it knows all its random inputs
        if asked.measures:
            yield from _correlations(sound)
        if asked.sobol_at:
            yield from _sobol_indices(sound, asked.sobol_at)
    if builder.cell.get("propagation_time"):
        times = builder.operand("propagation_time")
        tally = builder.graph.apply(events.count_by_decade, builder.graph.block, times)
        yield Request(_PROPAGATION, (), tally)
    if builder.study.uncertain_inputs:
        yield from _as("pf_prior", replace(builder, posterior=None, random_inputs={}), states)
        yield from _updated_means(builder)
    yield from _ranges(builder)


def _limit_states(builder: CellBuilder, states: Iterable[LimitState]) -> Iterator[Request]:
    graph, study = builder.graph, builder.study
    for state in states:
        # A chance is built plainly too: shares and correlations count the plain draws.
        operand, factor = builder.scaled(state.event)
        if state.counted:
            if (counter := graph.built.get(("counter", operand))) is None:
                counter = graph.built["counter", operand] = events.EventCounter(study.ages)
            tally = graph.apply(counter.count, graph.block, operand)
            yield Request(events.estimate_events, (state.name,), tally, counter.position(factor))
        else:
            tilted = replace(builder, tilted=True, random_inputs={})
            operand = tilted.operand(state.event)
            weights = tilted.weights()
            tally = graph.apply(collapse.weighted_sums, graph.block, operand, study.ages, *weights)
            yield Request(collapse.collapse_estimate(study.ages), (state.name,), tally)


def _as(name: str, builder: CellBuilder, states: Iterable[LimitState]) -> Iterator[Request]:
    """Pf under another name."""
    for request in _limit_states(builder, states):
        yield request._replace(estimate=_renamed(name, request.estimate))


@cache
def _renamed(name: str, estimate: Estimate) -> Estimate:
    return lambda totals, samples: {name: estimate(totals, samples)["pf"]}


def _updated_means(builder: CellBuilder) -> Iterator[Request]:
    graph, study = builder.graph, builder.study
    for name in study.uncertain_inputs:
        if not (given := builder.cell[input_of(name)]):
            continue
        if name.endswith(ON_CV):
            cv = np.nan if given.cv is None else given.cv
            values = graph.apply(np.multiply, builder.factor(name, []), cv)
        elif has_mean(study.catalogue.quantities[name], given):
            values = builder.operand(name)
        else:
            values = builder.factor(name, [])
        yield Request(_mean_of(name), (), graph.apply(shares.total, graph.block, values))


@cache
def _mean_of(name: str) -> Estimate:
    return partial(shares.estimate_share, updated_name(name))


def reached_by(builder: CellBuilder, state: LimitState, age: float) -> Operand:
    """Each sample's probability of having reached a limit state: 0 or 1 if it is counted."""
    return builder.graph.apply(LimitState.reached, state, builder.operand(state.event), age)


def _correlations(builder: CellBuilder) -> Iterator[Request]:
    graph, asked = builder.graph, builder.study.sensitivity
    # Every output is built first, so that no random input is missed. Correlations ignore factors.
    outputs = {name: builder.scaled(name).operand for name in (*asked.of, *asked.between)}

    def infinite(*operands: Operand) -> Node:
        return graph.apply(shares.count_infinite, graph.block, *operands)

    def pair(measure: str, *operands: Operand) -> Node:
        prepared = (graph.apply(_PREPARE[measure], graph.block, operand) for operand in operands)
        return graph.apply(correlation.pair_moments, *prepared)

    for name in asked.of:
        yield Request(_INFINITE, (name,), infinite(outputs[name]))
        for measure in asked.measures:
            for input_name, source in builder.random_inputs.items():
                tally = pair(measure, source.draws, outputs[name])
                yield Request(_CORRELATION, (measure, name, input_name), tally)
    if both := [outputs[name] for name in asked.between]:
        yield Request(_BETWEEN_INFINITE, (), infinite(*both))
        for measure in asked.measures:
            yield Request(_BETWEEN, (measure,), pair(measure, *both))


def _sobol_indices(builder: CellBuilder, age: float) -> Iterator[Request]:
    graph, study = builder.graph, builder.study

    def outcome(state: str, *redrawn: str) -> Operand:
        other = CellBuilder(graph, study, builder.cell, frozenset(redrawn))
        return reached_by(other, study.states[state], age)

    for state in study.limit_states:
        a, b = outcome(state), outcome(state, *builder.random_inputs)
        both = graph.apply(sobol_indices.outcome_sums, graph.block, a, b)
        for name in builder.random_inputs:
            tally = graph.apply(sobol_indices.sums, graph.block, both, a, b, outcome(state, name))
            yield Request(sobol_indices.estimate_indices, (state, name), tally)


def _ranges(builder: CellBuilder) -> Iterator[Request]:
    graph = builder.graph

    def outside(values: Operand, low: float, high: float) -> Node:
        return graph.apply(shares.count_outside, graph.block, values, low, high)

    for model in builder.study.models:
        if model.valid and (given := builder.cell[model.quantity]) and given.model == model.name:
            for valid in model.valid:
                values = builder.operand(valid.quantity, model.chloride_unit)
                tally = outside(values, valid.low, valid.high)
                yield Request(_OUTSIDE, (validity_label(model, valid),), tally)
    for name, source in builder.random_inputs.items():
        if source.unclipped is not None:
            yield Request(_CLIPPED, (name,), outside(source.unclipped, *source.allowed))
