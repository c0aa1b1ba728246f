"""Which readings of a survey were taken on one core, and so are repeats of one spot."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from coverlife.reading.survey import Survey
from coverlife.reading.tables.selection import same
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning, mentions, plain

_CORE = re.compile(
    r"\b(core(s|id|no)?|\w*kern(nr|nummer)?|carotte|carota|testigo|sample|specimen)\b"
)
_NAMING = re.compile(
    r"\b(id|n|no|nr|num|number|nummer|name|ref|reference|label|code|drill|location)\b"
)
_SPOT = re.compile(r"\b(point|spot|hole|location|position|id|probe|\w*punkt|\w*stelle)\b")
_PARTS = re.compile(
    r"\b(pier|pile|column|beam|span|wall|face|slab|panel|site|bridge|structure|member|element)\b"
)
_MOST_REPEATS = 30  # of a name that is likely a spot's, and not a zone's
_NO_NAMES = {"yes", "no", "y", "n", "true", "false", "x", "-", ""}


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
            found[row.number] = name if set(name) - {"", "-"} else row.number
    return found


def _headed(table: Table, column: int, pattern: re.Pattern[str]) -> bool:
    return any(pattern.search(plain(text)) for text in table.names_of(column))


def _names_cores(table: Table, column: int) -> bool:
    """As `Core N°` does, and `Core diameter`, or a `Sample` of `dust` or `core`, does not."""
    rests = (
        _NAMING.sub("", _CORE.sub("", text))
        for text in map(plain, table.names_of(column))
        if _CORE.search(text)
    )
    cells = {row.cell(column).casefold() for row in table.rows}
    are_kinds = len(cells) <= 3 and all(len(cell) > 3 and cell.isalpha() for cell in cells)
    return any(not rest.strip() for rest in rests) and not are_kinds and not cells <= _NO_NAMES


def _likely_columns(table: Table, read: list[int]) -> list[int]:
    others = [i for i in table.filled if i not in read]
    for core in (i for i in others if _names_cores(table, i)):
        return sorted([*_telling_apart(table, core, [i for i in others if i != core]), core])
    for column in (i for i in others if _headed(table, i, _SPOT) or _headed(table, i, _CORE)):
        counts = Counter(_names(table, [column]).values())
        most = len(read) * max(counts.values())
        is_named = all(meaning(text).subject in (None, "label") for text in table.names_of(column))
        if (
            is_named
            and len(counts) > 1
            and not {row.cell(column).casefold() for row in table.rows} <= _NO_NAMES
            and 1 < most <= _MOST_REPEATS
            and not _is_placed(table, column, others, read)
        ):
            table.doubt(
                f"one {table.title(column)} has several readings. If they repeat one spot, say "
                f"{table.each_of('by', [column])}; if each is a spot of its own, `by: none`."
            )
            break
    return []


def _is_placed(table: Table, column: int, others: list[int], read: list[int]) -> bool:
    """Whether its names come again only on other parts of the structure."""
    parts = [i for i in others if i != column and _headed(table, i, _PARTS)]
    return len(read) == 1 and len(set(_names(table, [*parts, column]).values())) == len(table.rows)


def _telling_apart(table: Table, core: int, others: list[int]) -> list[int]:
    """Core 1 of one pier is not core 1 of another."""
    cores, found = _names(table, [core]), []
    is_sparse = not all(row.cell(core) for row in table.rows)
    for column in others:
        own, within = _names(table, [column]), defaultdict(set)
        for number, name in cores.items():
            within[name].add(own[number])
        counts_rows = len(set(own.values())) == len(own) and len(within) > 1
        counts_rows |= mentions(table.header.cell(column), "measured")  # as `Reading` does
        is_a_place = _headed(table, column, _PARTS) or (is_sparse and _headed(table, column, _SPOT))
        if (is_a_place or (column < core and not counts_rows)) and any(
            len(x) > 1 for x in within.values()
        ):
            found.append(column)
    if not all(_headed(table, i, _PARTS) or _headed(table, i, _SPOT) for i in found):
        names = [table.option_name(i) for i in (*found, core)]
        table.doubt(
            f"a {table.title(core)} of the same name may be another where {table.titles(found)} "
            f"differs. If so, say {table.options.cite('by', *names)}; if not, "
            f"{table.options.cite('by', names[-1])}."
        )
    return found
