"""Which key each column of a portfolio sets."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from coverlife.notices import Place
from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import CHLORIDE
from coverlife.reading.tables.cells import magnitude
from coverlife.reading.tables.column_units import with_unit
from coverlife.reading.tables.dates import holds_years
from coverlife.reading.tables.events import Event, event_in_header
from coverlife.reading.tables.headers import (
    SCALE,
    header_unit,
    simple_name,
    splits,
    unit_in,
    unit_of,
)
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import conversion
from coverlife.reading.vocabulary import meaning, mentions
from coverlife.study.grid.keys import ALIASES, ObservedColumn, case_keys
from coverlife.study.settings.keys import SETTING_KEYS, find_setting
from coverlife.study.settings.values import AREA_UNITS

# The grid key that each simple name stands for, with its working unit; None for a name.
Keys = dict[str, tuple[str, str | None]]
Cells = dict[int, tuple[str, Place]]  # of one column, by row number
# A code or a sign, perhaps for a piece of structure, as in EUR/m2. Not kEUR or 1000 EUR.
_CURRENCY = re.compile(r"([A-Z]{3}|[Ee]ur(?:os?)?|[A-Z]{0,2}[$€£¥₹])(?: ?(?:/|per) ?m[m2]?)?")
# A column of one of these keys only describes its structures, unless the study has a partner.
PARTNERS = {
    "year_built": ("present_year", "present_age"),
    "present_year": ("year_built", "present_age"),
    "replaced_depth": ("layer_diffusivity",),
    "added_cover": ("layer_diffusivity",),
    "coating_cover": ("coating_life",),
    "coating_resistance": ("coating_life",),
    "cracked_share": ("crack_factor",),
}
YEAR_KEYS = ("year_built", ".year")  # the ends of those that take a calendar year
_TIME = re.compile(r"(?i)(?<!/)(?<!per )\b(years|yrs?|months)\b")
_TIME_AGO = re.compile(r"(?i)\b(since|ago|seit)\b")
_YEAR = re.compile(r"(1[89]|2[0-4])\d\d")


@dataclass(frozen=True)
class Setter:
    """A column, and the key that it sets."""

    key: str
    working: str | None
    column: Column
    optional: bool  # skipped if it cannot be read
    currency: str = ""  # that the header of a price names


def is_price(key: str) -> bool:
    return bool((option := find_setting(key)) and option.is_price)


def observed_columns(
    columns: Mapping[str, ObservedColumn], catalogue: Catalogue
) -> dict[str, ObservedColumn]:
    """Less those whose name a plugin has taken."""
    return {
        key: column
        for key, column in columns.items()
        if not {simple_name(key), key.partition(".")[0]} & catalogue.quantities.keys()
    }


def keys_by_name(catalogue: Catalogue, observed: Mapping[str, ObservedColumn]) -> Keys:
    found = case_keys(catalogue) | {key: column.unit for key, column in observed.items()}
    # A quantity's own name wins over another's field: deterioration_cv.
    ordered = sorted(found, key=lambda key: "." not in key)
    keys = {simple_name(key): (key, found[key]) for key in ordered}
    return keys | {alias: (key, found[key]) for alias, key in ALIASES.items()}


def key_of(header: str, keys: Keys) -> tuple[str, str | None, str] | None:
    """The grid key, its working unit and the header's unit."""
    if (
        part := find_setting(name := header.partition("(")[0].strip())
    ) and name not in SETTING_KEYS:
        return part.key, part.unit, header_unit(header, "1") or ""
    words = simple_name(header).split("_")
    for count in range(len(words), 0, -1):
        if (name := "_".join(words[:count])) in keys:
            key, working = keys[name]
            if (unit := unit_of(header, (name,), working or "1")) is not None:
                return key, working, unit
    return None


@dataclass(frozen=True)
class Headers:
    table: Table
    keys: Keys
    own: Collection[str]  # the inputs and keys that the study itself gives
    observed: Mapping[str, ObservedColumn]
    catalogue: Catalogue

    def _is_meant(self, key: str) -> bool:
        """A header such as `Age`, `Slag` or `Geometry` may only describe its structure."""
        name, _, field = key.partition(".")
        plain_word = not field or key in SETTING_KEYS or key in ALIASES.values()
        return name in self.own or not plain_word

    def label_column(self) -> int:
        """The first column; or, if that is an input, the only one of text that is none."""
        table, first = self.table, min(self.table.header.start, *self.table.filled)
        found = key_of(table.names_of(first)[-1], self.keys)
        if not found or not (self._is_meant(found[0]) or found[2]):
            return first
        unknown = (i for i in table.filled if not key_of(table.header.cell(i), self.keys))
        if len(texts := [i for i in unknown if not table.is_numeric(i)]) != 1:
            raise table.error(
                "the first column must label the rows. Put a column of names before it, or name "
                "the column of labels, as in `label: NAME`."
            )
        return texts[0]

    def setters(self, labels: list[int], renamed: Mapping[str, str]) -> list[Setter]:
        table, found, others = self.table, dict[str, Setter](), {}
        stated = {i: text for name, text in renamed.items() for i in table.chosen("columns", name)}
        areas = []
        headed = (i for i, cell in enumerate(table.header.cells) if cell)
        only_labels = {i for i in labels if i not in stated and not self._names_an_input(i)}
        for index in sorted({*table.filled, *headed} - only_labels):
            header, place = (
                stated.get(index) or self._header(index),
                table.place(table.header, index),
            )
            if index not in stated and self._may_be_the_area(index, header):
                areas.append(index)
            if header == "skip" or (index not in stated and self._is_harmless(index, header)):
                continue
            if not (setter := self._setter(index, header, index in stated)):
                others[index] = header
            elif found.setdefault(setter.key, setter) is setter:
                continue
            elif setter.optional and not found[setter.key].optional:
                table.aside.append(f"{setter.key} is not taken from {table.titles([index])}")
            else:
                table.doubt(
                    f"sets {setter.key} a second time. Leave one aside, as in "
                    f"{table.cite_column(index)}.",
                    place,
                )
        self._drop_lone_columns(found)
        for index in areas if "costs.area" not in found else ():
            said = f"Say {table.cite_column(index, 'costs.area')}, or {table.cite_column(index)}."
            table.doubt(f"may be what the prices are for. {said}", table.place(table.header, index))
        unset = {name for name in self.own if "." not in name} - {
            re.sub(r"\.(mean|median|data)$", "", key) for key in found
        }
        for index, header in others.items():
            self._leave_aside(index, header, index in stated, unset, found.keys())
        return list(found.values())

    def _names_an_input(self, index: int) -> bool:
        """Such a column is read like any other, even where it also labels the rows."""
        header = self._header(index)
        if found := key_of(header, self.keys):
            return bool(self._is_meant(found[0]) or found[2])
        return self.table.is_numeric(index) and meaning(header).subject in self.own

    def _may_be_the_area(self, index: int, header: str) -> bool:
        """Left aside, it would make every sum of a budget far too small."""
        words = simple_name(header).split("_")
        is_area = "area" in words or words[-1] == "m2"
        is_area = is_area and "/" not in header and not key_of(header, self.keys)
        return "costs" in self.own and is_area and self.table.is_numeric(index)

    def _drop_lone_columns(self, found: dict[str, Setter]) -> None:
        known = {*self.own, *(key.partition(".")[0] for key in found)}
        for key in [key for key in PARTNERS if key in found and self._is_built_in(key)]:
            index, partners = found[key].column.index, known.intersection(PARTNERS[key])
            cells = (row.cell(index) for row in self.table.rows)
            if partners == {"present_age"} and not all(map(_YEAR.fullmatch, cells)):
                partners = set()
                if "present_age" in found:  # the years then add nothing that is needed
                    del found[key]
                    continue
            if not partners:
                del found[key]
                self.table.doubt(
                    f"counts as {key} only with a `{PARTNERS[key][0]}`. Add that to the study, or "
                    f"say {self.table.cite_column(index)}.",
                    self.table.place(self.table.header, index),
                )

    def _is_built_in(self, key: str) -> bool:
        """A plugin that takes such a name does away with its partner, or with the key itself."""
        return PARTNERS[key][0] in self.keys and (
            key not in SETTING_KEYS or f"{key}_mean" not in self.keys
        )

    def _header(self, index: int) -> str:
        """A merged cell above may only group the columns."""
        lines = (self.table.header.cell(index), *self.table.names_of(index)[::-1])
        return next((line for line in lines if key_of(line, self.keys)), lines[1])

    def _is_harmless(self, index: int, header: str) -> bool:
        """As `Owner`, `ID` and `Cover (source)` are."""
        words, found = meaning(header), key_of(header, self.keys)
        if not found:
            is_plain = words.is_only("remark", "label") and "date" not in words.roles
            return is_plain and words.subject in ("remark", "label")
        return (
            words.subject == "remark" and "." not in found[0] and not self.table.is_numeric(index)
        )

    def _setter(self, index: int, header: str, stated: bool) -> Setter | None:
        if not (found := key_of(header, self.keys)):
            return None
        table, (key, working, unit) = self.table, found
        if is_price(key):
            price = _price(table, key, Column(index, unit), stated)
            return replace(price, optional=False) if self._is_meant(key) else price
        column = Column(index, unit)
        if key == "costs.area":
            return _area(table, column)
        if working and stated:
            column = with_unit(table, index, working, unit, [table.header.cell(index)])
        elif working and SCALE.search(header):
            column = with_unit(table, index, working)
        as_a_key = "_" in key and header.startswith(key)
        dates = key == "year_built" and "present_year" in self.own
        return Setter(
            key, working, column, not (stated or as_a_key or dates or self._is_meant(key))
        )

    def _undated_kinds(self, given: Collection[str]) -> list[str]:
        kinds = {key.partition(".")[0] for key in given if key in self.observed}
        return [k for k in sorted(kinds) if not {f"{k}.year", f"{k}.age"} & {*given}]

    def _may_date(self, index: int, header: str, given: Collection[str]) -> list[str]:
        """The kinds of observation that lack a date, if this is a column of ages or times."""
        says_so = mentions(header, "age") or _TIME.search(header) or _TIME_AGO.search(header)
        is_time = says_so and self.table.is_numeric(index) and not holds_years(self.table, index)
        is_open = is_time and event_in_header(header) is not Event.OTHER
        return self._undated_kinds(given) if is_open else []

    def _may_set(
        self, index: int, header: str, unset: set[str], given: Collection[str]
    ) -> list[str]:
        """The keys that an unknown column's words, unit and values fit, and that no other sets."""
        table, subject = self.table, meaning(header).subject
        is_undated = {"year_built", "present_age"}.isdisjoint(given)
        if holds_years(table, index) and not header_unit(header, "m"):
            years = [f"{kind}.year" for kind in self._undated_kinds(given)]
            return years + ["year_built"] * is_undated
        if not table.is_numeric(index):
            return []
        if subject in unset:
            return [f"{subject}.mean"]
        time_unit = header_unit(header, "yr") or ("months" if "month" in header.lower() else "yr")
        found = [f"{kind}.age ({time_unit})" for kind in self._may_date(index, header, given)]
        found += ["present_age"] * (subject == "age" and is_undated)
        if subject != "age" and is_undated and re.search(r"(?i)\b(years|yrs?)\b", header):
            found.append("present_age (yr)")
        cell = next(row.cell(index) for row in table.rows if magnitude(row.cell(index)))
        in_cells = re.sub(r"^[-+\d., ]+", "", cell)
        typical = np.nanmedian(table.values(index))
        for quantity in (own for name, own in self.catalogue.quantities.items() if name in unset):
            unit = header_unit(header, quantity.unit) or unit_in(in_cells, quantity.unit)
            if not unit and quantity.name == "cover" and subject == "depth":
                unit = "mm"
            if quantity.is_law or (not unit and (quantity.unit != "1" or not 0 < typical < 1)):
                continue
            if quantity.unit == CHLORIDE and unit == "%":  # of anything, unless the words say
                if subject != "chloride":
                    continue
                unit = "%binder"
            elif quantity.unit != CHLORIDE:
                scale, offset = conversion(unit or "", quantity.unit)
                if not quantity.plausible[0] <= typical * scale + offset <= quantity.plausible[1]:
                    continue
            found.append(f"{quantity.name}.mean" + (f" ({unit})" if unit else ""))
        return found

    def _leave_aside(
        self, index: int, header: str, stated: bool, unset: set[str], given: Collection[str]
    ) -> None:
        """A column that names no key. `unset` are the study's inputs that no column sets."""
        table, place = self.table, self.table.place(self.table.header, index)
        name = next(splits(header, "m"))[0]
        close = dict(self.keys[other] for other in get_close_matches(name, self.keys, 5, 0.8))
        fields = [key for key in (*SETTING_KEYS, *self.observed) if key.endswith(f".{name}")]
        hint = f" Did you mean '{[*fields, *close][0]}'?" if fields or close else ""
        misspelt = any(
            key.partition(".")[0] in unset or "." in header or header_unit(header, working or "1")
            for key, working in close.items()
            if "." in key or key not in self.observed  # `Score` is no slip for `cores`
        )
        likely = self._may_set(index, header, unset, given)
        if stated:
            table.doubt(f"`columns` makes it '{header}', which names no input.{hint}", place)
        elif _TIME_AGO.search(header) and (kinds := self._may_date(index, header, given)):
            table.doubt(
                "may say how long ago the structures were inspected, which is not their age then. "
                f"Put the calendar years in a column `{kinds[0]}.year`, or say "
                f"{table.cite_column(index)}.",
                place,
            )
        elif misspelt and not (likely and meaning(header).subject in unset):
            table.doubt(
                f"names no input.{hint} If it is none, say {table.cite_column(index)}.", place
            )
        elif likely:
            names = " or ".join(key.partition(" ")[0] for key in likely)
            lines = ", or ".join(table.cite_column(index, key) for key in (*likely, "skip"))
            table.doubt(f"may set {names}. Say {lines}.", place)
        else:
            table.notices.append(place.notice("unknown_column_skipped", hint=hint))


def _price(table: Table, key: str, column: Column, stated: bool) -> Setter:
    """A price is a plain number, so a currency in its header is only a label."""
    own = with_unit(table, column.index, "1").unit if stated else column.unit
    currency = _CURRENCY.fullmatch(own)
    if currency and column.unit in ("", own):
        return Setter(key, "1", Column(column.index, ""), not stated, currency[1])
    if stated and (own or column.unit) and (own, column.unit) not in (("%", "%"), ("%", "")):
        raise table.place(table.header, column.index).error(
            f"a price in {column.unit or own} cannot be read. Give plain numbers, with no more "
            f"than a currency in the header, and say only `{key}` under `columns`."
        )
    return Setter(key, "1", Column(column.index, own), not stated)


def _area(table: Table, column: Column) -> Setter:
    """It only multiplies the prices, so m² in its header is a label."""
    if column.unit.replace(" ", "").lower() not in AREA_UNITS:
        raise table.place(table.header, column.index).error(
            f"an area in {column.unit} cannot be read. Give it in the unit that the prices are "
            "for, and head it `costs.area`, or `costs.area (m2)`."
        )
    return Setter("costs.area", "1", Column(column.index, ""), optional=False)
