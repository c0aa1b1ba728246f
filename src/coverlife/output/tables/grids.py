"""The tables whose rows are the cells of the grid."""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.cautions import unreliable_pearson
from coverlife.output import words
from coverlife.output.results import Results
from coverlife.output.tables.declare import Content, table
from coverlife.output.tables.tidy import Columns, Rows, select

if TYPE_CHECKING:
    import xarray as xr


@table("pf")
def pf_table(results: Results) -> Content:
    more = [name for name in ("pf_yearly", "pf_prior", "pf_low", "pf_high") if name in results.cube]
    data = results.cube[["pf", "pf_se", "beta", "samples", "unresolved", *more]]
    rows = select(results, data, ["limit_state", *results.study.dims, "age"])
    # A yearly chance counts from the end of the first year, so its 0 at age 0 is exact.
    yearly = [name for name, state in results.study.states.items() if not state.counted]
    exact = rows.data.limit_state.isin(yearly) & (rows.data.age == 0)
    samples = rows.data.samples.where(~exact, np.inf)
    unresolved = (rows.data.unresolved == 1) & ~exact
    return rows.with_columns(
        {
            "pf": rows.shown(words.probability, "pf", samples),
            "pf_se": rows.shown(lambda se, pf: words.number(se, 3) * (0 < pf < 1), "pf_se", "pf"),
            "beta": rows.shown(words.reliability, "beta", samples),
            "note": rows.shown(lambda flag: "unresolved" * flag, unresolved),
            **{name: rows.shown(lambda x: words.number(x, 4), name) for name in more},
        }
    )


@table("service_life")
def service_life_table(results: Results) -> Content:
    more = ("service_life_low", "service_life_high", "remaining_life", "pf_present")
    extra = [name for name in more if name in results.cube]
    data = results.cube[["service_life", "target_pf", "target_resolved", "never_share", *extra]]
    rows = select(results, data, ["limit_state", *results.study.dims])
    last, columns = results.study.ages.until, Columns()
    counted = rows.data.limit_state.isin([n for n, s in results.study.states.items() if s.counted])
    for name in extra:
        if name.startswith("service_life"):
            columns[f"{name} (yr)"] = rows.shown(
                lambda years, resolved, banded: words.life(years, resolved, last) * banded,
                *(name, "target_resolved", counted),
            )
        else:
            unit = " (yr)" * (name == "remaining_life")
            columns[name + unit] = rows.shown(lambda x: words.number(x, 4), name)
    return rows.with_columns(
        {
            "target_pf": rows.shown(words.number, "target_pf"),
            "service_life (yr)": rows.shown(
                lambda years, resolved: words.life(years, resolved, last),
                "service_life",
                "target_resolved",
            ),
            "never_share": rows.shown(words.number, "never_share"),
            **columns,
        }
    )


@table("optimum_cover", when=lambda study: study.optimum)
def optimum_cover_table(results: Results) -> Content:
    data = results.optimum
    rows = select(results, data, list(map(str, data.status.dims)))
    costs = [name for name in ("life_cycle_cost",) if name in data]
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
    rows = select(results, data, ["measure", "output", *results.study.dims, "input"])
    return rows.with_columns(_correlation_columns(rows, "correlation", rows.data.infinite_share))


@table("output_correlation", when=lambda study: study.sensitivity.between)
def output_correlation_table(results: Results) -> Content:
    data = results.cube[["output_correlation", "output_correlation_se", "between_infinite_share"]]
    rows = select(results, data, ["measure", *results.study.dims])
    return rows.with_columns(
        _correlation_columns(rows, "output_correlation", rows.data.between_infinite_share)
    )


@table("sobol", when=lambda study: study.sensitivity.sobol_at and study.random_inputs())
def sobol_table(results: Results) -> Content:
    names = ["sobol_first", "sobol_first_se", "sobol_total", "sobol_total_se"]
    rows = select(results, results.cube[names], ["limit_state", *results.study.dims, "input"])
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
