"""A study's text without its comments, which are the author's own and must not reach a client."""

import re

from ruamel.yaml import YAML
from ruamel.yaml.tokens import ScalarToken


def without_comments(text: str) -> str:
    """Valid YAML with the same content, and with every key on the line where it was."""
    if "#" not in text:
        return text
    parts, end = [], 0
    for token in YAML(typ="safe", pure=True).scan(text):
        if isinstance(token, ScalarToken):
            start = token.start_mark.index
            if token.style in ("|", ">"):  # a comment may follow that sign on its line
                start = min(f"{text}\n".index("\n", start), token.end_mark.index)
            parts += [_cut(text[end:start]), text[start : token.end_mark.index]]
            end = token.end_mark.index
    return "".join([*parts, _cut(text[end:])])


def _cut(between_values: str) -> str:
    return re.sub(r"[ \t]*#.*", "", between_values)
