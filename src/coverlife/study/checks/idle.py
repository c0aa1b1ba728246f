"""What the user wrote that would change nothing."""

from functools import partial

from coverlife.physics.declare import Quantity
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input, default_input
from coverlife.study.observations.observation import Observations


def check_idle(resolver: Resolver, needs: Needs, observations: PerCell[Observations]) -> list[str]:
    """Refuse a dimension that changes nothing; warn of an input that nothing reads."""
    quantities = resolver.catalogue.quantities
    idle = {name for name in quantities if name not in needs.inputs}
    for axis, dimension in enumerate(resolver.dimensions):
        name, field_name = dimension.sets or ("", "")
        if name in needs.flattened and needs.inputs[name].ids.shape[axis] < len(dimension):
            raise dimension.place.error(
                f"only the mean of {name} is used, so its {field_name} would change nothing. "
                "Remove this dimension."
            )
        if dimension.touches and dimension.touches - {"preset"} <= idle:
            names = " or ".join(sorted(dimension.touches))
            raise dimension.place.error(
                f"no cell uses {names}, so this dimension would change nothing. "
                "Remove it, or choose a model that uses it."
            )
    warnings = [
        dimension.place.warning("its cases set nothing, so they are all the same.")
        for axis, dimension in enumerate(resolver.dimensions)
        if not dimension.touches and len(dimension) > 1 and observations.ids.shape[axis] == 1
    ]
    for name in quantities:
        if (name in idle or name in needs.flattened) and (written := resolver.written(name)):
            place = next(iter(written[0].values())).place
            if name not in idle:
                warnings.append(place.warning(f"only the mean of {name} is used, not its scatter."))
                continue
            if all(map(partial(_changes_nothing, quantities[name]), resolver.input(name).distinct)):
                continue
            if name == "ageing_exponent":
                raise place.error(
                    "no cell uses ageing_exponent, which changes a life severalfold. Add a model "
                    "with ageing, as in `initiation_time: {model: ageing_apparent}`, or remove it."
                )
            warnings.append(place.warning(f"no model of this study uses {name}."))
    return warnings


def _changes_nothing(quantity: Quantity, given: Input | None) -> bool:
    """Whether it only says that an effect is off, which holds for a model that lacks the effect."""
    if given and given.model:
        return quantity.is_choice and given == default_input(quantity)
    return not given or (given.is_zero and 0 in (quantity.default, quantity.neutral))
