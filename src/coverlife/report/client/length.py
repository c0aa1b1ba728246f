"""Whether the client's part fits three printed pages. Lengths are in mm, for a wide font."""

from collections.abc import Sequence
from math import ceil
from pathlib import Path

from coverlife.report.content import (
    Block,
    Picture,
    Section,
    Table,
    Text,
    picture_size,
    texts_of,
)

_PAGES, _PAGE, _SIGNATURES = 3, 258, 20
_LINE, _LETTERS_IN_A_LINE, _HEADING, _PICTURE_WIDTH = 4.7, 92, 10, 120


def fits(title: str, sections: Sequence[Section], figures: Path) -> bool:
    used: float = 20 + 9 * ceil(min(len(title), 200) / 42)
    for section in sections:
        used += _HEADING
        for block in section.blocks:
            height, room = _height(block, figures), -used % _PAGE
            if height > room:  # a table or a picture moves whole, and a text leaves no line alone
                used += room if isinstance(block, Table | Picture) else _HEADING + _LINE
            used += height
    return used <= _PAGES * _PAGE - _SIGNATURES


def _height(block: Block, figures: Path) -> float:
    wider = 1.3 if isinstance(block, Table) else 1.0  # its columns cannot share their room
    if isinstance(block, Text) and block.style == "lead":
        wider = 1.4
    lines = sum(ceil(wider * len(text) / _LETTERS_IN_A_LINE) for text in texts_of(block))
    height = 2.5 + lines * _LINE * wider**0.5
    if isinstance(block, Picture) and (size := picture_size(figures / f"{block.name}.png")):
        height += _PICTURE_WIDTH * size[1] / size[0]
    return height
