"""A study together with its results, as tables, figures and pages read them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import xarray as xr

from coverlife.analysis.ranking import ranked
from coverlife.engine.cube import stored_warnings
from coverlife.output.netcdf import open_cube
from coverlife.study.study import Study


@dataclass(frozen=True)
class Results:
    study: Study
    cube: xr.Dataset
    optimum: xr.Dataset = field(default_factory=xr.Dataset)

    @property
    def warnings(self) -> list[str]:
        return stored_warnings(self.optimum if self.study.optimum else self.cube)

    @cached_property
    def headline(self) -> dict[str, int]:
        """The cell that a report opens with: the nearest to `inputs`, or a portfolio's worst."""
        at = {dimension.name: dimension.reference for dimension in self.study.dimensions}
        if sites := self.study.portfolio:
            line = self.cube.isel({**at, sites.name: slice(None), "limit_state": 0})
            at[sites.name] = sites.values.index(ranked(self.study, line)[sites.name].values[0])
        return at

    @staticmethod
    def read(data: xr.Dataset, positions: Mapping[str, Sequence[int]]) -> xr.Dataset:
        return data.isel({dim: list(kept) for dim, kept in positions.items()}).load()


@contextmanager
def open_results(study: Study, folder: Path) -> Iterator[Results]:
    with ExitStack() as stack:
        yield Results(
            study, *(stack.enter_context(open_cube(folder / name)) for name in study.cube_files)
        )
