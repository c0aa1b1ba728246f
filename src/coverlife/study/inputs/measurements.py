"""Inputs from data: a column of readings, and how well a law fits them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from coverlife.errors import Place
from coverlife.physics.declare import Array, Quantity
from coverlife.physics.distributions import Distribution, Empirical, Uniform
from coverlife.reading.tables.headers import simple_name, unit_of
from coverlife.reading.tables.table import read_table
from coverlife.reading.text import UserFiles
from coverlife.reading.units import Number, tidy
from coverlife.study.inputs.fields import FieldReader, Settings, reading_keys

_FEWEST, _FEW = 3, 20
_BOOTSTRAPS = 400
_SCORES = np.linspace(-6, 6, 601)


@dataclass(frozen=True, eq=False)
class Readings:
    quantity: str
    file: str
    values: Array  # ascending, in the working unit
    unit: str  # as written
    basis: str | None
    monthly: tuple[float, ...] | None = None  # a weather record's means, January first

    @cached_property
    def moments(self) -> dict[str, Number]:
        mean, sd = self.values.mean(), self.values.std(ddof=1) * (np.ptp(self.values) > 0)
        return {"mean": self._number(mean), "sd": self._number(sd)}

    def extent(self, quantity: Quantity) -> dict[str, Number]:
        """The unbiased ends of a uniform law: one mean gap beyond the outermost readings."""
        gap = np.ptp(self.values) / (len(self.values) - 1)
        low, high = np.clip([self.values[0] - gap, self.values[-1] + gap], *quantity.physical)
        return {"min": self._number(low), "max": self._number(high)}

    def _number(self, value: float) -> Number:
        return Number(tidy(value), self.unit, self.basis)


@dataclass(frozen=True)
class Fit:
    readings: Readings
    law: Distribution

    @cached_property
    def goodness(self) -> tuple[float, float]:
        """The Kolmogorov–Smirnov distance, and its p-value; NaN where no law is fitted.

        Tables of the distance assume a law known beforehand and unrounded readings. So samples
        are drawn from the law, rounded as the readings are, and fitted again.
        """
        values, law = self.readings.values, self.law
        if isinstance(law, Empirical):
            return np.nan, np.nan
        distance, gaps = _distance(values, law), np.diff(np.unique(values))
        resolution = gaps.min() if len(gaps) < len(values) - 1 else 0.0
        generator, farther = np.random.default_rng(0), 0
        repeats = int(np.clip(4e6 // len(values), 39, _BOOTSTRAPS))
        for _ in range(repeats):
            drawn = np.sort(law.draw(generator.normal(size=len(values))))
            if resolution:
                drawn = values[0] + resolution * np.round((drawn - values[0]) / resolution)
            farther += _distance(drawn, _refitted(law, drawn)) >= distance
        return distance, (farther + 1) / (repeats + 1)


def _refitted(law: Distribution, values: Array) -> Distribution:
    try:
        return (
            law
            if isinstance(law, Uniform)
            else replace(law, mean=values.mean(), sd=values.std(ddof=1))
        )
    except ValueError:
        return law


def _distance(ascending: Array, law: Distribution) -> float:
    below = ndtr(np.interp(ascending, law.draw(_SCORES), _SCORES))
    steps = np.arange(len(ascending) + 1) / len(ascending)
    return float(max((steps[1:] - below).max(), (below - steps[:-1]).max()))


@dataclass
class DataFiles:
    """Reads each column of readings once."""

    reader: FieldReader
    files: UserFiles
    _readings: dict[tuple[str | None, ...], Readings] = field(default_factory=dict)

    def readings(self, quantity: Quantity, settings: Settings) -> Readings:
        file, keys = str(settings["data"].content), reading_keys(settings)
        key = (quantity.name, file, keys.model_dump_json())
        if key not in self._readings:
            path = self.files.path(file, settings["data"].place)
            name = keys.column or quantity.name
            self._readings[key] = self._read(quantity, path, name, keys.unit, keys.sheet)
        return self._readings[key]

    def _read(
        self, quantity: Quantity, path: Path, name: str, unit: str | None, sheet: str | None
    ) -> Readings:
        names = (simple_name(name),)

        def is_header(cells: list[str]) -> bool:
            return any(unit_of(cell, names, quantity.unit) is not None for cell in cells)

        table = read_table(path, is_header, f"a column '{name}' (set by `column:`)", sheet)
        column = table.column(names, quantity.unit)
        assert column
        column = table.with_unit(column, unit, quantity.unit)
        table.skip_summaries()
        table.skip(lambda row: not row.cell(column.index), f"no value of {name}")
        numbers = table.numbers(column, quantity.unit)
        if len(numbers) < _FEWEST:
            raise table.error(f"has {len(numbers)} readings. A fit needs at least {_FEWEST}.")
        values = np.array([number.value for number in numbers])
        for row in (table.rows[values.argmin()], table.rows[values.argmax()]):
            self.reader.one(
                quantity, "mean", table.text(row, column), table.place(row, column.index)
            )
        if len(values) < _FEW:
            message = f"only {len(values)} readings of {name}: their scatter is itself uncertain."
            table.notes.append(Place(path).warning(message))
        self.reader.warnings.update({note: note for note in table.notes})
        return Readings(
            quantity.name, path.name, np.sort(values), numbers[0].unit, numbers[0].basis
        )
