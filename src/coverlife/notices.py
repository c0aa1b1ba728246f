"""What is said to a user about their input, and where it points."""

import re
import tomllib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class _Remark:
    message: str
    file: str = ""  # empty if it is about no file
    line: int | None = None
    path: str = ""  # the key, such as `inputs.cover.mean`, or a table's row and column

    def __str__(self) -> str:
        where = self.file if self.line is None else f"{self.file}:{self.line}"
        return ": ".join(part for part in (where, self.path, self.message) if part)


@dataclass(frozen=True)
class Problem(_Remark):
    """One fault of a user's input. Its message names the cause and the cure."""

    # The keys whose lack may be its cause. It is not told where one of them has a fault itself.
    lacks: tuple[str, ...] = field(default=(), repr=False)
    meant: tuple[str, ...] = field(default=(), repr=False)  # what a misspelt name may stand for


class StudyError(Exception):
    """Bad input. `problems` lists its faults, and its text has a line for each."""

    def __init__(self, first: Problem | str, *others: Problem) -> None:
        self.problems = [Problem(first) if isinstance(first, str) else first, *others]
        super().__init__(*self.problems)  # from which pickle makes it again

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Severity(StrEnum):
    NOTE = "note"  # the results stand, but the study may not say what was meant
    WARNING = "warning"  # a result is less sure, or less complete, than it looks
    CRITICAL = "critical"  # a result must not be acted on as it is


@dataclass(frozen=True, kw_only=True)
class Notice(_Remark):
    """Something that the program cannot settle. Its `message` is the text for the engineer."""

    code: str
    severity: Severity
    for_client: str  # empty if it belongs in the appendix only


@cache
def declared_notices() -> dict[str, dict[str, Any]]:
    """The declarations of notices.toml, by their codes."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def notice(code: str, /, **values: Any) -> Notice:
    """The notice with this code, with its texts filled in. It points at no place."""
    declared = declared_notices()[code]
    for name, wordings in declared.get("phrases", {}).items():
        values[name] = wordings[values[name]].format(**values)
    return Notice(
        declared["engineer"].format(**values),
        code=code,
        severity=Severity(declared["severity"]),
        for_client=declared.get("client", "").format(**values),
    )


class StudyWarning(UserWarning):
    """A study runs, but something in it or in its results deserves a look."""


def warn(notices: Iterable[Notice]) -> None:
    """Raise each as a StudyWarning, at the line that called the public function."""
    for each in notices:
        warnings.warn(str(each), StudyWarning, stacklevel=3)


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


@dataclass(frozen=True, slots=True)
class Place:
    """A spot in a user's file."""

    file: Path
    line: int | None = None
    key: str = ""

    def problem(self, message: str, lacks: Iterable[str] = ()) -> Problem:
        return Problem(message, str(self.file), self.line, self.key, tuple(lacks))

    def error(self, message: str, lacks: Iterable[str] = ()) -> StudyError:
        return StudyError(self.problem(message, lacks))

    def notice(self, code: str, /, **values: Any) -> Notice:
        """The notice with this code, pointing here."""
        # Notices are stored in results, which must not depend on the folder.
        return replace(notice(code, **values), file=self.file.name, line=self.line, path=self.key)

    @contextmanager
    def blamed(self, lacks: Iterable[str] = ()) -> Iterator[None]:
        """Turn a ValueError into an error that points here."""
        try:
            yield
        except ValueError as problem:
            raise self.error(str(problem), lacks) from None


def unwritable(path: Path, problem: Exception) -> StudyError:
    cure = "Check the free space and permissions, then run again."
    if isinstance(problem, PermissionError):  # as on Windows, where a file is open
        cure = f"Close it in any program that has it open. {cure}"
    reason = getattr(problem, "strerror", None) or problem
    return Place(path).error(f"could not be written ({reason}). {cure}")


# Natural guesses that spell nothing like the name meant.
_SYNONYMS = dict.fromkeys(("w_c", "wc", "w_b"), "water_cement")
_HINTS = {
    (kind, word): hint
    for kind, words, hint in (
        ("quantity", "binder cement", "Use `preset: {binder: cem_i}`; on the grid, preset.binder."),
        ("quantity", "zone exposure", "Use `preset: {zone: splash}`; on the grid, preset.zone."),
        ("quantity", "crack_width", "Describe cracks by `cracked_share` and `crack_factor`."),
        ("key", "design_life", "Write `optimum_cover: {design_life: 100 yr}`."),
        ("binder", "opc portland", "Portland cement is 'cem_i'."),
        ("binder", "ggbs ggbfs slag", "Cement with 66 to 80 % slag is 'cem_iii_b'."),
    )
    for word in words.split()
}


def likely_meant(word: str, choices: list[str]) -> list[str]:
    """The one choice that an unknown word most likely stands for; empty if none is close."""
    spelt = _SYNONYMS.get(re.sub(r"\W+", "_", word.lower()), word.lower())
    return get_close_matches(spelt, choices, n=1)


def unknown(kind: str, word: str, choices: Iterable[str]) -> str:
    """The message for a name that is not among the choices, with the likely one."""
    known = list(choices)
    if hint := _HINTS.get((kind, re.sub(r"\W+", "_", word.lower()))):
        return f"unknown {kind} '{word}'. {hint}"
    if close := likely_meant(word, known):
        return f"unknown {kind} '{word}'. Did you mean '{close[0]}'?"
    if len(known) > 20:
        return f"unknown {kind} '{word}'. `coverlife models` lists the names."
    return f"unknown {kind} '{word}'. Choose from: {', '.join(known) or '(none)'}."
