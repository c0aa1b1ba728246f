"""What the samples show that a user must be told."""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.assessment.cautions import posterior_warnings
from coverlife.engine.preview import Preview
from coverlife.study.checks.validity import mean_outside
from coverlife.study.inputs.fields import describe_range
from coverlife.study.settings.questions import DEFAULT_TARGET_PF
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

NOTABLE_SHARE = 0.001
PEARSON_ERROR = 0.02


def unreliable_pearson(error: xr.DataArray, infinite_share: xr.DataArray) -> xr.DataArray:
    """Pearson's coefficient means little for a time with a heavy or infinite tail."""
    return (error.measure == "pearson") & ((error > PEARSON_ERROR) | (infinite_share > 0))


def result_warnings(study: Study, cube: xr.Dataset) -> Iterator[str]:
    for fit in study.fits:
        distance, p = fit.goodness
        if p <= 0.05:
            yield (
                f"a {fit.law.name} law fits the {fit.readings.quantity} in {fit.readings.file} "
                f"poorly (Kolmogorov–Smirnov distance {distance:.3f}, p = {p:.2g}). Look at the "
                "figure data_fit, and try another law or `dist: empirical`."
            )
    for name in study.random_inputs():
        share = cube.clipped_share.sel(input=name).values
        notable = share > study.catalogue.quantities[name].clipping
        if notable.any():
            yield (
                f"up to {100 * np.nanmax(share):.2g} % of the draws of {name} were outside its "
                f"physical range and were moved to the bound, {_cells(study, notable)}. "
                + _cure_for_clipping(study, name)
            )
    for label, (model, valid) in study.validity_ranges().items():
        share = cube.outside_share.sel(validity=label).values
        notable = share > NOTABLE_SHARE
        if valid.quantity in study.inputs:
            # A given value or mean outside the range was warned of when the study was read.
            notable &= ~mean_outside(study.inputs[valid.quantity], valid)
        if notable.any():
            quantity = study.catalogue.quantities.get(valid.quantity)
            limits = describe_range(quantity, valid.low, valid.high)
            yield (
                f"up to {100 * share[notable].max():.3g} % of the samples have {valid.quantity} "
                f"outside the range {limits} of {model.title}, "
                f"{_cells(study, notable)}: {valid.why}."
            )
    for averaged in (state for state in study.states.values() if not state.counted):
        state = cube.sel(limit_state=averaged.name)
        for flags, what in (
            (state.target_resolved.values == 0, "near its target"),
            (state.unresolved.isel(age=-1).values == 1, "at the last age"),
        ):
            if flags.any():
                yield (
                    f"Pf of {averaged.label} is unresolved {what} {_cells(study, flags)}: it is 0, "
                    "or its standard error passes 10 %. Four times the samples halve the error."
                )
    if study.is_observed:
        yield from posterior_warnings(study, cube, partial(_cells, study))
    yield from _carbonation_may_govern(study, cube)
    if "pearson" in study.sensitivity.measures:
        for subject, flagged in _doubtful_pearson(study, cube.sel(measure="pearson")):
            if flagged.any():
                yield (
                    f"Pearson's correlation {subject} is unreliable "
                    f"{_cells(study, flagged.values)}: "
                    f"its standard error passes {PEARSON_ERROR}, or some values are infinite and "
                    "only the finite ones count. Read Spearman's instead."
                )


def _cure_for_clipping(study: Study, name: str) -> str:
    forms, is_capped = study.given(name), study.catalogue.quantities[name].physical[1] < np.inf
    if not any(i.has_dist for i in forms) or (is_capped and any(i.uncertainty for i in forms)):
        return "That moves its mean. If this is not meant, give it less uncertainty."
    if study.catalogue.quantities[name].physical[0] > 0:
        return "That moves its mean. If this is not meant, give it less scatter."
    return "A lognormal law avoids this."


def _carbonation_may_govern(study: Study, cube: xr.Dataset) -> Iterator[str]:
    """For the cell that the report opens with: that nearest to `inputs`, or a portfolio's worst."""
    index = tuple(d.reference for d in study.grid.dimensions)
    cell = study.cell(index)
    if (
        not (study.initiation_model(index) and cell.get("critical_chloride"))
        or cell.has_both_attacks
    ):
        return
    if "initiation" in study.limit_states:
        held = {d.name: d.reference for d in study.grid.dimensions if d is not study.grid.parts}
        pf = cube.pf.sel(limit_state="initiation").isel({**held, "age": -1}).values.max()
    else:
        pf = np.mean(Preview(study, index).values("initiation_time")[0] <= study.ages.until)
    if pf < study.targets.get("initiation", DEFAULT_TARGET_PF) / 10:
        yield (
            f"chloride is no threat here: Pf of initiation by {study.ages.until:g} yr is under a "
            "tenth of its target. Carbonation is not checked and may govern, above all in slag "
            "concrete or under thin cover. To calculate both, add a `carbonation_rate`, or "
            "`humidity` and `curing_time` under fib's preset."
        )


def _doubtful_pearson(study: Study, cube: xr.Dataset) -> Iterator[tuple[str, xr.DataArray]]:
    for name in study.sensitivity.of if "correlation" in cube.data_vars else ():
        part = cube.sel(output=name)
        yield (
            f"with {name}",
            unreliable_pearson(part.correlation_se, part.infinite_share).any("input"),
        )
    if between := study.sensitivity.between:
        flagged = unreliable_pearson(cube.output_correlation_se, cube.between_infinite_share)
        yield f"of {' and '.join(between)}", flagged


def _cells(study: Study, flags: np.ndarray) -> str:
    """Where these flags over the grid are set. An owner knows structures by name."""
    if study.grid.parts:
        rows = study.grid.parts_where(flags)
        if len(rows) == len(study.grid.parts) > 1:
            return "for all the structures"
        return f"for {study.grid.parts.named(rows)}"
    return "in the only cell" if flags.size == 1 else f"in {flags.sum():,} of {flags.size:,} cells"


def stored_warnings(dataset: xr.Dataset) -> list[str]:
    return json.loads(dataset.attrs["warnings"])
