"""The step that every reader takes once it has its columns: all that surrounds them gets a role.

What says how a cell is to be read is used, and what is known to be harmless is passed over. What
is left, and could change a number, becomes a doubt.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import compress, product, takewhile

import numpy as np

from coverlife.notices import Place
from coverlife.physics.declare import CHLORIDE
from coverlife.reading.tables.cells import Row, some, starts_as_number
from coverlife.reading.tables.column_units import Read, are_same, header_unit_with_basis, unit_for
from coverlife.reading.tables.headers import unit_in
from coverlife.reading.tables.other_headers import doubt_what_is_above, follow_later_headers
from coverlife.reading.tables.table import Table
from coverlife.reading.units import chloride_basis, unscaled
from coverlife.reading.vocabulary import MEASURABLE, meaning, mentions

_MOST_KINDS = 12


def explain(table: Table, columns: Sequence[Read], *, pooled: bool) -> None:
    read = {one.column.index: one for one in columns}
    doubt_what_is_above(table, read)
    follow_later_headers(table, read, pooled)
    notes = {row.number for row in takewhile(partial(_is_a_note, pooled), reversed(table.rows))}
    table.skip(lambda row: row.number in notes, "a note under the table")
    with_values = [row for row in table.rows if any(starts_as_number(row.cell(i)) for i in read)]
    for column in (i for i in table.filled if i not in read):
        texts = Counter(row.cell(column) for row in with_values)
        if not _gives_signs(table, column, read, texts) and not _gives_units(
            table, column, read, texts
        ):
            _doubt_what_it_says_of_rows(table, column, read, texts)
        is_basis = meaning(table.header.cell(column)).is_only("basis")
        for one, text in product(columns, list(texts)[:_MOST_KINDS]):
            if is_basis or re.fullmatch(r"(?i)in \S+", text):
                _hold_against_note(
                    table, one, f"by {text}" if is_basis else text, table.header.number
                )
    for row in table.sheet.rows:
        if len(set(row.cells) - {""}) == 1 and not starts_as_number(row.cells[-1]):
            if row.cells[-1] in table.names_of(len(row.cells) - 1):
                continue
            for one in columns:
                _hold_against_note(table, one, row.cells[-1], row.number)
    if struck := table.sheet.struck:
        rows = [r for r in table.rows if any((r.number, i) in struck for i in (r.start, *read))]
        table.doubt_rows(rows, "may not count, being struck through")
    if not table.options.where:  # which says what the sheet's own filter would
        hidden = [row for row in with_values if row.number in table.sheet.hidden]
        table.doubt_rows(hidden, "may not count, being hidden")


def _is_a_note(pooled: bool, row: Row) -> bool:
    """One cell of text that reads as a note. Where rows have names, it must say that it is one."""
    text = row.cells[-1]
    if len(set(row.cells) - {""}) > 1 or (row.start and starts_as_number(text)):
        return False
    marked = re.match(r"[*†¹²³]|\(?\d\) ", text) or mentions(text.partition(" ")[0], "remark")
    return bool(marked) or (pooled and (": " in text or len(text.split()) > 5))


def _gives_signs(table: Table, column: int, read: Mapping[int, Read], texts: Counter[str]) -> bool:
    """A laboratory may print the < of a detection limit in a column of its own."""
    beside = {column + 1, column - 1} & read.keys()
    if not beside or not texts.keys() <= {"", "<", ">", "="}:
        return False
    at = max(beside)
    for position, row in enumerate(table.rows):
        if (sign := row.cell(column)) in ("<", ">") and row.cell(at):
            table.rows[position] = row.with_cell(at, sign + row.cell(at))
    return True


def _gives_units(table: Table, column: int, read: Mapping[int, Read], texts: Counter[str]) -> bool:
    """It holds units that suit the numbers next to it."""
    words = [text for text in texts if text]
    if not 0 < len(words) <= _MOST_KINDS or table.is_numeric(column):
        return False
    header = meaning(table.header.cell(column))
    says_so = header.subject == "unit"
    numeric = [i for i in table.filled if i in read or table.is_numeric(i)]
    bare = [i for i in read if not table.unit(i, read[i].working)]
    # A unit follows its number. It leads only where no other numbers could own it.
    nearest = [i for i in numeric if i < column][-1:]
    if not nearest or nearest[0] in read.keys() - bare:
        nearest += [i for i in numeric if i > column and i in bare][:1]
    for one in (read[i] for i in nearest if i in read and (says_so or not header.roles)):
        fitting = sum(bool(unit_in(word, one.working)) for word in words)
        if fitting < len(words) and not (says_so and 2 * fitting > len(words)):
            continue
        if one.column.index not in bare or (one.column.unit and not (says_so or words[1:])):
            if not all(
                are_same(unit_for(word, one), one.column.unit, one.working) for word in words
            ):
                table.doubt(
                    f"column {table.title(column)} may give other units than {one.column.unit} for "
                    f"{table.title(one.column.index)}. Keep one, or rename that column."
                )
            return True
        units = {word: unit_for(word, one) or word for word in words}
        if len(kinds := {*units.values(), one.column.unit} - {""}) == 1:
            units[""] = kinds.pop()
        sharing = {one.column.index, *(i for i in bare if read[i].working == one.working)}
        for row in (row for row in table.rows if starts_as_number(row.cell(one.column.index))):
            if row.cell(column) not in units:
                table.doubt("is empty, and the units differ. Fill it in.", table.place(row, column))
            table.units |= {
                (row.number, i): units.get(row.cell(column), one.working) for i in sharing
            }
        table.aside.append(f"took each row's unit from column {table.title(column)}")
        return True
    for at in bare if says_so and len(words) > 1 else ():
        if all(unit_in(word, read[at].working) for word in words):
            table.doubt(
                f"column {table.title(column)} may give the units of {table.title(at)}. Put it "
                "next to that, or rename it."
            )
    return False


def _doubt_what_it_says_of_rows(
    table: Table, column: int, read: Mapping[int, Read], texts: Counter[str]
) -> None:
    """It may mark rows as void, or say that they are values of different things."""
    filters = (re.split(" *[!<>=]", condition)[0] for condition in table.options.where)
    if (
        len(texts) < 2
        or not read
        or table.options.has_closed_rows
        or any(column in table.named(name, "1") for name in filters)
    ):
        return
    sought = {"measured", *(one.subject for one in read.values())}
    kinds = {text: _kind_of_value(text) for text in texts} if len(texts) <= _MOST_KINDS else {}
    found = set(kinds.values())
    mixed = len(read) == 1 and "" not in texts and found & sought and found - sought - {None}
    if mixed or (len(texts) <= 3 and meaning(table.header.cell(column)).is_only("void", "valid")):
        likely = sorted(texts, key=lambda text: kinds[text] not in sought)[:3]
        everything = table.cite_rows([row.number for row in table.rows])
        choices = (table.options.cite("where", f"{table.option_name(column)}={t}") for t in likely)
        table.doubt(
            f"column {table.title(column)} may say which rows count. Choose them, as in "
            f"{' or '.join(choices)}; or all, with {everything}."
        )
    elif void := {t for t in texts if mentions(t, "void") and meaning(t).is_only("void")}:
        marked = np.array([row.cell(column) in void for row in table.rows])
        values = np.nan_to_num(table.values(min(read)), nan=np.inf)
        # `Rejected` on the thinnest covers is a verdict on the structure, and not on the reading.
        if len(read) > 1 or values[marked].max() >= values[~marked].min():
            rows = list(compress(table.rows, marked))
            table.doubt_rows(rows, f"may not count, being marked {some(sorted(void), 3)}")


def _kind_of_value(text: str) -> str | None:
    words = meaning(text)
    kinds = ("required", words.subject if words.subject in MEASURABLE else "", "measured")
    return next((kind for kind in kinds if kind and words.is_only(kind)), None)


def _hold_against_note(table: Table, one: Read, text: str, number: int) -> None:
    """A title or a note may give a unit, or say what a chloride is a share of."""
    at, unit, place = one.column.index, one.column.unit, Place(table.path, number)
    if one.working == CHLORIDE and mentions(text, "binder", "concrete", "salt"):
        _hold_against_basis(table, one, text, place)
        return
    ending = re.fullmatch(r"(?i)(.*)(?:\bin |[(\[]|: )([^\W\d][^()\[\]]*|%.+?)[)\].:]*", text[:300])
    said = ending and unit_in(ending[2].rstrip(".:"), one.working)
    if not ending or not said or not unit or are_same(said, unit, one.working):
        return
    words, headed = meaning(ending[1]), table.unit(at, one.working)
    heads_a_block = table.header.number < number < table.rows[-1].number if table.rows else False
    if (words.unknown and not heads_a_block) or words.subject not in (
        None,
        "remark",
        "unit",
        "label",
        one.subject,
    ):
        return
    # A header's own unit overrules a title, and so does a later header's.
    overruled = headed and (number < table.header.number or table.options.has_closed_rows)
    if not overruled and not any(key[1] == at for key in table.units):
        table.doubt(
            f"'{text[:80]}' says {said}, but column {table.title(at)} is read in {unit}. "
            "Correct one of them, or put each part's unit in a header over it.",
            place,
        )


def _hold_against_basis(table: Table, one: Read, text: str, place: Place) -> None:
    words, unit = meaning(re.sub(r"(?i)ppm|[mu]?g/k?g", "", text)), one.column.unit
    cite, bases = table.options.unit_option, words.roles & {"binder", "concrete"}
    if (
        words.is_only("salt")
        and re.search(r"(?i)\b(as|als|en|como) ", text)
        and unscaled(unit)[0] == 1
    ):
        table.doubt(f"'{text[:80]}' may mean that these are not chloride. Give chloride.", place)
    headed = re.search(
        "binder|concrete", header_unit_with_basis(table.header.cell(one.column.index), CHLORIDE)
    )
    if words.is_only("mass") and len(bases) == 1 and unit.strip("%") and not headed:
        said = f"%{min(bases)}"
        if chloride_basis(unit) not in (said, "kg/m3"):
            table.doubt(
                f"'{text[:80]}' suggests {said}, but {chloride_basis(unit)} is read. "
                f"Say {cite(CHLORIDE, said)}, or give the basis in the header.",
                place,
            )
