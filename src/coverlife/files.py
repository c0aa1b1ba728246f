"""Writing a file so that it is either whole or not there."""

import glob
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from coverlife.notices import unwritable


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as problem:  # netCDF4 reports a full disk as RuntimeError
        raise unwritable(path, problem) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write; on success it takes the place of `path`.

    Renaming also works while a notebook holds the old file open.
    """
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.partial"):
            leftover.unlink(missing_ok=True)
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def safe_name(text: str) -> str:
    """Users' text as a short name that is safe in any file system, shell and cluster."""
    unaccented = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w.-]+", "_", unaccented)[:40].strip("._-")
