"""Cases from a table: one structure a row, with its label in the first column."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product, starmap
from pathlib import Path

from coverlife.notices import Place, StudyError
from coverlife.physics.catalogue import Catalogue
from coverlife.reading.tables.cells import Row, Stored, is_date, lettered, magnitude, row_list
from coverlife.reading.tables.column_units import Read
from coverlife.reading.tables.dates import is_a_date, year_in
from coverlife.reading.tables.explain import explain
from coverlife.reading.tables.headers import header_unit, simple_name, unit_of
from coverlife.reading.tables.layout import read_table
from coverlife.reading.tables.numbers import number, numbers, text_of
from coverlife.reading.tables.options import TableOptions, yaml_text
from coverlife.reading.tables.selection import keep_where
from coverlife.reading.tables.summaries import skip_summaries
from coverlife.reading.tables.table import Table
from coverlife.reading.units import USUAL_UNITS, in_unit
from coverlife.study import limits
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.grid.observed_cells import observed_cells
from coverlife.study.grid.portfolio_columns import (
    YEAR_KEYS,
    Cells,
    Headers,
    Keys,
    Setter,
    is_price,
    key_of,
    keys_by_name,
    observed_columns,
)
from coverlife.study.inputs.fields import FieldReader
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.schema.tables import PortfolioKeys
from coverlife.study.settings.keys import find_setting
from coverlife.study.settings.values import AREA, MONEY, may_be_one_currency, thousands_point


@dataclass(frozen=True)
class Portfolio:
    cases: dict[str, dict[str, tuple[str, Place]]]  # by label, then by grid key
    observed: tuple[dict[str, tuple[str, Place]], ...]
    places: tuple[Place, ...]  # of the labels


@dataclass(frozen=True, kw_only=True)
class _Options(TableOptions):
    label: tuple[str, ...] = ()

    def unit_option(self, working: str, example: str) -> str:
        return f"`columns: {{HEADER: KEY ({example})}}`"

    def column_option(self, working: str, header: str, unit: str) -> str:
        return f"`columns: {{{yaml_text(header)}: KEY ({unit})}}`"


def read_portfolio(
    path: Path,
    given: PortfolioKeys,
    data: DataFiles,
    own: Collection[str],
    currency: str,
    observed: Mapping[str, ObservedColumn],
) -> Portfolio:
    """`own` are the inputs and keys that the study itself gives."""
    observed = observed_columns(observed, data.reader.catalogue)
    keys, options = keys_by_name(data.reader.catalogue, observed), _Options.of(dict(given))
    table = _find_table(path, options, keys, given.columns or {})
    with table.gathering_doubts():
        headers = Headers(table, keys, own, observed, data.reader.catalogue)
        return _read(table, headers, options, given.columns or {}, data, currency)


def _read(
    table: Table,
    headers: Headers,
    options: _Options,
    renamed: Mapping[str, str],
    data: DataFiles,
    currency: str,
) -> Portfolio:
    keep_where(table)
    if len(table.rows) > limits.DIMENSION_VALUES:
        raise table.error(f"has more than the limit of {limits.DIMENSION_VALUES:,} rows. Split it.")
    labels = [i for name in options.label for i in table.chosen("label", name)]
    labels = labels or [headers.label_column()]
    setters = headers.setters(labels, renamed)
    _dates_to_years(table, [s.column.index for s in setters if s.key.endswith(YEAR_KEYS)])
    relevant = labels + [setter.column.index for setter in setters]
    sure = [Read(s.column, s.key, s.working) for s in setters if s.working and not s.optional]
    explain(table, sure, pooled=False)
    table.skip(lambda row: not any(map(row.cell, relevant)), "no label and no input")
    numeric = [s.column.index for s in setters if s.working and table.is_numeric(s.column.index)]
    skip_summaries(table, numeric, pooled=False)
    if not table.rows:
        raise table.error("has no rows of structures. Add them.")
    currencies = sorted({setter.currency for setter in setters} - {""})
    if not all(starmap(may_be_one_currency, combinations(currencies, 2))):
        raise table.error(f"has prices in {' and '.join(currencies)}. Use one currency.")
    for stated in currencies if currency else ():
        if not may_be_one_currency(stated, currency):
            problem = f"has prices in {stated}, and the study in {currency}. Use one."
            data.reader.refuse_slip("costs.currency", table.place(table.header, 0), problem)
    columns: dict[str, tuple[Setter, Cells]] = {}
    for setter in (setter for setter in setters if setter.key not in headers.observed):
        if (cells := _cells(table, setter, data.reader)) is not None:
            columns[setter.key] = (setter, cells)
            _warn_of_empty_cells(table, setter, cells, headers)
    columns |= observed_cells(table, setters, headers.observed, data.files.folder)
    rows = dict(_labelled(table, labels, [s.column.index for s in setters]))

    def of_row(row: Row, observed: bool) -> dict[str, tuple[str, Place]]:
        return {
            key: cells[row.number]
            for key, (_, cells) in columns.items()
            if row.number in cells and (key in headers.observed) == observed
        }

    cases = {label: of_row(row, observed=False) for label, row in rows.items()}
    lines = [f"{len(cases):,} cases, labelled by {table.titles(labels)}"]
    lines += [_summary(table, setter, cells) for setter, cells in columns.values()]
    used = labels + [setter.column.index for setter, _ in columns.values()]
    data.record([table.account(used, *lines)], table.notices)
    observations = tuple(of_row(row, observed=True) for row in rows.values())
    places = tuple(table.place(row, labels[0]) for row in rows.values())
    return Portfolio(cases, observations, places)


def _dates_to_years(table: Table, columns: list[int]) -> None:
    for column, (position, row) in product(columns, enumerate(table.rows)):
        cell = row.cell(column)
        if (is_date(cell) or is_a_date(cell)) and not magnitude(cell) and (year := year_in(cell)):
            table.rows[position] = table.rows[position].with_cell(column, str(year))


def _find_table(path: Path, options: _Options, keys: Keys, renamed: Mapping[str, str]) -> Table:
    def locate(row: Row, _: Sequence[Row]) -> list[int]:
        names = tuple(map(simple_name, renamed))
        letters = {i for name in renamed for i in lettered(name) or ()}
        return [
            i
            for i, cell in enumerate(row.cells)
            if (i > row.start or (options.label and len(row.cells) > 1))
            and (
                key_of(cell, keys)
                or unit_of(cell, names, "1") is not None
                or (i in letters and cell and not magnitude(cell))
            )
        ]

    def cure(header: Row) -> str:
        unit = header_unit(header.cells[-1], "mm") or "mm"
        example = f"{yaml_text(header.cells[-1])}: cover.mean ({unit})"
        return f"Say what the columns set, as in `columns: {{{example}}}`."

    if len(options.sheet) > 1:
        raise Place(path).error("a portfolio is read from one sheet. Name one.")
    wanted = "a label and then inputs, such as `distance (m)` and `cover.mean (mm)`"
    return read_table(path, options, next(iter(options.sheet), None), [locate], wanted, cure)


def _labelled(table: Table, labels: list[int], inputs: list[int]) -> Iterator[tuple[str, Row]]:
    seen = set()
    for row in table.rows:
        label = " ".join(filter(None, map(row.cell, labels)))
        if len(table.doubts) < 30 and (
            not label or label in seen or not any(map(row.cell, inputs))
        ):
            others = [other.number for other in table.rows if other is not row]
            problem = (
                f"'{label}' labels an earlier row too"
                if label and label in seen
                else f"'{label}' has no values"
                if label
                else "has no label"
            )
            table.doubt(
                f"{problem}. Each row needs a value and a label of its own, which "
                "`label: [COLUMN, COLUMN]` may join from several columns. To leave the row out, "
                f"say {table.cite_rows(others)}.",
                table.place(row, labels[0]),
            )
        seen.add(label)
        yield label, row


def _cells(table: Table, setter: Setter, reader: FieldReader) -> Cells | None:
    """A table lives apart from the study, so a bare number never borrows the study's unit."""
    column, cells = setter.column, {}
    if is_sum := getattr(find_setting(setter.key), "kind", None) in (MONEY, AREA):
        _doubt_thousands(table, column.index)
    trial = replace(table, doubts=[], not_numbers={})
    for row in (row for row in table.rows if row.cell(column.index)):
        text, place = str(row.cell(column.index)), table.place(row, column.index)
        if setter.working:
            if not number(trial, row, column, setter.working):
                continue
            text = text_of(table, row, column, setter.working)
        try:
            if setter.optional or not setter.working:
                _try_setting(setter.key, text, place, reader)
            cells[row.number] = (Stored(text) if is_sum else text, place)
        except StudyError as problem:
            trial.doubts.append(problem)
    is_faulty, place = trial.doubts or trial.not_numbers, table.place(table.header, column.index)
    if is_faulty and setter.optional:
        cure = _cure(setter, reader.catalogue)
        quantity = reader.catalogue.quantities.get(setter.key)
        would_count = not quantity or quantity.default is not None
        if not cells and not (setter.working and would_count and table.is_numeric(column.index)):
            # It only describes the structures.
            table.notices.append(
                place.notice("unreadable_column_skipped", key=setter.key, cure=cure)
            )
            return None
        table.doubt(
            f"may set {setter.key}. {cure} Or say {table.cite_column(column.index)}.", place
        )
    elif is_faulty and not cells and not (setter.working and table.is_numeric(column.index)):
        table.doubt(
            f"none of its cells can be read as {setter.key}. Correct them; or, if the column holds "
            f"something else, say {table.cite_column(column.index)}.",
            place,
        )
        del trial.doubts[1:]  # one shows what is wrong with all
    table.doubts += trial.doubts
    table.not_numbers |= trial.not_numbers
    return cells


def _warn_of_empty_cells(table: Table, setter: Setter, cells: Cells, headers: Headers) -> None:
    if empty := [row.number for row in table.rows if row.number not in cells]:
        column, rows = table.title(setter.column.index), row_list(empty)
        declared = find_setting(setter.key)
        name = setter.key if declared else setter.key.partition(".")[0]
        if name in headers.own:
            label = (declared or headers.catalogue.quantities[name]).label
            table.warn("empty_cells_filled", column=column, rows=rows, label=label)
        else:
            table.warn("empty_cells", column=column, rows=rows)


def _doubt_thousands(table: Table, column: int) -> None:
    """Areas and sums are often in the thousands, and no range tells 1.900 from 1900."""
    settled = table.options.decimal or table.sheet.delimiter == ";"
    if settled or any(table.sure_marks[column : column + 1]):
        return
    for row in table.rows:
        cell = row.cell(column)
        if thousands_point(cell):
            comma, point = (table.options.cite("decimal", mark) for mark in ("comma", "point"))
            said = f"Say which is the decimal mark, with {comma} or {point}."
            table.doubt(
                f"the point in '{cell}' may mark thousands. {said}", table.place(row, column)
            )
            return


def _try_setting(key: str, text: str, place: Place, reader: FieldReader) -> None:
    if declared := find_setting(key):
        declared.setting(text, place)
    else:
        name, _, field = key.partition(".")
        reader.one(reader.quantity(name, place), field or "mean", text, place)


def _cure(setter: Setter, catalogue: Catalogue) -> str:
    quantity = catalogue.quantities.get(setter.key)
    if quantity and quantity.is_law:
        models = ", ".join(catalogue.models_of(setter.key))
        return f"To make it count, head it `{setter.key}.model` and give one of {models}."
    if is_price(setter.key):
        return f"To make it count, head it `{setter.key}` and give plain numbers in one currency."
    if setter.working in (None, "1"):
        return f"To make it count, give a value of {setter.key} in each row."
    unit = USUAL_UNITS.get(setter.working, (setter.working,))[0]
    return f"To make it count, head it `{setter.key} ({unit})` and give numbers only."


def _summary(table: Table, setter: Setter, cells: Cells) -> str:
    line = f"{setter.key} from column {table.title(setter.column.index)}: {len(cells):,} values"
    if not setter.working or not cells:
        return line
    filled = [(row, setter.column) for row in table.rows if row.number in cells]
    found = numbers(table, filled, setter.working).values()
    low, high = (end(found, key=lambda own: own.value) for end in (min, max))
    ends = [f"{in_unit(n.value, setter.working, n.unit):g} {n.unit}".strip() for n in (low, high)]
    return f"{line}, {ends[0]} to {ends[1]}"
