"""A study's tables: those declared in this package that apply."""

from pathlib import Path

from coverlife.answers.answer import Answer
from coverlife.physics.declare import declared, modules_beside
from coverlife.report.tables.declare import TableKind
from coverlife.report.tables.spreadsheets import write_csv
from coverlife.study.study import Study


def tables_of(study: Study) -> dict[str, TableKind]:
    return {
        kind.name: kind
        for kind in declared(TableKind, modules_beside(__name__))
        if kind.applies(study)
    }


def write_table(answer: Answer, name: str, folder: Path) -> str:
    """Write one table, and return a line that says how much of the results it holds."""
    kind = tables_of(answer.study)[name]
    content = kind.content(answer)
    write_csv(folder / f"{name}.csv", content.header, content.rows)
    if kind.workbook:
        kind.workbook(answer, folder / f"{name}.xlsx")
    if content.thinned_to:
        return f"{name}.csv is thinned to {content.thinned_to}. The NetCDF files hold everything."
    return f"{name}.csv is complete."
