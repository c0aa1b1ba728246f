"""Finding all of a study's faults at once, so that mending it takes one pass."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from coverlife.notices import Problem, StudyError
from coverlife.reading.document import Document, KeyPath

T = TypeVar("T")

_MOST = 20
_NEEDED_BY_ALL = ("format", "plugins", "inputs")


@dataclass
class Faults:
    problems: list[Problem] = field(default_factory=list)
    left_out: list[KeyPath] = field(default_factory=list)
    _lacking: set[str] = field(default_factory=set)  # the keys that were left out, or misspelt

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except StudyError as error:
            self.add(error)

    def add(self, error: StudyError) -> None:
        """Keep its problems, less those that may only follow from an earlier one."""
        for problem in error.problems:
            keys_below_section = re.findall(r"\w+", problem.path)[1:]
            if self._lacking.isdisjoint([*problem.lacks, *keys_below_section]):
                self.problems.append(problem)

    def raise_any(self) -> None:
        if self.problems:
            raise StudyError(*dict.fromkeys(self.problems))

    def around(self, read: Callable[[Document], T], document: Document) -> T:
        """Reads again and again, each time without the entry that the last fault was in."""
        while True:
            try:
                return read(document)
            except StudyError as error:
                self.add(error)
                keys = _entry_of(error.problems[0], document)
                if (
                    not keys
                    or (len(keys) == 1 and keys[0] in _NEEDED_BY_ALL)
                    or len(self.left_out) == _MOST
                ):
                    self.raise_any()
                    raise
                self.left_out.append(keys)
                self._lacking |= _names_left_out(keys, error.problems[0])
                document = _without(document, keys)


def _names_left_out(keys: KeyPath, problem: Problem) -> set[str]:
    """An entry's section and name, and the input that a misspelt one may have been meant as."""
    meant = (*problem.lacks, *problem.meant) if keys[0] == "inputs" else ()
    return {*(str(key).partition(".")[0] for key in keys), *meant}


def _entry_of(problem: Problem, document: Document) -> KeyPath:
    """The input, dimension, observation or section that has the fault, or names its file."""
    file, content = Path(problem.file), document.content
    if not problem.file or not isinstance(content, dict):
        return ()
    entries: dict[KeyPath, Any] = {}
    for section, inside in content.items():
        if section in ("inputs", "grid") and isinstance(inside, dict):
            entries |= {(section, key): value for key, value in inside.items()}
        elif section == "observations" and isinstance(inside, list):
            entries |= {(section, i): value for i, value in enumerate(inside)}
        else:
            entries[section,] = inside
    if file != document.path:
        return next((keys for keys, value in entries.items() if file.name in str(value)), ())
    starts = {keys: document.place(*keys) for keys in entries}
    within = [
        keys
        for keys, start in starts.items()
        if f"{problem.path}.".startswith(f"{start.key}.")
        and (start.line or 0) <= (problem.line or 0)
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
