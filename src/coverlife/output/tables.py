"""Tidy CSV tables: one row for each combination, with units in the headers."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import isnan, prod
from pathlib import Path

import numpy as np
import xarray as xr

from coverlife.analysis.ranking import ranked, ranking_age
from coverlife.engine.cautions import unreliable_pearson
from coverlife.engine.curves import reliability_index
from coverlife.output import words
from coverlife.output.files import replacing
from coverlife.output.results import Results
from coverlife.study.layouts import grid_axes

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
        dim: words.thinned(data.sizes[dim], most, references.get(dim))
        for dim, most in kept.items()
        if most < data.sizes[dim]
    }
    note = ", ".join(f"{kept[dim]} of {data.sizes[dim]} values of {dim}" for dim in cut)
    return Rows(results.read(data, cut), dims, note)


def _pf(results: Results) -> tuple[Rows, Columns]:
    data = results.cube[["pf", "pf_se", "beta", "samples", "unresolved"]]
    rows = select(results, data, ["limit_state", *results.study.dims, "age"])
    # Collapse counts from the end of the first year, so its 0 at age 0 is exact.
    exact = (rows.data.limit_state == "collapse") & (rows.data.age == 0)
    samples = rows.data.samples.where(~exact, np.inf)
    unresolved = (rows.data.unresolved == 1) & ~exact
    return rows, {
        "pf": rows.shown(words.probability, "pf", samples),
        "pf_se": rows.shown(lambda se, pf: words.number(se, 3) * (0 < pf < 1), "pf_se", "pf"),
        "beta": rows.shown(words.reliability, "beta", samples),
        "note": rows.shown(lambda flag: "unresolved" * flag, unresolved),
    }


def _service_life(results: Results) -> tuple[Rows, Columns]:
    data = results.cube[["service_life", "target_pf", "target_resolved", "never_share"]]
    rows = select(results, data, ["limit_state", *results.study.dims])
    last = results.study.ages.until
    return rows, {
        "target_pf": rows.shown(words.number, "target_pf"),
        "service_life (yr)": rows.shown(
            lambda years, resolved: words.life(years, resolved, last),
            "service_life",
            "target_resolved",
        ),
        "never_share": rows.shown(words.number, "never_share"),
    }


def _optimum_cover(results: Results) -> tuple[Rows, Columns]:
    data = results.optimum
    rows = select(results, data, list(map(str, data.status.dims)))
    costs = [name for name in ("life_cycle_cost",) if name in data]
    return rows, {
        "optimum_cover (mm)": rows.shown(lambda x: words.number(x, 4), "optimum_cover"),
        "optimum_cover_se (mm)": rows.shown(lambda x: words.number(x, 2), "optimum_cover_se"),
        "specified_cover (mm)": rows.shown(words.number, "specified_cover"),
        "largest_cover (mm)": rows.shown(words.number, "largest_cover"),
        **{name: rows.shown(lambda x: words.number(x, 4), name) for name in costs},
        "status": rows.shown(str, "status"),
    }


def _correlation(results: Results) -> tuple[Rows, Columns]:
    data = results.cube[["correlation", "correlation_se", "infinite_share"]]
    rows = select(results, data, ["measure", "output", *results.study.dims, "input"])
    return rows, _correlation_columns(rows, "correlation", rows.data.infinite_share)


def _output_correlation(results: Results) -> tuple[Rows, Columns]:
    data = results.cube[["output_correlation", "output_correlation_se", "between_infinite_share"]]
    rows = select(results, data, ["measure", *results.study.dims])
    return rows, _correlation_columns(rows, "output_correlation", rows.data.between_infinite_share)


def _sobol(results: Results) -> tuple[Rows, Columns]:
    names = ["sobol_first", "sobol_first_se", "sobol_total", "sobol_total_se"]
    rows = select(results, results.cube[names], ["limit_state", *results.study.dims, "input"])
    return rows, {name: rows.shown(lambda x: words.number(x, 3), name) for name in names}


def _correlation_columns(rows: Rows, name: str, infinite_share: xr.DataArray) -> Columns:
    def note(value: float, unreliable: bool, infinite: float) -> str:
        if isnan(value):
            return "undefined: one of the two does not vary"
        if unreliable and infinite:
            return "unreliable: some times are infinite, and only the finite ones count"
        return "unreliable: its standard error is large" if unreliable else ""

    unreliable = unreliable_pearson(rows.data[f"{name}_se"], infinite_share)
    return {
        name: rows.shown(lambda x: words.number(x, 4), name),
        f"{name}_se": rows.shown(lambda x: words.number(x, 2), f"{name}_se"),
        "note": rows.shown(note, name, unreliable, infinite_share),
    }


TABLES = {
    "pf": _pf,
    "service_life": _service_life,
    "optimum_cover": _optimum_cover,
    "correlation": _correlation,
    "output_correlation": _output_correlation,
    "sobol": _sobol,
}


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    is_number = re.fullmatch(r"-?\d+(\.\d+)?", text)
    return f"'{text}" if text[:1] in ("=", "+", "-", "@", "\t", "\r") and not is_number else text


def write_csv(path: Path, header: Sequence[str], rows: Iterator[Sequence[str]]) -> None:
    # The byte-order mark makes spreadsheets read the file as UTF-8.
    with replacing(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(rows)


def _risk_ranking(results: Results) -> Iterator[Sequence[str]]:
    """Other dimensions are held as in the figures, and named in columns of their own."""
    study, age = results.study, words.number(ranking_age(results.study))
    assert study.portfolio
    held = [axis for axis in grid_axes(study) if axis.name != study.portfolio.name]
    at = [spreadsheet_text(words.axis_value(axis, axis.reference)) for axis in held]
    yield [
        *("limit_state", "rank", study.portfolio.name, f"pf at {age} yr", "pf_se", "beta"),
        *("service_life (yr)", *(axis.name for axis in held)),
    ]
    for state in study.limit_states:
        line = results.cube.sel(limit_state=state).isel({a.name: a.reference for a in held})
        found = ranked(study, line)
        names = (study.portfolio.name, "pf", "pf_se", "samples", "service_life", "target_resolved")
        rows = zip(*(found[name].values.tolist() for name in names), strict=True)
        for rank, (label, pf, error, samples, life, resolved) in enumerate(rows, 1):
            yield [
                *(state, str(rank), spreadsheet_text(label), words.probability(pf, samples)),
                words.number(error, 3) * (0 < pf < 1),
                words.reliability(float(reliability_index(pf)), samples),
                *(words.life(life, resolved, study.ages.until), *at),
            ]


def _data_fit(results: Results) -> Iterator[Sequence[str]]:
    yield ["input", "file", "readings", "dist", "mean", "sd", "unit", "ks_distance", "ks_p_value"]
    for fit in results.study.fits:
        readings, law = fit.readings, fit.law
        unit = readings.basis or results.study.catalogue.quantities[readings.quantity].unit
        yield [
            *(readings.quantity, spreadsheet_text(readings.file), str(len(readings.values))),
            *(law.name, words.number(law.mean, 4), words.number(law.sd, 4), unit),
            *(words.number(value, 3) for value in fit.goodness),
        ]


# Tables whose rows are not the cells of a grid. Each yields its header first.
LISTS = {"risk_ranking": _risk_ranking, "data_fit": _data_fit}


def write_table(results: Results, name: str, folder: Path) -> str:
    """Write one table, and return a line that says how much of the results it holds."""
    if name in LISTS:
        listed = LISTS[name](results)
        write_csv(folder / f"{name}.csv", next(listed), listed)
        return f"{name}.csv is complete."
    rows, columns = TABLES[name](results)
    header, keys = [], []
    for dim in rows.dims:
        coordinate = rows.data[dim]
        header.append(dim if coordinate.units == "1" else f"{dim} ({coordinate.units})")
        numeric = np.issubdtype(coordinate.dtype, np.number)
        keys.append(
            [words.number(v, 12) if numeric else spreadsheet_text(v) for v in coordinate.values]
        )
    lines = zip(product(*keys), zip(*columns.values(), strict=True), strict=True)
    write_csv(folder / f"{name}.csv", [*header, *columns], (key + rest for key, rest in lines))
    if rows.note:
        return f"{name}.csv is thinned to {rows.note}. The NetCDF files hold everything."
    return f"{name}.csv is complete."
