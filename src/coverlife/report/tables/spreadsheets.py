"""CSV files that a spreadsheet opens as they are meant."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from coverlife.files import replacing
from coverlife.report.content import writable


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    is_number = re.fullmatch(r"-?\d+(\.\d+)?", text)
    return f"'{text}" if text[:1] in ("=", "+", "-", "@", "\t", "\r") and not is_number else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    # The byte-order mark makes spreadsheets read the file as UTF-8.
    with replacing(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        # One look at a whole row spares a large table the search of each cell.
        csv.writer(file).writerows(
            row if "".join(row).isprintable() else map(writable, row)
            for row in chain([header], rows)
        )
