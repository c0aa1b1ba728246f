"""Which columns hold the depths."""

import re
from itertools import pairwise

import numpy as np

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.profiles.depths import DEPTH_UNITS, are_slices
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.tables.cells import magnitude
from coverlife.reading.tables.column_roles import Claim, claim_of, claims
from coverlife.reading.tables.headers import (
    heading,
    splits,
)
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning

_ENDS = ("mean", "statistic")  # as in `mean depth` and `depth max`
DEPTH_NAMES = ("depth", "mid_depth", "mean_depth", "x")


def depth_columns(table: Table, options: ProfileOptions, taken: set[int]) -> list[tuple[int, ...]]:
    """For each block of columns side by side, its depth or the two ends of its slices."""
    named = [i for name in options.depth for i in table.chosen("depth", name, "mm")]
    found = named or _likely_depths(table, options, taken)
    if len(found) == 1:
        _join_ranges(table, found[0])
    if not found:
        likely = [i for i in table.filled if table.unit(i, "mm")] or table.filled
        raise table.error(
            f"has no column of depths. Name it, as in {table.each_of('depth', likely)}."
        )
    if len(found) == 2 and found[1] == found[0] + 1:
        if named or _are_ends(table, *found):
            return [tuple(found)]
        table.doubt(
            f"{table.titles(found)} could each be the depth. Name one, as in "
            f"{table.each_of('depth', found)}; or the two ends of each slice: "
            f"{options.cite('depth', *map(table.option_name, found))}."
        )
        return [(found[0],)]
    alike = named or len({table.names_of(i)[-1].casefold() for i in found}) == 1
    if alike and all(b > a + 1 for a, b in pairwise(found)):
        return [(i,) for i in found]
    return [(table.only(found, "the depth", "depth"),)]


def _likely_depths(table: Table, options: ProfileOptions, taken: set[int]) -> list[int]:
    own, exact = (
        claims(table, "depth", "mm", _ENDS),
        table.matching(DEPTH_NAMES, "mm"),
    )

    def may_be(i: int) -> bool:
        unit = table.unit(i, "mm")
        if own.get(i, Claim.NONE) < Claim.POSSIBLE:
            return unit in DEPTH_UNITS and not table.is_numeric(i)  # a thickness of 0-10 is a slice
        unheaded_unit = options.depth_unit and not unit and _rises(table, i)
        return bool(unit in DEPTH_UNITS or own[i] == Claim.PLAIN or unheaded_unit)

    lengths = [i for i in table.filled if i not in taken and may_be(i)]
    varying = [i for i in lengths if len({row.cell(i) for row in table.rows} - {""}) > 1]
    named = exact or [i for i in varying if own.get(i) == Claim.PLAIN]
    for a, b in pairwise(table.filled):
        if a in lengths + exact and (not named or {a, b} & {*named}) and _are_ends(table, a, b):
            return [a, b]
    found = named or varying or lengths
    if not named and all(
        table.is_numeric(i) and heading(table.header.cell(i), "mm")[0].is_only("place")
        for i in found
    ):
        # A `layer` may be its thickness.
        found = sorted({*found, *(i for i in own if not table.unit(i, "mm") and _rises(table, i))})
    if len(found) != 1:
        return found
    start, end = found[0], found[0] + 1
    if (
        end in varying
        and start - 1 not in varying
        and are_slices(table.rows, start, end, touching=False)
    ):
        return [start, end]
    if not exact and _names_an_end(table, start):
        table.doubt(
            f"column {table.title(start)} may hold one end of each slice. Add the other end or "
            f"the middle; or if it is the depth, say {table.each_of('depth', found)}."
        )
    return found


def _names_an_end(table: Table, column: int) -> bool:
    """Whether its header names an end of the slices, as `from` does and `from surface` does not."""
    name = next(splits(table.header.cell(column), "mm"))[0]
    return meaning(name.rpartition("_")[2]).is_only("start", "end") or "edge" in meaning(name).roles


def _join_ranges(table: Table, start: int) -> None:
    """A slice may stand in three cells: 0, a dash or a word, and 10."""
    between = {row.cell(start + 1) for row in table.rows if magnitude(row.cell(start))}
    if len(between) != 1 or not re.fullmatch(r"[-–—~]|to|bis|à|a", between.pop()):
        return
    for position, row in enumerate(table.rows):
        if magnitude(row.cell(start)) and magnitude(end := row.cell(start + 2)):
            joined = row.with_cell(start, f"{row.cell(start)}-{end}")
            table.rows[position] = joined.with_cell(start + 1, "").with_cell(start + 2, "")


def _are_ends(table: Table, a: int, b: int) -> bool:
    """Slices that do not touch need a header that says so, or none."""
    header = table.header.cell(b)
    other = table.unit(b, CHLORIDE) or (
        header and claim_of(header, "depth", "mm", _ENDS) < Claim.POSSIBLE
    )
    said = (
        b in table.header.copies or _names_an_end(table, b) or not (header or b == table.filled[-1])
    )
    return b == a + 1 and not other and are_slices(table.rows, a, b, touching=not said)


def _rises(table: Table, column: int) -> bool:
    """As depths do, and not by one from row to row."""
    steps = np.diff(table.values(column))
    return len(steps) > 1 and (steps > 0).mean() > 0.6 and not (steps[steps > 0] == 1).all()
