"""All the quantities, models and limit states that a study may name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import ModuleType

from coverlife.physics import (
    bridge,
    corrosion_rate,
    cracking,
    diffusivity,
    initiation,
    quantities,
    surface_chloride,
)
from coverlife.physics.declare import LimitState, Model, Quantity, Step, declared

STAGES = (surface_chloride, diffusivity, initiation, corrosion_rate, cracking, bridge)

# The sample has this many columns for quantities. Sobol' indices draw again from as many more.
COLUMNS = 128
RESERVED_COLUMNS = 96  # for built-in quantities; those of plugins follow, by name


@dataclass(frozen=True)
class Catalogue:
    quantities: Mapping[str, Quantity]
    models: Mapping[str, Mapping[str, Model]]
    steps: Mapping[str, Step]
    limit_states: Mapping[str, LimitState]
    columns: Mapping[str, int]  # each quantity's own column of the sample

    def models_of(self, quantity: str) -> Mapping[str, Model]:
        return self.models.get(quantity, {})


def models_in(modules: Sequence[ModuleType]) -> list[Model]:
    own = [state.model for state in declared(LimitState, modules) if state.model]
    return declared(Model, modules) + own


@cache
def built_in() -> Catalogue:
    models: dict[str, dict[str, Model]] = {}
    steps = {}
    for item in models_in(STAGES):
        if isinstance(item, Step):
            steps[item.name] = item
        else:
            models.setdefault(item.quantity, {})[item.name] = item
    by_name = {quantity.name: quantity for quantity in quantities.QUANTITIES}
    columns = {name: i for i, name in enumerate(by_name)}
    states = {state.name: state for state in declared(LimitState, STAGES)}
    # These count down, so that a new quantity moves none of them.
    for i, state in enumerate((state for state in states.values() if state.model), 1):
        by_name[state.event], columns[state.event] = state.quantity, RESERVED_COLUMNS - i
    return Catalogue(by_name, models, steps, states, columns)
