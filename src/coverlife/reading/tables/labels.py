"""Whether a row is labelled as the readings around it are."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise

from coverlife.reading.tables.cells import Row, magnitude
from coverlife.reading.tables.headers import without_brackets
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning, mentions

LONGEST = 15  # rows of statistics in one place
# These labels mark a summary even where its value is out of date.
TOTAL = re.compile(r"(?i)(total|sum):?")
_STATISTICS = ("mean", "statistic", "required", "total", "count")


class Label(IntEnum):
    LIKE_OTHERS = 0
    ODD = 1  # missing, of another pattern, or set off by an empty row
    WORD = 2  # where the others are numbered
    STATISTIC = 3  # so it says
    COMPUTED = 4  # by a formula over its column


def row_labels(table: Table, columns: Sequence[int]) -> tuple[list[Label], bool]:
    """How each row is labelled, and whether the readings are numbered."""
    rows = table.rows
    beside = [i for i in table.filled if i < min(columns)][:6]
    if not beside and table.header.cell(max(columns) + 1):
        beside = [max(columns) + 1]
    for column in beside:
        shapes = [_shape(row.cell(column)) for row in rows]
        counts = Counter(shapes)
        usual = max(counts.keys() - {"", "word"}, key=lambda s: (counts[s], s), default=None)
        if (
            usual
            and counts[usual] >= max(2, (len(rows) - counts[""]) / 4, len(rows) / 20)
            and (column < min(columns) or 2 * counts[usual] > len(rows))
        ):
            labels = _among_numbered(rows, beside, column, shapes, usual)
            start = _another_table(rows, shapes, columns[0])
            return labels[:start] + [max(label, Label.WORD) for label in labels[start:]], True
    return _among_words(rows, beside, min(columns)), False


def _after_last_gap(rows: list[Row]) -> int:
    gaps = [i + 1 for i, (a, b) in enumerate(pairwise(rows)) if b.number > a.number + 1]
    return gaps[-1] if gaps else len(rows)


def _another_table(rows: list[Row], shapes: list[str], column: int) -> int:
    """Where rows begin that are set off, labelled otherwise, and few or unlike in value."""
    start = _after_last_gap(rows)
    above, below = (
        [found[0] for row in part if (found := magnitude(row.cell(column)))]
        for part in (rows[:start], rows[start:])
    )
    if not above or not below or {*shapes[:start]} & {*shapes[start:]}:
        return len(rows)
    apart = max(below) < min(above) or min(below) > max(above)
    return start if apart or len(below) <= 2 else len(rows)


def _among_numbered(
    rows: list[Row], beside: list[int], column: int, shapes: list[str], usual: str
) -> list[Label]:
    counts = Counter(shapes)
    ordinary = {s for s, n in counts.items() if s != "word" and 3 * n > len(rows)} | {usual}
    plain = [i for i, shape in enumerate(shapes) if shape in ordinary]
    between = {rows[i].cell(column) for i in range(plain[0], plain[-1]) if shapes[i] == "word"}
    word = Label.WORD if len(between) <= LONGEST else Label.ODD
    seen = {rows[i].cell(other) for i in plain if shapes[i] for other in beside}

    stating = {
        text for other in beside for text in _naming_statistics([r.cell(other) for r in rows])
    }

    def label(row: Row, shape: str) -> Label:
        cells = [row.cell(other) for other in beside if row.cell(other)]
        named = not stating.isdisjoint(cells)
        fresh = any(_shape(cell) == "word" and cell not in seen for cell in cells)
        if shape and shape in ordinary:
            return Label.ODD if named else Label.LIKE_OTHERS
        if named:
            return Label.STATISTIC
        if shape == "word" and meaning(row.cell(column)).is_only("place"):
            return Label.LIKE_OTHERS  # as `Abutment` among the piers
        if shape == "word" or (fresh and "" not in ordinary):
            return word
        return Label.LIKE_OTHERS if shape in ordinary and not fresh else Label.ODD

    return list(map(label, rows, shapes))


def _among_words(rows: list[Row], beside: list[int], first_value: int) -> list[Label]:
    texts = [row.cell(beside[0]) if beside else "" for row in rows]
    repeated = {text for text, below in pairwise(texts) if text == below}
    repeated |= {text for text, count in Counter(texts).items() if 4 * count > len(texts) > 4}
    # Where the labels are kinds, such as `deck` and `pier`, one that stands alone is unlike them.
    kinds = 2 * sum(text in repeated for text in texts) > len(texts)
    is_remark = not beside or beside[0] > first_value or 2 * texts.count("") > len(texts)
    set_off = _after_last_gap(rows)
    set_off = set_off if len(rows) - set_off <= 2 else len(rows)
    stating = _naming_statistics(texts)
    last = range(max(len(rows) - LONGEST, 2), len(rows))
    first_statistic = next((i for i in last if texts[i] in stating), len(rows))

    def label(index: int, text: str) -> Label:
        if text and is_remark:
            return (
                Label.ODD
                if all(texts[index : index + LONGEST + 1]) and text not in repeated
                else Label.LIKE_OTHERS
            )
        if text in stating:
            return Label.STATISTIC
        if kinds and text not in repeated:
            return Label.WORD if text else Label.ODD
        if index >= set_off or (not kinds and index > first_statistic):
            return Label.WORD if text and not kinds else Label.ODD
        return Label.LIKE_OTHERS

    return list(map(label, range(len(rows)), texts))


def _naming_statistics(texts: list[str]) -> set[str]:
    """A label on many rows, such as `total` beside `free`, is a kind of reading."""
    kinds = {text for text, below in pairwise(texts) if text == below}
    rare = (text for text, count in Counter(texts).items() if count == 1 or 3 * count < len(texts))
    return {text for text in rare if names_a_statistic(text)} - kinds


def names_a_statistic(text: str) -> bool:
    """As `Mean cover` or `Media (n=8)` do, and `Design 2`, `N` or `Max pier` do not."""
    text = without_brackets(text) if "(" in text else text
    if (
        not re.search(r"\w\w", text)
        or re.search(r"\d(?![\d ]*%)|\b[A-Z]$", text)
        or not mentions(text, *_STATISTICS)
    ):
        return False
    return not meaning(text).unknown and "place" not in meaning(text).roles


def _shape(label: str) -> str:
    """`P12` and `Q7 (again)` have one shape, and `Pier 3` another."""
    if re.fullmatch(r"(?:\w+ )?[A-Z]", label):
        return "letter"
    numbered = re.match(r"(\D*)\d[\d.,]*( ?%)?", label.lstrip("-+−"))
    if not numbered or numbered[2] or "=" in numbered[1]:
        return label and "word"
    return re.sub(r"\w+", "a", numbered[1]) + "9"
