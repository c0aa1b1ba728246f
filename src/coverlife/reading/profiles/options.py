"""What a user may say about a table of profiles."""

from dataclasses import dataclass

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.tables.options import TableOptions


@dataclass(frozen=True, kw_only=True)
class ProfileOptions(TableOptions):
    age: str | None = None
    initial: str | None = None
    depth: tuple[str, ...] = ()
    depth_unit: str | None = None
    chloride: tuple[str, ...] = ()
    unit: str | None = None
    by: tuple[str, ...] = ()
    group: tuple[str, ...] = ()
    pool: bool = False
    repeats: bool = False
    from_depth: str | None = None
    skip_outer: str | None = None

    def unit_option(self, working: str, example: str) -> str:
        if working == "yr":
            return self.cite("age", f"COLUMN ({example})")
        return self.cite("unit" if working == CHLORIDE else "depth_unit", example)

    def column_option(self, working: str, header: str, unit: str) -> str:
        if working == "yr":
            return self.cite("age", f"{header} ({unit})")
        column = self.cite("chloride" if working == CHLORIDE else "depth", header)
        return f"{column} and {self.unit_option(working, unit)}"
