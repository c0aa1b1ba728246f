"""A YAML file as plain containers of text, with the line of every key.

Scalars stay text, so the labels `no` and `010` are never turned into False or 8. The schema
reads numbers where it expects them.
"""

import re
import warnings
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from coverlife.notices import Notice, Place
from coverlife.reading import limits
from coverlife.reading.text import decode_with_encoding, guessed_encoding, read_bytes

KeyPath = tuple[str | int, ...]

# What another code page looks like in Windows-1252: runs of accents, or a sign inside a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|\b[À-ÿ]{2}\b|(?i:[a-z][£¥¦§¨©ª¬¯¶¸¹¼½¾¿³][a-z])")
_WHOLE = re.compile(r"0|[1-9]\d*")  # which the 000 of 1,200,000 is not
_TOO_DEEP = f"is nested deeper than the limit of {limits.NESTING} levels. Flatten it."


@dataclass(frozen=True)
class Document:
    path: Path
    text: str
    content: Any
    lines: dict[KeyPath, int]
    notices: tuple[Notice, ...] = ()

    def place(self, *keys: str | int) -> Place:
        """Where these keys lead, or the nearest thing above them that is in the file."""
        found: KeyPath = ()
        for key in keys:
            if (*found, key) in self.lines:
                found = (*found, key)
        name = ".".join(key for key in found if isinstance(key, str))
        return Place(self.path, self.lines.get(found, 1), name)

    def order(self, *keys: str | int) -> int:
        return list(self.lines).index(keys)


def read_document(path: Path) -> Document:
    text, encoding = decode_with_encoding(read_bytes(path, limits.STUDY_BYTES), path)
    notices = guessed_encoding(encoding, path) if _NOT_WESTERN.search(text) else []
    return replace(parse_document(text, path), notices=tuple(notices))


def parse_document(text: str, path: Path) -> Document:
    # Text pasted from a page or a word processor brings no-break spaces along.
    text = re.sub("[\u00a0\u202f]", " ", text)
    root = _compose(text, path)
    if root is None:
        raise Place(path, 1).error("is empty. A study needs at least `inputs:`.")
    document = Document(path, text, None, {})
    content = _Builder(document).build(root, ())
    return Document(path, text, content, document.lines)


def _compose(text: str, path: Path) -> Node | None:
    _refuse_deep_brackets(text, path)
    _refuse_long_lists(text, path)
    try:
        with warnings.catch_warnings(action="ignore"):
            return YAML(typ="safe", pure=True).compose(text)
    except MarkedYAMLError as problem:
        mark = problem.problem_mark or problem.context_mark
        cure = "Check the indentation and brackets; put text that holds ':' or '#' in quotes."
        if "\t" in "".join(text.split("\n")[mark.line : mark.line + 1]):
            cure = "Use spaces, not tabs."
        if unit := re.match(r"%[^,}\]#\n]*", text[mark.index :]):
            cure = f'Text that begins with % needs quotes: "{unit[0].strip()}".'
        elif problem.context_mark and problem.context_mark.line != mark.line:
            cure += f" The block begins on line {problem.context_mark.line + 1}."
        place = Place(path, mark.line + 1)
        raise place.error(f"is not valid YAML ({problem.problem}). {cure}") from None
    except (YAMLError, AssertionError) as problem:
        line = text.count("\n", 0, getattr(problem, "position", 0)) + 1
        reason = str(problem).splitlines()[0]
        raise Place(path, line).error(f"is not valid YAML ({reason}). Remove that.") from None
    except RecursionError:
        raise Place(path).error(_TOO_DEEP) from None


def _refuse_deep_brackets(text: str, path: Path) -> None:
    # The scanner takes quadratic time on these, before any depth check could run.
    run = re.search(rf"[\[{{]{{{limits.NESTING + 1}}}", text)
    if run:
        raise Place(path, text.count("\n", 0, run.start()) + 1).error(_TOO_DEEP)


def _refuse_long_lists(text: str, path: Path) -> None:
    # The parser takes a second for each 10,000 values, so they are counted first.
    bare = re.sub(r"(?m)(^| )#.*", "", text)
    for found in re.finditer(r"(?m)\[[^\[\]]*|(?:^ *- .*\n*)+", bare):
        in_brackets = found[0].startswith("[")
        count = (
            found[0].rstrip(", \n").count(",") + 1
            if in_brackets
            else len(re.findall("(?m)^ *- ", found[0]))
        )
        if count > limits.LIST_VALUES:
            raise Place(path, bare.count("\n", 0, found.start()) + 1).error(
                f"this list has {count:,} values, past the limit of {limits.LIST_VALUES:,}. "
                "Use fewer, or split the study."
            )


class _Builder:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.values = 0

    def build(self, node: Node, keys: KeyPath, depth: int = 0) -> Any:
        self.document.lines.setdefault(keys, node.start_mark.line + 1)
        self.values += 1
        if self.values > limits.YAML_VALUES:
            raise self._at(node).error(
                f"expands to more than the limit of {limits.YAML_VALUES:,} values. "
                "Use fewer aliases, or {from, to, step} for a long list."
            )
        if depth > limits.NESTING:
            raise self._at(node).error(_TOO_DEEP)
        if isinstance(node, MappingNode):
            return self._mapping(node, keys, depth + 1)
        if isinstance(node, SequenceNode):
            self._refuse_decimal_commas(node.value, in_list=True)
            return [self.build(item, (*keys, i), depth + 1) for i, item in enumerate(node.value)]
        return None if node.value == "" and not getattr(node, "style", None) else node.value.strip()

    def _mapping(self, node: MappingNode, keys: KeyPath, depth: int) -> dict[str, Any]:
        self._refuse_decimal_commas([part for pair in node.value for part in pair], in_list=False)
        entries: dict[str, Any] = {}
        merged: list[Node] = []
        for key, value in node.value:
            if not isinstance(key, ScalarNode):
                raise self._at(key).error("a key must be plain text. Put it in quotes.")
            name = key.value.strip()
            if name == "<<" and not key.style:
                merged += value.value if isinstance(value, SequenceNode) else [value]
            elif name in entries:
                first = self.document.lines[(*keys, name)]
                raise self._at(key).error(
                    f"'{name}' is written twice, here and on line {first}. Keep one."
                )
            else:
                self.document.lines.setdefault((*keys, name), key.start_mark.line + 1)
                entries[name] = self.build(value, (*keys, name), depth)
        for source in merged:
            if not isinstance(source, MappingNode):
                raise self._at(source).error("`<<` merges mappings only. Point it at one.")
            entries = self.build(source, keys, depth) | entries
        return entries

    def _refuse_decimal_commas(self, parts: list[Node], in_list: bool) -> None:
        """Inside brackets YAML splits `2,95` into 2 and 95."""
        tight = [
            (left, right)
            for left, right in pairwise(parts)
            if isinstance(left, ScalarNode)
            and isinstance(right, ScalarNode)
            and right.start_mark.index == left.end_mark.index + 1
            and not (left.style or right.style)
            and re.fullmatch(r"[-+]?\d+", left.value)
            and right.value[:1].isdigit()
            and not re.match(r"\d+\.", right.value)
        ]
        # [20,30,40] can only be three numbers.
        plain_list = in_list and len(parts) % 2 == 1 and len(tight) == len(parts) - 1
        if tight and not (plain_list and all(_WHOLE.fullmatch(part.value) for part in parts)):
            left, right = tight[0]
            cure = f"Write a decimal point ({left.value}.{right.value})"
            if re.match(r"[1-9]\d{0,2},\d{3}(?!\d)", f"{left.value},{right.value}"):
                cure = (
                    f"Write no thousands mark ({left.value}{right.value}), a point for a decimal "
                    "comma"
                )
            raise self._at(left).error(
                f"the comma in '{left.value},{right.value}' is ambiguous. {cure}, or a space after "
                "a comma that separates values."
            )

    def _at(self, node: Node) -> Place:
        return Place(self.document.path, node.start_mark.line + 1)
