"""A dimension of the grid, what each of its values changes, and how dimensions may clash."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from coverlife.notices import Notice, Place
from coverlife.reading.tables.cells import some
from coverlife.study.inputs.fields import SCATTER_FIELDS, Settings, rivals

Row = Mapping[str, tuple[str, Place]]  # the text of each cell that is filled, by its column's key


class Role(StrEnum):
    STRUCTURE = "structure"  # separate structures, which are ranked by risk and added up
    ZONE = "zone"  # parts of one structure, which are ranked and added up in the same way
    OPTION = "option"  # what can be chosen. The cheapest is recommended
    WHAT_IF = "what_if"  # conditions that nobody chooses. Each gets an answer of its own


@dataclass(frozen=True)
class Change:
    """What one value of a dimension does to the inputs."""

    whole: Mapping[str, Settings] = field(default_factory=dict)
    fields: Mapping[str, Settings] = field(default_factory=dict)
    brought: Mapping[str, Settings] = field(default_factory=dict)  # by its choice of preset
    drops: frozenset[str] = frozenset()  # inputs that its cells lack, whoever else gives them


@dataclass(frozen=True, eq=False)
class Dimension:
    key: str
    long_name: str
    values: tuple[float, ...] | tuple[str, ...]
    changes: tuple[Change, ...]
    place: Place
    unit: str = ""  # of `values`; empty for labels
    sets: tuple[str, str] | None = None  # the input and its field; None for cases
    reference: int = 0  # the value nearest to that under `inputs`, at which figures hold it
    holds_given_value: bool = False  # that value is the very one under `inputs`
    from_table: bool = False
    places: tuple[Place, ...] = ()  # of each case
    role: Role = Role.WHAT_IF
    holds_treatments: bool = False  # its options say which treatment is done, or when
    observed: tuple[Row, ...] = ()  # for each row of a table, its columns of observations

    @property
    def name(self) -> str:
        return self.key.replace(".", "_")

    @cached_property
    def touches(self) -> frozenset[str]:
        parts = (part for c in self.changes for part in (c.whole, c.fields, c.brought, c.drops))
        return frozenset(name for part in parts for name in part)

    def __len__(self) -> int:
        return len(self.values)

    def named(self, positions: Sequence[int]) -> str:
        """The first few of these cases, for a message."""
        return some([f"'{self.values[i]}'" for i in positions])


def refuse_clashes(new: Dimension, earlier: Sequence[Dimension]) -> None:
    for other in earlier:
        if other.name == new.name:
            raise new.place.error(f"the cube would call {other.key} the same. Rename one.")
        for name, field_name in sorted(_clashes(new, other) | _clashes(other, new)):
            what = name if field_name == "whole" else f"the {field_name} of {name}"
            raise new.place.error(
                f"sets {what}, and so does {other.key} on line {other.place.line}. "
                "Set it in one dimension only."
            )


def overridden(dimensions: Sequence[Dimension], base: Mapping[str, Settings]) -> Iterator[Notice]:
    """Warn where one dimension's field undoes the differences between another's whole inputs."""
    for later in dimensions:
        for name, key in sorted(
            {(n, k) for c in later.changes for n in c.fields for k in c.fields[n]}
        ):
            for first in (d for d in dimensions if d is not later and name in d.touches):
                parts = (part for c in first.changes for part in (c.whole, c.brought))
                wholes = [part[name] for part in parts if name in part]
                given = {s[key].content for s in (base.get(name, {}), *wholes) if key in s}
                if len(given) > 1:
                    yield later.place.notice(
                        "field_replaced", field=key, name=name, dimension=first.key
                    )


def _clashes(one: Dimension, other: Dimension) -> set[tuple[str, str]]:
    """The fields of a preset combine, so what they bring never clashes among themselves."""
    brought = [Change(change.brought) for change in other.changes if change.brought]
    return _fields_set(one.changes) & _fields_set([*other.changes, *brought])


def _fields_set(changes: Sequence[Change]) -> set[tuple[str, str]]:
    fields_set = set()
    for change in changes:
        for name, settings in change.whole.items():
            fields_set.add((name, "whole"))
            if settings.keys() == {"mean"}:
                fields_set.add((name, "mean"))
        for name, settings in change.fields.items():
            fields_set |= {
                (name, "scatter" if key in SCATTER_FIELDS else rivals(key)[0]) for key in settings
            }
    return fields_set
