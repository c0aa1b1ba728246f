"""A study file's sections, each read on its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from coverlife.notices import unknown
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import LimitState
from coverlife.reading.document import Document
from coverlife.reading.text import UserFiles
from coverlife.study.grid.doing_nothing import DECIDED, with_doing_nothing
from coverlife.study.grid.per_cell import PerCell
from coverlife.study.grid.reader import GridReader
from coverlife.study.grid.resolver import Resolver
from coverlife.study.grid.roles import may_be_treated, with_roles
from coverlife.study.grid.safe_defaults import with_safe_defaults
from coverlife.study.grid.slips import refuse_slips
from coverlife.study.grid.spans import age_needed, with_default_span
from coverlife.study.inputs.fields import FieldReader, choose
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.inputs.presets import Presets
from coverlife.study.observations.observation import Observations
from coverlife.study.observations.reader import read_observations
from coverlife.study.observations.written import observation_columns
from coverlife.study.plugins import with_plugins
from coverlife.study.settings import sections
from coverlife.study.settings.keys import SETTING_KEYS
from coverlife.study.settings.questions import Ages, Optimum, Sensitivity
from coverlife.study.settings.reader import SettingsReader
from coverlife.study.task import Task

_ASSUMED_OF_SURVEYS = (
    "potentials",
    "below",
    "detection",
    "false_alarm",
    "count.spots",
    "count.found",
)
_ASSUMED_AGES = ("age.until", "age.step", "optimum_cover.design_life", "sensitivity.at")


@dataclass(frozen=True)
class Written:
    document: Document
    file: sections.StudyFile
    plugins: tuple[Path, ...]
    resolver: Resolver
    assumed: Mapping[str, str]
    observations: PerCell[Observations]
    states: Mapping[str, LimitState]
    ages: Ages
    targets: Mapping[str, float]
    yearly_targets: frozenset[str]
    optimum: Optimum | None
    sensitivity: Sensitivity
    fan_out: tuple[str, ...] | None
    task: Task | None  # as stated


def _assumed(file: sections.StudyFile, document: Document, catalogue: Catalogue) -> dict[str, str]:
    """The reason for each quantity or key whose value the study confirms."""
    known = [
        *catalogue.quantities,
        *SETTING_KEYS,
        *_ASSUMED_OF_SURVEYS,
        *_ASSUMED_AGES,
        "target",
        DECIDED,
    ]
    for key in file.assumed:
        if key not in known:
            raise document.place("assumed", key).error(unknown("quantity", key, known))
    return dict(file.assumed)


def _stated_task(file: sections.StudyFile, document: Document) -> Task | None:
    if file.task is None:
        return None if file.recommend else Task.RESEARCH
    with document.place("task").blamed():
        task = Task(choose("task", file.task, tuple(Task)))
    if task != Task.RESEARCH and not file.recommend:
        raise document.place("recommend").error(
            f"false means `task: research`, but the study says `task: {task}`. Remove one of them."
        )
    return task


def read_sections(document: Document) -> Written:
    file, files = sections.validate(document), UserFiles(document.path.parent)
    plugins = tuple(
        dict.fromkeys(files.path(name, document.place("plugins")) for name in file.plugins)
    )
    catalogue = with_plugins(plugins)
    assumed = _assumed(file, document, catalogue)
    reader = FieldReader(catalogue, assumed)
    settings = SettingsReader(document, file, reader)
    inputs = {}
    for name, given in file.inputs.items():
        locate = partial(document.place, "inputs", name)
        inputs[name] = reader.whole(reader.quantity(name, locate()), given, locate)
    # What is quick to refuse comes before the grid, which may read large tables.
    states, ages, of_cells = settings.limit_states(), settings.ages(), settings.cell_options()
    targets, yearly_targets = settings.targets(states)

    data = DataFiles(reader, files)
    presets = Presets(reader, inputs, document.place("preset")) if file.preset else None
    base = inputs | of_cells | (presets.inputs(of_cells["preset"]) if presets else {})
    grid = GridReader(document, data, base, presets, observation_columns())
    dimensions = grid.dimensions(file.grid or {})
    resolver = Resolver(data, inputs | of_cells, dimensions, presets)
    resolver = with_safe_defaults(resolver, document.place("inputs"))
    refuse_slips(resolver)
    # A role changes no input, so what has been resolved still holds.
    task = _stated_task(file, document)
    resolver.dimensions = with_roles(resolver, file, document, task)
    for name in catalogue.quantities:
        resolver.input(name)
    optimum, sensitivity = settings.optimum(ages), settings.sensitivity(states, ages)
    resolver = with_default_span(resolver, optimum)
    lives = optimum.design_lives if optimum else ()
    ages = settings.ages(max(age_needed(resolver), sensitivity.sobol_at or 0.0, *lives))
    if may_be_treated(resolver):
        resolver = with_doing_nothing(resolver, ages.until)
    fan_out = None
    if file.fan_out is not None:
        words = [key.replace(".", "_") for key in file.fan_out]
        names = tuple(d.name for d in resolver.dimensions)
        fan_out = settings.names("dimension", words, names, "fan_out")
    observations = read_observations(file.observations, document, resolver)
    asked = (states, ages, targets, yearly_targets, optimum, sensitivity, fan_out, task)
    return Written(document, file, plugins, resolver, assumed, observations, *asked)
