"""`coverlife fit`: from files of profiles to a table, plots and an `inputs` block."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from coverlife.analysis.profile_fit import ProfileFit, fit_profile
from coverlife.errors import Place
from coverlife.output.figures.render import save, styled
from coverlife.output.files import safe_name, write_text
from coverlife.output.profile_fits import describe, inputs_block, write_fits
from coverlife.output.profile_plots import profile_figure
from coverlife.reading.profiles import Profile, ProfileOptions, read_profiles


def fit_files(
    paths: Sequence[Path], options: ProfileOptions, skip_outer: int, from_depth: float
) -> tuple[list[ProfileFit], list[str]]:
    profiles: list[Profile] = []
    notes: list[str] = []
    for path in paths:
        found, skipped = read_profiles(path, options)
        if len(paths) > 1 and len(found) > 1:
            found = [replace(profile, name=f"{path.stem} {profile.name}") for profile in found]
        profiles += found
        notes += skipped
        if len({profile.basis for profile in profiles}) > 1:
            raise Place(path).error("the profiles differ in their chloride unit. Use one.")
    return [fit_profile(profile, skip_outer, from_depth) for profile in profiles], notes


def write_results(fits: Sequence[ProfileFit], folder: Path) -> Iterator[str]:
    """Write the files, and yield the lines to show the user."""
    write_fits(fits, folder / "fits.csv")
    for number, fit in enumerate(fits, 1):
        yield f"{fit.profile.name}: {describe(fit)}"
        # Numbered, since two names may differ only in what a file name cannot hold.
        with styled():
            save(profile_figure(fit), folder / f"profile_{number}_{safe_name(fit.profile.name)}")
    good = [fit for fit in fits if fit.status == "ok"]
    block = list(inputs_block(good)) if good else ["# No profile could be fitted."]
    write_text(folder / "inputs.yaml", "\n".join([*block, ""]))
    yield from ("", *block, "", f"The table, the plots and this block are in {folder}")
