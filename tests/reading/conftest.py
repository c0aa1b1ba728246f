import openpyxl
import pytest


@pytest.fixture
def saved(tmp_path, write):
    """Text as a CSV file; or (text, merged ranges) as a workbook, with its numbers as numbers."""

    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    def saved(content):
        if not isinstance(content, tuple):
            return write(content, "table.csv")
        book = openpyxl.Workbook()
        for line in content[0].split("\n"):
            book.active.append([value(cell) for cell in line.split(",")])
        for area in content[1].split():
            book.active.merge_cells(area)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return saved
