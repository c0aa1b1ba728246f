"""A header of several lines: with its units under it, or with merged cells over it."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from coverlife.notices import Place
from coverlife.reading.tables.cells import Row, magnitude, starts_as_number
from coverlife.reading.tables.headers import bracketed, simple_name, unbracketed, without_brackets
from coverlife.reading.vocabulary import meaning

A_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|(wt\.? ?|m\.?-)?%.*|-|[cmk]?m|in|inch(es)?|ft"
    r"|([mkµ]?(g|mol)|lbs?)/.*|‰|pp[mb]|pcy|[cm]?m[2²^].*"
    r"|years?|yrs?|days?|°[cf]|degc|[mg]pa|kn|[x×]? ?(10|1e)\S+ [cm]?m[2²^].*"
)


def header_lines(rows: list[Row], position: int, sought: Sequence[int]) -> range:
    """The positions of all the header's lines, from that of the line that was found."""
    end = position + 1
    while end < min(len(rows), position + 3) and (
        _is_scale(rows[end : end + 2], sought) or _continues(rows[end - 1], rows[end], sought)
    ):
        end += 1
    spanned = position > 0 and _spans_header(rows[position - 1], rows[position])
    return range(position - spanned, end)


def _is_scale(rows: list[Row], sought: Sequence[int]) -> bool:
    """`1e-12 m2/s` over bare numbers is their unit, and no reading."""
    unit, value = (row.cell(sought[0]) for row in (rows[0], rows[-1]))
    return bool(re.fullmatch(r"1[eE]-\d+ \D.*", unit) and re.fullmatch(r"[\d.,]+", value))


def _continues(top: Row, row: Row, sought: Sequence[int]) -> bool:
    """Whether a row is one more line of the header: units, or the parts of a merged cell."""
    own = {i: cell for i, cell in enumerate(row.cells) if cell and i not in row.copies}
    under = [own[i] for i in sought if i in own]
    numbers = [cell for cell in own.values() if magnitude(cell)]
    divided = (
        bool(top.copies)
        or any(a and a == b for a, b in pairwise(top.cells))
        or (len(set(top.cells) - {""}) > 1 and any(not top.cell(i) for i in own if i > top.start))
    )
    if numbers:  # as in `Cover (mm)` over 1, 2, 3
        counted = numbers == [str(n + 1) for n in range(len(numbers))] and len(numbers) > 1
        return divided and counted and (top.start not in own or top.start in sought)
    if any(starts_as_number(cell) and not A_UNIT.fullmatch(cell) for cell in under):
        return False
    units = under or list(own.values())
    if all(map(A_UNIT.fullmatch, units)) and (units != ["-"] * len(units) or row.start > top.start):
        return True
    return divided and len(own) > 1 and (bool(under) or top.start not in own)


def _spans_header(row: Row, header: Row) -> bool:
    """Whether the row above says more of some of the header's columns, and is no title."""
    if row.number != header.number - 1:
        return False
    if row.copies:
        return row.start > header.start or len(set(row.cells) - {""}) > 1
    words = [meaning(cell) for cell in row.cells if cell]
    return (
        (row.start > header.start or bool(words[1:]))
        and not any(magnitude(cell) for cell in row.cells)
        and any(own.is_only("required", "measured", "statistic") for own in words)
    )


def joined(lines: list[Row], path: Path) -> tuple[Row, dict[int, tuple[str, ...]]]:
    """One header of several lines: `Cover (mm)` over `top` is `Cover top (mm)`."""
    if len(lines) == 1:
        return lines[0], {}
    cells, aliases = [], {}
    for column in range(max(len(line.cells) for line in lines)):
        texts = list(
            dict.fromkeys(text for line in lines if (text := line.cell(column)).strip("-"))
        )
        names = [text for text in texts if text == texts[0] or not A_UNIT.fullmatch(text)]
        units = list(_units(texts, names))
        if len(units) > 1 and len(names) < len(texts):
            raise Place(path, lines[-1].number).error(
                "these units differ from those in the header. Give each unit once."
            )
        ending = "".join(f" ({unit})" for unit in units)
        cells.append((" ".join(map(without_brackets, names)) + ending).strip())
        aliases[column] = tuple(name if bracketed(name) else name + ending for name in names)
    copies = frozenset(
        i
        for line in lines
        for i in line.copies
        if cells[i] and i and aliases[i][:1] == aliases[i - 1][:1]
    )
    return Row(lines[0].number, cells, copies), aliases


def _units(texts: list[str], names: list[str]) -> Iterator[str]:
    """The units that a column's lines give, each once."""
    unit_lines = [text for text in texts if text not in names]
    for name in names:
        yield from bracketed(name)
        # `cover_mm` over `cm` gives two.
        stem, _, tail = name.replace("_", " ").rpartition(" ")
        repeated = _words(tail) in map(_words, unit_lines)
        if stem and unit_lines and A_UNIT.fullmatch(tail) and not (bracketed(name) or repeated):
            yield tail
    said = "_".join(map(_words, names))
    yield from (
        unbracketed(line)
        for line in unit_lines
        if not _words(line) or f"_{_words(line)}_" not in f"_{said}_"
    )


def _words(text: str) -> str:
    return simple_name(text.replace("%", " pct "))
