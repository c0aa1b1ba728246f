"""The table of fitted profiles, and each fit in words."""

from collections.abc import Sequence
from math import nan
from pathlib import Path

from coverlife.fit.concretes import Concrete
from coverlife.fit.profile_fit import ProfileFit
from coverlife.physics.declare import CHLORIDE
from coverlife.physics.diffusivity import M2_PER_S
from coverlife.reading.profiles import Profile
from coverlife.reading.units import conversion
from coverlife.report import words
from coverlife.report.tables.spreadsheets import spreadsheet_text, write_csv

Record = dict[str, str | int | float]


def own_units(profile: Profile) -> tuple[str, str]:
    """The units of chloride and of diffusivity that go with those of the user's file."""
    length = profile.depth_unit if profile.depth_unit in ("mm", "cm") else "mm"
    inches = profile.depth_unit.startswith("in")
    return profile.unit or profile.basis, "in2/yr" if inches else f"{length}2/yr"


def own_scales(profile: Profile) -> tuple[float, float]:
    """How much one of each of `own_units` is, in the working unit."""
    chloride, diffusivity = own_units(profile)
    return conversion(chloride, CHLORIDE)[0], conversion(diffusivity, "mm2/yr")[0]


def fit_records(concretes: Sequence[Concrete]) -> list[Record]:
    """The rows of fits.csv."""
    first = concretes[0].fits[0].profile
    basis, (chloride, diffusivity), (per_chloride, per_diffusivity) = (
        first.basis,
        own_units(first),
        own_scales(first),
    )
    any_ageing = any(concrete.ageing for concrete in concretes)

    def record(fit: ProfileFit, concrete: Concrete) -> Record:
        profile, ageing = fit.profile, concrete.ageing
        row: Record = {
            "profile": profile.name,
            "status": fit.status,
            "points": int(fit.used.sum()),
            "age (yr)": profile.age,
            f"initial_chloride ({basis})": profile.initial,
            f"surface_chloride ({basis})": fit.surface,
            f"surface_chloride_se ({basis})": fit.surface_se,
            "diffusivity (m2/s)": fit.diffusivity / M2_PER_S,
            "diffusivity_se (m2/s)": fit.diffusivity_se / M2_PER_S,
            "r_squared": fit.r_squared,
            "note": fit.note,
            "group": concrete.name,
            f"surface_chloride ({chloride})": fit.surface / per_chloride,
            f"surface_chloride_se ({chloride})": fit.surface_se / per_chloride,
            f"diffusivity ({diffusivity})": fit.diffusivity / per_diffusivity,
            f"diffusivity_se ({diffusivity})": fit.diffusivity_se / per_diffusivity,
        }
        if any_ageing:
            row["ageing_exponent"] = ageing.exponent if ageing else nan
            row["ageing_exponent_se"] = ageing.error if ageing else nan
        return row

    return [record(fit, concrete) for concrete in concretes for fit in concrete.fits]


def write_fits(records: Sequence[Record], path: Path) -> None:
    def text(value: str | float) -> str:
        return spreadsheet_text(value) if isinstance(value, str) else words.number(value, 4)

    write_csv(path, list(records[0]), (list(map(text, row.values())) for row in records))


def describe(fit: ProfileFit) -> str:
    if fit.status != "ok":
        return f"{fit.status.replace('_', ' ')}: {fit.note}"
    errors = fit.surface_se, fit.diffusivity_se / M2_PER_S
    values = in_both_units(
        fit.profile,
        fit.surface,
        fit.diffusivity,
        *(f" ± {words.number(error, 2)}" for error in errors),
    )
    return f"{values}, R² = {fit.r_squared:.3f}" + (f" ({fit.note})" if fit.note else "")


def in_both_units(
    profile: Profile, surface: float, diffusivity: float, surface_error: str = "", error: str = ""
) -> str:
    (chloride, own), (per_chloride, per_own) = own_units(profile), own_scales(profile)
    also = f" ({rounded(surface / per_chloride)} {chloride})" if chloride != profile.basis else ""
    return (
        f"Cs = {words.number(surface, 3)}{surface_error} {profile.basis}{also}, "
        f"D = {words.number(diffusivity / M2_PER_S, 3)}{error} m2/s "
        f"({words.number(diffusivity / per_own, 3)} {own})"
    )


def rounded(chloride: float) -> str:
    """To three digits, with no exponent for thousands of ppm."""
    return words.number(float(f"{chloride:.3g}"))
