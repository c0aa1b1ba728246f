"""Puts one cell's quantities into the graph."""

from dataclasses import dataclass, field
from functools import reduce
from math import inf
from typing import Any

import numpy as np

from coverlife.engine import collapse
from coverlife.engine.checks import checked_law, checked_values
from coverlife.engine.graph import Graph, Term
from coverlife.engine.sampling import Block
from coverlife.physics.catalogue import COLUMNS
from coverlife.physics.chloride_units import conversion
from coverlife.physics.declare import Array, Model
from coverlife.physics.distributions import Distribution, Moments
from coverlife.study.inputs import Input
from coverlife.study.study import Study
from coverlife.study.usage import Cell, chloride_unit, model_of

Range = tuple[float, float]
ANY_VALUE = (-inf, inf)


@dataclass
class Wiring:
    graph: Graph
    study: Study
    cell: Cell
    redrawn: frozenset[str] = frozenset()  # inputs that come from a second, independent sample
    tilted: bool = False  # draw by importance, and collect the `weights`
    weights: dict[str, Term] = field(default_factory=dict)
    # For each random input: its draws (a model's factor), and what was moved to a bound.
    draws: dict[str, Term] = field(default_factory=dict)
    unclipped: dict[str, tuple[Term, Range]] = field(default_factory=dict)
    _terms: dict[str, Term] = field(default_factory=dict)

    def term(self, name: str) -> Term:
        if name not in self._terms:
            self._terms[name] = self._wire(name)
        return self._terms[name]

    def in_chloride_unit(self, name: str, unit: str | None) -> Term:
        given = self.cell.get(name)
        if not given or not given.basis or not unit or given.basis == unit:
            return self.term(name)
        factor = conversion(given.basis, unit, self._mean)
        return self.graph.apply(np.multiply, self.term(name), factor)

    def _mean(self, name: str) -> float:
        given = self.cell[name]
        assert given and given.mean
        return given.mean

    def _wire(self, name: str) -> Term:
        catalogue, given = self.study.catalogue, self.cell.get(name)
        model = model_of(catalogue, self.cell, name)
        if given is None:
            assert model
            return self.graph.apply(model.function, *self._arguments(model))
        physical = catalogue.quantities[name].physical
        if model is None:
            return self._given(name, given, physical)
        if catalogue.quantities[name].is_law:
            law = self.graph.apply(checked_law, model, *self._arguments(model))
            if given.scatter is None:
                return law
            return self.graph.apply(_scaled_law, law, self._draw(name, given.scatter, (0.0, inf)))
        result = self.graph.apply(checked_values, model, physical, *self._arguments(model))
        if given.scatter is None:
            return result
        factor = self._draw(name, given.scatter, (0.0, inf))
        product = self.graph.apply(_scaled, result, factor)
        if physical in ((0.0, inf), ANY_VALUE):
            return product
        unclipped_factor = self.unclipped.get(name, (factor,))[0]
        return self._clipped(name, self.graph.apply(_scaled, result, unclipped_factor), physical)

    def _arguments(self, model: Model) -> list[Term]:
        unit = chloride_unit(model, self.cell)
        return [self.in_chloride_unit(name, unit) for name in model.arguments]

    def _given(self, name: str, given: Input, physical: Range) -> Term:
        if given.monthly:
            return self.graph.apply(_months, self.graph.block, given.monthly)
        if self.study.catalogue.quantities[name].integrated:
            return Moments(np.float64(given.mean), given.scatter.sd if given.scatter else 0.0)
        if given.scatter:
            return self._draw(name, given.scatter, physical)
        return np.float64(given.mean)

    def _draw(self, name: str, law: Distribution, allowed: Range) -> Term:
        values = self.graph.apply(type(law).draw, law, self._scores(name))
        low, high = law.support
        if low < allowed[0] or high > allowed[1]:
            values = self._clipped(name, values, allowed)
        self.draws[name] = values
        return values

    def _scores(self, name: str) -> Term:
        if name not in self.study.copula:
            return self._independent_scores(name)
        names, weights = zip(*self.study.copula[name], strict=True)
        return self.graph.apply(_mixed, weights, *map(self._independent_scores, names))

    def _independent_scores(self, name: str) -> Term:
        catalogue = self.study.catalogue
        scores = self.graph.scores(catalogue.columns[name] + COLUMNS * (name in self.redrawn))
        if self.tilted and (tilt := catalogue.quantities[name].tilt):
            self.weights[name] = self.graph.apply(collapse.weight, scores, tilt)
            return self.graph.apply(collapse.tilted, scores, tilt)
        return scores

    def _clipped(self, name: str, values: Term, allowed: Range) -> Term:
        self.unclipped[name] = (values, allowed)
        return self.graph.apply(np.clip, values, *allowed)


def _months(_: Block, values: tuple[float, ...]) -> Array:
    return np.array(values).reshape(12, 1, 1)


def _mixed(weights: tuple[float, ...], *scores: Array) -> Array:
    return reduce(np.add, map(np.multiply, weights, scores))


def _scaled_law(law: Any, factor: Array) -> Any:
    return law.scaled(factor)


def _scaled(result: Array, factor: Array) -> Array:
    # An event that never happens still never happens under a factor of 0.
    return np.fmin(result * factor, inf)
