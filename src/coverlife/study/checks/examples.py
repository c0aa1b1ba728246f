"""Files from `coverlife init` that were meant to be overwritten."""

from collections.abc import Iterator

from coverlife.errors import Place
from coverlife.reading.text import UserFiles

_MARK = b"EXAMPLE DATA: made up"


def check_examples(files: UserFiles) -> Iterator[str]:
    for name in files.digests:
        path = files.path(name, Place(files.folder))
        with path.open("rb") as file:
            if _MARK in file.read(len(_MARK) + 8):
                yield Place(path).warning(
                    "is still an example, with made-up values. Overwrite it with your own data, "
                    "or remove its first line if you have."
                )
