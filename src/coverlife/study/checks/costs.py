"""Costs that are incomplete, that the study cannot price, or that nothing pays."""

from collections.abc import Iterator

import numpy as np

from coverlife.errors import unknown
from coverlife.physics.sample_arrays import Flags
from coverlife.reading.units import Number
from coverlife.study.checks.stock import check_stock, refuse_rows_without
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Settings
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.study import Study


def check_costs(study: Study, resolver: Resolver) -> Iterator[str]:
    criteria = study.optimum.criteria if study.optimum else {}
    by_costs = criteria.get("life_cycle_cost") == {}
    criterion = study.place("optimum_cover", "criteria", "life_cycle_cost")
    if not study.has_costs:
        if by_costs:
            raise criterion.error(
                "needs prices. Add `costs: {per_mm: 1, repair: 400, discount_rate: 3 %}`."
            )
        return
    if "life_cycle_cost" in criteria and "costs.horizon" in study.options:
        raise criterion.error(
            "weighs the cost of a whole design life, and `horizon` counts from today. Remove one."
        )
    _refuse_incomplete(study, by_costs)
    yield from _span(study)
    yield from _unpriced(study)
    yield from _unpaid(study, resolver)
    if study.is_treated:
        yield from _choices(study)
    yield from check_stock(study)


def _values(study: Study, field: str) -> tuple[float | str | None, ...]:
    return study.option(f"costs.{field}").distinct


def _has_price(study: Study) -> Flags:
    """Over the grid: whether some structure has a price for this option."""
    priced = np.broadcast_to(~np.isnan(study.option("costs.treatment").array()), study.shape)
    rows = tuple(i for i, d in enumerate(study.dimensions) if d is study.portfolio)
    return np.asarray(priced.any(axis=rows, keepdims=True))


def _refuse_incomplete(study: Study, by_costs: bool) -> None:
    needed = {"repair": "400", "discount_rate": "3 %"} | ({"per_mm": "1"} if by_costs else {})
    for field in (*needed, "area"):
        refuse_rows_without(study, f"costs.{field}")
    if study.is_treated:
        refuse_rows_without(
            study, "costs.treatment", _paid(study)["treatment"][0] & _has_price(study)
        )
    for field, example in needed.items():
        if None in _values(study, field):
            raise study.place("costs").error(
                f"costs.{field} is missing. Add it under `costs`, as in `{field}: {example}`."
            )
    for field in ("currency", "limit_state"):
        if len(_values(study, field)) > 1:
            raise study.place("costs").error(
                f"costs.{field} differs between cells. Give it once, under `costs`."
            )
    if study.priced_state not in study.limit_states:
        raise study.place("costs", "limit_state").error(
            unknown("limit state of this study", study.priced_state, study.limit_states)
        )
    priced = {"per_mm": ("cover",), "barrier": ("barrier_life", "barrier_applications")}
    for field, names in (
        priced | ({"upkeep": ("coating_life",)} if study.is_treated else {})
    ).items():
        for name in names if any(_values(study, field)) else ():
            if any(given.mean is None for given in study.given(name)):
                raise study.place("costs", field).error(
                    f"prices the mean of {name}, which a model gives here. Give it a value."
                )


def _span(study: Study) -> Iterator[str]:
    horizons, last = _values(study, "horizon"), study.cost_span[1].max()
    if any(horizons) and any(_values(study, "period")):
        raise study.place("costs", "period").error(
            "counts from the age of 0, and `horizon` from today. Keep one."
        )
    if any(horizons) and None in horizons:
        raise study.place("costs").error(
            "only some cells have a horizon, so their costs cannot be compared. Give one under "
            "`costs` too."
        )
    if last > study.ages.until + 1e-9:
        key, what = ("horizon", "it ends at") if any(horizons) else ("period", "a period of")
        verb = ", which is" if any(horizons) else " is"
        reach = study.ages.step * np.ceil(last / study.ages.step - 1e-9)
        raise study.place("costs", key).error(
            f"{what} {last:g} yr{verb} past the last age, {study.ages.until:g} yr. "
            f"Add `age: {{until: {reach:g} yr}}`."
        )
    if "present_age" in study.options and not any(horizons):
        yield study.place("costs").warning(
            "are counted and discounted from the age of 0, not from present_age. They are the "
            "cost of the whole life, not a budget from today. For that, add `horizon: 50 yr`."
        )
    if study.ages.step > 1 and (any(horizons) or study.is_treated):
        yield study.place("age", "step").warning(
            f"repairs are dated only to within {study.ages.step:g} years, which can change the "
            "costs and their order. Use a step of 1 yr."
        )


def _unpriced(study: Study) -> Iterator[str]:
    if (np.isnan(study.means("cover")) & (study.option("costs.per_mm").array() > 0)).any():
        yield study.place("costs", "per_mm").warning(
            "is ignored where no model uses the cover. Put its price into costs.initial there."
        )
    applied = {
        "barrier": study.means("barrier_efficiency") > 0,
        "treatment": _paid(study)["treatment"][0],
    }
    for field, flags in applied.items():
        if (flags & np.isnan(study.option(f"costs.{field}").array())).any():
            yield study.place("costs").warning(
                f"a {field} is applied, and costs nothing. "
                f"Give costs.{field}, or 0 if that is meant."
            )


def _choices(study: Study) -> Iterator[str]:
    options = tuple(i for i, d in enumerate(study.dimensions) if d.role == "option")
    acts = study.means("treatment_age") < study.cost_span[1]
    past = np.broadcast_to(study.treated_already, study.shape)
    if study.choices and past.any():
        yield study.place("grid").warning(
            "some options are dated before today, and cannot be chosen any more. Date them by "
            "treatment_delay. If a treatment was done, give it to every case."
        )
    has_choice = bool(study.choices) or acts.all()
    if has_choice and (acts.all(axis=options) & ~past.all(axis=options)).any():
        yield study.place("grid").warning(
            "doing nothing is not among the options, so no saving can be given, and the cheapest "
            "may not be worth doing. Add a case such as `do nothing: {}`."
        )


def _paid(study: Study) -> dict[str, tuple[Flags, str]]:
    """For each price that may go unpaid: the cells that pay it, and why others do not."""
    start, end = study.cost_span
    age = study.means("treatment_age") if study.is_treated else np.array(np.nan)
    kept_until = age + np.nan_to_num(study.means("coating_life"), nan=np.inf)
    life, count = study.means("barrier_life"), study.means("barrier_applications")
    with np.errstate(all="ignore"):
        first = np.ceil(start / life - 1e-9)  # the first application that is counted
    barrier = study.means("barrier_efficiency") > 0
    before = "it was paid before today, and `horizon` counts from today"
    return {
        "initial": (start == 0, before),
        "per_mm": (start == 0, before),
        "barrier": (
            barrier & ((start == 0) | ((first < count) & (first * life < end))),
            "no barrier is applied within the horizon"
            if barrier.any()
            else "no cell has a barrier",
        ),
        "treatment": ((start <= age) & (age < end), "no treatment falls in the years counted"),
        "upkeep": (
            (age < end) & (kept_until > start),
            "no treatment is kept up in the years counted",
        ),
    }


def _unpaid(study: Study, resolver: Resolver) -> Iterator[str]:
    for field, (paid, why) in _paid(study).items():
        if not any(_values(study, field)):
            continue
        option, said = OPTION_KEYS[f"costs.{field}"], f"is never paid: {why}."
        paid = paid & (study.option(option.key).array() > 0)  # over the whole grid, as the span is
        written: list[tuple[Settings, bool]] = [(resolver.base.get("costs", {}), bool(paid.any()))]
        for axis, d in enumerate(study.dimensions):
            anywhere = [bool(own.any()) for own in np.moveaxis(paid, axis, 0)]
            written += zip([c.fields.get("costs", {}) for c in d.changes], anywhere, strict=True)
        places = [
            setting.place
            for settings, is_paid in written
            for key, setting in settings.items()
            if not is_paid and option.takes(key)
            if isinstance(setting.content, Number) and setting.content.value
        ]
        if places:
            more = f" Nor are {len(places) - 1:,} more such prices." if len(places) > 1 else ""
            yield places[0].warning(said + more)
