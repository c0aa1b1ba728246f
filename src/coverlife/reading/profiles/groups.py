"""Keeps profiles of different structures or mixes apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from coverlife.notices import Notice, Place
from coverlife.reading.profiles.cores import CORE_WORDS, Core
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.profiles.profile import Profile, Trait
from coverlife.reading.tables.cells import are_codes, is_date, magnitude, some
from coverlife.reading.tables.headers import without_brackets
from coverlife.reading.tables.selection import same
from coverlife.reading.tables.table import Table


def trait_columns(
    table: Table, options: ProfileOptions, cores: list[Core], others: list[int]
) -> list[int]:
    if options.group:
        return [i for name in options.group for i in table.chosen("group", name)]
    return [i for i in others if _may_set_apart(table, cores, i)]


def traits_of(
    table: Table, options: ProfileOptions, cores: list[Core], columns: list[int]
) -> Iterator[tuple[Trait, ...]]:
    """For each core, all that may show it to be of another structure or mix."""
    headings = {core.heading for core in cores}
    worded = (
        not options.group
        and not are_codes(headings)
        and len({core.points[0].age for core in cores}) == 1
    )
    for core in cores:
        first = core.points[0]
        traits = [
            Trait(
                without_brackets(table.header.cell(i)),
                str(first.row.cell(i)),
                ("where", f"{table.option_name(i)}={first.row.cell(i)}"),
            )
            for i in columns
        ]
        if worded:
            column = ("chloride", table.option_name(first.series.column.index))
            rows = ("rows", f"{first.row.number}-{core.points[-1].row.number}")
            traits.append(Trait("", core.heading, column if first.series.title else rows))
        yield tuple(traits)


def _may_set_apart(table: Table, cores: list[Core], column: int) -> bool:
    held = [{same(point.row.cell(column)) for point in core.points} for core in cores]
    if any(len(values) > 1 or "" in values for values in held):
        return False
    cells = [core.points[0].row.cell(column) for core in cores]
    if column == [None, *cores[0].labels][-1]:  # it names the cores
        if column in table.matching(CORE_WORDS, "1") or len(set(map(same, cells))) == 1:
            return False
        if are_codes(cells):
            table.aside.append(
                f"took each of {table.title(column)} for a core of the same concrete"
            )
        return not are_codes(cells)
    # A height or a cover places a core on its structure, and a date goes with its age.
    placing = table.unit(column, "mm") or all(map(is_date, cells))
    return not placing and column not in table.matching(CORE_WORDS, "1")


def grouped(
    profiles: Sequence[Profile], options: ProfileOptions, place: Place
) -> tuple[list[Profile], list[Notice]]:
    """The profiles with their groups, and notices of what differs within a group."""
    by_core: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for profile in profiles:
        for trait in profile.traits:
            by_core[trait.name.casefold()][profile.core].add(trait.value)
    apart, notices = set(), []
    for name, cores in by_core.items():
        values = [value for own in cores.values() for value in own]
        distinct = set(map(same, values))
        if len(distinct) == 1 or (len(values) > len(cores) and not options.group):
            continue
        # What each core has for itself, such as a laboratory's number, is one more name.
        a_name = (
            len(distinct) == len(cores) and are_codes(values) and not all(map(magnitude, values))
        )
        if options.group or (not options.pool and (not a_name or name in ("file", "sheet"))):
            apart.add(name)
        elif not options.pool:
            cure = options.cite("group", name)
            notices.append(
                place.notice("profiles_pooled", trait=name, values=some(values, 4), cure=cure)
            )
    spelt: dict[tuple[str, str], Trait] = {}
    return [
        replace(
            profile,
            group=tuple(
                spelt.setdefault((trait.name.casefold(), same(trait.value)), trait)
                for trait in profile.traits
                if trait.name.casefold() in apart
            ),
        )
        for profile in profiles
    ], notices
