"""A text file as rows, before anything is known of its header."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from coverlife.notices import Place
from coverlife.reading import limits
from coverlife.reading.tables.aligned import Record, aligned_records
from coverlife.reading.tables.cells import DITTO, Sheet, collect, magnitude, too_large
from coverlife.reading.vocabulary import meaning

_SPACED_NUMBERS = re.compile(r" *[-+\d.e]+( +[-+\d.e]+){2,}\s*")  # as a script saves a matrix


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
        if not _has_delimiters(unquoted) and (aligned := aligned_records(lines, path)):
            yield Sheet(collect(_with_row_names(aligned, lines, path), path), delimiter=" ")
    for delimiter in delimiters:
        records = _with_row_names(list(_records(lines, delimiter, path)), lines, path)
        even = len({len(cells) for _, cells in records} - {0}) == 1
        yield Sheet(collect(records, path), delimiter=delimiter, even=even)
    if all(_SPACED_NUMBERS.fullmatch(line) for line in lines if line.strip()):
        yield Sheet(collect(enumerate(map(str.split, lines), 1), path), delimiter=" ")


def _has_delimiters(lines: list[str]) -> bool:
    """A comma between digits may be a decimal mark, unless a header has as many."""
    parted = [line for line in lines if re.search(r"[\t;|]|\D,|,\D|,\d+[.,]", line)]
    counts = Counter(line.count(",") for line in lines if "  " not in line.strip())
    headed = any("," in line and 2 * counts[line.count(",")] > len(lines) for line in parted)
    return headed or 2 * len(parted) > len(lines)


def _with_row_names(records: list[Record], lines: list[str], path: Path) -> list[Record]:
    """R writes each row's name first, and no header over it."""
    filled = [record for record in records if record[1]]
    if len(filled) < 3 or {len(cells) for _, cells in filled[1:]} != {len(filled[0][1]) + 1}:
        return records
    (number, header), names = filled[0], [cells[0] for _, cells in filled[1:]]
    if len(set(names)) < len(names) or not header[-1] or any(map(magnitude, header)):
        return records
    subjects = [meaning(cell).subject for cell in header]
    if subjects[-1] not in (None, "label", "remark") and not magnitude(filled[1][1][-1]):
        return records  # the last cells are remarks, and not what the last name says
    # R puts quotes round a row's name, even if that is a number, and round no other number.
    quoted = [line for line in lines if line.strip()][1:]
    if all(line[0] == '"' and re.search(r"[\s,;]-?[\d.]+($|[\s,;])", line) for line in quoted):
        return [(number, ["", *header]), *filled[1:]]
    rising = all(name.isdecimal() for name in names) and names == sorted(names, key=int)
    if rising and header[1:] and subjects[0] not in (None, "label", "depth", "date"):
        raise Place(path, number).error(
            "the header has one cell fewer than the rows, so its names may belong one column "
            "further right. Add the name that is missing, first or last."
        )
    return records


def _records(lines: list[str], delimiter: str, path: Path) -> Iterator[Record]:
    """Numbered as a spreadsheet would show them: a cell may hold several lines."""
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
        for number, cells in enumerate(reader, 1):
            if reader.line_num > start + 1:
                _check_quotation(lines[start : reader.line_num], cells, delimiter)
            yield number, cells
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
