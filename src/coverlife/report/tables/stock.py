"""A stock's plan, and what it is expected to spend in each year."""

from math import isnan

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.report.tables.stock_sheets import (
    MONEY,
    PLAIN,
    SHARE,
    Column,
    Sheet,
    Value,
    budget_sheet,
    plan_sheet,
)
from coverlife.report.tables.workbook import write_plan


@table("plan", when=lambda study: study.has_plan, workbook=write_plan)
def plan_table(answer: Answer) -> Content:
    return _as_text(plan_sheet(answer), answer.study.costs.currency)


@table("budget", when=lambda study: study.has_plan)
def budget_table(answer: Answer) -> Content:
    return _as_text(budget_sheet(answer), answer.study.costs.currency)


def _as_text(sheet: Sheet, currency: str) -> Content:
    columns = ([_cell(column, value) for value in column.values] for column in sheet.columns)
    rows = [[*row, spreadsheet_text(currency)] for row in zip(*columns, strict=True)]
    return Content([*(column.name for column in sheet.columns), "currency"], rows, sheet.thinned_to)


def _cell(column: Column, value: Value) -> str:
    if isinstance(value, str):
        return spreadsheet_text(value)
    if value is None or isnan(value):
        return ""
    if column.kind == SHARE:
        return f"{value:.4g}"
    digits = {MONEY: 9, PLAIN: 9}.get(column.kind, 4)
    return np.format_float_positional(round(value, 9) + 0.0, digits, fractional=False, trim="-")
