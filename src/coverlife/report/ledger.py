"""What coverlife wrote into a folder, and from what, so that it never overwrites anything else."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from coverlife.files import write_text
from coverlife.notices import Place
from coverlife.report.pages import title_of

_FILE = ".written.json"


def refuse_to_replace_others(results: Path, studies: Iterable[Path]) -> None:
    """Refuse a run that would replace a page of the user's, or the results of another file."""
    index = results / "index.html"
    if index.is_file() and index.stat().st_size and title_of(index) is None:
        raise Place(index).error(
            "is not coverlife's, and would be replaced. Choose another results folder."
        )
    for study in filter(Path.is_file, studies):
        Ledger(results / study.stem).refuse_other_source(study)


class Ledger:
    """The record of one folder of results."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._source, self._digests = folder, "", dict[str, str]()
        self.kept: dict[str, str] = {}  # the new name of each file that the user had changed
        with suppress(OSError, ValueError):
            self._source, self._digests, self.kept = json.loads((folder / _FILE).read_bytes())

    def refuse_other_source(self, source: Path) -> None:
        """A source that has only been moved or renamed may replace its own results."""
        earlier = Path(os.path.normpath(self._folder.resolve() / self._source))
        if earlier.is_file() and not earlier.samefile(source):
            raise Place(source).error(
                f"{self._folder} holds the results of another file, {earlier}. Rename "
                f"{source.name}, or choose another results folder. To replace them, delete theirs."
            )

    def names_to_keep(self, names: Iterable[str]) -> dict[Path, Path]:
        """A free name for each of these files that is not as coverlife wrote it."""
        found = {}
        for name in names:
            path = self._folder / name
            # An earlier release kept no record. Of its results, people edit the Office files.
            is_known = name in self._digests or path.suffix not in (".docx", ".xlsx")
            digest = self._digests.get(name)
            if path.is_file() and (not is_known or (digest and digest != _digest(path))):
                free = (path.with_stem(f"{path.stem}-edited-{n}") for n in count(1))
                found[path] = next(other for other in free if not other.exists())
        return found

    def record(self, source: Path, names: Iterable[str], kept: dict[Path, Path]) -> None:
        # Cubes are left out, since they are large and nobody edits them in place.
        digests = {n: _digest(self._folder / n) for n in names if not n.endswith(".nc")}
        where = source.resolve()
        with suppress(ValueError):  # on Windows, no relative path leads to another drive
            where = Path(os.path.relpath(where, self._folder.resolve()))
        renamed = {old.name: new.relative_to(self._folder).as_posix() for old, new in kept.items()}
        write_text(self._folder / _FILE, json.dumps([where.as_posix(), digests, renamed]))

    def kept_lines(self, shown_in: Path) -> list[str]:
        folder = shown_in / self._folder
        kept = ((name, new) for name, new in self.kept.items() if (self._folder / new).exists())
        return [f"Your edited {name} was kept as {folder / new}" for name, new in kept]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
