"""Tells rows of statistics from readings, by their values and by the shape of their labels.

A row that is labelled like the readings around it is a reading, whatever a remark says. One that
is not is a summary if its value is a statistic of the readings, and else it is in doubt.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from math import prod

import numpy as np

from coverlife.physics.declare import Array
from coverlife.reading.tables.cells import Aggregate, Row, magnitude, row_list
from coverlife.reading.tables.headers import without_brackets
from coverlife.reading.tables.labels import LONGEST, TOTAL, Label, row_labels
from coverlife.reading.tables.statistics import USUAL, Match, derived_column, match
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning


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


def without_derived(table: Table, columns: Sequence[int]) -> tuple[list[int], dict[int, str]]:
    """The columns less those that hold each row's mean or the like; and what those hold."""
    rest, derived = list(columns), {}
    headers = {column: table.header.cell(column) for column in columns}
    stated = [i for i in rest if meaning(without_brackets(headers[i])).is_only("mean")]
    if len(rest) - len(stated) > 1:
        derived = dict.fromkeys(stated, "mean")
        rest = [column for column in rest if column not in stated]
    # `Reading 3` beside `Reading 2` is one more, whatever its values.
    alike = len({re.sub(r"\d+", "1", headers[i]) for i in rest}) == 1
    alike &= len({headers[i] for i in rest}) == len(rest)
    while (
        len(rest) > 2
        and not alike
        and (found := derived_column(*magnitudes(table.rows[:200], rest)))
    ):
        derived[rest.pop(found[0])] = found[1]
    return rest, derived


def warn_of_derived(table: Table, derived: dict[int, str]) -> None:
    """Of those that only their values show to be no readings."""
    for column, statistic in derived.items():
        if not meaning(without_brackets(table.header.cell(column))).is_only("mean", "statistic"):
            table.warn("derived_column_skipped", column=table.title(column), statistic=statistic)


def skip_summaries(table: Table, columns: Sequence[int], *, pooled: bool) -> None:
    """Where the rows are `pooled`, one too many changes every result, so a doubt is an error.

    Elsewhere each row has a name and a result of its own, and only a sure summary is left aside.
    """
    rows = table.rows
    if not rows or not columns:
        return
    labels, numbered = row_labels(table, columns)
    numbers = magnitudes(rows, columns)
    for index, row in enumerate(rows):
        if any(isinstance(row.cell(column), Aggregate) for column in columns):
            labels[index] = Label.COMPUTED
    search = _Search(rows, *numbers, labels)
    search.by_labels()
    if not pooled:
        search, numbered = search.only_the_stated(), False
    has_labels = any(cell and not magnitude(cell) for cell in rows[-1].cells[: min(columns)])
    own_label = has_labels and all(row.cells[0] != rows[-1].cells[0] for row in rows[:-1])
    search.at_the_end(numbered, own_label)

    sure, doubted, odd = (
        [rows[i] for i in own] for own in (search.summaries, search.doubted, search.odd)
    )
    unwanted = {row.number for row in sure}
    if table.options.has_closed_rows:
        if sure:
            table.warn("summary_rows_read", rows=row_list(unwanted))
        return
    table.skip(lambda row: row.number in unwanted, "a summary, not a reading")
    if any(labels[index] < Label.WORD for index in search.summaries):
        table.warn("summary_rows_skipped", rows=row_list(unwanted))
    if doubted and pooled:
        first = " | ".join(doubted[0].cells)[:80]
        table.doubt_rows(doubted, f"({first}) may be a reading, or a statistic or note")
    elif suspects := {row.number for row in doubted + odd}:
        cure = table.cite_rows({row.number for row in table.rows} - suspects)
        table.warn("doubtful_rows_read", rows=row_list(suspects), cure=cure)


@dataclass
class _Search:
    """Positions in `rows`, sorted by what they turn out to be."""

    rows: list[Row]
    values: Array
    steps: Array
    labels: list[Label]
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
                whole = [self.readings] if at_edge else []
                groups = [group[-2000:], *whole] if self.readings else [following, plain]
                start = self._first_summary(run, groups, at_edge)
                for index in run[:start]:
                    self._judge_alone(index, groups, at_edge)
            taken = [i for i in run[:start] if self.labels[i] < Label.STATISTIC]
            self.summaries += run[start:]
            self.readings += taken
            group += taken
            if len(taken) < len(run):
                group = []

    def _judge_alone(self, index: int, groups: list[list[int]], at_edge: bool) -> None:
        """An oddly labelled row that belongs to no block of statistics."""
        if self.labels[index] >= Label.STATISTIC:
            self.summaries.append(index)
        elif self.labels[index] == Label.WORD:
            in_doubt = at_edge or self.matched(index, *groups)
            (self.doubted if in_doubt else self.odd).append(index)
        elif at_edge and (found := self.matched(index, *groups)):
            outermost = index in (0, len(self.rows) - 1) and not found.names.isdisjoint(USUAL)
            (self.doubted if outermost else self.odd).append(index)

    def only_the_stated(self) -> "_Search":
        """The same, where a row must say that it is a summary, or else is only warned of."""

        def is_stated(index: int) -> bool:
            row, label = self.rows[index], self.labels[index]
            says_so = TOTAL.fullmatch(row.cell(row.start)) or self.matched(index, self.readings)
            return label == Label.COMPUTED or (label == Label.STATISTIC and bool(says_so))

        stated = set(filter(is_stated, self.summaries))
        suspects = {*self.summaries, *(self.doubted if len(self.doubted) <= 2 else ())} - stated
        readings = [i for i in range(len(self.rows)) if i not in stated]
        return replace(
            self, readings=readings, summaries=sorted(stated), doubted=[], odd=sorted(suspects)
        )

    def _first_summary(self, run: list[int], groups: list[list[int]], at_edge: bool) -> int:
        for start in range(max(len(run) - LONGEST, 0), len(run)):
            rest = run[start:]
            found = [self.matched(i, *(group + run[:start] for group in groups)) for i in rest]
            stated = [self.labels[i] >= Label.STATISTIC for i in rest]
            known = [bool(one) or said for one, said in zip(found, stated, strict=True)]
            names = {name for one in found if one for name in one.names}
            worded = all(self.labels[i] >= Label.WORD for i in rest)
            alone = worded and not names.isdisjoint(USUAL) and (at_edge or len(rest) > 1)
            # A limit or a fractile may stand among the statistics, if it is labelled by a word.
            unknown = [self.labels[i] for i, one in zip(rest, known, strict=True) if not one]
            enough = 2 * len(unknown) <= len(rest) and Label.ODD not in unknown
            if known[0] and enough and (any(stated) or "mean" in names or alone):
                return start
        return len(run)

    def at_the_end(self, numbered: bool, own_label: bool) -> None:
        """Labels may show nothing. The last rows then go by how unlikely their values are."""
        readings = self.readings
        matches = (self.matched(index, readings) for index in self.summaries[-LONGEST:])
        confirmed = any(one and "mean" in one.names for one in matches)
        for start in range(max(len(readings) - LONGEST, 2), len(readings)):
            if not self.labels[readings[start]] and self.labels[readings[-1]]:
                continue  # the labels show where the readings end
            found: list[Match] = []
            for index in readings[start:]:
                one = self.matched(index, readings[:start])
                if not one or any(one.names == other.names for other in found):
                    break
                found.append(one)
            names = {name for one in found for name in one.names}
            chance, whole = prod(one.chance for one in found), start + len(found) == len(readings)
            # Rows that are numbered, or bare, are far more often readings than named ones are.
            likely = not numbered and (own_label or (whole and "mean" in names))
            telling = len(found) > 2 or ("mean" in names and (likely or len(found) > 1))
            if telling and (whole or not numbered) and chance < (1e-3 if likely else 1e-5):
                (self.summaries if whole else self.doubted).extend(readings[start:])
                self.odd = [i for i in self.odd if i not in readings[start:]]
                return
            # One last reading in twenty equals the mean, and many more the least.
            if whole and not numbered and not confirmed and not names.isdisjoint(("mean", "sd")):
                rare = own_label and (chance < 0.01 or "mean" not in names)
                (self.doubted if rare else self.odd).extend(readings[start:])
                return
