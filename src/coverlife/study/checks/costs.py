"""Costs that are incomplete, that the study cannot price, or that nothing pays."""

from collections.abc import Iterator

import numpy as np

from coverlife.notices import Notice, Place, notice, unknown
from coverlife.physics.sample_arrays import Flags
from coverlife.reading.units import Number
from coverlife.study.checks.stock import check_stock, refuse_rows_without
from coverlife.study.costs import is_given
from coverlife.study.grid.dimension import Role
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import FieldReader, Settings
from coverlife.study.settings.keys import SETTING_KEYS, SettingKey
from coverlife.study.study import Study


def check_costs(study: Study, resolver: Resolver) -> Iterator[Notice]:
    criteria = study.optimum.criteria if study.optimum else {}
    by_costs = criteria.get("life_cycle_cost") == {}
    criterion = study.place("optimum_cover", "criteria", "life_cycle_cost")
    if not study.costs.are_given:
        if by_costs:
            raise criterion.error(
                "needs prices. Add `costs: {per_mm: 1, repair: 400, discount_rate: 3 %}`."
            )
        return
    if "life_cycle_cost" in criteria and study.costs.count_from_today:
        raise criterion.error(
            "weighs the cost of a whole design life, and `horizon` counts from today. Remove one."
        )
    _refuse_incomplete(study, by_costs)
    _refuse_span(study)
    _refuse_unpriced(study, resolver.data.reader)
    yield from _unpaid(study, resolver)
    yield from check_stock(study, resolver.data.reader)


def _refuse_incomplete(study: Study, by_costs: bool) -> None:
    costs = study.costs
    needed = {"repair": (costs.repair, "400"), "discount_rate": (costs.discount_rate, "3 %")}
    needed |= {"per_mm": (costs.per_mm, "1")} if by_costs else {}
    refuse_rows_without(study, "costs.area", costs.area)
    for key, (values, example) in needed.items():
        refuse_rows_without(study, f"costs.{key}", values)
        if np.isnan(values).any():
            raise study.place("costs").error(
                f"costs.{key} is missing. Add it under `costs`, as in `{key}: {example}`."
            )
    for key in ("costs.currency", "costs.per", "costs.limit_state"):
        if len(study.setting(key).distinct) > 1:
            raise study.place("costs").error(
                f"{key} differs between cells. Give it once, under `costs`."
            )
    if costs.limit_state not in study.limit_states:
        raise study.place("costs", "limit_state").error(
            unknown("limit state of this study", costs.limit_state, study.limit_states)
        )
    for key, price, names in (
        ("per_mm", costs.per_mm, ["cover"]),
        ("barrier", costs.barrier, ["barrier_life", "barrier_applications"]),
        ("upkeep", costs.upkeep, ["coating_life"] if study.is_treated else []),
    ):
        for name in names if (price > 0).any() else ():
            if any(given.mean is None for given in study.given(name)):
                raise study.place("costs", key).error(
                    f"prices the mean of {name}, which a model gives here. Give it a value."
                )


def _refuse_span(study: Study) -> None:
    costs, last = study.costs, study.costs.end.max()
    if costs.count_from_today and is_given(costs.period):
        raise study.place("costs", "period").error(
            "counts from the age of 0, and `horizon` from today. Keep one."
        )
    if costs.count_from_today and np.isnan(costs.horizon).any():
        raise study.place("costs").error(
            "only some cells have a horizon, so their costs cannot be compared. Give one under "
            "`costs` too."
        )
    if last > study.ages.until + 1e-9:
        key = "horizon" if costs.count_from_today else "period"
        span = (costs.end - costs.start).max()
        reach = study.ages.step * np.ceil(last / study.ages.step - 1e-9)
        raise study.place("costs", key).error(
            f"a {key} of {span:g} yr runs to the age of {last:g} yr, which is past the last age, "
            f"{study.ages.until:g} yr. Add `age: {{until: {reach:g} yr}}`, or give a shorter "
            f"`{key}`."
        )


def _refuse_unpriced(study: Study, reader: FieldReader) -> None:
    """Whatever has no price is free, and so would win."""
    paid = _paid(study)
    for field in ("barrier", "treatment"):
        key = f"costs.{field}"
        if (free := paid[field][0] & np.isnan(getattr(study.costs, field))).any():
            place, cases = _first_cases(study, free)
            raise place.error(
                f"{key} is missing{cases}, so the {field} would cost nothing. Give its price, or "
                f"write `{key if cases else field}: 0` if that is meant."
            )
    no_cover = np.isnan(study.means("cover"))
    if not no_cover.all() and (no_cover & (study.costs.per_mm > 0)).any():
        reader.refuse_slip(
            "costs.per_mm",
            study.place("costs", "per_mm"),
            "the cover would cost nothing in the cells where no model uses it. Give those "
            "`costs.per_mm: 0`, and put the price of their cover into costs.initial.",
        )


def _first_cases(study: Study, flags: Flags) -> tuple[Place, str]:
    """The place of the first flagged cell's case, and words that name its cases, if it has any."""
    flags = np.broadcast_to(flags, study.grid.shape)
    first = np.unravel_index(flags.argmax(), study.grid.shape)
    cases = [
        (d, int(first[axis]))
        for axis, d in enumerate(study.grid.dimensions)
        if d.places and any(change.whole or change.fields for change in d.changes)
        if (flags != flags.take([0], axis)).any() or d.role == Role.OPTION
    ]
    if not cases:
        return study.place("costs"), ""
    names = " and ".join(d.named([at]) for d, at in cases)
    return cases[-1][0].places[cases[-1][1]], f" for {names}"


def _paid(study: Study) -> dict[str, tuple[Flags, str]]:
    """For each price that may go unpaid: the cells that pay it, and the key of why not."""
    start, end = study.costs.start, study.costs.end
    age = study.means("treatment_age") if study.is_treated else np.array(np.nan)
    kept_until = age + np.nan_to_num(study.means("coating_life"), nan=np.inf)
    life, count = study.means("barrier_life"), study.means("barrier_applications")
    with np.errstate(all="ignore"):
        first = np.ceil(start / life - 1e-9)  # the first application that is counted
    barrier = study.means("barrier_efficiency") > 0
    return {
        "initial": (start == 0, "past"),
        "per_mm": (
            (start == 0) & ~np.isnan(study.means("cover")),
            "past" if start.any() else "no_cover",
        ),
        "barrier": (
            barrier & ((start == 0) | ((first < count) & (first * life < end))),
            "no_application" if barrier.any() else "no_barrier",
        ),
        "treatment": ((start <= age) & (age < end), "no_treatment"),
        "upkeep": ((age < end) & (kept_until > start), "no_upkeep"),
    }


def _unpaid(study: Study, resolver: Resolver) -> Iterator[Notice]:
    """Yields a notice for each idle price. One that tells options apart is refused."""
    cover = study.grid.dimension_setting("cover")
    treated = ~np.isnan(np.broadcast_to(study.means("treatment_age"), study.grid.shape))
    for field, (paid, reason) in _paid(study).items():
        if not (is_priced := getattr(study.costs, field) > 0).any():
            continue
        price = SETTING_KEYS[f"costs.{field}"]
        paid = paid & is_priced
        idle = [] if paid.any() else _prices_in(resolver.base.get("costs", {}), price)
        deciding = [*idle] if field == "per_mm" and cover and cover.role == Role.OPTION else []
        for axis, d in enumerate(study.grid.dimensions):
            for at in np.flatnonzero(~_anywhere(paid, axis)):
                places = _prices_in(d.changes[at].fields.get("costs", {}), price)
                idle += places
                # A treatment outside the years counted is rightly not paid for.
                is_outside = field in ("treatment", "upkeep") and treated.take(at, axis).any()
                deciding += places if d.role == Role.OPTION and not is_outside else []
        if deciding:
            unpaid = notice("price_never_paid", reason=reason, others="none", more=0)
            problem = f"{unpaid.message} The options would be ranked without it."
            resolver.data.reader.refuse_slip(price.key, deciding[0], problem)
        if idle:
            others = "some" if idle[1:] else "none"
            yield idle[0].notice(
                "price_never_paid", reason=reason, others=others, more=len(idle) - 1
            )


def _anywhere(flags: Flags, axis: int) -> Flags:
    """For each position along an axis, whether any of its cells is flagged."""
    return np.asarray(flags.any(axis=tuple(i for i in range(flags.ndim) if i != axis)))


def _prices_in(settings: Settings, price: SettingKey) -> list[Place]:
    """Where this price, or a part of it, is given as more than 0."""
    return [
        setting.place
        for key, setting in settings.items()
        if price.takes(key) and isinstance(setting.content, Number) and setting.content.value
    ]
