"""Observations as they are written: under `observations`, or in the columns of a portfolio."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from coverlife.notices import Place, unknown
from coverlife.physics.declare import declared, modules_beside
from coverlife.reading.document import Document
from coverlife.study.grid.dimension import Dimension, Row
from coverlife.study.grid.grid import Grid
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.inputs.fields import Locate
from coverlife.study.observations.observation import Observation, ObservationKeys
from coverlife.study.settings.sections import validate_part


@dataclass(frozen=True, eq=False)
class WrittenObservation:
    kind: type[Observation]
    keys: ObservationKeys
    number: int  # the rows of a column share one
    locate: Locate
    case: tuple[int, int] | None  # the dimension, and the position along it
    in_a_table: bool = False


def kinds() -> list[type[Observation]]:
    classes = declared(type, modules_beside(__name__))
    return [kind for kind in classes if issubclass(kind, Observation) and "key" in vars(kind)]


def _kinds_in_tables() -> list[type[Observation]]:
    return sorted((k for k in kinds() if k.columns), key=lambda kind: kind.reads_single_spots)


def observation_columns() -> dict[str, ObservedColumn]:
    return {
        header: column for kind in _kinds_in_tables() for header, column in kind.columns.items()
    }


def in_the_study(
    entries: Sequence[Any], document: Document, grid: Sequence[Dimension]
) -> Iterator[WrittenObservation]:
    for i, entry in enumerate(entries):
        locate = partial(document.place, "observations", i)
        kind = _kind_of(entry, locate)
        keys = validate_part(kind.keys, entry, document, "observations", i)
        yield WrittenObservation(kind, keys, i + 1, locate, _case(keys.case, grid, locate))


def _kind_of(written: Any, locate: Locate) -> type[Observation]:
    """Of those whose key is there, the one that knows the most of its keys."""
    if marked := [kind for kind in kinds() if isinstance(written, dict) and kind.key in written]:
        return max(marked, key=lambda kind: len(kind.keys.model_fields.keys() & written))
    keys = ", ".join(kind.key for kind in kinds())
    raise locate().error(f"say what was observed, with one of the keys {keys}.")


def _case(label: str | None, grid: Sequence[Dimension], locate: Locate) -> tuple[int, int] | None:
    """The dimension that has an observation's case, and the position along it."""
    dimensions = [(i, d) for i, d in enumerate(grid) if d.sets is None]
    if label is None:
        if parts := Grid(tuple(grid)).parts:
            raise locate().error(
                f"an observation is of one {parts.role}, and this study has several. Name it, as "
                f"in `case: {parts.values[0]}`."
            )
        return None
    found = [(i, d.values.index(label)) for i, d in dimensions if label in d.values]
    if not found:
        labels = [str(value) for _, d in dimensions for value in d.values]
        close = [other for other in labels if other.casefold() == label.casefold()]
        raise locate("case").error(unknown("case", label, close or labels[:20]), lacks=["grid"])
    if len(found) > 1:
        raise locate("case").error("two dimensions have a case of this name. Rename one.")
    return found[0]


def in_tables(grid: Sequence[Dimension], first: int) -> list[WrittenObservation]:
    """Their numbers run from `first`, and do not depend on which rows are filled."""
    tables, found = [(axis, d) for axis, d in enumerate(grid) if d.observed], []
    for number, ((axis, table), kind) in enumerate(product(tables, _kinds_in_tables()), first):
        leading = next(iter(kind.columns))
        for position, row in enumerate(table.observed):
            if leading in row:
                keys, locate = _of_row(kind, row)
                found.append(WrittenObservation(kind, keys, number, locate, (axis, position), True))
        _refuse_half_filled(kind, table)
    return found


def _required(kind: type[Observation]) -> list[str]:
    """The headers of the columns that one cannot do without."""
    return [
        header
        for header, column in kind.columns.items()
        if kind.keys.model_fields[column.key].is_required()
        and column.key not in kind.column_defaults
    ]


def _of_row(kind: type[Observation], row: Row) -> tuple[ObservationKeys, Locate]:
    cells = {column.key: row[header] for header, column in kind.columns.items() if header in row}
    leading = next(iter(cells.values()))[1]
    if missing := [header for header in _required(kind) if header not in row]:
        raise leading.error(f"needs `{missing[0]}` too. Fill that column in this row.")

    def locate(*keys: str | int) -> Place:
        return cells[str(keys[0])][1] if keys and keys[0] in cells else leading

    texts = {key: text for key, (text, _) in cells.items()}
    return kind.keys.model_validate({**kind.column_defaults, **texts}), locate


def _refuse_half_filled(kind: type[Observation], table: Dimension) -> None:
    leading, *needed = _required(kind)
    rows = list(enumerate(table.observed))
    if lacking := [i for i, row in rows if leading not in row and row.keys() & needed]:
        raise table.places[lacking[0]].error(
            f"`{leading}` is empty for {table.named(lacking)}, though `{needed[0]}` is filled. "
            f"Where nothing was found, write 0; where nothing was observed, empty `{needed[0]}`."
        )
    dates = {header for header, column in kind.columns.items() if column.says_when}
    undated = [i for i, row in rows if leading in row and not row.keys() & dates]
    if undated and any(row.keys() & dates for _, row in rows):
        raise table.places[undated[0]].error(
            f"`{leading}` has no year or age for {table.named(undated)}, though other rows have. "
            "An old observation that is taken as today's would make the life too long. Fill it in."
        )
