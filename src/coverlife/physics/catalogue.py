"""All the quantities and models that a study may name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import TypeVar

from coverlife.physics import (
    bridge,
    corrosion_rate,
    cracking,
    diffusivity,
    initiation,
    quantities,
    surface_chloride,
)
from coverlife.physics.declare import Model, Quantity, Step

STAGES = (surface_chloride, diffusivity, initiation, corrosion_rate, cracking, bridge)

# What each limit state is read from. Collapse has a probability for each sample, not a time.
EVENT_TIMES = {"initiation": "initiation_time", "cracking": "cracking_time"}
LIMIT_STATES = EVENT_TIMES | {"collapse": "collapse"}

# The sample has this many columns for quantities. Sobol' indices draw again from as many more.
COLUMNS = 128
RESERVED_COLUMNS = 96  # for built-in quantities; those of plugins follow, by name

T = TypeVar("T")


@dataclass(frozen=True)
class Catalogue:
    quantities: Mapping[str, Quantity]
    models: Mapping[str, Mapping[str, Model]]
    steps: Mapping[str, Step]
    columns: Mapping[str, int]  # each quantity's own column of the sample

    def models_of(self, quantity: str) -> Mapping[str, Model]:
        return self.models.get(quantity, {})


def declared(kind: type[T], modules: Iterable[ModuleType]) -> list[T]:
    found = (item for module in modules for item in vars(module).values())
    return list(dict.fromkeys(item for item in found if isinstance(item, kind)))


@cache
def built_in() -> Catalogue:
    models: dict[str, dict[str, Model]] = {}
    steps = {}
    for item in declared(Model, STAGES):
        if isinstance(item, Step):
            steps[item.name] = item
        else:
            models.setdefault(item.quantity, {})[item.name] = item
    by_name = {quantity.name: quantity for quantity in quantities.QUANTITIES}
    return Catalogue(by_name, models, steps, {name: i for i, name in enumerate(by_name)})
