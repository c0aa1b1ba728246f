"""Plain text for a terminal or a pipe."""

import errno
import io
import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TextIO, TypeVar

from coverlife.notices import StudyError, printable, unwritable

Result = TypeVar("Result")

WIDTH = 100
TOO_MANY_FILES = "Too many open files. Raise the limit with `ulimit -n 1024`, then run again."


def width_of(stream: TextIO) -> int:
    return max(40, min(WIDTH, shutil.get_terminal_size().columns)) if stream.isatty() else WIDTH


def wrapped(line: str, width: int, most: int | None = None) -> list[str]:
    """Cut only between words, so that no number or path is shown in part."""
    indent = " " * (len(line) - len(line.lstrip(" ")) + 4)
    return textwrap.wrap(
        line,
        width,
        subsequent_indent=indent,
        max_lines=most,
        placeholder=" ...",
        break_long_words=False,
        break_on_hyphens=False,
    ) or [""]


def use_utf8() -> None:
    """On Windows a pipe would get a code page that lacks most signs and letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() or os.environ.get("PYTHONIOENCODING") else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(lines: Iterable[str], stream: TextIO) -> None:
    stream.write("".join(f"{printable(line)}\n" for line in lines))
    stream.flush()


def say_wrapped(lines: Iterable[str], stream: TextIO) -> None:
    """Piped lines stay whole, for grep and for editors."""
    if stream.isatty():
        lines = [part for line in lines for part in wrapped(line, width_of(stream))]
    say(lines, stream)


def error_lines(message: str) -> list[str]:
    """Each line is a fault, unless it is indented under the one before."""
    return [line if line[0].isspace() else f"error: {line}" for line in message.split("\n") if line]


def cause_of(problem: BaseException) -> str:
    if isinstance(problem, StudyError):
        return str(problem)
    if isinstance(problem, OSError) and problem.errno == errno.EMFILE:
        return TOO_MANY_FILES
    if isinstance(problem, FileNotFoundError) and problem.filename == "which":
        return (
            "Snakemake's Slurm plugin needs the program `which`, and there is none on the PATH. "
            "Install it, or run `pip uninstall snakemake-executor-plugin-slurm`."
        )
    if isinstance(problem, PermissionError) and problem.filename:
        return str(unwritable(Path(problem.filename), problem))
    return f"{type(problem).__name__}: {problem}"


def refuse(problem: StudyError | OSError) -> int:
    """Gives the exit status, which is 2 for bad input."""
    say_wrapped(error_lines(cause_of(problem)), sys.stderr)
    return 2 if isinstance(problem, StudyError) else 1


def plainly(function: Callable[..., Result], *arguments: object, **keywords: object) -> Result:
    """Ends a workflow with the message for bad input, not with a traceback."""
    try:
        return function(*arguments, **keywords)
    except (StudyError, OSError) as problem:
        sys.exit(refuse(problem))
