"""validation.html and validation.csv, from the cubes in a results folder."""

from pathlib import Path

import xarray as xr

from coverlife.analysis.papers import CLAIMS
from coverlife.analysis.validation import VERDICTS, Comparison, compare
from coverlife.output.files import write_text
from coverlife.output.report.pages import render
from coverlife.output.spreadsheets import write_csv


def write_validation(path: Path) -> None:
    rows: list[Comparison] = []
    for study in CLAIMS:
        files = [path.parent / study / name for name in ("cube.nc", "optimum.nc")]
        cube, *optimum = (xr.load_dataset(file) for file in files if file.exists())
        rows += compare(study, cube.assign(optimum[0].data_vars) if optimum else cube)
    write_csv(path.with_suffix(".csv"), Comparison._fields, iter(rows))
    page = render(
        "validation",
        title="Validation against the five papers",
        header=Comparison._fields[2:],
        counts={verdict: sum(row.verdict == verdict for row in rows) for verdict in VERDICTS},
        papers={r.source: [row[2:] for row in rows if row.source == r.source] for r in rows},
    )
    write_text(path, page)
