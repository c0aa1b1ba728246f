"""Measured chloride profiles, read from a table in any of the usual layouts."""

from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.profiles.profile import Profile, peak_notices, shown_depth
from coverlife.reading.profiles.reader import ProfileSet, read_profiles

__all__ = [
    "Profile",
    "ProfileOptions",
    "ProfileSet",
    "peak_notices",
    "read_profiles",
    "shown_depth",
]
