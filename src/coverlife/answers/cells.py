"""Any list of the grid's cells, read at once. One by one, a large stock would take minutes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.results.costs import COATING_LIVES, Prices, over_cells
from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.life import Life
from coverlife.physics.declare import Array
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_ALONG = "_cell"  # no dimension of a study can start with _
CURVES = ("pf", "pf_untreated", "pf_since_renewal")


@dataclass(frozen=True)
class Cells:
    """The results for one limit state. Every array has the cells along its last axis."""

    study: Study
    state: str
    indices: Sequence[Index]
    data: xr.Dataset

    @classmethod
    def read(
        cls, results: Results, indices: Sequence[Index], state: str, curves: Sequence[str] = CURVES
    ) -> Cells:
        """Each result of the cube and the decision that is one number, and the named `curves`."""
        import xarray as xr

        study, dims = results.study, results.study.grid.dims
        at_state = {"limit_state": study.limit_states.index(state)}
        variables = {
            name: dataset.variables[name].isel(at_state, missing_dims="ignore")
            for dataset in (results.cube, results.decision)
            for name in dataset.data_vars
            if name in (*curves, COATING_LIVES)
            or {*dataset.variables[name].dims} <= {*dims, "limit_state"}
        }
        coords = {n: results.cube[n].values for n in ("age", "service_year") if n in results.cube}
        data = xr.Dataset(variables, {n: ages for n, ages in coords.items() if n not in dims})
        if not dims:
            return cls(study, state, indices, data.expand_dims({_ALONG: len(indices)}, -1).load())
        unique = [np.unique(column, return_inverse=True) for column in np.transpose(indices)]
        block = results.read(
            data, {d: kept.tolist() for d, (kept, _) in zip(dims, unique, strict=True)}
        )
        picks = {d: xr.Variable(_ALONG, at) for d, (_, at) in zip(dims, unique, strict=True)}
        return cls(study, state, indices, block.isel(picks).transpose(..., _ALONG))

    def values(self, name: str, default: float = nan) -> Array:
        """A result that is one number for each cell; `default` where a cell has none."""
        return over_cells(self.data, name, default, self.data.samples)

    def picked(self, over_grid: Any) -> Array:
        """These cells' values in an array that lies over the grid."""
        values = np.broadcast_to(over_grid, self.study.grid.shape)
        return np.broadcast_to(values[tuple(np.transpose(self.indices))], len(self.indices))

    def at_age(self, curves: Array, age: Array | float) -> Array:
        """A probability at one age, or at one for each cell. It is NaN past the last age."""
        ages = self.data.age.values
        return np.where(age <= ages[-1] + 1e-9, pf_at(curves, ages, np.fmin(age, ages[-1])), nan)

    def outlay(self) -> Array:
        """The discounted sum of all that is paid whatever happens."""
        prices, covers = (
            Prices.of_cells(self.data, self.data.samples),
            self.values("input_cover_mean", 0),
        )
        return prices.before_repairs(covers, self.picked(self.study.costs.end))

    def lives(self) -> list[Life]:
        pairs = zip(self.values("service_life").tolist(), self.values("life_status"), strict=True)
        return [Life.of(self.study, self.state, years, status) for years, status in pairs]

    def life_ranges(self) -> list[tuple[Life, Life] | None]:
        """The ends of each life's 90 % range; None where nothing is uncertain, or not known."""
        study, state = self.study, self.state
        is_uncertain = sum(self.picked(study.uncertainty(n)) > 0 for n in study.uncertain_inputs)
        has_range = np.broadcast_to(is_uncertain * study.states[state].counted, len(self.indices))
        lows, highs = (self.values(f"service_life_{end}").tolist() for end in ("low", "high"))
        return [
            (
                Life.of_band(study, state, low, life.status),
                Life.of_band(study, state, high, life.status),
            )
            if is_ranged and life.has_answer
            else None
            for low, high, life, is_ranged in zip(lows, highs, self.lives(), has_range, strict=True)
        ]
