"""A study together with its results, as tables, figures and pages read them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.decision import Rivals, find_decision
from coverlife.answers.ranking import Standing, ranked
from coverlife.answers.spending import Spending
from coverlife.answers.stock import Stock
from coverlife.engine.cautions import stored_warnings
from coverlife.engine.preview import PREVIEW_SAMPLES, Preview
from coverlife.engine.results.variables import DRAWS
from coverlife.engine.sampling.factors import Posterior
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_BLOCK_BYTES = 100e6


def _no_dataset() -> xr.Dataset:
    import xarray  # slow to import, and planning reads this module

    return xarray.Dataset()


@dataclass(frozen=True)
class Results:
    study: Study
    cube: xr.Dataset
    optimum: xr.Dataset = field(default_factory=_no_dataset)
    decision: xr.Dataset = field(default_factory=_no_dataset)

    @classmethod
    def of(cls, study: Study, cube: xr.Dataset) -> Results:
        """With all that follows from the cube."""
        from coverlife.answers.optimum import find_optimum

        optimum = find_optimum(study, cube) if study.optimum else _no_dataset()
        decision = find_decision(study, cube) if study.decides else _no_dataset()
        return cls(study, cube, optimum, decision)

    @property
    def warnings(self) -> list[str]:
        each = (own for own in (self.cube, self.optimum, self.decision) if "warnings" in own.attrs)
        return list(dict.fromkeys(message for own in each for message in stored_warnings(own)))

    @cached_property
    def by_risk(self) -> list[Standing]:
        """A portfolio's structures, by the first limit state."""
        return self.standings(self.study.limit_states[0])

    @cached_property
    def rivals(self) -> Rivals:
        return Rivals(self.study)

    def spending(self, at: Index) -> Spending:
        """Of a stock's plan, under the what-ifs of this cell."""
        study = self.study
        if (at := study.grid.under_what_ifs(at)) not in self._spent:
            stock = Stock.held_at(study, self.cube, at)
            if study.decides:
                chosen = (
                    self.decision.recommended.sel(limit_state=study.costs.limit_state).values == 1
                )
                stock = stock.with_options(self.rivals, self.rivals.table(chosen))
            self._spent[at] = Spending(stock)
        return self._spent[at]

    @cached_property
    def _spent(self) -> dict[Index, Spending]:
        return {}

    def standings(self, state: str) -> list[Standing]:
        study = self.study
        held = {d.name: d.reference for d in study.grid.dimensions if d is not study.grid.parts}
        return ranked(study, self.cube.sel(limit_state=state).isel(held))

    @cached_property
    def headline(self) -> dict[str, int]:
        """The cell that a report opens with: the nearest to `inputs`, or a portfolio's worst."""
        found = {d.name: d.reference for d in self.study.grid.dimensions}
        if sites := self.study.grid.parts:
            worst = next((own for own in self.by_risk if own.rank), self.by_risk[0])
            found[sites.name] = worst.position
        return found

    def has(self, name: str) -> bool:
        """Whether this is a result. A dimension may have the name of one that is not."""
        return name in self.cube.data_vars

    def preview(self, index: Index, samples: int = PREVIEW_SAMPLES) -> Preview:
        """With observations, its factors are drawn from the posterior that the cube holds."""
        study, cell = self.study, self.study.cell(index)
        if not study.observations.at(index) or not self.has("factor_draw"):
            return Preview(study, index, samples)
        draws = self.cell(index).factor_draw
        scores = {
            name: factor.score_of(draws.sel(uncertain_input=name).values)
            for name, factor in cell.factors().items()
        }
        known = scores and self.is_resolved(index)
        return Preview(study, index, samples, Posterior(scores, np.ones(DRAWS)) if known else None)

    def cell(self, index: Index) -> xr.Dataset:
        return self.cube.isel(dict(zip(self.study.grid.dims, index, strict=True)))

    def is_resolved(self, index: Index) -> bool:
        """False where observations could not be resolved, and the cell has no results."""
        return not self.has("posterior_resolved") or bool(self.cell(index).posterior_resolved)

    @property
    def opening(self) -> Index:
        """The headline's cell."""
        return tuple(self.headline.values())

    @staticmethod
    def read(data: xr.Dataset, positions: Mapping[str, Sequence[int]]) -> xr.Dataset:
        """Scattered values are read one by one, so a small block is read whole first."""
        spans = {dim: slice(min(kept), max(kept) + 1) for dim, kept in positions.items()}
        if (block := data.isel(spans)).nbytes > _BLOCK_BYTES:
            return data.isel({dim: list(kept) for dim, kept in positions.items()}).load()
        inside = {dim: np.subtract(kept, spans[dim].start) for dim, kept in positions.items()}
        return block.compute().isel(inside)


@contextmanager
def open_results(study: Study, cubes: Sequence[Path]) -> Iterator[Results]:
    """The results in these files: cube.nc, and optimum.nc and decision.nc if the study has them."""
    from coverlife.engine.netcdf import open_cube

    with ExitStack() as stack:
        yield Results(study, **{path.stem: stack.enter_context(open_cube(path)) for path in cubes})
