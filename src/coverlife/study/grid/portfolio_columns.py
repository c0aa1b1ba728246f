"""Which key each column of a portfolio sets."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from coverlife.physics.catalogue import Catalogue
from coverlife.physics.quantities import QUANTITIES
from coverlife.reading.tables.headers import simple_name, splits, unit_of
from coverlife.reading.tables.options import yaml_text
from coverlife.reading.tables.table import Column, Table
from coverlife.study.grid.keys import ALIASES, case_keys
from coverlife.study.options.keys import OPTION_KEYS

# The grid key that each simple name stands for, with its working unit; None for a name.
Keys = dict[str, tuple[str, str | None]]
# A code or a sign, perhaps for a piece of structure, as in EUR/m2. Not kEUR or 1000 EUR.
_CURRENCY = re.compile(r"([A-Z]{3}|[Ee]ur(?:os?)?|[A-Z]{0,2}[$€£¥₹])(?: ?(?:/|per) ?m[m2]?)?")
_FIRST_FIELDS = "mean cv sd min max dist model data column unit sheet"
_LATER_QUANTITIES = {quantity.name for column, quantity in QUANTITIES.items() if column > 59}


@dataclass(frozen=True)
class Setter:
    """A column, and the key that it sets."""

    key: str
    working: str | None
    column: Column
    optional: bool  # skipped if it cannot be read
    currency: str = ""  # that the header of a price names


def is_price(key: str) -> bool:
    return key in OPTION_KEYS and OPTION_KEYS[key].is_price


def keys_by_name(catalogue: Catalogue) -> Keys:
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
    return name not in _LATER_QUANTITIES and field in ("", *_FIRST_FIELDS.split())


def key_of(header: str, keys: Keys) -> tuple[str, str | None, str] | None:
    """The grid key, its working unit and the header's unit."""
    words = simple_name(header).split("_")
    for count in range(len(words), 0, -1):
        if (name := "_".join(words[:count])) in keys:
            key, working = keys[name]
            if (unit := unit_of(header, (name,), working or "1")) is not None:
                return key, working, unit
    return None


def setters_of(
    table: Table, labels: list[int], keys: Keys, renamed: Mapping[str, str], catalogue: Catalogue
) -> Iterator[Setter]:
    stated = {i: text for name, text in renamed.items() for i in table.chosen("columns", name)}
    seen = set()
    for index in sorted({*table.filled, *(i for i, cell in enumerate(table.header.cells) if cell)}):
        header, place = (
            stated.get(index, table.header.cell(index)),
            table.place(table.header, index),
        )
        if index not in stated:  # a merged cell above may only group the columns
            lines = (header, *table.names_of(index)[::-1])
            header = next((line for line in lines if key_of(line, keys)), lines[1])
        skip = f"`columns: {{{yaml_text(table.option_name(index))}: skip}}`"
        if header == "skip" or (index in labels and index not in stated):
            continue
        if found := key_of(header, keys):
            key, working, unit = found
            optional = index not in stated and not _was_released(key, catalogue)
            if key in seen and not optional:
                raise place.error(f"sets {key} a second time. Leave one aside, as in {skip}.")
            if key in seen:
                table.notes.append(place.warning(f"skipped this column: another sets {key}."))
                continue
            seen.add(key)
            column = Column(index, unit)
            if is_price(key):
                yield _price(table, key, column, index in stated)
                continue
            if index in stated and working:
                column = table.column(index, working, unit, [table.header.cell(index)])
            yield Setter(key, working, column, optional)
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


def _price(table: Table, key: str, column: Column, stated: bool) -> Setter:
    """A price is a plain number, so a currency in its header is only a label."""
    own = table.column(column.index, "1").unit if stated else column.unit
    currency = _CURRENCY.fullmatch(own)
    if currency and column.unit in ("", own):
        return Setter(key, "1", Column(column.index, ""), not stated, currency[1])
    if stated and (own or column.unit) and (own, column.unit) not in (("%", "%"), ("%", "")):
        raise table.place(table.header, column.index).error(
            f"a price in {column.unit or own} cannot be read. Give plain numbers, with no more "
            f"than a currency in the header, and say only `{key}` under `columns`."
        )
    return Setter(key, "1", Column(column.index, own), not stated)


def label_column(table: Table, keys: Keys, catalogue: Catalogue) -> int:
    """The first column; or, if that is an input, the only one of text that is none."""
    first = min(table.header.start, *table.filled)
    found = key_of(table.names_of(first)[-1], keys)
    if not found or not _was_released(found[0], catalogue):
        return first
    texts = [
        i
        for i in table.filled
        if not key_of(table.header.cell(i), keys) and not table.is_numeric(i)
    ]
    if len(texts) != 1:
        raise table.error(
            "the first column must label the rows. Put a column of names before it, or name "
            "the column of labels, as in `label: NAME`."
        )
    return texts[0]
