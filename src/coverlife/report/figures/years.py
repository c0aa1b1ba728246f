"""A horizontal axis of calendar years, or else of ages."""

from collections.abc import Iterable

from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


def time_axis(study: Study, cells: Iterable[Index]) -> tuple[dict[Index, float], str]:
    """What to add to each cell's ages, and the axis's label. Years need a date for every cell."""
    built = {cell: study.calendar.origin(cell) for cell in cells}
    dated = {cell: year for cell, year in built.items() if year is not None}
    return (dated, "year") if dated == built else (dict.fromkeys(built, 0.0), "age (yr)")
