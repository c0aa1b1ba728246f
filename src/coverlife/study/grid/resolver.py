"""From what is written under `inputs` and on the grid to each cell's own inputs."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from coverlife.notices import Place
from coverlife.reading.units import Number
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.inputs.amending import amended
from coverlife.study.inputs.fields import CENTRE_FIELDS, Lookup, Setting, Settings, override
from coverlife.study.inputs.input import Input, assemble
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.inputs.presets import Presets
from coverlife.study.inputs.usual_scatter import with_usual_scatter
from coverlife.study.settings.keys import SettingKey

U = TypeVar("U", bound=Hashable)


SettingsOf = Callable[[str], Settings]  # of each input and key, in one cell


@dataclass(frozen=True)
class Fallback:
    """What an input is before the study says anything of it, given the cell's other settings."""

    settings: Callable[[SettingsOf], Settings]
    causes: frozenset[str]  # the inputs and keys that it reads


@dataclass
class Resolver:
    """Amends each input in turn by its preset, `inputs`, the cases and single fields."""

    data: DataFiles
    base: Mapping[str, Settings]  # what the study itself gives outside the grid
    dimensions: Sequence[Dimension]
    presets: Presets | None
    fallbacks: Mapping[str, Fallback] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.catalogue = self.data.reader.catalogue
        self._inputs: dict[str, PerCell[Input | None]] = {}
        self._from_presets: dict[str, list[Settings]] = {}
        self.preset_choices: list[Settings] = []
        if self.presets:
            cells = (self.settings("preset", index) for index in np.ndindex(self._shape("preset")))
            distinct = {tuple((k, s.content) for k, s in c.items()): c for c in cells}
            self.preset_choices = list(distinct.values())
            for chosen in self.preset_choices:
                for name, settings in self.presets.inputs(chosen).items():
                    self._from_presets.setdefault(name, []).append(settings)

    def settings(self, name: str, index: Index) -> Settings:
        changes = [d.changes[i] for d, i in zip(self.dimensions, index, strict=True)]
        if any(name in change.drops for change in changes):
            return {}
        layers = [self.base.get(name), *(change.whole.get(name) for change in changes)]
        if self.presets and name in self._from_presets:
            layers.insert(0, self.presets.brought(self.settings("preset", index)).get(name))
        if name in self.fallbacks:
            layers.insert(0, self.fallbacks[name].settings(lambda n: self.settings(n, index)))
        settings: dict[str, Setting] = {}
        for layer in filter(None, layers):
            if "model" in settings and layer.keys() & CENTRE_FIELDS:  # it keeps the usual scatter
                settings = dict(with_usual_scatter(self.catalogue, name, settings))
            settings = amended(settings, layer) if settings else dict(layer)
        for change in changes:
            override(settings, change.fields.get(name, {}))
        return settings

    def section(self, name: str, build: Callable[[Settings], U]) -> PerCell[U]:
        return PerCell.tabulated(self._shape(name), lambda index: build(self.settings(name, index)))

    def input(self, name: str, reading: tuple[str, ...] = ()) -> PerCell[Input | None]:
        if name not in self._inputs:
            shape, others = self._shape(name), {}
            for over, setting in self._tables(name).items():
                if over in (*reading, name):
                    raise setting.place.error(
                        f"this table over {over} leads back to itself. Give {over} a plain value."
                    )
                others[over] = self.input(over, (*reading, name))
                shape = np.broadcast_shapes(shape, others[over].ids.shape)
            self._inputs[name] = PerCell.tabulated(
                shape,
                lambda index: assemble(
                    self.data, name, self.settings(name, index), lambda o: others[o].at(index)
                ),
            )
        return self._inputs[name]

    def written(self, name: str) -> list[Settings]:
        """Everything that is said about an input: under `inputs`, on the grid and by presets."""
        found = [self.base[name]] if name in self.base else []
        for dimension in self.dimensions:
            if name in dimension.touches:
                parts = (part for c in dimension.changes for part in (c.whole, c.fields))
                found += [part[name] for part in parts if name in part]
        return found + self._from_presets.get(name, [])

    def first_written(self, name: str) -> Settings:
        """An input as it stands outside the grid, with its preset."""
        brought = self.presets.inputs(self.base["preset"]) if self.presets else {}
        return brought.get(name) or self.base.get(name, {})

    def place(self, name: str) -> Place:
        """Where an input or an option is first written."""
        return next(setting.place for s in self.written(name) for setting in s.values())

    def option(self, option: SettingKey) -> PerCell[float | str | None] | None:
        """Each cell's value of a key outside `inputs`, if any cell has one."""

        def value(settings: Settings) -> float | str | None:
            if option.has_parts:
                parts = [own.content for key, own in settings.items() if option.takes(key)]
                return sum(x.value for x in parts if isinstance(x, Number)) if parts else None
            content = settings[option.field].content if option.field in settings else None
            assert content is None or isinstance(content, Number | str)
            return content.value if isinstance(content, Number) else content

        if option.section in self.catalogue.quantities:  # a plugin's
            return None
        found = self.section(option.section, value).map(lambda item: item)
        return None if found.distinct == (None,) else found

    def _tables(self, name: str) -> dict[str, Setting]:
        return {
            read: setting
            for settings in self.written(name)
            for setting in settings.values()
            if isinstance(setting.content, Lookup)
            for read in setting.content.reads
        }

    def _shape(self, name: str) -> tuple[int, ...]:
        causes = {name, "preset"} if name in self._from_presets else {name}
        causes |= self.fallbacks[name].causes if name in self.fallbacks else set()
        return tuple(len(d) if causes & d.touches else 1 for d in self.dimensions)
