"""What design codes ask for, to compare with. Secondary evidence: the code was not opened."""

# EN 1992-1-1:2004, minimum cover for durability in structural class S4, in mm.
_MINIMUM_COVER = {"XS1": 35.0, "XS2": 40.0, "XS3": 45.0}
_FOR_100_YEARS = 10.0
_DEVIATION = 10.0


def en1992_nominal_cover(design_life: float) -> dict[str, float]:
    """Nominal cover in mm by exposure class. The code knows lives of 50 and 100 years only."""
    if design_life > 100:
        return {}
    extra = _DEVIATION + (_FOR_100_YEARS if design_life > 50 else 0.0)
    return {exposure: cover + extra for exposure, cover in _MINIMUM_COVER.items()}
