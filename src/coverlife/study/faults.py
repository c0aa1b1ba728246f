"""Finding all of a study's faults at once, so that mending it takes one pass."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from coverlife.errors import StudyError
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
        if self._doubtful.isdisjoint(re.findall(r"\w+", said)):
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
                self._doubtful |= {str(keys[-1]).partition(".")[0]}
                self._doubtful |= set(
                    re.findall(r"unknown (?:quantity|key) .* mean '(\w+)'", str(problem))[
                        : len(keys) - 1
                    ]
                )
                document = replace(document, content=_without(document.content, keys))


def _entry_of(problem: StudyError, document: Document) -> KeyPath:
    """The input, dimension or section that a fault lies in, or that names the file it lies in."""
    place, content = problem.place, document.content
    if place is None or not isinstance(content, dict):
        return ()
    entries: dict[KeyPath, Any] = {}
    for section, inside in content.items():
        if section in ("inputs", "grid") and isinstance(inside, dict):
            entries |= {(section, key): value for key, value in inside.items()}
        else:
            entries[section,] = inside
    if place.file != document.path:
        return next((keys for keys, value in entries.items() if place.file.name in str(value)), ())
    within = (
        keys for keys in entries if f"{place.key}.".startswith(f"{'.'.join(map(str, keys))}.")
    )
    return max(within, key=lambda keys: len(str(keys[-1])), default=())


def _without(content: dict[Any, Any], keys: KeyPath) -> dict[Any, Any]:
    if len(keys) > 1:
        return content | {keys[0]: _without(content[keys[0]], keys[1:])}
    return {key: value for key, value in content.items() if key != keys[0]}
