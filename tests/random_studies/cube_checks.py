"""The same numbers by another way. Each check yields a line for each fault that it finds."""

from itertools import product

import numpy as np
import xarray as xr
from helpers import simulate
from random_studies.draft import alone, as_a_portfolio, observations_of, with_a_witness
from random_studies.expected import crossing, life_of

import coverlife
from coverlife.engine.netcdf import merge_jobs, write_job
from coverlife.engine.run import run_region

# Why a cell may rightly be refused alone, and the study that then stands in for it.
STAND_INS = {
    "correlations: unknown random input": with_a_witness,  # this cell fixes that input
    "can change nothing": with_a_witness,  # this cell is certain of what was observed
    "a present age of": as_a_portfolio,
}


def a_cell_equals_its_study_alone(run):
    draft = run.draft
    if not draft.dimensions:
        return
    index = [run.random.randrange(len(d.changes)) for d in draft.dimensions]
    cell = run.cube.isel({d.name: at for d, at in zip(draft.dimensions, index, strict=True)})
    study = study_alone(draft, index, run.folder)
    lone = simulate(study).isel(beside=0, drop=True, missing_dims="ignore")
    if "observation" in lone.dims:
        cell = cell.isel(observation=list(observations_of(draft, index)))
        cell = cell.assign_coords(observation=lone.observation.values)
    # The inputs' variables are named by what the whole grid holds.
    names = [name for name in lone.data_vars if not name.startswith("input_")]
    if differing := [name for name in names if not _holds(cell, lone[name])]:
        text = (run.folder / "alone.yaml").read_text("utf-8")
        yield f"the cell {index} differs in {differing} from this study:\n{text}"


def study_alone(draft, index, folder):
    document = alone(draft, index)
    for reason, stand_in in STAND_INS.items():
        try:
            return coverlife.load_study(draft.write(folder, document, "alone.yaml"))
        except coverlife.StudyError as refusal:
            if reason in str(refusal):
                document = stand_in(draft, document)
    return coverlife.load_study(draft.write(folder, document, "alone.yaml"))


def _holds(cell, expected):
    if expected.name not in cell:
        return False
    own = cell[expected.name].reindex({dim: expected[dim].values for dim in expected.dims})
    return np.allclose(own.values, expected.values, rtol=1e-6, atol=1e-9, equal_nan=True)


def the_cube_is_the_same_however_it_is_cut(run):
    regions = [tuple(slice(0, len(d.changes)) for d in run.draft.dimensions)]
    for _ in range(run.random.randint(1, 2)):
        regions += _cut_in_two(run.random, regions.pop(run.random.randrange(len(regions))))
    run.random.shuffle(regions)
    jobs = {run.folder / f"job_{number}.nc": region for number, region in enumerate(regions)}
    for path, region in jobs.items():
        write_job(run_region(run.study, region), path)
    merge_jobs(run.study, jobs, run.folder / "cube.nc", lambda _: None)
    try:
        xr.testing.assert_identical(xr.load_dataset(run.folder / "cube.nc"), run.cube)
    except AssertionError as difference:
        yield f"cut into {regions}: {difference}"


def _cut_in_two(random, region):
    cuts = [(i, at) for i, part in enumerate(region) for at in range(part.start + 1, part.stop)]
    if not cuts:
        return [region]
    axis, at = random.choice(cuts)
    halves = slice(region[axis].start, at), slice(at, region[axis].stop)
    return [(*region[:axis], half, *region[axis + 1 :]) for half in halves]


def each_life_follows_from_its_curve(run):
    for at, state in product(run.cells(), run.draft.states):
        cell = run.cell(at, state)
        if cell["target_resolved"] and not cell["is_yearly"]:
            life = crossing(cell["age"], cell["pf"], cell["target_pf"])
            if not np.isclose(cell["service_life"], life, equal_nan=True):
                yield f"the life against {state} is {cell['service_life']} for {life}, at {at}"
        if cell["life_status"] != life_of(cell).status:
            yield f"life_status is {cell['life_status']} for {life_of(cell)}, for {state} at {at}"


def a_life_does_not_move_with_the_step(run):
    draft, ages = run.draft, run.draft.document["age"]
    coarser = [step for step in (5, 10, 25) if draft.last_age % step == 0]
    own_step = run.cube.age.values[1].item()
    step = 1 if own_step > 1 else run.random.choice(coarser)
    document = draft.document | {"age": ages | {"step": f"{step} yr"}}
    other = simulate(coverlife.load_study(draft.write(run.folder, document, "stepped.yaml")))
    cubes = (other, run.cube) if step == 1 else (run.cube, other)
    for at, state in product(run.cells(), draft.states):
        fine, coarse = (run.cell(at, state, cube) for cube in cubes)
        for fault in _moved(fine, coarse):
            yield f"between the steps {own_step:g} and {step}, {fault}, for {state} at {at}"


def _moved(fine, coarse):
    lives = fine["service_life"], coarse["service_life"]
    resolved = fine["target_resolved"], coarse["target_resolved"]
    shared = np.searchsorted(fine["age"], coarse["age"])
    if not np.allclose(fine["pf"][shared], coarse["pf"], rtol=1e-9, atol=0, equal_nan=True):
        yield "Pf differs at an age that both have"
    if fine["is_yearly"]:  # it is held against every single year
        if not np.isclose(*lives, rtol=1e-9, equal_nan=True) or resolved[0] != resolved[1]:
            yield f"the yearly life is {lives}, and resolved {resolved}"
    elif not all(resolved):
        # For collapse, that is judged at the ages beside the crossing, which the step moves.
        if any(resolved) and fine["limit_state"] != "collapse":
            yield "the target is resolved at one only"
    else:
        after = np.argmax([*(coarse["pf"] >= coarse["target_pf"]), True])
        young, old = [0, *coarse["age"], np.inf][after : after + 2]
        if not all(young - 1e-9 <= x <= old + 1e-9 for x in np.nan_to_num(lives, nan=np.inf)):
            yield f"the life is {lives}, outside {young} to {old}"
