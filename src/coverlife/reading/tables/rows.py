"""A file as rows of text, before anything is known of its header."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from coverlife.errors import Place, unknown
from coverlife.reading import limits
from coverlife.reading.text import decode_with_encoding, read_bytes


class Stored(str):
    """A number that a workbook held as a number, so its point is surely a decimal point."""


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as an editor or a spreadsheet counts it
    cells: list[str]  # trimmed, without empty ones at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def readings_of(path: Path, sheet: str | None, notes: list[str]) -> Iterator[tuple[str, list[Row]]]:
    """The file's rows under each delimiter that it may have, the likeliest first."""
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Place(path).error("is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        yield "", _workbook_rows(data, path, sheet)
        return
    if sheet:
        raise Place(path).error("is text and has no sheets. Remove the sheet's name.")
    text, encoding = decode_with_encoding(data, path)
    if encoding == "cp1252":
        message = (
            "is not UTF-8 and was read as Windows-1252. If labels look wrong, save it as UTF-8."
        )
        notes.append(Place(path).warning(message))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        yield declared[1], _text_rows(text[declared.end() - 1 :], declared[1], path)
        return
    lines = [line for line in islice(io.StringIO(text), 200) if line.strip()]
    unquoted = [re.sub('"[^"]*"', "", line) for line in lines]
    # A comma comes last: it may be a decimal mark.
    common = [mark for mark in "\t;|," if 2 * sum(mark in line for line in unquoted) > len(lines)]
    for delimiter in dict.fromkeys([*common, *"\t;,"]):
        yield delimiter, _text_rows(text, delimiter, path)


def _text_rows(text: str, delimiter: str, path: Path) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        start = 1
        try:
            for cells in reader:
                # An unclosed quote would swallow the rows after it without a word.
                if reader.line_num > start and text.count('"') % 2:
                    raise csv.Error("a quotation mark is not closed")
                yield start, cells
                start = reader.line_num + 1
        except csv.Error as problem:
            raise Place(path, start).error(f"cannot be read ({problem}). Mend this row.") from None

    return _collect(numbered(), path)


def _collect(numbered: Iterable[tuple[int, list[str]]], path: Path) -> list[Row]:
    rows = []
    for number, raw in numbered:
        cells = [
            c if isinstance(c, Stored) else " ".join(c.split()).strip("\ufeff\u200b") for c in raw
        ]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > limits.TABLE_COLUMNS or (cells and number > limits.TABLE_ROWS):
            raise Place(path, number).error(
                f"is past the limit of {limits.TABLE_ROWS:,} rows and {limits.TABLE_COLUMNS:,} "
                "columns. Split the table."
            )
        if cells:
            rows.append(Row(number, cells))
    return rows


def _workbook_rows(data: bytes, path: Path, sheet: str | None) -> list[Row]:
    import openpyxl  # slow to import, and most studies have no workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise Place(path).error(
                    f"unpacks to more than the limit of {limits.WORKBOOK_BYTES / 1e6:g} MB. "
                    "Save the one sheet as CSV."
                )
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            names = [worksheet.title for worksheet in values.worksheets]
            if sheet:
                wanted = [name for name in names if name.casefold() == sheet.casefold()]
                if not wanted:
                    raise Place(path).error(unknown("sheet", sheet, names))
                names = wanted
            sheets = {name: _collect(_cells(values[name], formulas[name]), path) for name in names}
    except (zipfile.BadZipFile, KeyError, OSError, ValueError, TypeError, SyntaxError) as problem:
        raise Place(path).error(
            f"is not a readable xlsx workbook ({problem}). Save it again as xlsx or CSV."
        ) from None
    filled = {name: rows for name, rows in sheets.items() if rows}
    if len(filled) > 1:
        raise Place(path).error(
            f"has several sheets ({', '.join(filled)}). Name one, with `sheet:` or --sheet."
        )
    return next(iter(filled.values()), [])


def _cells(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    for worksheet in (values, formulas):
        worksheet.reset_dimensions()  # some programs record a size that is too small
    for number, pair in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        yield number, [_cell_text(cell, formula.value) for cell, formula in zip(*pair, strict=True)]


def _cell_text(cell: Any, formula: object) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(formula) if formula and cell.data_type != "str" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    style = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    if "%" in style:
        return Stored(f"{100 * value:.15g} %")
    return Stored(f"{value:.15g}".zfill(len(style) if set(style) == {"0"} else 0))
