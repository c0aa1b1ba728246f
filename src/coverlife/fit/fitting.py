"""`coverlife fit`: from files of profiles to a table, plots and an `inputs` block."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from coverlife.files import write_text, writing
from coverlife.fit.concretes import Concrete, concretes_of
from coverlife.fit.inputs_block import describe_ageing, inputs_block, left_out
from coverlife.fit.profile_fit import ProfileFit, fit_profile
from coverlife.fit.table import describe, fit_records, in_both_units, write_fits
from coverlife.notices import Notice, Place, StudyError, notice, warn
from coverlife.reading.account import Account
from coverlife.reading.profiles import ProfileOptions, peak_notices, read_profiles
from coverlife.reading.tables.cells import some

if TYPE_CHECKING:
    import pandas as pd  # type: ignore[import-untyped, unused-ignore]

_MOST_PROFILES_SHOWN, _MOST_BLOCKS_SHOWN = 30, 3

Names = str | Sequence[str] | None


@dataclass(frozen=True)
class Fitting:
    options: ProfileOptions
    concretes: list[Concrete]
    accounts: list[Account]
    notices: list[Notice]

    @property
    def fits(self) -> list[ProfileFit]:
        return [fit for concrete in self.concretes for fit in concrete.fits]


def fit_profiles(
    paths: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    age: str | None = None,
    initial: str | float | None = None,
    depth: Names = None,
    depth_unit: str | None = None,
    chloride: Names = None,
    unit: str | None = None,
    by: Names = None,
    group: Names = None,
    pool: bool = False,
    repeats: bool = False,
    from_depth: str | None = None,
    skip_outer: int | None = None,
    sheet: Names = None,
    rows: Names = None,
    where: Names | Mapping[str, object] = None,
    missing: Names = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date: str | None = None,
) -> "pd.DataFrame":
    """Fit the chloride profiles in one file or several, and give the table of `fits.csv`.

    The arguments are the options of `coverlife fit`. Nothing is written. Its notes come as
    `StudyWarning`, and `attrs["read"]` of the table says what was read.
    """
    options = ProfileOptions.of(locals(), "argument")
    import pandas as pd

    files = [Path(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    if not files:
        raise StudyError("no file of profiles is given. Give the path of one.")
    fitting = fit_files(files, options)
    warn(fitting.notices)
    table = pd.DataFrame(fit_records(fitting.concretes))
    table.attrs["read"] = list(account_lines(fitting.accounts))
    return table


def fit_files(paths: Sequence[Path], options: ProfileOptions) -> Fitting:
    measured = read_profiles(paths, options)
    fits = [
        fit_profile(profile, measured.skip_outer, measured.from_depth)
        for profile in measured.profiles
    ]
    concretes = concretes_of(fits)
    notices = peak_notices([fit.profile.only(fit.used) for fit in fits if fit.used.any()], options)
    notices += left_out(Concrete(fits))
    for name in ("Cs", "D"):
        if absurd := [fit.profile.name for fit in fits if name in fit.implausible]:
            notices.append(notice("implausible_fit", parameter=name, profiles=some(absurd)))
    if len(concretes) > 1:
        notices.append(
            notice(
                "profiles_kept_apart",
                count=len(concretes),
                concretes=some([concrete.name for concrete in concretes], 4),
                pool=options.cite("pool"),
                group=options.cite("group", "COLUMN"),
            )
        )
    measured.notices += [
        Place(path).notice("no_initial_chloride", cure=options.cite("initial", "VALUE"))
        for path in dict.fromkeys(measured.without_initial)
    ]
    return Fitting(options, concretes, measured.accounts, measured.notices + notices)


def account_lines(accounts: Sequence[Account]) -> Iterator[str]:
    for account in accounts:
        yield f"Read {account.file}:"
        yield from (f"  {line}" for line in account.lines)


def write_results(fitting: Fitting, folder: Path) -> Iterator[str]:
    """Write the files, and yield the lines to show the user."""
    concretes, fits = fitting.concretes, fitting.fits
    write_fits(fit_records(concretes), folder / "fits.csv")
    blocks = ["\n".join(inputs_block(concrete, fitting.options)) for concrete in concretes]
    # As documents of their own, so that a study cannot take two of them for one.
    write_text(folder / "inputs.yaml", "\n---\n".join(blocks) + "\n")
    _write_sheets(fits, folder)
    if len(fits) <= _MOST_PROFILES_SHOWN:
        yield from (f"{fit.profile.name}: {describe(fit)}" for fit in fits)
        yield "Each ± is a standard error."
    yield from (_summary(concrete) for concrete in concretes if len(concrete.fits) > 1)
    for block in blocks if len(blocks) <= _MOST_BLOCKS_SHOWN else ():
        yield from ("", block)
    if len(blocks) > _MOST_BLOCKS_SHOWN:
        yield ""
        yield "inputs.yaml has a block for each. Pasting a structure's means understates the doubt:"
        yield "use the `observations` under its block instead (`docs/assessment.md`)."
    noun = "blocks" if len(blocks) > 1 else "block"
    yield from ("", f"The table, the plots and the {noun} are in {folder}")


def _summary(concrete: Concrete) -> str:
    line = f"{concrete.name or 'Together'}: {len(concrete.fitted)} of {len(concrete.fits)} fitted"
    if concrete.fitted:
        means = in_both_units(
            concrete.fits[0].profile, concrete.surface[0], concrete.diffusivity[0]
        )
        line += f"; at {concrete.age:.3g} yr, mean {means}"
    return line + (f"; {describe_ageing(concrete.ageing)}" if concrete.ageing else "")


def _write_sheets(fits: Sequence[ProfileFit], folder: Path) -> None:
    # Imported here, since `fit_profiles` needs no matplotlib.
    from coverlife.fit.plots import PANELS, profile_sheet
    from coverlife.report.figures.render import save, styled

    with writing(folder):
        for suffix in ("png", "svg"):
            for earlier in folder.glob(f"profile_sheet_[0-9]*.{suffix}"):
                earlier.unlink()
    for number, start in enumerate(range(0, len(fits), PANELS), 1):
        with styled():
            save(profile_sheet(fits[start : start + PANELS]), folder / f"profile_sheet_{number}")
