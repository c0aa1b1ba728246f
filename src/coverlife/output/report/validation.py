"""validation.html and validation.csv, from the cubes in a results folder."""

from collections import Counter
from pathlib import Path

import xarray as xr

from coverlife.analysis.papers import CLAIMS
from coverlife.analysis.validation import VERDICTS, Comparison, compare, compare_programs
from coverlife.output.files import write_text
from coverlife.output.report.pages import render
from coverlife.output.spreadsheets import write_csv


def write_validation(path: Path) -> None:
    rows: list[Comparison] = []
    for study in CLAIMS:
        files = [path.parent / study / name for name in ("cube.nc", "optimum.nc")]
        cube, *optimum = (xr.load_dataset(file) for file in files if file.exists())
        rows += compare(study, cube.assign(optimum[0].data_vars) if optimum else cube)
    rows += compare_programs()
    write_csv(path.with_suffix(".csv"), Comparison._fields, rows)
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
