"""Tells rows of statistics from readings, by their values and by the shape of their labels.

A row that is labelled like the readings around it is a reading, whatever a remark says. One that
is not is a summary if its value is a statistic of the readings, and else it is in doubt.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import groupby, pairwise
from math import prod

import numpy as np

from coverlife.errors import Place
from coverlife.physics.declare import Array
from coverlife.reading.tables.cells import Aggregate, Row, magnitude, row_list, spans
from coverlife.reading.tables.statistics import USUAL, Match, match
from coverlife.reading.tables.table import Table

_LONGEST = 15  # rows of statistics in one place
# These labels mark a summary even where its value is out of date.
_TOTAL = re.compile(r"(?i)(total|sum):?")
_NAMED = re.compile(
    r"(?i)(total|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd"
    r"|std|st(d|andard)?\.? ?dev\w*)\.?:?"
)


class _Label(IntEnum):
    LIKE_OTHERS = 0
    ODD = 1  # missing, of another pattern, or set off by an empty row
    WORD = 2  # where the others are numbered
    STATISTIC = 3


def magnitudes(rows: Sequence[Row], columns: Sequence[int]) -> tuple[Array, Array]:
    """The cells' values, with NaN for what is no number, and the steps of their last digits."""
    nothing = (np.nan, np.nan)
    cells = [
        nothing if column in row.copies else magnitude(row.cell(column)) or nothing
        for row in rows
        for column in columns
    ]
    both = np.array(cells).reshape(len(rows), len(columns), 2)
    return both[..., 0], both[..., 1]


def skip_summaries(table: Table, columns: Sequence[int], *, pooled: bool) -> None:
    """Where the rows are `pooled`, one too many changes every result, so a doubt is an error.

    Elsewhere each row has a name and a result of its own, and only a sure summary is left aside.
    """
    rows = table.rows
    if not rows or not columns:
        return
    labels, numbered = _labels(table, columns) if pooled else (_names(rows), False)
    for index, row in enumerate(rows):
        if any(isinstance(row.cell(column), Aggregate) for column in columns):
            labels[index] = _Label.STATISTIC
    search = _Search(rows, *magnitudes(rows, columns), labels)
    search.by_labels()
    has_labels = any(cell and not magnitude(cell) for cell in rows[-1].cells[: min(columns)])
    own_label = has_labels and all(row.cells[0] != rows[-1].cells[0] for row in rows[:-1])
    search.at_the_end(
        numbered, own_label, ("mean", "least", "greatest", "sd") if pooled else ("mean",)
    )

    sure, doubted, odd = (
        [rows[i].number for i in found] for found in (search.summaries, search.doubted, search.odd)
    )
    cite = table.options.cite
    if table.options.rows:  # the user has said which rows are readings
        if sure:
            table.warn(f"read {row_list(sure)} as asked, though it looks like a summary.")
        return
    rest = spans({row.number for row in rows} - {*sure, *doubted, *odd})[:20]
    if doubted and pooled:
        first = rows[search.doubted[0]]
        all_of_them = spans({row.number for row in rows} - {*sure})[:20]
        raise Place(table.path, first.number).error(
            f"{row_list(doubted)} ({' | '.join(first.cells)[:80]}) may be a reading, or a "
            f"statistic or note. Say which rows are readings: {cite('rows', *rest)} without it, "
            f"or {cite('rows', *all_of_them)} with it."
        )
    if doubted or odd:
        table.warn(
            f"read {row_list(doubted + odd)} like the others, though it may be a statistic or a "
            f"note. If it is, say {cite('rows', *rest)}."
        )
    unwanted = set(sure)
    table.skip(lambda row: row.number in unwanted, "a summary, not a reading", warn=True)


@dataclass
class _Search:
    """Positions in `rows`, sorted by what they turn out to be."""

    rows: list[Row]
    values: Array
    steps: Array
    labels: list[_Label]
    readings: list[int] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)
    doubted: list[int] = field(default_factory=list)
    odd: list[int] = field(default_factory=list)  # read, with a warning

    def matched(self, index: int, *groups: list[int]) -> Match | None:
        found = (
            match(self.values[index], self.steps[index], self.values[group], self.steps[group])
            for group in groups
        )
        return next(filter(None, found), None)

    def by_labels(self) -> None:
        count = len(self.rows)
        runs = [list(run) for _, run in groupby(range(count), lambda i: bool(self.labels[i]))]
        plain = [i for i in range(count) if not self.labels[i]]
        group: list[int] = []  # the readings since the last summary
        for run, following in zip(runs, [*runs[1:], []], strict=True):
            at_edge = run[0] == 0 or run[-1] == count - 1
            start = len(run)
            if self.labels[run[0]]:
                groups = (
                    [group[-2000:], *([self.readings] if at_edge else [])]
                    if self.readings
                    else [following, plain]
                )
                start = self._first_summary(run, groups, at_edge)
                for index in run[:start]:
                    if self.labels[index] == _Label.STATISTIC:
                        self.summaries.append(index)
                    elif self.labels[index] == _Label.WORD:
                        (
                            self.doubted if at_edge or self.matched(index, *groups) else self.odd
                        ).append(index)
                    elif at_edge and self.matched(index, *groups):
                        self.odd.append(index)
            taken = [i for i in run[:start] if self.labels[i] != _Label.STATISTIC]
            self.summaries += run[start:]
            self.readings += taken
            group = group + taken if len(taken) == len(run) else []

    def _first_summary(self, run: list[int], groups: list[list[int]], at_edge: bool) -> int:
        for start in range(max(len(run) - _LONGEST, 0), len(run)):
            rest = run[start:]
            found = [self.matched(i, *(group + run[:start] for group in groups)) for i in rest]
            stated = [self.labels[i] == _Label.STATISTIC for i in rest]
            known = [bool(one) or said for one, said in zip(found, stated, strict=True)]
            names = {name for one in found if one for name in one.names}
            worded = all(self.labels[i] >= _Label.WORD for i in rest)
            alone = worded and not names.isdisjoint(USUAL) and (at_edge or len(rest) > 1)
            # A limit or a fractile may stand among the statistics, if it is labelled by a word.
            enough = (
                2 * sum(known) >= len(rest)
                if worded
                else all(
                    one or self.labels[i] >= _Label.WORD for one, i in zip(known, rest, strict=True)
                )
            )
            if known[0] and enough and (any(stated) or "mean" in names or alone):
                return start
        return len(run)

    def at_the_end(self, numbered: bool, own_label: bool, suspect: tuple[str, ...]) -> None:
        """Labels may show nothing. The last rows then go by how unlikely their values are."""
        readings = self.readings
        for start in range(max(len(readings) - _LONGEST, 2), len(readings)):
            found: list[Match] = []
            for index in readings[start:]:
                one = self.matched(index, readings[:start])
                if not one or any(one.names == other.names for other in found):
                    break
                found.append(one)
            names = {name for one in found for name in one.names}
            chance, whole = prod(one.chance for one in found), start + len(found) == len(readings)
            if (
                "mean" in names
                and chance < (1e-5 if numbered or not whole else 1e-3)
                and (len(found) > 1 or (whole and not numbered))
            ):
                (self.summaries if whole else self.doubted).extend(readings[start:])
                self.odd = [i for i in self.odd if i not in readings[start:]]
                return
            if (
                whole
                and not numbered
                and not names.isdisjoint(suspect if own_label else ("mean",))
                and not self.summaries
            ):
                (self.doubted if own_label else self.odd).extend(readings[start:])
                return


def _names(rows: list[Row]) -> list[_Label]:
    return [
        _Label.STATISTIC if _TOTAL.fullmatch(row.cell(row.start)) else _Label.LIKE_OTHERS
        for row in rows
    ]


def _labels(table: Table, columns: Sequence[int]) -> tuple[list[_Label], bool]:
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
            return _among_numbered(rows, beside, column, shapes, usual), True
    return _among_words(rows, beside, min(columns)), False


def _among_numbered(
    rows: list[Row], beside: list[int], column: int, shapes: list[str], usual: str
) -> list[_Label]:
    counts = Counter(shapes)
    ordinary = {s for s, n in counts.items() if s != "word" and 3 * n > len(rows)} | {usual}
    plain = [i for i, shape in enumerate(shapes) if shape in ordinary]
    between = {rows[i].cell(column) for i in range(plain[0], plain[-1]) if shapes[i] == "word"}
    word = _Label.WORD if len(between) <= _LONGEST else _Label.ODD
    seen = {rows[i].cell(other) for i in plain if shapes[i] for other in beside}

    def label(row: Row, shape: str) -> _Label:
        cells = [row.cell(other) for other in beside if row.cell(other)]
        named = any(map(_NAMED.fullmatch, cells))
        fresh = any(_shape(cell) == "word" and cell not in seen for cell in cells)
        if shape and shape in ordinary:
            return _Label.ODD if named else _Label.LIKE_OTHERS
        if named:
            return _Label.STATISTIC
        if shape == "word" or (fresh and "" not in ordinary):
            return word
        return _Label.LIKE_OTHERS if shape in ordinary and not fresh else _Label.ODD

    return list(map(label, rows, shapes))


def _among_words(rows: list[Row], beside: list[int], first_value: int) -> list[_Label]:
    texts = [row.cell(beside[0]) if beside else "" for row in rows]
    repeated = {text for text, below in pairwise(texts) if text == below}
    repeated |= {text for text, count in Counter(texts).items() if 4 * count > len(texts) > 4}
    # Where the labels are kinds, such as `deck` and `pier`, one that stands alone is unlike them.
    kinds = 2 * sum(text in repeated for text in texts) > len(texts)
    is_remark = not beside or beside[0] > first_value or 2 * texts.count("") > len(texts)
    gaps = [i + 1 for i, (a, b) in enumerate(pairwise(rows)) if b.number > a.number + 1]
    set_off = gaps[-1] if len(gaps) == 1 and len(rows) - gaps[-1] <= _LONGEST else len(rows)

    def label(index: int, text: str) -> _Label:
        if text and is_remark:
            return (
                _Label.ODD
                if all(texts[index : index + _LONGEST + 1]) and text not in repeated
                else _Label.LIKE_OTHERS
            )
        if _NAMED.fullmatch(text):
            return _Label.STATISTIC
        if kinds and text not in repeated:
            return _Label.WORD if text else _Label.ODD
        return _Label.ODD if index >= set_off else _Label.LIKE_OTHERS

    return list(map(label, range(len(rows)), texts))


def _shape(label: str) -> str:
    """`P12` and `Q7 (again)` have one shape, and `Pier 3` another."""
    if re.fullmatch(r"(?:\w+ )?[A-Z]", label):
        return "letter"
    numbered = re.match(r"(\D*)\d[\d.,]*( ?%)?", label.lstrip("-+−"))
    if not numbered or numbered[2] or "=" in numbered[1]:
        return label and "word"
    return re.sub(r"\w+", "a", numbered[1]) + "9"
