"""An input as one cell sees it, put together from its fields."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np

from coverlife.notices import Place
from coverlife.physics.declare import CHLORIDE, Quantity
from coverlife.physics.distributions import (
    DISTRIBUTIONS,
    BetaAboutModel,
    Distribution,
    Empirical,
    Normal,
    Truncatable,
    Uniform,
)
from coverlife.reading.units import Number, tidy
from coverlife.study.inputs.factors import ON_CV, Factor, cv_within
from coverlife.study.inputs.fields import (
    CENTRE_FIELDS,
    DATA_FIELDS,
    FACTOR_FIELDS,
    NUMERIC_FIELDS,
    WITHIN,
    Lookup,
    OfMean,
    Setting,
    Settings,
    written_unit,
)
from coverlife.study.inputs.measurements import DataFiles, Fit, InputData
from coverlife.study.inputs.usual_scatter import with_usual_scatter


@dataclass(frozen=True, slots=True)
class Input:
    """A value, a distribution, twelve monthly values, or a model with or without scatter."""

    mean: float | None = None
    scatter: Distribution | None = None  # with a model, the law of its factor of mean 1
    model: str | None = None
    monthly: tuple[float, ...] | None = None
    basis: str | None = None  # a chloride's unit
    over: tuple[str, ...] = ()  # the inputs that its tables were read at
    has_dist: bool = False  # true even where a cv of 0 leaves no scatter
    uncertainty: float = 0.0  # the CV of a factor on all of a structure's spots
    within: float = 0.0  # where it was given so. That factor's median is then 1, and not its mean
    cv_uncertainty: float = 0.0  # the CV of a factor on a structure's own scatter
    is_by_record: bool = False  # its uncertainty is that of the field record, and not the user's
    # Out of the repr, and so out of a job's digest: only what was fitted decides the samples.
    fit: Fit | None = dataclasses.field(default=None, repr=False)

    @property
    def varies(self) -> bool:
        return bool(self.scatter or self.uncertainty)

    @property
    def level_factor(self) -> Factor:
        return Factor(self.uncertainty, has_median_1=bool(self.within))

    @property
    def cv_factor(self) -> Factor:
        return Factor(self.cv_uncertainty)

    def factor(self, name: str) -> Factor:
        return self.cv_factor if name.endswith(ON_CV) else self.level_factor

    @property
    def is_zero(self) -> bool:
        return self.mean == 0 and self.scatter is None

    @property
    def cv(self) -> float | None:
        if self.scatter is None:
            return 0.0
        return tidy(self.scatter.sd / abs(self.scatter.mean)) if self.scatter.mean else None


def default_input(quantity: Quantity) -> Input | None:
    if quantity.default_model:
        return Input(model=quantity.default_model)
    if quantity.default is None:
        return None
    mean = float(quantity.default)
    scatter = Normal(mean, quantity.default_sd) if quantity.default_sd else None
    return Input(mean, scatter, has_dist=bool(scatter))


def assemble(
    data: DataFiles, name: str, settings: Settings, other: Callable[[str], Input | None]
) -> Input | None:
    """`other` gives the same cell's other inputs, which tables are read at."""
    settings = with_usual_scatter(data.reader.catalogue, name, settings)
    if settings.keys().isdisjoint(FACTOR_FIELDS):
        return _at_a_spot(data, name, settings, other)
    rest = {field: setting for field, setting in settings.items() if field not in FACTOR_FIELDS}
    given = _at_a_spot(data, name, rest, other)
    for field in (field for field in FACTOR_FIELDS if field in settings):
        setting, quantity = settings[field], data.reader.catalogue.quantities[name]
        size = _number(setting, other).value
        if given is None or quantity.is_choice:
            raise setting.place.error(f"{name} has no value to be uncertain of. Give it one.")
        if isinstance(setting.content, Lookup):
            given = replace(given, over=tuple(sorted({*given.over, setting.content.over})))
        with setting.place.blamed():
            if field == "cv_uncertainty":
                given = _with_uncertain_cv(quantity, given, rest, size)
            else:
                given = _with_uncertain_level(quantity, given, rest, field, size)
                given = replace(given, is_by_record=setting.from_preset)
    return given


def _with_uncertain_level(
    quantity: Quantity, given: Input, rest: Settings, field: str, size: float
) -> Input:
    written = given.fit.readings.unit if given.fit else written_unit(rest)
    is_record = given.monthly and "data" in rest and quantity.name == "temperature"
    if size and (written in ("degC", "degF") or is_record):
        raise ValueError(
            "a factor on a temperature depends on where the scale has its zero. Give the "
            "temperature in K, where an uncertainty of 0.01 is about 3 K."
        )
    if field == WITHIN:
        return replace(given, uncertainty=tidy(cv_within(size)), within=size)
    return replace(given, uncertainty=size)


def _with_uncertain_cv(quantity: Quantity, given: Input, rest: Settings, size: float) -> Input:
    law = str(rest["dist"].content) if "dist" in rest else None
    if size and quantity.integrated:
        raise ValueError(
            f"{quantity.name} is integrated in closed form, with a known cv. Remove it."
        )
    if size and not (law and issubclass(DISTRIBUTIONS[law], Truncatable)):
        raise ValueError(
            f"goes with a normal, lognormal, gumbel or weibull law, and {quantity.name} has "
            f"{f'a {law} law' if law else 'none'}. Give it one of those, with a cv."
        )
    return replace(given, cv_uncertainty=size if given.scatter else 0.0)


def _at_a_spot(
    data: DataFiles, name: str, settings: Settings, other: Callable[[str], Input | None]
) -> Input | None:
    catalogue = data.reader.catalogue
    quantity = catalogue.quantities[name]
    if not settings:
        return default_input(quantity)
    if quantity.is_choice:
        others = tuple(field for field in settings if field != "model")
        _forbid(settings, others, f"{name} is only chosen, and takes no {{field}}. Remove it.")
    numbers = _numbers(settings, other)
    tables = (s.content for s in settings.values() if isinstance(s.content, Lookup))
    over = tuple(sorted({read for table in tables for read in table.reads}))
    if "monthly" in settings:
        return _monthly(settings)
    if "data" in settings:
        readings = data.readings(quantity, settings)
        if readings.monthly:
            return Input(monthly=readings.monthly)
        return replace(_from_data(quantity, readings, settings, numbers), over=over)
    _forbid(settings, DATA_FIELDS, "{field} belongs with a file. Add `data: readings.csv`.")
    if _law(settings) == "empirical":
        raise settings["dist"].place.error("an empirical law needs readings. Add `data:`.")
    model = str(settings["model"].content) if "model" in settings else None
    if model is None and not {*CENTRE_FIELDS, "min", "max"} & settings.keys():
        model = quantity.default_model
    if model is None and quantity.is_law:
        raise _last(settings).error(f"{name} needs a model. `coverlife models` lists them.")
    if model:
        basis = catalogue.models[name][model].chloride_unit if quantity.unit == CHLORIDE else None
        return Input(
            None, _factor(quantity, settings, numbers), model, None, basis, over, "dist" in settings
        )
    return replace(_plain(quantity, settings, numbers), over=over)


def _plain(quantity: Quantity, settings: Settings, numbers: dict[str, Number]) -> Input:
    bases = {number.basis for field, number in numbers.items() if field != "cv"}
    if len(bases) > 1:
        raise _last(settings).error(f"the fields of {quantity.name} mix chloride units. Use one.")
    mean, scatter = _given(quantity.name, settings, numbers)
    if quantity.integrated and scatter and scatter != Normal(mean, scatter.sd):
        raise settings["dist"].place.error(
            f"{quantity.name} is integrated in closed form, as a normal law. "
            "Use `dist: normal`, without min and max."
        )
    return Input(mean, scatter, basis=bases.pop(), has_dist="dist" in settings)


def _from_data(
    quantity: Quantity, readings: InputData, settings: Settings, numbers: dict[str, Number]
) -> Input:
    """The law with the readings' mean and sd, either of which the grid may replace."""
    _forbid(settings, ("model", "median"), "the data give this input, so it takes no {field}.")
    if "dist" not in settings:
        raise settings["data"].place.error("say which law to fit, as in `dist: normal`.")
    law, place, values = settings["dist"].content, settings["dist"].place, readings.values
    low, high = (numbers[k].value if k in numbers else d for k, d in (("min", -inf), ("max", inf)))
    if not low <= values[0] <= values[-1] <= high:
        raise place.error(f"{readings.file} has readings outside min and max. Widen them.")
    if law in ("lognormal", "weibull") and values[0] <= 0:
        raise place.error(f"a {law} law cannot give the 0 in {readings.file}. Use another.")
    fitted = readings.extent(quantity) if law == "uniform" else readings.moments
    bounds = {key: numbers[key] for key in ("min", "max") if key in numbers}
    swept = {key: n for key, n in fitted.items() if key != "sd" or "cv" not in numbers} | numbers
    unswept = {key: setting for key, setting in settings.items() if key in (*bounds, "dist")}
    found = []
    for own_settings, own_numbers in ((unswept, fitted | bounds), (settings, swept)):
        given = _plain(quantity, own_settings, own_numbers)
        if isinstance(given.scatter, Empirical):
            mean, sd = fitted["mean"].value, fitted["sd"].value
            deviations = tuple(((values - mean) / (sd or 1.0)).tolist())
            given = replace(given, scatter=replace(given.scatter, deviations=deviations))
        found.append(given)
    as_measured, given = found
    if isinstance(as_measured.scatter, Truncatable) and as_measured.scatter.cut_share > 0.001:
        raise place.error(
            "min and max would cut this law and move it off the readings' mean. "
            "Remove them, or use beta or empirical."
        )
    return replace(given, fit=Fit(readings, as_measured.scatter) if as_measured.scatter else None)


def _last(settings: Settings) -> Place:
    """The latest setting, which is the grid's where the grid changed anything."""
    return next(reversed(list(settings.values()))).place


def _forbid(settings: Settings, fields: tuple[str, ...], message: str) -> None:
    for field in fields:
        if field in settings:
            raise settings[field].place.error(message.format(field=field))


def _numbers(settings: Settings, other: Callable[[str], Input | None]) -> dict[str, Number]:
    found: dict[str, Number] = {}
    for field in (field for field in NUMERIC_FIELDS if field in settings):  # the centre is first
        if isinstance(content := settings[field].content, OfMean):
            centre = found.get("mean") or found["median"]
            found[field] = replace(centre, value=tidy(content.law(centre.value)))
        else:
            found[field] = _number(settings[field], other)
    return found


def _number(setting: Setting, other: Callable[[str], Input | None]) -> Number:
    table = setting.content
    if not isinstance(table, Lookup):
        assert isinstance(table, Number)
        return table
    over = other(table.over)
    if over is None:
        raise setting.place.error(
            f"depends on {table.over}, which is missing. Add it to inputs.", lacks=[table.over]
        )
    if over.mean is None or (over.varies and not table.preset_of):
        raise setting.place.error(
            f"this table is over {table.over}, which must be a fixed value. Give it one."
        )
    if over.basis != table.at[0].basis:
        raise setting.place.error(f"write `at` in the unit of {table.over}, {over.basis}.")
    at = [point.value for point in table.at]
    point, counted = over.mean, ""
    if table.counts_half_the_fly_ash and (ash := other("fly_ash")) and ash.mean:
        point, counted = tidy(point / (1 - ash.mean / 200)), " with half the fly ash counted"
    if not at[0] <= point <= at[-1]:
        raise setting.place.error(
            f"{table.over} is {point:.4g}{counted}, outside this table's {at[0]:g} to {at[-1]:g}. "
            + (
                f"A preset is not extrapolated: give `{table.preset_of}` yourself."
                if table.preset_of
                else "Tables are not extrapolated: add a point."
            )
        )
    value = float(np.interp(point, at, [number.value for number in table.values]))
    return Number(tidy(value), table.values[0].unit, table.values[0].basis)


def _monthly(settings: Settings) -> Input:
    others = tuple(field for field in settings if field != "monthly")
    _forbid(settings, others, "monthly values take no {field}. Keep one or the other.")
    months = settings["monthly"].content
    assert isinstance(months, tuple)
    return Input(monthly=tuple(number.value for number in months))


def _law(settings: Settings) -> str | None:
    if "dist" in settings:
        return str(settings["dist"].content)
    _forbid(
        {
            name: s
            for name, s in settings.items()
            if getattr(s.content, "value", 1) or name == "min"
        },
        ("cv", "sd", "min", "max"),
        "{field} needs a distribution. Add one to the input, as in `dist: normal`.",
    )
    return None


def _factor(
    quantity: Quantity, settings: Settings, numbers: dict[str, Number]
) -> Distribution | None:
    _forbid(
        settings,
        CENTRE_FIELDS,
        f"the model {settings['model'].content if 'model' in settings else ''} gives the mean, so "
        "it cannot be set as well. Remove one; a case can replace the whole input.",
    )
    _forbid(
        settings,
        ("sd", "min", "max"),
        "a model's scatter is a factor of mean 1, which takes no {field}. Give dist and cv.",
    )
    law = _law(settings)
    if law is None:
        return None
    place = settings["dist"].place
    if "cv" not in numbers:
        raise place.error("the scatter of a model needs a cv. Add one, as in `cv: 0.2`.")
    if law == "beta" and (quantity.is_law or not np.isfinite(quantity.physical).all()):
        raise place.error("a model's factor has no min and max for a beta law. Use lognormal.")
    cv = numbers["cv"].value
    if cv == 0:
        return None
    if law == "beta":
        return BetaAboutModel(1.0, cv, *quantity.physical)
    if law == "uniform":
        return Uniform.between(1 - sqrt(3) * cv, 1 + sqrt(3) * cv)
    return DISTRIBUTIONS[law](1.0, cv)


def _given(
    name: str, settings: Settings, numbers: dict[str, Number]
) -> tuple[float, Distribution | None]:
    law = _law(settings)
    if "median" in numbers:
        numbers = numbers | {"mean": _mean_from_median(law, settings, numbers)}
    values = {field: number.value for field, number in numbers.items()}
    if law is None:
        return values["mean"], None
    if law == "uniform" and "mean" in values and values.keys().isdisjoint(("min", "max")):
        half = sqrt(3) * _sd(settings, numbers)
        mean = values["mean"]
        return mean, Uniform.between(mean - half, mean + half) if half else None
    low, high = values.get("min", -inf), values.get("max", inf)
    needed = {"uniform": ("min", "max"), "beta": ("mean", "min", "max")}.get(law, ("mean",))
    if missing := [field for field in needed if field not in values]:
        raise settings["dist"].place.error(f"a {law} law needs {' and '.join(missing)}. Add it.")
    if low > high:
        raise _last(settings).error(f"the min of {name} is above its max. Swap them.")
    if law == "uniform":
        _forbid(
            settings,
            ("mean", "cv", "sd"),
            f"a uniform law takes no {{field}}. Set {name}.min and {name}.max.",
        )
        return (low + high) / 2, Uniform.between(low, high) if low < high else None
    mean, sd = values["mean"], _sd(settings, numbers)
    if sd == 0:
        if not low <= mean <= high:
            raise _last(settings).error(f"{name} is fixed outside its own min and max. Move it.")
        return mean, None
    try:
        return mean, DISTRIBUTIONS[law](mean, sd, low, high)
    except ValueError as problem:
        scatter = settings.get("sd") or settings.get("cv") or settings["dist"]
        if not scatter.from_preset and _last(settings).key.startswith("inputs"):
            raise scatter.place.error(str(problem)) from None
        # The law is written elsewhere, so say what it is.
        whose = "the preset's" if scatter.from_preset else "its"
        law = f"{whose} {law} law, with an sd of {sd:.4g} on [{low:g}, {high:g}]"
        raise _last(settings).error(
            f"{name} cannot have a mean of {mean:.4g} under {law}: {problem}"
        ) from None


def _mean_from_median(law: str | None, settings: Settings, numbers: dict[str, Number]) -> Number:
    from scipy.optimize import brentq  # slow to import, and few studies need it

    median = numbers["median"]
    if law in ("uniform", "beta"):
        raise settings["median"].place.error(f"a {law} law takes no median. Remove it.")
    if law in (None, "normal") or not _sd(settings, numbers | {"mean": median}):
        return median

    def excess(mean: float) -> float:
        sd = _sd(settings, numbers | {"mean": replace(median, value=mean)})
        return float(DISTRIBUTIONS[str(law)](mean, sd).draw(np.zeros(()))) - median.value

    with settings["median"].place.blamed():
        reach = 100 * (abs(median.value) + _sd(settings, numbers | {"mean": median}))
        low, high = 0.9 * median.value, median.value + reach
        if not excess(low) < 0 < excess(high):
            raise ValueError(f"no {law} law has this median and scatter. Give the mean.")
        return replace(median, value=tidy(brentq(excess, low, high, xtol=1e-14 * reach)))


def _sd(settings: Settings, numbers: dict[str, Number]) -> float:
    if "sd" in numbers:
        return numbers["sd"].value
    if "cv" not in numbers:
        raise settings["dist"].place.error("a distribution needs its scatter. Add cv or sd.")
    if numbers["cv"].value and numbers["mean"].unit in ("degC", "degF"):
        raise settings["cv"].place.error(
            f"a cv of a temperature in {numbers['mean'].unit} depends on where the scale has its "
            "zero. Give an sd, as in `sd: 5 K`."
        )
    return tidy(numbers["cv"].value * abs(numbers["mean"].value))
