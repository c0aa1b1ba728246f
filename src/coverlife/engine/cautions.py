"""What the samples show that a user must be told."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.assessment.cautions import posterior_notices
from coverlife.engine.estimators.sobol_indices import LEAST_EVENTS
from coverlife.engine.preview import Preview
from coverlife.notices import Notice, Severity, notice
from coverlife.study.checks.validity import mean_outside
from coverlife.study.inputs.fields import describe_range
from coverlife.study.observations.observation import Extent
from coverlife.study.settings.questions import DEFAULT_TARGET_PF
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

NOTABLE_SHARE = 0.001
PEARSON_ERROR = 0.02


def unreliable_pearson(error: xr.DataArray, infinite_share: xr.DataArray) -> xr.DataArray:
    """Pearson's coefficient means little for a time with a heavy or infinite tail."""
    return (error.measure == "pearson") & ((error > PEARSON_ERROR) | (infinite_share > 0))


def result_notices(study: Study, cube: xr.Dataset) -> Iterator[Notice]:
    """The notices that follow from a study's samples."""
    quantities, where = study.catalogue.quantities, partial(_extent, study)
    for fit in study.fits:
        distance, p = fit.goodness
        if p <= 0.05:
            yield notice(
                "poor_fit",
                law=fit.law.name,
                quantity=quantities[fit.readings.quantity],
                file=fit.readings.file,
                distance=distance,
                p=p,
            )
    for name in study.random_inputs():
        share = cube.clipped_share.sel(input=name).values
        notable = share > quantities[name].clipping
        if notable.any():
            yield notice(
                "draws_clipped",
                percent=100 * np.nanmax(share),
                quantity=quantities[name],
                where=where(notable),
                cure=_cure_for_clipping(study, name),
            )
    for label, (model, valid) in study.validity_ranges().items():
        share = cube.outside_share.sel(validity=label).values
        notable = share > NOTABLE_SHARE
        if valid.quantity in study.inputs:
            # A given value or mean outside the range was warned of when the study was read.
            notable &= ~mean_outside(study.inputs[valid.quantity], valid)
        if notable.any():
            yield notice(
                "samples_outside_validity",
                percent=100 * share[notable].max(),
                valid=valid,
                allowed=describe_range(quantities.get(valid.quantity), valid.low, valid.high),
                model=model.title,
                label=quantities[model.quantity].label,
                where=where(notable),
            )
    for averaged in (state for state in study.states.values() if not state.counted):
        state = cube.sel(limit_state=averaged.name)
        for flags, when in (
            (state.target_resolved.values == 0, "target"),
            (state.unresolved.isel(age=-1).values == 1, "last_age"),
        ):
            if flags.any():
                yield notice("pf_unresolved", state=averaged.label, when=when, where=where(flags))
    if study.is_observed:
        yield from posterior_notices(study, cube, where)
    yield from _carbonation_may_govern(study, cube)
    for name in study.limit_states if "sobol_total" in cube.data_vars else ():
        if (flags := cube.sobol_total.sel(limit_state=name).isnull().all("input").values).any():
            yield notice(
                "sobol_unresolved",
                state=study.states[name].label,
                where=where(flags),
                least=LEAST_EVENTS,
            )
    if "pearson" in study.sensitivity.measures:
        for outputs, flagged in _doubtful_pearson(study, cube.sel(measure="pearson")):
            if flagged.any():
                yield notice(
                    "pearson_unreliable",
                    pair="outputs" if outputs[1:] else "inputs",
                    outputs=outputs,
                    where=where(flagged.values),
                    largest=PEARSON_ERROR,
                )


def _cure_for_clipping(study: Study, name: str) -> str:
    """The key of the phrase that gives the cure."""
    forms, (lowest, highest) = study.given(name), study.catalogue.quantities[name].physical
    if not any(i.has_dist for i in forms) or (
        highest < np.inf and any(i.uncertainty for i in forms)
    ):
        return "uncertainty"
    return "scatter" if lowest > 0 else "law"


def _carbonation_may_govern(study: Study, cube: xr.Dataset) -> Iterator[Notice]:
    """For the cell that the report opens with: that nearest to `inputs`, or a portfolio's worst."""
    index = study.grid.reference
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
        yield notice("carbonation_may_govern", last_age=study.ages.until)


def _doubtful_pearson(
    study: Study, cube: xr.Dataset
) -> Iterator[tuple[tuple[str, ...], xr.DataArray]]:
    """Each output, or pair of outputs, with the cells in which its correlations are unreliable."""
    for name in study.sensitivity.of if "correlation" in cube.data_vars else ():
        part = cube.sel(output=name)
        yield (name,), unreliable_pearson(part.correlation_se, part.infinite_share).any("input")
    if between := study.sensitivity.between:
        yield between, unreliable_pearson(cube.output_correlation_se, cube.between_infinite_share)


def _extent(study: Study, flags: np.ndarray) -> Extent:
    """Where these flags over the grid are set. An owner knows structures and zones by name."""
    if parts := study.grid.parts:
        rows = study.grid.parts_where(flags)
        names = f"all the {parts.role}s" if len(rows) == len(parts) > 1 else parts.named(rows)
        return Extent(f"for {names}", names)
    cells = "in the only cell" if flags.size == 1 else f"in {flags.sum():,} of {flags.size:,} cells"
    return Extent(cells, "the structure" if flags.all() else "some of the variants examined")


def notice_attributes(notices: Iterable[Notice]) -> dict[str, str]:
    """The attributes that store notices in a dataset: whole, and as lines under `warnings`."""
    listed = list(notices)
    return {
        "warnings": json.dumps(list(map(str, listed)), ensure_ascii=False),
        "notices": json.dumps(list(map(asdict, listed)), ensure_ascii=False),
    }


def stored_notices(dataset: xr.Dataset) -> list[Notice]:
    """The notices of a cube, an optimum or a decision. An earlier release stored only lines."""
    if "notices" not in dataset.attrs:
        lines = json.loads(dataset.attrs.get("warnings", "[]"))
        return [notice("from_earlier_release", text=line) for line in lines]
    stored = json.loads(dataset.attrs["notices"])
    return [Notice(**fields | {"severity": Severity(fields["severity"])}) for fields in stored]
