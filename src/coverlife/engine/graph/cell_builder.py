"""Puts one cell's quantities into the graph.

A quantity is kept as a constant factor times an operand for as long as its models allow. Cells
that differ only in the mean of the cover or of the diffusivity then share one array of times.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import reduce
from math import inf
from typing import Any, NamedTuple

import numpy as np

from coverlife.engine.graph.model_calls import checked_law, checked_values
from coverlife.engine.graph.nodes import Graph, Node, Operand
from coverlife.engine.sampling import importance
from coverlife.engine.sampling.blocks import Block, sample_column
from coverlife.engine.sampling.factors import Posterior, factor_column
from coverlife.physics.chloride_units import conversion
from coverlife.physics.declare import Array, Model
from coverlife.physics.distributions import (
    BetaAboutModel,
    Distribution,
    Moments,
    Normal,
    Truncatable,
)
from coverlife.physics.situations import initiation_since_renewal
from coverlife.physics.treatment import RENEWED_EVENTS, USUAL_BAR, first_reached
from coverlife.study.cell import Cell
from coverlife.study.inputs.factors import ON_CV, Factor, input_of
from coverlife.study.inputs.input import Input
from coverlife.study.study import Study

Range = tuple[float, float]
NOT_NEGATIVE, ANY_VALUE = (0.0, inf), (-inf, inf)
_ONE = np.float64(1)
WIDER_SCATTER = 1.7


class ScaledOperand(NamedTuple):
    operand: Operand
    factor: float = 1.0  # above 0


class RandomInput(NamedTuple):
    """A random input. For a model it is the factor of mean 1."""

    draws: Operand  # up to a constant factor, which no correlation sees
    weights: tuple[Operand, ...]  # of importance sampling
    unclipped: Operand | None  # where draws can leave the allowed range
    allowed: Range


@dataclass
class CellBuilder:
    graph: Graph
    study: Study
    cell: Cell
    redrawn: frozenset[str] = frozenset()  # inputs that come from a second, independent sample
    tilted: bool = False  # draw by importance
    posterior: Posterior | None = None  # of the uncertain inputs' factors
    tag: Hashable = None  # tells apart cells that differ in an input that the study does not use
    wider: str = ""  # an input whose scatter is made WIDER_SCATTER times as wide
    since_renewal: bool = False  # events count anew at the spots that the treatment makes good
    random_inputs: dict[str, RandomInput] = field(default_factory=dict)  # of all that is built

    def scaled(self, name: str) -> ScaledOperand:
        upstream = map(self.cell.__getitem__, self.study.upstream[name])
        way = (self.redrawn, self.tilted, self.posterior, self.tag, self.wider)
        renewal = self.cell.makes_good and (self.since_renewal, id(self.cell.get("bar_diameter")))
        key = (name, way, renewal, *map(id, upstream))
        if (built := self.graph.built.get(key)) is None:
            outer, self.random_inputs = self.random_inputs, {}
            own = self._build(name)
            if renewal and name in RENEWED_EVENTS:
                own = self._after_renewal(name, own)
            built = self.graph.built[key] = own, self.random_inputs
            self.random_inputs = outer
        self.random_inputs.update(built[1])
        return built[0]

    def operand(self, name: str, chloride_unit: str | None = None) -> Operand:
        return self._product(self._converted(name, chloride_unit))

    def of_cell(self, cell: Cell) -> "CellBuilder":
        """For a variant of its cell, on the same draws."""
        return self if cell is self.cell else replace(self, cell=cell, random_inputs={})

    def weights(self) -> list[Operand]:
        return list(
            dict.fromkeys(w for source in self.random_inputs.values() for w in source.weights)
        )

    def _product(self, scaled: ScaledOperand) -> Operand:
        operand, factor = scaled
        return operand if factor == 1 else self.graph.apply(np.multiply, operand, factor)

    def _converted(self, name: str, unit: str | None) -> ScaledOperand:
        scaled, given = self.scaled(name), self.cell.get(name)
        if not unit or not given or not given.basis or given.basis == unit:
            return scaled
        return ScaledOperand(
            scaled.operand, scaled.factor * conversion(given.basis, unit, self.cell.mean)
        )

    def factor(self, name: str, weights: list[Operand]) -> Operand:
        """A factor that all the spots of one structure share. Adds its weight, if tilted."""
        given, known, catalogue = self.cell[input_of(name)], self.posterior, self.study.catalogue
        assert given
        if known and name in known.scores:
            drawn = self.graph.scores(factor_column(catalogue, next(iter(known.scores))))
            points = self.graph.apply(known.points_at, drawn)
            scores = self.graph.apply(known.score, points, name)
        else:
            column = factor_column(catalogue, name, input_of(name) in self.redrawn)
            scores = self.graph.scores(column)
            if not name.endswith(ON_CV):
                scores = self._tilted(name, scores, weights)
        return self.graph.apply(Factor.at, given.factor(name), scores)

    def _build(self, name: str) -> ScaledOperand:
        at_spot, given = self._at_a_spot(name), self.cell.get(name)
        if not given or not given.uncertainty:
            return at_spot
        quantity, weights = self.study.catalogue.quantities[name], list[Operand]()
        level = self.factor(name, weights)
        own = self.random_inputs.get(name) or RandomInput(_ONE, (), None, quantity.physical)
        draws = self.graph.apply(np.multiply, own.draws, level)
        self.random_inputs[name] = own = own._replace(draws=draws, weights=(*own.weights, *weights))
        if quantity.integrated:
            return ScaledOperand(self.graph.apply(_scaled_moments, at_spot.operand, level))
        if quantity.physical in (NOT_NEGATIVE, ANY_VALUE):
            scale = _scaled_law if quantity.is_law else np.multiply
            return ScaledOperand(self.graph.apply(scale, at_spot.operand, level), at_spot.factor)
        product = self.graph.apply(np.multiply, self._product(at_spot), level)
        self.random_inputs[name] = own._replace(unclipped=product, allowed=quantity.physical)
        return ScaledOperand(self.graph.apply(np.clip, product, *quantity.physical))

    def _after_renewal(self, name: str, if_left: ScaledOperand) -> ScaledOperand:
        """An event's ages, given those that it would have if no rusting bar were cleaned."""
        apply, cell = self.graph.apply, self.cell
        if name == "initiation_time" and self.since_renewal:
            model = cell.model_of(name)
            assert model
            bar = self.operand("bar_diameter") if cell.get("bar_diameter") else USUAL_BAR
            parts = (self._product(if_left), bar, *self._arguments(model)[0])
            return ScaledOperand(apply(initiation_since_renewal, cell.followed, *parts))
        if name == "initiation_time" or self.since_renewal:
            return if_left
        anew, age = replace(self, since_renewal=True).operand(name), self.operand("treatment_age")
        return ScaledOperand(apply(first_reached, self._product(if_left), anew, age))

    def _at_a_spot(self, name: str) -> ScaledOperand:
        catalogue, given = self.study.catalogue, self.cell.get(name)
        model = self.cell.model_of(name)
        if model is None:
            assert given
            return self._given(name, given)
        arguments, factor = self._arguments(model)
        if model.by_lot:
            arguments.append(self._scores(model.arguments[0], []))
        if given is None:
            return ScaledOperand(self.graph.apply(model.function, *arguments), factor)
        quantity = catalogue.quantities[name]
        if quantity.is_law:
            result, scale = self.graph.apply(checked_law, model, *arguments), _scaled_law
        else:
            result = self.graph.apply(checked_values, model, quantity.physical, *arguments)
            scale = _scaled_values
        if given.scatter is None:
            return ScaledOperand(result, factor)
        if isinstance(given.scatter, BetaAboutModel):
            return self._about(name, given.scatter, self._product(ScaledOperand(result, factor)))
        draws = self._draw(name, given.scatter, NOT_NEGATIVE)
        if quantity.physical not in (NOT_NEGATIVE, ANY_VALUE):
            source = self.random_inputs[name]
            product = self.graph.apply(scale, result, source.unclipped or draws)
            self.random_inputs[name] = source._replace(unclipped=product, allowed=quantity.physical)
            return ScaledOperand(self.graph.apply(np.clip, product, *quantity.physical), factor)
        return ScaledOperand(self.graph.apply(scale, result, draws), factor)

    def _about(self, name: str, law: BetaAboutModel, mean: Operand) -> ScaledOperand:
        """Where the mean leaves no room for the scatter, every draw falls on a bound."""
        room = self.graph.apply(law.room, mean)
        if type(room) is not Node and room <= 0 and law.low < mean < law.high:
            raise self.study.place("inputs", name).error(
                f"no beta law on [{law.low:g}, {law.high:g}] with the model's mean of {mean:.3g} "
                f"has a cv of {law.sd:g}. Give {name} a cv below {law.sd + room:.3g}."
            )
        draws = self.graph.apply(law.about, mean, self._draw(name, Normal(0.0, 1.0), ANY_VALUE))
        self.random_inputs[name] = self.random_inputs[name]._replace(
            draws=draws, unclipped=room, allowed=NOT_NEGATIVE
        )
        return ScaledOperand(draws)

    def _arguments(self, model: Model) -> tuple[list[Operand], float]:
        """The model's arguments, and the factor that has been taken out of its result."""
        unit = self.cell.chloride_unit(model)
        given = dict.fromkeys(model.arguments, ScaledOperand(_ONE))  # for those that are moot
        given |= {name: self._converted(name, unit) for name in self.cell.read_by(model)}
        factor = 1.0
        if model.powers and all(given[name].operand == 0 for name in model.powers_need_zero):
            for name, power in model.powers.items():
                operand, own = given[name]
                if type(operand) is not Node:
                    operand, own = _ONE, own * float(operand)
                if 1e-30 < own < 1e30:
                    given[name], factor = ScaledOperand(operand), factor * own**power
        return [self._product(given[name]) for name in model.arguments], factor

    def _given(self, name: str, given: Input) -> ScaledOperand:
        quantity, law = self.study.catalogue.quantities[name], given.scatter
        if given.monthly:
            return ScaledOperand(self.graph.apply(_months, self.graph.block, given.monthly))
        if quantity.integrated:
            return ScaledOperand(Moments(np.float64(given.mean), law.sd if law else 0.0))
        if law is None:
            return ScaledOperand(np.float64(given.mean))
        scalable = isinstance(law, Truncatable) and (law.low, law.high) == ANY_VALUE
        if scalable and law.mean > 0 and quantity.physical == NOT_NEGATIVE:
            # One digit fewer than an sd has, so that equal CVs of different means stay equal.
            unit_law = replace(law, mean=1.0, sd=float(f"{law.sd / law.mean:.11g}"))
            return ScaledOperand(self._draw(name, unit_law, NOT_NEGATIVE), law.mean)
        return ScaledOperand(self._draw(name, law, quantity.physical))

    def _draw(self, name: str, law: Distribution, allowed: Range) -> Operand:
        weights: list[Operand] = []
        if name in self.study.copula:
            names, shares = zip(*self.study.copula[name], strict=True)
            scores = self.graph.apply(_mixed, shares, *(self._scores(n, weights) for n in names))
        else:
            scores = self._scores(name, weights)
        if name == self.wider:
            scores = self.graph.apply(np.multiply, scores, WIDER_SCATTER)
        given = self.cell.get(name)
        wider = [self.factor(name + ON_CV, weights)] if given and given.cv_uncertainty else []
        draws, unclipped = self.graph.apply(type(law).draw, law, scores, *wider), None
        low, high = law.support
        if low < allowed[0] or high > allowed[1]:
            draws, unclipped = self.graph.apply(np.clip, draws, *allowed), draws
        self.random_inputs[name] = RandomInput(draws, tuple(weights), unclipped, allowed)
        return draws

    def _scores(self, name: str, weights: list[Operand]) -> Operand:
        """The independent scores of this input's own column. Adds their weight, if tilted."""
        column = sample_column(self.study.catalogue.columns[name], name in self.redrawn)
        return self._tilted(name, self.graph.scores(column), weights)

    def _tilted(self, name: str, scores: Operand, weights: list[Operand]) -> Operand:
        if self.tilted and (tilt := self.study.catalogue.quantities[name].tilt):
            weights.append(self.graph.apply(importance.weight, scores, tilt))
            return self.graph.apply(importance.tilted, scores, tilt)
        return scores


def _months(_: Block, values: tuple[float, ...]) -> Array:
    return np.array(values).reshape(12, 1, 1)


def _mixed(shares: tuple[float, ...], *scores: Array) -> Array:
    return reduce(np.add, map(np.multiply, shares, scores))


def _scaled_moments(moments: Moments, factor: Any) -> Moments:
    return Moments(moments.mean * factor, moments.sd * factor)


def _scaled_law(result: Any, factor: Array) -> Any:
    return result.scaled(factor)


def _scaled_values(result: Any, factor: Array) -> Any:
    # An event that never happens still never happens under a factor of 0.
    product = result * factor
    return product if np.ndim(result) == 0 and np.isfinite(result) else np.fmin(product, inf)
