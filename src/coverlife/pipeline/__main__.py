"""`python -m coverlife.pipeline STEP [STUDY] OUTPUT`: one job of the workflow."""

import gc
import os
import sys
from importlib import import_module
from pathlib import Path

from coverlife.errors import StudyError

# Steps that read no study file. Publishing must not: Snakemake has just removed the old results.
_OF_A_FOLDER = {
    "publish": ("pipeline.publish", "publish"),
    "validation": ("output.report.validation", "write_validation"),
    "index": ("output.report.pages", "write_index"),
}


def _run(step: str, *paths: Path) -> None:
    if step in _OF_A_FOLDER:
        module, function = _OF_A_FOLDER[step]
        getattr(import_module(f"coverlife.{module}"), function)(*paths)
        return
    from coverlife.api import load_study
    from coverlife.pipeline.plan import Plan
    from coverlife.pipeline.steps import STEPS

    study, output = paths
    STEPS[step](Plan(load_study(study)), output)


def main(step: str, *paths: str) -> int:
    # HDF5's locks fail on some shared file systems, and no file is written in place.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    try:
        _run(step, *map(Path, paths))
    except StudyError as problem:
        print(f"error: {problem}", file=sys.stderr)
        return 2
    gc.freeze()  # spares the collection at exit
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
