"""Reading a user's text file, however it was saved."""

import codecs
import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from coverlife.notices import Notice, Place
from coverlife.reading import limits
from coverlife.reading.account import Account

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass
class UserFiles:
    """The files that a study names, with a digest of each as it was when the study was read."""

    folder: Path
    digests: dict[str, str] = field(default_factory=dict)
    paths: dict[str, Path] = field(default_factory=dict)
    accounts: list[Account] = field(default_factory=list)

    def path(self, name: str, place: Place) -> Path:
        # A path written on Windows works everywhere.
        paths = [self.folder / name, self.folder / name.replace("\\", "/")]
        path = next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113
        if path is None:
            raise place.error(
                f"there is no file {paths[0]}. Give its path from the study's folder."
            )
        if name not in self.digests:
            self.paths[name] = path
            self.digests[name] = hashlib.sha256(read_bytes(path, limits.TABLE_BYTES)).hexdigest()
        return path


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as problem:
        raise Place(path).error(f"cannot be read ({problem.strerror}). Check the path.") from None
    if len(data) > most_bytes:
        raise Place(path).error(
            f"is larger than the limit of {most_bytes / 1e6:g} MB. Split it into several files."
        )
    return data


def decode(data: bytes, path: Path) -> str:
    """The text, with \\n line ends."""
    return decode_with_encoding(data, path)[0]


def decode_with_encoding(
    data: bytes, path: Path, stated: str | None = None, cure: str = "Save it as UTF-8."
) -> tuple[str, str]:
    for encoding in (stated,) if stated else _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        except LookupError:
            raise Place(path).error(f"'{stated}' is no known encoding. {cure}") from None
        if "\0" not in text:
            text = text.lstrip("\ufeff").rstrip("\x1a")
            return text.replace("\r\n", "\n").replace("\r", "\n"), encoding
    raise Place(path).error(f"is not text in {stated or 'UTF-8, UTF-16 or Windows-1252'}. {cure}")


def guessed_encoding(encoding: str, path: Path, cure: str = "Save it as UTF-8.") -> list[Notice]:
    """The notice that is due, since nothing tells one Windows code page from another."""
    return [Place(path).notice("encoding_guessed", cure=cure)] if encoding == "cp1252" else []


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # UTF-16 without its mark shows as a zero beside each Latin letter.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")
