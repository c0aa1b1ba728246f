"""A text file as rows, before anything is known of its header."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from coverlife.errors import Place
from coverlife.reading import limits
from coverlife.reading.tables.cells import DITTO, Sheet, collect, magnitude, too_large


def text_sheets(text: str, path: Path) -> Iterator[Sheet]:
    """The file's rows under each delimiter that it may have, the likeliest first."""
    lines = text.split("\n")
    if any(line.strip(" \t,;|") for line in lines[limits.TABLE_ROWS :]):
        raise too_large(Place(path))
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        lines[0], delimiters = "", [declared[1]]
    else:
        unquoted = [re.sub('"[^"]*"', "", line) for line in islice(filter(str.strip, lines), 200)]
        # A comma comes last: it may be a decimal mark.
        common = [m for m in "\t;|," if 2 * sum(m in line for line in unquoted) > len(unquoted)]
        delimiters = list(dict.fromkeys([*common, *"\t;,"]))
    for delimiter in delimiters:
        widths: set[int] = set()
        rows = collect(_records(lines, delimiter, path, widths), path)
        yield Sheet(rows, delimiter=delimiter, even=len(widths - {0}) == 1)


def _records(
    lines: list[str], delimiter: str, path: Path, widths: set[int]
) -> Iterator[tuple[int, list[str]]]:
    """The records with their line numbers. Their lengths are added to `widths`."""
    start = 0  # the line on which the record begins
    mark = re.escape(delimiter)
    lone_quote = re.compile(rf'(^|{mark}) *" *(?={mark}|$)')

    def fed() -> Iterator[str]:
        for number, line in enumerate(lines):
            # A ditto mark would open a quotation, and swallow the rows up to the next one.
            if number == start and '"' in line and _has_ditto(lines, number, delimiter):
                line = lone_quote.sub(rf"\1{DITTO}", line)
            yield line + "\n"

    reader = csv.reader(fed(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > start + 1:
                _check_quotation(lines[start : reader.line_num], cells, delimiter)
            widths.add(len(cells))
            yield start + 1, cells
            start = reader.line_num
    except csv.Error as problem:
        raise Place(path, start + 1).error(f"cannot be read ({problem}). Mend this row.") from None


def _has_ditto(lines: list[str], number: int, delimiter: str) -> bool:
    cells = [cell.strip() for cell in lines[number].split(delimiter)]
    if '"' not in cells or any(
        cell.startswith('"') and cell.count('"') % 2 for cell in cells if cell != '"'
    ):
        return False
    # Else the mark opens a cell whose text begins on the next line, and ends there.
    following = "".join(lines[number + 1 : number + 2]).split(delimiter)[0].strip()
    return following == '"' or '"' not in following.lstrip('"') or following.startswith('"')


def _check_quotation(lines: list[str], cells: list[str], delimiter: str) -> None:
    """A cell may hold several lines, but not lines that are rows."""
    if sum(line.count('"') for line in lines) % 2:
        raise csv.Error("a quotation mark is not closed")
    for line in (line for cell in cells for line in cell.split("\n")[1:]):
        parts = line.split(delimiter)
        if len(parts) >= max(len(cells) - 1, 2) and any(magnitude(part.strip()) for part in parts):
            raise csv.Error("its quotation marks enclose other rows")
