"""The options of `coverlife fit`. Light to import, since every command parses them."""

import argparse
import sys
from pathlib import Path

from coverlife.console import say

# Each flag with its placeholder and help. Those that end in + may be repeated.
_FLAGS = {
    "what the file does not say": (
        ("age", "AGE", 'the time of exposure, as in "12 yr", or its column'),
        ("initial", "VALUE", "the initial chloride, or its column (default 0)"),
        ("unit", "UNIT", "of the chloride, if its header has none"),
        ("depth-unit", "UNIT", "of the depths, if their header has none"),
    ),
    "columns, by header or by letter as in B:D": (
        ("depth+", "COLUMN", "the depths; twice for the ends of each slice"),
        ("chloride+", "COLUMN", "the chloride; repeat it for cores side by side"),
        ("by+", "COLUMN", "what tells the profiles apart; may be repeated"),
        ("date", "COLUMN", "the dates of sampling, or none"),
        ("group+", "COLUMN", "what tells structures or mixes apart; may be repeated"),
    ),
    "what to read": (
        ("from-depth", "DEPTH", 'leave out points above it, as in "10 mm", or above each "peak"'),
        ("skip-outer", "N", "leave out this many outer points; by default a slice at the surface"),
        ("where+", "CONDITION", 'only such rows, as in "bridge=North" or "height<2"'),
        ("rows+", "ROWS", "only these rows, as in 2-21"),
        ("missing+", "TEXT", 'what stands for no value, as in "n/a"'),
        ("sheet+", "NAME", "of a workbook that has several; may be repeated"),
        ("decimal", "MARK", "comma or point, where a number such as 1,234 leaves a doubt"),
        ("encoding", "NAME", "of a text file that is not Unicode, as in cp1251"),
    ),
}


def add_arguments(fit: argparse.ArgumentParser) -> None:
    fit.add_argument(
        "profiles", nargs="+", type=Path, metavar="PROFILES", help="CSV, TSV, xlsx or xls"
    )
    fit.add_argument("--results", type=Path, default=Path("results"), metavar="DIR")
    fit.add_argument("--pool", action="store_true", help="take all profiles as one concrete")
    fit.add_argument(
        "--repeats", action="store_true", help="a depth that comes again is a repeated test"
    )
    for title, flags in _FLAGS.items():
        section = fit.add_argument_group(title)
        for name, placeholder, text in flags:
            action = "append" if name.endswith("+") else "store"
            section.add_argument(
                f"--{name.rstrip('+')}", action=action, metavar=placeholder, help=text
            )


def run(arguments: argparse.Namespace) -> int:
    from coverlife.files import writing
    from coverlife.fit.fitting import account_lines, fit_files, write_results
    from coverlife.reading.profiles import ProfileOptions
    from coverlife.report.ledger import Ledger

    source = arguments.profiles[0]
    folder, edited_by_users = arguments.results / f"{source.stem}_fit", ("fits.csv", "inputs.yaml")
    fitting = fit_files(arguments.profiles, ProfileOptions.of(vars(arguments), "flag"))
    say([*account_lines(fitting.accounts), ""], sys.stdout)
    say((f"note: {notice}" for notice in fitting.notices), sys.stderr)
    ledger = Ledger(folder)
    ledger.refuse_other_source(source)
    kept = ledger.names_to_keep(edited_by_users)
    with writing(folder):
        for old, new in kept.items():
            old.replace(new)
    say(write_results(fitting, folder), sys.stdout)
    ledger.record(source, edited_by_users, kept)
    say(Ledger(folder).kept_lines(Path()), sys.stdout)
    return 0 if any(fit.status == "ok" for fit in fitting.fits) else 1
