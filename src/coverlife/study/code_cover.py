"""What EN 1992 asks of one cell."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

from coverlife.physics import codes
from coverlife.study.grid.per_cell import Index
from coverlife.study.options.classes import NO_RESISTANCE_CLASS

if TYPE_CHECKING:
    from coverlife.study.study import Study

MILDEST, RAINED_ON, IN_THE_SEA = (
    "the mildest class",
    "that of a face in the rain",
    "that of the sea",
)


@dataclass(frozen=True)
class CodeCover:
    cover: float | None  # nominal, in mm. None where the code has no value
    exposure_class: str  # the one that asks for the most
    resistance_class: str  # empty under the edition of 2004, and for X0
    is_of_2023: bool
    years: int  # the table's column
    taken_as: str  # how the exposure class was chosen, if the study names none

    @property
    def edition(self) -> str:
        return "EN 1992-1-1:2023" if self.is_of_2023 else "EN 1992"

    @property
    def classes(self) -> str:
        return " with ".join(filter(None, (self.exposure_class, self.resistance_class)))

    @property
    def refusal(self) -> str:
        """Empty, unless the code forbids this concrete here at any cover."""
        if self.cover or not self.is_of_2023:
            return ""
        where = f"in class {self.exposure_class} for {self.years} years"
        return f"{self.edition} does not allow {self.resistance_class} {where}"


def exposure_of(study: Study, index: Index) -> tuple[tuple[str, ...], str]:
    """A cell's classes; and how they were chosen, if the study names none."""
    if stated := study.exposure_classes.at(index):
        return stated, ""
    model, cell = study.initiation_model(index), study.cell(index)
    if model and model.front:
        is_wet = len(cell.switched_on(("driving_rain", "wet_days"))) == 2
        return (("XC4",), RAINED_ON) if is_wet else ((codes.MILDEST_CLASS["carbonation"],), MILDEST)
    if of_zone := codes.CLASS_OF_ZONE.get(str(study.option("preset.zone").at(index))):
        return (of_zone,), ""
    if (surface := cell.get("surface_chloride")) and surface.model == "marine":
        return ("XS3",), IN_THE_SEA
    return (codes.MILDEST_CLASS["chloride"],), MILDEST


def resistance_of(study: Study, index: Index) -> dict[str, str]:
    """A cell's classes, by their family. Any selects the edition of 2023."""
    written = study.option("resistance_class").at(index)
    names = str(written).split(", ") if written not in (None, NO_RESISTANCE_CLASS) else []
    return {name.split()[0]: name for name in names}


def code_cover(study: Study, index: Index, design_life: float) -> CodeCover:
    (exposures, taken_as), resistances = exposure_of(study, index), resistance_of(study, index)

    def asked_by(exposure: str) -> CodeCover:
        resistance = resistances.get(codes.family_of(exposure), "")
        cover = (
            codes.en1992_2023_nominal_cover(exposure, resistance, design_life)
            if resistances
            else codes.en1992_nominal_cover(exposure, design_life)
        )
        years = 50 if design_life <= 50 else 100
        return CodeCover(cover, exposure, resistance, bool(resistances), years, taken_as)

    harshest_first = sorted(exposures, key=codes.MINIMUM_COVER.__getitem__, reverse=True)
    return max(map(asked_by, harshest_first), key=lambda own: own.cover or inf)
