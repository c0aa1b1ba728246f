"""What EN 1992 asks of one cell."""

from dataclasses import dataclass, replace
from math import inf

from coverlife.physics import codes
from coverlife.physics.surface_chloride import AIRBORNE
from coverlife.study.grid.per_cell import Index
from coverlife.study.settings.classes import NO_CLASS, NO_RESISTANCE_CLASS, wear_of
from coverlife.study.study import Study
from coverlife.study.task import Task

HARSHEST = "the harshest class"
_OF_THE_SALT = {
    **dict.fromkeys(AIRBORNE, ("XS1", "that of airborne salt")),
    "fib_road": ("XD3", "that of a salted road's spray"),
    "marine": ("XS3", "that of the sea"),
}


@dataclass(frozen=True)
class CodeCover:
    cover: float | None  # nominal, in mm. None where the code has no value, or does not apply
    exposure_class: str  # the one that asks for the most. Empty where the code does not apply
    resistance_class: str  # empty under the edition of 2004, and for X0
    is_of_2023: bool
    years: int  # the table's column
    taken_as: str  # how the exposure class was chosen, if the study names none
    wear: float = 0.0  # mm of the cover that an abrasion class adds
    is_for_bond: bool = False  # the bar's diameter asks for more than durability does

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
    """A cell's classes, less those of wear; and how one was chosen, if the study names none.

    There are none where the code is turned off, or where nothing asks for it: a design does,
    and research only by naming a class.
    """
    named, model = study.exposure_classes.at(index), study.initiation_model(index)
    stated = tuple(name for name in named if name in codes.MINIMUM_COVER)
    zone = codes.CLASS_OF_ZONE.get(str(study.setting("preset.zone").at(index)))
    is_implied = study.task == Task.DESIGN or (zone and study.task != Task.RESEARCH)
    if NO_CLASS in named or not (named or is_implied or resistance_of(study, index)):
        return (), ""
    if model and model.front:
        return (stated, "") if stated else (("XC4",), HARSHEST)
    if "XRDS" in map(codes.family_of, stated) or (stated and not (model and model.clock)):
        return stated, ""
    if zone:
        return (*stated, zone), ""
    salt = getattr(study.cell(index).get("surface_chloride"), "model", "")
    taken, why = _OF_THE_SALT.get(salt, ("XS3", HARSHEST))
    return (*stated, taken), why


def resistance_of(study: Study, index: Index) -> dict[str, str]:
    """A cell's classes, by their family. Any selects the edition of 2023."""
    written = study.setting("resistance_class").at(index)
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

    if not exposures:
        return CodeCover(None, "", "", False, 0, "")
    harshest_first = sorted(exposures, key=codes.MINIMUM_COVER.__getitem__, reverse=True)
    found = max(map(asked_by, harshest_first), key=lambda own: own.cover or inf)
    wear = wear_of(study.exposure_classes.at(index))
    if found.cover is None:
        return replace(found, wear=wear)
    for_bond = study.cell(index).mean("bar_diameter") + codes.DEVIATION
    cover = max(found.cover, for_bond) + wear
    return replace(found, cover=cover, wear=wear, is_for_bond=for_bond > found.cover)
