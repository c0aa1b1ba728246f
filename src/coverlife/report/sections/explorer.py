"""The data behind the report's picker of cells, thinned to fit the page."""

import base64
from itertools import cycle, product
from math import nan, prod
from typing import Any

import numpy as np

from coverlife.answers.covers import Need
from coverlife.answers.results import Results
from coverlife.engine.results.curves import T95, least_visible
from coverlife.engine.results.life import Life
from coverlife.report import words
from coverlife.study.axes import grid_axes
from coverlife.study.grid.regions import thinned

_BYTES = 3_000_000
_MOST_AGES, _MOST_LIVES, _MOST_CHOICES = 101, 12, 500
_TEXT_BYTES = 40


def _packed(values: np.ndarray) -> str:
    return base64.b64encode(np.ascontiguousarray(values, "<f4").tobytes()).decode()


def explorer_data(results: Results) -> dict[str, Any]:
    """Arrays are flat, with the grid's dimensions first and in order."""
    study, axes = results.study, grid_axes(results.study)
    ages = thinned(len(study.ages), _MOST_AGES)
    lives = thinned(len(study.optimum.design_lives), _MOST_LIVES) if study.optimum else []
    goals = len(lives) * len(study.optimum.criteria) if study.optimum else 0
    cell_bytes = len(study.limit_states) * (
        (22 if study.uncertain_inputs else 11) * len(ages) + _TEXT_BYTES * (2 + goals / 2)
    )
    sizes = {axis.name: min(len(axis), _MOST_CHOICES) for axis in axes}
    while prod(sizes.values()) * cell_bytes > _BYTES:
        longest = max(sizes, key=sizes.__getitem__)
        sizes[longest] = sizes[longest] * 3 // 4
    kept = {a.name: thinned(len(a), sizes[a.name], results.headline[a.name]) for a in axes}
    ends = ["pf_low", "pf_high"] if study.uncertain_inputs else []
    names = ["pf", "pf_se", "service_life", "life_status", "samples", *ends]
    cube = results.read(results.cube[names], {**kept, "age": ages}).transpose(*study.grid.dims, ...)
    verdicts = zip(
        cycle(study.limit_states), cube.service_life.values.flat, cube.life_status.values.flat
    )
    cut = [
        f"{sizes[a.name]:,} of {len(a):,} values of {a.long_name}"
        for a in axes
        if sizes[a.name] < len(a)
    ]
    if len(ages) < len(study.ages):
        cut.append(f"{len(ages)} of {len(study.ages):,} ages")
    return {
        "axes": [
            {
                "name": axis.long_name,
                "labels": [words.axis_label(axis, i)[:120] for i in kept[axis.name]],
                "start": int(
                    np.abs(np.array(kept[axis.name]) - results.headline[axis.name]).argmin()
                ),
            }
            for axis in axes
        ],
        "states": [
            {"name": s.label, "target": study.targets[name], "each": words.a_year(study, name)}
            for name, s in study.states.items()
        ],
        "ages": cube.age.values.tolist(),
        "pf": _packed(cube.pf.values),
        "margin": _packed(T95 * cube.pf_se.values),
        "band": [_packed(cube[end].values) for end in ends],
        "bound": _packed(least_visible(cube.samples.values)),
        "lives": [words.life_with_unit(Life.of(study, *verdict)) for verdict in verdicts],
        "optimum": _optimum(results, kept, lives) if study.optimum else None,
        "subset": ", ".join(cut),
    }


def _optimum(results: Results, kept: dict[str, list[int]], lives: list[int]) -> dict[str, Any]:
    dims = [dim for dim in results.study.grid.dims if dim in results.optimum.dims]
    data = results.read(results.optimum, {**{dim: kept[dim] for dim in dims}, "design_life": lives})
    data = data.transpose(*dims, "design_life", "criterion", "limit_state")
    cells = (data[name].values.flat for name in ("optimum_cover", "specified_cover", "status"))
    goals = product(data.criterion.values, data.limit_state.values)
    needs = (Need("", "", status, a, nan, b, nan) for a, b, status in zip(*cells, strict=True))
    return {
        "axes": [results.study.grid.dims.index(dim) for dim in dims],
        "lives": [f"{words.number(life)} yr" for life in data.design_life.values],
        "goals": [
            f"{words.in_words(criterion)}, {results.study.states[state].label}"
            for criterion, state in goals
        ],
        "covers": [words.needed_cover(results.study, need, exact=True) for need in needs],
    }
