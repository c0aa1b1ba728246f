"""The tables whose rows are the cells of the grid."""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.cautions import unreliable_pearson
from coverlife.engine.results.life import Life, Status
from coverlife.report import words
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.tidy import Columns, Rows, select
from coverlife.study.calendar import year_of

if TYPE_CHECKING:
    import xarray as xr


@table("pf")
def pf_table(results: Results) -> Content:
    more = [name for name in ("pf_yearly", "pf_prior", "pf_low", "pf_high") if results.has(name)]
    built = [name for name in ("input_year_built",) if results.has(name)]
    data = results.cube[["pf", "pf_se", "beta", "samples", "unresolved", *more, *built]]
    rows = select(results, data, ["limit_state", *results.study.grid.dims, "age"])
    # A yearly chance counts from the end of the first year, so its 0 at age 0 is exact.
    yearly = [name for name, state in results.study.states.items() if not state.counted]
    exact = rows.data.limit_state.isin(yearly) & (rows.data.age == 0)
    samples = rows.data.samples.where(~exact, np.inf)
    unresolved = (rows.data.unresolved == 1) & ~exact
    columns = {
        "pf": rows.shown(words.probability, "pf", samples),
        "pf_se": rows.shown(words.standard_error, "pf_se", "pf"),
        "beta": rows.shown(words.reliability, "beta", samples),
        "note": rows.shown(lambda flag: "unresolved" if flag else "", unresolved),
        **{name: rows.shown(lambda x: words.number(x, 4), name) for name in more},
    }
    if built:
        columns["year"] = rows.shown(words.number, rows.data.input_year_built + rows.data.age)
    return rows.with_columns(columns)


@table("service_life")
def service_life_table(results: Results) -> Content:
    study, ends = results.study, ("service_life_low", "service_life_high")
    dates = ("input_present_age", "pf_present", "input_year_built")
    more = [name for name in (*ends, *dates) if results.has(name)]
    data = results.cube[["service_life", "life_status", "target_pf", "never_share", *more]]
    rows = select(results, data, ["limit_state", *study.grid.dims])

    def life(state: str, years: float, status: int) -> str:
        return words.life(Life.of(study, state, years, status))

    def band_end(state: str, years: float, status: int) -> str:
        end = Life.of_band(study, state, years, status)
        return words.life(end) if study.states[state].counted else ""

    def left(state: str, years: float, status: int, today: float) -> str:
        return words.life(Life.of(study, state, years, status).since(today))

    def year(state: str, years: float, status: int, built: float) -> str:
        own = Life.of(study, state, years, status)
        if isnan(built) or not own.has_answer:
            return "" if isnan(built) else words.life(own)
        first, last = (year_of(built, min(age, 1e9)) for age in (own.least, own.most))
        if own.status == Status.BEYOND:
            return f"after {first}"
        return f"{first}" if own.most - own.least <= 1 else f"{first} to {last}"

    verdict = ("limit_state", "service_life", "life_status")
    columns = {
        "target_pf": rows.shown(words.number, "target_pf"),
        "service_life (yr)": rows.shown(life, *verdict),
        "never_share": rows.shown(words.number, "never_share"),
    }
    for end in filter(results.has, ends):
        columns[f"{end} (yr)"] = rows.shown(band_end, "limit_state", end, "life_status")
    if results.has("pf_present"):
        columns["remaining_life (yr)"] = rows.shown(left, *verdict, "input_present_age")
        columns["pf_present"] = rows.shown(lambda x: words.number(x, 4), "pf_present")
    if results.has("service_life_year"):
        columns["service_life_year"] = rows.shown(year, *verdict, "input_year_built")
    return rows.with_columns(columns)


@table("optimum_cover", when=lambda study: study.optimum)
def optimum_cover_table(results: Results) -> Content:
    data = results.optimum
    rows = select(results, data, list(map(str, data.status.dims)))
    costs = [name for name in ("life_cycle_cost",) if name in data.data_vars]
    return rows.with_columns(
        {
            "optimum_cover (mm)": rows.shown(lambda x: words.number(x, 4), "optimum_cover"),
            "optimum_cover_se (mm)": rows.shown(lambda x: words.number(x, 2), "optimum_cover_se"),
            "specified_cover (mm)": rows.shown(words.number, "specified_cover"),
            "largest_cover (mm)": rows.shown(words.number, "largest_cover"),
            **{name: rows.shown(lambda x: words.number(x, 4), name) for name in costs},
            "status": rows.shown(str, "status"),
        }
    )


@table("correlation", when=lambda study: study.sensitivity.of and study.random_inputs())
def correlation_table(results: Results) -> Content:
    data = results.cube[["correlation", "correlation_se", "infinite_share"]]
    rows = select(results, data, ["measure", "output", *results.study.grid.dims, "input"])
    return rows.with_columns(_correlation_columns(rows, "correlation", rows.data.infinite_share))


@table("output_correlation", when=lambda study: study.sensitivity.between)
def output_correlation_table(results: Results) -> Content:
    data = results.cube[["output_correlation", "output_correlation_se", "between_infinite_share"]]
    rows = select(results, data, ["measure", *results.study.grid.dims])
    return rows.with_columns(
        _correlation_columns(rows, "output_correlation", rows.data.between_infinite_share)
    )


@table("sobol", when=lambda study: study.sensitivity.sobol_at and study.random_inputs())
def sobol_table(results: Results) -> Content:
    names = ["sobol_first", "sobol_first_se", "sobol_total", "sobol_total_se"]
    rows = select(results, results.cube[names], ["limit_state", *results.study.grid.dims, "input"])
    return rows.with_columns(
        {name: rows.shown(lambda x: words.number(x, 3), name) for name in names}
    )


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
