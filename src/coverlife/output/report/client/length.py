"""Whether the client's part fits three printed pages. Lengths are in mm, for a wide font."""

from collections.abc import Sequence
from math import ceil
from pathlib import Path

from coverlife.output.report.content import (
    Block,
    Picture,
    Section,
    Table,
    Text,
    picture_size,
    texts_of,
)

_PAGES, _PAGE = 3, 258
_LINE, _LETTERS_IN_A_LINE, _HEADING, _PICTURE_WIDTH = 4.7, 92, 10, 120


def fits(title: str, sections: Sequence[Section], figures: Path) -> bool:
    heights = [(block, _height(block, figures)) for own in sections for block in own.blocks]
    top = 20 + 9 * ceil(min(len(title), 200) / 42)
    # At worst, each page break leaves a gap as tall as a block that cannot be parted.
    whole = sorted(height for block, height in heights if isinstance(block, Table | Picture))
    needed = top + _HEADING * len(sections) + sum(height for _, height in heights)
    return needed + sum(whole[1 - _PAGES :]) <= _PAGES * _PAGE


def _height(block: Block, figures: Path) -> float:
    wider = 1.3 if isinstance(block, Table) else 1.0  # its columns cannot share their room
    if isinstance(block, Text) and block.style == "lead":
        wider = 1.4
    lines = sum(ceil(wider * len(text) / _LETTERS_IN_A_LINE) for text in texts_of(block))
    height = 2.5 + lines * _LINE * wider**0.5
    if isinstance(block, Picture) and (size := picture_size(figures / f"{block.name}.png")):
        height += _PICTURE_WIDTH * size[1] / size[0]
    return height
