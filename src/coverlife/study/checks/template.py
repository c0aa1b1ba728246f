"""Checks the firm's Word template on loading, long before the report is written."""

from pathlib import Path
from zipfile import BadZipFile, ZipFile
from zlib import error as DamagedData

from coverlife.notices import Place
from coverlife.reading.text import UserFiles

# Those of .docx, .dotx, .docm and .dotm files. A report takes no macros.
WORD_CONTENT_TYPES = (
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml",
    "application/vnd.ms-word.document.macroEnabled.main+xml",
    "application/vnd.ms-word.template.macroEnabledTemplate.main+xml",
)
NO_WORD_FILE = (
    "cannot be read as a Word file. Open it in Word, and save it without a password as a"
    " Word Document (.docx) or a Word Template (.dotx)."
)


def template_path(name: str, files: UserFiles, place: Place) -> Path:
    """The path of the Word file of that name, which is registered among the study's files."""
    path = files.path(name, place)
    if not _is_word_file(path):
        raise place.error(f"{name} {NO_WORD_FILE}")
    return path


def _is_word_file(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            types = archive.read("[Content_Types].xml").decode(errors="replace")
            # Word's rare "Strict Open XML" has other names for everything.
            is_strict = b"purl.oclc.org" in archive.read("_rels/.rels")
            is_whole = archive.testzip() is None
    except (BadZipFile, DamagedData, EOFError, KeyError, OSError, RuntimeError):
        return False
    return is_whole and not is_strict and any(kind in types for kind in WORD_CONTENT_TYPES)
