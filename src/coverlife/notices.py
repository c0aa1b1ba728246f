"""What is said to a user about their input, and where it points."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path


class StudyError(Exception):
    """Bad input. The message names the file, the place and the cure."""

    place: "Place | None" = None


class StudyWarning(UserWarning):
    """A study runs, but something in it or in its results deserves a look."""


def warn(messages: Iterable[str]) -> None:
    """Raise each as a StudyWarning, at the line that called the public function."""
    for message in messages:
        warnings.warn(message, StudyWarning, stacklevel=3)


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


@dataclass(frozen=True, slots=True)
class Place:
    """A spot in a user's file."""

    file: Path
    line: int | None = None
    key: str = ""

    def error(self, message: str) -> StudyError:
        problem = StudyError(self._point(str(self.file), message))
        problem.place = self
        return problem

    def warning(self, message: str) -> str:
        # Warnings are stored in results, which must not depend on the folder.
        return self._point(self.file.name, message)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn a ValueError into an error that points here."""
        try:
            yield
        except ValueError as problem:
            raise self.error(str(problem)) from None

    def _point(self, file: str, message: str) -> str:
        where = file if self.line is None else f"{file}:{self.line}"
        return ": ".join(part for part in (where, self.key, message) if part)


def unwritable(path: Path, problem: Exception) -> StudyError:
    cure = "Check the free space and permissions, then run again."
    if isinstance(problem, PermissionError):  # as on Windows, where a file is open
        cure = f"Close it in any program that has it open. {cure}"
    reason = getattr(problem, "strerror", None) or problem
    return Place(path).error(f"could not be written ({reason}). {cure}")


# Natural guesses that spell nothing like the name meant.
_HINTS = {
    (kind, word): hint
    for kind, words, hint in (
        ("quantity", "w_c wc w_b", "Did you mean 'water_cement'?"),
        ("quantity", "binder cement", "Use `preset: {binder: cem_i}`; on the grid, preset.binder."),
        ("quantity", "zone exposure", "Use `preset: {zone: splash}`; on the grid, preset.zone."),
        ("quantity", "crack_width", "Existing cracks are not modelled. Remove it."),
        ("key", "design_life", "Write `optimum_cover: {design_life: 100 yr}`."),
        ("binder", "opc portland", "Portland cement is 'cem_i'."),
        ("binder", "ggbs ggbfs slag", "Cement with 66 to 80 % slag is 'cem_iii_b'."),
    )
    for word in words.split()
}


def unknown(kind: str, word: str, choices: Iterable[str]) -> str:
    """The message for a name that is not among the choices, with the likely one."""
    known = list(choices)
    if hint := _HINTS.get((kind, re.sub(r"\W+", "_", word.lower()))):
        return f"unknown {kind} '{word}'. {hint}"
    close = get_close_matches(word.lower(), known, n=1)
    if close:
        return f"unknown {kind} '{word}'. Did you mean '{close[0]}'?"
    if len(known) > 20:
        return f"unknown {kind} '{word}'. `coverlife models` lists the names."
    return f"unknown {kind} '{word}'. Choose from: {', '.join(known) or '(none)'}."
