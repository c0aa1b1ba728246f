"""Numbers, units and names as they are shown to people."""

import re
from collections.abc import Sequence
from math import ceil, isnan, log10

import numpy as np

from coverlife.engine.results.curves import least_visible, reliability_index
from coverlife.physics.declare import CHLORIDE, Array, Quantity
from coverlife.reading.units import conversion
from coverlife.study.axes import Axis
from coverlife.study.inputs.input import Input
from coverlife.study.observations.kinds import Measured
from coverlife.study.study import Study

_RAISED = str.maketrans("23", "²³")
_IN_WORDS = {
    "cem_i": "Portland cement (CEM I)",
    "fly_ash": "fly ash cement",
    "cem_iii_b": "slag cement (CEM III/B)",
    "fib34": "fib 34",
    "life365": "Life-365",
    "fib34_carbonation": "fib 34, carbonation",
    "carbonation_fib34": "carbonation by fib 34",
    "carbonation_root_time": "carbonation by root time",
    "within_800m": "within 800 m of the sea",
    "within_1500m": "within 1,500 m of the sea",
    "life_cycle_cost": "life-cycle cost",
    "section": "even loss",
    "mcgee": "McGee",
    "el_maaddawy": "El Maaddawy",
    "lhs": "Latin hypercube",
    "sobol": "Sobol'",
}
_SURNAMES = (
    "ou rodriguez alonso webster liu_weyers lu vu_stewart li_lawanwisut yalcyn_ergun "
    "ahmad_bhattacharjee breysse pearson spearman"
)
_IN_WORDS |= {name: name.title().replace("_", "–") for name in _SURNAMES.split()}


def number(value: float, digits: int = 6) -> str:
    if isnan(value):
        return ""
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}")


def money(cost: float) -> str:
    return "unresolved" if isnan(cost) else f"{cost:,.0f}" if cost >= 100 else number(cost, 3)


def pretty_unit(unit: str) -> str:
    named = {"1": "", "degC": "°C", "degF": "°F", "%binder": "% of binder"}
    named["%concrete"] = "% of concrete"
    return named.get(unit, unit.translate(_RAISED).replace("uA", "µA"))


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({pretty_unit(unit)})" if pretty_unit(unit) else name


def axis_value(axis: Axis, position: int) -> str:
    value = axis.values[position]
    if isinstance(value, str):
        return value
    return f"{number(value, 10)} {pretty_unit(axis.unit)}".strip()


def axis_label(axis: Axis, position: int) -> str:
    """A value for people to read: a user's own label as it is, and a built-in name in words."""
    value = axis_value(axis, position)
    return in_words(value) if axis.of_names and not axis.unit else value


def in_words(name: str) -> str:
    return _IN_WORDS.get(name, name.replace("_", " "))


def axis_setting(axis: Axis, position: int) -> str:
    return f"{axis.long_name} = {axis_label(axis, position)}"


def probability(pf: float, samples: float, digits: int = 6) -> str:
    """Pf, or its 95 % bound where no sample fails or all do."""
    if isnan(pf):
        return "unresolved"
    if 0 < pf < 1 or samples == np.inf:
        # Enough digits that a probability short of 1 never reads as 1.
        return number(pf, max(digits, ceil(-log10(1 - pf)) + 1) if 0.5 < pf < 1 else digits)
    bound = number(float(least_visible(samples)), 2)
    return f"< {bound}" if pf == 0 else f"> 1 - {bound}"


def a_year(study: Study, state: str) -> str:
    """What follows a target's number."""
    return " a year" * (state in study.yearly_targets)


def target(study: Study, state: str) -> str:
    return number(study.targets[state], 3) + a_year(study, state)


def observed_unit(study: Study, measured: Measured) -> str:
    quantity = study.catalogue.quantities.get(measured.quantity)
    return measured.basis or (quantity.unit if quantity else "mm")


def reliability(beta: float, samples: float) -> str:
    if abs(beta) < np.inf or isnan(beta) or samples == np.inf:
        return number(beta, 4)
    bound = float(reliability_index(least_visible(samples)))
    return f"> {bound:.2f}" if beta > 0 else f"< {-bound:.2f}"


def life(years: float, resolved: float, last_age: float) -> str:
    if not resolved:
        return "unresolved"
    return f"> {number(last_age)}" if isnan(years) else number(years, 4)


def life_with_unit(years: float, resolved: float, last_age: float) -> str:
    return life(round(years, 1) if years > 1 else years, resolved, last_age) + " yr" * bool(
        resolved
    )


def percent(share: float) -> str:
    if 0.995 < share < 1 or 0 <= share < 1e-4:
        return "over 99.5 %" if share > 0.5 else "under 0.01 %"
    return f"{number(100 * share, 2 if share < 0.995 else 3)} %"


def years_left(life: float, today: float, last_age: float) -> str:
    """Negative when overdue. A life beyond the last age gives a bound."""
    return f"> {last_age - today:.4g}" if isnan(life) else f"{life - today:.1f}".replace("-", "−")


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def thinned(size: int, most: int, keep: int | None = None) -> list[int]:
    """At most `most` evenly spread positions of `size`, with both ends and `keep` if they fit."""
    if size <= most:
        return list(range(size))
    positions = np.linspace(0, size - 1, most).round().astype(int)
    if keep is not None and keep not in positions:
        inner = positions[1:-1] if most > 2 else positions  # a view
        inner[np.abs(inner - keep).argmin()] = keep
    return sorted(positions.tolist())


def in_shown_unit(values: Array, quantity: Quantity, unit: str) -> Array:
    scale, offset = conversion(unit, quantity.unit)
    return (values - offset) / scale


def input_value(study: Study, name: str, given: Input) -> str:
    """An input's mean, in the unit that the user wrote."""
    quantity, unit = study.catalogue.quantities[name], shown_unit(study, name, given)
    value = float(in_shown_unit(np.array(given.mean), quantity, unit))
    return f"{number(value, 4)} {pretty_unit(unit)}".strip()


def shown_unit(study: Study, name: str, given: Input) -> str:
    working = study.catalogue.quantities[name].unit
    if working == CHLORIDE:
        return given.basis or "kg/m3"
    return study.written_units.get(name) or (given.fit and given.fit.readings.unit) or working
