"""Titles, and headers besides the table's own. They give units, or begin another table."""

import re
from collections.abc import Mapping

from coverlife.notices import Place
from coverlife.reading.tables.cells import Row, magnitude, starts_as_number
from coverlife.reading.tables.column_roles import Claim, claim_of
from coverlife.reading.tables.column_units import Read, unit_for
from coverlife.reading.tables.header_lines import A_UNIT
from coverlife.reading.tables.headers import SCALE, bracketed, header_unit, splits, unit_in
from coverlife.reading.tables.table import Table
from coverlife.reading.units import unscaled
from coverlife.reading.vocabulary import MEASURABLE, meaning, mentions

_OTHER_THINGS = sorted(MEASURABLE - {"other", "surface_chloride", "initial_chloride"})


def doubt_what_is_above(table: Table, read: Mapping[int, Read]) -> None:
    """More of the same readings may stand above, or a title may say what a bare `Reading` is."""
    above = [row for row in table.sheet.rows[:200] if row.number < table.header.number]
    for position, row in enumerate(above if not table.options.rows else ()):
        for at, one in read.items():
            values = [own for own in above[position + 1 : position + 3] if magnitude(own.cell(at))]
            claim = claim_of(row.cell(at), one.subject, one.working)
            same_labels = at > 0 and row.cell(0) == table.header.cell(0)
            more = (
                len(values) == 2
                and header_unit(row.cell(at), one.working)
                and claim >= (Claim.POSSIBLE if same_labels else Claim.NAMED)
            )
            generic = claim_of(table.header.cell(at), one.subject, one.working) == Claim.GENERIC
            if more or (generic and _is_a_title_of_something_else(row, read)):
                what = "head more readings" if more else "say that these are other readings"
                cure = table.options.cite("rows", f"{table.body[0].number}-")
                table.doubt(
                    f"row {row.number} may {what}. If the rows under row {table.header.number} "
                    f"are those meant, say {cure}.",
                    Place(table.path, row.number),
                )


def _is_a_title_of_something_else(row: Row, read: Mapping[int, Read]) -> bool:
    if len(set(row.cells) - {""}) > 1 or not mentions(row.cells[-1], "required", *_OTHER_THINGS):
        return False
    words, subjects = meaning(row.cells[-1]), {one.subject for one in read.values()}
    other = words.subject in _OTHER_THINGS and not words.roles & subjects - {"depth"}
    return not words.unknown and (
        other or (words.subject in subjects and "required" in words.roles)
    )


def follow_later_headers(table: Table, read: Mapping[int, Read], pooled: bool) -> None:
    """Readings that are `pooled` must be under the same header. Profiles are kept apart."""
    units: dict[int, str] = {}
    wanted, headers = {row.number for row in table.rows}, set[int]()
    foreign: dict[int, int] = {}  # each row under another table's header, with that header's row
    other_table = titled = 0
    for row in table.body:
        if any(starts_as_number(row.cell(i)) for i in read):
            if other_table and row.number in wanted:
                foreign[row.number] = other_table
            table.units |= {(row.number, i): unit for i, unit in units.items()}
        elif _is_a_title_of_something_else(row, read):
            other_table = titled = row.number
        elif texts := {i: row.cell(i) for i in read if _heads(table, row, read[i], headers)}:
            alike = all(_is_alike(table, text, read[i], pooled) for i, text in texts.items())
            if not all(map(A_UNIT.fullmatch, texts.values())):
                other_table = titled if row.number - titled < 3 else 0
                alike &= not pooled or _has_the_same_labels(table, row, read)
            other_table = other_table or (0 if alike else row.number)
            headers.add(row.number)
            units |= {i: unit for i, text in texts.items() if (unit := unit_for(text, read[i]))}
    table.skip(lambda row: row.number in headers, "a header")
    table.skip(lambda row: row.number in foreign, "another table")
    if foreign:
        start = min(foreign.values())
        table.doubt(
            f"row {start} may head another table, or other columns. Read the one above with "
            f"{table.cite_rows([row.number for row in table.rows])}, or this one with "
            f"{table.cite_rows([n for n in foreign if foreign[n] == start])}. To read both, give "
            "them the same header.",
            Place(table.path, start),
        )


def _heads(table: Table, row: Row, one: Read, headers: set[int]) -> bool:
    """Whether this cell is a header, and not a remark in place of a reading."""
    text, working = row.cell(one.column.index), one.working
    if not text.strip("-") or (row.copies and len(set(row.cells) - {""}) == 1):
        return False
    if A_UNIT.fullmatch(text):  # a bare `m` may stand for missing
        return row.number - 1 in headers or bool(bracketed(text) and unit_in(text, working))
    name, unit = next(splits(text, working))
    if name in (next(splits(line, working))[0] for line in table.names_of(one.column.index)):
        return True
    if unit and not re.search(r"\d ?\w+$", text):  # as `about 50 mm` is none
        return bool(header_unit(text, working) or A_UNIT.fullmatch(unit))
    first = row.cells[row.start]
    return first != text and first == table.header.cell(row.start) and not meaning(text).unknown


def _is_alike(table: Table, text: str, one: Read, pooled: bool) -> bool:
    """Whether it says the same of its column as the first header, but for its unit."""
    lines, working = table.names_of(one.column.index), one.working
    if text in lines or unit_in(text, working):
        return True
    name, unit = next(splits(text, working))
    scaled = SCALE.search(text) or (unscaled(one.column.unit)[0] != 1 and "×10" not in unit)
    if scaled or (unit and unit_in(unit, working) is None):
        return False
    if name in (next(splits(line, working))[0] for line in lines):
        return True
    return claim_of(text, one.subject, working) >= (Claim.GENERIC if pooled else Claim.POSSIBLE)


def _has_the_same_labels(table: Table, row: Row, read: Mapping[int, Read]) -> bool:
    beside = (i for i in range(min(read)) if row.cell(i))
    return all(row.cell(i).casefold() in map(str.casefold, table.names_of(i)) for i in beside)
