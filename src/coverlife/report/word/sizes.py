"""Fits tables and pictures to the page of a Word file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from docx.shared import Emu, Length, Mm, Pt

from coverlife.report.content import Cell, lines_of

_PADDING = Mm(3)  # on both sides of a cell together
_SMALLEST_FONT = Pt(6)
# Widths as shares of the font's size. A digit's suits a broad bold font, lest a number be broken.
_LETTER, _DIGIT = 0.62, 0.72


@dataclass(frozen=True)
class TextArea:
    """The room between a page's margins, in the units of python-docx's lengths."""

    width: int
    height: int

    @classmethod
    def of(cls, page: Any) -> Self:
        width = page.page_width - page.left_margin - page.right_margin - (page.gutter or 0)
        # A negative margin is one that a tall header or footer does not move.
        return cls(width, page.page_height - abs(page.top_margin) - abs(page.bottom_margin))

    def picture_size(self, image: Any) -> tuple[int, int]:
        """A width and height that leave room for a heading and a caption, and never enlarge it."""
        scale = min(1, 0.8 * self.width / image.width, 0.7 * self.height / image.height)
        return round(scale * image.width), round(scale * image.height)

    def divided(self, shares: Sequence[float]) -> list[Length]:
        """The widths of columns that fill the text's width in these proportions."""
        return [Emu(round(self.width * share / sum(shares))) for share in shares]

    def table_layout(
        self,
        header: Sequence[str],
        rows: Sequence[Sequence[Cell]],
        font_size: Length | None,
        without_last: bool,
    ) -> tuple[list[Length], Length | None]:
        """The widths of a table's columns, and a smaller font size if its style's is too large."""
        columns = list(zip(header or [""] * len(rows[0]), *rows, strict=True))
        if without_last:
            columns.pop()
        least, wanted = zip(*(_needs(*column) for column in columns), strict=True)
        room, usual = self.width - _PADDING * len(least), font_size or Pt(11)
        size = min(usual, max(_SMALLEST_FONT, Emu(round(0.9 * room / sum(least)))))
        # Each column has room for its longest word, and the rest goes to the long texts.
        more = [max(whole - low, 0) + 1 for whole, low in zip(wanted, least, strict=True)]
        spare = max(room - size * sum(least), 0) / sum(more)
        shares = [_PADDING + size * low + spare * x for low, x in zip(least, more, strict=True)]
        return self.divided(shares), size if size < usual else None


def _needs(heading: Cell, *cells: Cell) -> tuple[float, float]:
    """The widths of a column's longest word and longest line, as multiples of the font's size."""
    lines = [line for cell in cells for line in lines_of(cell)]
    words = " ".join([*lines_of(heading), *lines]).split()
    widths = (min(len(word), 24) * (_DIGIT if word[-1].isdigit() else _LETTER) for word in words)
    longest_line = max([len(heading) // 2, *map(len, lines)])  # a heading may take two lines
    return max(widths, default=1), _LETTER * min(longest_line, 70)
