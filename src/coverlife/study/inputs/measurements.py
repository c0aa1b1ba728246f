"""Inputs from data: a column of readings, and how well a law fits them."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from coverlife.notices import Notice, Place, StudyError
from coverlife.physics.declare import Array, Quantity
from coverlife.physics.distributions import Distribution, Empirical, Uniform
from coverlife.reading.account import Account
from coverlife.reading.profiles import Profile, ProfileOptions, peak_notices, read_profiles
from coverlife.reading.repeats import spots_of
from coverlife.reading.survey import Survey, SurveyOptions, read_surveys
from coverlife.reading.tables.ages import find_age
from coverlife.reading.tables.cells import some
from coverlife.reading.tables.constants import Constant
from coverlife.reading.text import UserFiles
from coverlife.reading.units import Number, in_unit, tidy
from coverlife.reading.weather import monthly_means
from coverlife.study.inputs.fields import NUMERIC_FIELDS, FieldReader, Settings, reading_keys
from coverlife.study.schema.tables import ProfileKeys, ReadingKeys

_FEWEST, _FEW = 3, 20
_BOOTSTRAPS = 400
OLDEST_SPECIMEN = 1.0  # years; a value at a later age is taken as a structure's
DATED_BY_DATA = {"reference_age": "diffusivity", "layer_reference_age": "layer_diffusivity"}
CHANGE_WITH_AGE = (*DATED_BY_DATA.values(), "surface_chloride")  # under some models
_SCORES = np.linspace(-6, 6, 601)


@dataclass(frozen=True, eq=False)
class InputData:
    """The readings in the file that an input names as its `data`."""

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
    readings: InputData
    law: Distribution

    @cached_property
    def distance(self) -> float:
        return _distance(self.readings.values, self.law)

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
    """Reads a study's tables, and records their digests, accounts and notices."""

    reader: FieldReader
    files: UserFiles
    _readings: dict[tuple[str | None, ...], InputData] = field(default_factory=dict)
    _surveys_of: dict[InputData, list[Survey]] = field(default_factory=dict)

    def readings(self, quantity: Quantity, settings: Settings) -> InputData:
        file, keys = str(settings["data"].content), reading_keys(settings)
        key = (quantity.name, file, keys.model_dump_json())
        if key not in self._readings:
            self._readings[key] = self._read(quantity, file, settings["data"].place, keys)
        if self._readings[key].monthly and (swept := settings.keys() & set(NUMERIC_FIELDS)):
            raise settings[min(swept)].place.error(
                f"{file} is a weather record, which gives monthly means and takes no {min(swept)}. "
                "Remove that, or say `date: none` to read the record as scatter."
            )
        return self._readings[key]

    def ages(
        self, quantity: Quantity, settings: Settings, year_built: float | None, today: float | None
    ) -> tuple[float, ...]:
        """The age of each reading of an input's `data`; none unless its file or `age` says."""
        ages: list[float | None] = []
        for survey in self._surveys_of[self.readings(quantity, settings)]:
            with survey.table.gathering_doubts():
                stated = reading_keys(settings).age
                until = today and today + 1  # undated data are not today's, so this year tells too
                source = find_age(survey.table, stated, year_built, until, survey.columns)
                ages += _ages_of(survey, source)
            undated = self._account(survey, {})
            self.files.accounts[:] = [own for own in self.files.accounts if own != undated]
            self._account(survey, {"age": source.columns})
        return tuple(age for age in ages if age)

    def spot_readings(
        self,
        quantity: Quantity,
        file: str,
        place: Place,
        keys: ReadingKeys,
        default_age: float | None,
        year_built: float | None,
        by: Sequence[str],
    ) -> tuple[list[Number], list[float], list[Hashable]]:
        """The readings, their ages if all are known, and for each a mark of its spot.

        `by` names the columns that tell spots apart.
        """
        surveys, ages = self._surveys(quantity, file, place, keys, bounds="<>"), []
        spots: list[Hashable] = []
        for survey in surveys:
            with survey.table.gathering_doubts():
                source = find_age(survey.table, keys.age, year_built, default_age, survey.columns)
                ages += [default_age if age is None else age for age in _ages_of(survey, source)]
                marks, naming = spots_of(survey, by)
            spots += [(survey.table.sheet.name, mark) for mark in marks]
            self._account(survey, {"age": source.columns, f"{len(set(marks)):,} spots": naming})
        numbers = [number for survey in surveys for number in survey.numbers]
        known = [] if None in ages else [age for age in ages if age is not None]
        return numbers, known, spots

    def profiles(
        self,
        file: str,
        place: Place,
        keys: ProfileKeys,
        default_age: float | None,
        year_built: float | None,
    ) -> list[Profile]:
        """The profiles of one concrete, without the points that the keys leave out."""
        path, options = self.files.path(file, place), ProfileOptions.of(dict(keys))
        measured = read_profiles([path], options, default_age, year_built)
        groups = list(dict.fromkeys(profile.group_name for profile in measured.profiles))
        if len(groups) > 1:
            choice = [trait.option for trait in measured.profiles[0].group if trait.option]
            raise place.error(
                f"{file} may hold several structures or mixes ({some(groups, 4)}). Choose one, as "
                f"in {options.cite(*choice[0]) if choice else '`where`'}, or say `pool: true` if "
                "they are one concrete."
            )
        trimmed = [
            one.only(one.kept(measured.skip_outer, measured.from_depth))
            for one in measured.profiles
        ]
        kept = [profile for profile in trimmed if len(profile.depths)]
        if not kept:
            raise place.error(f"from_depth and skip_outer leave no point of {file}. Lessen them.")
        notices = peak_notices(kept, options, Place(path)) if _are_washed_out(kept) else []
        if emptied := [profile.name for profile in trimmed if not len(profile.depths)]:
            notices.append(Place(path).notice("profiles_without_points", profiles=some(emptied)))
        self.record(measured.accounts, [*measured.notices, *notices])
        return kept

    def record(self, accounts: Iterable[Account], notices: Iterable[Notice]) -> None:
        self.files.accounts += accounts
        self.reader.notices.update({notice: notice for notice in notices})

    def _read(self, quantity: Quantity, file: str, place: Place, keys: ReadingKeys) -> InputData:
        if quantity.name == "layer_diffusivity":  # a date gives the structure's age, not a layer's
            if keys.date not in (None, "none"):
                raise place.error("a date does not give a layer's age. Use `age` for `date`.")
            keys = keys.model_copy(update={"date": "none"})
        surveys = self._surveys(quantity, file, place, keys)
        table, first = surveys[0].table, surveys[0].numbers[0]
        values = np.sort([number.value for survey in surveys for number in survey.numbers])
        if len(values) < _FEWEST:
            raise table.error(f"has {len(values)} readings. A fit needs at least {_FEWEST}.")
        if quantity.name not in CHANGE_WITH_AGE:
            if keys.date not in (None, "none") and not quantity.may_be_monthly:
                raise place.error(f"{quantity.name} cannot be monthly. Remove `date`.")
            if keys.age:
                raise place.error(f"{quantity.name} does not change with age. Remove `age`.")
        weather = monthly_means(surveys, keys.date) if quantity.may_be_monthly else None
        monthly, dates = weather or (None, None)
        if len(values) < _FEW and not monthly:
            table.warn("few_readings", count=len(values), quantity=quantity)
        for survey in surveys:
            self._account(survey, {"monthly means by the dates": [] if dates is None else [dates]})
        readings = InputData(
            quantity.name, table.path.name, values, first.unit, first.basis, monthly
        )
        self._surveys_of[readings] = surveys
        return readings

    def _surveys(
        self, quantity: Quantity, file: str, place: Place, keys: ReadingKeys, bounds: str = ""
    ) -> list[Survey]:
        path, options = self.files.path(file, place), SurveyOptions.of(dict(keys))
        surveys = read_surveys(path, quantity.name, quantity.unit, options, bounds)
        if len({survey.numbers[0].basis for survey in surveys}) > 1:
            raise Place(path).error("its sheets mix chloride units. Use one.")
        plain = replace(quantity, is_law=False)  # at one age, even a law has a value
        for survey in surveys:
            values = [number.value for number in survey.numbers]
            least, middle, most = np.argsort(values, kind="stable")[[0, len(values) // 2, -1]]
            for end, is_extreme in ((least, True), (most, True), (middle, False)):
                (row, column), number = survey.cells[end], survey.numbers[end]
                written = in_unit(number.value, quantity.unit, number.unit)
                text = f"{written:.12g} {number.unit}".strip()
                cell = survey.table.place(row, column.index)
                try:
                    replace(self.reader, reads_extremes=is_extreme).one(plain, "mean", text, cell)
                    low, high = quantity.plausible
                    if re.match(r"-?99+(\.9+)?\b", text) and not low <= number.value <= high:
                        raise cell.error(f"{text} is implausible.")
                except StudyError as error:
                    cure = options.cite("missing", row.cell(column.index))
                    raise cell.error(
                        f"{error.problems[0].message} If it stands for no reading, say {cure}."
                    ) from None
        return surveys

    def _account(self, survey: Survey, others: Mapping[str, list[int]]) -> Account:
        """The account, which is recorded too. `others` are further columns, by their use."""
        table, also = survey.table, [i for columns in others.values() for i in columns]
        lines = [survey.summary()]
        lines += [f"{use} from {table.titles(own)}" for use, own in others.items() if own]
        account = table.account([*survey.columns, *also, survey.counts], *lines)
        self.record([account], table.notices)
        return account


def _ages_of(survey: Survey, source: Constant) -> list[float | None]:
    ages = []
    for row, _ in survey.cells:
        if not (own := source.of(row)) and (source.given or source.columns):
            raise source.lacking(row)
        ages.append(own.value if own else None)
    return ages


def _are_washed_out(profiles: Sequence[Profile]) -> bool:
    """A reading's error alone makes a slight peak in some cores, and the study allows for that."""
    peaked = [one for one in profiles if one.peak and one.peak < one.depths[-1]]
    is_steep = any(one.chloride[0] < one.chloride.max() / 2 for one in peaked)
    return is_steep or 3 * len(peaked) > len(profiles)
