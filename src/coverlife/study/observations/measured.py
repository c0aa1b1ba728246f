"""What cores and single readings share: each is one random spot, read with an error."""

from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from math import log
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from coverlife.notices import Notice, StudyError
from coverlife.physics.declare import Array, Quantity
from coverlife.reading.units import pretty_unit, read_number
from coverlife.study.cell import Cell
from coverlife.study.observations import observation as base
from coverlife.study.schema.base import Section, Text

_MOST_DISTINCT = 128  # single readings of one age; more are shared among so many steps
_VALUES_IN_CACHE = 2**18
_MISFIT_ODDS = 100  # under a study that is right, a Bayes factor passes k with a chance below 1/k


class Error(Section):
    """A reading is normal about the model's value C, with the sd √((cv·C)² + sd²)."""

    cv: Text | None = None
    sd: Text | None = None

    def read(
        self, entry: base.Entry, quantity: Quantity, basis: str | None, cv: float = 0, sd: float = 0
    ) -> tuple[float, float]:
        """The cv and the sd, with those given here for any that is left out."""
        with entry.locate("error", "cv").blamed():
            if self.cv is not None and not 0 <= (cv := read_number(self.cv, "1").value) <= 1:
                raise ValueError(f"is {self.cv}. Give a share from 0 to 1, as in 0.15 or 15 %.")
        with entry.locate("error", "sd").blamed():
            if self.sd == "0":
                sd = 0.0
            elif self.sd is not None:
                number = read_number(self.sd, quantity.unit, difference=True)
                if number.basis != basis:
                    raise ValueError(f"the readings are in {basis}. Give their error so too.")
                if (sd := number.value) < 0:
                    raise ValueError("cannot be negative. Give 0 or more.")
        if not cv and not sd:
            raise entry.locate("error").error("no reading is exact. Give a cv or an sd above 0.")
        return cv, sd


@dataclass(frozen=True)
class Spot:
    """A core with its readings by depth, or the readings of one spot with no depth."""

    name: str
    age: float  # 0 where it makes no difference
    depths: tuple[float, ...]
    values: tuple[float, ...]
    bounds: tuple[str, ...]  # < or >, where a reading is only known to lie beyond its value

    @property
    def is_repeated(self) -> bool:
        return len(self.depths) > 1 and not any(self.depths)


@dataclass(frozen=True)
class _Group:
    """Spots of one age that were read at the same depths, and so share their predictions."""

    age: float
    depths: Array  # over axis 0 of 3
    values: Array  # over (spots, depths that have a value)
    limits: tuple[tuple[int, str, float], ...]  # the other depths: each position, sign and limit
    repeats: Array


@dataclass(frozen=True, eq=False)
class Measured(base.Observation):
    reads_single_spots = True

    file: str
    unit: str
    spots: tuple[Spot, ...]
    error_cv: float
    error_sd: float

    @abstractmethod
    def predicted(self, values: tuple[Any, ...], age: float, depths: Array) -> Array:
        """The true value at each sampled spot, from those of `needs`. Depths are over axis 0."""

    @property
    def terms(self) -> str:
        ages, said = sorted({spot.age for spot in self.spots} - {0}), f"{len(self.spots):,} spots"
        if any(spot.is_repeated for spot in self.spots):
            said = f"{sum(len(spot.values) for spot in self.spots):,} readings of {said}"
        if ages:
            said += f" at {' to '.join(dict.fromkeys(f'{x:.3g}' for x in (ages[0], ages[-1])))} yr"
        if beyond := sum(bool(sign) for spot in self.spots for sign in spot.bounds):
            said += f", with {beyond:,} of the readings known only as a bound"
        error = f"CV {self.error_cv:g} and sd {self.error_sd:.3g} {pretty_unit(self.unit)}"
        return f"{said}; the error of a reading has a {error}"

    @property
    def last_age(self) -> float:
        return max(spot.age for spot in self.spots)

    @property
    def size(self) -> int:
        return sum(len(group.values) + group.depths.size for group in self._groups)

    @cached_property
    def _groups(self) -> list[_Group]:
        alike: dict[tuple[Any, ...], Counter[Any]] = defaultdict(Counter)
        for spot in self.spots:
            pairs = list(enumerate(zip(spot.bounds, spot.values, strict=True)))
            limits = tuple((i, sign, value) for i, (sign, value) in pairs if sign)
            alike[spot.age, spot.depths, limits][
                tuple(x for _, (sign, x) in pairs if not sign)
            ] += 1
        groups = []
        for (age, depths, limits), spots in alike.items():
            values, repeats = np.array(list(spots)), np.array(list(spots.values()), float)
            if not depths and len(values) > _MOST_DISTINCT:
                values, repeats = _binned(values[:, 0], repeats)
            groups.append(
                _Group(age, np.reshape(depths or [0.0], (-1, 1, 1)), values, limits, repeats)
            )
        return groups

    def log_likelihood(self, spots: base.SampledSpots, error: float = 1.0) -> Array:
        """Each spot's is an average over the sampled ones. `error` multiplies the readings'."""
        (structures, count), total = spots.shape, np.zeros(spots.shape[0])
        cv, sd = error * self.error_cv, error * self.error_sd
        for group in self._groups:
            true = self.predicted(spots.values, group.age, group.depths)
            true = np.broadcast_to(true, (group.depths.size, *spots.shape))
            step = max(_VALUES_IN_CACHE // ((len(group.values) + len(true)) * count), 1)
            for part in (slice(i, i + step) for i in range(0, structures, step)):
                each = _log_average(spots.log_weights, cv, sd, group, true[:, part])
                total[part] += (group.repeats[:, None] * each).sum(axis=0)
        return total

    def counts_twice(self, first: base.Observation) -> StudyError:
        return self.place.error(
            f"{self.title} repeat those of observation {first.number}, and would count twice. "
            "Remove one of the two, or leave the repeated spots out with `rows`."
        )

    def of_initiation(self, cell: Cell, part: str, attack: str) -> str:
        """The step behind the cell's model of initiation: its `clock`, or its `front`."""
        model = cell.model_of("initiation_time")
        if not (step := getattr(model, part, None)):
            raise self.place.error(
                f"{model.title if model else 'a given initiation_time'} says nothing of "
                f"{self.title}. Choose a built-in model of {attack}, or give the observation a "
                "`case`."
            )
        return step

    def evidence(self, before: base.Over, after: base.Over) -> dict[str, float]:
        rough = after(partial(self.log_likelihood, error=2.0), 32)
        return {"observation_misfit": log_bayes_factor(rough, after(self.log_likelihood, 32))}

    def doubts(self, evidence: Mapping[str, Array], where: base.Where) -> Iterator[Notice]:
        if (misfit := evidence["observation_misfit"] > log(_MISFIT_ODDS)).any():
            yield self.place.notice(
                "readings_stray_from_model", title=self.title, where=where(misfit)
            )


def log_bayes_factor(changed: Array, usual: Array) -> float:
    """For a change to the study, from both log-likelihoods of some posterior structures."""
    return float(np.logaddexp.reduce(changed - usual) - np.log(len(usual)))


def _binned(values: Array, repeats: Array) -> tuple[Array, Array]:
    """Each reading is split between two steps, which interpolates its log-likelihood."""
    even = np.linspace(0, 1, _MOST_DISTINCT // 2)
    steps = np.unique([*(values.min() + even * np.ptp(values)), *np.quantile(values, even)])
    position = np.interp(values, steps, np.arange(len(steps)))
    below = np.minimum(position.astype(np.intp), len(steps) - 2)
    shares = np.bincount(below, repeats * (below + 1 - position), len(steps)).astype(float)
    return steps[:, None], shares + np.bincount(below + 1, repeats * (position - below), len(steps))


def _log_average(log_weights: Array, cv: float, sd: float, group: _Group, true: Array) -> Array:
    """Over (observed spots, structures). `true` is over (depths, structures, sampled spots)."""
    shape, true = true.shape[1:], np.minimum(true, 1e100).reshape(len(true), -1)
    readings, beyond = group.values, 0.0
    largest = np.abs(readings).max(initial=max((abs(x) for *_, x in group.limits), default=0))
    precision = 1 / ((cv * true) ** 2 + max(sd, 1e-9 * largest) ** 2)
    for depth, sign, limit in group.limits:
        below = (limit - true[depth]) * np.sqrt(precision[depth])
        beyond += log_ndtr(below if sign == "<" else -below)
    if censored := [depth for depth, *_ in group.limits]:
        true, precision = np.delete(true, censored, axis=0), np.delete(precision, censored, axis=0)
    pull = true * precision
    # The squared misfits, multiplied out so that all the observed spots take one product.
    logs = np.hstack([-0.5 * readings**2, readings]) @ np.vstack([precision, pull])
    logs += 0.5 * (np.log(precision) - true * pull).sum(axis=0) + beyond
    logs = logs.reshape(len(readings), *shape)
    logs += log_weights
    top = logs.max(axis=2, keepdims=True)
    logs -= top
    return top[..., 0] + np.log(np.exp(np.maximum(logs, -200, out=logs), out=logs).sum(axis=2))
