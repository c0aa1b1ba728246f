"""When a table says that its rows were read: in a column of dates or years, or in a title."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from coverlife.reading.tables.cells import Row, starts_as_number
from coverlife.reading.tables.events import (
    Event,
    event_in_header,
    event_of_age,
    event_of_date,
    names_a_date,
)
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning, month_named

_YEAR = re.compile(r"(?<!\d)(?:1[89]|2[01])\d\d(?=(?:[01]\d[0-3]\d)?(?!\d))")
_SHORT_YEAR = re.compile(r"(?:\d\d?[-/. ](?:\d\d?|[^\W\d]+)|[^\W\d]{3,})[-/. ](\d\d)(?: .*)?")
_WHOLE_DATE = re.compile(r"\b(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4})(?!\d)")
_DATE_IN_TEXT = re.compile(
    rf"{_WHOLE_DATE.pattern}"
    r"|(?<![\w./-])(?:\d\d?/\d\d?/|\d\d[-.]\d\d[-.]|\d\d?[- ][^\W\d]{3}[- ])\d\d(?![-/.]?\d)"
    # Not the year of a standard, as in EN 14629:2007, nor part of a code, nor a measure.
    rf"|(?<![^\W_])(?<!\d[:.,])(?<!\d{{3}}[-/]){_YEAR.pattern}(?:\d{{4}})?"
    r"(?! ?(?:[ck]?[mg]|mm|mV)\b)"
)
_ROUGH_YEAR = re.compile(
    rf"(?i)(?:c|ca|circa|about|approx|~)\.? ?{_YEAR.pattern}|{_YEAR.pattern}\?"
)
_SPREADSHEET_DAY = re.compile(r"([2-5]\d{4})([.,]\d+)?")
_DAY_ZERO = datetime.date(1899, 12, 30)
_SPAN = r"(?<![\d.,^m-])(\d+(?:[.,]\d+)?)[- ]?(y(?:ea)?rs?|months?|weeks?|days?|d)\b"
_AGE = re.compile(
    rf"(?i)(?:\b(?:(?:at (?:an |the )?)?aged?|after|at)\b\D{{0,6}}|(?=\d+-[a-z])){_SPAN}"
)
_TIME_UNITS = {"y": "yr", "m": "months", "w": "weeks", "d": "days"}


def year_in(cell: str) -> int | None:
    """The calendar year of a date in any usual form. Day and month need not be told apart."""
    if days := _SPREADSHEET_DAY.fullmatch(cell):
        return (_DAY_ZERO + datetime.timedelta(int(days[1]))).year
    if year := _YEAR.search(cell):
        return int(year[0])
    short = _SHORT_YEAR.fullmatch(cell)
    if short and (cell[0].isdigit() or month_named(cell)):
        return datetime.datetime.strptime(short[1], "%y").year
    return None


def is_a_date(cell: str) -> bool:
    """Whether it can be nothing else, as `01/05/80`, `May 2008` and `c. 1980` cannot."""
    is_whole = (found := _DATE_IN_TEXT.match(cell)) and not found[0].isdigit()
    return bool((is_whole or month_named(cell) or _ROUGH_YEAR.fullmatch(cell)) and year_in(cell))


def holds_years(table: Table, column: int) -> bool:
    """Whether most of a column's cells are dates or calendar years."""
    cells = [cell for row in table.rows[:200] if (cell := row.cell(column))]
    is_dated = _says_when(table.header.cell(column))
    likely = (c for c in cells if is_dated or is_a_date(c) or _YEAR.fullmatch(c.removesuffix("s")))
    return 2 * sum(year_in(cell) is not None for cell in likely) > len(cells)


@dataclass(frozen=True)
class Dates:
    table: Table
    columns: tuple[int, ...] = ()
    titles: tuple[tuple[int, str, int], ...] = ()  # each with its row's number and its year
    are_of_laboratory: bool = False

    def __bool__(self) -> bool:
        return bool(self.columns or self.titles)

    @property
    def greatest_delay(self) -> float:
        """How many years after the readings they may lie. A file may be printed at any time."""
        return (inf if self.titles else 1.0) if self.are_of_laboratory else 0.0

    def years(self, row: Row) -> dict[int, str]:
        """The years that are given for a row, each with the column or title that gives it."""
        if self.titles:
            above = [title for title in self.titles if title[0] < row.number]
            _, text, year = (above or self.titles[:1])[-1]
            return {year: f"the line '{text[:80]}'"}
        cells = ((year_in(row.cell(i)), i) for i in self.columns)
        return {year: self.table.titles([i]) for year, i in cells if year}


def find_dates(table: Table, *events: Event) -> Dates:
    """The dates of the first of these events that has any, unless the option `date` says."""
    if named := table.options.date:
        return Dates(table, () if named == "none" else tuple(table.chosen("date", named)))
    columns, titles = dated_columns(table), dated_titles(table)
    for event in events:
        is_later = event in (Event.TEST, Event.PAPER)
        if own := [i for i in columns if columns[i] is event]:
            return Dates(table, tuple(own), (), is_later)
        if lines := [title for title in titles if titles[title] is event]:
            return Dates(table, (), tuple(lines), is_later)
    return Dates(table)


def dated_columns(table: Table) -> dict[int, Event]:
    """The columns of dates or years, each with what they are of."""
    found = (i for i in table.filled if _dates_rows(table, i))
    return {i: event_in_header(table.header.cell(i)) for i in found}


def dated_titles(table: Table) -> dict[tuple[int, str, int], Event]:
    """What each date in the titles is of, by its row's number, its line and its year."""
    found: dict[tuple[int, str, int], Event] = {}
    for number, text in _notes(table):
        for before, date, after in _in_context(_DATE_IN_TEXT, text):
            event, is_year = event_of_date(before, after), date[0].isdigit()
            if is_year and event in (Event.TEST, Event.PAPER) and not month_named(before):
                event = Event.UNKNOWN  # it may be a report's number
            if (year := year_in(date[0])) and (is_year or is_a_date(date[0])):
                found.setdefault((number, text, year), event)
    return found


def ages_in_titles(table: Table) -> Iterator[tuple[str, str, Event]]:
    """Each line such as `Cores at an age of 25 years`, with that age and what it is of."""
    for _, text in _notes(table):
        for before, age, after in _in_context(_AGE, text):
            yield text, _as_age(age), event_of_age(before, age[0], after)


def age_in_header(header: str) -> str | None:
    """The age in a header such as `diffusivity at 91 days (mm2/yr)`, if it has one."""
    found = re.search(_SPAN, header, re.IGNORECASE)
    return _as_age(found) if found else None


def _as_age(span: re.Match[str]) -> str:
    return f"{span[1].replace(',', '.')} {_TIME_UNITS[span[2][0].lower()]}"


def _in_context(pattern: re.Pattern[str], text: str) -> Iterator[tuple[str, re.Match[str], str]]:
    """Each match, between the texts that part it from its neighbours."""
    found = list(pattern.finditer(text))
    for i, own in enumerate(found):
        start = found[i - 1].end() if i else 0
        end = found[i + 1].start() if found[i + 1 :] else None
        yield text[start : own.start()], own, text[own.end() : end]


def _says_when(header: str) -> bool:
    is_named = meaning(header).subject is None and event_in_header(header) is Event.READING
    return names_a_date(header) or bool(meaning(header).unknown and is_named)


def _dates_rows(table: Table, column: int) -> bool:
    """Four digits may be any number, so they are no year under a unit or in a column of labels."""
    header = table.header.cell(column)
    subject = meaning(header).subject
    if subject not in (None, "date", "label", "remark") or table.unit(column, "mm"):
        return False
    is_open = subject is None and header and not starts_as_number(header) and "(" not in header
    has_dates = any(is_a_date(row.cell(column)) for row in table.rows[:20])
    return bool(names_a_date(header) or is_open or has_dates) and holds_years(table, column)


def _notes(table: Table) -> list[tuple[int, str]]:
    """The lines of titles and notes, with their rows' numbers."""
    first = table.rows[0].number if table.rows else 0
    return [
        (row.number, ", ".join(dict.fromkeys(filter(None, row.cells)))[:300])
        for row in table.sheet.rows
        if row.number != table.header.number
        and not _is_of_positions(row)
        and (row.number < min(first, table.header.number) or _is_text(row))
    ]


def _is_of_positions(row: Row) -> bool:
    """Among other numbers, as above a map, four digits are no year."""
    cells = list(filter(None, row.cells))
    return sum(map(starts_as_number, cells)) > max(2, len(cells) / 2)


def _is_text(row: Row) -> bool:
    cells = set(row.cells) - {""}
    return len(cells) <= 2 and all(is_a_date(c) or not starts_as_number(c) for c in cells)
