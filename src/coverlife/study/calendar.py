"""Each cell's place in time. Every age becomes a calendar year here, and nowhere else."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from math import floor, isfinite, isnan

import numpy as np

from coverlife.physics.declare import Array
from coverlife.reading.tables import dates
from coverlife.study.grid.per_cell import Index, PerCell


def year_in(text: str) -> int | None:
    """The year that a date names, however the rest of it is written."""
    written = re.search(r"\b(19|20|21)\d\d\b", text)
    return int(written[0]) if written else dates.year_in(text)


def year_of(year_built: float, age: float) -> int:
    """The calendar year in which a structure has an age."""
    return floor(year_built + age + 1e-9)


@dataclass(frozen=True)
class Calendar:
    """Each array lies over the grid, and is NaN in the cells that lack it."""

    year_built: Array
    present_year: Array
    present_age: Array
    report_date: str

    @classmethod
    def of(
        cls, settings: Mapping[str, PerCell[float | str | None]], shape: tuple[int, ...], dated: str
    ) -> "Calendar":
        """`dated` is the date of the report. If it is empty, that is the day of the run."""
        built, year, age = (
            np.broadcast_to(settings[key].array() if key in settings else np.nan, shape)
            for key in ("year_built", "present_year", "present_age")
        )
        return cls(built, year, age, dated or date.today().isoformat())

    @property
    def has_ages(self) -> bool:
        return not np.isnan(self.present_age).all()

    @property
    def has_years(self) -> bool:
        return not np.isnan(self.year_built).all()

    @property
    def stands(self) -> bool:
        """Whether some structure has been built, and is no longer new."""
        return bool((self.present_age > 0).any())

    @property
    def report_year(self) -> int:
        return year_in(self.report_date) or date.today().year

    def age_today(self, cell: Index) -> float | None:
        return None if isnan(age := float(self.present_age[cell])) else age

    def origin(self, cell: Index) -> float | None:
        """The year of building. If the study gives only an age, that is the age at the report."""
        if not isnan(built := float(self.year_built[cell])):
            return built
        return None if (age := self.age_today(cell)) is None else self.report_year - age

    def year_at(self, cell: Index, age: float) -> int | None:
        """The calendar year in which a cell has this age; None if either is not known."""
        origin = self.origin(cell)
        return None if origin is None or not isfinite(age) else year_of(origin, age)
