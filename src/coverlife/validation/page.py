"""validation.html and validation.csv, from the cubes in a results folder."""

from collections import Counter
from pathlib import Path

from coverlife.engine.netcdf import load_cube
from coverlife.files import write_text
from coverlife.report.pages import render
from coverlife.report.tables.spreadsheets import write_csv
from coverlife.validation.comparison import VERDICTS, Comparison, compare, compare_programs
from coverlife.validation.papers import CLAIMS


def write_validation(cubes: list[Path], table: Path, path: Path) -> None:
    """`cubes` has the NetCDF files of the papers' studies, each in its study's folder."""
    rows: list[Comparison] = []
    for study in CLAIMS:
        cube, *optimum = (load_cube(file) for file in cubes if file.parent.name == study)
        rows += compare(study, cube.assign(optimum[0].data_vars) if optimum else cube)
    rows += compare_programs()
    write_csv(table, Comparison._fields, rows)
    kinds = {kind: [row for row in rows if row.evidence == kind] for kind in ("paper", "program")}
    page = render(
        "validation",
        title="Validation",
        counts={
            k: Counter(sorted((r.verdict for r in own), key=VERDICTS.index))
            for k, own in kinds.items()
        },
        sources={
            kind: {row.source: [r[2:-1] for r in own if r.source == row.source] for row in own}
            for kind, own in kinds.items()
        },
    )
    write_text(path, page)
