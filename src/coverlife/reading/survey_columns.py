"""Which row heads a survey, and which columns hold its readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from coverlife.reading.tables.cells import (
    Row,
    are_codes,
    lettered,
    letters,
    magnitude,
    starts_as_number,
)
from coverlife.reading.tables.column_roles import Claim, claim_of, claims
from coverlife.reading.tables.headers import (
    fits,
    header_unit,
    splits,
    unit_in,
)
from coverlife.reading.tables.layout import Locate, locate_named, read_table
from coverlife.reading.tables.options import TableOptions
from coverlife.reading.tables.summaries import (
    without_derived,
)
from coverlife.reading.tables.table import Table
from coverlife.reading.units import conversion


@dataclass(frozen=True, kw_only=True)
class SurveyOptions(TableOptions):
    column: tuple[str, ...] = ()
    unit: str | None = None
    counts: str | None = None


def _allowed(quantity: str) -> tuple[str, ...]:
    """The weather is recorded as means. A mean of covers would hide their scatter."""
    return ("mean",) if quantity in ("temperature", "humidity") else ()


def find_table(
    path: Path, sheet: str | None, quantity: str, working: str, options: SurveyOptions
) -> Table:
    names = options.column or (quantity,)

    def heads(least: Claim, text: str, under: list[str]) -> bool:
        numbers = [cell for cell in under if magnitude(cell)]
        if not text or starts_as_number(text) or 2 * len(numbers) < max(len(under), 1):
            return False
        has_unit = header_unit(text, working) or unit_in(under[0], working) or least == Claim.NAMED
        return bool(has_unit) and claim_of(text, quantity, working, _allowed(quantity)) >= least

    def worded(least: Claim, row: Row, below: Sequence[Row]) -> list[int]:
        cells = enumerate(row.cells if not options.column else [])
        return [i for i, text in cells if heads(least, text, [own.cell(i) for own in below[:6]])]

    def named(row: Row, below: Sequence[Row]) -> list[int]:
        found = locate_named(row, below, names, working, options)
        # A label stands before its value, or before a row of them.
        is_label = found and any(map(magnitude, row.cells[found[-1] + 1 :]))
        if is_label and not any(magnitude(own.cell(found[0])) for own in below):
            return []
        return found or worded(Claim.PLAIN, row, below)

    def alone(row: Row, below: Sequence[Row]) -> list[int]:
        """A file of nothing but one column of numbers needs no header."""
        bare = below and all(len(r.cells) == 1 and magnitude(r.cells[0]) for r in below)
        return [0] if bare and not row.cells and not options.column else []

    def cure(header: Row) -> str:
        likely = [cell for cell in header.cells if header_unit(cell, working)]
        example = options.cite("column", *(list(dict.fromkeys(likely))[:6] or header.cells[-1:]))
        return (
            f"Name the readings' column, as in {example}, or by its letter, as in B:B. For a grid "
            f"or a row of readings, give {options.cite('column', 'B:F')} and "
            f"{options.cite('rows', '2-9')}."
        )

    less_surely = (partial(worded, least) for least in (Claim.NAMED, Claim.QUALIFIED))
    locators: list[Locate] = [named, *less_surely, alone]
    return read_table(path, options, sheet, locators, f"a column '{names[0]}'", cure)


def find_columns(table: Table, quantity: str, working: str, options: SurveyOptions) -> list[int]:
    if options.column:
        return _named_columns(table, options.column, working)
    return _likely_columns(table, quantity, working) if table.header.cells else [0]


def _named_columns(table: Table, names: tuple[str, ...], working: str) -> list[int]:
    found = set()
    for name in names:
        columns = table.chosen("column", name, working)
        found.update(columns if lettered(name) else _one_set(table, columns, name))
    if len(names) == 1 and not lettered(names[0]):
        _doubt_siblings(table, sorted(found), working)
    return sorted(found)


def _one_set(table: Table, columns: list[int], name: str) -> list[int]:
    """Several columns are one set of readings only under one merged header."""
    merged = all(b == a + 1 and b in table.header.copies for a, b in pairwise(columns))
    if merged and are_codes(map(table.header.cell, without_derived(table, columns)[0])):
        return columns
    each = list(map(table.option_name, columns))
    table.doubt(
        f"{table.titles(columns)} could each be {name}. Name one, as in "
        f"{table.each_of('column', columns)}; or all that hold readings: "
        f"{table.options.cite('column', *each)}."
    )
    return columns[:1]


def _likely_columns(table: Table, quantity: str, working: str) -> list[int]:
    exact = table.matching((quantity,), working)
    own = claims(table, quantity, working, _allowed(quantity))
    numeric = [i for i in own if table.is_numeric(i)]
    fitting = [i for i in numeric if table.unit(i, working)]
    candidates = sorted({*exact, *(fitting or numeric)} & own.keys(), key=lambda i: -own[i])
    sure = [i for i in candidates if own[i] >= Claim.GENERIC]
    worded = [i for i in candidates if own[i] == Claim.NAMED]
    if not sure or (worded and own[sure[0]] == Claim.GENERIC):
        table.doubt(
            f"no header says plainly that it holds readings of {quantity}. If one does, name it, "
            f"as in {table.each_of('column', candidates or table.filled)}."
        )
        return (candidates or table.filled)[:1]
    first = next((i for i in sure if i in exact), sure[0])
    # The same readings may stand twice, in two units.
    found = {
        i for i in sure if i in (first, *exact) or _agreement(table, first, i, working, 1.03) < 1
    }
    # Values from the drawings are few and round, and stand beside those that were found.
    distinct = np.unique(table.values(first))
    is_round = all(f"{value:.1e}"[2] in "05" for value in distinct if value > 0)
    if len(table.rows) > 4 and len(distinct) <= 3 and is_round:
        possible = (i for i in fitting if own[i] >= Claim.POSSIBLE)
        found |= {i for i in possible if _agreement(table, first, i, working, 2) > 0.8}
    columns = _one_set(table, sorted(found), quantity)
    if len(sure) == 1:
        _doubt_siblings(table, columns, working)
    if others := [i for i in worded if i not in found]:
        table.warn(
            "other_columns_skipped", columns=table.titles(columns), others=table.titles(others)
        )
    return columns


def _agreement(table: Table, one: int, other: int, working: str, factor: float) -> float:
    """The share of rows in which two columns agree within this factor, each in its own unit."""
    units = ((table.unit(i, working) or working).strip("%") for i in (one, other))
    scales = [conversion(unit, working)[0] if fits(unit, working) else 1 for unit in units]
    a, b = (table.values(i) * scale for i, scale in zip((one, other), scales, strict=True))
    return float(np.mean((np.isnan(a) & np.isnan(b)) | ((a <= factor * b) & (b <= factor * a))))


def _doubt_siblings(table: Table, found: list[int], working: str) -> None:
    """More readings may stand beside, under no header or under `Cover 2`."""
    name = next(splits(table.header.cell(found[0]), working))[0]
    siblings = [
        column
        for column, header in enumerate(table.header.cells)
        if column not in found
        and re.fullmatch(rf"{re.escape(name)}_?\d+", next(splits(header, working))[0])
    ]
    beside = found[-1] + 1
    while not table.header.cell(beside) and beside in table.filled and table.is_numeric(beside):
        siblings.append(beside)
        beside += 1
    if siblings and not name[-1:].isdigit():
        everything = sorted(found + siblings)
        whole = everything == list(range(everything[0], everything[-1] + 1))
        wide = (
            [letters(everything[0], everything[-1])]
            if whole
            else [letters(i, i) for i in everything]
        )
        table.doubt(
            f"{table.titles(siblings)} may hold more readings of {table.title(found[0])}. Say "
            f"which to read: {table.options.cite('column', *wide)}, or only "
            f"{table.options.cite('column', letters(found[0], found[-1]))}."
        )


def doubt_counters(table: Table, columns: list[int], names: tuple[str, ...]) -> None:
    """A title over the whole table may make the points' numbers look like readings."""
    for column in columns:
        values = table.values(column)
        if (
            len(values) > 4
            and values[0] in (0, 1)
            and (np.diff(values) == 1).all()
            and letters(column, column) not in names
        ):
            table.doubt(
                f"column {table.title(column)} counts the rows, so it may hold no readings. Name "
                "the readings' columns by letter, as in "
                f"{table.options.cite('column', letters(column + 1, column + 1))}."
            )
