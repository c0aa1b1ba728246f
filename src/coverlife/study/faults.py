"""Finding all of a study's faults at once, so that mending it takes one pass."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from coverlife.notices import StudyError
from coverlife.reading.document import Document, KeyPath

T = TypeVar("T")

_MOST = 20
_NEEDED_BY_ALL = ("format", "plugins", "inputs")


@dataclass
class Faults:
    messages: list[str] = field(default_factory=list)
    left_out: list[KeyPath] = field(default_factory=list)
    _doubtful: set[str] = field(default_factory=set)  # names whose further faults may only follow

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except StudyError as problem:
            self.add(str(problem))

    def add(self, message: str) -> None:
        said = (message.partition(": ")[2] or message).partition("Did you mean")[0]
        lost_case = "unknown case" in said and any(keys[0] == "grid" for keys in self.left_out)
        if not lost_case and self._doubtful.isdisjoint(re.findall(r"\w+", said)):
            self.messages.append(message)

    def raise_any(self) -> None:
        if self.messages:
            raise StudyError("\n".join(dict.fromkeys(self.messages)))

    def around(self, read: Callable[[Document], T], document: Document) -> T:
        """Reads again and again, each time without the entry that the last fault was in."""
        while True:
            try:
                return read(document)
            except StudyError as problem:
                self.add(str(problem))
                keys = _entry_of(problem, document)
                if (
                    not keys
                    or (len(keys) == 1 and keys[0] in _NEEDED_BY_ALL)
                    or len(self.left_out) == _MOST
                ):
                    self.raise_any()
                    raise
                self.left_out.append(keys)
                self._doubtful |= _names_in_doubt(keys, str(problem))
                document = _without(document, keys)


def _names_in_doubt(keys: KeyPath, message: str) -> set[str]:
    """The name of an entry that is left out, and that which it may have been meant as."""
    if isinstance(keys[-1], int):
        return set()
    meant = re.findall(r"unknown (?:quantity|key) .* mean '(\w+)'", message)
    return {keys[-1].partition(".")[0], *meant[: len(keys) - 1]}


def _entry_of(problem: StudyError, document: Document) -> KeyPath:
    """The input, dimension, observation or section that has the fault, or names its file."""
    place, content = problem.place, document.content
    if place is None or not isinstance(content, dict):
        return ()
    entries: dict[KeyPath, Any] = {}
    for section, inside in content.items():
        if section in ("inputs", "grid") and isinstance(inside, dict):
            entries |= {(section, key): value for key, value in inside.items()}
        elif section == "observations" and isinstance(inside, list):
            entries |= {(section, i): value for i, value in enumerate(inside)}
        else:
            entries[section,] = inside
    if place.file != document.path:
        return next((keys for keys, value in entries.items() if place.file.name in str(value)), ())
    starts = {keys: document.place(*keys) for keys in entries}
    within = [
        keys
        for keys, start in starts.items()
        if f"{place.key}.".startswith(f"{start.key}.") and (start.line or 0) <= (place.line or 0)
    ]
    return max(within, key=lambda keys: (len(starts[keys].key), starts[keys].line), default=())


def _without(document: Document, keys: KeyPath) -> Document:
    content, section, lines = dict(document.content), keys[0], document.lines
    if len(keys) == 1:
        del content[section]
    elif isinstance(gone := keys[1], int):
        content[section] = content[section][:gone] + content[section][gone + 1 :]
        lines = {_moved_up(path, section, gone): n for path, n in lines.items() if path[:2] != keys}
    else:
        content[section] = {key: value for key, value in content[section].items() if key != gone}
    return replace(document, content=content, lines=lines)


def _moved_up(path: KeyPath, section: str | int, gone: int) -> KeyPath:
    if len(path) > 1 and path[0] == section and isinstance(path[1], int) and path[1] > gone:
        return (section, path[1] - 1, *path[2:])
    return path
