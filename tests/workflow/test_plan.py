import re
import sys
from functools import partial

import numpy as np
import pytest
import xarray as xr
from helpers import FEW, LABELLED, LABELS, ROOT, execute, simulate
from stocks import stock_csv, stock_rows, stock_study

import coverlife
from coverlife.engine.netcdf import merge_jobs, write_job
from coverlife.engine.run import run_region
from coverlife.engine.split import START_SECONDS
from coverlife.pipeline import requests
from coverlife.pipeline.plan import Plan
from coverlife.pipeline.requests import simulating_mb, simulating_minutes

WIND = {
    "surface_chloride": "{model: mcgee, dist: lognormal, cv: 0.5}",
    "distance": "200 m",
    "wind_speed": "{dist: normal, mean: 9 m/s, cv: 0.2}",
    "wind_ratio": 0.4,
}
GRID = "grid:\n  cover: [50, 42.5]\n  surface_chloride.model: [ou, mcgee]\n"
ODD_LABELS = ["'a, b'", "海", "港", "50% slag", "it's", "IT'S", "long " * 40 + "name"]
BY_MODEL = GRID + "fan_out: [surface_chloride.model]\n"


def names(study):
    return [job.name for job in Plan(study).jobs]


@pytest.mark.parametrize(
    "fan_out", ["", "fan_out: []", "fan_out: [site]", "fan_out: [surface_chloride.model, cover]"]
)
def test_the_merged_cube_is_the_same_whatever_the_fan_out(load, tmp_path, fan_out):
    study = load(f"{FEW}sensitivity:\n{GRID}{LABELLED}{fan_out}", **WIND)
    jobs = {tmp_path / f"{job.name}.nc": job.region for job in Plan(study).jobs}
    for path, region in jobs.items():
        assert path.parent == tmp_path
        write_job(run_region(study, region), path)
    merge_jobs(study, jobs, tmp_path / "cube.nc", lambda _: None)
    merged = xr.load_dataset(tmp_path / "cube.nc")
    xr.testing.assert_identical(merged, simulate(study))
    assert merged.site.values.tolist() == LABELS


def test_a_small_grid_of_several_dimensions_fans_out(load):
    assert len(names(load(GRID, **WIND))) > 1


def test_jobs_cover_each_cell_once(load):
    study = load(
        "grid: {cover: {from: 20, to: 120, step: 1}, diffusivity: {from: 5, to: 41, step: 1},"
        " surface_chloride: {from: 1, to: 8, step: 0.1}}"
    )
    covered = np.zeros(study.grid.shape, int)
    for job in Plan(study).jobs:
        covered[job.region] += 1
    assert (covered == 1).all()


@pytest.mark.parametrize(
    ("rest", "inputs", "kept"),
    [
        ("title: Other\ntarget: {pf: 0.2}\noptimum_cover:", {}, [True, True]),
        ("", {"distance": "0.2 km"}, [True, True]),
        ("", {"wind_ratio": 0.5}, [False, True]),
        ("", {"distance": "201 m"}, [False, False]),
        ("sampling: {seed: 1}", {}, [False, False]),
        ("age: {until: 50 yr}", {}, [False, False]),
        ("sensitivity:", {}, [False, False]),
    ],
)
def test_an_edit_renames_just_the_jobs_it_affects(load, rest, inputs, kept):
    before = names(load(BY_MODEL, **WIND))
    after = names(load(BY_MODEL + rest, **WIND | inputs))
    assert [old == new for old, new in zip(before, after, strict=True)] == kept


def test_all_that_a_study_says_it_is_sampled_by_is_in_the_name(load, monkeypatch):
    study = load()
    before = names(study)
    monkeypatch.setattr(type(study), "sampled_by", lambda study, region: ["an observation"])
    assert names(study) != before


def test_two_cases_that_swap_their_values_are_new_jobs(load):
    cases = "grid: {{site: {{cases: {{a: {{cover.mean: {}}}, b: {{cover.mean: {}}}}}}}}}"
    assert names(load(cases.format(40, 50))) != names(load(cases.format(50, 40)))


def test_jobs_are_long_beside_their_start_up_and_ask_for_what_they_need(load):
    grid = "grid: {surface_chloride: {from: 1, to: 8, step: 0.01}, "
    grid += "cover.cv: {from: 0.01, to: 0.4, step: 0.01}}"
    small, large = Plan(load()).jobs[0].work, Plan(load(grid + "\nsampling: {samples: 1e6}"))
    assert len(large.jobs) > 10
    assert all(5 * START_SECONDS < job.work.seconds < 30 for job in large.jobs[:-1])
    assert simulating_minutes(large.work) > simulating_minutes(small)
    assert simulating_mb(large.work, 200) > simulating_mb(small, 200)


def test_each_retry_asks_for_twice_as_much(load):
    work = Plan(load()).work
    for request in (
        partial(simulating_mb, work, 200),
        partial(simulating_minutes, work),
        partial(requests.reading_mb, 200),
        partial(requests.reading_minutes, work),
    ):
        assert [request(attempt) / request(1) for attempt in (2, 3)] == [2, 4]


def test_a_jobs_name_is_short_and_plain_whatever_the_labels(load):
    more = "".join(f"      {x}: {{cover.cv: 0.{i}}}\n" for i, x in enumerate(ODD_LABELS, 1))
    found = names(load(f"{GRID}{LABELLED}{more}fan_out: [site, cover]", **WIND))
    assert len({name.lower() for name in found}) == 2 * len(LABELS + ODD_LABELS)
    assert all(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{16,56}", name) for name in found)


def test_planning_loads_no_matplotlib_or_xarray(tmp_path):
    code = f"""
import pathlib, sys
from coverlife.pipeline.workspace import Workspace
study = pathlib.Path({str(ROOT / "config/studies/coast_cover.yaml")!r})
plan = Workspace.of([study], pathlib.Path("out")).plans["coast_cover"]
assert {{"figures/optimum_cover.png", "tables/pf.csv"}} <= set(plan.result_names)
assert not {{"matplotlib", "xarray"}} & sys.modules.keys()
"""
    execute([sys.executable, "-c", code], tmp_path)


def test_the_engine_knows_which_dimensions_share_their_work(load):
    grid = "grid: {cover: [40, 50, 60], surface_chloride: [1, 2, 3], sampling.seed: [1, 2]}"
    plain = Plan(load(grid)).workload
    assert 0 == plain.along(0) < plain.along(1) < plain.along(2) == 1
    aged = load(grid, initiation_time="{model: ageing_apparent}", ageing_exponent=0.3)
    assert Plan(aged).workload.along(0) > 0


def _with_cell(rows, number, position, text):
    cells = rows[number].split(",")
    cells[position] = text
    return [*rows[:number], ",".join(cells), *rows[number + 1 :]]


@pytest.mark.parametrize("count", [6, 200])
def test_editing_one_row_of_a_stock_renames_only_its_job(write, count):
    def jobs(rows, prices=""):
        write(stock_csv(rows), "stock.csv")
        plan = Plan(coverlife.load_study(write(stock_study(prices=prices))))
        sizes = {job.name: job.region[0].stop - job.region[0].start for job in plan.jobs}
        assert sum(sizes.values()) == len(rows)
        return sizes

    rows = list(stock_rows(count))
    before = jobs(rows)
    oldest = min(range(count), key=lambda i: rows[i].split(",")[1])
    for edited in (
        _with_cell(rows, 3, 4, "55"),
        _with_cell(_with_cell(_with_cell(rows, 3, 4, ""), 3, 5, ""), 3, 6, ""),
        _with_cell(rows, oldest, 1, str(int(rows[oldest].split(",")[1]) - 1)),
        [*rows[:2], "new,2000,100,50,3,100,2025", *rows[2:]],
    ):
        anew = [size for name, size in jobs(edited).items() if name not in before]
        assert len(anew) == 1 or len(edited) > count
        assert 0 < sum(anew) <= count / 5
    assert jobs(_with_cell(rows, 3, 2, "7"), "yearly_budget: 5") == before


def test_a_stocks_first_count_reruns_only_its_row(write):
    def jobs(found):
        write(stock_csv([f"A,1990,5,50,{found}", "B,2000,5,50,,,"]), "stock.csv")
        return names(coverlife.load_study(write(stock_study())))

    assert [old == new for old, new in zip(jobs(",,"), jobs("4,100,2025"), strict=True)] == [
        False,
        True,
    ]
