"""Costs that are incomplete, that the study cannot price, or that nothing pays."""

from collections.abc import Iterator

import numpy as np

from coverlife.errors import Place, unknown
from coverlife.physics.sample_arrays import Flags
from coverlife.reading.units import Number
from coverlife.study.checks.stock import check_stock, refuse_rows_without
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import FieldReader, Settings
from coverlife.study.options.keys import OPTION_KEYS, OptionKey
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
    _refuse_span(study)
    _refuse_unpriced(study, resolver.data.reader)
    _refuse_past_barrier_as_option(study, resolver.data.reader)
    yield from _unpaid(study, resolver)
    if study.is_treated and study.choices and study.treated_already.any():
        yield study.place("grid").warning(
            "some options are dated before today, and cannot be chosen any more. Date them by "
            "treatment_delay. If a treatment was done, give it to every case."
        )
    yield from check_stock(study, resolver.data.reader)


def _values(study: Study, field: str) -> tuple[float | str | None, ...]:
    return study.option(f"costs.{field}").distinct


def _refuse_incomplete(study: Study, by_costs: bool) -> None:
    needed = {"repair": "400", "discount_rate": "3 %"} | ({"per_mm": "1"} if by_costs else {})
    for field in (*needed, "area"):
        refuse_rows_without(study, f"costs.{field}")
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


def _refuse_span(study: Study) -> None:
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
        key = "horizon" if any(horizons) else "period"
        span = max(float(own) for own in _values(study, key) if own)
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
        if (free := paid[field][0] & np.isnan(study.option(key).array())).any():
            place, cases = _first_cases(study, free)
            raise place.error(
                f"{key} is missing{cases}, so the {field} would cost nothing. Give its price, or "
                f"write `{key if cases else field}: 0` if that is meant."
            )
    no_cover = np.isnan(study.means("cover"))
    if not no_cover.all() and (no_cover & (study.option("costs.per_mm").array() > 0)).any():
        reader.refuse_slip(
            "costs.per_mm",
            study.place("costs", "per_mm"),
            "the cover would cost nothing in the cells where no model uses it. Give those "
            "`costs.per_mm: 0`, and put the price of their cover into costs.initial.",
        )


def _refuse_past_barrier_as_option(study: Study, reader: FieldReader) -> None:
    """A barrier dates from the age of 0, so it would be free to a structure that stands."""
    barrier = np.broadcast_to(np.nan_to_num(study.means("barrier_efficiency")), study.shape)
    free = (barrier > 0) & (study.option("costs.barrier").array() > 0) & ~_paid(study)["barrier"][0]
    options = tuple(axis for axis, d in enumerate(study.dimensions) if d.role == "option")
    if (wins := free & (barrier > barrier.min(axis=options, keepdims=True))).any():
        place, cases = _first_cases(study, wins)
        reader.refuse_slip(
            "costs.barrier",
            place,
            f"costs.barrier is never paid{cases}: a barrier dates from the age of 0, and the costs "
            "count from today. The options would be ranked without it. Count from the age of 0, as "
            "in `costs: {period: 100 yr}`, or weigh a new coating by its `coating_cover`.",
        )


def _first_cases(study: Study, flags: Flags) -> tuple[Place, str]:
    """The place of the first flagged cell's case, and words that name its cases, if it has any."""
    flags = np.broadcast_to(flags, study.shape)
    first = np.unravel_index(flags.argmax(), study.shape)
    cases = [
        (d, int(first[axis]))
        for axis, d in enumerate(study.dimensions)
        if d.places and any(change.whole or change.fields for change in d.changes)
        if (flags != flags.take([0], axis)).any() or d.role == "option"
    ]
    if not cases:
        return study.place("costs"), ""
    names = " and ".join(d.named([at]) for d, at in cases)
    return cases[-1][0].places[cases[-1][1]], f" for {names}"


def _paid(study: Study) -> dict[str, tuple[Flags, str]]:
    """For each price that may go unpaid: the cells that pay it, and why others do not."""
    start, end = study.cost_span
    age = study.means("treatment_age") if study.is_treated else np.array(np.nan)
    kept_until = age + np.nan_to_num(study.means("coating_life"), nan=np.inf)
    life, count = study.means("barrier_life"), study.means("barrier_applications")
    with np.errstate(all="ignore"):
        first = np.ceil(start / life - 1e-9)  # the first application that is counted
    barrier = study.means("barrier_efficiency") > 0
    before = "it was paid before today, and the costs count from today unless they have a `period`"
    return {
        "initial": (start == 0, before),
        "per_mm": (
            (start == 0) & ~np.isnan(study.means("cover")),
            before if start.any() else "no model uses the cover",
        ),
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
    """Yields a warning for each idle price. One that tells options apart is refused."""
    cover = study.dimension_setting("cover")
    treated = ~np.isnan(np.broadcast_to(study.means("treatment_age"), study.shape))
    for field, (paid, why) in _paid(study).items():
        if not any(_values(study, field)):
            continue
        option, said = OPTION_KEYS[f"costs.{field}"], f"is never paid: {why}."
        paid = paid & (study.option(option.key).array() > 0)  # over the whole grid, as the span is
        idle = [] if paid.any() else _prices_in(resolver.base.get("costs", {}), option)
        deciding = [*idle] if field == "per_mm" and cover and cover.role == "option" else []
        for axis, d in enumerate(study.dimensions):
            for at in np.flatnonzero(~_anywhere(paid, axis)):
                places = _prices_in(d.changes[at].fields.get("costs", {}), option)
                idle += places
                # A treatment outside the years counted is rightly not paid for.
                is_outside = field in ("treatment", "upkeep") and treated.take(at, axis).any()
                deciding += places if d.role == "option" and not is_outside else []
        if deciding:
            problem = f"{said} The options would be ranked without it."
            resolver.data.reader.refuse_slip(option.key, deciding[0], problem)
        if idle:
            more = f" Nor are {len(idle) - 1:,} more such prices." if len(idle) > 1 else ""
            yield idle[0].warning(said + more)


def _anywhere(flags: Flags, axis: int) -> Flags:
    """For each position along an axis, whether any of its cells is flagged."""
    return np.asarray(flags.any(axis=tuple(i for i in range(flags.ndim) if i != axis)))


def _prices_in(settings: Settings, option: OptionKey) -> list[Place]:
    """Where this price, or a part of it, is given as more than 0."""
    return [
        setting.place
        for key, setting in settings.items()
        if option.takes(key) and isinstance(setting.content, Number) and setting.content.value
    ]
