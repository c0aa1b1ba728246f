"""The table and the `inputs` block that `coverlife fit` gives."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from coverlife.analysis.profile_fit import ProfileFit
from coverlife.output import words
from coverlife.output.spreadsheets import spreadsheet_text, write_csv
from coverlife.physics.diffusivity import M2_PER_S


def write_fits(fits: Sequence[ProfileFit], path: Path) -> None:
    basis = fits[0].profile.basis
    header = ["profile", "status", "points", "age (yr)", f"initial_chloride ({basis})"]
    header += [f"surface_chloride{end} ({basis})" for end in ("", "_se")]
    header += [f"diffusivity{end} (m2/s)" for end in ("", "_se")] + ["r_squared", "note"]

    def row(fit: ProfileFit) -> list[str]:
        profile, diffusivities = fit.profile, (fit.diffusivity, fit.diffusivity_se)
        values = [profile.age, profile.initial, fit.surface, fit.surface_se]
        values += [*(value / M2_PER_S for value in diffusivities), fit.r_squared]
        start = [spreadsheet_text(profile.name), fit.status, str(fit.used.sum())]
        return [*start, *(words.number(value, 4) for value in values), fit.note]

    write_csv(path, header, map(row, fits))


def describe(fit: ProfileFit) -> str:
    if fit.status != "ok":
        return f"{fit.status.replace('_', ' ')}: {fit.note}"
    value, error = fit.diffusivity / M2_PER_S, fit.diffusivity_se / M2_PER_S
    return (
        f"Cs = {words.number(fit.surface, 3)} ± {words.number(fit.surface_se, 2)} "
        f"{fit.profile.basis}, D = {words.number(value, 3)} ± {words.number(error, 2)} m2/s, "
        f"R² = {fit.r_squared:.3f}" + (f" ({fit.note})" if fit.note else "")
    )


def inputs_block(fits: Sequence[ProfileFit]) -> Iterator[str]:
    """The lines to paste into a study, from the fits that are ok."""
    basis, first = fits[0].profile.basis, fits[0]
    yield "inputs:"
    if len(fits) > 1:
        yield f"  # The mean of {len(fits)} profiles, and the scatter between them."
    else:
        yield "  # From one profile, so each cv is only the fit's standard error. A structure"
        yield "  # scatters far more from place to place: raise them, or fit more cores."
    for name, unit, values, error in (
        ("surface_chloride", basis, [fit.surface for fit in fits], first.surface_se),
        (
            "diffusivity",
            "m2/s",
            [fit.diffusivity / M2_PER_S for fit in fits],
            first.diffusivity_se / M2_PER_S,
        ),
    ):
        mean, sd = float(np.mean(values)), float(np.std(values, ddof=1)) if len(fits) > 1 else error
        shown = f"mean: {words.number(mean, 4)} {unit}, cv: {words.number(sd / mean, 2)}"
        yield f"  {name}: {{dist: lognormal, {shown}}}"
    initial = float(np.mean([fit.profile.initial for fit in fits]))
    yield f"  initial_chloride: {words.number(initial, 4)} {basis}"
    ages = sorted({fit.profile.age for fit in fits})
    yield "  # D is the mean over the exposure so far, in the site's climate. A model with"
    yield "  # ageing needs that age. With `fib34` or a preset, also set `temperature: 293 K`."
    if len(ages) > 1:
        yield "  # The profiles differ in age. The oldest is the safe one to take."
    yield f"  reference_age: {words.number(ages[-1], 4)} yr"
