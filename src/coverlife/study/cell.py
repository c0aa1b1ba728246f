"""One cell of the grid: its inputs, and the models that they choose."""

from collections.abc import Iterable, Mapping

from coverlife.physics import build_up, treatment
from coverlife.physics.both_attacks import or_by_carbonation
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import Model
from coverlife.physics.situations import Situation, in_situation
from coverlife.physics.treated_ingress import LATEST
from coverlife.study.inputs.factors import ON_CV, Factor
from coverlife.study.inputs.input import Input, default_input

_PLAIN = Situation()


def may_pass_bars(replaced_depth: Input | None, bar_diameter: Input | None) -> bool:
    """Whether concrete may be replaced past the bar at a spot of little enough cover."""
    if not replaced_depth or replaced_depth.is_zero:
        return False
    bar = bar_diameter or Input(treatment.USUAL_BAR)
    if replaced_depth.varies or bar.varies or replaced_depth.mean is None or bar.mean is None:
        return True
    return replaced_depth.mean > bar.mean


class Cell(dict[str, Input | None]):
    """The inputs by name; None for one that this cell does not use.

    A treated spot is stepped in time up to the age `followed`.
    """

    def __init__(
        self, catalogue: Catalogue, inputs: Mapping[str, Input | None], followed: float = LATEST
    ) -> None:
        super().__init__(inputs)
        self.catalogue, self.followed = catalogue, followed

    def mean(self, name: str) -> float:
        """0 where the input is missing, or a model gives it."""
        given = self.get(name)
        return (given and given.mean) or 0.0

    def factors(self) -> dict[str, Factor]:
        """All that is uncertain: the levels, and then the scatters."""
        named = ((name + end, given) for end in ("", ON_CV) for name, given in self.items())
        return {name: own for name, given in named if given and (own := given.factor(name)).cv}

    def model_of(self, name: str) -> Model | None:
        """What computes a quantity or step, if it is not simply given."""
        if name in self.catalogue.steps:
            return self.catalogue.steps[name]
        given = self.get(name)
        model = self.catalogue.models[name][given.model] if given and given.model else None
        if model and (model.clock or model.front) and (own := self.situation(model)) != _PLAIN:
            model = in_situation(model, own, self.followed)
        if model and model.clock and self.has_both_attacks:
            return or_by_carbonation(model)
        return model

    @property
    def has_both_attacks(self) -> bool:
        return bool(self.get("carbonation_time")) and self.catalogue.is_built_in("carbonation_time")

    def situation(self, model: Model) -> Situation:
        exposed = bool(model.clock and self.exposure())
        if not (found := self.switched_on(("cracked_share", *treatment.SWITCHES))):
            return Situation(exposed) if exposed else _PLAIN
        layered = any(name in found for name in treatment.LAYER)
        coated, sealed = any(name in found for name in treatment.COATS), "sealed_share" in found
        read = set(found)
        if coated or (sealed and self.get("coating_life")):
            read.add("coating_life")
        if "coating_cover" in found and self._ages(model):
            read.add("coating_reference_age")
        unread = frozenset(treatment.COATING) - read
        return Situation(exposed, "cracked_share" in found, layered, coated, sealed, unread)

    def _ages(self, model: Model) -> bool:
        """Whether the rate of the model's clock falls with age."""
        clock = self.catalogue.steps.get(model.clock or "")
        return bool(clock and "ageing_exponent" in self.switched_on(clock.arguments))

    def switched_on(self, names: Iterable[str]) -> list[str]:
        """Those of these built-in inputs that can exceed 0."""
        found = (name for name in names if (given := self.get(name)) and not given.is_zero)
        return [name for name in found if self.catalogue.is_built_in(name)]

    @property
    def is_treated(self) -> bool:
        return bool(self.switched_on(treatment.SWITCHES))

    @property
    def makes_good(self) -> bool:
        """Whether its treatment may replace the concrete past some bars."""
        built_in = self.catalogue.is_built_in("replaced_depth")
        return built_in and may_pass_bars(self.get("replaced_depth"), self.get("bar_diameter"))

    def untreated(self) -> "Cell":
        has_one = self.get("treatment_age") or any(map(self.get, treatment.SWITCHES))
        known = has_one and self.catalogue.is_built_in("treatment_age")
        return self._without(treatment.INPUTS) if known else self

    def sound(self) -> "Cell":
        """The spots that have no crack."""
        return self._without(treatment.CRACKS) if self.switched_on(["cracked_share"]) else self

    def _without(self, names: tuple[str, ...]) -> "Cell":
        kept = {name: None if name in names else given for name, given in self.items()}
        return Cell(self.catalogue, kept, self.followed)

    def exposure(self) -> list[str]:
        """The inputs that make it more than a bare face under a constant surface chloride."""
        shape = self.get("geometry")
        found = ["geometry"] if shape and shape.model != "face" else []
        sizes = ("build_up_time", "barrier_efficiency")
        return found + [name for name in sizes if (given := self.get(name)) and not given.is_zero]

    def ingress(self, clock: str) -> list[str]:
        """The steps that make up its Ingress."""
        return [clock, "geometry", "build_up"] if self.exposure() else [clock]

    def observed_on(self, geometry: str | None, single_spots: bool) -> "Cell":
        """As an observation saw it: untreated, and by default on a face or its own column.

        Single spots are chosen away from cracks.
        """
        cell = (self.sound() if single_spots else self).untreated()
        if "build_up" not in self.catalogue.steps:  # a plugin has taken these names
            return cell
        own, quantities = self.get("geometry"), self.catalogue.quantities
        usual = "column" if own and own.model == "column" else "face"
        filled = {n: self.get(n) or default_input(quantities[n]) for n in build_up.INPUTS}
        return Cell(self.catalogue, {**cell, **filled, "geometry": Input(model=geometry or usual)})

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
