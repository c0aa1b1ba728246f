"""Tells a span of years from a year of the calendar."""

FIRST_YEAR, LAST_YEAR = 1800, 2500  # of the calendar


def year_as_span(years: float, text: str) -> str:
    """Why a span that is written so may be a calendar year; empty if it cannot be."""
    if not FIRST_YEAR <= years <= LAST_YEAR:
        return ""
    return (
        f"{text} looks like a calendar year. Give a number of years: not the year in which it was "
        "built, and not the year in which it ends."
    )
