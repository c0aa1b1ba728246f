"""Tables for Word. They are written as markup, since python-docx takes minutes over a stock."""

from collections.abc import Sequence
from typing import Any

from docx.oxml import parse_xml
from docx.shared import Pt

from coverlife.report.content import Cell, Signatures, Table, lines_of
from coverlife.report.pages import render
from coverlife.report.word.styles import Styles

_MOST_COLUMNS = 9
_PADDING = 3  # mm, on both sides of a cell together
_LETTER_WIDTH = 0.58  # as a share of the font's size


def word_table(table: Table, numeric: Sequence[bool], styles: Styles, text_width: float) -> Any:
    """The table's element, as wide as the text (mm), in smaller letters if it needs them."""
    header, rows = table.header, table.rows
    notes: Sequence[Cell] = []
    if len(header) > _MOST_COLUMNS and header[-1].lower() == "note":  # it gets a line of its own
        header, notes, rows = header[:-1], [row[-1] for row in rows], [row[:-1] for row in rows]
    for style in (styles["Table Text"], styles["Table Small"]):
        least, wanted = _column_widths(header, rows, (style.font.size or Pt(11)).mm)
        if sum(least) <= 0.85 * text_width:
            break
    # Each column has room for its longest word, and the rest goes to the long texts.
    more = [max(width - low, 0) + 1 for width, low in zip(wanted, least, strict=True)]
    spare = max(text_width - sum(least), 0)
    return _element(
        styles,
        text_width,
        shares=[low + spare * part / sum(more) for low, part in zip(least, more, strict=True)],
        row_style=style,
        header_style=style,
        header=header,
        rows=rows,
        notes=notes,
        numeric=numeric,
        chosen=table.chosen,
    )


def signature_table(signatures: Signatures, styles: Styles, text_width: float) -> Any:
    """The element of a table with a row for each person to sign and date."""
    return _element(
        styles,
        text_width,
        shares=[18, 30, 34, 18],
        row_style=styles["Signature Line"],
        header_style=styles["Table Text"],
        header=["", "Name", "Signature", "Date"],
        rows=[[role, name, "", ""] for role, name in signatures.names.items()],
        notes=[],
        numeric=[],
        chosen=None,
    )


def _element(styles: Styles, text_width: float, shares: Sequence[float], **values: Any) -> Any:
    twips = [round(text_width * 1440 / 25.4 * share / sum(shares)) for share in shares]
    style = styles["Report Table"]
    return parse_xml(
        render("word/table", "xml", table_style=style, widths=twips, lines_of=lines_of, **values)
    )


def _column_widths(
    header: Sequence[str], rows: Sequence[Sequence[Cell]], font_size: float
) -> tuple[list[float], list[float]]:
    """The width of each column's longest word, and that of its longest line. All are in mm."""
    least, wanted, letter = [], [], _LETTER_WIDTH * font_size
    for heading, *cells in zip(header or [""] * len(rows[0]), *rows, strict=True):
        lines = [line for cell in cells for line in lines_of(cell)]
        longest = max(map(len, " ".join(lines).split()), default=1)
        in_bold = 1.1 * max(map(len, str(heading).split()), default=1)
        least.append(_PADDING + letter * min(max(longest, in_bold), 24))
        # A heading may take two lines.
        wanted.append(_PADDING + letter * min(max([len(heading) // 2, *map(len, lines)]), 70))
    return least, wanted
