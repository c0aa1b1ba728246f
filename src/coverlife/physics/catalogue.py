"""All the quantities, models and limit states that a study may name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from types import ModuleType
from typing import TypeVar

from coverlife.physics import (
    bridge,
    build_up,
    carbonation,
    corrosion_rate,
    cracking,
    diffusivity,
    initiation,
    quantities,
    shapes,
    surface_chloride,
)
from coverlife.physics.declare import LimitState, Model, Quantity, Step, declared

STAGES = (
    surface_chloride,
    diffusivity,
    initiation,
    shapes,
    build_up,
    carbonation,
    corrosion_rate,
    cracking,
    bridge,
)

T = TypeVar("T")

# What a model on a clock reads besides its own arguments, where the study gives it.
EXPOSURE = ("geometry", "column_diameter", "build_up", *build_up.INPUTS)

# The sample has this many columns for quantities. Sobol' indices draw again from as many more,
# and the factors of uncertain inputs take the same two sets again.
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

    def without(self, name: str) -> "Catalogue":
        """Less a quantity or step, and all that is computed from it."""
        gone = set(EXPOSURE if name in EXPOSURE else [name])
        nodes = [*self.steps.values(), *(s.model for s in self.limit_states.values() if s.model)]
        while more := {n.quantity for n in nodes if gone.intersection(n.arguments)} - gone:
            gone |= more

        def kept(items: Mapping[str, T]) -> dict[str, T]:
            return {key: item for key, item in items.items() if key not in gone}

        def stripped(model: Model) -> Model:
            return replace(model, clock=None) if {model.clock, "geometry"} & gone else model

        models = {
            quantity: {k: stripped(m) for k, m in own.items() if gone.isdisjoint(m.arguments)}
            for quantity, own in kept(self.models).items()
        }
        states = {key: s for key, s in self.limit_states.items() if s.event not in gone}
        return Catalogue(
            kept(self.quantities), models, kept(self.steps), states, kept(self.columns)
        )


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
