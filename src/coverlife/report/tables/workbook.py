"""plan.xlsx: a stock's plan and budget, for an owner to work with."""

from collections.abc import Iterator
from math import isnan
from pathlib import Path
from typing import Any

from coverlife.answers.answer import Answer
from coverlife.files import replacing
from coverlife.report import terms, words
from coverlife.report.content import writable
from coverlife.report.tables.stock_sheets import (
    MONEY,
    PLAIN,
    SHARE,
    TEXT,
    YEARS,
    Column,
    Sheet,
    Value,
    budget_sheet,
    plan_sheet,
)
from coverlife.study.study import Study

_FORMATS = {MONEY: "#,##0", SHARE: "0.0%", YEARS: "0.0", PLAIN: "General", TEXT: "@"}
_MOST_LETTERS = 32_767  # of a cell
_NUMBER_WIDTH, _WIDEST_TEXT = 14, 60


def write_plan(answer: Answer, path: Path) -> None:
    from openpyxl import Workbook  # slow to import, and planning reads this module

    book, sheets = Workbook(), {"Plan": plan_sheet(answer), "Budget": budget_sheet(answer)}
    book.remove(book.worksheets[0])
    notes = Column("", "how to read this workbook", TEXT, list(_notes(answer, sheets["Plan"])))
    for name, sheet in sheets.items():
        _fill(book.create_sheet(name), sheet.columns, answer.study)
    _fill(page := book.create_sheet("Notes"), [notes], answer.study)
    page.column_dimensions["A"].width = 2 * _WIDEST_TEXT
    book.properties.creator = "coverlife"
    with replacing(path) as partial:
        book.save(partial)


def _fill(page: Any, columns: list[Column], study: Study) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    wrapped, right = (
        Alignment(wrap_text=True, vertical="top"),
        Alignment(horizontal="right", vertical="top"),
    )
    for number, column in enumerate(filter(_has_values, columns), 1):
        heading = terms.in_money(column.heading, study) if column.kind == MONEY else column.heading
        head = _put(page.cell(1, number), heading[:1].upper() + heading[1:])
        head.font, head.fill = Font(bold=True), PatternFill("solid", fgColor="DDE8F0")
        head.alignment = Alignment(
            "left" if column.kind == TEXT else "right", "bottom", wrap_text=True
        )
        shown = _FORMATS[column.kind]
        if column.kind == MONEY and not any(
            isinstance(x, float) and abs(x) >= 1000 for x in column.values
        ):
            shown += ".00"
        for row, value in enumerate(column.values, 2):
            cell = _put(page.cell(row, number), value)
            cell.number_format, cell.alignment = shown, wrapped if column.kind == TEXT else right
        longest = max(len(str(value)) + 2 for value in column.values) if column.kind == TEXT else 0
        width = min(max(longest, _NUMBER_WIDTH), _WIDEST_TEXT)
        page.column_dimensions[head.column_letter].width = width
    page.freeze_panes = "A2"
    if len(columns) > 1:
        page.freeze_panes, page.auto_filter.ref = "B2", page.dimensions
        page.row_dimensions[1].height = 64
    page.print_title_rows, page.page_setup.orientation = "1:1", "landscape"
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0


def _is_empty(value: Value) -> bool:
    return value in (None, "") or (isinstance(value, float) and isnan(value))


def _has_values(column: Column) -> bool:
    return not all(map(_is_empty, column.values))


def _put(cell: Any, value: Value) -> Any:
    if isinstance(value, str) and value:
        cell.value = writable(value)[:_MOST_LETTERS]
        cell.data_type = "s"  # or a label such as =A1 would be a formula
    elif not _is_empty(value):
        cell.value = value
    return cell


def _notes(answer: Answer, plan: Sheet) -> Iterator[Value]:
    study = answer.study
    yield f"{study.presentation.title}. Made by coverlife from {study.path.name}."
    yield (
        "Plan has a row for each structure: those with no answer, and then the least remaining "
        "life first. A life ends when the probability of "
        f"{study.states[study.costs.limit_state].label} "
        f"reaches {words.target(study, study.costs.limit_state)}; a negative one has ended. "
        "Expected "
        "costs and savings are discounted to today, and take in the backlog and all later repairs."
    )
    yield (
        "Budget has the expected spending in each year, at today's prices and not discounted. The "
        "backlog is the repair of what has reached that state by today."
    )
    if study.uncertain_inputs:
        yield (
            "Nine times in ten a sum lies between its 5 % and 95 % points, if what is not known of "
            "one structure says nothing of the others. Where they share their assumptions they may "
            "all err together, and the wider pair holds. Neither covers the prices or the models."
        )
    if any(len(d) > 1 for d in study.grid.what_ifs):
        names = words.listed([d.long_name for d in study.grid.what_ifs if len(d) > 1])
        yield f"Both sheets repeat for each {names}. Filter by that before you add up a column."
    if plan.thinned_to:
        yield f"They hold only {plan.thinned_to}."
    yield from (f"Warning: {message}" for message in answer.notices)
