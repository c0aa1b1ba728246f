"""The options of `coverlife fit`. Light to import, since every command parses them."""

import argparse
import sys
from pathlib import Path

from coverlife.errors import Place


def add_arguments(fit: argparse.ArgumentParser) -> None:
    fit.add_argument("profiles", nargs="+", type=Path, metavar="PROFILES", help="CSV, TSV or xlsx")
    fit.add_argument("--age", help='the time of exposure, as in "12 yr", unless it is a column')
    fit.add_argument("--initial", help="the initial chloride, unless it is a column (default 0)")
    fit.add_argument(
        "--skip-outer", type=_count, default=0, metavar="N", help="points to leave out"
    )
    fit.add_argument(
        "--from-depth", default="0 mm", help='leave out points above it, as in "10 mm"'
    )
    fit.add_argument("--unit", help="of the chloride, if its header has none")
    fit.add_argument("--by", metavar="COLUMN", help="the column that names the profiles")
    fit.add_argument("--sheet", help="of a workbook that has several")
    fit.add_argument("--results", type=Path, default=Path("results"), metavar="DIR")


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(
            "give a whole number of points; --from-depth takes a depth"
        )
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    from coverlife.pipeline.fitting import fit_files, write_results
    from coverlife.reading.profiles import ProfileOptions
    from coverlife.reading.units import read_number

    given, first = vars(arguments), arguments.profiles[0]
    options = ProfileOptions(*(given[key] for key in ("age", "initial", "unit", "by", "sheet")))
    with Place(first, None, "--from-depth").blamed():
        from_depth = read_number(arguments.from_depth, "mm").value
    fits, notes = fit_files(arguments.profiles, options, arguments.skip_outer, from_depth)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    for line in write_results(fits, arguments.results / f"{first.stem}_fit"):
        print(line)
    return 0 if any(fit.status == "ok" for fit in fits) else 1
