"""Sorts a table's readings into profiles, and refuses to make one of what may be several."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

import numpy as np

from coverlife.notices import Place
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.profiles.points import Point
from coverlife.reading.tables.cells import Row, are_codes, magnitude, spans
from coverlife.reading.tables.selection import same
from coverlife.reading.tables.table import Table
from coverlife.reading.units import Number

CORE_WORDS = tuple(
    f"{word}{end}" for word in ("core", "profile") for end in ("", "_id", "_no", "_name")
)
_NAME_WORDS = (
    *CORE_WORDS,
    *(f"{word}{end}" for word in ("sample", "specimen") for end in ("", "_id", "_no", "_name")),
    *("id", "name", "location"),
)
_ALIKE = 0.85  # the least ratio of two tests of one slice, by our own choice
BLOCKS = "blocks"  # as a column's name: each run of rising depths is a profile


@dataclass(frozen=True)
class Core:
    """The readings of one place at one age."""

    points: list[Point]
    labels: dict[int, str]  # by the column that gives each
    heading: str  # of its block of rows or its column, where no column names it

    @property
    def name(self) -> str:
        return " ".join(filter(None, (*self.labels.values(), self.heading)))


def sort_into_cores(
    table: Table, options: ProfileOptions, points: list[Point], others: list[int]
) -> list[Core]:
    """`others` are the columns that hold no depth, chloride or age."""
    in_blocks = BLOCKS in options.by and not table.named(BLOCKS, "1")
    names = [
        i
        for name in options.by
        if name != BLOCKS or not in_blocks
        for i in table.chosen("by", name)
    ]
    if not options.by:
        names = _name_column(table, points, others, fitted=options.style != "key")
    names = [
        i for name in options.group for i in table.chosen("group", name) if i not in names
    ] + names
    for point in points:
        for column in names:
            if not point.row.cell(column):
                raise table.place(point.row, column).error(
                    "is empty. Name the profile in every row."
                )
    points = _with_ages(table, points, names)
    groups = _split(points, names)
    if names and not options.by and not in_blocks:
        # Core 1 of one bridge is not core 1 of another.
        outer = [i for i in others if i < names[-1] and i not in names]
        names = _telling_apart(groups, outer) + names
        groups = _split(points, names)
    cores = []
    for group in groups:
        labels = {column: str(group[0].row.cell(column)) for column in names}
        for heading, part in _blocks(table, options, group, others, names, in_blocks):
            cores.append(
                Core(part, labels, " ".join(filter(None, (heading, part[0].series.title))))
            )
    return _without_mean(table, cores)


def _with_ages(table: Table, points: list[Point], names: list[int]) -> list[Point]:
    """An age may be written once for a core, but a lone reading of another age is a slip."""
    found = []
    for core in _grouped(points, lambda p: (p.series.title, *(same(p.row.cell(i)) for i in names))):
        ages = _grouped((point for point in core if point.age), lambda point: point.age)
        lone = [own[0] for own in ages if len(own) == 1]
        if lone and len(ages) > 1 and all(point.age for point in core):
            raise Place(table.path, lone[-1].row.number).error(
                f"the age in row {lone[-1].row.number} differs within one profile. Correct it, "
                f"or name the profiles, as in {table.options.cite('by', 'COLUMN')}."
            )
        found += [replace(p, age=ages[0][0].age) for p in core] if len(ages) == 1 else core
    return found


def _without_mean(table: Table, cores: list[Core]) -> list[Core]:
    """Less a last profile that is, depth by depth, the mean of the others."""
    *others, last = cores
    depths = {tuple(point.depth.value for point in core.points) for core in cores}
    if len(others) < 2 or len(depths) > 1 or are_codes(core.name for core in cores):
        return cores
    means = np.mean([[point.chloride.value for point in core.points] for core in others], axis=0)
    for point, mean in zip(last.points, means, strict=True):
        value, step = magnitude(point.row.cell(point.series.column.index)) or (0.0, 0.0)
        if abs(point.chloride.value - mean) * value > 0.5001 * step * point.chloride.value:
            return cores
    if len(last.points) < 3 or not all(point.chloride.value for point in last.points[:3]):
        return cores
    table.warn("mean_profile_skipped", profile=last.name)
    rows = {point.row.number for core in others for point in core.points}
    table.skip(lambda row: row.number not in rows, "the mean of the other profiles")
    return others


def _name_column(table: Table, points: list[Point], others: list[int], fitted: bool) -> list[int]:
    for word in _NAME_WORDS:
        for column in (i for i in table.matching((word,), "1") if i in others):
            if len(points) < 3 or any(len(group) > 1 for group in _split(points, [column])):
                return [column]
            # A laboratory may number each slice, and one reading alone cannot be fitted.
            if not fitted and (word in CORE_WORDS or len(_depths(points)) < len(points)):
                return [column]
            if word in CORE_WORDS or not fitted:
                cure = table.each_of("by", [column])
                table.warn("rows_taken_as_one_core", column=table.title(column), cure=cure)
    across = isinstance(points[0].series.depths, Number)
    return [i for i in others if across and i < points[0].series.column.index][:1]


def _grouped(points: Iterable[Point], key: Callable[[Point], Hashable]) -> list[list[Point]]:
    groups = defaultdict(list)
    for point in points:
        groups[key(point)].append(point)
    return list(groups.values())


def _split(points: Iterable[Point], columns: Sequence[int]) -> list[list[Point]]:
    def key(point: Point) -> Hashable:
        labels = tuple(same(point.row.cell(column)) for column in columns)
        return labels, point.series.title, point.age and point.age.value

    return _grouped(points, key)


def _runs(points: list[Point]) -> list[list[Point]]:
    """The points, cut where the depth starts again."""
    runs = [[points[0]]]
    for before, point in pairwise(points):
        if point.depth.value < before.depth.value:
            runs.append([])
        runs[-1].append(point)
    return runs


def _depths(points: list[Point]) -> set[float]:
    return {point.depth.value for point in points}


def _parts_overlap(parts: list[list[Point]], fewest: int) -> bool:
    """Whether at least two parts are profiles over the same depths, and they are most of it."""
    whole = [part for part in parts if len(_depths(part)) >= fewest]
    if len(whole) < 2 or 3 * sum(map(len, whole)) < 2 * sum(map(len, parts)):
        return False
    spans = sorted((min(depths), max(depths)) for depths in map(_depths, whole))
    return any(following[0] < one[1] for one, following in pairwise(spans))


def _divides(group: list[Point], columns: Sequence[int]) -> bool:
    """Whether these columns show the group to be several profiles."""
    repeats = len(group) - len(_depths(group))
    parts = _split(group, columns)
    if repeats and sum(len(part) - len(_depths(part)) for part in parts) < repeats:
        return _parts_overlap(parts, 2)
    # A remark that is on some rows only makes no profile of them.
    labelled = all(point.row.cell(column) for point in group for column in columns)
    return labelled and not repeats and _parts_overlap(parts, 3)


def _telling_apart(groups: list[list[Point]], columns: list[int]) -> list[int]:
    """Columns under which no group is several profiles; text before numbers."""
    found: list[int] = []
    while True:
        telling = [i for i in columns if i not in found and any(_divides(g, [i]) for g in groups)]
        if not telling:
            break
        best = max(telling, key=lambda i: (not magnitude(groups[0][0].row.cell(i)), -i))
        found.append(best)
        groups = [part for group in groups for part in _split(group, [best])]
    return sorted(found)


def _blocks(
    table: Table,
    options: ProfileOptions,
    group: list[Point],
    others: list[int],
    names: list[int],
    asked: bool,
) -> list[tuple[str, list[Point]]]:
    """The group as one profile, or as the blocks of rows that the sheet sets apart."""
    runs = _runs(group)
    several = (
        _parts_overlap(runs, 3 if len(group) == len(_depths(group)) else 2)
        and len(runs) <= len(group) / 2
    )
    across = isinstance(group[0].series.depths, Number)
    read = {row.number for row in table.rows}
    set_apart = all(across or run[0].row.number - 1 not in read for run in runs[1:])
    telling = _telling_apart([group], [i for i in others if i not in names])
    if several and (
        asked
        or (set_apart and not names and not telling and not options.rows and not options.where)
    ):
        headings = [_heading(table, run[0].row, read) for run in runs]
        if across or len(set(headings) - {""}) < len(runs):
            headings = [f"row {run[0].row.number}" for run in runs]
        return list(zip(headings, runs, strict=True))
    if not (several or telling or options.repeats):
        _refuse_unlike_repeats(table, group)
    if not (several or telling) or options.repeats:
        return [("", group)]
    first = group[0].row
    which = f"'{' '.join(first.cell(i) for i in names)}'" if names else "the table"
    by = options.cite(
        "by", *map(table.option_name, sorted(names + telling)), *([] if telling else [BLOCKS])
    )
    cure = f"Tell them apart with {by}"
    if telling:
        condition = f"{table.option_name(telling[-1])}={first.cell(telling[-1])}"
        cure += f", or read one kind of row with {options.cite('where', condition)}"
    if names or not telling:
        cure += f". If they are repeated readings of one profile, say {options.cite('repeats')}"
    raise table.error(
        f"{which} covers the same depths more than once, so it may hold several profiles. {cure}."
    )


def _refuse_unlike_repeats(table: Table, group: list[Point]) -> None:
    """A slice may be tested twice, but then neither test is always the higher by far."""
    pairs = [own for own in _grouped(group, lambda point: point.depth.value) if len(own) == 2]
    values = np.array([[point.chloride.value for point in pair] for pair in pairs])
    if len(pairs) >= 3 and (values < _ALIKE * values[:, ::-1]).all(axis=0).any():
        cite, firsts = table.options.cite, spans(first.row.number for first, _ in pairs)
        raise Place(table.path, pairs[0][1].row.number).error(
            "each depth has two readings, of which one is always the lower, as free chloride is "
            f"beside total. Choose the rows, as in {cite('rows', ','.join(firsts))}, or say "
            f"{cite('repeats')} if they are repeated readings."
        )


def _heading(table: Table, first: Row, read: set[int]) -> str:
    """The nearest text over a block of rows that is not the header."""
    rows, number = table.sheet.rows, attrgetter("number")
    header = rows[bisect_left(rows, table.header.number, key=number)].cells
    start, end = (bisect_left(rows, n, key=number) for n in (first.number - 4, first.number))
    for row in reversed(rows[start:end]):
        if row.number in read:
            break
        if row.cells != header:
            return " ".join(dict.fromkeys(filter(None, row.cells)))
    return ""
