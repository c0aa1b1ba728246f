"""A study that has been read and checked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverlife.notices import Notice, Place
from coverlife.physics import treatment
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.chloride_units import REFERENCE_MASS
from coverlife.physics.declare import Array, LimitState, Model, Valid
from coverlife.physics.situations import Situation
from coverlife.physics.treated_ingress import LATEST
from coverlife.reading.account import Account
from coverlife.study.calendar import Calendar
from coverlife.study.cell import Cell
from coverlife.study.costs import Costs
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.grid import Grid
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.regions import Region
from coverlife.study.inputs.factors import ON_CV, input_of
from coverlife.study.inputs.fields import Locate
from coverlife.study.inputs.input import Input
from coverlife.study.inputs.measurements import Fit
from coverlife.study.observations.observation import Observation, Observations
from coverlife.study.settings.questions import Ages, Optimum, Sensitivity
from coverlife.study.settings.sampling import Sampling
from coverlife.study.settings.sections import Figure
from coverlife.study.task import Task

_EVERYTHING = Situation(exposed=True, cracked=True, layered=True, coated=True, sealed=True)

# For each correlated input, the independent normal scores that make up its own, with their weights.
Copula = Mapping[str, tuple[tuple[str, float], ...]]


@dataclass(frozen=True)
class Source:
    """The files that a study was read from."""

    text: str  # of the study file, without its comments
    files: Mapping[str, str]  # the SHA-256 of each data file and plugin
    file_paths: tuple[Path, ...]  # of the same files
    plugins: tuple[Path, ...]
    plugin_digests: tuple[str, ...]
    accounts: tuple[Account, ...]  # of what was read from each table
    origins: Mapping[str, str]  # where each input comes from


@dataclass(frozen=True)
class Presentation:
    """What bears only on how the results are shown."""

    title: str
    description: str
    project: Mapping[str, str]  # such as the client, the author and the date
    template: Path | None  # a firm's Word file
    assumed: Mapping[str, str]  # inputs that are the author's assumptions, with the reasons
    written_units: Mapping[str, str | None]
    figure_wishes: Mapping[str, Figure]
    figure_formats: tuple[str, ...]
    field_record: tuple[str, ...]  # how the presets' values that it rests on did


@dataclass(frozen=True, repr=False)
class Study:
    path: Path
    place: Locate  # of a key in the study file
    source: Source
    presentation: Presentation
    task: Task
    catalogue: Catalogue
    grid: Grid
    inputs: Mapping[str, PerCell[Input | None]]  # None in the cells that do not use one
    models: tuple[Model, ...]
    sampling: PerCell[Sampling]
    settings: Mapping[str, PerCell[float | str | None]]  # by key. See also `costs` and `calendar`
    exposure_classes: PerCell[tuple[str, ...]]  # all that are named; `settings` has the harshest
    observations: PerCell[Observations]
    limit_states: tuple[str, ...]
    ages: Ages
    targets: Mapping[str, float]
    yearly_targets: frozenset[str]  # the limit states whose target is for one year
    optimum: Optimum | None
    sensitivity: Sensitivity
    fan_out: tuple[str, ...] | None
    notices: tuple[Notice, ...]
    copula: Copula = field(default_factory=dict)
    # The cells that a notice is about, if not all.
    noticed_cells: Mapping[Notice, PerCell[bool]] = field(default_factory=dict)

    def __repr__(self) -> str:
        grid = " × ".join(f"{len(d)} {d.name}" for d in self.grid.dimensions) or "one cell"
        return f"<Study {self.name}: {grid}>"

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def states(self) -> dict[str, LimitState]:
        return {name: self.catalogue.limit_states[name] for name in self.limit_states}

    @cached_property
    def costs(self) -> Costs:
        return Costs.of(self.settings, self.grid.shape, self.ages.until, self.limit_states[0])

    @cached_property
    def calendar(self) -> Calendar:
        dated = self.presentation.project.get("date", "")
        return Calendar.of(self.settings, self.grid.shape, dated)

    @property
    def design_life(self) -> float:
        """The longest one; or else the last age as written, which does not grow with today's."""
        return max(self.optimum.design_lives) if self.optimum else self.ages.nominal

    @property
    def cube_files(self) -> list[str]:
        asked = {"cube.nc": True, "optimum.nc": self.optimum, "decision.nc": self.decides}
        return [name for name, wanted in asked.items() if wanted]

    @property
    def is_treated(self) -> bool:
        """Whether any cell has a treatment. Just those cells have a treatment_age."""
        return "treatment_age" in self.inputs and self.catalogue.is_built_in("treatment_age")

    @property
    def treated_already(self) -> NDArray[np.bool_]:
        """Over the grid: whether the treatment came before today."""
        return self.means("treatment_age") < self.calendar.present_age - 1e-9

    @property
    def is_cracked(self) -> bool:
        return "crack_factor" in self.inputs and self.catalogue.is_built_in("crack_factor")

    @cached_property
    def followed(self) -> float:
        """How far a run follows a treated spot. Past the last age, only if something reads it."""
        alone = self.limit_states == ("initiation",) and not self.states["initiation"].model
        return self.ages.until if alone and not self.sensitivity.measures else LATEST

    @property
    def decides(self) -> bool:
        return self.is_treated and self.costs.are_given

    @property
    def has_plan(self) -> bool:
        """Whether it has structures or zones, whose spending is added up from today."""
        return bool(self.grid.parts) and self.costs.count_from_today

    @property
    def prices_structures(self) -> bool:
        """Whether costs are wanted for each of some equally likely structures."""
        return bool(self.uncertain_inputs) and (self.decides or self.has_plan)

    @cached_property
    def fits(self) -> list[Fit]:
        given = (given for per_cell in self.inputs.values() for given in per_cell.distinct)
        return list(dict.fromkeys(item.fit for item in given if item and item.fit))

    @cached_property
    def upstream(self) -> dict[str, tuple[str, ...]]:
        """For each quantity and step, the inputs that it may depend on in any cell."""
        # An observation may bring a geometry to a study that has none.
        names = (*self.catalogue.quantities, *self.catalogue.steps)
        reads: dict[str, list[str]] = {name: [] for name in names}
        for model in (*self.models, *self.catalogue.steps.values()):
            reads[model.quantity] += model.arguments
            if model.clock or model.front:
                reads[model.quantity] += _EVERYTHING.parts(model)
                reads[model.quantity] += ("treatment_delay", *treatment.SWITCHES)
            if model.clock and "carbonation_time" in self.inputs:
                reads[model.quantity].append("carbonation_time")
        for name, per_cell in self.inputs.items():
            given = [item for item in per_cell.distinct if item]
            reads[name] += {over for item in given for over in item.over}
            reads[name] += REFERENCE_MASS.values() if any(item.basis for item in given) else ()
        upstream = {}
        for name in reads:
            reached = [name]
            for item in reached:
                reached += set(reads.get(item, ())).difference(reached)
            upstream[name] = tuple(item for item in self.inputs if item in reached)
        return upstream

    def cell(self, index: Index) -> Cell:
        return self.cell_of({name: per_cell.at(index) for name, per_cell in self.inputs.items()})

    def cell_of(self, inputs: Mapping[str, Input | None], followed: float = LATEST) -> Cell:
        """A treatment that does not come before the last age is none."""
        cell = Cell(self.catalogue, inputs, followed)
        return cell.untreated() if cell.mean("treatment_age") >= self.ages.until else cell

    def only(self, index: Index, along: Dimension | None = None) -> "Study":
        """The study of one cell of the grid, or of all the cells `along` a dimension from it."""
        region, cells = self.grid.region(index, *filter(None, [along])), self.noticed_cells
        inputs = {name: per_cell.within(region) for name, per_cell in self.inputs.items()}
        used = {
            (name, i.model) for name, per_cell in inputs.items() for i in per_cell.distinct if i
        }
        return replace(
            self,
            grid=self.grid.within(region),
            inputs=inputs,
            models=tuple(m for m in self.models if (m.quantity, m.name) in used),
            settings={key: per_cell.within(region) for key, per_cell in self.settings.items()},
            sampling=self.sampling.within(region),
            exposure_classes=self.exposure_classes.within(region),
            observations=self.observations.within(region),
            notices=tuple(n for n in self.notices if n not in cells or cells[n].at(index)),
        )

    def given(self, name: str) -> list[Input]:
        """The forms that an input takes in the cells that use it."""
        return [item for item in self.inputs[name].distinct if item] if name in self.inputs else []

    def means(self, name: str) -> Array:
        """Over the grid; NaN where an input is unused, or a model gives it."""
        return self.inputs.get(name, self._nowhere).map(lambda given: given and given.mean).array()

    def uncertainty(self, name: str) -> Array:
        """Over the grid: the CV of a factor."""
        return self.inputs[input_of(name)].map(lambda i: i.factor(name).cv if i else 0.0).array()

    @cached_property
    def uncertain_inputs(self) -> list[str]:
        """The factors' names: `cover` for an uncertain level, and `cover.cv` for a scatter.

        There are none if only a field record gives any, and nothing is observed. That uncertainty
        is then sampled like scatter, which gives the same Pf and spares the slow work on its band.
        """
        given = [item for name in self.inputs for item in self.given(name)]
        stated = (i.cv_uncertainty or (i.uncertainty and not i.is_by_record) for i in given)
        if not self.is_observed and not any(stated):
            return []
        names = (name + end for end in ("", ON_CV) for name in self.inputs)
        return [
            name for name in names if any(i.factor(name).cv for i in self.given(input_of(name)))
        ]

    def factor_label(self, name: str) -> str:
        label = self.catalogue.quantities[input_of(name)].label
        return f"scatter of the {label}" if name.endswith(ON_CV) else label

    @cached_property
    def all_observations(self) -> Observations:
        return tuple(dict.fromkeys(item for own in self.observations.distinct for item in own))

    def observation_numbers(self, region: Region) -> list[int]:
        own = self.observations.within(region).distinct
        return sorted({item.number for items in own for item in items})

    @cached_property
    def observed_where(self) -> dict[Observation, list[int]]:
        """One for each entry or row that is written, with the `observations.ids` that have it."""
        firsts: dict[tuple[int, Place], Observation] = {}  # several may stand on one line
        where: dict[Observation, list[int]] = {}
        for number, items in enumerate(self.observations.distinct):
            for item in items:
                first = firsts.setdefault((item.number, item.place), item)
                where.setdefault(first, []).append(number)
        return dict(sorted(where.items(), key=lambda pair: pair[0].number))

    @property
    def is_observed(self) -> bool:
        return bool(self.all_observations)

    @property
    def keeps_factors(self) -> bool:
        """Whether the cube has the posterior. A stock's first inspection must not rerun it all."""
        return self.is_observed or (self.has_plan and bool(self.uncertain_inputs))

    def setting(self, key: str) -> PerCell[float | str | None]:
        return self.settings.get(key, self._nowhere)

    @property
    def _nowhere(self) -> PerCell[Any]:
        return PerCell((None,), np.zeros((1,) * len(self.grid.dimensions), np.intp))

    def initiation_model(self, index: Index) -> Model | None:
        given = self.inputs.get("initiation_time", self._nowhere).at(index)
        return (
            self.catalogue.models["initiation_time"][given.model] if given and given.model else None
        )

    def sampled_by(self, region: Region) -> Iterator[object]:
        """What decides a region's samples, besides its inputs and its sampling."""
        if self.is_treated:
            yield self.followed
        if self.uncertain_inputs:
            own = self.observations.within(region)
            yield from (self.uncertain_inputs, self.targets, self.keeps_factors)
            yield self.prices_structures
            yield from (
                [[item.digest for item in items] for items in own.distinct],
                own.ids.tolist(),
            )

    def random_inputs(self, region: Region | None = None) -> list[str]:
        """Those that are drawn. Of one that is integrated, only the factor is."""
        quantities = self.catalogue.quantities
        return [
            name
            for name, per_cell in self.inputs.items()
            if any(
                i and (i.uncertainty or (i.has_dist and not quantities[name].integrated))
                for i in per_cell.within(region or self.grid.whole).distinct
            )
        ]

    def validity_ranges(self, region: Region | None = None) -> dict[str, tuple[Model, Valid]]:
        """The ranges of the models in use, by their label in the cube."""
        return {
            validity_label(model, valid): (model, valid)
            for model in self.models
            for valid in model.valid
            if not region
            or any(
                i and i.model == model.name
                for i in self.inputs[model.quantity].within(region).distinct
            )
        }


def validity_label(model: Model, valid: Valid) -> str:
    return f"{model.name}: {valid.quantity}"
