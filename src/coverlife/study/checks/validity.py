"""Models that are unverified, or used outside their range."""

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.declare import EVIDENCE, Valid
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import describe_range
from coverlife.study.inputs.input import Input


def mean_outside(per_cell: PerCell[Input | None], valid: Valid) -> NDArray[np.bool_]:
    means = per_cell.map(lambda given: given and given.mean).array()
    return (means < valid.low) | (means > valid.high)


def check_validity(resolver: Resolver, needs: Needs) -> dict[str, PerCell[bool]]:
    """Compare given values and means with the ranges in which the models hold.

    Gives each warning with the cells that it is about.
    """
    warnings = {}
    for model, cells in needs.models.items():
        if model.evidence == "unverified":
            warnings[f"{model.title} is unverified: {EVIDENCE['unverified']}."] = cells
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
            message = (
                f"{model.title} holds for {valid.quantity} in {allowed}, and gets "
                f"{given.mean:g}: {valid.why}."
            )
            if not settings:
                warnings[message] = outside
                continue
            place = (settings.get("mean") or next(iter(settings.values()))).place
            if valid.required:
                raise place.error(f"{message} Change the value or the model.")
            if model.evidence == "user":  # its author chose not to require the range
                warnings[place.warning(message)] = outside
            else:
                resolver.data.reader.refuse_slip(valid.quantity, place, message)
    return {text: PerCell((False, True), np.array(at, np.intp)) for text, at in warnings.items()}
