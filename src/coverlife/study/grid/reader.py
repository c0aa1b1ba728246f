"""Reads a study's grid into dimensions."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import prod

from coverlife.notices import Place, StudyError, unknown
from coverlife.physics.declare import CHLORIDE, Quantity
from coverlife.reading.document import Document
from coverlife.reading.tables.cells import Stored
from coverlife.reading.units import Number, conversion, in_unit, read_number, split, tidy
from coverlife.study import limits
from coverlife.study.grid.dimension import Change, Dimension, overridden, refuse_clashes
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.grid.portfolio import read_portfolio
from coverlife.study.grid.portfolio_columns import PARTNERS
from coverlife.study.inputs.fields import (
    NAMED_FIELDS,
    NUMERIC_FIELDS,
    RATIO_FIELDS,
    WITHIN,
    FieldReader,
    Locate,
    Setting,
    Settings,
    refuse_rivals,
    written_unit,
)
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.inputs.presets import Presets
from coverlife.study.schema.inputs import Fields, LookupTable, Sweep
from coverlife.study.settings.keys import SECTIONS, SETTING_KEYS, find_setting, setting_key
from coverlife.study.settings.values import AREA, MONEY, thousands_point


@dataclass
class GridReader:
    document: Document
    data: DataFiles
    base: Mapping[str, Settings]
    presets: Presets | None
    observed: Mapping[str, ObservedColumn]

    @property
    def reader(self) -> FieldReader:
        return self.data.reader

    def dimensions(self, grid: Mapping[str, list[str] | Sweep]) -> tuple[Dimension, ...]:
        place = self.document.place("grid")
        if len(grid) > limits.DIMENSIONS:
            raise place.error(f"has more than the limit of {limits.DIMENSIONS} dimensions.")
        dimensions: list[Dimension] = []
        for key, axis in grid.items():
            locate = partial(self.document.place, "grid", key)
            if isinstance(axis, Sweep) and axis.cases is not None:
                dimensions.append(self._cases(key, axis, locate))
            else:
                dimensions.append(self._values(key, axis, locate))
            if (cells := prod(map(len, dimensions))) > limits.CELLS:
                raise place.error(
                    f"has at least {cells:,} cells, past the limit of {limits.CELLS:,}. "
                    "Use fewer values, or split the study."
                )
            refuse_clashes(dimensions[-1], dimensions[:-1])
        self.data.record([], overridden(dimensions, self.base))
        return tuple(dimensions)

    def _is_section(self, name: str) -> bool:
        return name in SECTIONS and name not in self.reader.catalogue.quantities

    def _target(self, key: str, place: Place) -> tuple[str, str | None]:
        """The input, and the field if any, that a key names."""
        name, dot, field_name = key.partition(".")
        if self._is_section(name) and (declared := find_setting(key)):
            return name, declared.field
        if not self._is_section(name):
            self.reader.quantity(name, place)
            if not dot:
                return name, None
        known = [f"{name}.{choice}" for choice in NUMERIC_FIELDS + NAMED_FIELDS]
        if self._is_section(name):
            known = [each.key for each in SETTING_KEYS.values() if each.section == name]
        if key not in known:
            raise place.error(unknown("key", key, known))
        return name, field_name

    def _setting(
        self,
        name: str,
        field_name: str,
        content: str | LookupTable | Fields,
        place: Place,
        bare_unit: str | None,
    ) -> Setting:
        if not self._is_section(name):
            quantity = self.reader.catalogue.quantities[name]
            return self.reader.one(quantity, field_name, content, place, bare_unit)
        if not isinstance(content, str):
            raise place.error("a single field takes one value, not a mapping.")
        if name == "preset" and not self.presets:
            raise place.error(
                "needs a top-level preset too, as in `preset: {binder: cem_i, zone: splash}`."
            )
        return setting_key(name, field_name).setting(content, place, bare_unit)

    def _with_presets(
        self, whole: Mapping[str, Settings], fields: Mapping[str, Settings]
    ) -> Change:
        brought: dict[str, Settings] = {}
        for field_name in fields.get("preset", ()):
            assert self.presets
            # Another dimension may choose the standard, so what does not fit this one waits.
            with suppress(StudyError):
                brought |= self.presets.inputs(
                    {**self.base["preset"], **fields["preset"]}, field_name
                )
        return Change(whole, fields, brought)

    def _values(self, key: str, axis: list[str] | Sweep, locate: Locate) -> Dimension:
        name, field_name = self._target(key, locate())
        base = self.base.get(name, {})
        if field_name is None and "median" in base:
            raise locate().error(
                f"would sweep the mean, and `inputs` gives the median. Write {name}.median, or "
                f"{name}.mean if the means are meant."
            )
        if isinstance(axis, list) and len(axis) > limits.DIMENSION_VALUES:
            raise locate().error(
                f"has {len(axis):,} values, past the limit of {limits.DIMENSION_VALUES:,}. "
                "List fewer."
            )
        field_name = field_name or "mean"
        quantity = self.reader.catalogue.quantities.get(name)
        if quantity:
            working = "1" if field_name in RATIO_FIELDS else quantity.unit
            unit, long_name = written_unit(base, field_name), _long_name(quantity, field_name)
        else:
            option = setting_key(name, field_name)
            working, long_name = option.unit or "1", option.label
            unit = "" if working == "1" else written_unit(base, field_name)
        texts = axis if isinstance(axis, list) else _expand(axis, working, unit, locate)
        grid = self
        if isinstance(axis, Sweep) and quantity:  # with a plausible middle, its ends are no slip
            self._setting(name, field_name, texts[len(texts) // 2], locate(), unit)
            reader = replace(self.reader, reads_extremes=True)
            grid = replace(self, data=replace(self.data, reader=reader))
        if isinstance(axis, Sweep) and not quantity and option.kind in (MONEY, AREA):
            texts = list(map(Stored, texts))  # so only the ends can have a thousands point
            for problem in filter(None, map(thousands_point, map(str, (axis.start, axis.to)))):
                self.reader.refuse_slip(option.confirmed_by, locate(), problem)
        settings = [
            grid._setting(name, field_name, text, locate(i), unit) for i, text in enumerate(texts)
        ]
        if isinstance(axis, list) and all(isinstance(own.content, Number) for own in settings):
            _refuse_doubtful_bare_numbers(texts, working, unit, locate())
        seen: dict[object, str] = {}
        for text, setting in zip(texts, settings, strict=True):
            content = getattr(setting.content, "value", setting.content)
            if content in seen:
                raise setting.place.error(f"{text} repeats {seen[content]}. Keep one.")
            seen[content] = text
        each = [{name: {field_name: setting}} for setting in settings]
        changes = tuple(self._with_presets({}, fields) for fields in each)
        given = base[field_name].content if field_name in base else None
        numbers = [s.content for s in settings if isinstance(s.content, Number)]
        values: tuple[float, ...] | tuple[str, ...]
        if numbers:
            with locate().blamed():
                values, shown = _coordinates(name, field_name, numbers, working, unit)
            wanted = given.value if isinstance(given, Number) else numbers[len(numbers) // 2].value
            reference = min(range(len(numbers)), key=lambda i: abs(numbers[i].value - wanted))
        else:
            values, shown = tuple(str(setting.content) for setting in settings), ""
            reference = values.index(given) if isinstance(given, str) and given in values else 0
        sets = (name, field_name)
        held = getattr(settings[reference].content, "value", settings[reference].content)
        is_given = held == getattr(given, "value", given)
        return Dimension(
            key, long_name, values, changes, locate(), shown, sets, reference, is_given
        )

    def _cases(self, key: str, axis: Sweep, locate: Locate) -> Dimension:
        if (axis.start, axis.to, axis.step) != (None, None, None):
            raise locate().error("has both cases and a range. Keep one.")
        if len(key) > limits.NAME_LETTERS:
            raise locate().error(
                f"this name has {len(key)} characters, past the limit of {limits.NAME_LETTERS}. "
                "Shorten it."
            )
        if not re.fullmatch(r"[^\W\d_][\w -]*", key):
            raise locate().error(
                "name a dimension of cases with letters, digits and _ only, a letter first."
            )
        if isinstance(axis.cases, str):
            return self._cases_from_table(key, axis.cases, axis, locate)
        if not axis.cases or "" in axis.cases:
            raise locate("cases").error("needs labelled cases, as in `dense: {cover.cv: 0.1}`.")
        changes = tuple(
            self._change(entries or {}, partial(locate, "cases", label))
            for label, entries in axis.cases.items()
        )
        name, places = key.replace("_", " "), tuple(locate("cases", label) for label in axis.cases)
        return Dimension(key, name, tuple(axis.cases), changes, locate(), places=places)

    def _cases_from_table(self, key: str, file: str, axis: Sweep, locate: Locate) -> Dimension:
        path = self.data.files.path(file, locate("cases"))
        written = str(self.document.content["grid"])
        swept = {name for names in PARTNERS.values() for name in names if name in written}
        currency = getattr(self.base.get("costs", {}).get("currency"), "content", "")
        own = self.base.keys() | swept | {f"costs.{field}" for field in self.base.get("costs", {})}
        table = read_portfolio(path, axis, self.data, own, currency, self.observed)

        def change(cells: Mapping[str, tuple[str, Place]]) -> Change:
            entries = {key: text for key, (text, _) in cells.items()}
            return self._change(entries, lambda key: cells[key][1])

        changes, name = tuple(map(change, table.cases.values())), key.replace("_", " ")
        found = Dimension(key, name, tuple(table.cases), changes, locate(), places=table.places)
        return replace(found, from_table=True, observed=table.observed)

    def _change(self, entries: Mapping[str, str | LookupTable | Fields], locate: Locate) -> Change:
        whole: dict[str, Settings] = {}
        fields: dict[str, dict[str, Setting]] = {}
        for key, content in entries.items():
            place = locate(key)
            name, field_name = self._target(key, place)
            base = self.base.get(name, {})
            if field_name is None and isinstance(content, str) and "median" in base:
                raise place.error(
                    f"would set the mean, and `inputs` gives the median. Write {name}.median, or "
                    f"{name}.mean if the mean is meant."
                )
            if field_name is None:
                quantity = self.reader.catalogue.quantities[name]
                whole[name] = self.reader.whole(quantity, content, partial(locate, key))
                continue
            setting = self._setting(
                name, field_name, content, place, written_unit(base, field_name)
            )
            fields.setdefault(name, {})[field_name] = setting
            refuse_rivals(fields[name], lambda _, place=place: place)
        return self._with_presets(whole, fields)


def _refuse_doubtful_bare_numbers(
    texts: Sequence[str], working: str, usual: str | None, place: Place
) -> None:
    """`[5, 6, 7 cm]` and `[0.5 km, 1, 2]` may mean one unit for all. `[20, 500, 1 km]` cannot."""
    values, units = zip(*map(split, texts), strict=True)
    if not usual or list(values) not in (sorted(values), sorted(values, reverse=True)):
        return
    for pair in pairwise(zip(units, values, strict=True)):
        (no_unit, bare), (unit, value) = sorted(pair)
        if no_unit or not unit or not (value and 0.1 <= bare / value <= 10):
            continue
        one, other = (read_number(f"{bare!r} {own}", working) for own in (unit, usual))
        # Between K and °C a slip could not pass unseen.
        is_the_same = (one.value, one.basis) == (other.value, other.basis)
        if not is_the_same and {one.unit, other.unit} != {"K", "degC"}:
            raise place.error(
                f"{bare:g} has no unit, and so would be in {usual}, though {value:g} is in {unit}. "
                f"Give each value its unit, as in {bare:g} {unit} or {bare:g} {usual}."
            )


def _long_name(quantity: Quantity, field_name: str) -> str:
    if field_name == "mean" or quantity.is_choice:
        return quantity.label
    words = {"cv": "CV", "cv_uncertainty": "CV's uncertainty", WITHIN: "known within"}
    return f"{quantity.label} {words.get(field_name, field_name)}"


def _expand(sweep: Sweep, working: str, unit: str | None, locate: Locate) -> list[str]:
    """The values of {from, to, step}, written in the unit of `from`."""
    if sweep.start is None or sweep.to is None or sweep.step is None:
        raise locate().error("needs from, to and step, as in {from: 20 mm, to: 80 mm, step: 5 mm}.")
    with locate().blamed():
        start, stop = (read_number(t, working, bare_unit=unit) for t in (sweep.start, sweep.to))
        step = read_number(sweep.step, working, bare_unit=unit, difference=True)
        if len({start.basis, stop.basis, step.basis}) > 1:
            raise ValueError("mixes chloride units. Use one.")
        _refuse_doubtful_bare_numbers([sweep.start, sweep.to], working, unit, locate())
        span = stop.value - start.value
        if step.value == 0 or span * step.value < 0:
            raise ValueError("this step never leads from `from` to `to`. Change its size or sign.")
        steps = span / step.value
        if steps >= limits.DIMENSION_VALUES:
            raise ValueError(
                f"has {steps + 1:.3g} values, past the limit of {limits.DIMENSION_VALUES:,}. "
                "Take a longer step."
            )
        if abs(steps - round(steps)) > 1e-6:
            raise ValueError(
                f"steps of {sweep.step} from {sweep.start} do not land on {sweep.to}. "
                "Change the step or an end, or list the values."
            )
    first, stride = split(sweep.start)[0], step.value / conversion(start.unit, working)[0]
    values = (first + i * stride for i in range(round(steps) + 1))
    return [f"{0 if abs(v) < 1e-9 * abs(stride) else tidy(v)!r} {start.unit}" for v in values]


def _coordinates(
    name: str, field_name: str, numbers: list[Number], working: str, unit: str | None
) -> tuple[tuple[float, ...], str]:
    """The values as the cube shows them, and their unit."""
    if len({number.basis for number in numbers}) > 1:
        raise ValueError("mixes chloride units. Use one.")
    if name in ("cover", "distance") and field_name not in RATIO_FIELDS:
        unit = working
    if unit is None or (
        working == CHLORIDE and read_number(f"1 {unit}", working).basis != numbers[0].basis
    ):
        unit = numbers[0].unit
    if field_name == "sd":
        values = (tidy(number.value / conversion(unit, working)[0]) for number in numbers)
    else:
        values = (in_unit(number.value, working, unit) for number in numbers)
    return tuple(values), unit or "1"
