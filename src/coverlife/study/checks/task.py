"""Settles a study's task: the one that it states, or else the only one that it fits."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from coverlife.study.grid.dimension import Role
from coverlife.study.grid.grid import Grid
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_OPEN_CASES = 12  # of more, no one is the answer
_KEEP_ALL = "To see all the results, with no recommendation, write `task: research`."


def inferred_task(study: Study) -> Task:
    """The task of a study that states none. One that fits two is refused."""
    grid = study.grid
    if study.optimum and study.calendar.stands and not study.is_observed:
        raise study.place("optimum_cover").error(
            "asks for the cover of a new structure, but the study also gives a present age, which "
            "asks for the state of one that stands. Add `task: research` to see the results of "
            "both, with no recommendation. Or remove one of the two."
        )
    if _has_structures(study) and not (study.optimum or _has_priced_designs(study)):
        return Task.STOCK
    unpriced = () if study.costs.are_given or study.is_treated else _rival_designs(study)
    if prod([*map(len, grid.open_what_ifs), *unpriced]) > _MOST_OPEN_CASES:
        return Task.RESEARCH
    if study.optimum:
        return Task.DESIGN
    if _has_treatments_to_choose(study):
        return Task.DECIDE
    if study.calendar.has_ages and (study.calendar.stands or not _has_priced_designs(study)):
        return Task.ASSESS
    return Task.DESIGN if _has_priced_designs(study) else Task.RESEARCH


def with_idle_options_as_what_ifs(study: Study) -> Study:
    """A task that chooses no design gives its answer for each, as for any what-if."""
    if not study.task.has_parts or _has_priced_designs(study):
        return study
    dimensions = (
        replace(d, role=Role.WHAT_IF) if d.role == Role.OPTION and not d.holds_treatments else d
        for d in study.grid.dimensions
    )
    return replace(study, grid=Grid(tuple(dimensions)))


def refuse_keys_that_miss_the_task(study: Study) -> None:
    """Refuse a key that the task needs but lacks, or one that would not reach its answer."""
    for key, problem in _misfits(study):
        raise study.place(key or "task").error(f"{problem} {_KEEP_ALL}")


def _has_structures(study: Study) -> bool:
    return bool(study.grid.parts and study.grid.parts.role == Role.STRUCTURE)


def _rival_designs(study: Study) -> list[int]:
    """How many values each dimension of options has, less the covers of an optimum."""
    covers = study.optimum and study.grid.dimension_setting("cover")
    return [len(d) for d in study.grid.options if d is not covers]


def _has_priced_designs(study: Study) -> bool:
    return study.costs.are_given and any(not d.holds_treatments for d in study.grid.options)


def _has_treatments_to_choose(study: Study) -> bool:
    return study.decides and any(d.holds_treatments for d in study.grid.options)


def _misfits(study: Study) -> Iterator[tuple[str, str]]:
    """Each with the key at fault, which is empty where one is missing."""
    task = study.task
    if task == Task.DESIGN:
        yield from _misfits_of_a_design(study)
    if not task.has_parts:
        return
    if study.optimum:
        said = f"would not reach the answer of `task: {task}`. Remove it, or write `task: design`."
        yield "optimum_cover", said
    if _has_priced_designs(study):
        key = next(d.key for d in study.grid.options if not d.holds_treatments)
        cure = f"Write `task: design`; or, to see each in turn, `roles: {{{key}: what_if}}`."
        yield "", f"`{task}` would not choose between the priced designs of {key}. {cure}"
    if task == Task.STOCK and not _has_structures(study):
        cure = "Add `structure: {cases: stock.csv}` under `grid`, or name yours under `roles`."
        if zones := study.grid.parts:
            cure = f"If {zones.key} holds them, write `roles: {{{zones.key}: structure}}`."
        yield "", f"a stock needs its structures. {cure}"
    if task != Task.STOCK and _has_structures(study):
        assert study.grid.parts
        key = study.grid.parts.key
        cure = f"Write `task: stock`; or, if they are parts of one, `roles: {{{key}: zone}}`."
        yield "", f"`{task}` is for one structure, and {key} holds separate ones. {cure}"
    if task == Task.ASSESS and not study.calendar.has_ages:
        cure = "Add `present_age`, or `year_built` and `present_year`."
        yield "", f"an assessment needs the structure's age. {cure}"
    if task == Task.ASSESS and _has_treatments_to_choose(study):
        cure = "Write `task: decide`, or remove them."
        yield "costs", f"an assessment would not choose between the priced treatments. {cure}"
    if task == Task.DECIDE and not study.costs.are_given:
        example = "costs: {repair: 1000, treatment: 90, discount_rate: 3 %}"
        yield "", f"a decision needs prices. Add `costs`, as in `{example}`."
    if task == Task.DECIDE and not study.is_treated:
        example = "coat: {coating_cover: 200 mm, coating_life: 15 yr, costs.treatment: 30}"
        yield "", f"a decision needs a treatment. Add cases under `grid`, as in `{example}`."


def _misfits_of_a_design(study: Study) -> Iterator[tuple[str, str]]:
    if study.is_observed:
        yield (
            "observations",
            "are of a structure that stands. Remove them, or write `task: assess`.",
        )
    if study.calendar.stands:
        cure = "Remove `present_age`, or `year_built` and `present_year`; or write `task: assess`."
        yield "", f"a design is for a new structure, and this one has a present age. {cure}"
    if not (study.optimum or _has_priced_designs(study)):
        cure = "Add `optimum_cover: {design_life: 50 yr}`, and the covers to try under `grid`."
        yield "", f"a design needs something to choose. {cure}"
