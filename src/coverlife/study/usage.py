"""Which inputs and models each cell needs, and what is missing, idle or out of range."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from coverlife.errors import Place
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.chloride_units import conversion
from coverlife.physics.declare import EVIDENCE, Model, Step, Valid
from coverlife.study.cells import Index, Resolver, Varying
from coverlife.study.fields import describe_range
from coverlife.study.inputs import Input

Cell = Mapping[str, Input | None]
Inputs = dict[str, Varying[Input | None]]


def model_of(catalogue: Catalogue, cell: Cell, name: str) -> Model | None:
    if name in catalogue.steps:
        return catalogue.steps[name]
    given = cell[name]
    return catalogue.models[name][given.model] if given and given.model else None


def chloride_unit(model: Model, cell: Cell) -> str | None:
    """The one unit in which a model gets its chloride arguments."""
    given = (cell.get(name) for name in model.arguments)
    return model.chloride_unit or next((item.basis for item in given if item and item.basis), None)


@dataclass
class _Walk:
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
                self.models[model] = None
            self._need_arguments(model, (*path, name), asker)
        self.used.add(name)

    def _need_mean(self, name: str) -> None:
        given = self.cell[name]
        assert given
        self.at_mean.add(name)
        for over in given.over:
            self._need_mean(over)

    def _need_arguments(self, model: Model, path: tuple[str, ...], asker: str) -> None:
        for name in model.arguments:
            self.need(name, path, asker)
        for valid in model.valid:
            self.need(valid.quantity, path, asker)
        unit = chloride_unit(model, self.cell)
        for name in model.arguments:
            given = self.cell.get(name)
            if given and given.monthly and not model.takes_monthly:
                raise self._place_of(name).error(f"{asker} takes no monthly values. Give one.")
            if given and given.basis and unit:
                self._need_conversion(name, given.basis, unit)

    def _need_conversion(self, name: str, source: str, target: str) -> None:
        def mean_of(mass: str) -> float:
            given = self.cell[mass]
            if given is None or not given.mean:
                example = self.resolver.catalogue.quantities[mass].example
                raise self._place_of(name).error(
                    f"{name} is in {source} and meets chloride in {target}. Use one unit, or add "
                    f"what converts them, as in `{mass}: {example}`."
                )
            self._need_mean(mass)
            return given.mean

        conversion(source, target, mean_of)

    def _place_of(self, name: str) -> Place:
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
class Usage:
    inputs: Inputs  # None in the cells that do not use an input
    models: Mapping[Model, NDArray[np.bool_]]  # where each model is used
    flattened: list[str]  # random inputs of which only the mean is read


def trace_usage(resolver: Resolver, wanted: Mapping[str, str], place: Place) -> Usage:
    """`wanted` maps each quantity to compute to the part of the study that asks for it."""
    inputs = {name: resolver.input(name) for name in resolver.catalogue.quantities}
    kinds, examples = _kinds_of_cell(list(inputs.values()), len(resolver.dimensions))
    walks = []
    for index in examples:
        walk = _Walk(resolver, {name: v.at(index) for name, v in inputs.items()}, index, place)
        for name, asker in wanted.items():
            walk.need(name, (), asker)
        if walk.missing:
            raise place.error("\n  ".join(walk.missing.values()))
        walks.append(walk)

    def where(flags: list[bool]) -> NDArray[np.bool_]:
        return np.asarray(np.array(flags)[kinds])

    used: Inputs = {}
    flattened = []
    for name, varying in inputs.items():
        drawn, read = [name in w.used for w in walks], [name in w.at_mean for w in walks]
        if any(drawn) or any(read):
            means = varying.map(lambda i: i and Input(i.mean, basis=i.basis, over=i.over))
            used[name] = varying.where(where(drawn), means).only_where(where(drawn) | where(read))
            if not any(drawn) and any(given and given.scatter for given in varying.distinct):
                flattened.append(name)
    models = dict.fromkeys(model for walk in walks for model in walk.models)
    return Usage(used, {m: where([m in walk.models for walk in walks]) for m in models}, flattened)


def _kinds_of_cell(
    inputs: Sequence[Varying[Input | None]], dimensions: int
) -> tuple[NDArray[np.intp], list[Index]]:
    """Number the cells by the shape of their graph, and give one cell of each kind."""
    kinds = np.zeros((1,) * dimensions, np.intp)
    for varying in inputs:
        if len(varying.distinct) > 1:
            own = varying.map(
                lambda i: i and (i.model, i.basis, i.over, bool(i.monthly), bool(i.mean))
            )
            combined = kinds * len(own.distinct) + own.ids
            kinds = np.unique(combined, return_inverse=True)[1].reshape(combined.shape)
    firsts = np.unique(kinds, return_index=True)[1]
    return kinds, [tuple(map(int, np.unravel_index(i, kinds.shape))) for i in firsts]


def check_idle(resolver: Resolver, usage: Usage) -> list[str]:
    """Refuse a dimension that changes nothing; warn of an input that nothing reads."""
    quantities = resolver.catalogue.quantities
    idle = {name for name in quantities if name not in usage.inputs}
    for axis, dimension in enumerate(resolver.dimensions):
        name, field_name = dimension.sets or ("", "")
        if name in usage.flattened and usage.inputs[name].ids.shape[axis] < len(dimension):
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
    warnings = [
        dimension.place.warning("its cases set nothing, so they are all the same.")
        for dimension in resolver.dimensions
        if not dimension.touches and len(dimension) > 1
    ]
    for name in quantities:
        if (name in idle or name in usage.flattened) and (written := resolver.written(name)):
            place = next(iter(written[0].values())).place
            if name not in idle:
                warnings.append(place.warning(f"only the mean of {name} is used, not its scatter."))
                continue
            if name == "ageing_exponent":
                raise place.error(
                    "no cell uses ageing_exponent, which changes a life severalfold. Add a model "
                    "with ageing, as in `initiation_time: {model: ageing_apparent}`, or remove it."
                )
            warnings.append(place.warning(f"no model of this study uses {name}."))
    return warnings


def mean_outside(varying: Varying[Input | None], valid: Valid) -> NDArray[np.bool_]:
    means = varying.map(lambda given: given and given.mean).array()
    return (means < valid.low) | (means > valid.high)


def check_validity(resolver: Resolver, usage: Usage) -> list[str]:
    """Compare given values and means with the ranges in which the models hold."""
    warnings = []
    for model, cells in usage.models.items():
        if model.evidence == "unverified":
            warnings.append(f"{model.title} is unverified: {EVIDENCE['unverified']}.")
        for valid in model.valid:
            if valid.quantity not in usage.inputs:
                continue
            outside = cells & mean_outside(usage.inputs[valid.quantity], valid)
            if not outside.any():
                continue
            index = tuple(map(int, np.unravel_index(outside.argmax(), outside.shape)))
            settings = resolver.settings(valid.quantity, index)
            given = usage.inputs[valid.quantity].at(index)
            assert given
            allowed = describe_range(
                resolver.catalogue.quantities[valid.quantity], valid.low, valid.high
            )
            message = (
                f"{model.title} holds for {valid.quantity} in {allowed}, and gets "
                f"{given.mean:g}: {valid.why}."
            )
            if not settings:
                warnings.append(message)
                continue
            place = (settings.get("mean") or next(iter(settings.values()))).place
            if valid.required:
                raise place.error(f"{message} Change the value or the model.")
            warnings.append(place.warning(message))
    return warnings
