"""How an input that is given again, over a preset or in a case, amends what stood before."""

from dataclasses import replace

from coverlife.reading.units import Number, tidy
from coverlife.study.inputs.fields import (
    CENTRE_FIELDS,
    DATA_FIELDS,
    FACTOR_FIELDS,
    Setting,
    Settings,
    override,
)

_SIZES = ("sd", "min", "max")  # the fields of a law that are in the quantity's own unit
_LAW = ("dist", "cv", *_SIZES)


def amended(before: Settings, new: Settings) -> dict[str, Setting]:
    """The fields of an input once `new` is said of it.

    A new mean or model keeps the law and its scatter. `cv: 0` asks for a constant, and so does a
    bare 0, which switches an effect off.
    """
    centre = _number(new, *CENTRE_FIELDS)
    is_uniform = "dist" in new and new["dist"].content == "uniform" and "min" in new
    if "monthly" in new or (centre and not centre.value and "dist" not in new):
        return dict(new)
    if new.keys().isdisjoint((*CENTRE_FIELDS, "model", "data")) and not is_uniform:
        kept = dict(before)
    else:
        kept = {name: before[name] for name in FACTOR_FIELDS if name in before}
        if "data" not in new and not is_uniform:
            kept |= _law_for(before, new, centre)
    override(kept, new)
    return kept


def _law_for(before: Settings, new: Settings, centre: Number | None) -> dict[str, Setting]:
    """The fields of the earlier law, as they suit the new mean or model."""
    is_fixed = any((size := _number(new, name)) and not size.value for name in ("cv", "sd"))
    if "dist" not in before or (is_fixed and "dist" not in new):
        return {}
    if "dist" in new:
        sd = _number(before, "sd")
        if centre and sd and sd.basis != centre.basis:
            return _as_a_cv(before)
        return {name: before[name] for name in ("cv", "sd") if name in before and centre}
    if "data" in before:
        return {n: before[n] for n in (*_LAW, *DATA_FIELDS) if n in before and centre}
    law = {name: before[name] for name in _LAW if name in before}
    sizes = {name: size for name in _SIZES if (size := _number(law, name))}
    mean = _number(before, *CENTRE_FIELDS)
    if law["dist"].content == "uniform" and {"min", "max"} <= sizes.keys():
        return _uniform(law, sizes["min"].value, sizes["max"].value)
    if "model" in new:  # its scatter is a factor, which has only a cv
        return {name: law[name] for name in ("dist", "cv") if name in law} | _as_a_cv(before)
    if centre and mean and mean.value and not _fits(centre, sizes):
        for name, size in sizes.items():
            scaled = tidy(size.value * centre.value / mean.value)
            law[name] = replace(law[name], content=replace(centre, value=scaled))
    return law


def _as_a_cv(law: Settings) -> dict[str, Setting]:
    """The CV of a law that is given with an sd."""
    sd, mean = _number(law, "sd"), _number(law, *CENTRE_FIELDS)
    if not (sd and mean and mean.value):
        return {}
    return {"cv": replace(law["sd"], content=Number(tidy(sd.value / mean.value), ""))}


def _uniform(law: Settings, low: float, high: float) -> dict[str, Setting]:
    """A uniform law keeps its CV."""
    cv = (high - low) / (high + low) / 3**0.5 if high + low else 0.0
    return {"dist": law["dist"], "cv": replace(law["min"], content=Number(tidy(abs(cv)), ""))}


def _fits(centre: Number, sizes: dict[str, Number]) -> bool:
    """Whether a law's sd and bounds are in the new mean's unit, and leave room for it."""
    room = 2 * sizes["sd"].value if "sd" in sizes and centre.basis else 0.0
    is_below = "min" in sizes and centre.value <= sizes["min"].value
    is_above = "max" in sizes and centre.value >= sizes["max"].value - room
    return not (is_below or is_above) and all(s.basis == centre.basis for s in sizes.values())


def _number(settings: Settings, *names: str) -> Number | None:
    contents = (settings[name].content for name in names if name in settings)
    return next((content for content in contents if isinstance(content, Number)), None)
