"""Which columns hold the chloride."""

import re

import numpy as np

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.tables.cells import are_codes
from coverlife.reading.tables.column_roles import Claim, claims
from coverlife.reading.tables.headers import (
    without_brackets,
)
from coverlife.reading.tables.summaries import magnitudes, warn_of_derived, without_derived
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning

_CHLORIDE = ("chloride", "chlorides", "chloride_content", "cl", "concentration", "c")
AGE_IN_TITLE = re.compile(
    r"(?i)(?<![\w.,])(\d+(?:\.\d+)?)[ _]?(y|yr|year|(?-i:d)|day|week|month)s?(?![a-z])"
)


def chloride_columns(
    table: Table, options: ProfileOptions, taken: set[int], blocks: int
) -> list[int]:
    """`taken` hold something else. There are so many `blocks` with their own depths."""
    if options.chloride:
        chosen = (i for name in options.chloride for i in table.chosen("chloride", name, CHLORIDE))
        return list(dict.fromkeys(chosen))
    found, named = _candidates(table, taken)
    if not found:
        raise table.error(
            "has no column of chloride. Head it as in `chloride (%concrete)`, or name it, as in "
            f"{options.cite('chloride', 'B:B')}."
        )
    units = {i: unit for i in found if (unit := table.unit(i, CHLORIDE))}
    if not _are_cores(table, found, units, blocks):
        found = _cores_among(table, found, units, blocks) or found
    unnamed = found[-1] + 1
    if not table.header.cell(unnamed) and unnamed not in taken and table.is_numeric(unnamed):
        found.append(unnamed)
    elif len(found) == 1 or _are_cores(table, found, units, blocks):
        return found
    elif len(named) == 1 and _outweighs(table, named[0], found, units):
        others = [i for i in found if i not in named]
        table.warn(
            "chloride_columns_skipped",
            column=table.title(named[0]),
            others=table.titles(others),
            cure=table.each_of("chloride", others[:1]),
        )
        return named
    each = options.cite("chloride", *map(table.option_name, found[:12]))
    table.doubt(
        f"{table.titles(found)} could each be the chloride. Name one, as in "
        f"{table.each_of('chloride', found)}. If each is a core of the same concrete, name all: "
        f"{each} and {options.cite('pool')}."
    )
    return found[:1]


def _candidates(table: Table, taken: set[int]) -> tuple[list[int], list[int]]:
    """The columns that may hold chloride, and those of them that have its very name."""
    own = claims(table, "chloride", CHLORIDE, ["mean"])
    rest = [i for i in table.filled if i not in taken and own.get(i) != Claim.QUALIFIED]
    named = [i for i in table.matching(_CHLORIDE, CHLORIDE) if i in rest]
    possible = [i for i in rest if i in own or i in named]
    with_unit = [i for i in possible if table.unit(i, CHLORIDE)]
    numeric = [i for i in possible if i > min(taken, default=-1) and table.is_numeric(i)]
    worded = [i for i in with_unit if own.get(i, Claim.NONE) in (Claim.NAMED, Claim.PLAIN)]
    if not named and not worded:
        worded = [i for i in numeric if own[i] == Claim.PLAIN]
    # A bare percentage may be of anything, such as moisture.
    sure = [i for i in with_unit if table.unit(i, CHLORIDE) != "%"]
    found = {*named, *worded, *sure} or {*with_unit} or {*numeric}
    if not named and not worded:
        found |= {i for i in numeric if _falls(table, i)}
    if (
        {*named} == found
        and numeric
        and len(named) == 1
        and are_codes(map(table.header.cell, numeric))
    ):
        found |= {*numeric}  # the cores A, B and C
    # Salt is taken for want of chloride, so that its header is asked about.
    salt = [i for i in table.filled if meaning(table.header.cell(i)).subject == "salt"]
    return sorted(found) or salt[:1], named


def _falls(table: Table, column: int) -> bool:
    """As chloride does: mostly, and by half."""
    values = table.values(column)
    values = values[np.isfinite(values)]
    halves = len(values) > 2 and 0 <= values.min() < values.max() / 2
    return bool(halves and (np.diff(values) < 0).mean() > 0.6)


def _cores_among(table: Table, columns: list[int], units: dict[int, str], blocks: int) -> list[int]:
    """The columns of cores, if all the others are their mean, sd or the like."""
    rest, derived = without_derived(table, columns)
    if not derived or not _are_cores(table, rest, units, blocks):
        return []
    warn_of_derived(table, derived)
    return rest


def _outweighs(table: Table, named: int, columns: list[int], units: dict[int, str]) -> bool:
    """Total chloride exceeds the free, and a reading its sd."""
    totals = np.nansum(magnitudes(table.rows, columns)[0], axis=0)
    return len(set(units.values())) == 1 and columns[totals.argmax()] == named


def _are_cores(table: Table, columns: list[int], units: dict[int, str], blocks: int) -> bool:
    """Columns that differ by a word may be total and free chloride, or a mean and its sd."""
    titles = [without_brackets(table.header.cell(column)) for column in columns]
    if len({units.get(column) for column in columns} - {None}) > 1:
        return False
    if blocks == len(columns) or all(map(AGE_IN_TITLE.search, titles)):
        return True
    amounts = any(re.search(r"(?:^| )\d[\d.,]* [^\W\d]{2}", title) for title in titles)  # 3 Jahre
    return len(set(titles)) == len(titles) and are_codes(titles) and not amounts
