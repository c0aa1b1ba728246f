"""Numbers, units and names as they are shown to people."""

import re
from collections.abc import Callable, Sequence
from math import ceil, isnan, log10

import numpy as np

from coverlife.answers.covers import Need
from coverlife.engine.results.curves import least_visible, reliability_index
from coverlife.engine.results.life import Life, Status
from coverlife.physics.catalogue import built_in
from coverlife.physics.declare import CHLORIDE, Array, Quantity
from coverlife.reading.units import conversion, is_count, pretty_unit
from coverlife.study.axes import Axis
from coverlife.study.inputs.input import Input
from coverlife.study.study import Study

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
    "fick": "Fick",
    "li_deterioration": "Li deterioration",
    "aci": "ACI",
    "el_maaddawy": "El Maaddawy",
    "lhs": "Latin hypercube",
    "sobol": "Sobol'",
    "dist": "law",
    "ks_distance": "Kolmogorov–Smirnov distance",
    "ks_p_value": "its p-value",
}
_SURNAMES = (
    "ou rodriguez alonso webster liu_weyers lu vu_stewart li_lawanwisut yalcyn_ergun "
    "ahmad_bhattacharjee breysse matsushima papadakis pearson spearman"
)
_IN_WORDS |= {name: name.title().replace("_", "–") for name in _SURNAMES.split()}


def number(value: float, digits: int = 6) -> str:
    if isnan(value):
        return ""
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}")


def coordinate(value: float) -> str:
    """A value of the grid. A whole number, such as a seed, keeps all its digits."""
    return f"{value:.0f}" if is_count(value) else number(value, 12)


def money(amount: float) -> str:
    if isnan(amount):
        return "unresolved"
    shown = f"{amount:,.0f}" if abs(amount) >= 100 else number(round(amount, 6), 3)
    return shown.replace("-", "−") if amount < 0 else shown


def needed_cover(study: Study, need: Need, exact: bool = False) -> str:
    """A calculated cover, or its bound. With `exact`, the value before rounding is in brackets."""
    least, most = map(number, study.grid.cover_range)
    if need.status != "ok":
        bounds = {"below_grid": f"{least} mm or less", "above_grid": f"more than {most} mm"}
        return bounds.get(need.status, need.status)
    if isnan(need.rounded):
        return f"{need.exact:.1f} mm"
    return f"{number(need.rounded)} mm" + (f" ({need.exact:.1f} mm)" if exact else "")


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({pretty_unit(unit)})" if pretty_unit(unit) else name


def axis_value(axis: Axis, position: int) -> str:
    value = axis.values[position]
    if isinstance(value, str):
        return value
    return f"{coordinate(value)} {pretty_unit(axis.unit)}".strip()


def axis_label(axis: Axis, position: int) -> str:
    """A value for people to read: a user's own label as it is, and a built-in name in words."""
    value = axis_value(axis, position)
    names_a_model = "_" in value and any(value in own for own in built_in().models.values())
    return in_words(value) if (axis.of_names or names_a_model) and not axis.unit else value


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


def standard_error(error: float, pf: float) -> str:
    return number(error, 3) if 0 < pf < 1 else ""


def a_year(study: Study, state: str) -> str:
    """What follows a target's number."""
    return " a year" if state in study.yearly_targets else ""


def target(study: Study, state: str) -> str:
    return number(study.targets[state], 3) + a_year(study, state)


def reliability(beta: float, samples: float) -> str:
    if abs(beta) < np.inf or isnan(beta) or samples == np.inf:
        return number(beta, 4)
    bound = float(reliability_index(least_visible(samples)))
    return f"> {bound:.2f}" if beta > 0 else f"< {-bound:.2f}"


_NO_ANSWER = {
    Status.UNRESOLVED: "unresolved",
    Status.UNKNOWN: "not known",
    Status.NO_AGE: "no age given",
}


def years(value: float) -> str:
    return number(round(value, 1) if abs(value) > 1 else value, 4).replace("-", "−")


def years_left(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f}".replace("-", "−")


def life(own: Life, show: Callable[[float], str] = lambda x: number(x, 4)) -> str:
    """Without its unit, as in a table."""
    match own.status:
        case Status.KNOWN:
            return show(own.least)
        case Status.IN_FIRST_STEP:
            return f"< {show(own.most)}"
        case Status.IN_ONE_STEP:
            return f"{show(own.least)} to {show(own.most)}"
        case Status.BEYOND:
            return f"> {years(own.least)}"
    return _NO_ANSWER[own.status]


def life_with_unit(own: Life, left: bool = False) -> str:
    """A life that is `left` always has one decimal."""
    text = life(own, years_left if left else years)
    return f"{text} yr" if own.has_answer else text


def with_years(count: str) -> str:
    return "1 year" if count == "1" else f"{count} years"


def life_in_words(own: Life) -> str:
    match own.status:
        case Status.KNOWN:
            return with_years(years(own.least))
        case Status.IN_FIRST_STEP:
            return f"less than {with_years(years(own.most))}"
        case Status.IN_ONE_STEP:
            return f"between {years(own.least)} and {years(own.most)} years"
        case Status.BEYOND:
            return f"more than {with_years(years(own.least))}"
    return _NO_ANSWER[own.status]


def band(low: Life, high: Life) -> str:
    """The two ends of a life's band."""
    if low == high or not low.has_answer:
        return life_with_unit(low)
    if not high.has_answer:
        return f"{life_with_unit(low)} or more"
    return f"{life(low, years)} to {life_with_unit(high)}"


def percent(share: float) -> str:
    if 0.995 < share < 1 or 0 <= share < 1e-4:
        return "over 99.5 %" if share > 0.5 else "under 0.01 %"
    return f"{number(100 * share, 2 if share < 0.995 else 3)} %"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def some(names: Sequence[str], most: int = 5) -> str:
    """As `listed`, but with a count in place of the last ones."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return listed(names)


def in_shown_unit(values: Array, quantity: Quantity, unit: str) -> Array:
    scale, offset = conversion(unit, quantity.unit)
    return (values - offset) / scale


def input_value(study: Study, name: str, given: Input, mean: float) -> str:
    """A mean of this input, in the unit that the user wrote."""
    quantity, unit = study.catalogue.quantities[name], shown_unit(study, name, given)
    value = float(in_shown_unit(np.array(mean), quantity, unit))
    return f"{number(value, 4)} {pretty_unit(unit)}".strip()


def shown_unit(study: Study, name: str, given: Input) -> str:
    working = study.catalogue.quantities[name].unit
    if working == CHLORIDE:
        return given.basis or "kg/m3"
    return (
        study.presentation.written_units.get(name)
        or (given.fit and given.fit.readings.unit)
        or working
    )


def chance(share: float) -> str:
    """It comes from some hundreds of structures, so it has two digits and is never certain."""
    if isnan(share):
        return ""
    return "under 1 %" if share < 0.01 else "over 99 %" if share > 0.99 else f"{100 * share:.0f} %"
