"""Which inputs and models each cell needs, and which are missing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from coverlife.errors import Place
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.chloride_units import conversion
from coverlife.physics.declare import Model, Step
from coverlife.physics.ingress import in_any_exposure
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input

Cell = Mapping[str, Input | None]
Inputs = dict[str, PerCell[Input | None]]


def model_of(catalogue: Catalogue, cell: Cell, name: str) -> Model | None:
    """What computes a quantity or step in this cell, if it is not simply given."""
    if name in catalogue.steps:
        return catalogue.steps[name]
    given = cell[name]
    model = catalogue.models[name][given.model] if given and given.model else None
    return in_any_exposure(model) if model and model.clock and exposed_by(cell) else model


def exposed_by(cell: Cell) -> list[str]:
    """The inputs that make this cell more than a bare face under a constant surface."""
    shape = cell.get("geometry")
    found = ["geometry"] if shape and shape.model != "face" else []
    sizes = ("build_up_time", "barrier_efficiency")
    return found + [name for name in sizes if (given := cell.get(name)) and not given.is_zero]


def read_by(model: Model, cell: Cell) -> list[str]:
    """A model's arguments, less those that are missing and would have no effect."""

    def moot(name: str) -> bool:
        switch = cell.get(model.moot.get(name, ""))
        return bool(switch and switch.is_zero and not cell.get(name))

    return [name for name in model.arguments if not moot(name)]


def chloride_unit(model: Model, cell: Cell) -> str | None:
    """The one unit in which a model gets its chloride arguments."""
    given = (cell.get(name) for name in model.arguments)
    return model.chloride_unit or next((item.basis for item in given if item and item.basis), None)


@dataclass
class CellNeeds:
    """Follows one cell's graph down from what is asked of it."""

    resolver: Resolver
    cell: Cell
    index: Index
    place: Place
    used: set[str] = field(default_factory=set)
    at_mean: set[str] = field(default_factory=set)  # read by a table or a conversion
    models: dict[Model, None] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)

    def need(self, name: str, path: tuple[str, ...], asker: str) -> None:
        catalogue = self.resolver.catalogue
        if name in path:
            loop = " → ".join((*path[path.index(name) :], name))
            raise self.place.error(f"the models form a loop: {loop}. Give one of these a value.")
        if name in self.used:
            return
        if name not in catalogue.steps:
            given = self.cell[name]
            if given is None:
                self.missing.setdefault(name, self._missing(name, asker))
                return
            for over in given.over:
                self._need_mean(over)
        if model := model_of(catalogue, self.cell, name):
            if not isinstance(model, Step):
                asker = model.title
                self.models[catalogue.models[name][model.name]] = None
                self._need_exposure(model, asker)
            self._need_arguments(model, (*path, name), asker)
        self.used.add(name)

    def _need_exposure(self, model: Model, asker: str) -> None:
        """What is written counts as used even where it changes nothing, as `face` does."""
        for name in ("geometry", "build_up_time", "barrier_efficiency") if model.clock else ():
            if self.resolver.settings(name, self.index):
                self.need(name, (), asker)

    def _need_mean(self, name: str) -> None:
        given = self.cell[name]
        assert given
        self.at_mean.add(name)
        for over in given.over:
            self._need_mean(over)

    def _need_arguments(self, model: Model, path: tuple[str, ...], asker: str) -> None:
        for name in read_by(model, self.cell):
            self.need(name, path, asker)
        for valid in model.valid:
            self.need(valid.quantity, path, asker)
        unit = chloride_unit(model, self.cell)
        for name in model.arguments:
            given = self.cell.get(name)
            if given and given.monthly and not model.takes_monthly:
                raise self.place_of(name).error(f"{asker} takes no monthly values. Give one.")
            if given and given.basis and unit:
                self._need_conversion(name, given.basis, unit)

    def _need_conversion(self, name: str, source: str, target: str) -> None:
        def mean_of(mass: str) -> float:
            given = self.cell[mass]
            if given is None or not given.mean:
                example = self.resolver.catalogue.quantities[mass].example
                raise self.place_of(name).error(
                    f"{name} is in {source} and meets chloride in {target}. Use one unit, or add "
                    f"what converts them, as in `{mass}: {example}`."
                )
            self._need_mean(mass)
            return given.mean

        conversion(source, target, mean_of)

    def place_of(self, name: str) -> Place:
        settings = self.resolver.settings(name, self.index)
        return next(iter(settings.values())).place if settings else self.place

    def _missing(self, name: str, asker: str) -> str:
        catalogue = self.resolver.catalogue
        quantity, models = catalogue.quantities[name], list(catalogue.models_of(name))
        ways = [f"`{name}: {quantity.example}`"] if quantity.example else []
        ways += [f"`{name}: {{model: {models[0]}}}`"] if models else []
        cure = f", as in {' or '.join(ways)}" if ways else f", in {quantity.unit}"
        return f"{name} is missing, and {asker} needs it. Add it{cure}."


@dataclass(frozen=True)
class Needs:
    inputs: Inputs  # None in the cells that do not use an input
    models: Mapping[Model, NDArray[np.bool_]]  # where each model is used
    flattened: list[str]  # random inputs of which only the mean is read
    kinds: list[CellNeeds]  # one cell for each shape of graph

    def means(self, name: str) -> NDArray[np.float64]:
        """Over the grid; NaN where an input is unused, or a model gives it."""
        return self.inputs[name].map(lambda given: given and given.mean).array()

    def given(self, name: str) -> list[Input]:
        """The forms that an input takes in the cells that use it."""
        return [item for item in self.inputs[name].distinct if item] if name in self.inputs else []


def trace_needs(resolver: Resolver, wanted: Mapping[str, str], place: Place) -> Needs:
    """`wanted` maps each quantity to compute to the part of the study that asks for it."""
    inputs = {name: resolver.input(name) for name in resolver.catalogue.quantities}
    kinds, examples = _kinds_of_cell(list(inputs.values()), len(resolver.dimensions))
    walks = []
    for index in examples:
        walk = CellNeeds(resolver, {name: v.at(index) for name, v in inputs.items()}, index, place)
        for name, asker in wanted.items():
            walk.need(name, (), asker)
        if walk.missing:
            raise place.error("\n  ".join(walk.missing.values()))
        walks.append(walk)

    def where(flags: list[bool]) -> NDArray[np.bool_]:
        return np.asarray(np.array(flags)[kinds])

    used: Inputs = {}
    flattened = []
    for name, per_cell in inputs.items():
        drawn, read = [name in w.used for w in walks], [name in w.at_mean for w in walks]
        if any(drawn) or any(read):
            means = per_cell.map(lambda i: i and Input(i.mean, basis=i.basis, over=i.over))
            used[name] = per_cell.where(where(drawn), means).only_where(where(drawn) | where(read))
            if not any(drawn) and any(given and given.scatter for given in per_cell.distinct):
                flattened.append(name)
    models = dict.fromkeys(model for walk in walks for model in walk.models)
    return Needs(
        used, {m: where([m in walk.models for walk in walks]) for m in models}, flattened, walks
    )


def _kinds_of_cell(
    inputs: Sequence[PerCell[Input | None]], dimensions: int
) -> tuple[NDArray[np.intp], list[Index]]:
    """Number the cells by the shape of their graph, and give one cell of each kind."""
    kinds = np.zeros((1,) * dimensions, np.intp)
    for per_cell in inputs:
        if len(per_cell.distinct) > 1:
            own = per_cell.map(
                lambda i: i and (i.model, i.basis, i.over, bool(i.monthly), bool(i.mean), i.is_zero)
            )
            combined = kinds * len(own.distinct) + own.ids
            kinds = np.unique(combined, return_inverse=True)[1].reshape(combined.shape)
    firsts = np.unique(kinds, return_index=True)[1]
    return kinds, [tuple(map(int, np.unravel_index(i, kinds.shape))) for i in firsts]
