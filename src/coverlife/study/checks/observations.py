"""Observations that can teach nothing, and what must not be asked together with them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from coverlife.notices import Notice, Place
from coverlife.physics import build_up
from coverlife.study.cell import Cell
from coverlife.study.checks.needs import Needs
from coverlife.study.inputs.factors import input_of
from coverlife.study.study import Study

LEAST_BANDED_TARGET = 1e-4
_DESIGN = {"cover", "cover_deficit", *build_up.INPUTS[1:]}


def check_observations(study: Study, needs: Needs) -> Iterator[Notice]:
    for name, state in study.states.items():
        if study.uncertain_inputs and state.counted and study.targets[name] < LEAST_BANDED_TARGET:
            yield study.place("target").notice(
                "band_unresolved", state=state.label, least=LEAST_BANDED_TARGET
            )
    if not study.is_observed:
        return
    _refuse_analyses(study)
    _refuse_idle(study, needs)
    _refuse_late_observations(study)
    yield from _swept_designs(study, needs)
    for kind in needs.kinds:
        cell = Cell(study.catalogue, {name: kind.cell.get(name) for name in kind.used})
        observed = tuple(kind.observed)
        for number, item in enumerate(observed):
            yield from item.check(cell, observed[:number])


def _refuse_late_observations(study: Study) -> None:
    numbers, ages = np.broadcast_arrays(study.observations.ids, study.calendar.present_age)
    youngest = np.full(len(study.observations.distinct), np.nan)
    np.fmin.at(youngest, numbers.ravel(), ages.ravel())
    for observed, today in zip(study.observations.distinct, youngest, strict=True):
        what, latest = ("last", study.ages.until) if np.isnan(today) else ("present", today)
        for observation in observed:
            if (age := observation.last_age) >= latest + 1:  # the calendar counts whole years
                observation.entry.data.reader.refuse_slip(
                    "present_age",
                    observation.place,
                    f"is at {age:g} yr, later than the {what} age of {latest:g} yr. Correct its "
                    "`age` or `year`, or the study's `present_age` or `present_year`.",
                )


def _refuse_analyses(study: Study) -> None:
    if study.optimum:
        raise study.place("optimum_cover").error(
            "cannot be found together with observations. Each cover would be updated to fit the "
            "same inspection, and so get much the same life. Remove one of the two; design a "
            "repair in a study of its own."
        )
    if study.sensitivity.sobol_at:
        raise study.place("sensitivity", "measures").error(
            "Sobol' indices need independent inputs, and observations tie the uncertain ones "
            "together. Use spearman; the report names the input most worth measuring next."
        )


def _refuse_idle(study: Study, needs: Needs) -> None:
    read, asked = (defaultdict[tuple[int, Place], set[str]](set) for _ in range(2))
    for kind in needs.kinds:
        for item, names in kind.observed.items():
            read[item.number, item.place] |= names
            asked[item.number, item.place] |= names & kind.asked
    where = {name: _ids_where_uncertain(study, name) for name in study.uncertain_inputs}
    for first, ids in study.observed_where.items():
        deciding, shared = read[first.number, first.place], asked[first.number, first.place]
        uncertain = {input_of(name) for name, own in where.items() if not own.isdisjoint(ids)}
        if not uncertain & deciding:
            inputs = [name for name in study.inputs if name in deciding]
            likely = [name for name in inputs if any(i.has_dist for i in study.given(name))]
            raise first.place.error(
                f"{first.title} can change nothing, since no input that decides it is uncertain. "
                f"Give an `uncertainty` to one or more of: {', '.join(likely or inputs)}."
            )
        if not uncertain & shared:
            raise first.place.error(
                f"{first.title} would have no effect on any life, since no limit state uses the "
                f"{' or '.join(sorted(uncertain & deciding))}. Choose a model or a limit state "
                "that does, or remove the observation. A table is read at the mean as written, so "
                "correct that mean."
            )


def _ids_where_uncertain(study: Study, name: str) -> set[int]:
    ids, sizes = np.broadcast_arrays(study.observations.ids, study.uncertainty(name))
    return set(ids[sizes > 0].tolist())


def _swept_designs(study: Study, needs: Needs) -> Iterator[Notice]:
    deciding = {name for kind in needs.kinds for own in kind.observed.values() for name in own}
    for axis, dimension in enumerate(study.grid.dimensions):
        swept = sorted(
            name
            for name in _DESIGN & dimension.touches & deciding
            if dimension.sets is None or dimension.sets[1] in ("mean", "median")
            if name in study.inputs and study.inputs[name].ids.shape[axis] > 1
        )
        shared = study.observations.ids.shape[axis] == 1
        if swept and shared:
            yield dimension.place.notice(
                "design_swept_under_observations",
                names=" and ".join(swept),
                labels=" and the ".join(map(study.factor_label, swept)),
            )
