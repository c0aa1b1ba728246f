"""A stock whose structures cannot be added up, and a budget that cannot be kept."""

from collections.abc import Iterator

import numpy as np

from coverlife.study.inputs.fields import FieldReader
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.study import Study


def refuse_rows_without(study: Study, key: str) -> None:
    """An empty area would count as 1, and so all but drop its structure from every sum."""
    if not study.portfolio or not _differs_by_row(study, key):
        return
    if rows := study.structures_where(np.isnan(study.option(key).array())):
        raise study.portfolio.places[rows[0]].error(
            f"{key} is missing for {study.portfolio.named(rows)}, and other structures have one. "
            "Fill it in, or give one under `costs` for those without."
        )


def _differs_by_row(study: Study, key: str) -> bool:
    assert study.portfolio
    return study.option(key).ids.shape[study.dimensions.index(study.portfolio)] > 1


def check_stock(study: Study, reader: FieldReader) -> Iterator[str]:
    if "costs.yearly_budget" in study.options:
        yield from _budget(study)
    if not study.has_plan or not study.portfolio:
        return
    place = study.portfolio.place
    if _differs_by_row(study, "present_year"):
        reader.refuse_slip(
            "present_year",
            place,
            "its rows differ in present_year, so the budget would add up years that count from "
            "different days. Give one present_year, and date each inspection by its own year.",
        )
    if _differs_by_row(study, "costs.horizon"):
        reader.refuse_slip(
            "costs.horizon",
            place,
            "its rows differ in costs.horizon, so the budget's later years would hold only some "
            "structures. Give one horizon, under `costs`.",
        )
    if len(study.portfolio) == 1 or "costs.area" in study.options:
        return
    priced = [
        key for key in study.options if OPTION_KEYS[key].is_price and _differs_by_row(study, key)
    ]
    cure = (
        "If the prices are for one m², add a column `costs.area`. If they are for a whole "
        "structure, write `area: 1` under `costs`."
    )
    if not priced:
        raise place.error(f"the budget would take all structures to be of one size. {cure}")
    if "costs.treatment" in study.options and "costs.treatment" not in priced:
        said = f"its rows differ in {priced[0]}, but a treatment has one price, whatever the size."
        raise place.error(f"{said} {cure}")


def _budget(study: Study) -> Iterator[str]:
    place, caps = study.place("costs", "yearly_budget"), study.option("costs.yearly_budget")
    if "costs.horizon" not in study.options:
        raise place.error("counts its years from today. Add `horizon: 30 yr` under `costs`.")
    for d, size in zip(study.dimensions, caps.ids.shape, strict=True):
        if size > 1 and (d is study.portfolio or d.name in study.option_dims):
            raise d.place.error(
                "sets costs.yearly_budget, which is one sum for the whole stock. Give it under "
                "`costs`, or sweep it as a dimension of its own."
            )
    if not study.is_treated:
        yield place.warning("caps only treatments, and the study has none. Repairs are not capped.")
