"""Gives each word of a header, a label or a note its role. The words are in vocabulary.toml."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

_WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
SUBJECTS, QUALIFIERS = tuple(_WORDS["subjects"]), frozenset(_WORDS["qualifiers"])
MEASURABLE = {*SUBJECTS[SUBJECTS.index("foreign") : SUBJECTS.index("exposure_time")], "other"}
SUBSTANCES = SUBJECTS[SUBJECTS.index("foreign") : SUBJECTS.index("diffusivity")]
_ROLES = _WORDS["subjects"] | _WORDS["qualifiers"] | _WORDS["others"]
_AS_CHLORIDE = re.compile(r"\b(as|als|en|como|come|som) (cl\b|[ck]h?lor[iue])")
_CODE = re.compile(r"[a-z]|[a-z]{0,3}\d+[a-z]?")
_UNSPACED = "\u1100"  # scripts from here on may not part their words


@dataclass(frozen=True)
class Meaning:
    roles: frozenset[str]
    unknown: tuple[str, ...]  # the words that have no role, but for codes such as 2, B or K12

    @property
    def subject(self) -> str | None:
        return next((subject for subject in SUBJECTS if subject in self.roles), None)

    def is_only(self, *roles: str) -> bool:
        """Whether it has one of these roles, and every word is known."""
        return not self.unknown and not self.roles.isdisjoint(roles)


def plain(text: str) -> str:
    """In small letters, without accents or punctuation: `Größt.Wert` is `grosst wert`."""
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", text).casefold()
    if not text.isascii():
        text = re.sub("[\u0300-\u036f\u3099\u309a]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", text))


@cache
def _pattern(phrases: str) -> re.Pattern[str]:
    patterns = []
    for phrase in sorted(map(str.strip, phrases.split(",")), key=len, reverse=True):
        words = plain(phrase.lstrip("*").replace("*", "000")).replace("000", r"\w*")
        if words[0] < _UNSPACED:
            # A number may follow a word, as in `cover2`. After two letters it makes a code.
            end = r"(?![^\W\d])" if len(words) > 3 else r"\b"
            words = f"{words}{end}" if phrase[0] == "*" else rf"\b{words}{end}"
        patterns.append(words)
    return re.compile("|".join(patterns))


@lru_cache(maxsize=10_000)
def meaning(text: str) -> Meaning:
    words, roles = _pattern(_WORDS["phrases"]).sub("", plain(text[:300])), set()
    rest = list(words)
    for role, phrases in _ROLES.items():
        for found in _pattern(phrases).finditer(words):
            roles.add(role)
            rest[found.start() : found.end()] = " " * len(found[0])
    if (basis := _AS_CHLORIDE.search(words)) and not mentions(words[basis.start() :], "salt"):
        roles.discard("salt")  # "salt content as Cl" is chloride
    unknown = (word for word in "".join(rest).split() if not _CODE.fullmatch(word))
    return Meaning(frozenset(roles), tuple(unknown))


def mentions(text: str, *roles: str) -> bool:
    """Far quicker than `meaning`, for the cells of a long table."""
    return bool(_pattern(",".join(_ROLES[role] for role in roles)).search(plain(text[:300])))


def unit_named(text: str) -> str | None:
    names = _WORDS["units"].items()
    whole = "" if re.search("[%/]", text) else plain(text)
    return next((unit for unit, own in names if whole and _pattern(own).fullmatch(whole)), None)


@lru_cache(maxsize=1000)
def month_named(text: str) -> int:
    """0 if the text names none. The last word counts, since `mar.` may be a Tuesday."""
    for word in reversed(plain(re.sub(r"\d+", " ", text)).split()):
        for number, names in _WORDS["months"].items():
            if _pattern(names).fullmatch(word):
                return int(number)
    return 0
