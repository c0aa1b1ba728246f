"""A stock whose structures cannot be added up, and a budget that cannot be kept."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from coverlife.notices import Notice
from coverlife.physics.declare import Array
from coverlife.study.costs import is_given
from coverlife.study.inputs.fields import FieldReader
from coverlife.study.study import Study


def refuse_rows_without(study: Study, key: str, values: Array) -> None:
    """An empty area would count as 1, and so all but drop its row from every sum."""
    if not study.grid.parts or not is_given(values):
        return
    parts, rows = study.grid.parts, study.grid.parts_where(np.isnan(values))
    if 0 < len(rows) < len(parts):
        raise parts.places[rows[0]].error(
            f"{key} is missing for {parts.named(rows)}, and other {parts.role}s have one. "
            "Fill it in, or give one under `costs` for those without."
        )


def check_stock(study: Study, reader: FieldReader) -> Iterator[Notice]:
    if is_given(study.costs.yearly_budget):
        yield from _budget(study)
    if not study.has_plan or not study.grid.parts:
        return
    place, differs_by_row = study.grid.parts.place, partial(study.grid.varies, study.grid.parts)
    if differs_by_row(study.calendar.present_year):
        reader.refuse_slip(
            "present_year",
            place,
            "its rows differ in present_year, so the budget would add up years that count from "
            "different days. Give one present_year, and date each inspection by its own year.",
        )
    if differs_by_row(study.costs.horizon):
        reader.refuse_slip(
            "costs.horizon",
            place,
            "its rows differ in costs.horizon, so the budget's later years would hold only some "
            "structures. Give one horizon, under `costs`.",
        )
    if len(study.grid.parts) == 1 or is_given(study.costs.area):
        return
    priced = [key for key, price in study.costs.prices.items() if differs_by_row(price)]
    role = study.grid.parts.role
    cure = (
        f"If the prices are for one m², give each {role} its `costs.area`. If they are for a whole "
        f"{role}, write `area: 1` under `costs`."
    )
    if not priced:
        raise place.error(f"the budget would take all {role}s to be of one size. {cure}")
    if is_given(study.costs.treatment) and not differs_by_row(study.costs.treatment):
        said = f"its rows differ in {priced[0]}, but a treatment has one price, whatever the size."
        raise place.error(f"{said} {cure}")


def _budget(study: Study) -> Iterator[Notice]:
    place, grid = study.place("costs", "yearly_budget"), study.grid
    if not study.costs.count_from_today:
        raise place.error("counts its years from today. Add `horizon: 30 yr` under `costs`.")
    for d in grid.dimensions:
        if (d is grid.parts or d.holds_treatments) and grid.varies(d, study.costs.yearly_budget):
            raise d.place.error(
                "sets costs.yearly_budget, which is one sum for the whole stock. Give it under "
                "`costs`, or sweep it as a dimension of its own."
            )
    if not study.is_treated:
        yield place.notice("budget_without_treatments")
