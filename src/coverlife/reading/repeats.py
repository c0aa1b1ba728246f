"""Which readings of a survey were taken on one core, and so are repeats of one spot."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

from coverlife.reading.survey import Survey
from coverlife.reading.tables.selection import same
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import plain

_NUMBERED = r"(?:no |nr )?(?:{})(?: ?(?:id|no|nr|num|number|nummer|name|ref|label))?"
_CORE = re.compile(_NUMBERED.format(r"cores?|\w*kern|carotte|carota|testigo"))
_SAMPLE = re.compile(_NUMBERED.format("sample|specimen|probe"))
_POINT = re.compile(_NUMBERED.format(r"point|spot|\w*punkt|\w*stelle"))


def spots_of(survey: Survey, by: Sequence[str]) -> tuple[list[Hashable], list[int]]:
    """For each reading a mark that its spot alone has; and the columns that say so."""
    table = survey.table
    if list(by) == ["none"]:
        columns = []
    elif by:
        columns = [i for name in by for i in table.chosen("by", name)]
    else:
        columns = _likely_columns(table, survey.columns)
    if not columns:
        return list(range(len(survey.cells))), []
    names = _names(table, columns)
    return [names[row.number] for row, _ in survey.cells], columns


def _names(table: Table, columns: Sequence[int]) -> dict[int, Hashable]:
    """By row number. A name that is written once holds for the empty cells under it."""
    found: dict[int, Hashable] = {}
    name, read = ("",) * len(columns), {row.number for row in table.rows}
    for row in table.body:
        name = tuple(same(row.cell(i)) or above for i, above in zip(columns, name, strict=True))
        if row.number in read:
            found[row.number] = name if any(name) else row.number
    return found


def _likely_columns(table: Table, read: list[int]) -> list[int]:
    headers = {i: plain(table.header.cell(i)) for i in table.filled if i not in read}

    def headed(pattern: re.Pattern[str]) -> list[int]:
        return [i for i, header in headers.items() if pattern.fullmatch(header)]

    # A column `sample` may also say `dust` or `core`.
    samples = [
        i
        for i in headed(_SAMPLE)
        if all(len(row.cell(i)) < 4 or re.search(r"\d", row.cell(i)) for row in table.rows)
    ]
    if cores := headed(_CORE) + samples:
        return [*_outer_columns(table, cores[0], [i for i in headers if i < cores[0]]), cores[0]]
    for column in headed(_POINT)[:1]:
        if len(read) > 1 or len(set(_names(table, [column]).values())) < len(table.rows):
            table.warn(
                f"one {table.title(column)} has several readings, and each counts as a spot of its "
                f"own. If they repeat one spot, say {table.each_of('by', [column])}; if not, "
                "`by: none`."
            )
    return []


def _outer_columns(table: Table, core: int, left: list[int]) -> list[int]:
    """Core 1 of one pier is not core 1 of another."""
    cores, found = _names(table, [core]), []
    for column in left:
        own, within = _names(table, [column]), defaultdict(set)
        for number, name in cores.items():
            within[name].add(own[number])
        counts_rows = len(set(own.values())) == len(own) and len(within) > 1
        if not counts_rows and any(len(names) > 1 for names in within.values()):
            found.append(column)
    if found:
        names = [table.option_name(i) for i in (*found, core)]
        table.warn(
            f"a {table.title(core)} of the same name counts as another where {table.titles(found)} "
            f"differs. Confirm this with {table.options.cite('by', *names)}, or say "
            f"{table.options.cite('by', names[-1])}."
        )
    return found
