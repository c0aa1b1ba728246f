"""When a table says that its rows were read: in a column of dates or years, or in a title."""

import datetime
import re
from dataclasses import dataclass
from math import inf

from coverlife.reading.tables.cells import Row, starts_as_number
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import meaning, mentions, month_named, plain

_YEAR = re.compile(r"(?<!\d)(?:1[89]|2[01])\d\d(?=(?:[01]\d[0-3]\d)?(?!\d))")
_SHORT_YEAR = re.compile(r"(?:\d\d?[-/. ](?:\d\d?|[^\W\d]+)|[^\W\d]{3,})[-/. ](\d\d)(?: .*)?")
_WHOLE_DATE = re.compile(r"\b(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4})(?!\d)")
_UP_TO_A_YEAR = re.compile(rf".*?{_YEAR.pattern}(?:[-/.]?\d\d?){{0,2}}|.+")
_SPREADSHEET_DAY = re.compile(r"([2-5]\d{4})([.,]\d+)?")
_DAY_ZERO = datetime.date(1899, 12, 30)
_AGE = re.compile(r"(?i)\b(?:aged?|after|at)\b\D{0,6}(\d+(?:\.\d+)?) ?(?:years?|yrs?)\b")
_OF_READING = re.compile(
    r"\b(date[ds]?|datum|fecha|year|\w*jahr|annee|sampl(ed|ing)|cor(ed|ing)|drilled|taken|measured"
    r"|survey(ed)?|inspect(ed|ions?)|\w*nahme\w*|messung|prelev\w*)\b"
)
# A laboratory's dates follow the sampling, so they count only where nothing else does.
_OF_LABORATORY = re.compile(
    r"\b(test|analy|receiv|report|print|issue|export|saved|creat|generat|modif|updat|pruf|bericht)"
)
_OF_OTHER_EVENTS = re.compile(
    r"\b(buil[dt]|construct|cast|pour|open|erect|complet|bau|herstell|repair|coat|treat|calibr"
    r"|next|due|drawing|rev(ision)?\b|design|strength|cur(ed|ing)|life)"
)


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


def holds_years(table: Table, column: int) -> bool:
    """Whether most of a column's cells are dates or calendar years."""
    cells = [cell for row in table.rows[:200] if (cell := row.cell(column))]
    is_dated = _OF_READING.search(plain(table.header.cell(column)))
    likely = (c for c in cells if is_dated or _WHOLE_DATE.match(c) or _YEAR.fullmatch(c))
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


def find_dates(table: Table) -> Dates:
    """The dates of the readings; none where the option `date` says so."""
    if named := table.options.date:
        return Dates(table, () if named == "none" else tuple(table.chosen("date", named)))
    columns = {i: plain(table.header.cell(i)) for i in table.filled if _dates_rows(table, i)}
    titles = {
        (number, text, year_in(text) or 0): plain(text)
        for number, text in _notes(table)
        if _gives_a_date(text)
    }
    for of_laboratory in (False, True):
        if own := [i for i, text in columns.items() if of_laboratory == _is_of_laboratory(text)]:
            return Dates(table, tuple(own), (), of_laboratory)
        if lines := [k for k, text in titles.items() if of_laboratory == _is_of_laboratory(text)]:
            return Dates(table, (), tuple(lines), of_laboratory)
    return Dates(table)


def age_in_title(table: Table) -> tuple[str, float] | None:
    """A title such as `Cores at an age of 25 years`, and that age."""
    found = ((text, _AGE.search(text)) for _, text in _notes(table))
    return next(((text, float(age[1])) for text, age in found if age), None)


def _is_of_laboratory(words: str) -> bool:
    return bool(_OF_LABORATORY.search(words))


def _dates_rows(table: Table, column: int) -> bool:
    """Four digits may be any number, so a year needs a header that says what it is."""
    header = table.header.cell(column)
    if _OF_OTHER_EVENTS.search(plain(header)) or table.unit(column, "mm"):
        return False
    says_so = _OF_READING.search(plain(header)) or mentions(header, "date")
    has_dates = any(_WHOLE_DATE.match(row.cell(column)) for row in table.rows[:20])
    is_free = meaning(header).subject in (None, "date", "label", "remark")
    return bool(says_so or has_dates) and is_free and holds_years(table, column)


def _notes(table: Table) -> list[tuple[int, str]]:
    """The phrases of titles and notes, with their rows' numbers, less those of other events."""
    first = table.rows[0].number if table.rows else 0
    lines = (
        (row.number, " ".join(dict.fromkeys(filter(None, row.cells))))
        for row in table.sheet.rows
        if row.number != table.header.number
        and (row.number < min(first, table.header.number) or _is_text(row))
    )
    phrases = (
        (n, part.strip(" ,;")) for n, text in lines for part in _UP_TO_A_YEAR.findall(text[:300])
    )
    return [(n, text) for n, text in phrases if not _OF_OTHER_EVENTS.search(plain(text))]


def _is_text(row: Row) -> bool:
    cells = set(row.cells) - {""}
    return len(cells) <= 2 and all(_WHOLE_DATE.match(c) or not starts_as_number(c) for c in cells)


def _gives_a_date(text: str) -> bool:
    """As `Surveyed in 2010` and `14 June 2010` do, and `Bridge 2041` or `EN 14629:2007` do not."""
    year = _YEAR.search(text)
    if not year or _WHOLE_DATE.search(text):
        return bool(year)
    words = re.findall(r"[^\W\d]+", plain(text[: year.start()]))
    last = next((word for word in reversed(words) if word not in ("in", "of", "on", "from")), "")
    return bool(_OF_READING.fullmatch(last) or (len(last) > 2 and month_named(last)))
