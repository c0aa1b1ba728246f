"""The sheets of an OpenDocument workbook. Libraries give their values, but not their formats."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from coverlife.notices import Place
from coverlife.reading import limits
from coverlife.reading.tables.cells import Sheet, Stored, collect, too_large
from coverlife.reading.tables.sheets import Merge, calculated, unmerged

_MOST_CELLS = 20_000_000  # a few bytes can repeat a cell any number of times


def ods_sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    if content.count(b"</table:table-row>") > limits.TABLE_ROWS:
        raise too_large(Place(path))
    root = fromstring(content)
    struck_styles = {
        _attributes(style).get("name")
        for style in root.iterfind(".//{*}style")
        if any(_attributes(own).get("text-line-through-style", "none") != "none" for own in style)
    }
    for table in root.iterfind(".//{*}spreadsheet/{*}table"):
        yield _sheet(table, struck_styles - {None}, path)


def _attributes(element: Element) -> dict[str, str]:
    """LibreOffice repeats `value-type` in a namespace of its own, which must not replace it."""
    return {key.rpartition("}")[2]: value for key, value in reversed(element.attrib.items())}


def _sheet(table: Element, struck_styles: set[str | None], path: Path) -> Sheet:
    rows, merges, hidden, struck, number, size = [], list[Merge](), set(), set(), 1, 0
    for row in table.iterfind(".//{*}table-row"):
        about, cells, column, marked = _attributes(row), list[str](), 0, list[int]()
        for cell in row:
            own = _attributes(cell)
            count = int(own.get("number-columns-repeated", 1))
            if text := _text(cell, own, column):
                if column + count > limits.TABLE_COLUMNS:
                    raise too_large(Place(path, number))
                cells += [""] * (column - len(cells)) + [text] * count
                down, across = (int(own.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
                if down > 1 or across > 1:
                    last = min(number + down, limits.TABLE_ROWS)
                    merges.append((range(number, last), range(column, column + across)))
                if struck_styles & {_attributes(part).get("style-name") for part in cell.iter()}:
                    marked += range(column, column + count)
            column += count
        numbers = range(number, number + int(about.get("number-rows-repeated", 1)))
        size += len(numbers) * len(cells)
        if cells and (numbers.stop > limits.TABLE_ROWS + 1 or size > _MOST_CELLS):
            raise too_large(Place(path, number))
        if cells:
            rows += [(n, cells) for n in numbers]
            struck |= {(n, column) for n in numbers for column in marked}
            hidden |= set(numbers) if about.get("visibility", "visible") != "visible" else set()
        number = numbers.stop
    name = _attributes(table).get("name", "Sheet")
    return Sheet(unmerged(collect(rows, path), merges), name, "", frozenset(hidden), struck)


def _text(cell: Element, own: dict[str, str], column: int) -> str:
    for space in cell.iterfind(".//{*}s"):
        space.text = " "
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    formula = re.sub(r"^\w+:|[\[\]]|(?<=[\[:])\.", "", own.get("formula", ""))
    if own.get("value-type") == "date":
        return own["date-value"].replace("T", " ")
    if "value" not in own or shown.startswith(("#", "Err:", "<")):
        return formula if "value-type" not in own and not shown else shown
    if own["value-type"] == "percentage":
        return calculated(Stored(f"{100 * float(own['value']):.15g} %"), formula, column)
    value = Stored(
        f"{float(own['value']):.15g}".zfill(
            len(shown) if shown[:1] == "0" and shown.isdecimal() else 0
        )
    )
    value.suffix = re.sub(r"^.*\d[.,]?", "", shown).strip()
    return calculated(value, formula, column)
