"""What design codes ask for, to compare with. Secondary evidence: the code was not opened."""

# EN 1992-1-1:2004, minimum cover for durability in structural class S4, in mm.
MINIMUM_COVER = {"X0": 10.0, "XC1": 15.0, "XC2": 25.0, "XC3": 25.0, "XC4": 30.0}
MINIMUM_COVER |= {"XD1": 35.0, "XD2": 40.0, "XD3": 45.0, "XS1": 35.0, "XS2": 40.0, "XS3": 45.0}
_FOR_100_YEARS = 10.0
_DEVIATION = 10.0

CLASS_OF_ZONE = dict.fromkeys(("splash", "tidal", "spray"), "XS3") | {"submerged": "XS2"}
CLASS_OF_ZONE |= dict.fromkeys(("atmospheric", "within_800m", "within_1500m"), "XS1")
MILDEST_CLASS = {"chloride": "XS1", "carbonation": "XC1"}


def en1992_nominal_cover(exposure_class: str, design_life: float) -> float | None:
    """In mm. The code knows lives of 50 and 100 years only, and has no value beyond them."""
    if design_life > 100:
        return None
    longer = _FOR_100_YEARS if design_life > 50 else 0
    return MINIMUM_COVER[exposure_class] + _DEVIATION + longer
