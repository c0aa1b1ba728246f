"""One cell of the grid: its inputs, and the models that they choose."""

from collections.abc import Mapping

from coverlife.physics import build_up
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import Model
from coverlife.physics.ingress import in_any_exposure
from coverlife.study.inputs.input import Input, default_input


class Cell(dict[str, Input | None]):
    """The inputs by name; None for one that this cell does not use."""

    def __init__(self, catalogue: Catalogue, inputs: Mapping[str, Input | None]) -> None:
        super().__init__(inputs)
        self.catalogue = catalogue

    def mean(self, name: str) -> float:
        """0 where the input is missing, or a model gives it."""
        given = self.get(name)
        return (given and given.mean) or 0.0

    def uncertainties(self) -> dict[str, float]:
        return {name: i.uncertainty for name, i in self.items() if i and i.uncertainty}

    def model_of(self, name: str) -> Model | None:
        """What computes a quantity or step, if it is not simply given."""
        if name in self.catalogue.steps:
            return self.catalogue.steps[name]
        given = self.get(name)
        model = self.catalogue.models[name][given.model] if given and given.model else None
        return in_any_exposure(model) if model and model.clock and self.exposure() else model

    def exposure(self) -> list[str]:
        """The inputs that make it more than a bare face under a constant surface chloride."""
        shape = self.get("geometry")
        found = ["geometry"] if shape and shape.model != "face" else []
        sizes = ("build_up_time", "barrier_efficiency")
        return found + [name for name in sizes if (given := self.get(name)) and not given.is_zero]

    def ingress(self, clock: str) -> list[str]:
        """The steps that make up its Ingress."""
        return [clock, "geometry", "build_up"] if self.exposure() else [clock]

    def observed_on(self, geometry: str | None) -> "Cell":
        """With the shape where an observation was made: by default a face, or its own column."""
        if "build_up" not in self.catalogue.steps:  # a plugin has taken these names
            return self
        own, quantities = self.get("geometry"), self.catalogue.quantities
        usual = "column" if own and own.model == "column" else "face"
        filled = {n: self.get(n) or default_input(quantities[n]) for n in build_up.INPUTS}
        return Cell(self.catalogue, {**self, **filled, "geometry": Input(model=geometry or usual)})

    def read_by(self, model: Model) -> list[str]:
        """A model's arguments, less those that are missing and would have no effect."""

        def moot(name: str) -> bool:
            switch = self.get(model.moot.get(name, ""))
            return bool(switch and switch.is_zero and not self.get(name))

        return [name for name in model.arguments if not moot(name)]

    def chloride_unit(self, model: Model) -> str | None:
        """The one unit in which a model gets its chloride arguments."""
        given = map(self.get, model.arguments)
        return model.chloride_unit or next((i.basis for i in given if i and i.basis), None)
