"""One cell's draws and event times, as a dataset."""

import numpy as np
import xarray as xr

from coverlife.engine.assessment.assess import assess
from coverlife.engine.estimators.requests import reached_by
from coverlife.engine.graph.cell_builder import CellBuilder
from coverlife.engine.graph.model_calls import evaluating
from coverlife.engine.graph.nodes import Graph, Operand
from coverlife.engine.sampling.blocks import blocks
from coverlife.notices import Place
from coverlife.physics.declare import CHLORIDE
from coverlife.study.grid.per_cell import Index
from coverlife.study.settings.sampling import REPLICATES
from coverlife.study.study import Study

Described = dict[str, tuple[Operand, str, str]]  # by name: its operand, long name and unit


def cell_samples(study: Study, index: Index) -> xr.Dataset:
    graph, cell, sampling = Graph(), study.cell(index), study.sampling.at(index)
    with evaluating(study):
        posterior = None
        if observations := study.observations.at(index):
            assessment = assess(study, cell.untreated(), observations, sampling)
            if not assessment.resolved:
                raise Place(study.path).error(
                    "this cell's posterior is unresolved, so it has no samples. "
                    "`coverlife.simulate` warns of the reasons."
                )
            posterior = assessment.posterior
        wanted = _wanted(CellBuilder(graph, study, cell, posterior=posterior))
        found = np.empty((len(wanted), REPLICATES, sampling.samples // REPLICATES))
        operands = [graph.block, *(operand for operand, *_ in wanted.values())]
        for block, *values in graph.values(operands, blocks(sampling, graph.columns)):
            for row, own in zip(found, values, strict=True):
                row[block.replicates, block.rows.start : block.rows.stop] = own
    data = {
        name: ("sample", row.ravel(), {"long_name": long_name, "units": unit})
        for row, (name, (_, long_name, unit)) in zip(found, wanted.items(), strict=True)
    }
    held = {d.name: d.values[i] for d, i in zip(study.grid.dimensions, index, strict=True)}
    return xr.Dataset(data, {"sample": np.arange(sampling.samples)}, held)


def _wanted(builder: CellBuilder) -> Described:
    study, found = builder.study, Described()
    for name, given in builder.cell.items():
        quantity = study.catalogue.quantities[name]
        if given and not (quantity.is_law or quantity.integrated or given.monthly):
            unit = given.basis or quantity.unit.replace(CHLORIDE, "kg/m3")
            found[name] = (builder.operand(name), quantity.label, unit)
    for name in builder.cell.factors():
        label = f"factor on the {study.factor_label(name)} of the whole structure"
        found[f"{name.replace('.', '_')}_factor"] = (builder.factor(name, []), label, "1")
    for state in (state for state in study.states.values() if not state.counted):
        chance = reached_by(builder, state, study.ages.until)
        found[f"pf_{state.name}"] = (chance, f"probability of {state.label} by the last age", "1")
    return found
