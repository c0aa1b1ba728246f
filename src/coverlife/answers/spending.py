"""What a stock is expected to spend in each year from today, undiscounted, and how surely."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from math import ceil

import numpy as np

from coverlife.answers.cells import Cells
from coverlife.answers.results import Results
from coverlife.engine.results.costs import (
    Prices,
    backlog_share,
    end_of_costs,
    over_cells,
    pf_up_to,
    since_renewal,
)
from coverlife.engine.results.variables import STRUCTURES
from coverlife.physics.declare import Array
from coverlife.physics.sample_arrays import Flags, Positions

SOON = 5  # the years that a report sums up first

_LEVELS = np.array([0.05, 0.95])
_SHUFFLES = 8  # of each structure's draws, which gives so many times as many stocks
_SMOOTHED_YEARS = 3.0  # on either side
_HAIR = 1e-9


@dataclass(frozen=True)
class Band:
    """The 5 % and 95 % points of some sums, along the first axis."""

    independent: Array
    together: Array  # the sums of the structures' own points

    def __getitem__(self, which: int | slice) -> "Band":
        return Band(self.independent[:, which], self.together[:, which])


@dataclass(frozen=True)
class Bands:
    yearly: Band
    running: Band  # of the backlog, and then of the sum with it to the end of each year
    soon: Band  # of the first years' sum, without the backlog
    widths: Array  # of each structure's own band over the whole horizon


@dataclass(frozen=True, eq=False)
class Spending:
    """Arrays are over (years, structures). A structure that has no answer spends 0."""

    results: Results
    cells: Cells  # each structure's, with its planned option
    names: Sequence[str]

    @cached_property
    def _answered(self) -> Flags:
        return ~np.isnan(self.cells.values("expected_cost"))

    @cached_property
    def _prices(self) -> Prices:
        data = self.cells.data
        return replace(Prices.of_cells(data, data.samples), discount_rate=0.0)

    @cached_property
    def _ends(self) -> Array:
        """The age today, and at the end of each year. The last may end early."""
        start, end = self._prices.start, end_of_costs(self.cells.data, self.cells.data.samples)
        years = np.arange(ceil((end - start).max() - _HAIR) + 1)
        return np.minimum(start + years[:, None], end)

    @property
    def years(self) -> int:
        return len(self._ends) - 1

    @cached_property
    def backlog(self) -> Array:
        share = np.where(self._answered, backlog_share(self.cells.data, self._ends[0]), 0)
        return share * self._prices.area * self._prices.repair

    @cached_property
    def parts(self) -> dict[str, Array]:
        """Building, barriers, treatments, upkeep and repairs."""
        data, prices, ends = self.cells.data, self._prices, self._ends[1:]
        outlays = prices.outlays(over_cells(data, "input_cover_mean", 0.0, data.samples), ends)
        so_far = {name: np.broadcast_to(own, ends.shape) for name, own in outlays.items()}
        pf = np.where(self._answered, pf_up_to(data, ends[-1]), 0.0)
        renewed = since_renewal(data, pf)
        repairs = [prices.repairs_with_renewal(pf, renewed, data.age.values, end) for end in ends]
        so_far["repairs"] = np.maximum(np.array(repairs) - self.backlog, 0.0)
        return {
            name: np.maximum(np.diff(own, axis=0, prepend=0.0), 0.0) * self._answered
            for name, own in so_far.items()
        }

    @cached_property
    def by_year(self) -> dict[str, Array]:
        """The stock's sums."""
        return {name: own.sum(axis=1) for name, own in self.parts.items()}

    @property
    def yearly(self) -> Array:
        return np.sum(list(self.by_year.values()), axis=0)

    @property
    def running(self) -> Array:
        return np.cumsum([self.backlog.sum(), *self.yearly])

    @property
    def sampling_error(self) -> float:
        """The standard error of one of the first years' repairs, as a share of them; roughly."""
        repairs, price = (
            self.parts["repairs"][:SOON].mean(axis=0),
            self._prices.area * self._prices.repair,
        )
        if not repairs.any() or not self.cells.study.random_inputs():
            return 0.0
        return float(
            np.sqrt((repairs * price / self.cells.data.samples.values).sum()) / repairs.sum()
        )

    @cached_property
    def bands(self) -> Bands | None:
        """None where nothing is uncertain, and for collapse."""
        study, years = self.cells.study, self.years
        if not study.prices_structures or not study.states[study.costs.limit_state].counted:
            return None
        size = 2 * years + 2
        stocks, together = np.zeros((_SHUFFLES * STRUCTURES, size)), np.zeros((2, size))
        widths = np.full(len(self.names), np.nan)
        for position in np.flatnonzero(self._answered).tolist():
            draws = self._draws(position)
            together += (own := _ends_of(draws))
            widths[position] = own[1, -2] - own[0, -2]
            stocks += draws.T.copy()[_shuffled(self.names[position])]
        whole = Band(_ends_of(stocks.T), together)
        if not np.nansum(widths):
            return None
        return Bands(whole[:years], whole[years:-1], whole[-1], widths)

    def _draws(self, position: int) -> Array:
        """For equally likely versions of one structure: the sums of `Bands`, one after another."""
        ages = self.cells.data.age.values
        prices, repairs = self._prices, self.parts["repairs"][:, position]
        price, interval = (
            np.asarray(own)[position]
            for own in (prices.area * prices.repair, prices.repair_interval)
        )
        in_each_year, so_far = [], []
        for ends, shares in self._paid_shares(position):
            paying = price * _times_paid(ages, ends, interval)
            for_a_rise = np.diff(paying, axis=0)[:, ::-1].cumsum(axis=1)[:, ::-1]
            in_each_year.append(for_a_rise @ _smooth_rises(ages, shares))
            so_far.append(paying @ shares)
        certain = sum(own[:, position] for own in self.parts.values()) - repairs
        yearly = _about(repairs, np.sum(in_each_year, axis=0))
        running = _about(np.cumsum([self.backlog[position], *repairs]), np.sum(so_far, axis=0))
        running += np.cumsum(np.r_[0.0, certain])[:, None]
        yearly += certain[:, None]
        return np.vstack([yearly, running, yearly[:SOON].sum(axis=0)])

    def _paid_shares(self, position: int) -> Iterator[tuple[Array, Array]]:
        """One structure's drawn curves, each after the ages up to which it is paid in each year.

        The spots that are made good have a curve of their own, which is paid until the treatment.
        """
        ends, age = self._ends[:, position], np.asarray(self._prices.treatment_age)[position]
        shares = self._drawn_shares(position)
        renewed = self._drawn_shares(position, "pf_of_structure_since_renewal")
        assert shares is not None
        yield ends, shares if renewed is None else renewed
        if renewed is not None and age > ends[0] + _HAIR:
            yield np.minimum(ends, age), np.maximum.accumulate(shares - renewed)

    def _drawn_shares(self, position: int, name: str = "pf_of_structure") -> Array | None:
        """One structure's variable over (ages, equally likely versions); None if it has none."""
        if not self.results.has(name):
            return None
        state = self.cells.study.limit_states.index(self.cells.state)
        at = (state, ..., *self.cells.indices[position])
        shares = self.results.cube.variables[name][at].values.astype(float)
        return None if np.isnan(shares).all() else shares


def _ends_of(draws: Array) -> Array:
    return np.sort(draws)[:, (_LEVELS * draws.shape[1]).astype(int)].T


def _times_paid(ages: Array, ends: Array, interval: float) -> Array:
    """The matrix that turns a curve into the surface repaired by each of `ends`, from the first."""
    found, today = np.zeros((len(ends), len(ages))), ends[0]
    for delay in np.arange(0, ends[-1] - today, min(interval, ends[-1] - today)):
        # Each age of the curve counts by how near it lies.
        near = np.maximum(1 - np.abs((ends - delay)[:, None] - ages) / (ages[1] - ages[0]), 0)
        found += near * ((ends - delay > today + _HAIR) | (delay == 0))[:, None]
    return found


def _about(expected: Array, draws: Array) -> Array:
    """Scales the draws to the expected values, which come from a far larger sample."""
    mean = draws.mean(axis=1, keepdims=True)
    ratio = np.divide(draws, mean, out=np.ones_like(draws), where=mean > 0)
    return expected[:, None] * np.maximum(ratio, 0.0)


def _smooth_rises(ages: Array, shares: Array) -> Array:
    """Each curve rises as their mean does, times its own share of the rise in the years around.

    Only a few of a structure's sampled spots start in any one year, which would widen its band.
    """
    near, steps = int(_SMOOTHED_YEARS / (ages[1] - ages[0])), np.arange(len(ages) - 1)
    around = shares[np.minimum(steps + 1 + near, len(steps))] - shares[np.maximum(steps - near, 0)]
    rises = _about(np.diff(shares.mean(axis=1)), around)
    return np.vstack([shares[:1], rises])


def _shuffled(label: str) -> Positions:
    """By the structure's name, so that the order of the rows changes no band."""
    random = np.random.default_rng(list(sha256(repr(label).encode()).digest()))
    return random.permutation(_SHUFFLES * STRUCTURES) % STRUCTURES
