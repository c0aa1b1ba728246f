"""Tidy tables: one row for each combination, with units in the headers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.results import Results
from coverlife.reading.cf_units import unit_of
from coverlife.report import words
from coverlife.report.tables.declare import Content
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.study.axes import grid_axes
from coverlife.study.grid.regions import thinned

if TYPE_CHECKING:
    import xarray as xr

MOST_ROWS = 200_000

Columns = dict[str, list[str]]


@dataclass(frozen=True)
class Rows:
    """The part of a dataset that a table shows."""

    data: xr.Dataset
    dims: Sequence[str]
    note: str = ""

    def values(self, variable: str | xr.DataArray) -> list[float]:
        array = self.data[variable] if isinstance(variable, str) else variable
        sizes = {dim: self.data.sizes[dim] for dim in self.dims}
        return array.variable.set_dims(sizes).values.ravel().tolist()

    def shown(self, show: Callable[..., str], *variables: str | xr.DataArray) -> list[str]:
        return list(map(show, *map(self.values, variables)))

    def with_columns(self, columns: Columns) -> Content:
        header, keys = [], []
        for dim in self.dims:
            values, unit = self.data[dim].values, unit_of(self.data[dim].attrs)
            header.append(dim if unit == "1" else f"{dim} ({unit})")
            numeric = np.issubdtype(values.dtype, np.number)
            keys.append([words.coordinate(v) if numeric else spreadsheet_text(v) for v in values])
        lines = zip(product(*keys), zip(*columns.values(), strict=True), strict=True)
        return Content([*header, *columns], (key + rest for key, rest in lines), self.note)


def select(results: Results, data: xr.Dataset, dims: Sequence[str]) -> Rows:
    """All rows if they fit a spreadsheet with ease; else the longest dimensions are thinned."""
    kept = {dim: data.sizes[dim] for dim in dims}
    while prod(kept.values()) > MOST_ROWS:
        # Ages go first, to twentieths and then tenths of the last.
        if kept.get("age", 0) > 11:
            kept["age"] = 11 if kept["age"] <= 21 else 21
        else:
            longest = max((dim for dim in kept if dim != "age"), key=kept.__getitem__)
            kept[longest] = (kept[longest] + 1) // 2
    references = {axis.name: axis.reference for axis in grid_axes(results.study)}
    cut = {
        dim: thinned(data.sizes[dim], most, references.get(dim))
        for dim, most in kept.items()
        if most < data.sizes[dim]
    }
    note = ", ".join(f"{kept[dim]} of {data.sizes[dim]} values of {dim}" for dim in cut)
    return Rows(results.read(data, cut), dims, note)
