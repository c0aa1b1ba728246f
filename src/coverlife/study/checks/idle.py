"""What the user wrote that would change nothing."""

from functools import partial

from coverlife.notices import Notice, Place
from coverlife.physics.declare import Quantity
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input, default_input
from coverlife.study.observations.observation import Observations

_BUILT_IN_CHLORIDE = "Choose a built-in model of chloride for initiation_time"
_BUILT_IN_CARBONATION = "Choose `initiation_time: {model: carbonation_fib34}`"
_WITH_TEMPERATURE = (
    "Add `initiation_time: {model: fib34}`, with its temperature, temperature_coefficient and "
    "ageing_exponent"
)
# The inputs that may not be left aside in silence, each with what would make it count.
_HARMFUL = {
    "ageing_exponent": "Add a model with ageing, as in `initiation_time: {model: ageing_apparent}`",
    "crack_factor": "Add the `cracked_share`",
    "calcium_chloride": "Give the chloride that it brings as `initial_chloride`",
    "temperature": _WITH_TEMPERATURE,
    "cover_deficit": "Choose a model that reads the cover",
    **dict.fromkeys(
        ("surface_chloride", "initial_chloride", "convection_depth"), _BUILT_IN_CHLORIDE
    ),
    "carbonation_rate": "Choose `initiation_time: {model: carbonation_root_time}`",
    **dict.fromkeys(("inverse_carbonation_resistance", "co2"), _BUILT_IN_CARBONATION),
}
_HARMFUL_TO_A_SLAB = {"pitting_factor": "Choose `flexural_capacity: {model: pitting}`"}
_HARMFUL_IN_AIR = dict.fromkeys(
    ("fly_ash", "slag"), "Choose the preset's binder or a resistance that is measured on that mix"
)


def _what_makes_it_count(name: str, resolver: Resolver, needs: Needs) -> str:
    """The cure for an unused input that could shorten the life, and nothing for any other."""
    is_calculated = any(model.quantity == "initiation_time" for model in needs.models)
    harmful = dict(_HARMFUL) if is_calculated else {}
    harmful |= _HARMFUL_TO_A_SLAB if "flexural_capacity" in needs.inputs else {}
    for settled, by in (
        ("crack_factor", "cracked_share"),
        ("calcium_chloride", "initial_chloride"),
    ):
        if resolver.written(by):
            harmful.pop(settled, None)
    if is_calculated and "surface_chloride" not in needs.inputs:
        harmful["temperature"] = "Allow for the climate in the concrete's own values"
    if resolver.presets and "binder" in resolver.base["preset"] and is_calculated:
        harmful["humidity"] = "Add the `curing_time`, so that carbonation is calculated too"
    if resolver.presets and "inverse_carbonation_resistance" in needs.inputs:
        harmful |= _HARMFUL_IN_AIR
    return harmful.get(name, "") if resolver.catalogue.is_built_in(name) else ""


def check_idle(
    resolver: Resolver, needs: Needs, observations: PerCell[Observations]
) -> list[Notice]:
    """Refuse an idle dimension, and an idle input that could shorten the life. Warn of others."""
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
    notices = [
        dimension.place.notice("cases_set_nothing")
        for axis, dimension in enumerate(resolver.dimensions)
        if not dimension.touches and len(dimension) > 1 and observations.ids.shape[axis] == 1
    ]
    for name in quantities:
        if (name in idle or name in needs.flattened) and (written := resolver.written(name)):
            place = next(iter(written[0].values())).place
            if name not in idle:
                notices += _check_unused_scatter(name, place, resolver, needs)
                continue
            if all(map(partial(_changes_nothing, quantities[name]), resolver.input(name).distinct)):
                continue
            if all(setting.from_preset for settings in written for setting in settings.values()):
                continue
            if cure := _what_makes_it_count(name, resolver, needs):
                said = f"no model of this study uses {name}, which could shorten the life. {cure}"
                resolver.data.reader.refuse_slip(name, place, f"{said}, or remove it.")
            if name in resolver.data.reader.assumed:
                continue
            notices.append(place.notice("input_unused", name=name))
    return notices


def _check_unused_scatter(
    name: str, place: Place, resolver: Resolver, needs: Needs
) -> list[Notice]:
    """Scatter that a table would pass on is refused. One that only converts a unit is warned of."""
    tabled = [other for other in needs.inputs if any(name in i.over for i in needs.given(other))]
    if not tabled:
        return [place.notice("scatter_unused", name=name)]
    cure = f"Give {name} a fixed value, and put its scatter into the cv of {tabled[0]}."
    said = f"only the mean of {name} is used, not its scatter, since a table is read at it."
    resolver.data.reader.refuse_slip(name, place, f"{said} {cure}")
    return []


def _changes_nothing(quantity: Quantity, given: Input | None) -> bool:
    """Whether it only says that an effect is off, which holds for a model that lacks the effect."""
    if given and given.model:
        return quantity.is_choice and given == default_input(quantity)
    return not given or (given.is_zero and 0 in (quantity.default, quantity.neutral))
