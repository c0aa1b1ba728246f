"""The fields of an input (its mean, cv, model, ...), read from text and checked one by one."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from coverlife.notices import Notice, Place, StudyError, likely_meant, unknown
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.chloride_units import conversion as chloride_conversion
from coverlife.physics.declare import CHLORIDE, Quantity
from coverlife.physics.distributions import DISTRIBUTIONS
from coverlife.physics.treatment import YOUNGEST_REFERENCE
from coverlife.reading.units import USUAL_UNITS, Number, read_number, spelling, split
from coverlife.study.inputs.years import year_as_span
from coverlife.study.schema.inputs import Fields, LookupTable, Within
from coverlife.study.schema.tables import ReadingKeys

WITHIN = "uncertainty.within"
LEVEL_FIELDS = ("uncertainty", WITHIN)
FACTOR_FIELDS = (*LEVEL_FIELDS, "cv_uncertainty")
NUMERIC_FIELDS = ("mean", "median", "cv", "sd", "min", "max", *FACTOR_FIELDS)
RATIO_FIELDS = ("cv", *FACTOR_FIELDS)
DATA_FIELDS = ("data", *ReadingKeys.model_fields)
NAMED_FIELDS = ("dist", "model", *DATA_FIELDS)
CENTRE_FIELDS, SCATTER_FIELDS = ("mean", "median"), ("cv", "sd")
_RIVALS = {CENTRE_FIELDS: "centre", SCATTER_FIELDS: "scatter", LEVEL_FIELDS: "uncertainty"}
LARGEST_CV = 5.0
_WIDE_WITHIN, _WIDEST_WITHIN = 10.0, 20.0  # a CV of 2.5, and of 5
_TYPICAL_MIX = {"cement_content": 350.0, "concrete_density": 2400.0}


@dataclass(frozen=True)
class Lookup:
    """A table over a fixed input, sorted by it."""

    over: str
    at: tuple[Number, ...]
    values: tuple[Number, ...]
    preset_of: str = ""  # the input, in a preset's table, which may be read at a random one's mean
    counts_half_the_fly_ash: bool = False  # in the water/cement ratio that it is over

    @property
    def reads(self) -> tuple[str, ...]:
        return (self.over, "fly_ash") if self.counts_half_the_fly_ash else (self.over,)


@dataclass(frozen=True)
class OfMean:
    """An sd that a standard gives as a law of the mean, both in the working unit."""

    law: Callable[[float], float]


@dataclass(frozen=True, eq=False)
class ReadingOption:
    """A list or mapping that says how an input's table is to be read."""

    given: object


@dataclass(frozen=True, slots=True)
class Setting:
    """One field's content, and where the user wrote it."""

    content: Number | Lookup | OfMean | str | tuple[Number, ...] | ReadingOption
    place: Place
    from_preset: bool = False
    text: str = ""  # as written, for a key outside `inputs`

    @property
    def unit(self) -> str | None:
        content = self.content.values if isinstance(self.content, Lookup) else self.content
        first = content[0] if isinstance(content, tuple) else content
        return first.unit if isinstance(first, Number) else None


Settings = Mapping[str, Setting]
Locate = Callable[..., Place]  # the place of the keys below the thing being read


def written_unit(settings: Settings, field_name: str = "mean") -> str | None:
    """The unit in which a field is written, or else the rest of its input."""
    if field_name in RATIO_FIELDS:
        return ""
    found = (settings.get(name) for name in (field_name, *CENTRE_FIELDS, "min", "monthly"))
    stated = spelling(str(settings["unit"].content)) if "unit" in settings else None
    return next((setting.unit for setting in found if setting), stated)


def reading_keys(settings: Settings) -> ReadingKeys:
    given = {key: settings[key].content for key in ReadingKeys.model_fields if key in settings}
    with settings["data"].place.blamed():
        return ReadingKeys.model_validate({k: getattr(v, "given", v) for k, v in given.items()})


def rivals(name: str) -> tuple[str, ...]:
    """The fields that say the same thing as this one, itself among them."""
    return next((pair for pair in _RIVALS if name in pair), (name,))


def refuse_rivals(given: Collection[str], locate: Locate) -> None:
    for (first, second), what in _RIVALS.items():
        if first in given and second in given:
            raise locate(second).error(f"{first} and {second} both give the {what}. Keep one.")


def override(settings: dict[str, Setting], new: Settings) -> None:
    for name, setting in new.items():
        for replaced in rivals(name):
            settings.pop(replaced, None)
        settings[name] = setting


def choose(kind: str, word: str, choices: Mapping[str, object] | tuple[str, ...]) -> str:
    """The choice that a word names, in any letter case."""
    if word in choices:
        return word
    for choice in choices:
        if word.lower().replace("-", "").replace("_", "") == choice.lower().replace("_", ""):
            return choice
    raise ValueError(unknown(kind, word, choices))


@dataclass
class FieldReader:
    catalogue: Catalogue
    assumed: Collection[str] = ()  # the keys whose values the study confirms
    notices: dict[object, Notice] = field(default_factory=dict)  # one for each subject
    reads_extremes: bool = False  # of a survey or a range, where an odd value is no slip

    def refuse_slip(self, key: str, place: Place, problem: str) -> None:
        """Refuse a value that is almost certainly a slip, unless `assumed` has its key."""
        if key not in self.assumed:
            raise place.error(
                f"{problem} If it is meant, confirm it with `assumed: {{{key}: REASON}}`."
            )

    def quantity(self, name: str, place: Place) -> Quantity:
        if name not in self.catalogue.quantities:
            known = list(self.catalogue.quantities)
            problem = place.problem(unknown("quantity", name, known))
            raise StudyError(replace(problem, meant=tuple(likely_meant(name, known))))
        return self.catalogue.quantities[name]

    def whole(
        self, quantity: Quantity, given: str | LookupTable | Fields, locate: Locate
    ) -> Settings:
        if not isinstance(given, Fields):
            return {"mean": self.one(quantity, "mean", given, locate())}
        refuse_rivals(given.model_fields_set, locate)
        for name in (*CENTRE_FIELDS, *SCATTER_FIELDS, "model", "monthly"):
            if given.data is not None and getattr(given, name) is not None:
                raise locate(name).error(f"the data give this input, so it takes no {name}.")
        settings = {}
        for name, content in given:
            if isinstance(content, Within):
                settings[WITHIN] = self.one(quantity, WITHIN, content.within, locate(name))
            elif content is not None:
                settings[name] = self.one(quantity, name, content, locate(name))
        if not settings:
            raise locate().error("is empty. Give a value, a distribution or a model.")
        return settings

    def one(
        self,
        quantity: Quantity,
        name: str,
        content: str | LookupTable | Fields | list[str],
        place: Place,
        bare_unit: str | None = None,
    ) -> Setting:
        def number(text: str) -> Number:
            return self._number(quantity, name, text, place, bare_unit)

        with place.blamed():
            if name in DATA_FIELDS and isinstance(content, list | dict):
                return Setting(ReadingOption(content), place)
            if isinstance(content, list):
                if not quantity.may_be_monthly:
                    raise ValueError(f"{quantity.name} cannot be monthly. Give one value.")
                if len(content) != 12:
                    raise ValueError(f"has {len(content)} values. Give twelve, January first.")
                return Setting(tuple(map(number, content)), place)
            if name == "dist" and isinstance(content, str):
                return Setting(choose("distribution", content, DISTRIBUTIONS), place)
            if name == "model" and isinstance(content, str):
                models = self.catalogue.models_of(quantity.name)
                return Setting(choose(f"model of {quantity.name}", content, models), place)
            if isinstance(content, str):
                return Setting(content if name in DATA_FIELDS else number(content), place)
            if isinstance(content, LookupTable) and name in NUMERIC_FIELDS:
                return Setting(self._lookup(content, number, place), place)
            raise ValueError("a single field takes one value, not a mapping.")

    def _lookup(self, table: LookupTable, number: Callable[[str], Number], place: Place) -> Lookup:
        over = self.quantity(table.over, place)
        if len(table.at) != len(table.values):
            raise ValueError(
                f"`at` has {len(table.at)} entries and `values` has {len(table.values)}. "
                "Give one value for each point."
            )
        points = [read_number(text, over.unit) for text in table.at]
        rows = sorted(zip(points, map(number, table.values), strict=True), key=lambda r: r[0].value)
        at, values = zip(*rows, strict=True)
        if any(left.value == right.value for left, right in pairwise(at)):
            raise ValueError("`at` holds the same point twice. Keep one.")
        if any(len({item.basis for item in column}) > 1 for column in (at, values)):
            raise ValueError("this table mixes chloride units. Use one.")
        return Lookup(over.name, at, values)

    def _number(
        self, quantity: Quantity, name: str, text: str, place: Place, bare_unit: str | None
    ) -> Number:
        if name == WITHIN:
            return self._within(quantity, text, place)
        if name in RATIO_FIELDS:
            return self._cv(quantity, name, text, place)
        if quantity.is_law:
            models = self.catalogue.models_of(quantity.name)
            if quantity.is_choice:
                raise ValueError(
                    f"write {{model: {text if text in models else next(iter(models))}}}, or use "
                    f"the key {quantity.name}.model on the grid. Choose from: {', '.join(models)}."
                )
            raise ValueError(
                f"{quantity.name} changes with time, so a model must give it. Write "
                f"{{model: {text if text in models else next(iter(models))}}}; "
                "`coverlife models` lists what each model reads, such as corrosion_current."
            )
        try:
            number = read_number(text, quantity.unit, bare_unit=bare_unit, difference=name == "sd")
        except ValueError:
            if text in self.catalogue.models_of(quantity.name):
                raise ValueError(
                    f"'{text}' is a model. Write {{model: {text}}} under inputs, "
                    f"or use the key {quantity.name}.model on the grid."
                ) from None
            raise
        if name == "sd":
            if number.value < 0:
                raise ValueError(f"an sd cannot be negative, and is {text}. Give 0 or more.")
            return number
        low, high = quantity.physical
        if not low <= number.value <= high:
            raise ValueError(
                f"{text} is impossible: {quantity.name} lies in "
                f"{describe_range(quantity, low, high)}.{_likely_meaning(quantity, text)}"
            )
        is_span = name in CENTRE_FIELDS and quantity.unit == "yr"
        if is_span and (problem := year_as_span(number.value, text)):
            self.refuse_slip(quantity.name, place, problem)
        if (
            is_span
            and quantity.name == "coating_reference_age"
            and number.value < YOUNGEST_REFERENCE
        ):
            self.refuse_slip(
                quantity.name,
                place,
                f"{text} is implausible: this is the age of the structure's old concrete, and not "
                "of a specimen. Remove it, and today's age is taken. If the coating was compared "
                "with so young a specimen, replace `coating_cover` by `coating_resistance`, which "
                "is that cover over the specimen's diffusivity.",
            )
        switched_off = number.value == quantity.neutral
        if name in (*CENTRE_FIELDS, "monthly") and not (
            switched_off or _plausible(quantity, number)
        ):
            usual, hint = (
                describe_range(quantity, *quantity.plausible),
                _likely_meaning(quantity, text),
            )
            doubt = place.notice(
                "implausible_value", text=text, quantity=quantity, usual=usual, hint=hint
            )
            if _likely_unit(quantity, text) and not self.reads_extremes:
                self.refuse_slip(quantity.name, place, doubt.message)
            elif quantity.name not in self.assumed:
                self.notices.setdefault((quantity.name, name), doubt)
        return number

    def _within(self, quantity: Quantity, text: str, place: Place) -> Number:
        number = read_number(text, "1")
        if number.value <= 1 or "%" in text:
            raise ValueError(
                f"`within` is a factor above 1, and is {text}. For about 30 % either way write "
                "1.3; for a level that is known, write `uncertainty: 0`."
            )
        doubt = (
            f"within a factor of {text} is implausibly wide. If {text} % is meant, write "
            f"{1 + number.value / 100:g}."
        )
        if number.value >= _WIDEST_WITHIN:
            raise ValueError(doubt)
        if number.value >= _WIDE_WITHIN:
            self.refuse_slip(quantity.name, place, doubt)
        return number

    def _cv(self, quantity: Quantity, name: str, text: str, place: Place) -> Number:
        number, what = read_number(text, "1"), "a cv" if name == "cv" else "an uncertainty"
        if number.value < 0:
            raise ValueError(f"{what} cannot be negative, and is {text}. Give 0 or more.")
        doubt = (
            f"{what} of {text} is implausible: the sd would be {number.value:g} times the mean. "
            f"Did you mean {number.value:g} %, which is {number.value / 100:g}?"
        )
        may_be_factor = name == "uncertainty" and number.value > 1 and "%" not in text
        if may_be_factor:
            doubt = (
                f"an uncertainty of {text} is implausible as a CV. For a level that is known "
                f"within a factor of {text}, write `uncertainty: {{within: {text}}}`, or use "
                f"the key {quantity.name}.{WITHIN} on the grid or in a table. For a CV, write a "
                f"percentage, such as {100 * number.value:g} % or {number.value:g} %."
            )
        if number.value >= LARGEST_CV:
            raise ValueError(doubt)
        if number.value >= 2 or may_be_factor:
            self.refuse_slip(quantity.name, place, doubt)
        return number


def describe_range(quantity: Quantity | None, low: float, high: float) -> str:
    unit = {"1": "", CHLORIDE: "kg/m3"}.get(quantity.unit, quantity.unit) if quantity else ""
    return f"[{low:g}, {high:g}] {unit}".strip()


def _plausible(quantity: Quantity, number: Number) -> bool:
    value = number.value
    if number.basis:
        value *= chloride_conversion(number.basis, "kg/m3", _TYPICAL_MIX.__getitem__)
    low, high = quantity.plausible
    return max(low, quantity.physical[0]) <= value <= min(high, quantity.physical[1])


def _likely_unit(quantity: Quantity, text: str) -> str:
    """The usual unit in which this number would be plausible, if there is one."""
    value, units = split(text)[0], USUAL_UNITS.get(quantity.unit, ())
    fitting = (
        u for u in units if _plausible(quantity, read_number(f"{value!r} {u}", quantity.unit))
    )
    return next(fitting, "") if value else ""


def _likely_meaning(quantity: Quantity, text: str) -> str:
    if unit := _likely_unit(quantity, text):
        return f" Did you mean {split(text)[0]:g} {unit}?"
    return " Check the number and its unit."
