"""From files to profiles, with an account of what was read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from coverlife.notices import Notice, Place
from coverlife.physics.declare import CHLORIDE
from coverlife.reading import limits
from coverlife.reading.account import Account
from coverlife.reading.profiles.columns import find_series, read_profile_table
from coverlife.reading.profiles.cores import Core, sort_into_cores
from coverlife.reading.profiles.depths import starts_at_surface
from coverlife.reading.profiles.groups import grouped, trait_columns, traits_of
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.profiles.points import fill_down, read_points, skip_rows_without_points
from coverlife.reading.profiles.profile import Profile, Trait
from coverlife.reading.tables.ages import find_age
from coverlife.reading.tables.cells import magnitude, plural, row_list
from coverlife.reading.tables.column_units import Read
from coverlife.reading.tables.constants import Constant, find_constant, named_columns
from coverlife.reading.tables.explain import explain
from coverlife.reading.tables.layout import each_sheet
from coverlife.reading.tables.selection import keep_where
from coverlife.reading.tables.summaries import skip_summaries
from coverlife.reading.tables.table import Table
from coverlife.reading.units import STEPS, in_unit, read_number

# The greatest plausible surface chloride, 60 kg/m3, in a mix of 350 kg of binder in 2400 kg.
PLAUSIBLE = {"kg/m3": 60.0, "%binder": 17.0, "%concrete": 2.5}


@dataclass
class ProfileSet:
    profiles: list[Profile] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    accounts: list[Account] = field(default_factory=list)
    without_initial: list[Path] = field(default_factory=list)  # where it is taken as 0
    skip_outer: int | None = None  # None for a slice at the surface
    from_depth: float | None = 0.0  # None for each profile's peak


def read_profiles(
    paths: Sequence[Path],
    options: ProfileOptions,
    default_age: float | None = None,
    year_built: float | None = None,
) -> ProfileSet:
    found = ProfileSet()
    found.skip_outer, found.from_depth = _trimming(paths[0], options)
    sources = [(path, sheet) for path in paths for sheet in each_sheet(options)]
    for path, sheet in sources:
        table = read_profile_table(path, options, sheet)
        with table.gathering_doubts():
            profiles = _read(table, options, default_age, year_built, found)
        source = " ".join(
            filter(None, (path.stem if paths[1:] else "", sheet if options.sheet[1:] else ""))
        )
        several = len({profile.core for profile in profiles}) > 1
        for profile in profiles:
            core = (
                " ".join(
                    filter(None, (source if several or not profile.core else "", profile.core))
                )
                or path.stem
            )
            traits = profile.traits
            if several and source and not options.group:
                traits += (
                    Trait("sheet", source, ("sheet", sheet)) if sheet else Trait("file", source),
                )
            found.profiles.append(
                replace(profile, name=core, core=core, traits=traits, source=str(path))
            )
        if len(found.profiles) > limits.PROFILES:
            raise table.error(f"has more than the limit of {limits.PROFILES:,} profiles. Split it.")
        if len({profile.basis for profile in found.profiles}) > 1:
            raise Place(path).error("the profiles differ in their chloride unit. Use one.")
    found.profiles, notices = grouped(_named_apart(found.profiles), options, Place(paths[0]))
    found.notices += notices
    return found


def _named_apart(profiles: list[Profile]) -> list[Profile]:
    """The same name in two files is two cores, unless they differ in age."""
    twins = Counter((profile.core, profile.age) for profile in profiles)
    profiles = [
        replace(p, core=f"{Path(p.source).stem} {p.core}")
        if twins[p.core, p.age] > 1 and Path(p.source).stem != p.core
        else p
        for p in profiles
    ]
    ages = Counter(core for core, _ in {(profile.core, profile.age) for profile in profiles})
    return [
        replace(p, name=f"{p.core}, {p.age:.3g} yr" if ages[p.core] > 1 else p.core)
        for p in profiles
    ]


def _trimming(path: Path, options: ProfileOptions) -> tuple[int | None, float | None]:
    count, depth = options.skip_outer or "0", options.from_depth or "0 mm"
    if not count.isdecimal():
        raise Place(path).error(
            f"{options.cite('skip_outer', count)} needs a whole number of points. For a depth, "
            f"use {options.cite('from_depth', '10 mm')}."
        )
    with Place(path, None, options.cite("from_depth", depth)).blamed():
        outer = None if options.skip_outer is None else int(count)
        return outer, None if depth == "peak" else read_number(depth, "mm").value


def _read(
    table: Table,
    options: ProfileOptions,
    default_age: float | None,
    year_built: float | None,
    found: ProfileSet,
) -> list[Profile]:
    age = find_age(table, options.age, year_built, default_age)
    initials = named_columns(table, "initial_chloride", CHLORIDE, ("initial_chloride", "initial"))
    initial = find_constant(table, "initial", options.initial, initials, CHLORIDE)
    taken = {*initials, *(own.column.index for own in (age, initial) if own.column)}
    naming = {i for name in (*options.by, *options.group) for i in table.named(name, "1")}
    series = find_series(table, options, {*taken, *naming, *age.columns})
    depths = sorted(
        {c.index for one in series if isinstance(one.depths, tuple) for c in one.depths}
    )
    chlorides = [one.column.index for one in series]
    others = [i for i in table.filled if i not in {*taken, *depths, *chlorides}]
    lengths = {c for one in series if isinstance(one.depths, tuple) for c in one.depths}
    read = [Read(one.column, "chloride", CHLORIDE) for one in series]
    explain(
        table,
        [*read, *(Read(c, "depth", "mm") for c in lengths), *age.read, *initial.read],
        pooled=False,
    )
    skip_rows_without_points(table, depths, chlorides)
    fill_down(table, depths, [*taken, *(i for i in others if i < max(chlorides) or i in naming)])
    keep_where(table)
    # A summary of a row with a depth must sum up the depths too, so ranges have none.
    if all(magnitude(row.cell(i)) for row in table.rows for i in depths):
        skip_summaries(table, depths + chlorides, pooled=False)
    points = read_points(table, series, age)
    if not age.given and default_age is None and not any(point.age for point in points) and points:
        raise age.lacking(points[0].row)
    if table.not_numbers or len(points) < 1 or table.doubts:
        return []  # how the rest sorts into profiles depends on the answers
    cores = sort_into_cores(table, options, points, others)
    compared = trait_columns(table, options, cores, [i for i in others if i not in age.columns])
    profiles = [
        replace(_profile(table, core, age, initial, default_age), traits=traits)
        for core, traits in zip(cores, traits_of(table, options, cores, compared), strict=True)
    ]
    lines = _summary(table, profiles, depths, chlorides, cores[0], age)
    if initial.column:
        lines.append(f"initial chloride from {table.titles([initial.column.index])}")
    if compared:
        lines.append(f"structures or mixes compared by {table.titles(compared)}")
    used = {*taken, *age.columns, *depths, *chlorides, *cores[0].labels, *compared}
    if found.skip_outer is None and any(p.loses_surface_slice(found.from_depth) for p in profiles):
        keep = options.cite("skip_outer", "0")
        lines.append(f"left aside the slice at the surface, where enough remain; {keep} keeps it")
    if left_aside := sum(np.sum(~p.kept(found.skip_outer, found.from_depth)) for p in profiles):
        lines.append(f"{left_aside:,} of these readings lie too near the surface, and are not used")
    if limits_met := [point.row.number for point in points if point.chloride.bound]:
        lines.append(f"below a detection limit, so between 0 and that: {row_list(limits_met)}")
    found.accounts.append(table.account(used, *lines))
    if not initial.given:
        found.without_initial.append(table.path)
    found.notices += table.notices
    return profiles


def _profile(
    table: Table, core: Core, age: Constant, initial: Constant, default_age: float | None
) -> Profile:
    first = core.points[0]
    years = first.age.value if first.age else None if age.columns else default_age
    if years is None or years <= 0:
        raise age.lacking(first.row)
    starts = [start for p in core.points if (start := initial.of(p.row, first.chloride.unit))]
    if initial.column and len({start.value for start in starts}) != 1:
        problem = "differs within one profile" if starts else "is empty"
        raise table.place(first.row, initial.column.index).error(
            f"{problem}. Give each profile one."
        )
    if any(start.basis != first.chloride.basis for start in starts):
        raise table.error(
            f"the chloride is in {first.chloride.basis}. Give the initial chloride so too."
        )
    x, y = np.array([(point.depth.value, point.chloride.value) for point in core.points]).T
    order = np.lexsort((y, x))
    outer = core.points[order[0]]
    ends = outer.series.depths
    slice_text = (
        outer.row.cell(ends[0].index)
        if isinstance(ends, tuple)
        else table.header.cell(outer.series.column.index)
    )
    return Profile(
        core.name,
        x[order],
        y[order],
        str(first.chloride.basis),
        years,
        starts[0].value if starts else 0.0,
        np.array([bool(point.chloride.bound) for point in core.points])[order],
        unit=_without_steps(first.chloride.unit),
        depth_unit=_without_steps(first.depth.unit),
        core=core.name,
        starts_at_surface=starts_at_surface(slice_text),
    )


def _without_steps(unit: str) -> str:
    return STEPS.sub(r"\2", unit)


def _summary(
    table: Table,
    profiles: list[Profile],
    depths: list[int],
    chlorides: list[int],
    core: Core,
    age: Constant,
) -> list[str]:
    first = profiles[0]

    def extent(values: Sequence[float], working: str, unit: str) -> str:
        low, high = (f"{in_unit(end(values), working, unit):.6g}" for end in (min, max))
        return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"

    x = [depth for profile in profiles for depth in profile.depths]
    y = [value for profile in profiles for value in profile.chloride]
    named = f", named by {table.titles(core.labels)}" if core.labels else ""
    aged = f" from {table.titles(age.columns)}" if age.columns else ""
    sliced = len(depths) == 2 == len(chlorides) + 1 or any(
        not magnitude(core.points[0].row.cell(i)) for i in depths
    )
    return [
        f"{len(profiles):,} profile{plural(profiles)}{named}",
        f"depth from {table.titles(depths) if depths else 'the header'}"
        f"{', at the middle of each slice' if sliced else ''}: {extent(x, 'mm', first.depth_unit)}",
        f"chloride from {table.titles(chlorides)}: {len(y):,} readings, "
        f"{extent(y, CHLORIDE, first.unit)}",
        f"age{aged}: {extent([profile.age for profile in profiles], 'yr', 'yr')}",
    ]
