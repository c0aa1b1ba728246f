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
    def by_risk(self) -> list[int]:
        """A portfolio's positions, the most at risk of the first limit state first."""
        sites = self.study.portfolio
        assert sites
        held = {d.name: d.reference for d in self.study.dimensions if d is not sites}
        order = ranked(self.study, self.cube.isel({**held, "limit_state": 0}))[sites.name].values
        positions = {label: position for position, label in enumerate(sites.values)}
        return [positions[label] for label in order]

    @cached_property
    def headline(self) -> dict[str, int]:
        """The cell that a report opens with: the nearest to `inputs`, or a portfolio's worst."""
        sites, dimensions = self.study.portfolio, self.study.dimensions
        return {d.name: self.by_risk[0] if d is sites else d.reference for d in dimensions}

    @staticmethod
    def read(data: xr.Dataset, positions: Mapping[str, Sequence[int]]) -> xr.Dataset:
        return data.isel({dim: list(kept) for dim, kept in positions.items()}).load()


@contextmanager
def open_results(study: Study, folder: Path) -> Iterator[Results]:
    with ExitStack() as stack:
        yield Results(
            study, *(stack.enter_context(open_cube(folder / name)) for name in study.cube_files)
        )
