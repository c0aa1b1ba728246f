"""Text whose columns are parted by spaces, as instruments and old programs print it."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from coverlife.notices import Place
from coverlife.reading.tables.cells import magnitude, starts_as_number

Record = tuple[int, list[str]]  # a row's number and its cells

_WORD = re.compile(r'"[^"]*"|(?:[<>] |[\d.,]+ [-–] )?\S+(?: [(\[][^)\]]*[)\]])?')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: \S+)*')  # where two spaces or more part the columns


def aligned_records(lines: list[str], path: Path) -> list[Record] | None:
    """None if the text is no such table."""
    lines = ["" if re.fullmatch(r"[-=_+ ]*", line) else line for line in lines]
    lines = [re.sub(r"^# (?=\D+$)", "  ", line) if "(" in line else line for line in lines]
    top = [line for line in lines[:200] if line]
    wide = 2 * sum("  " in line.strip() for line in top) > len(top)
    found = [list((_PHRASE if wide else _WORD).finditer(line)) for line in lines]
    counts = Counter(len(own) for own in found if any(starts_as_number(c[0]) for c in own))
    width = max(counts, key=lambda count: (counts[count] > counts.total() / 5, count), default=0)
    full = [own for own in found if len(own) == width]
    if width < 2 or not (wide or _has_header(found[:200], width)):
        return None
    spans = [(min(r[i].start() for r in full), max(r[i].end() for r in full)) for i in range(width)]
    in_line = all(left[1] <= right[0] for left, right in pairwise(spans))
    records, begun = [], False
    for number, (line, own) in enumerate(zip(lines, found, strict=True), 1):
        cells, has_values = [cell[0].strip('"') for cell in own], any(magnitude(c[0]) for c in own)
        begun |= len(own) == width and has_values
        if own and len(own) != width and not (line.startswith('"') and not has_values):
            placed = _placed(own, spans) if in_line else None
            if begun and has_values and not placed:
                raise Place(path, number).error(
                    f"row {number} has {len(own)} cells where others have {width}, and spaces do "
                    "not show which is which. Put semicolons between the columns."
                )
            cells = placed or [line]
        records.append((number, cells))
    return records


def _has_header(lines: list[list[re.Match[str]]], width: int) -> bool:
    """Without it, `52 250` and `48 mm` may be one cell."""
    filled = [[cell[0] for cell in own] for own in lines if own]
    names = [own for own in filled if not any(starts_as_number(c.strip('"')) for c in own)]
    if all(own[0].startswith('"') for own in filled):  # as R writes it, perhaps a name short
        return bool(names)
    second = {own[1] for own in filled if len(own) == width and starts_as_number(own[0])}
    has_units = second and second <= {"mm", "cm", "in", "%"}
    return any(len(own) == width for own in names) and not has_units


def _placed(cells: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str] | None:
    """Each cell in the one column that it stands in. What lies past the last is a remark."""
    placed = [""] * (len(spans) + 1)
    for cell in cells:
        under = [i for i, (a, b) in enumerate(spans) if cell.start() < b and a < cell.end()]
        under = under or ([len(spans)] if cell.start() > spans[-1][1] else [])
        if len(under) != 1 or placed[under[0]]:
            return None
        placed[under[0]] = cell[0]
    return placed
