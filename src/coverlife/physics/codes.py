"""What design codes ask for, to compare with. Secondary evidence: the codes were not opened."""

from collections.abc import Mapping

# EN 1992-1-1:2004, minimum cover for durability in structural class S4, in mm.
MINIMUM_COVER = {"X0": 10.0, "XC1": 15.0, "XC2": 25.0, "XC3": 25.0, "XC4": 30.0}
MINIMUM_COVER |= {"XD1": 35.0, "XD2": 40.0, "XD3": 45.0, "XS1": 35.0, "XS2": 40.0, "XS3": 45.0}
_FOR_100_YEARS = 10.0
DEVIATION = 10.0

CLASS_OF_ZONE = dict.fromkeys(("splash", "tidal", "spray"), "XS3") | {"submerged": "XS2"}
CLASS_OF_ZONE |= dict.fromkeys(("atmospheric", "within_800m", "within_1500m"), "XS1")
# EN 1992-1-1:2004, 4.4.1.2: the layer that is added to the cover for wear, in mm.
WEAR = {"XM1": 5.0, "XM2": 10.0, "XM3": 15.0}

# EN 1992-1-1:2023, minimum cover for durability in mm, for 50 and 100 years. The columns are XS1 to
# XS3, which serve for XD too, or XC1 to XC4. A dash is not allowed.
_BY_RESISTANCE: Mapping[str, str] = {
    "XRDS 0.5": "20/20 20/30 30/40",
    "XRDS 1": "20/25 25/35 35/45",
    "XRDS 1.5": "25/30 30/40 40/50",
    "XRDS 2": "25/30 35/45 45/55",
    "XRDS 3": "30/35 40/50 55/65",
    "XRDS 4": "30/40 50/60 60/80",
    "XRDS 5": "35/45 60/70 70/-",
    "XRDS 6": "40/50 65/80 -/-",
    "XRDS 8": "45/55 75/- -/-",
    "XRDS 10": "50/65 80/- -/-",
    "XRC 0.5": "10/10 10/10 10/10 10/10",
    "XRC 1": "10/10 10/10 10/15 10/15",
    "XRC 2": "10/15 10/15 15/25 15/25",
    "XRC 3": "10/15 15/20 20/30 20/30",
    "XRC 4": "10/20 15/25 25/35 25/40",
    "XRC 5": "15/25 20/30 25/45 30/45",
    "XRC 6": "15/25 25/35 35/55 40/55",
    "XRC 7": "15/30 25/40 40/60 45/60",
}
RESISTANCE_CLASSES = tuple(_BY_RESISTANCE)


def en1992_nominal_cover(exposure_class: str, design_life: float) -> float | None:
    """In mm, by the edition of 2004. It knows lives of 50 and 100 years, and none beyond them."""
    if design_life > 100:
        return None
    longer = _FOR_100_YEARS if design_life > 50 else 0
    return MINIMUM_COVER[exposure_class] + DEVIATION + longer


def family_of(exposure_class: str) -> str:
    """Of the resistance classes that answer it. X0 needs none."""
    return {"XC": "XRC", "XD": "XRDS", "XS": "XRDS"}.get(exposure_class[:2], "")


def en1992_2023_nominal_cover(
    exposure_class: str, resistance_class: str, design_life: float
) -> float | None:
    """In mm; None where the resistance class is not allowed."""
    if exposure_class == "X0":
        return MINIMUM_COVER["X0"] + DEVIATION
    pair = _BY_RESISTANCE[resistance_class].split()[int(exposure_class[-1]) - 1]
    minimum = pair.split("/")[design_life > 50]
    return None if minimum == "-" else float(minimum) + DEVIATION
