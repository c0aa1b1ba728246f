"""Cases from a table: one structure a row, with its label in the first column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import takewhile
from pathlib import Path

from coverlife.errors import Place, StudyError
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.quantities import QUANTITIES
from coverlife.reading.tables.cells import Row, lettered, magnitude, row_list, spans
from coverlife.reading.tables.headers import simple_name, splits, unit_of
from coverlife.reading.tables.layout import read_table
from coverlife.reading.tables.options import TableOptions, yaml_text
from coverlife.reading.tables.selection import keep_where
from coverlife.reading.tables.summaries import skip_summaries
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import USUAL_UNITS, in_unit
from coverlife.study import limits
from coverlife.study.grid.keys import ALIASES, case_keys
from coverlife.study.inputs.fields import FieldReader
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.schema.tables import PortfolioKeys

# The grid key that each simple name stands for, with its working unit; None for a name.
Keys = dict[str, tuple[str, str | None]]
Cells = dict[int, tuple[str, Place]]  # by row number

_FIRST_FIELDS = (
    "",
    "mean",
    "cv",
    "sd",
    "min",
    "max",
    "dist",
    "model",
    "data",
    "column",
    "unit",
    "sheet",
)
_LATER_QUANTITIES = {
    q.name for q in takewhile(lambda q: q.name != "deterioration_cv", reversed(QUANTITIES))
}


@dataclass(frozen=True)
class Portfolio:
    cases: dict[str, dict[str, tuple[str, Place]]]  # by label, then by grid key
    notes: list[str]


@dataclass(frozen=True)
class _Setter:
    """A column, and the key that it sets."""

    key: str
    working: str | None
    column: Column
    optional: bool  # skipped if it cannot be read


@dataclass(frozen=True, kw_only=True)
class _Options(TableOptions):
    label: tuple[str, ...] = ()

    def unit_option(self, working: str, example: str) -> str:
        return f"`columns: {{HEADER: KEY ({example})}}`"


def read_portfolio(path: Path, given: PortfolioKeys, data: DataFiles) -> Portfolio:
    keys, options = _keys(data.reader.catalogue), _Options.of(dict(given))
    table = _find_table(path, options, keys, given.columns or {})
    keep_where(table)
    if len(table.rows) > limits.DIMENSION_VALUES:
        raise table.error(f"has more than the limit of {limits.DIMENSION_VALUES:,} rows. Split it.")
    labels = [i for name in options.label for i in table.chosen("label", name)]
    labels = labels or [_label_column(table, keys, data.reader.catalogue)]
    setters = list(_setters(table, labels, keys, given.columns or {}, data.reader.catalogue))
    relevant = labels + [setter.column.index for setter in setters]
    table.skip(lambda row: not any(map(row.cell, relevant)), "no label and no input")
    numeric = [s.column.index for s in setters if s.working and table.is_numeric(s.column.index)]
    skip_summaries(table, numeric, pooled=False)
    columns: dict[str, tuple[_Setter, Cells]] = {}
    for setter in setters:
        if (cells := _cells(table, setter, data.reader)) is not None:
            columns[setter.key] = (setter, cells)
    cases = {
        label: {
            key: cells[row.number] for key, (_, cells) in columns.items() if row.number in cells
        }
        for label, row in _labelled(table, labels, [s.column.index for s, _ in columns.values()])
    }
    lines = [f"{len(cases):,} cases, labelled by {table.titles(labels)}"]
    lines += [_summary(table, setter, cells) for setter, cells in columns.values()]
    used = labels + [setter.column.index for setter, _ in columns.values()]
    data.record([table.account(used, *lines)], [])
    return Portfolio(cases, table.notes)


def _find_table(path: Path, options: _Options, keys: Keys, renamed: Mapping[str, str]) -> Table:
    def locate(row: Row, _: Sequence[Row]) -> list[int]:
        names = tuple(map(simple_name, renamed))
        letters = {i for name in renamed for i in lettered(name) or ()}
        return [
            i
            for i, cell in enumerate(row.cells)
            if (i > row.start or (options.label and len(row.cells) > 1))
            and (
                _key_of(cell, keys)
                or unit_of(cell, names, "1") is not None
                or (i in letters and cell and not magnitude(cell))
            )
        ]

    def cure(header: Row) -> str:
        example = f"{yaml_text(header.cells[-1])}: cover.mean (mm)"
        return f"Say what the columns set, as in `columns: {{{example}}}`."

    if len(options.sheet) > 1:
        raise Place(path).error("a portfolio is read from one sheet. Name one.")
    wanted = "a label and then inputs, such as `distance (m)` and `cover.mean (mm)`"
    return read_table(path, options, next(iter(options.sheet), None), [locate], wanted, cure)


def _label_column(table: Table, keys: Keys, catalogue: Catalogue) -> int:
    """The first column; or, if that is an input, the only one of text that is none."""
    first = min(table.header.start, *table.filled)
    found = _key_of(table.header.cell(first), keys)
    if not found or not _was_released(found[0], catalogue):
        return first
    texts = [
        i
        for i in table.filled
        if not _key_of(table.header.cell(i), keys) and not table.is_numeric(i)
    ]
    if len(texts) != 1:
        raise table.error(
            "the first column must label the rows. Put a column of names before it, or name "
            "the column of labels, as in `label: NAME`."
        )
    return texts[0]


def _labelled(table: Table, labels: list[int], inputs: list[int]) -> Iterator[tuple[str, Row]]:
    seen = set()
    for row in table.rows:
        label = " ".join(filter(None, map(row.cell, labels)))
        if not label or label in seen or not any(map(row.cell, inputs)):
            others = spans(other.number for other in table.rows if other is not row)[:20]
            problem = (
                f"'{label}' labels an earlier row too"
                if label in seen
                else f"'{label}' has no values"
                if label
                else "has no label"
            )
            raise table.place(row, labels[0]).error(
                f"{problem}. Each row needs a value and a label of its own, which "
                "`label: [COLUMN, COLUMN]` may join from several columns. To leave the row out, "
                f"say {table.options.cite('rows', *others)}."
            )
        seen.add(label)
        yield label, row


def _cells(table: Table, setter: _Setter, reader: FieldReader) -> Cells | None:
    """A table lives apart from the study, so a bare number never borrows the study's unit."""
    column, cells = setter.column, {}
    try:
        for row in (row for row in table.rows if row.cell(column.index)):
            text, place = str(row.cell(column.index)), table.place(row, column.index)
            if setter.optional and not setter.working:
                _try_setting(setter.key, text, place, reader)
            elif setter.working:
                table.number(text := table.text(row, column), row, column, setter.working)
                if setter.optional:
                    _try_setting(setter.key, text, place, reader)
            cells[row.number] = (text, place)
    except StudyError as problem:
        if not setter.optional:
            raise
        reason = str(problem).removeprefix(f"{place.error('')}: ").partition(". ")[0]
        cure = _cure(setter, reader.catalogue)
        table.notes.append(
            table.place(table.header, column.index).warning(
                f"skipped this column: {reason}. {cure}"
            )
        )
        return None
    if empty := [row.number for row in table.rows if row.number not in cells]:
        table.warn(
            f"column {table.title(column.index)} is empty in {row_list(empty)}, "
            "where the value under `inputs` is used."
        )
    return cells


def _try_setting(key: str, text: str, place: Place, reader: FieldReader) -> None:
    if key in OPTION_KEYS:
        OPTION_KEYS[key].setting(text, place)
    else:
        name, _, field = key.partition(".")
        reader.one(reader.quantity(name, place), field or "mean", text, place)


def _cure(setter: _Setter, catalogue: Catalogue) -> str:
    quantity = catalogue.quantities.get(setter.key)
    if quantity and quantity.is_law:
        models = ", ".join(catalogue.models_of(setter.key))
        return f"To make it count, head it `{setter.key}.model` and give one of {models}."
    if setter.working in (None, "1"):
        return f"To make it count, give a value of {setter.key} in each row."
    unit = USUAL_UNITS.get(setter.working, (setter.working,))[0]
    return f"To make it count, head it `{setter.key} ({unit})` and give numbers only."


def _summary(table: Table, setter: _Setter, cells: Cells) -> str:
    line = f"{setter.key} from column {table.title(setter.column.index)}: {len(cells):,} values"
    if not setter.working or not cells:
        return line
    filled = [(row, setter.column) for row in table.rows if row.number in cells]
    numbers = [table.number(table.text(*cell), *cell, setter.working) for cell in filled]
    low, high = (end(numbers, key=lambda number: number.value) for end in (min, max))
    ends = [f"{in_unit(n.value, setter.working, n.unit):g} {n.unit}".strip() for n in (low, high)]
    return f"{line}, {ends[0]} to {ends[1]}"


def _keys(catalogue: Catalogue) -> Keys:
    found = case_keys(catalogue)
    # A quantity's own name wins over another's field: deterioration_cv.
    ordered = sorted(found, key=lambda key: "." not in key)
    keys = {simple_name(key): (key, found[key]) for key in ordered}
    return keys | {alias: (key, found[key]) for alias, key in ALIASES.items()}


def _was_released(key: str, catalogue: Catalogue) -> bool:
    """Format 1 skipped columns such as `Age` or `Geometry`, and its files must keep loading."""
    name, _, field = key.partition(".")
    if name not in catalogue.quantities:
        return key in ("preset.binder", "preset.zone")
    return name not in _LATER_QUANTITIES and field in _FIRST_FIELDS


def _key_of(header: str, keys: Keys) -> tuple[str, str | None, str] | None:
    """The grid key, its working unit and the header's unit."""
    words = simple_name(header).split("_")
    for count in range(len(words), 0, -1):
        if (name := "_".join(words[:count])) in keys:
            key, working = keys[name]
            if (unit := unit_of(header, (name,), working or "1")) is not None:
                return key, working, unit
    return None


def _setters(
    table: Table, labels: list[int], keys: Keys, renamed: Mapping[str, str], catalogue: Catalogue
) -> Iterator[_Setter]:
    stated = {i: text for name, text in renamed.items() for i in table.chosen("columns", name)}
    seen = set()
    for index in sorted({*table.filled, *(i for i, cell in enumerate(table.header.cells) if cell)}):
        header, place = (
            stated.get(index, table.header.cell(index)),
            table.place(table.header, index),
        )
        skip = f"`columns: {{{yaml_text(table.option_name(index))}: skip}}`"
        if header == "skip" or (index in labels and index not in stated):
            continue
        if found := _key_of(header, keys):
            key, working, unit = found
            optional = index not in stated and not _was_released(key, catalogue)
            if key in seen and not optional:
                raise place.error(f"sets {key} a second time. Leave one aside, as in {skip}.")
            if key in seen:
                table.notes.append(place.warning(f"skipped this column: another sets {key}."))
                continue
            seen.add(key)
            column = Column(index, unit)
            if index in stated and working:
                column = table.column(index, working, unit, [table.header.cell(index)])
            yield _Setter(key, working, column, optional)
            continue
        close = [
            keys[name][0] for name in get_close_matches(next(splits(header, "m"))[0], keys, 5, 0.8)
        ]
        hint = f" Did you mean '{close[0]}'?" if close else ""
        if index in stated:
            raise place.error(f"`columns` makes it '{header}', which names no input.{hint}")
        if any(_was_released(key, catalogue) for key in close):
            raise place.error(f"names no input.{hint} If it is none, say {skip}.")
        table.notes.append(
            place.warning(
                f"skipped this column: it names no input.{hint} To make it count, give its key "
                "under `columns`."
            )
        )
