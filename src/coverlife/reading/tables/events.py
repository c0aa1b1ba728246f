"""What a date or an age is of, by the words beside it. An unknown word is never guessed at."""

import re
from enum import Enum, auto

from coverlife.reading.vocabulary import mentions, month_named, plain


class Event(Enum):
    READING = auto()
    BARE = auto()  # a title's date with no word but `date`
    TEST = auto()  # in a laboratory, soon after the sampling
    PAPER = auto()  # a file may be printed at any time
    OTHER = auto()
    UNKNOWN = auto()


_WORDS = {
    Event.READING: r"sampl(ed|ing)|cor(ed|ing)|drilled|taken|collect(ed|ion)|extrac\w+|campaign"
    r"|measure(d|ments?)|survey(ed)?|inspect(ed|ions?)|investigation|(ent|proben?|auf)nahme\w*"
    r"|mess(ung|datum|jahr)|prelev\w*",
    Event.TEST: r"(test|analy|receiv|pruf)\w*",
    Event.PAPER: r"(report|print|issue|export|saved|creat|generat|modif|updat|bericht)\w*",
    Event.OTHER: r"buil[dt]|construct(ed|ion)|cast(ing)?|pour(ed)?|open(ed|ing)|erect(ed|ion)"
    r"|complet(ed|ion)|bau(jahr|datum)|herstell\w*|repair(s|ed)?|coat(ed|ing)|treat(ed|ment)"
    r"|calibrat\w+|next|due|drawing|rev(ision)?|design|strength|cur(ed|ing)|life",
}
_DATE_WORDS = r"dated?|dates|year|yr|jahr|annee|when|time|timestamp"
_FILLERS = re.compile(
    rf"\b((core|sample|reading) (?=date|year)|({_DATE_WORDS}|in|of|on|from|the|and|de|du|der|am|im"
    r"|vom|spring|summer|autumn|fall|winter|early|mid|late|cores|samples|readings|profiles"
    r"|chloride|d+|m+|y+|\d+(st|nd|rd|th)?)\b|by .* on\b)"
)
_OF_ANOTHER_TIME = {"next", "last", "previous", "strength"}
_END_OF_CLAUSE = re.compile(r"[,;()|]|\.\s|\s[-–—]\s")


def event_in_header(header: str) -> Event:
    """The event that a column's dates are of. A bare `Date` or `Year` is that of the reading."""
    words = _telling(header)
    events = set(map(_event, words)) - {Event.UNKNOWN}
    if not words:
        return Event.READING
    if not events or (Event.OTHER in events and len(events) > 1):
        return Event.UNKNOWN
    return max(events, key=lambda event: event.value)


def event_of_date(before: str, after: str) -> Event:
    """The event that the nearest word names, given the text on each side."""
    *earlier, own = _END_OF_CLAUSE.split(before)
    words = _telling(own) or _telling(_END_OF_CLAUSE.split(after)[0])[:1]
    for clause in reversed(earlier):
        if words or names_a_date(own):
            break
        words, own = _telling(clause), clause
    if not words:
        return Event.BARE
    return Event.UNKNOWN if _OF_ANOTHER_TIME.intersection(words[-2:-1]) else _event(words[-1])


def event_of_age(before: str, age: str, after: str) -> Event:
    """The event at an age such as `at 28 days`, given the text on each side."""
    before, after = _END_OF_CLAUSE.split(before)[-1], _END_OF_CLAUSE.split(after)[0]
    words = plain(f"{after} {before}" if age[0].isalpha() else after).split()
    events = list(map(_event, words))
    nearest = (plain(before).split()[-1:] if age[0].isalpha() else words[:1]) or ["cores"]
    if Event.OTHER in events:
        return Event.UNKNOWN if _event(nearest[0]) is Event.READING else Event.OTHER
    if mentions(" ".join(words), "diffusivity") or "migration" in words:
        return Event.READING
    # `Tested after 7 days` may count from the sampling.
    sure = (Event.READING,) if "after" in age.lower() else (Event.READING, Event.TEST)
    return (
        Event.READING if not _telling(nearest[0]) or _event(nearest[0]) in sure else Event.UNKNOWN
    )


def names_a_date(text: str) -> bool:
    """Whether it has a word such as `date` or `year`."""
    return bool(re.search(rf"\b({_DATE_WORDS})\b", plain(text))) or mentions(text, "date")


def _telling(text: str) -> list[str]:
    words = _FILLERS.sub(" ", plain(text)).split()
    return [word for word in words if not month_named(word) and not mentions(word, "date")]


def _event(word: str) -> Event:
    return next((own for own, words in _WORDS.items() if re.fullmatch(words, word)), Event.UNKNOWN)
