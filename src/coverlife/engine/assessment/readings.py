"""What cores and single readings say of a structure.

Each is one random spot, so its likelihood is an average over the spots' own draws. Those are
drawn wider than they scatter, and weighted, so that a core in a tail still has neighbours.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from coverlife.engine.assessment.nested import Builders, Nested, Scores
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.nodes import Operand
from coverlife.physics.bridge import Capacity
from coverlife.physics.carbonation import Front
from coverlife.physics.declare import Array
from coverlife.physics.ingress import Ingress
from coverlife.physics.laws import CorrosionLaw
from coverlife.study.checks.needs import Cell, observed_names
from coverlife.study.observations.kinds import PROFILE, Measured
from coverlife.study.study import Study

Predict = Callable[[float, Array], Array]  # the true value at an age, and at depths over axis 0

_MOST_DISTINCT = 128  # single readings of one age; more are shared among so many even steps
_READING, _BUILT_UP_READING, _SPOT = 20.0, 300.0, 4.0  # nanoseconds


def predictor(builder: CellBuilder, observation: Measured) -> Operand:
    """The operand of a Predict, for the cell in which the observation was made."""
    if observation.quantity == PROFILE:
        ends = (
            builder.operand(n, observation.basis) for n in ("surface_chloride", "initial_chloride")
        )
        return builder.graph.apply(_profile, builder.ingress(), *ends)
    names = observed_names(builder.study.catalogue, builder.cell, observation)
    return builder.graph.apply(
        _single, *(builder.operand(name, observation.basis) for name in names)
    )


def _profile(ingress: Ingress, surface: Array, initial: Array) -> Predict:
    return lambda age, depths: ingress.chloride(depths, np.asarray(age), surface, initial)


def _single(value: Any, initiation: Array | None = None) -> Predict:
    def predict(age: float, _: Array) -> Array:
        if isinstance(value, CorrosionLaw):
            assert initiation is not None
            return np.where(age > initiation, value.current(np.maximum(age - initiation, 0.0)), 0.0)
        if isinstance(value, Front):
            return value.depth(age)
        return value.at(age) if isinstance(value, Capacity) else value

    return predict


@dataclass(frozen=True)
class _Group:
    """Spots of one age that were read at the same depths, and so share their predictions."""

    age: float
    depths: Array  # over axis 0 of 3
    values: Array  # over (spots, depths)
    repeats: Array


def _groups(observation: Measured) -> list[_Group]:
    alike: dict[tuple[float, tuple[float, ...]], Counter[tuple[float, ...]]] = defaultdict(Counter)
    for spot in observation.spots:
        alike[spot.age, spot.depths][spot.values] += 1
    found = []
    for (age, depths), spots in alike.items():
        values, repeats = np.array(list(spots)), np.array(list(spots.values()), float)
        if not depths and len(values) > _MOST_DISTINCT:
            values, repeats = _binned(values[:, 0], repeats)
        found.append(_Group(age, np.reshape(depths or [0.0], (-1, 1, 1)), values, repeats))
    return found


def _binned(values: Array, repeats: Array) -> tuple[Array, Array]:
    """Each reading is split between two steps, which interpolates its log-likelihood."""
    steps = np.unique(
        [
            *np.linspace(values.min(), values.max(), _MOST_DISTINCT // 2),
            *np.quantile(values, np.linspace(0, 1, _MOST_DISTINCT // 2)),
        ]
    )
    position = np.interp(values, steps, np.arange(len(steps)))
    below = np.minimum(position.astype(np.intp), len(steps) - 2)
    shares = np.bincount(below, repeats * (below + 1 - position), len(steps))
    return steps[:, None], shares.astype(float) + np.bincount(
        below + 1, repeats * (position - below), len(steps)
    )


class Readings:
    def __init__(self, study: Study, cell: Cell, measured: Sequence[Measured]) -> None:
        def build(builder: Builders) -> list[Operand]:
            return [predictor(builder(observation), observation) for observation in measured]

        self.observations, self.nested = measured, Nested(study, cell, build)
        self._groups = list(map(_groups, measured))
        rise, groups = cell.get("build_up_time"), [g for own in self._groups for g in own]
        each = _BUILT_UP_READING if rise and not rise.is_zero else _READING
        self.nanoseconds = sum(each * g.depths.size + _SPOT * len(g.values) for g in groups)
        self._pairs = 2**18 // max((sum(g.values.shape) for g in groups), default=1)
        self.usual_width = 1.4 if len(self.nested.scattering) <= 3 else 1.2

    def log_likelihood(
        self,
        factors: Scores,
        spots: Array,
        scatter: Array | float = 1.0,
        error: float = 1.0,
    ) -> Array:
        """Over (observations, structures), up to a constant.

        `scatter` widens the scores of each input that scatters, and `error` the readings' error.
        """
        found = np.zeros((len(self.observations), len(next(iter(factors.values())))))
        wide = self.usual_width * spots
        log_weights = (spots**2 - wide**2).sum(axis=0) / 2
        log_weights -= np.log(np.exp(log_weights).sum())
        wide = wide * np.reshape(scatter, (-1, 1))
        for part, predictors in (
            self.nested.values(factors, wide, self._pairs) if self.observations else ()
        ):
            shape = (part.stop - part.start, len(log_weights))
            for row, item, groups, predict in zip(
                found, self.observations, self._groups, predictors, strict=True
            ):
                average = partial(
                    _log_average, log_weights, error * item.error_cv, error * item.error_sd
                )
                for group in groups:
                    true = np.broadcast_to(
                        predict(group.age, group.depths), (group.depths.size, *shape)
                    )
                    row[part] += (group.repeats[:, None] * average(group.values, true)).sum(axis=0)
        return found


def _log_average(log_weights: Array, cv: float, sd: float, readings: Array, true: Array) -> Array:
    """Over (observed spots, structures). `true` is over (depths, structures, sampled spots)."""
    shape, true = true.shape[1:], np.minimum(true, 1e100).reshape(len(true), -1)
    precision = 1 / ((cv * true) ** 2 + max(sd, 1e-9 * np.abs(readings).max()) ** 2)
    pull = true * precision
    # The squared misfits, multiplied out so that all the observed spots take one product.
    logs = np.hstack([-0.5 * readings**2, readings]) @ np.vstack([precision, pull])
    logs += 0.5 * (np.log(precision) - true * pull).sum(axis=0)
    logs = logs.reshape(len(readings), *shape)
    logs += log_weights
    top = logs.max(axis=2, keepdims=True)
    logs -= top
    return top[..., 0] + np.log(np.exp(np.maximum(logs, -200, out=logs), out=logs).sum(axis=2))
