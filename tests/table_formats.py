"""Writes rows as a spreadsheet program or an instrument would, with a dressed table's formats."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.styles import Font


def _text(cell):
    return cell if isinstance(cell, str) else f"{cell:.10g}"


def _csv(table, rows, path):
    delimiter, text = table.pick(*",;\t"), io.StringIO()
    mark = "," if delimiter == ";" else "."
    width = max(map(len, rows)) if table.sometimes(0.5) else 0
    cells = [
        [c if isinstance(c, str) else _text(c).replace(".", mark) for c in row] for row in rows
    ]
    csv.writer(text, delimiter=delimiter).writerows(
        row + [""] * (width - len(row)) for row in cells
    )
    path.write_bytes(text.getvalue().encode(table.pick("utf-8", "utf-8-sig", "utf-16")))


def _aligned(table, rows, path):
    full = [row for row in rows if len(row) > 1]
    widths = [
        max(len(_text(row[i])) for row in full if row[i:]) for i in range(max(map(len, rows)))
    ]
    pad = table.pick(str.ljust, str.rjust)
    lines = ("  ".join(pad(_text(c), w) for c, w in zip(row, widths, strict=False)) for row in rows)
    path.write_text("\n".join(lines), "utf-8")


def _styles(table, row, column):
    shown = (
        table.suffix[1]
        if table.suffix[:1] == (column,) and not isinstance(row[column], str)
        else ""
    )
    return any(row is other for other in table.struck), shown


def _xlsx(table, rows, path):
    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            cell, (struck, unit) = (
                book.active.cell(number, column + 1, value),
                _styles(table, row, column),
            )
            cell.font, cell.number_format = (
                Font(strike=struck),
                f'0.0 "{unit}"' if unit else "General",
            )
    book.save(path)


def _xls(table, rows, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            style, (struck, unit) = xlwt.XFStyle(), _styles(table, row, column)
            style.font.struck_out, style.num_format_str = (
                struck,
                f'0.0 "{unit}"' if unit else "General",
            )
            sheet.write(number, column, value, style)
    book.save(path)


def _ods(table, rows, path):
    def cell(row, column):
        value, (struck, unit) = row[column], _styles(table, row, column)
        kind = 'office:value-type="string"'
        if not isinstance(value, str):
            kind = f'office:value-type="float" office:value="{value}"'
        style = 'table:style-name="struck"' if struck else ""
        text = f"<text:p>{escape(_text(value))} {unit}</text:p>"
        return f"<table:table-cell {kind} {style}>{text}</table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    lines = ("".join(cell(row, i) for i in range(len(row))) for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>"
            '<style:style style:name="struck">'
            '<style:text-properties style:text-line-through-style="solid"/></style:style>'
            "</office:automatic-styles><office:body><office:spreadsheet><table:table>"
            + "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )


WRITERS = {"csv": _csv, "aligned": _aligned, "xlsx": _xlsx, "xls": _xls, "ods": _ods}
