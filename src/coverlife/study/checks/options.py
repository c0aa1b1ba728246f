"""Options that cannot be compared fairly."""

import numpy as np

from coverlife.physics import treatment
from coverlife.study.code_cover import resistance_of
from coverlife.study.study import Study
from coverlife.study.task import Task


def refuse_options_that_change_the_past(study: Study) -> None:
    """Else the cheapest past would be chosen, and today's state would depend on the option."""
    grid = study.grid
    if not (study.is_treated and study.treated_already.any()):
        return
    done = [study.inputs[name].ids for name in treatment.INPUTS[1:] if name in study.inputs]
    pasts = [np.where(study.treated_already, ids, -1) for ids in done]
    for dimension in (d for d in grid.dimensions if d.holds_treatments):
        differs = np.any([grid.differing(dimension, past) for past in pasts], axis=0)
        if differs.any():
            whose = f" for {grid.parts.named(grid.parts_where(differs))}" if grid.parts else ""
            compare = f" To compare pasts, write `roles: {{{dimension.key}: what_if}}`."
            raise dimension.place.error(
                f"these options differ in what was done before today{whose}, but an option can "
                "change only the future. A second treatment is not modelled, so study what has "
                "been treated apart, with no options. Date the others by `treatment_delay`, which "
                f"counts from today.{'' if grid.parts else compare}"
            )


def refuse_options_that_reprice_the_damage(study: Study) -> None:
    """The price of a repair also prices today's backlog, and what doing nothing costs."""
    if not study.decides:
        return
    must_agree = np.isnan(study.means("treatment_age")) | (study.calendar.present_age > 0)
    prices = np.where(must_agree, study.costs.repair, np.nan)
    for axis, dimension in enumerate(study.grid.dimensions):
        differs = np.fmax.reduce(prices, axis) > np.fmin.reduce(prices, axis)
        if dimension.holds_treatments and differs.any():
            raise dimension.place.error(
                "these options differ in costs.repair, which also prices the damage that is there "
                "before any treatment. Give one price of a repair, under `costs`. An option needs "
                "a treatment that is modelled, such as `coating_cover` or `replaced_depth`: prices "
                "alone do not make one."
            )


def refuse_rivals_of_two_editions(study: Study) -> None:
    """The edition of 2023 often asks for more cover, so a design without its class would win."""
    grid = study.grid
    if study.task != Task.DESIGN or not study.costs.are_given:
        return
    shape = study.setting("resistance_class").ids.shape
    has_class = np.reshape([bool(resistance_of(study, cell)) for cell in np.ndindex(shape)], shape)
    for dimension in grid.options:
        if grid.varies(dimension, has_class):
            raise dimension.place.error(
                "only some of these rival designs have a resistance_class, so they would be held "
                "to different editions of EN 1992. Give each its class, as in "
                "`resistance_class: XRDS 4`, for the edition of 2023; or none, for that of 2004."
            )
