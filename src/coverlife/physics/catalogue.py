"""All the quantities, models and limit states that a study may name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from types import ModuleType
from typing import TypeVar

from coverlife.physics import (
    both_attacks,
    bridge,
    build_up,
    carbonation,
    corrosion_rate,
    cracking,
    diffusivity,
    initiation,
    shapes,
    surface_chloride,
    treatment,
)
from coverlife.physics.declare import LimitState, Model, Quantity, Step, declared
from coverlife.physics.quantities import QUANTITIES

STAGES = (
    surface_chloride,
    diffusivity,
    initiation,
    shapes,
    build_up,
    carbonation,
    both_attacks,
    treatment,
    corrosion_rate,
    cracking,
    bridge,
)

T = TypeVar("T")

# What a model on a clock reads besides its own arguments, where the study gives it.
EXPOSURE = ("geometry", "column_diameter", "build_up", *build_up.INPUTS)

# A plugin that takes one of the first names does away with all of the second.
_TOGETHER = (
    (EXPOSURE, EXPOSURE),
    ((*treatment.INPUTS, *treatment.CRACKS), treatment.INPUTS),
    (treatment.CRACKS, treatment.CRACKS),
)

PLUGIN_COLUMNS = range(96, 128)


@dataclass(frozen=True)
class Catalogue:
    quantities: Mapping[str, Quantity]
    models: Mapping[str, Mapping[str, Model]]
    steps: Mapping[str, Step]
    limit_states: Mapping[str, LimitState]
    columns: Mapping[str, int]  # each quantity's own column of the sample

    def models_of(self, quantity: str) -> Mapping[str, Model]:
        return self.models.get(quantity, {})

    def is_built_in(self, name: str) -> bool:
        """Whether a quantity has its usual meaning, and not that of a plugin."""
        return name in self.columns and self.columns[name] not in PLUGIN_COLUMNS

    def without(self, name: str) -> "Catalogue":
        """Less a quantity or step, and all that is computed from it."""
        gone = {name}.union(*(group for causes, group in _TOGETHER if name in causes))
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
        quantities = {
            key: q if q.default_model in models.get(key, ()) else replace(q, default_model=None)
            for key, q in kept(self.quantities).items()
        }
        return Catalogue(quantities, models, kept(self.steps), states, kept(self.columns))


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
    clocks = (model.clock for model in models["initiation_time"].values() if model.clock)
    steps |= treatment.layer_steps(clocks, steps)
    by_name = {quantity.name: quantity for quantity in QUANTITIES.values()}
    columns = {quantity.name: column for column, quantity in QUANTITIES.items()}
    states = {state.name: state for state in declared(LimitState, STAGES)}
    return Catalogue(by_name, models, steps, states, columns)
