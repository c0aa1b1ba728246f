"""Which inputs and models each cell needs, and which are missing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from coverlife.errors import Place, StudyError
from coverlife.physics import build_up
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.chloride_units import conversion
from coverlife.physics.declare import Model, Step
from coverlife.physics.ingress import in_any_exposure
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input, default_input
from coverlife.study.observations.kinds import PROFILE, Count, Measured, Observation, Observations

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


def observed_cell(catalogue: Catalogue, cell: Cell, observation: Observation) -> Cell:
    """The cell with the shape where the observation was made: a face, or else its own column."""
    own = cell.get("geometry")
    if "build_up" not in catalogue.steps:  # a plugin has taken these names
        return cell
    usual = "column" if own and own.model == "column" else "face"
    defaults = {name: default_input(catalogue.quantities[name]) for name in build_up.INPUTS}
    filled = {name: cell.get(name) or given for name, given in defaults.items()}
    return {**cell, **filled, "geometry": Input(model=observation.geometry or usual)}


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


def observed_names(catalogue: Catalogue, cell: Cell, observation: Measured | Count) -> list[str]:
    """The quantities and steps that say what an observation should find."""
    if isinstance(observation, Count):
        return [catalogue.limit_states[observation.state].event]
    if observation.quantity in catalogue.quantities:
        return [
            observation.quantity,
            *["initiation_time"] * (observation.quantity == "corrosion_rate"),
        ]
    model, cores = model_of(catalogue, cell, "initiation_time"), observation.quantity == PROFILE
    if not model or not (source := model.clock if cores else model.front):
        raise observation.place.error(
            f"{model.title if model else 'a given initiation_time'} says nothing of "
            f"{observation.title}. Choose a built-in model of "
            f"{'chloride ingress' if cores else 'carbonation'}, or give the observation a `case`."
        )
    exposure = ["geometry", "build_up"] if exposed_by(cell) else []
    return [source, "surface_chloride", "initial_chloride", *exposure] if cores else [source]


@dataclass
class CellNeeds:
    """Follows one cell's graph down from what is asked of it."""

    resolver: Resolver
    cell: Cell
    index: Index
    place: Place
    used: set[str] = field(default_factory=set)
    asked: frozenset[str] = frozenset()  # what the results use, before any observation's needs
    at_mean: set[str] = field(default_factory=set)  # read by a table or a conversion
    models: dict[Model, None] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    observed: dict[Measured | Count, set[str]] = field(default_factory=dict)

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

    def need_observed(self, observation: Measured | Count) -> set[str]:
        """Returns the inputs that decide what it finds."""
        cell = observed_cell(self.resolver.catalogue, self.cell, observation)
        own, asker = CellNeeds(self.resolver, cell, self.index, self.place), observation.title
        names = observed_names(self.resolver.catalogue, cell, observation)
        for name in names:
            own.need(name, (), asker)
            given = cell.get(name)
            if given and given.monthly:
                raise observation.place.error(f"{name} is monthly, and has no one value to read.")
            if isinstance(observation, Measured) and observation.basis and given and given.basis:
                own._need_conversion(name, given.basis, observation.basis)
        if observation.geometry not in (None, "face") and "geometry" not in own.used:
            raise observation.place.error(f"its geometry cannot act on {asker}. Remove it.")
        # The study's own shape is used or not by the study's own models.
        self.used |= own.used - {"geometry"}
        self.at_mean |= own.at_mean
        self.models |= {model: None for model in own.models if model.quantity != "geometry"}
        self.missing = own.missing | self.missing
        return own.used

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


def trace_needs(
    resolver: Resolver, wanted: Mapping[str, str], observations: PerCell[Observations], place: Place
) -> Needs:
    """`wanted` maps each quantity to compute to the part of the study that asks for it."""
    inputs = {name: resolver.input(name) for name in resolver.catalogue.quantities}
    kinds, examples = _kinds_of_cell(list(inputs.values()), observations.ids)
    walks = []
    for index in examples:
        walk = CellNeeds(resolver, {name: v.at(index) for name, v in inputs.items()}, index, place)
        for name, asker in wanted.items():
            walk.need(name, (), asker)
        walk.asked = frozenset(walk.used)
        walk.observed = {item: walk.need_observed(item) for item in observations.at(index)}
        if walk.missing:
            raise StudyError("\n".join(str(place.error(line)) for line in walk.missing.values()))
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
            if not any(drawn) and any(given and given.varies for given in per_cell.distinct):
                flattened.append(name)
    models = dict.fromkeys(model for walk in walks for model in walk.models)
    return Needs(
        used, {m: where([m in walk.models for walk in walks]) for m in models}, flattened, walks
    )


def _kinds_of_cell(
    inputs: Sequence[PerCell[Input | None]], kinds: NDArray[np.intp]
) -> tuple[NDArray[np.intp], list[Index]]:
    """Number the cells further by the shape of their graph, and give one cell of each kind."""
    for per_cell in inputs:
        if len(per_cell.distinct) > 1:
            own = per_cell.map(
                lambda i: i and (i.model, i.basis, i.over, bool(i.monthly), bool(i.mean), i.is_zero)
            )
            combined = kinds * len(own.distinct) + own.ids
            kinds = np.unique(combined, return_inverse=True)[1].reshape(combined.shape)
    firsts = np.unique(kinds, return_index=True)[1]
    return kinds, [tuple(map(int, np.unravel_index(i, kinds.shape))) for i in firsts]
