"""Finds the table in a file: its sheet, its delimiter, its header and its rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from coverlife.notices import Notice, Place, StudyError
from coverlife.reading import limits
from coverlife.reading.tables.cells import Row, Sheet, lettered, magnitude, some, starts_as_number
from coverlife.reading.tables.header_lines import header_lines, joined
from coverlife.reading.tables.headers import simple_name, unit_in, unit_of
from coverlife.reading.tables.options import TableOptions
from coverlife.reading.tables.selection import chosen_rows
from coverlife.reading.tables.table import Table
from coverlife.reading.tables.text_rows import text_sheets
from coverlife.reading.tables.workbooks import XLS, XLSX, workbook_sheets
from coverlife.reading.text import decode_with_encoding, guessed_encoding, read_bytes

# The columns that are sought, if this row is their header. It also sees some rows below.
Locate = Callable[[Row, Sequence[Row]], Sequence[int]]

_HEADER_ROWS = 200  # searched for the header


def each_sheet(options: TableOptions) -> list[str | None]:
    return [*options.sheet] or [None]


def read_table(
    path: Path,
    options: TableOptions,
    sheet_name: str | None,
    locators: Sequence[Locate],
    wanted: str,
    cure: Callable[[Row], str],
) -> Table:
    """The table under the first header that a locator knows.

    If there is none, the error says what was `wanted`, and the `cure` for the likeliest header.
    """
    if options.decimal not in (None, "comma", "point"):
        cited = (options.cite("decimal", mark) for mark in ("comma", "point"))
        raise Place(path).error(f"give its decimal mark as {' or '.join(cited)}.")
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith((XLSX, XLS)):
        sheets = workbook_sheets(data, path, sheet_name)
        table = _in_workbook(path, options, sheets, locators)
    elif sheet_name:
        raise Place(path).error("is text and has no sheets. Remove the sheet's name.")
    else:
        table, sheets = _in_text(path, options, data, locators)
    if table:
        return table
    if not sheets or not sheets[0].rows:
        raise Place(path).error("is empty. It needs a header row and rows of values.")
    likely = max(sheets[0].rows[:20], key=_count_of_names)
    if sheets[0].name:
        hints = [f"Its sheets are {some([sheet.name for sheet in sheets])}."] if sheets[1:] else []
    else:
        hints = list(map(str, _decoded(path, options, data)[1]))
    raise Place(path, likely.number).error(
        f"no header row has {wanted}. This row reads: {' | '.join(likely.cells)[:200]}. "
        + " ".join([cure(likely), *hints])
    )


def locate_named(
    row: Row, below: Sequence[Row], names: Sequence[str], working: str, options: TableOptions
) -> list[int]:
    """The columns with these names, if this row heads them."""
    simple = tuple(simple_name(name) for name in names if not lettered(name))
    if simple:
        found = [i for i, c in enumerate(row.cells) if unit_of(c, simple, working) is not None]
        # A name may join two lines of a header, as `Cover top (mm)` does.
        return found or [
            i
            for i, cell in enumerate(row.cells)
            if cell
            and below
            and below[0].cell(i)
            and simple_name(f"{cell.partition('(')[0]} {below[0].cell(i).partition('(')[0]}")
            in [simple_name(name.partition("(")[0]) for name in names]
        ]
    columns = [column for name in names for column in lettered(name) or ()]
    if not row.cells:
        return columns if options.rows else []
    cells = [row.cell(column) for column in columns]
    return columns if any(cells) and not any(map(starts_as_number, cells)) else []


def _count_of_names(row: Row) -> int:
    return len({cell for cell in row.cells if cell and not starts_as_number(cell)})


def _in_workbook(
    path: Path, options: TableOptions, sheets: list[Sheet], locators: Sequence[Locate]
) -> Table | None:
    headed = [(s, found) for s in sheets if (found := _header(path, s.rows, options, locators))]
    if len(headed) > 1:
        names = [sheet.name for sheet, _ in headed]
        raise Place(path).error(
            f"has several sheets ({some(names)}). Name what to read, as in "
            f"{options.cite('sheet', names[0])}."
        )
    if not headed:
        return None
    sheet, found = headed[0]
    table = _table(path, options, sheet, *found)
    if others := [other for other in sheets if other is not sheet]:
        names = [other.name for other in others]
        table.aside.append(f"left aside the sheets without these columns: {some(names)}")
        if sum(any(map(magnitude, row.cells)) for other in others for row in other.rows) > 2:
            table.warn("other_sheets_skipped", sheet=sheet.name, others=some(names))
    return table


def _decoded(path: Path, options: TableOptions, data: bytes) -> tuple[str, list[Notice]]:
    cure = f"Save it as UTF-8, or name its encoding, as in {options.cite('encoding', 'cp1251')}."
    text, encoding = decode_with_encoding(data, path, options.encoding, cure)
    return text, [] if options.encoding else guessed_encoding(encoding, path, cure)


def _in_text(
    path: Path, options: TableOptions, data: bytes, locators: Sequence[Locate]
) -> tuple[Table | None, list[Sheet]]:
    text, notices = _decoded(path, options, data)
    failure: StudyError | None = None
    tried = []
    for sheet in text_sheets(text, path):
        tried.append(sheet)
        if not (found := _header(path, sheet.rows, options, locators)):
            continue
        try:
            table = _table(path, options, sheet, *found)
        except StudyError as problem:
            # One column with decimal commas looks like rows wider than their header.
            if sheet.delimiter != "," or len(sheet.rows[max(found[0], 0)].cells) > 1:
                raise
            failure = failure or problem
            continue
        table.notices += notices
        return table, tried
    if failure:
        raise failure
    return None, tried


def _header(
    path: Path, rows: list[Row], options: TableOptions, locators: Sequence[Locate]
) -> tuple[int, Sequence[int]] | None:
    """The header's position, which is -1 for none, and the columns that were sought.

    A title may look like a header, so a later match wins until values have been seen.
    """
    chosen = chosen_rows(path, options)
    first = min((span.start for span in chosen), default=0)
    top = [row for row in rows if row.number <= first] if chosen else rows[:_HEADER_ROWS]
    for locate in locators:
        found: tuple[int, Sequence[int]] | None = None
        for position, row in list(enumerate(top))[-_HEADER_ROWS:]:
            has_values = found and any(starts_as_number(row.cell(i)) for i in found[1])
            if has_values and not chosen:
                break
            if not has_values and (columns := locate(row, rows[position + 1 : position + 21])):
                among_values = position and all(
                    magnitude(rows[position - 1].cell(i)) for i in columns
                )
                found = (
                    found
                    if among_values and magnitude(row.cell(columns[0]))
                    else (position, columns)
                )
        if found:
            return found
    for locate in locators:
        if columns := locate(Row(0, []), rows[:20]):
            return -1, columns
    return None


def _table(
    path: Path, options: TableOptions, sheet: Sheet, position: int, sought: Sequence[int]
) -> Table:
    rows = sheet.rows
    span = header_lines(rows, position, sought) if position >= 0 else range(0)
    lines, end = [rows[i] for i in span], span.stop
    header, aliases = joined(lines or [Row(0, [])], path)
    table = Table(path, options, sheet, header, aliases, rows[end:], rows[end:])
    table.skipped([row.number for row in rows[: span.start]], "above the header")
    if chosen := chosen_rows(path, options):
        table.skip(lambda row: not any(row.number in own for own in chosen), "not among `rows`")
    gaps = [range(a.number + 1, b.number) for a, b in pairwise(rows[max(end - 1, 0) :])]
    table.skipped([number for gap in gaps for number in gap], "empty")
    repeats = [line.cells for line in lines]
    table.skip(lambda row: row.cells in repeats, "the header again")
    table.skip(lambda row: re.match("#( |$)", row.cells[row.start]), "a comment")
    table.skip(
        lambda row: (
            re.fullmatch("[-=:+]*[-=]{3}[-=:+]*", "".join(row.cells)) and len(row.cells[-1]) > 2
        ),
        "a ruled line",
    )
    table.skip(_is_banner, "a heading")
    if missing := {text.casefold() for text in options.missing}:
        table.rows = [
            replace(row, cells=["" if cell.casefold() in missing else cell for cell in row.cells])
            for row in table.rows
        ]
    if sheet.delimiter == ",":
        _refuse_split_numbers(table)
    if not table.rows:
        cure = f"Correct {options.cite('rows', *options.rows)}" if chosen else "Add them"
        raise table.error(f"has a header but no rows of values. {cure}.")
    return table


def _is_banner(row: Row) -> bool:
    """One merged cell of text."""
    return (
        row.start + 1 in row.copies
        and len(set(row.cells) - {""}) == 1
        and not magnitude(row.cells[-1])
    )


def _refuse_split_numbers(table: Table) -> None:
    """Between commas, a decimal comma makes two cells of one."""
    header = table.header.cells
    if len(header) == 2 and unit_in(header[1], "mm") and table.options.decimal != "point":
        raise table.error(
            f"'{', '.join(header)}' may be two columns, or one with its unit and decimal "
            f"commas. Write `{header[0]} ({header[1]})`."
        )
    if table.options.decimal == "point" or table.sheet.even or not header:
        return
    for row in table.rows:
        if not row.cell(len(header)):
            continue
        pairs = pairwise(row.cells[: len(header) + 1])
        halves = [re.fullmatch(r"-?\d+", a) and re.match(r"\d+($|[eE ])", b) for a, b in pairs]
        if any(halves) and not any(re.fullmatch(r"-?\d+\.\d+", cell) for cell in row.cells):
            raise Place(table.path, row.number).error(
                f"row {row.number} has {len(row.cells)} cells, and the header {len(header)}. With "
                "decimal commas, put semicolons between the columns. If these commas only part "
                f"columns, say {table.options.cite('decimal', 'point')}."
            )
