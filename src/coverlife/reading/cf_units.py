"""Units in the attributes of a NetCDF variable, where the CF conventions ask for UDUNITS."""

import re
from collections.abc import Mapping
from typing import Any

from coverlife.reading.units import unscaled

_IN_FULL = "units_in_full"


def described(long_name: str, unit: str) -> dict[str, str]:
    """A variable's attributes. Where UDUNITS cannot say all of the unit, `units_in_full` does."""
    attributes = {"long_name": long_name}
    if udunits := _as_udunits(unit):
        attributes["units"] = udunits
    if udunits != unit:
        attributes[_IN_FULL] = unit
    return attributes


def unit_of(attributes: Mapping[Any, Any]) -> str | None:
    """The unit as a study would write it."""
    return attributes.get(_IN_FULL, attributes.get("units"))


def _as_udunits(unit: str) -> str | None:
    """None for a root, which UDUNITS lacks, and for a variable whose cells differ in their unit."""
    scale, unit = unscaled(unit)
    if re.search(r"\d\.\d| or ", unit):
        return None
    unit = re.sub(" ?(binder|concrete|CO2)", "", unit)
    unit = re.sub(r"\b(a|y|yrs)\b", "yr", unit)  # in UDUNITS, `a` is an area
    unit = re.sub(r"\btf\b", "(1000 kgf)", unit)
    return unit if scale == 1 else f"{scale:g} {unit}"
