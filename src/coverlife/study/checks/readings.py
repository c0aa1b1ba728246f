"""Cores and readings that would count twice, or be taken for something that they are not."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from coverlife.study.checks.needs import Cell, Needs
from coverlife.study.observations.kinds import PROFILE, Measured
from coverlife.study.study import Study

_SAME_AGE = 1.5  # the greatest ratio of two ages that count as one
_NOTABLE_WEIGHT = 0.1  # of a prior, against that of the readings: it narrows the band by 5 %


def check_readings(study: Study, needs: Needs) -> Iterator[str]:
    for observations in study.observations.distinct:
        measured = [item for item in observations if isinstance(item, Measured)]
        for first, second in combinations(measured, 2):
            if _overlap(first, second):
                yield second.place.warning(
                    f"{second.title} repeat those of observation {first.number}. They count twice, "
                    "so the band is too narrow. Give each spot once."
                )
    for kind in needs.kinds:
        for item in (item for item in kind.observed if isinstance(item, Measured)):
            cell = {name: given for name, given in kind.cell.items() if name in kind.used}
            for check in (_also_the_prior, _aged_again, _still_building_up, _deficit_again):
                yield from map(item.place.warning, check(item, cell))


def _overlap(first: Measured, second: Measured) -> bool:
    """Single readings often agree by chance, so all of them must."""
    if first.quantity != second.quantity:
        return False
    one, other = ([(s.age, s.depths, s.values) for s in item.spots] for item in (first, second))
    if first.quantity == PROFILE:
        return any(len(depths) > 1 for _, depths, _ in set(one) & set(other))
    return len(one) > 1 and one == other


def _mean(cell: Cell, name: str) -> float:
    given = cell.get(name)
    return (given and given.mean) or 0.0


def _also_the_prior(item: Measured, cell: Cell) -> Iterator[str]:
    if not (given := cell.get(item.quantity)) or not given.fit or not given.uncertainty:
        return
    values = [spot.values[0] for spot in item.spots]
    weight = ((given.cv or 0.0) / given.uncertainty) ** 2 / len(values)
    if weight > _NOTABLE_WEIGHT and np.isin(given.fit.readings.values, values).all():
        yield (
            f"{item.title} are the `data` of {item.quantity} too. They count twice, so the band is "
            f"too narrow. Give {item.quantity} as it was believed before the survey, or a wider "
            "`uncertainty`."
        )


def _aged_again(item: Measured, cell: Cell) -> Iterator[str]:
    exponent, reference = cell.get("ageing_exponent"), _mean(cell, "reference_age")
    if item.quantity != "diffusivity" or not reference or not exponent or exponent.is_zero:
        return
    ages = item.ages or (np.inf,)
    if min(ages) < reference / _SAME_AGE or max(ages) > reference * _SAME_AGE:
        yield (
            f"{item.title} are taken as the diffusivity at reference_age, {reference:.3g} yr, "
            "which then falls with age. If they come from older concrete, this is unsafe: observe "
            "its `profiles`, or set reference_age to its age. If they are tests at reference_age, "
            "give that as their `age`."
        )


def _still_building_up(item: Measured, cell: Cell) -> Iterator[str]:
    barrier = ("barrier_efficiency", "barrier_life", "barrier_applications")
    full = _mean(cell, "build_up_time") + np.prod([_mean(cell, name) for name in barrier]) / 2
    if item.quantity == "surface_chloride" and min(item.ages, default=0.0) < full:
        yield (
            f"{item.title} are taken as the final surface chloride, which builds up for about "
            f"{full:.3g} yr. If they were read before that, this is unsafe: observe `profiles`. "
            "If not, give their `age`."
        )


def _deficit_again(item: Measured, cell: Cell) -> Iterator[str]:
    if item.quantity == "cover" and _mean(cell, "cover_deficit"):
        yield (
            f"{item.title} are taken as the cover before cover_deficit is taken off. A measured "
            "cover holds the deficit already: remove cover_deficit, and lower the cover by it."
        )
