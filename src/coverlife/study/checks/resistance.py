"""Resistance classes that are lacking, or that the code does not allow."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverlife.notices import Notice
from coverlife.physics.codes import family_of
from coverlife.study.code_cover import code_cover, exposure_of, resistance_of
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.study import Study

_CHOOSE_THE_CLASS = ("initiation_time", "surface_chloride")


def check_resistance(study: Study, resolver: Resolver) -> Iterator[Notice]:
    if "resistance_class" not in study.settings:
        return
    for index in _one_cell_of_each_kind(study):
        if not (resistances := resistance_of(study, index)):
            continue
        place = resolver.settings("resistance_class", index)["resistance_class"].place
        exposures, taken_as = exposure_of(study, index)
        for exposure in exposures:
            if (family := family_of(exposure)) and family not in resistances:
                why = (
                    f", taken as {taken_as} since the study names none,"
                    if taken_as and exposure == exposures[-1]
                    else ""
                )
                raise place.error(
                    f"the exposure class {exposure}{why} needs a class of {family}. Add your "
                    f"concrete's, as in `resistance_class: {', '.join(resistances.values())}, "
                    f"{family} 3`; in braces, put that in quotes."
                )
        lives = sorted(study.optimum.design_lives) if study.optimum else [study.design_life]
        rules = (code_cover(study, index, life) for life in lives)
        if rule := next((rule for rule in rules if rule.refusal), None):
            yield place.notice("resistance_class_not_allowed", rule=rule)


def _one_cell_of_each_kind(study: Study) -> Iterator[Index]:
    deciding: list[PerCell[Any]] = [
        study.exposure_classes,
        *map(study.setting, ("resistance_class", "preset.zone")),
    ]
    for name in set(_CHOOSE_THE_CLASS) & study.inputs.keys():
        deciding.append(study.inputs[name].map(lambda i: i and (i.model, i.is_zero)))
    ids = np.array(np.broadcast_arrays(*(per_cell.ids for per_cell in deciding)))
    for first in np.unique(ids.reshape(len(ids), -1), axis=1, return_index=True)[1]:
        yield tuple(map(int, np.unravel_index(first, ids.shape[1:])))
