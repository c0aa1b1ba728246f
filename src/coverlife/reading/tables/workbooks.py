"""The sheets of an Excel workbook as rows, with what their formats and formulas say."""

import io
import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from coverlife.notices import Place, unknown
from coverlife.reading import limits
from coverlife.reading.tables.cells import Sheet, Stored, collect, too_large
from coverlife.reading.tables.open_document import ods_sheets
from coverlife.reading.tables.sheets import calculated, unmerged

XLSX, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (LookupError, OSError, ValueError, TypeError, SyntaxError, EOFError, AssertionError)
_STRICT, _USUAL = b"purl.oclc.org/ooxml/", b"schemas.openxmlformats.org/"


def workbook_sheets(data: bytes, path: Path, wanted: str | None) -> list[Sheet]:
    """The sheet that is wanted, or else all that hold anything."""
    kind, read = ("xlsx or ods", _zipped) if data.startswith(XLSX) else ("xls", _xls)
    try:
        with warnings.catch_warnings(action="ignore"):
            return [sheet for sheet in read(data, path, wanted) if sheet.rows]
    except (zipfile.BadZipFile, zlib.error, struct.error, *_DAMAGE) as problem:
        raise Place(path).error(
            f"is not a readable {kind} workbook ({problem}). Save it as xlsx or CSV, "
            "without a password."
        ) from None


def _chosen(names: list[str], wanted: str | None, path: Path) -> list[str]:
    if wanted is None:
        return names
    if found := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]:
        return found
    raise Place(path).error(unknown("sheet", wanted, names))


def _zipped(data: bytes, path: Path, wanted: str | None) -> Iterable[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise Place(path).error(
                f"unpacks to more than the limit of {limits.WORKBOOK_BYTES / 1e6:g} MB. "
                "Save the one sheet as CSV."
            )
        if "content.xml" in archive.namelist():
            sheets = {sheet.name: sheet for sheet in ods_sheets(archive.read("content.xml"), path)}
            return [sheets[name] for name in _chosen(list(sheets), wanted, path)]
        if _STRICT in archive.read("xl/workbook.xml"):
            data = _transitional(archive)
    return _xlsx(data, path, wanted)


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """A Strict workbook differs from the usual one in its namespaces, which openpyxl needs."""
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            own = re.sub(_STRICT + rb"(\w+)/", _USUAL + rb"\1/2006/", archive.read(name))
            copy.writestr(name, own.replace(b' conformance="strict"', b""))
    return saved.getvalue()


def _xlsx(data: bytes, path: Path, wanted: str | None) -> Iterator[Sheet]:
    import openpyxl  # slow to import, and most studies have no workbook

    # What openpyxl's fast reader does not give is taken from the XML itself.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book, parts = archive.read("xl/workbook.xml"), _sheet_parts(archive)
        sources = {name: archive.read(parts[name]) for name in _chosen(list(parts), wanted, path)}
    if any(_last_row(source) > limits.TABLE_ROWS for source in sources.values()):
        raise too_large(Place(path))
    # Programs that cannot calculate store 0, and ask Excel to calculate on opening.
    uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    values = formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if any(re.search(rb"[<:]f[ >]", source) for source in sources.values()):
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    for name, source in sources.items():
        struck: set[tuple[int, int]] = set()
        rows = collect(_xlsx_rows(values[name], formulas[name], uncalculated, struck), path)
        merges = []
        for area in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source):
            left, top, right, bottom = openpyxl.utils.range_boundaries(area.decode())
            merges.append((range(top, bottom + 1), range(left - 1, right)))
        hidden = re.findall(rb'row r="(\d+)"[^>]* hidden="(?:1|true)"', source)
        yield Sheet(unmerged(rows, merges), name, hidden=frozenset(map(int, hidden)), struck=struck)


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.get("Id"): "xl/" + link.attrib["Target"].removeprefix("/xl/")
        for link in links
        if link.attrib["Type"].endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: targets[value]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets
    }


def _last_row(source: bytes) -> int:
    start = source.rfind(b"<row ", 0, max(source.rfind(b"</v>"), source.rfind(b"</is>"), 0))
    found = re.match(rb'<row r="(\d+)"', source[start : start + 30])
    return int(found[1]) if found else 0


def _xlsx_rows(
    values: Any, formulas: Any, uncalculated: bool, struck: set[tuple[int, int]]
) -> Iterator[tuple[int, list[str]]]:
    """The cells that are struck through are added to `struck`."""
    for worksheet in (values, formulas):
        worksheet.reset_dimensions()  # some programs record a size that is too small

    def text(cell: Any, written: Any) -> str:
        if cell.value is not None and cell.font.strike:
            struck.add((cell.row, cell.column - 1))
        if written.data_type != "f":
            return _cell_text(cell.value, cell.number_format)
        formula = str(getattr(written.value, "text", written.value))
        # A formula that was never calculated must not pass for a 0, or for an empty cell.
        lacking = (cell.value is None and cell.data_type != "str") or (
            uncalculated and cell.value == 0
        )
        shown = formula if lacking else _cell_text(cell.value, cell.number_format)
        return calculated(shown, formula, written.column - 1)

    pairs = (
        ((row, row) for row in values.rows)
        if formulas is values
        else zip(values.rows, formulas.rows, strict=True)
    )
    for number, pair in enumerate(pairs, 1):
        yield number, list(map(text, *pair))


def _xls(data: bytes, path: Path, wanted: str | None) -> Iterator[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError) as problem:
        raise ValueError(problem) from None

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _cell_text(value, style and style.format_str)

    for name in _chosen(book.sheet_names(), wanted, path):
        sheet = book.sheet_by_name(name)
        rows = collect(((n, list(map(text, row))) for n, row in enumerate(sheet, 1)), path)
        merges = [(range(a + 1, b + 1), range(c, d)) for a, b, c, d in sheet.merged_cells]
        hidden = frozenset(index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden)
        struck = {
            (number, column)
            for number, row in enumerate(sheet, 1)
            for column, cell in enumerate(row)
            if book.font_list[book.xf_list[cell.xf_index].font_index].struck_out
        }
        yield Sheet(unmerged(rows, merges), name, hidden=hidden, struck=struck)


def _cell_text(value: object, number_format: str | None) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    style = re.sub(r'"[^"]*"|\\.', "", number_format or "")
    if "%" in style:
        return Stored(f"{100 * value:.15g} %")
    if (number_format or "").startswith(('"<', "\\<")):
        return f"<{value:.15g}"
    stored = Stored(f"{value:.15g}".zfill(len(style) if set(style) == {"0"} else 0))
    if shown := re.search(r'[0#?l]( *(?:"[^"]*"|\\.| )+)(?:;|$)', number_format or ""):
        stored.suffix = re.sub(r'\\(.)|"', r"\1", shown[1]).strip()
    return stored
