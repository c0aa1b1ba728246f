"""Models that are unverified, or used outside their range."""

import numpy as np
from numpy.typing import NDArray

from coverlife.notices import Notice, notice
from coverlife.physics.declare import Valid
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import describe_range
from coverlife.study.inputs.input import Input


def mean_outside(per_cell: PerCell[Input | None], valid: Valid) -> NDArray[np.bool_]:
    means = per_cell.map(lambda given: given and given.mean).array()
    return (means < valid.low) | (means > valid.high)


def check_validity(resolver: Resolver, needs: Needs) -> dict[Notice, PerCell[bool]]:
    """Compare given values and means with the ranges in which the models hold.

    Returns each notice with the cells that it is about.
    """
    notices = {}
    for model, cells in needs.models.items():
        label = resolver.catalogue.quantities[model.quantity].label
        if model.evidence == "unverified":
            notices[notice("model_unverified", model=model.title, label=label)] = cells
        for valid in model.valid:
            if valid.quantity not in needs.inputs:
                continue
            outside = cells & mean_outside(needs.inputs[valid.quantity], valid)
            if not outside.any():
                continue
            index = tuple(map(int, np.unravel_index(outside.argmax(), outside.shape)))
            settings = resolver.settings(valid.quantity, index)
            given = needs.inputs[valid.quantity].at(index)
            assert given
            allowed = describe_range(
                resolver.catalogue.quantities[valid.quantity], valid.low, valid.high
            )
            written = settings.get("mean") or next(iter(settings.values()), None)
            doubt = (written.place.notice if written else notice)(
                "mean_outside_validity",
                model=model.title,
                label=label,
                valid=valid,
                allowed=allowed,
                mean=given.mean,
            )
            if written and valid.required:
                raise written.place.error(f"{doubt.message} Change the value or the model.")
            if written and model.evidence != "user":  # whose author chose not to require the range
                resolver.data.reader.refuse_slip(valid.quantity, written.place, doubt.message)
            else:
                notices[doubt] = outside
    return {each: PerCell((False, True), np.array(at, np.intp)) for each, at in notices.items()}
