"""From a cell to its number. A cell that is none becomes a doubt of its table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from coverlife.notices import StudyError
from coverlife.reading.tables.cells import (
    SEPARATED,
    Row,
    Stored,
    may_be_thousands,
    without_fractions,
)
from coverlife.reading.tables.headers import fits, narrow, unit_in
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import USUAL_UNITS, NotANumberError, Number, read_number

# Thousands marks that cannot be decimal marks: 1 200, 1,200.5 and 1.200,5.
_GROUPED = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>\d{1,3}(?:(?:[ ']\d{3})+|(?:,\d{3})+(?=\.)|(?:\.\d{3})+(?=,)))"
    r"(?:[.,](?P<part>\d+))?(?![.,\d])"
)
_BOUND = re.compile(r"([<>≤≥＜＞])=? ?(?=[.,]?\d)")
_NOT_DETECTED = re.compile(r"(?i)<.*|n\.? ?d\.?|bdl|lo[dq]|n\.? ?n\.?|not detected|traces?")

Cell = tuple[Row, Column]


def numbers(
    table: Table, cells: Sequence[Cell], working: str, bounds: str = ""
) -> dict[int, Number]:
    """By their position among the cells. `bounds` are the signs that may stand before one."""
    known: dict[tuple[type, str, int, str], Number | None] = {}
    found = {}
    for position, (row, column) in enumerate(cells):
        cell = row.cell(column.index)
        key = (type(cell), cell, column.index, unit_at(table, row, column, working))
        if key not in known:
            known[key] = number(table, row, column, working, bounds)
        if own := known[key]:
            found[position] = own
    if len({own.basis for own in known.values() if own}) > 1:
        titles = table.titles({column.index for _, column in cells})
        raise table.error(f"the {titles} mixes chloride units. Use one.")
    return found


def number(table: Table, row: Row, column: Column, working: str, bounds: str = "") -> Number | None:
    cell, bound = row.cell(column.index), ""
    if (sign := _BOUND.match(cell)) and (bound := "<" if sign[1] in "<≤＜" else ">") in bounds:
        row = row.with_cell(column.index, cell[sign.end() :])
    try:
        found = read_number(text_of(table, row, column, working), working)
    except StudyError as problem:
        table.doubts.append(problem)
    except ValueError as problem:
        _doubt(table, row, column, working, problem, bool(bounds))
    else:
        return replace(found, bound=bound) if bound else found
    return None


def _doubt(
    table: Table, row: Row, column: Column, working: str, problem: ValueError, bounded: bool
) -> None:
    cell, place = row.cell(column.index), table.place(row, column.index)
    if cell.startswith("="):
        table.doubt(
            f"'{cell}' is not a number, but a formula that was never calculated. Open the "
            "workbook in a spreadsheet program, recalculate it and save it.",
            place,
        )
    elif bounded and _NOT_DETECTED.fullmatch(cell):
        table.doubt(
            f"'{cell}' may mean below the detection limit. Write that limit, as in <0.01: leaving "
            "low readings out distorts the result. If nothing was measured, say "
            f"{table.options.cite('missing', cell)}.",
            place,
        )
    elif isinstance(problem, NotANumberError):
        table.not_numbers.setdefault(cell, place)
    elif _is_bare(cell.replace(",", ".")) and not fits(column.unit, working):
        # Once for the column, and not for each of its cells.
        lacks = (f"unit in place of {working}",)
        if not any(doubt.problems[0].lacks == lacks for doubt in table.doubts):
            text = f"{cell} {column.unit}".strip()
            fault = f"'{text}' {problem.__cause__}." if problem.__cause__ else problem
            table.doubts.append(place.error(f"{fault} {unit_cure(table, working)}", lacks))
    else:
        cure = table.options.cite("missing", cell)
        table.doubt(f"{problem} If it stands for no reading, say {cure}.", place)


def unit_cure(table: Table, working: str) -> str:
    units = USUAL_UNITS.get(working, (working,))
    return (
        f"Give {' or '.join(filter(None, units))} in the header, as in `name ({units[0]})`, or "
        f"with {table.options.unit_option(working, units[0])}."
    )


def unit_at(table: Table, row: Row, column: Column, working: str) -> str:
    """That which the cell's format shows, or its row gives, or else its column's."""
    suffix = getattr(row.cell(column.index), "suffix", "")
    shown = unit_in(suffix, working) if suffix and working else None
    if shown and not (shown == "%" and column.unit.startswith("%")):
        return shown
    return table.units.get((row.number, column.index), column.unit)


def text_of(table: Table, row: Row, column: Column, working: str = "") -> str:
    """A cell as a study file would have it: with a decimal point, and with its unit."""
    text = cell = row.cell(column.index)
    unit = unit_at(table, row, column, working)
    if not cell.isascii():
        text = re.sub(r" ?± ?[\d.,]+", "", narrow(cell))
    if unit.startswith("in") or text.endswith(('"', "″", "”", "in")):
        text = re.sub("[″”]$|''$", '"', without_fractions(text))
    if table.options.decimal and not isinstance(cell, Stored) and "/" not in cell:
        thousands = "." if table.options.decimal == "comma" else ","
        if re.match(rf"[-+−]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(?!\d)", text):
            text = text.replace(thousands, "")
    if grouped := _GROUPED.match(text):
        digits = re.sub(r"\D", "", grouped["whole"]) + "." + (grouped["part"] or "0")
        text = grouped["sign"] + digits + text[grouped.end() :]
    elif not isinstance(cell, Stored) and (found := SEPARATED.match(text)):
        doubtful = (
            may_be_thousands(found) and found[0] in narrow(cell) and not table.options.decimal
        )
        if doubtful and {found[2]} != _decimal_marks(table, column.index):
            comma, point = (table.options.cite("decimal", mark) for mark in ("comma", "point"))
            raise table.place(row, column.index).error(
                f"'{text}' is ambiguous: its '{found[2]}' may mark decimals or thousands. "
                f"Say which is the decimal mark, with {comma} or {point}."
            )
        text = text.replace(",", ".", 1)
    if unit.startswith("%") and text.endswith("%"):
        text = text.removesuffix("%").rstrip()
    return f"{text} {unit}".strip() if text[-1:].isdigit() and _is_bare(text) else text


def _decimal_marks(table: Table, column: int) -> set[str]:
    # Files with semicolons come from countries that write 1.234,5.
    usual = {","} if table.sheet.delimiter == ";" else {"."}
    return table.sure_marks[column] or set().union(*table.sure_marks) or usual


def _is_bare(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d.]+([eE][-+−]?\d+)?", text))
