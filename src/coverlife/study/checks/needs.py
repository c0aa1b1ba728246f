"""Which inputs and models each cell needs, and which are missing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from coverlife.notices import Place, StudyError
from coverlife.physics import treatment
from coverlife.physics.chloride_units import conversion
from coverlife.physics.declare import Model, Step
from coverlife.study.cell import Cell
from coverlife.study.grid.dates import treatment_ages
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input
from coverlife.study.observations.observation import Observation, Observations

Inputs = dict[str, PerCell[Input | None]]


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
    observed: dict[Observation, set[str]] = field(default_factory=dict)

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
        if model := self.cell.model_of(name):
            if not isinstance(model, Step):
                asker = model.title
                self.models[catalogue.models[name][model.name]] = None
                self._need_exposure(model, asker)
            self._need_arguments(model, (*path, name), asker)
        self.used.add(name)

    def need_observed(self, observation: Observation) -> set[str]:
        """Returns the inputs that decide what it finds."""
        cell = self.cell.observed_on(observation.geometry, observation.reads_single_spots)
        observed, asker = CellNeeds(self.resolver, cell, self.index, self.place), observation.title
        for name in observation.needs(cell):
            observed.need(name, (), asker)
            given = cell.get(name)
            if given and given.monthly:
                raise observation.place.error(f"{name} is monthly, and has no one value to read.")
            if observation.basis and given and given.basis:
                observed._need_conversion(name, given.basis, observation.basis)
        if observation.geometry not in (None, "face") and "geometry" not in observed.used:
            raise observation.place.error(f"its geometry cannot act on {asker}. Remove it.")
        # The study's own shape is used or not by the study's own models.
        self.used |= observed.used - {"geometry"}
        self.at_mean |= observed.at_mean
        self.models |= {model: None for model in observed.models if model.quantity != "geometry"}
        self.missing = observed.missing | self.missing
        return observed.used

    def _need_exposure(self, model: Model, asker: str) -> None:
        """What is written counts as used even where it changes nothing, as `face` does."""
        names = ["geometry", "build_up_time", "barrier_efficiency"] if model.clock else []
        if model.clock or model.front:
            of_treatment = ["cracked_share", *treatment.SWITCHES]
            of_treatment += ["treatment_delay"] if self.cell.is_treated else []
            # In every option, so that they all share one untreated structure.
            of_treatment += ["bar_diameter"] if self.resolver.written("replaced_depth") else []
            names += filter(self.resolver.catalogue.is_built_in, of_treatment)
        for name in names:
            if self.cell.get(name) and self.resolver.settings(name, self.index):
                self.need(name, (), asker)

    def _need_mean(self, name: str) -> None:
        given = self.cell[name]
        assert given
        self.at_mean.add(name)
        for over in given.over:
            self._need_mean(over)

    def _need_arguments(self, model: Model, path: tuple[str, ...], asker: str) -> None:
        for name in self.cell.read_by(model):
            self.need(name, path, asker)
        for valid in model.valid:
            self.need(valid.quantity, path, asker)
        unit = self.cell.chloride_unit(model)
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
                    f"what converts them, as in `{mass}: {example}`.",
                    lacks=[mass],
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
    resolver: Resolver,
    wanted: Mapping[str, str],
    observations: PerCell[Observations],
    place: Place,
    refuse_early: Callable[[CellNeeds], None],
    at_mean: Sequence[str] = (),
) -> Needs:
    """`wanted` maps each quantity to compute to the part of the study that asks for it.

    `refuse_early` sees each kind of cell first, so that no input is asked for in vain. Of the
    inputs in `at_mean`, the mean is read wherever they are given.
    """
    inputs = {name: resolver.input(name) for name in resolver.catalogue.quantities}
    inputs |= treatment_ages(resolver)
    kinds, examples = _kinds_of_cell(list(inputs.values()), observations.ids)
    walks = []
    for index in examples:
        cell = Cell(resolver.catalogue, {name: v.at(index) for name, v in inputs.items()})
        walk = CellNeeds(resolver, cell, index, place)
        refuse_early(walk)
        for name, asker in wanted.items():
            walk.need(name, (), asker)
        walk.asked = frozenset(walk.used)
        walk.at_mean |= {name for name in at_mean if cell.mean(name)}
        walk.observed = {item: walk.need_observed(item) for item in observations.at(index)}
        if walk.missing:
            raise StudyError(*(place.problem(said, [name]) for name, said in walk.missing.items()))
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
            varies = any(given and given.varies for given in per_cell.distinct)
            if varies and not any(drawn) and name not in at_mean:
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
