"""Costs that are incomplete, or that the study cannot price."""

from collections.abc import Iterator

import numpy as np

from coverlife.study.study import Study


def check_costs(study: Study) -> Iterator[str]:
    by_costs = study.optimum and study.optimum.criteria.get("life_cycle_cost") == {}
    if not study.has_costs:
        if by_costs:
            raise study.place("optimum_cover", "criteria", "life_cycle_cost").error(
                "needs prices. Add `costs: {per_mm: 1, repair: 400, discount_rate: 3 %}`."
            )
        return

    def values(field: str) -> tuple[float | str | None, ...]:
        return study.option(f"costs.{field}").distinct

    needed = {"repair": "400", "discount_rate": "3 %"} | ({"per_mm": "1"} if by_costs else {})
    for field, example in needed.items():
        if None in values(field):
            raise study.place("costs").error(
                f"costs.{field} is missing. Add it under `costs`, as in `{field}: {example}`."
            )
    if (period := max(float(x or 0) for x in values("period"))) > study.ages.until:
        raise study.place("costs", "period").error(
            f"a period of {period:g} yr is past the last age, {study.ages.until:g} yr. "
            f"Add `age: {{until: {period:g} yr}}`."
        )
    if "present_age" in study.options:
        yield study.place("costs").warning(
            "are counted and discounted from the age of 0, not from present_age. They are the "
            "cost of the whole life, not a budget from today."
        )
    priced = {"per_mm": ("cover",), "barrier": ("barrier_life", "barrier_applications")}
    for field, names in priced.items():
        for name in names if any(values(field)) else ():
            if any(given.mean is None for given in study.given(name)):
                raise study.place("costs", field).error(
                    f"prices the mean of {name}, which a model gives here. Give it a value."
                )
    if (np.isnan(study.means("cover")) & (study.option("costs.per_mm").array() > 0)).any():
        yield study.place("costs", "per_mm").warning(
            "is not paid where no model reads the cover. Put its price into costs.initial there."
        )
    coated = study.means("barrier_efficiency") > 0
    price = study.option("costs.barrier").array()
    if (coated & np.isnan(price)).any():
        yield study.place("costs").warning(
            "a barrier is applied, and costs nothing. Give costs.barrier, or 0 if that is meant."
        )
    if any(values("barrier")) and not coated.any():
        yield study.place("costs", "barrier").warning("is never paid: no cell has a barrier.")
